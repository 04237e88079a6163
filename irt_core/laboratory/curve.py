"""The smoothed G*(ω) over the valid frequency range, with its covariance."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from irt_core.arrays import Complexes, Floats
from irt_core.derived.source import between, curve_logarithm, measured_times
from irt_core.relaxation.result import Reconstruction

DECADE = float(np.log(10))
RESIDUAL_WINDOW = 0.25 * DECADE  # the standard deviation of the Gaussian that averages residuals
RESIDUAL_Z = 2.0  # standard errors of a mean residual that are put down to noise
SCATTER_POINTS = 9
LEAST_WEIGHT = 1e-3  # of one point: with less nearby, a node has no residual


@dataclass(frozen=True, eq=False)
class Curve:
    """ln G* = ln|G*| + iδ at even steps of x = ln ω, from the lowest valid ω to the highest.

    Attributes
    ----------
    covariance_factor : ndarray
        Independent changes of ln G*, as columns. Their root sum of squares is a 95 % half-width.
    phase_scatter : ndarray
        The root mean square of the nearby points' residuals in δ.
    """

    x: Floats
    log_modulus: Complexes
    covariance_factor: Complexes
    phase_scatter: Floats

    def at(self, x: float) -> tuple[complex, Complexes]:
        """ln G* and its row of the covariance factor at ln ω = x."""
        value, row = _cubic(self.x, np.array([x]), self.log_modulus, self.covariance_factor)
        return complex(value[0]), row[0]


def valid_curve(source: Reconstruction) -> Curve:
    """The causal curve, moved onto the points wherever they depart from it by more than noise.

    A laboratory reports the moduli that it measured, even where they fail the Kramers–Kronig
    check. The departure then counts as one more error of |G*|, and one of δ.
    """
    curve = source.conditioned
    assert curve
    nodes = np.log(curve.grid.omega[1:])
    high, low = -np.log(measured_times(source))
    x = np.linspace(low, high, max(4, round((high - low) / (nodes[-1] - nodes[-2])) + 1))
    log_modulus, factor = _cubic(nodes, x, curve_logarithm(curve), curve.changes)
    at, residual = residuals(source)
    of_size, of_phase = (_systematic(x, at, part) for part in (residual.real, residual.imag))
    factor = np.column_stack([factor, of_size, 1j * of_phase])
    squares = uniform_filter1d(residual.imag**2, SCATTER_POINTS).clip(0)
    scatter = np.interp(x, at, np.sqrt(squares))
    return Curve(x, log_modulus + of_size + 1j * of_phase, factor, scatter)


def causal_curve(source: Reconstruction, x: Floats) -> Complexes:
    """ln G* of the conditioned curve at ln ω = x."""
    curve = source.conditioned
    assert curve
    return _cubic(np.log(curve.grid.omega[1:]), x, curve_logarithm(curve))[0]


def residuals(source: Reconstruction) -> tuple[Floats, Complexes]:
    """ln ω and ln(measured G*/causal G*) of the points in the valid range, less the outliers."""
    points = source.usable or source.measured
    used = between(1 / points.omega, measured_times(source))
    sound = used & ~np.isin(points.omega, source.spectrum.omega[list(source.discounted)])
    used = sound if sound.sum() > used.sum() / 2 else used
    x = np.log(points.omega[used])
    measured = (points.omega * (points.double_prime + 1j * points.prime))[used]
    return x, np.log(measured / np.exp(causal_curve(source, x)))


def _cubic(nodes: Floats, x: Floats, *tables: np.ndarray) -> list[Complexes]:
    """The rows of each table at x, by Lagrange's polynomial through four evenly spaced nodes."""
    position = np.interp(x, nodes, np.arange(nodes.size))
    first = np.clip(position.astype(int) - 1, 0, nodes.size - 4)
    a, b, c, d = (position - first - k for k in range(4))
    weights = -b * c * d / 6, a * c * d / 2, -a * b * d / 2, a * b * c / 6
    return [
        np.sum([w * table[first + k].T for k, w in enumerate(weights)], axis=0).T
        for table in tables
    ]


def _systematic(x: Floats, at: Floats, residual: Floats) -> Floats:
    """The local mean of the residuals at each x, shrunk to 0 where noise could explain it."""
    if at.size < 2:
        return np.zeros(x.size)
    step = x[1] - x[0]
    node = np.rint((at - x[0]) / step).astype(int).clip(0, x.size - 1)
    variance = np.gradient(residual) ** 2 + np.diff(residual, append=residual[-2]) ** 2 / 4
    sums = [np.bincount(node, part, x.size) for part in (np.ones(at.size), residual, variance)]
    width = RESIDUAL_WINDOW / step
    weight, total, squares = gaussian_filter1d(np.array(sums), width, mode="constant")
    peak = 1 / (np.sqrt(2 * np.pi) * width)  # the weight of a point at the node itself
    weight = np.maximum(weight, LEAST_WEIGHT * peak)
    mean, standard_error = total / weight, np.sqrt(peak * squares) / weight
    noise = (RESIDUAL_Z * standard_error / np.maximum(np.abs(mean), np.finfo(float).eps)) ** 2
    return mean * np.maximum(1 - noise, 0)
