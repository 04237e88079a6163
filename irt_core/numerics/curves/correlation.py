"""Correlated noise, which a smooth curve would follow as signal.

Differences between neighbours show only the roughest part of such errors. How that roughness grows
with the distance tells what kind they are, and the kind tells how large the smooth part must be.
So several covariances are tried, each beside a penalised spline for the signal, and are weighted
by their restricted likelihood (REML; Patterson and Thompson, 1971).
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline
from scipy.linalg import lapack
from scipy.ndimage import uniform_filter1d

from irt_core.arrays import Floats, Indices
from irt_core.numerics.curves.averages import Average, mode_covariances
from irt_core.numerics.curves.samples import FEWEST_AVERAGED, scatter
from irt_core.numerics.curves.smoothing import PRECISION, SmoothedCurve
from irt_core.numerics.curves.spline import DEGREE

FEWEST_POOLS, MOST_POOLS = 28, 130
POOLS = 100  # equal steps of x, where there are more samples than that
KNOT_SPACING, POOLS_PER_KNOT, ORDER = 0.2, 2, 3  # of the signal's spline and its penalty
PENALTIES = np.logspace(-20, 0, 41)  # over the largest eigenvalue of the whitened spline
JITTER = 1e-11  # of a variance: keeps a smooth covariance positive definite
LEAST_WEIGHT = 0.02  # a less likely kind is dropped

# Of the correlation length, in rows; the last is a share of all rows.
SHORTEST_LENGTH, LENGTH_STEP, LONGEST_LENGTH = 1.5, 3.0, 0.12
# The deviance that a kind must gain over independent errors.
AUTOREGRESSION_COST, AVERAGE_COST = 4.0, 9.0
# The other kinds take their local size from the samples, which gains them this much a stretch.
LOCAL_GAIN = 1.5
OWN_SCATTER = (0.01, 0.3)  # the shares of the local variance that are left to independent errors
AVERAGING = 3.0  # a mean over Δ keeps about 1/(1 + Δ/(AVERAGING·τ)) of the variance of a mode


@dataclass(frozen=True, eq=False)
class Pools:
    """Runs of samples as one, in units of the curve's envelope.

    `row` is the middle of each in the count of rows, and `width` its extent in exp(x).
    """

    of_sample: Indices
    x: Floats
    z: Floats
    envelope: Floats
    sigma: Floats
    row: Floats
    width: Floats


@dataclass(frozen=True, eq=False)
class PooledNoise:
    """The covariance of the pools, and the probability that their noise is correlated.

    Where first-order autoregressive (AR(1)) noise is the likeliest kind, `penalty` is its λ, for a
    spline of `intervals`.
    """

    pools: Pools
    covariance: Floats
    probability_correlated: float
    intervals: int
    penalty: float | None

    @property
    def factor(self) -> Floats:
        """F, where F·Fᵀ is the covariance of the samples themselves."""
        return _cholesky(self.covariance)[self.pools.of_sample]


def pooled_noise(curve: SmoothedCurve, average: Average | None) -> PooledNoise | None:
    """The errors of the samples over the envelope; None if the samples are too few to tell.

    The curve may be such an `average` of a random signal, against the logarithm of the lag.
    """
    pools = _pooled(curve)
    if pools.x.size < FEWEST_POOLS:
        return None
    stationary = list(_stationary(pools))
    kinds = [*stationary, *(_of_average(pools, average) if average else ())]
    intervals = int(np.clip(np.ptp(pools.x) / KNOT_SPACING, ORDER, pools.x.size // POOLS_PER_KNOT))
    signal = _signal(pools.x, intervals)
    deviance, scale, penalty = np.transpose([_fit(pools.z, *signal, kind) for kind, _ in kinds])
    deviance += [cost for _, cost in kinds]
    weights, best = np.exp((deviance.min() - deviance) / 2), deviance.argmin()
    probability_correlated = float(1 - weights[0] / weights.sum())
    weights[weights < LEAST_WEIGHT] = 0
    mixed = np.einsum("k,kij->ij", weights / weights.sum() * scale, [kind for kind, _ in kinds])
    of_autoregression = float(penalty[best]) if 0 < best < len(stationary) else None
    return PooledNoise(pools, mixed, probability_correlated, intervals, of_autoregression)


def _pooled(curve: SmoothedCurve) -> Pools:
    x, count = curve.x, curve.count
    bins = np.arange(x.size) if x.size <= MOST_POOLS else (x - x[0]) * POOLS // np.ptp(x)
    _, starts, of_sample = np.unique(bins, return_index=True, return_inverse=True)
    rows = np.add.reduceat(count, starts)

    def mean(values: Floats) -> Floats:
        return np.add.reduceat(count * values, starts) / rows

    # Residuals are pooled, not values, lest uneven pools turn curvature into roughness.
    residual = (curve.y - curve(x)) / np.exp(curve.log_envelope(x))
    at = mean(x)
    z = curve.fit.spline(at) + mean(residual)
    sigma = np.maximum(scatter(at, z, rows), PRECISION)
    time = np.exp(x - x[-1])
    width = np.maximum.reduceat(time, starts) - time[starts]
    envelope = np.exp(curve.log_envelope(at))
    return Pools(
        of_sample, at, z, envelope / envelope.max(), sigma, rows.cumsum() - rows / 2, width
    )


def _stationary(pools: Pools) -> Iterator[tuple[Floats, float]]:
    """The covariances of white and of AR(1) noise, each with its cost in deviance."""
    yield np.diag(pools.sigma**2), 0.0
    apart, length = np.abs(pools.row[:, None] - pools.row), SHORTEST_LENGTH
    while length < max(LONGEST_LENGTH * pools.row[-1], 2 * SHORTEST_LENGTH):
        yield _to_scatter(np.exp(-np.minimum(apart / length, 100)), pools), AUTOREGRESSION_COST
        length *= max(LENGTH_STEP, pools.row[-1] ** 0.2)


def _to_scatter(correlation: Floats, pools: Pools) -> Floats:
    """The covariance with this correlation that is everywhere as rough as the samples."""
    size = pools.sigma / np.sqrt(uniform_filter1d(_roughness(correlation), FEWEST_AVERAGED))
    return correlation * np.outer(size, size)


def _roughness(covariance: Floats) -> Floats:
    """The variance of each value, given all the others."""
    inverse = lapack.dtrtri(_cholesky(covariance), lower=True)[0]
    return 1 / (inverse**2).sum(0)


def _of_average(pools: Pools, average: Average) -> Iterator[tuple[Floats, float]]:
    """The errors of an average over a finite run of a random signal, of which the size is unknown.

    A correlator may also have averaged each lag with its neighbours, which takes away the errors
    of the modes that are faster than their gap.
    """
    time = np.exp(pools.x - pools.x[-1])
    tau, weights, terms = mode_covariances(time, pools.z * pools.envelope, average)
    if not tau.size:
        return
    cost = AVERAGE_COST - LOCAL_GAIN * time.size / FEWEST_AVERAGED
    for width in pools.width, np.gradient(time):
        variances = weights[:, None] / (1 + width / (AVERAGING * tau[:, None]))
        sizes = np.sqrt(variances) / pools.envelope
        covariance = np.einsum("ki,kij,kj->ij", sizes, terms, sizes)
        try:
            covariance *= np.median(pools.sigma**2 / _roughness(covariance))
        except np.linalg.LinAlgError:  # lags too far apart for double precision
            continue
        for share in OWN_SCATTER:
            yield covariance + np.diag(share * pools.sigma**2), cost


def _signal(x: Floats, intervals: int) -> tuple[Floats, Floats]:
    """A spline's columns: those that its penalty leaves free, and those that it weighs alike."""
    knots = x[0] + np.ptp(x) / intervals * np.arange(-DEGREE, intervals + DEGREE + 1)
    basis = BSpline.design_matrix(x, knots, DEGREE, extrapolate=True).toarray()
    differences = np.diff(np.eye(basis.shape[1]), ORDER, axis=0)
    return np.vander((x - x.mean()) / np.ptp(x), ORDER), basis @ np.linalg.pinv(differences)


