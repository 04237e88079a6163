"""The complex viscosity η* = G*/(iω) = η′ − iη″, and its slope jumps."""

from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Floats

# Frequencies closer than this, relatively, are one frequency written twice.
SAME_FREQUENCY = 1e-9


@dataclass(frozen=True, eq=False)
class Viscosity:
    """η′ and η″ in Pa·s at strictly increasing ω."""

    omega: Floats
    prime: Floats
    double_prime: Floats


def complex_viscosity(omega: Floats, storage: Floats, loss: Floats) -> Viscosity:
    """η′ = G″/ω and η″ = G′/ω from sorted rows, averaged over repeats of a frequency."""
    starts = np.flatnonzero(np.diff(omega, prepend=0) > SAME_FREQUENCY * omega)
    counts = np.diff(starts, append=omega.size)
    prime, double_prime = np.add.reduceat([loss / omega, storage / omega], starts, axis=1) / counts
    return Viscosity(omega[starts], prime, double_prime)


def join(*parts: Viscosity) -> Viscosity:
    """Consecutive stretches of a spectrum as one."""
    return Viscosity(
        np.concatenate([part.omega for part in parts]),
        np.concatenate([part.prime for part in parts]),
        np.concatenate([part.double_prime for part in parts]),
    )


def slope_jumps(eta: Viscosity) -> tuple[Floats, Floats, Floats]:
    """The inner nodes, and Δa_k = a_k − a_k−1 of η′ and of η″ at them, in Pa·s²."""
    jumps = np.diff(np.diff([eta.prime, eta.double_prime]) / np.diff(eta.omega))
    return eta.omega[1:-1], jumps[0], jumps[1]
