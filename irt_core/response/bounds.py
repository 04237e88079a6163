"""How far the data near an edge pins down a constant.

The rows are fitted by the constant and any number of relaxations and power laws, none of them
negative (non-negative least squares; Lawson and Hanson, 1974). The constant is then moved either
way, with all else refitted, until χ² has risen by `PROFILE_RISE`: its profile-likelihood interval.
Nothing here enters the kernel.

With u = iω/ω_edge, a relaxation is 1/(1 + ru), where r = τ·ω_edge.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq, nnls

from irt_core.arrays import Complexes, Flags, Floats, Indices

WINDOW_DECADES = (4.0, 2.5, 1.5)
FEWEST_ROWS, MOST_ROWS = 8, 80
PER_DECADE, MOST_RELAXATIONS = 14, 200
REACH = 30.0  # a relaxation further than this factor beyond the edge passes for a constant
# The least r that is always allowed for. An inductance can cancel the loss of a faster relaxation,
# which is then a mere constant.
NEAR, NEAR_WITH_LEADS = 0.15, 0.7
SLOW = 3.0  # the r from which a relaxation resembles the term in 1/ω
POWERS = np.array([0.3, 0.4, 0.5, 0.6, 0.7])  # diffusion, and the flanks of broad relaxations
STEEP_POWERS = np.array([0.8, 0.9, 0.96])  # constant-phase elements, which resemble a capacitor
FLAT_POWERS = np.array([0.1, 0.2])  # a nearly constant loss
LOSSY_POWERS = np.array([0.6, 0.8])  # of an inductor with skin effect
PROFILE_RISE = 5.0  # 3.84 would give 95 % if the scatter were known and the model complete
EVIDENCE, TOP_EVIDENCE = 3.0, 5.0  # the χ² that further terms have to gain, at either edge
DECISIVE = 9.0  # the χ² by which a term in 1/ω has to beat its rivals
LEAST_SCATTER = 3e-4  # of |F|: about what the spacing of the relaxation times costs
OUTLIER = 25.0  # the χ² that leaving out one row has to gain
MOST_OUTLIERS = 2
MOST_CORRELATION, WHITE = 0.9, 0.3  # of neighbouring residuals
FURTHEST = 1e4  # times |F| at the edge: where the search for a bound gives up

Terms = dict[str, Complexes]
"""Named groups of shapes. Each has a row for every shape, and a column for every frequency."""


@dataclass(frozen=True)
class Interval:
    """A coefficient's best value and its bounds."""

    best: float
    lower: float
    upper: float


