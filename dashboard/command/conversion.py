"""One file into the contents of its results. This is what a worker process does."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, BinaryIO

from dashboard.command import beads
from dashboard.command.digest import cells, unprintable, unused_references, warnings, without_effect
from dashboard.command.naming import stem_of
from dashboard.command.pairing import with_partner
from dashboard.command.targets import MASTER, TARGETS, TIME, TRANSITION
from dashboard.formats import DEFAULT_OPTIONS, ExportFormat, ExportOptions, solver_remarks
from irt_core.batch.difference import LogCurve
from irt_core.batch.rows import Row, row_of
from irt_core.batch.table import BatchTable
from irt_core.data.degrees import celsius
from irt_core.data.displacement import Displacement
from irt_core.data.measurements import Measurement, Reference
from irt_core.data.plain_text import file_stem
from irt_core.data.ramp import TemperatureRamp
from irt_core.data.result import References, Result
from irt_core.errors import InputError
from irt_core.export.batch import curve_lines
from irt_core.export.project import SavedSample, is_project, open_project
from irt_core.ramps.isotherms import why_no_master_curve
from irt_core.reading.files import read
from irt_core.relaxation.result import Reconstruction
from irt_core.settings import OF_A_MASTER_CURVE, Settings
from irt_core.superposition.master_curve import master_curve
from irt_core.superposition.reference import without_reference
from irt_core.superposition.result import MasterCurve
from irt_core.superposition.sets import isotherm_sets

LONGEST_LABEL = 40
OFFER = "This file holds several tests of one specimen. With --master they give one master curve."


@dataclass(frozen=True)
class Job:
    """What to do with every file. `settings` holds those that were given, and no defaults.

    `rows` and `curves` ask for what a batch's tables need; each G(t) is compared `against` a curve.
    """

    target: str
    formats: tuple[ExportFormat, ...]
    settings: Mapping[str, Any]
    columns: Mapping[str, str]
    units: Mapping[str, str]
    pick: int | None
    temperature: float | None
    references: tuple[Reference, ...]
    combine: bool
    options: ExportOptions = DEFAULT_OPTIONS
    master: bool = False
    as_one: bool = False
    radius: float | None = None
    dimensions: int | None = None
    partners: Mapping[Path, Path] = field(default_factory=dict)
    rows: bool = False
    curves: bool = False
    against: LogCurve | None = None


@dataclass(frozen=True, eq=False)
class Conversion:
    """What came of one measurement: files by suffix, a result to combine, or a problem.

    `number` is its place among several in its file, and `cells` is its row in the overview.
    `row` and `curve` are for the batch's tables, and a `verdict` is printed under the overview.
    """

    number: int = 0
    stem: str = ""
    files: Mapping[str, bytes | BinaryIO] = field(default_factory=dict)
    result: Result | None = None
    references: tuple[Reference, ...] = ()
    cells: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    problem: str = ""
    row: Row | None = None
    curve: Sequence[str] = ()
    verdict: str = ""


def convert_file(path: Path, job: Job) -> list[Conversion]:
    """A conversion for each measurement. Nothing is raised, so that the batch goes on."""
    try:
        samples = samples_in(path, job)
    except Exception as problem:
        return [Conversion(problem=explained(problem))]
    if job.pick and job.pick > len(samples):
        return [
            Conversion(problem=f"It has no measurement {job.pick}; --pick 1 to {len(samples)}.")
        ]
    conversions = []
    for n, sample in enumerate(samples, 1):
        if job.pick in (None, n):
            conversions += convert_sample(sample, job, stem_of(path), n * (len(samples) > 1))
    if len(conversions) > 1 and isotherm_sets(s.measurement for s in samples if s.measurement):
        conversions[0] = replace(conversions[0], notes=(*conversions[0].notes, OFFER))
    return conversions


def convert_sample(sample: SavedSample, job: Job, stem: str, number: int) -> list[Conversion]:
    """Its result, after the master curve that this comes from. Nothing is raised."""
    try:
        settings = Settings(**{**sample.settings, **_new_reference(job), **job.settings})
        ramp = sample.measurement if isinstance(sample.measurement, TemperatureRamp) else None
        if ramp and job.target in (TIME, MASTER) and (why := why_no_master_curve(ramp)):
            only = _convert(sample, ramp, settings, replace(job, target=TRANSITION), stem, number)
            return [_warned(only, [why])]
        if sample.measurement and (not ramp or job.target == TRANSITION):
            return [_convert(sample, sample.measurement, settings, job, stem, number)]
        master = master_curve((ramp,) if ramp else sample.isotherms, settings)
        name = without_reference(sample.name)
        merged = replace(master.spectrum, label=name or master.spectrum.label)
        master = replace(master, spectrum=merged)
        # Each of the two results goes into those of the formats that can hold it.
        own = tuple(f for f in job.formats if f.suits(MasterCurve))
        others = tuple(f for f in job.formats if f.kinds != (MasterCurve,))
        given = {k: v for k, v in job.settings.items() if k not in OF_A_MASTER_CURVE}
        if job.target == MASTER or not others:
            return [_tabled(_written(master, (), settings, job, stem, number), master, sample, job)]
        rest = replace(job, formats=others, settings=given)
        converted = _convert(sample, merged, settings, rest, stem, number, master)
        if job.combine or not own:
            return [converted]
        alone = _written(
            master,
            (),
            settings,
            replace(job, formats=own, settings={}, references=()),
            stem,
            number,
        )
        return [replace(alone, notes=(), warnings=()), _warned(converted, alone.warnings)]
    except Exception as problem:
        return [Conversion(number, problem=explained(problem))]


def _warned(conversion: Conversion, more: Sequence[str]) -> Conversion:
    """With these warnings too, none of which is repeated as a note."""
    every = tuple(dict.fromkeys([*more, *conversion.warnings]))
    notes = tuple(note for note in conversion.notes if note not in every)
    return replace(conversion, notes=notes, warnings=every)


def _new_reference(job: Job) -> dict[str, None]:
    """A reference that is given in either way replaces a project's own."""
    ways = ("reference_celsius", "reference_isotherm")
    return dict.fromkeys(ways) if job.settings.keys() & ways else {}


