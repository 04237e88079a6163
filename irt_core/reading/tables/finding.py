"""From sheets to tables: blocks of numbers, each with its headers and the text around it."""

import itertools
import re
from dataclasses import dataclass, field, replace

import numpy as np

from irt_core.arrays import Indices
from irt_core.errors import InputError
from irt_core.reading import limits
from irt_core.reading.cells.sheets import SPACES, Sheet
from irt_core.reading.tables.alignment import Body
from irt_core.reading.tables.blocks import bands, blocks
from irt_core.reading.tables.halves import joined_halves, joined_sheets
from irt_core.reading.tables.headers import RECOGNISED, Header, Heading, find_heading
from irt_core.reading.tables.long_tables import widened
from irt_core.reading.tables.patterns import (
    BROKEN,
    EMPTY,
    NUMBER,
    PLACEHOLDER,
    TEXT,
    Patterns,
    columns_with,
    line_patterns,
)
from irt_core.reading.tables.table import Table
from irt_core.reading.words.names import Understand, rationed
from irt_core.reading.words.numerals import looks_numeric
from irt_core.reading.words.units import is_unit
from irt_core.reading.words.vocabulary import WORDS, name_key

REMARKS_KEPT = 200
ROWS_LOOKED_AT = 8

_QUOTED_COMMA = re.compile(r'"[-+]?\d+,\d')
_BROKEN_THOUSANDS = re.compile(r"(?<![\d.])\d{1,3},\d{3}(?!\d)")


@dataclass
class _Draft:
    pattern: str
    above: list[str]
    blocks: list[Indices]
    headers: tuple[Header, ...] = ()
    strays: list[int] = field(default_factory=list)
    subtitles: dict[int, str] = field(default_factory=dict)


def find_tables(sheets: list[Sheet]) -> list[Table]:
    """Every table of a file, in order."""
    understand = rationed()
    tables: list[Table] = []
    for sheet in sheets:
        patterns = line_patterns(sheet)
        for band in bands(sheet, patterns):
            tables += _tables(band, patterns if band is sheet else line_patterns(band), understand)
            _check_count(len(tables))
    if sum(table.rows.size for table in tables) > limits.MOST_ROWS:
        raise InputError(limits.TOO_MANY_ROWS)
    tables = [widened(table, understand) for table in tables]
    if len(sheets) > 1:
        tables = joined_sheets(tables, understand)
    if len(sheets) > 1 and not any(t.meanings for t in tables if t.sheet.name == sheets[0].name):
        preface = tuple(sheets[0].lines[: 2 * REMARKS_KEPT])
        tables = [replace(table, preface=preface) for table in tables]
    return tables


def _check_count(tables: int) -> None:
    if tables > limits.MOST_TABLES:
        raise InputError(limits.TOO_MANY_TABLES)


def _tables(sheet: Sheet, patterns: Patterns, understand: Understand) -> list[Table]:
    drafts: list[_Draft] = []
    # The lines since the last block of data, and those among them that hold words.
    gap: list[int] = []
    text: list[int] = []
    for lines, pattern in blocks(patterns):
        near, heading = _ends(text), None
        above = [sheet.lines[line] for line in near]
        if pattern:
            heading = find_heading(above, _body(sheet, lines, patterns), understand)
        if heading and _begins_with_titles(sheet, lines, heading):
            titled = [*above, sheet.lines[lines[0]]]
            if longer := find_heading(titled, _body(sheet, lines[1:], patterns), understand):
                heading, near, above, lines = longer, [*near, int(lines[0])], titled, lines[1:]
        last = drafts[-1] if drafts else None
        if last and _continues(last.pattern, pattern, lines.size) and not _is_new(heading, sheet):
            last.blocks.append(lines)
            last.strays += gap
            last.subtitles[int(lines[0])] = "".join(above[-1:])
        elif pattern and (lines.size > 1 or (heading and heading.score >= RECOGNISED)):
            if last:
                before = [line for line in gap if not heading or line < near[heading.line]]
                last.strays += _trailing(sheet, patterns, last, before)
            drafts.append(draft := _Draft(pattern, above, [lines]))
            _check_count(len(drafts))
            if heading:
                draft.headers, draft.above = heading.headers, above[: heading.line]
                under = (line for line in gap if line > near[heading.last])
                draft.strays = [line for line in under if _was_row(sheet, patterns, line)]
                draft.subtitles[int(lines[0])] = "".join(above[heading.last + 1 :][-1:])
        else:
            gap += lines.tolist()
            text += [line for line in lines.tolist() if patterns[line] != BROKEN]
            continue
        gap, text = [], []
    if drafts:
        drafts[-1].strays += _trailing(sheet, patterns, drafts[-1], gap)
    below = tuple(sheet.lines[line] for line in _ends(text))
    return joined_halves([_finished(sheet, patterns, d, below, understand) for d in drafts])


def _ends(lines: list[int]) -> list[int]:
    return lines if len(lines) <= 2 * REMARKS_KEPT else lines[:REMARKS_KEPT] + lines[-REMARKS_KEPT:]


def _begins_with_titles(sheet: Sheet, lines: Indices, heading: Heading) -> bool:
    """Whether the first row has one number under each repetition of the names: 5, 5, 10, 10."""
    if lines.size < 3 or heading.score < RECOGNISED:
        return False
    first, second = sheet.cells(lines[0]), sheet.cells(lines[1])
    numeric = [i for i, cell in enumerate(first) if looks_numeric(cell)]
    groups = [list(group) for _, group in itertools.groupby(numeric, first.__getitem__)]
    spans = [slice(group[0], group[-1] + 1) for group in groups]
    names = {tuple(header.name for header in heading.headers[span]) for span in spans}
    is_repeated = len(spans) > 1 and len(names) == 1
    return is_repeated and all(len(set(second[span])) > 1 for span in spans)


