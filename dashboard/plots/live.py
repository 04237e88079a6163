"""A plot on the page. Overlays are written into copies of what HoloViews has rendered.

Rendering costs many times as much as writing, and would lose the visitor's zoom.
"""

from collections import Counter
from functools import partial
from math import isclose
from typing import Any

import holoviews as hv
import numpy as np
from bokeh.model import Model
from bokeh.models import Column, ColumnDataSource, CustomJS, GlyphRenderer, HoverTool, Range1d
from bokeh.models.dom import HTML

from dashboard.notation import lowered
from dashboard.plots.axes import CHOSEN, NOTHING, Axes, axes_of, marks_of, strands_of, without
from dashboard.plots.legend import Key, heading, in_frame, keys
from dashboard.plots.prototypes import new_figure, new_renderer
from dashboard.plots.ranges import Limits, every
from dashboard.plots.styles import OWN_COLOUR, OWN_MARKER, Style, style_of
from irt_core.arrays import Floats

Slot = tuple[Style, int]
"""A style, and which of a plot's elements in that style. Each slot keeps its renderer."""

REFIT = """
requestAnimationFrame(() => {
  const view = irt.viewOf(figure)
  if (view && Math.abs(view.el.offsetHeight - view.bbox.height) > 1) view.compute_layout()
})
"""
NO_DATA = {"x": np.empty(0), "y": np.empty(0)}


class LivePlot:
    """A Bokeh figure of this name, under a heading. Every overlay drawn must have its scales.

    Attributes
    ----------
    hint : str
        A few words to stand beside the title.
    hidden : set of str
        The entries of the legend whose curves are not drawn.
    enlarged : bool
        What the heading's button shows.
    """

    def __init__(self, name: str, plot: hv.Overlay) -> None:
        self.hint, self.hidden, self.enlarged = "", frozenset[str](), False
        self.keys: list[Key] = []
        self.figure = new_figure(axes_of(plot))
        self._renderers: dict[Slot, GlyphRenderer] = {}
        self._shared: dict[str, Model] = {}
        self.figure.name = name
        self._hover = next(tool for tool in self.figure.tools if isinstance(tool, HoverTool))
        # A `Div` would have the browser lay out every plot again whenever its text changes.
        self.heading = HTML(html="")
        self.heading.js_on_change("html", CustomJS(args={"figure": self.figure}, code=REFIT))
        self.model = Column(
            children=[self.figure], elements=[self.heading], css_classes=["plot", name]
        )
        self._subject: object = object()
        self._titles: object = None
        self._legend: object = None
        self._drawn = plot
        self._written: dict[Slot, hv.Element | None] = {}

    def draw(self, plot: hv.Overlay, subject: object = None, shared_x: bool = False) -> None:
        """Show this overlay, and send only what has changed.

        The visitor's zoom stays until `subject` is another: pass the measurement. With `shared_x`
        the horizontal range belongs to several plots, and is left to whoever shares it out.
        """
        self._drawn = without(plot, self.hidden)
        axes, slots = axes_of(plot), _slots(self._drawn)
        fresh, self._subject = subject != self._subject, subject
        self._label(axes)
        if not shared_x:
            set_range(self.figure.x_range, axes.x.limits, fresh)
        set_range(self.figure.y_range, axes.y.limits, fresh)
        missing = [slot for slot in slots if slot not in self._renderers]
        self._renderers |= {slot: new_renderer(slot[0], self._shared) for slot in missing}
        # Taking a model off makes Bokeh walk the whole page, so spare renderers are only emptied.
        for slot, renderer in self._renderers.items():
            if self._written.get(slot, renderer) is not (element := slots.get(slot)):
                _write(renderer, slot[0], element)
                self._written[slot] = element
        if missing:
            self._stack()
        self.keys = keys(m for m in marks_of(plot) if m.style.kind != "line" or in_frame(m, axes))
        legend = plot.label, self.hint, self.keys, self.hidden, self.enlarged
        if legend != self._legend:
            self._legend = legend
            self.heading.html = str(heading(self.figure.name, *legend))

    def as_seen(self) -> hv.Overlay:
        """What was last drawn, between the limits to which the visitor has zoomed."""
        given, ranges = axes_of(self._drawn), (self.figure.x_range, self.figure.y_range)
        x, y = ((float(shown.start), float(shown.end)) for shown in ranges)
        axes = Axes(given.x.within(x), given.y.within(y))
        return axes.plot(self._drawn.label, [e for e in self._drawn if e.group != CHOSEN])

    def _label(self, axes: Axes) -> None:
        x, y = axes.x, axes.y
        if (x.title, y.title) != self._titles:
            self._titles = x.title, y.title
            self.figure.xaxis.axis_label = lowered(x.title)
            self.figure.yaxis.axis_label = lowered(y.title)
            rows = [
                (a.label, f"$snap_{side}{{custom}} {a.unit}") for a, side in ((x, "x"), (y, "y"))
            ]
            self._hover.tooltips = [("Curve", "$index{custom}"), *rows]

    def _stack(self) -> None:
        stack = sorted(self._renderers, key=lambda slot: slot[0].depth)
        self.figure.renderers = [self._renderers[slot] for slot in stack]
        marks = [slot for slot in stack if slot[0].kind in ("line", "points")]
        self._hover.renderers = [self._renderers[slot] for slot in marks]


