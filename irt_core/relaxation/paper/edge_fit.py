"""A polynomial in ln ω through ln η′ and ln η″ near one edge of the measured band."""

import numpy as np

from irt_core.arrays import Floats
from irt_core.data.viscosity import Viscosity


def edge_fit(eta: Viscosity, rows: slice, order: int, omega: Floats) -> Floats:
    """ln η′ and ln η″ at `omega`, as two rows, from a fit to `rows`."""
    x = np.log(eta.omega[rows])
    centre, terms = x.mean(), order + 1
    logs = np.log([eta.prime[rows], eta.double_prime[rows]])
    coefficients = np.linalg.lstsq(np.vander(x - centre, terms), logs.T)[0]
    return (np.vander(np.log(omega) - centre, terms) @ coefficients).T
