"""The Kramers–Kronig check: could one causal material have given both moduli?

The evidence is what the causal curve could not follow, never the agreement of the branches. It is
graded by its effect on G(t). By Bode's relation, the phase angle fixes the slope of ln|G*|, so an
error m + iφ in ln G* sets the measured |G*| apart from the one that the phase implies by about

    m − (2/π)·∫φ d(ln ω),

and G(t) at t = 1/ω by as much. That is the disagreement, for the faults that were found by name.
Residuals that are correlated in any other way count at their own size.
"""

from dataclasses import replace

import numpy as np
from scipy.integrate import cumulative_trapezoid

from irt_core.arrays import Complexes, Floats
from irt_core.numerics.medians import median
from irt_core.relaxation.auto.basis import DECADE
from irt_core.relaxation.auto.misfit import autocorrelation_score, local_misfit, systematic
from irt_core.relaxation.auto.noise import DISCOUNTED_WEIGHT, MEDIAN_TO_DEVIATION
from irt_core.relaxation.auto.points import Points
from irt_core.relaxation.auto.smooth_errors import SmoothErrors
from irt_core.relaxation.auto.smoothing import CausalCurve, smooth
from irt_core.relaxation.findings import Consistency, percent

TOLERATED = 0.065  # in ln G(t), either way
# Over many decades, a small error in the phase adds up to more than that, and is tolerated still.
# A phase that is too high looks like a sample that stiffens, and up to ten decades more than 0.73°
# would hide 20 % of that. A lag is the commoner error. Wider sweeps are master curves.
SPANS = 10 * DECADE, 12 * DECADE
TOLERATED_LEADS, TOLERATED_LAGS = np.radians([[0.73, 1.0], [0.85, 1.0]])
# Such an error may as well be a drift, which moves the level of G(t). The band allows for that.
LARGEST_DRIFT = 0.13  # either way of the middle
# The level's standard deviation over the drift beyond TOLERATED. It is larger after a pass, where
# nothing else warns, if the sweep could be one run. tests/benchmarks/faults.py scores both.
DRIFT_DEVIATION, UNWARNED_DEVIATION = 0.45, 0.8
WIDEST_RUN = 15 * DECADE
ALLOWANCE = 1.0  # standard deviations of the disagreement that are put down to chance
FEWEST_POINTS = 8
MOST_IGNORED = 0.2  # of the points; if more are discounted, they are no outliers and all count
MISFIT_Z_SCORE = 3  # the z-score of a misfit's autocorrelation, or its ratio to the scatter
GROSS_MISFIT = 0.15  # a greater one is not put down to a named fault, and supports no constant
LARGEST_UNEXPLAINED = 0.3  # of its effect: a fault that leaves a greater misfit is not named
EXPLAINED = 1.5  # a fault that fails the check accounts for a misfit of this many times its size
LEAST_REPORTED = 1e-4  # the verdict claims no closer agreement
SWAP_GAIN = 3  # the factor by which swapping the moduli must lower the misfit
SWAPPED_MISFIT = 0.04  # and what it may leave

SWAPPED = "The storage and loss moduli would pass if swapped.", "Check the columns and their units."
GENERAL = (
    "Check the columns and the unit of each modulus, and whether the sample changed during the "
    "sweep."
)
UNCHECKED = (
    "Cannot pass the Kramers–Kronig check: too few points are within the valid frequency range.",
    "Try a larger strain or another geometry, so that more of the sweep is within the "
    "instrument's range.",
)
NOT_APPLICABLE = (
    "The Kramers–Kronig check does not apply: both moduli were computed from one time-domain test, "
    "so they agree by construction. The band allows for the uncertainty of that test."
)


def check(
    points: Points, curve: CausalCurve, errors: SmoothErrors, symbol: str = "G"
) -> Consistency:
    """The verdict on `points`, through which `curve` is the best causal curve."""
    kept = curve.noise.weight > DISCOUNTED_WEIGHT
    residual = curve.residual[kept] if kept.mean() >= 1 - MOST_IGNORED else curve.residual
    steps = np.diff([residual.real, residual.imag])
    scatter = float(MEDIAN_TO_DEVIATION * max(map(median, np.abs(steps))) / np.sqrt(2))
    misfit = systematic(residual)

    disagreement, tolerance = _of_faults(points.x, errors)
    unexplained = systematic(errors.residual) > LARGEST_UNEXPLAINED * np.abs(disagreement).max()
    cause = None if unexplained or misfit > GROSS_MISFIT else _named(points, errors)
    if autocorrelation_score(residual) > MISFIT_Z_SCORE or misfit > MISFIT_Z_SCORE * scatter:
        x = points.x[kept] if residual is not curve.residual else points.x
        lasting = np.interp(points.x, x, local_misfit(residual))
        excess = np.abs(disagreement / tolerance).max()
        if lasting.max() / TOLERATED > (excess if excess <= 1 else EXPLAINED * excess):
            disagreement, tolerance = lasting, np.full(lasting.size, TOLERATED)
            cause = None
    passed = bool((np.abs(disagreement) <= tolerance).all())
    effect, gross = float(np.abs(disagreement).max()), misfit > GROSS_MISFIT

    advice = ""
    if not passed:
        swapped = _better_swapped(points, curve)
        gross |= swapped
        worst = np.exp(points.x[local_misfit(curve.residual).argmax()])
        cause = SWAPPED if swapped else cause
        seen, advice = cause or (f"They differ most near {worst:.2g} rad/s.", GENERAL)
        size = "altogether" if gross else f"by ±{percent(effect)} in {symbol}(t)"
        verdict = f"Fails the Kramers–Kronig check: the two moduli disagree {size}. {seen} {advice}"
    elif points.x.size < FEWEST_POINTS:
        verdict = "Too few points for a telling Kramers–Kronig check; none is inconsistent."
    else:
        within = percent(max(effect, misfit, scatter, LEAST_REPORTED))
        verdict = f"Passes the Kramers–Kronig check: the two moduli are consistent within {within}."
    # (measured − causal)/|measured|
    relative = np.exp(1j * points.y.imag) * -np.expm1(-curve.residual)
    return Consistency(
        passed,
        verdict,
        np.exp(points.x),
        relative.real,
        relative.imag,
        scatter,
        disagreement=disagreement,
        tolerance=tolerance,
        gross=gross and not passed,
        advice=advice,
    )


