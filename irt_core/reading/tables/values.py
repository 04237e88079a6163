"""The numbers and words in chosen columns of a table."""

import itertools
import re
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from irt_core.arrays import Floats, Indices
from irt_core.reading.cells.sheets import split
from irt_core.reading.problems import Unclear
from irt_core.reading.tables.table import Table
from irt_core.reading.words.numerals import doubtful, numbers, proven_marks

_CELLS_AT_ONCE = 100_000
_SAMPLED_ROWS = 150


def decimal_marks(table: Table, columns: Sequence[int]) -> tuple[dict[int, str], dict[int, str]]:
    """Each column's decimal mark, and a note for those with thousands or with errors.

    A column decides for itself if it can, and otherwise follows the rest of the table.
    """
    spread = table.rows[:: table.rows.size // _SAMPLED_ROWS + 1]
    sample = _columns(table, np.union1d(spread, np.r_[table.rows[:20], table.rows[-20:]]))
    with_errors = {i for i in columns if any("±" in cell for cell in sample[i])}
    for i in with_errors:
        sample[i] = [cell.partition("±")[0] for cell in sample[i]]
    proven = [proven_marks(cells) for cells in sample]
    everywhere = set().union(*proven)
    marks, notes = {}, {}
    for column in columns:
        evidence, example = proven[column] or everywhere, doubtful(sample[column])
        if len(evidence) == 1:
            (marks[column],) = evidence
        elif example:
            marks[column] = _unproven_mark(table, column, sample[column], example)
        else:
            marks[column] = "."
        other = "," if marks[column] == "." else "."
        if example := doubtful(cell for cell in sample[column] if other in cell):
            notes[column] = (
                f"{example} in column {column + 1} was read as {example.replace(other, '')}, "
                f"since the table's decimal mark is “{marks[column]}”."
            )
    for column in with_errors:
        unused = f"The errors after ± in column {column + 1} were not used."
        notes[column] = f"{notes.get(column, '')} {unused}".strip()
    return marks, notes


def read_numbers(table: Table, marks: dict[int, str]) -> dict[int, Floats]:
    """The numbers in the columns of `marks`, with NaN for each cell that holds none."""
    values = {column: np.empty(table.rows.size) for column in marks}
    for part, cells in _chunks(table) if marks else ():
        for column, mark in marks.items():
            values[column][part] = numbers(cells[column], mark)
    return values


def read_words(table: Table, columns: Collection[int]) -> dict[int, tuple[Floats, list[str]]]:
    """For each column its distinct texts, and the position among them of each row's.

    An empty cell repeats the one above it, and of an index such as 2|14 only the 2 counts.
    """
    texts: dict[int, dict[str, int]] = {column: {} for column in columns}
    positions = {column: np.empty(table.rows.size) for column in columns}
    last = dict.fromkeys(columns, "")
    for part, cells in _chunks(table) if columns else ():
        for column, known in texts.items():
            word = last[column]
            words = [word := " ".join(cell.split()) or word for cell in cells[column]]
            last[column] = word
            if re.fullmatch(r"\d+\|\d+", word):
                words = [word.partition("|")[0] for word in words]
            positions[column][part] = [known.setdefault(word, len(known)) for word in words]
    return {column: (positions[column], list(texts[column])) for column in columns}


def _unproven_mark(table: Table, column: int, cells: Sequence[str], example: str) -> str:
    """The mark of a column such as 1.250, 12.500 in a table that proves none."""
    mark = "." if "." in example else ","
    whole = {len(digits) for cell in cells if (digits := cell.strip(" +-")).isdecimal()}
    is_mixed = bool(doubtful(cell for cell in cells if mark not in cell))
    may_be_grouped = max(whole, default=0) == 3 or (mark == "," and max(whole, default=0) in (1, 2))
    if is_mixed or (may_be_grouped and (mark, table.sheet.separator) != (".", ",")):
        raise Unclear(
            f"{example} in column {column + 1} could be a decimal number or "
            f"{example.replace(mark, '')}. Save the numbers in scientific notation, "
            "or without separators of thousands."
        )
    return mark


def _chunks(table: Table) -> Iterator[tuple[slice, list[Sequence[str]]]]:
    step = _CELLS_AT_ONCE // len(table.headers) + 1
    for start in range(0, table.rows.size, step):
        part = slice(start, start + step)
        yield part, _columns(table, table.rows[part])


def _columns(table: Table, rows: Indices) -> list[Sequence[str]]:
    separator, width = table.sheet.separator, len(table.headers)
    lines = [table.sheet.lines[row] for row in rows.tolist()]
    columns = _regular_columns(lines, separator)
    if columns is None:
        cells = [split(line, separator)[:width] for line in lines]
        columns = list(itertools.zip_longest(*cells, fillvalue=""))
    return columns[:width] + [("",) * rows.size] * (width - len(columns))


def _regular_columns(lines: list[str], separator: str) -> list[Sequence[str]] | None:
    """Split all lines in one go, which is far quicker, if they have equally many plain cells."""
    end = "\0"
    text = f"{separator}{end}{separator}".join(lines) + f"{separator}{end}"
    if '"' in text or text.count(end) != len(lines):
        return None
    cells = split(text, separator)
    stride = cells.index(end) + 1
    if cells[stride - 1 :: stride] != [end] * len(lines):
        return None
    return [cells[column::stride] for column in range(stride - 1)]
