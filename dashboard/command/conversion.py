"""One file into the contents of its results. This is what a worker process does."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from dashboard.command.digest import cells, warnings, without_effect
from dashboard.command.sources import contents
from dashboard.command.targets import TARGETS
from dashboard.formats import FORMATS, ExportFormat
from irt_core.data.measurements import Measurement, Reference
from irt_core.data.plain_text import file_stem
from irt_core.data.result import References, Result
from irt_core.errors import InputError
from irt_core.export.project import SUFFIX, SavedSample, is_project, open_project
from irt_core.reading.files import read
from irt_core.reading.words.degrees import celsius
from irt_core.settings import Settings

TAGS = "|".join(tag for target in TARGETS.values() for tag in target.tags)
RESULT_STEM = re.compile(rf"_({TAGS})(_\d+)?$")
LONGEST_LABEL = 40


@dataclass(frozen=True)
class Job:
    """What to do with every file. `settings` holds those that were given, and no defaults."""

    target: str
    formats: tuple[ExportFormat, ...]
    settings: Mapping[str, Any]
    columns: Mapping[str, str]
    units: Mapping[str, str]
    pick: int | None
    temperature: float | None
    references: tuple[Reference, ...]
    combine: bool


@dataclass(frozen=True, eq=False)
class Conversion:
    """What came of one measurement: files by suffix, a result to combine, or a problem.

    `number` is its place among several in its file, and `cells` is its row in the overview.
    """

    number: int = 0
    stem: str = ""
    files: Mapping[str, bytes] = field(default_factory=dict)
    result: Result | None = None
    references: tuple[Reference, ...] = ()
    cells: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    problem: str = ""


def convert_file(path: Path, job: Job) -> list[Conversion]:
    """A conversion for each measurement. Nothing is raised, so that the batch goes on."""
    try:
        samples = _samples(path, job)
    except Exception as problem:
        return [Conversion(problem=_explained(problem))]
    if job.pick and job.pick > len(samples):
        return [
            Conversion(problem=f"It has no measurement {job.pick}; --pick 1 to {len(samples)}.")
        ]
    conversions = []
    stem = path.name.removesuffix(SUFFIX) if path.name.endswith(SUFFIX) else path.stem
    for n, sample in enumerate(samples, 1):
        if job.pick in (None, n):
            number = n if len(samples) > 1 else 0
            try:
                conversions.append(_convert(sample, job, stem, number))
            except Exception as problem:
                conversions.append(Conversion(number, problem=_explained(problem)))
    return conversions


def combined(conversions: Sequence[Conversion], job: Job, stem: str) -> list[Conversion]:
    """All results in one file of each format that can hold so many."""
    results = [conversion.result for conversion in conversions if conversion.result]
    references = [conversion.references for conversion in conversions]
    files = _files([f for f in job.formats if f.has_room(len(results))], results, references)
    made = [Conversion(stem=stem, files=files)] if files else []
    if full := [f for f in job.formats if not f.has_room(len(results))]:
        problem = (
            f"A figure or a report shows up to {full[0].most} results, and there are "
            f"{len(results)}. Combine fewer, or use csv or xlsx."
        )
        made.append(Conversion(problem=problem))
    return made


def is_result(path: Path, combined_name: str | None) -> bool:
    """Whether the command would give a result this name."""
    named = combined_name is not None and path.stem == file_stem(combined_name)
    exported = any(path.suffix == f".{f.suffix}" for f in FORMATS.values())
    return exported and (named or bool(RESULT_STEM.search(path.stem)))


def _samples(path: Path, job: Job) -> Sequence[SavedSample]:
    data = contents(path)
    if not is_project(data):
        found = read(data, name=path.name, columns=job.columns, units=job.units)
        return [SavedSample(_at(measurement, job.temperature), {}) for measurement in found]
    if job.columns or job.units:
        raise InputError(
            "A project holds numbers that were already read, so --column and --unit cannot "
            "change them. Give those with the original file."
        )
    samples = open_project(data).samples
    return [replace(s, measurement=_at(s.measurement, job.temperature)) for s in samples]


def _at(measurement: Measurement, kelvin: float | None) -> Measurement:
    """The measurement at the temperature that the user gave, if any."""
    if kelvin is None:
        return measurement
    notes, own = measurement.notes, measurement.temperature
    if own is not None and celsius(own) != celsius(kelvin):
        notes += (f"The temperature was set to {celsius(kelvin)}; the file has {celsius(own)}.",)
    return replace(measurement, temperature=kelvin, notes=notes)


def _convert(sample: SavedSample, job: Job, stem: str, number: int) -> Conversion:
    measurement, settings = sample.measurement, Settings(**{**sample.settings, **job.settings})
    result = TARGETS[job.target].compute(measurement, settings)
    references = (*sample.references, *job.references)
    if isinstance(measurement, Reference):  # the loop from a record in time closes on itself
        references = (measurement, *references)
    summary = result.summary(references)
    label = measurement.label.removeprefix(stem).strip(" :,-–")
    which = [str(number), file_stem(label)[:LONGEST_LABEL] if label else ""] if number else []
    return Conversion(
        number,
        "_".join(filter(None, [stem, *which, summary.tag])),
        files={} if job.combine else _files(job.formats, [result], references),
        result=result if job.combine else None,
        references=references if job.combine else (),
        cells={"Sample": label} | cells(summary),
        notes=summary.notes,
        warnings=warnings(summary) + without_effect(job.settings, settings, summary),
    )


def _files(
    formats: Sequence[ExportFormat], results: Sequence[Result], references: References
) -> dict[str, bytes]:
    return {f.suffix: f.write(results, references) for f in formats}


def _explained(problem: Exception) -> str:
    if isinstance(problem, InputError):
        return str(problem)
    return f"It failed unexpectedly ({problem!r:.200}). Please report this, with the file."
