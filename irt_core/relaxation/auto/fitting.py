"""The part of the work that depends on the points alone, kept while their sweep is alive.

A slider changes the strength, the ends or the grid many times over one set of points.
"""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from irt_core.arrays import Flags, Floats, Indices
from irt_core.data.measurements import Spectrum
from irt_core.relaxation.auto.basis import Basis, knots_around
from irt_core.relaxation.auto.consistency import check
from irt_core.relaxation.auto.noise import DISCOUNTED_WEIGHT
from irt_core.relaxation.auto.points import Points, log_points, pooled
from irt_core.relaxation.auto.resonance import with_resonance
from irt_core.relaxation.auto.smoothing import CausalCurve, smooth
from irt_core.relaxation.result import Consistency

# A row of a pooled sweep has no weight of its own, so its distance from the curve decides.
FAR_OUTLIER = 7  # standard deviations of one row
LEAST_OUTLIER = 0.01  # of |G*|: a nearer row is not reported, however clean the sweep
NODES_PER_POINT = 4  # the curve is evaluated at these, and interpolated to the rows


@dataclass(frozen=True, eq=False)
class SweepFit:
    """The curve through `rows` of a sweep, which span `edges` in ln ω."""

    rows: Indices
    edges: Floats
    points: Points
    curve: CausalCurve
    consistency: Consistency
    discounted: tuple[int, ...]


# By identity, not by value: nobody is given a fit without holding the very same frozen sweep.
_LATEST: WeakKeyDictionary[Spectrum, SweepFit] = WeakKeyDictionary()


def fit(spectrum: Spectrum, rows: Indices) -> SweepFit:
    """Smooth and check these rows of the sweep, which are in order of frequency."""
    latest = _LATEST.get(spectrum)
    if latest and np.array_equal(latest.rows, rows):
        return latest
    every_row = log_points(spectrum.omega[rows], spectrum.storage[rows], spectrum.loss[rows])
    points, edges = pooled(every_row), every_row.x[[0, -1]]
    curve = with_resonance(points, smooth(points, Basis(knots_around(edges))))
    discounted = tuple(np.sort(rows[_discounted(every_row, points, curve)]).tolist())
    _LATEST[spectrum] = latest = SweepFit(
        rows, edges, points, curve, check(points, curve), discounted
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
