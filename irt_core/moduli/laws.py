"""The simple laws by which a time-domain test is extrapolated to t = 0 and to t = ∞.

Each is level + amplitude·uᵖ·exp(−r(u − 1)), with u = t/t_edge and three free parameters at most.
A creep curve may also flow, which adds a term in u.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from irt_core.arrays import Floats
from irt_core.numerics.curves.edges import (
    PARAMETER_COST,
    LinearFit,
    excess_scatter,
    extrapolation_error,
    join,
    scan,
    windows,
)
from irt_core.numerics.curves.smoothing import SmoothedCurve

FEWEST_ROWS = 5
MOST_ROWS = 150
CLOSE = 2e-3  # a law this near to the data may stand in for it, however clean the data is
OVERLAP = 0.7  # the share of its window over which a law takes over from the data
# A law meets the value at t = 0 within this share of the step to the first row, plus its scatter.
MET_SHARE, MET_DEVIATIONS = 0.02, 2
STEEPEST_FROM_ZERO = 4.0  # the power of a law that is drawn through that value instead
STEEPEST_BESIDE_FLOW = 0.8  # a steeper power could not be told from the term in u
SLOWEST_RATE, FASTEST_AT_START, FASTEST_AT_END = 0.02, 2, 20  # the bounds of r
LARGEST_LOG_AMPLITUDE = 10  # in units of the data at the edge
LARGEST_EXPONENT = 300  # keeps exp, and its square, from overflow
GAUSS_NEWTON_STEPS = 4
LEAST_RIVAL, MOST_RIVALS = 0.02, 3  # the weight from which another law counts, and how many do


@dataclass(frozen=True)
class Law:
    """A function of ln u."""

    level: float = 0.0
    amplitude: float = 0.0
    power: float = 0.0
    rate: float = 0.0
    flow: float = 0.0

    def __call__(self, x: Floats) -> Floats:
        exponent = self.power * x - self.rate * np.expm1(np.minimum(x, LARGEST_EXPONENT))
        steady = self.level + self.flow * np.exp(np.minimum(x, LARGEST_EXPONENT))
        return steady + self.amplitude * np.exp(np.minimum(exponent, LARGEST_EXPONENT))

    def times(self, factor: float) -> "Law":
        """The same law in another unit."""
        level, amplitude, flow = (factor * v for v in (self.level, self.amplitude, self.flow))
        return replace(self, level=level, amplitude=amplitude, flow=flow)

    @property
    def at_zero(self) -> float:
        """The limit at t = 0; huge for a power law that diverges."""
        return float(self(np.array(-1e4)))


@dataclass(frozen=True)
class EndRules:
    """What one end of one kind of test may do.

    `powers` bounds p, `flows` offers the term in u, and `allows` has the last word.
    """

    powers: tuple[float, float]
    allows: Callable[[Law], bool]
    flows: bool = False


@dataclass(frozen=True)
class End:
    """A law beyond ln t = `edge`. `inward` is +1 at the start of a test and −1 at its end.

    `rivals` are the other laws that the rows allow, each with its probability.
    """

    law: Law
    edge: float
    inward: int
    overlap: float
    rivals: tuple[tuple["End", float], ...] = ()

    def continues(self, inner: Callable[[Floats], Floats]) -> Callable[[Floats], Floats]:
        """`inner`, a function of ln t, with this end taken from the law."""
        return lambda x: join(
            x, inner, lambda at: self.law(at - self.edge), self.edge, self.inward, self.overlap
        )


def fit_end(
    curve: SmoothedCurve, row: int, inward: int, rules: EndRules, floor: float = 0.0
) -> End:
    """The simplest law that follows the data near `row`, over the window that predicts best.

    Rows beyond that one still count, but with a scatter of `floor` at least.
    """
    x, smoothed = curve.x - curve.x[row], curve(curve.x)
    sigma = np.where(inward * x < 0, np.maximum(curve.sigma, floor), curve.sigma)
    unit = np.abs(smoothed[row]) + sigma[row]
    options = []
    for width, rows in windows(inward * x, FEWEST_ROWS):
        xs, ys, guide, sigmas = _thinned(x[rows], curve.y[rows], smoothed[rows], sigma[rows])
        scored = [
            (float(np.sum(((unit * law(xs) - ys) / sigmas) ** 2)), parameters, law)
            for law, parameters in _candidates(xs, ys / unit, guide / unit, sigmas / unit, rules)
            if (parameters == 1 and inward > 0) or rules.allows(law)
        ]
        # Where even the best law misses, its reduced χ² stands in for the noise's variance.
        reduced = max(1.0, min(chi_squared for chi_squared, _, _ in scored) / xs.size)
        chi_squared, _, law = min(scored, key=lambda s: s[0] / reduced + PARAMETER_COST * s[1])
        edge = float(curve.x[row])
        rivals = tuple(
            (End(other.times(unit), edge, inward, 0.0), weight)
            for other, weight in _likely(scored, reduced)
            if other is not law
        )
        law = law.times(unit)
        follows = excess_scatter(chi_squared, xs.size) < 1 or np.allclose(law(xs), guide, CLOSE, 0)
        if not follows and law.level and not law.amplitude and not law.flow:
            law = Law(float(smoothed[row]))
        end = End(law, edge, inward, OVERLAP * width if follows else 0.0, rivals)
        options.append((extrapolation_error(chi_squared, xs.size, width), end))
        if excess_scatter(chi_squared, xs.size) == 0:
            break
    return min(options, key=lambda option: option[0])[1]


def _likely(scored: list[tuple[float, int, Law]], reduced: float) -> list[tuple[Law, float]]:
    """The likeliest laws with their Akaike weights (Burnham and Anderson, 2002)."""
    scores = np.array([chi_squared / reduced + 2 * count for chi_squared, count, _ in scored])
    weights = np.exp((scores.min() - scores) / 2)
    weights /= weights.sum()
    best = np.argsort(scores)[: MOST_RIVALS + 1]
    return [(scored[n][2], float(weights[n])) for n in best if weights[n] > LEAST_RIVAL]


def fit_start(curve: SmoothedCurve, rules: EndRules, at_zero: float | None) -> End:
    """The law before the first row. It meets a value measured at t = 0, if the rows allow it."""
    start = fit_end(curve, 0, 1, rules)
    if at_zero is None:
        return start
    first, second = curve(curve.x[:2]) - at_zero
    miss = abs(start.law.at_zero - at_zero)
    tolerance = MET_SHARE * abs(first) + MET_DEVIATIONS * curve.sigma[0]
    if miss < tolerance or first * (second - first) <= 0:
        return start
    power = min(np.log(second / first) / (curve.x[1] - curve.x[0]), STEEPEST_FROM_ZERO)
    law = Law(at_zero, first, power)
    return End(law, start.edge, inward=1, overlap=0.0) if rules.allows(law) else start


def _thinned(x: Floats, y: Floats, guide: Floats, sigma: Floats) -> tuple[Floats, ...]:
    """At most `MOST_ROWS` rows that carry the same information about a smooth law."""
    starts = np.arange(0, x.size, -(-x.size // MOST_ROWS))
    weight = (sigma.min() / sigma) ** 2 + 1e-200
    total = np.add.reduceat(weight, starts)
    residual = np.add.reduceat(weight * (y - guide), starts) / total
    middles = (starts + np.r_[starts[1:], x.size] - 1) // 2
    return x[middles], guide[middles] + residual, guide[middles], sigma.min() / np.sqrt(total)


def _candidates(
    x: Floats, y: Floats, guide: Floats, sigma: Floats, rules: EndRules
) -> Iterator[tuple[Law, int]]:
    """Each family's best fit, with its number of parameters. `guide` is y smoothed."""

    def fitted(
        shape: Callable[[Floats], Floats], low: float, high: float, *fixed: Floats
    ) -> LinearFit:
        def columns(values: Floats) -> Floats:
            return np.stack(np.broadcast_arrays(1.0, shape(values[:, None]), *fixed), axis=2)

        return scan(columns, y, sigma, low, high)

    def power(p: Floats) -> Floats:
        return np.exp(p * x)

    def decay(log_rate: Floats) -> Floats:
        return np.exp(-np.exp(log_rate) * np.expm1(x))

    yield Law(), 0
    yield Law(max(float(np.average(y, weights=(sigma.min() / sigma) ** 2)), 0.0)), 1
    fastest = FASTEST_AT_END if x[0] < 0 else FASTEST_AT_START
    rates = np.log(SLOWEST_RATE) - max(x[-1], 0), np.log(fastest)
    for flow in [(), (np.exp(x),)] if rules.flows else [()]:
        steepest = STEEPEST_BESIDE_FLOW if flow else rules.powers[1]
        fit = fitted(power, rules.powers[0], steepest, *flow)
        level, amplitude, *rest = fit.coefficients
        yield Law(level, amplitude, fit.parameter, 0.0, *rest), 3 + len(flow)
        fit = fitted(decay, *rates, *flow)
        level, amplitude, *rest = fit.coefficients
        yield Law(level, amplitude, 0.0, np.exp(fit.parameter), *rest), 3 + len(flow)
    if rules.flows:
        level, flow_term = fitted(power, 1, 1).coefficients
        yield Law(level, flow=flow_term), 2
    logarithm = np.array([np.ones_like(x), x, -np.expm1(np.minimum(x, 50))])
    for used in ([0, 1], [0, 2], [0, 1, 2]):
        terms = np.zeros(3)
        terms[used] = _fit_exponential(logarithm[used], y, guide, sigma)
        if abs(terms[0]) < LARGEST_LOG_AMPLITUDE and terms[2] >= 0:
            yield Law(0.0, np.exp(terms[0]), terms[1], terms[2]), len(used)


def _fit_exponential(columns: Floats, y: Floats, guide: Floats, sigma: Floats) -> Floats:
    """y ≈ exp(terms·columns), by Gauss–Newton steps from `guide`. Noise may make y negative."""
    model = np.where(guide > sigma, guide, 0)
    for _ in range(GAUSS_NEWTON_STEPS):
        target = model * np.log(model + 1e-300) + np.where(model > 0, y - model, 0)
        terms = np.linalg.lstsq((columns * model / sigma).T, target / sigma)[0]
        model = np.exp(np.clip(terms @ columns, -600, 100))
    return terms
