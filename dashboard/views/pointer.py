"""Which point of a logarithmic plot a visitor has clicked."""

import numpy as np
from bokeh.events import Tap
from bokeh.models import Plot

from dashboard.plots.units import Units
from irt_core import Spectrum
from irt_core.arrays import Floats

REACH = 10  # pixels


def clicked_rows(spectrum: Spectrum, figure: Plot, click: Tap, units: Units) -> list[int]:
    """The row whose marker of G′ or G″ is under the pointer, if there is one."""
    moduli = np.abs([spectrum.storage, spectrum.loss]) * units.of("Pa")[1]
    return clicked_points(spectrum.omega * units.of("rad/s")[1], moduli, figure, click)


def clicked_points(x: Floats, y: Floats, figure: Plot, click: Tap) -> list[int]:
    """The same for any points, in the units of the plot. `y` may have a row for each quantity."""
    across, up = figure.x_range, figure.y_range
    with np.errstate(all="ignore"):
        dx = np.log(x / click.x) / np.log(across.end / across.start)
        dy = np.log(np.atleast_2d(y) / click.y) / np.log(up.end / up.start)
        distance = np.hypot(dx * figure.inner_width, dy * figure.inner_height)
    distance = np.nan_to_num(distance, nan=np.inf).min(axis=0)
    point = int(distance.argmin())
    return [point] if distance[point] <= REACH else []
