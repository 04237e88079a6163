"""The scatter of a sweep, learnt from the residuals of a curve through it.

Instruments err in different ways: in G′ and G″ by a fraction of each, in |G*|, and in the phase
angle. The mix of the three that best explains the residuals is chosen. The level may then vary
along the sweep, as it does towards a torque floor; single points may be discounted, and
autocorrelated residuals count for less.

The errors of ln|G*| and of the phase are correlated. Regressing the first on the second gives
each point two independent channels: its phase, and its ln|G*| less `regression_slope` times its
phase. The mix is chosen by maximum likelihood, outliers lose weight as in iteratively reweighted
least squares, and autocorrelated residuals are taken for a first-order autoregressive process.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import correlate1d

from irt_core.arrays import Complexes, Floats
from irt_core.numerics.medians import median, running_median
from irt_core.relaxation.auto.basis import DECADE
from irt_core.relaxation.auto.points import Points

FLOOR = 1e-5  # no sweep is taken to be more precise than this fraction
PHASE_FLOOR = 1e-7
OUTLIER = 3.0  # standard deviations beyond which a residual starts to lose weight
MEDIAN_TO_DEVIATION = 1.4826  # a normal variable's standard deviation over its median size
OUTLIER_POWER = 4  # the weight falls as this power of the residual
OUTLIER_WINDOW = 9  # points, whose median residual is the local scale
LEAST_SCALE = 0.3  # standard deviations: a very close fit must not make outliers of plain scatter
DISCOUNTED_WEIGHT = 0.25  # a point with less weight is reported as discounted
LEAST_FREEDOM = 1e-6  # of 1 − leverage, for a point that the curve passes through

FIRST_DEVIATION = 0.03  # of ln|G*| and of the phase, before anything is learnt
NEGATIVE_WEIGHT = 0.1  # at first, of a point with a negative modulus

NEIGHBOURS = np.hanning(17)[1:-1]  # the weights of the points that give the local variance
# A local variance is ignored up to LOCAL_ONSET times LOCAL_SIGNIFICANCE standard errors from the
# sweep's, and is taken in full from 1 + LOCAL_ONSET times as many.
LOCAL_SIGNIFICANCE = 2
LOCAL_ONSET = 0.7

# A torque floor adds noise of one size in Pa. It is tried at these parts of the range of ln|G*|.
FLOOR_CORNERS = np.linspace(0, 1.2, 13)[:, None]
FLOOR_EVIDENCE = 12  # the fall in deviance that admits it
LARGEST_FLOOR = 9  # in ln of its ratio to the rest of the noise

AUTOCORRELATION_SIGNIFICANCE = 1.5  # standard errors that are put down to chance
LEAST_MEAN_SQUARE = 0.01  # added to that of the residuals: far below the noise, they show nothing

# Variances of ln|G*| and of δ, as multiples of the variance of ln G′ and ln G″.
_MAGNITUDE, _PHASE = (
    grid.reshape(-1, 1) ** 2 for grid in np.meshgrid([0, 1, 10], np.logspace(-4, 2, 13))
)
# The middle level of error in |G*| has to lower the deviance by this much to be chosen.
_MIX_PENALTY = 2.0 * (_MAGNITUDE[:, 0] == 1)


@dataclass(frozen=True, eq=False)
class Noise:
    """Arrays have one column a point, and one row a channel where they have two."""

    regression_slope: Floats  # of the error of ln|G*| on the error of the phase
    variance: Floats  # of a residual
    weight: Floats  # below 1 for a discounted point
    inflation: float = 1.0  # of the variance: how many residuals make one independent one

    def channels(self, values: Complexes) -> Floats:
        """Residuals, or columns of terms, as the two channels."""
        slope = self.regression_slope if values.ndim == 1 else self.regression_slope[:, None]
        return np.array([values.imag, values.real - slope * values.imag])

    def whiten(self, columns: Complexes) -> Floats:
        """Columns in units of the noise, with the second channel stacked below the first."""
        scaled = self.channels(columns) * np.sqrt(self.precision)[..., None]
        return scaled.reshape(2 * len(columns), -1)

    @property
    def precision(self) -> Floats:
        """What each residual's square counts for in a fit."""
        return self.weight / (self.variance * self.inflation)


def first_guess(points: Points) -> Noise:
    """The same noise in every direction, and little weight for a point with a negative modulus."""
    size = points.x.size
    negative = np.sin(2 * points.y.imag) < 0
    weight = np.where(negative, NEGATIVE_WEIGHT, 1.0)
    return Noise(np.zeros(size), np.full((2, size), FIRST_DEVIATION**2), weight)


