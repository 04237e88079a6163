"""The 95 % band, and where the curve can be trusted."""

import numpy as np
from scipy.ndimage import binary_opening
from scipy.special import stdtrit

from irt_core.arrays import Complexes, Flags, Floats
from irt_core.auto.nodes import viscosities
from irt_core.auto.smoothing import Curve
from irt_core.grid import Grid
from irt_core.kernel import fast_sums

LEARNT = 1.07  # widening, because the penalties are learnt from the same data; set by simulation
WIDEST = 0.25  # half-width over |G| at which the curve stops being reliable
RIPPLE = 0.01  # a rise of G(t) that needs no explanation
SHORTEST = 0.1  # decades; a shorter stretch between unreliable ones is chance


def coverage(curve: Curve) -> float:
    """The standard deviations that hold 95 %: Student's t, since the noise is an estimate."""
    return float(LEARNT * stdtrit(max(2, (1 - curve.leverage).sum() / 2), 0.975))


def deviation(grid: Grid, modulus: Complexes, changes: Complexes) -> Floats:
    """The standard deviation of G(t), given independent changes of ln G* as columns.

    G(t) is linear in G*, so each change goes through the same sum as the spectrum itself.
    """
    _, double_prime = viscosities(grid.omega, modulus * changes.T)
    _, sine = fast_sums(grid, np.zeros(grid.omega.size), double_prime)
    return 2 / np.pi * np.linalg.norm(sine, axis=0)


def reliable_times(time: Floats, modulus: Floats, half_width: Floats, *, rings: bool) -> Flags:
    """Where the band is narrow, less any rise or change of sign that the data does not prove."""
    reliable = half_width <= WIDEST * np.abs(modulus)
    if rings:
        return reliable
    lowest = np.minimum.accumulate(np.where(reliable & (modulus > 0), modulus, np.inf))
    reliable &= (modulus > 0) & (modulus <= (1 + RIPPLE) * lowest)
    count = round(SHORTEST * (time.size - 1) / np.log10(time[-1] / time[0]))
    return binary_opening(reliable, np.ones(max(1, count), bool))
