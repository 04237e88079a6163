"""One file into the contents of its results. This is what a worker process does."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dashboard.command.digest import cells, warnings, without_effect
from dashboard.command.sources import contents
from dashboard.plots.printed import KINDS, figure
from dashboard.plots.report import report
from irt_core.data.measurements import Creep, Measurement, Reference, Response, Spectrum
from irt_core.data.plain_text import file_stem
from irt_core.errors import InputError
from irt_core.export.project import MOST_SAMPLES, SUFFIX, Sample, is_project, open_project
from irt_core.export.sheets import References, Result, sheets
from irt_core.export.tables import to_csv, to_excel, to_gt
from irt_core.moduli.conversion import to_moduli
from irt_core.moduli.loop import closed_loop
from irt_core.reading.files import read
from irt_core.relaxation.reconstruction import reconstruct
from irt_core.relaxation.result import Reconstruction
from irt_core.response.inversion import time_response
from irt_core.settings import Settings

TARGETS = ("time", "moduli", "loop")
FORMATS = ("csv", "xlsx", "gt", *KINDS, "html")
DRAWN = frozenset({*KINDS, "html"})
RESULT_STEM = re.compile(r"_(Gt|Et|kernel|moduli|loop)(_\d+)?$")
LONGEST_LABEL = 40


@dataclass(frozen=True)
class Job:
    """What to do with every file. `settings` holds those that were given, and no defaults."""

    target: str
    formats: tuple[str, ...]
    settings: Mapping[str, Any]
    columns: Mapping[str, str]
    units: Mapping[str, str]
    pick: int | None
    references: tuple[Reference, ...]
    combine: bool


@dataclass(frozen=True, eq=False)
class Outcome:
    """What came of one measurement: files by suffix, a result to combine, or a problem.

    `number` is its place among several in its file, and `cells` is its row in the summary.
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


def convert_file(path: Path, job: Job) -> list[Outcome]:
    """An outcome for each measurement. Nothing is raised, so that the batch goes on."""
    try:
        samples = _samples(path, job)
    except Exception as problem:
        return [Outcome(problem=_explained(problem))]
    if job.pick and job.pick > len(samples):
        return [Outcome(problem=f"It has no measurement {job.pick}; --pick 1 to {len(samples)}.")]
    outcomes = []
    stem = path.name.removesuffix(SUFFIX) if path.name.endswith(SUFFIX) else path.stem
    for n, sample in enumerate(samples, 1):
        if job.pick in (None, n):
            number = n if len(samples) > 1 else 0
            try:
                outcomes.append(_convert(sample, job, stem, number))
            except Exception as problem:
                outcomes.append(Outcome(number, problem=_explained(problem)))
    return outcomes


def combined(outcomes: Sequence[Outcome], job: Job, stem: str) -> list[Outcome]:
    """All results in one file of each format that can hold so many."""
    results = [outcome.result for outcome in outcomes if outcome.result]
    references = [outcome.references for outcome in outcomes]
    refused = DRAWN.intersection(job.formats if len(results) > MOST_SAMPLES else ())
    files = {f: _export(f, results, references) for f in job.formats if f not in refused}
    made = [Outcome(stem=stem, files=files)] if files else []
    if refused:
        problem = (
            f"A figure or a report shows up to {MOST_SAMPLES} results, and there are "
            f"{len(results)}. Combine fewer, or use csv or xlsx."
        )
        made.append(Outcome(problem=problem))
    return made


def is_result(path: Path, combined_name: str | None) -> bool:
    """Whether the command would give a result this name."""
    named = combined_name is not None and path.stem == file_stem(combined_name)
    return path.suffix[1:] in FORMATS and (named or bool(RESULT_STEM.search(path.stem)))


def _samples(path: Path, job: Job) -> Sequence[Sample]:
    data = contents(path)
    if not is_project(data):
        found = read(data, name=path.name, columns=job.columns, units=job.units)
        return [Sample(measurement, {}) for measurement in found]
    if job.columns or job.units:
        raise InputError(
            "A project holds numbers that were already read, so --column and --unit cannot "
            "change them. Give those with the original file."
        )
    return open_project(data).samples


def _convert(sample: Sample, job: Job, stem: str, number: int) -> Outcome:
    measurement, settings = sample.measurement, Settings(**{**sample.settings, **job.settings})
    result = _compute(measurement, settings, job.target)
    references = (*sample.references, *job.references)
    if isinstance(measurement, Reference):  # the loop from a record in time closes on itself
        references = (measurement, *references)
    laid_out = sheets([result], references)
    label = measurement.label.removeprefix(stem).strip(" :,-–")
    parts = [stem, str(number), file_stem(label)[:LONGEST_LABEL] if label else ""]
    parts = [*parts[: 3 if number else 1], _tag(result, job.target)]
    return Outcome(
        number,
        "_".join(filter(None, parts)),
        files={} if job.combine else {f: _export(f, [result], references) for f in job.formats},
        result=result if job.combine else None,
        references=references if job.combine else (),
        cells={"Sample": label} | cells(result, [r for sheet in laid_out for r in sheet.readouts]),
        notes=tuple(text for s in laid_out for topic, text in s.findings if topic == "Note"),
        warnings=warnings(result) + without_effect(job.settings, settings, result),
    )


def _compute(measurement: Measurement, settings: Settings, target: str) -> Result:
    if isinstance(measurement, Response):
        if target != "time":
            raise InputError(f"A response has no moduli. Leave out --to {target}.")
        return time_response(measurement, settings)
    assert isinstance(measurement, Spectrum | Reference | Creep)
    if target == "loop":
        return closed_loop(measurement, settings)
    spectrum = measurement if isinstance(measurement, Spectrum) else to_moduli(measurement)
    return spectrum if target == "moduli" else reconstruct(spectrum, settings)


def _export(kind: str, results: Sequence[Result], references: References) -> bytes:
    if kind == "gt":
        if not isinstance(results[0], Reconstruction):
            raise InputError("A .gt file holds G(t) alone. Choose another --format for this.")
        return to_gt(results[0])
    if kind == "html":
        return report(results, references).encode()
    if kind in KINDS:
        return figure(results, references, kind, with_input=True)
    return (to_csv if kind == "csv" else to_excel)(results, references)


def _tag(result: Result, target: str) -> str:
    if isinstance(result, Reconstruction):
        return f"{result.spectrum.symbol}t"
    return "kernel" if target == "time" else target


def _explained(problem: Exception) -> str:
    if isinstance(problem, InputError):
        return str(problem)
    return f"It failed unexpectedly ({problem!r:.200}). Please report this, with the file."
