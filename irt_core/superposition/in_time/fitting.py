"""One curve through all isotherms in time, and their shifts, by a linear mixed model.

    y_i(x) + ln b_i = s(x + ln a_i) + e_i(x) + noise

s is a cubic P-spline (Eilers and Marx, Statist. Sci. 11, 89, 1996) whose third differences have a
local variance. e_i is an isotherm's own smooth error. The shifts follow by Gauss–Newton steps, and
the variances by evidence updates (MacKay, Neural Comput. 4, 415, 1992).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.interpolate import BSpline

from irt_core.arrays import Floats
from irt_core.superposition import joint
from irt_core.superposition.in_time.decays import LogDecay
from irt_core.superposition.joint import FIXED, LN_A_T, LN_B_T, VerticalPrior
from irt_core.superposition.regression import MixedFit, fit_mixed

KNOT_SPACING, MOST_INTERVALS, MARGIN = 0.7, 120, 1.0  # in ln t
DEGREE = ORDER = 3
VAGUE = 1e4  # the variance of the curve's level, slope and curvature at its first knot
USUAL_ROUGHNESS, ROUGHNESS_COUNT, ROUGHNESS_WIDTH = 1e-5, 0.1, 2.5  # the last in knots
# After its two shifts, an isotherm has an offset, a tilt and a bow, and an error of its clock.
SHAPE, CLOCK, EFFECTS = slice(2, 5), slice(5, 6), 6
LEAST_ERROR = 0.5  # of the scatter; tests/benchmarks/ramps.py measures the coverage
LARGEST_ERROR = 0.01  # of each; a larger one would stand in for the shifts


@dataclass(frozen=True, eq=False)
class DecayFit:
    """ln a and ln b of each isotherm up to a constant each, and the curve that they lie on.

    Attributes
    ----------
    factor : ndarray
        The covariance of the ln a followed by the ln b is factor·factorᵀ.
    excess : ndarray
        The root mean square of what each isotherm's residuals hold beyond its own scatter.
    errors, noise : list of ndarray
        At each isotherm's points, its smooth distance from the curve, and the scatter about that.
    """

    ln_a_t: Floats
    ln_b_t: Floats
    factor: Floats
    curve: BSpline
    excess: Floats
    errors: list[Floats]
    noise: list[Floats]


def fit_at(decays: Sequence[LogDecay], ln_a_t: Floats, ln_b_t: Floats) -> DecayFit:
    """The curve alone, with both shifts as they are given."""
    return fit_decays(decays, ln_a_t, VerticalPrior(ln_b_t, 0 * ln_b_t, 0), free=False)


def fit_decays(
    decays: Sequence[LogDecay], ln_a_t: Floats, b_prior: VerticalPrior, *, free: bool
) -> DecayFit:
    """The fit from these ln a_T, which stay as they are unless they are `free`."""
    sizes, start = np.array([d.x.size for d in decays]), ln_a_t
    present = np.arange(sizes.max()) < sizes[:, None]
    x, y, sigma = np.ones((3, *present.shape))
    x[present], y[present], sigma[present] = np.hstack([[d.x, d.y, d.sigma] for d in decays])
    ends = np.array([d.x[[0, -1]] for d in decays])
    x = np.where(present, x, ends[:, 1:])
    shapes = legvander(2 * (x - ends[:, :1]) / np.diff(ends) - 1, 2) * [1, 1, joint.BOW]
    knots = _knots(x + start[:, None])
    size = knots.size - DEGREE - 1
    summed = np.linalg.matrix_power(np.tri(size), ORDER)  # from differences to coefficients
    prior = np.r_[[VAGUE] * ORDER, [1000 * USUAL_ROUGHNESS] * (size - ORDER), 1.0]
    variance = np.full((sizes.size, EFFECTS), joint.TOLERATED_MODULI**2)
    variance[:, LN_A_T], variance[:, LN_B_T] = FIXED, b_prior.largest_spread**2 / 4 + FIXED
    slope, multiple, level = np.zeros(x.shape), 0.5, float(y[present].mean())
    # On a near power law only faint bends tell a shift from a level, and noise can imitate those.
    least = (LEAST_ERROR * free * np.median(sigma[present])) ** 2
    excess = np.full(sizes.size, joint.TOLERATED_MODULI)

    for round_ in range(joint.MOST_ROUNDS):
        reduced = np.clip(x + ln_a_t[:, None], knots[DEGREE], knots[-DEGREE - 1])
        terms = BSpline(knots, summed, DEGREE)(reduced)
        shared = np.dstack([terms, np.broadcast_to(-b_prior.law[:, None], x.shape)])
        own = np.dstack([slope, -np.ones(x.shape), shapes, slope * np.exp(x - ends[:, 1:])])
        known = b_prior.given + multiple * b_prior.law
        data = y - level + known[:, None] + slope * (ln_a_t - start)[:, None]
        weight = present / np.hypot(sigma, excess[:, None])
        w = weight[..., None]
        fit = fit_mixed(w * shared, w * own, weight * data, prior, variance)

        step = start + fit.own[:, LN_A_T] - ln_a_t
        ln_a_t = ln_a_t + np.clip(step, -joint.LONGEST_STEP, joint.LONGEST_STEP)
        ln_b_t = known + fit.shared[-1] * b_prior.law + fit.own[:, LN_B_T]
        curve = BSpline(knots, level + summed @ fit.shared[:size], DEGREE)
        noise = data - shared @ fit.shared - np.vecdot(own, fit.own[:, None])
        excess = _excess(noise, sigma, weight)
        posterior = np.diagonal(fit.own_covariance, axis1=1, axis2=2)
        settled = not free or (step**2 <= joint.SETTLED**2 * posterior[:, LN_A_T] + FIXED).all()
        if round_ == joint.MOST_ROUNDS - 1 or (settled and round_ >= joint.FEWEST_ROUNDS):
            break
        # A slope in the spline's own space. With the exact one, the knots would pin the shifts.
        rate = BSpline(knots, np.gradient(curve.c, knots[1] - knots[0], edge_order=2), DEGREE)
        slope = rate(np.clip(x + ln_a_t[:, None], knots[DEGREE], knots[-DEGREE - 1]))
        multiple, prior[-1] = joint.density_multiple(fit, multiple, prior[-1])
        prior[ORDER:size] = _roughness(fit, prior, size)
        variance = _variances(fit, variance, posterior, b_prior.largest_spread, free)
        variance[:, SHAPE] = np.maximum(variance[:, SHAPE], least)

    errors = np.vecdot(own[..., LN_B_T + 1 :], fit.own[:, None, LN_B_T + 1 :])
    each = [[row[:n] for row, n in zip(rows, sizes, strict=True)] for rows in (errors, noise)]
    return DecayFit(ln_a_t, ln_b_t, joint.shift_errors(fit, b_prior.law), curve, excess, *each)


def _knots(x: Floats) -> Floats:
    low, high = x.min() - MARGIN, x.max() + MARGIN
    intervals = min(ceil((high - low) / KNOT_SPACING), MOST_INTERVALS)
    return low + (high - low) / intervals * np.arange(-DEGREE, intervals + DEGREE + 1)


def _excess(noise: Floats, sigma: Floats, weight: Floats) -> Floats:
    """By the method of moments, each point weighted as it was in the fit."""
    return np.sqrt(np.average(noise**2 - sigma**2, 1, weight**2).clip(0))


def _roughness(fit: MixedFit, prior: Floats, size: int) -> Floats:
    """The variance of each third difference, by an evidence update over its neighbours."""
    bends, place = slice(ORDER, size), np.arange(size - ORDER) / ROUGHNESS_WIDTH
    near = np.exp(-0.5 * np.minimum((place - place[:, None]) ** 2, 200))
    known = 1 - np.vecdot(fit.shared_factor, fit.shared_factor)[bends] / prior[bends]
    squares = near @ fit.shared[bends] ** 2 + ROUGHNESS_COUNT * USUAL_ROUGHNESS
    return np.minimum(squares / (near @ known.clip(0) + ROUGHNESS_COUNT), VAGUE)


def _variances(
    fit: MixedFit, before: Floats, posterior: Floats, largest_spread: float, free: bool
) -> Floats:
    """The variance of each kind of effect, by an evidence update over all isotherms."""
    variance, known = before.copy(), (1 - posterior / before).clip(0)
    for which, usual, largest in (
        (LN_B_T, joint.USUAL_LN_B_T, largest_spread),
        (SHAPE, joint.USUAL_ERROR, LARGEST_ERROR),
        (CLOCK, joint.USUAL_ERROR, LARGEST_ERROR),
    ):
        squares = np.sum(fit.own[:, which] ** 2) + usual**2
        variance[:, which] = min(squares / (known[:, which].sum() + 1), largest**2) + FIXED
    variance[:, LN_A_T] = joint.SHIFT_SPREAD**2 if free else FIXED
    variance[len(variance) // 2, LN_A_T] = FIXED
    return variance
