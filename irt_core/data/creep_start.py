"""The start of a creep curve, where the instrument's inertia makes it lag and overshoot.

A material's own J(t)/t only ever falls. Inertia makes J start as t², so that J/t first rises to a
maximum, and the first overshoot comes about a third later than that.
"""

import numpy as np

from irt_core.arrays import Flags, Floats
from irt_core.numerics.curves.samples import binned
from irt_core.numerics.medians import running_median

BOUNDS = (1e-60, 1e60)  # of a time or a value in SI; beyond them sums and squares overflow
FEWEST_ROWS = 8
LEAST_RISE, RISE_NOISES = 0.02, 4  # of ln(J/t): a least size, plus a multiple of its noise
NOISE_ROWS = 30  # around the maximum; their median fourth difference is the noise
# The first peak that the rows show lies before this multiple of the time of the largest J/t, even
# if they start after the first overshoot.
FIRST_PEAK = 4.0


def positive_rows(time: Floats, compliance: Floats) -> Flags:
    """The rows whose time and compliance are both positive, and within `BOUNDS`."""
    table = np.array([time, compliance])
    return np.logical_and.reduce((table > BOUNDS[0]) & (table < BOUNDS[1]))


def lag_time(time: Floats, compliance: Floats) -> float | None:
    """When J/t is largest, if it has risen until then. The rows may be any."""
    rows = positive_rows(time, compliance)
    order = np.flatnonzero(rows)[np.argsort(time[rows], kind="stable")]
    if order.size < FEWEST_ROWS:
        return None
    samples = binned(np.log(time[order]), compliance[order])
    if samples.x.size < FEWEST_ROWS:
        return None
    rate = np.log(samples.y) - samples.x
    steady = running_median(rate, 3, "edge")
    # Noise of one size lifts J/t most in the first rows, so the rise may start from a later one.
    rise = steady - np.minimum.accumulate(steady)
    top = int(np.where(rise > LEAST_RISE, steady, -np.inf).argmax())
    near = rate[max(top - NOISE_ROWS // 2, 0) :][:NOISE_ROWS]
    noise = np.median(np.abs(np.diff(near, 4))) / np.sqrt(70) * 1.5
    if rise[top] < LEAST_RISE + 2 * RISE_NOISES * noise or steady[top] < steady[:3].min():
        return None
    return float(np.exp(samples.x[top]))


def overshoots_until(time: Floats, compliance: Floats) -> float:
    """The time before which a peak of J(t) is creep ringing, and not the unloading."""
    first = time.min(initial=BOUNDS[1], where=time > 0)
    return FIRST_PEAK * (lag_time(time, compliance) or float(first))
