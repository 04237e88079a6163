"""Plots that are built once and then only written to, which is quick and keeps the zoom."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import panel as pn
from bokeh.models import Column, CustomJS, Div, GlyphRenderer, Range1d

from dashboard.plots.legend import heading
from dashboard.plots.rendering import new_figure, new_renderer
from dashboard.plots.traces import Axis, Style, Trace, every
from dashboard.text import html
from irt_core.arrays import Floats

Limits = tuple[float, float]

FAR = 1e3  # a band or a rule runs out of the frame by this factor
DEPTHS = {"band": 0, "rule": 1, "points": 2, "line": 3}
RECIPROCAL = """
const [start, end] = [1 / source.end, 1 / source.start]
if (Math.abs(start / target.start - 1) + Math.abs(end / target.end - 1) > 1e-9)
  target.setv({start, end})
"""
CURSOR = """
const x = cb_obj.event_name == "mousemove" ? cb_obj.x : NaN
for (const figure of same) irt.showCursor(figure, x)
for (const figure of reciprocal) irt.showCursor(figure, 1 / x)
"""


class LivePlot:
    """Axes with a title and a legend. `name` is that of its Bokeh figure."""

    def __init__(self, name: str, title: str, x: Axis, y: Axis, hint: str = "") -> None:
        self._hint = hint
        self.figure = new_figure(x.log, y.log)
        self.figure.name = name
        self._hover = self.figure.tools[-1]
        self._heading = Div(margin=0, css_classes=["text", "heading"], disable_math=True)
        self.model = Column(children=[self._heading, self.figure], css_classes=["plot", name])
        self._renderers: dict[tuple[Style, int], GlyphRenderer] = {}
        self._subject: object = None
        self._legend: object = None
        self._labels: tuple[str, Axis, Axis] | None = None
        self.label(title, x, y)

    def label(self, title: str, x: Axis, y: Axis) -> None:
        """Change the title and what the axes are called. Their scales stay."""
        if (title, x, y) != self._labels:
            self._labels, self._title, self._x, self._y = (title, x, y), title, x, y
            self.figure.xaxis.axis_label, self.figure.yaxis.axis_label = x.title, y.title
            rows = [(x.label, f"@x{{custom}} {x.unit}"), (y.label, f"@y{{custom}} {y.unit}")]
            self._hover.tooltips = [("Curve", "$name"), *rows]

    def draw(
        self,
        traces: Sequence[Trace],
        subject: object = None,
        *,
        x_limits: Limits | None = None,
        y_limits: Limits | None = None,
    ) -> None:
        """Show these traces, in this order in the legend, and send only what has changed.

        The visitor's zoom stays until `subject` is another: pass the measurement. Limits that are
        not given fit the traces. A logarithmic axis leaves out values that are not positive, so
        draw those as a trace of their own.
        """
        fresh, self._subject = subject != self._subject, subject
        columns = [self._columns(trace) for trace in traces]
        fitted = [c for trace, c in zip(traces, columns, strict=True) if trace.fit]
        y_limits = y_limits or fit([y for _, y in fitted], self._y.log)
        _set_range(self.figure.x_range, x_limits or fit([x for x, _ in fitted], self._x.log), fresh)
        _set_range(self.figure.y_range, y_limits, fresh)

        drawn, uses = [], Counter[Style]()
        for trace, (x, y) in zip(traces, columns, strict=True):
            uses[trace.style] += 1
            if trace.style.kind in ("band", "rule"):
                x, y = self._outline(trace, y_limits)
            if np.isnan(y).all():
                continue
            key = trace.style, uses[trace.style]
            if key not in self._renderers:
                sibling = next(iter(self._renderers.values()), None)
                self._renderers[key] = new_renderer(trace.style, sibling)
            _write(self._renderers[key], trace.label, x, y)
            drawn.append((trace, self._renderers[key]))
        self._arrange(drawn)

    def _columns(self, trace: Trace) -> tuple[Floats, Floats]:
        rows = every(len(trace.x))
        x, y = np.asarray(trace.x[rows], float), np.asarray(trace.y[rows], float)
        shown = _drawable(x, self._x.log) & _drawable(y, self._y.log)
        return np.where(_drawable(x, self._x.log), x, np.nan), np.where(shown, y, np.nan)

    def _outline(self, trace: Trace, limits: Limits) -> tuple[Floats, Floats]:
        """A band as one polygon, or upright rules as one broken line."""
        low, high = limits
        reach = FAR * (high - low)
        bottom, top = (low / FAR, high * FAR) if self._y.log else (low - reach, high + reach)
        if trace.upper is None:
            return np.repeat(trace.x, 3), np.tile([bottom, top, np.nan], len(trace.x))
        rows = every(len(trace.x))
        x, y = trace.x[rows], np.concatenate([trace.y[rows], trace.upper[rows][::-1]])
        return np.concatenate([x, x[::-1]]), np.where(y <= 0, bottom, y) if self._y.log else y

    def _arrange(self, drawn: list[tuple[Trace, GlyphRenderer]]) -> None:
        """Adding a model makes Bokeh walk the whole page, so spare renderers are only emptied."""
        used = [renderer for _, renderer in drawn]
        spare = [renderer for renderer in self._renderers.values() if renderer not in used]
        for renderer in spare:
            _write(renderer, "", np.empty(0), np.empty(0))
        if len(self.figure.renderers) != len(self._renderers):
            stack = sorted(self._renderers, key=lambda key: _depth(key[0]))
            self.figure.renderers = [self._renderers[key] for key in stack]
            marks = [key for key in stack if key[0].kind in ("line", "points")]
            self._hover.renderers = [self._renderers[key] for key in marks]
        legend = self._title, [(t.label, t.legend, renderer.id) for t, renderer in drawn]
        if legend != self._legend:
            self._legend = legend
            self._heading.text = html(heading(self._title, self._hint, drawn))


def grid(*plots: LivePlot, css: str = "") -> pn.pane.Bokeh:
    """Plots that fill the rest of a view, two to a row. The class "three" puts three in a row."""
    models = [plot.model for plot in plots]
    return pn.pane.Bokeh(Column(children=models, css_classes=["plots", *css.split()]))


def link(frequency: Sequence[LivePlot], time: Sequence[LivePlot] = ()) -> None:
    """Share the range and the cursor among plots; those in time follow at t = 1/ω."""
    in_frequency, in_time = ([plot.figure for plot in plots] for plots in (frequency, time))
    for figures, others in ((in_frequency, in_time), (in_time, in_frequency)):
        move = CustomJS(args={"same": figures, "reciprocal": others}, code=CURSOR)
        for figure in figures:
            figure.x_range = figures[0].x_range
            figure.js_on_event("mousemove", move)
            figure.js_on_event("mouseleave", move)
    if frequency and time:
        ranges = frequency[0].figure.x_range, time[0].figure.x_range
        for source, target in (ranges, ranges[::-1]):
            follow = CustomJS(args={"source": source, "target": target}, code=RECIPROCAL)
            source.js_on_change("start", follow)
            source.js_on_change("end", follow)


def fit(columns: Sequence[Floats], log: bool = True, margin: float = 0.05) -> Limits:
    """Limits around the values, rounded so that a small change of them moves no axis."""
    values = np.concatenate([np.empty(0), *columns])
    values = values[_drawable(values, log)]
    if not values.size:
        return (1.0, 10.0) if log else (-1.0, 1.0)
    low, high = values.min(), values.max()
    if log:
        low, high = np.log10(low), np.log10(high)
    span = max(high - low, 1.0) if log else high - low or abs(high) or 1.0
    step = 2.0 ** np.floor(np.log2(span / 24))
    room = margin * span + (span - (high - low)) / 2
    low, high = step * np.floor((low - room) / step), step * np.ceil((high + room) / step)
    if log and np.floor(high) <= np.ceil(low):  # an axis needs two labelled decades
        low, high = np.floor(low) - step, np.ceil(high) + step
    if log:
        low, high = 10 ** np.clip([low, high], -300, 300)
    return float(low), float(high)


def _depth(style: Style) -> tuple[int, float, float]:
    return DEPTHS[style.kind], style.alpha, style.size


def _drawable(values: Floats, log: bool) -> np.ndarray:
    return np.isfinite(values) & (values > 0) if log else np.isfinite(values)


def _set_range(axis: Range1d, limits: Limits, fresh: bool) -> None:
    home, now = (axis.reset_start, axis.reset_end), (axis.start, axis.end)
    if fresh or limits != home:
        zoomed = None not in home and not np.allclose(now, home, rtol=1e-6, atol=0)
        axis.update(reset_start=limits[0], reset_end=limits[1])
        if fresh or not zoomed:
            axis.update(start=limits[0], end=limits[1])


def _write(renderer: GlyphRenderer, name: str, x: Floats, y: Floats) -> None:
    data = renderer.data_source.data
    if renderer.name != name:
        renderer.name = name
    columns = {"x": x, "y": y}
    new = {k: v for k, v in columns.items() if k not in data or data[k].tobytes() != v.tobytes()}
    if new:
        data.update(new)
