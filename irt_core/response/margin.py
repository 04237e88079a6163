"""The best estimate of a kernel from its two branches, its error margin and its reliable times."""

import numpy as np
from scipy.ndimage import binary_opening, maximum_filter1d, uniform_filter1d

from irt_core.arrays import Flags, Floats
from irt_core.data.summary import COVERAGE_FACTOR
from irt_core.numerics.grid import Grid, log_grid
from irt_core.numerics.kernel import fast_sums
from irt_core.response.conditioning import ConditionedResponse

DRAWS = 24  # of the smoothed curves' errors, from their posterior
DRAW_NODES = 1000
DRAW_TIMES_PER_E, DRAW_TIMES = 4, (10, 200)
LEAST_MARGIN = 1e-3  # of the value: what the continuations and the sum may cost
TOLERANCE = 0.2  # the half-width, over the curve's local size, at which it stops being reliable
NEIGHBOURHOOD = 0.15  # in ln t, either way

Range = tuple[float, float]


def best_estimate(
    curve: ConditionedResponse,
    grid: Grid,
    branches: tuple[Floats, Floats],
    loss: Floats,
    ranges: tuple[Range, Range],
) -> tuple[Floats, Floats]:
    """The kernel and the half-width of its margin, from the cosine and the sine branch.

    `loss` is the imaginary part on the grid's nodes. `ranges` are the measured frequencies and
    those of the nodes.
    """
    time = grid.time
    best, margin = _combine(time, *branches, _standard_deviations(curve, *ranges, time))
    margin += COVERAGE_FACTOR * sum(r.standard_deviation(time) for r in curve.resonances)
    margin += LEAST_MARGIN * np.abs(best) + _aliasing(grid.omega[1:], loss, time)
    return best, margin


def _standard_deviations(
    curve: ConditionedResponse, window: Range, span: Range, time: Floats
) -> Floats:
    """The standard deviation that the scatter gives each branch, from draws on a coarse grid."""
    times = int(np.clip(DRAW_TIMES_PER_E * np.log(window[1] / window[0]), *DRAW_TIMES))
    grid = log_grid(window, span, DRAW_NODES, times)
    x = np.log(np.maximum(grid.omega, grid.omega[1]))
    errors = fast_sums(grid, *(part.errors(x, DRAWS) for part in curve.parts))
    variances = np.log(np.mean(np.square(errors), axis=1) + 1e-300)
    steady = uniform_filter1d(variances, 3, mode="nearest") / 2
    return 2 / np.pi * np.exp([np.interp(np.log(time), np.log(grid.time), v) for v in steady])


def _combine(
    time: Floats, cosine: Floats, sine: Floats, deviations: Floats
) -> tuple[Floats, Floats]:
    """The inverse-variance weighted mean of the branches, and the half-width of its margin."""
    both = np.hypot(*deviations)
    share = (deviations[1] / both) ** 2
    unexplained = np.maximum(np.abs(cosine - sine) - COVERAGE_FACTOR * both, 0)
    unexplained = maximum_filter1d(unexplained * time, _neighbours(time)) / time
    margin = COVERAGE_FACTOR * deviations[0] * (deviations[1] / both) + unexplained / 2
    return share * cosine + (1 - share) * sine, margin


def _aliasing(nodes: Floats, loss: Floats, time: Floats) -> Floats:
    """A bound on the aliasing error of both branches, from nodes that lie a period apart."""
    step = np.log(nodes[1] / nodes[0])
    beyond = np.maximum.accumulate(np.abs(loss[::-1]))[::-1]
    return step**1.5 / 3 * np.interp(np.pi / (step * time), nodes, beyond) / time


def reliable_times(time: Floats, value: Floats, margin: Floats) -> Flags:
    """Where the margin is small beside the curve's local size, for a stretch of time."""
    width = _neighbours(time)
    close = margin < TOLERANCE * uniform_filter1d(np.abs(value * time), width) / time
    return binary_opening(close, np.ones(min(2 * width, time.size), bool))


def _neighbours(time: Floats) -> int:
    return 2 * round(NEIGHBOURHOOD / np.log(time[1] / time[0])) + 1
