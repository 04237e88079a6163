"""A modest continuation beyond the highest measured frequency (the paper, after eq. 28)."""

from math import ceil

import numpy as np

from irt_core.data.viscosity import SAME_FREQUENCY, Viscosity
from irt_core.errors import InputError
from irt_core.relaxation.paper.edge_fit import edge_fit
from irt_core.settings import Settings

KNOTS_PER_DECADE = 20
ROUNDING = 1e-6  # a rounding error must not add a knot
RUNAWAY = np.log(1e30)  # a change of ln η beyond the last point that no material has


def above(eta: Viscosity, settings: Settings) -> Viscosity:
    """The knots above the highest measured frequency, from a log–log fit to the top decades."""
    top, decades, order = eta.omega[-1], settings.high_extension_decades, settings.high_fit_order
    count = ceil(KNOTS_PER_DECADE * decades - ROUNDING)
    omega = top * 10 ** np.linspace(0, decades, count + 1)[1:]
    start = np.searchsorted(eta.omega, top / 10**settings.high_fit_decades * (1 - SAME_FREQUENCY))
    rows = slice(min(int(start), eta.omega.size - order - 1), None)
    logs = edge_fit(eta, rows, order, omega)
    if (np.abs(logs - np.log([eta.prime[-1:], eta.double_prime[-1:]])) > RUNAWAY).any():
        raise InputError(
            "The high-frequency fit runs away when it is continued. "
            "Lower its order, fit more decades or add fewer."
        )
    return Viscosity(omega, *np.exp(logs))
