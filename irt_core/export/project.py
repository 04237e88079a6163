"""A project: measurements, their settings and references, in one versioned JSON file."""

import json
import math
from collections.abc import Mapping, Sized
from dataclasses import dataclass
from typing import Any

import numpy as np

from irt_core.arrays import Floats
from irt_core.data.measurements import (
    Creep,
    Measurement,
    Mechanical,
    Reference,
    Relaxation,
    Response,
    Spectrum,
    StepStrain,
)
from irt_core.data.origin import Origin
from irt_core.errors import InputError
from irt_core.reading.limits import MOST_BYTES, MOST_ROWS
from irt_core.reading.projects import FORMAT, is_project
from irt_core.settings import Settings, as_dict
from irt_core.version import __version__

VERSION = 1
SUFFIX = ".irt.json"
MOST_SAMPLES = 20
MOST_REFERENCES = 20
MOST_CONTAINERS = 100_000  # each list or object costs far more memory than its two characters

# These names are stored in files, so they stay as they are whatever the classes come to be called.
KINDS: Mapping[str, tuple[type[Measurement], tuple[str, ...]]] = {
    "spectrum": (Spectrum, ("omega", "storage", "loss")),
    "relaxation": (Relaxation, ("time", "modulus")),
    "step_strain": (StepStrain, ("time", "stress", "strain")),
    "creep": (Creep, ("time", "compliance")),
    "response": (Response, ("omega", "real", "imaginary")),
}
MEGABYTE = 2**20
NOT_FINITE = ("nan", "inf", "-inf")


@dataclass(frozen=True, eq=False)
class SavedSample:
    """A measurement as it was read, the values of its own `Settings`, and its references."""

    measurement: Measurement
    settings: Mapping[str, Any]
    references: tuple[Reference, ...] = ()


@dataclass(frozen=True, eq=False)
class Project:
    """All that is needed to show the same numbers again. `current` indexes `samples`."""

    samples: tuple[SavedSample, ...]
    current: int = 0
    view: str = ""


def save_project(project: Project) -> bytes:
    """The file. A project that `open_project` would refuse is refused here already."""
    _check_count(project.samples, "samples", 1, MOST_SAMPLES)
    saved = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": __version__,
        "current": project.current,
        "view": project.view,
        "samples": [_stored_sample(sample) for sample in project.samples],
    }
    data = json.dumps(saved, allow_nan=False, separators=(",", ":")).encode() + b"\n"
    _check_size(data)
    return data


def open_project(data: bytes) -> Project:
    """The project in a file. Raises `InputError` if it is damaged, newer or too large."""
    _check_size(data)
    if not is_project(data):
        raise InputError(f"This is not a project file. Choose a saved project (*{SUFFIX}).")
    try:
        if data.count(b"[") + data.count(b"{") > MOST_CONTAINERS:
            raise ValueError("it has more parts than any project")
        saved = json.loads(data)
        if _field(saved, "format", str) != FORMAT or _field(saved, "version", int) < 1:
            raise ValueError("its format or version is unknown")
        if saved["version"] <= VERSION:
            return _project(saved)
    except json.JSONDecodeError as problem:
        raise _damaged(f"it is cut short or garbled at character {problem.pos + 1:,}") from None
    except (ValueError, OverflowError, RecursionError) as problem:
        raise _damaged(str(problem).rstrip(".")) from None
    raise InputError(
        f"This project was saved by a newer program, in format {saved['version']!r:.20}; "
        f"this one ({__version__}) reads up to format {VERSION}. Upgrade to open it."
    )


def _damaged(cause: str) -> InputError:
    return InputError(
        f"The project file is damaged: {cause}. Open another copy, or the original data files."
    )


def _check_size(data: bytes) -> None:
    if len(data) > MOST_BYTES:
        raise InputError(
            f"The project takes {len(data) / MEGABYTE:.0f} MB, and the limit is "
            f"{MOST_BYTES // MEGABYTE} MB. Keep the largest samples in separate projects."
        )


