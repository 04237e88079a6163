"""From the completed curve to the viscosities on the nodes of the slope sum."""

from dataclasses import dataclass
from math import ceil, log

import numpy as np
from scipy.interpolate import CubicSpline

from irt_core.arrays import Complexes, Floats
from irt_core.data.viscosity import Viscosity
from irt_core.numerics.grid import Grid, log_grid
from irt_core.relaxation.auto.smoothing import CausalCurve
from irt_core.settings import Settings

DECADES_BELOW = 5
DECADES_ABOVE = 3.5
COARSE_STEP = 0.06  # in ln ω: the curve and its band are found at this step, then interpolated
MOST_COARSE = (4000, 500)  # nodes and times
MOST_FOR_RESONANCE = 40_000
# Nodes within a step of ζ in ln ω, which is the half-width of a resonance of damping ratio ζ.
COARSE_PER_DAMPING = 5
FINE_PER_DAMPING = 60


@dataclass(frozen=True, eq=False)
class Resampling:
    """The curve on the fine grid of the sum, and its terms on the coarse grid of the band."""

    grid: Grid
    viscosity: Viscosity
    coarse: Grid
    coarse_terms: Complexes
    coarse_log_modulus: Complexes
    log_modulus: "CubicSpline[np.complex128]"  # ln G* against ln ω


def resample(curve: CausalCurve, window: tuple[float, float], settings: Settings) -> Resampling:
    """Evaluate the curve far beyond both edges; a sharp resonance gets more nodes."""
    span = window[0] / 10**DECADES_BELOW, window[1] * 10**DECADES_ABOVE
    reach, sharpest = log(span[1] / span[0]), curve.basis.dampings.min(initial=np.inf)
    step = min(COARSE_STEP, sharpest / COARSE_PER_DAMPING)
    nodes, times = np.minimum([reach / step, log(window[1] / window[0]) / step / 2], MOST_COARSE)
    coarse = log_grid(window, span, ceil(nodes), ceil(times) + 1)
    x = np.log(coarse.omega[1:])
    terms = curve.basis.terms(x)
    on_coarse = terms @ curve.coefficients
    log_modulus = CubicSpline(x, on_coarse)

    nodes = max(
        settings.resample_points, min(ceil(FINE_PER_DAMPING * reach / sharpest), MOST_FOR_RESONANCE)
    )
    grid = log_grid(window, span, nodes, settings.time_points)
    modulus = np.exp(log_modulus(np.log(grid.omega[1:]).clip(x[0])))
    prime, double_prime = (per_frequency(grid, part) for part in (modulus.imag, modulus.real))
    prime[0] = prime[1]
    return Resampling(
        grid, Viscosity(grid.omega, prime, double_prime), coarse, terms, on_coarse, log_modulus
    )


def per_frequency(grid: Grid, modulus: Floats) -> Floats:
    """G′/ω or G″/ω along the last axis, after a 0 for the zero-frequency node.

    The sum continues η as a constant. A corner there would ring in G(t), so the slopes fade out
    over the last decade.
    """
    omega = grid.omega
    eta = np.zeros((*modulus.shape[:-1], omega.size))
    eta[..., 1:] = modulus / omega[1:]
    start = int(np.searchsorted(omega, omega[-1] / 10))
    fade = np.sin(np.pi / 2 * np.log10(omega[-1] / omega[start + 1 :])) ** 2
    eta[..., start + 1 :] = eta[..., start, None] + (np.diff(eta[..., start:]) * fade).cumsum(-1)
    return eta


def unrelaxed(eta: Viscosity, slope: float) -> float:
    """What the cosine sum lacks: G_e, and the area under η′ ∝ ω^(slope − 1) below the first node.

    The sum itself takes η′ as constant there. G_e is the term that eq. 5 of the paper has and
    eq. 7, for liquids, has not.
    """
    size = np.hypot(eta.prime[1], eta.double_prime[1])
    return float(eta.omega[1] * (size * np.sinc(slope / 2) - 2 / np.pi * eta.prime[1]))
