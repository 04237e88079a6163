"""Numbers read from the smoothed G*(ω): each with its 95 % half-width, or why it is withheld.

Errors are propagated to first order (the delta method) through the curve's covariance factor, so
an error of scale cancels from tan δ and from the terminal time.
"""

from typing import NamedTuple

import numpy as np
from numpy.linalg import norm

from irt_core.arrays import Floats
from irt_core.data.rounding import two_figures
from irt_core.laboratory.curve import DECADE, Curve
from irt_core.relaxation.result import Reconstruction

EDGE_ROUNDING = 0.01  # in ln ω: 0.628 rad/s in a file stands for 0.1 Hz
LEAST_HALF_WIDTH = 1e-4  # relative: what the smoothing of exact data can be trusted to
LARGEST_HALF_WIDTH = 0.5  # relative: with more, a number is withheld
GLASSY_MODULUS = 1e8  # Pa: no rubbery plateau is as stiff
PLAIN_RISE, PLAIN_Z = 0.5, 4.0  # of the least δ, and of the scatter in δ

# tests/benchmarks/laboratory.py measures the coverage that these give on random materials.
TERMINAL_SPAN = DECADE / 2  # over which J′ must be level
LARGEST_TERMINAL_FALL = 0.2  # of ln J′ over that span
LARGEST_TERMINAL_COTANGENT = 0.2  # G′/G″, which is ω times the terminal time
RESOLVED_COMPLIANCE = 0.07  # the relative half-width of J′ at which it counts as measured

UNCERTAIN_SCALE = "The scale of the moduli is too uncertain, as when loadings scatter widely."
AT_A_FREQUENCY = ("storage", "loss", "tan_delta", "complex_viscosity")
TERMINAL = ("steady_state_compliance", "terminal_time")


class Reported(NamedTuple):
    """A value and half its 95 % interval."""

    value: float
    half_width: float


Found = Reported | str
"""A number, or the sentence that says why there is none."""


def _interval(curve: Curve, value: float, relative: float, why_not: str) -> Found:
    if not relative < LARGEST_HALF_WIDTH:
        return UNCERTAIN_SCALE if _of_scale(curve).min() > LARGEST_HALF_WIDTH / 2 else why_not
    return Reported(float(value), float(abs(value) * max(relative, LEAST_HALF_WIDTH)))


def at_frequency(curve: Curve, omega: float | None) -> dict[str, Found]:
    """G′, G″, tan δ and |η*| at ω, which must lie within the valid frequency range."""
    if omega is None:
        return dict.fromkeys(AT_A_FREQUENCY, "Choose a frequency to see it.")
    if not curve.x[0] - EDGE_ROUNDING <= np.log(omega) <= curve.x[-1] + EDGE_ROUNDING:
        low, high = np.exp(curve.x[[0, -1]])
        outside = (
            f"{omega:.4g} rad/s is outside the valid range, {low:.3g} to {high:.3g} rad/s "
            f"({low / (2 * np.pi):.3g} to {high / (2 * np.pi):.3g} Hz). Choose a frequency in it."
        )
        return dict.fromkeys(AT_A_FREQUENCY, outside)
    log_modulus, row = curve.at(np.log(omega))
    beyond = np.log(omega) - np.clip(np.log(omega), curve.x[0], curve.x[-1])
    log_modulus += beyond * _slope(curve, np.log(omega))
    modulus = np.exp(log_modulus)
    with np.errstate(all="ignore"):
        storage, loss = (modulus * row).real / modulus.real, (modulus * row).imag / modulus.imag
        tangent = modulus.imag / modulus.real
    noise = "It is below the noise floor at this frequency."
    return {
        "storage": _interval(curve, modulus.real, float(norm(storage)), noise),
        "loss": _interval(curve, modulus.imag, float(norm(loss)), noise),
        "tan_delta": _interval(
            curve,
            tangent,
            float(norm(loss - storage)),
            "The smaller modulus is below the noise floor at this frequency.",
        ),
        "complex_viscosity": _interval(curve, abs(modulus) / omega, float(norm(row.real)), noise),
    }


def crossover(curve: Curve, source: Reconstruction) -> dict[str, Found]:
    """The result's crossover frequency, and the modulus G′ = G″ = |G*|/√2 there."""
    names, omega = ("crossover", "crossover_modulus"), source.crossover
    if omega is None:
        return dict.fromkeys(names, "The storage modulus does not rise through the loss modulus.")
    if not curve.x[0] <= np.log(omega) <= curve.x[-1]:
        return dict.fromkeys(names, "The moduli cross outside the valid frequency range.")
    vague = (
        f"The moduli cross near {two_figures(omega)} rad/s, but run too close together to "
        "place the crossing."
    )
    if not (half_width := source.uncertainties.get("crossover")):
        return dict.fromkeys(names, vague)
    log_modulus, row = curve.at(np.log(omega))
    # A rise of δ moves the crossing to higher ω, by as much in all as its own interval says.
    shift = row.imag / norm(row.imag) * np.log1p(half_width / omega)
    relative = norm(row.real + _slope(curve, np.log(omega)).real * shift)
    modulus = np.exp(log_modulus.real) / np.sqrt(2)
    return {
        "crossover": Reported(omega, half_width),
        "crossover_modulus": _interval(curve, modulus, float(np.expm1(relative)), vague),
    }


