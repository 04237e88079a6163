"""Tables whose frequencies or times run along a row, rewritten with one point on each line."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence

from irt_core.data.spelling import tidy
from irt_core.reading.words.names import understand
from irt_core.reading.words.numerals import looks_numeric, proven_marks
from irt_core.reading.words.units import is_unit

Rows = Sequence[list[str]]

MOST_TURNED = 20  # lines in a sheet whose first column names the axis and the quantities
LINES_SEARCHED = 400  # from the top, for header cells that are frequencies
MOST_UNFOLDED = 400  # rows in all tables under such headers
FEWEST_FREQUENCIES = 3
MOST_LABELS = 6  # columns beside the frequencies, among which one names the quantities

_FREQUENCY = re.compile(
    r"(?:\b[fwω] ?= ?|\bat |@ ?)?[(\[]?(?<![\d.,])(\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)[ _]?"
    r"([mkM]?Hz|hz|HZ|rad/s)(?![A-Za-z])[)\]]?"
)


def has_frequencies(line: str) -> bool:
    """Whether a line has several cells such as '25 Hz'."""
    return len(re.findall(r"(?i)\d[ _]?(?:[mk]?Hz|rad/s)", line[:5000])) >= FEWEST_FREQUENCIES


def filled_forward(cells: Sequence[str]) -> list[str]:
    """With each empty cell as the one before it, as under a heading that spans several columns."""
    last = ""
    return [last := cell or last for cell in cells]


def turned(rows: Rows) -> list[list[str]]:
    """The columns as rows if the first cells name an axis and another quantity, or else none."""
    rows = [cells for cells in rows if sum(map(looks_numeric, cells[:9])) > 3]
    first = min((next(i for i, cell in enumerate(row) if cell) for row in rows), default=0)
    named = {meaning.quantity for row in rows if (meaning := understand(row[first]))}
    if len(named) < 2 or not named & {"frequency", "time"}:
        return []
    return [list(column) for column in itertools.zip_longest(*rows, fillvalue="")]


def unfolded(rows: Rows) -> list[list[str]]:
    """The same tables with a column of frequencies in place of header cells, or else none."""
    heads = [i for i, cells in enumerate(rows) if len(_frequencies(cells)) >= FEWEST_FREQUENCIES]
    result, count = [*rows[: heads[0]]] if heads else [], 0
    for start, stop in itertools.pairwise([*heads, len(rows)]):
        head, found = rows[start], _frequencies(rows[start])
        under = rows[start + 1 : stop]
        holds = [any(looks_numeric(_cell(row, i)) for i in found) for row in under]
        units = under[0] if holds and not holds[0] else []
        # The table ends at two lines of text.
        ends = (i for i in range(bool(units), len(under)) if not any(holds[i : i + 2]))
        holds = holds[: next(ends, len(under))]
        body = list(itertools.compress(under, holds))
        if count + len(body) > MOST_UNFOLDED:
            return []
        above = rows[start - 1] if start else []
        table = _by_rows(head, found, body)
        if not table and not _has_own_names(under[: holds.index(True)] if body else []):
            if _names_the_quantities(units, found):
                head, above, units = _with_names(head, units), [], []
            table = _by_columns(above, head, units, _frequencies(head), body)
        count += len(body) * bool(table)
        if (
            table
            and result[-1:] == [above]
            and any(cell in table[0] for cell in filter(understand, above))
        ):
            result.pop()
        # What follows the last row of numbers is the title of the next table.
        end = max((i + 1 for i, held in enumerate(holds) if held), default=0)
        result += [*table, [], *under[end:]] if table else rows[start:stop]
    return result if count else []


def _names_the_quantities(under: list[str], found: dict[int, re.Match[str]]) -> bool:
    """Whether the row under bare frequencies has the names of the columns, and not their units."""
    cells = [_cell(under, i) for i in found]
    is_bare = not any(map(_rest, found.values()))
    return is_bare and any(understand(cell) and not is_unit(cell) for cell in cells)


def _with_names(head: list[str], names: list[str]) -> list[str]:
    """Both rows as one. A frequency holds for all the columns of its group, as a merged cell does.

    Those are the columns whose quantity comes again in other groups.
    """
    names = [" ".join(tidy(name).split()) for name in names]
    quantities = [meaning.quantity if (meaning := understand(name)) else name for name in names]
    counts, spanned = Counter(filter(None, quantities)), filled_forward([*head, *[""] * len(names)])
    return [
        f"{name} {spanned[i] if counts[quantity] > 1 else _cell(head, i)}".strip()
        for i, (name, quantity) in enumerate(zip(names, quantities, strict=True))
    ]


def _has_own_names(between: Rows) -> bool:
    """Whether the lines just above some numbers head them, so that any before are mere remarks."""
    lines = [cells for cells in between if any(cells)]
    named = {meaning.quantity for cells in lines for cell in cells if (meaning := understand(cell))}
    return len(lines) > 1 or "frequency" in named


def _frequencies(cells: list[str]) -> dict[int, re.Match[str]]:
    found = {i: m for i, cell in enumerate(cells) if (m := _FREQUENCY.search(tidy(cell[:120])))}
    return found if len({m[2].lower() for m in found.values()}) == 1 else {}


def _cell(row: list[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _as_in(body: Rows, number: str) -> str:
    """A number from a header, with the decimal mark of the first rows below it."""
    marks = proven_marks([cell for row in body[:3] for cell in row[:20]])
    return re.sub("[.,]", marks.pop(), number) if len(marks) == 1 else number


def _axis_name(found: dict[int, re.Match[str]]) -> str:
    return f"Frequency ({next(iter(found.values()))[2]})"


def _rest(mention: re.Match[str]) -> str:
    """A header cell without its frequency."""
    text = mention.string
    return f"{text[: mention.start()].strip(' _,;-')} {text[mention.end() :].strip(' _,;')}".strip()


def _by_rows(head: list[str], found: dict[int, re.Match[str]], body: Rows) -> list[list[str]]:
    """Each row is a quantity, as an asphalt mixture tester writes them."""
    if any(map(_rest, found.values())):
        return []
    left = [i for i in range(max(map(len, body), default=0)) if i not in found][:MOST_LABELS]
    known = [sum(bool(understand(_cell(row, i))) for row in body) for i in left]
    if max(known, default=0) < 2:
        return []
    named = left[known.index(max(known))]
    names, titles = [], []
    for row in body:
        others = [_cell(row, i) for i in left if i != named and i < min(found)]
        unit = _cell(row, named + 1) if named + 1 in left else ""
        meaning = understand(_cell(row, named), unit)
        has_unit = bool(unit and meaning and not meaning.has_strange_unit)
        names.append(_cell(row, named) + f" ({unit})" * has_unit)
        titles.append(" ".join(cell for cell in others if cell and not (has_unit and cell == unit)))
    corner = [[" ".join(filter(None, head[: min(found)]))]]
    points = [[_as_in(body, m[1]), *(_cell(row, i) for row in body)] for i, m in found.items()]
    heading = [["", *titles]] if any(titles) else corner * (not understand(corner[0][0]))
    return [*heading, [_axis_name(found), *names], *points]


def _by_columns(
    above: list[str], head: list[str], units: list[str], found: dict[int, re.Match[str]], body: Rows
) -> list[list[str]]:
    """Each row is a sweep, under headers such as "E' 1 Hz", or "1 Hz" below "E'"."""
    groups = filled_forward(above) or [""]
    columns: dict[str, dict[str, int]] = {}
    for i, mention in found.items():
        name = _rest(mention) or groups[min(i, len(groups) - 1)]
        name += f" ({_cell(units, i).strip('()[]')})" * bool(_cell(units, i))
        if columns.setdefault(name, {}).setdefault(mention[1], i) != i:
            return []
    meanings = [meaning.quantity for name in columns if (meaning := understand(name))]
    if not meanings or {"temperature", "time"} & set(meanings):
        return []
    if any(a.keys().isdisjoint(b) for a, b in itertools.combinations(columns.values(), 2)):
        return []  # one quantity may go by two names
    others = [i for i in range(len(head)) if i not in found]
    kept = [f"{head[i] or _cell(above, i)} {_cell(units, i)}".strip() for i in others]
    frequencies = dict.fromkeys(mention[1] for mention in found.values())
    points = [
        [
            *(_cell(row, i) for i in others),
            _as_in(body, frequency),
            *(_cell(row, at[frequency]) if frequency in at else "" for at in columns.values()),
        ]
        for row in body
        for frequency in frequencies
    ]
    return [[*kept, _axis_name(found), *columns], *points]
