"""Logarithmic nodes and times that share one lattice, so that ω_k·t_j takes few values."""

from dataclasses import dataclass
from math import ceil, floor, log

import numpy as np

from irt_core.arrays import Floats


@dataclass(frozen=True, eq=False)
class Grid:
    """ω_k = ω₀·exp(k·node_stride·unit) and t_j = t₀·exp(j·time_stride·unit).

    `omega` starts with the zero-frequency node, ahead of ω₀.
    """

    omega: Floats
    time: Floats
    unit: float
    node_stride: int
    time_stride: int


def log_grid(
    window: tuple[float, float], span: tuple[float, float], nodes: int, times: int
) -> Grid:
    """Times from 1/window[1] to 1/window[0], and at least `nodes` nodes that cover `span`.

    The last node is span[1] exactly; the first one after zero is at or just below span[0].
    """
    time_step = log(window[1] / window[0]) / (times - 1)
    reach = log(span[1] / span[0])
    steps_per_time = time_step * (nodes - 1) / reach
    time_stride, node_stride = ceil(steps_per_time), max(1, floor(1 / steps_per_time))
    unit = time_step / time_stride
    node_step = node_stride * unit
    omega = span[1] * np.exp(node_step * np.arange(-ceil(reach / node_step) - 1, 1))
    omega[0] = 0
    time = np.exp(time_step * np.arange(times)) / window[1]
    time[-1] = 1 / window[0]
    return Grid(omega, time, unit, node_stride, time_stride)
