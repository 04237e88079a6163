"""The constants that follow from the ends: each with its uncertainty, or why it is withheld."""

from dataclasses import dataclass, field, replace

import numpy as np

from irt_core.arrays import Floats
from irt_core.data.summary import Z_95
from irt_core.relaxation.auto.basis import DECADE
from irt_core.relaxation.auto.ends import GEL_SPAN, VISCOUS_ANGLE, Completion, Edge
from irt_core.relaxation.auto.points import Points
from irt_core.relaxation.auto.smoothing import CausalCurve
from irt_core.relaxation.findings import Consistency, percent

# A constant is reported only where the sweep comes this close to it.
TERMINAL_ANGLE = 75
LARGEST_VISCOSITY_GAP = 0.2  # in ln, from |η*| at the edge to η₀
LARGEST_VISCOSITY_DEVIATION = 0.1  # the standard deviation of ln η₀
LARGEST_UNRELAXED_SHARE = 0.15  # of G′ at the lowest frequency
LARGEST_POLYMER_SHARE = 0.3  # of G″ at the highest frequency
LARGEST_UNCERTAINTY = 0.5  # of the constant itself
# Beyond these angles the smaller modulus is too small to have a slope worth using.
PURELY_ELASTIC_ANGLE, PURELY_VISCOUS_ANGLE = 0.1, 89.9
SLOWEST_APPROACH = 0.5  # the least log–log slope of η″ that is assumed below a viscous edge
EXTRAPOLATION = 0.7  # the part of a step beyond the edge that counts as uncertain
EDGE_POINTS = 3
LOSS_SPAN, FEWEST_FOR_SLOPE = 2 * DECADE, 5

NOT_CAUSAL = "the two moduli cannot belong to one material"

Value = tuple[float, float]
"""A constant, and the part of its 95 % half-width that comes from reaching beyond the edge."""


@dataclass(frozen=True)
class Constants:
    """Values and their 95 % half-widths, by the names of the fields of `Reconstruction`."""

    values: dict[str, float] = field(default_factory=dict)
    uncertainties: dict[str, float] = field(default_factory=dict)
    withheld: str = ""  # why the low end gives no constant


def constants(
    points: Points, curve: CausalCurve, ends: Completion, changes: Floats, check: Consistency
) -> Constants:
    """η₀, Gₑ, η∞ and n of the completed `curve`, whose band `changes` of its coefficients make."""
    if check.gross:
        return Constants(withheld=f"No η₀ or equilibrium modulus is given: {NOT_CAUSAL}.")
    x = np.log([ends.low.omega, ends.high.omega])
    of_low, of_high = np.linalg.norm(curve.basis.terms(x).real @ changes, axis=1)
    doubted = 0.0 if check.passed else check.effect / 2
    # The curve is a compromise between moduli that disagree, and may pass beside the edge.
    beside = float(np.median(curve.residual.real[:EDGE_POINTS]))
    of_low = np.hypot(of_low, 0.0 if check.passed else beside)
    found: dict[str, tuple[Value | None, float]] = {}
    if ends.low_end == "liquid":
        found["zero_shear_viscosity"] = zero_shear_viscosity(curve, ends.low), of_low
    if ends.low_end == "solid":
        plateau = equilibrium_modulus(ends.low) or equilibrium_modulus(
            _as_measured(ends.low, points)
        )
        found["equilibrium_modulus"] = plateau, of_low
    if ends.high_end == "solvent":
        found["solvent_viscosity"] = solvent_viscosity(ends.high), of_high

    values, uncertainties = {}, {}
    for name, (value, relative) in found.items():
        if value:
            half_width = float(np.hypot(value[1], value[0] * np.hypot(relative, doubted)))
            if half_width < LARGEST_UNCERTAINTY * value[0]:
                values[name], uncertainties[name] = value[0], half_width
    if ends.low_end == "gel" and ends.exponent is not None:
        values["gel_exponent"] = ends.exponent
        uncertainties["gel_exponent"] = _of_exponent(curve, x, changes, doubted)
    given = values.keys() & {"zero_shear_viscosity", "equilibrium_modulus"}
    return Constants(values, uncertainties, "" if given else _why_not(ends))


