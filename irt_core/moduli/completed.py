"""A record from t = 0 to t = ∞, and the independent changes of it that its errors allow."""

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
    """The smoothed record between the laws of its two ends, as a function of ln t."""

    curve: SmoothedCurve
    start: End
    end: End

    def __call__(self, x: Floats) -> Floats:
        return self.end.continues(self.start.continues(self.curve))(x)

    def changes(self, errors: CurveErrors, x: Floats) -> Floats:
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


def _beyond(changes: Floats, level: Floats, values: Floats, depth: Floats) -> Floats:
    """Changes at an edge and just inside it, continued as a share of the record's own `values`."""
    if level.min() <= LEAST_LEVEL * np.linalg.norm(changes[0]):
        level, values = np.ones(2), np.exp(-(depth**2))
    share, inner = changes / level[:, None]
    trend = TREND_REACH * np.tanh(depth / TREND_REACH)
    return values[:, None] * (share + np.outer(trend, (share - inner) / PROBE))
