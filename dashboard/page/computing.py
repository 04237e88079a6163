"""From a sample's data and settings to its result. This may run in any thread."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from dashboard.page.samples import Sample, edited
from dashboard.page.scheduler import attempt
from irt_core import InputError, Reconstruction, Settings, Spectrum, reconstruct
from irt_core.settings import changed
from irt_core.superposition.master_curve import is_aligned, master_curve
from irt_core.superposition.result import MasterCurve

# Up to these sizes a result takes milliseconds, and handing it to a thread would only delay it.
QUICK_POINTS = 500
QUICK_SETTINGS = {"resample_points": 10_000, "time_points": 1000}


@dataclass(frozen=True, eq=False)
class Computed:
    """The sweep that was transformed, its G(t) or why it has none, and how it was merged."""

    spectrum: Spectrum
    result: Reconstruction | InputError
    master: MasterCurve | None = None


def work_for(sample: Sample) -> Callable[[], Computed]:
    """The work that a sweep or a master curve needs as it stands now."""
    assert isinstance(sample.measurement, Spectrum)
    if not sample.isotherms:
        return partial(_transformed, sample.measurement, sample.settings)
    return partial(
        _superposed, sample.isotherms, sample.settings, sample.master, sample.edits, sample.number
    )


def is_quick(sample: Sample) -> bool:
    """Whether that work may be done on the event loop."""
    assert isinstance(sample.measurement, Spectrum)
    settings = sample.settings
    modest = all(settings[name] <= most for name, most in QUICK_SETTINGS.items())
    if sample.isotherms and not (
        sample.master and is_aligned(sample.isotherms, Settings(**changed(settings)), sample.master)
    ):
        return False
    return modest and sample.measurement.omega.size <= QUICK_POINTS


def same_points(
    settings: Mapping[str, Any], old: MasterCurve | None, new: MasterCurve | None
) -> dict[str, Any]:
    """The settings, with the points and range in use following a change of the shifts.

    A new shift changes the order and the frequencies of the merged rows, which they refer to.
    """
    values = dict(settings)
    if old is None or new is None or old is new or len(old.sweeps) != len(new.sweeps):
        return values
    if values["left_out"]:
        before, after = _points(old), {point: row for row, point in enumerate(_points(new))}
        points = [before[row] for row in values["left_out"] if 0 <= row < len(before)]
        values["left_out"] = sorted(after[point] for point in points if point in after)
    moved = new.log_shift - old.log_shift
    if np.isfinite(moved).any():
        factor = float(10 ** np.nanmedian(moved))
        for name in "omega_min", "omega_max":
            values[name] = values[name] and values[name] * factor
    return values


def _points(master: MasterCurve) -> list[tuple[int, int]]:
    """For each merged row, its isotherm and its place there by frequency."""
    counts = dict.fromkeys(master.isotherm.tolist(), 0)
    points = []
    for isotherm in master.isotherm.tolist():
        points.append((isotherm, counts[isotherm]))
        counts[isotherm] += 1
    return points


def _transformed(
    spectrum: Spectrum, settings: Mapping[str, Any], master: MasterCurve | None = None
) -> Computed:
    result = attempt(partial(reconstruct, spectrum, Settings(**changed(settings))))
    return Computed(spectrum, result, master)


def _superposed(
    isotherms: tuple[Spectrum, ...],
    settings: Mapping[str, Any],
    previous: MasterCurve | None,
    edits: dict[str, Any],
    number: int,
) -> Computed:
    master = master_curve(isotherms, Settings(**changed(settings)), previous)
    spectrum = edited(master.spectrum, edits, number)
    return _transformed(spectrum, same_points(settings, previous, master), master)
