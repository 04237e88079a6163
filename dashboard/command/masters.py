"""Which of the measurements in many files make a master curve together."""

from collections import defaultdict
from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from dashboard.command.conversion import (
    Conversion,
    Job,
    convert_sample,
    explained,
    samples_in,
)
from dashboard.command.naming import stem_of
from dashboard.command.sources import Source
from irt_core.data.measurements import Measurement
from irt_core.data.plain_text import file_stem
from irt_core.data.ramp import TemperatureRamp
from irt_core.export.project import SavedSample
from irt_core.ramps.isotherms import has_enough_frequencies
from irt_core.superposition.kinds import kind_of, of_one_kind
from irt_core.superposition.sets import counted, isotherm_sets, name_of

Made = tuple[Source, Conversion]
"""A conversion, after the first of the files that it was made from."""


def master_curves(sources: Sequence[Source], job: Job) -> Generator[Made, None, None]:
    """One for each specimen in each folder, each ramp and each in a project; or one of all."""
    folders: dict[Path, dict[Measurement, Source]] = defaultdict(dict)
    for source in sources:
        try:
            samples = samples_in(source.path, job)
        except Exception as problem:
            yield source, Conversion(problem=explained(problem))
            continue
        saved = [sample for sample in samples if sample.isotherms]
        ramps = [s for s in samples if _is_ramp_by_itself(s, bool(saved)) and not job.as_one]
        for n, sample in enumerate(whole := saved + ramps, 1):
            for made in convert_sample(sample, job, stem_of(source.path), n * (len(whole) > 1)):
                yield source, made
        rest = [s for s in samples if s not in ramps and (job.as_one or not saved)]
        loose = [sample.measurement for sample in rest if sample.measurement]
        folders[Path() if job.as_one else source.path.parent] |= dict.fromkeys(loose, source)
    for found in filter(None, folders.values()):
        yield from _of_a_folder(found, job)


def _is_ramp_by_itself(sample: SavedSample, beside_masters: bool) -> bool:
    """Others may be pooled. One that a project holds with its settings or master curves is not."""
    if not isinstance(ramp := sample.measurement, TemperatureRamp):
        return False
    return has_enough_frequencies(ramp) or beside_masters or bool(sample.settings)


def _of_a_folder(found: dict[Measurement, Source], job: Job) -> Iterator[Made]:
    try:
        sets = (
            [of_one_kind(list(found))] if job.as_one else [s.sweeps for s in isotherm_sets(found)]
        )
    except Exception as problem:
        yield next(iter(found.values())), Conversion(problem=explained(problem))
        return
    for sweeps in sets:
        first, files = found[sweeps[0]], {found[sweep] for sweep in sweeps}
        sharing = [other for other in sets if any(found[sweep] in files for sweep in other)]
        number = sharing.index(sweeps) + 1 if sharing[1:] else 0  # whichever other files fail
        stem = stem_of(first.path) if len(files) == 1 else file_stem(name_of(sweeps) or "isotherms")
        sample = SavedSample(None, {}, isotherms=tuple(sweeps))
        note = f"{counted(sweeps)} from {len(files)} files went into one master curve."
        for made in convert_sample(sample, job, stem, number):
            yield first, replace(made, notes=(note,) * (len(files) > 1) + made.notes)
    used = {sweep for sweeps in sets for sweep in sweeps}
    for ramp in [m for m in found if isinstance(m, TemperatureRamp) and m not in used]:
        used.add(ramp)  # its Tg is its result
        source, number = found[ramp], ramp.origin.index + 1 if ramp.origin else 0
        number *= list(found.values()).count(source) > 1
        for made in convert_sample(SavedSample(ramp, {}), job, stem_of(source.path), number):
            yield source, made
    fruitful = {found[sweep] for sweep in used}
    unused = (
        (source, _why_not(m, source in fruitful)) for m, source in found.items() if m not in used
    )
    for source, reason in dict.fromkeys(unused):
        yield (
            source,
            Conversion(warnings=(reason,)) if source in fruitful else Conversion(problem=reason),
        )


def _why_not(measurement: Measurement, beside_others: bool) -> str:
    subject = f"“{measurement.label}”" if beside_others else "It"
    if not kind_of(measurement):
        return (
            f"{subject} is no frequency sweep, relaxation or creep test, and only those are "
            "isotherms. Convert it without --master."
        )
    if measurement.temperature is None:
        return (
            f"{subject} gives no temperature. Put that in the file's name, as in melt_170C.csv, "
            "or use --as-one to shift the tests without."
        )
    return (
        f"{subject} has the only temperature of its specimen, and a master curve needs two "
        "isotherms at least. Add the other files; if their names differ, use --as-one."
    )
