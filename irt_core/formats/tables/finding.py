"""From sheets to tables: blocks of numbers, each with its headers and the text around it."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from irt_core.arrays import Flags, Indices
from irt_core.errors import InputError
from irt_core.formats import limits
from irt_core.formats.tables.cells import SPACES, Sheet
from irt_core.formats.tables.headers import (
    RECOGNISED,
    Body,
    Header,
    Heading,
    Understand,
    find_heading,
)
from irt_core.formats.tables.names import understand
from irt_core.formats.tables.numerals import looks_numeric
from irt_core.formats.tables.patterns import (
    BROKEN,
    EMPTY,
    NUMBER,
    PLACEHOLDER,
    TEXT,
    columns_with,
    line_patterns,
)
from irt_core.formats.tables.units import is_unit
from irt_core.formats.tables.vocabulary import WORDS, name_key

REMARKS_KEPT = 200


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of numbers under one heading. Lines are counted from 0.

    Attributes
    ----------
    rows, strays, ragged
        The lines of data, of text among them, and of data that does not fit the columns.
    above, below
        The text before the names, and the text after the sheet's last table.
    subtitles
        The text that interrupts the table, by the line of data that follows it.
    """

    sheet: Sheet
    headers: tuple[Header, ...]
    rows: Indices
    strays: Indices
    ragged: Indices
    above: tuple[str, ...]
    below: tuple[str, ...]
    subtitles: dict[int, str]


@dataclass
class _Draft:
    headers: tuple[Header, ...]
    pattern: str
    above: list[str]
    blocks: list[Indices]
    strays: list[int] = field(default_factory=list)
    subtitles: dict[int, str] = field(default_factory=dict)


def find_tables(sheets: list[Sheet]) -> list[Table]:
    """Every table of a file, in order."""
    remembering = functools.lru_cache(10_000)(understand)
    tables: list[Table] = []
    for sheet in sheets:
        tables += _tables(sheet, remembering)
        if len(tables) > limits.MOST_TABLES:
            raise InputError(limits.TOO_MANY_TABLES)
    if sum(table.rows.size for table in tables) > limits.MOST_ROWS:
        raise InputError(limits.TOO_MANY_ROWS)
    return tables


def _tables(sheet: Sheet, understand: Understand) -> list[Table]:
    patterns, kinds = line_patterns(sheet)
    is_broken = np.array([pattern == BROKEN for pattern in patterns])[kinds]
    drafts: list[_Draft] = []
    gap: list[int] = []
    for lines, pattern in _blocks(patterns, kinds):
        if not pattern:
            gap += lines.tolist()
            continue
        text = _remarks(gap, is_broken)
        above = [sheet.lines[line] for line in text]
        body = _body(sheet, lines, patterns, kinds)
        heading = find_heading(above, body, understand)
        last = drafts[-1] if drafts else None
        if last and _continues(last.pattern, pattern, lines.size) and not _is_new(heading, sheet):
            last.blocks.append(lines)
            last.strays += gap
            last.subtitles[int(lines[0])] = "".join(above[-1:])
        elif lines.size > 1 or (heading and heading.score >= RECOGNISED):
            if last:
                last.strays += _broken_rows(sheet, last, gap, is_broken)
            drafts.append(_Draft((), pattern, above, [lines]))
            if heading:
                draft, under = drafts[-1], [line for line in gap if line > text[heading.last]]
                draft.headers, draft.above = heading.headers, above[: heading.line]
                draft.strays = [
                    line for line in under if is_broken[line] or _begins_row(sheet, line)
                ]
                if heading.last < len(above) - 1:
                    draft.subtitles[int(lines[0])] = above[-1]
        else:
            gap += lines.tolist()
            continue
        if len(drafts) > limits.MOST_TABLES:
            raise InputError(limits.TOO_MANY_TABLES)
        gap = []
    if drafts:
        drafts[-1].strays += _broken_rows(sheet, drafts[-1], gap, is_broken)
    below = tuple(sheet.lines[line] for line in _remarks(gap, is_broken))
    return [_finished(sheet, draft, patterns, kinds, below) for draft in drafts]


def _is_new(heading: Heading | None, sheet: Sheet) -> bool:
    """Whether text between blocks of one shape is a heading, not a title or a spoilt row."""
    if heading is None:
        return False
    names = [header.name for header in heading.headers if header.name]
    is_varied = len(set(names)) == len(names) and sheet.separator != SPACES
    return heading.score > 0 or is_varied or all(map(is_unit, names))


def _blocks(patterns: list[str], kinds: Indices) -> Iterator[tuple[Indices, str]]:
    """Stretches of data with their usual pattern, and of text with ''. Empty lines are passed."""
    lines = np.flatnonzero(np.array([bool(pattern) for pattern in patterns])[kinds])
    is_data = np.array([NUMBER in pattern for pattern in patterns])[kinds]
    for block in _stretches(lines, is_data[lines]):
        if is_data[block[0]]:
            usual = _usual(patterns, kinds[block])
            present, which = np.unique(kinds[block], return_inverse=True)
            is_data[block] = np.array([_is_like(patterns[k], usual) for k in present])[which]
    for block in _stretches(lines, is_data[lines]):
        yield block, _usual(patterns, kinds[block]) if is_data[block[0]] else ""


