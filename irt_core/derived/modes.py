"""Positive Maxwell modes with free relaxation times, fitted by weighted least squares.

    G′ = Gₑ + Σ Gᵢ·x²/(1 + x²),   G″ = Σ Gᵢ·x/(1 + x²),   G(t) = Gₑ + Σ Gᵢ·exp(−t/τᵢ),   x = ωτᵢ

The moduli enter linearly, so they are solved for exactly at every trial of the times (variable
projection: Golub and Pereyra, 1973), by non-negative least squares (Lawson and Hanson, 1974).
Levenberg–Marquardt steps move the times alone. A fit starts with many modes and merges neighbours,
which finds a better minimum than starting with few.
"""

from dataclasses import dataclass
from math import ceil

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import nnls

from irt_core.arrays import Floats

DECAYED = 60.0  # t/τ beyond which exp(−t/τ) is held, since numbers near underflow are slow
GRID_STEP = np.log(10) / 4  # in ln τ, of the modes that a fit starts with
RIDGE = 1e-13  # keeps the normal equations positive definite when two modes coincide
MOST_ROUNDS = 5
NEGLIGIBLE = 0.01  # χ² for each value
MOST_STEPS = 30
LONGEST_STEP = 1.0  # in ln τ
FIRST_DAMPING, LEAST_DAMPING, MOST_DAMPING = 1e-3, 1e-7, 1e3
SETTLED = 0.05  # the share of χ² that a step must gain for another to follow


@dataclass(frozen=True, eq=False)
class PronyTarget:
    """What the modes should give: G′ and G″ at `omega`, G(t) at `time`, and G(0), in one column.

    `deviation` is the standard deviation of each of these `values`. The relaxation times stay
    between the `limits` of ln τ, and a solid's equilibrium modulus is at least
    `least_equilibrium`. For a liquid both are 0.
    """

    omega: Floats
    time: Floats
    values: Floats
    deviation: Floats
    limits: tuple[float, float]
    least_equilibrium: float

    @property
    def solid(self) -> bool:
        """Whether there is an equilibrium modulus."""
        return self.least_equilibrium > 0

    def columns(self, log_tau: Floats) -> tuple[Floats, Floats]:
        """A row for each mode of 1 Pa, in standard deviations, and its derivative by ln τ.

        A solid's equilibrium modulus is a last row of the first array.
        """
        tau, n = np.exp(log_tau)[:, None], self.omega.size
        x, elapsed = tau * self.omega, np.minimum(self.time / tau, DECAYED)
        loss, decay = 1 / (x + 1 / x), np.exp(-elapsed)
        storage, one = loss * x, np.ones_like(tau)
        shape = np.hstack([storage, loss, decay, one])
        slope = np.hstack([2 * loss * loss, loss * (1 - 2 * storage), elapsed * decay, 0 * one])
        if self.solid:
            spring = np.ones(self.values.size)
            spring[n : 2 * n] = 0
            shape = np.vstack([shape, spring])
        return shape / self.deviation, slope / self.deviation


@dataclass(frozen=True, eq=False)
class Modes:
    """Modes in order of time. The `residual`, fit minus target, is in standard deviations."""

    log_tau: Floats
    modulus: Floats
    equilibrium: float
    residual: Floats

    @property
    def count(self) -> int:
        """The number of modes, without the equilibrium modulus."""
        return self.log_tau.size

    @property
    def chi_squared(self) -> float:
        """The sum of the squared residuals."""
        return float(self.residual @ self.residual)


def unlimited(target: PronyTarget) -> Modes:
    """The best modes of any number, by non-negative least squares on a grid of times.

    A sharp mode between two times of the grid is shared between them, and followed poorly. So
    each round also offers the times that would take the place of two neighbours.
    """
    low, high = target.limits
    grid = np.linspace(low, high, ceil((high - low) / GRID_STEP) + 1)
    modes = with_best_moduli(target, grid)
    for _ in range(MOST_ROUNDS):
        if modes.count < 2 or modes.chi_squared < NEGLIGIBLE * modes.residual.size:
            break
        between = _mergers(target, modes)[0][np.diff(modes.log_tau) < 1.5 * GRID_STEP]
        before, modes = (
            modes,
            with_best_moduli(target, np.concatenate([grid, modes.log_tau, between])),
        )
        if modes.chi_squared > before.chi_squared / 2:
            break
    return modes


