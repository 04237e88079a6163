"""The errors of an autocorrelation or a mean-squared displacement, averaged over a finite run.

For a Gaussian signal with autocorrelation C and a run of length T, the errors of C at the lags t
and s have the covariance [R(t − s) + R(t + s)]/T, where R is C convolved with itself (Bartlett's
formula). A mean-squared displacement is 2[C(0) − C(t)]. R is written as Σ w·(1 + u/τ)·exp(−u/τ),
in which each term is what one exponential mode would give.
"""

from typing import Literal

import numpy as np
from scipy.optimize import nnls

from irt_core.arrays import Floats

Average = Literal["autocorrelation", "displacement"]

MODE_SPACING = 0.8  # in ln τ
MOST_MODES = 24
FREE = 3.0  # in ln τ beyond the last lag: so slow a mode stands for free diffusion
SERIES_BELOW = 0.02  # of u/τ
LONGEST = 100  # of u/τ, lest the exponential underflow


def mode_covariances(time: Floats, values: Floats, average: Average) -> tuple[Floats, ...]:
    """The τ and w of each term, and its covariance between the lags, of which the last is 1."""
    grows = average == "displacement"
    first, last = np.log(time[0]) - MODE_SPACING, FREE if grows else -MODE_SPACING
    tau = np.exp(np.linspace(first, last, min(int((last - first) / MODE_SPACING) + 2, MOST_MODES)))
    weights = _squared_spectrum(time, values, tau, grows=grows)
    tau, weights = tau[weights > 0], weights[weights > 0]
    term = _of_displacement if grows else _of_autocorrelation
    return tau, weights, np.array([term(time[:, None] / t, time / t) for t in tau])


def _of_autocorrelation(t: Floats, s: Floats) -> Floats:
    return _convolved(np.abs(t - s)) + _convolved(t + s)


def _of_displacement(t: Floats, s: Floats) -> Floats:
    def ends(u: Floats) -> Floats:
        """R less its first two terms, which cancel at short lags and would take all the digits."""
        series = u * u * u * (1 / 3 - u * (1 / 8 - u * (1 / 30 - u / 144)))
        return np.where(u < SERIES_BELOW, series, _convolved(u) - 1 + u * u / 2)

    short = ends(np.abs(t - s)) + ends(t + s) - 2 * ends(t) - 2 * ends(s)
    long = _of_autocorrelation(t, s) - 2 * _convolved(t) - 2 * _convolved(s) + 2
    return np.where(t + s < 1, short, long)


def _convolved(u: Floats) -> Floats:
    u = np.minimum(u, LONGEST)
    return (1 + u) * np.exp(-u)


def _squared_spectrum(time: Floats, values: Floats, tau: Floats, *, grows: bool) -> Floats:
    """The w, from modes that are fitted to the curve up to its first zero."""
    rows = np.logical_and.accumulate(values > 0)
    if not rows.any():
        return np.zeros(tau.size)
    u, values = time[rows, None] / tau, values[rows] / values[rows].max()
    try:
        if grows:
            sizes = nnls(-np.expm1(-u) / values[:, None], np.ones(values.size))[0]
        else:
            sizes = nnls(np.exp(-u), values)[0]
        shapes = 1 / (1 + (tau / tau[:, None]) ** 2)  # of each mode, at each ω = 1/τ
        target = (shapes @ (sizes * tau)) ** 2
        design = tau * shapes**2 / (target[:, None] + 1e-200)
        return nnls(design / design.max(0), np.ones(tau.size))[0] / design.max(0)
    except RuntimeError:  # no convergence, which leaves the other kinds of error
        return np.zeros(tau.size)
