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
SIGNIFICANT = 6.6  # the fall of χ² that one more constant brings by chance once in a hundred
POOR_FIT = 3.0  # χ² for each degree of freedom
FOLLOWS = 0.1  # decades: a law that misses the shifts by more, and beyond their errors, is unfit


@dataclass(frozen=True)
class ShiftLaw:
    """A fitted law. `misfit` is the root mean square of its residuals in decades."""

    name: ClassVar[str]

    reference: float
    vogel_temperature: float
    steepness: float
    offset: float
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
    """Generalised least squares, given that the shifts have the covariance factor·factorᵀ."""
    whiten = _whitener(temperature, log_shift, factor)

    def solved(vogel: float) -> tuple[list[float], Floats, float]:
        design = np.vander(_abscissa(temperature, reference, vogel), 2)
        constants = np.linalg.pinv(whiten @ design) @ (whiten @ log_shift)
        residual = log_shift - design @ constants
        return constants.tolist(), residual, float(np.sum((whiten @ residual) ** 2))

    def covariance(columns: list[Floats], chi_square: float) -> Floats:
        """Of the constants that these columns multiply; a poor fit widens it."""
        inverse = np.linalg.pinv(whiten @ np.column_stack([*columns, np.ones(temperature.size)]))
        spare = temperature.size - len(columns) - 1
        return inverse @ inverse.T * (max(1, chi_square / spare) if spare else 1)

    (steepness, offset), residual, straight = solved(0)
    error = np.sqrt(covariance([_abscissa(temperature, reference, 0)], straight)[0, 0])
    energy, energy_error = (float(gas_constant * DECADE * b) for b in (steepness, error))
    arrhenius = Arrhenius(reference, 0.0, steepness, offset, _rms(residual), energy, energy_error)
    wlf, chi_square, spare = None, straight, temperature.size - 2
    suited: ShiftLaw = arrhenius
    if np.unique(temperature.round()).size >= 4:
        coldest = min(temperature.min(), reference)
        k = int(np.argmin([solved(coldest - d)[2] for d in VOGEL_DISTANCES]))
        bounds = VOGEL_DISTANCES[np.clip([k - 1, k + 1], 0, VOGEL_DISTANCES.size - 1)]
        found = minimize_scalar(lambda d: solved(coldest - d)[2], bounds=tuple(bounds))
        vogel = float(coldest - found.x)
        (steepness, offset), residual, curved = solved(vogel)
        c2, warmer = reference - vogel, temperature - reference
        c1, by_c1 = float(steepness / c2), -warmer / (c2 + warmer)
        errors = np.sqrt(covariance([by_c1, -c1 * by_c1 / (c2 + warmer)], curved).diagonal())
        wlf = Wlf(reference, vogel, steepness, offset, _rms(residual), c1, c2, *errors[:2].tolist())
        if straight - curved > SIGNIFICANT * max(1, curved / (spare - 1)):
            suited, chi_square, spare = wlf, curved, spare - 1
    unfit = suited.misfit > FOLLOWS and chi_square > POOR_FIT * spare
    return ShiftLaws(arrhenius, wlf, None if unfit or suited.steepness <= 0 else suited)


def _whitener(temperature: Floats, log_shift: Floats, factor: Floats) -> Floats:
    """The matrix that makes the errors of the shifts and of the thermostat independent."""
    degree = min(2, np.unique(temperature.round()).size - 1)
    slope = np.polynomial.Polynomial.fit(temperature, log_shift, degree).deriv()(temperature)
    own = (THERMOSTAT * slope) ** 2 + SMALLEST_ERROR**2
    return np.linalg.inv(np.linalg.cholesky(factor @ factor.T + np.diag(own)))


def _abscissa(temperature: Floats, reference: float, vogel: float) -> Floats:
    return 1 / (temperature - vogel) - 1 / (reference - vogel)


def _rms(residual: Floats) -> float:
    return float(np.sqrt(np.mean(residual**2)))
