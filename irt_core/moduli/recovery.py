"""Where the load comes off in a creep record that has no stress column to say so."""

import numpy as np

from irt_core.arrays import Flags, Floats
from irt_core.numerics.curves.samples import binned
from irt_core.numerics.medians import running_median

FEWEST_ROWS = 8
# A peak in this first share of the record is the ringing that inertia causes.
EARLY = 0.02
REACH = 0.3  # in ln t: the growth before a time is compared with the growth after it
NOISE_ROWS = 30  # on either side of the peak; their median second difference is the noise
# A fall or a growth of ln J counts from a least size plus a multiple of the noise.
LEAST_FALL, FALL_NOISES = 1e-4, 4
LEAST_GROWTH, GROWTH_NOISES = 0.04, 8
STOPPED = 0.1  # the growth still to come, over the growth just before


def recovery(time: Floats, compliance: Floats) -> Flags:
    """The rows of the recovery phase: written as zeros, on a new clock, or after J stops rising."""
    rows = np.flatnonzero(
        np.isfinite(time) & np.isfinite(compliance) & (time > 0) & (compliance > 0)
    )
    if rows.size < FEWEST_ROWS:
        return np.zeros(time.size, bool)
    marked = (time >= time[rows].max()) & (compliance <= 0)
    restarts = np.flatnonzero(np.diff(time[rows]) < 0) + 1
    if restarts.size == 1 and restarts[0] >= FEWEST_ROWS:
        later = compliance[rows[restarts[0] :]]
        if later[-1] < later[0]:
            return marked | (np.arange(time.size) >= rows[restarts[0]])
    rows = rows[np.argsort(time[rows])]
    samples = binned(np.log(time[rows]), np.log(compliance[rows]))
    if samples.x.size < FEWEST_ROWS:
        return marked
    last = _last_under_load(samples.x, samples.y)
    if last < samples.x.size - 1:
        # A bin of several rows may straddle the change, so it goes with the recovery.
        kept = samples.count[:last].sum() + (samples.count[last] == 1)
        marked[rows[int(kept) :]] = True
    return marked


def _last_under_load(x: Floats, j: Floats) -> int:
    """The peak from which ln J falls for good, or the corner at which its growth stops dead."""
    steady = running_median(j, 3, "edge")
    peak = int(steady.argmax())
    noise = np.median(np.abs(np.diff(j[max(peak - NOISE_ROWS, 0) : peak + NOISE_ROWS], 2)))
    late = (x > x[-1] + np.log(EARLY)) & (np.arange(x.size) > 1)
    after = steady[peak:]
    fall = steady[peak] - np.median(after[after.size // 2 :])
    if late[peak] and after.size > 2 and fall > FALL_NOISES * noise + LEAST_FALL:
        return peak + int(j[peak : peak + 2].argmax())
    growth = steady - np.interp(x - REACH, x, steady)
    to_come = np.maximum.accumulate(steady[::-1])[::-1] - steady
    grew = growth > LEAST_GROWTH + GROWTH_NOISES * noise
    stops = late & (x < x[-1] - REACH / 2) & grew & (to_come < STOPPED * growth)
    return int(stops.argmax()) if stops.any() else x.size - 1
