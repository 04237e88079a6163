"""Frequency sweeps at round temperatures, from a ramp through a cycle of frequencies.

Each row is carried along its frequency's curve to the nearest of those temperatures, and the rows
that arrive together are averaged. No row serves twice, so the isotherms' errors are independent,
as the joint fit of a master curve takes them to be, and the smoothing leaves no bias.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from irt_core.arrays import Complexes, Floats
from irt_core.data.degrees import celsius
from irt_core.data.measurements import ZERO_CELSIUS, Spectrum
from irt_core.data.ramp import TemperatureRamp, rows_by_frequency
from irt_core.errors import InputError
from irt_core.ramps.curves import KELVIN_PER_UNIT, Isochrone, curves_of
from irt_core.settings import MOST_ISOTHERMS

FEWEST_FREQUENCIES = 3
STEPS = np.array([1, 2, 2.5, 4, 5, 10, 20, 50, 100])  # K
WIDEST_WANTED = 5.0  # K
MOST_STEPS, FEWEST_STEPS = 80, 8
OVERLAP = 0.5  # of their range of ln ω: what neighbours are to share where they shift fastest


def isotherms_from(ramps: Sequence[TemperatureRamp]) -> tuple[Spectrum, ...]:
    """Each ramp's sweeps by rising temperature. Raises `InputError` for too few frequencies.

    Runs that have too few frequencies each, or too many isotherms in all, are pooled into one.
    """
    if len(ramps) == 1 or not any(map(why_no_master_curve, ramps)):
        sweeps = tuple(sweep for ramp in ramps for sweep in _isotherms(ramp))
        if len(sweeps) <= MOST_ISOTHERMS:
            return sweeps
    return _isotherms(pooled(ramps))


def pooled(ramps: Sequence[TemperatureRamp]) -> TemperatureRamp:
    """The rows of all the runs as one ramp."""
    if len(ramps) == 1:
        return ramps[0]
    if len({ramp.symbol for ramp in ramps}) > 1:
        raise InputError(
            "These ramps mix shear moduli (G) and tensile moduli (E). Make a master curve of each."
        )
    kelvin, omega, storage, loss = np.hstack(
        [[ramp.temperatures, ramp.omega, ramp.storage, ramp.loss] for ramp in ramps]
    )
    notes = dict.fromkeys(note for ramp in ramps for note in ramp.notes)
    return replace(
        ramps[0],
        temperatures=kelvin,
        omega=omega,
        storage=storage,
        loss=loss,
        label=ramps[0].label * (len({ramp.label for ramp in ramps}) == 1),
        notes=(f"The rows of {len(ramps)} ramps were pooled.", *notes),
    )


def has_enough_frequencies(ramp: TemperatureRamp) -> bool:
    """Whether it was set to enough for a master curve of its own. No curve is fitted to tell."""
    return len(rows_by_frequency(ramp.omega)) >= FEWEST_FREQUENCIES


def why_no_master_curve(ramp: TemperatureRamp) -> str:
    """The reason, in sentences, or '' if the ramp has enough frequencies."""
    names = [isochrone.name for isochrone in curves_of(ramp).isochrones]
    if len(names) >= FEWEST_FREQUENCIES:
        return ""
    at = " and ".join(names) or "one frequency"
    return (
        f"There is no {ramp.symbol}(t): a ramp at {at} alone does not show how temperature shifts "
        f"the time scale. Ramp through a cycle of {FEWEST_FREQUENCIES} or more frequencies, "
        "superpose ramps at that many, or measure sweeps at several temperatures."
    )


def _isotherms(ramp: TemperatureRamp) -> tuple[Spectrum, ...]:
    if reason := why_no_master_curve(ramp):
        raise InputError(reason)
    curves = curves_of(ramp)
    step = _step(curves.isochrones)
    measured = np.concatenate([c.kelvin[[0, -1]] for c in curves.isochrones]) - ZERO_CELSIUS
    first, last = np.ceil(measured.min() / step), np.floor(measured.max() / step)
    grid = ZERO_CELSIUS + step * np.arange(first, last + 1)
    moduli = np.column_stack([_carried(c, grid, step) for c in curves.isochrones])
    omega, known = np.array([c.omega for c in curves.isochrones]), np.isfinite(moduli)
    complete = known.sum(1) >= max(FEWEST_FREQUENCIES, known.sum(1).max(initial=0) / 2)
    if complete.sum() < 2:
        raise InputError(
            "The frequencies of this ramp share too little of their range of temperature to give "
            "two isotherms. Ramp over a wider range, with every frequency throughout."
        )
    made = (
        f"The isotherms were interpolated from a temperature ramp, every {step:g} K. A specimen "
        "lags behind the thermometer in a ramp, and that is not corrected."
    )
    return tuple(
        Spectrum(
            omega[rows],
            modulus[rows].real,
            modulus[rows].imag,
            label=", ".join(filter(None, [ramp.label, celsius(kelvin)])),
            notes=(made, *ramp.notes, *curves.notes),
            origin=ramp.origin,
            symbol=ramp.symbol,
            symbol_assumed=ramp.symbol_assumed,
            temperature=kelvin,
        )
        for kelvin, modulus, rows in zip(
            grid[complete].tolist(), moduli[complete], known[complete], strict=True
        )
    )


def _step(isochrones: Sequence[Isochrone]) -> float:
    """The widest step at which neighbours overlap well, but no finer than the cycles are."""
    slow, fast = isochrones[0], isochrones[-1]
    low, high = min(c.kelvin[0] for c in isochrones), max(c.kelvin[-1] for c in isochrones)
    # In the transition, the fastest curve is the slowest one moved up by a window's worth of K.
    kelvin = np.linspace(low, high, 200)
    sizes = np.log(np.abs([slow(kelvin), fast(kelvin)]))
    apart, fall = sizes[1] - sizes[0], -np.gradient(sizes.mean(0), kelvin)
    steep = (apart > apart.max() / 3) & (fall > 0)
    window = np.quantile(apart[steep] / fall[steep], 0.1) if steep.any() else np.inf
    wanted = min((1 - OVERLAP) * window, WIDEST_WANTED, (high - low) / FEWEST_STEPS)
    least = max(0.9 * np.median([c.step for c in isochrones]), (high - low) / MOST_STEPS)
    allowed = STEPS[min(least, STEPS[-1]) <= STEPS]
    return float(allowed[allowed <= wanted].max(initial=allowed[0]))


def _carried(isochrone: Isochrone, grid: Floats, step: float) -> Complexes:
    """G* at each temperature of the grid; NaN where the frequency was not measured nearby."""
    kelvin, measured = isochrone.kelvin, isochrone.measured
    nearest = np.round((kelvin - grid[:1].sum()) / step).astype(int)
    inside = (nearest >= 0) & (nearest < grid.size)
    count = np.bincount(nearest[inside], minlength=grid.size)
    parts = []
    for curve, values in (isochrone.storage, measured.real), (isochrone.loss, measured.imag):
        x, at = kelvin[inside] / KELVIN_PER_UNIT, grid / KELVIN_PER_UNIT
        residual = (values[inside] - curve(x)) / np.exp(curve.log_envelope(x))
        mean = np.bincount(nearest[inside], residual, grid.size) / np.maximum(count, 1)
        parts.append(curve(at) + mean * np.exp(curve.log_envelope(at)))
    after = np.searchsorted(kelvin, grid).clip(1, kelvin.size - 1)
    near = (count > 0) | (kelvin[after] - kelvin[after - 1] < 2 * step)
    within = (grid >= kelvin[0] - 1e-6) & (grid <= kelvin[-1] + 1e-6)
    return np.where(near & within, parts[0] + 1j * parts[1], np.nan)
