"""A time-domain test extrapolated to t = 0 and t = ∞, and the covariance factor of its errors."""

from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Floats
from irt_core.moduli.laws import End
from irt_core.numerics.curves.edges import PROBE
from irt_core.numerics.curves.errors import CurveErrors
from irt_core.numerics.curves.smoothing import SmoothedCurve

TREND_REACH = 1.0  # in ln t: how far beyond an edge the slope of an error goes on
LEAST_LEVEL = 0.3  # standard deviations; from a smaller value, errors fade out instead
DISAGREEMENT = 1.5  # standard deviations that the gap between a law and the spline counts for


@dataclass(frozen=True, eq=False)
class Completed:
    """The smoothed test between the laws of its two ends, as a function of ln t."""

    curve: SmoothedCurve
    start: End
    end: End

    def __call__(self, x: Floats) -> Floats:
        return self.end.continues(self.start.continues(self.curve))(x)

    def covariance_factor(self, errors: CurveErrors, x: Floats) -> Floats:
        """Columns for the errors of the spline, for the use of each law, and for its rivals."""

        def inside(at: Floats) -> Floats:
            spline = self.curve(at)
            gaps = [end.continues(self.curve)(at) - spline for end in (self.start, self.end)]
            return np.column_stack([errors(at), np.transpose(gaps) / DISAGREEMENT])

        columns, ours = inside(x.clip(self.start.edge, self.end.edge)), self(x)
        rivals = []
        for end in self.start, self.end:
            depth = end.inward * (end.edge - x)
            probe = end.edge + end.inward * np.array([0, PROBE])
            beyond = depth > 0
            columns[beyond] = _beyond(inside(probe), self(probe), ours[beyond], depth[beyond])
            rivals += [
                np.sqrt(weight) * (rival.continues(self)(x) - ours) for rival, weight in end.rivals
            ]
        return np.column_stack([columns, *rivals])


def _beyond(errors: Floats, level: Floats, values: Floats, depth: Floats) -> Floats:
    """Errors at an edge and just inside it, extrapolated as a share of the curve's own `values`."""
    if level.min() <= LEAST_LEVEL * np.linalg.norm(errors[0]):
        level, values = np.ones(2), np.exp(-(depth**2))
    share, inner = errors / level[:, None]
    trend = TREND_REACH * np.tanh(depth / TREND_REACH)
    return values[:, None] * (share + np.outer(trend, (share - inner) / PROBE))
