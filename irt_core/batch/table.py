"""The tidy table of a batch: a row for each sample, and a column for each number."""

import difflib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np

from irt_core.batch.difference import LogCurve, log_curve
from irt_core.batch.limits import Limit, Mark, worst
from irt_core.batch.rows import FAILED, Row, failed_row, row_of
from irt_core.batch.series import stated_value
from irt_core.batch.trend import Trend, trend_of
from irt_core.batch.typed import name_and_unit, typed_number
from irt_core.data.measurements import Measurement, Reference
from irt_core.data.notebook import Columns, Shown
from irt_core.data.result import Result
from irt_core.data.summary import Readout
from irt_core.errors import InputError
from irt_core.laboratory.properties import QUANTITIES
from irt_core.relaxation.reconstruction import reconstruct
from irt_core.relaxation.result import Reconstruction
from irt_core.settings import Settings, spell
from irt_core.superposition.result import MasterCurve

RANGES = ("valid_from", "valid_to", "reliable_from", "reliable_to")
FIRST = ("modulus_factor", "time_factor", "zero_shear_viscosity", "equilibrium_modulus")
ORDER = (*RANGES, *FIRST, "property_frequency", *QUANTITIES)  # of the columns; any others follow


class NumberColumn(NamedTuple):
    """A column of numbers. `key` is stable, and `label` is for people."""

    key: str
    label: str
    unit: str

    def header(self, suffix: str = "") -> str:
        """Such as 'crossover (rad/s)'."""
        return self.key + suffix + f" ({self.unit})" * bool(self.unit)

    def of(self, row: Row) -> Readout | None:
        """The sample's number in it, if it has one."""
        number = row.number(self.key)
        return number if number and number.unit == self.unit else None


