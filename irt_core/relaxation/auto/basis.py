"""Causal curves for ln G*: a constant, a power law, and terms that bend it.

    ln G* = c + n·ln(iω) + Σ a_k·ln(1 + iω/ω_k) + Σ b_j·ln[(1 + 2ζz + z²)/(1 + z)²],  z = iω/ω_j

Every term obeys the Kramers–Kronig relations, and the coefficients may have either sign. Term k
changes the log–log slope by a_k near ω_k, so the slope is n far below the knots and n + Σa far
above them. The last sum is there only for a resonance, and vanishes on both sides of it.

In the terms of linear systems, the a_k are real zeros and poles of fractional order, and the b_j
complex pairs of them. None lies in the right half of the plane of iω, so G* is a minimum-phase
function, whose magnitude and phase fix each other by Bode's gain–phase relation.
"""

from dataclasses import dataclass, field
from math import ceil

import numpy as np

from irt_core.arrays import Complexes, Floats

DECADE = float(np.log(10))
KNOTS_PER_DECADE = 5
SPACING = DECADE / KNOTS_PER_DECADE
MARGIN = 2 * DECADE  # the knots reach this far beyond the data; further out lies a power law
ROUNDING = 1e-6  # of a spacing: a rounding error must not add a pair of knots


@dataclass(frozen=True, eq=False)
class Basis:
    """Positions are ln ω. Coefficients come in the order c, n, a_k, b_j.

    Then come the derivatives of each resonant term by its position, in units of ζ, and by ln ζ.
    They move it towards a better fit, and carry its uncertainty into the band.
    """

    knots: Floats
    resonances: Floats = field(default_factory=lambda: np.empty(0))
    dampings: Floats = field(default_factory=lambda: np.empty(0))

    @property
    def bends(self) -> slice:
        """Where the a_k stand among the coefficients."""
        return slice(2, 2 + self.knots.size)

    @property
    def size(self) -> int:
        """The number of coefficients."""
        return 2 + self.knots.size + 3 * self.resonances.size

    def terms(self, x: Floats) -> Complexes:
        """Each term, as a column, at ln ω = x. The power law is 1 at the first knot."""
        columns = np.empty((x.size, self.size), complex)
        columns[:, 0] = 1
        columns[:, 1] = x - self.knots[0] + 0.5j * np.pi
        z = np.exp(x)[:, None] * np.exp(-self.knots)
        columns.real[:, self.bends] = np.log1p(z * z) / 2
        columns.imag[:, self.bends] = np.arctan(z)
        if self.resonances.size:
            where, damping = self.resonances, self.dampings
            z = 1j * np.exp(x[:, None] - where)
            ringing = 1 / z + 2 * damping + z
            shift = damping * ((1 / z - z) / ringing - (1 - z) / (1 + z))
            columns[:, self.bends.stop :] = np.hstack(
                [resonant_term(x, where, damping), shift, 2 * damping / ringing]
            )
        return columns


def resonant_term(x: Floats, where: Floats, damping: Floats) -> Complexes:
    """ln[(1 + 2ζz + z²)/(1 + z)²], a column for each resonance."""
    return np.log(1 - (1 - damping) / (1 + 1j * np.sinh(x[:, None] - where)))


def knots_around(x: Floats) -> Floats:
    """Evenly spaced knots over sorted ln ω and a margin on either side."""
    half = ceil(((x[-1] - x[0]) / 2 + MARGIN) / SPACING - ROUNDING)
    return (x[0] + x[-1]) / 2 + SPACING * np.arange(-half, half + 1)