@dataclass(frozen=True, eq=False)
class EdgeFit:
    """A non-negative sum of `terms` through `value`, whose first row is the edge.

    `scale` is the size that each real and then each imaginary part is measured against; it is
    infinite for an outlier.
    """

    terms: Terms
    value: Complexes
    scale: Floats
    design: Floats
    target: Floats
    weights: Floats

    @property
    def residuals(self) -> Floats:
        """The real and then the imaginary ones, over `scale`."""
        return self.target - self.design @ self.weights

    @property
    def squares(self) -> float:
        """The sum of the squared residuals."""
        return float(self.residuals @ self.residuals)

    @property
    def mean_square(self) -> float:
        """The squared residuals over their degrees of freedom."""
        freedom = np.isfinite(self.scale).sum() - np.count_nonzero(self.weights) / 2
        return self.squares / max(float(freedom), 1)

    @property
    def variance(self) -> float:
        """The residual variance."""
        return max(self.mean_square, LEAST_SCATTER**2)

    @property
    def correlation(self) -> float:
        """The residuals' lag-1 autocorrelation: high where the terms cannot follow the data."""
        parts = self.residuals.reshape(2, -1)
        floor = parts.size * LEAST_SCATTER**2
        rho = np.sum(parts[:, 1:] * parts[:, :-1]) / max(self.squares, floor)
        return float(np.clip(rho, 0, MOST_CORRELATION))

    @property
    def effective_variance(self) -> float:
        """The residual variance, inflated by (1 + ρ)/(1 − ρ) for first-order autocorrelation."""
        return self.variance * (1 + self.correlation) / (1 - self.correlation)

    @property
    def least_real(self) -> float:
        """The least real part, plus twice its scatter. No passive response has a larger F∞."""
        return float(
            np.min(self.value.real + 2 * np.sqrt(self.variance) * self.scale[: self.value.size])
        )

    def share(self, name: str) -> complex:
        """What one group of terms adds at the edge."""
        if name not in self.terms:
            return 0j
        return complex(self.weights[self._columns(name)] @ self.terms[name][:, 0])

    def interval(self, name: str) -> Interval:
        """The bounds of a term of one shape, or of a shape and its negative."""
        own = self._columns(name)
        either_sign = own.sum() > 1
        column, others = self.design[:, own][:, 0], self.design[:, ~own]
        best = float(self.weights[own] @ [1, -1][: own.sum()])
        limit = self.squares + PROFILE_RISE * self.effective_variance
        size = float(self.scale[np.isfinite(self.scale)][0])

        def excess(trial: float) -> float:
            rest = self.target - trial * column
            return float(np.linalg.norm(rest - others @ _solve(others, rest)) - np.sqrt(limit))

        def bound(direction: int) -> float:
            near, step = best, np.sqrt(self.variance) * size
            while step < FURTHEST * size:
                far = best + direction * step
                far = far if either_sign else max(far, 0.0)
                if excess(far) > 0:
                    inside = excess(near) < 0
                    return float(brentq(excess, near, far, xtol=step / 100)) if inside else near
                if far == 0 and not either_sign:
                    return 0.0
                near, step = far, 4 * step
            return near

        return Interval(best, bound(-1), bound(1))

    def _columns(self, name: str) -> Flags:
        return np.concatenate([np.full(len(s), key == name) for key, s in self.terms.items()])


def fit_top(
    x: Floats, value: Complexes, size: Floats, *, inductive: bool, either_sign: bool
) -> EdgeFit:
    """The rows at the highest frequencies, with the term 'constant'.

    Residuals count in proportion to `size`. The term 'inductance' and the groups 'fast', a process
    beyond the sweep, and 'lossy', an inductor's resistance, are added only on evidence: they could
    always stand in for some of the constant.
    """
    fits = []
    for rows in _windows(x[::-1]):
        u, y = 1j * np.exp(x[::-1][rows] - x[-1]), value[::-1][rows]
        constant = {"constant": _signed(np.ones_like(u), either_sign)}
        options = [(constant | terms, cost) for terms, cost in _top_terms(u, y, inductive)]
        tried = (_fit(terms, y, np.tile(size[::-1][rows], 2)) for terms, _ in options)
        closest = _without_outliers(min(tried, key=lambda fit: fit.squares))
        price = TOP_EVIDENCE * closest.mean_square
        scored = [(_fit(terms, y, closest.scale), cost * price) for terms, cost in options]
        fits.append(min(scored, key=lambda pair: pair[0].squares + pair[1])[0])
        if fits[-1].correlation < WHITE:
            break
    return min(fits, key=lambda fit: fit.correlation)


def _top_terms(u: Complexes, y: Complexes, inductive: bool) -> Iterator[tuple[Terms, int]]:
    """The ways to explain the top, each with the number of assumptions that it adds."""
    slowest, tails = REACH / abs(u[-1]), _powers(u, -np.r_[POWERS, STEEP_POWERS, 1])
    flat = _powers(u, -FLAT_POWERS)
    near, always = (NEAR_WITH_LEADS, flat[:0]) if inductive else (NEAR, flat[1:])
    plain = {"inside": np.r_[_relaxations(u, near, slowest), tails, always]}
    fast = {"fast": np.r_[_relaxations(u, 1 / REACH, near), flat[: len(flat) - len(always)]]}
    yield plain, 0
    yield plain | fast, 1
    if not inductive:
        return
    leads = plain | {"inductance": u[None]}
    yield leads, 1
    yield leads | fast, 2
    # A lossy inductor and a relaxation with the same time add up to a constant, so the two keep
    # apart, on either side of the frequency at which the real part turns upwards.
    if (turn := int(y.real.argmin())) and y.imag[:turn].max() > 0:
        split = 1 / abs(u[turn])
        shunted = 1 - _relaxations(u, 1 / REACH, min(split / SLOW, SLOW))
        inside = np.r_[_relaxations(u, split, slowest), tails]
        yield leads | {"inside": inside, "lossy": np.r_[shunted, _powers(u, LOSSY_POWERS)]}, 3


