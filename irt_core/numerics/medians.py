"""A running median. SciPy's corrupts memory in 1.15.1, which hermes-rheo installs."""

from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from irt_core.arrays import Floats, Indices

MOST_CACHED = 1000  # values; the positions of a longer series are not worth keeping


def running_median(
    values: Floats, window: int, ends: Literal["reflect", "edge"] = "reflect"
) -> Floats:
    """The median of an odd `window` along the last axis, padded as `numpy.pad` does it."""
    size = values.shape[-1]
    if size <= MOST_CACHED:
        windows = values[..., _positions(size, window, ends)]
    else:
        padded = values[..., np.pad(np.arange(size), window // 2, ends)]
        windows = sliding_window_view(padded, window, axis=-1)
    return np.sort(windows)[..., window // 2]


def median(values: Floats) -> float:
    """The median of a few finite values, without the overhead of `numpy.median`."""
    ordered = np.sort(values, axis=None)
    return float(ordered[ordered.size // 2] + ordered[(ordered.size - 1) // 2]) / 2


@lru_cache(maxsize=32)
def _positions(size: int, window: int, ends: Literal["reflect", "edge"]) -> Indices:
    return sliding_window_view(np.pad(np.arange(size), window // 2, ends), window).copy()