def zero_shear_viscosity(liquid: CausalCurve, low: Edge) -> Value | None:
    """η₀ of a curve completed as a liquid, if the sweep comes close to it.

    Where the curve does not fix it but the edge is nearly viscous, η₀ = η′ + η″/tan(mπ/2), with
    η″ ∝ ω^m.
    """
    reached = np.hypot(low.storage, low.loss) / low.omega
    gap = liquid.coefficients[0] - liquid.basis.knots[0] - np.log(reached)
    deviation = np.linalg.norm(liquid.covariance_factor[0])
    fixed = abs(gap) < LARGEST_VISCOSITY_GAP and deviation < LARGEST_VISCOSITY_DEVIATION
    if fixed and low.angle > TERMINAL_ANGLE:
        viscosity = float(reached * np.exp(gap))
        return viscosity, viscosity * float(np.hypot(Z_95 * deviation, gap))
    if low.angle < VISCOUS_ANGLE:
        return None
    slope = np.clip(-low.trend, SLOWEST_APPROACH, 1)
    viscosity = (low.loss + low.storage / np.tan(slope * np.pi / 2)) / low.omega
    return float(viscosity), Z_95 * low.storage / low.omega


def equilibrium_modulus(low: Edge) -> Value | None:
    """G_e = G′ − G″/tan(mπ/2), where G″ ∝ ω^m, if that takes under 15 % from G′."""
    slope = min(low.loss_slope - low.trend_deviation, 1) if low.angle > PURELY_ELASTIC_ANGLE else 1
    if slope <= 0:
        return None
    most = low.loss / np.tan(slope * np.pi / 2)
    if most > LARGEST_UNRELAXED_SHARE * low.storage:
        return None
    unrelaxed = low.loss / np.tan(np.clip(low.loss_slope, slope, 1) * np.pi / 2)
    return float(low.storage - unrelaxed), _of_step(unrelaxed, most, low.loss)


def solvent_viscosity(high: Edge) -> Value | None:
    """η∞ = (G″ − G′·tan(mπ/2))/ω, where G′ ∝ ω^m, if that takes under 30 % from G″."""
    resolved = high.angle < PURELY_VISCOUS_ANGLE
    slope = max(high.storage_slope + high.trend_deviation, 0) if resolved else 0
    most = high.storage * np.tan(slope * np.pi / 2)
    if slope >= 1 or most > LARGEST_POLYMER_SHARE * high.loss:
        return None
    polymer = high.storage * np.tan(np.clip(high.storage_slope, 0, slope) * np.pi / 2)
    viscosity = (high.loss - polymer) / high.omega
    return float(viscosity), _of_step(polymer, most, high.storage) / high.omega


def _as_measured(low: Edge, points: Points) -> Edge:
    """The edge with the slope of the measured G″, which an error in the phase can hide."""
    near = points.x < points.x[0] + LOSS_SPAN
    x, y = points.x[near], points.y[near]
    if np.unique(x).size < FEWEST_FOR_SLOPE or (np.sin(y.imag) <= 0).any():
        return low
    line, covariance = np.polyfit(x - x[0], y.real + np.log(np.sin(y.imag)), 1, cov=True)
    return replace(low, loss_slope=line[0], trend_deviation=np.sqrt(covariance[0, 0]))


def _of_step(step: float, most: float, smaller_modulus: float) -> float:
    """The half-width of a step beyond the edge, which one standard deviation makes `most`."""
    assumed = EXTRAPOLATION * max(step, smaller_modulus / 2)
    return float(np.hypot(assumed, Z_95 * (most - step)))


def _of_exponent(curve: CausalCurve, edges: Floats, changes: Floats, doubted: float) -> float:
    """The half-width of n = 2δ/π: what δ is uncertain by, and how far it wanders."""
    phase = curve.basis.terms(np.linspace(edges[0], min(edges[1], edges[0] + GEL_SPAN))).imag
    spread = np.linalg.norm(phase.mean(0) @ changes)
    of_phase = 2 / np.pi * np.hypot(spread, np.ptp(phase @ curve.coefficients) / 2)
    return float(np.hypot(of_phase, 2 * doubted / np.ptp(edges)))


def _why_not(ends: Completion) -> str:
    angle = f"δ is {ends.low.angle:.2g}° at the lowest frequency used"
    if ends.low_end == "gel":
        return "A critical gel has neither η₀ nor an equilibrium modulus."
    if ends.low_end == "liquid":
        return f"No η₀ is given: {angle}, and the data does not fix where η′ levels off."
    if ends.low_end == "solid":
        return (
            f"No equilibrium modulus is given: {angle}, and over "
            f"{percent(LARGEST_UNRELAXED_SHARE)} of the modulus may be still to relax."
        )
    return (
        f"No η₀ or equilibrium modulus is given: {angle}, so the material has neither begun to "
        "flow steadily nor settled on a plateau."
    )
