"""The part of the work that depends on the points alone, kept while their sweep is alive.

A slider changes the strength, the ends or the grid many times over one set of points.
"""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from irt_core.arrays import Flags, Indices
from irt_core.data.measurements import Spectrum
from irt_core.relaxation.auto.consistency import UNCHECKED, check, not_applicable
from irt_core.relaxation.auto.limits import Window, clear_of_inertia, whole, within_limits
from irt_core.relaxation.auto.noise import DISCOUNTED_WEIGHT
from irt_core.relaxation.auto.points import Points
from irt_core.relaxation.auto.resonance import with_resonance
from irt_core.relaxation.auto.smooth_errors import SmoothErrors, no_errors, smooth_errors
from irt_core.relaxation.auto.smoothing import CausalCurve
from irt_core.relaxation.findings import Consistency

# A row of a pooled sweep has no weight of its own, so its distance from the curve decides.
FAR_OUTLIER = 7  # standard deviations of one row
LEAST_OUTLIER = 0.01  # of |G*|: a nearer row is not reported, however clean the sweep
NODES_PER_POINT = 4  # the curve is evaluated at these, and interpolated to the rows
CORRECTION_DEVIATION = 0.25  # the standard deviation of the inertia that was subtracted, over it


@dataclass(frozen=True, eq=False)
class SweepFit:
    """The curve through the `window` of `rows`, which `searched` says was sought or is whole."""

    rows: Indices
    searched: bool
    window: Window
    curve: CausalCurve
    errors: SmoothErrors
    consistency: Consistency
    discounted: tuple[int, ...]


# By identity, not by value: nobody is given a fit without holding the very same frozen sweep.
_LATEST: WeakKeyDictionary[Spectrum, SweepFit] = WeakKeyDictionary()


def fit(spectrum: Spectrum, rows: Indices, *, search: bool) -> SweepFit:
    """Smooth and check these rows, which are in order of frequency.

    If `search`, those beyond the instrument's limits are set aside first.
    """
    latest = _LATEST.get(spectrum)
    if latest and latest.searched == search and np.array_equal(latest.rows, rows):
        return latest
    window = within_limits(spectrum, rows) if search else whole(spectrum, rows)
    curve = with_resonance(window.points, window.curve)
    if search and (highest := clear_of_inertia(window.points, curve)):
        window = within_limits(spectrum, rows, highest)
        curve = with_resonance(window.points, window.curve)
    points = window.points
    if spectrum.uncertainty and spectrum.uncertainty.causal:
        errors = no_errors(points, curve)
        consistency = not_applicable(check(points, curve, errors))
    else:
        left = CORRECTION_DEVIATION * abs(window.inertia_share)
        errors = smooth_errors(points, curve, {"inertia": left} if left else {})
        consistency = check(points, curve, errors)
        if window.exhausted:
            consistency = replace(consistency, passed=False, verdict=UNCHECKED)
    discounted = np.sort(window.rows[_discounted(window.every_row, points, curve)])
    _LATEST[spectrum] = latest = SweepFit(
        rows, search, window, curve, errors, consistency, tuple(discounted.tolist())
    )
    return latest


def _discounted(rows: Points, points: Points, curve: CausalCurve) -> Flags:
    """Which rows count for under a quarter of the others; of pooled rows, the far outliers."""
    if rows is points:
        return curve.noise.weight < DISCOUNTED_WEIGHT
    of_phase, of_rest = curve.noise.variance
    of_a_row = (of_phase * (1 + curve.noise.regression_slope**2) + of_rest) * points.count
    x = np.linspace(rows.x[0], rows.x[-1], NODES_PER_POINT * points.x.size)
    distance = np.abs(rows.y - np.interp(rows.x, x, curve.basis.terms(x) @ curve.coefficients))
    deviation = np.sqrt(np.interp(rows.x, points.x, of_a_row))
    return distance > np.maximum(FAR_OUTLIER * deviation, LEAST_OUTLIER)
