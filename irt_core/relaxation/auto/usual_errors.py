"""The small smooth errors of any good instrument, which are too faint or too causal to be seen."""

import numpy as np

from irt_core.arrays import Floats
from irt_core.numerics.medians import median
from irt_core.relaxation.auto.basis import DECADE
from irt_core.relaxation.auto.points import Points
from irt_core.relaxation.auto.smoothing import CausalCurve

# Standard deviations. All but the lag were set on real sweeps, each against a part of itself.
LEVEL = 0.0015  # of ln|G*|
LATE_DRIFT = 0.004  # of ln|G*| at the lowest frequency
OFFSET = np.radians(0.05)
LAG = np.radians(2.2)  # at the highest frequency, and in proportion to ω below it

LAG_KNOT = 1.5 * DECADE  # above the data; such a lag is the term of a knot there, so it is causal
COVERING_SCATTER = 0.002  # of |G*|: beyond it, the scatter's own band covers all but the lag
LEAST_MEASURED_SCATTER = 3e-4  # of |G*|: cleaner data was computed, and gets less of these errors


def usual_errors(points: Points, curve: CausalCurve) -> Floats:
    """What one standard deviation of each does to the curve's coefficients, as columns."""
    x, basis, factor = points.x, curve.basis, curve.covariance_factor
    errors = np.column_stack(
        [np.full(x.size, LEVEL), LATE_DRIFT * np.exp(x[0] - x), np.full(x.size, 1j * OFFSET)]
    )
    influence = curve.noise.whiten(basis.terms(x)) @ factor
    changes = factor @ (influence.T @ curve.noise.whiten(errors))
    lag, k = np.zeros(basis.size), np.abs(basis.knots - x[-1] - LAG_KNOT).argmin()
    lag[basis.bends.start + k] = LAG * np.exp(basis.knots[k] - x[-1])
    scatter = median(np.abs(curve.residual))
    changes /= np.hypot(1, scatter / COVERING_SCATTER)
    return min(1, scatter / LEAST_MEASURED_SCATTER) * np.column_stack([changes, lag])
