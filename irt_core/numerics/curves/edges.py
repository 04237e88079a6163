"""What the completions beyond the samples share: fits, the choice of a window, and the join."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from irt_core.arrays import Complexes, Flags, Floats

Values = TypeVar("Values", Floats, Complexes)

# The χ² that one more parameter has to gain.
PARAMETER_COST = 6.0
FADE = 3.0  # per unit of x
PROBE = 1e-4  # the step in x of the finite difference that gives a slope at the edge
STEPS, ZOOMS = 20, 3  # the intervals of a scan's first pass, and its passes in all
ZOOM = np.array([-0.4, -0.15, -0.04, 0, 0.04, 0.15, 0.4])  # in steps, around the best value
WINDOW_DECADES = (2.0, 1.4, 1.0, 0.7, 0.5, 0.3, 0.2)
LARGEST_COLUMN = 1e140  # its square must not overflow
RIDGE = 1e-14  # keeps the normal equations solvable where two columns coincide
STEEPEST_POWER = -0.97  # at −1 the area under a power law diverges


@dataclass(frozen=True, eq=False)
class LinearFit:
    """The best of a family of linear models, and its χ²."""

    parameter: float
    coefficients: Floats
    chi_squared: float


def scan(
    columns: Callable[[Floats], Floats], y: Floats, sigma: Floats, low: float, high: float
) -> LinearFit:
    """Least squares over one nonlinear parameter between `low` and `high`, by zooming in.

    `columns` maps P values of the parameter to an array (P, rows, coefficients). The coefficients
    are solved for at each value (variable projection).
    """
    target = y / sigma
    values = np.array([low]) if low == high else low + (high - low) * np.arange(STEPS + 1) / STEPS
    for zoom in range(1 if low == high else ZOOMS):
        design = columns(values) / sigma[:, None]
        design = design.clip(-LARGEST_COLUMN, LARGEST_COLUMN)
        gram = design.mT @ design
        norms = np.sqrt(np.diagonal(gram, 0, 1, 2))[..., None] + 1e-150
        gram = gram / norms / norms.mT + RIDGE * np.eye(design.shape[2])
        solution = np.linalg.solve(gram, (design.mT @ target)[..., None] / norms) / norms
        chi_squares = (((design @ solution)[..., 0] - target) ** 2).sum(1)
        best = int(chi_squares.argmin())
        fit = LinearFit(values[best], solution[best, :, 0], chi_squares[best])
        if low < high:
            step = (high - low) / STEPS / STEPS**zoom
            values = np.clip(_vertex(values, chi_squares, best) + step * ZOOM, low, high)
    return fit


def _vertex(values: Floats, chi_squares: Floats, best: int) -> float:
    """The lowest point of the parabola through the best value and its neighbours."""
    if not 0 < best < values.size - 1 or not values[best - 1] < values[best] < values[best + 1]:
        return float(values[best])
    (a, c), (fa, fc) = (
        values[[best - 1, best + 1]] - values[best],
        chi_squares[[best - 1, best + 1]] - chi_squares[best],
    )
    return float(values[best] + (fa * c * c - fc * a * a) / (2 * (fa * c - fc * a) + 1e-300))


def windows(depth: Floats, fewest: int) -> list[tuple[float, Flags]]:
    """Stretches next to an edge, widest first, as their width and rows.

    `depth` is each row's way in from the edge, in ln.
    """
    inside = np.sort(depth[depth >= 0])
    least, most = inside[min(fewest, inside.size) - 1], inside[-1]
    widths = np.unique(np.clip(np.log(10) * np.array(WINDOW_DECADES), least, most))
    return [(float(width), depth <= width) for width in widths[::-1]]


def excess_scatter(chi_squared: float, rows: int) -> float:
    """How far a model misses the rows, in units of their scatter, beyond what chance explains."""
    return float(np.sqrt(max(chi_squared / rows - 1 - 2 * np.sqrt(2 / rows), 0)))


def extrapolation_error(chi_squared: float, rows: int, width: float) -> float:
    """The error to expect from continuing a fit: a wide window averages, a narrow one follows."""
    return float((rows**-0.5 + excess_scatter(chi_squared, rows)) / width**2)


def join(
    x: Floats,
    inner: Callable[[Floats], Values],
    outer: Callable[[Floats], Values],
    edge: float,
    inward: int,
    overlap: float,
) -> Values:
    """`inner` handing over to `outer` across the `overlap` before x = `edge`.

    Without an overlap they meet at the edge, and their difference in value and in slope fades out
    beyond it: a corner would ring through the transform.
    """
    depth = inward * (x - edge)
    near, far = inner(x), outer(edge + inward * np.minimum(depth, overlap))
    if overlap == 0:
        probe = edge + inward * np.array([0, PROBE])
        gap, next_gap = inner(probe) - outer(probe)
        out = FADE * np.maximum(-depth, 0)
        slope = (gap - next_gap) / (PROBE * FADE)
        fading = (gap + out * slope) * np.exp(-out * out)
        return np.where(depth > 0, near, far + fading)
    u = np.clip(depth / overlap, 0, 1)
    share = u**3 * (10 - 15 * u + 6 * u * u)  # the quintic smoothstep
    return share * near + (1 - share) * far


def first_node(x: Floats, y: Floats) -> float:
    """The value at x = 0 that gives the first interval the area of the power law through y[:2]."""
    if y[0] == 0 or y[1] / y[0] <= 0:
        return float(y[0])
    power = np.clip(np.log(y[1] / y[0]) / np.log(x[1] / x[0]), STEEPEST_POWER, 1)
    return float(y[0] * (1 - power) / (1 + power))


def unbiased(x: Floats, y: Floats) -> Floats:
    """Node values whose chords have the curve's own area: y − h²y″/12, for ω·h up to about 1."""
    h = np.diff(x)
    corrected = y.copy()
    corrected[1:-1] -= (np.diff(np.diff(y.T) / h) * h[1:] * h[:-1] / (h[1:] + h[:-1]) / 6).T
    return corrected
