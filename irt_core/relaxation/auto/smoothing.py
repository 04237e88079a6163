"""Smooth both moduli as one causal curve, with penalties chosen by the data.

The curve is linear in its coefficients, so each round is Bayesian ridge regression. Between rounds
the noise and the ridge penalties move towards the greatest marginal likelihood (evidence
maximisation). The penalty is local: a sharp corner in one decade leaves the others smooth.

The update of a prior variance, Σa²/Σγ, is the one that scikit-learn's `BayesianRidge` documents
and credits to MacKay, "Bayesian Interpolation" (1992). There the sums run over all coefficients;
here they run over the neighbours of each.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.linalg import lapack

from irt_core.arrays import Complexes, Floats
from irt_core.relaxation.auto.basis import Basis
from irt_core.relaxation.auto.noise import (
    OUTLIER,
    OUTLIER_POWER,
    Noise,
    first_guess,
    learn,
    studentised_residuals,
)
from irt_core.relaxation.auto.points import Points

ROBUST_ROUNDS = 4
MOST_ROUNDS = 15
SETTLED = 0.5  # a change of the deviance that is no longer worth a round

# Variances of one coefficient a_k, a change of log–log slope within a fifth of a decade.
FIRST_VARIANCE = 0.03
USUAL_VARIANCE = 0.003  # where the data has nothing to say
UNSEEN_VARIANCE = 0.01  # at least, beyond the data: the uncertainty of the unmeasured ends
LARGEST_VARIANCE = 1.0
LARGEST_UNSEEN = 0.05  # keeps the completion from running away after an artefact at the edge

# A variance is learnt from its neighbours within NEAR, and failing that within FAR, in ln ω.
NEAR, FAR = 0.6, 3.0
# How many well-determined coefficients the wider estimate counts for, beside the neighbours.
REGIONAL_WEIGHT = 0.05
USUAL_WEIGHT = 0.3
LARGEST_SQUARE = 200  # of a distance over NEAR or FAR: keeps the Gaussian weights from underflow

LEAST_BEYOND = 1e-5  # in ln ω: knots inside the data count as this far out, so no variance is 0
UNSEEN_REACH = 1.5  # in ln ω beyond the data, where LARGEST_UNSEEN takes over in full
LEVEL_VARIANCE = 1e6  # of the constant c, which is as good as free


@dataclass(frozen=True, eq=False)
class CausalCurve:
    """A causal curve through the points. Its coefficients have the posterior covariance L·Lᵀ."""

    basis: Basis
    coefficients: Floats
    covariance_factor: Floats  # L
    prior: Floats  # the variance allowed to each coefficient: the inverse of its penalty
    noise: Noise
    residual: Complexes
    leverage: Floats  # the diagonal of the hat matrix, a row for each channel of the noise
    deviance: float  # −2 ln(marginal likelihood), up to a constant


def smooth(points: Points, basis: Basis, noise: Noise | None = None) -> CausalCurve:
    """The curve, its penalties and the noise, each in keeping with the others.

    `noise` is a description to start from, where one is known.
    """
    knots, bends = basis.knots, basis.bends
    apart = knots - knots[:, None]
    near, far = (np.exp(-0.5 * np.minimum((apart / w) ** 2, LARGEST_SQUARE)) for w in (NEAR, FAR))
    beyond = np.maximum(points.x[0] - knots, knots - points.x[-1])
    least = UNSEEN_VARIANCE * np.clip(beyond, LEAST_BEYOND, 1) ** 2
    most = np.exp(np.interp(beyond, [0, UNSEEN_REACH], np.log([LARGEST_VARIANCE, LARGEST_UNSEEN])))

    terms, prior = basis.terms(points.x), first_prior(basis)
    if noise:
        curve = solve(points, basis, terms, prior, noise)
    else:
        curve = _robust_start(points, basis, terms)
    for _ in range(MOST_ROUNDS):
        # variance = Σa² / Σγ over the neighbours, where γ is how far the data fixes each a
        squares = curve.coefficients[bends] ** 2
        posterior = np.vecdot(curve.covariance_factor, curve.covariance_factor)
        gamma = np.clip(1 - posterior[bends] / prior[bends], 0, 1)
        regional = (far @ squares + USUAL_WEIGHT * USUAL_VARIANCE) / (far @ gamma + USUAL_WEIGHT)
        local = (near @ squares + REGIONAL_WEIGHT * regional) / (near @ gamma + REGIONAL_WEIGHT)
        prior = prior.copy()
        prior[bends] = np.clip(local, least, most)
        noise = learn(points, curve.residual, curve.leverage, curve.noise)
        before, curve = curve, solve(points, basis, terms, prior, noise)
        if abs(curve.deviance - before.deviance) < SETTLED:
            break
    return curve


def _robust_start(points: Points, basis: Basis, terms: Complexes) -> CausalCurve:
    """A first curve that finds gross outliers before they can pass for noise or for structure."""
    curve = solve(points, basis, terms, first_prior(basis), first_guess(points))
    for _ in range(ROBUST_ROUNDS):
        distance = studentised_residuals(curve.residual, curve.leverage, curve.noise).max(0)
        if distance.max() < OUTLIER:
            break
        noise = replace(curve.noise, weight=1 / (1 + (distance / OUTLIER) ** OUTLIER_POWER))
        curve = solve(points, basis, terms, curve.prior, noise)
    return curve


def first_prior(basis: Basis) -> Floats:
    """The variances to start from. Only those of the bends are learnt; the rest are loose."""
    prior = np.ones(basis.size)
    prior[0], prior[basis.bends] = LEVEL_VARIANCE, FIRST_VARIANCE
    return prior


def with_strength(points: Points, curve: CausalCurve, decades: float) -> CausalCurve:
    """The same regression with every penalty 10**decades times as strong."""
    prior = curve.prior.copy()
    prior[curve.basis.bends] /= 10.0**decades
    return solve(points, curve.basis, curve.basis.terms(points.x), prior, curve.noise)


def constrain(curve: CausalCurve, row: Floats, value: float) -> tuple[CausalCurve, float]:
    """The Gaussian posterior given row·coefficients = value, and the z-score of that value."""
    u = row @ curve.covariance_factor
    deviation = float(np.linalg.norm(u))
    z_score = float(value - row @ curve.coefficients) / deviation
    response = curve.covariance_factor @ u / deviation
    factor = curve.covariance_factor - np.outer(response, u / deviation)
    coefficients = curve.coefficients + z_score * response
    return replace(curve, coefficients=coefficients, covariance_factor=factor), z_score


@lru_cache(maxsize=8)
def _upper_triangle(size: int) -> Floats:
    return np.asfortranarray(np.tri(size).T)


def solve(
    points: Points, basis: Basis, terms: Complexes, prior: Floats, noise: Noise
) -> CausalCurve:
    """One ridge regression, by QR: the normal equations would lose clean data's digits."""
    size, rows = prior.size, 2 * points.x.size
    design = noise.whiten(terms)
    system = np.zeros((rows + size, size + 1), order="F")
    system[:rows, :size] = design
    system[:rows, size:] = noise.whiten(points.y[:, None])
    np.fill_diagonal(system[rows:], prior**-0.5)
    r = lapack.dgeqrf(system, overwrite_a=True)[0][: size + 1] * _upper_triangle(size + 1)
    factor = lapack.dtrtri(r[:size, :size])[0]
    coefficients = factor @ r[:size, size]
    influence = design @ factor
    deviance = r[size, size] ** 2 + np.log(r.diagonal()[:size] ** 2 * prior).sum()
    return CausalCurve(
        basis,
        coefficients,
        factor,
        prior,
        noise,
        residual=points.y - terms @ coefficients,
        leverage=np.vecdot(influence, influence).reshape(2, -1),
        deviance=float(deviance - np.log(noise.precision).sum()),
    )