def fit_bottom(x: Floats, value: Complexes, size: Floats) -> EdgeFit:
    """The rows at the lowest frequencies, with the term 'dc' and its rivals, the group 'slow'.

    The rivals are dropped if they add nothing, and cannot follow the rows without that term.
    """
    fits = []
    for rows in _windows(x):
        u, y = 1j * np.exp(x[rows] - x[0]), value[rows]
        fastest = 1 / (REACH * abs(u[-1]))
        terms = {
            "dc": 1 / u[None],
            "slow": np.r_[_relaxations(u, SLOW, REACH), _powers(u, -STEEP_POWERS)],
            "inside": np.r_[_relaxations(u, fastest, SLOW), _powers(u, -POWERS)],
            "beyond": np.r_[_signed(np.ones_like(u), True), u[None]],
        }
        fit = _without_outliers(_fit(terms, y, np.tile(size[rows], 2)))
        pure, rivals = (
            _fit({name: shapes for name, shapes in terms.items() if name != gone}, y, fit.scale)
            for gone in ("slow", "dc")
        )
        needless = pure.squares - fit.squares < EVIDENCE * fit.effective_variance
        beaten = rivals.squares - pure.squares > DECISIVE * fit.effective_variance
        fits.append(pure if needless and beaten else fit)
        if fits[-1].correlation < WHITE:
            break
    return min(fits, key=lambda fit: fit.correlation)


def _windows(x: Floats) -> list[Indices]:
    """The rows of stretches that begin at x[0], widest first."""
    depth = np.abs(x - x[0]) / np.log(10)
    counts = {min(max(int(np.sum(depth <= d)), FEWEST_ROWS), x.size) for d in WINDOW_DECADES}
    return [np.arange(0, n, -(-n // MOST_ROWS)) for n in sorted(counts, reverse=True)]


def _relaxations(u: Complexes, least: float, most: float) -> Complexes:
    """All are on one lattice of r, so that no choice of terms fits better by luck of the grid."""
    first, last = np.round(PER_DECADE * np.log10([least, most]))
    steps = np.arange(first, min(last, first + MOST_RELAXATIONS) + 1)
    return np.asarray(1 / (1 + 10 ** (steps[:, None] / PER_DECADE) * u), complex)


def _powers(u: Complexes, powers: Floats) -> Complexes:
    return np.asarray(u ** powers[:, None], complex)


def _signed(shape: Complexes, either_sign: bool) -> Complexes:
    return np.array([shape, -shape] if either_sign else [shape])


def _fit(terms: Terms, value: Complexes, scale: Floats) -> EdgeFit:
    shapes = np.concatenate(list(terms.values()))
    design = (np.concatenate([shapes.real, shapes.imag], axis=1) / scale).T
    target = np.r_[value.real, value.imag] / scale
    return EdgeFit(terms, value, scale, design, target, _solve(design, target))


def _solve(design: Floats, target: Floats) -> Floats:
    norms = np.linalg.norm(design, axis=0)
    return np.asarray(nnls(design / norms, target, maxiter=100 * norms.size)[0] / norms)


def _without_outliers(fit: EdgeFit) -> EdgeFit:
    """The edge row is always tried, since the fit bends to it and leaves it a small residual."""
    for _ in range(MOST_OUTLIERS if fit.value.size >= FEWEST_ROWS else 0):
        worst = int(np.square(fit.residuals).reshape(2, -1).sum(0).argmax())
        trials = []
        for row in {0, worst}:
            scale = fit.scale.copy()
            scale[[row, row + fit.value.size]] = np.inf
            trials.append(_fit(fit.terms, fit.value, scale))
        best = min(trials, key=lambda trial: trial.squares)
        if fit.squares - best.squares < OUTLIER * best.variance:
            break
        fit = best
    return fit
