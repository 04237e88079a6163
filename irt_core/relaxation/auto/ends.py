"""What the material does beyond the measured frequencies, and the constants that follow.

The choice is read from the loss angle δ near each edge, and is imposed on the curve as the
log–log slope that it tends to: 1 for a liquid or a solvent, 0 for a solid or a plateau.
"""

from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Floats
from irt_core.relaxation.auto.basis import DECADE
from irt_core.relaxation.auto.smoothing import Curve, pin
from irt_core.settings import Settings

SLOPES = {"liquid": 1.0, "solid": 0.0, "solvent": 1.0, "plateau": 0.0}
CONFLICT = 3.0  # standard deviations between the data and an imposed end
AGAINST = "The data speaks against the behaviour that you chose beyond its edges. Try another."


@dataclass(frozen=True)
class Edge:
    """The smoothed spectrum at one edge; slopes are log–log, over the last half decade or more."""

    omega: float
    storage: float
    loss: float
    angle: float  # δ in degrees
    storage_slope: float
    loss_slope: float
    doubt: float  # standard deviation of the difference of the two slopes

    @property
    def trend(self) -> float:
        """The slope of tan δ, shrunk towards 0 by its doubt."""
        slope = self.loss_slope - self.storage_slope
        return float(np.sign(slope) * max(0, abs(slope) - self.doubt))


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
    curve: Curve, edges: Floats, settings: Settings, *, consistent: bool
) -> tuple[Curve, Completion]:
    """Choose the ends of a curve between two ln ω, unless the user has, and impose them.

    Data that is not `consistent` with the Kramers–Kronig relations supports no constant.
    """
    low, high = edge(curve, *edges), edge(curve, *edges[::-1])
    exponent = gel_exponent(curve, *edges)
    below = low_end(low, exponent) if settings.low_end == "auto" else settings.low_end
    above = high_end(high) if settings.high_end == "auto" else settings.high_end
    curve, strained = _impose(curve, edges[0], below, above)
    chosen = settings.low_end != "auto" or settings.high_end != "auto"
    return curve, Completion(
        below,
        above,
        zero_shear_viscosity(curve, low) if consistent and below == "liquid" else None,
        equilibrium_modulus(low) if consistent and below == "solid" else None,
        solvent_viscosity(high) if consistent and above == "solvent" else None,
        exponent if consistent and below == "gel" else None,
        (AGAINST,) if strained and chosen else (),
    )


def edge(curve: Curve, outer: float, other: float) -> Edge:
    """The edge at ln ω = `outer` of a sweep whose other edge is at `other`."""
    for reach in (DECADE / 2, DECADE, 2 * DECADE):
        found = _edge(curve, outer + np.array([0, np.clip(other - outer, -reach, reach)]))
        if found.doubt < 0.08:
            break
    return found


def _edge(curve: Curve, x: Floats) -> Edge:
    terms = curve.basis.terms(x)
    y = terms @ curve.coefficients
    angle = np.clip(y.imag, 1e-9, np.pi / 2 - 1e-9)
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
        float(np.linalg.norm(sensitivity @ curve.root)),
    )


def low_end(low: Edge, exponent: float | None) -> str:
    """The completion that the lowest frequencies suggest."""
    if low.angle > 85 or (low.angle > 70 and low.trend < -0.3):
        return "liquid"
    if exponent is not None:
        return "gel"
    # The larger the angle, the faster it must be falling towards 0.
    if low.angle < 15 and low.trend >= (low.angle - 3) / 12:
        return "solid"
    return "open"


def high_end(high: Edge) -> str:
    """The completion that the highest frequencies suggest."""
    if high.angle > 75 and high.trend > 0.03:
        return "solvent"
    if (abs(high.angle) < 3 and high.trend <= 0) or (abs(high.angle) < 10 and high.trend < -0.05):
        return "plateau"
    return "open"


def gel_exponent(curve: Curve, lowest: float, highest: float) -> float | None:
    """n = 2δ/π, if tan δ holds within ±7 % over the lowest two decades."""
    if highest - lowest < 1.5 * DECADE:
        return None
    x = np.linspace(lowest, min(highest, lowest + 2 * DECADE), 9)
    angle = curve.basis.terms(x).imag @ curve.coefficients
    if angle.min() < np.radians(9) or angle.max() > np.radians(85):
        return None
    return float(2 / np.pi * angle.mean()) if np.ptp(np.log(np.tan(angle))) < 0.14 else None


def _impose(curve: Curve, lowest: float, low: str, high: str) -> tuple[Curve, bool]:
    """The curve with its ends imposed, and whether the data speaks against them."""
    basis, unit = curve.basis, np.eye(curve.basis.size)
    low_slope, high_slope = unit[1], unit[1] + unit[basis.bends].sum(0)
    straight_below = {"gel": lowest, "liquid": lowest - DECADE}.get(low, -np.inf)
    pins = [(row, 0.0) for row in unit[basis.bends][basis.knots < straight_below]]
    ends = ((low_slope, low), (high_slope, high))
    pins += [(row, SLOPES[end]) for row, end in ends if end in SLOPES]
    strain = 0.0
    for row, value in pins:
        curve, shift = pin(curve, row, value)
        strain += shift**2
    for row, end in ends:  # an open end is a power law, but no steeper than a liquid's
        slope = row @ curve.coefficients
        if end not in SLOPES and not 0 <= slope <= 1:
            curve, _ = pin(curve, row, float(np.clip(slope, 0, 1)))
    return curve, strain > CONFLICT**2 + len(pins)


def zero_shear_viscosity(liquid: Curve, low: Edge) -> float | None:
    """η₀ of a curve completed as a liquid, if the sweep comes close to it and fixes it."""
    log_viscosity = liquid.coefficients[0] - liquid.basis.knots[0]
    reached = np.log(np.hypot(low.storage, low.loss) / low.omega)
    close = low.angle > 75 and abs(log_viscosity - reached) < 0.2
    return float(np.exp(log_viscosity)) if close and np.linalg.norm(liquid.root[0]) < 0.1 else None


def equilibrium_modulus(low: Edge) -> float | None:
    """G_e = G′ − G″/tan(mπ/2), where G″ ∝ ω^m, if that takes under 15 % from G′."""
    slope = min(low.loss_slope - low.doubt, 1) if low.angle > 0.1 else 1
    if slope <= 0 or low.loss / np.tan(slope * np.pi / 2) > 0.15 * low.storage:
        return None
    return float(low.storage - low.loss / np.tan(np.clip(low.loss_slope, slope, 1) * np.pi / 2))


def solvent_viscosity(high: Edge) -> float | None:
    """η∞ = (G″ − G′·tan(mπ/2))/ω, where G′ ∝ ω^m, if that takes under 30 % from G″."""
    slope = max(high.storage_slope + high.doubt, 0) if high.angle < 89.9 else 0
    if slope >= 1 or high.storage * np.tan(slope * np.pi / 2) > 0.3 * high.loss:
        return None
    polymer = high.storage * np.tan(np.clip(high.storage_slope, 0, slope) * np.pi / 2)
    return float((high.loss - polymer) / high.omega)
