"""From an uploaded file to samples and references in the store."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from dashboard.page.samples import OF_THE_POINTS, OpenFile, Sample, size_of
from dashboard.page.scheduler import Lane, attempt
from dashboard.page.store import Store
from irt_core import InputError, Settings, Spectrum
from irt_core.formats.reading import Survey, survey
from irt_core.measurements import Measurement, Reference

# A larger file is read in a process of its own, which takes a second to start.
LARGE_BYTES = 2**19


def open_file(
    store: Store,
    name: str,
    data: bytes,
    *,
    as_reference: bool = False,
    columns: Mapping[str, int | str] | None = None,
    units: Mapping[str, str] | None = None,
) -> None:
    """Read a file away from the event loop. If that fails, say why and change nothing else."""

    def done(found: Survey | InputError) -> None:
        store.notice = None
        if isinstance(found, Survey):
            file = OpenFile(data, found, as_reference, dict(columns or {}), dict(units or {}))
            problem = attempt(partial(_take, store, file))
            if problem is None:
                return
            store.unread, found = file, problem
        store.tell(str(found) if name in str(found) else f"{name}: {found}")

    store.tell(f"Reading {name}…", "busy")
    work = partial(survey, data, name=name, columns=columns, units=units)
    store.scheduler.run(work, done, _lane(data))


def correct(
    store: Store, file: OpenFile, columns: Mapping[str, int | str], units: Mapping[str, str]
) -> None:
    """Read a file again with these corrections."""
    name, role = file.survey.name, file.as_reference
    open_file(store, name, file.data, as_reference=role, columns=columns, units=units)


def pick(store: Store, measurement: Measurement) -> None:
    """Turn to another measurement of the chosen sample's file.

    It takes that sample's place, unless the visitor has left out points there.
    """
    old = store.chosen
    if known := [s for s in store.samples if s.measurement is measurement]:
        store.choose(known[0])
        return
    worked_on = any(old.settings[name] for name in OF_THE_POINTS)
    store.add([measurement], old.references, replacing=[] if worked_on else [old])


def _lane(data: bytes) -> Lane:
    return "process" if len(data) > LARGE_BYTES else "thread"


def _take(store: Store, file: OpenFile) -> None:
    if file.survey.problem:
        raise InputError(file.survey.problem)
    before = store.files
    store.files = before | {file.survey.sha256: file}
    try:
        (_take_references if file.as_reference else _take_samples)(store, file)
    except InputError:
        store.files = before
        raise


def _take_references(store: Store, file: OpenFile) -> None:
    found = [m for m in file.survey.measurements if isinstance(m, Reference)]
    if not found:
        raise InputError(
            "It holds no G(t) or step strain to compare with. "
            "If it is a frequency sweep, open it as the data."
        )
    kept = [r for r in store.current.references if not file.holds(r)]
    store.set_references(store.current, kept + found)


def _take_samples(store: Store, file: OpenFile) -> None:
    earlier = [s for s in store.samples if file.holds(s.measurement)]
    earlier.sort(key=lambda sample: sample is not store.chosen)
    again = [_carried_over(s, m) for s in earlier if (m := file.reread(s.measurement))]
    if again:
        store.put(again, replacing=earlier)
        return
    found = file.survey.measurements
    first = next((m for m in found if isinstance(m, Spectrum)), found[0])
    examples = [s for s in store.of_kind(type(first)) if s.example]
    uploaded = [r for s in examples for r in s.references if r.origin]
    store.add([first], uploaded, replacing=earlier + examples)


def _carried_over(sample: Sample, measurement: Measurement) -> Sample:
    """The sample after a correction. A range in the old unit would no longer mean the same."""
    same_rows = size_of(measurement) == size_of(sample.measurement)
    stale = [name for name in OF_THE_POINTS if name != "left_out" or not same_rows]
    settings = sample.settings | {name: Settings.param[name].default for name in stale}
    return replace(
        sample, measurement=measurement, settings=settings, result=None, problem="", busy=False
    )
