"""Inertia at the top of a sweep: a term I·ω², of either sign, in G′.

Relaxation modes of positive strength can follow neither sign. The top of the sweep is fitted with
such modes, with and without the term, and the two fits are compared by an F-test.
"""

from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Complexes
from irt_core.numerics.medians import median
from irt_core.relaxation.auto.basis import DECADE
from irt_core.relaxation.auto.misfit import autocorrelation_score, systematic
from irt_core.relaxation.auto.noise import MEDIAN_TO_DEVIATION
from irt_core.relaxation.auto.passive import modes
from irt_core.relaxation.auto.points import Points

SPAN = 2 * DECADE  # of the top of the sweep that is fitted
FEWEST_POINTS = 6  # in a sparse sweep the span grows to hold them
LEAST_SHARE = 0.05  # of |G*|: less inertia than this spoils no point
LEAST_OF_STORAGE = 0.12  # of G′ at the top: a smaller term is within what good instruments do
LEAST_MISFIT = 0.002  # root mean square, of |G*|: modes that fit so well leave nothing to explain
LARGEST_LEFT = 0.4  # of the squared misfit, once the term has taken its part
LEAST_F = 25  # the squared misfit that the term removes, over the variance that is left
FITTED_TERMS = 6  # about so many strengths are above 0, and use up a degree of freedom
LARGEST_MISFIT = 0.02  # if more is left, and it is not scatter, the cause is something else
OUTLIER = 6  # standard deviations
# The top points must be followed to within this share of the term, or so many times the scatter.
EDGE_POINTS, LARGEST_AT_EDGE, EDGE_SCATTER = 3, 0.1, 3
# The bend of a master curve can resemble the term, but at a size that takes more proof.
USUAL_INERTIA = 0.3  # Pa·s²: all of a motor's 10 µN·m·s², between plates of 25 mm and 1 mm apart
CONCLUSIVE_LEFT = 0.05


@dataclass(frozen=True)
class Inertia:
    """The I of a term I·ω² in G′, in Pa·s², and whether inertia is its proven cause."""

    size: float = 0.0
    proven: bool = False


def inertial_term(points: Points, highest: float = np.inf) -> Inertia:
    """The term that the points below ln ω = `highest` demand, if any."""
    x, y = points.x[points.x < highest], points.y[points.x < highest]
    if x.size < FEWEST_POINTS:
        return Inertia()
    top = x >= min(x[-1] - SPAN, x[-FEWEST_POINTS])
    x, y = x[top], y[top]
    # Where inertia cancels G′, |G*| dips but its error does not.
    log_size = np.maximum.accumulate(y.real)
    model, used = modes(x, y, log_size), np.ones(x.size, bool)
    without = model.fit(used)[1]
    if _squares(without) < LEAST_MISFIT**2 * x.size or _plain_scatter(without):
        return Inertia()
    term = np.exp(2 * (x - x[-1]) + log_size[-1] - log_size)
    strengths, left = model.fit(used, term, -term)
    usual = MEDIAN_TO_DEVIATION * median(np.abs(left))
    outlying = np.abs(left) > OUTLIER * usual
    outlying[-EDGE_POINTS:] = False
    if outlying.any():
        used = ~outlying
        without = model.fit(used)[1]
        strengths, left = model.fit(used, term, -term)
    share, before, after = strengths[0] - strengths[1], _squares(without), _squares(left)
    variance = after / max(1, 2 * left.size - FITTED_TERMS)
    if (
        abs(share) < max(LEAST_SHARE, LEAST_OF_STORAGE * model.measured[-1].real)
        or after > min(LARGEST_LEFT * before, before - LEAST_F * variance)
        or systematic(left) > LARGEST_MISFIT
        or np.abs(left[-EDGE_POINTS:]).max()
        > max(LARGEST_AT_EDGE * min(1, abs(share)), EDGE_SCATTER * usual)
    ):
        return Inertia()
    used[-1] = False  # one bad point at the top is an outlier, and says nothing of its neighbours
    if _squares(model.fit(used)[1]) < after:
        return Inertia()
    size = float(share * np.exp(log_size[-1] - 2 * x[-1]))
    proven = abs(size) < USUAL_INERTIA or after < CONCLUSIVE_LEFT * before
    return Inertia(size, proven) if proven or systematic(left) < usual / 2 else Inertia()


def _plain_scatter(residual: Complexes) -> bool:
    """Whether the residuals are uncorrelated and no larger at the top, so that no term can help."""
    at_the_top = _squares(residual[-EDGE_POINTS:]) / EDGE_POINTS
    even = at_the_top < 2 * _squares(residual) / residual.size
    return even and autocorrelation_score(residual) < 1


def _squares(residual: Complexes) -> float:
    return float(np.vdot(residual, residual).real)
