"""ln H(τ) by Tikhonov regularisation, with penalties chosen by the marginal likelihood.

    G*(ω) = Gₑ + iωη∞ + ∫ H(τ)·iωτ/(1 + iωτ) d ln τ

The unknowns are ln H on an even grid of ln τ, ln Gₑ, ln η∞, and the size of each error that the
points share. So H is positive. The penalty is on the third derivative of ln H, which leaves power
laws and log-normal peaks free. Each Gauss–Newton step is followed by an update of the penalties
(MacKay, "Bayesian Interpolation", 1992), made locally so that a sharp terminal cut-off leaves the
other decades smooth. The covariance is that of the Laplace approximation.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from irt_core.arrays import Complexes, Floats
from irt_core.laboratory.observations import Observations, autocorrelation_inflation

MOST_STEPS = 40
SETTLED = 0.02  # a fall of χ² that is not worth another step
SETTLED_VARIANCE = 0.1  # the same, for a change in the logarithm of a variance
HALVINGS = 8  # of a step that raises the cost
HIGHEST = 30.0  # in ln, above the first guess: a step beyond it is too long
FIRST_MISFIT = 100  # the first guess's mean square residual, at most, over the first noise variance
SYSTEMATIC = 1.5  # a mean square residual, over the noise's, that shows a misfit

# Variances of the third derivative of ln H, as white noise per unit of ln τ.
# tests/benchmarks/laboratory.py measures the error and the coverage that these give.
FIRST_VARIANCE = 0.1
USUAL_VARIANCE, USUAL_WEIGHT = 0.01, 0.1
VARIANCE_BOUNDS = (1e-4, 3e3)
NEIGHBOURHOOD = 1.0  # in ln τ: the Gaussian window from which a variance is learnt
OVERALL_WEIGHT = 0.5  # how many well-determined differences the overall variance counts for
SHARP_VARIANCE = 1.0  # more is a sharp feature's, and says nothing about the rest
CURVATURE_VARIANCE = 1e3  # of the second derivative: it keeps a single mode's peak finite
DENSITY_DEVIATION, CONSTANT_DEVIATION = 1e3, 3.0  # of ln H, and ln Gₑ and ln η∞, from the guess


@dataclass(frozen=True, eq=False)
class Solution:
    """ln H on the grid with its standard deviation; the residuals in ln G*, and their freedom."""

    log_density: Floats
    deviation: Floats
    residual: Complexes
    freedom: float


class _Regression:
    """The data and the penalties, as functions of the vector of unknowns."""

    def __init__(self, data: Observations, log_tau: Floats, guess: Floats) -> None:
        self.data, self.step, self.nodes = data, log_tau[1] - log_tau[0], log_tau.size
        z = 1j * np.exp(log_tau[:, None] + data.x)
        constants = np.ones(data.x.size), 1j * np.exp(data.x)
        self.kernel = np.vstack([self.step * z / (1 + z), *constants])
        self.shared = data.whiten(data.shared.T)
        self.guess = np.append(guess, np.zeros(len(self.shared)))
        counts = self.nodes, 2, len(self.shared)
        self.ridge = np.repeat([DENSITY_DEVIATION, CONSTANT_DEVIATION, 1], counts) ** -2
        identity = np.eye(self.guess.size)
        self.third, second = self.derivative(identity, 3), self.derivative(identity, 2)
        self.curvature = second.T @ second / CURVATURE_VARIANCE

    def derivative(self, unknowns: Floats, order: int) -> Floats:
        """That of ln H, times √step, so that its sum of squares is an integral over ln τ."""
        return np.diff(unknowns[: self.nodes], order, axis=0) / self.step ** (order - 0.5)

    def residual(self, unknowns: Floats) -> Complexes:
        """The measured ln G* less the model's."""
        terms = len(self.kernel)
        model = np.exp(unknowns[:terms]) @ self.kernel
        return self.data.log_modulus - np.log(model) - self.data.shared @ unknowns[terms:]

    def errors(self, unknowns: Floats) -> Floats:
        """The residuals of G′ and then of G″, in units of the noise."""
        return self.data.whiten(self.residual(unknowns))

    def improved(
        self, unknowns: Floats, variance: Floats, noise: float
    ) -> tuple[Floats, Floats, float]:
        """One damped Gauss–Newton step: the unknowns, their covariance factor, the fall in cost."""
        penalty = self.third.T @ (self.third / variance[:, None]) + self.curvature

        def cost(at: Floats) -> float:
            errors, moved = self.errors(at), at - self.guess
            return float(errors @ errors / noise + at @ penalty @ at + self.ridge @ moved**2)

        terms = np.exp(unknowns[: len(self.kernel), None]) * self.kernel
        jacobian = np.vstack([self.data.whiten(terms * (1 / terms.sum(0))), self.shared])
        factor = _inverse_root(jacobian @ jacobian.T / noise + penalty + np.diag(self.ridge))
        descent = jacobian @ self.errors(unknowns) / noise - penalty @ unknowns
        step = factor @ ((descent - self.ridge * (unknowns - self.guess)) @ factor)
        before = cost(unknowns)
        for trial in unknowns + step / 2 ** np.arange(HALVINGS)[:, None]:
            if (trial - self.guess).max() < HIGHEST and (after := cost(trial)) < before:
                return trial, factor, before - after
        return unknowns, factor, 0.0


