"""A visitor's work in the form in which their browser keeps it.

That is an outline, which changes with every action and is small, and parts, which never change:
the files as they came, and the measurements that have no file. The outline is a project in which
each measurement is only named, so it follows the project's format and its migrations.
"""

import json
import secrets
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any
from weakref import WeakKeyDictionary

from dashboard.page.projects import project_with
from dashboard.page.room import MOST_HELD_BYTES
from dashboard.page.samples import OpenFile, Sample
from dashboard.page.store import Store
from irt_core import InputError
from irt_core.data.measurements import Measurement
from irt_core.export import project as projects
from irt_core.export.project import Project, SavedSample
from irt_core.export.stored import field, measurement_from, stored_measurement
from irt_core.reading.files import survey
from irt_core.settings import changed
from irt_core.synthetic.examples import example

MOST_BYTES = MOST_HELD_BYTES + 50 * 2**20  # the samples' files, and those that are waiting
GIVEN = ("label", "temperature", "radius", "dimensions")  # the fields that a visitor can set

Part = bytes | Measurement
Keys = WeakKeyDictionary[Measurement, str]
"""The keys of the parts that are measurements."""


@dataclass(frozen=True, eq=False)
class Contents:
    """The parts, read again: the files in the outline's order, and the measurements by key."""

    files: tuple[OpenFile, ...]
    measurements: dict[str, Measurement]


@dataclass(frozen=True, eq=False)
class Work:
    """What the store needs to be as it was. `samples` are those of `project`."""

    project: Project
    samples: list[Sample]
    files: tuple[OpenFile, ...]
    waiting: tuple[OpenFile, ...]


def outline_of(store: Store, keys: Keys) -> tuple[str, dict[str, Part]]:
    """The outline, and by their keys the parts that it needs."""
    parts: dict[str, Part] = {file.survey.sha256: file.data for file in store.files}
    bundled = {
        measurement: {"example": key, "index": n}
        for key in {sample.example for sample in store.samples if sample.example}
        for n, measurement in enumerate(_bundled(key))
    }

    def named(measurement: Measurement) -> dict[str, Any]:
        if measurement in bundled:
            return bundled[measurement]
        if (file := store.file_of(measurement)) and measurement.origin:
            index = measurement.origin.index
            given = _given(measurement, file.survey.measurements[index])
            return {"file": store.files.index(file), "index": index, "given": given}
        parts[key := keys.setdefault(measurement, secrets.token_hex(16))] = measurement
        return {"part": key}

    samples = [
        SavedSample(
            None if s.isotherms else s.source,
            changed(s.values),
            s.references,
            s.hidden,
            s.isotherms,
            role=s.role,
        )
        for s in store.samples
    ]
    project = project_with(store, tuple(samples), store.listed)
    outline = {
        "project": projects.stored_project(project, named),
        "samples": [[s.example, s.edits, s.number] for s in store.samples],
        "files": [_stored_file(file, file in store.waiting) for file in store.files],
    }
    return json.dumps(outline, separators=(",", ":")), parts


def encoded(measurement: Measurement) -> bytes:
    """A part that is a measurement."""
    return json.dumps(stored_measurement(measurement), separators=(",", ":")).encode()


def read_parts(outline: str, parts: Mapping[str, bytes]) -> Contents:
    """The slow half of restoring, which another process can do. Raises `InputError`."""
    try:
        saved = field(_parsed(outline.encode()), "files", list)
        digests = [field(file, "part", str) for file in saved]
        if sum(len(parts[digest]) for digest in digests) > MOST_BYTES:
            raise ValueError("it is larger than a page holds")
        files = tuple(_file(file, parts[file["part"]]) for file in saved)
        others = parts.keys() - set(digests)
        return Contents(files, {key: measurement_from(_parsed(parts[key])) for key in others})
    except (ValueError, LookupError, OverflowError, RecursionError) as problem:
        raise _unusable(problem) from None


def work_from(outline: str, contents: Contents) -> Work:
    """The quick half. The examples must be this process's own. Raises `InputError`."""

    def loaded(saved: Any) -> Measurement:
        if "part" in saved:
            return contents.measurements[saved["part"]]
        if "example" in saved:
            return _bundled(saved["example"])[saved["index"]]
        found = contents.files[saved["file"]].survey.measurements[saved["index"]]
        return replace(found, **_checked(saved["given"])) if saved["given"] else found

    try:
        saved = _parsed(outline.encode())
        if field(saved["project"], "version", int) > projects.VERSION:
            raise ValueError("a newer version of this program kept it")
        project = projects.project_from(saved["project"], loaded)
        pairs = zip(project.samples, saved["samples"], strict=True)
        samples = [_sample(sample, *others) for sample, others in pairs]
        files = zip(contents.files, saved["files"], strict=True)
        waiting = tuple(file for file, stored in files if stored["waiting"])
        return Work(project, samples, contents.files, waiting)
    except (ValueError, LookupError, TypeError) as problem:
        raise _unusable(problem) from None


def _bundled(key: str) -> tuple[Measurement, ...]:
    return (*example(key).measurements, *example(key).references)


def _given(measurement: Measurement, as_read: Measurement) -> dict[str, Any]:
    values = {name: getattr(measurement, name, None) for name in GIVEN}
    return {name: v for name, v in values.items() if v != getattr(as_read, name, None)}


def _checked(given: Any) -> dict[str, Any]:
    if not (isinstance(given, dict) and given.keys() <= {*GIVEN}):
        raise ValueError("it sets a field that cannot be set")
    if not isinstance(given.get("label", ""), str):
        raise ValueError("a name is not text")
    return given


def _sample(saved: SavedSample, key: str, edits: Any, number: int) -> Sample:
    others: dict[str, Any] = {
        "references": saved.references,
        "example": example(key).key if key else "",
        "edits": _checked(edits),
        "number": int(number),
        "hidden": saved.hidden,
        "role": saved.role,
    }
    if saved.measurement is None:
        return Sample.of_isotherms(saved.isotherms, saved.settings, **others)
    return Sample(saved.measurement, saved.settings, **others)


def _stored_file(file: OpenFile, waiting: bool) -> dict[str, Any]:
    return {
        "part": file.survey.sha256,
        "name": file.survey.name,
        "as_reference": file.as_reference,
        "columns": file.columns,
        "units": file.units,
        "table": file.table,
        "waiting": waiting,
    }


def _file(saved: Any, data: bytes) -> OpenFile:
    name, columns = field(saved, "name", str), field(saved, "columns", dict)
    units, table = field(saved, "units", dict), field(saved, "table", int)
    found = survey(data, name=name or None, columns=columns, units=units)
    if found.sha256 != saved["part"]:
        raise ValueError(f"the copy of {name or 'the pasted cells'} has changed")
    if found.problem:
        raise ValueError(f"{name or 'the pasted cells'} cannot be read any more. {found.problem}")
    return OpenFile(data, found, field(saved, "as_reference", bool), columns, units, table)


def _parsed(data: bytes) -> Any:
    if data.count(b"[") + data.count(b"{") > projects.MOST_CONTAINERS:
        raise ValueError("it has more parts than any work")
    return json.loads(data)


def _unusable(problem: Exception) -> InputError:
    known = isinstance(problem, ValueError) and not isinstance(problem, json.JSONDecodeError)
    cause = str(problem).rstrip(".") if known else "it is damaged"
    return InputError(
        f"The work that this browser kept could not be restored: {cause}. "
        "Open your files or your project again."
    )
