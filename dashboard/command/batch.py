"""The files of a whole batch: its table, its curves and its trends, and their flags."""

import argparse
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import BinaryIO, TypeVar

from dashboard.command.conversion import Conversion, Job, convert_sample, explained, samples_in
from dashboard.command.masters import master_curves
from dashboard.command.sources import Source, contents
from dashboard.command.targets import TIME
from dashboard.formats import FORMATS
from irt_core.batch.choices import NO_CHOICES, BatchChoices
from irt_core.batch.difference import LogCurve, log_curve
from irt_core.batch.limits import Limit, read_limits, worst
from irt_core.batch.rows import Row, failed_row
from irt_core.batch.series import read_series
from irt_core.batch.table import BatchTable, arranged, named_apart
from irt_core.data.measurements import Reference
from irt_core.errors import InputError
from irt_core.export.batch import curves_header, named_lines, table_csv
from irt_core.export.project import SUFFIX, SavedSample, open_project
from irt_core.export.tables import to_excel
from irt_core.relaxation.result import Reconstruction

T = TypeVar("T")
STEM = "batch"
OUTSIDE, UNDECIDED = 3, 4  # exit codes


def add_flags(parser: argparse.ArgumentParser) -> None:
    """`--table`, `--curves`, and those that add to the table."""
    add = parser.add_argument_group("batches", "The last four imply --table.").add_argument
    add("--table", action="store_true", help=f"write {STEM}_table.csv, with a row for each sample")
    add("--curves", action="store_true", help=f"write {STEM}_curves.csv, with every G(t)")
    add("--limits", type=Path, metavar="FILE", help="a table of column,lower,upper in SI units")
    add("--against", type=Path, metavar="FILE", help="the sample to compare each with")
    add(
        "--series",
        metavar="NAME|FILE",
        help="order by a number that the files state, as Mw=95, or by a table of sample,value",
    )
    add(
        "--trend",
        action="append",
        default=[],
        metavar="COLUMN",
        help="fit a power law to this column against the series; may be repeated",
    )


@dataclass(frozen=True)
class Plan:
    """What is wanted of a batch. `files` are those that say so, and are no samples."""

    table: bool = False
    curves: bool = False
    limits: tuple[Limit, ...] = ()
    series: str = ""
    values: dict[str, float] = field(default_factory=dict)
    against: LogCurve | None = None
    trends: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()


def plan_of(args: argparse.Namespace, job: Job) -> Plan:
    """From the flags, and where they are silent from the project, if one alone is converted."""
    table = bool(args.table or args.limits or args.against or args.series or args.trend)
    choices, reference = _of_a_project(args.files) if table else (NO_CHOICES, None)
    limits, series = choices.limits, args.series or choices.series or ""
    values: dict[str, float] = {}
    files = [args.limits] if args.limits else []
    if args.limits:
        limits = _read("The limits", args.limits, lambda path: read_limits(contents(path)))
    if args.series and ((path := Path(series)).is_file() or path.suffix in (".csv", ".txt")):
        series, values = _read("The series", path, lambda path: read_series(contents(path)))
        files.append(path)
    if args.trend and not series:
        raise InputError("--trend needs a number for each sample. Add --series, as in --series Mw.")
    against = None
    if args.against:
        against = _read("The reference", args.against, lambda path: _reference_in(path, job))
    elif reference:
        against = _read("The reference of", Path(args.files[0]), lambda _: _curve(reference, job))
    trends = tuple(dict.fromkeys(args.trend))
    return Plan(table, args.curves, limits, series, values, against, trends, tuple(files))


