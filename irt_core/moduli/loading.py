"""A creep curve that starts slowly: the instrument's inertia, or a load that came late.

Both make J/t rise, which a material's own never does. Their times tell them apart.
"""

from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Floats
from irt_core.data.creep_start import BOUNDS, FEWEST_ROWS, FIRST_PEAK, lag_time
from irt_core.data.summary import Badge
from irt_core.numerics.curves.samples import binned
from irt_core.numerics.medians import running_median

# In Pa·s². A rheometer's rotor has up to about 100, and delays only a very soft sample for longer
# than a second. A dead weight on a stiff bar has far more, but has settled by then.
BRIEF, MOST_INERTIA, MOST_IF_BRIEF = 1.0, 100.0, 1e6
STEP = 2.0  # a rise of J/t by this factor is a load, even after an offset that makes J/t fall
LATEST_LOAD = 0.2  # of the test's duration
UNLOADED = 0.25  # of J under load: a larger J before it is an earlier load's
OVERSHOOT = 0.1  # of J: a fall by more is ringing
FOOT, SHOULDER = 0.1, 0.9  # of the rise of J/t
KNEE = 0.7  # J/t at twice the time of its peak, over that peak: below it the sample is elastic
SETTLING = 2.0  # durations of the loading, after which it passes for a step


@dataclass(frozen=True)
class LateLoad:
    """When the load came, and from when the rows are those of a step at that time, in s."""

    delay: float
    settled: float

    @property
    def finding(self) -> Badge:
        """What was seen, and what was done about it."""
        detail = (
            f"The load came about {self.delay:.3g} s after the clock started, which is too late "
            "for the instrument's inertia. Time is counted from then. If you know the time of "
            "loading better, subtract it in the file."
        )
        values = {"delay": self.delay}
        return Badge("Load came late", "caution", detail, code="load_delayed", values=values)


def could_be_inertia(duration: float, inertia: float) -> bool:
    """Whether an instrument could have this inertia in Pa·s², felt for this many seconds."""
    return inertia <= (MOST_IF_BRIEF if duration <= BRIEF else MOST_INERTIA)


def late_load(time: Floats, compliance: Floats) -> LateLoad | None:
    """The loading, if the rows show one that inertia cannot explain. The rows may be any."""
    rows = np.flatnonzero((time > BOUNDS[0]) & (time < BOUNDS[1]) & (abs(compliance) < BOUNDS[1]))
    if rows.size < FEWEST_ROWS:
        return None
    rows = rows[np.argsort(time[rows], kind="stable")]
    samples = binned(np.log(time[rows]), compliance[rows].clip(0))
    if samples.x.size < FEWEST_ROWS:
        return None
    t, j = np.exp(samples.x), running_median(samples.y, 3, "edge")
    rate = j / t
    to_come = np.maximum.accumulate(rate[::-1])[::-1]
    # Noise before the load makes steps of its own, so the last step counts.
    if (unloaded := np.flatnonzero((to_come > STEP * rate) & (t < LATEST_LOAD * t[-1]))).size:
        top = int(unloaded[-1] + rate[unloaded[-1] :].argmax())
    elif lag := lag_time(time, compliance):
        top = int(np.abs(t - lag).argmin())
    else:
        return None
    risen = rate[: top + 1] - rate[: top + 1].min()
    if not risen[-1]:
        return None
    foot = int(np.flatnonzero(risen <= FOOT * risen[-1])[-1])
    half, shoulder = (foot + int(np.argmax(risen[foot:] >= s * risen[-1])) for s in (0.5, SHOULDER))
    early = j[foot : np.searchsorted(t, FIRST_PEAK * t[shoulder], "right")]
    rings = (np.maximum.accumulate(early) - early).max() > OVERSHOOT * early.max()
    # Inertia alone gives J = t²/2I.
    if (
        rings
        or (foot and j[foot] >= UNLOADED * j[top])
        or could_be_inertia(t[half], t[half] ** 2 / j[half] / 2)
    ):
        return None
    return _timed(t, j, slice(foot + (shoulder - foot > 1), shoulder + 1), top)


def _timed(t: Floats, j: Floats, rising: slice, top: int) -> LateLoad:
    """The loading starts where the line through its `rising` rows meets J = 0.

    A ramp of the load acts on an elastic sample like a step at its middle.
    """
    slope, intercept = np.polyfit(t[rising] / t[top], j[rising] / j[top], 1)
    start = float(np.clip(-intercept / slope * t[top] if slope > 0 else 0, 0, t[rising][0]))
    if 2 * t[top] > t[-1] or np.interp(2 * t[top], t, j) > 2 * KNEE * j[top]:
        return LateLoad(start, SETTLING * start)
    middle = float(start + t[top]) / 2
    return LateLoad(middle, middle + SETTLING * float(t[top] - start))
