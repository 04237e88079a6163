"""The grade of superposition at the shifts in use, from the misfit in modulus and phase angle."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from irt_core.arrays import Complexes, Flags, Floats
from irt_core.relaxation.auto.basis import DECADE
from irt_core.relaxation.auto.points import Points
from irt_core.superposition.alignment import Alignment, over_negligible
from irt_core.superposition.own_shifts import CLEARLY_APART, inconsistent
from irt_core.superposition.pairwise import mismatches

Grade = Literal["holds", "approximate", "fails"]

# In ln|G*| and in the phase angle. Real sets that are published as master curves are off by up to
# 3 % and 2.5°, and those of materials known to be complex by 18 % and 7° or more.
LARGEST_MISFIT = 0.07, float(np.radians(4.5))
ACCUMULATED = 1.5  # times that misfit: how far an isotherm may lie from the mean of all
LEAST_STEP, VAGUE_STEP = (
    0.02 * DECADE,
    0.3 * DECADE,
)  # changes of a step that are never, always seen
NODES = 400  # of the mean curve


@dataclass(frozen=True, eq=False)
class Grading:
    """Arrays have a value for each isotherm in use.

    Attributes
    ----------
    breaking : ndarray
        The isotherms that do not superpose. Superposition holds if there are none.
    misfit : ndarray
        How far each lies from the others: in ln|G*|, plus i times that in the phase angle.
    of_own_shifts : bool
        Whether the user's shifts are to blame for some of it.
    """

    grade: Grade
    breaking: Flags
    misfit: Complexes
    of_own_shifts: bool = False

    @property
    def worst(self) -> complex:
        """The largest misfits, in modulus and in phase, of the isotherms that do not superpose."""
        misfit = self.misfit[self.breaking]
        return complex(misfit.real.max(initial=0), misfit.imag.max(initial=0))


def graded(alignment: Alignment, correction: Floats) -> Grading:
    """The grade once the user's `correction` is added to the fitted ln a_T.

    It holds while no misfit is significant. Beyond that, the size of the misfit decides.
    """
    points, ln_a_t = [i.points for i in alignment.isotherms], alignment.ln_a_t + correction
    breaking, misfit = alignment.breaking, alignment.misfit
    beyond_bounds = alignment.unphysical * (alignment.fit.ln_b_t - alignment.ln_b_t)
    misfit = np.hypot(misfit.real, beyond_bounds) + 1j * misfit.imag
    moved, misfit = _with_own_shifts(alignment, points, correction, misfit)
    breaking = breaking | moved
    if not breaking.any():
        return Grading("holds", breaking, misfit)
    # Between close temperatures a large misfit comes in many small steps.
    departure = departures(points, ln_a_t, alignment.ln_b_t)
    astray = _over_largest(departure) > ACCUMULATED
    fails = bool((_over_largest(misfit[breaking]) > 1).any())
    if astray.any() and not fails:
        fails, breaking, misfit = True, breaking | astray, np.where(astray, departure, misfit)
    return Grading("fails" if fails else "approximate", breaking, misfit, bool(moved.any()))


def departures(isotherms: Sequence[Points], ln_a_t: Floats, ln_b_t: Floats) -> Complexes:
    """The median distance of each isotherm from the mean of all, in ln|G*| and in phase."""
    shifted = [(p.x + a, p.y + b) for p, a, b in zip(isotherms, ln_a_t, ln_b_t, strict=True)]
    ends = np.ravel([x[[0, -1]] for x, _ in shifted])
    nodes = np.union1d(np.linspace(ends.min(), ends.max(), NODES), ends)
    curves = np.array([np.interp(nodes, x, y, np.nan, np.nan) for x, y in shifted])
    present = ~np.isnan(curves)
    apart = curves - np.nansum(curves, axis=0) / np.maximum(present.sum(0), 1)
    own = [row[there] for row, there in zip(apart, present, strict=True)]
    return np.array([complex(np.median(abs(d.real)), np.median(abs(d.imag))) for d in own])


def _with_own_shifts(
    alignment: Alignment, points: Sequence[Points], correction: Floats, misfit: Complexes
) -> tuple[Flags, Complexes]:
    """The isotherms that the user has moved off their neighbours, and the misfit that results."""
    count = correction.size
    moved = np.zeros(count, bool)
    if not np.ptp(correction):
        return moved, misfit
    before, after = (
        mismatches(points, alignment.ln_a_t + added, alignment.ln_b_t, across_gaps=True)
        for added in (0, correction)
    )
    error = np.linalg.norm(np.diff(alignment.a_errors, axis=0), axis=1)
    changed = np.abs(np.diff(correction)) > LEAST_STEP + np.minimum(
        CLEARLY_APART * error, VAGUE_STEP
    )
    # Of two neighbours, the one that lies further from its fitted place among the rest is named.
    distance = np.abs(correction - np.median(correction))
    blamed = np.arange(count - 1) + (distance[1:] > distance[:-1])
    moved[blamed[changed & (over_negligible(after - before) > 1)]] = True
    moved |= inconsistent(alignment, correction)
    sides = np.append(0, after), np.append(after, 0)
    seen = np.maximum(*np.real(sides)) + 1j * np.maximum(*np.imag(sides))
    return moved, np.where(
        moved | np.append(changed, False) | np.append(False, changed), seen, misfit
    )


def _over_largest(misfit: Complexes) -> Floats:
    return np.maximum(misfit.real / LARGEST_MISFIT[0], misfit.imag / LARGEST_MISFIT[1])
