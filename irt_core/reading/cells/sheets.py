"""From a file to sheets: lines of text, and the separator that cuts them into cells."""

import csv
import itertools
import math
import re
from dataclasses import dataclass

from irt_core.errors import InputError
from irt_core.reading import limits
from irt_core.reading.cells.decoding import decode
from irt_core.reading.cells.json_tables import json_sheets
from irt_core.reading.cells.workbooks import is_workbook, worksheets
from irt_core.reading.words.names import understand
from irt_core.reading.words.numerals import looks_numeric, number

SPACES = " "
SEPARATORS = ("\t", ";", ",", "|", SPACES)
COMMENT = re.compile(r" *(?:#(?!N/?[AV]\b|[A-Z/0]+[!?])#*|%+(?! ?[Ss]train)|//|!)")

_QUOTED_OR_BARE = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_OPEN_QUOTE = re.compile(r'(?:^|[\t;,])"(?:[^"]|"")*$')
_CLOSING_QUOTE = re.compile(r'(?:[^"]|"")*"(?:$|[\t;,])')
_SEVERAL_NUMBERS = re.compile(r"[-+.,\deE]++(?:[\s;|]++[-+.,\deE]++)+")
LONGEST_WRAPPED = 2000  # characters in a line that may be joined to the next
MOST_TURNED = 20  # lines in a sheet whose quantities may run along its rows
# The separator is told from a sample: lines at even steps and at both ends, cut to a width.
SAMPLED_STEPS, SAMPLED_ENDS, SAMPLED_WIDTH = 300, 100, 400
ABOUT_AS_MANY = 0.6  # of the rows of numbers that the best separator yields


@dataclass(frozen=True, eq=False)
class Sheet:
    """A text file, or one sheet of a workbook. If `transposed`, its lines were columns."""

    name: str
    lines: list[str]
    separator: str
    transposed: bool = False

    def cells(self, line: int) -> list[str]:
        """The cells of one line, counted from 0."""
        return [cell.strip() for cell in split(self.lines[line], self.separator)]


def sheets(data: bytes) -> list[Sheet]:
    """The sheets of a file of any supported kind, which is told from its content."""
    if is_workbook(data):
        texts, separator = worksheets(data), "\t"
    elif re.match(r'\s*(\{\s*"|\[\s*[\[{])', text := decode(data)):
        texts, separator = json_sheets(text), "\t"
    else:
        texts, separator = [("", text)], ""
    if len(texts) > limits.MOST_TABLES:
        raise InputError(limits.TOO_MANY_TABLES)
    if sum(text.count("\n") for _, text in texts) > limits.MOST_LINES:
        raise InputError(limits.TOO_MANY_ROWS)
    return [_upright(_sheet(name, text, separator)) for name, text in texts]


def split(line: str, separator: str) -> list[str]:
    """The cells of a line. A quote inside a cell, as in G", is an ordinary character."""
    if '"' not in line:
        return line.split() if separator == SPACES else line.split(separator)
    if separator == SPACES:
        return [quoted or bare for quoted, bare in _QUOTED_OR_BARE.findall(line)]
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return line.split(separator)


def _sheet(name: str, text: str, separator: str) -> Sheet:
    lines = text.split("\n")
    if max(map(len, lines)) > limits.LONGEST_LINE:
        raise InputError(limits.TOO_LONG_A_LINE)
    if '"' in text and not separator:
        _join_wrapped_cells(lines)
    # A workbook may hold whole lines of a text file in its first column.
    if not separator or separator not in text:
        separator = _separator(lines)
    return Sheet(name[:100], lines, separator)


def _join_wrapped_cells(lines: list[str]) -> None:
    """Move a line that ends inside quotes down to where they close, so that no line moves up."""
    for i in range(len(lines) - 1):
        line = lines[i]
        is_open = line.count('"') % 2 and len(line) < LONGEST_WRAPPED and _OPEN_QUOTE.search(line)
        if is_open and _CLOSING_QUOTE.match(lines[i + 1]):
            lines[i], lines[i + 1] = "", f"{line} {lines[i + 1]}"


def _separator(lines: list[str]) -> str:
    """The first separator that yields about as many rows of numbers as any does."""
    step = len(lines) // SAMPLED_STEPS + 1
    # Two neighbours at each step, since every other line may be empty.
    sample = lines
    if step > 1:
        sample = lines[:SAMPLED_ENDS] + lines[::step] + lines[1::step] + lines[-SAMPLED_ENDS:]
    sample = [line[:SAMPLED_WIDTH] for line in sample if not COMMENT.match(line)]
    rows = {s: sum(_is_row(line, s) for line in sample) for s in SEPARATORS}
    return next(s for s in SEPARATORS if rows[s] >= ABOUT_AS_MANY * max(rows.values()))


def _is_row(line: str, separator: str) -> bool:
    if separator != SPACES and separator not in line:
        return False
    cells = [cell.strip() for cell in split(line, separator)]
    # The first cell may be a point's index such as 2|14.
    for cell in cells[bool(re.fullmatch(r"\d+\|\d+", cells[0] if cells else "")) :]:
        is_several = _SEVERAL_NUMBERS.fullmatch(cell)
        if is_several and (separator == "," or math.isnan(number(cell))):
            return False
    numeric = sum(map(looks_numeric, cells))
    return numeric >= 2 and (separator != SPACES or 2 * numeric > len(cells))


def _upright(sheet: Sheet) -> Sheet:
    """Turn a small sheet whose quantities run along its rows."""
    not_empty = (i for i, line in enumerate(sheet.lines) if line.strip())
    filled = list(itertools.islice(not_empty, MOST_TURNED + 1))
    if len(filled) > MOST_TURNED:
        return sheet
    rows = [cells for i in filled if sum(map(looks_numeric, (cells := sheet.cells(i))[:9])) > 3]
    first = min((next(i for i, cell in enumerate(row) if cell) for row in rows), default=0)
    named = {meaning.quantity for row in rows if (meaning := understand(row[first]))}
    if len(named) < 2 or not named & {"frequency", "time"}:
        return sheet
    columns = itertools.zip_longest(*rows, fillvalue="")
    lines = ["\t".join(cell.replace("\t", " ") for cell in column) for column in columns]
    return Sheet(sheet.name, lines, "\t", transposed=True)
