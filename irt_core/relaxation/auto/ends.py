"""What the material does beyond the measured frequencies, and the constants that follow.

The choice is read from the loss angle δ near each edge, and is imposed on the curve as the
log–log slope that it tends to: 1 for a liquid or a solvent, 0 for a solid or a plateau.
"""

from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Floats
from irt_core.relaxation.auto.basis import DECADE
from irt_core.relaxation.auto.smoothing import CausalCurve, constrain
from irt_core.settings import Settings

SLOPES = {"liquid": 1.0, "solid": 0.0, "solvent": 1.0, "plateau": 0.0}
CONFLICT = 3.0  # standard deviations between the data and an imposed end
AGAINST = "The data speaks against the behaviour that you chose beyond its edges. Try another."

# The slopes at an edge come from the shortest of these stretches that fixes their difference.
REACHES = (DECADE / 2, DECADE, 2 * DECADE)
LARGEST_TREND_DEVIATION = 0.08
LEAST_ANGLE = 1e-9  # radians from 0 and from π/2, so that both moduli have a logarithm

# Angles are δ in degrees, and a trend is the log–log slope of tan δ.
LIQUID_ANGLE = 85  # a liquid, whatever the trend
NEARLY_LIQUID_ANGLE, LIQUID_TREND = 70, -0.3
ELASTIC_ANGLE = 3  # a solid or a plateau, unless δ grows outwards
NEARLY_SOLID_ANGLE = 15  # a solid only with the trend of 1 that a terminal G″ ∝ ω gives
NEARLY_PLATEAU_ANGLE, PLATEAU_TREND = 10, -0.05
SOLVENT_ANGLE, SOLVENT_TREND = 75, 0.03

LEAST_GEL_ANGLE = 9  # an exponent of 0.1
GEL_SPAN, LEAST_GEL_SPAN = 2 * DECADE, 1.5 * DECADE
GEL_PROBES = 9  # frequencies at which δ is compared
GEL_RANGE = 0.14  # of ln tan δ, which is ±7 %

# A constant is reported only where the sweep comes this close to it.
TERMINAL_ANGLE = 75
LARGEST_VISCOSITY_GAP = 0.2  # in ln, from |η*| at the edge to η₀
LARGEST_VISCOSITY_DEVIATION = 0.1  # the standard deviation of ln η₀
LARGEST_UNRELAXED_SHARE = 0.15  # of G′ at the lowest frequency
LARGEST_POLYMER_SHARE = 0.3  # of G″ at the highest frequency
# Beyond these angles the smaller modulus is too small to have a slope worth using.
PURELY_ELASTIC_ANGLE, PURELY_VISCOUS_ANGLE = 0.1, 89.9


@dataclass(frozen=True)
class Edge:
    """The smoothed spectrum at one edge; slopes are log–log, over the last half decade or more."""

    omega: float
    storage: float
    loss: float
    angle: float  # δ in degrees
    storage_slope: float
    loss_slope: float
    trend_deviation: float  # standard deviation of the difference of the two slopes

    @property
    def trend(self) -> float:
        """The slope of tan δ, shrunk towards 0 by its standard deviation."""
        slope = self.loss_slope - self.storage_slope
        return float(np.sign(slope) * max(0, abs(slope) - self.trend_deviation))


@dataclass(frozen=True)
class Completion:
    """The ends that were imposed. The fields are those of `Reconstruction`."""

    low_end: str
    high_end: str
    zero_shear_viscosity: float | None
    equilibrium_modulus: float | None
    solvent_viscosity: float | None
    gel_exponent: float | None
    notes: tuple[str, ...]


def complete(
    curve: CausalCurve, edges: Floats, settings: Settings, *, consistent: bool
) -> tuple[CausalCurve, Completion]:
    """Choose the ends of a curve between two ln ω, unless the user has, and impose them.

    Data that is not `consistent` with the Kramers–Kronig relations supports no constant.
    """
    low, high = edge(curve, *edges), edge(curve, *edges[::-1])
    exponent = gel_exponent(curve, *edges)
    below = low_end(low, exponent) if settings.low_end == "auto" else settings.low_end
    above = high_end(high) if settings.high_end == "auto" else settings.high_end
    curve, contradicted = _impose(curve, edges[0], below, above)
    chosen = settings.low_end != "auto" or settings.high_end != "auto"
    return curve, Completion(
        below,
        above,
        zero_shear_viscosity(curve, low) if consistent and below == "liquid" else None,
        equilibrium_modulus(low) if consistent and below == "solid" else None,
        solvent_viscosity(high) if consistent and above == "solvent" else None,
        exponent if consistent and below == "gel" else None,
        (AGAINST,) if contradicted and chosen else (),
    )


def edge(curve: CausalCurve, outer: float, other: float) -> Edge:
    """The edge at ln ω = `outer` of a sweep whose other edge is at `other`."""
    for reach in REACHES:
        found = _edge(curve, outer + np.array([0, np.clip(other - outer, -reach, reach)]))
        if found.trend_deviation < LARGEST_TREND_DEVIATION:
            break
    return found