def combined(
    conversions: Sequence[Conversion], job: Job, stem: str, table: BatchTable
) -> list[Conversion]:
    """All results in one file of each format that can hold so many, in the order of the table."""
    by_name = {conversion.row.name: conversion for conversion in conversions if conversion.row}
    rows = [row for row in table.rows if row.name in by_name]
    conversions = [by_name[row.name] for row in rows] or conversions
    results = [conversion.result for conversion in conversions if conversion.result]
    references = [conversion.references for conversion in conversions]
    series = tuple(row.series_value for row in rows if table.series)
    options = replace(job.options, batch=table if rows else None, series=series)
    files = _files(
        [f for f in job.formats if f.has_room(len(results))], results, references, options
    )
    made = [Conversion(stem=stem, files=files)] if files else []
    if full := [f for f in job.formats if not f.has_room(len(results))]:
        problem = (
            f"A figure or a report shows up to {full[0].most} results, and there are "
            f"{len(results)}. Combine fewer, or use csv or xlsx."
        )
        made.append(Conversion(problem=problem))
    return made


def samples_in(path: Path, job: Job) -> Sequence[SavedSample]:
    """The measurements of a data file, or the samples of a project."""
    name, data = with_partner(path, job.partners)
    if not is_project(data):
        found = read(data, name=name, columns=job.columns, units=job.units)
        return [SavedSample(_at(measurement, job.temperature), {}) for measurement in found]
    if job.columns or job.units:
        raise InputError(
            "A project holds numbers that were already read, so --column and --unit cannot "
            "change them. Give those with the original file."
        )
    samples = open_project(data).samples
    return [
        replace(s, measurement=s.measurement and _at(s.measurement, job.temperature))
        for s in samples
    ]