def learn(points: Points, residual: Complexes, leverage: Floats, before: Noise) -> Noise:
    """A better description of the noise, from the residuals of a fit made with `before`."""
    weight = _outlier_weight(studentised_residuals(residual, leverage, before))
    freedom = np.maximum(1 - leverage, LEAST_FREEDOM) * weight
    count = points.count / _floor_profile(points, residual, weight, freedom)
    slope, variance = _mix((points.y - residual).imag, count, residual, weight, freedom)
    channels = np.array([residual.imag, residual.real - slope * residual.imag])
    z = channels * np.sqrt(weight / variance)
    level = _local_level(z * z, freedom)
    return Noise(slope, variance * level, weight, _inflation(points.x, z / np.sqrt(level)))


def studentised_residuals(residual: Complexes, leverage: Floats, noise: Noise) -> Floats:
    """How far each point lies from the curve fitted without it, in standard deviations."""
    free = np.maximum(1 - leverage, LEAST_FREEDOM)
    variance = free * (free * noise.variance + leverage / noise.precision)
    return np.abs(noise.channels(residual)) / np.sqrt(variance)


def _outlier_weight(studentised: Floats) -> Floats:
    """1, falling fast for residuals that stand out from their neighbours and from the sweep."""
    usual = np.maximum(running_median(studentised, OUTLIER_WINDOW), median(studentised))
    scale = np.maximum(MEDIAN_TO_DEVIATION * usual, LEAST_SCALE)
    return np.maximum(studentised / (OUTLIER * scale), 1).max(0) ** -OUTLIER_POWER


def _floor_profile(points: Points, residual: Complexes, weight: Floats, freedom: Floats) -> Floats:
    """The variance of each point over that of the stiffest, if noise of one size in Pa shows."""
    log_size = (points.y - residual).real
    excess = log_size - log_size.min()
    corners = excess.max() * FLOOR_CORNERS  # where the floor equals the rest of the noise
    profiles = 1 + np.exp(2 * np.minimum(corners - excess, LARGEST_FLOOR))
    profiles[0] = 1
    degrees = freedom.sum(0)
    squares = (1 / profiles) @ (weight * points.count * np.abs(residual) ** 2) + FLOOR**2
    deviance = degrees.sum() * np.log(squares) + np.log(profiles) @ degrees
    deviance[0] -= FLOOR_EVIDENCE
    return profiles[deviance.argmin()]


def _mix(
    phase: Floats, count: Floats, residual: Complexes, weight: Floats, freedom: Floats
) -> tuple[Floats, Floats]:
    """The regression slope and the variances of the likeliest mix, at the level that suits it."""
    sin, cos = np.sin(2 * phase), np.cos(2 * phase)
    # Errors e′ and e″ in ln G′ and ln G″ move ln|G*| by e′cos²δ + e″sin²δ, δ by (e″ − e′)sin2δ/2.
    of_phase = sin * sin / 2 + _PHASE
    slope = -sin * cos / 2 / of_phase
    of_rest = (1 + cos * cos) / 2 + _MAGNITUDE - slope * slope * of_phase
    counted = weight * count
    squares = (residual.imag**2 / of_phase) @ counted
    squares += ((residual.real - slope * residual.imag) ** 2 / of_rest) @ counted
    total = freedom.sum()
    level = squares / total + 1e-30
    deviance = total * np.log(level) + np.log(of_phase) @ freedom[0] + np.log(of_rest) @ freedom[1]
    best = (deviance + _MIX_PENALTY).argmin()
    variance = level[best] * np.array([of_phase[best], of_rest[best]]) / count
    floor = np.array([PHASE_FLOOR**2 + (FLOOR * sin) ** 2, np.full(sin.size, FLOOR**2)])
    return slope[best], np.maximum(variance, floor)


def _local_level(squares: Floats, freedom: Floats) -> Floats:
    """The variance near each point over the sweep's, where it differs by more than chance."""
    total, count = correlate1d([squares, freedom], NEIGHBOURS, mode="constant") + 1
    change = np.log(total / count)
    standard_error = np.sqrt(2 / count)
    significance = np.abs(change) / (LOCAL_SIGNIFICANCE * standard_error)
    return np.exp(change * np.clip(significance - LOCAL_ONSET, 0, 1))


def _inflation(x: Floats, z: Floats) -> float:
    """(1 + ρ)/(1 − ρ) for the lag-1 autocorrelation ρ beyond chance; at most a decade's."""
    rho = np.vdot(z[:, 1:], z[:, :-1]) / (np.vdot(z, z) + LEAST_MEAN_SQUARE * z.size)
    rho = max(0.0, rho - max(0.0, 1 - rho) * AUTOCORRELATION_SIGNIFICANCE / np.sqrt(z.size))
    return float(min((1 + rho) / (1 - rho), max(1, x.size * DECADE / (x[-1] - x[0]))))
