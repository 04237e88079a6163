"""Smooth both moduli as one causal curve, with penalties chosen by the data.

The curve is linear in its coefficients, so each round is ridge regression. Between rounds the
noise and the ridge penalties move towards the values that make the data likeliest (MacKay's
evidence updates). The penalty is local: a sharp corner in one decade leaves the others smooth.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import lapack

from irt_core.arrays import Complexes, Floats
from irt_core.auto.basis import Basis
from irt_core.auto.noise import OUTLIER, Noise, first_guess, learn, surprise
from irt_core.auto.points import Points

WARY_ROUNDS = 4  # gross outliers are found first, before they can pass for noise or for structure
MOST_ROUNDS = 15
SETTLED = 0.5  # a change of the cost that is no longer worth a round

# Variances of one coefficient a_k, a change of log–log slope within a fifth of a decade.
FIRST_VARIANCE = 0.03
USUAL_VARIANCE = 0.003  # where the data has nothing to say
UNSEEN_VARIANCE = 0.01  # at least, beyond the data: the doubt about the unmeasured ends
LARGEST_VARIANCE = 1.0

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


def smooth(points: Points, basis: Basis) -> Curve:
    """The curve, its penalties and the noise, each in keeping with the others."""
    where = np.concatenate([basis.knots, basis.resonances])
    is_bend = np.arange(where.size) < basis.knots.size
    apart = np.where(is_bend == is_bend[:, None], where - where[:, None], np.inf)
    near, far = (np.exp(-0.5 * np.minimum((apart / w) ** 2, 200)) for w in (NEAR, FAR))
    beyond = np.maximum(points.x[0] - where, where - points.x[-1])
    least = UNSEEN_VARIANCE * np.clip(beyond, 1e-5, 1) ** 2

    terms = basis.terms(points.x)
    prior = np.concatenate([[1e6, 1], np.full(where.size, FIRST_VARIANCE)])  # c and n are free
    curve = solve(points, basis, terms, prior, first_guess(points))
    for _ in range(WARY_ROUNDS):
        distance = surprise(curve.residual, curve.leverage, curve.noise).max(0)
        if distance.max() < OUTLIER:
            break
        wary = replace(curve.noise, weight=1 / (1 + (distance / OUTLIER) ** 4))
        curve = solve(points, basis, terms, prior, wary)
    for _ in range(MOST_ROUNDS):
        # variance = Σa² / Σγ over the neighbours, where γ is how far the data fixes each a
        squares = curve.coefficients[2:] ** 2
        known = np.clip(1 - np.vecdot(curve.root, curve.root)[2:] / prior[2:], 0, 1)
        regional = (far @ squares + 0.3 * USUAL_VARIANCE) / (far @ known + 0.3)
        local = (near @ squares + 0.05 * regional) / (near @ known + 0.05)
        prior = np.concatenate([prior[:2], np.clip(local, least, LARGEST_VARIANCE)])
        noise = learn(points, curve.residual, curve.leverage, curve.noise)
        before, curve = curve, solve(points, basis, terms, prior, noise)
        if abs(curve.cost - before.cost) < SETTLED:
            break
    return curve


def with_strength(points: Points, curve: Curve, decades: float) -> Curve:
    """The same regression with every penalty 10**decades times as strong."""
    prior = np.concatenate([curve.prior[:2], curve.prior[2:] / 10.0**decades])
    return solve(points, curve.basis, curve.basis.terms(points.x), prior, curve.noise)


def solve(points: Points, basis: Basis, terms: Complexes, prior: Floats, noise: Noise) -> Curve:
    """One ridge regression, by QR: the normal equations would lose clean data's digits."""
    size, scale = prior.size, np.sqrt(noise.precision)
    design = (noise.channels(terms) * scale[..., None]).reshape(-1, size)
    rows = len(design)
    system = np.zeros((rows + size, size + 1), order="F")
    system[:rows, :size] = design
    system[:rows, size] = (noise.channels(points.y) * scale).ravel()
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
