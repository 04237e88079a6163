"""Mean relative absolute errors (MRAE), as fractions, over the times that can be trusted."""

import numpy as np

from irt_core.arrays import Flags
from irt_core.data.measurements import Reference
from irt_core.relaxation.result import Reconstruction


def trusted(result: Reconstruction) -> Flags:
    """The reliable times; in the paper's mode, those before a branch first meets the threshold."""
    if result.reliable is not None:
        return result.reliable
    lesser = np.minimum(result.from_eta_prime, result.from_eta_double_prime)
    return np.logical_and.accumulate(lesser > result.threshold)


def branch_mrae(result: Reconstruction) -> float | None:
    """The η′ branch against the η″ branch; None if no time is trusted."""
    kept = trusted(result)
    ratio = result.from_eta_prime[kept] / result.from_eta_double_prime[kept]
    return float(np.abs(ratio - 1).mean()) if ratio.size else None


def reference_mrae(result: Reconstruction, reference: Reference) -> float | None:
    """The best estimate against a measured G(t), evenly in ln t; None without shared times."""
    time, modulus = reference.time, reference.modulus
    rows = np.flatnonzero(np.isfinite(time) & np.isfinite(modulus) & (time > 0))
    if rows.size < 2:
        return None
    rows = rows[np.argsort(time[rows])]
    x, known, values = np.log(result.time), np.log(time[rows]), modulus[rows]
    if (values > 0).all():
        expected = np.exp(np.interp(x, known, np.log(values)))
    else:
        expected = np.interp(x, known, values)
    kept = trusted(result) & (x >= known[0]) & (x <= known[-1]) & (expected != 0)
    return float(np.abs(result.modulus[kept] / expected[kept] - 1).mean()) if kept.any() else None
