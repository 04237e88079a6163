"""Interpolation in linear ω, evaluated on the logarithmic nodes."""

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from irt_core.arrays import Floats
from irt_core.data.viscosity import Viscosity
from irt_core.settings import Settings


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
    if resampled.omega[-1] / resampled.omega[-2] > 1.5:
        return "The resampled frequencies are far apart. Use more of them."
    astray = (between > 2 * np.maximum(size[1:], size[:-1])) | (
        between < np.minimum(size[1:], size[:-1]) / 2
    )
    if not astray.any():
        return None
    return (
        f"The interpolant strays from the data by more than a factor of 2 near "
        f"{middles[astray][0]:.3g} rad/s. Use PCHIP or the automatic mode."
    )