def regularised(data: Observations, log_tau: Floats, guess: Floats) -> Solution:
    """The most probable ln H, from a `guess` that has ln H on the grid, ln Gₑ and ln η∞."""
    regression = _Regression(data, log_tau, guess)
    distance = (log_tau[3:, None] - log_tau[3:]) / NEIGHBOURHOOD
    near = np.exp(-0.5 * distance.clip(-15, 15) ** 2)
    unknowns, variance = regression.guess, np.full(len(near), FIRST_VARIANCE)
    # The variance of the residuals over that of the noise. It stays above 1 if H cannot fit them.
    noise = max(1.0, float(np.mean(regression.errors(unknowns) ** 2)) / FIRST_MISFIT)
    for _ in range(MOST_STEPS):
        unknowns, factor, fall = regression.improved(unknowns, variance, noise)
        # variance = Σd²/Σγ, where γ is how far the data, and not the penalty, fixes a difference d
        spread, squares = regression.derivative(factor, 3), regression.derivative(unknowns, 3) ** 2
        gamma = np.clip(1 - np.vecdot(spread, spread) / variance, 0, 1)
        smooth = np.minimum(squares, SHARP_VARIANCE * gamma).sum()
        overall = (smooth + USUAL_WEIGHT * USUAL_VARIANCE) / (gamma.sum() + USUAL_WEIGHT)
        local = (near @ squares + OVERALL_WEIGHT * overall) / (near @ gamma + OVERALL_WEIGHT)
        errors = regression.errors(unknowns)
        freedom = max(errors.size - gamma.sum() - 3, 2)  # a parabola is free of the penalty
        earlier = np.append(variance, noise)
        variance, noise = local.clip(*VARIANCE_BOUNDS), max(1.0, float(errors @ errors / freedom))
        moved = np.abs(np.log(np.append(variance, noise) / earlier)).max()
        if fall < SETTLED and moved < SETTLED_VARIANCE:
            break
    deviation = np.linalg.norm(factor[: log_tau.size], axis=1)
    if noise > SYSTEMATIC:
        deviation *= np.sqrt(autocorrelation_inflation(data.x, errors.reshape(2, -1)))
    return Solution(unknowns[: log_tau.size], deviation, regression.residual(unknowns), freedom)


def _inverse_root(matrix: Floats) -> Floats:
    """R such that R·Rᵀ is the inverse of a matrix that is positive definite but for rounding."""
    matrix[np.diag_indices_from(matrix)] *= 1 + 1e-12
    return lapack.dtrtri(lapack.dpotrf(matrix)[0])[0]
