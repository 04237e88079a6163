"""Where the load comes off in a creep test that has no stress column to say so."""

import numpy as np

from irt_core.arrays import Flags, Floats
from irt_core.data.creep_start import overshoots_until, positive_rows
from irt_core.moduli.ringing import Ringing
from irt_core.numerics.curves.samples import binned
from irt_core.numerics.medians import running_median

FEWEST_ROWS = 8
EARLY = 0.02  # of the test: growth that stops in this first share is a solid's
LOOK_BACK = np.log(4)  # from a peak; the peak before it in ringing lies within this
CLEAR_FALL = 10  # noises: a fall that ends a level stretch
LEAST_LEFT = 1e-3  # of J, once the ringing is subtracted
REACH = 0.3  # in ln t: the growth before a time is compared with the growth after it
NOISE_ROWS = 30  # on either side of the peak; their median second difference is the noise
# A fall or a growth of ln J counts from a least size plus a multiple of the noise.
LEAST_FALL, FALL_NOISES = 1e-4, 4
LEAST_GROWTH, GROWTH_NOISES = 0.04, 8
STOPPED = 0.1  # the growth still to come, over the growth just before


def written_as_recovery(time: Floats, compliance: Floats) -> Flags:
    """The rows of a recovery phase that is written as zeros, or on a new clock."""
    rows = np.flatnonzero(positive_rows(time, compliance))
    if rows.size < FEWEST_ROWS:
        return np.zeros(time.size, bool)
    marked = (time >= time[rows].max()) & (compliance <= 0)
    restarts = np.flatnonzero(np.diff(time[rows]) < 0) + 1
    if restarts.size == 1 and restarts[0] >= FEWEST_ROWS:
        later = compliance[rows[restarts[0] :]]
        if later[-1] < later[0]:
            return marked | (np.arange(time.size) >= rows[restarts[0]])
    return marked


def recovery(time: Floats, compliance: Floats, known: Flags, ringing: Ringing | None) -> Flags:
    """The rows after J stops rising, of those not `known` to be recovery. Ringing is no stop."""
    marked = np.zeros(time.size, bool)
    rows = np.flatnonzero(positive_rows(time, compliance) & ~known)
    if rows.size < FEWEST_ROWS:
        return marked
    rows = rows[np.argsort(time[rows])]
    time, compliance = time[rows], compliance[rows]
    earliest = overshoots_until(time, compliance)
    if ringing:
        compliance = np.maximum(compliance - ringing(time), LEAST_LEFT * compliance)
    samples = binned(np.log(time), np.log(compliance))
    if samples.x.size < FEWEST_ROWS:
        return marked
    last = _last_under_load(samples.x, samples.y, np.log(earliest))
    if last < samples.x.size - 1:
        # A bin of several rows may straddle the change, so it goes with the recovery.
        kept = samples.count[:last].sum() + (samples.count[last] == 1)
        marked[rows[int(kept) :]] = True
    return marked


def _last_under_load(x: Floats, j: Floats, earliest: float) -> int:
    """The peak from which ln J falls for good, or the corner at which its growth stops dead."""
    steady, first = running_median(j, 3, "edge"), max(int(np.searchsorted(x, earliest)), 2)
    if first >= x.size:
        return x.size - 1
    peak = first + int(steady[first:].argmax())
    noise = np.median(np.abs(np.diff(j[max(peak - NOISE_ROWS, 0) : peak + NOISE_ROWS], 2)))
    before, after = steady[np.searchsorted(x, x[peak] - LOOK_BACK) : peak + 1], steady[peak:]
    halfway = int(np.searchsorted(x, np.logaddexp(x[peak], x[-1]) - np.log(2)))
    fall = steady[peak] - np.median(steady[min(halfway, x.size - 1) :])
    # Ringing that was too sparse to fit has fallen before, and further.
    earlier_fall = (np.maximum.accumulate(before) - before).max()
    if after.size > 2 and fall > max(FALL_NOISES * noise + LEAST_FALL, earlier_fall):
        peak += _level_rows(after, fall, noise + LEAST_FALL)
        return peak + int(j[peak : peak + 2].argmax())
    late = (x > x[-1] + np.log(EARLY)) & (np.arange(x.size) >= first)
    growth = steady - np.interp(x - REACH, x, steady)
    to_come = np.maximum.accumulate(steady[::-1])[::-1] - steady
    grew = growth > LEAST_GROWTH + GROWTH_NOISES * noise
    highest = steady >= np.maximum.accumulate(steady)
    stops = late & (x < x[-1] - REACH / 2) & grew & highest & (to_come < STOPPED * growth)
    return int(stops.argmax()) if stops.any() else x.size - 1


def _level_rows(after: Floats, fall: float, noise: float) -> int:
    """How long a solid stays level after its peak, which noise may have put anywhere."""
    held = after[: np.argmax(after < after[0] - min(fall / 2, CLEAR_FALL * noise))]
    if held.size < FEWEST_ROWS:
        return 0
    early, late = (np.median(half) for half in np.array_split(held, 2))
    return int(np.flatnonzero(held >= late - noise / 2)[-1]) if early - late < noise else 0
