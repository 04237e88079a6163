"""Whether a file was cut off inside its last number, as 1.005e5 becomes 1.005."""

import math
import re
from typing import NamedTuple

import numpy as np

from irt_core.reading.meaning.columns import Column
from irt_core.reading.tables.table import Table

REASON = (
    "the file seems to be cut off inside its last number; if that number is whole, "
    "end the file with a line break"
)
ROWS_COMPARED, FEWEST_COMPARED = 8, 3
JUMP, JUMP_STEPS = math.log(3), 3.0  # a cut moves ln|y| by this, and by this many usual steps
FEWEST_DECIMALS = 3  # fewer may be as many in each row by chance

_NUMBER = re.compile(r"[-+]?(\d*)(?:[.,](\d*))?(?:[eEdD][-+]?(\d+))?")


def is_cut(table: Table, column: Column) -> bool:
    """Whether the file ends in this column, in a number that is unlike those above it."""
    sheet, rows = table.sheet, table.rows[-ROWS_COMPARED - 1 :].tolist()
    if not table.may_be_cut or len(rows) <= FEWEST_COMPARED:
        return False
    cells = [sheet.cells(row) for row in rows]
    is_closed = sheet.lines[-1].endswith('"') and sheet.lines[-1].count('"') % 2 == 0
    if len(cells[-1]) != column.position + 1 or is_closed:
        return False
    *above, last = (_form("".join(row[column.position : column.position + 1])) for row in cells)
    values = np.abs(column.numbers[-len(rows) :])
    return _is_shorter(last, above) or _jumps(values, may_grow=last.power < above[-1].power)


class _Form(NamedTuple):
    """How many digits a number has: significant ones, after its mark, and in its power of ten."""

    significant: int
    decimals: int
    power: int
    ends_in_zero: bool


def _form(cell: str) -> _Form:
    found = _NUMBER.fullmatch(cell)
    whole, decimals, power = found.groups("") if found else ("", "", "")
    return _Form(
        len((whole + decimals).lstrip("0")), len(decimals), len(power), decimals[-1:] == "0"
    )


def _is_shorter(last: _Form, above: list[_Form]) -> bool:
    """Whether the rows above are all written in one way, and the last falls short of it."""
    first = above[0]
    if any((form.decimals, form.power) != (first.decimals, first.power) for form in above):
        return False
    # Some programs keep the significant digits the same, and drop zeros at the end.
    is_padded = any(form.ends_in_zero or form.significant != first.significant for form in above)
    has_lost = is_padded or last.significant < first.significant - 1
    if last.power < first.power:
        return has_lost or last.power > 0 or last.decimals == first.decimals
    return has_lost and last.decimals < first.decimals >= FEWEST_DECIMALS


def _jumps(values: np.ndarray, may_grow: bool) -> bool:
    """Lost digits make a number smaller; only a lost negative power makes it larger."""
    steps = np.diff(np.log(values))
    if not np.isfinite(steps[:-1]).all():
        return False
    jump = steps[-1] - steps[-2]
    usual = np.abs(np.diff(steps[:-1])).max()
    is_far = abs(jump) > max(JUMP, JUMP_STEPS * usual) and abs(steps[-1]) > JUMP
    return bool(is_far and (jump < 0 or may_grow))
