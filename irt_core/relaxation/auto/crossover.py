"""The lowest frequency at which G′ rises through G″, and how well the data places it.

There the phase angle falls through 45°. Scatter alone makes two moduli that run side by side cross
again and again, so the angle has to stand clear of its scatter, first above 45° and then below.
"""

from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Complexes, Floats
from irt_core.data.rounding import two_figures
from irt_core.relaxation.auto.basis import DECADE
from irt_core.relaxation.auto.points import Points
from irt_core.relaxation.auto.resampling import Resampling
from irt_core.relaxation.auto.smoothing import CausalCurve

PROOF = 3  # standard deviations
REACH = 0.3 * DECADE  # the standard deviation of the window over which residuals are averaged
STRIDE = 4  # that mean is smooth, so it is taken at every fourth node
LARGEST_UNCERTAINTY = 0.5  # of the frequency itself; beyond it the crossover is a rough one
LEAST_UNCERTAINTY = 1e-3  # of the same: what interpolating between the nodes may cost


@dataclass(frozen=True)
class Crossover:
    """Its frequency in rad/s, with half its 95 % interval or else a note that it is rough."""

    omega: float | None = None
    half_width: float | None = None
    notes: tuple[str, ...] = ()


def crossover(
    points: Points, fitted: CausalCurve, nodes: Resampling, spread: Complexes
) -> Crossover:
    """The crossover of the measured moduli, from the causal curve's phase plus its residual.

    The columns of `spread` add up to the 95 % band of ln G* at the nodes.
    """
    x = nodes.log_modulus.x
    near = (points.x[0] - DECADE < x) & (x < points.x[-1] + DECADE)
    x, terms = x[near], np.ascontiguousarray(nodes.coarse_terms[near].imag)
    missed = _mean_residual(points, fitted, x)
    excess = nodes.coarse_log_modulus[near].imag + missed - np.pi / 4
    if not ((excess[:-1] > 0) & (excess[1:] <= 0)).any():
        return Crossover()
    # The curve is less certain than one point where it cannot follow them, which is no scatter.
    of_a_point = np.diff(fitted.residual.imag).std() / np.sqrt(2)
    of_the_curve = np.linalg.norm(terms @ fitted.covariance_factor, axis=1)
    inside = (points.x[0] <= x) & (x <= points.x[-1])
    scatter = np.minimum(of_the_curve, np.where(inside, of_a_point, np.inf))
    proven = np.flatnonzero(np.abs(excess) > PROOF * scatter)
    falls = np.flatnonzero((excess[proven[:-1]] > 0) & (excess[proven[1:]] < 0))
    for first, last in zip(proven[falls], proven[falls + 1], strict=True):
        best = _first_zero(x[first : last + 1], excess[first : last + 1])
        if points.x[0] <= best <= points.x[-1]:
            band = np.hypot(np.linalg.norm(spread[near].imag, axis=1), missed)
            below, above = np.flatnonzero(x < best)[-1], np.flatnonzero(x >= best)[0]
            low = _first_zero(x[above::-1], (band - excess)[above::-1])
            high = _first_zero(x[below:], (band + excess)[below:])
            return _placed(*np.exp([low, best, high]).tolist())
    return Crossover()


def _placed(low: float, omega: float, high: float) -> Crossover:
    half_width = max(high - omega, omega - low, LEAST_UNCERTAINTY * omega)
    if half_width < LARGEST_UNCERTAINTY * omega:
        return Crossover(omega, half_width)
    note = (
        f"The crossover is a rough one: from about {two_figures(low)} to {two_figures(high)} "
        "rad/s, the two moduli are equal to within their uncertainty."
    )
    return Crossover(omega, notes=(note,))


def _mean_residual(points: Points, fitted: CausalCurve, x: Floats) -> Floats:
    """The mean residual of the phase around each x. It fades out where there are no points."""
    some = np.append(x[:-1:STRIDE], x[-1])
    weight = np.exp(-0.5 * ((some[:, None] - points.x) / REACH).clip(-20, 20) ** 2)
    weight *= fitted.noise.weight
    return np.interp(x, some, weight @ fitted.residual.imag / np.maximum(weight.sum(1), 1))


def _first_zero(x: Floats, falling: Floats) -> float:
    """Where a line that starts above 0 first gets there; its end, if it never does."""
    reached = np.flatnonzero(falling[1:] <= 0)
    if not reached.size:
        return float(x[-1])
    pair = [reached[0] + 1, reached[0]]
    return float(np.interp(0, falling[pair], x[pair]))