def _slots(plot: hv.Overlay) -> dict[Slot, hv.Element]:
    slots, uses = {}, Counter[Style]()
    for element in plot:
        style = style_of(element)
        uses[style] += 1
        slots[style, uses[style]] = element
    return slots


def _write(renderer: GlyphRenderer, style: Style, element: hv.Element | None) -> None:
    if element is not None and element.group == NOTHING:
        element = None
    name = "" if element is None else element.group
    if renderer.name != name:
        renderer.name = name
    if style.of_family:
        _write_family(renderer.data_source, _family_columns(style, element))
        return
    data, columns = renderer.data_source.data, NO_DATA if element is None else _columns(element)
    new = {k: v for k, v in columns.items() if k not in data or data[k].tobytes() != v.tobytes()}
    if new:
        data.update(new)


def _write_family(source: ColumnDataSource, columns: dict[str, Any]) -> None:
    def same(old: Any, new: Any) -> bool:
        if isinstance(new, np.ndarray):
            return isinstance(old, np.ndarray) and old.tobytes() == new.tobytes()
        if isinstance(new, list) and new and isinstance(new[0], np.ndarray):
            return len(old) == len(new) and all(map(same, old, new))
        return list(old) == new

    data = source.data
    if new := {k: v for k, v in columns.items() if k not in data or not same(data[k], v)}:
        data.update(new)


def _family_columns(style: Style, element: hv.Element | None) -> dict[str, Any]:
    """A row for each point, or for each line."""
    words = ("name", OWN_COLOUR, OWN_MARKER)
    if style.kind == "points":
        if element is None:
            return NO_DATA | {column: [] for column in words}
        return {k: element.data[k] for k in "xy"} | {k: element.data[k].tolist() for k in words}
    strands = [] if element is None else strands_of(element)
    return {
        "xs": [s.x[every(s.x.size)] for s in strands],
        "ys": [s.y[every(s.x.size)] for s in strands],
        "name": [s.name for s in strands],
        OWN_COLOUR: [s.colour for s in strands],
    }


def _columns(element: hv.Element) -> dict[str, Floats]:
    """What HoloViews would put in the element's source. A band is the outline of each stretch."""
    rows = every(len(element.data["x"]))
    columns = {name: values[rows] for name, values in element.data.items()}
    if not isinstance(element, hv.Area):
        return columns
    x, lower, upper = columns.values()
    known = np.flatnonzero(np.isfinite(lower))
    stretches = np.split(known, np.flatnonzero(np.diff(known) > 1) + 1)
    return {
        "x": np.concatenate([np.r_[x[s], x[s][::-1], np.nan] for s in stretches])[:-1],
        "y": np.concatenate([np.r_[upper[s], lower[s][::-1], np.nan] for s in stretches])[:-1],
    }


def set_range(shown: Range1d, limits: Limits | None, fresh: bool) -> None:
    """Make these limits the ones that a reset returns to. A zoom stays unless it is `fresh`."""
    assert limits
    if fresh or limits != (shown.reset_start, shown.reset_end):
        zoomed = is_zoomed(shown)
        shown.update(reset_start=limits[0], reset_end=limits[1])
        if fresh or not zoomed:
            shown.update(start=limits[0], end=limits[1])


def is_zoomed(shown: Range1d) -> bool:
    """Whether the visitor has moved a range from the limits that a reset returns to."""
    home, now = (shown.reset_start, shown.reset_end), (shown.start, shown.end)
    return None not in home and not all(map(partial(isclose, rel_tol=1e-6), now, home))