class Batch:
    """Gathers a row of each sample, and sends its curve to disk, so that memory stays flat."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._rows, self._names = plan, list[Row](), Counter[str]()
        self._curves: BinaryIO | None = None

    def add(self, file: str, conversion: Conversion) -> Row | None:
        """Take a sample's row, or that of a failure. Returns it as the table has it."""
        if not (row := conversion.row):
            if not conversion.problem:
                return None
            number = f" #{conversion.number}" * bool(conversion.number)
            row = failed_row(Path(file).stem + number, conversion.problem)
        row = replace(row, file=file, name=row.name or Path(file).stem)
        self._rows.append(row := named_apart(row, self._names))
        if conversion.curve:
            if self._curves is None:
                self._curves = tempfile.TemporaryFile()  # noqa: SIM115 - `written` closes it
                self._curves.write(curves_header())
            self._curves.write(named_lines(row.name, conversion.curve))
        return row

    def table(self) -> BatchTable:
        """All rows so far."""
        plan = self._plan
        reference = (plan.against.name or "unnamed") if plan.against else ""
        return arranged(self._rows, plan.limits, plan.series, reference, plan.values)

    def written(self, table: BatchTable, job: Job, stem: str) -> Iterator[Conversion]:
        """The batch's own files."""
        if self._plan.table:
            files = {"csv": table_csv(table)}
            if FORMATS["xlsx"] in job.formats and not job.combine:
                files["xlsx"] = to_excel([], batch=table)
            yield Conversion(stem=f"{stem}_table", files=files, warnings=table.warnings)
        if self._curves:
            with self._curves as curves:
                yield Conversion(stem=f"{stem}_curves", files={"csv": curves})
        elif self._plan.curves:
            yield Conversion(warnings=("--curves has no effect, since no result is a G(t).",))
        for column in self._plan.trends:
            yield _trend(table, column, job, stem)


def exit_code(table: BatchTable) -> int:
    """0 if every sample is within the limits, or if there are none."""
    mark = worst(filter(None, table.marks))
    return 0 if mark in (None, "within") else OUTSIDE if mark == "outside" else UNDECIDED


def _trend(table: BatchTable, column: str, job: Job, stem: str) -> Conversion:
    try:
        trend = table.trend(column)
        if not trend.x.size:
            raise InputError(f"No sample has values of both {column:.80} and {table.series}.")
        formats = [f for f in job.formats if f.suits(type(trend))] or [FORMATS["csv"]]
        files = {f.suffix: f.write([trend], (), job.options) for f in formats}
    except Exception as problem:
        return Conversion(problem=explained(problem))
    summary = trend.summary()
    return Conversion(
        stem=f"{stem}_{summary.tag}",
        files=files,
        verdict=summary.verdict,
        warnings=summary.warnings,
    )


def _read(what: str, path: Path, read: Callable[[Path], T]) -> T:
    try:
        return read(path)
    except InputError as problem:
        raise InputError(f"{what} {path}: {problem}") from None


def _of_a_project(names: Sequence[str]) -> tuple[BatchChoices, SavedSample | None]:
    if len(names) != 1 or not names[0].endswith(SUFFIX):
        return NO_CHOICES, None
    try:
        project = open_project(contents(Path(names[0])))
    except InputError:  # it is reported when it is converted
        return NO_CHOICES, None
    return project.batch, next((s for s in project.samples if s.role.is_reference), None)


def _reference_in(path: Path, job: Job) -> LogCurve:
    """It is read and transformed as the samples are."""
    if job.master:
        found = [made for _, made in master_curves([Source(path)], _for_a_curve(job))]
        if any(made.result for made in found):
            return _only_curve(found)
    samples = samples_in(path, job)
    samples = samples[job.pick - 1 : job.pick] if job.pick and samples[1:] else samples
    if len(samples) != 1:
        raise InputError(f"It holds {len(samples)} measurements. Give a file with one.")
    return _curve(samples[0], job)


def _curve(sample: SavedSample, job: Job) -> LogCurve:
    if isinstance(sample.measurement, Reference):
        return log_curve(sample.measurement)
    return _only_curve(convert_sample(sample, _for_a_curve(job), "", 0))


def _for_a_curve(job: Job) -> Job:
    return replace(job, target=TIME, combine=True, formats=(FORMATS["csv"],))


def _only_curve(conversions: Sequence[Conversion]) -> LogCurve:
    results = [c.result for c in conversions if isinstance(c.result, Reconstruction)]
    if len(results) != 1:
        problem = next((c.problem for c in conversions if c.problem), "")
        raise InputError(
            problem or f"It gives {len(results)} curves of G(t). Give a file with one."
        )
    return log_curve(results[0])
