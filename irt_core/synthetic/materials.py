"""Synthetic materials whose G*(ω) and G(t) are both known exactly.

Each is a sum of terms of one family, G(t) = S·t^(−n)·exp(−λt)·cos(Ωt), and a solvent. The family
holds a Maxwell mode (n = 0), a spring (n = λ = 0), a critical gel (λ = 0), a power law that ends
at 1/λ, and a damped oscillation. With s = iω and Ω = 0, its modulus is S·Γ(1−n)·s·(s + λ)^(n−1).
"""

from __future__ import annotations

from dataclasses import dataclass
from math import gamma

import numpy as np
from numpy.typing import ArrayLike

from irt_core.arrays import Complexes, Floats
from irt_core.data.measurements import Spectrum


@dataclass(frozen=True)
class Term:
    """S in Pa·sⁿ, λ in 1/s, n below 1, and Ω in rad/s."""

    strength: float
    rate: float = 0.0
    exponent: float = 0.0
    ringing: float = 0.0


@dataclass(frozen=True)
class Material:
    """Terms and a solvent's viscosity, in parallel. Materials add."""

    terms: tuple[Term, ...] = ()
    solvent_viscosity: float = 0.0

    def __add__(self, other: Material) -> Material:
        return Material(self.terms + other.terms, self.solvent_viscosity + other.solvent_viscosity)

    def complex_modulus(self, omega: ArrayLike) -> Complexes:
        """G′ + iG″. A complex ω gives the analytic continuation."""
        s = 1j * np.asarray(omega, complex)
        viscosity = np.full(s.shape, self.solvent_viscosity, complex)
        for term in self.terms:
            n = term.exponent
            up, down = (s + term.rate + sign * term.ringing for sign in (1j, -1j))
            viscosity += term.strength * gamma(1 - n) * (up ** (n - 1) + down ** (n - 1)) / 2
        return s * viscosity

    def relaxation(self, time: ArrayLike) -> Floats:
        """G(t) for t > 0, to which the solvent adds nothing."""
        t = np.asarray(time, float)
        modulus = np.zeros(t.shape)
        for term in self.terms:
            envelope = term.strength * t**-term.exponent * np.exp(-term.rate * t)
            modulus += envelope * np.cos(term.ringing * t)
        return modulus


def maxwell(moduli: ArrayLike = 1e3, times: ArrayLike = 1.0) -> Material:
    """One Maxwell mode or several. Two of them are a Burgers material."""
    pairs = np.broadcast(np.asarray(moduli, float), np.asarray(times, float))
    return Material(tuple(Term(float(g), 1 / float(tau)) for g, tau in pairs))


def power_law(modulus: float, time: float, exponent: float) -> Material:
    """G(t) = modulus·(t/time)^(−exponent)·exp(−t/time): a power law that ends at `time`."""
    return Material((Term(modulus * time**exponent, 1 / time, exponent),))


def spring(modulus: float) -> Material:
    """An equilibrium modulus."""
    return Material((Term(modulus),))


def gel(stiffness: float = 250.0, exponent: float = 0.6) -> Material:
    """A critical gel: G(t) = stiffness·t^(−exponent)."""
    return Material((Term(stiffness, exponent=exponent),))


def ringing(modulus: float = 2e3, time: float = 0.05, omega: float = 80.0) -> Material:
    """A damped oscillation: G(t) = modulus·exp(−t/time)·cos(omega·t)."""
    return Material((Term(modulus, 1 / time, ringing=omega),))


def melt(entanglements: float = 40.0, plateau: float = 4e5, tau_e: float = 2e-5) -> Material:
    """An entangled linear melt: a plateau that ends at τ_e·Z^3.4, after Rouse modes."""
    rouse = tau_e * entanglements**2
    terminal = tau_e * entanglements**3.4
    return power_law(0.6 * plateau, terminal, 0.05) + power_law(plateau / entanglements, rouse, 0.5)


def comb() -> Material:
    """A comb polymer: Rouse modes, then the branches retract, then the backbone relaxes."""
    branches = power_law(9e4, 0.02, 0.12) + power_law(1.5e3, 3.0, 0.4)
    return power_law(4e4, 1e-4, 0.55) + branches + power_law(7e3, 120.0, 0.08)


def rubber() -> Material:
    """An uncured rubber, which relaxes over many decades."""
    broad = maxwell(3e5 / (1 + 0.45 * np.arange(11) ** 2), np.geomspace(3e-3, 300, 11))
    return broad + power_law(1e5, 2e-3, 0.45)


def micelles() -> Material:
    """Wormlike micelles: one Maxwell mode, bending modes and the solvent."""
    return maxwell(120.0, 1.5) + power_law(1.2, 4e-3, 0.75) + Material(solvent_viscosity=9e-4)


def solid(equilibrium: float = 5e4) -> Material:
    """A cured rubber."""
    return power_law(3e4, 0.5, 0.35) + spring(equilibrium)


def sample(
    material: Material,
    omega_min: float,
    omega_max: float,
    per_decade: float = 10,
    *,
    noise: float = 0.0,
    phase_noise: float = 0.0,
    seed: int = 0,
) -> Spectrum:
    """A synthetic sweep, the same for the same seed.

    `noise` is the relative standard deviation of G′ and of G″, and `phase_noise` that of the
    phase angle, in radians.
    """
    count = max(2, round(per_decade * np.log10(omega_max / omega_min)) + 1)
    omega = np.geomspace(omega_min, omega_max, count)
    storage, loss, phase = np.random.default_rng(seed).standard_normal((3, count))
    modulus = material.complex_modulus(omega) * np.exp(1j * phase_noise * phase)
    return Spectrum(
        omega,
        modulus.real * (1 + noise * storage),
        modulus.imag * (1 + noise * loss),
        label="Synthetic sweep",
    )
