"""Find the rows of names and units among the lines above a block of numbers."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass

from irt_core.reading.cells.sheets import COMMENT, SEPARATORS, SPACES, split
from irt_core.reading.limits import MOST_COLUMNS
from irt_core.reading.tables.alignment import Body, aligned, following, spread
from irt_core.reading.tables.titles import NUMBERED, column_titles, under_group_names
from irt_core.reading.words.names import Meaning, Understand
from irt_core.reading.words.units import find_unit, is_unit
from irt_core.reading.words.vocabulary import KNOWN

NEAREST_LINES, FARTHEST_LINES = 6, 40

Rows = dict[int, list[str]]  # the cells of lines, by their position among the lines above a table

RECOGNISED = 3
# RepTate's first line, such as 'Mw=94.9;chem=PI;'.
PARAMETERS = re.compile(r"(?:\s*+\w++\s*+=[^;=]*+;)+\s*+(?:\w++=[^;=]*+)?")
_FACTOR = re.compile(r"[(\[]?[x×*] ?10(?:00|\^|[⁻³⁴⁵⁶⁷⁸⁹])")
_LIKE_A_UNIT = re.compile(rf"[(\[]|{_FACTOR.pattern}|(?:in|en|em) (?:\w?Pa|Hz|rad/s)$")
_HEADS = (
    "storage",
    "loss",
    "complex_modulus",
    "phase",
    "tan_delta",
    "modulus",
    "compliance",
    "msd",
)
# What pandas writes in an empty cell of the first row.
_UNNAMED = re.compile(r"^Unnamed: \d+(?:_level_\d+)?$")


@dataclass(frozen=True)
class Header:
    """The cells over one column: its name, its unit, and a title such as the sample's name."""

    name: str = ""
    unit: str = ""
    title: str = ""

    def __str__(self) -> str:
        return f"{self.name} ({self.unit})" if self.name and self.unit else self.name or self.unit


@dataclass(frozen=True)
class Heading:
    """The headers of a table, and how well their names are known, from 0 up.

    `line` and `last` are the positions of the first line of names and of the heading's last line.
    """

    headers: tuple[Header, ...]
    line: int
    last: int
    score: int


def find_heading(above: Sequence[str], body: Body, understand: Understand) -> Heading | None:
    """The heading among the lines `above`, or None if the table has none."""
    near = _heading(above, NEAREST_LINES, body, understand)
    if near or len(above) <= NEAREST_LINES or body.rows == 1:
        return near
    far = _heading(above, FARTHEST_LINES, body, understand)
    return far if far and far.score > RECOGNISED else None


def _heading(
    above: Sequence[str], depth: int, body: Body, understand: Understand
) -> Heading | None:
    lines = range(max(len(above) - depth, 0), len(above))
    is_reptate = bool(above and PARAMETERS.fullmatch(above[0]))
    rows = {
        i: cells
        for i in lines
        if (i or not is_reptate) and (cells := _cells(above[i], body, understand, is_reptate))
    }
    named, labels = _rows_of_names(rows, understand)
    plain = [i for i in named if not COMMENT.match(above[i])]
    if (line := _best_line(named, plain, body, understand)) is None:
        return None
    score = _score(named[line], understand)
    last = max((i for i in named if i > line and _is_unit_row(rows[i])), default=line)
    if line + 1 in rows and _names_the_index(rows[line + 1], named[line], understand):
        named[line], last = [rows.pop(line + 1)[0], *named[line][1:]], max(last, line + 1)
    names = aligned(named[line], body, understand)
    rows = {i: following(cells, named[line], names) for i, cells in rows.items()}
    if line in plain:
        # The commas of a comment part no titles.
        rows = {i: cs for i, cs in rows.items() if not COMMENT.match(above[i]) or _is_unit_row(cs)}
    titles = following(labels[line], named[line], names) if line in labels else None
    headers = tuple(
        _specific(h, understand) for h in _headers(names, titles, line, rows, understand)
    )
    return Heading(headers, line - (line in labels), last, score)


