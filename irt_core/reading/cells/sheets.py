"""From a file to sheets: lines of text, and the separator that cuts them into cells."""

import csv
import io
import itertools
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from irt_core.errors import InputError
from irt_core.reading import limits
from irt_core.reading.cells import own_units, rewriting, turning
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
_POINT_INDEX = re.compile(r"\d+\|\d+")  # RheoWin numbers its points as in 2|14
LONGEST_WRAPPED = 2000  # characters in a line that may be joined to the next
# The separator is told from a sample: lines at even steps and at both ends, cut to a width.
SAMPLED_STEPS, SAMPLED_ENDS, SAMPLED_WIDTH = 300, 100, 400
ABOUT_AS_MANY = 0.6  # of the rows of numbers that the best separator yields


@dataclass(frozen=True, eq=False)
class Sheet:
    """A text file, or one sheet of a workbook.

    If `transposed`, its lines were columns. If `is_grid`, its cells came with their positions, as
    in a workbook. If `is_open_ended`, the file ends without a line end, and may have been cut.
    `number` is its place in its workbook, from 0, and `caveat` says what the file fails to hold.
    """

    name: str
    lines: list[str]
    separator: str
    transposed: bool = False
    is_grid: bool = False
    is_open_ended: bool = False
    number: int = 0
    caveat: str = ""

    def cells(self, line: int) -> list[str]:
        """The cells of one line, counted from 0."""
        return [cell.strip() for cell in split(self.lines[line], self.separator)]

    def with_rows(self, rows: list[list[str]]) -> "Sheet":
        """The sheet with these cells in place of its own."""
        return replace(self, lines=list(map(_tabbed, rows)), separator="\t")

    def with_lines(self, rows: Mapping[int, list[str]]) -> "Sheet":
        """The sheet with these cells in these lines, which may lie beyond its end."""
        lines = self.lines + [""] * (max(rows, default=0) + 1 - len(self.lines))
        for line, row in rows.items():
            lines[line] = _tabbed(row)
        return replace(self, lines=lines, separator="\t")


def _tabbed(cells: list[str]) -> str:
    return "\t".join(cell.replace("\t", " ") for cell in cells)


def sheets(data: bytes) -> list[Sheet]:
    """The sheets of a file of any supported kind, which is told from its content."""
    caveat = ""
    if is_workbook(data):
        (texts, caveat), separator = worksheets(data), "\t"
    elif re.match(r'\s*(\{\s*"|\[\s*[\[{])', text := decode(data)):
        texts, separator = json_sheets(text), "\t"
    else:
        texts, separator = [("", text)], ""
    if len(texts) > limits.MOST_TABLES:
        raise InputError(limits.TOO_MANY_TABLES)
    if sum(text.count("\n") for _, text in texts) > limits.MOST_LINES:
        raise InputError(limits.TOO_MANY_ROWS)
    found = (_upright(_with_real_cells(_sheet(name, text, separator))) for name, text in texts)
    return [
        replace(_with_plain_numbers(sheet), number=number, caveat=caveat)
        for number, sheet in enumerate(found)
    ]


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
    lines = rewriting.with_tight_errors(text).split("\n")
    if max(map(len, lines)) > limits.LONGEST_LINE:
        raise InputError(limits.TOO_LONG_A_LINE)
    if '"' in text and not separator:
        _join_wrapped_cells(lines)
    if rewriting.has_complex_numbers(lines):
        lines = list(map(rewriting.with_tight_complex, lines))
    rewriting.place_listed_names(lines)
    # A workbook may hold whole lines of a text file in its first column.
    if separator and separator in text:
        return Sheet(name[:100], lines, separator, is_grid=True)
    is_open_ended = not separator and not text[-1:].isspace()
    return Sheet(name[:100], lines, _separator(lines), is_open_ended=is_open_ended)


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
    best = next(s for s in SEPARATORS if rows[s] >= ABOUT_AS_MANY * max(rows.values()))
    if best == "\t" and rows[SPACES] > rows[best]:
        # In a table that was typed, a space may stand for a tab here and there.
        spaced = [line for line in sample if _is_row(line, SPACES)]
        return SPACES if len({len(line.split()) for line in spaced}) == 1 else best
    return best


