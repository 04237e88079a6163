"""The errors of a smoothed curve, as a covariance factor of a few columns."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import BSpline, CubicSpline
from scipy.linalg import cho_solve_banded, lapack

from irt_core.arrays import Floats
from irt_core.numerics.curves.averages import Average
from irt_core.numerics.curves.correlation import ORDER, PooledNoise, pooled_noise
from irt_core.numerics.curves.smoothing import SmoothedCurve
from irt_core.numerics.curves.spline import DEGREE, PenalisedSpline

PROBES = 100  # evenly spaced values of x, at which the covariance is taken
MOST_COLUMNS = 40
KEPT_VARIANCE = 0.999
PENALTY_REDUCTION = 5  # the least factor in λ
LONGEST_SMOOTHING = 0.6  # in x
BETWEEN = 2.0  # the error between two samples, over their scatter, at most
CALMEST = 0.2  # the quantile of the local scatter that is taken for noise in any case
LEAST_NOISE = 1e-4  # a cleaner curve is never smoothed again
# The probabilities from which noise is called correlated, and the curve is smoothed again.
SURE, CERTAIN = 0.99, 0.9999
LEAST_EXCESS = 2.5  # the variance of a quarter of the pools, over what independent samples give
WIDEST_INTERVAL = 0.35  # in x: a spline with fewer knots cannot stand in for the curve
# The curve itself rings if smoothing again moves it by this much of its envelope, and by this many
# times the scatter of a row, at this share of the samples.
RINGING, RINGING_SCATTERS, RINGING_SHARE = 0.2, 10, 0.01
NOTABLE_SHARE = 1.0  # variance from correlated noise, over the rest, that is worth a word


@dataclass(frozen=True, eq=False)
class CurveErrors:
    """The covariance factor of a curve, and whether correlated noise dominates it."""

    curve: SmoothedCurve
    over_envelope: CubicSpline
    autocorrelated: bool

    def __call__(self, x: Floats) -> Floats:
        """A column for each independent error, held constant beyond the samples."""
        x = np.clip(x, self.curve.x[0], self.curve.x[-1])
        return np.exp(self.curve.log_envelope(x))[:, None] * self.over_envelope(x)


def curve_errors(curve: SmoothedCurve, average: Average | None = None) -> CurveErrors:
    """The errors of a curve. It is smoothed again first, if it followed correlated noise."""
    noise = pooled_noise(curve, average)
    if noise and (resmoothed := _resmoothed(curve, noise)):
        return replace(_errors(resmoothed, None), autocorrelated=True)
    return _errors(curve, noise)


def _resmoothed(curve: SmoothedCurve, noise: PooledNoise) -> SmoothedCurve | None:
    """The curve through the pools of crowded samples, weighted by their effective size."""
    pools = noise.pools
    crowded = pools.x.size < curve.x.size and np.ptp(pools.x) < WIDEST_INTERVAL * noise.intervals
    if (
        noise.penalty is None
        or noise.probability_correlated < CERTAIN
        or not crowded
        or curve.noise < LEAST_NOISE
    ):
        return None
    excess = pools.sigma**2 * np.bincount(pools.of_sample, curve.smoother.weight)
    if np.quantile(excess, 0.75) < LEAST_EXCESS:
        return None
    size = np.sqrt(noise.covariance.diagonal())
    variance = size * (noise.covariance / size).sum(1)
    smoother = PenalisedSpline(pools.x, pools.z, 1 / variance, noise.intervals, ORDER)
    fit = replace(smoother.solve(np.clip(noise.penalty, *smoother.limits)), variance=1.0)
    moved = np.abs(fit.spline(curve.x) - curve.fit.spline(curve.x))
    scatter = curve.sigma * np.sqrt(curve.count) / np.exp(curve.log_envelope(curve.x))
    if (moved > np.maximum(RINGING, RINGING_SCATTERS * np.median(scatter))).mean() > RINGING_SHARE:
        return None
    envelope = np.exp(curve.log_envelope(pools.x))
    count = np.bincount(pools.of_sample, curve.count).astype(float)
    y, sigma = envelope * pools.z, envelope * np.sqrt(variance)
    return SmoothedCurve(pools.x, y, count, sigma, curve.log_envelope, smoother, fit)


def _errors(curve: SmoothedCurve, noise: PooledNoise | None) -> CurveErrors:
    """The spline's posterior, and what correlated noise adds to it in passing through.

    One penalty serves the whole curve, and blunts a bend that is sharper than the rest. So the
    posterior is that of a smaller penalty λ, and the gap between the two is one more error.
    """
    smoother, x = curve.smoother, np.linspace(curve.x[0], curve.x[-1], PROBES)
    penalty = min(curve.fit.penalty / PENALTY_REDUCTION, smoother.penalty_over(LONGEST_SMOOTHING))
    fit = smoother.solve(max(penalty, smoother.limits[0]))
    at_probes = BSpline.design_matrix(x, fit.spline.t, DEGREE, extrapolate=True).toarray()
    variance = curve.fit.variance
    posterior = lapack.dtbtrs(fit.factor, at_probes.T, trans="T")[0].T * np.sqrt(variance)
    # Where crowded samples need fine knots, the posterior is vast between the sparse ones.
    ceiling = BETWEEN * np.interp(x, curve.x, curve.sigma / np.exp(curve.log_envelope(curve.x)))
    posterior *= np.minimum(ceiling / np.linalg.norm(posterior, axis=1), 1)[:, None]
    # How the curve at each probe answers a change of each sample.
    solved = cho_solve_banded((fit.factor, False), at_probes.T, check_finite=False)
    response = np.asarray(smoother.basis @ solved).T * smoother.weight
    # A sharp bend in sparse samples makes the fit take them all for exact, yet the calmest scatter.
    calmest = np.quantile(curve.count / smoother.weight, CALMEST) / curve.count
    overlooked = response * np.sqrt(np.maximum(calmest - variance / smoother.weight, 0))
    covariance, autocorrelated = posterior @ posterior.T + overlooked @ overlooked.T, False
    if noise:
        passed = response @ noise.factor
        counted = variance * (response**2 @ (1 / smoother.weight))
        passed *= np.sqrt(np.maximum(1 - counted / (passed**2).sum(1), 0))[:, None]
        added = np.median((passed**2).sum(1) / covariance.diagonal())
        autocorrelated = noise.probability_correlated > SURE and added > NOTABLE_SHARE
        covariance += passed @ passed.T
    columns = np.column_stack([_leading(covariance), (fit.spline(x) - curve.fit.spline(x)) / 2])
    return CurveErrors(curve, CubicSpline(x, columns), bool(autocorrelated))


def _leading(covariance: Floats) -> Floats:
    """A low-rank covariance factor: the leading principal components, with exact variances."""
    size = np.sqrt(covariance.diagonal())
    values, vectors = np.linalg.eigh(covariance / np.outer(size, size))
    values, vectors = values[::-1].clip(0), vectors[:, ::-1]
    count = min(int(np.searchsorted(values.cumsum(), KEPT_VARIANCE * size.size)) + 1, MOST_COLUMNS)
    columns = vectors[:, :count] * np.sqrt(values[:count])
    return columns * (size / (np.linalg.norm(columns, axis=1) + 1e-3))[:, None]
