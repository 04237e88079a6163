"""A sweep as the data of a regression: pooled values of ln G*, their noise and shared errors."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from irt_core.arrays import Complexes, Floats
from irt_core.laboratory.curve import DECADE, causal_curve, residuals
from irt_core.relaxation.result import Reconstruction

FLOORS = np.geomspace(1e-6, 10, 15)[:, None]  # candidates for κ
LEAST_NOISE = 1e-3  # relative: the quadrature of a sharp H(τ) is no more accurate
LOCAL_POINTS = 9  # over which the noise may exceed the sweep's
LOCAL_ONSET = 2.0  # the ratio of variances that is put down to chance
TERMS_PER_DECADE = 2.0  # about the degrees of freedom that the causal curve has used
CHANCE = 1.5  # standard errors of an autocorrelation that are put down to chance
MOST_SHARED, MOST_ROWS = 24, 4000  # of the stated errors, which are smooth in frequency
SMOOTHED_SHARE = 0.3  # of its stated error: the noise of a sweep that was smoothed at its source


@dataclass(frozen=True, eq=False)
class Observations:
    """ln G* at x = ln ω.

    Attributes
    ----------
    weights : ndarray
        Two rows. The real part of a change of ln G* times each is that change of G′, and of G″,
        in standard deviations of the noise.
    shared : ndarray
        Errors of ln G* that the points share, as columns of one standard deviation each.
    """

    x: Floats
    log_modulus: Complexes
    weights: Complexes
    shared: Complexes

    def whiten(self, changes: Complexes) -> Floats:
        """Changes of ln G*, with the points along the last axis, in units of the noise."""
        return np.concatenate([(changes * w).real for w in self.weights], axis=-1)


def observations(source: Reconstruction, step: float) -> Observations:
    """The valid points, pooled within each `step` of ln ω.

    The noise of each modulus is σ·√(modulus² + κ²|G*|²), with σ and κ of greatest likelihood
    given the residuals about the causal curve. κ stands for noise in the phase angle.
    """
    x, residual = residuals(source)
    parts = _parts(causal_curve(source, x))
    errors = (parts * residual).real
    scales = [np.hypot(part.real, FLOORS) for part in parts]
    squares = sum(((e / s) ** 2).sum(1) for e, s in zip(errors, scales, strict=True))
    deviance = 2 * x.size * np.log(squares + 1e-30) + 2 * np.log(scales).sum((0, 2))
    floor = FLOORS[deviance.argmin(), 0]
    scaled = errors / np.hypot(parts.real, floor)
    precision = 1 / _variance(x, scaled)

    _, pool = np.unique(np.floor((x - x[0]) / step + 1e-6), return_inverse=True)
    total = np.bincount(pool, precision)
    at, *means = (np.bincount(pool, precision * values) / total for values in (x, *scaled))
    curve = causal_curve(source, at)
    parts = _parts(curve)
    scale = np.hypot(parts.real, floor)
    storage, loss = means * scale
    shared, unshared = _stated_errors(source, at)
    deviation = scale * np.sqrt(1 / total + LEAST_NOISE**2)
    deviation = np.hypot(deviation, np.linalg.norm((parts[..., None] * unshared).real, axis=2))
    return Observations(at, curve + (storage + 1j * loss) / parts[0], parts / deviation, shared)


def autocorrelation_inflation(x: Floats, errors: Floats) -> float:
    """(1 + ρ)/(1 − ρ) for the rows' lag-1 autocorrelation beyond chance; at most a decade's."""
    rho = np.vdot(errors[:, 1:], errors[:, :-1]) / (np.vdot(errors, errors) + 1e-30)
    rho = np.clip(rho - (1 - rho) * CHANCE / np.sqrt(errors.size), 0, 0.999)
    return float(min((1 + rho) / (1 - rho), max(x.size / max(np.ptp(x) / DECADE, 1), 1)))


def _parts(log_modulus: Complexes) -> Complexes:
    """Two rows whose real parts are G′/|G*| and G″/|G*|."""
    return np.exp(1j * log_modulus.imag) * np.array([[1], [-1j]])


def _variance(x: Floats, errors: Floats) -> Floats:
    """σ² at each point: the sweep's, or more where the residuals are larger or autocorrelated."""
    decades = max(np.ptp(x) / DECADE, 1)
    freedom = max(errors.size - TERMS_PER_DECADE * (decades + 1), errors.size / 2)
    squares = (errors**2).sum(0)
    local = uniform_filter1d(squares / 2, LOCAL_POINTS) / LOCAL_ONSET
    variance = np.maximum(squares.sum() / freedom, local) + 1e-30
    return variance * autocorrelation_inflation(x, errors)


def _stated_errors(source: Reconstruction, x: Floats) -> tuple[Complexes, Complexes]:
    """A derived sweep's errors at x: the principal components, and what counts as noise."""
    sweep = source.spectrum
    if sweep.uncertainty is None:
        return np.zeros((x.size, 0), complex), np.zeros((x.size, 0), complex)
    rows = np.delete(np.arange(sweep.omega.size), source.left_out)
    rows = rows[np.argsort(sweep.omega[rows])][:: 1 + rows.size // MOST_ROWS]
    at = np.log(sweep.omega[rows])
    # The mean over the rows nearest to each x, from running sums
    ends = np.searchsorted(at, (x[1:] + x[:-1]) / 2)
    first = np.append(np.searchsorted(at, 1.5 * x[0] - 0.5 * x[min(1, x.size - 1)] - 1e-9), ends)
    last = np.append(ends, np.searchsorted(at, 1.5 * x[-1] - 0.5 * x[-min(2, x.size)] + 1e-9))
    table, pool = sweep.uncertainty.pooled
    changes = table[pool[rows]]
    sums = np.vstack([np.zeros((1, changes.shape[1])), changes.cumsum(0)])
    changes = (sums[last] - sums[first]) / np.maximum(last - first, 1)[:, None]
    size = np.linalg.norm(changes, axis=1, keepdims=True) + 1e-30
    turned = np.linalg.svd(np.vstack([changes.real / size, changes.imag / size]), False)[2]
    changes = changes @ turned.T
    unshared = changes[:, MOST_SHARED:]
    if sweep.uncertainty.causal:
        unshared = np.hstack([unshared, SMOOTHED_SHARE * changes])
    return changes[:, :MOST_SHARED], unshared
