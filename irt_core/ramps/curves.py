"""The moduli of a ramp as smooth functions of temperature, one pair for each frequency."""

from dataclasses import dataclass
from math import tau
from weakref import WeakKeyDictionary

import numpy as np

from irt_core.arrays import Complexes, Flags, Floats, Indices
from irt_core.data.ramp import TemperatureRamp, rows_by_frequency
from irt_core.data.selection import modulus_flaws, sift
from irt_core.errors import InputError
from irt_core.numerics.curves.samples import Samples, spikes
from irt_core.numerics.curves.smoothing import SmoothedCurve, smooth

KELVIN_PER_UNIT = 10.0  # of the smoother's abscissa: moduli change about as much as in 1 of ln t
FEWEST_TEMPERATURES, MOST_BINS, FINEST_BIN = 7, 400, 0.4  # the last in K
HOTTEST = 5000.0  # K
MOST_FREQUENCIES = 100


@dataclass(frozen=True, eq=False)
class Isochrone:
    """The ramp's `rows` at one frequency by rising temperature, and the curves through them.

    `omega` is NaN if the file does not state it.
    """

    omega: float
    rows: Indices
    kelvin: Floats
    measured: Complexes
    storage: SmoothedCurve
    loss: SmoothedCurve

    def __call__(self, kelvin: Floats) -> Complexes:
        """G*, held constant beyond the measured temperatures."""
        x = kelvin / KELVIN_PER_UNIT
        return self.storage(x) + 1j * self.loss(x)

    @property
    def name(self) -> str:
        """Such as '1 Hz', or '' for an unknown frequency."""
        if np.isnan(self.omega):
            return ""
        hertz, angular = f"{self.omega / tau:.3g}", f"{self.omega:.3g}"
        is_rounder = len(angular.strip("0.")) < len(hertz.strip("0."))
        return f"{angular} rad/s" if is_rounder else f"{hertz} Hz"

    @property
    def step(self) -> float:
        """The usual distance between its temperatures, in K, by the range that each gap covers."""
        gaps = np.sort(np.diff(self.kelvin))
        return float(gaps[np.searchsorted(gaps.cumsum(), gaps.sum() / 2)])


@dataclass(frozen=True, eq=False)
class RampCurves:
    """An isochrone for each frequency, from the lowest, and notes on the rows that none uses."""

    isochrones: tuple[Isochrone, ...]
    notes: tuple[str, ...]


_CURVES: WeakKeyDictionary[TemperatureRamp, RampCurves] = WeakKeyDictionary()


def curves_of(ramp: TemperatureRamp) -> RampCurves:
    """Smooth each frequency's moduli, once for a ramp. Raises `InputError` if too few serve."""
    if ramp not in _CURVES:
        _CURVES[ramp] = _smoothed(ramp)
    return _CURVES[ramp]


def _smoothed(ramp: TemperatureRamp) -> RampCurves:
    kelvin, modulus = ramp.temperatures, ramp.storage.astype(complex)
    modulus.imag = ramp.loss
    stated = np.isfinite(ramp.omega) & (ramp.omega > 0)
    flaws = {
        "the temperature is missing or impossible": ~((kelvin > 0) & (kelvin < HOTTEST)),
        "the frequency is missing or not positive": ~stated & stated.any(),
        **modulus_flaws(ramp.storage, ramp.loss, keep_negative=True),
        "the storage modulus is negative": ramp.storage < 0,
    }
    usable = np.flatnonzero(~np.any(list(flaws.values()), axis=0))
    isochrones: list[Isochrone] = []
    jumps: Flags = np.zeros(kelvin.size, bool)
    rare: Flags = np.zeros(kelvin.size, bool)
    for own in rows_by_frequency(ramp.omega[usable]):
        rows = usable[own][np.argsort(kelvin[usable[own]], kind="stable")]
        jumps[rows] = spikes(modulus[rows].real) | spikes(modulus[rows].imag)
        rows = rows[~jumps[rows]]
        if _bins(kelvin[rows]).size < FEWEST_TEMPERATURES:
            rare[rows] = True
        elif len(isochrones) < MOST_FREQUENCIES:
            omega = float(np.median(ramp.omega[rows])) if stated.any() else np.nan
            isochrones.append(_isochrone(omega, rows, kelvin[rows], modulus[rows]))
        else:
            raise InputError(
                f"A ramp may have up to {MOST_FREQUENCIES} frequencies, and this has more. "
                "Check the frequency column, or keep some of them."
            )
    flaws |= {
        "far from the points on either side": jumps,
        "the frequency was measured at too few temperatures": rare,
    }
    notes = tuple(sift(kelvin.size, flaws)[1])
    if not isochrones:
        problem = (
            f"No frequency of this ramp has usable rows at {FEWEST_TEMPERATURES} different "
            "temperatures. Check that they are in kelvin, or ramp over a wider range."
        )
        raise InputError(" ".join([problem, *notes]))
    return RampCurves(tuple(isochrones), notes)


def _bins(kelvin: Floats) -> Indices:
    """The first row of each bin of sorted temperatures, so that smoothing has a bounded cost."""
    if not kelvin.size:
        return np.empty(0, int)
    width = max(FINEST_BIN, np.ptp(kelvin) / MOST_BINS)
    return np.flatnonzero(np.diff(np.round((kelvin - kelvin[0]) / width), prepend=-1))


def _isochrone(omega: float, rows: Indices, kelvin: Floats, modulus: Complexes) -> Isochrone:
    starts = _bins(kelvin)
    count = np.diff(starts, append=kelvin.size).astype(float)
    x, storage, loss = (
        np.add.reduceat(column, starts) / count
        for column in (kelvin / KELVIN_PER_UNIT, modulus.real, modulus.imag)
    )
    curves = smooth(Samples(x, storage, count)), smooth(Samples(x, loss, count))
    return Isochrone(omega, rows, kelvin, modulus, *curves)
