"""Pasted text as columns of numbers, each with the form in which it may give shift factors."""

import re

import numpy as np

from irt_core.arrays import Floats
from irt_core.data.shifts import PastedColumn, PastedTable
from irt_core.errors import InputError
from irt_core.reading.cells.sheets import sheets
from irt_core.reading.meaning.shift_tables import shift_form
from irt_core.reading.tables.finding import find_tables
from irt_core.reading.tables.table import Table
from irt_core.reading.tables.values import decimal_marks, read_numbers
from irt_core.reading.words.numerals import number, proven_marks

LONGEST_TEXT = 100_000
FORM = "Paste a temperature and its shift factor on each line."

# A unit after a temperature, with the number of a repeat; and an error after a value.
_BESIDE_A_NUMBER = re.compile(r"(?<=\d) ?(?:°C|°?K|C)\b(?: \(\d+\))?| ?± ?[\d.,]*\d")
_NUMBER = re.compile(r"\s*[-+.]*\d")
_NOT_IN_USE = re.compile(r"^.*\s(?:excluded|too short)\s*\n", re.MULTILINE)  # in the page's table
_BRACKETED = re.compile(r"\(([-\d.]+)\)(?=e)")


def pasted_table(text: str) -> PastedTable:
    """The columns of numbers, and the reader's notes on them."""
    if len(text) > LONGEST_TEXT:
        raise InputError(f"That is too much text for a table of shift factors. {FORM}")
    text = _BRACKETED.sub(r"\1", _BESIDE_A_NUMBER.sub("", text.replace("−", "-")))
    text = _NOT_IN_USE.sub("", f"{text}\n")
    if not re.search(r"\d", text):
        raise InputError(f"There are no numbers in that text. {FORM}")
    if single := _single_column(text):
        return PastedTable([single], [])
    if not (tables := find_tables(sheets(text.encode(errors="replace")))):
        raise InputError(f"No table was found in that text. {FORM}")
    table = next((t for t in tables if any(map(shift_form, _headers(t)))), tables[0])
    marks, notes = decimal_marks(table, range(len(table.headers)))
    numbers, headers = read_numbers(table, marks), _headers(table)
    columns = [_column(headers[n], v) for n, v in numbers.items() if np.isfinite(v).any()]
    lines = table.sheet.lines if len(tables) == 1 else []
    if lost := [n for n, line in enumerate(lines) if _NUMBER.match(line) and n not in table.rows]:
        notes[-1] = f"Lines that do not fit the table were skipped, first line {lost[0] + 1}."
    return PastedTable(columns, list(notes.values()))


def _headers(table: Table) -> list[str]:
    return [header.name if shift_form(header.name) else str(header) for header in table.headers]


def _single_column(text: str) -> PastedColumn | None:
    """Numbers alone on their lines, or all on one line. The reader finds no table in those."""
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    first = next((n for n, line in enumerate(lines) if _NUMBER.match(line)), 0)
    cells = lines[first:]
    if len(cells) == 1:
        cells = re.split(r",? \s*|[\t;]\s*|," if "." in cells[0] else r",? \s*|[\t;]\s*", cells[0])
    mark = "," if any("," in cell for cell in cells) and "." not in proven_marks(cells) else "."
    values = np.array([number(cell, mark) for cell in cells])
    if np.isnan(values).any() or any(len(cell.split()) > 1 for cell in cells):
        return None
    return _column("".join(lines[:first][-1:]), values)


def _column(header: str, values: Floats) -> PastedColumn:
    return PastedColumn(header, shift_form(header), values)
