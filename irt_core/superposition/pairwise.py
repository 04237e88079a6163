"""Shifts between neighbouring isotherms, by sliding one along the other.

This needs no curve through all of them. It starts the joint fit, and with the weight on |G*| it
is the conventional method, to which a material that does not superpose is left.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial import Polynomial

from irt_core.arrays import Complexes, Floats
from irt_core.relaxation.auto.basis import DECADE
from irt_core.relaxation.auto.points import Points

STEP = DECADE / 40  # of the grid in ln ω on which isotherms are compared
REACH = 0.75 * DECADE  # how far an isotherm is continued in a straight line to meet its neighbour
CONTINUED_WEIGHT = 0.1
CHANCE_MISMATCH = 1.0  # counts against a short overlap, where a good match may be chance
SMALLEST_ANGLE = 1e-3  # rad; nearer to 0° or 90° the logarithm of tan δ is noise
POOR_MATCH = 10.0  # a mismatch that casts doubt on the match
ROBUST_ROUNDS = 3
COMPARED_POINTS = 20
SLOPE_TOLERANCE, LEAST_WEIGHT = 0.015, 0.01
STRAY = 0.1  # a distance from the outline, in ln|G*| or ln tan δ, at which a point counts half


@dataclass(frozen=True)
class Tolerances:
    """The mismatches in ln|G*| and ln tan δ, and the step in ln b_T, that count alike."""

    magnitude: float
    loss_tangent: float
    ln_b_t: float


BOTH_MODULI = Tolerances(magnitude=0.02, loss_tangent=0.04, ln_b_t=0.04)
FREE_VERTICAL = Tolerances(magnitude=0.02, loss_tangent=0.04, ln_b_t=5.0)
MAGNITUDE_ONLY = Tolerances(magnitude=0.01, loss_tangent=2.0, ln_b_t=1e-6)


@dataclass(frozen=True, eq=False)
class Outline:
    """An isotherm's ln|G*| and ln tan δ, smoothed, at ln ω = start + k·STEP."""

    start: float
    values: Floats
    weight: Floats


@dataclass(frozen=True, eq=False)
class Matches:
    """At each ln a of one isotherm against another: its ln b, and the mean square mismatch left.

    The `cost` also counts against a short overlap.
    """

    lag: Floats
    ln_b_t: Floats
    mismatch: Floats
    cost: Floats

    @property
    def best(self) -> int:
        """The position of the least cost."""
        return int(self.cost.argmin())

    def at(self, position: int) -> tuple[float, float, float]:
        """ln a, refined between the lags, then ln b and the mismatch."""
        k = min(max(position, 1), self.cost.size - 2)
        before, here, after = self.cost[k - 1 : k + 2]
        between = np.clip((before - after) / (2 * max(before - 2 * here + after, 1e-12)), -1, 1)
        return float(self.lag[k] + between * STEP), float(self.ln_b_t[k]), float(self.mismatch[k])


@dataclass(frozen=True, eq=False)
class Chain:
    """ln a and ln b of each isotherm against the first, and the mismatch of each pair."""

    ln_a_t: Floats
    ln_b_t: Floats
    mismatch: Floats


