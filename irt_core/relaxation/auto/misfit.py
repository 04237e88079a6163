"""The misfit: the autocorrelated part of a curve's residuals, as opposed to their scatter."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from irt_core.arrays import Complexes, Floats
from irt_core.numerics.medians import running_median

WINDOW = 7  # points over which a misfit is averaged


def systematic(residual: Complexes) -> float:
    """The misfit's root mean square, from the lag-1 autocovariance; 0 where that is negative."""
    return float(np.sqrt(max(0, _products(residual).mean())))


def autocorrelation_score(residual: Complexes) -> float:
    """The lag-1 autocorrelation as a z-score: in standard errors of what scatter would give."""
    products = _products(residual)
    return float(products.sum() * np.sqrt(2 * products.size) / np.vdot(residual, residual).real)


def local_misfit(residual: Complexes) -> Floats:
    """The misfit's root mean square near each point."""
    products = np.append(_products(residual), 0)
    return np.sqrt(np.maximum(uniform_filter1d(products, WINDOW), 0))


def lasting_misfit(residual: Complexes) -> Floats:
    """The running median of the residuals, as far as it exceeds their scatter."""
    level = running_median(np.array([residual.real, residual.imag]), WINDOW)
    steps = np.abs(np.diff([residual.real, residual.imag], append=level[:, -1:]))
    scatter = running_median(steps, 2 * WINDOW + 1)
    return np.hypot(*np.maximum(np.abs(level) - scatter, 0))


def _products(residual: Complexes) -> Floats:
    return (residual[1:] * residual[:-1].conj()).real
