"""The part of a sweep that lies outside its valid frequency range."""

import numpy as np

from dashboard.plots.axes import Axes, Trace
from dashboard.plots.styles import GREY, Style
from irt_core import Reconstruction
from irt_core.data.viscosity import SAME_FREQUENCY

SHADE = Style("band", GREY, alpha=0.16)
REACH = 1e3  # the factor by which the shade runs on beyond the points, and so out of the frame


def shade(axes: Axes, result: Reconstruction) -> Trace:
    """Each excluded end, from halfway in ln ω between the last point in use and the next."""
    sweep, (low, high) = result.spectrum, result.valid_range
    sizes = np.abs([sweep.storage, sweep.loss])
    drawn = np.isfinite(sizes) & (sizes > 0)
    omega = sweep.omega[np.isfinite(sweep.omega) & (sweep.omega > 0) & drawn.any(0)]
    below, above = (
        omega[omega < low * (1 - SAME_FREQUENCY)],
        omega[omega > high * (1 + SAME_FREQUENCY)],
    )
    if not (below.size or above.size):
        return None
    gap = [np.nan, np.nan]
    with np.errstate(over="ignore"):
        left = [below.min() / REACH, np.sqrt(low * below.max())] if below.size else gap
        right = [np.sqrt(high * above.min()), above.max() * REACH] if above.size else gap
        bottom, top = sizes[drawn].min() / REACH, sizes[drawn].max() * REACH
    x = np.array([*left, np.nan, *right])
    band = axes.band(SHADE, "Excluded range", x, np.full(x.size, bottom), np.full(x.size, top))
    return None if band is None else axes.restyled(band, SHADE, legend="Excluded")
