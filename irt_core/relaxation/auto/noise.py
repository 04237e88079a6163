"""The scatter of a sweep, learnt from the residuals of a curve through it.

Instruments err in different ways: in G′ and G″ by a fraction of each, in |G*|, and in the phase
angle. The mix of the three that best explains the residuals is chosen. The level may then vary
along the sweep, single points may be discounted, and residuals that run together count for less.

Each point has two independent channels: its phase, and its ln|G*| less `lean` times its phase.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import correlate1d

from irt_core.arrays import Complexes, Floats
from irt_core.numerics.medians import running_median
from irt_core.relaxation.auto.basis import DECADE
from irt_core.relaxation.auto.points import Points

FLOOR = 1e-5  # no sweep is taken to be more precise than this fraction
PHASE_FLOOR = 1e-7
OUTLIER = 3.0  # standard deviations beyond which a residual starts to lose weight
MEDIAN_TO_DEVIATION = 1.4826
NEIGHBOURS = np.hanning(17)[1:-1]

# Variances of ln|G*| and of δ, as multiples of the variance of ln G′ and ln G″.
_MAGNITUDE, _PHASE = (
    grid.reshape(-1, 1) ** 2 for grid in np.meshgrid([0, 1, 10], np.logspace(-4, 2, 13))
)
_PREFERENCE = 2.0 * (_MAGNITUDE[:, 0] == 1)


@dataclass(frozen=True, eq=False)
class Noise:
    """Arrays have one column a point, and one row a channel where they have two."""

    lean: Floats
    variance: Floats  # of a residual
    weight: Floats  # below 1 for a discounted point
    inflation: float = 1.0  # how many residuals make one independent one

    def channels(self, values: Complexes) -> Floats:
        """Residuals, or columns of terms, as the two channels."""
        lean = self.lean if values.ndim == 1 else self.lean[:, None]
        return np.array([values.imag, values.real - lean * values.imag])

    def whiten(self, columns: Complexes) -> Floats:
        """Columns in units of the noise, with the second channel stacked below the first."""
        scaled = self.channels(columns) * np.sqrt(self.precision)[..., None]
        return scaled.reshape(2 * len(columns), -1)

    @property
    def precision(self) -> Floats:
        """What each residual's square counts for in a fit."""
        return self.weight / (self.variance * self.inflation)


def first_guess(points: Points) -> Noise:
    """Three percent in every direction, and little faith in a point with a negative modulus."""
    size = points.x.size
    negative = np.sin(2 * points.y.imag) < 0
    return Noise(np.zeros(size), np.full((2, size), 0.03**2), np.where(negative, 0.1, 1.0))


def learn(points: Points, residual: Complexes, leverage: Floats, before: Noise) -> Noise:
    """A better description of the noise, from the residuals of a fit made with `before`."""
    weight = _outlier_weight(surprise(residual, leverage, before))
    freedom = np.maximum(1 - leverage, 1e-6) * weight
    lean, variance = _mix(points, residual, weight, freedom)
    z = np.array([residual.imag, residual.real - lean * residual.imag]) * np.sqrt(weight / variance)
    level = _local_level(z * z, freedom)
    return Noise(lean, variance * level, weight, _inflation(points.x, z / np.sqrt(level)))


def surprise(residual: Complexes, leverage: Floats, noise: Noise) -> Floats:
    """How far each point lies from the curve fitted without it, in standard deviations."""
    free = np.maximum(1 - leverage, 1e-6)
    variance = free * (free * noise.variance + leverage / noise.precision)
    return np.abs(noise.channels(residual)) / np.sqrt(variance)


def _outlier_weight(size: Floats) -> Floats:
    """1, falling fast for residuals that stand out from their neighbours and from the sweep."""
    usual = MEDIAN_TO_DEVIATION * np.maximum(running_median(size, 9), np.median(size))
    return np.maximum(size / (OUTLIER * np.maximum(usual, 0.3)), 1).max(0) ** -4


def _mix(
    points: Points, residual: Complexes, weight: Floats, freedom: Floats
) -> tuple[Floats, Floats]:
    """The lean and the variances of the likeliest mix, at the level that suits it."""
    phase = (points.y - residual).imag
    sin, cos = np.sin(2 * phase), np.cos(2 * phase)
    # Errors e′ and e″ in ln G′ and ln G″ move ln|G*| by e′cos²δ + e″sin²δ, δ by (e″ − e′)sin2δ/2.
    of_phase = sin * sin / 2 + _PHASE
    lean = -sin * cos / 2 / of_phase
    of_rest = (1 + cos * cos) / 2 + _MAGNITUDE - lean * lean * of_phase
    counted = weight * points.count
    squares = (residual.imag**2 / of_phase) @ counted
    squares += ((residual.real - lean * residual.imag) ** 2 / of_rest) @ counted
    total = freedom.sum()
    level = squares / total + 1e-30
    cost = total * np.log(level) + np.log(of_phase) @ freedom[0] + np.log(of_rest) @ freedom[1]
    best = (cost + _PREFERENCE).argmin()
    variance = level[best] * np.array([of_phase[best], of_rest[best]]) / points.count
    floor = np.array([PHASE_FLOOR**2 + (FLOOR * sin) ** 2, np.full(sin.size, FLOOR**2)])
    return lean[best], np.maximum(variance, floor)


def _local_level(squares: Floats, freedom: Floats) -> Floats:
    """The variance near each point over the sweep's, where it differs by more than chance."""
    total, count = correlate1d([squares, freedom], NEIGHBOURS, mode="constant") + 1
    change = np.log(total / count)
    chance = 2 * np.sqrt(2 / count)
    return np.exp(change * np.clip(np.abs(change) / chance - 0.7, 0, 1))


def _inflation(x: Floats, z: Floats) -> float:
    """(1 + ρ)/(1 − ρ) for the correlation ρ of neighbours beyond chance; at most a decade's."""
    rho = np.vdot(z[:, 1:], z[:, :-1]) / (np.vdot(z, z) + 0.01 * z.size)
    rho = max(0.0, rho - max(0.0, 1 - rho) * 1.5 / np.sqrt(z.size))
    return float(min((1 + rho) / (1 - rho), max(1, x.size * DECADE / (x[-1] - x[0]))))