def _check_count(items: Sized, what: str, fewest: int, most: int) -> None:
    if not fewest <= len(items) <= most:
        raise InputError(f"A project holds {fewest} to {most} {what}, not {len(items)}.")


def _stored_sample(sample: SavedSample) -> dict[str, Any]:
    _check_count(sample.references, "references to a sample", 0, MOST_REFERENCES)
    return {
        "settings": as_dict(Settings(**sample.settings)),
        "measurement": _stored(sample.measurement),
        "references": [_stored(reference) for reference in sample.references],
    }


def _stored(measurement: Measurement) -> dict[str, Any]:
    kind = next(kind for kind, (cls, _) in KINDS.items() if isinstance(measurement, cls))
    saved: dict[str, Any] = {
        "kind": kind,
        "label": measurement.label,
        "notes": measurement.notes,
        "origin": measurement.origin and measurement.origin.to_json(),
    }
    columns = vars(measurement)
    if isinstance(measurement, Mechanical):
        saved["symbol"] = measurement.symbol
    elif isinstance(measurement, Response):
        saved["response"] = measurement.kind
        columns = columns | {"real": measurement.value.real, "imaginary": measurement.value.imag}
    for name in KINDS[kind][1]:
        saved[name] = [x if math.isfinite(x) else repr(x) for x in columns[name].tolist()]
    return saved


def _project(saved: Any) -> Project:
    samples = _field(saved, "samples", list)
    _check_count(samples, "samples", 1, MOST_SAMPLES)
    if not 0 <= _field(saved, "current", int) < len(samples):
        raise ValueError("the current sample is not one of its samples")
    return Project(tuple(map(_sample, samples)), saved["current"], _field(saved, "view", str))


def _sample(saved: Any) -> SavedSample:
    values, references = _field(saved, "settings", dict), _field(saved, "references", list)
    _check_count(references, "references to a sample", 0, MOST_REFERENCES)
    if values.keys() & {"name", "self"}:
        raise ValueError("it has a setting that does not exist")
    return SavedSample(
        _measurement(_field(saved, "measurement", dict)),
        as_dict(Settings(**values)),
        tuple(map(_reference, references)),
    )


def _reference(saved: Any) -> Reference:
    if not isinstance(reference := _measurement(saved), Reference):
        raise ValueError("a reference is neither G(t) nor a step strain")
    return reference


def _measurement(saved: Any) -> Measurement:
    if (kind := _field(saved, "kind", str)) not in KINDS:
        raise ValueError(f"{kind!r:.40} is not a kind of measurement")
    cls, names = KINDS[kind]
    notes = _field(saved, "notes", list)
    if not all(isinstance(note, str) for note in notes):
        raise ValueError("a note is not text")
    values: dict[str, Any] = {name: _column(saved, name) for name in names}
    if len({column.size for column in values.values()}) > 1:
        raise ValueError("the columns of a measurement differ in length")
    if cls is Response:
        pairs = np.column_stack([values.pop("real"), values.pop("imaginary")])
        values |= {"value": pairs.view(complex).ravel(), "kind": _field(saved, "response", str)}
    elif _field(saved, "symbol", str) in ("G", "E"):
        values["symbol"] = saved["symbol"]
    else:
        raise ValueError("a modulus is neither G nor E")
    origin = None if saved.get("origin") is None else Origin.from_json(saved["origin"])
    return cls(**values, label=_field(saved, "label", str), notes=tuple(notes), origin=origin)


def _column(saved: Any, name: str) -> Floats:
    cells = _field(saved, name, list)
    if len(cells) > MOST_ROWS:
        raise ValueError(f"“{name}” has more than {MOST_ROWS:,} rows")
    if not all(type(cell) in (float, int) or cell in NOT_FINITE for cell in cells):
        raise ValueError(f"“{name}” holds something other than numbers")
    return np.fromiter(map(float, cells), float, len(cells))


def _field(saved: Any, name: str, kind: type) -> Any:
    if not isinstance(saved, dict) or type(saved.get(name)) is not kind:
        raise ValueError(f"“{name}” is missing or of the wrong type")
    return saved[name]
