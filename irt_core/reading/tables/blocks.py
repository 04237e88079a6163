"""Cut a sheet into bands of columns, and its lines into stretches of data and of text."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from irt_core.arrays import Flags, Indices
from irt_core.errors import InputError
from irt_core.reading import limits
from irt_core.reading.cells.sheets import SPACES, Sheet
from irt_core.reading.tables.patterns import EMPTY, NUMBER, TEXT, Patterns

FEWEST_NAMED_ROWS = 7  # fewer may be a footer of means, deviations and the like


def bands(sheet: Sheet, patterns: Patterns) -> list[Sheet]:
    """A sheet for each band between empty columns, if the headers in them are not level.

    Tables side by side under level headers stay together, since they may share an axis.
    """
    rows = [pattern for pattern in patterns.distinct if NUMBER in pattern]
    columns = itertools.zip_longest(*rows, fillvalue=EMPTY)
    outline = "".join(EMPTY if set(codes) == {EMPTY} else "x" for codes in columns)
    spans = [slice(*band.span()) for band in re.finditer("xx+", outline)]
    spans = [span for span in spans if any(row[span].count(NUMBER) > 1 for row in rows)]
    has_own_header = (
        row[span].count(TEXT) > 1 and NUMBER not in row[span] for row in rows for span in spans
    )
    if sheet.separator == SPACES or len(spans) < 2 or not any(has_own_header):
        return [sheet]
    if len(sheet.lines) * len(spans) > limits.MOST_LINES / 10:
        raise InputError(limits.TOO_MANY_TABLES)
    cells = [sheet.cells(i) for i in range(len(sheet.lines))]
    grid = replace(sheet, is_grid=True, is_open_ended=False)
    return [grid.with_rows([[""] * span.start + row[span] for row in cells]) for span in spans]


def blocks(patterns: Patterns) -> Iterator[tuple[Indices, str]]:
    """Stretches of data with their usual pattern, and of text with ''. Empty lines are passed."""
    lines = np.flatnonzero(patterns.where(bool))
    is_data = patterns.where(lambda pattern: NUMBER in pattern)
    for block in _stretches(lines, is_data[lines]):
        if is_data[block[0]]:
            usual, (present, which) = patterns.usual(block), patterns.among(block)
            is_data[block] = np.array([_is_like(pattern, usual) for pattern in present])[which]
            is_data[block] |= _named_rows(present, which, usual)
    for block in _stretches(lines, is_data[lines]):
        yield block, patterns.usual(block) if is_data[block[0]] else ""


def _stretches(lines: Indices, flags: Flags) -> list[Indices]:
    cuts = np.flatnonzero(flags[1:] != flags[:-1]) + 1
    if cuts.size > 2 * limits.MOST_INTERRUPTIONS:
        raise InputError(limits.TOO_MANY_INTERRUPTIONS)
    return np.split(lines, cuts) if lines.size else []


def _named_rows(present: list[str], which: Indices, usual: str) -> Flags:
    """Many rows together that differ from the usual only by a word in their first cell."""
    own = TEXT + usual[1:]
    if own == usual or own not in present:
        return np.zeros(which.size, bool)
    is_named = which == present.index(own)
    stretch = np.cumsum(~is_named)
    return is_named & (np.bincount(stretch, is_named)[stretch] >= FEWEST_NAMED_ROWS)


def _is_like(pattern: str, usual: str) -> bool:
    """False for a title, a header or a footer that happens to hold numbers."""
    if pattern[0] == TEXT and usual[0] == NUMBER:
        return False
    under_numbers = [code for code, other in zip(pattern, usual, strict=False) if other == NUMBER]
    return under_numbers.count(TEXT) < max(2, under_numbers.count(NUMBER))
