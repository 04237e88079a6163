"""Smooth both moduli as one causal curve, with penalties chosen by the data.

The curve is linear in its coefficients, so each round is ridge regression. Between rounds the
noise and the ridge penalties move towards the values that make the data likeliest (MacKay's
evidence updates). The penalty is local: a sharp corner in one decade leaves the others smooth.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import lapack

from irt_core.arrays import Complexes, Floats
from irt_core.relaxation.auto.basis import Basis
from irt_core.relaxation.auto.noise import OUTLIER, Noise, first_guess, learn, surprise
from irt_core.relaxation.auto.points import Points

WARY_ROUNDS = 4
MOST_ROUNDS = 15
SETTLED = 0.5  # a change of the cost that is no longer worth a round

# Variances of one coefficient a_k, a change of log–log slope within a fifth of a decade.
FIRST_VARIANCE = 0.03
USUAL_VARIANCE = 0.003  # where the data has nothing to say
UNSEEN_VARIANCE = 0.01  # at least, beyond the data: the doubt about the unmeasured ends
LARGEST_VARIANCE = 1.0
LARGEST_UNSEEN = 0.05  # keeps the completion from running away after an artefact at the edge

# A variance is learnt from its neighbours within NEAR, and failing that within FAR, in ln ω.
NEAR, FAR = 0.6, 3.0


@dataclass(frozen=True, eq=False)
class Curve:
    """A causal curve through the points. Its coefficients have covariance root·rootᵀ."""

    basis: Basis
    coefficients: Floats
    root: Floats
    prior: Floats  # the variance allowed to each coefficient: the inverse of its penalty
    noise: Noise
    residual: Complexes
    leverage: Floats
    cost: float  # −2 ln(likelihood of the data), up to a constant


def smooth(points: Points, basis: Basis, noise: Noise | None = None) -> Curve:
    """The curve, its penalties and the noise, each in keeping with the others.

    `noise` is a description to start from, where one is known.
    """
    knots, bends = basis.knots, basis.bends
    apart = knots - knots[:, None]
    near, far = (np.exp(-0.5 * np.minimum((apart / w) ** 2, 200)) for w in (NEAR, FAR))
    beyond = np.maximum(points.x[0] - knots, knots - points.x[-1])
    least = UNSEEN_VARIANCE * np.clip(beyond, 1e-5, 1) ** 2
    most = np.exp(np.interp(beyond, [0, 1.5], np.log([LARGEST_VARIANCE, LARGEST_UNSEEN])))

    terms, prior = basis.terms(points.x), first_prior(basis)
    curve = solve(points, basis, terms, prior, noise) if noise else _wary(points, basis, terms)
    for _ in range(MOST_ROUNDS):
        # variance = Σa² / Σγ over the neighbours, where γ is how far the data fixes each a
        squares = curve.coefficients[bends] ** 2
        known = np.clip(1 - np.vecdot(curve.root, curve.root)[bends] / prior[bends], 0, 1)
        regional = (far @ squares + 0.3 * USUAL_VARIANCE) / (far @ known + 0.3)
        local = (near @ squares + 0.05 * regional) / (near @ known + 0.05)
        prior = prior.copy()
        prior[bends] = np.clip(local, least, most)
        noise = learn(points, curve.residual, curve.leverage, curve.noise)
        before, curve = curve, solve(points, basis, terms, prior, noise)
        if abs(curve.cost - before.cost) < SETTLED:
            break
    return curve


def _wary(points: Points, basis: Basis, terms: Complexes) -> Curve:
    """A first curve that finds gross outliers before they can pass for noise or for structure."""
    curve = solve(points, basis, terms, first_prior(basis), first_guess(points))
    for _ in range(WARY_ROUNDS):
        distance = surprise(curve.residual, curve.leverage, curve.noise).max(0)
        if distance.max() < OUTLIER:
            break
        noise = replace(curve.noise, weight=1 / (1 + (distance / OUTLIER) ** 4))
        curve = solve(points, basis, terms, curve.prior, noise)
    return curve


def first_prior(basis: Basis) -> Floats:
    """The variances to start from. Only those of the bends are learnt; the rest are loose."""
    prior = np.ones(basis.size)
    prior[0], prior[basis.bends] = 1e6, FIRST_VARIANCE
    return prior


def with_strength(points: Points, curve: Curve, decades: float) -> Curve:
    """The same regression with every penalty 10**decades times as strong."""
    prior = curve.prior.copy()
    prior[curve.basis.bends] /= 10.0**decades
    return solve(points, curve.basis, curve.basis.terms(points.x), prior, curve.noise)


def pin(curve: Curve, row: Floats, value: float) -> tuple[Curve, float]:
    """Condition on row·coefficients = value; also how many deviations that was away."""
    u = row @ curve.root
    deviation = float(np.linalg.norm(u))
    shift = float(value - row @ curve.coefficients) / deviation
    response = curve.root @ u / deviation
    root = curve.root - np.outer(response, u / deviation)
    return replace(curve, coefficients=curve.coefficients + shift * response, root=root), shift


def solve(points: Points, basis: Basis, terms: Complexes, prior: Floats, noise: Noise) -> Curve:
    """One ridge regression, by QR: the normal equations would lose clean data's digits."""
    size, rows = prior.size, 2 * points.x.size
    design = noise.whiten(terms)
    system = np.zeros((rows + size, size + 1), order="F")
    system[:rows, :size] = design
    system[:rows, size:] = noise.whiten(points.y[:, None])
    np.fill_diagonal(system[rows:], prior**-0.5)
    r = np.triu(lapack.dgeqrf(system, overwrite_a=True)[0][: size + 1])
    root = lapack.dtrtri(r[:size, :size])[0]
    coefficients = root @ r[:size, size]
    influence = design @ root
    cost = r[size, size] ** 2 + np.log(r.diagonal()[:size] ** 2 * prior).sum()
    return Curve(
        basis,
        coefficients,
        root,
        prior,
        noise,
        residual=points.y - terms @ coefficients,
        leverage=np.vecdot(influence, influence).reshape(2, -1),
        cost=float(cost - np.log(noise.precision).sum()),
    )
