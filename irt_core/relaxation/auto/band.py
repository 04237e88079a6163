"""The 95 % band, and where the curve can be trusted."""

import numpy as np
from scipy.ndimage import binary_opening
from scipy.special import stdtrit

from irt_core.arrays import Complexes, Flags, Floats
from irt_core.numerics.kernel import fast_sums
from irt_core.relaxation.auto.misfit import lasting_misfit
from irt_core.relaxation.auto.points import Points
from irt_core.relaxation.auto.resampling import Resampling, per_frequency
from irt_core.relaxation.auto.resonance import INSIDE, own_resonance, scatter_only
from irt_core.relaxation.auto.smoothing import CausalCurve

QUANTILE = 0.975  # the upper end of a two-sided 95 % interval
FEWEST_DEGREES = 2  # degrees of freedom; with fewer, Student's t makes the band useless
# The penalties are learnt from the same data, which narrows the band. tests/benchmarks/accuracy.py
# gives the coverage with and without this factor.
COVERAGE_INFLATION = 1.07
WIDEST = 0.25  # half-width over |G| at which the curve stops being reliable
RIPPLE = 0.01  # a rise of G(t) that needs no explanation
PROOF = 3  # half-widths of the band by which a rise must stand out
LONGEST_NODE = 0.3  # decades for which a ringing G(t) may be too near zero to be resolved
FEW_COLUMNS = 8
SHORTEST = 0.1  # decades; a shorter stretch between unreliable ones is chance


def curve_changes(fitted: CausalCurve, smoothed: CausalCurve, smooth_errors: Floats) -> Floats:
    """Independent changes of the coefficients, as columns that add up to a 95 % half-width.

    The covariance is that of the curve before its ends were imposed, since they may be wrong. The
    smooth errors are added to it, and what the user's own strength of smoothing moved.
    """
    moved = (smoothed.coefficients - fitted.coefficients) / 2
    changes = np.column_stack([fitted.covariance_factor, smooth_errors, moved])
    if smooth_errors.shape[1] > FEW_COLUMNS:
        # The same covariance in fewer columns, each of which costs a sum.
        changes = np.asarray(np.linalg.qr(changes.T, mode="r")).T
    # Student's t, since the noise of each channel is an estimate
    freedom = max(FEWEST_DEGREES, (1 - fitted.leverage).sum() / 2)
    return COVERAGE_INFLATION * stdtrit(freedom, QUANTILE) * changes


def on_the_nodes(nodes: Resampling, changes: Floats) -> Complexes:
    """The covariance factor of ln G* at the coarse nodes, from that of the coefficients."""
    spread = np.empty((len(nodes.coarse_terms), changes.shape[1]), complex)
    spread.real = np.ascontiguousarray(nodes.coarse_terms.real) @ changes
    spread.imag = np.ascontiguousarray(nodes.coarse_terms.imag) @ changes
    return spread


def band_half_width(
    points: Points, fitted: CausalCurve, spread: Complexes, nodes: Resampling, modulus: Floats
) -> Floats:
    """Half the band at each time, from the `spread` of the curve, its misfit and resampling."""
    grid, x = nodes.grid, -np.log(nodes.grid.time)
    misfit = np.interp(x, points.x, lasting_misfit(fitted.residual)) * modulus
    # Chords miss a curve by the square of their length, over the square of its features' width.
    step = grid.unit * grid.node_stride / fitted.basis.dampings.min(initial=1)
    resampling = step**2 / 2 * np.exp(nodes.log_modulus(x).real)
    return propagated(_effects(nodes, spread), nodes.coarse.time, grid.time, misfit) + resampling


def propagated(effects: Floats, coarse_time: Floats, time: Floats, misfit: Floats) -> Floats:
    """The half-width of G(t) or J(t): the root sum of squares of the `effects` and the `misfit`.

    `effects` has a row for each independent error, at the coarse times.
    """
    log_spread = np.log(np.linalg.norm(effects, axis=0))
    return np.hypot(np.exp(np.interp(np.log(time), np.log(coarse_time), log_spread)), misfit)


def _effects(nodes: Resampling, spread: Complexes) -> Floats:
    """What each independent change of the coefficients does to G(t), as a row.

    G(t) is linear in G*, so each change goes through the same sum as the spectrum itself. G* is
    linearised in the coefficients (the delta method).
    """
    coarse = nodes.coarse
    storage = (np.exp(nodes.coarse_log_modulus) * spread.T).real
    eta = per_frequency(coarse, storage)
    _, sine = fast_sums(coarse, np.zeros(coarse.omega.size), eta, smooth=True)
    return 2 / np.pi * sine


def rings(
    points: Points, curve: CausalCurve, time: Floats, modulus: Floats, half_width: Floats
) -> bool:
    """Whether the data proves that the material's G(t) rises or changes sign.

    An instrument rings too, but at the edge of its range, and never as cleanly.
    """
    if curve.basis.resonances.size:
        resolved = half_width <= WIDEST * np.abs(modulus)
        decays = _decaying(modulus, resolved & (modulus > 0))
        # Exact data may take a resonance merely to follow a sharp bend.
        return bool((resolved & ~decays).any()) and own_resonance(points, curve)
    inside = (points.x[0] + INSIDE < -np.log(time)) & (-np.log(time) < points.x[-1] - INSIDE)
    modulus, half_width = modulus[inside], half_width[inside]
    ceiling = np.minimum.accumulate(modulus + PROOF * half_width)
    proven = (ceiling < 0) | (modulus - PROOF * half_width > ceiling)
    return curve.noise.inflation == 1 and bool(proven.any()) and scatter_only(curve)


def reliable_times(
    time: Floats, modulus: Floats, half_width: Floats, measured: Flags, *, ringing: bool
) -> Flags:
    """The `measured` times with a narrow band, less any rise or change of sign not proven."""
    reliable = measured & (half_width <= WIDEST * np.abs(modulus))
    if ringing:
        # Once the ringing has died away, what stands out from the band again is ripple.
        kept = time[reliable]
        ends = kept[:-1][np.diff(np.log10(kept)) > LONGEST_NODE]
        return reliable & (time <= ends.min(initial=np.inf))
    reliable &= modulus > 0
    # Either the times after a rise are at fault, or those before its peak. The fewer are dropped.
    peak = np.where(reliable, modulus, 0).argmax()
    from_peak = reliable & ((time >= time[peak]) | ((1 + RIPPLE) * modulus >= modulus[peak]))
    reliable = max((_decaying(modulus, some) for some in (reliable, from_peak)), key=np.sum)
    count = round(SHORTEST * (time.size - 1) / np.log10(time[-1] / time[0]))
    return binary_opening(reliable, np.ones(max(1, count), bool))


def _decaying(modulus: Floats, kept: Flags) -> Flags:
    return kept & (modulus <= (1 + RIPPLE) * np.minimum.accumulate(np.where(kept, modulus, np.inf)))
