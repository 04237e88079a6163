"""From an uploaded file to samples and references in the store."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from dashboard.page.projects import take_project
from dashboard.page.samples import (
    OF_THE_MATERIAL,
    OF_THE_POINTS,
    OpenFile,
    Sample,
    checksum,
    label_of,
    size_of,
)
from dashboard.page.scheduler import Lane, attempt
from dashboard.page.store import Store
from irt_core import InputError, Response, Settings, Spectrum
from irt_core.data.measurements import Measurement, Reference
from irt_core.export.project import MOST_SAMPLES, Project, is_project, open_project
from irt_core.reading.files import Survey, survey

T = TypeVar("T")

# A larger file is read in a process of its own, which takes a second to start. Workbooks are zip
# archives, and unpack to many times their size.
LARGE_BYTES, LARGE_ARCHIVE_BYTES = 2**19, 2**17
OPENED_ALONE = (
    "Opened as a sample of its own. To draw it over a sweep's G(t) instead, "
    "choose that sweep and use “Add a measured G(t)”."
)


def open_file(
    store: Store,
    name: str,
    data: bytes,
    finished: Callable[[], None] = lambda: None,
    *,
    as_reference: bool = False,
) -> None:
    """Open data or a project, away from the event loop. Pasted cells have no name.

    If that fails, the visitor is told why, and nothing else changes.
    """

    def take(found: Survey | Project) -> None:
        if isinstance(found, Project):
            take_project(store, found)
        else:
            _take(store, OpenFile(data, found, as_reference))

    if is_project(data):
        _read(store, name, data, partial(open_project, data), take, finished)
    else:
        _read(store, name, data, partial(survey, data, name=name or None), take, finished)


def correct(
    store: Store,
    file: OpenFile,
    columns: Mapping[str, int | str],
    units: Mapping[str, str],
    table: int = 0,
) -> None:
    """Read a file again with these corrections, and turn to the table that they were made for."""

    def take(found: Survey) -> None:
        _take(store, OpenFile(file.data, found, file.as_reference, {**columns}, {**units}, table))

    name = file.survey.name
    work = partial(survey, file.data, name=name or None, columns=columns, units=units)
    _read(store, name, file.data, work, take, lambda: None)


def pick(store: Store, measurement: Measurement) -> None:
    """Turn to a measurement of an open file.

    It takes the place of the chosen sample if that is of the same file and kind, and the visitor
    has done nothing to it. References never follow, since they are of another material.
    """
    old, file = store.chosen, store.file_of(measurement)
    if known := [s for s in store.samples if s.source is measurement]:
        store.choose(known[0])
        return
    alike = type(measurement) is type(old.source) and file is store.file_of(old.source)
    own = old.tuned & {*OF_THE_POINTS, *OF_THE_MATERIAL} or old.references or old.edits
    comparing = sum(file is store.file_of(s.source) for s in store.samples) > 1
    store.add([measurement], replacing=[old] if alike and not (own or comparing) else [])


def open_rest(store: Store, measurements: Sequence[Measurement]) -> None:
    """Open these beside the chosen sample, as many as there is room for."""
    opened, chosen = {sample.source for sample in store.samples}, store.chosen
    rest, room = [m for m in measurements if m not in opened], MOST_SAMPLES - len(store.samples)
    store.put([Sample(m, store.inherited_settings()) for m in rest[:room]], choosing=chosen)
    if rest[room:]:
        raise InputError(
            f"The page holds {MOST_SAMPLES} samples, so there was no room for "
            f"{len(rest[room:])} of the file's sweeps. Close some samples, or use irt convert "
            "for the whole file."
        )


def lane_for(*files: bytes) -> Lane:
    """Where these files are read."""
    shares = (len(f) / (LARGE_ARCHIVE_BYTES if f.startswith(b"PK") else LARGE_BYTES) for f in files)
    return "process" if sum(shares) > 1 else "thread"


def _read(
    store: Store,
    name: str,
    data: bytes,
    work: Callable[[], T],
    take: Callable[[T], None],
    finished: Callable[[], None],
) -> None:
    def done(found: T | InputError) -> None:
        store.notice = store.unread = None
        problem = found if isinstance(found, InputError) else attempt(partial(take, found))
        if problem:
            store.tell(str(problem) if name in str(problem) else f"{name}: {problem}")
        finished()

    lane = lane_for(data)
    if lane == "process":
        store.tell(f"Reading {name or 'the cells'}…", "busy")
    store.scheduler.run(work, done, lane)


def _take(store: Store, file: OpenFile) -> None:
    before = store.files
    store.files = [*before, file]
    try:
        if file.survey.problem:
            raise InputError(file.survey.problem)
        (_take_references if file.as_reference else _take_samples)(store, file)
    except InputError:
        store.files, store.unread = before, file
        raise


def _take_references(store: Store, file: OpenFile) -> None:
    found = [m for m in file.survey.measurements if isinstance(m, Reference)]
    if not found:
        raise InputError(
            "It holds no G(t) or step strain to compare with. "
            "If it is a frequency sweep, open it as the data."
        )
    if isinstance(store.chosen.measurement, Response):
        raise InputError("A G(t) cannot be compared with this response. Choose a sweep first.")
    kept = [r for r in store.chosen.references if checksum(r) != file.survey.sha256]
    store.set_references(store.chosen, kept + found)


def _take_samples(store: Store, file: OpenFile) -> None:
    """Samples from an earlier reading of this file follow the new one, and keep their settings."""
    digest, found = file.survey.sha256, file.survey.measurements
    earlier = [s for s in store.samples if digest in map(checksum, s.inputs)]
    again: dict[Measurement, Sample] = {}
    places: dict[Sample, Sample] = {}
    for sample in sorted(earlier, key=lambda sample: sample is not store.chosen):
        if sample.isotherms:
            places[sample] = _master_carried_over(store, sample, file)
        elif (measurement := file.reread(sample.source)) and measurement not in again:
            places[sample] = again[measurement] = _carried_over(sample, measurement)
    store.waiting = [other for other in store.waiting if other.survey.sha256 != digest]
    masters = [new for new in places.values() if new.isotherms]
    if masters and (store.chosen.isotherms or not again):
        store.put([*places.values()], replacing=earlier, choosing=masters[0], places=places)
        return
    aimed = [m for m in (*again, *found) if m.origin and m.origin.table == file.table]
    first = next(iter(aimed or again or [m for m in found if isinstance(m, Spectrum)] or found))
    examples = [s for s in store.of_kind(type(first)) if s.example]
    uploaded: tuple[Reference, ...] = ()
    if first not in again:
        uploaded = tuple(r for s in examples for r in s.own_references)
        again[first] = Sample(first, store.inherited_settings(), uploaded)
    new = [*again.values(), *masters]
    store.put(new, replacing=earlier + examples, choosing=again[first], places=places)
    if store.notice:
        return
    if uploaded:
        names = ", ".join(map(label_of, uploaded))
        remove = partial(store.set_references, again[first], ())
        text = f"{again[first].label} is compared with {names}, which you added before."
        store.tell(text, "note", {"Do not compare": remove})
    elif isinstance(first, Reference) and not (store.current.example or earlier):
        store.tell(OPENED_ALONE, "note")


def _carried_over(sample: Sample, measurement: Measurement) -> Sample:
    settings = _still_meant(sample.settings, [sample.source], [measurement])
    edits = {name: v for name, v in sample.edits.items() if hasattr(measurement, name)}
    return Sample(measurement, settings, sample.references, "", edits, sample.number, sample.hidden)


def _master_carried_over(store: Store, sample: Sample, file: OpenFile) -> Sample:
    """An isotherm keeps a temperature that the visitor gave it."""
    isotherms = []
    for old in sample.isotherms:
        new = file.reread(old) if checksum(old) == file.survey.sha256 else old
        if not isinstance(new, Spectrum):
            raise InputError(
                f"Read in this way, it lacks the sweep “{old.label}”, which {sample.label} needs. "
                "Choose other columns, or close that master curve first."
            )
        behind = store.file_of(old)
        as_read = behind.survey.measurements[old.origin.index] if behind and old.origin else new
        given = as_read.temperature != old.temperature
        isotherms.append(replace(new, temperature=old.temperature) if given else new)
    return Sample.of_isotherms(
        isotherms,
        _still_meant(sample.settings, sample.isotherms, isotherms),
        references=sample.references,
        edits=sample.edits,
        number=sample.number,
        hidden=sample.hidden,
    )


def _still_meant(
    settings: dict[str, Any], old: Sequence[Measurement], new: Sequence[Measurement]
) -> dict[str, Any]:
    """A range in the old unit, or positions among other rows, would no longer mean the same."""
    stale = []
    for before, after in zip(old, new, strict=True):
        if size_of(after) != size_of(before):
            stale.append("left_out")
        if not np.array_equal(getattr(after, "omega", []), getattr(before, "omega", [])):
            stale += ["omega_min", "omega_max"]
    return settings | {name: Settings.param[name].default for name in stale}