def plateau_modulus(curve: Curve, source: Reconstruction) -> Found:
    """G′ where tan δ is least, outside the glass, if it provably rises again on both sides."""
    count = np.logical_and.accumulate(curve.log_modulus.real < np.log(GLASSY_MODULUS)).sum()
    if count < 3:
        return "The material is glassy at these frequencies, so it has no rubbery plateau."
    x, angle = curve.x[:count], curve.log_modulus.imag[:count]
    k = int(angle.argmin())
    if angle[k] >= np.pi / 4:
        return "The loss modulus exceeds the storage modulus throughout, so there is no plateau."
    rise = angle - angle[k]
    of_rise = norm(curve.covariance_factor.imag[:count] - curve.covariance_factor.imag[k], axis=1)
    # The band allows for an instrument's phase lag, which can exceed a small δ. A minimum that is
    # plain in the points is given all the same, and that doubt goes into its interval.
    plain = np.maximum(PLAIN_RISE * angle[k], PLAIN_Z * curve.phase_scatter[:count])
    if (rise <= np.minimum(of_rise, plain) + LEAST_HALF_WIDTH)[[0, -1]].any():
        return "tan δ has no clear minimum: it may be least at an edge of the frequency range."
    if source.low_end == "gel" and rise[0] < PLAIN_RISE * angle[k]:
        return "tan δ is nearly constant at low frequencies, as for a gel, so there is no plateau."
    if angle[k] <= 0:
        return "The loss modulus is below the noise floor, so the minimum of tan δ has no place."
    before, _, after = rise[k - 1 : k + 2]
    least = x[k] + (x[1] - x[0]) * (before - after) / (2 * (before + after))  # a parabola's vertex
    log_modulus, row = curve.at(least)
    modulus = np.exp(log_modulus)
    # For a parabola, the interval of the vertex ends where the rise is half of its own half-width.
    # A second minimum elsewhere needs all of it to be ruled out.
    basin = np.cumsum(np.diff(rise <= of_rise, prepend=False))
    rivals = np.flatnonzero(rise <= np.where(basin == basin[k], of_rise / 2, of_rise))
    reach = [max(rivals[0] - 1, 0), min(rivals[-1] + 1, count - 1)]
    of_place = np.abs(np.exp(curve.log_modulus[reach]).real / modulus.real - 1).max()
    relative = np.hypot(norm((modulus * row).real) / modulus.real, of_place)
    return _interval(curve, modulus.real, relative, "The minimum of tan δ is too flat to place.")


def terminal(curve: Curve, source: Reconstruction) -> dict[str, Found]:
    """Jₑ⁰ = lim J′(ω) as ω → 0, and η₀·Jₑ⁰, if J′ = G′/|G*|² has levelled off.

    It has where G′ ∝ ω² and G″ ∝ ω. J′ is read at the lowest frequency at which it is resolved.
    """
    if (viscosity := source.zero_shear_viscosity) is None:
        flows = source.low_end not in ("solid", "gel")
        reason = "The terminal regime is not reached." if flows else "The material does not flow."
        return dict.fromkeys(TERMINAL, reason)
    compliance = np.exp(-curve.log_modulus)
    with np.errstate(all="ignore"):
        rows = -(compliance[:, None] * curve.covariance_factor).real / compliance.real[:, None]
    relative = np.where(compliance.real > 0, norm(rows, axis=1), np.inf)
    viscous = compliance.real < -LARGEST_TERMINAL_COTANGENT * compliance.imag
    candidates = np.logical_and.accumulate(viscous) & (curve.x + TERMINAL_SPAN <= curve.x[-1])
    unreached = "The terminal regime is not reached: the storage modulus has yet to fall as ω²."
    if not candidates.any():
        return dict.fromkeys(TERMINAL, unreached)
    noise = "The storage modulus is below the noise floor in the terminal regime."
    if not (resolved := candidates & (relative < RESOLVED_COMPLIANCE + _of_scale(curve))).any():
        return dict.fromkeys(TERMINAL, noise)
    k = int(resolved.argmax())
    span = (curve.x >= curve.x[k]) & (curve.x <= curve.x[k] + TERMINAL_SPAN)
    value = compliance.real[k]
    fall = np.ptp(compliance.real[span]) / value
    # Below the place of reading, a J′ that is proven to be higher shows a slower process.
    higher = (compliance.real[: k + 1] * (1 - relative[: k + 1].clip(max=1))).max() / value - 1
    if max(fall, higher) > LARGEST_TERMINAL_FALL:
        return dict.fromkeys(TERMINAL, unreached)
    unseen = np.hypot(fall, max(higher, 0))  # J′ may gain as much again below the span
    gap = np.log(viscosity) + curve.x[k] - curve.log_modulus.real[k]  # from |η*| to η₀
    of_time = norm(rows[k] + curve.covariance_factor.real[k])
    return {
        "steady_state_compliance": _interval(curve, value, np.hypot(relative[k], unseen), noise),
        "terminal_time": _interval(
            curve, viscosity * value, float(norm([of_time, unseen, gap])), noise
        ),
    }


def _of_scale(curve: Curve) -> Floats:
    """The relative half-width of |G*|, which an error of scale gives to J′ too."""
    return np.asarray(norm(curve.covariance_factor.real, axis=1))


def _slope(curve: Curve, x: float) -> complex:
    """d ln G*/d ln ω, between the two nearest nodes."""
    k = int(np.clip(np.searchsorted(curve.x, x), 1, curve.x.size - 1))
    return complex(np.diff(curve.log_modulus[k - 1 : k + 1])[0] / (curve.x[1] - curve.x[0]))
