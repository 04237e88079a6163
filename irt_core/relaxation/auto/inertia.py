"""Inertia at the top of a sweep: a term I·ω², of either sign, in G′.

A causal curve can follow −I·ω², which is a resonance, so causality alone does not find it. A sum
of relaxation modes of positive strength can follow neither sign. The top of the sweep is fitted
with such modes, with and without the term. The modes serve this test only, and never enter G(t).
"""

from dataclasses import replace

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
LARGEST_RESTORED_MISFIT = 0.015  # less, because a restored sign can turn ringing into inertia
OUTLIER = 6  # standard deviations
DIP, AT_A_BOUND = 0.7, 0.02  # of the largest G′/|G*| before
MOST_ITERATIONS = 2000


def inertial_term(points: Points, x: Floats) -> Floats:
    """What inertia adds to G′ at each ln ω, in Pa; 0 unless the sweep demands it.

    Many instruments report no negative G′, but its size or a bound instead. So the test is repeated
    with the sign restored, or without the points at the bound.
    """
    x = x - points.x[-1]
    if top := _at_the_top(points):
        return top * np.exp(2 * x)
    if not (count := _below_the_dip(points)):
        return np.zeros(x.size)
    if (np.abs(np.cos(points.y.imag[count:])) < AT_A_BOUND).all():
        below = Points(points.x[:count], points.y[:count], points.count[:count])
        return min(0, _at_the_top(below)) * np.exp(2 * (x + points.x[-1] - below.x[-1]))
    for first in count, count + 1:  # the point in the dip may lie on either side of zero
        restored = points.y.copy()
        restored.imag[first:] = np.pi - restored.imag[first:]
        if (top := _at_the_top(replace(points, y=restored), reported=points)) < 0:
            return top * np.exp(2 * x)
    return np.zeros(x.size)


def _below_the_dip(points: Points) -> int:
    """How many points precede the place near the top where G′/|G*| has fallen furthest; or 0."""
    first = int(np.searchsorted(points.x, points.x[-1] - SPAN))
    elastic = np.abs(np.cos(points.y.imag[first:]))
    left = np.maximum(elastic / np.maximum.accumulate(elastic), AT_A_BOUND)
    return first + int(left.argmin()) if left.min() < DIP else 0


def _at_the_top(points: Points, reported: Points | None = None) -> float:
    """The term at the highest of these frequencies, or 0.

    Where signs were restored, the modes alone are fitted to the points as they were `reported`.
    """
    if points.x.size < FEWEST_POINTS:
        return 0.0
    top = points.x >= min(points.x[-1] - SPAN, points.x[-FEWEST_POINTS])
    x, y = points.x[top] - points.x[-1], points.y[top]
    # Where inertia cancels G′, |G*| dips but its error does not.
    log_size = np.maximum.accumulate(y.real)
    measured, weight = np.exp(y - log_size), np.exp(log_size[-1] - log_size)
    as_reported = np.exp((reported or points).y[top] - log_size)
    rates = np.arange(x[0] - MODE_MARGIN, MODE_MARGIN, MODE_SPACING)
    modes = 1 / (1 - 1j * np.exp(rates - x[:, None]))
    passive = np.column_stack([modes, np.ones(x.size), 1j * np.exp(x)]) * weight[:, None]
    # Both fits may turn the phase, so that an error in it neither hides inertia nor passes for it.
    term = np.exp(2 * x) * weight
    with_term = np.column_stack([passive, 1j * measured, -1j * measured, term, -term])
    passive = np.column_stack([passive, 1j * as_reported, -1j * as_reported])

    used = np.ones(x.size, bool)
    without = _fit(passive, as_reported, used)[1]
    if _squares(without) < LEAST_MISFIT**2 * x.size:
        return 0.0
    strengths, left = _fit(with_term, measured, used)
    outlying = np.abs(left) > OUTLIER * MEDIAN_TO_DEVIATION * np.median(np.abs(left))
    outlying[-FEWEST_POINTS // 2 :] = False
    if outlying.any():
        used = ~outlying
        without = _fit(passive, as_reported, used)[1]
        strengths, left = _fit(with_term, measured, used)
    share = strengths[-2] - strengths[-1]
    least = max(LEAST_SHARE, LEAST_OF_STORAGE * measured[-1].real)
    if abs(share) < least or not _decisive(without, left, int((strengths > 0).sum())):
        return 0.0
    if systematic(left) > (LARGEST_RESTORED_MISFIT if reported else LARGEST_MISFIT):
        return 0.0
    used[-1] = False  # one bad point at the top is an outlier, and says nothing of its neighbours
    if _squares(_fit(passive, as_reported, used)[1]) < _squares(left):
        return 0.0
    return float(share * np.exp(log_size[-1]))


def _decisive(without: Complexes, left: Complexes, terms: int) -> bool:
    """Whether the term explains most of the misfit, beyond chance."""
    before, after = _squares(without), _squares(left)
    variance = after / max(1, 2 * left.size - terms)
    return after < LARGEST_LEFT * before and before - after > LEAST_F * variance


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
