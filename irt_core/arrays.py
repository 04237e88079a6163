"""Names for the array types."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]


def root_mean_square(values: Floats) -> float:
    """√⟨x²⟩."""
    return float(np.sqrt(np.mean(values**2)))
