"""The reference of a master curve: the temperature, or the sweep, that is not shifted."""

from dataclasses import dataclass
from numbers import Real

import numpy as np

from irt_core.arrays import Floats
from irt_core.data.degrees import specimen_in, without_treatments
from irt_core.data.measurements import ZERO_CELSIUS, Measurement
from irt_core.errors import InputError
from irt_core.superposition.alignment import Alignment
from irt_core.superposition.isotherms import celsius
from irt_core.superposition.laws import smooth_shifts

AT_AN_ISOTHERM = 0.01  # K
BEYOND_THE_RANGE = 1.0  # K; a set temperature may lie this far outside the measured ones
INTERPOLATION_ERROR = 0.02  # of the step between two isotherms, midway between them


@dataclass(frozen=True, eq=False)
class Anchor:
    """At the reference, ln a = weights·shift + bow, with a further standard deviation `error`."""

    temperature: float | None
    name: str
    weights: Floats
    bow: float = 0.0
    error: float = 0.0


def anchor(alignment: Alignment, reference: float | Measurement | None) -> Anchor:
    """By default the middle isotherm. Between two, the law gives the bow of the straight line."""
    isotherms, temperature = alignment.isotherms, alignment.temperature
    if reference is None:
        reference = isotherms[len(isotherms) // 2].sweep
    if isinstance(reference, Measurement):
        for n, isotherm in enumerate(isotherms):
            if isotherm.sweep is reference:
                return Anchor(reference.temperature, isotherm.name, np.eye(len(isotherms))[n])
        raise InputError("The reference is not among the sweeps in use. Choose one of them.")
    if temperature is None:
        raise InputError(
            "A reference temperature needs sweeps at different, known temperatures. Give each "
            "its temperature, or choose one of the sweeps as the reference."
        )
    if not isinstance(reference, Real) or not is_within(temperature, float(reference)):
        raise InputError(
            f"The reference {reference!r:.20} lies outside the measured temperatures. Give it in "
            f"kelvin, from {temperature[0]:.2f} to {temperature[-1]:.2f} "
            f"({celsius(temperature[0])} to {celsius(temperature[-1])})."
        )
    return _at_temperature(alignment, temperature, float(reference))


def without_reference(name: str) -> str:
    """The name of a master curve less any temperature, which would not follow the reference.

    >>> without_reference("EPDM at −23 °C"), without_reference("EPDM 70C cured at 160 °C")
    ('EPDM', 'EPDM 70C cured at 160 °C')
    """
    plain = without_treatments(name)
    return specimen_in(name) if "°" in plain or " at " in plain else name


def is_within(temperature: Floats, reference: float) -> bool:
    """Whether isotherms at these temperatures can have this reference. All are in kelvin."""
    low, high = temperature.min() - BEYOND_THE_RANGE, temperature.max() + BEYOND_THE_RANGE
    return bool(low <= reference <= high)


def check_celsius(temperature: Floats, degrees: float) -> None:
    """Refuse a reference in °C that the isotherms in use, by rising kelvin, do not reach."""
    if not is_within(temperature, degrees + ZERO_CELSIUS):
        raise InputError(
            f"The reference temperature {celsius(degrees + ZERO_CELSIUS)} lies outside the "
            f"isotherms in use. Give one from {celsius(temperature[0])} to "
            f"{celsius(temperature[-1])}."
        )


def _at_temperature(alignment: Alignment, temperature: Floats, reference: float) -> Anchor:
    def near(value: float) -> Floats:
        same = np.abs(temperature - value) <= AT_AN_ISOTHERM
        return same / max(1, same.sum())

    if (weights := near(reference)).any():
        return Anchor(reference, celsius(reference), weights)
    above = np.searchsorted(temperature, reference)
    colder, warmer = temperature[np.clip([above - 1, above], 0, temperature.size - 1)]
    share = float((reference - colder) / (warmer - colder)) if warmer > colder else 0.0
    weights = (1 - share) * near(colder) + share * near(warmer)
    ln_a_t = alignment.ln_a_t
    smooth = smooth_shifts(temperature, ln_a_t, np.append(temperature, reference))
    bow = float(smooth[-1] - weights @ smooth[:-1])
    step = abs(float((near(colder) - near(warmer)) @ ln_a_t))
    return Anchor(
        reference,
        celsius(reference),
        weights,
        bow,
        4 * share * (1 - share) * INTERPOLATION_ERROR * step,
    )
