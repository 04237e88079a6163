"""Tables of shift factors: that which a master curve's sweep carries, and a pasted one."""

from dataclasses import dataclass, field
from math import isfinite
from typing import TYPE_CHECKING, Literal

from irt_core.arrays import Floats
from irt_core.errors import InputError

if TYPE_CHECKING:
    from irt_core.data.measurements import Spectrum

LawChoice = Literal["best", "wlf", "arrhenius"]
Form = Literal["log", "ln", "factor", "unstated"]


@dataclass(frozen=True)
class ShiftTable:
    """A row for each isotherm in use, by rising temperature: G*(ω, T) = G*(a_T·ω, T_ref)/b_T.

    Attributes
    ----------
    temperature, log_shift, vertical_shift : tuple of float
        T in kelvin, which may repeat; log₁₀ a_T; and b_T.
    isotherms : tuple of Spectrum
        The measured sweep of each row, unshifted, with only its points in use. An export does not
        hold them, so a master curve that is read from one has none.
    law : {"best", "wlf", "arrhenius"}
        The shift law that was asked for.
    own : bool
        Whether the user gave any of the shifts.
    """

    temperature: tuple[float, ...]
    log_shift: tuple[float, ...]
    vertical_shift: tuple[float, ...]
    isotherms: tuple["Spectrum", ...] = field(default=(), compare=False, repr=False)
    law: LawChoice = field(default="best", compare=False, repr=False)
    own: bool = field(default=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        columns = self.temperature, self.log_shift, self.vertical_shift
        if not (
            len(set(map(len, columns))) == 1
            and all(isfinite(value) for column in columns for value in column)
            and min((*self.temperature, *self.vertical_shift), default=0) > 0
        ):
            raise InputError(
                "A table of shifts needs a temperature in kelvin, a finite log a_T and a positive "
                "b_T in each row."
            )


@dataclass(frozen=True, eq=False)
class PastedColumn:
    """Numbers under a header, and the form of a_T that this names, if it names one."""

    header: str
    form: Form | None
    values: Floats


@dataclass(frozen=True, eq=False)
class PastedTable:
    """The columns of numbers in pasted text, and the reader's notes on them."""

    columns: list[PastedColumn]
    notes: list[str]
