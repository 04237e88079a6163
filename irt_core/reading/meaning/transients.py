"""From columns in time to a relaxation, a step strain, a creep curve or an MSD."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from irt_core.arrays import Floats, Indices
from irt_core.data.assumptions import Assumption
from irt_core.data.creep_start import lag_time, overshoots_until
from irt_core.data.displacement import Displacement
from irt_core.data.measurements import Creep, Measurement, Relaxation, StepStrain
from irt_core.reading.meaning.layouts import ColumnGroup
from irt_core.reading.meaning.time_origin import time_origin
from irt_core.reading.problems import OtherTest
from irt_core.reading.words.units import Unit

_RECOVERY = "the recovery phase is not part of the creep curve"

LOADED = 0.05  # of the peak load
HELD, HELD_SHARE = 0.05, 0.6  # a held load is this near its median in this share of the rows
LOWERED, FEWEST_STEADY, MOST_DROPS = 0.7, 5, 20  # a factor, after so many steady rows; drops tried
REST_OF_PEAK, REST_OF_FIRST = 0.01, 0.1  # a load at rest, over the peak and the first loaded row
STEADY_STRESS, STEADY_RATE = 0.01, 0.001  # median relative deviations of a controlled quantity
AGREEMENT, AGREEING_SHARE = 0.05, 0.7  # two columns agree this closely in this share of the rows
RISING_SHARE, RAMP_GROWTH = 0.9, 3  # a ramped rate rises in this share of steps, by this factor
FALL_NOISES = 5  # median second differences by which J(t) falls in a recovery
RINGING_SHARE = 0.2  # of that fall: a curve that comes back further is ringing


@dataclass(frozen=True)
class _Hold:
    """The rows over which a stress or a strain is applied, and how steady it is in them."""

    start: int
    stop: int
    scatter: float


@dataclass(frozen=True, eq=False)
class Trimmed:
    """A run's measurement, the rows that it excludes by reason, and what was assumed.

    `clock` is the time in s that was subtracted from the file's, where its clock ran on.
    """

    measurement: Measurement
    excluded: dict[str, Indices] = field(default_factory=dict)
    assumptions: tuple[Assumption, ...] = ()
    clock: float = 0.0


def transient(
    group: ColumnGroup, values: Mapping[str, Floats], rows: Indices, unit: Unit
) -> Trimmed:
    """The measurement in one run, or `OtherTest` if neither stress nor strain is held.

    The file gives its times in `unit`.
    """
    time = values["time"][rows]
    if time.min() == time.max():
        raise OtherTest("a table at a single time")
    if "msd" in group.columns:
        return Trimmed(Displacement(time, values["msd"][rows]))
    if "stress" in group.columns:
        return _from_stress_and_strain(group, values, rows, unit)
    if _is_flow(group, rows) and not _is_chosen(group):
        raise OtherTest("a flow curve")
    if "modulus" in group.columns:
        modulus = values["modulus"][rows]
        clock, assumed = time_origin(time, modulus, unit, is_creep=False)
        return Trimmed(Relaxation(time - clock, modulus), {}, assumed, clock)
    compliance = values["compliance"][rows]
    clock, assumed = time_origin(time, compliance, unit, is_creep=True)
    time = time - clock
    stress = group.context["stress"].numbers[rows] if "stress" in group.context else None
    hold = None if stress is None else _hold(stress)
    stop = hold.stop if hold else _end_of_creep(time, compliance)
    if stop < min(3, time.size) or not (compliance if stress is None else stress).any():
        raise OtherTest("a recovery after creep")
    return Trimmed(Creep(time[:stop], compliance[:stop]), {_RECOVERY: rows[stop:]}, assumed, clock)


def _from_stress_and_strain(
    group: ColumnGroup, values: Mapping[str, Floats], rows: Indices, unit: Unit
) -> Trimmed:
    rows = rows[np.argsort(values["time"][rows], kind="stable")]
    time, stress, strain = (values[quantity][rows] for quantity in group.columns)
    if np.count_nonzero(stress) < min(3, 0.1 * stress.size):
        raise OtherTest("a recovery after creep")
    step, creep = _hold(strain), _hold(stress)
    if creep and (
        creep.scatter > STEADY_STRESS or _is_flow(group, rows[creep.start : creep.stop], creep)
    ):
        creep = None
    if step and creep and creep.scatter < step.scatter:
        step = None
    hold = step or creep
    if hold is None and _is_chosen(group):
        return Trimmed(StepStrain(time, stress, strain, notes=("The strain is not held steady.",)))
    if hold is None:
        raise OtherTest("a flow curve or another test that holds neither stress nor strain")

    kept = slice(hold.start, hold.stop)
    notes: tuple[str, ...] = ()
    if hold.start:
        notes = (f"Time is counted from {time[hold.start - 1]:g} s, when the load was applied.",)
        time = time - time[hold.start - 1]
    response = stress if step else strain
    clock, assumed = (
        (0.0, ())
        if hold.start
        else time_origin(time[kept], response[kept], unit, is_creep=not step)
    )
    time = time - clock
    after = "the strain is no longer held" if step else _RECOVERY
    left_out = {"no load is applied yet": rows[: hold.start], after: rows[hold.stop :]}
    if step:
        if "modulus" in values and not _agree(values["modulus"][rows], stress / strain, kept):
            notes += (
                f"Stress over strain was used, and {group.context['modulus']} differs from it.",
            )
        test = StepStrain(time[kept], stress[kept], strain[kept], notes=notes)
        return Trimmed(test, left_out, assumed, clock)
    compliance = strain / np.median(stress[kept])
    if "compliance" in values:
        # The instrument's own compliance has more digits than a ratio of rounded columns.
        own = values["compliance"][rows]
        if _agree(own, compliance, kept):
            compliance = np.where(np.isfinite(own), own, compliance)
        else:
            notes += (f"Strain over stress was used, and {group.context['compliance']} differs.",)
    return Trimmed(Creep(time[kept], compliance[kept], notes=notes), left_out, assumed, clock)


def _agree(one: Floats, other: Floats, rows: slice) -> bool:
    return bool(np.mean(np.abs(one[rows] / other[rows] - 1) < AGREEMENT) > AGREEING_SHARE)


def _is_chosen(group: ColumnGroup) -> bool:
    return all(column.basis == "corrected" for column in group.columns.values())


def _hold(load: Floats) -> _Hold | None:
    """The first stretch over which the load rises and then stays at one level."""
    size = np.abs(np.nan_to_num(load))
    loaded = size > LOADED * np.sort(size)[-min(3, size.size)]
    if not loaded.any():
        return None
    first = int(loaded.argmax())
    # Noise takes a slowly rising strain back and forth across the threshold.
    low = ~loaded & (size < LOWERED * size[first])
    released = np.flatnonzero(low[first:-1] & low[first + 1 :])
    stop = first + int(released[0]) if released.size else size.size
    stop = first + _first_plateau(size[first:stop])
    deviation = np.abs(load[first:stop] / np.nanmedian(load[first:stop]) - 1)
    near = np.flatnonzero(deviation < HELD)
    if near.size < HELD_SHARE * deviation.size:
        return None
    rest = min(REST_OF_PEAK * size.max(), REST_OF_FIRST * size[first])
    at_rest = first >= 3 and size[:first].max() < rest
    return _Hold(first * int(at_rest), first + int(near[-1]) + 1, float(np.nanmedian(deviation)))


def _first_plateau(size: Floats) -> int:
    """The number of rows before a steady load is suddenly lowered for good, or all of them."""
    for drop in np.flatnonzero(size[1:-1] < LOWERED * size[:-2])[:MOST_DROPS] + 1:
        is_steady = (
            drop >= FEWEST_STEADY
            and np.ptp(size[drop - FEWEST_STEADY : drop]) < HELD * size[drop - 1]
        )
        if is_steady and np.median(size[drop:]) < LOWERED * size[drop - 1]:
            return int(drop)
    return size.size


def _is_flow(group: ColumnGroup, rows: Indices, stress: _Hold | None = None) -> bool:
    """Whether the shear rate is ramped up, or is held more steadily than the stress."""
    if "shear_rate" not in group.context or rows.size < 4:
        return False
    rate = np.abs(np.nan_to_num(group.context["shear_rate"].numbers[rows]))
    scatter = np.median(np.abs(rate / np.median(rate) - 1))
    is_ramped = (
        np.mean(np.diff(rate) > 0) > RISING_SHARE and rate[-1] > RAMP_GROWTH * rate[rows.size // 4]
    )
    return bool(is_ramped or scatter < (stress.scatter if stress else STEADY_RATE))


def _end_of_creep(time: Floats, compliance: Floats) -> int:
    """The number of rows up to the peak, if J(t) falls after it for good and does not ring."""
    # Where inertia shows, the conversion fits the ringing and finds any recovery itself.
    if (np.diff(time) < 0).any() or lag_time(time, compliance):
        return compliance.size
    start = int(np.searchsorted(time, overshoots_until(time, compliance), side="right"))
    peak = (
        compliance.size - 1 - int(compliance[start:][::-1].argmax()) if start < time.size else start
    )
    tail = compliance[peak:]
    if tail.size < 3 or peak == start:
        return compliance.size
    fall, noise = tail[0] - tail[-1], np.median(np.abs(np.diff(compliance, 2)))
    stays_down = tail[-1] - tail.min() <= RINGING_SHARE * (tail[0] - tail.min())
    return peak + 1 if fall > FALL_NOISES * noise and stays_down else compliance.size
