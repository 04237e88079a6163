"""Interpolation in linear ω, evaluated on the logarithmic nodes.

PCHIP is SciPy's `PchipInterpolator`, whose documentation credits its slopes to Fritsch and
Butland, SIAM J. Sci. Comput. 5, 300 (1984).
"""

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
