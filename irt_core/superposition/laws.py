"""How log a_T depends on temperature: the WLF and the Arrhenius law.

Both are log a_T = B·[1/(T − T∞) − 1/(T_ref − T∞)]. Arrhenius has T∞ = 0 and B = Eₐ/(R ln 10); WLF
has C₂ = T_ref − T∞ and C₁ = B/C₂ (Williams, Landel and Ferry, J. Am. Chem. Soc. 77, 3701, 1955).

Both are fitted by ordinary least squares. Eₐ is the slope of the regression line against 1/T, so
it does not depend on the reference. C₁ and C₂ belong to their reference, so WLF passes through it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.constants import gas_constant
from scipy.optimize import minimize_scalar

from irt_core.arrays import Floats, root_mean_square
from irt_core.data.shifts import LawChoice
from irt_core.data.summary import Badge, Level
from irt_core.errors import InputError
from irt_core.relaxation.auto.basis import DECADE

THERMOSTAT = 0.3  # K: the usual distance between a sample's temperature and its label
SMALLEST_ERROR = 0.003  # decades
VOGEL_DISTANCES = np.geomspace(2, 1e5, 30)  # K from the coldest isotherm down to T∞
FEWEST_FOR_WLF = 4  # temperatures
CURVATURE_SIGNIFICANT = 6.6  # the 99th percentile of χ² with one degree of freedom
POOR_FIT = 3.0  # χ² for each degree of freedom
FOLLOWS = 0.1  # decades: a law that misses the shifts by more, and beyond their errors, is unfit
CLEARLY_CLOSER = 0.95  # the misfit of WLF over that of Arrhenius, where Arrhenius misses by more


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
    """Both laws. WLF needs four temperatures.

    Attributes
    ----------
    suited : ShiftLaw or None
        The better law, if it follows the shifts within 0.1 decade or within their errors.
    chosen : ShiftLaw or None
        The law that was asked for, or else the better one, however well it fits. Material cards
        take it. None if the material does not slow down on cooling.
    """

    arrhenius: Arrhenius
    wlf: Wlf | None
    suited: ShiftLaw | None
    chosen: ShiftLaw | None = None

    @property
    def both(self) -> list[ShiftLaw]:
        """The laws that could be fitted."""
        return [law for law in (self.wlf, self.arrhenius) if law]

    @property
    def verdict(self) -> str:
        """Which law fits, by how much each misses the shifts, and which is used."""
        misses = " and ".join(f"{law.misfit:.3f} decades for {law.name}" for law in self.both)
        if self.suited is None:
            fits = "Neither WLF nor Arrhenius fits, as where the range crosses a transition."
        elif self.wlf is None:
            fits = "Arrhenius fits; WLF would need four temperatures."
        elif self.suited is self.wlf:
            fits = "WLF fits: log aT is curved against 1/T."
        else:
            fits = "Arrhenius fits: the second constant of WLF brings no better fit."
        used = ""
        if self.chosen is None:
            used = " No law is used, since the material does not slow down on cooling."
        elif self.chosen is not self.suited:
            used = f" {self.chosen.name} is used."
        return f"{fits} The root-mean-square misfit is {misses}.{used}"

    @property
    def finding(self) -> Badge:
        """The law in use. It is a caution if that law does not fit the shifts."""
        law, label = self.chosen, "Neither WLF nor Arrhenius fits"
        poor = law is not None and law is not self.suited and law.misfit > FOLLOWS
        if law:
            label = f"{law.name} misses by {law.misfit:.2g} decades" if poor else f"{law.name} fits"
        values = {
            "law": self.suited and self.suited.name,
            "used": law and law.name,
            "misfit": law and law.misfit,
        }
        level: Level = "caution" if poor else "note"
        return Badge(label, level, self.verdict, code="shift_law", values=values)


def fit_laws(
    temperature: Floats,
    log_shift: Floats,
    factor: Floats,
    reference: float,
    choice: LawChoice = "best",
) -> ShiftLaws:
    """Both laws, for shifts that are 0 at `reference` and have the covariance factor·factorᵀ.

    The errors of the constants allow for that covariance. So does the choice between the laws,
    which is a likelihood-ratio test and does not depend on the reference.
    """
    root = np.linalg.cholesky(factor @ factor.T + np.diag(_own_variance(temperature, log_shift)))
    whiten, spare = np.linalg.inv(root), temperature.size - 2
    straight = np.sum((whiten @ _regression(temperature, log_shift, 0, whiten)[1]) ** 2)
    arrhenius = _arrhenius(temperature, log_shift, reference, root * _widening(straight, spare))
    best: ShiftLaw = arrhenius
    wlf, misfit, chi_square = None, arrhenius.misfit, straight
    if _allows_wlf(temperature):
        curved = np.sum((whiten @ _wlf_residual(temperature, log_shift, whiten)) ** 2)
        wlf = _wlf(temperature, log_shift, reference, root * _widening(curved, spare - 1))
        its_misfit = root_mean_square(log_shift - smooth_shifts(temperature, log_shift))
        significant = straight - curved > CURVATURE_SIGNIFICANT * max(1, curved / (spare - 1))
        needed = misfit > FOLLOWS and its_misfit < CLEARLY_CLOSER * misfit
        if significant or needed:
            best, misfit, chi_square, spare = wlf, its_misfit, curved, spare - 1
    elif choice == "wlf":
        raise InputError(
            f"WLF needs isotherms at {FEWEST_FOR_WLF} temperatures at least. Add isotherms, or "
            "choose Arrhenius or the best as the shift law."
        )
    fits = best.steepness > 0 and (misfit <= FOLLOWS or chi_square <= POOR_FIT * spare)
    chosen = {"best": best, "wlf": wlf or best, "arrhenius": arrhenius}[choice]
    return ShiftLaws(
        arrhenius, wlf, best if fits else None, chosen if chosen.steepness > 0 else None
    )


def smooth_shifts(temperature: Floats, log_shift: Floats, at: Floats | None = None) -> Floats:
    """The law nearest to shifts that have any reference: at their temperatures, or `at` others."""
    plain, at = np.eye(temperature.size), temperature if at is None else at
    vogel = 0.0
    if _allows_wlf(temperature):
        vogel = _best_vogel(
            min(temperature.min(), at.min()),
            lambda vogel: _regression(temperature, log_shift, vogel, plain)[1],
        )
    steepness, constant = _regression(temperature, log_shift, vogel, plain)[0]
    return constant + steepness * _abscissa(at, temperature[0], vogel)


def _allows_wlf(temperature: Floats) -> bool:
    return np.unique(temperature.round()).size >= FEWEST_FOR_WLF


def _arrhenius(temperature: Floats, log_shift: Floats, reference: float, root: Floats) -> Arrhenius:
    (steepness, _), residual = _regression(temperature, log_shift, 0, np.eye(temperature.size))
    design = np.vander(_abscissa(temperature, reference, 0), 2)
    error = np.linalg.norm(np.linalg.pinv(design)[0] @ root)
    energy, energy_error = (float(gas_constant * DECADE * b) for b in (steepness, error))
    return Arrhenius(
        reference, 0.0, float(steepness), root_mean_square(residual), energy, energy_error
    )


def _wlf(temperature: Floats, log_shift: Floats, reference: float, root: Floats) -> Wlf:
    def steepness(vogel: float) -> float:
        x = _abscissa(temperature, reference, vogel)
        return float(x @ log_shift / (x @ x))

    def residual(vogel: float) -> Floats:
        return log_shift - steepness(vogel) * _abscissa(temperature, reference, vogel)

    vogel = _best_vogel(min(temperature.min(), reference), residual)
    c2, warmer = reference - vogel, temperature - reference
    c1, by_c1 = steepness(vogel) / c2, -warmer / (c2 + warmer)
    response = np.linalg.pinv(np.column_stack([by_c1, -c1 * by_c1 / (c2 + warmer)]))
    # The thermostat's error at the reference moves all the other shifts alike.
    common = THERMOSTAT * c1 / c2 * response.sum(1)
    errors = np.hypot(np.linalg.norm(response @ root, axis=1), common).tolist()
    return Wlf(reference, vogel, c1 * c2, root_mean_square(residual(vogel)), c1, c2, *errors)


def _regression(
    temperature: Floats, log_shift: Floats, vogel: float, metric: Floats
) -> tuple[Floats, Floats]:
    """B and a constant, by least squares in this metric, and the residuals."""
    design = np.vander(_abscissa(temperature, temperature[0], vogel), 2)
    constants = np.linalg.lstsq(metric @ design, metric @ log_shift)[0].astype(float)
    return constants, log_shift - design @ constants


def _wlf_residual(temperature: Floats, log_shift: Floats, metric: Floats) -> Floats:
    """The residuals of WLF with a free constant, by least squares in this metric."""

    def residual(vogel: float) -> Floats:
        return _regression(temperature, log_shift, vogel, metric)[1]

    return residual(_best_vogel(temperature.min(), lambda vogel: metric @ residual(vogel)))


def _best_vogel(coldest: float, residual: Callable[[float], Floats]) -> float:
    """The T∞ below `coldest` that has the least squared residual."""

    def squares(distance: float) -> float:
        return float(np.sum(residual(coldest - distance) ** 2))

    k = int(np.argmin([squares(distance) for distance in VOGEL_DISTANCES]))
    bounds = VOGEL_DISTANCES[np.clip([k - 1, k + 1], 0, VOGEL_DISTANCES.size - 1)]
    return float(coldest - minimize_scalar(squares, bounds=tuple(bounds)).x)


def _widening(chi_square: float, freedom: int) -> float:
    """The factor by which a poor fit widens the errors of its constants."""
    return max(1, chi_square / freedom) ** 0.5 if freedom else 1


def _own_variance(temperature: Floats, log_shift: Floats) -> Floats:
    """What the thermostat adds to the variance of each shift."""
    degree = min(2, np.unique(temperature.round()).size - 1)
    slope = np.polynomial.Polynomial.fit(temperature, log_shift, degree).deriv()(temperature)
    return (THERMOSTAT * slope) ** 2 + SMALLEST_ERROR**2


def _abscissa(temperature: Floats, reference: float, vogel: float) -> Floats:
    return 1 / (temperature - vogel) - 1 / (reference - vogel)
