"""From a sample's data and settings to its result: measurement → sweep → G(t)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import param

from dashboard.page.samples import Sample, edited
from dashboard.page.scheduler import Scheduler, attempt
from irt_core import (
    Displacement,
    InputError,
    Reconstruction,
    Settings,
    Spectrum,
    reconstruct,
    to_moduli,
)
from irt_core.data.measurements import Measurement
from irt_core.moduli.conversion import Record
from irt_core.settings import changed
from irt_core.superposition.in_time.alignment import TimeAlignment
from irt_core.superposition.master_curve import is_aligned, master_curve
from irt_core.superposition.result import MasterCurve

# Up to these sizes a result takes milliseconds, and handing it to a thread would only delay it.
QUICK_POINTS = 500
QUICK_MERGED_POINTS = 150  # a master curve is wide, and each move fits it anew
QUICK_SETTINGS = {"resample_points": 10_000, "time_points": 1000}

# No setting changes the moduli of a time-domain test, and they take longer than its G(t).
_MODULI: WeakKeyDictionary[Measurement, Spectrum] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Computed:
    """The sweep that was transformed, its G(t) or why it has none, and how it was merged."""

    sweep: Spectrum
    result: Reconstruction | InputError
    master: MasterCurve | None = None


def compute(sample: Sample, scheduler: Scheduler, *, crowded: bool = False) -> None:
    """Bring a sample's result up to date. One at a time: what changes meanwhile goes next.

    A sample that is `crowded` came with many others, and never holds up the event loop.
    """
    if sample.busy or not sample.is_rheological:
        return
    asked = _inputs(sample)

    def done(outcome: Computed | InputError) -> None:
        fresh = _inputs(sample) == asked
        with scheduler.together(), param.parameterized.batch_call_watchers(sample):
            sample.busy = False
            if fresh or (isinstance(outcome, Computed) and _inputs(sample)[1:] == asked[1:]):
                _take(sample, outcome, fresh)
            if not fresh:
                compute(sample, scheduler)

    quick = not crowded and _is_quick(sample)
    sample.param.update(busy=not quick, problem="")
    scheduler.run(_work_for(sample), done, "now" if quick else "thread")


def _inputs(sample: Sample) -> tuple[object, ...]:
    return sample.values, sample.edits, sample.number, sample.isotherms


def _take(sample: Sample, outcome: Computed | InputError, fresh: bool) -> None:
    """A result that is not `fresh` is shown while a slider moves on; its failure is not."""
    if isinstance(outcome, InputError):
        sample.param.update(sweep=None, result=None, problem=str(outcome))
        return
    if outcome.master:
        values = same_points(sample.values, sample.master, outcome.master)
        sample.take(values=values, master=outcome.master)
        sample.measurement = outcome.sweep
    if isinstance(outcome.result, InputError):
        problem = str(outcome.result) if fresh else ""
        sample.param.update(sweep=outcome.sweep, result=None, problem=problem)
    else:
        sample.param.update(sweep=outcome.sweep, result=outcome.result)


def _work_for(sample: Sample) -> Callable[[], Computed]:
    measurement, values = sample.measurement, sample.values
    if sample.superposed:
        return partial(
            _superposed, sample.superposed, values, sample.master, sample.edits, sample.number
        )
    if isinstance(measurement, Spectrum):
        return partial(_transformed, measurement, values)
    assert isinstance(measurement, Record)
    return partial(_converted, measurement, values)


def _is_quick(sample: Sample) -> bool:
    """Whether the work may be done on the event loop."""
    measurement, values = sample.measurement, sample.values
    if sample.superposed and not (
        sample.master
        and is_aligned(sample.superposed, sample.settings, sample.master)
        and not isinstance(sample.master.alignment, TimeAlignment)
    ):
        return False
    sweep = measurement if isinstance(measurement, Spectrum) else _MODULI.get(measurement)
    modest = all(values[name] <= most for name, most in QUICK_SETTINGS.items())
    most = QUICK_MERGED_POINTS if sample.isotherms else QUICK_POINTS
    return modest and sweep is not None and sweep.omega.size <= most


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


def _converted(record: Record, settings: Mapping[str, Any]) -> Computed:
    if isinstance(record, Displacement) and record.missing:
        raise InputError(f"{record.question} Each of them scales every modulus.")
    if record not in _MODULI:
        _MODULI[record] = to_moduli(record)
    return _transformed(_MODULI[record], settings)


def _transformed(
    spectrum: Spectrum, settings: Mapping[str, Any], master: MasterCurve | None = None
) -> Computed:
    result = attempt(partial(reconstruct, spectrum, Settings(**changed(settings))))
    return Computed(spectrum, result, master)


def _superposed(
    isotherms: tuple[Measurement, ...],
    settings: Mapping[str, Any],
    previous: MasterCurve | None,
    edits: dict[str, Any],
    number: int,
) -> Computed:
    master = master_curve(isotherms, Settings(**changed(settings)), previous)
    spectrum = edited(master.spectrum, edits, number)
    return _transformed(spectrum, same_points(settings, previous, master), master)
