"""G* as the ratio of the transforms of stress and strain (i-Rheo).

The rise of the strain is interpolated as it was measured. The hold is smoothed and completed like
a relaxation modulus, in a time of its own that starts where the rise ends.
"""

from dataclasses import replace

import numpy as np

from irt_core.arrays import Complexes, Floats
from irt_core.data.creep_start import BOUNDS
from irt_core.data.measurements import StepStrain
from irt_core.data.selection import points
from irt_core.data.summary import Note
from irt_core.errors import InputError
from irt_core.moduli.record import (
    FEWEST_TIMES,
    ConditionedRecord,
    rows_excluded,
    smooth_record,
    transform,
    usable,
    without_spikes,
)
from irt_core.moduli.relaxation import fit_decay, from_relaxation
from irt_core.moduli.rise import rise_errors, rise_nodes
from irt_core.numerics.curves.samples import binned
from irt_core.numerics.curves.smoothing import deviations
from irt_core.numerics.medians import running_median

RISEN = 0.95  # of the strain that is held
LEAST_RINGING = 0.05  # of the stress
WEAKEST_DRIVE = 0.5  # of an ideal step's, at the highest frequency reported
TRIAL_FREQUENCIES = np.geomspace(0.5, 20, 25)  # times 1/rise: where the drive is tested
LARGEST_PHASE_STEP = 0.5  # radians between two rows of the rise, at the highest frequency
ALREADY_RISEN = 0.9  # a strain that is first seen above this shows nothing of its rise
OPPOSING = 0.1  # of the largest stress in the rise: a more negative one is inertia
WAIT_KEPT = 3  # rise times before the onset
COINCIDENT = 0.1  # of the time to the second row after the rise
HOLD_NODES = 400
STRAIN_DRAWS = 8  # random errors that stand for those of the held strain

# Where the rise is not used. The strain has settled within SETTLED, or so many median deviations.
SETTLED, SETTLED_SCATTERS = 0.005, 5
FEWEST_FOR_RINGING, FEWEST_EARLY = 30, 8  # rows in all, and in the first third of ln t
RINGING_SCATTERS = 5  # ringing exceeds the later rows' scatter this many times

# Where the test starts within the rise.
LEAST_RISE = 0.05  # of the held strain: the step over which its first rate is measured
LONGEST_LEAD = 3  # times what that rate would need to reach the first row from rest
INSTANT = 1e-6  # of the time to half the strain: the lead of a test that leaves no room for one

# A ramp that stops dead.
FLAT = 1e-5  # of the held strain
STEADY_RATE = 0.01  # the range of the ramp's rate, over that rate
ON_THE_ROW = 1e-3  # of the gap between two rows: a corner this near to one lies on it


