"""A response without its constants, smoothed and extrapolated beyond both edges."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from irt_core.arrays import Complexes, Floats
from irt_core.data.selection import FEWEST_FREQUENCIES
from irt_core.data.viscosity import Viscosity
from irt_core.errors import InputError
from irt_core.numerics.curves.edges import join
from irt_core.numerics.curves.samples import Samples, binned
from irt_core.numerics.curves.smoothing import SmoothedCurve, deviations, smooth
from irt_core.relaxation.paper.interpolation import resample
from irt_core.response.asymptotes import Asymptote, AsymptoteRules, fit_asymptote
from irt_core.response.kinds import Kind
from irt_core.response.resonances import Resonance, find_resonances
from irt_core.settings import Settings

PRECISION = 1e-8  # of |F|: no value is taken to be better than this
OVERLAP = 0.6  # the share of its window over which a law takes over from the smoothed curve
# A term in 1/ω or in ω is believed from this share of the imaginary part at the edge.
VISIBLE = 0.03


@dataclass(frozen=True, eq=False)
class ConditionedResponse:
    """F − F∞ − iωL − D/(iω): any resonances, and a remainder.

    The remainder has two smoothed `parts`, a curve `between` the edges, and a law beyond each.
    """

    resonances: tuple[Resonance, ...]
    parts: tuple[SmoothedCurve, SmoothedCurve]
    between: Callable[[Floats], Complexes]
    low: Asymptote
    high: Asymptote
    overlap: float

    def __call__(self, x: Floats) -> Complexes:
        """The whole curve at x = ln ω."""
        low, high = self.low, self.high

        def continued(
            inner: Callable[[Floats], Complexes], end: Asymptote, at: Floats
        ) -> Complexes:
            overlap = self.overlap * end.width * end.follows
            return join(at, inner, lambda y: end(y) - high.constant, end.edge, end.inward, overlap)

        def inside(at: Floats) -> Complexes:
            return self.between(np.clip(at, low.edge, high.edge))

        remainder = continued(partial(continued, inside, low), high, x)
        return remainder + sum(resonance(x) for resonance in self.resonances)

    def constants(self, x: Floats) -> Complexes:
        """F∞ + iωL + D/(iω)."""
        return self.high.constant + _singular(self.low, x) + _singular(self.high, x)


def condition(
    omega: Floats, value: Complexes, kind: Kind, settings: Settings
) -> ConditionedResponse:
    """Find the constants, subtract them, and smooth or interpolate what is left."""
    automatic = settings.conditioning == "auto"
    x = np.log(omega)
    resonances = find_resonances(x, value) if automatic else ()
    remainder = value - sum(resonance(x) for resonance in resonances)
    real, imaginary, size = (binned(x, y) for y in (remainder.real, remainder.imag, np.abs(value)))
    least_dc, least_slope = VISIBLE * np.abs(value.imag[[0, -1]])
    x, count, value = real.x, real.count, real.y + 1j * imaginary.y
    if x.size < FEWEST_FREQUENCIES:
        raise InputError(
            f"The frequencies fall in only {x.size} groups, and {FEWEST_FREQUENCIES} are needed. "
            "Measure at more frequencies."
        )
    floor = PRECISION * size.y + 1e-30 * size.y.max()
    sigma = np.maximum([deviations(real), deviations(imaginary)], floor)
    at_zero = AsymptoteRules(1, least_dc, either_sign=not kind.passive, least_constant=-np.inf)
    # A negative term in ω is the flank of a relaxation faster than the sweep.
    at_infinity = AsymptoteRules(
        -1, least_slope, True, least_constant=0.0 if kind.passive else -np.inf
    )
    low = fit_asymptote(x, value, sigma, at_zero)
    high = fit_asymptote(x, value - _singular(low, x), sigma, at_infinity)
    if high.singular:
        low = fit_asymptote(x, value - _singular(high, x), sigma, at_zero)
    rest = value - high.constant - _singular(low, x) - _singular(high, x)
    strength = settings.smoothing if automatic else 0.0
    first, second = (smooth(Samples(x, part, count), strength) for part in (rest.real, rest.imag))

    def smoothed(at: Floats) -> Complexes:
        return first(at) + 1j * second(at)

    def interpolated(at: Floats) -> Complexes:
        curve = resample(Viscosity(np.exp(x), rest.real, rest.imag), np.exp(at), settings)
        return curve.prime + 1j * curve.double_prime

    between, overlap = (smoothed, OVERLAP) if automatic else (interpolated, 0.0)
    return ConditionedResponse(resonances, (first, second), between, low, high, overlap)


def _singular(end: Asymptote, x: Floats) -> Complexes:
    return np.asarray(end.singular * (1j * np.exp(x - end.edge)) ** -end.inward, complex)