def impossible(checked: Consistency) -> Consistency:
    """The verdict on a sweep of which too little is valid."""
    nothing = np.zeros(checked.omega.size)
    return replace(
        checked,
        passed=False,
        verdict=" ".join(UNCHECKED),
        advice=UNCHECKED[1],
        disagreement=nothing,
    )


def not_applicable(checked: Consistency) -> Consistency:
    """The verdict on moduli that are causal by construction, which no check can fail."""
    nothing = np.zeros(checked.omega.size)
    return replace(
        checked,
        passed=True,
        verdict=NOT_APPLICABLE,
        disagreement=nothing,
        gross=False,
        applies=False,
        advice="",
    )


def of_disagreement(points: Points, errors: SmoothErrors, checked: Consistency) -> Floats:
    """The covariance factor that the disagreement adds to the curve's coefficients.

    Its shape follows the disagreement as far as that is tolerated, and its level further. It stops
    growing before it would leave no time reliable; the verdict states the whole of it.
    """
    excess = np.abs(checked.disagreement / checked.tolerance).max()
    factor = errors.covariance_factor / max(1, excess)
    if "offset" not in errors.faults:
        return factor
    drift = min(np.ptp(_in_modulus(points.x, errors.faults["offset"])) / 2, LARGEST_DRIFT)
    level = np.zeros(len(factor))
    unwarned = checked.passed and np.ptp(points.x) < WIDEST_RUN
    deviation = UNWARNED_DEVIATION if unwarned else DRIFT_DEVIATION
    level[0] = deviation * np.sqrt(max(0, drift**2 - TOLERATED**2))
    return np.column_stack([factor, level])


def _in_modulus(x: Floats, errors: Complexes) -> Floats:
    """The disagreement that errors in ln G* make, along the first axis, from its first value."""
    turned = 2 / np.pi * cumulative_trapezoid(errors.imag, x, axis=0, initial=0)
    return errors.real - errors.real[0] - turned


def _of_faults(x: Floats, errors: SmoothErrors) -> tuple[Floats, Floats]:
    """The disagreement that the named faults make, either way of its middle, and its tolerance."""
    found = _in_modulus(x, sum(errors.faults.values(), np.zeros(x.size, complex)))
    extremes = [found.argmin(), found.argmax()]
    changes = _in_modulus(x, errors.fault_factor)[extremes]
    deviation = np.linalg.norm(changes[1] - changes[0]) / 2
    span = x[-1] - x[0]
    angles = TOLERATED_LAGS if found[-1] > 0 else TOLERATED_LEADS
    of_phase = np.interp(span, SPANS, angles) / np.pi * span
    tolerance = max(TOLERATED, of_phase) + ALLOWANCE * deviation
    return found - found[extremes].mean(), np.full(x.size, tolerance)


def _named(points: Points, errors: SmoothErrors) -> tuple[str, str] | None:
    """The fault that makes most of the disagreement, in words, and what to do about it."""
    x = points.x
    effects = {name: _in_modulus(x, error) for name, error in errors.faults.items()}
    name = max(effects, key=lambda name: np.ptp(effects[name]), default=None)
    if name == "loss scale":
        error = errors.faults[name]
        factor = np.exp(np.max(np.abs(error)) / np.abs(np.sin(points.y.imag)).max())
        factor **= np.sign(error.real.sum())
        return (
            f"The loss modulus looks about {factor:.3g} times what the storage modulus implies.",
            "Check the unit and calibration of each, and whether the sample changed.",
        )
    if name == "late drift":
        return (
            f"The moduli seem to drift by about {percent(np.expm1(np.ptp(effects[name])))} at the "
            "lowest frequencies, which take longest.",
            "Check whether the sample dried, cured or changed temperature, or exclude the lowest "
            "frequencies.",
        )
    if name == "offset":
        change = effects[name][-1]
        angle = np.degrees(np.pi / 2 * change / (x[-1] - x[0]))
        return (
            f"Either the phase angle is {abs(angle):.2g}° too {'low' if angle > 0 else 'high'}, or "
            f"the moduli drift by {percent(np.expm1(abs(change)))} over the sweep.",
            "Check the instrument's calibration, whether the sample changed, and a master curve's "
            "shifts.",
        )
    return None


def _better_swapped(points: Points, curve: CausalCurve) -> bool:
    swapped = replace(points, y=points.y.conj() + 0.5j * np.pi)
    misfit = systematic(smooth(swapped, curve.basis).residual)
    return misfit < min(systematic(curve.residual) / SWAP_GAIN, SWAPPED_MISFIT)
