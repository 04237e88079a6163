"""A table of G′ followed by a table of G″, as one table in which each has rows of its own."""

from dataclasses import replace

import numpy as np

from irt_core.reading.limits import MOST_LINES
from irt_core.reading.tables.table import Table


def joined_halves(tables: list[Table]) -> list[Table]:
    """The tables, with each such pair on one sheet as one. Every line keeps its number."""
    if len(tables) * max((len(table.sheet.lines) for table in tables), default=0) > MOST_LINES:
        return tables
    result: list[Table] = []
    for table in tables:
        if result and _are_halves(result[-1], table):
            result[-1] = _joined(result[-1], table)
        else:
            result.append(table)
    return result


def _quantities(table: Table) -> list[str]:
    return [meaning.quantity for meaning in table.meanings.values()]


def _are_halves(upper: Table, lower: Table) -> bool:
    pair, count = sorted([_quantities(upper), _quantities(lower)]), max(len(upper.meanings) - 1, 1)
    is_pair = pair == [["frequency", *["loss"] * count], ["frequency", *["storage"] * count]]
    return is_pair and upper.sheet.lines is lower.sheet.lines


def _joined(upper: Table, lower: Table) -> Table:
    """The lower table moves to the right of the upper one."""
    width, sheet = len(upper.headers), upper.sheet
    rows = {line: sheet.cells(line)[:width] for line in upper.rows.tolist()}
    rows |= {line: [""] * width + lower.sheet.cells(line) for line in lower.rows.tolist()}
    lines = ["\t".join(rows[i]) if i in rows else line for i, line in enumerate(sheet.lines)]
    return replace(
        upper,
        sheet=replace(sheet, lines=lines, separator="\t"),
        headers=upper.headers + lower.headers,
        meanings=upper.meanings | {width + i: meaning for i, meaning in lower.meanings.items()},
        rows=np.r_[upper.rows, lower.rows],
        strays=np.r_[upper.strays, lower.strays],
        ragged=np.r_[upper.ragged, lower.ragged],
        blank=frozenset(),
    )
