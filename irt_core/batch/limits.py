"""Limits on the numbers of a table, and whether a sample keeps them.

A sample is within or outside a limit only if its whole 95 % interval is: the rule of guarded
acceptance and rejection in JCGM 106:2012.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Literal, get_args

from irt_core.batch.rows import Row
from irt_core.batch.typed import name_and_unit, small_table, typed_number
from irt_core.data.summary import FIGURES, Readout
from irt_core.errors import InputError

Mark = Literal["within", "too close to call", "not determined", "outside"]
"""From best to worst. A number that is withheld or cannot be relied on is not determined."""

MOST_LIMITS = 50


@dataclass(frozen=True)
class Limit:
    """The lowest and the highest value that a column may have. Either may be None.

    `column` is its header, such as 'crossover (rad/s)', or its key alone.
    """

    column: str
    lower: float | None = None
    upper: float | None = None

    def __post_init__(self) -> None:
        given = [bound for bound in (self.lower, self.upper) if bound is not None]
        if not (isinstance(self.column, str) and self.column.strip()):
            raise InputError("A limit needs the name of a column, such as zero_shear_viscosity.")
        if not given or not all(isinstance(b, Real) and math.isfinite(b) for b in given):
            raise InputError(
                f"The limits of {self.key:.60} need a lower or an upper number, or both."
            )
        if given[0] > given[-1]:
            name = self.key.replace("_", " ")[:60]
            raise InputError(f"The lower limit of {name} is above its upper limit. Swap them.")

    @property
    def key(self) -> str:
        """That of its column."""
        return name_and_unit(self.column)[0]

    @property
    def unit(self) -> str:
        """The one that it states, or ''."""
        return name_and_unit(self.column)[1]

    def concerns(self, key: str, unit: str) -> bool:
        """Whether it is a limit on that column. A unit that it states must be the column's."""
        return self.key == key and _plain(self.unit) in ("", _plain(unit))

    def mark(self, row: Row) -> Mark:
        """How a sample stands against it."""
        number = next((n for n in row.numbers if self.concerns(n.key, n.unit)), None)
        if number is None or not row.is_sound:
            return "not determined"
        if not math.isfinite(number.value + (margin := _margin(number, row))):
            return "not determined"
        lower = -math.inf if self.lower is None else self.lower
        upper = math.inf if self.upper is None else self.upper
        if number.value + margin < lower or number.value - margin > upper:
            return "outside"
        inside = lower <= number.value - margin and number.value + margin <= upper
        return "within" if inside else "too close to call"


def worst(marks: Iterable[Mark]) -> Mark | None:
    """The mark of a sample, or of a batch, from those of its parts."""
    return max(marks, key=get_args(Mark).index, default=None)


def read_limits(data: bytes) -> tuple[Limit, ...]:
    """The limits in a table of column, lower and upper. An empty cell is no limit."""
    rows = small_table(data, 3)
    if rows and rows[0][1][0].casefold() == "column":
        if [cell.casefold() for cell in rows[0][1][1:]] != ["lower", "upper"]:
            raise InputError("Its header must be “column,lower,upper”, in that order.")
        rows = rows[1:]
    if not 0 < len(rows) <= MOST_LIMITS:
        raise InputError(
            f"It must hold 1 to {MOST_LIMITS} lines such as “zero_shear_viscosity,4000,5000”."
        )
    return tuple(
        Limit(column, *(typed_number(text, f"In line {line}, the limit") for text in bounds))
        for line, (column, *bounds) in rows
    )


def _margin(number: Readout, row: Row) -> float:
    """The half-width, widened by any disagreement of the moduli; of a rough value, a figure."""
    if number.uncertainty is not None:
        return number.uncertainty + row.disagreement * abs(number.value)
    return abs(number.value) * 10.0 ** (1 - number.figures) if number.figures < FIGURES else 0.0


def _plain(unit: str) -> str:
    """'Pa s', 'Pa.s' and 'Pa*s' are all 'Pa·s'."""
    return "".join(c for c in unit if c not in " .*·")
