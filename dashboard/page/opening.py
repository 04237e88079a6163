"""From an uploaded file to samples and references in the store."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TypeVar

from dashboard.page import pairing
from dashboard.page.projects import take_project
from dashboard.page.rereading import successors
from dashboard.page.samples import (
    OF_THE_MATERIAL,
    OF_THE_POINTS,
    OpenFile,
    Sample,
    checksum,
    label_of,
)
from dashboard.page.scheduler import Lane, attempt
from dashboard.page.store import Store
from irt_core import InputError, Spectrum
from irt_core.data.measurements import Measurement, Mechanical, Reference
from irt_core.export.project import MOST_SAMPLES, is_project, open_project
from irt_core.reading.files import Survey, survey
from irt_core.reading.pairs import unpacked

T = TypeVar("T")
Corrections = tuple[dict[str, int | str], dict[str, str]]
"""The columns and the units that the visitor chose."""

# A larger file is read in a process of its own, which takes a second to start. Workbooks are zip
# archives, and unpack to many times their size.
LARGE_BYTES, LARGE_ARCHIVE_BYTES = 2**19, 2**17
CORRECTED_AS_BEFORE = "That was open already. It keeps the columns and units that you chose."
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

    If that fails, the visitor is told why, and nothing else changes. A file that is open already
    keeps its corrections.
    """
    partner = None if as_reference else pairing.possible_partner(store)

    def take(file: OpenFile) -> None:
        if partner and pairing.may_pair(partner.survey, file.survey):
            join = partial(open_file, store, *pairing.as_one(partner, name, data))
            problem = attempt(partial(_take, store, file, "opening"))
            pairing.offer(store, partner, file, problem, join)
            return
        _take(store, file, "opening")
        if (file.columns or file.units) and not store.notice:
            store.tell(CORRECTED_AS_BEFORE, "done")

    if is_project(data):
        _read(
            store, name, data, partial(open_project, data), partial(take_project, store), finished
        )
    else:
        work = partial(_as_before, name, data, as_reference, _corrections(store), partner)
        _read(store, name, data, work, take, finished)


def _corrections(store: Store) -> dict[str, Corrections]:
    """By its checksum, those with which each open file was read."""
    origins = (m.origin for s in store.samples for m in (*s.inputs, *s.references))
    of_projects = {o.sha256: (o.columns, o.units) for o in origins if o}
    return of_projects | {file.survey.sha256: (file.columns, file.units) for file in store.files}


def _as_before(
    name: str,
    data: bytes,
    as_reference: bool,
    corrections: Mapping[str, Corrections],
    partner: OpenFile | None = None,
) -> OpenFile:
    """The file with any earlier corrections, or the pair that it plainly makes with its partner."""
    columns, units = corrections.get(hashlib.sha256(data).hexdigest(), ({}, {}))
    found = survey(data, name=name or None, columns=columns, units=units)
    if partner and pairing.is_pair(partner.survey, found):
        return _as_before(*pairing.as_one(partner, name, data), as_reference, corrections)
    return OpenFile(data, found, as_reference, columns, units)


def correct(
    store: Store,
    file: OpenFile,
    columns: Mapping[str, int | str],
    units: Mapping[str, str],
    table: int = 0,
) -> None:
    """Read a file again with these corrections, and turn to the table that they were made for."""

    def take(found: Survey) -> None:
        new = OpenFile(file.data, found, file.as_reference, {**columns}, {**units}, table)
        _take(store, new, "correcting")

    name = file.survey.name
    work = partial(survey, file.data, name=name or None, columns=columns, units=units)
    _read(store, name, file.data, work, take, lambda: None)


def pick(store: Store, measurement: Measurement) -> None:
    """Turn to a measurement of an open file.

    It takes the place of the selected sample if that is of the same file and kind, and the visitor
    has done nothing to it. References never follow, since they are of another material.
    """
    old, file = store.selected, store.file_of(measurement)
    if known := [s for s in store.samples if s.source is measurement]:
        store.select(known[0])
        return
    alike = type(measurement) is type(old.source) and file and file.holds(old.source)
    own = old.tuned & {*OF_THE_POINTS, *OF_THE_MATERIAL} or old.references or old.edits
    comparing = sum(file is store.file_of(s.source) for s in store.samples) > 1
    store.add([measurement], replacing=[old] if alike and not (own or comparing) else [])


