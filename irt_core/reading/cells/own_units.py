"""Columns whose cells carry their own unit, as 5 %, 25 °C and 0:01:30 do, rewritten as numbers."""

import contextlib
import datetime
import itertools
import math
import re
from collections.abc import Iterator, Sequence

from irt_core.reading.cells.sheet_dump import cell_text
from irt_core.reading.words.names import Meaning, understand
from irt_core.reading.words.numerals import is_placeholder, looks_numeric, number
from irt_core.reading.words.units import find_unit, is_unit
from irt_core.reading.words.vocabulary import KNOWN

FEWEST_CELLS = 3
DAY = 86400
_EPOCH = datetime.date(1899, 12, 31)  # a spreadsheet's day 0, from which it counts long durations

_CLOCK = re.compile(
    r"""(?:(?P<days>\d{1,4})\ days?,?\ |(?P<date>\d{4}-\d\d-\d\d)[\ T])?
    (?P<first>\d{1,5}):(?P<second>[0-5]\d)(?::(?P<third>[0-5]\d))?(?P<fraction>[.,]\d{1,9})?
    (?:\ ?(?P<half>[AP])M|Z|[-+]\d\d:\d\d)?""",
    re.VERBOSE,
)
_PERCENTAGE = re.compile(r"([-+−]?[\d.,]+(?:[eE][-+]?\d+)?)\s?%")
_UNITS = r"°[CF]|K|[kMGm]?(?:Pa|Hz)|rad/s|[mµ]?s|min"
_MEASURE = re.compile(rf"([-+−]?[\d.,]+(?:[eE][-+]?\d+)?)\s?({_UNITS})")
_SIGNS = re.compile(rf"\d(?::\d\d|\s?(?:%|(?:{_UNITS})\b))")
_LETTERS = re.compile("[:%°KPHsm]")  # one is in each of those, and none in a number
# Such as "(hh:mm:ss)" or "min:s".
_CLOCK_FORMAT = re.compile(r"[(\[]*\b(h+|m+|min)\]?:(?:m+|min|s+|sec)(?::s+)?[.,0f]*[)\]]?", re.I)
_BRACKETS = re.compile(r" ?[(\[][^(\[]*[)\]]$")

Rows = list[list[str]]


def has_own_units(lines: Sequence[str]) -> bool:
    """Whether several of these lines may hold such a cell."""
    marked = (line for line in lines if _LETTERS.search(line) and _SIGNS.search(line))
    return len(list(itertools.islice(marked, FEWEST_CELLS))) == FEWEST_CELLS


def has_own_unit(cell: str) -> bool:
    """Whether a cell is a percentage, a number with a unit, a duration or a time of day."""
    return any(form.fullmatch(cell) for form in (_PERCENTAGE, _MEASURE, _CLOCK))


def as_numbers(rows: Rows) -> set[int]:
    """Rewrite such columns, with the unit in their headers, and give the lines that changed."""
    changed: set[int] = set()
    for column in sorted({i for row in rows for i, cell in enumerate(row) if has_own_unit(cell)}):
        for heads, lines in _stretches(rows, column):
            cells = [rows[line][column] for line in lines]
            if sum(map(has_own_unit, cells)) < FEWEST_CELLS:
                continue
            if found := _converted(rows, heads, lines, column):
                values, unit = found
                for line, value in zip(lines, values, strict=True):
                    rows[line][column] = value
                for line in heads if unit else ():
                    rows[line][column] = _with_unit(rows[line][column], unit, len(heads))
                changed |= {*lines, *heads}
    return changed


def _stretches(rows: Rows, column: int) -> Iterator[tuple[list[int], list[int]]]:
    """The lines of a column's name and unit, and those of the values under them."""

    def is_value(line: int) -> bool:
        cell = rows[line][column]
        return has_own_unit(cell) or looks_numeric(cell) or is_placeholder(cell)

    heads: list[int] = []
    filled = (line for line, row in enumerate(rows) if "".join(row[column : column + 1]))
    for are_values, group in itertools.groupby(filled, is_value):
        lines = list(group)
        if are_values:
            yield heads, lines
        elif len(lines) > 1 or not heads or understand(rows[lines[0]][column]):
            heads = lines[-2:] if _is_unit(rows[lines[-1]][column]) else lines[-1:]


def _is_unit(cell: str) -> bool:
    return is_unit(cell) or bool(_CLOCK_FORMAT.fullmatch(cell))


