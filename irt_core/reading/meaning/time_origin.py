"""When the load was applied, in a time-domain test whose clock was running before it.

The test is on the data. G(t) is a sum of decaying exponentials, and so is dJ/dt. A curve that
changes within seconds cannot therefore have been loaded many minutes before.
"""

import numpy as np

from irt_core.arrays import Floats
from irt_core.data.assumptions import Assumption
from irt_core.reading.words.units import AS_WRITTEN, FROM_FIRST_ROW, Unit

FEWEST_ROWS, NOISE_ROWS = 6, 200
# The first time over the first interval: below the one it is at the loading, above the other late.
PROMPT, LATE = 3.0, 10.0
NEGLIGIBLE = 1e-3  # of the last time: so early a start is worth no warning
FAR = 5.0  # the first time over the duration; no test waits so long for its first point
# |d ln y/d ln t| at the start. J(t) rises at most as t², under inertia. A mode that falls faster
# than the last has decayed by over e⁸ since the loading.
STEEPEST_CREEP, FASTEST_MODE = 3.0, 8.0
NOISE_WIDTHS = 5  # median second differences, by which a change is significant
EVEN, EVEN_SHARE = 0.15, 0.8  # relative scatter of evenly spaced steps, and their share
WIDE = 10.0  # the factor by which the intervals of a logarithmic schedule grow, at least
ROUNDED = 0.2  # of the first interval


def time_origin(
    time: Floats, response: Floats, unit: Unit, *, is_creep: bool
) -> tuple[float, tuple[Assumption, ...]]:
    """The time of the loading in s, and what was assumed about it.

    `response` is the stress or the compliance. The file's `unit` of time has an origin if the
    user chose one.
    """
    if unit.origin:
        return float(time.min()) * (unit.origin == FROM_FIRST_ROW), ()
    time, rows = np.unique(time, return_index=True)
    if time.size < FEWEST_ROWS or time[0] < PROMPT * (time[1] - time[0]):
        return 0.0, ()
    if _is_logarithmic(time):
        return 0.0, ()
    scheduled = _origin_of_schedule(time)
    if _is_too_fast(time, response[rows], is_creep):
        cause = "the curve changes too fast at its start to have been loaded at 0 s"
    elif scheduled is not None:
        cause = "the points are spaced logarithmically from there"
    elif time[0] > FAR * np.ptp(time):
        cause = "the test is far shorter than the time before it"
    elif time[0] > max(LATE * (time[1] - time[0]), NEGLIGIBLE * time[-1]):
        words = f"The first time is {time[0]:.10g} s; it was taken as counted from the loading."
        return 0.0, (_assumed(0.0, words, FROM_FIRST_ROW),)
    else:
        return 0.0, ()
    origin = _round_start(time, unit.size) if scheduled is None else scheduled
    words = f"Time is counted from {origin:.10g} s, since the clock seems to run on: {cause}."
    return origin, (_assumed(origin, words, AS_WRITTEN),)


def _assumed(origin: float, words: str, otherwise: str) -> Assumption:
    remedy = f"If that is wrong, choose a unit of time such as “s {otherwise}”."
    shown = (f"{origin:.7g} s",)
    return Assumption("time_origin_assumed", f"{words} {remedy}", shown, {"origin": origin})


def _is_logarithmic(time: Floats) -> bool:
    """Whether the times are evenly spaced in their logarithm, and not in themselves."""
    steps = np.diff(np.log(time))
    is_even = np.mean(np.abs(steps / np.median(steps) - 1) < EVEN) > EVEN_SHARE
    return bool(is_even and time[-1] > WIDE * time[0])


def _origin_of_schedule(time: Floats) -> float | None:
    """The time from which the rows after the first are spaced logarithmically, if there is one."""
    half = (time.size - 2) // 2
    a, b, c = time[[1, 1 + half, 1 + 2 * half]] - time[0]
    if not c - b > b - a:
        return None
    # In a geometric series (b − o)² = (a − o)(c − o).
    offset = float((a * c - b * b) / (a + c - 2 * b))
    if not offset < ROUNDED * a or not _is_logarithmic(time[1:] - time[0] - offset):
        return None
    if offset > -ROUNDED * a:
        return float(time[0])
    origin = round(time[0] + offset, 1 - int(np.floor(np.log10(-offset))))
    return float(origin) if origin > ROUNDED * time[0] else None


def _round_start(time: Floats, unit: float) -> float:
    """One interval before the first row if the clock was at a round number then, or that row."""
    step = time[1] - time[0]
    before = time[0] - step
    tens = before / unit / 10.0 ** np.ceil(np.log10(PROMPT * step / unit))
    first = tens * time[0] / before
    is_round, is_first_round = (abs(x - round(x)) < 1e-6 for x in (tens, first))
    return float(before if is_round and not is_first_round else time[0])


def _is_too_fast(time: Floats, response: Floats, is_creep: bool) -> bool:
    """Whether the curve, or its slope, changes faster at the start than its age allows."""
    y = response * np.sign(np.median(response))
    bends = np.abs(np.diff(y[:NOISE_ROWS], 2))
    # Rounded values may not change at all from row to row.
    digit = np.abs(np.diff(y[:NOISE_ROWS]))
    noise = max(NOISE_WIDTHS * np.median(bends), digit[digit > 0].min(initial=np.ptp(y)))
    for k in (1 << n for n in range(((time.size - 1) // 2).bit_length())):
        (t0, t1, t2), (y0, y1, y2) = time[[0, k, 2 * k]], y[[0, k, 2 * k]]
        first, second = abs(y1 - y0) - noise, abs(y2 - y1) + noise
        if first <= 0:
            continue
        slope = np.log1p(first / min(abs(y0), abs(y1))) / np.log(t1 / t0)
        rate = np.log(first / (t1 - t0) / (second / (t2 - t1))) / ((t2 - t0) / 2)
        if slope > (STEEPEST_CREEP if is_creep else FASTEST_MODE) or rate * t0 > FASTEST_MODE:
            return True
    return False