def open_rest(store: Store, measurements: Sequence[Measurement]) -> None:
    """Open these beside the selected sample, as many as there is room for."""
    opened, chosen = {sample.source for sample in store.samples}, store.selected
    rest, room = [m for m in measurements if m not in opened], MOST_SAMPLES - len(store.samples)
    store.put([Sample(m, store.inherited_settings()) for m in rest[:room]], selecting=chosen)
    if rest[room:]:
        store.tell(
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
        store.param.update(notice=None, unread=None)
        problem = found if isinstance(found, InputError) else attempt(partial(take, found))
        if problem:
            store.tell(str(problem) if name in str(problem) else f"{name}: {problem}")
        finished()

    lane = lane_for(data)
    if lane == "process":
        store.tell(f"Reading {name or 'the cells'}…", "busy")
    store.scheduler.run(work, done, lane)


def _take(store: Store, file: OpenFile, doing: str) -> None:
    if doing == "opening" or not file.survey.problem:
        _keep_refusal(store, file)
    try:
        if file.survey.problem:
            raise InputError(file.survey.problem)
        with store.change(f"{doing} {file.survey.name or 'the pasted cells'}"):
            store.files = [*store.files, file]
            (_take_references if file.as_reference else _take_samples)(store, file)
    except InputError:
        store.unread = file
        raise


def _keep_refusal(store: Store, file: OpenFile) -> None:
    """The table of samples has a row for each of the last files that could not be read."""
    own = {file.name, *(name for name, _ in unpacked(file.data))}
    refused = {name: why for name, why in store.refused.items() if name not in own}
    if file.survey.problem and file.survey.name and not file.as_reference:
        refused[file.name] = file.survey.problem
    if refused != store.refused:
        store.refused = dict(list(refused.items())[-MOST_SAMPLES:])


def _take_references(store: Store, file: OpenFile) -> None:
    found = [m for m in file.survey.measurements if isinstance(m, Reference)]
    if not found:
        raise InputError(
            "It holds no G(t) or step strain to compare with. "
            "If it is a frequency sweep, open it as the data."
        )
    if not store.selected.is_rheological:
        raise InputError("A G(t) cannot be compared with this response. Choose a sweep first.")
    kept = [r for r in store.selected.references if checksum(r) != file.survey.sha256]
    store.set_references(store.selected, kept + found)


def _take_samples(store: Store, file: OpenFile) -> None:
    """Samples from an earlier reading of this file follow the new one, and keep their settings."""
    digest, found = file.survey.sha256, file.survey.measurements
    earlier = [s for s in store.samples if digest in map(checksum, s.inputs)]
    places, remarks = successors(store, earlier, file)
    store.waiting = [other for other in store.waiting if other.survey.sha256 != digest]
    store.listed = tuple(m for m in store.listed if checksum(m) != digest)
    masters = [new for new in places.values() if new.isotherms]
    again = {new.source: new for new in places.values() if not new.isotherms}
    aimed = [m for m in (*again, *found) if m.origin and m.origin.table == file.table]
    first = next(iter(aimed or again or [m for m in found if isinstance(m, Spectrum)] or found))
    if masters and (store.selected.isotherms or not again):
        store.put([*places.values()], replacing=earlier, selecting=masters[0], places=places)
    elif first in again:
        store.put([*places.values()], replacing=earlier, selecting=again[first], places=places)
    else:
        _take_new(store, first, earlier, places)
    if remarks:
        store.report(" ".join(dict.fromkeys(remarks)))


def _take_new(
    store: Store, measurement: Measurement, earlier: list[Sample], places: dict[Sample, Sample]
) -> None:
    """The examples leave when the first file arrives, and hand it the references added to them."""
    own = [sample for sample in store.samples if not sample.example]
    examples = [] if own else store.samples
    if not isinstance(measurement, Mechanical):
        examples = [sample for sample in examples if not sample.own_references]
    uploaded = tuple(r for s in examples for r in s.own_references)
    new = Sample(measurement, store.inherited_settings(), references=uploaded)
    store.put([*places.values(), new], replacing=earlier + examples, selecting=new, places=places)
    store.introduce(new)
    if store.notice:
        return
    if uploaded:
        names = ", ".join(map(label_of, uploaded))
        text = f"{new.label} is compared with {names}, which you added before."
        store.tell(text, "note", {"Do not compare": partial(store.set_references, new, ())})
    elif isinstance(measurement, Reference) and any(isinstance(s.source, Spectrum) for s in own):
        store.tell(OPENED_ALONE, "note")
