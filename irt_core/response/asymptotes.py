"""The causal laws by which a response is extrapolated beyond its lowest and highest frequency.

With u = iω/ω_edge, each is a constant plus real multiples of a few powers of u, or of one
relaxation. Fitting both parts at once is what separates F∞, a DC term and an inductance from the
kernel.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np

from irt_core.arrays import Complexes, Floats
from irt_core.numerics.curves.edges import (
    PARAMETER_COST,
    excess_scatter,
    extrapolation_error,
    scan,
    windows,
)

FEWEST_ROWS = 6
MOST_ROWS = 60
CLOSE = 1e-3  # of F″: a law this near to the data may stand in for it, however clean the data is
STEEPEST_DIVERGENCE = -0.96  # a power of −1 is the DC term, which is fitted apart
LEAST_POWER = 0.1  # a smaller one could not be told from the constant
LOG_RATIOS = (-4, 3)  # the bounds of a relaxation's distance from the edge, in ln ω
BROADENED = 0.7  # the Cole–Cole exponent that is tried beside Debye's 1

Shapes = Callable[[Floats, Complexes], list[Complexes]]


@dataclass(frozen=True, eq=False)
class Asymptote:
    """constant + singular·u^∓1 + Σ weights·shapes, beyond ln ω = `edge`.

    `inward` is +1 at the lowest frequency, where the singular term is the DC term, and −1 at the
    highest, where it is a term in ω. The law fits the data over `width` in ln ω.
    """

    edge: float
    inward: int
    constant: float
    singular: float
    shapes: Shapes
    parameter: float
    weights: Floats
    width: float
    follows: bool

    def __call__(self, x: Floats) -> Complexes:
        """The law at x = ln ω, without its singular term."""
        v = _inward_power(x - self.edge, self.inward)
        terms = zip(self.weights, self.shapes(np.array(self.parameter), v), strict=True)
        return sum((w * shape for w, shape in terms), np.full(x.size, self.constant, complex))

    @property
    def strength(self) -> float:
        """D or L."""
        return self.singular * float(np.exp(self.inward * self.edge))


@dataclass(frozen=True)
class AsymptoteRules:
    """What one edge may do. A singular term counts only if it exceeds `visible` there."""

    inward: int
    visible: float
    either_sign: bool
    least_constant: float


def fit_asymptote(x: Floats, value: Complexes, sigma: Floats, rules: AsymptoteRules) -> Asymptote:
    """The simplest law that follows one edge. `sigma` has a row for each part."""
    inward = rules.inward
    edge = x[0] if inward > 0 else x[-1]
    options = []
    stretches = windows(inward * (x - edge), FEWEST_ROWS)
    for width, inside in stretches[:-1:2] + stretches[-1:]:
        rows = np.flatnonzero(inside)[:: -(-np.count_nonzero(inside) // MOST_ROWS)]
        v = _inward_power(x[rows] - edge, inward)
        y, sigmas = np.r_[value[rows].real, value[rows].imag], sigma[:, rows].ravel()
        scored = list(_candidates(v, y, sigmas, rules))
        # Where even the best law misses, its reduced χ² stands in for the noise's variance.
        reduced = max(1.0, min(s[0] for s in scored) / y.size)
        chi_squared, _, law = min(scored, key=lambda s: s[0] / reduced + PARAMETER_COST * s[1])
        size = np.tile(np.abs(value[rows].imag), 2)
        close = chi_squared < CLOSE**2 * np.sum((size / sigmas) ** 2)
        follows = excess_scatter(chi_squared, y.size) < 1 or close
        asymptote = Asymptote(edge, inward, *law, width, bool(follows))
        options.append((extrapolation_error(chi_squared, y.size, width), asymptote))
        if excess_scatter(chi_squared, y.size) == 0:
            break
    return min(options, key=lambda option: option[0])[1]


def _candidates(
    v: Complexes, y: Floats, sigma: Floats, rules: AsymptoteRules
) -> Iterator[tuple[float, int, tuple[float, float, Shapes, float, Floats]]]:
    """Each family's best fit: its χ², its number of parameters, and the fields of its law."""
    for (shapes, low, high, count), singular in product(_families(rules.inward), (False, True)):
        if count + singular > v.size:
            continue
        fit = scan(partial(_columns, shapes, v, 1.0, singular), y, sigma, low, high)
        if fit.coefficients[0] < rules.least_constant:
            fit = scan(partial(_columns, shapes, v, 0.0, singular), y, sigma, low, high)
        constant, *weights = fit.coefficients
        strength = weights.pop() if singular else 0.0
        if not singular or (abs(strength) if rules.either_sign else strength) > rules.visible:
            law = constant, strength, shapes, fit.parameter, np.array(weights)
            yield fit.chi_squared, count + singular, law


def _inward_power(x: Floats, inward: int) -> Complexes:
    """u at the low edge and 1/u at the high one: the variable that vanishes outwards."""
    return np.exp(inward * (x + 0.5j * np.pi))


def _columns(
    shapes: Shapes, v: Complexes, constant: float, singular: bool, parameters: Floats
) -> Floats:
    terms = [constant, *shapes(parameters[:, None], v), *[1 / v] * singular]
    design = np.empty((parameters.size, v.size, len(terms)), complex)
    for k, term in enumerate(terms):
        design[..., k] = term
    return np.concatenate([design.real, design.imag], axis=1)


def _families(inward: int) -> Iterator[tuple[Shapes, float, float, int]]:
    """The shapes, the bounds of their one nonlinear parameter, and the number of parameters."""
    # Diffusion and electrode polarisation grow without bound towards zero frequency.
    least = STEEPEST_DIVERGENCE if inward > 0 else LEAST_POWER
    yield partial(_series, 1), 1, 1, 2
    yield partial(_series, 2), 1, 1, 3
    yield partial(_series, 1), least, 1, 3
    yield partial(_series, 3), least, 1, 5
    yield partial(_series, 5), 1, 1, 6
    yield _fractional, LEAST_POWER, 1, 5
    yield partial(_relaxation, 1.0, 0), *LOG_RATIOS, 3
    yield partial(_relaxation, BROADENED, 0), *LOG_RATIOS, 4
    yield partial(_relaxation, 1.0, 2), *LOG_RATIOS, 5


def _series(count: int, power: Floats, v: Complexes) -> list[Complexes]:
    first = np.exp(power * np.log(v))
    return [first * v**k for k in range(count)]


def _fractional(power: Floats, v: Complexes) -> list[Complexes]:
    first = np.exp(power * np.log(v))
    return [first, first**2, first**3]


def _relaxation(shape: float, count: int, log_ratio: Floats, v: Complexes) -> list[Complexes]:
    """A Cole–Cole relaxation near the edge, and the flank of those further in."""
    z = np.exp(shape * log_ratio) * v**shape
    return [z / (1 + z), *(v ** (k + 1) for k in range(count))]