def _stretches(lines: Indices, flags: np.ndarray) -> list[Indices]:
    cuts = np.flatnonzero(flags[1:] != flags[:-1]) + 1
    if cuts.size > 2 * limits.MOST_INTERRUPTIONS:
        raise InputError(limits.TOO_MANY_INTERRUPTIONS)
    return np.split(lines, cuts) if lines.size else []


def _usual(patterns: list[str], kinds: Indices) -> str:
    present, counts = np.unique(kinds, return_counts=True)
    commonest = (patterns[kind] for kind in present[counts == counts.max()])
    return max(commonest, key=lambda pattern: pattern.count(NUMBER))


def _is_like(pattern: str, usual: str) -> bool:
    """False for a title or a row of units that happens to hold numbers."""
    under_numbers = [code for code, other in zip(pattern, usual, strict=False) if other == NUMBER]
    if pattern[0] == TEXT and usual[0] == NUMBER:
        return False
    return under_numbers.count(TEXT) < max(2, under_numbers.count(NUMBER))


def _continues(earlier: str, later: str, rows: int) -> bool:
    before, after = (columns_with(pattern, NUMBER + PLACEHOLDER) for pattern in (earlier, later))
    return before == after or (rows > 1 and len(before) > 3 and len(before ^ after) == 1)


def _remarks(gap: list[int], is_broken: Flags) -> list[int]:
    """The first and the last lines of text in a gap."""
    text = [line for line in gap if not is_broken[line]]
    return text if len(text) <= 2 * REMARKS_KEPT else text[:REMARKS_KEPT] + text[-REMARKS_KEPT:]


def _body(sheet: Sheet, lines: Indices, patterns: list[str], kinds: Indices) -> Body:
    present = [patterns[kind] for kind in np.unique(kinds[lines])]
    usual = _usual(patterns, kinds[lines])
    if sheet.separator == SPACES or _is_padded(sheet, present):
        present = [usual.replace(EMPTY, "")]
    filled = set().union(*(columns_with(p, NUMBER + TEXT + PLACEHOLDER) for p in present))
    first = [sheet.cells(line)[0] for line in lines[:5]]
    counts = first in ([str(start + i) for i in range(len(first))] for start in (0, 1))
    return Body(sheet.separator, tuple(sorted(filled)), counts or usual[0] == TEXT)


def _is_padded(sheet: Sheet, present: list[str]) -> bool:
    """Whether rows of the same numbers are lined up with more or fewer tabs."""
    is_uniform = len({(p[0], p.replace(EMPTY, "")) for p in present}) == 1
    return sheet.separator == "\t" and not sheet.name and len(present) > 1 and is_uniform


def _begins_row(sheet: Sheet, line: int) -> bool:
    return looks_numeric(next(filter(None, sheet.cells(line)), ""))


def _broken_rows(sheet: Sheet, draft: _Draft, gap: list[int], is_broken: Flags) -> list[int]:
    """The remains of rows right after a table, such as those of an aborted run."""
    for count, line in enumerate(gap):
        follows = line == draft.blocks[-1][-1] + 1 + count
        if not (follows and (is_broken[line] or _begins_row(sheet, line))):
            return gap[:count]
    return gap


def _summaries(sheet: Sheet, rows: Indices) -> int:
    """How many of the last rows are a mean, a total or the like."""
    firsts = [name_key(next(filter(None, sheet.cells(row)), "")) for row in rows[:-7:-1]]
    return next((i for i, first in enumerate(firsts) if first not in WORDS["summaries"]), 0)


def _finished(
    sheet: Sheet, draft: _Draft, patterns: list[str], kinds: Indices, below: tuple[str, ...]
) -> Table:
    rows = np.concatenate(draft.blocks)
    rows, summaries = np.split(rows, [rows.size - _summaries(sheet, rows)])
    distinct, which = np.unique(kinds[rows], return_inverse=True)
    present = [patterns[kind] for kind in distinct]
    usual, width = _usual(patterns, kinds[rows]), max(map(len, present))
    if _is_padded(sheet, present):
        sheet, width = Sheet(sheet.name, sheet.lines, SPACES), len(usual.replace(EMPTY, ""))
        fitting = [True] * len(present)
    elif sheet.separator == SPACES:
        # With a cell missing or split in two, the others would slip into the wrong columns.
        width, numeric = len(usual), columns_with(usual, NUMBER)
        fitting = [len(p) == width or columns_with(p, NUMBER) == numeric for p in present]
    elif sheet.separator == ",":
        # Unquoted decimal commas and separators of thousands make a row too long.
        has_points = any("." in sheet.lines[line] for line in rows[:50])
        is_steady = len({p.rindex(NUMBER) for p in present}) == 1 and has_points
        room = len(draft.headers) if draft.headers and not is_steady else 0
        fitting = [p.rindex(NUMBER) < (room or len(usual)) for p in present]
    else:
        fitting = [True] * len(present)
    fits = np.array(fitting)[which]
    headers = (draft.headers + (Header(),) * width)[:width]
    strays = np.sort(np.array([*draft.strays, *summaries], np.intp))
    return Table(
        sheet, headers, rows[fits], strays, rows[~fits], tuple(draft.above), below, draft.subtitles
    )