def _rows_of_names(rows: Rows, understand: Understand) -> tuple[Rows, Rows]:
    """The rows that may name the columns, each completed from the row above it, and any titles.

    A row gives titles, such as 'run 2', where the row above it has the names.
    """
    named = {i: cells for i, cells in rows.items() if _count(cells) > 1}
    scores = {i: _score(cells, understand) for i, cells in named.items()}
    labels: Rows = {}
    for i in [i for i in named if i - 1 in rows and not _is_unit_row(rows[i])]:
        upper = [meaning for cell in rows[i - 1] if (meaning := understand(cell, ""))]
        may_head = _score(rows[i - 1], understand) > scores[i] or (
            any(map(_is_complete, upper)) and _has_only_axes(rows[i], understand)
        )
        if may_head and (
            grouped := under_group_names(rows.get(i - 2, []), rows[i - 1], rows[i], understand)
        ):
            named[i], labels[i] = grouped
            scores[i] = _score(named[i], understand)
            continue
        # A title such as "Gel, frequency sweep" is not the first half of a name.
        is_title = scores[i] >= RECOGNISED and any(meaning.qualifier for meaning in upper)
        if i - 1 not in named or is_title:
            continue
        # Long names may be broken over two rows.
        pairs = itertools.zip_longest(rows[i - 1], rows[i], fillvalue="")
        joined = [f"{upper} {lower}".strip() for upper, lower in pairs]
        if _score(joined, understand) > max(scores[i], scores[i - 1]):
            named[i], scores[i] = joined, _score(joined, understand)
    return named, labels


def _best_line(named: Rows, plain: list[int], body: Body, understand: Understand) -> int | None:
    """The line whose names are best known, or else one with a cell over every column.

    The `plain` lines are no comments.
    """
    scores = {i: _score(cells, understand) for i, cells in named.items()}
    full = [i for i in named if _count(named[i]) >= len(body.filled) - body.numbered]
    if likely := [i for i in named if scores[i] >= RECOGNISED]:
        return max(likely, key=lambda i: (i in plain and i in full, scores[i], i))
    full = [i for i in full if i in plain or scores[i] or _is_unit_row(named[i])]
    return max(full, key=lambda i: (not _is_unit_row(named[i]), scores[i], i), default=None)


def _names_the_index(cells: list[str], names: list[str], understand: Understand) -> bool:
    """Whether the first column's name has a line to itself below the others, as pandas puts it."""
    is_alone = _count(cells) == 1 and _has_only_axes(cells[:1], understand)
    is_missing = not any(_has_only_axes([name], understand) for name in names)
    return is_alone and is_missing and not understand(names[0], "")


def _has_only_axes(cells: Sequence[str], understand: Understand) -> bool:
    names = itertools.filterfalse(NUMBERED.fullmatch, cells)
    known = {meaning.quantity for name in names if (meaning := understand(name, ""))}
    return known - {"sample"} in ({"frequency"}, {"time"})


def _specific(header: Header, understand: Understand) -> Header:
    """A plain 'Modulus' is named by its title if that says which, as a plot's legend does."""
    if header.title and (name := understand(header.name, header.unit)) and "vague" in name.traits:
        title = understand(header.title, name.unit)
        if title and name.quantity == "modulus" and title.quantity in ("storage", "loss"):
            return Header(header.title, name.unit)
    return header


def _score(cells: Sequence[str], understand: Understand) -> int:
    """Two points for each exact name of a quantity, and one for each doubtful name."""
    return sum(
        2 - bool(meaning.qualifier or "vague" in meaning.traits or is_unit(cell))
        for cell in cells
        if (meaning := understand(cell, "")) and KNOWN[meaning.quantity].dimension != "text"
    )


def _headers(
    names: list[str],
    titles: list[str] | None,
    line: int,
    rows: Rows,
    understand: Understand,
) -> tuple[Header, ...]:
    below = [cells for i, cells in rows.items() if i > line]
    over = rows.get(line - 1, [])
    near = [*below, over] if _count(over) > 1 else below
    units = max(filter(_is_unit_row, near), key=lambda cells: sum(map(is_unit, cells)), default=[])
    if units is over and not all(is_unit(cell) or cell[:1] in "[(-" for cell in over):
        units = []
    if units and _has_units_already(names, units, understand):
        units = []
    if not units and below and _has_shape_of_units(below[0], names, understand):
        units = below[0]
    if titles is None:
        near = [cells for cells in (over, *below) if cells is not units and cells != names]
        far = [cells for i, cells in rows.items() if i < line - 1]
        titles = column_titles(names, near, far, understand)
    columns = itertools.zip_longest(names, units, titles, fillvalue="")
    return tuple(Header(name[:200], _bare(unit)[:40], title[:80]) for name, unit, title in columns)


def _has_units_already(names: list[str], cells: list[str], understand: Understand) -> bool:
    """Whether names state their units, and the row that looks like units holds titles such as C."""
    pairs = itertools.zip_longest(names, cells, fillvalue="")
    known = [(m, cell) for name, cell in pairs if (m := understand(name, "")) and cell]
    return bool(known) and all(
        m.unit and not find_unit(cell, KNOWN[m.quantity].dimension) and not _FACTOR.match(cell)
        for m, cell in known
    )


def _bare(unit: str) -> str:
    return re.sub(r"^(?:in|en|em|/) ", "", unit.strip("()[] "))