def _at(measurement: Measurement, kelvin: float | None) -> Measurement:
    """The measurement at the temperature that the user gave, if any."""
    if kelvin is None:
        return measurement
    if isinstance(measurement, TemperatureRamp):
        unused = "--temperature has no effect on a ramp, whose rows have their own."
        return replace(measurement, notes=(*measurement.notes, unused))
    notes, own = measurement.notes, measurement.temperature
    if own is not None and celsius(own) != celsius(kelvin):
        notes += (f"The temperature was set to {celsius(kelvin)}; the file has {celsius(own)}.",)
    return replace(measurement, temperature=kelvin, notes=notes)


def _convert(
    sample: SavedSample,
    measurement: Measurement,
    settings: Settings,
    job: Job,
    stem: str,
    number: int,
    master: MasterCurve | None = None,
) -> Conversion:
    idle = beads.unused(job.radius, job.dimensions)
    if isinstance(measurement, Displacement):
        measurement, idle = beads.completed(measurement, job.radius, job.dimensions), ()
    result = TARGETS[job.target].compute(measurement, settings)
    references = (*sample.references, *job.references)
    if isinstance(measurement, Reference):  # the loop from a time-domain test closes on itself
        references = (measurement, *references)
    written = _written(result, references, settings, job, stem, number, measurement.label)
    return _warned(_tabled(written, result, sample, job, master), idle)


def _tabled(
    conversion: Conversion,
    result: Result,
    sample: SavedSample,
    job: Job,
    master: MasterCurve | None = None,
) -> Conversion:
    """With what the batch's tables need of it."""
    if not job.rows:
        return conversion
    row = row_of(result, (*sample.references, *job.references), master=master, against=job.against)
    curve = curve_lines(result) if job.curves and isinstance(result, Reconstruction) else ()
    return replace(conversion, row=replace(row, series_value=sample.role.series_value), curve=curve)


def _written(
    result: Result,
    references: tuple[Reference, ...],
    settings: Settings,
    job: Job,
    stem: str,
    number: int,
    label: str = "",
) -> Conversion:
    summary = result.summary(references)
    told, warned = solver_remarks(result, job.formats)
    name = label or summary.name
    label = name.removeprefix(stem).strip(" :,-–")
    is_one_word = label and name == stem + label  # as 'lot_1' of the file 'lot'
    which = [str(number), file_stem(label)[:LONGEST_LABEL] if label else ""] if number else []
    return Conversion(
        number,
        "_".join(filter(None, [stem, *which, summary.tag])),
        files={} if job.combine else _files(job.formats, [result], references, job.options),
        result=result if job.combine else None,
        references=references if job.combine else (),
        cells={"Sample": name if is_one_word else label} | cells(summary),
        notes=(*told, *(note for note in summary.notes if note not in summary.warnings)),
        warnings=(
            *dict.fromkeys([*warnings(summary), *warned]),
            *without_effect(job.settings, settings, summary, job.rows),
            *unused_references(job.references, summary),
            *unprintable(job.formats, [summary.name, *(r.label for r in references)]),
        ),
    )


def _files(
    formats: Sequence[ExportFormat],
    results: Sequence[Result],
    references: References,
    options: ExportOptions,
) -> dict[str, bytes]:
    return {f.suffix: f.write(results, references, options) for f in formats}


def explained(problem: Exception) -> str:
    """The message of a refusal, or a request to report a fault."""
    if isinstance(problem, InputError):
        flags = ", ".join(f"--{name.replace('_', '-')}" for name in problem.settings)
        return f"{problem} See {flags}." if flags else str(problem)
    return f"It failed unexpectedly ({problem!r:.200}). Please report this, with the file."
