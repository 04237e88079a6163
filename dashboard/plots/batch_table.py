"""A batch's table as HTML, for the Samples tab and the report."""

from collections.abc import Sequence

from markupsafe import Markup, escape

from dashboard.notation import powers
from dashboard.plots.units import SI, Units
from dashboard.text import tag
from irt_core.batch.limits import Limit, worst
from irt_core.batch.rows import FAILED, Row
from irt_core.batch.table import RANGES, BatchTable, NumberColumn
from irt_core.data.plain_text import one_line
from irt_core.data.spans import duration
from irt_core.settings import in_words

MARKS = {
    "within": "good",
    "too close to call": "caution",
    "not determined": "caution",
    "outside": "bad",
}
GRADES = {"consistent": "good", "approximate": "caution", "inconsistent": "bad", FAILED: "bad"}
SIGNS = {"within": "✓", "too close to call": "?", "not determined": "?", "outside": "✗"}
NONE = "–"
COLUMNS_IN_PRINT = 4  # beside the samples' names
_SPAN = Markup('<span class="{}" aria-description="{}">{}</span>')


def cells_of(
    table: BatchTable, units: Units = SI, names: Sequence[str] = ()
) -> list[dict[str, str]]:
    """Each row's cells by heading. `names` are the first of each, if not the samples' own.

    The columns that have limits come first.
    """
    rows, limited = [], {limit.key for limit in table.limits}
    for row, mark, name in zip(
        table.rows, table.marks, names or [one_line(row.name) for row in table.rows], strict=True
    ):
        cells: dict[str, str] = {"Sample": name}
        if table.series:
            value = row.series_value
            heading = table.series + "\N{ZERO WIDTH SPACE}"  # so that it is no other column's
            cells[heading] = NONE if value is None else powers(f"{value:g}")
        if mark:
            reasons = (f"{limit_text(table, one, units)}: {one.mark(row)}." for one in table.limits)
            cells["Limits"] = _span(mark, MARKS[mark], " ".join(reasons))
        numbers = {c: _number(table, c, row, units) for c in table.columns}
        cells |= {one_line(c.label): numbers[c] for c in table.columns if c.key in limited}
        cells["Grade"] = _span(row.grade or NONE, GRADES.get(row.grade, ""))
        cells["Worst finding"] = _finding(row)
        if any(other.difference for other in table.rows):
            heading = "Against the reference" if table.reference else "Against its own reference"
            cells[heading] = _span(powers(row.difference) or NONE, "words")
        if any(column.key in RANGES for column in table.columns):
            cells |= _ranges(row, units)
        cells |= {one_line(c.label): numbers[c] for c in table.columns if c.key not in RANGES}
        if any(other.settings for other in table.rows):
            own = "; ".join(in_words(name, value) for name, value in row.settings.items())
            cells["Own settings"] = _span(own or NONE, "words")
        rows.append(cells)
    return rows


def reported(table: BatchTable, units: Units) -> Markup:
    """The verdict and the limits, then the table in parts that fit the width of a page."""
    rows = cells_of(table, units)
    said = [table.verdict, *table.warnings]
    said += [f"The reference is {table.reference}."] * bool(table.reference)
    said += [f"Limit: {limit_text(table, limit, units)}." for limit in table.limits]
    first, *others = rows[0]
    parts = [tag("p", one_line(" ".join(said)))]
    for start in range(0, len(others), COLUMNS_IN_PRINT):
        headings = [first, *others[start : start + COLUMNS_IN_PRINT]]
        lines = (tag("tr", *(tag("td", row[heading]) for heading in headings)) for row in rows)
        head = tag("tr", *(tag("th", heading) for heading in headings))
        parts.append(tag("table", head, *lines, css="batch"))
    return Markup().join(parts)


def limit_text(table: BatchTable, limit: Limit, units: Units = SI) -> str:
    """Such as 'η₀ from 4000 to 5000 Pa·s'."""
    known = (column for column in table.columns if limit.concerns(column.key, column.unit))
    column = next(known, NumberColumn(limit.key, limit.key.replace("_", " "), limit.unit))
    unit, factor = units.of(column.unit)
    lower, upper = (b is not None and f"{factor * b:.6g}" for b in (limit.lower, limit.upper))
    span = f"at least {lower}" if lower else f"at most {upper}"
    return powers(
        f"{column.label} {f'from {lower} to {upper}' if lower and upper else span} {unit}".strip()
    )


def _span(text: str, css: str, meaning: str = "") -> Markup:
    if not meaning:
        return tag("span", text, css=css)
    return _SPAN.format(css, powers(meaning), text)


def _finding(row: Row) -> Markup:
    if row.problem:
        return _span(one_line(row.problem), "bad words")
    found = row.finding
    if found is None or found.level not in ("caution", "bad"):
        return escape(NONE)
    return _span(found.label, found.level, found.detail)


def _ranges(row: Row, units: Units) -> dict[str, str]:
    low, high, first, last = (
        number and units.readout(number) for number in map(row.number, RANGES)
    )
    valid = f"{_brief(low.value)} to {_brief(high.value)} {high.unit}" if low and high else NONE
    reliable = f"{duration(first.value)} to {duration(last.value)}" if first and last else NONE
    return {"Valid range": powers(valid), "Reliable": powers(reliable)}


def _brief(value: float) -> str:
    return f"{float(f'{value:.3g}'):.4g}"


def _number(table: BatchTable, column: NumberColumn, row: Row, units: Units) -> str:
    number = column.of(row)
    text = powers(units.readout(number).text) if number else NONE
    mark = worst(one.mark(row) for one in table.limits if one.concerns(column.key, column.unit))
    return (
        _span(f"{text} {SIGNS[mark]}", MARKS[mark], mark.capitalize()) if mark and number else text
    )