def with_best_moduli(target: PronyTarget, log_tau: Floats) -> Modes:
    """The best moduli for these times. A mode that would need a negative one is dropped."""
    log_tau = np.unique(log_tau)
    shape, wanted = target.columns(log_tau)[0], target.values / target.deviation
    wanted = wanted - target.least_equilibrium * shape[-1]
    size, factor = _normal_equations(shape)
    projection = lapack.dtrtrs(factor, shape @ wanted / size, trans=1)[0]
    weight = lapack.dtrtrs(factor, projection)[0]
    if weight.min() <= 0:
        weight = nnls(factor, projection, maxiter=MOST_STEPS * size.size)[0]
    weight = weight / size
    modulus = weight[: log_tau.size]
    kept = modulus > 0
    equilibrium = float(weight[-1] + target.least_equilibrium) if target.solid else 0.0
    return Modes(log_tau[kept], modulus[kept], equilibrium, weight @ shape - wanted)


def refined(target: PronyTarget, log_tau: Floats) -> Modes:
    """The nearest minimum of χ², starting from these times."""
    modes, damping = with_best_moduli(target, log_tau), FIRST_DAMPING
    for _ in range(MOST_STEPS):
        if not modes.count:
            break
        curvature, gradient, scale = _linearised(target, modes)
        while True:
            step = np.linalg.solve(curvature + np.diag(damping * scale), -gradient)
            step *= LONGEST_STEP / max(LONGEST_STEP, np.abs(step).max())
            trial = with_best_moduli(target, (modes.log_tau + step).clip(*target.limits))
            if trial.chi_squared < modes.chi_squared:
                break
            if (damping := 10 * damping) > MOST_DAMPING:
                return modes
        settled = trial.chi_squared > (1 - SETTLED) * modes.chi_squared
        modes, damping = trial, max(damping / 10, LEAST_DAMPING)
        if settled:
            break
    return modes


def merged(target: PronyTarget, modes: Modes, fewer: int) -> Modes:
    """With up to `fewer` pairs of neighbours made one, those that are missed least, and refined."""
    between, missed = _mergers(target, modes)
    free, pairs = np.ones(modes.count, bool), list[int]()
    for k in np.argsort(missed):
        if len(pairs) < fewer and free[k] and free[k + 1]:
            free[k : k + 2] = False
            pairs.append(k)
    return refined(target, np.append(modes.log_tau[free], between[pairs]))


def _mergers(target: PronyTarget, modes: Modes) -> tuple[Floats, Floats]:
    """For each two neighbours: ln τ of one mode in their place, and the χ² by which it misses."""
    shape = target.columns(modes.log_tau)[0][: modes.count] * modes.modulus[:, None]
    influence, both = np.linalg.norm(shape, axis=1), shape[1:] + shape[:-1]
    share = influence[1:] / (influence[1:] + influence[:-1])
    between = modes.log_tau[:-1] + share * np.diff(modes.log_tau)
    one = target.columns(between)[0][: between.size]
    return between, np.vecdot(both, both) - np.vecdot(one, both) ** 2 / np.vecdot(one, one)


def _normal_equations(shape: Floats) -> tuple[Floats, Floats]:
    """The length of each row, and the Cholesky factor of the products of the rows of length 1."""
    products = shape @ shape.T
    size = np.sqrt(products.diagonal())
    products = products / size / size[:, None]
    products.flat[:: size.size + 1] += RIDGE * size.size
    return size, lapack.dpotrf(products)[0]


def _linearised(target: PronyTarget, modes: Modes) -> tuple[Floats, Floats, Floats]:
    """Half of χ²'s curvature and gradient in ln τ, and the scale of each time's damping.

    The part of a derivative that a change of the moduli can imitate is projected out. A time that
    presses against its limit is held there.
    """
    shape, slope = target.columns(modes.log_tau)
    shape = shape[: modes.count + (modes.equilibrium > target.least_equilibrium)]
    slope *= modes.modulus[:, None]
    outwards, (low, high) = -slope @ modes.residual, target.limits
    slope[np.where(outwards < 0, modes.log_tau <= low, modes.log_tau >= high)] = 0
    size, factor = _normal_equations(shape)
    projected = lapack.dtrtrs(factor, shape @ slope.T / size[:, None], trans=1)[0]
    curvature = slope @ slope.T - projected.T @ projected
    return curvature, slope @ modes.residual, np.abs(curvature.diagonal()) + 1