def _converted(
    rows: Rows, heads: list[int], lines: list[int], column: int
) -> tuple[list[str], str] | None:
    """The numbers and their unit, or '' for that of the header; None for labels and timestamps."""
    cells = [rows[line][column] for line in lines]
    heading = " ".join(rows[line][column] for line in heads)
    names = rows[heads[0]] if heads else []
    own = _meaning(names[column]) if names else None
    beside = {m.quantity for i, name in enumerate(names) if i != column and (m := _meaning(name))}
    if any(map(_PERCENTAGE.fullmatch, cells)):
        is_ratio = KNOWN[own.quantity].dimension in ("strain", "number") if own else not beside
        return _percentages(cells, heading) if is_ratio else None
    if any(map(_MEASURE.fullmatch, cells)):
        unit = rows[heads[1]][column] if heads[1:] else own.unit if own else ""
        return _measures(cells, KNOWN[own.quantity].dimension, unit) if own else None
    others = sum(map(looks_numeric, rows[lines[len(lines) // 2]]))
    is_time = own.quantity == "time" if own else others <= 2 or bool(beside)
    if others and is_time and beside.isdisjoint(("time", "frequency")):
        return _seconds(cells, heading)
    return None


def _meaning(name: str) -> Meaning | None:
    return understand(_CLOCK_FORMAT.sub("", name[:200]).strip())


def _percentages(cells: list[str], heading: str) -> tuple[list[str], str]:
    """As they are shown, or as fractions if plain numbers stand among them under no per cent."""
    found = [_PERCENTAGE.fullmatch(cell) for cell in cells]
    shown = [share[1] if share else cell for share, cell in zip(found, cells, strict=True)]
    if "%" in heading:
        return shown, ""
    if heading and not any(map(looks_numeric, cells)):
        return shown, "%"
    fractions = (
        cell_text(number(value, "," if "," in value else ".") / 100) if share else value
        for share, value in zip(found, shown, strict=True)
    )
    return list(fractions), ""


def _measures(cells: list[str], dimension: str, stated: str) -> tuple[list[str], str] | None:
    """None unless the cells and their header give one and the same unit of this dimension."""
    found = [_MEASURE.fullmatch(cell) for cell in cells]
    written = {measure[2] for measure in found if measure} | ({stated} - {""})
    units = {find_unit(unit, dimension) for unit in written}
    if len(units) > 1 or not (unit := units.pop()):
        return None
    return [m[1] if m else cell for m, cell in zip(found, cells, strict=True)], unit.name


def _seconds(cells: list[str], heading: str) -> tuple[list[str], str] | None:
    """None if 12:30 could be in hours or in minutes, or if plain numbers stand among them."""
    stated = _CLOCK_FORMAT.search(heading)
    found = [_CLOCK.fullmatch(cell) for cell in cells]
    if any(looks_numeric(cell) and number(cell) != 0 for cell in cells):
        return None
    clocks = list(filter(None, found))
    if not stated and not any(clock["third"] or clock["fraction"] for clock in clocks):
        return None
    in_hours = stated[1][0] in "hH" if stated else False
    dates = [_day(clock["date"]) for clock in clocks if clock["date"]]
    start = dates[0] if dates and dates[0] > 365 else 0
    result, midnights, last = list[str](), 0, -math.inf
    for clock, cell in zip(found, cells, strict=True):
        if clock:
            days = _day(clock["date"]) - start if clock["date"] else int(clock["days"] or 0)
            time = days * DAY + _time_of_day(clock, in_hours)
            # A time of day starts again at midnight; a duration that does so starts another test.
            midnights += DAY * 0.9 < last - time < DAY and result[0] != "0" and last < DAY
            last, cell = time, cell_text(round(time + midnights * DAY, 9))
        result.append(cell)
    return result, "s"


def _day(date: str) -> float:
    with contextlib.suppress(ValueError):
        return (datetime.date.fromisoformat(date) - _EPOCH).days
    return math.nan


def _time_of_day(clock: re.Match[str], in_hours: bool) -> float:
    first, second = int(clock["first"]), int(clock["second"])
    fraction = float((clock["fraction"] or "0").replace(",", "."))
    if clock["half"]:
        first = first % 12 + 12 * (clock["half"] == "P")
    if clock["third"]:
        return 3600 * first + 60 * second + int(clock["third"]) + fraction
    return (60 * first + second + fraction) * (60 if in_hours or clock["date"] else 1)


def _with_unit(cell: str, unit: str, rows: int) -> str:
    """One of the `rows` cells of a heading, with this unit in place of any other."""
    if _is_unit(cell):
        return unit
    name = _CLOCK_FORMAT.sub("", cell).strip(" /,")
    if (meaning := understand(name)) and meaning.unit:
        name = re.sub(rf"(?: in|[ /,_(\[])+{re.escape(meaning.unit)}[)\]]?$", "", name)
    name = _BRACKETS.sub("", name)
    return name if rows > 1 else f"{name} ({unit})"