def outline(points: Points) -> Outline:
    """Polynomials through the points that stray ones cannot bend, continued a little."""
    x, angle = points.x, np.clip(points.y.imag, SMALLEST_ANGLE, np.pi / 2 - SMALLEST_ANGLE)
    nodes = np.arange(x[0] - REACH, x[-1] + REACH, STEP)
    inside = np.clip(nodes, x[0], x[-1])
    degree = int(max(1, min(np.unique(x).size // 3, 2 + (x[-1] - x[0]) / DECADE, 9)))
    curves = []
    for measured in points.y.real, np.log(np.tan(angle)):
        weight = np.where(angle == points.y.imag, 1, 0.01)
        for _ in range(ROBUST_ROUNDS):
            curve = Polynomial.fit(x, measured, degree, w=np.sqrt(weight))
            weight = 1 / (1 + ((measured - curve(x)) / STRAY) ** 2)
        inner = inside + np.sign(inside - nodes) * min(DECADE / 2, x[-1] - x[0])
        slope = (curve(inside) - curve(inner)) / np.where(inner == inside, 1, inside - inner)
        curves.append(curve(inside) + slope * (nodes - inside))
    weight = np.where(np.abs(nodes - inside) < STEP / 2, 1, CONTINUED_WEIGHT)
    return Outline(float(nodes[0]), np.array(curves), weight * _plausibility(*curves))


def _plausibility(magnitude: Floats, loss_tangent: Floats) -> Floats:
    """Near 1 where d ln|G*|/d ln ω ≈ 2δ/π, and small where a sample was still settling."""
    expected = 2 / np.pi * np.arctan(np.exp(np.minimum(loss_tangent, 10)))
    excess = (np.gradient(magnitude, STEP) - expected) / (SLOPE_TOLERANCE + expected)
    return np.maximum(1 / (1 + excess**2) ** 2, LEAST_WEIGHT)


def chain(outlines: Sequence[Outline], tolerances: Tolerances, rises: Floats) -> Chain:
    """Match each isotherm to the one before. `rises` is the ln b to expect of each."""
    pairs = matches(outlines, tolerances, rises)
    return linked(pairs, [pair.best for pair in pairs])


def matches(outlines: Sequence[Outline], tolerances: Tolerances, rises: Floats) -> list[Matches]:
    """The matches of each isotherm on the one before."""
    neighbours = zip(pairwise(outlines), np.diff(rises), strict=True)
    return [_match(*pair, tolerances, rise) for pair, rise in neighbours]


def linked(pairs: Sequence[Matches], chosen: Sequence[int]) -> Chain:
    """The chain of the chosen match of each pair."""
    steps = np.array([pair.at(k) for pair, k in zip(pairs, chosen, strict=True)])
    ln_a_t, ln_b_t = np.cumsum(np.insert(steps[:, :2], 0, 0, axis=0), axis=0).T
    return Chain(ln_a_t, ln_b_t, steps[:, 2])


def mismatches(
    isotherms: Sequence[Points], ln_a_t: Floats, ln_b_t: Floats, *, across_gaps: bool = False
) -> Complexes:
    """How far each pair of neighbours lies apart on average where they overlap, at these shifts.

    The real part is in ln|G*|, and the imaginary part in the phase angle. It is 0 for a pair that
    does not overlap, unless |G*| is continued `across_gaps` with the slope 2δ/π.
    """
    found = []
    for n, (first, second) in enumerate(pairwise(isotherms)):
        a, b = first.x + ln_a_t[n], second.x + ln_a_t[n + 1]
        low, high = max(a[0], b[0]), min(a[-1], b[-1])
        x = np.linspace(low, high, COMPARED_POINTS)
        apart = np.interp(x, a, first.y + ln_b_t[n]) - np.interp(x, b, second.y + ln_b_t[n + 1])
        if low <= high:
            found.append(abs(apart.real.mean()) + 1j * abs(apart.imag.mean()))
        else:
            angle = np.interp(low, a, first.y.imag) + np.interp(low, b, second.y.imag)
            rise = angle / np.pi * (low - high) * np.sign(a[0] - b[0])
            found.append(across_gaps * abs(apart[0].real - rise) + 0j)
    return np.array(found)


def _match(fixed: Outline, moved: Outline, tolerances: Tolerances, rise: float) -> Matches:
    """Every way to lay `moved` on `fixed`."""

    def summed(of_fixed: Floats | float, of_moved: Floats | float) -> Floats:
        """Σ weight·of_fixed·of_moved over the overlap, at every lag."""
        return np.correlate(fixed.weight * of_fixed, moved.weight * of_moved, "full")

    overlap = summed(1, 1)
    centre = fixed.values.mean(1, keepdims=True)
    a, b = fixed.values - centre, moved.values - centre + [[rise], [0]]
    magnitude, tangent = (
        (summed(p * p, 1) - 2 * summed(p, q) + summed(1, q * q)) / overlap
        for p, q in zip(a, b, strict=True)
    )
    offset = (summed(a[0], 1) - summed(1, b[0])) / overlap
    taken_up = tolerances.ln_b_t**2 / (tolerances.ln_b_t**2 + tolerances.magnitude**2)
    mismatch = (magnitude - taken_up * offset**2) / tolerances.magnitude**2
    mismatch += tangent / tolerances.loss_tangent**2
    cost = mismatch + CHANCE_MISMATCH * DECADE / (overlap * STEP) / 4
    lag = (np.arange(cost.size) - (moved.weight.size - 1)) * STEP + fixed.start - moved.start
    return Matches(lag, rise + taken_up * offset, mismatch, cost)