def _is_row(line: str, separator: str) -> bool:
    if separator != SPACES and separator not in line:
        return False
    cells = [cell.strip() for cell in split(line, separator)]
    # Between bare commas, 5|2 is more likely the middle of 1,5|2,5.
    has_index = (
        separator != "," or '"' in line or _POINT_INDEX.fullmatch(next(filter(None, cells), ""))
    )
    for cell in cells:
        is_several = _SEVERAL_NUMBERS.fullmatch(cell) and not (
            has_index and _POINT_INDEX.fullmatch(cell)
        )
        if is_several and (separator == "," or math.isnan(number(cell))):
            return False
    numeric = sum(
        looks_numeric(cell) or rewriting.is_complex(cell) or own_units.has_own_unit(cell)
        for cell in cells
    )
    return numeric >= 2 and (separator != SPACES or 2 * numeric > len(cells))


def _upright(sheet: Sheet) -> Sheet:
    """Turn a sheet whose frequencies or times run along its rows."""
    not_empty = (i for i, line in enumerate(sheet.lines) if line.strip())
    filled = list(itertools.islice(not_empty, turning.LINES_SEARCHED))
    rows = []
    if len(filled) <= turning.MOST_TURNED:
        rows = turning.turned([sheet.cells(i) for i in filled])
    heads = [i for i in filled if not rows and turning.has_frequencies(sheet.lines[i])]
    if heads and len(sheet.lines) <= limits.MOST_REWRITTEN_ROWS:
        rows = turning.unfolded(
            [sheet.cells(i) for i, line in enumerate(sheet.lines) if line.strip()]
        )
    return replace(sheet.with_rows(rows), transposed=True, is_open_ended=False) if rows else sheet


def _with_real_cells(sheet: Sheet) -> Sheet:
    """Give the real and the imaginary part of complex numbers a column each."""
    if not rewriting.has_complex_numbers(sheet.lines):
        return sheet
    if len(sheet.lines) > limits.MOST_REWRITTEN_ROWS:
        raise InputError(limits.TOO_MANY_COMPLEX_ROWS)
    rows = [_cells_under_comment(line, sheet.separator) for line in sheet.lines]
    return sheet.with_rows(rewriting.in_parts(rows))


def _with_plain_numbers(sheet: Sheet) -> Sheet:
    """Move the unit of cells such as 5 % or 0:01:30 to the header."""
    top = sheet.lines[: rewriting.LINES_SEARCHED]
    if not own_units.has_own_units(top) or not own_units.as_numbers(_rows(sheet, len(top))):
        return sheet
    rows, lines = _rows(sheet, len(sheet.lines)), list(sheet.lines)
    for line in own_units.as_numbers(rows):
        text = io.StringIO()
        csv.writer(text, delimiter=sheet.separator, lineterminator="").writerow(rows[line])
        lines[line] = text.getvalue()
    return replace(sheet, lines=lines)


def _rows(sheet: Sheet, count: int) -> list[list[str]]:
    """The cells of the first lines. Between spaces, a unit belongs to the word before it."""
    rows = [sheet.cells(line) for line in range(count)]
    if sheet.separator != SPACES:
        return rows
    return [re.split(r" (?![(\[%])", " ".join(row)) for row in rows]


def _cells_under_comment(line: str, separator: str) -> list[str]:
    """A comment stays whole unless it is a row of names."""
    comment = COMMENT.match(line)
    cells = [cell.strip() for cell in split(line[comment.end() if comment else 0 :], separator)]
    if separator == SPACES:
        cells = re.split(r" (?![(\[][^\d+-])", " ".join(cells))
    return [line] if comment and not understand(cells[0] if cells else "") else cells
