"""A table with one column of values and one that says what each is, with a column for each."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from irt_core.reading.cells.turning import filled_forward
from irt_core.reading.limits import MOST_REWRITTEN_ROWS
from irt_core.reading.tables.headers import Header
from irt_core.reading.tables.table import Table
from irt_core.reading.tables.titles import NUMBERED
from irt_core.reading.words.names import Understand, meaning_as
from irt_core.reading.words.numerals import looks_numeric
from irt_core.reading.words.units import is_unit
from irt_core.reading.words.vocabulary import KNOWN, PAIRED, PAIRS, WORDS, name_key

MOST_LABELS, ROWS_LOOKED_AT = 40, 8

Cells = Sequence[str]


def widened(table: Table, understand: Understand) -> Table:
    """The table with a row for each point, or as it is if it is not plainly a long one."""
    if not _may_be_long(table, understand):
        return table
    rows = table.cells()
    columns = list(zip(*rows, strict=True))
    label = next((i for i, cs in enumerate(columns) if _names_a_pair(table, cs, understand)), None)
    if label is None or (value := _values(table, rows[0])) is None:
        return table
    units = [i for i, header in enumerate(table.headers) if name_key(header.name) in WORDS["units"]]
    labels = filled_forward(columns[label])
    kinds = list(zip(labels, columns[units[0]] if units else [""] * len(rows), strict=True))
    distinct = list(dict.fromkeys(kinds))
    kept = [i for i in range(len(columns)) if i not in (label, value, *units)]
    shared = [columns[i] for i in kept if _tells_points_apart(table, i, columns[i], labels)]
    if len(distinct) > MOST_LABELS or not shared or not (firsts := _first_rows(shared, kinds)):
        return table
    points = {n: [rows[n][i] for i in kept] + [""] * len(distinct) for n in dict.fromkeys(firsts)}
    for first, row, kind in zip(firsts, rows, kinds, strict=True):
        points[first][len(kept) + distinct.index(kind)] = row[value]
    lines, may_be_cut = table.rows[list(points)], table.may_be_cut and value == len(columns) - 1
    # A number that may be cut off stays in the file's last line, where it is looked for.
    if may_be_cut and firsts[-1] == max(points):
        lines[-1] = table.rows[-1]
    headers = [table.headers[i] for i in kept]
    headers += [_header(*kind, table.headers[value], understand) for kind in distinct]
    return replace(
        table,
        sheet=table.sheet.with_lines(dict(zip(lines.tolist(), points.values(), strict=True))),
        headers=tuple(headers),
        meanings={i: m for i, h in enumerate(headers) if (m := understand(h.name, h.unit))},
        rows=lines,
        blank=frozenset(),
        note=f"The values in column {value + 1} were put in a column for each name in column "
        f"{label + 1}. Other numbers of columns refer to that wider table.",
    )


def _may_be_long(table: Table, understand: Understand) -> bool:
    """Whether no header names a modulus or the like, and a cell in a few of the rows does."""
    known = {meaning.quantity for meaning in table.meanings.values()}
    if not known or known & {"storage", "loss"} or any(pair <= known for pair in PAIRS):
        return False
    if not 0 < table.rows.size <= MOST_REWRITTEN_ROWS:
        return False
    lines = {*table.rows[:ROWS_LOOKED_AT], *table.rows[:: table.rows.size // ROWS_LOOKED_AT + 1]}
    words = {cell for line in lines for cell in table.sheet.cells(line) if cell[:1].isalpha()}
    return any((m := understand(word, "")) and m.quantity in PAIRED for word in words)


def _names_a_pair(table: Table, cells: Cells, understand: Understand) -> bool:
    labels = set(cells)
    if len(labels) > MOST_LABELS or not cells[0]:
        return False
    if not any(meaning.quantity == "frequency" for meaning in table.meanings.values()):
        labels = {label for label in labels if not NUMBERED.fullmatch(label)}
    named = {meaning.quantity for label in labels if (meaning := understand(label, ""))}
    return any(pair <= named for pair in PAIRS)


def _values(table: Table, first: Cells) -> int | None:
    """The one column that is headed as values are, or else the one with numbers of unknown kind."""
    headed, unknown = [], []
    for i, (header, cell) in enumerate(zip(table.headers, first, strict=True)):
        words = [name_key(word) for word in re.findall(r"[^\W_]+", header.name)]
        if not looks_numeric(cell):
            continue
        if i in table.meanings:
            headed += [i] * (table.meanings[i].quantity == "modulus")
        elif words and not set(words) & set(WORDS["vetoes"]):
            unknown.append(i)
            headed += [i] * (is_unit(header.name) or words[0] in WORDS["values"])
    found = headed or unknown
    return found[0] if len(found) == 1 else None


def _first_rows(shared: Sequence[Cells], kinds: Sequence[tuple[str, str]]) -> list[int]:
    """For each row the first that is of the same point, or none if that is in doubt."""
    seen, firsts, found = Counter[tuple](), dict[tuple, int](), []
    for n, (key, kind) in enumerate(zip(zip(*shared, strict=True), kinds, strict=True)):
        seen[key, kind] += 1
        found.append(firsts.setdefault((key, seen[key, kind]), n))
    # Where nothing but their order pairs the rows, one that is missing would shift the rest.
    counts = {(key, count) for (key, _), count in seen.items()}
    return found if len(counts) == len(dict(counts)) else []


def _tells_points_apart(table: Table, column: int, cells: Cells, labels: Cells) -> bool:
    """Whether the rows of one point share a cell, as they do a frequency and not an error."""
    meaning = table.meanings.get(column)
    if meaning and meaning.quantity in ("frequency", "sample"):
        return True
    labels_of = Counter(cell for cell, _ in set(zip(cells, labels, strict=True)))
    return 2 * sum(count > 1 for count in labels_of.values()) >= len(labels_of)


def _header(label: str, unit: str, values: Header, understand: Understand) -> Header:
    """A label, with the logarithm and the unit of the column of values if it has none itself."""
    meaning = understand(label, unit)
    if meaning is None:
        return Header(label[:200], unit[:40])
    shared = meaning_as("storage", values.name, values.unit)
    if not unit and KNOWN[meaning.quantity].dimension == "pressure":
        unit = shared.unit
    logarithm = "".join(shared.traits & {"log", "ln"} - meaning.traits)
    return Header(f"{logarithm} {label}".strip(), unit[:40])
