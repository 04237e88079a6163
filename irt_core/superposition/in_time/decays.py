"""A time-domain test as one falling curve, ln G(t) or −ln J(t), with the scatter of each point."""

from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Flags, Floats
from irt_core.data.creep_start import BOUNDS
from irt_core.data.measurements import Creep, Relaxation, StepStrain
from irt_core.data.selection import points, sift
from irt_core.errors import InputError
from irt_core.moduli.record import check_enough
from irt_core.moduli.recovery import recovery, written_as_recovery
from irt_core.moduli.step_strain import timing
from irt_core.numerics.curves.samples import scatter, spikes

TimeTest = Relaxation | StepStrain | Creep

BIN, MOST_BINS = np.log(10) / 20, 150  # in ln t
# Counted from the middle of the rise, σ/γ is G(t) within 0.5 % after so many rise times
# (Zapas and Phillips, J. Res. Natl. Bur. Stand. 75A, 33, 1971).
RISE_TIMES = 4
HELD = 0.05  # of the strain
PRECISION, NOISIEST = 1e-3, 0.15  # of ln G
LEAST_RISE, RISE_NOISES = 0.02, 5  # a rise of ln G that is no noise
STEEPEST_CREEP = 1.2  # as a power of t; a steeper start is the instrument's inertia
SETTLING = np.log(2)  # in ln t, after the last sign of a disturbed start


@dataclass(frozen=True, eq=False)
class LogDecay:
    """y = ln G(t) or −ln J(t) at rising x = −ln t, with one standard deviation `sigma`.

    So x and y rise together and shift as ln ω and ln|G*| do. `notes` count the rows that cannot
    be used, and `trimmed` those beyond the instrument's limits.
    """

    x: Floats
    y: Floats
    sigma: Floats
    notes: tuple[str, ...]
    trimmed: tuple[str, ...]


def decay_of(test: TimeTest, limits: bool) -> LogDecay:
    """The usable rows, averaged in bins of ln t. Raises `InputError` if they are too few.

    With `limits`, a disturbed start and a tail below the noise floor are excluded.
    """
    time, values, flaws = as_step_response(test)
    known = np.isfinite(time) & (np.abs(values) < BOUNDS[1])
    reasons = {
        "a value is missing or infinite": ~known,
        **flaws,
        "the time is zero or negative": time < BOUNDS[0],
    }
    used, counts = sift(time.size, reasons)
    order = np.argsort(time[used], kind="stable")
    time, values, notes = time[used][order], values[used][order], list(counts)
    if (jumps := spikes(values)).any():
        time, values = time[~jumps], values[~jumps]
        notes.append(f"{points(jumps.sum())} excluded: far from the points on either side.")
    check_enough(time, tuple(notes))
    x, mean, count = _binned(np.log(time), values)
    if not (positive := mean > _noise_floor(mean)).all():
        lost = points(int(count[~positive].sum()))
        notes.append(f"{lost} excluded: they are negative, or scatter about zero.")
    x, count = x[positive], count[positive]
    check_enough(np.exp(x), tuple(notes))
    y = np.log(mean[positive]) * (-1 if isinstance(test, Creep) else 1)
    sigma = _deviations(x, y, count)
    start, stop = _undisturbed(x, y, sigma, isinstance(test, Creep)) if limits else (0, x.size)
    cuts = {
        "start: the step has not settled": int(count[:start].sum()),
        "end: they are below the noise floor": int(count[stop:].sum()),
    }
    trimmed = [f"{points(n)} excluded automatically at the {why}." for why, n in cuts.items() if n]
    x, y, count = x[start:stop], y[start:stop], count[start:stop]
    check_enough(np.exp(x), (*notes, *trimmed))
    sigma = _deviations(x, y, count)
    return LogDecay(-x[::-1], y[::-1], sigma[::-1], tuple(notes), tuple(trimmed))


def as_step_response(test: TimeTest) -> tuple[Floats, Floats, dict[str, Flags]]:
    """The time since the step, G(t) or J(t), and by reason the rows that are no such response."""
    if isinstance(test, Relaxation):
        return test.time, test.modulus, {}
    if isinstance(test, Creep):
        off = written_as_recovery(test.time, test.compliance)
        off |= recovery(test.time, test.compliance, off, None)
        return test.time, test.compliance, {"the load is off (recovery)": off}
    onset, rise = timing(test)
    size = np.abs(test.strain)
    level = np.median(size[size > np.quantile(size[np.isfinite(size)], 0.99) / 2])
    held, time = np.abs(size / level - 1) <= HELD, test.time - onset - rise / 2
    if held[np.nanargmin(test.time)]:  # the rise was over before the first row
        return test.time, test.modulus, {"the strain is not held": ~held}
    flaws = {"they follow the rise of the strain too closely": time < RISE_TIMES * rise}
    return time, test.modulus, flaws | {"the strain is not held": ~held}


def _binned(x: Floats, values: Floats) -> tuple[Floats, Floats, Floats]:
    bins = np.round((x - x[0]) / max(BIN, np.ptp(x) / MOST_BINS))
    starts = np.flatnonzero(np.diff(bins, prepend=-1))
    count = np.diff(starts, append=x.size).astype(float)
    return np.add.reduceat(x, starts) / count, np.add.reduceat(values, starts) / count, count


def _deviations(x: Floats, y: Floats, count: Floats) -> Floats:
    """The local scatter, but no less than is usual: a calm stretch is mostly chance."""
    of_a_row = scatter(x, y, count) * np.sqrt(count)
    return np.hypot(np.maximum(of_a_row, np.median(of_a_row)) / np.sqrt(count), PRECISION)


def _noise_floor(values: Floats) -> float:
    """The least value that can be used, which follows from any tail that scatters about zero."""
    lost = np.flatnonzero((values <= 0) & (np.arange(values.size) > values.argmax()))
    tail = values[lost[0] :] if lost.size else values[:0]
    is_floor = lost.size > tail.size / 5
    return max(float(np.sqrt(np.mean(tail**2))) / NOISIEST if is_floor else 0, BOUNDS[0])


def _undisturbed(x: Floats, y: Floats, sigma: Floats, is_creep: bool) -> tuple[int, int]:
    """The stretch, by rising ln t, in which y falls as a step response does and beats its noise."""
    middle = x.size // 2
    allowed = np.maximum(LEAST_RISE, RISE_NOISES * np.minimum(sigma, np.median(sigma)))
    to_come = np.maximum.accumulate(y[middle::-1])[::-1]
    disturbed = (to_come - y[: middle + 1] > allowed[: middle + 1])[:-1]
    if is_creep:
        disturbed |= (-np.diff(y) > STEEPEST_CREEP * np.diff(x) + allowed[1:])[:middle]
    last = np.flatnonzero(disturbed)[-1:]
    start = int(np.searchsorted(x, x[last[0] + 1] + SETTLING)) if last.size else 0
    risen = y[middle:] - np.minimum.accumulate(y[middle:])
    lost = (risen > np.maximum(NOISIEST, RISE_NOISES * sigma[middle:])) | (
        sigma[middle:] > NOISIEST
    )
    if start >= x.size:
        raise InputError("It does not settle as the response to a step does. Check its columns.")
    return start, middle + int(lost.argmax()) if lost.any() else x.size
