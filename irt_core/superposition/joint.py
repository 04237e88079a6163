"""All shifts and one causal curve, fitted to all isotherms together.

    ln G*_i(ω) = F(ln ω + s_i) − v_i + lag(ω) + smooth errors of isotherm i + scatter

F is the causal curve of the automatic mode, s_i = ln a_T and v_i = ln b_T. The latter is a
multiple of the ρT law plus an error of the isotherm's own, as from a change of gap. The phase lag
is the instrument's own error at its highest frequencies, the same in every isotherm. The variances
of those errors, of the noise and of the curve's roughness are estimated between Gauss–Newton steps,
by maximising the evidence (MacKay, Neural Computation 4, 415, 1992).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.polynomial.legendre import legvander

from irt_core.arrays import Complexes, Flags, Floats
from irt_core.relaxation.auto.basis import DECADE, Basis, knots_around
from irt_core.relaxation.auto.noise import Noise, first_guess, learn
from irt_core.relaxation.auto.points import Points
from irt_core.relaxation.auto.smoothing import first_prior
from irt_core.superposition.phase_lag import FIRST_SIZE, TERMS, InstrumentPhaseLag, shapes
from irt_core.superposition.regression import MixedFit, fit_mixed

MOST_ROUNDS = 20
FEWEST_ROUNDS = 5
SETTLED = 0.05  # a step of the shifts, in their own standard deviations, that ends the rounds
LONGEST_STEP = DECADE / 2
SHIFT_SPREAD = DECADE  # about the pairwise shifts; it matters only where the data says nothing
# These widen the errors of the shifts. tests/benchmarks/shift_errors.py shows their coverage.
VAGUE_STEP, LARGEST_WIDENING = 0.7 * DECADE, 1.6
ANY_SPREAD = 10.0  # of ln b, which leaves the vertical shifts free
FIXED = 1e-16  # the variance of what may not move

# The effects of one isotherm: ln a_T, ln b_T, and its smooth errors. Those are an offset, a
# tilt and a bow of ln G′, the same of ln G″, and an offset and a lag of the phase angle.
LN_A_T, LN_B_T, OF_MODULI, OF_PHASE, SMOOTH = 0, 1, slice(2, 8), slice(8, 10), slice(2, 10)
EFFECTS = 10
BOW = 0.5  # the size of a bow against that of an offset

# The shared unknowns end with the terms of the phase lag and the multiple of the ρT law.
PHASE_LAG = slice(-1 - TERMS, -1)

# Standard deviations: the usual one, which counts for so many observations, and the largest.
USUAL_LN_B_T, LN_B_T_COUNT = 0.02, 1.0
USUAL_ERROR, ERROR_COUNT = 0.001, 1.0
TOLERATED_MODULI = 0.01
TOLERATED_PHASE = float(np.radians(0.2))
UNSEEN = 1e-3  # the share of an error's variance below which the data says nothing of it
SCATTER_FLOOR = 1e-3  # no isotherm is taken to repeat its neighbour more closely than this

ROUGHNESS_WIDTH = 2.0  # in ln ω: the curve's roughness is learnt from the knots this near
USUAL_ROUGHNESS, ROUGHNESS_COUNT = 0.003, 0.3
ROUGHNESS_BOUNDS = (1e-6, 10.0)
SMALLEST_SCALE = 1e-4

INERTIA_SIGNIFICANT = 4.0  # standard deviations

# The multiple of the ρT law is most likely 0 or 1: the weight, mean and deviation of each case.
MULTIPLES = np.array([[0.4, 0.0, 0.05], [0.4, 1.0, 0.1], [0.2, 0.5, 0.7]])


@dataclass(frozen=True, eq=False)
class VerticalPrior:
    """The prior of ln b_T.

    It is `given`, plus an unknown multiple of `law`, plus errors whose standard deviation is at
    most `largest_spread`.
    """

    given: Floats
    law: Floats
    largest_spread: float

    @property
    def is_bounded(self) -> bool:
        """Whether the vertical shifts are fitted, and must stay near the law."""
        return 0 < self.largest_spread < ANY_SPREAD


@dataclass(frozen=True, eq=False)
class JointFit:
    """ln a and ln b of each isotherm, up to a constant each, and what the curve could not follow.

    Attributes
    ----------
    factor : ndarray
        The covariance of ln a_T followed by ln b_T is factor·factorᵀ.
    misfit : ndarray
        How far each isotherm runs from the curve, scatter apart: the root mean square in ln|G*|
        as the real part, and in the phase angle as the imaginary part.
    chi_square, freedom : ndarray
        Each isotherm's smooth errors against the scatter and what instruments are allowed.
    inertia : float
        The I of a term −I·ω² in every G′, if that would explain much of those errors; otherwise 0.
    """

    ln_a_t: Floats
    ln_b_t: Floats
    factor: Floats
    misfit: Complexes
    chi_square: Floats
    freedom: Floats
    basis: Basis
    coefficients: Floats
    phase_lag: InstrumentPhaseLag
    inertia: float

    def slope(self, x: Floats) -> Complexes:
        """d ln G*/d ln ω of the curve."""
        return _slope(self.basis, self.coefficients, x)


class _Stack:
    """The points of all isotherms in one row, and the way to arrays with a row for each."""

    def __init__(self, isotherms: Sequence[Points]) -> None:
        sizes = np.array([p.x.size for p in isotherms])
        columns = zip(*((p.x, p.y, p.count) for p in isotherms), strict=True)
        self.points = Points(*map(np.concatenate, columns))
        self.owner = np.repeat(np.arange(sizes.size), sizes)
        self.present = np.arange(sizes.max()) < sizes[:, None]
        place = np.concatenate([np.interp(p.x, p.x[[0, -1]], [-1, 1]) for p in isotherms])
        self.shapes = legvander(place, 2) * [1, 1, BOW]
        self.lag = np.exp(self.points.x - self.points.x.max())
        # Scatter is what a polynomial through one isotherm's residuals leaves, whatever the shifts.
        trends = self.padded(self.shapes * (3 * np.arange(3) < sizes[self.owner, None] - 1))
        self.hat = trends @ np.linalg.pinv(trends)

    def padded(self, values: np.ndarray) -> np.ndarray:
        rows = np.zeros((*self.present.shape, *values.shape[1:]), values.dtype)
        rows[self.present] = values
        return rows

    def whitened(self, columns: Complexes, noise: Noise) -> Floats:
        channels = noise.whiten(columns).reshape(2, *columns.shape)
        return np.concatenate([self.padded(channel) for channel in channels], axis=1)

    def trend(self, residual: Complexes) -> Complexes:
        return (self.hat @ self.padded(residual)[..., None])[self.present][:, 0]

    def size_in_each(self, values: Complexes) -> Complexes:
        rows, count = self.padded(values), self.present.sum(1)
        return np.sqrt((rows.real**2).sum(1) / count) + 1j * np.sqrt((rows.imag**2).sum(1) / count)

    def scatter(self, residual: Complexes, curve: Complexes, before: Noise) -> Noise:
        rough = residual - self.trend(residual)
        leverage = np.diagonal(self.hat, axis1=1, axis2=2)[self.present]
        in_a_row = Points(np.arange(rough.size, dtype=float), curve + rough, self.points.count)
        noise = learn(in_a_row, rough, np.array([leverage, leverage]), before)
        floor = SCATTER_FLOOR * np.array([np.sin(2 * curve.imag) / 2, np.ones(curve.size)])
        return replace(noise, variance=noise.variance + floor**2, inflation=1.0)


def fit_jointly(
    isotherms: Sequence[Points],
    ln_a_t: Floats,
    ln_b_t: Floats,
    b_prior: VerticalPrior,
    raw: Flags,
    reach: float = SHIFT_SPREAD,
) -> JointFit:
    """The fit, started from the given ln a and ln b. Neighbours follow each other.

    `raw` marks the isotherms in which the instrument's inertia may remain. `reach` is the standard
    deviation of the shifts about their start.
    """
    stack, start, count = _Stack(isotherms), ln_a_t, ln_a_t.size
    owner, y = stack.owner, stack.points.y
    basis = Basis(knots_around(np.sort(stack.points.x + ln_a_t[owner])))
    prior = np.r_[first_prior(basis), [FIRST_SIZE**2] * TERMS, 1.0]
    noise = first_guess(stack.points)
    spread = min(
        b_prior.largest_spread, max(3 * USUAL_LN_B_T, float(np.std(ln_b_t - b_prior.given)))
    )
    variance = np.full((count, EFFECTS), USUAL_ERROR**2)
    variance[:, LN_A_T], variance[:, LN_B_T] = FIXED, spread**2 + FIXED
    coefficients, multiple = np.zeros(basis.size), 0.5
    angle = y.imag
    scale = _bend_scale(basis, stack.points.x + ln_a_t[owner], angle)

    for round_ in range(MOST_ROUNDS):
        x = stack.points.x + ln_a_t[owner]
        terms, slope = basis.terms(x), _slope(basis, coefficients, x)
        shared = np.column_stack([terms, shapes(stack.lag), -b_prior.law[owner]])
        own = _effects(stack, slope, angle)
        # The unknowns are distances from the means of their priors.
        data = y + (b_prior.given + multiple * b_prior.law)[owner] + slope * (ln_a_t - start)[owner]
        design = stack.whitened(shared, noise), stack.whitened(own, noise)
        wanted = stack.whitened(data[:, None], noise)[..., 0]
        regress = partial(fit_mixed, *design, wanted)
        fit = regress(prior, variance)

        coefficients, step = fit.shared[: basis.size], start + fit.own[:, LN_A_T] - ln_a_t
        ln_a_t = ln_a_t + np.clip(step, -LONGEST_STEP, LONGEST_STEP)
        ln_b_t = b_prior.given + (multiple + fit.shared[-1]) * b_prior.law + fit.own[:, LN_B_T]
        posterior = np.diagonal(fit.own_covariance, axis1=1, axis2=2)
        settled = (step**2 <= SETTLED**2 * posterior[:, LN_A_T]).all() and round_ >= FEWEST_ROUNDS
        if settled or round_ == MOST_ROUNDS - 1:
            break

        curve = terms @ coefficients
        angle = curve.imag
        residual = data - shared @ fit.shared - np.vecdot(fit.own[owner], own)
        noise = stack.scatter(residual, curve, noise)
        multiple, prior[-1] = density_multiple(fit, multiple, prior[-1])
        prior[basis.bends] = scale**2 * _roughness(basis, fit, prior, scale)
        prior[PHASE_LAG] = InstrumentPhaseLag(
            fit.shared[PHASE_LAG], fit.shared_factor[PHASE_LAG]
        ).variance(prior[PHASE_LAG])
        variance = _variances(fit, variance, posterior, b_prior.largest_spread, reach)

    phase_lag = InstrumentPhaseLag(fit.shared[PHASE_LAG], fit.shared_factor[PHASE_LAG])
    if not phase_lag.is_significant:
        prior[PHASE_LAG] = FIXED  # it must not excuse a material that does not superpose
    allowed = variance.copy()
    allowed[:, OF_MODULI], allowed[:, OF_PHASE] = TOLERATED_MODULI**2, TOLERATED_PHASE**2
    strict = regress(prior, allowed)
    moves = np.vecdot(strict.own[owner, : LN_B_T + 1], own[:, : LN_B_T + 1])
    misfit = stack.size_in_each(stack.trend(data - shared @ strict.shared - moves))
    chi_square, freedom = _score_test(strict, np.sqrt(allowed[0, SMOOTH]))
    inertia = 0.0
    if raw.any() and (chi_square > freedom).any():
        effect = -np.exp(2 * stack.points.x - y) * raw[owner]
        unit = np.abs(effect).max()
        columns = np.concatenate([design[0], stack.whitened(effect[:, None] / unit, noise)], axis=2)
        prior[PHASE_LAG] = FIXED  # on a plateau it has the same shape
        trial = fit_mixed(columns, design[1], wanted, np.append(prior, 1.0), allowed)
        if abs(trial.shared[-1]) > INERTIA_SIGNIFICANT * np.linalg.norm(trial.shared_factor[-1]):
            inertia = float(trial.shared[-1] / unit)
    factor = shift_errors(fit, b_prior.law)
    return JointFit(
        ln_a_t, ln_b_t, factor, misfit, chi_square, freedom, basis, coefficients, phase_lag, inertia
    )


def _slope(basis: Basis, coefficients: Floats, x: Floats) -> Complexes:
    ratio = np.exp(x)[:, None] * np.exp(-basis.knots)
    quadrature, bends = 1 / (ratio + 1 / ratio), coefficients[basis.bends]
    return coefficients[1] + (ratio * quadrature) @ bends + 1j * (quadrature @ bends)


def _effects(stack: _Stack, slope: Complexes, angle: Floats) -> Complexes:
    """What a unit of each effect adds to ln G* at each point."""
    of_storage = (np.cos(angle) * np.exp(-1j * angle))[:, None]  # G′/G*
    one = np.ones(angle.size)
    moduli = of_storage * stack.shapes, (1 - of_storage) * stack.shapes
    return np.column_stack([slope, -one, *moduli, 1j * one, 1j * stack.lag])


def density_multiple(fit: MixedFit, mean: float, variance: float) -> tuple[float, float]:
    """The normal prior of the ρT multiple that acts as `MULTIPLES` does (moment matching)."""
    posterior = float(fit.shared_factor[-1] @ fit.shared_factor[-1])
    information = max(1 / posterior - 1 / variance, 1e-9)
    estimate = mean + fit.shared[-1] / (posterior * information)
    weight, centre, deviation = MULTIPLES.T
    total = deviation**2 + 1 / information
    evidence = np.log(weight) - (np.log(total) + (estimate - centre) ** 2 / total) / 2
    share = np.exp(evidence - evidence.max())
    share /= share.sum()
    means = centre + deviation**2 / total * (estimate - centre)
    best = share @ means
    spread = share @ (deviation**2 / (information * total) + (means - best) ** 2)
    precision = max(1 / spread - information, 1.0)
    return float(best + information / precision * (best - estimate)), float(1 / precision)


def _bend_scale(basis: Basis, x: Floats, angle: Floats) -> Floats:
    """The size to expect of each bend: sin 2δ nearby, since the smaller modulus feels it in full.

    Without it the curve would follow the noise of G″ on a plateau, and the shifts would stick.
    """
    size = np.abs(np.sin(2 * angle)) + SMALLEST_SCALE
    nearest = np.clip(basis.knots, x.min(), x.max())
    nearby = (size * np.exp(-np.abs(nearest[:, None] - x))).max(1)
    return np.minimum(nearby * np.exp(np.abs(basis.knots - nearest)), 1)


def _roughness(basis: Basis, fit: MixedFit, prior: Floats, scale: Floats) -> Floats:
    """The variance of each bend over `scale`, by an evidence update over its neighbours."""
    bends, apart = basis.bends, (basis.knots - basis.knots[:, None]) / ROUGHNESS_WIDTH
    near = np.exp(-0.5 * np.minimum(apart**2, 200))
    known = 1 - np.vecdot(fit.shared_factor, fit.shared_factor)[bends] / prior[bends]
    squares = near @ (fit.shared[bends] / scale) ** 2 + ROUGHNESS_COUNT * USUAL_ROUGHNESS
    return np.clip(squares / (near @ known + ROUGHNESS_COUNT), *ROUGHNESS_BOUNDS)


def _variances(
    fit: MixedFit, before: Floats, posterior: Floats, largest_spread: float, reach: float
) -> Floats:
    """The variance of each kind of effect, by an evidence update over all isotherms."""
    variance, known = before.copy(), 1 - posterior / before
    for which, usual, count, largest in (
        (LN_B_T, USUAL_LN_B_T, LN_B_T_COUNT, largest_spread),
        (OF_MODULI, USUAL_ERROR, ERROR_COUNT, 1.0),
        (OF_PHASE, USUAL_ERROR / 10, ERROR_COUNT, 1.0),
    ):
        squares = np.sum(fit.own[:, which] ** 2) + count * usual**2
        variance[:, which] = min(squares / (known[:, which].sum() + count), largest**2) + FIXED
    variance[:, LN_A_T] = reach**2
    variance[len(variance) // 2, LN_A_T] = FIXED
    return variance


def _score_test(fit: MixedFit, deviation: Floats) -> tuple[Floats, Floats]:
    """χ² and degrees of freedom of each isotherm's smooth errors, whose prior has `deviation`."""
    posterior = fit.own_covariance[:, SMOOTH, SMOOTH] / np.outer(deviation, deviation)
    # If the prior is true, the estimates vary as the prior less the posterior.
    known, directions = np.linalg.eigh(np.eye(deviation.size) - posterior)
    scores = np.vecdot(directions.mT, (fit.own[:, SMOOTH] / deviation)[:, None])
    seen = known > UNSEEN
    chi_square = np.where(seen, scores**2 / np.maximum(known, UNSEEN), 0).sum(1)
    return chi_square, seen.sum(1).astype(float)


def shift_errors(fit: MixedFit, law: Floats) -> Floats:
    """The covariance factor of all ln a_T followed by all ln b_T."""
    alone = np.eye(law.size)[:, None, :, None] * fit.own_factor[:, : LN_B_T + 1, None, :]
    together = fit.coupling[:, : LN_B_T + 1].copy()
    together[:, LN_B_T] += np.outer(law, fit.shared_factor[-1])
    factor = np.concatenate([together, alone.reshape(law.size, 2, -1)], axis=2)
    # Where the curve is nearly flat its slope is partly noise, and linear errors are too small.
    step = np.median(np.linalg.norm(np.diff(factor[:, LN_A_T], axis=0), axis=1))
    factor[:, LN_A_T] *= min(1 + step / VAGUE_STEP, LARGEST_WIDENING)
    return np.linalg.qr(factor.swapaxes(0, 1).reshape(2 * law.size, -1).T).R.T
