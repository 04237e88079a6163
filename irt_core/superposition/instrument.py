"""Errors of the instrument, which show at the same frequency in every isotherm.

A feature of the material moves along the frequency axis with temperature. A lag of the
electronics or a resonance of the frame does not, and curls the top of each isotherm off the curve.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Flags, Floats
from irt_core.relaxation.auto.basis import DECADE
from irt_core.superposition.isotherms import Isotherm, up_to
from irt_core.superposition.joint import JointFit

FEWEST_ISOTHERMS = 4
FEWEST_BELOW = 5  # points under the top, through which an isotherm's own trend is drawn
TOP = 0.8 * DECADE  # the part of an isotherm that is examined, in ln ω
SAME_TOP = 0.1  # in ln ω
MOST = 0.75  # the share of isotherms that must stray in the same direction
STRAYS = 0.02, float(np.radians(0.3))  # in ln|G*| and in the phase angle
SIGNIFICANT = 5.0  # standard errors
OVERLAP_KEPT = 0.2 * DECADE


@dataclass(frozen=True)
class Ceiling:
    """The isotherms without their curled tops, and a note that says so."""

    isotherms: tuple[Isotherm, ...]
    note: str


def ceiling(isotherms: Sequence[Isotherm], fit: JointFit, shift: Floats) -> Ceiling | None:
    """None, unless most isotherms leave the curve in the same way above one frequency."""
    top = float(np.median([isotherm.points.x[-1] for isotherm in isotherms]))
    examined = [
        n
        for n, isotherm in enumerate(isotherms)
        if abs((x := isotherm.points.x)[-1] - top) < SAME_TOP
        and np.unique(x[x < top - TOP]).size >= FEWEST_BELOW
    ]
    if len(examined) < max(FEWEST_ISOTHERMS, len(isotherms) / 2):
        return None
    nodes = isotherms[examined[0]].points.x
    nodes = nodes[nodes >= top - TOP]
    departure, error = np.stack([_departure(isotherms[n], fit, n, nodes) for n in examined], 1)
    strays = _common(departure.real, error.real, STRAYS[0])
    strays |= _common(departure.imag, error.imag, STRAYS[1])
    if not strays[-1]:
        return None
    lowest = nodes[np.logical_and.accumulate(strays[::-1])[::-1]][0]
    starts = np.array([isotherm.points.x[0] for isotherm in isotherms]) + shift
    kept = []
    for isotherm, own, start in zip(isotherms, shift, starts, strict=True):
        # No gap may open: an isotherm keeps the points by which it reaches the next.
        x, later = isotherm.points.x, starts[starts > start]
        needed = later.min() - own + OVERLAP_KEPT if later.size else -np.inf
        count = max(np.searchsorted(x, lowest - SAME_TOP / 10), np.searchsorted(x, needed) + 1)
        kept.append(up_to(isotherm, x[count]) if FEWEST_BELOW <= count < x.size else isotherm)
    lost = sum(old.rows.size - new.rows.size for old, new in zip(isotherms, kept, strict=True))
    if not lost:
        return None
    return Ceiling(
        tuple(kept),
        f"From {np.exp(lowest):.3g} rad/s up, most isotherms curl off the curve alike, which "
        f"only the instrument can cause. {lost} points there were set aside; any that bridge two "
        "isotherms were kept.",
    )


def _departure(isotherm: Isotherm, fit: JointFit, n: int, nodes: Floats) -> np.ndarray:
    """How far the residual leaves its own straight trend at the nodes, and its scatter there."""
    x, y = isotherm.points.x, isotherm.points.y
    residual = y - fit.basis.terms(x + fit.shift[n]) @ fit.coefficients
    below = x < nodes[0]
    inverse = np.linalg.pinv(np.vander(x[below], 2))
    rest = residual - np.vander(x, 2) @ (inverse @ residual[below])
    steps = np.diff(rest[below])
    scatter = (steps.real.std() + 1j * steps.imag.std()) / np.sqrt(2)
    reach = np.sqrt(1 + np.sum((np.vander(nodes, 2) @ inverse) ** 2, axis=1))
    return np.array([np.interp(nodes, x, rest), scatter * reach])


def _common(departure: Floats, error: Floats, least: float) -> Flags:
    """At which nodes, the columns, most isotherms stray to one side beyond their scatter."""
    middle = np.median(departure, axis=0)
    alike = np.mean(departure * np.sign(middle) > least / 2, axis=0) >= MOST
    standard_error = np.sqrt(np.mean(error**2, axis=0) / len(departure))
    return alike & (np.abs(middle) > np.maximum(least, SIGNIFICANT * standard_error))