def _edge(curve: CausalCurve, x: Floats) -> Edge:
    terms = curve.basis.terms(x)
    y = terms @ curve.coefficients
    angle = np.clip(y.imag, LEAST_ANGLE, np.pi / 2 - LEAST_ANGLE)
    storage, loss = np.exp(y.real) * [np.cos(angle), np.sin(angle)]
    step = x[1] - x[0]
    sensitivity = np.array([-2, 2]) / np.sin(2 * angle) @ terms.imag / step
    return Edge(
        float(np.exp(x[0])),
        float(storage[0]),
        float(loss[0]),
        float(np.degrees(y.imag[0])),
        float(np.log(storage[1] / storage[0]) / step),
        float(np.log(loss[1] / loss[0]) / step),
        float(np.linalg.norm(sensitivity @ curve.covariance_factor)),
    )


def low_end(low: Edge, exponent: float | None) -> str:
    """The completion that the lowest frequencies suggest."""
    if low.angle > LIQUID_ANGLE or (low.angle > NEARLY_LIQUID_ANGLE and low.trend < LIQUID_TREND):
        return "liquid"
    if exponent is not None:
        return "gel"
    # The larger the angle, the faster it must be falling towards 0.
    least_trend = (low.angle - ELASTIC_ANGLE) / (NEARLY_SOLID_ANGLE - ELASTIC_ANGLE)
    if low.angle < NEARLY_SOLID_ANGLE and low.trend >= least_trend:
        return "solid"
    return "open"


def high_end(high: Edge) -> str:
    """The completion that the highest frequencies suggest."""
    if high.angle > SOLVENT_ANGLE and high.trend > SOLVENT_TREND:
        return "solvent"
    if abs(high.angle) < ELASTIC_ANGLE and high.trend <= 0:
        return "plateau"
    if abs(high.angle) < NEARLY_PLATEAU_ANGLE and high.trend < PLATEAU_TREND:
        return "plateau"
    return "open"


def gel_exponent(curve: CausalCurve, lowest: float, highest: float) -> float | None:
    """n = 2δ/π, if tan δ holds within ±7 % over the lowest two decades (Winter–Chambon)."""
    if highest - lowest < LEAST_GEL_SPAN:
        return None
    x = np.linspace(lowest, min(highest, lowest + GEL_SPAN), GEL_PROBES)
    angle = curve.basis.terms(x).imag @ curve.coefficients
    if angle.min() < np.radians(LEAST_GEL_ANGLE) or angle.max() > np.radians(LIQUID_ANGLE):
        return None
    return float(2 / np.pi * angle.mean()) if np.ptp(np.log(np.tan(angle))) < GEL_RANGE else None


def _impose(curve: CausalCurve, lowest: float, low: str, high: str) -> tuple[CausalCurve, bool]:
    """The curve with its ends imposed, and whether the data speaks against them."""
    basis, unit = curve.basis, np.eye(curve.basis.size)
    low_slope, high_slope = unit[1], unit[1] + unit[basis.bends].sum(0)
    straight_below = {"gel": lowest, "liquid": lowest - DECADE}.get(low, -np.inf)
    constraints = [(row, 0.0) for row in unit[basis.bends][basis.knots < straight_below]]
    ends = ((low_slope, low), (high_slope, high))
    constraints += [(row, SLOPES[end]) for row, end in ends if end in SLOPES]
    chi_squared = 0.0
    for row, value in constraints:
        curve, z_score = constrain(curve, row, value)
        chi_squared += z_score**2
    for row, end in ends:  # an open end is a power law, but no steeper than a liquid's
        slope = row @ curve.coefficients
        if end not in SLOPES and not 0 <= slope <= 1:
            curve, _ = constrain(curve, row, float(np.clip(slope, 0, 1)))
    return curve, chi_squared > CONFLICT**2 + len(constraints)


def zero_shear_viscosity(liquid: CausalCurve, low: Edge) -> float | None:
    """η₀ of a curve completed as a liquid, if the sweep comes close to it and fixes it."""
    log_viscosity = liquid.coefficients[0] - liquid.basis.knots[0]
    reached = np.log(np.hypot(low.storage, low.loss) / low.omega)
    close = low.angle > TERMINAL_ANGLE and abs(log_viscosity - reached) < LARGEST_VISCOSITY_GAP
    precise = np.linalg.norm(liquid.covariance_factor[0]) < LARGEST_VISCOSITY_DEVIATION
    return float(np.exp(log_viscosity)) if close and precise else None


def equilibrium_modulus(low: Edge) -> float | None:
    """G_e = G′ − G″/tan(mπ/2), where G″ ∝ ω^m, if that takes under 15 % from G′."""
    slope = min(low.loss_slope - low.trend_deviation, 1) if low.angle > PURELY_ELASTIC_ANGLE else 1
    if slope <= 0 or low.loss / np.tan(slope * np.pi / 2) > LARGEST_UNRELAXED_SHARE * low.storage:
        return None
    return float(low.storage - low.loss / np.tan(np.clip(low.loss_slope, slope, 1) * np.pi / 2))


def solvent_viscosity(high: Edge) -> float | None:
    """η∞ = (G″ − G′·tan(mπ/2))/ω, where G′ ∝ ω^m, if that takes under 30 % from G″."""
    slope = (
        max(high.storage_slope + high.trend_deviation, 0)
        if high.angle < PURELY_VISCOUS_ANGLE
        else 0
    )
    if slope >= 1 or high.storage * np.tan(slope * np.pi / 2) > LARGEST_POLYMER_SHARE * high.loss:
        return None
    polymer = high.storage * np.tan(np.clip(high.storage_slope, 0, slope) * np.pi / 2)
    return float((high.loss - polymer) / high.omega)
