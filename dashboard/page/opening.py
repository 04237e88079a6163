"""From an uploaded file to samples and references in the store."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeVar

import numpy as np

from dashboard.page.samples import OF_THE_POINTS, OpenFile, Sample, checksum, size_of
from dashboard.page.scheduler import Lane, attempt
from dashboard.page.store import Store
from irt_core import InputError, Response, Settings, Spectrum
from irt_core.data.measurements import Measurement, Reference
from irt_core.export.project import Project, is_project, open_project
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
            _take_project(store, found)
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
    """Turn to another measurement of the chosen sample's file.

    It takes the place of that sample, unless the visitor has left out points there.
    """
    old = store.chosen
    if known := [s for s in store.samples if s.measurement is measurement]:
        store.choose(known[0])
    elif type(measurement) is not type(old.measurement):
        store.add([measurement])
    else:
        worked_on = any(old.settings[name] for name in OF_THE_POINTS)
        store.add([measurement], old.references, replacing=[] if worked_on else [old])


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

    large = len(data) > (LARGE_ARCHIVE_BYTES if data.startswith(b"PK") else LARGE_BYTES)
    lane: Lane = "process" if large else "thread"
    if large:
        store.tell(f"Reading {name or 'the cells'}…", "busy")
    store.scheduler.run(work, done, lane)


def _take_project(store: Store, project: Project) -> None:
    """Its samples join those that are open, in place of the examples and of their own twins."""
    new = [Sample(s.measurement, dict(s.settings), s.references) for s in project.samples]
    names = {(checksum(s.measurement), s.label) for s in new}
    old = [s for s in store.samples if s.example or (checksum(s.measurement), s.label) in names]
    store.put(new, replacing=old, choosing=new[project.current])
    store.view = project.view or store.view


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
    earlier = [s for s in store.samples if checksum(s.measurement) == file.survey.sha256]
    again: dict[Measurement, Sample] = {}
    for sample in sorted(earlier, key=lambda sample: sample is not store.chosen):
        if measurement := file.reread(sample.measurement):
            again.setdefault(measurement, _carried_over(sample, measurement))
    found = file.survey.measurements
    aimed = [m for m in (*again, *found) if m.origin and m.origin.table == file.table]
    first = next(iter(aimed or again or [m for m in found if isinstance(m, Spectrum)] or found))
    examples = [s for s in store.of_kind(type(first)) if s.example]
    if first not in again:
        uploaded = tuple(r for s in examples for r in s.own_references)
        again[first] = Sample(first, store.inherited_settings(), uploaded)
    store.put(list(again.values()), replacing=earlier + examples, choosing=again[first])
    comparable = isinstance(first, Reference) and not store.current.example
    if comparable and not earlier and not store.notice:
        store.tell(OPENED_ALONE, "note")


def _carried_over(sample: Sample, measurement: Measurement) -> Sample:
    """A range in the old unit, or positions among other rows, would no longer mean the same."""
    old = sample.measurement
    stale = []
    if size_of(measurement) != size_of(old):
        stale.append("left_out")
    if not np.array_equal(getattr(measurement, "omega", []), getattr(old, "omega", [])):
        stale += ["omega_min", "omega_max"]
    settings = sample.settings | {name: Settings.param[name].default for name in stale}
    return Sample(measurement, settings, sample.references)
