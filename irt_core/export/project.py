"""A project: measurements, their settings and references, in one versioned JSON file.

docs/projects.md describes the format. A change of its shape raises `VERSION`, and adds a step to
`migration.py`.
"""

import dataclasses
import json
from collections.abc import Callable, Mapping, Sized
from dataclasses import dataclass, replace
from typing import Any

from irt_core.batch.choices import NO_CHOICES, NO_ROLE, BatchChoices, Role
from irt_core.data.measurements import Measurement, Mechanical, Reference
from irt_core.errors import InputError
from irt_core.export.batch import choices_from, role_from, stored_choices
from irt_core.export.migration import migrated
from irt_core.export.stored import field, measurement_from, stored_measurement
from irt_core.reading.limits import MOST_BYTES
from irt_core.reading.projects import FORMAT, is_project
from irt_core.settings import Settings, as_dict
from irt_core.superposition.isotherms import MOST_ISOTHERMS
from irt_core.superposition.kinds import Superposable
from irt_core.version import __version__

VERSION = 3
SUFFIX = ".irt.json"
MOST_SAMPLES = 20
MOST_REFERENCES = 20
MOST_CONTAINERS = 100_000  # each list or object costs far more memory than its two characters
MEGABYTE = 2**20

Storing = Callable[[Measurement], Any]
Loading = Callable[[Any], Measurement]


@dataclass(frozen=True, eq=False)
class SavedSample:
    """A measurement, the values of its own `Settings`, and its references.

    A master curve has no `measurement`. It has its `isotherms`, which its settings merge, and the
    `name` that the user gave it, if any. A `hidden` sample is left out where samples are compared.
    """

    measurement: Measurement | None
    settings: Mapping[str, Any]
    references: tuple[Reference, ...] = ()
    hidden: bool = False
    isotherms: tuple[Mechanical, ...] = ()
    name: str = ""
    role: Role = NO_ROLE


@dataclass(frozen=True, eq=False)
class Project:
    """All that is needed to show the same numbers again.

    `current` indexes `samples`, and `display` has the page's choices, such as its units. `listed`
    are the measurements of open files that are no samples yet. `looks` has, by the key of a tab,
    what was zoomed, hidden or chosen there.
    """

    samples: tuple[SavedSample, ...]
    current: int = 0
    view: str = ""
    display: Mapping[str, str] = dataclasses.field(default_factory=dict)
    listed: tuple[Measurement, ...] = ()
    looks: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    batch: BatchChoices = NO_CHOICES


def save_project(project: Project) -> bytes:
    """The file. A project that `open_project` would refuse is refused here already."""
    # Every setting is written, so that a later change of a default changes no saved result.
    samples = [replace(s, settings=as_dict(Settings(**s.settings))) for s in project.samples]
    saved = stored_project(replace(project, samples=tuple(samples)))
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
        if field(saved, "format", str) != FORMAT or field(saved, "version", int) < 1:
            raise ValueError("its format or version is unknown")
        if saved["version"] <= VERSION:
            return project_from(saved)
    except json.JSONDecodeError as problem:
        raise _damaged(f"it is cut short or garbled at character {problem.pos + 1:,}") from None
    except (ValueError, OverflowError, RecursionError) as problem:
        raise _damaged(str(problem).rstrip(".")) from None
    raise InputError(
        f"This project was saved by a newer program, in format {saved['version']!r:.20}; "
        f"this one ({__version__}) reads up to format {VERSION}. Upgrade to open it."
    )


def stored_project(project: Project, stored: Storing = stored_measurement) -> dict[str, Any]:
    """The content of the file, with each measurement as `stored` gives it."""
    _check_count(project.samples, "samples", 1, MOST_SAMPLES)
    return {
        "format": FORMAT,
        "version": VERSION,
        "written_by": __version__,
        "current": project.current,
        "view": project.view,
        "display": dict(project.display),
        "batch": stored_choices(project.batch),
        "samples": [_stored_sample(sample, stored) for sample in project.samples],
        "listed": list(map(stored, project.listed)),
        "looks": dict(project.looks),
    }


def project_from(saved: dict[str, Any], loaded: Loading = measurement_from) -> Project:
    """The inverse of `stored_project`, for earlier formats too. Damage raises `ValueError`."""
    _check_count(field(saved, "samples", list), "samples", 1, MOST_SAMPLES)
    saved = migrated(saved)
    if not 0 <= field(saved, "current", int) < len(saved["samples"]):
        raise ValueError("the current sample is not one of its samples")
    display = {name: field(saved["display"], name, str) for name in field(saved, "display", dict)}
    samples = tuple(_sample(sample, loaded) for sample in saved["samples"])
    listed = tuple(map(loaded, field(saved, "listed", list)))
    looks = {key: field(saved["looks"], key, dict) for key in field(saved, "looks", dict)}
    view = field(saved, "view", str)
    batch = choices_from(saved["batch"]) if "batch" in saved else NO_CHOICES
    return Project(samples, saved["current"], view, display, listed, looks, batch)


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


def _stored_sample(sample: SavedSample, stored: Storing) -> dict[str, Any]:
    _check_count(sample.references, "references to a sample", 0, MOST_REFERENCES)
    saved = {
        "settings": dict(sample.settings),
        "hidden": sample.hidden,
        "role": vars(sample.role),
        "references": list(map(stored, sample.references)),
    }
    if sample.measurement is not None:
        return saved | {"measurement": stored(sample.measurement)}
    _check_count(sample.isotherms, "isotherms to a master curve", 1, MOST_ISOTHERMS)
    return saved | {"name": sample.name, "isotherms": list(map(stored, sample.isotherms))}


def _sample(saved: Any, loaded: Loading) -> SavedSample:
    values, references = field(saved, "settings", dict), field(saved, "references", list)
    _check_count(references, "references to a sample", 0, MOST_REFERENCES)
    if values.keys() & {"name", "self"}:
        raise ValueError("it has a setting that does not exist")
    sample = SavedSample(
        None,
        as_dict(Settings(**values)),
        _all(references, loaded, Reference, "a reference is neither G(t) nor a step strain"),
        field(saved, "hidden", bool),
        role=role_from(saved["role"]) if "role" in saved else NO_ROLE,
    )
    if "isotherms" not in saved:
        return replace(sample, measurement=loaded(field(saved, "measurement", dict)))
    _check_count(field(saved, "isotherms", list), "isotherms to a master curve", 1, MOST_ISOTHERMS)
    isotherms = _all(saved["isotherms"], loaded, Superposable, "an isotherm is of no known kind")
    return replace(sample, isotherms=isotherms, name=field(saved, "name", str))


def _all(saved: list[Any], loaded: Loading, kind: Any, otherwise: str) -> tuple[Any, ...]:
    measurements = tuple(map(loaded, saved))
    if not all(isinstance(measurement, kind) for measurement in measurements):
        raise ValueError(otherwise)
    return measurements