def _fit(z: Floats, free: Floats, bends: Floats, covariance: Floats) -> tuple[float, ...]:
    """−2 ln of the restricted likelihood at its best, with the scale and the penalty there."""
    factor = _cholesky(covariance)
    white = lapack.dtrtrs(factor, np.column_stack([free, bends, z]), lower=True)[0]
    r = np.triu(lapack.dgeqrf(white)[0][: white.shape[1]])
    left, singular, _ = np.linalg.svd(r[ORDER:-1, ORDER:-1])
    gain = 1 + (singular / singular[0]) ** 2 / PENALTIES[:, None]
    freedom = z.size - ORDER
    scale = (r[-1, -1] ** 2 + ((r[ORDER:-1, -1] @ left) ** 2 / gain).sum(1)) / freedom + 1e-30
    deviance = freedom * np.log(scale) + np.log(gain).sum(1)
    constant = 2 * (np.log(factor.diagonal()).sum() + np.log(np.abs(r.diagonal()[:ORDER])).sum())
    best = deviance.argmin()
    return deviance[best] + constant, scale[best], PENALTIES[best] * singular[0] ** 2 / scale[best]


def _cholesky(covariance: Floats) -> Floats:
    factor = np.linalg.cholesky(covariance + np.diag(JITTER * covariance.diagonal()))
    return np.asarray(factor, float)
