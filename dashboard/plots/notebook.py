"""A result's plots for a notebook or a script, ready for either of HoloViews' backends."""

from collections.abc import Sequence
from copy import deepcopy
from typing import Any
from weakref import WeakKeyDictionary

import holoviews as hv
import holoviews.plotting.bokeh  # first, since the first to be loaded becomes the default
import holoviews.plotting.mpl  # so that the plots get its options too

from dashboard.plots.catalogue import gallery_of
from irt_core import InputError
from irt_core.data.measurements import Reference

COLUMNS = 2
WIDTH, HEIGHT = 300, 240  # pixels, of a frame
_LABELS: WeakKeyDictionary[Any, dict[str, str]] = WeakKeyDictionary()


def layout(result: object, references: Sequence[Reference] | Reference = ()) -> hv.Layout:
    """The plots that the page shows of a result, two to a row."""
    given = list(references) if isinstance(references, Sequence) else [references]
    if not all(isinstance(reference, Reference) for reference in given):
        raise InputError("A reference is a measured G(t): give a Relaxation or a StepStrain.")
    plots = [_framed(plot) for plot in gallery_of(result).plots(result, given).values()]
    whole = hv.Layout(plots).cols(COLUMNS)
    return whole.opts(sublabel_format="", hspace=0.35, vspace=0.3, backend="matplotlib")


def _framed(shared: hv.Overlay) -> hv.Overlay:
    """With the size, the legend and the hover that the page would otherwise give it."""
    plot = shared.map(_own_copy, hv.Element)
    plot.opts(frame_width=WIDTH, frame_height=HEIGHT, legend_position="right", backend="bokeh")
    plot.opts({kind: {"tools": ["hover"]} for kind in ("Curve", "Scatter")}, backend="bokeh")
    return plot.opts(fontsize={"legend": 7}, hooks=[_mend], backend="matplotlib")


def _mend(drawn: Any, _: hv.Overlay) -> None:
    """Two faults of the Matplotlib backend.

    Its `aspect` goes wrong where only one axis is logarithmic, and upright lines in any plot
    rename the axes of the figure's first plot to x and y.
    """
    frame = drawn.handles["axis"]
    frame.set(aspect="auto", box_aspect=HEIGHT / WIDTH)
    _LABELS[frame] = {"xlabel": frame.get_xlabel(), "ylabel": frame.get_ylabel()}
    first = frame.figure.axes[0]
    first.set(**_LABELS.get(first, {}))


def _own_copy(element: hv.Element) -> hv.Element:
    """The caller may change it, and so must not share it with other plots or with the result."""
    columns = deepcopy(element.data)
    # The Matplotlib backend would take a label such as "G(t)" for the dimension of that name.
    clash = element.label in element.dimensions()
    return element.clone(columns, label=f"{element.label} " if clash else element.label)
