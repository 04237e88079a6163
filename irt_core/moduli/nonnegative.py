"""A curve in time as a non-negative sum of terms whose transforms are known in closed form.

Such a sum can only relax or creep, so it follows no wiggle of the errors, and its G″ is never
negative. It stands in for the spline where the scatter between rows does not reveal the errors.
Its own errors come from refits to the data plus drawn noise (a parametric bootstrap).
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular
from scipy.optimize import lsq_linear, nnls

from irt_core.arrays import Complexes, Floats

MODES_PER_DECADE, MOST_MODES = 16, 160
BEYOND = 4.0  # the factor by which the modes' times reach beyond the rows
POWERS = np.arange(1, 20) / 20  # of the power laws, which extrapolate a broad spectrum
DRAWS = 48
SUBSET_SHARES = (0.05, 0.1, 0.2, 0.4, 1.0)  # of the terms
AS_GOOD = 4.0  # the χ² that a subset may lose


@dataclass(frozen=True, eq=False)
class NonNegativeFit:
    """The weights of generalised least squares, with the whitened problem that they solve."""

    design: Floats
    target: Floats
    weights: Floats
    log_determinant: float

    @property
    def chi_squared(self) -> float:
        """The sum of the squared whitened residuals."""
        return float(np.sum((self.design @ self.weights - self.target) ** 2))

    @property
    def freedom(self) -> int:
        """The residual degrees of freedom, and at least one."""
        return max(self.target.size - int(np.count_nonzero(self.weights)), 1)

    def refits(self) -> Floats:
        """A column of weights for each draw of the noise. The draws are always the same."""
        noise = np.random.default_rng(0).standard_normal((DRAWS // 2, self.target.size))
        return np.transpose([_solve(self.design, self.target + e) for e in (*noise, *-noise)])

    def alternatives(self) -> Floats:
        """Refits by random subsets of the terms, where too few rows leave the weights open.

        Each is the first subset that fits its draw of the noise about as well as all terms do.
        The first term is always in.
        """
        rng, found = np.random.default_rng(0), np.zeros((self.weights.size, DRAWS))
        noise = rng.standard_normal((DRAWS // 2, self.target.size))
        for weights, target in zip(found.T, self.target + np.vstack([noise, -noise]), strict=True):
            least = np.sum((self.design @ _solve(self.design, target) - target) ** 2)
            rank = np.r_[0, rng.random(weights.size - 1)]
            for share in SUBSET_SHARES:
                used = rank < share
                weights[used] = _solve(self.design[:, used], target)
                if np.sum((self.design @ weights - target) ** 2) < least + AS_GOOD:
                    break
        return found


def fit_terms(terms: Floats, values: Floats, covariance: Floats) -> NonNegativeFit:
    """Non-negative least squares (Lawson and Hanson, 1974) of a column for each term."""
    factor = np.linalg.cholesky(covariance)
    white = solve_triangular(factor, np.column_stack([terms, values]), lower=True)
    design, target = white[:, :-1], white[:, -1]
    log_determinant = 2 * float(np.log(factor.diagonal()).sum())
    return NonNegativeFit(design, target, _solve(design, target), log_determinant)


def mode_times(time: Floats) -> Floats:
    """Relaxation or retardation times for these sorted rows, evenly spaced in ln τ."""
    first, last = time[0] / BEYOND, time[-1] * BEYOND
    count = min(round(MODES_PER_DECADE * np.log10(last / first)), MOST_MODES)
    return np.geomspace(first, last, count)


def spread(modulus: Complexes, draws: Complexes) -> Complexes:
    """The covariance factor of G*, from a column of G* for each refit."""
    return modulus[:, None] * np.log(draws / modulus[:, None]) / np.sqrt(draws.shape[1])


def _solve(design: Floats, target: Floats) -> Floats:
    norms = np.linalg.norm(design, axis=0) + 1e-150
    try:
        found = nnls(design / norms, target, maxiter=30 * norms.size)[0]
    except RuntimeError:
        found = lsq_linear(design / norms, target, (0, np.inf)).x
    return np.asarray(found / norms, float)
