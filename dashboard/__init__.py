"""The page, the `irt` command, and `plot`, which is the one name here for programs to use."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import holoviews as hv

    from irt_core.data.measurements import Reference

__all__ = ["plot"]


def plot(result: object, references: "Sequence[Reference] | Reference" = ()) -> "hv.Layout":
    """The plots that the page shows of a result, for HoloViews' Bokeh or Matplotlib backend.

    Parameters
    ----------
    result
        Any result, such as a `Reconstruction` or a `TimeResponse`, or any measurement.
        A list of them is overlaid, each in its own colour.
    references : Relaxation or StepStrain, or a sequence of them
        Measured G(t), to draw beside the reconstructed one.

    Returns
    -------
    holoviews.Layout
        An `Overlay` for each plot. A notebook shows it, and `holoviews.save` writes it to a file.
    """
    from dashboard.plots.notebook import layout  # the command must start without HoloViews

    return layout(result, references)
