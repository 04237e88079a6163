"""From a completed G* to the viscosities on the nodes of the slope sum."""

import numpy as np

from irt_core.arrays import Complexes, Floats

DECADES_BELOW = 5
DECADES_ABOVE = 3.5


def viscosities(omega: Floats, modulus: Complexes) -> tuple[Floats, Floats]:
    """η′ and η″ on `omega`, which starts at 0, from G* on the nodes after that (the last axis).

    The sum continues η as a constant. Its slopes fade out over the last decade, since a corner
    there would ring in G(t).
    """
    eta = modulus / omega[1:]  # η″ + iη′
    start = int(np.searchsorted(omega[1:], omega[-1] / 10))
    fade = np.sin(np.pi / 2 * np.log10(omega[-1] / omega[start + 2 :])) ** 2
    steps = np.diff(eta[..., start:]) * fade
    eta[..., start + 1 :] = eta[..., start, None] + np.cumsum(steps, axis=-1)
    eta = np.concatenate([1j * eta[..., :1].imag, eta], axis=-1)
    return np.ascontiguousarray(eta.imag), np.ascontiguousarray(eta.real)


def unrelaxed(modulus: complex, slope: float) -> float:
    """What the cosine sum lacks: G_e, and the area under η′ ∝ ω^(slope − 1) below the first node.

    `modulus` is G* at that node. The sum itself takes η′ as constant there.
    """
    return float(abs(modulus) * np.sinc(slope / 2) - 2 / np.pi * modulus.imag)
