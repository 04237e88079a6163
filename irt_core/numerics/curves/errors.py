"""The errors of a smoothed curve, as a few independent changes of it."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline, CubicSpline
from scipy.linalg import cho_solve_banded, lapack

from irt_core.arrays import Floats
from irt_core.numerics.curves.correlation import noise_factor
from irt_core.numerics.curves.smoothing import SmoothedCurve
from irt_core.numerics.curves.spline import DEGREE

PROBES = 100  # evenly spaced values of x, at which the covariance is taken
MOST_CHANGES = 40
KEPT_VARIANCE = 0.995
TOGETHER = 1.0  # variance from errors that run together, over the rest, that is worth a word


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


def curve_errors(curve: SmoothedCurve, *, autocorrelation: bool = False) -> CurveErrors:
    """The spline's posterior, and what errors that run together add to it in passing through."""
    fit, x = curve.fit, np.linspace(curve.x[0], curve.x[-1], PROBES)
    at_probes = BSpline.design_matrix(x, fit.spline.t, DEGREE, extrapolate=True).toarray()
    posterior = lapack.dtbtrs(fit.factor, at_probes.T, trans="T")[0].T * np.sqrt(fit.variance)
    covariance, together = posterior @ posterior.T, False
    if (noise := noise_factor(curve, autocorrelation=autocorrelation)) is not None:
        smoother = curve.smoother
        # How the curve at each probe answers a change of each sample.
        solved = cho_solve_banded((fit.factor, False), at_probes.T, check_finite=False)
        response = (smoother.basis @ solved).T * smoother.weight
        passed = response @ noise
        counted = fit.variance * (response**2 @ (1 / smoother.weight))
        passed *= np.sqrt(np.maximum(1 - counted / (passed**2).sum(1), 0))[:, None]
        together = np.median((passed**2).sum(1) / covariance.diagonal()) > TOGETHER
        covariance += passed @ passed.T
    return CurveErrors(curve, CubicSpline(x, _leading(covariance)), bool(together))


def _leading(covariance: Floats) -> Floats:
    """A few columns with nearly these correlations, and exactly these variances."""
    size = np.sqrt(covariance.diagonal())
    values, vectors = np.linalg.eigh(covariance / np.outer(size, size))
    values, vectors = values[::-1].clip(0), vectors[:, ::-1]
    count = min(int(np.searchsorted(values.cumsum(), KEPT_VARIANCE * size.size)) + 1, MOST_CHANGES)
    columns = vectors[:, :count] * np.sqrt(values[:count])
    return columns * (size / (np.linalg.norm(columns, axis=1) + 1e-3))[:, None]
