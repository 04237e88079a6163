"""Inertia at the top of a sweep: a term I·ω², of either sign, in G′.

A causal curve can follow −I·ω², which is a resonance, so causality alone does not find it. A sum
of relaxation modes of positive strength can follow neither sign. The top of the sweep is fitted
with such modes, with and without the term. The modes serve this test only, and never enter G(t).
"""

import numpy as np
from scipy.optimize import nnls

from irt_core.arrays import Complexes, Flags, Floats
from irt_core.relaxation.auto.basis import DECADE
from irt_core.relaxation.auto.misfit import systematic
from irt_core.relaxation.auto.noise import MEDIAN_TO_DEVIATION
from irt_core.relaxation.auto.points import Points

SPAN = 2 * DECADE  # of the top of the sweep that is fitted
FEWEST_POINTS = 6  # in a sparse sweep the span grows to hold them
MODE_SPACING, MODE_MARGIN = DECADE / 6, DECADE
LEAST_SHARE = 0.05  # of |G*|: less inertia than this spoils no point
LEAST_OF_STORAGE = 0.12  # of G′ at the top: a smaller term is within what good instruments do
LEAST_MISFIT = 0.002  # root mean square, of |G*|: modes that fit so well leave nothing to explain
LARGEST_LEFT = 0.4  # of the squared misfit, once the term has taken its part
LEAST_F = 25  # the squared misfit that the term removes, over the variance that is left
LARGEST_MISFIT = 0.08  # if more is left, and it is not scatter, the cause is something else
OUTLIER = 6  # standard deviations
MOST_ITERATIONS = 2000


def inertia(points: Points) -> float:
    """I as its term in G′ at the highest frequency, in Pa; 0 unless the sweep demands it."""
    if points.x.size < FEWEST_POINTS:
        return 0.0
    top = points.x >= min(points.x[-1] - SPAN, points.x[-FEWEST_POINTS])
    x, y = points.x[top] - points.x[-1], points.y[top]
    # Where inertia cancels G′, |G*| dips but its error does not.
    log_size = np.maximum.accumulate(y.real)
    measured, weight = np.exp(y - log_size), np.exp(log_size[-1] - log_size)
    rates = np.arange(x[0] - MODE_MARGIN, MODE_MARGIN, MODE_SPACING)
    modes = 1 / (1 - 1j * np.exp(rates - x[:, None]))
    passive = np.column_stack([modes, np.ones(x.size), 1j * np.exp(x)]) * weight[:, None]
    # Both fits may turn the phase, so that an error in it neither hides inertia nor passes for it.
    passive = np.column_stack([passive, 1j * measured, -1j * measured])
    term = np.exp(2 * x) * weight
    with_term = np.column_stack([passive, term, -term])

    used = np.ones(x.size, bool)
    without = _fit(passive, measured, used)[1]
    if _squares(without) < LEAST_MISFIT**2 * x.size:
        return 0.0
    strengths, left = _fit(with_term, measured, used)
    outlying = np.abs(left) > OUTLIER * MEDIAN_TO_DEVIATION * np.median(np.abs(left))
    outlying[-FEWEST_POINTS // 2 :] = False
    if outlying.any():
        used = ~outlying
        without = _fit(passive, measured, used)[1]
        strengths, left = _fit(with_term, measured, used)
    share = strengths[-2] - strengths[-1]
    least = max(LEAST_SHARE, LEAST_OF_STORAGE * measured[-1].real)
    if abs(share) < least or not _decisive(without, left, np.count_nonzero(strengths)):
        return 0.0
    used[-1] = False  # one bad point at the top is an outlier, and says nothing of its neighbours
    if _squares(_fit(passive, measured, used)[1]) < _squares(left):
        return 0.0
    return float(share * np.exp(log_size[-1]))


def _decisive(without: Complexes, left: Complexes, terms: int) -> bool:
    """Whether the term explains most of the misfit, beyond chance, and leaves no gross one."""
    before, after = _squares(without), _squares(left)
    variance = after / max(1, 2 * left.size - terms)
    return (
        after < LARGEST_LEFT * before
        and before - after > LEAST_F * variance
        and systematic(left) < LARGEST_MISFIT
    )


def _fit(columns: Complexes, measured: Complexes, used: Flags) -> tuple[Floats, Complexes]:
    """Strengths of no less than 0, and the residuals of the points in use."""
    columns, measured = columns[used], measured[used]
    norms = np.linalg.norm(columns, axis=0)
    design = np.vstack([columns.real, columns.imag]) / norms
    target = np.append(measured.real, measured.imag)
    strengths = nnls(design, target, maxiter=MOST_ITERATIONS)[0] / norms
    return strengths, measured - columns @ strengths


def _squares(residual: Complexes) -> float:
    return float(np.vdot(residual, residual).real)
