"""Synthetic isotherms, whose shift factors are known exactly."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.constants import gas_constant

from irt_core.data.measurements import ZERO_CELSIUS, Spectrum
from irt_core.superposition.vertical import density_law
from irt_core.synthetic.materials import Material

Law = Callable[[float], float]
"""From °C to log₁₀ a_T."""


@dataclass(frozen=True)
class Process:
    """A part of a material at the reference temperature, and the law that shifts it."""

    material: Material
    law: Law


def wlf(c1: float, c2: float, reference: float) -> Law:
    """The WLF law about a reference in °C."""
    return lambda celsius: -c1 * (celsius - reference) / (c2 + celsius - reference)


def arrhenius(energy: float, reference: float) -> Law:
    """The Arrhenius law of an activation energy in J/mol, about a reference in °C."""
    steepness = energy / (gas_constant * np.log(10))
    return lambda c: float(steepness / (c + ZERO_CELSIUS) - steepness / (reference + ZERO_CELSIUS))


def isotherms(
    processes: Sequence[Process],
    celsius: Iterable[float],
    omega: Sequence[float] | np.ndarray,
    *,
    entropic_about: float | None = None,
    noise: float = 0.0,
    seed: int = 0,
) -> list[Spectrum]:
    """A sweep at each temperature. They superpose if all processes follow one law.

    With `entropic_about`, the moduli grow as ρT from their values at that temperature in °C.
    `noise` is the relative standard deviation of G′ and of G″.
    """
    omega, rng, sweeps = np.asarray(omega, float), np.random.default_rng(seed), []
    for c in celsius:
        modulus = np.sum([p.material.complex_modulus(omega * 10 ** p.law(c)) for p in processes], 0)
        if entropic_about is not None:
            modulus /= np.exp(np.diff(density_law(np.array([entropic_about, c]) + ZERO_CELSIUS)))
        storage, loss = rng.normal(1, noise, (2, omega.size)) * [modulus.real, modulus.imag]
        sweeps.append(
            Spectrum(omega, storage, loss, label="Synthetic", temperature=c + ZERO_CELSIUS)
        )
    return sweeps
