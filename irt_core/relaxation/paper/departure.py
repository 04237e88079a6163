"""Whether the paper's interpolant is still a picture of the data. It changes no number."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from irt_core.arrays import Floats
from irt_core.data.summary import Badge, Remedy
from irt_core.data.viscosity import Viscosity

WIDEST_STEP = 1.5  # the ratio of neighbouring nodes
MOST_AT_POINTS = 0.1  # the relative miss of a run of points that is tolerated
MOST_BETWEEN = 0.25  # and of the range of the two points on either side
SMALL_PART = 0.05  # of the magnitude: a smaller part is measured against this instead of itself
GROSS = 10.0  # a larger miss is not worth a figure
RUN = 5  # points: smoothing may well pass by fewer than half of them, as scatter
BETWEEN = np.array([0.25, 0.5, 0.75])  # where an interval is looked at, in ln ω
AUTOMATIC = Remedy("Use the automatic mode", {"conditioning": "auto"})


@dataclass(frozen=True)
class Departure:
    """What is wrong, in whole sentences and in a few words, and what would mend it."""

    warning: str
    label: str
    remedies: tuple[Remedy, ...]

    @property
    def badge(self) -> Badge:
        """For a summary."""
        return Badge(self.label, "bad", self.warning, code="interpolant_departs")


def departure(measured: Viscosity, resampled: Viscosity, interpolation: str) -> Departure | None:
    """None if both parts of the interpolant pass through the points, and stay between them."""
    if resampled.omega[-1] / resampled.omega[-2] > WIDEST_STEP:
        return Departure(
            "The resampled frequencies are far apart. Use more of them.",
            "Too few frequencies",
            (Remedy("Resample more finely", {"resample_points": 5000}),),
        )
    if interpolation == "pchip":  # it does both by construction
        return None
    omega, parts = measured.omega, np.array([measured.prime, measured.double_prime])
    scale = np.maximum(np.abs(parts), SMALL_PART * np.hypot(*parts)) + np.finfo(float).tiny
    at_points = np.zeros(omega.size)
    if interpolation == "csaps":
        misses = median_filter((_at(resampled, omega) - parts) / scale, (1, RUN), mode="nearest")
        at_points = np.abs(misses).max(0)
    inner = omega[:-1] * (omega[1:] / omega[:-1]) ** BETWEEN[:, None]
    curve = _at(resampled, inner).swapaxes(0, 1)
    ends = np.array([parts, _at(resampled, omega)] if interpolation == "csaps" else [parts])
    pairs = np.concatenate([ends[..., :-1], ends[..., 1:]])
    outside = np.maximum(curve - pairs.max(0), pairs.min(0) - curve)
    between = (outside / np.maximum(scale[:, :-1], scale[:, 1:])).max((0, 1))
    if at_points.max() > MOST_AT_POINTS:
        advice = "Move the CSAPS parameter towards 1, or use"
        return _strays(omega, at_points, MOST_AT_POINTS, advice, interpolation)
    if between.max() > MOST_BETWEEN:
        return _strays(inner[1], between, MOST_BETWEEN, "Use", interpolation)
    return None


def _at(curve: Viscosity, omega: Floats) -> Floats:
    return np.array([np.interp(omega, curve.omega, y) for y in (curve.prime, curve.double_prime)])


def _strays(omega: Floats, miss: Floats, most: float, advice: str, method: str) -> Departure:
    low, high = (f"{w:.3g}" for w in omega[miss > most][[0, -1]])
    where = f"near {low}" if low == high else f"between {low} and {high}"
    worst = miss.max()
    size = f"up to {100 * worst:.0f} %" if worst < GROSS else f"more than {100 * GROSS:.0f} %"
    return Departure(
        f"The interpolant strays from the data by {size} {where} rad/s, so the curve in "
        f"time is not that of the data. {advice} PCHIP or the automatic mode.",
        f"{'CSAPS' if method == 'csaps' else 'Spline'} misses the data",
        (Remedy("Use PCHIP", {"interpolation": "pchip"}), AUTOMATIC),
    )
