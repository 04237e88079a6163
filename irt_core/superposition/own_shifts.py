"""Shifts that the user gives in place of the fitted ones, or adds to them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np

from irt_core.arrays import Flags, Floats
from irt_core.data.measurements import Spectrum
from irt_core.errors import InputError
from irt_core.relaxation.auto.basis import DECADE
from irt_core.settings import LARGEST_SHIFT
from irt_core.superposition.alignment import Alignment
from irt_core.superposition.isotherms import Isotherm, named

CLEARLY_APART = 3  # standard deviations
UNNOTICED = 0.1 * DECADE

ByPosition = Mapping[int, float | None] | Iterable[float | None]


@dataclass(frozen=True)
class OwnShifts:
    """log₁₀ a_T to any reference, and decades to add, by the position of the sweep.

    Neither depends on the reference of the master curve, so they survive a change of it.
    """

    given: Mapping[int, float]
    moved_by: Mapping[int, float]

    def unshifted(self, isotherms: Sequence[Isotherm]) -> Spectrum | None:
        """The sweep that the given shifts refer to, if it is among them."""
        return next((i.sweep for i in isotherms if self.given.get(i.position) == 0), None)

    def correction(self, alignment: Alignment) -> Floats:
        """What to add to the fitted ln a, up to a constant."""
        isotherms = alignment.isotherms
        correction = DECADE * np.array([self.moved_by.get(i.position, 0.0) for i in isotherms])
        known = [n for n, isotherm in enumerate(isotherms) if isotherm.position in self.given]
        if len(known) == 1:
            raise InputError(
                "One shift factor alone says nothing, since its reference is not known. Give two "
                "at least, or move that isotherm by hand."
            )
        if known:
            given = DECADE * np.array([self.given[isotherms[n].position] for n in known])
            apart = given - alignment.ln_a_t[known]
            correction += np.interp(np.arange(len(isotherms)), known, apart)
        return correction

    def note(self, isotherms: Sequence[Isotherm], correction: Floats) -> str:
        """Which shifts are the user's, and how far they lie from the best."""
        own = [i.position in self.given or bool(self.moved_by.get(i.position)) for i in isotherms]
        if not any(own):
            return ""
        return (
            f"You set the shift of {named(isotherms, np.array(own))}, up to "
            f"{np.abs(correction).max() / DECADE:.2g} decades from the best fit. The band of "
            "the relaxation modulus allows for that."
        )


def inconsistent(alignment: Alignment, correction: Floats) -> Flags:
    """The isotherms whose corrected ln a_T is inconsistent with the fit, whatever the reference."""
    middle = np.argsort(correction, kind="stable")[correction.size // 2]
    error = np.linalg.norm(alignment.a_errors - alignment.a_errors[middle], axis=1)
    return np.abs(correction - correction[middle]) > CLEARLY_APART * error + UNNOTICED


def disagreement(alignment: Alignment, correction: Floats) -> str:
    """A sentence if the user's ln a_T are inconsistent with the fitted ones, or ''."""
    if not inconsistent(alignment, correction).any():
        return ""
    apart = np.abs(correction).max() / DECADE
    return f"Your own shifts differ from those that the data gives, by up to {apart:.2g} decades."


def by_position(values: ByPosition | None, count: int) -> dict[int, float]:
    """The values that are there, checked, for `count` sweeps."""
    if values is not None and not isinstance(values, Iterable):
        raise InputError(f"Give the shifts as a list, one for each sweep, and not {values!r:.20}.")
    pairs = (
        values.items()
        if isinstance(values, Mapping)
        else enumerate(() if values is None else values)
    )
    found = {}
    for position, value in pairs:
        if value is None or value != value:  # a sweep that was excluded has NaN
            continue
        if position not in range(count):
            raise InputError(
                f"There is no sweep {position!r:.20} to shift: they are numbered 0 to {count - 1}."
            )
        if not isinstance(value, Real) or not abs(float(value)) <= LARGEST_SHIFT:
            raise InputError(
                f"A shift cannot be {value!r:.20}. Give log₁₀ a_T, from −{LARGEST_SHIFT} to "
                f"{LARGEST_SHIFT}, and not a_T itself."
            )
        found[position] = float(value)
    return found
