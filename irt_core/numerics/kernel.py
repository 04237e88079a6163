"""The interval-slope sum: exact Fourier integrals of a piecewise-linear function.

With slopes a_k on the intervals [ω_k, ω_k+1], ω_0 = 0 and f constant beyond the last node,

    ∫ f cos(ωt) dω = Σ a_k [cos(ω_k+1 t) − cos(ω_k t)] / t²
    ∫ f sin(ωt) dω = Σ a_k [sin(ω_k+1 t) − sin(ω_k t)] / t² + f(0)/t

G(t) is 2/π times the first for f = η′, or the second for f = η″ (eqs. 30 and 31 of the
paper). Differences of kernels lose every digit at small ωt, so they are taken as products:
with the interval's middle m and half-width h, the terms are −Δf sin(mt) sinc(ht)/t and
Δf cos(mt) sinc(ht)/t. The variables may change places, to go from time to frequency.

The paper, here and throughout the library, is J. Ramírez and M. Tassieri, "i-Rheo-Tempo: A
Model-Free, Quadrature-Free Reconstruction of the Shear Relaxation Modulus from Complex Viscosity".
Equations and figures are numbered as in its preprint.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from irt_core.arrays import Floats
from irt_core.numerics.grid import Grid

BLOCK = 1 << 17  # kernel values that the direct sum holds at once
SHIFTS = 12  # measured: more copies of f no longer fit the cache
SERIES_BELOW = 0.03  # sinc h − 1 cancels below this h, and comes from its Taylor series
# With `smooth`, an interval fades out as it grows past FADE_PHASE radians. From FADE_END times
# that it counts for nothing, and the factor is held so that it cannot underflow.
FADE_PHASE, FADE_END, FADE_POWER = 2.5, 2.5, 6


def direct_sums(nodes: Floats, even: Floats, odd: Floats, at: Floats) -> tuple[Floats, Floats]:
    """∫ even(x) cos(xy) dx and ∫ odd(x) sin(xy) dx at each y > 0, in bounded memory.

    The nodes are any increasing values that start at 0. The functions may be columns of a table.
    """
    cosine, sine = np.empty((2, at.size, *even.shape[1:]))
    even_steps, odd_steps = np.diff(even, axis=0), np.diff(odd, axis=0)
    rows = max(1, BLOCK // nodes.size)
    for start in range(0, at.size, rows):
        block = slice(start, start + rows)
        x = at[block, None] * nodes
        s, c, c_less_one = _interval_kernels(x[:, :-1], x[:, 1:])
        # Where ωt < 1 the ones in c telescope to a single value of f, which spares their sum.
        slow = x[:, 1:] < 1
        cosine[block] = -s @ even_steps
        sine[block] = np.where(slow, c_less_one, c) @ odd_steps + odd[slow.sum(1)]
    return (cosine.T / at).T, (sine.T / at).T


def fast_sums(
    grid: Grid, even: Floats, odd: Floats, *, smooth: bool = False
) -> tuple[Floats, Floats]:
    """The same integrals over `grid.omega` at `grid.time`, for one spectrum or a row each.

    On the grid a kernel depends on k and j through one lattice index, so the sum is a
    correlation. Its terms are gathered by node: f_k times the difference of the kernels on
    either side. An FFT would be quicker still, but loses small values beside large ones.

    With `smooth`, intervals that are long against the period 2π/t fade out. For a smooth f their
    terms should cancel, and on a coarse grid they do not.
    """
    p, q, count = grid.node_stride, grid.time_stride, grid.omega.size - 1
    lattice = np.arange(p * (count - 1) + q * (grid.time.size - 1) + 1)
    x = grid.omega[1] * grid.time[0] * np.exp(grid.unit * lattice)
    s, c, c_less_one = _interval_kernels(x[:-p], x[p:])
    if smooth:
        fade = np.exp(-(np.minimum((x[p:] - x[:-p]) / FADE_PHASE, FADE_END) ** FADE_POWER))
        s, c = s * fade, c * fade
    s0, _, c0_less_one = _interval_kernels(np.zeros(1), grid.omega[1] * grid.time)
    first = q * np.arange(grid.time.size)
    last = first + p * (count - 2)

    def inner(weights: Floats, f: Floats) -> Floats:
        if f.ndim == 1 and not f.any():
            return np.zeros(grid.time.size)
        if f.ndim == 1 and p == 1:
            return _correlate(weights, f[2:-1], q)
        matrix = sliding_window_view(weights, p * (count - 3) + 1)[::q, ::p]
        return f[..., 2:-1] @ np.ascontiguousarray(matrix).T

    cosine = (
        even[..., :1] * s0
        + even[..., 1:2] * (s[first] - s0)
        + inner(s[p:] - s[:-p], even)
        - even[..., -1:] * s[last]
    )
    falls = np.where(x[2 * p :] < 1, c_less_one[:-p] - c_less_one[p:], c[:-p] - c[p:])
    sine = (
        -odd[..., :1] * c0_less_one
        + odd[..., 1:2] * (c0_less_one - c_less_one[first])
        + inner(falls, odd)
        + odd[..., -1:] * c[last]
    )
    return cosine / grid.time, sine / grid.time


def interval_shares(nodes: Floats, even: Floats, odd: Floats, at: float) -> tuple[Floats, Floats]:
    """Each interval's term in the two sums at one y. The sine sum also has odd(0)/y."""
    s, c, _ = _interval_kernels(at * nodes[:-1], at * nodes[1:])
    return -s * np.diff(even) / at, c * np.diff(odd) / at


def _correlate(weights: Floats, f: Floats, stride: int) -> Floats:
    """Σ_k weights[k + stride·j]·f[k] for each j, arranged as matrix products.

    With j = SHIFTS·u + v, rows of `weights` that start a block apart (u) meet copies of f that
    are shifted by v strides. The sum over k is cut into blocks, so that no row needs copying.
    """
    outputs = (weights.size - f.size) // stride + 1
    block = stride * SHIFTS
    rows, blocks = -(-outputs // SHIFTS), f.size // block + 2
    padded_weights, padded_f = np.zeros((blocks + rows - 1) * block), np.zeros((blocks + 1) * block)
    padded_weights[: weights.size], padded_f[block : block + f.size] = weights, f
    left = sliding_window_view(padded_weights, rows * block)[::block].reshape(blocks, rows, block)
    shifted = np.array(sliding_window_view(padded_f, blocks * block)[block:0:-stride])
    right = shifted.reshape(SHIFTS, blocks, block).transpose(1, 2, 0)
    return (left @ right).sum(0).ravel()[:outputs]


def _interval_kernels(left: Floats, right: Floats) -> tuple[Floats, Floats, Floats]:
    """The means of sin, of cos and of cos − 1 from left to right, each to full precision."""
    middle, half = (right + left) / 2, (right - left) / 2
    sine, versine = _sine_and_versine(middle)
    sinc = _sine_and_versine(half)[0] / half
    h2 = np.minimum(half, 1) ** 2
    series = h2 * (-1 / 6 + h2 * (1 / 120 - h2 / 5040))
    sinc_less_one = np.where(half < SERIES_BELOW, series, sinc - 1)
    fall = versine * sinc
    return sine * sinc, sinc - fall, sinc_less_one - fall


def _sine_and_versine(x: Floats) -> tuple[Floats, Floats]:
    """sin x and 1 − cos x from one tangent of x/2, which is the cheaper call."""
    tangent = np.tan(x / 2)
    sine = 2 * tangent / (1 + tangent * tangent)
    return sine, sine * tangent
