"""The lowest crossover, and one Maxwell mode fitted to the terminal regime."""

from dataclasses import dataclass, field

import numpy as np

from irt_core.arrays import Floats
from irt_core.data.viscosity import Viscosity

SEARCH = np.linspace(-1, 1, 33)  # values of ln τ, over the range still in question
ZOOMS = 4  # passes, each over one step on either side of the best of the last
MOST_POINTS = 2000  # a fit of two numbers gains nothing from more
LARGEST_MISFIT = 0.15  # beyond it, one mode does not describe the terminal regime
MISFITS_FOR_A_FIGURE = (0.03, 0.003)  # below each, a further figure is shown


@dataclass(frozen=True)
class MaxwellMode:
    """G₀ in Pa and τ in s. `misfit` is the root mean square of the fit's relative residuals."""

    modulus: float
    tau: float
    misfit: float = field(default=0.0, compare=False)

    @property
    def fits(self) -> bool:
        """Whether one mode describes the points that it was fitted to."""
        return self.misfit <= LARGEST_MISFIT

    @property
    def figures(self) -> int:
        """How many figures of G₀ and τ the misfit supports."""
        return 2 + sum(self.misfit < limit for limit in MISFITS_FOR_A_FIGURE)

    def moduli(self, omega: Floats) -> tuple[Floats, Floats]:
        """G′ and G″ (eqs. 24 and 25 of the paper)."""
        x = omega * self.tau
        loss = self.modulus / (x + 1 / x)
        return loss * x, loss

    def relaxation(self, time: Floats) -> Floats:
        """The tail G₀·exp(−t/τ)."""
        return self.modulus * np.exp(-time / self.tau)

    def tail(self, time: Floats) -> Floats:
        """`relaxation` for a table: NaN throughout if the mode does not fit."""
        return self.relaxation(time) if self.fits else np.full(time.size, np.nan)


def lowest_crossover(eta: Viscosity) -> float | None:
    """The lowest ω at which G′ rises through G″, interpolated on logarithmic axes."""
    positive = (eta.prime > 0) & (eta.double_prime > 0)
    omega = eta.omega[positive]
    excess = np.log(eta.double_prime[positive] / eta.prime[positive])
    rising = np.flatnonzero((excess[:-1] < 0) & (excess[1:] >= 0))
    if not rising.size:
        return None
    k = rising[0]
    return float(omega[k] * (omega[k + 1] / omega[k]) ** (excess[k] / (excess[k] - excess[k + 1])))


def fit_maxwell(eta: Viscosity, highest: float) -> MaxwellMode | None:
    """Least squares on relative residuals up to ω = `highest`; None with under two points."""
    rows = np.flatnonzero((eta.omega <= highest) & (eta.prime > 0) & (eta.double_prime > 0))
    if rows.size < 2:
        return None
    rows = rows[:: 1 + rows.size // MOST_POINTS]
    omega, prime, double_prime = eta.omega[rows], eta.prime[rows], eta.double_prime[rows]

    def projected(log_tau: Floats) -> tuple[Floats, Floats]:
        # With u = model/data at η₀ = 1, the best η₀ is Σu/Σu², and it leaves n − (Σu)²/Σu².
        x = np.exp(log_tau)[:, None] * omega
        shape = 1 / (1 + x * x)
        u = np.hstack([shape / prime, shape * x / double_prime])
        total = u.sum(1)
        viscosity = total / np.vecdot(u, u)
        return viscosity, viscosity * total

    guesses = np.log(double_prime / (prime * omega))  # for one mode, G′/G″ = ωτ
    best, reach = (guesses.max() + guesses.min()) / 2, np.ptp(guesses) / 2 + 1
    for _ in range(ZOOMS):
        log_tau = best + reach * SEARCH
        viscosity, explained = projected(log_tau)
        k = explained.argmax()
        best, reach = log_tau[k], reach * (SEARCH[1] - SEARCH[0])
    misfit = np.sqrt(max(0, 1 - explained[k] / (2 * rows.size)))
    return MaxwellMode(float(viscosity[k] / np.exp(best)), float(np.exp(best)), float(misfit))
