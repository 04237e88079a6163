"""A running median. SciPy's corrupts memory in 1.15.1, which hermes-rheo installs."""

from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from irt_core.arrays import Floats


def running_median(
    values: Floats, window: int, ends: Literal["reflect", "edge"] = "reflect"
) -> Floats:
    """The median of an odd `window` along the last axis, padded as `numpy.pad` does it."""
    half = window // 2
    padded = values[..., np.pad(np.arange(values.shape[-1]), half, ends)]
    return np.sort(sliding_window_view(padded, window, axis=-1))[..., half]
