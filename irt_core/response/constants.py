"""F∞, D and L: each is given with its uncertainty, or withheld with the reason."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from irt_core.arrays import Complexes, Floats
from irt_core.response.bounds import EdgeFit, Interval, fit_bottom, fit_top
from irt_core.response.conditioning import ConditionedResponse
from irt_core.response.kinds import Kind

TOLERANCE = 0.1  # the uncertainty, over the value, from which a constant is withheld
WORST_MISFIT = 0.05  # of |F|: a fit that leaves more says nothing of the constants
NEGLIGIBLE = 0.01  # of the largest |F|: a response that has fallen below it has no F∞
FEWEST_FREQUENCIES = 8
SHAPE_RISK = 0.3  # the share of what is extrapolated that counts as uncertain
# The same beside an inductance, which cancels the loss of a relaxation and so hides most of it.
SHAPE_RISK_WITH_LEADS = 2.0  # set by simulation: tests/create_data/cells.py
TOP_ROWS = 3
CLEAN = 1e-3  # the scatter of exact data is estimated at less than this


@dataclass(frozen=True)
class Constant:
    """The best estimate and half its 95 % interval. With a `doubt`, it is not to be quoted.

    `doubt` is the reason as a clause, which may be followed by a remedy.
    """

    value: float
    uncertainty: float
    doubt: str = ""

    def times(self, factor: float) -> "Constant":
        """This constant in another unit, or with the other sign."""
        value, uncertainty = factor * self.value, abs(factor) * self.uncertainty
        return Constant(float(value), float(uncertainty), self.doubt)


@dataclass(frozen=True)
class ResponseConstants:
    """F∞, and D and L where the spectrum has a term in 1/ω or in ω.

    `exact` says that neither noise nor leads hide the law at the top, so it extrapolates far.
    """

    high_frequency: Constant
    dc_term: Constant | None
    inductance: Constant | None
    exact: bool = False

    def stating(self, numbers: Mapping[str, float | None]) -> "ResponseConstants":
        """A copy with these plain numbers, by field. They have no uncertainty."""
        stated: dict[str, Any] = {
            name: None if n is None else Constant(n, 0.0) if np.isfinite(n) else NOT_GIVEN
            for name, n in numbers.items()
        }
        return replace(self, **stated)


NOT_GIVEN = Constant(np.nan, np.nan, "it was not given")
UNKNOWN = ResponseConstants(NOT_GIVEN, None, None)


def find_constants(
    omega: Floats, value: Complexes, curve: ConditionedResponse, kind: Kind
) -> ResponseConstants:
    """Bound the constants of the laws that extrapolate `curve`, by its own rows."""
    x, size = np.log(omega), np.abs(value)
    clean = max(part.noise for part in curve.parts) < CLEAN
    # A resonance that was fitted to a mere bend of the curve leaves a remainder that fits worse.
    readings = [value]
    if curve.resonances:
        readings.append(value - sum(resonance(x) for resonance in curve.resonances))
    inductive = kind.has_leads or curve.high.singular > 0
    tops = [
        (fit_top(x, sign * y, size, inductive=inductive, either_sign=not kind.passive), sign)
        for y in readings
        for sign in ((1,) if kind.passive else (1, -1))
    ]
    top, sign = min(tops, key=lambda pair: pair[0].effective_variance)

    left = float(size[-TOP_ROWS:].max())
    if kind.may_vanish and 2 * abs(curve.high.constant) < left < NEGLIGIBLE * size.max():
        constant = Constant(0.0, left)
    else:
        constant = _high_frequency(top, sign * curve.high.constant, clean, kind).times(sign)
    inductance = dc_term = None
    if "inductance" in top.terms:
        inductance = _inductance(top, sign * curve.high.singular, clean).times(sign / omega[-1])
    if dc_sign := np.sign(curve.low.singular):
        bottoms = [fit_bottom(x, dc_sign * y, size) for y in readings]
        bottom = min(bottoms, key=lambda fit: fit.effective_variance)
        dc_term = _dc_term(bottom, abs(curve.low.singular), clean, kind).times(dc_sign * omega[0])
    found = ResponseConstants(
        constant, dc_term, inductance, clean and not (inductance and kind.has_leads)
    )
    if curve.parts[0].x.size < FEWEST_FREQUENCIES:
        return all_withheld(found, f"it takes {FEWEST_FREQUENCIES} frequencies to bound it")
    return found


def all_withheld(constants: ResponseConstants, doubt: str) -> ResponseConstants:
    """The same estimates, all doubted for one reason."""
    dc_term, inductance = (
        c and replace(c, doubt=doubt) for c in (constants.dc_term, constants.inductance)
    )
    return ResponseConstants(replace(constants.high_frequency, doubt=doubt), dc_term, inductance)


def _high_frequency(fit: EdgeFit, of_law: float, clean: bool, kind: Kind) -> Constant:
    fast, lossy, inside = (fit.share(name) for name in ("fast", "lossy", "inside"))
    # The further the response is extrapolated, the more hangs on the shapes that were on offer.
    risk = SHAPE_RISK_WITH_LEADS if "inductance" in fit.terms else SHAPE_RISK
    rivals = abs(fast) + risk * abs(inside) + SHAPE_RISK * lossy.real
    constant = _estimate(fit.interval("constant"), of_law, clean, rivals)
    if lossy.real > abs(inside):
        doubt = "the inductance of the leads hides it. Shorten the leads, or twist them together"
    else:
        doubt = "the response has not levelled off at the highest frequency. Measure further up"
    if kind.passive:
        doubt += f". It is at most {fit.least_real:.3g} {kind.unit}".rstrip()
    constant = _judged(constant, fit, "highest", doubt)
    # A mere guess is that which continues the spectrum, unless a passive response cannot have it.
    if constant.doubt and (not kind.passive or 0 < of_law < fit.least_real):
        return replace(constant, value=of_law)
    return constant


def _inductance(fit: EdgeFit, of_law: float, clean: bool) -> Constant:
    """ωL at the highest frequency."""
    fast, lossy, inside = (fit.share(name) for name in ("fast", "lossy", "inside"))
    rivals = abs(lossy) + abs(fast) + SHAPE_RISK * abs(inside.imag)
    constant = _estimate(fit.interval("inductance"), of_law, clean, rivals)
    if abs(lossy) > TOLERANCE * constant.value:
        doubt = "the real part rises at the top too, which no single inductance explains"
    else:
        doubt = "it is too small a part of the response at the top. Measure further up"
    return _judged(constant, fit, "highest", doubt)


def _dc_term(fit: EdgeFit, of_law: float, clean: bool, kind: Kind) -> Constant:
    """D/ω at the lowest frequency."""
    constant = _estimate(fit.interval("dc"), of_law, clean, abs(fit.share("slow")))
    doubt = f"it cannot be told from {kind.dc_rival}. Measure further down"
    return _judged(constant, fit, "lowest", doubt)


def _estimate(interval: Interval, of_law: float, clean: bool, rivals: float) -> Constant:
    """`rivals` is the size of the terms that resemble the constant, which adds to its uncertainty.

    The law's own value is the more precise on clean data, and is taken where the two agree.
    """

    def uncertainty(value: float) -> float:
        return float(np.hypot(max(value - interval.lower, interval.upper - value), rivals))

    central = interval.lower <= 2 * of_law - interval.best <= interval.upper
    possible = abs(of_law - interval.best) <= uncertainty(interval.best)
    best = of_law if central or (possible and clean) else interval.best
    return Constant(best, uncertainty(best))


def _judged(constant: Constant, fit: EdgeFit, edge: str, doubt: str) -> Constant:
    if fit.variance > WORST_MISFIT**2:
        doubt = f"near its {edge} frequency the spectrum is too noisy, or no sum of relaxations"
    elif constant.uncertainty < TOLERANCE * abs(constant.value):
        return constant
    return replace(constant, doubt=doubt)
