"""The bundled examples. All are synthetic, and come with their exact answers."""

import json
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from typing import Any, Literal, cast

import numpy as np

from irt_core.arrays import Floats
from irt_core.data.displacement import Displacement
from irt_core.data.measurements import Creep, Mechanical, Relaxation, Response, Spectrum, StepStrain
from irt_core.data.ramp import TemperatureRamp
from irt_core.errors import InputError
from irt_core.reading.files import read

DEFAULT = "burgers"

Kind = Literal["sweep", "isotherms", "ramp", "step_strain", "creep", "displacement", "response"]
Bundled = Spectrum | Relaxation | StepStrain | Creep | TemperatureRamp | Displacement | Response


@dataclass(frozen=True, eq=False)
class Example:
    """An entry of the index. Its files are read when first asked for, and shared after that.

    The files are pairs of a name and a label. `facts` are fields that the files do not state, such
    as a bead's radius.
    """

    key: str
    kind: Kind
    title: str
    description: str
    measurement_files: tuple[tuple[str, str], ...]
    reference_files: tuple[tuple[str, str], ...]
    kernel_file: str | None
    facts: tuple[tuple[str, Any], ...]

    @property
    def measurements(self) -> tuple[Bundled, ...]:
        """The data: one measurement, several samples, or the isotherms of one master curve."""
        if self.kind == "isotherms":
            return _isotherms(self.measurement_files[0][0])
        return tuple(_measurement(*file, self.facts) for file in self.measurement_files)

    @property
    def references(self) -> tuple[Relaxation, ...]:
        """The exact G(t) of each measurement; none for a response."""
        found = (_measurement(*file) for file in self.reference_files)
        return tuple(item for item in found if isinstance(item, Relaxation))

    @property
    def kernel(self) -> tuple[Floats, Floats] | None:
        """The times and values of a response's exact kernel."""
        if self.kernel_file is None:
            return None
        rows = [row for row in content(self.kernel_file).decode().splitlines() if row[0] != "#"]
        time, value = np.loadtxt(rows[1:], delimiter=",", unpack=True)
        return time, value


@cache
def examples(kind: Kind | None = None) -> tuple[Example, ...]:
    """Every example, or those of one kind, in the order of the index."""
    return tuple(
        Example(
            key=entry["key"],
            kind=entry["kind"],
            title=entry["title"],
            description=entry["description"],
            measurement_files=tuple(entry["measurements"].items()),
            reference_files=tuple(entry.get("references", {}).items()),
            kernel_file=next(iter(entry.get("kernels", {})), None),
            facts=tuple(entry.get("facts", {}).items()),
        )
        for entry in json.loads(content("index.json"))
        if kind in (None, entry["kind"])
    )


def example(key: str = DEFAULT) -> Example:
    """The example with this key."""
    for entry in examples():
        if entry.key == key:
            return entry
    keys = ", ".join(entry.key for entry in examples())
    raise InputError(f"There is no example {key!r:.60}; choose from {keys}.")


def content(name: str) -> bytes:
    """One of the files that the index names."""
    return files("irt_datasets").joinpath(name).read_bytes()


@cache
def _isotherms(name: str) -> tuple[Spectrum, ...]:
    return tuple(m for m in read(content(name), name=name) if isinstance(m, Spectrum))


@cache
def _measurement(name: str, label: str, facts: tuple[tuple[str, Any], ...] = ()) -> Bundled:
    found = replace(read(content(name), name=name)[0], label=label, **dict(facts))
    if isinstance(found, Mechanical):  # every example is in shear
        found = replace(found, symbol_assumed=False)
    return cast(Bundled, found)
