"""A measurement as the plain values of a project file, and back. Damage raises `ValueError`."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, get_args

import numpy as np

from irt_core.arrays import Complexes, Floats
from irt_core.data.derivation import Derivation
from irt_core.data.displacement import Displacement
from irt_core.data.measurements import (
    Creep,
    Measurement,
    Mechanical,
    Relaxation,
    Replicate,
    Response,
    Spectrum,
    StepStrain,
    WlfConstants,
)
from irt_core.data.origin import Origin
from irt_core.data.ramp import TemperatureRamp
from irt_core.data.recollection import recalled_derivation
from irt_core.data.shifts import ShiftTable
from irt_core.data.summary import Badge, Level
from irt_core.data.uncertainty import Uncertainty
from irt_core.reading.limits import MOST_ROWS

# These names are stored in files, so they stay as they are whatever the classes come to be called.
KINDS: Mapping[str, tuple[type[Measurement], tuple[str, ...]]] = {
    "spectrum": (Spectrum, ("omega", "storage", "loss")),
    "relaxation": (Relaxation, ("time", "modulus")),
    "step_strain": (StepStrain, ("time", "stress", "strain")),
    "creep": (Creep, ("time", "compliance")),
    "ramp": (TemperatureRamp, ("temperatures", "omega", "storage", "loss")),
    "displacement": (Displacement, ("time", "mean_square")),
    "response": (Response, ("omega", "real", "imaginary")),
}
WLF = ("reference", "c1", "c2", "coldest", "warmest")
SHIFTS = ("temperature", "log_shift", "vertical_shift")
NOT_FINITE = ("nan", "inf", "-inf")
NULL = type(None)


def stored_measurement(measurement: Measurement) -> dict[str, Any]:
    """Values that strict JSON can hold."""
    kind = next(kind for kind, (cls, _) in KINDS.items() if isinstance(measurement, cls))
    saved: dict[str, Any] = {
        "kind": kind,
        "label": measurement.label,
        "notes": list(measurement.notes),
        "origin": measurement.origin and measurement.origin.to_json(),
        "temperature": measurement.temperature,
    }
    columns = vars(measurement)
    if isinstance(measurement, Mechanical):
        saved |= {"symbol": measurement.symbol, "symbol_assumed": measurement.symbol_assumed}
    if isinstance(measurement, Response):
        saved["response"] = measurement.kind
        columns = columns | {"real": measurement.value.real, "imaginary": measurement.value.imag}
    elif isinstance(measurement, Displacement):
        saved |= {"radius": measurement.radius, "dimensions": measurement.dimensions}
    elif isinstance(measurement, Creep):
        saved["from_bead"] = measurement.from_bead
    elif isinstance(measurement, Spectrum):
        saved |= _stored_provenance(measurement)
        saved["replicates"] = [
            {"measurement": stored_measurement(sweep), "left_out": list(left_out)}
            for sweep, left_out in measurement.replicates
        ]
    for name in KINDS[kind][1]:
        saved[name] = [x if math.isfinite(x) else repr(x) for x in columns[name].tolist()]
    return saved


def measurement_from(saved: Any) -> Measurement:
    """The inverse of `stored_measurement`."""
    if (kind := field(saved, "kind", str)) not in KINDS:
        raise ValueError(f"{kind!r:.40} is not a kind of measurement")
    cls, names = KINDS[kind]
    values: dict[str, Any] = {name: _column(saved, name) for name in names}
    if len({column.size for column in values.values()}) > 1:
        raise ValueError("the columns of a measurement differ in length")
    if cls is Response:
        value = _complex(values.pop("real"), values.pop("imaginary"))
        values |= {"value": value, "kind": field(saved, "response", str)}
    elif field(saved, "symbol", str) in ("G", "E"):
        values |= {"symbol": saved["symbol"], "symbol_assumed": saved.get("symbol_assumed") is True}
    else:
        raise ValueError("a modulus is neither G nor E")
    if cls is Displacement:
        values["radius"] = field(saved, "radius", float, NULL)
        values["dimensions"] = field(saved, "dimensions", int, NULL)
    elif cls is Creep:
        values["from_bead"] = saved.get("from_bead") is True
    elif cls is Spectrum:
        values |= _provenance(saved, values["omega"].size)
        if "replicates" in saved:
            values["replicates"] = tuple(map(_replicate, field(saved, "replicates", list)))
    measurement = cls(
        **values,
        label=field(saved, "label", str),
        notes=_texts(field(saved, "notes", list)),
        origin=None if saved.get("origin") is None else Origin.from_json(saved["origin"]),
        temperature=field(saved, "temperature", float, int, NULL),
    )
    if not isinstance(measurement, Spectrum):
        return measurement
    if "derivation" not in saved:  # before format 3
        return replace(measurement, derivation=recalled_derivation(measurement))
    derivation = field(saved, "derivation", dict, NULL)
    return replace(measurement, derivation=None if derivation is None else _derivation(derivation))


def field(saved: Any, name: str, *kinds: type) -> Any:
    """A value of a JSON object, which must be there and of one of these types."""
    if not isinstance(saved, dict) or name not in saved or type(saved[name]) not in kinds:
        raise ValueError(f"“{name}” is missing or of the wrong type")
    return saved[name]


def _stored_provenance(sweep: Spectrum) -> dict[str, Any]:
    """What a sweep carries if it was made from a record or from isotherms."""
    return {
        "uncertainty": sweep.uncertainty and _stored_uncertainty(sweep.uncertainty),
        "derivation": sweep.derivation and _stored_derivation(sweep.derivation),
        "sources": list(map(list, sweep.sources)),
        "warnings": list(sweep.warnings),
        "wlf": sweep.wlf and {name: float(getattr(sweep.wlf, name)) for name in WLF},
        "shifts": sweep.shifts and {name: list(getattr(sweep.shifts, name)) for name in SHIFTS},
    }


def _provenance(saved: Any, rows: int) -> dict[str, Any]:
    uncertainty, wlf = (field(saved, name, dict, NULL) for name in ("uncertainty", "wlf"))
    sources = tuple(map(_texts, field(saved, "sources", list)))
    if any(len(source) != 2 for source in sources):
        raise ValueError("a source is not a heading with its text")
    constants = {} if wlf is None else {name: float(field(wlf, name, float, int)) for name in WLF}
    if not all(map(math.isfinite, constants.values())):
        raise ValueError("a WLF constant is not a number")
    return {
        "uncertainty": None if uncertainty is None else _uncertainty(uncertainty, rows),
        "sources": sources,
        "warnings": _texts(field(saved, "warnings", list)),
        "wlf": WlfConstants(**constants) if constants else None,
        "shifts": _shifts(saved["shifts"]) if saved.get("shifts") else None,
    }


def _shifts(saved: Any) -> ShiftTable:
    temperature, log_shift, vertical_shift = (tuple(_column(saved, n).tolist()) for n in SHIFTS)
    return ShiftTable(temperature, log_shift, vertical_shift)


def _replicate(saved: Any) -> Replicate:
    sweep, rows = (
        measurement_from(field(saved, "measurement", dict)),
        field(saved, "left_out", list),
    )
    if not (isinstance(sweep, Spectrum) and all(type(row) is int for row in rows)):
        raise ValueError("a replicate is not a frequency sweep with the positions of some points")
    return Replicate(sweep, tuple(rows))


def _stored_derivation(derivation: Derivation) -> dict[str, Any]:
    return {
        "source": derivation.source,
        "approximate": derivation.approximate,
        "doubts": list(derivation.doubts),
        "findings": [vars(f) | {"values": dict(f.values)} for f in derivation.findings],
    }


def _derivation(saved: Any) -> Derivation:
    return Derivation(
        field(saved, "source", str),
        approximate=field(saved, "approximate", bool),
        doubts=_texts(field(saved, "doubts", list)),
        findings=tuple(map(_finding, field(saved, "findings", list))),
    )


def _finding(saved: Any) -> Badge:
    label, level, detail, code = (
        field(saved, n, str) for n in ("label", "level", "detail", "code")
    )
    if level not in get_args(Level):
        raise ValueError(f"{level!r:.40} is not the level of a finding")
    return Badge(label, level, detail, code=code, values=field(saved, "values", dict))


def _texts(saved: Any) -> tuple[str, ...]:
    if not (isinstance(saved, list) and all(isinstance(text, str) for text in saved)):
        raise ValueError("a note is not text")
    return tuple(saved)


def _stored_uncertainty(uncertainty: Uncertainty) -> dict[str, Any]:
    changes = uncertainty.changes
    return {
        "errors": changes.shape[1],
        "real": changes.real.ravel().tolist(),
        "imaginary": changes.imag.ravel().tolist(),
        "causal": uncertainty.causal,
        "window": uncertainty.window and list(uncertainty.window),
    }


def _uncertainty(saved: Any, rows: int) -> Uncertainty:
    real, imaginary = _column(saved, "real"), _column(saved, "imaginary")
    errors = field(saved, "errors", int)
    if errors not in range(MOST_ROWS) or not real.size == imaginary.size == rows * errors:
        raise ValueError("the uncertainty of a sweep does not match its rows")
    changes = _complex(real, imaginary).reshape(rows, errors)
    return Uncertainty(changes, field(saved, "causal", bool), field(saved, "window", list, NULL))


def _complex(real: Floats, imaginary: Floats) -> Complexes:
    """Without arithmetic, in which one part that is not finite would spoil the other."""
    return np.column_stack([real, imaginary]).view(complex).ravel()


def _column(saved: Any, name: str) -> Floats:
    cells = field(saved, name, list)
    if len(cells) > MOST_ROWS:
        raise ValueError(f"“{name}” has more than {MOST_ROWS:,} rows")
    if not all(type(cell) in (float, int) or cell in NOT_FINITE for cell in cells):
        raise ValueError(f"“{name}” holds something other than numbers")
    return np.fromiter(map(float, cells), float, len(cells))
