"""A result's plots for a notebook or a script, ready for either of HoloViews' backends."""

from collections.abc import Sequence
from copy import deepcopy
from typing import Any
from weakref import WeakKeyDictionary

import holoviews as hv
import holoviews.plotting.bokeh  # first, since the first to be loaded becomes the default
import holoviews.plotting.mpl  # so that the plots get its options too

from dashboard.plots.axes import Axes, Trace, axes_of
from dashboard.plots.catalogue import gallery_of
from dashboard.plots.drawing import sample_colours
from dashboard.plots.styles import style_of
from dashboard.plots.together import together
from irt_core import InputError
from irt_core.data.measurements import Reference
from irt_core.data.plain_text import distinct
from irt_core.data.result import names_of

COLUMNS = 2
WIDTH, HEIGHT = 300, 240  # pixels, of a frame
_LABELS: WeakKeyDictionary[Any, dict[str, str]] = WeakKeyDictionary()


def layout(result: object, references: Sequence[Reference] | Reference = ()) -> hv.Layout:
    """The plots that the page shows of a result, two to a row; or those of several, overlaid."""
    given = list(references) if isinstance(references, Sequence) else [references]
    if not all(isinstance(reference, Reference) for reference in given):
        raise InputError("A reference is a measured G(t): give a Relaxation or a StepStrain.")
    if isinstance(result, list | tuple):
        plots = list(map(_framed, _overlaid(result, given)))
    else:
        plots = [_framed(plot) for plot in gallery_of(result).plots(result, given).values()]
    whole = hv.Layout(plots).cols(COLUMNS)
    return whole.opts(sublabel_format="", hspace=0.35, vspace=0.3, backend="matplotlib")


def _overlaid(results: Sequence[Any], references: Sequence[Reference]) -> list[hv.Overlay]:
    """Each result has a colour of its own, and one entry in each legend."""
    if not results:
        raise InputError("The list is empty. Give one or more results or measurements.")
    colours, taken = sample_colours(len(results)), set[str]()
    plots = together(results, references, True, colours)
    names = {c: distinct(name, taken) for c, name in zip(colours, names_of(results), strict=False)}

    def named(axes: Axes, element: hv.Element, unnamed: dict[str, str]) -> Trace:
        style = style_of(element)
        if style.colour not in names:
            return element
        entry = unnamed.pop(style.colour, "") if style.kind in ("line", "points") else ""
        return axes.restyled(element, style, entry)

    overlaid = []
    for plot in plots:
        axes, unnamed = axes_of(plot), dict(names)
        overlaid.append(axes.plot(plot.label, [named(axes, element, unnamed) for element in plot]))
    return overlaid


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
