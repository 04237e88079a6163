"""Isotherms in time, as they were measured and as one master curve."""

from collections.abc import Sequence

import holoviews as hv
import numpy as np

from dashboard.plots.axes import CHOSEN, Axes, Axis, Plots, Strand, Trace
from dashboard.plots.ranges import every
from dashboard.plots.styles import GREY, Style
from dashboard.plots.units import Units
from irt_core import MasterCurve
from irt_core.arrays import Floats, Indices
from irt_core.superposition.in_time.alignment import TimeAlignment

POINTS = Style("points", size=5)
HALO = Style("line", GREY, 12, alpha=0.3)
MOST_POINTS = 1500  # of all isotherms together


def plots(master: MasterCurve, colours: Sequence[str], chosen: int | None = None) -> Plots:
    """Both, with a colour for each position. The isotherm at the position `chosen` is shaded."""
    return {
        "master_in_time": _reduced(master, colours, chosen),
        "isotherms_in_time": _measured(master, colours),
    }


def drawn_points(master: MasterCurve, units: Units) -> tuple[Indices, Floats, Floats]:
    """For each point of the master curve: the position of its isotherm, and its x and y."""
    _, unit, strands = _strands(master, [GREY] * len(master.sweeps), shifted=True)
    positions = np.repeat(list(strands), [strand.x.size for strand in strands.values()])
    x, y = np.hstack([(strand.x, strand.y) for strand in strands.values()])
    return positions, x, y * units.of(unit)[1]


def _reduced(master: MasterCurve, colours: Sequence[str], chosen: int | None) -> hv.Overlay:
    name, unit, strands = _strands(master, colours, shifted=True)
    scaled = f"bT·{name}" if unit == "Pa" else f"{name}/bT"
    axes = Axes(Axis("t/aT", "s"), Axis(scaled, unit))
    traces: list[Trace] = [axes.family(POINTS, name, strands.values())]
    if chosen is not None and (strand := strands.get(chosen)):
        traces.append(axes.trace(HALO, CHOSEN, strand.x, strand.y, legend=""))
    return axes.plot("Master curve", traces)


def _measured(master: MasterCurve, colours: Sequence[str]) -> hv.Overlay:
    name, unit, strands = _strands(master, colours, shifted=False)
    axes = Axes(Axis("Measured t", "s"), Axis(name, unit))
    family = axes.family(POINTS, name, strands.values(), listed=False)
    return axes.plot("Isotherms as measured", [family])


def _strands(
    master: MasterCurve, colours: Sequence[str], *, shifted: bool
) -> tuple[str, str, dict[int, Strand]]:
    """The quantity, its unit, and by position the points of each isotherm in use."""
    alignment, g = master.alignment, master.spectrum.symbol
    assert isinstance(alignment, TimeAlignment)
    name, strands = alignment.quantity(g), {}
    for isotherm, decay in zip(alignment.isotherms, alignment.decays, strict=True):
        n, rows = isotherm.position, every(decay.x.size, MOST_POINTS // len(alignment.decays))
        time, size = np.exp(-decay.x[rows]), np.exp(decay.y[rows])
        if shifted:
            time, size = time / 10 ** master.log_shift[n], size * master.vertical_shift[n]
        values = 1 / size if alignment.is_creep else size
        strands[n] = Strand(f"{isotherm.name}: {name}", colours[n], time, values, isotherm.name)
    return name, "1/Pa" if alignment.is_creep else "Pa", strands
