"""G(t) as the paper computes it."""

import numpy as np

from irt_core.data.viscosity import Viscosity, join
from irt_core.numerics.grid import log_grid
from irt_core.numerics.kernel import fast_sums
from irt_core.relaxation.maxwell import lowest_crossover
from irt_core.relaxation.paper.departure import departure
from irt_core.relaxation.paper.high_frequency import above
from irt_core.relaxation.paper.interpolation import resample
from irt_core.relaxation.paper.low_frequency import DECADES_BELOW, below
from irt_core.relaxation.result import Estimate
from irt_core.settings import Settings


def estimate(measured: Viscosity, settings: Settings) -> Estimate:
    """Complete, interpolate, resample and sum (eqs. 30 and 31), over the times of eq. 29."""
    knots = join(below(measured, settings), measured, above(measured, settings))
    window = measured.omega[0], measured.omega[-1]
    span = window[0] / 10**DECADES_BELOW, knots.omega[-1]
    grid = log_grid(window, span, settings.resample_points, settings.time_points)
    resampled = resample(knots, grid.omega, settings)
    cosine, sine = (2 / np.pi * s for s in fast_sums(grid, resampled.prime, resampled.double_prime))
    astray = departure(measured, resampled, settings.interpolation)
    return Estimate(
        time=grid.time,
        modulus=sine,  # the η″ branch suffers less when the terminal regime is not reached
        from_eta_prime=cosine,
        from_eta_double_prime=sine,
        resampled=resampled,
        zero_shear_viscosity=float(knots.prime[0]),
        crossover=lowest_crossover(measured),
        notes=(astray.warning,) if astray else (),
    )