def from_step_strain(time: Floats, stress: Floats, strain: Floats) -> ConditionedRecord:
    """Split a step strain into its rise and its hold, and condition both."""
    (time, stress, strain), notes = _normalised(time, stress, strain)
    knee = int(np.argmax(strain >= RISEN))
    moving = np.flatnonzero(strain[: knee + 1] > 1 - RISEN)
    if strain[moving[0]] > ALREADY_RISEN:
        return _without_rise(time, stress, strain, notes, "it is over by the first point")
    if stress[moving].min() < -OPPOSING * np.abs(stress[moving]).max():
        why = "the stress opposes it, which is the instrument's inertia"
        return _without_rise(time, stress, strain, notes, why)

    onset, rise = _timing(time, strain)
    rows = time >= onset - WAIT_KEPT * rise  # a long wait before the step holds nothing but noise
    time, stress, strain = _from_rest(time[rows], stress[rows], strain[rows])
    knee = int(np.argmax(strain >= RISEN))
    onset, rise = _timing(time, strain)
    if rise == 0 or time[knee] == 0:
        return _without_rise(time, stress, strain, notes, "it takes no time")
    if corner := _corner(time, stress, strain):
        split = corner[0]
        time, stress, strain = (
            np.insert(column, split, value)
            for column, value in zip((time, stress, strain), corner[1], strict=True)
        )
    else:
        split = int(np.searchsorted(time, time[knee] + rise / 2))
    if np.unique(time[split:]).size <= FEWEST_TIMES + 1 or time[-1] < time[knee] + rise:
        raise InputError(
            "The strain is not held for long enough after its rise, so this is not a step. "
            "Record the relaxation for several rise times, or check the strain column."
        )
    origin = time[split]
    # A row that all but coincides with the end of the rise says nothing new.
    held = np.flatnonzero(time > origin + COINCIDENT * (np.unique(time[split:])[2] - origin))
    decay = fit_decay(np.r_[origin, time[held]], np.r_[stress[split], stress[held]], origin)
    since, steady, glitches = without_spikes(time[held] - origin, strain[held])
    held_strain = smooth_record(since, steady)
    rising = [rise_nodes(time[: split + 1], column[: split + 1]) for column in (stress, strain)]

    def of_stress(omega: Floats) -> Complexes:
        return transform(*rising[0], omega) + np.exp(-1j * omega * origin) * (
            decay.transform(omega) - rising[0][1][-1] / (1j * omega)
        )

    hold = np.linspace(held_strain.x[0], held_strain.x[-1], HOLD_NODES)
    strain_nodes = np.r_[rising[1][0], origin + np.exp(hold)]

    def of_strain(omega: Floats) -> Complexes:
        return transform(strain_nodes, np.r_[rising[1][1], held_strain(hold)], omega)

    def covariance_factor(omega: Floats, modulus: Complexes) -> Complexes:
        in_stress, in_strain = (rise_errors(time, c, split, omega) for c in (stress, strain))
        in_decay = np.exp(-1j * omega * origin)[:, None] * decay.covariance_factor(omega)
        of_hold = held_strain.errors(hold, STRAIN_DRAWS).T / np.sqrt(STRAIN_DRAWS)
        nodes = np.r_[0, origin, origin + np.exp(hold)]
        in_hold = transform(nodes, np.pad(of_hold, [(2, 0), (0, 0)]), omega)
        columns = [in_stress, in_decay, *(-modulus[:, None] * c for c in (in_strain, in_hold))]
        return np.hstack(columns) / of_strain(omega)[:, None]

    # Past about 1/rise the strain has too little at that frequency to divide by.
    trial = TRIAL_FREQUENCIES / rise
    driven = np.logical_and.accumulate(trial * np.abs(of_strain(trial)) > WEAKEST_DRIVE)
    spacing = np.diff(time[: knee + 1]).max(initial=0, where=time[1 : knee + 1] > onset)
    highest = min(trial[driven].max(initial=trial[0]), LARGEST_PHASE_STEP / spacing)
    notes += (f"The strain rises in {rise:.3g} s.", *glitches, *decay.notes, decay.tail_note)
    window = 1 / (time[-1] - onset), max(highest, 1 / rise)
    return ConditionedRecord(
        lambda omega: of_stress(omega) / of_strain(omega), covariance_factor, window, notes
    )


def timing(test: StepStrain) -> tuple[float, float]:
    """When the strain starts to rise, and how long it takes."""
    time, _, strain = _normalised(test.time, test.stress, test.strain)[0]
    return _timing(time, strain)


def _timing(time: Floats, strain: Floats) -> tuple[float, float]:
    knee = int(np.argmax(strain >= RISEN))
    resting = np.flatnonzero(strain[:knee] <= 1 - RISEN)
    onset = time[resting[-1]] if resting.size else min(time[0], 0.0)
    return float(onset), float(time[knee] - onset)


