"""A result's plots for a notebook or a script, ready for either of HoloViews' backends."""

from collections.abc import Sequence

import holoviews as hv
import holoviews.plotting.mpl  # so that the plots get its options too

from dashboard.plots.catalogue import gallery_of
from irt_core import InputError
from irt_core.data.measurements import Reference

COLUMNS = 2
BOKEH = {"frame_width": 300, "frame_height": 240, "legend_position": "right"}
MATPLOTLIB = {"aspect": 1.25, "fontsize": {"legend": 7}}


def layout(result: object, references: Sequence[Reference] | Reference = ()) -> hv.Layout:
    """The plots that the page shows of a result, two to a row."""
    given = list(references) if isinstance(references, Sequence) else [references]
    if not all(isinstance(reference, Reference) for reference in given):
        raise InputError("A reference is a measured G(t): give a Relaxation or a StepStrain.")
    plots = [
        plot.opts(backend="bokeh", **BOKEH).opts(backend="matplotlib", **MATPLOTLIB)
        for plot in gallery_of(result).plots(result, given).values()
    ]
    whole = hv.Layout(plots).cols(COLUMNS)
    return whole.opts(sublabel_format="", hspace=0.35, vspace=0.3, backend="matplotlib")
