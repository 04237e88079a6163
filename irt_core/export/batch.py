"""A batch as tidy CSV files, and its choices as the plain values of a project."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from irt_core.batch.choices import BatchChoices, Role
from irt_core.batch.limits import MOST_LIMITS, Limit
from irt_core.batch.table import BatchTable
from irt_core.data.plain_text import comment, quoted
from irt_core.export.stored import NULL, field
from irt_core.export.tables import PROGRAM
from irt_core.relaxation.result import Reconstruction
from irt_core.version import CITATION

CURVE_COLUMNS = "sample,quantity,time (s),relaxation modulus (Pa),lower (Pa),upper (Pa),reliable"
INTERVALS = (
    "A column that ends in _uncertainty has half the 95 % interval. An empty cell is withheld."
)


def table_csv(table: BatchTable) -> bytes:
    """`#` lines, a row of column names, and a row for each sample."""
    cells = table.cells()
    remarks = [table.verdict, INTERVALS, *table.warnings]
    remarks += [f"Reference: {table.reference}"] * bool(table.reference)
    remarks += [
        f"Limits of {limit.column}: lower {limit.lower}, upper {limit.upper}"
        for limit in table.limits
    ]
    rows = (",".join(map(_cell, row)) for row in [cells, *zip(*cells.values(), strict=True)])
    return _lines([*_header("table", remarks), *rows])


def curves_header() -> bytes:
    """What starts the long table of curves."""
    remark = "Lower to upper is the 95 % band. Use a curve only where reliable is 1."
    return _lines([*_header("curves", [remark]), CURVE_COLUMNS])


def curve_lines(result: Reconstruction) -> list[str]:
    """The lines of one G(t) in the long table, without the name that starts each."""
    none = np.full(result.time.size, np.nan)
    band = (none if edge is None else edge for edge in (result.lower, result.upper))
    columns = (column.tolist() for column in (result.time, result.modulus, *band, result.trusted))
    quantity = f"{result.spectrum.symbol}(t)"
    return [
        f"{quantity},{t!r},{g!r},{lower!r},{upper!r},{trusted:d}".replace("nan", "")
        for t, g, lower, upper, trusted in zip(*columns, strict=True)
    ]


def named_lines(name: str, lines: Iterable[str]) -> bytes:
    """Those lines, each after the sample's name."""
    start = quoted(name)
    return _lines(f"{start},{line}" for line in lines)


def curves_csv(results: Iterable[tuple[str, Reconstruction]]) -> bytes:
    """Every G(t) in one long table, by name."""
    return curves_header() + b"".join(named_lines(n, curve_lines(r)) for n, r in results)


def _header(kind: str, remarks: Iterable[str]) -> Iterator[str]:
    yield comment(f"i-Rheo-Tempo batch {kind} from {PROGRAM}")
    yield from map(comment, [*remarks, f"Method: {CITATION}"])


def _cell(value: str | float | None) -> str:
    if isinstance(value, str):
        return value and quoted(value)
    return repr(float(value)) if value is not None and math.isfinite(value) else ""


def _lines(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()


def stored_choices(choices: BatchChoices) -> dict[str, Any]:
    """Values that JSON can hold."""
    return {"series": choices.series, "limits": [vars(limit) for limit in choices.limits]}


def choices_from(saved: Any) -> BatchChoices:
    """The inverse of `stored_choices`. Damage raises `ValueError`."""
    if len(limits := field(saved, "limits", list)) > MOST_LIMITS:
        raise ValueError(f"it has more than {MOST_LIMITS} limits")
    return BatchChoices(
        tuple(
            Limit(field(one, "column", str), _number(one, "lower"), _number(one, "upper"))
            for one in limits
        ),
        field(saved, "series", str, NULL),
    )


def role_from(saved: Any) -> Role:
    """A sample's role, from the plain values of its fields."""
    return Role(_number(saved, "series_value"), field(saved, "is_reference", bool))


def _number(saved: Any, name: str) -> float | None:
    if (value := field(saved, name, float, int, NULL)) is not None and not math.isfinite(value):
        raise ValueError(f"“{name}” is not a number")
    return None if value is None else float(value)