def _normalised(time: Floats, stress: Floats, strain: Floats) -> tuple[Floats, tuple[Note, ...]]:
    """The rows up to any release, with stress and strain divided by the strain that is held."""
    # The rows may count from any clock, so they are checked as times since the first.
    first = time.min(initial=np.inf, where=np.isfinite(time))
    clock = first if 0 < first < BOUNDS[1] else 0.0
    table, notes = usable(time - clock, stress, strain, flaws={})
    table[0] += clock
    steady = running_median(table[2], 3, "edge")
    peak = steady[np.abs(steady).argmax()]
    loaded = np.flatnonzero(steady * np.sign(peak) > abs(peak) / 2)
    level = np.median(table[2, loaded[loaded.size // 2 :]]) if loaded.size >= FEWEST_TIMES else 0.0
    if not abs(peak) / 2 < level * np.sign(peak) < abs(peak) / RISEN:
        raise InputError("The strain is never held, so this is not a step. Check its column.")
    last = table.shape[1] - 1
    if loaded[-1] < last:
        last = np.flatnonzero(steady / level >= RISEN)[-1]
        count = int(table.shape[1] - 1 - last)
        notes += (rows_excluded(count, f"{points(count)} excluded: the strain is released."),)
    return table[:, : last + 1] / np.array([[1], [level], [level]]), notes


def _without_rise(
    time: Floats, stress: Floats, strain: Floats, notes: tuple[Note, ...], why: str
) -> ConditionedRecord:
    """Stress over strain once both have settled, as if the step were ideal."""
    tolerance = max(SETTLED, SETTLED_SCATTERS * np.median(np.abs(strain - 1)))
    first = int(np.argmax(np.abs(strain - 1) <= tolerance))
    if (resting := np.flatnonzero(strain[:first] <= 1 - RISEN)).size:
        time = time - time[resting[-1]]
    first += _ringing_rows(time[first:], stress[first:])
    held = np.where(np.abs(strain[first:]) > BOUNDS[0], strain[first:], np.nan)
    ideal = from_relaxation(time[first:], stress[first:] / held, simulated=False)
    notes += (f"The rise of the strain is not used: {why}. Stress over strain is used instead.",)
    if first:
        notes += (rows_excluded(first, f"{points(first)} excluded: the step has not settled."),)
    return replace(ideal, notes=notes + ideal.notes)


def _ringing_rows(time: Floats, stress: Floats) -> int:
    """How many rows at the start still ring with the motor, far more than later ones scatter."""
    if time[0] <= 0 or np.unique(time).size < FEWEST_FOR_RINGING:
        return 0
    samples = binned(np.log(time), stress)
    early = samples.x < samples.x[0] + (samples.x[-1] - samples.x[0]) / 3
    if np.count_nonzero(early) < FEWEST_EARLY:
        return 0
    sigma = deviations(samples) * np.sqrt(samples.count)
    level = np.abs(np.median(samples.y[early]))
    later = np.median(sigma[~early])
    rings = (sigma > LEAST_RINGING * np.maximum(level, samples.y)) & (
        sigma > RINGING_SCATTERS * later
    )
    return int(samples.count[np.logical_and.accumulate(rings & early)].sum())


def _from_rest(time: Floats, stress: Floats, strain: Floats) -> Floats:
    """The test from a row of zeros at t = 0, put where the strain must have started."""
    lead = max(time[0], 0.0)
    half = int(np.argmax(strain > max(0.5, strain[0] + LEAST_RISE)))
    longest = LONGEST_LEAD * max(strain[0], 0) * (time[half] - time[0]) / (strain[half] - strain[0])
    lead = min(lead, longest)
    table = np.array([time - time[0] + lead, stress, strain])
    if lead == 0 and strain[0] <= 1 - RISEN:
        return table
    table[0] += 0 if lead else INSTANT * table[0, half]
    return np.column_stack([np.zeros(3), table])


def _corner(time: Floats, stress: Floats, strain: Floats) -> tuple[int, Floats] | None:
    """If a steady ramp stops dead between two rows, that place and the row that belongs there.

    No smooth curve follows such a corner, and the stress has its peak there.
    """
    flat = int(np.argmax(strain >= 1 - FLAT))
    before = slice(max(flat - 3, 0), flat)
    if (
        flat < 2
        or np.ptp(strain[flat : flat + 3]) > 2 * FLAT
        or (np.diff(time[before]) < BOUNDS[0]).any()
    ):
        return None
    rates = np.diff(strain[before]) / np.diff(time[before])
    if rates[-1] <= 0 or np.ptp(rates) > STEADY_RATE * rates[-1]:
        return None
    when = time[flat - 1] + (1 - strain[flat - 1]) / rates[-1]
    if when >= time[flat] - ON_THE_ROW * (time[flat] - time[flat - 1]):
        return flat, np.array([time[flat], stress[flat], 1.0])
    fit = np.polynomial.Polynomial.fit(time[before], stress[before], rates.size)
    return flat, np.array([when, fit(when), 1.0])
