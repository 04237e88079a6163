"""The zero-frequency node (eq. 23), from a local fit or a terminal Maxwell mode (eqs. 26–28)."""

import numpy as np

from irt_core.data.viscosity import SAME_FREQUENCY, Viscosity
from irt_core.errors import InputError
from irt_core.relaxation.maxwell import fit_maxwell
from irt_core.relaxation.paper.edge_fit import edge_fit
from irt_core.settings import Settings

FEWEST_FITTED = 6
DECADES_BELOW = 2
KNOTS_PER_DECADE = 10
KNOTS_BELOW = np.append(
    0, np.logspace(-DECADES_BELOW, 0, KNOTS_PER_DECADE * DECADES_BELOW, endpoint=False)
)


def below(eta: Viscosity, settings: Settings) -> Viscosity:
    """The knots below the lowest measured frequency; the first is at ω = 0."""
    if settings.zero_frequency == "maxwell":
        return _maxwell_knots(eta, settings)
    count = np.searchsorted(eta.omega, _reach(eta, settings.low_fit_decades))
    rows = slice(max(int(count), FEWEST_FITTED))
    prime = np.exp(edge_fit(eta, rows, settings.low_fit_order, eta.omega[:1])[0])
    return Viscosity(np.zeros(1), prime, np.full(1, float(settings.eta_double_prime_zero)))


def _maxwell_knots(eta: Viscosity, settings: Settings) -> Viscosity:
    mode = fit_maxwell(eta, _reach(eta, settings.terminal_decades))
    if mode is None:
        raise InputError(
            f"The lowest {settings.terminal_decades:g} decades hold only one point, and the "
            "Maxwell completion needs two. Widen its range, or take η′(0) from the local fit."
        )
    omega = eta.omega[0] * KNOTS_BELOW
    prime = mode.modulus * mode.tau / (1 + (omega * mode.tau) ** 2)
    double_prime = prime * omega * mode.tau
    double_prime[0] = settings.eta_double_prime_zero
    return Viscosity(omega, prime, double_prime)


def _reach(eta: Viscosity, decades: float) -> float:
    return float(eta.omega[0] * 10**decades * (1 + SAME_FREQUENCY))
