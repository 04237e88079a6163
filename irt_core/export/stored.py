"""A measurement as the plain values of a project file, and back. Damage raises `ValueError`."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from irt_core.arrays import Complexes, Floats
from irt_core.data.displacement import Displacement
from irt_core.data.measurements import (
    Creep,
    Measurement,
    Mechanical,
    Relaxation,
    Response,
    Spectrum,
    StepStrain,
)
from irt_core.data.origin import Origin
from irt_core.data.uncertainty import Uncertainty
from irt_core.reading.limits import MOST_ROWS

# These names are stored in files, so they stay as they are whatever the classes come to be called.
KINDS: Mapping[str, tuple[type[Measurement], tuple[str, ...]]] = {
    "spectrum": (Spectrum, ("omega", "storage", "loss")),
    "relaxation": (Relaxation, ("time", "modulus")),
    "step_strain": (StepStrain, ("time", "stress", "strain")),
    "creep": (Creep, ("time", "compliance")),
    "displacement": (Displacement, ("time", "mean_square")),
    "response": (Response, ("omega", "real", "imaginary")),
}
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
        saved["symbol"] = measurement.symbol
    if isinstance(measurement, Response):
        saved["response"] = measurement.kind
        columns = columns | {"real": measurement.value.real, "imaginary": measurement.value.imag}
    elif isinstance(measurement, Displacement):
        saved |= {"radius": measurement.radius, "dimensions": measurement.dimensions}
    elif isinstance(measurement, Spectrum):
        uncertainty = measurement.uncertainty
        saved["uncertainty"] = uncertainty and _stored_uncertainty(uncertainty)
    for name in KINDS[kind][1]:
        saved[name] = [x if math.isfinite(x) else repr(x) for x in columns[name].tolist()]
    return saved


def measurement_from(saved: Any) -> Measurement:
    """The inverse of `stored_measurement`."""
    if (kind := field(saved, "kind", str)) not in KINDS:
        raise ValueError(f"{kind!r:.40} is not a kind of measurement")
    cls, names = KINDS[kind]
    notes = field(saved, "notes", list)
    if not all(isinstance(note, str) for note in notes):
        raise ValueError("a note is not text")
    values: dict[str, Any] = {name: _column(saved, name) for name in names}
    if len({column.size for column in values.values()}) > 1:
        raise ValueError("the columns of a measurement differ in length")
    if cls is Response:
        value = _complex(values.pop("real"), values.pop("imaginary"))
        values |= {"value": value, "kind": field(saved, "response", str)}
    elif field(saved, "symbol", str) in ("G", "E"):
        values["symbol"] = saved["symbol"]
    else:
        raise ValueError("a modulus is neither G nor E")
    if cls is Displacement:
        values["radius"] = field(saved, "radius", float, NULL)
        values["dimensions"] = field(saved, "dimensions", int, NULL)
    elif cls is Spectrum and field(saved, "uncertainty", dict, NULL) is not None:
        values["uncertainty"] = _uncertainty(saved["uncertainty"], values["omega"].size)
    return cls(
        **values,
        label=field(saved, "label", str),
        notes=tuple(notes),
        origin=None if saved.get("origin") is None else Origin.from_json(saved["origin"]),
        temperature=field(saved, "temperature", float, int, NULL),
    )


def field(saved: Any, name: str, *kinds: type) -> Any:
    """A value of a JSON object, which must be there and of one of these types."""
    if not isinstance(saved, dict) or name not in saved or type(saved[name]) not in kinds:
        raise ValueError(f"“{name}” is missing or of the wrong type")
    return saved[name]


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
