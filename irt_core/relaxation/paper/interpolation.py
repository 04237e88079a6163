"""Interpolation in linear ω, evaluated on the logarithmic nodes.

PCHIP is SciPy's `PchipInterpolator`, whose documentation credits its slopes to Fritsch and
Butland, SIAM J. Sci. Comput. 5, 300 (1984).
"""

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from irt_core.arrays import Floats
from irt_core.data.viscosity import Viscosity
from irt_core.settings import Settings

WIDEST_STEP = 1.5  # the ratio of neighbouring nodes
ASTRAY = 2  # the factor by which |η*| between two points may lie outside their range


def resample(knots: Viscosity, omega: Floats, settings: Settings) -> Viscosity:
    """The interpolant through `knots`, at `omega`."""
    values = np.array([knots.prime, knots.double_prime])
    if settings.interpolation == "csaps":
        from csaps import csaps  # slow to import, and seldom used

        curve = csaps(knots.omega, values, smooth=float(settings.csaps_smoothing))
        resampled = curve(omega)
    else:
        kind = CubicSpline if settings.interpolation == "spline" else PchipInterpolator
        resampled = kind(knots.omega, values, axis=1)(omega)
    return Viscosity(omega, *np.ascontiguousarray(resampled))


def departure(measured: Viscosity, resampled: Viscosity) -> str | None:
    """A warning where the interpolant is no longer a picture of the data."""
    size = np.hypot(measured.prime, measured.double_prime)
    middles = np.sqrt(measured.omega[1:] * measured.omega[:-1])
    nearest = np.searchsorted(resampled.omega, middles)
    between = np.hypot(resampled.prime[nearest], resampled.double_prime[nearest])
    if resampled.omega[-1] / resampled.omega[-2] > WIDEST_STEP:
        return "The resampled frequencies are far apart. Use more of them."
    astray = (between > ASTRAY * np.maximum(size[1:], size[:-1])) | (
        between < np.minimum(size[1:], size[:-1]) / ASTRAY
    )
    if not astray.any():
        return None
    return (
        f"The interpolant strays from the data by more than a factor of {ASTRAY} near "
        f"{middles[astray][0]:.3g} rad/s. Use PCHIP or the automatic mode."
    )