@dataclass(frozen=True, eq=False, repr=False)
class BatchTable(Shown):
    """Samples side by side. `to_frame()` gives the table as the CSV file has it.

    Attributes
    ----------
    rows : tuple
        One for each sample, in the order of the series if there is one.
    limits : tuple
        Each with its `column`, `lower` and `upper`.
    series, reference : str
        The names of the series and of the reference sample. Either may be empty.
    """

    rows: tuple[Row, ...]
    limits: tuple[Limit, ...] = ()
    series: str = ""
    reference: str = ""

    @cached_property
    def columns(self) -> tuple[NumberColumn, ...]:
        """Those of numbers, in which some sample has a value."""
        labels: dict[tuple[str, str], dict[str, None]] = {}
        for row in self.rows:
            for number in row.numbers:
                labels.setdefault((number.key, number.unit), {})[number.label] = None
        found = (NumberColumn(key, _common([*own]), unit) for (key, unit), own in labels.items())
        return tuple(sorted(found, key=lambda c: (*ORDER, c.key).index(c.key)))

    @cached_property
    def marks(self) -> tuple[Mark | None, ...]:
        """Each sample's worst against the limits; None without limits."""
        return tuple(worst(limit.mark(row) for limit in self.limits) for row in self.rows)

    @property
    def verdict(self) -> str:
        """How many samples there are, and how they stand against the limits."""
        failed, count = sum(row.grade == FAILED for row in self.rows), len(self.rows)
        samples = f"{count:,} sample{'s' * (count != 1)}" + f", of which {failed:,} failed" * bool(
            failed
        )
        marks = ", ".join(f"{n:,} {mark}" for mark, n in Counter(filter(None, self.marks)).items())
        return f"{samples}." + f" Against the limits: {marks}." * bool(marks)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Limits on no column, and samples that lack the number of the series."""
        found = [
            self._unknown(limit.column)
            for limit in self.limits
            if not any(limit.concerns(c.key, c.unit) for c in self.columns)
        ]
        lacking = [r.name for r in self.rows if r.series_value is None and r.grade != FAILED]
        if self.series and lacking:
            more = f" and {len(lacking) - 1:,} more" * (len(lacking) > 1)
            found.append(f"There is no value of {self.series} for {lacking[0]}{more}.")
        return tuple(found)

    def trend(self, column: str) -> Trend:
        """A column against the series, with a power law. Give its key or its header."""
        if not self.series:
            raise InputError("A trend needs a series. Give each sample a number, such as its Mw.")
        for own in self.columns:
            if column in (own.key, own.header()):
                return trend_of(self.rows, self.series, *own)
        raise InputError(self._unknown(column))

    def cells(self) -> dict[str, list[Any]]:
        """Every column by its header: text, or numbers with None where there is none."""
        rows, found = self.rows, [row.finding for row in self.rows]
        cells: dict[str, list[Any]] = {"sample": [row.name for row in rows]}
        if self.limits:
            cells["limits"] = list(self.marks)
        cells["grade"] = [row.grade for row in rows]
        cells["finding"] = [finding.label if finding else "" for finding in found]
        cells["problem"] = [row.problem for row in rows]
        if any(row.difference for row in rows):
            cells["difference"] = [row.difference for row in rows]
        for column in self.columns:
            numbers = [column.of(row) for row in rows]
            cells[column.header()] = [n and float(n.value) for n in numbers]
            if any(n and n.uncertainty is not None for n in numbers):
                cells[column.header("_uncertainty")] = [n and n.uncertainty for n in numbers]
        for key in dict.fromkeys(limit.key for limit in self.limits):
            own = [limit for limit in self.limits if limit.key == key]
            cells[f"{key}_limits"] = [worst(limit.mark(row) for limit in own) for row in rows]
        for part in "level", "code":
            cells[f"finding_{part}"] = [getattr(finding, part, "") for finding in found]
        cells["quantity"] = [row.quantity for row in rows]
        cells["file"] = [row.file for row in rows]
        cells["settings"] = [
            " ".join(f"{name}={spell(value)}" for name, value in row.settings.items())
            for row in rows
        ]
        if not self.series:
            return cells
        header = f"series: {self.series}" if self.series in cells else self.series
        return {"sample": [], header: [row.series_value for row in rows]} | cells

    def _unknown(self, column: str) -> str:
        headers = {c.key: c.header() for c in self.columns}
        close = difflib.get_close_matches(name_and_unit(column)[0], headers, 1)
        known = ", ".join(headers[key] for key in close or headers)
        offer = f" The {'nearest is' if close else 'columns are'} {known}." * bool(known)
        return f"No sample has a value of {column:.80}.{offer}"

    def _main_table(self) -> Columns:
        return {
            header: np.array(cells, object if any(isinstance(c, str) for c in cells) else float)
            for header, cells in self.cells().items()
        }

    def _outline(self) -> tuple[str, list[str]]:
        return "", [self.verdict, *self.warnings]


def batch_table(
    results: Iterable[Result | Exception] | Mapping[str, Result | Exception],
    *,
    limits: Mapping[str, tuple[float | None, float | None]] | None = None,
    reference: Reconstruction | Reference | None = None,
    series: str = "",
    values: Sequence[float | None] | None = None,
) -> BatchTable:
    """A row for each result, with its grade, its worst finding and the material's properties.

    Parameters
    ----------
    results : iterable or mapping
        Results, or results by name. A master curve stands for its G(t), and an exception for a
        sample that failed. The setting `property_frequency` adds the moduli at that frequency.
    limits : mapping, optional
        By a column's key, its lower and upper limit in SI units. Either may be None.
    reference : Reconstruction, Relaxation or StepStrain, optional
        What each sample is compared with, as by `compare`.
    series : str, optional
        The name of a number that orders the samples, such as 'Mw' or 'c (wt%)'.
    values : sequence, optional
        That number for each result. By default it is what a file or a name states, as 'Mw=95'.
    """
    if not isinstance(results, Iterable) or isinstance(results, str):
        raise InputError("batch_table needs a list of results, such as those of reconstruct.")
    named = results.items() if isinstance(results, Mapping) else (("", r) for r in results)
    against = None if reference is None else log_curve(reference)
    rows = [_row(str(name), n, result, against) for n, (name, result) in enumerate(named, 1)]
    if values is not None:
        if len(values) != len(rows) or not series:
            raise InputError(f"values needs the name of its series, and {len(rows)} numbers.")
        given = (None if v is None else typed_number(str(v), "A value") for v in values)
        rows = [replace(row, series_value=v) for row, v in zip(rows, given, strict=True)]
    checked = []
    for column, bounds in (limits or {}).items():
        if not isinstance(bounds, tuple | list) or len(bounds) != 2:
            raise InputError(f"The limits of {column!r:.60} must be a pair: (lower, upper).")
        checked.append(Limit(column, *bounds))
    taken = Counter[str]()
    rows = [named_apart(row, taken) for row in rows]
    return arranged(rows, checked, series, (against.name or "unnamed") if against else "")


def arranged(
    rows: Sequence[Row],
    limits: Sequence[Limit] = (),
    series: str = "",
    reference: str = "",
    values: Mapping[str, float] | None = None,
) -> BatchTable:
    """The table of these rows, ordered by the series. `values` are by sample or by file."""
    if series:
        rows = [replace(row, series_value=_value(row, series, values or {})) for row in rows]
        rows = sorted(rows, key=lambda row: (row.series_value is None, row.series_value))
    return BatchTable(tuple(rows), tuple(limits), series, reference)


def named_apart(row: Row, taken: Counter[str]) -> Row:
    """The row with a name that is not `taken`, such as 'PS (2)'. That name is then taken too."""
    name = row.name
    while name in taken:
        taken[row.name] += 1
        name = f"{row.name} ({taken[row.name]})"
    taken[name] = 1
    return replace(row, name=name)


def _value(row: Row, series: str, values: Mapping[str, float]) -> float | None:
    path = PurePath(row.file)
    listed = (values[key] for key in (row.name, row.file, path.name, path.stem) if key in values)
    given = next(listed, row.series_value)
    return stated_value(row.stated, series) if given is None else given


def _row(name: str, number: int, result: Result | Exception, against: LogCurve | None) -> Row:
    if isinstance(result, Exception):
        return failed_row(name or f"Sample {number}", str(result))
    if isinstance(result, Measurement) or not hasattr(result, "summary"):
        raise InputError(
            f"A {type(result).__name__} is not a result. Pass each sweep through reconstruct first."
        )
    master = result if isinstance(result, MasterCurve) else None
    if master:
        result = reconstruct(master.spectrum, Settings(**master.settings))
    row = row_of(result, master=master, against=against)
    return replace(row, name=name or row.name or f"Sample {number}")


def _common(labels: list[str]) -> str:
    """One label for a column: 'G′' of 'G′ at 1 Hz' and 'G′ at 2 Hz', or else all of them."""
    if len(labels) == 1:
        return labels[0]
    starts = (takewhile(lambda word: word not in ("at", "against"), one.split()) for one in labels)
    return ", ".join(dict.fromkeys(map(" ".join, starts)))
