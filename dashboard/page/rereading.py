"""What becomes of samples, and of the choices made for them, when their file is read again."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dashboard.page.samples import OpenFile, Sample, checksum, size_of
from dashboard.page.store import Store
from irt_core import InputError
from irt_core.data.measurements import Measurement, Mechanical

RANGE = ("omega_min", "omega_max")


def successors(
    store: Store, earlier: Sequence[Sample], file: OpenFile
) -> tuple[dict[Sample, Sample], list[str]]:
    """For each earlier sample its successor, if it has one, and what was converted or dropped."""
    places: dict[Sample, Sample] = {}
    remarks = []
    for old in sorted(earlier, key=lambda sample: sample is not store.selected):
        state = {name: getattr(old, name) for name in ("references", "number", "hidden", "role")}
        if old.isotherms:
            isotherms = [_isotherm(store, old, isotherm, file) for isotherm in old.isotherms]
            values, said = _still_meant(old, isotherms)
            places[old] = Sample.of_isotherms(isotherms, values, edits=old.edits, **state)
        elif (new := file.reread(old.source)) and all(s.source is not new for s in places.values()):
            values, said = _still_meant(old, [new])
            edits = {name: v for name, v in old.edits.items() if hasattr(new, name)}
            places[old] = Sample(new, values, edits=edits, **state)
        else:
            said = [f"{old.label} was closed, since this reading of its file lacks it."]
        remarks += said
    return places, remarks


def _isotherm(store: Store, master: Sample, old: Mechanical, file: OpenFile) -> Mechanical:
    """It keeps a temperature that the visitor gave it."""
    new = file.reread(old) if checksum(old) == file.survey.sha256 else old
    if not isinstance(new, type(old)):
        raise InputError(
            f"Read in this way, it lacks the isotherm “{old.label}”, which {master.label} needs. "
            "Choose other columns, or close that master curve first."
        )
    behind = store.file_of(old)
    as_read = behind.survey.measurements[old.origin.index] if behind and old.origin else new
    given = as_read.temperature != old.temperature
    return replace(new, temperature=old.temperature) if given else new


def _still_meant(sample: Sample, new: Sequence[Measurement]) -> tuple[dict[str, Any], list[str]]:
    """The settings, with the same points in use as far as that can be told."""
    values, remarks, old = dict(sample.values), [], sample.inputs
    if values["left_out"] and list(map(size_of, old)) != list(map(size_of, new)):
        values["left_out"] = []
        remarks.append("The rows have changed, so the points that you excluded are in use again.")
    if any(values[name] for name in RANGE) and (factor := _frequency_factor(old, new)) != 1:
        values |= {name: factor and values[name] and factor * values[name] for name in RANGE}
        remarks.append(
            "Your frequency range was converted, so it keeps the same points."
            if factor
            else "The frequencies have changed, so your frequency range was cleared."
        )
    return values, remarks


def _frequency_factor(old: Sequence[Measurement], new: Sequence[Measurement]) -> float | None:
    """What another unit has multiplied every frequency by; None if no one factor did."""
    before, after = (np.concatenate(list(map(_frequencies, each))) for each in (old, new))
    if before.size != after.size:
        return None
    with np.errstate(all="ignore"):
        ratio = after / before
    ratio = ratio[np.isfinite(ratio) & (ratio > 0)]
    return float(ratio[0]) if ratio.size and np.allclose(ratio, ratio[0], atol=0) else None


def _frequencies(measurement: Measurement) -> np.ndarray:
    with np.errstate(all="ignore"):
        time = getattr(measurement, "time", None)
        return getattr(measurement, "omega", np.empty(0)) if time is None else 1 / time
