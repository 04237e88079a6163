"""The instrument's phase lag, which is the same at each frequency in every isotherm.

A feature of the material moves along the frequency axis with temperature. A lag of the
electronics or a resonance of the frame does not, and curls the top of each isotherm off the curve.
"""

from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Complexes, Flags, Floats

TERMS = 3
FIRST_SIZE, USUAL_SIZE = 0.01, 1e-4  # of a term: where the fit starts, and without any evidence
DISTORTION = 0.02, float(np.radians(0.3))  # in ln|G*| and in the phase angle
# A second relaxation with a law of its own can look alike, but is fainter or reaches further down.
LAG_SIGNIFICANT = 8.0  # standard deviations
REACH = 0.1  # of the highest frequency


def shapes(ratio: Floats) -> Complexes:
    """A delay, and the foot of a resonance in phase and in size, at ω over the highest ω."""
    return np.column_stack([1j * ratio, 1j * ratio**2, ratio**2])


@dataclass(frozen=True, eq=False)
class InstrumentPhaseLag:
    """It adds shapes·terms to ln G*. The covariance of the terms is factor·factorᵀ."""

    terms: Floats
    factor: Floats

    def distorts(self, ratio: Floats) -> Flags:
        """Whether it matters at these shares of the highest frequency."""
        size = shapes(ratio) @ self.terms
        return (np.abs(size.real) > DISTORTION[0]) | (np.abs(size.imag) > DISTORTION[1])

    @property
    def is_significant(self) -> bool:
        """Whether it is beyond doubt, and confined to the top decade."""
        [top] = shapes(np.ones(1))
        clear = any(
            abs(part @ self.terms) > LAG_SIGNIFICANT * np.linalg.norm(part @ self.factor)
            for part in (top.real, top.imag)
        )
        return clear and not self.distorts(np.array([REACH]))[0]

    def variance(self, before: Floats) -> float:
        """The prior variance of a term, by an evidence update. It vanishes without a lag."""
        known = 1 - np.vecdot(self.factor, self.factor) / before
        return float((self.terms @ self.terms + USUAL_SIZE**2) / (known.sum() + 1))