def _continues(earlier: str, later: str, rows: int) -> bool:
    before, after = (columns_with(pattern, NUMBER + PLACEHOLDER) for pattern in (earlier, later))
    return before == after or (rows > 1 and len(before) > 3 and len(before ^ after) == 1)


def _is_new(heading: Heading | None, sheet: Sheet) -> bool:
    """Whether text between blocks of one shape is a heading, not a title or a spoilt row."""
    if heading is None:
        return False
    names = [header.name for header in heading.headers if header.name]
    if any(map(looks_numeric, names)):
        return heading.score >= RECOGNISED
    is_varied = len(set(names)) == len(names) and sheet.separator != SPACES
    return heading.score > 0 or is_varied or all(map(is_unit, names))


def _body(sheet: Sheet, lines: Indices, patterns: Patterns) -> Body:
    present, usual = patterns.among(lines)[0], patterns.usual(lines)
    rows = [sheet.cells(line) for line in lines[:ROWS_LOOKED_AT]]
    if sheet.separator == SPACES or _is_padded(sheet, present):
        present, rows = [usual.replace(EMPTY, "")], [list(filter(None, row)) for row in rows]
    filled = set().union(*(columns_with(p, NUMBER + TEXT + PLACEHOLDER) for p in present))
    first = [row[0] for row in rows[:5]]
    counts = first in ([str(start + i) for i in range(len(first))] for start in (0, 1))
    numbered = counts or TEXT in (usual[0], patterns[lines[0]][0])
    return Body(sheet.separator, tuple(sorted(filled)), numbered, lines.size, rows, sheet.is_grid)


def _is_padded(sheet: Sheet, present: list[str]) -> bool:
    """Whether rows of the same numbers are lined up with more or fewer tabs."""
    is_uniform = len({(p[0], p.replace(EMPTY, "")) for p in present}) == 1
    return sheet.separator == "\t" and not sheet.is_grid and len(present) > 1 and is_uniform


def _first_cell(sheet: Sheet, line: int) -> str:
    return next(filter(None, sheet.cells(line)), "")


def _was_row(sheet: Sheet, patterns: Patterns, line: int) -> bool:
    """Whether a line that is not data seems to have been meant as data."""
    return patterns[line] != TEXT or looks_numeric(_first_cell(sheet, line))


def _trailing(sheet: Sheet, patterns: Patterns, draft: _Draft, gap: list[int]) -> list[int]:
    """The remains of rows right after a table, such as those of an aborted run."""
    after = int(draft.blocks[-1][-1]) + 1
    for count, line in enumerate(gap):
        if line != after + count or not _was_row(sheet, patterns, line):
            return gap[:count]
    return gap


def _summaries(sheet: Sheet, rows: Indices) -> int:
    """How many of the last rows are a mean, a total or the like."""
    firsts = (name_key(_first_cell(sheet, row)[:20]) for row in rows[:-7:-1])
    return next((i for i, first in enumerate(firsts) if first not in WORDS["summaries"]), 0)


def _room(sheet: Sheet, patterns: Patterns, rows: Indices, names: int) -> int:
    """How many cells a row between commas may have.

    Unquoted decimal commas and separators of thousands make a row too long.
    """
    (present, which), usual = patterns.among(rows), len(patterns.usual(rows))
    ends = np.array([pattern.rindex(NUMBER) for pattern in present])
    has_points = any("." in sheet.lines[line] for line in rows[:50])
    if not names or (has_points and np.ptp(ends) == 0):
        return usual
    long = [sheet.lines[row] for row in rows[ends[which] >= names][:REMARKS_KEPT]]
    is_quoted = any(map(_QUOTED_COMMA.search, long))
    # Thousands would make some rows longer than others, and leave some as long as the names.
    is_uniform = ends.max() == names and names - 1 not in ends and ends.min() < names - 1
    if is_quoted or (has_points and (is_uniform or not all(map(_BROKEN_THOUSANDS.search, long)))):
        return max(names, usual, len(patterns[rows[0]]))
    return names


def _finished(
    sheet: Sheet, patterns: Patterns, draft: _Draft, below: tuple[str, ...], understand: Understand
) -> Table:
    rows = np.concatenate(draft.blocks)
    rows, summaries = np.split(rows, [rows.size - _summaries(sheet, rows)])
    (present, which), usual = patterns.among(rows), patterns.usual(rows)
    width, fitting = max(map(len, present)), [True] * len(present)
    if _is_padded(sheet, present):
        sheet, width = replace(sheet, separator=SPACES), len(usual.replace(EMPTY, ""))
    elif sheet.separator == SPACES:
        # With a cell missing or split in two, the others would slip into the wrong columns.
        width, numeric = len(usual), columns_with(usual, NUMBER)
        fitting = [len(p) == width or columns_with(p, NUMBER) == numeric for p in present]
    elif sheet.separator == ",":
        room = _room(sheet, patterns, rows, len(draft.headers))
        fitting = [p.rindex(NUMBER) < room for p in present]
    fits = np.array(fitting)[which]
    headers = (draft.headers + (Header(),) * width)[:width]
    filled = set().union(*(columns_with(p, NUMBER + TEXT + PLACEHOLDER) for p in present))
    return Table(
        sheet,
        headers,
        {i: m for i, header in enumerate(headers) if (m := understand(header.name, header.unit))},
        rows[fits],
        np.sort(np.array([*draft.strays, *summaries], np.intp)),
        rows[~fits],
        tuple(draft.above),
        below,
        draft.subtitles,
        frozenset(i for i, header in enumerate(headers) if not header.name and i not in filled),
    )
