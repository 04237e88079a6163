"""The plots of a bead's mean-squared displacement."""

from collections.abc import Sequence

import holoviews as hv

from dashboard.plots.axes import Axes, Axis, Plots
from dashboard.plots.measured import RECORD, record, title_of
from dashboard.plots.ranges import fit, thinned
from irt_core import Displacement
from irt_core.data.displacement import MICROMETRE
from irt_core.data.measurements import Reference


def displacement(bead: Displacement) -> hv.Overlay:
    """⟨Δr²⟩ against the lag time."""
    axes = Axes(Axis("Lag time", "s").within(fit([bead.time], margin=0.03)), Axis("MSD", "µm²"))
    points = axes.signed(RECORD, "MSD", *thinned(bead.time, bead.mean_square / MICROMETRE**2))
    return axes.plot(title_of(bead), points)


def plots(bead: Displacement, references: Sequence[Reference] = ()) -> Plots:
    """The displacement, and its creep compliance once the bead is known."""
    found = {"displacement": displacement(bead)}
    return found if bead.missing else found | {"record": record(bead.creep(), "Creep compliance")}