def _has_shape_of_units(cells: list[str], names: list[str], understand: Understand) -> bool:
    """Unknown units still show: one word under the axis, and another under the moduli."""
    words = [cell for cell in cells if cell]
    if len(words) == _count(names) == 3 and len(set(words)) == 2:
        return True
    under: dict[str, list[str]] = {"frequency": [], "time": [], "pressure": []}
    for name, cell in itertools.zip_longest(names, cells, fillvalue=""):
        if (meaning := understand(name, "")) and not meaning.unit:
            under.get(KNOWN[meaning.quantity].dimension, []).append(cell)
    axes, moduli = under["frequency"] or under["time"], set(under["pressure"])
    return len(axes) == len(moduli) == 1 and all((*axes, *moduli)) and axes[0] not in moduli


def _count(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))


def _is_unit_row(cells: Sequence[str]) -> bool:
    units = sum(is_unit(cell) or bool(_LIKE_A_UNIT.match(cell)) for cell in cells)
    return units > 0 and 3 * units >= _count(cells)


def _cells(line: str, body: Body, understand: Understand, is_reptate: bool) -> list[str]:
    """The cells of a line, or none if they do not fit the columns."""
    if len(line) > 50 * MOST_COLUMNS:
        return []
    if comment := COMMENT.match(line):
        line = re.sub(r"(?i)^ *(columns?|fields|units?) ?[:=]", "", line[comment.end() :])
    cells = [_UNNAMED.sub("", cell.strip()) for cell in split(line, body.separator)[:MOST_COLUMNS]]
    if body.separator != SPACES and len(cells) > 1:
        # The mark of a comment may have a cell of its own.
        is_indented = comment and not cells[0] and len(cells) > len(body.first_rows[0])
        return cells[1:] if is_indented else cells
    if body.separator != SPACES and _heads_all(cells[0] if cells else "", understand):
        return cells
    # The header need not be separated as the numbers are.
    line = line if body.separator == SPACES else "".join(cells)
    ways = [split(line, separator) for separator in SEPARATORS[:-1] if separator in line]
    ways += [re.split(r"\s{2,}", line.strip())]
    for way in ways:
        if _count(way := [cell.strip() for cell in way]) == len(body.filled):
            return spread([cell for cell in way if cell], body.filled)
        # RepTate's files may have lost their last columns and kept the names.
        if is_reptate and _count(way) > len(body.filled) and "\t" in line:
            return spread(way, body.filled)
    words = split(line, SPACES)
    if len(words) > 4 * len(body.filled):
        return []
    if not all(is_unit(word) or word.startswith(("(", "[")) for word in words):
        phrases = _phrases(words, understand)
        is_one_each = len(words) == len(body.filled) and all(understand(w, "") for w in words)
        words = words if is_one_each else phrases
        may_be_prose = comment or body.separator != SPACES
        if may_be_prose and _score(words, understand) < RECOGNISED:
            return []
    is_short = body.numbered and len(words) == len(body.filled) - 1
    if is_short and all(is_unit(word) or word.startswith(("(", "[")) for word in words):
        return spread(words, body.filled[1:])
    if len(words) == len(body.filled) or is_short:
        return spread(words, body.filled)
    if len(words) < len(body.filled) and all(understand(w, "") or is_unit(w) for w in words):
        return spread(words, body.filled)
    return []


def _heads_all(cell: str, understand: Understand) -> bool:
    """Whether a cell that is alone in its line may say what the columns below it hold."""
    meaning = understand(cell, "")
    if meaning is None or meaning.qualifier or meaning.has_strange_unit:
        return False
    return meaning.quantity in _HEADS and _is_complete(meaning)


def _is_complete(meaning: Meaning) -> bool:
    return bool(meaning.unit) or meaning.quantity == "tan_delta"


def _is_unit_of_previous(word: str) -> bool:
    return word.startswith(("(", "[", "/")) or word in ("in", "en", "em")


def _phrases(words: list[str], understand: Understand) -> list[str]:
    """Join the words of names such as 'Storage modulus (Pa)' that only spaces separate."""
    phrases: list[str] = []
    start = 0
    while start < len(words):
        stop = start + 1
        for end in range(start + 2, min(start + 5, len(words)) + 1):
            if _is_one_name(words[start:end], understand):
                stop = end
        phrase = " ".join(words[start:stop])
        is_open = phrases and re.search(r"[(\[][^)\]]*$", phrases[-1])
        if phrases and (is_open or _is_unit_of_previous(phrase)):
            phrases[-1] += f" {phrase}"
        else:
            phrases.append(phrase)
        start = stop
    return phrases


def _is_one_name(words: list[str], understand: Understand) -> bool:
    meaning = understand(" ".join(words), "")
    if meaning is None or meaning.qualifier:
        return False
    return not meaning.unit or (is_unit(meaning.unit) and meaning.unit in " ".join(words[-2:]))
