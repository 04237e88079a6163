"""The errors of a smoothed curve, as a few independent changes of it."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline, CubicSpline
from scipy.linalg import cho_solve_banded, lapack

from irt_core.arrays import Floats
from irt_core.numerics.curves.averages import Average
from irt_core.numerics.curves.correlation import noise_factor
from irt_core.numerics.curves.smoothing import SmoothedCurve
from irt_core.numerics.curves.spline import DEGREE

PROBES = 100  # evenly spaced values of x, at which the covariance is taken
MOST_CHANGES = 40
KEPT_VARIANCE = 0.999
SUPPLER = 5  # the least factor in λ
LONGEST_SMOOTHING = 0.6  # in x
BETWEEN = 2.0  # the error between two samples, over their scatter, at most
TOGETHER = 2.0  # variance from errors that run together, over the rest, that is worth a word


@dataclass(frozen=True, eq=False)
class CurveErrors:
    """Changes of one standard deviation each, and whether most come of errors that run together."""

    curve: SmoothedCurve
    over_envelope: CubicSpline
    run_together: bool

    def __call__(self, x: Floats) -> Floats:
        """A column for each change, held constant beyond the samples."""
        x = np.clip(x, self.curve.x[0], self.curve.x[-1])
        return np.exp(self.curve.log_envelope(x))[:, None] * self.over_envelope(x)


def curve_errors(curve: SmoothedCurve, average: Average | None = None) -> CurveErrors:
    """The spline's posterior, and what errors that run together add to it in passing through.

    One penalty serves the whole curve, and blunts a bend that is sharper than the rest. So the
    posterior is that of a suppler spline, and the gap between the two is one more error.
    """
    smoother, x = curve.smoother, np.linspace(curve.x[0], curve.x[-1], PROBES)
    penalty = min(curve.fit.penalty / SUPPLER, smoother.penalty_over(LONGEST_SMOOTHING))
    fit = smoother.solve(max(penalty, smoother.limits[0]))
    at_probes = BSpline.design_matrix(x, fit.spline.t, DEGREE, extrapolate=True).toarray()
    posterior = lapack.dtbtrs(fit.factor, at_probes.T, trans="T")[0].T * np.sqrt(fit.variance)
    # Where crowded samples need fine knots, the posterior is vast between the sparse ones.
    ceiling = BETWEEN * np.interp(x, curve.x, curve.sigma / np.exp(curve.log_envelope(curve.x)))
    posterior *= np.minimum(ceiling / np.linalg.norm(posterior, axis=1), 1)[:, None]
    covariance, together = posterior @ posterior.T, False
    if (noise := noise_factor(curve, average)) is not None:
        # How the curve at each probe answers a change of each sample.
        solved = cho_solve_banded((fit.factor, False), at_probes.T, check_finite=False)
        response = np.asarray(smoother.basis @ solved).T * smoother.weight
        passed = response @ noise
        counted = fit.variance * (response**2 @ (1 / smoother.weight))
        passed *= np.sqrt(np.maximum(1 - counted / (passed**2).sum(1), 0))[:, None]
        together = np.median((passed**2).sum(1) / covariance.diagonal()) > TOGETHER
        covariance += passed @ passed.T
    columns = np.column_stack([_leading(covariance), (fit.spline(x) - curve.fit.spline(x)) / 2])
    return CurveErrors(curve, CubicSpline(x, columns), bool(together))


def _leading(covariance: Floats) -> Floats:
    """A few columns with nearly these correlations, and exactly these variances."""
    size = np.sqrt(covariance.diagonal())
    values, vectors = np.linalg.eigh(covariance / np.outer(size, size))
    values, vectors = values[::-1].clip(0), vectors[:, ::-1]
    count = min(int(np.searchsorted(values.cumsum(), KEPT_VARIANCE * size.size)) + 1, MOST_CHANGES)
    columns = vectors[:, :count] * np.sqrt(values[:count])
    return columns * (size / (np.linalg.norm(columns, axis=1) + 1e-3))[:, None]
