"""Read the measurements in a file, or survey what it holds."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from irt_core.errors import InputError
from irt_core.formats.origin import Choice, Origin
from irt_core.measurements import Measurement, Relaxation, Spectrum


@dataclass(frozen=True)
class Quantity:
    label: str
    units: tuple[str, ...]


QUANTITIES = {
    "frequency": Quantity("Frequency", ("rad/s", "Hz")),
    "storage": Quantity("Storage modulus G′", ("Pa", "kPa", "MPa")),
    "loss": Quantity("Loss modulus G″", ("Pa", "kPa", "MPa")),
    "time": Quantity("Time", ("s",)),
    "modulus": Quantity("Relaxation modulus G(t)", ("Pa", "kPa", "MPa")),
}
LAYOUTS = {"G′ and G″": ("frequency", "storage", "loss"), "G(t)": ("time", "modulus")}


@dataclass(frozen=True)
class TableReport:
    number: int
    title: str
    place: str
    headers: tuple[str, ...]
    preview: tuple[tuple[str, ...], ...]
    rows: int
    choices: tuple[Choice, ...]
    verdict: str
    measurements: tuple[int, ...]


@dataclass(frozen=True)
class Survey:
    name: str
    sha256: str
    tables: tuple[TableReport, ...]
    measurements: tuple[Measurement, ...]
    problem: str


def survey(
    source: str | Path | bytes,
    *,
    name: str | None = None,
    columns: Mapping[str, int | str] | None = None,
    units: Mapping[str, str] | None = None,
) -> Survey:
    data = source if isinstance(source, bytes) else Path(source).read_bytes()
    name = name or ("" if isinstance(source, bytes) else Path(source).name)
    digest, rows = hashlib.sha256(data).hexdigest(), []
    for line in data.decode(errors="replace").splitlines():
        try:
            rows.append([float(cell) for cell in re.split(r"[\s,;]+", line.strip())])
        except ValueError:
            continue
    width = min(map(len, rows), default=0)
    if width < 2:
        return Survey(name, digest, (), (), "No table of numbers was found.")
    layout = LAYOUTS["G(t)" if width == 2 else "G′ and G″"]
    scale = {"Hz": 2 * np.pi, "kPa": 1e3, "MPa": 1e6}
    columns, units = dict(columns or {}), dict(units or {})
    choices = tuple(
        Choice(
            q,
            int(columns.get(f"1.{q}", columns.get(q, i))),
            "",
            units.get(f"1.{q}", units.get(q, QUANTITIES[q].units[0])),
            "assumed",
            "assumed",
        )
        for i, q in enumerate(layout, 1)
    )
    values = [np.array([r[c.column - 1] for r in rows]) * scale.get(c.unit, 1) for c in choices]
    origin = Origin(name, digest, 0, 1, "", (1, len(rows)), choices, (), columns, units)
    found = (Relaxation if width == 2 else Spectrum)(*values, label=Path(name).stem, origin=origin)
    preview = tuple(tuple(map(str, row[:width])) for row in rows[:8])
    table = TableReport(1, "", origin.place, ("",) * width, preview, len(rows), choices, "", (0,))
    return Survey(name, digest, (table,), (found,), "")


def read(
    source: str | Path | bytes,
    *,
    name: str | None = None,
    columns: Mapping[str, int | str] | None = None,
    units: Mapping[str, str] | None = None,
) -> list[Measurement]:
    found = survey(source, name=name, columns=columns, units=units)
    if found.problem:
        raise InputError(found.problem)
    return list(found.measurements)
