"""Noisy samples of a curve: binned to a bounded number, with their scatter."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import uniform_filter1d
from scipy.special import ndtri

from irt_core.arrays import Complexes, Flags, Floats
from irt_core.numerics.medians import running_median

MOST_BINS = 1200
DIFFERENCE_ORDER, ROBUST_ORDER = 6, 4
SPIKE = 10.0
LEAST_SPIKE = 0.01  # of the value
FEWEST_FOR_SPIKES = 10  # rows: a jump is compared with four steps on either side
# The scatter is averaged over 1/STRETCHES of the samples, and FEWEST_AVERAGED at least.
STRETCHES, FEWEST_AVERAGED = 25, 13


@dataclass(frozen=True, eq=False)
class Samples:
    """Values at strictly increasing x, each the mean of `count` rows."""

    x: Floats
    y: Floats
    count: Floats


def binned(x: Floats, y: Floats) -> Samples:
    """Rows in order of x, averaged where they fall in one of `MOST_BINS` equal bins."""
    bins = np.round((x - x[0]) * (MOST_BINS / ((x[-1] - x[0]) or 1)))
    starts = np.flatnonzero(np.diff(bins, prepend=-1))
    count = np.diff(starts, append=x.size).astype(float)
    return Samples(np.add.reduceat(x, starts) / count, np.add.reduceat(y, starts) / count, count)


def spikes(y: Floats | Complexes) -> Flags:
    """Single rows that jump away and back by `SPIKE` times any other step nearby."""
    if y.size < FEWEST_FOR_SPIKES:
        return np.zeros(y.size, bool)
    steps = np.pad(np.abs(np.diff(y)), 5)
    nearby = np.pad(np.abs(y[2:] - y[:-2]), 1)
    for shift in (0, 1, 2, 3, 6, 7, 8, 9):
        np.maximum(nearby, steps[shift : shift + y.size], out=nearby)
    jump = np.minimum(steps[4 : 4 + y.size], steps[5 : 5 + y.size])
    jump[[0, -1]] = steps[5], steps[-6]
    return (jump > SPIKE * nearby) & (nearby > 0) & (jump > LEAST_SPIKE * np.abs(y))


def scatter(x: Floats, y: Floats, count: Floats) -> Floats:
    """The standard deviation of each value, from high differences in its neighbourhood.

    A divided difference removes a polynomial and leaves the noise. Where a clean curve is
    sampled sparsely it leaves some of the curve as well, so this is an upper estimate.
    """
    size, order = _differences(x, y, count, DIFFERENCE_ORDER)
    local = uniform_filter1d(size, max(FEWEST_AVERAGED, x.size // STRETCHES) | 1, mode="reflect")
    local = np.pad(np.maximum(local, 0), (order // 2, order - order // 2), mode="edge")
    return np.sqrt(np.pi / 2 / count) * local


def row_scatter(x: Floats, y: Floats, count: Floats) -> Floats:
    """The standard deviation of each value by a running median, which ignores corners and jumps."""
    size, order = _differences(x, y, count, ROBUST_ORDER)
    local = np.pad(running_median(size, FEWEST_AVERAGED), (order // 2, order - order // 2), "edge")
    return local / ndtri(0.75) / np.sqrt(count)


def _differences(x: Floats, y: Floats, count: Floats, order: int) -> tuple[Floats, int]:
    """The size of each divided difference, in units of one row's noise, and the order used."""
    order = min(order, x.size // 2)
    xs, ys, counts = (sliding_window_view(v, order + 1) for v in (x, y, count))
    gaps = xs[:, :, None] - xs[:, None, :] + np.eye(order + 1)
    weights = 1 / gaps.prod(2)
    return np.abs((weights * ys).sum(1)) / np.sqrt((weights**2 / counts).sum(1)), order
