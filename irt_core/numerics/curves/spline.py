"""P-splines (Eilers and Marx, 1996): B-splines on equal knots with a difference penalty."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline
from scipy.linalg import LinAlgError, cho_solve_banded, cholesky_banded

from irt_core.arrays import Floats

DEGREE = 5
GREATEST_VARIANCE = 1.5  # over what the weights say
COARSE_PENALTIES = 12  # tried between the limits
FINE_PENALTIES = np.logspace(-1.2, 1.2, 7)  # then tried, as multiples of the best of those


@dataclass(frozen=True, eq=False)
class SplineFit:
    """A spline, with its λ and the upper Cholesky factor of its normal equations.

    `chi_squared` is the weighted sum of squares, `variance` the noise's variance over what the
    weights said (they are trusted not to understate it by much), and `deviance` is −2 ln of the
    marginal likelihood.
    """

    spline: BSpline
    penalty: float
    factor: Floats
    chi_squared: float
    variance: float
    deviance: float


class PenalisedSpline:
    """Minimise Σ w (y − s(x))² + λ Σ (Δᵐc)² over the coefficients c of s, for any λ."""

    def __init__(self, x: Floats, y: Floats, weight: Floats, intervals: int, order: int) -> None:
        self.y, self.weight, self.order = y, weight, order
        self.step = (x[-1] - x[0]) / intervals
        self.knots = x[0] + self.step * np.arange(-DEGREE, intervals + DEGREE + 1)
        self.basis = BSpline.design_matrix(x, self.knots, DEGREE, extrapolate=True)
        size = intervals + DEGREE
        values, columns = (v.reshape(x.size, -1) for v in (self.basis.data, self.basis.indices))
        self.normal, self.penalty = np.zeros((2, DEGREE + 1, size))
        for i, j in zip(*np.triu_indices(DEGREE + 1), strict=True):
            products = weight * values[:, i] * values[:, j]
            self.normal[DEGREE + i - j] += np.bincount(columns[:, j], products, size)
        stencil = np.diff(np.eye(order + 1), order)[:, 0]
        for i, j in zip(*np.triu_indices(order + 1), strict=True):
            self.penalty[DEGREE + i - j, j : size - order + j] += stencil[i] * stencil[j]
        self.right = np.asarray(self.basis.T @ (weight * y), float)

    def solve(self, penalty: float) -> SplineFit:
        """The fit at one λ."""
        matrix = self.normal + penalty * self.penalty
        try:
            factor = cholesky_banded(matrix, check_finite=False)
        except LinAlgError:  # rounding alone: the matrix is positive definite
            matrix[-1] *= 1 + 1e-12
            factor = cholesky_banded(matrix, check_finite=False)
        c = cho_solve_banded((factor, False), self.right, check_finite=False)
        chi_squared = float(self.weight @ (self.y - self.basis @ c) ** 2)
        freedom = max(self.y.size - self.order, 1)
        mean = max(chi_squared + penalty * np.sum(np.diff(c, self.order) ** 2), 1e-30) / freedom
        variance = min(mean, GREATEST_VARIANCE)
        log_determinant = 2 * np.log(factor[-1]).sum() - (c.size - self.order) * np.log(penalty)
        spline = BSpline.construct_fast(self.knots, c, DEGREE)
        deviance = freedom * (np.log(variance) + mean / variance) + log_determinant
        return SplineFit(spline, penalty, factor, chi_squared, variance, deviance)

    @property
    def limits(self) -> tuple[float, float]:
        """The least and the greatest λ that double precision can carry."""
        return 1e-11 * self.weight.max(), 1e11 * self.weight.mean()

    def penalty_over(self, length: float) -> float:
        """The λ that smooths over this length of x, where the weights are as dense as is usual."""
        density = np.median(np.asarray(self.basis.T @ self.weight)) / self.step
        return float(density * self.step * (length / self.step) ** (2 * self.order))

    def likeliest_penalty(self) -> float:
        """The λ of greatest marginal likelihood (Wahba's GML, 1985), to 0.4 decade."""
        coarse = np.geomspace(*self.limits, COARSE_PENALTIES)
        best = min(coarse, key=lambda penalty: self.solve(penalty).deviance)
        fine = np.clip(best * FINE_PENALTIES, *self.limits)
        return float(min(fine, key=lambda penalty: self.solve(penalty).deviance))
