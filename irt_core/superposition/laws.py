"""How log a_T depends on temperature: the WLF and the Arrhenius law.

Both are log a_T = c + B·[1/(T − T∞) − 1/(T_ref − T∞)]. Arrhenius has T∞ = 0 and B = E/(R ln 10);
WLF has C₂ = T_ref − T∞ and C₁ = B/C₂. The constant c allows for the reference's own error.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.constants import gas_constant
from scipy.optimize import minimize_scalar

from irt_core.arrays import Floats
from irt_core.relaxation.auto.basis import DECADE

THERMOSTAT = 0.3  # K: the usual distance between a sample's temperature and its label
SMALLEST_ERROR = 0.003  # decades
VOGEL_DISTANCES = np.geomspace(2, 3000, 25)  # K from the coldest isotherm down to T∞
FEWEST_FOR_WLF = 4  # temperatures
CURVATURE_SIGNIFICANT = 6.6  # the 99th percentile of χ² with one degree of freedom
POOR_FIT = 3.0  # χ² for each degree of freedom
FOLLOWS = 0.1  # decades: a law that misses the shifts by more, and beyond their errors, is unfit


@dataclass(frozen=True)
class ShiftLaw:
    """A fitted law. `misfit` is the root mean square of its residuals in decades."""

    name: ClassVar[str]

    reference: float
    vogel_temperature: float
    steepness: float
    misfit: float

    def log_shift(self, temperature: Floats) -> Floats:
        """log₁₀ a_T at these temperatures in kelvin, which is 0 at the reference."""
        return self.steepness * _abscissa(temperature, self.reference, self.vogel_temperature)


@dataclass(frozen=True)
class Wlf(ShiftLaw):
    """log₁₀ a_T = −c1·(T − T_ref)/(c2 + T − T_ref), with one standard deviation of each."""

    name = "WLF"

    c1: float
    c2: float
    c1_error: float
    c2_error: float


@dataclass(frozen=True)
class Arrhenius(ShiftLaw):
    """ln a_T = E/R·(1/T − 1/T_ref), with E in J/mol and one standard deviation of it."""

    name = "Arrhenius"

    activation_energy: float
    activation_energy_error: float


@dataclass(frozen=True)
class ShiftLaws:
    """Both laws, and the one that suits, if either does. WLF needs four temperatures."""

    arrhenius: Arrhenius
    wlf: Wlf | None
    suited: ShiftLaw | None

    @property
    def both(self) -> list[ShiftLaw]:
        """Those that could be fitted."""
        return [law for law in (self.wlf, self.arrhenius) if law]

    @property
    def verdict(self) -> str:
        """Which law suits, and by how much each misses the shifts."""
        misses = " and ".join(f"{law.misfit:.3f} decades for {law.name}" for law in self.both)
        misses = f"The root-mean-square misfit is {misses}."
        if self.suited is None:
            return f"Neither law suits, as where the range crosses a transition. {misses}"
        if self.wlf is None:
            return f"Arrhenius suits; WLF would need four temperatures. {misses}"
        if self.suited is self.wlf:
            return f"WLF suits: log aT is curved against 1/T. {misses}"
        return f"Arrhenius suits: the second constant of WLF brings no better fit. {misses}"


def fit_laws(temperature: Floats, log_shift: Floats, factor: Floats, reference: float) -> ShiftLaws:
    """Both laws, given that the shifts have the covariance factor·factorᵀ.

    Each shift is weighted by its own error alone, so that the curves pass through the points. The
    errors of the constants, and the choice of the law, allow for the correlations too.
    """
    root = np.linalg.cholesky(factor @ factor.T + np.diag(_own_variance(temperature, log_shift)))
    weights, whiten = np.diag(1 / np.linalg.norm(root, axis=1)), np.linalg.inv(root)
    coldest = min(temperature.min(), reference)

    def solved(vogel: float, metric: Floats) -> tuple[list[float], Floats, float]:
        design = np.vander(_abscissa(temperature, reference, vogel), 2)
        constants = np.linalg.lstsq(metric @ design, metric @ log_shift)[0]
        residual = log_shift - design @ constants
        return constants.tolist(), residual, float(np.sum((metric @ residual) ** 2))

    def best_vogel(metric: Floats) -> float:
        def chi_square(distance: float) -> float:
            return solved(coldest - distance, metric)[2]

        k = int(np.argmin([chi_square(distance) for distance in VOGEL_DISTANCES]))
        bounds = VOGEL_DISTANCES[np.clip([k - 1, k + 1], 0, VOGEL_DISTANCES.size - 1)]
        return float(coldest - minimize_scalar(chi_square, bounds=tuple(bounds)).x)

    def errors(columns: list[Floats], chi_square: float) -> list[float]:
        """Of the constants that these columns multiply; a poor fit widens them."""
        design = np.column_stack([*columns, np.ones(temperature.size)])
        spread = np.linalg.norm(np.linalg.pinv(weights @ design) @ weights @ root, axis=1)
        spare = temperature.size - design.shape[1]
        return (spread[:-1] * (max(1, chi_square / spare) if spare else 1) ** 0.5).tolist()

    (steepness, _), residual, _ = solved(0, weights)
    straight = solved(0, whiten)[2]
    [error] = errors([_abscissa(temperature, reference, 0)], straight)
    energy, energy_error = (float(gas_constant * DECADE * b) for b in (steepness, error))
    arrhenius = Arrhenius(reference, 0.0, steepness, _rms(residual), energy, energy_error)
    wlf, chi_square, spare = None, straight, temperature.size - 2
    suited: ShiftLaw = arrhenius
    if np.unique(temperature.round()).size >= FEWEST_FOR_WLF:
        vogel, curved = best_vogel(weights), solved(best_vogel(whiten), whiten)[2]
        (steepness, _), residual, _ = solved(vogel, weights)
        c2, warmer = reference - vogel, temperature - reference
        c1, by_c1 = steepness / c2, -warmer / (c2 + warmer)
        of_both = errors([by_c1, -c1 * by_c1 / (c2 + warmer)], curved)
        wlf = Wlf(reference, vogel, steepness, _rms(residual), c1, c2, *of_both)
        if straight - curved > CURVATURE_SIGNIFICANT * max(1, curved / (spare - 1)):
            suited, chi_square, spare = wlf, curved, spare - 1
    unfit = suited.misfit > FOLLOWS and chi_square > POOR_FIT * spare
    return ShiftLaws(arrhenius, wlf, None if unfit or suited.steepness <= 0 else suited)


def _own_variance(temperature: Floats, log_shift: Floats) -> Floats:
    """What the thermostat adds to the variance of each shift."""
    degree = min(2, np.unique(temperature.round()).size - 1)
    slope = np.polynomial.Polynomial.fit(temperature, log_shift, degree).deriv()(temperature)
    return (THERMOSTAT * slope) ** 2 + SMALLEST_ERROR**2


def _abscissa(temperature: Floats, reference: float, vogel: float) -> Floats:
    return 1 / (temperature - vogel) - 1 / (reference - vogel)


def _rms(residual: Floats) -> float:
    return float(np.sqrt(np.mean(residual**2)))
