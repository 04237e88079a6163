"""`--average`: every measurement of the files as one loading of a mean."""

from collections.abc import Generator, Sequence
from dataclasses import replace

from dashboard.command import beads
from dashboard.command.conversion import Conversion, Job, convert_sample, explained, samples_in
from dashboard.command.masters import Made
from dashboard.command.naming import stem_of
from dashboard.command.sources import Source
from dashboard.command.targets import TARGETS
from irt_core import Displacement, InputError, Settings, Spectrum, average
from irt_core.data.plain_text import file_stem
from irt_core.data.selection import select
from irt_core.export.project import SavedSample

INCOMPLETE = "No mean was made, since it would lack that loading. Mend the file, or leave it out."


def mean_of(sources: Sequence[Source], job: Job) -> Generator[Made, None, None]:
    """The conversion of the mean; or each file's problem, and no mean of the rest."""
    loadings, failed = [], False
    for source in sources:
        try:
            loadings += _loadings(source, job)
        except Exception as problem:
            failed = True
            yield source, Conversion(problem=f"{explained(problem)} {INCOMPLETE}")
    if failed:
        return
    try:
        mean = average([sweep for sweep, _ in loadings], left_out=[rows for _, rows in loadings])
    except Exception as problem:
        yield sources[0], Conversion(problem=explained(problem))
        return
    outlier = tuple(f.detail for f in mean.findings if f.code == "outlying_replicate")
    stem = file_stem(mean.label)
    for made in convert_sample(
        SavedSample(mean, {}), replace(job, radius=None, dimensions=None), stem, 0
    ):
        notes = tuple(note for note in made.notes if note not in outlier)
        yield (
            sources[0],
            replace(made, notes=notes, warnings=tuple(dict.fromkeys(outlier + made.warnings))),
        )


def _loadings(source: Source, job: Job) -> list[tuple[Spectrum, list[int]]]:
    """The sweeps of a file, each with the points that a project excludes from it."""
    samples = samples_in(source.path, job)
    if job.pick and job.pick > len(samples):
        raise InputError(f"It has no measurement {job.pick}; --pick 1 to {len(samples)}.")
    found = []
    for sample in samples[job.pick - 1 : job.pick] if job.pick else samples:
        if (measurement := sample.measurement) is None:
            raise InputError("It holds a master curve. Export that, and average the exports.")
        if isinstance(measurement, Displacement):
            measurement = beads.completed(measurement, job.radius, job.dimensions)
        settings = Settings(**sample.settings)
        sweep = TARGETS["moduli"].compute(measurement, settings)
        assert isinstance(sweep, Spectrum)
        if not (sample.hidden or sweep.replicates):
            named = replace(sweep, label=sweep.label or stem_of(source.path))
            found.append((named, list(select(sweep.omega, settings, {}).left_out)))
    return found
