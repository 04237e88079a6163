"""Whether a file was cut off inside its last number, as 1.005e5 becomes 1.005."""

import math
import re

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

_FORM = re.compile(r"[-+]?\d*(?:[.,](?P<decimals>\d*))?(?:[eEdD][-+]?(?P<power>\d+))?")


def is_cut(table: Table, column: Column) -> bool:
    """Whether the file ends in this column, in a number that is unlike those above it."""
    sheet, rows = table.sheet, table.rows[-ROWS_COMPARED - 1 :].tolist()
    if not sheet.is_open_ended or rows[-1] != len(sheet.lines) - 1 or len(rows) <= FEWEST_COMPARED:
        return False
    cells = [sheet.cells(row) for row in rows]
    is_closed = sheet.lines[-1].endswith('"') and sheet.lines[-1].count('"') % 2 == 0
    if len(cells[-1]) != column.position + 1 or is_closed:
        return False
    forms = [_FORM.fullmatch("".join(row[column.position : column.position + 1])) for row in cells]
    *above, last = [
        (len(f["decimals"] or ""), len(f["power"] or "")) if f else (0, 0) for f in forms
    ]
    decimals, powers = (set(lengths) for lengths in zip(*above, strict=True))
    if len(powers) == 1 and last[1] < min(powers):
        # Without zeros to fill them up, a number near 1 may be written without a power.
        if len(decimals) == 1:
            return True
    elif len(decimals) == 1 and last[0] < min(decimals) >= FEWEST_DECIMALS:
        return True
    return _jumps(np.abs(column.numbers[-len(rows) :]), may_grow=last[1] < above[-1][1])


def _jumps(values: np.ndarray, may_grow: bool) -> bool:
    """Lost digits make a number smaller; only a lost negative power makes it larger."""
    steps = np.diff(np.log(values))
    if not np.isfinite(steps[:-1]).all():
        return False
    jump = steps[-1] - steps[-2]
    usual = np.abs(np.diff(steps[:-1])).max()
    is_far = abs(jump) > max(JUMP, JUMP_STEPS * usual) and abs(steps[-1]) > JUMP
    return bool(is_far and (jump < 0 or may_grow))
