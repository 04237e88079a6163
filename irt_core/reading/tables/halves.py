"""A table of G′ and a table of G″, or of another such pair, as one table."""

import itertools
from collections import defaultdict
from dataclasses import replace

import numpy as np

from irt_core.data.degrees import named_temperature
from irt_core.reading.limits import MOST_LINES, MOST_REWRITTEN_ROWS
from irt_core.reading.tables import remarks
from irt_core.reading.tables.headers import Header
from irt_core.reading.tables.table import Table
from irt_core.reading.tables.titles import NUMBERED
from irt_core.reading.words.names import Understand, meaning_as
from irt_core.reading.words.vocabulary import KNOWN, PAIRED, PAIRS


def joined_halves(tables: list[Table]) -> list[Table]:
    """The tables of one sheet, with each such pair, one below the other, as one."""
    if len(tables) * max((len(table.sheet.lines) for table in tables), default=0) > MOST_LINES:
        return tables
    result: list[Table] = []
    for lower in tables:
        upper = result[-1] if result else lower
        if upper.sheet.lines is not lower.sheet.lines or not _are_halves(upper, lower):
            result.append(lower)
        elif _can_move(lower) and _are_level(upper, lower):
            result[-1] = side_by_side(upper, lower)
        elif _is_plain(upper) and _is_plain(lower):
            result[-1] = _staggered(upper, lower)
        else:
            result.append(lower)
    return result


def joined_sheets(tables: list[Table], understand: Understand) -> list[Table]:
    """The tables of a workbook, with each pair as one that alone has its names on two sheets."""
    alike = defaultdict(list)
    for table in tables:
        if _half(named := _named_by_sheet(table, understand)):
            alike[_names(named)].append((table, named))
    joined: dict[Table, Table | None] = {}
    for group in alike.values():
        halves = {_half(named) for _, named in group}
        pair = next((pair for pair in PAIRS if pair <= halves), None)
        if pair is None or len(halves) < len(group):
            continue
        (one, left), (other, right) = (both for both in group if _half(both[1]) in pair)
        if left.sheet.number == right.sheet.number or not _are_halves(left, right):
            continue
        is_plain = _is_plain(left) and _is_plain(right)
        if _can_move(left) and _can_move(right) and (is_plain or _are_level(left, right)):
            note = (
                f"The table on sheet “{right.sheet.name}” was taken to be of the same samples as "
                f"that on sheet “{left.sheet.name}”, and was put to the right of it."
            )
            joined |= {one: replace(side_by_side(left, right), note=note), other: None}
    return [whole for table in tables if (whole := joined.get(table, table))]


def _quantities(table: Table) -> list[str]:
    return [meaning.quantity for meaning in table.meanings.values()]


def _half(table: Table) -> str:
    """The one quantity that a table gives against the frequency, or ''."""
    quantities = _quantities(table)
    paired = PAIRED.intersection(quantities)
    return paired.pop() if len(paired) == 1 and "frequency" in quantities else ""


def _are_halves(one: Table, other: Table) -> bool:
    if {_half(one), _half(other)} not in PAIRS or len(one.meanings) != len(other.meanings):
        return False
    # The text around the second table is lost, and with it any unit that only it gives.
    bare = {KNOWN[m.quantity].dimension for m in other.meanings.values() if not m.unit}
    return all(remarks.unit_hints(other, kind) <= remarks.unit_hints(one, kind) for kind in bare)


def _is_plain(table: Table) -> bool:
    """Whether nothing but frequencies and values is known, so the rows need not correspond."""
    first, *rest = _quantities(table)
    return first == "frequency" and len(set(rest) - {"frequency"}) == 1


def _are_level(one: Table, other: Table) -> bool:
    """Whether two tables have the same frequencies, conditions and words, row for row."""

    def conditions(table: Table) -> list[list[str]]:
        shared = {i for i, meaning in table.meanings.items() if meaning.quantity not in PAIRED}
        return [
            [cell for i, cell in enumerate(row) if i in shared or cell[:1].isalpha()]
            for row in table.cells()
        ]

    return one.rows.size == other.rows.size and conditions(one) == conditions(other)


def _can_move(table: Table) -> bool:
    """Whether a table's rows can stand in other lines, with nothing left to account for."""
    is_whole = not (table.strays.size or table.ragged.size or table.may_be_cut)
    return is_whole and 0 < table.rows.size <= MOST_REWRITTEN_ROWS


def _names(table: Table) -> tuple:
    """All that a table and its sheet say of its samples."""
    paired = {i: meaning for i, meaning in table.meanings.items() if meaning.quantity in PAIRED}
    columns = sorted((meaning.qualifier, table.headers[i].title) for i, meaning in paired.items())
    title = remarks.title("".join(table.above[-1:]), table)
    beside = remarks.beside_quantity(title)
    return (
        tuple(columns),
        title if beside is None else beside,
        remarks.beside_quantity(table.sheet.name) or "",
        named_temperature(table.sheet.name),
        remarks.sample_name(table),
        tuple(found[:2] for found in remarks.stated_temperatures(table)),
    )


def _named_by_sheet(table: Table, understand: Understand) -> Table:
    """With the quantity of a sheet such as "G′ (Pa)" over columns that name only samples."""
    quantities = _quantities(table)
    if quantities[:1] != ["frequency"] or set(quantities[1:]) - {"sample"}:
        return table
    if NUMBERED.fullmatch(table.sheet.name) or not (shared := understand(table.sheet.name, "")):
        return table
    headers = list(table.headers)
    for i in range(next(iter(table.meanings)) + 1, len(headers)):
        if name := headers[i].name:
            unit = meaning_as(shared.quantity, name, headers[i].unit).unit.strip("()[]")
            title = name.removesuffix(f"({unit})").removesuffix(f"[{unit}]").strip()
            title = ", ".join(filter(None, (headers[i].title, title)))
            headers[i] = Header(table.sheet.name, unit, title[:80])
    meanings = {i: m for i, h in enumerate(headers) if (m := understand(h.name, h.unit))}
    return replace(table, headers=tuple(headers), meanings=meanings)


def side_by_side(left: Table, right: Table) -> Table:
    """The rows of the right table move to the lines of the left one."""
    further = np.arange(right.rows.size - left.rows.size) + left.rows[-1] + 1
    lines = np.r_[left.rows, further]
    pairs = itertools.zip_longest(left.cells(), right.cells(), fillvalue=[""] * len(left.headers))
    rows = {line: one + other for line, (one, other) in zip(lines.tolist(), pairs, strict=True)}
    return replace(_joined(left, right, rows), rows=lines)


def _staggered(upper: Table, lower: Table) -> Table:
    """The lower table moves to the right of the upper one, and every line keeps its number."""
    rows = dict(zip(upper.rows.tolist(), upper.cells(), strict=True))
    gap = [""] * len(upper.headers)
    rows |= {line: gap + row for line, row in zip(lower.rows.tolist(), lower.cells(), strict=True)}
    return replace(
        _joined(upper, lower, rows),
        rows=np.r_[upper.rows, lower.rows],
        strays=np.r_[upper.strays, lower.strays],
        ragged=np.r_[upper.ragged, lower.ragged],
    )


def _joined(left: Table, right: Table, rows: dict[int, list[str]]) -> Table:
    width = len(left.headers)
    return replace(
        left,
        sheet=left.sheet.with_lines(rows),
        headers=left.headers + right.headers,
        meanings=left.meanings | {width + i: meaning for i, meaning in right.meanings.items()},
        blank=frozenset(),
    )
