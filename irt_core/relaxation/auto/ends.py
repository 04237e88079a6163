"""What the material does beyond the measured frequencies.

The choice is read from the loss angle δ near each edge, and is imposed on the curve as the
log–log slope that it tends to: 1 for a liquid or a solvent, 0 for a solid or a plateau.
"""

from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Floats
from irt_core.data.summary import Badge, Note
from irt_core.relaxation.auto.basis import DECADE
from irt_core.relaxation.auto.smoothing import CausalCurve, constrain
from irt_core.settings import Settings

SLOPES = {"liquid": 1.0, "solid": 0.0, "solvent": 1.0, "plateau": 0.0}
CONFLICT = 3.0  # standard deviations between the data and an imposed end

# The slopes at an edge come from the shortest of these stretches that fixes their difference.
REACHES = (DECADE / 2, DECADE, 2 * DECADE)
LARGEST_TREND_DEVIATION = 0.08
LEAST_ANGLE = 1e-9  # radians from 0 and from π/2, so that both moduli have a logarithm

# Angles are δ in degrees, and a trend is the log–log slope of tan δ.
LIQUID_ANGLE = 85  # a liquid, whatever the trend
VISCOUS_ANGLE = 80  # a liquid, unless it is a gel
NEARLY_LIQUID_ANGLE, LIQUID_TREND = 70, -0.3
ELASTIC_ANGLE = 3  # a solid or a plateau, unless δ grows outwards
NEARLY_SOLID_ANGLE = 15  # a solid only with the trend of 1 that a terminal G″ ∝ ω gives
NEARLY_PLATEAU_ANGLE, PLATEAU_TREND = 10, -0.05
SOLVENT_ANGLE, SOLVENT_TREND = 75, 0.03

LEAST_GEL_ANGLE = 9  # an exponent of 0.1
GEL_SPAN, LEAST_GEL_SPAN = 2 * DECADE, 1.5 * DECADE
GEL_PROBES = 9  # frequencies at which δ is compared
GEL_RANGE = 0.14  # of ln tan δ, which is ±7 %
INCONSISTENT_EXTRAPOLATION = Badge(
    "Extrapolation inconsistent",
    "caution",
    "The data is inconsistent with the extrapolation that you chose. Try another.",
    code="extrapolation_inconsistent",
)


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
    """The ends that were imposed, the edges that they were read from, and a gel's exponent."""

    low_end: str
    high_end: str
    low: Edge
    high: Edge
    exponent: float | None
    notes: tuple[Note, ...]


def complete(
    curve: CausalCurve, widened: CausalCurve, edges: Floats, settings: Settings
) -> tuple[CausalCurve, Completion]:
    """Choose the ends of a curve between two ln ω, unless the user has, and impose them.

    They are read from `widened`, the same curve with any inherited errors. Imposed on that, they
    would bend the whole of it along those errors.
    """
    low, high = edge(widened, *edges), edge(widened, *edges[::-1])
    exponent = gel_exponent(curve, *edges)
    below = low_end(low, exponent) if settings.low_end == "auto" else settings.low_end
    above = high_end(high) if settings.high_end == "auto" else settings.high_end
    curve, contradicted = _impose(curve, edges[0], below, above)
    chosen = settings.low_end != "auto" or settings.high_end != "auto"
    notes = (INCONSISTENT_EXTRAPOLATION,) if contradicted and chosen else ()
    return curve, Completion(below, above, low, high, exponent, notes)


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
    if low.angle > VISCOUS_ANGLE:
        return "liquid"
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
    """The curve with its ends imposed, and whether the data is inconsistent with them."""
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
