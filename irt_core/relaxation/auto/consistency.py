"""The Kramers–Kronig check: could one causal material have given both moduli?

The evidence is what the causal curve could not follow, never the agreement of the branches.
Two tests look at it. One asks whether the residuals run together (their lag-1 autocorrelation).
The other offers the regression three faults that no causal curve can imitate, and asks whether it
takes one up (Student's t-test of an added regressor).
"""

from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from irt_core.relaxation.auto.basis import DECADE
from irt_core.relaxation.auto.misfit import autocorrelation_score, local_misfit, systematic
from irt_core.relaxation.auto.noise import DISCOUNTED_WEIGHT, MEDIAN_TO_DEVIATION, learn
from irt_core.relaxation.auto.points import Points
from irt_core.relaxation.auto.smoothing import CausalCurve, smooth, solve
from irt_core.relaxation.result import Consistency

TOLERATED_MISFIT = 0.04  # instruments and master curves are seldom better than a few percent
TOLERATED_FAULT = (0.08, 0.08, 0.12)  # in ln G*, for each of the faults in `_fault`
FALSE_ALARM = 1e-4  # chance for each fault, on consistent data
FEWEST_POINTS = 8
SIGNIFICANT = 3  # the z-score of a misfit's autocorrelation, or its ratio to the scatter
LARGEST_EXPLAINED = 0.1  # a greater misfit is not put down to a scale or a drift
LEAST_REPORTED = 1e-4  # the verdict claims no closer agreement
SWAP_GAIN = 3  # the factor by which swapping the moduli must lower the misfit
FAULT_ROUNDS = 3  # of learning the noise again, once the faults may take their share

SWAPPED = "The storage and loss moduli would pass if swapped: check the columns and their units."
GENERAL = (
    "Check the columns and the unit of each modulus, whether the sample changed during the "
    "sweep, and the edges of the range for inertia or a torque floor."
)
NOT_APPLICABLE = (
    "The Kramers–Kronig check does not apply: both moduli were computed from one record in time, "
    "so they agree by construction. The band allows for the uncertainty of that record."
)


def check(points: Points, curve: CausalCurve) -> Consistency:
    """The verdict on `points`, through which `curve` is the best causal curve."""
    kept = curve.noise.weight > DISCOUNTED_WEIGHT
    residual = curve.residual[kept] if kept.sum() >= points.x.size / 2 else curve.residual
    steps = np.diff([residual.real, residual.imag])
    scatter = float(MEDIAN_TO_DEVIATION * np.median(np.abs(steps), axis=1).max() / np.sqrt(2))
    misfit = systematic(residual)
    runs = misfit > TOLERATED_MISFIT and (
        autocorrelation_score(residual) > SIGNIFICANT or misfit > SIGNIFICANT * scatter
    )
    fault = _fault(points, curve)
    if runs or fault:
        named = fault if misfit < LARGEST_EXPLAINED else None
        cause = SWAPPED if _better_swapped(points, curve) else named
        worst = np.exp(points.x[local_misfit(curve.residual).argmax()])
        size = f" by {_percent(misfit)}, most near {worst:.2g} rad/s" if runs else ""
        verdict = f"Fails the Kramers–Kronig check{size}. {cause or GENERAL}"
    elif points.x.size < FEWEST_POINTS:
        verdict = "Too few points for a telling Kramers–Kronig check; nothing speaks against them."
    else:
        within = _percent(max(misfit, scatter, LEAST_REPORTED))
        verdict = f"Passes the Kramers–Kronig check: the two moduli are consistent within {within}."
    # (measured − causal)/|measured|
    relative = np.exp(1j * points.y.imag) * -np.expm1(-curve.residual)
    return Consistency(
        not (runs or fault), verdict, np.exp(points.x), relative.real, relative.imag, scatter
    )


def not_applicable(checked: Consistency) -> Consistency:
    """The verdict on moduli that are causal by construction, which no check can speak against."""
    return replace(checked, passed=True, verdict=NOT_APPLICABLE)


def _fault(points: Points, curve: CausalCurve) -> str | None:
    """A mis-scaled modulus or a drift, if one is both significant and large."""
    x, angle = points.x, (points.y - curve.residual).imag
    faults = np.column_stack(
        [
            np.sin(angle) * (np.sin(angle) + 1j * np.cos(angle)),  # G″ off by a factor
            (x - x[0]) / (x[-1] - x[0]),  # drift, with equal time for each point
            -np.exp(x[0] - x),  # drift, with time going as the period
        ]
    )
    count = faults.shape[1]
    terms = np.hstack([curve.basis.terms(x), faults])
    prior = np.append(curve.prior, np.ones(count))
    wider = solve(points, curve.basis, terms, prior, replace(curve.noise, inflation=1))
    for _ in range(FAULT_ROUNDS):
        noise = learn(points, wider.residual, wider.leverage, wider.noise)
        wider = solve(points, curve.basis, terms, prior, noise)
    # Each fault by itself: its size, and that size in standard deviations.
    factor = wider.covariance_factor[-count:]
    information = np.linalg.inv(factor @ factor.T)
    size = information @ wider.coefficients[-count:] / information.diagonal()
    t_statistic = np.abs(size) * np.sqrt(information.diagonal())
    freedom = max(1, (1 - wider.leverage).sum())
    k = t_statistic.argmax()
    if t_statistic[k] < -stdtrit(freedom, FALSE_ALARM / 2) or abs(size[k]) < TOLERATED_FAULT[k]:
        return None
    if k == 0:
        return (
            f"The loss modulus looks about {np.exp(size[k]):.2g} times what the storage modulus "
            "implies. Check the unit and calibration of each, and whether the sample changed."
        )
    decades = (x[-1] - x[0]) / DECADE if k == 1 else 1
    extent = "a decade, which is easy to miss in the residuals" if k == 1 else "over the sweep"
    return (
        f"The moduli seem to drift by about {_percent(np.expm1(abs(size[k]) / decades))} {extent}. "
        "Check whether the sample dried, cured or changed temperature, the scale of each modulus, "
        "and a master curve's shift factors."
    )


def _better_swapped(points: Points, curve: CausalCurve) -> bool:
    swapped = replace(points, y=points.y.conj() + 0.5j * np.pi)
    misfit = systematic(smooth(swapped, curve.basis).residual)
    return misfit < min(systematic(curve.residual) / SWAP_GAIN, TOLERATED_MISFIT)


def _percent(fraction: float) -> str:
    return f"{float(f'{100 * fraction:.2g}'):g} %"
