"""The size of a derived sweep's errors at a few frequencies, and errors rebuilt from that size."""

import numpy as np

from irt_core.arrays import Complexes, Floats
from irt_core.data.rounding import two_figures

STATED_FREQUENCIES = 5
LEAST_SIZE, LARGEST_SIZE = 1e-5, 10.0
BUMPS_PER_DECADE, MOST_BUMPS = 2, 60
MARGIN = 1.2  # over the stated size, since the shape of the errors is lost; set by simulation


def error_sizes(omega: Floats, changes: Complexes) -> tuple[Floats, Floats]:
    """A few frequencies, and the standard deviation of ln G* at each, given its changes."""
    order = np.argsort(omega)
    x, size = np.log(omega[order]), np.linalg.norm(changes[order], axis=1)
    at = np.unique(np.linspace(x[0], x[-1], 2 * STATED_FREQUENCIES + 1)[1::2])
    return np.exp(at), np.interp(at, x, size).clip(LEAST_SIZE, LARGEST_SIZE)


def sizes_in_words(at: Floats, sizes: Floats) -> str:
    """Such as '2 % at 1 rad/s, 3 % at 10 rad/s (one standard deviation)'."""
    pairs = zip(at, sizes, strict=True)
    words = (f"{two_figures(100 * size)} % at {two_figures(w)} rad/s" for w, size in pairs)
    return f"{', '.join(words)} (one standard deviation)"


def approximate_changes(omega: Floats, at: Floats, sizes: Floats) -> Complexes:
    """Causal changes of ln G* at each ω, each a decade wide, of the sizes stated at `at`."""
    known = np.isfinite(omega) & (omega > 0)
    x = np.log(np.where(known, omega, omega[known.argmax()] if known.any() else 1))
    count = min(round(BUMPS_PER_DECADE * np.ptp(x) / np.log(10)) + 1, MOST_BUMPS)
    centres = np.linspace(x.min(), x.max(), count)
    stated = np.log(at.clip(1e-99)), np.log(sizes.clip(LEAST_SIZE, LARGEST_SIZE))
    size = np.exp(np.interp(centres, *stated))
    bumps = 1 / (1 + 1j * np.sinh((x[:, None] - centres).clip(-100, 100)))
    return MARGIN * np.column_stack([size * bumps**2, np.full(x.size, size.min())])
