"""Plots are declared in HoloViews and rendered once in a process; each visitor gets copies.

Rendering takes HoloViews about a hundred times as long as a copy takes. The originals never hold
data and are never shown.
"""

from collections import defaultdict
from copy import copy
from dataclasses import replace
from functools import cache
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
from bokeh.core.property.vectorization import Field, Value
from bokeh.core.property.wrappers import PropertyValueContainer
from bokeh.model import Model
from bokeh.models import (
    CustomJSHover,
    CustomJSTicker,
    CustomJSTickFormatter,
    GlyphRenderer,
    HoverTool,
    Plot,
    Range1d,
)

from dashboard.plots.traces import GREY, Style

PLACEHOLDER = ([1.0, 10.0], [1.0, 10.0])
FOUR_FIGURES = """
const x = Number({}.toPrecision(4))
return x && (Math.abs(x) >= 1e5 || Math.abs(x) < 1e-3) ? x.toExponential() : String(x)
"""
# Bokeh's own ticks ignore the room that there is, and over many decades they miss 10⁰.
DECADES_THAT_FIT = """
const {start, end, range, cross_loc} = cb_data
const [low, high] = [Math.log10(start), Math.log10(end)]
const whole = Math.floor(high + 1e-9) - Math.ceil(low - 1e-9)
if (!(whole >= 1 && whole < 1000)) return close.get_ticks(start, end, range, cross_loc).major
const em = document.documentElement.classList.contains("large") ? 18 : 14
const {width, height} = irt.viewOf(figure)?.bbox ?? {}
const pixels = (across ? width : height) || 300
const room = Math.max(3, (pixels / em - 4) / (across ? 2.6 : 1.5))
const step = [1, 2, 3, 4, 5, 10, 20, 50].find((step) => (high - low) / step <= room) ?? 100
const [first, last] = [Math.ceil(low / step), Math.floor(high / step)]
return Array.from({length: last - first + 1}, (_, n) => 10 ** ((first + n) * step))
"""
BETWEEN_DECADES = """
const {start, end, major_ticks} = cb_data
if (!(end / start < 2e7 && major_ticks[1] / major_ticks[0] > 9.9)) return []
const decades = [major_ticks[0] / 10, ...major_ticks]
const ticks = decades.flatMap((decade) => [2, 3, 4, 5, 6, 7, 8, 9].map((n) => n * decade))
return major_ticks[1] / major_ticks[0] < 11 ? ticks.filter((x) => x > start && x < end) : []
"""


def new_figure(log_x: bool, log_y: bool) -> Plot:
    """Empty axes with the tools to pan, zoom and, last of them, hover."""
    return _copy(_figure(log_x, log_y), {})


def new_renderer(style: Style, sibling: GlyphRenderer | None = None) -> GlyphRenderer:
    """A renderer in this style, whose source takes the columns x and y.

    Every model costs time, so it shares with its sibling those that serve only to select.
    """
    original = _renderer(replace(style, colour=GREY))
    pairs = zip(_selecting(original), _selecting(sibling), strict=True) if sibling else ()
    renderer = _copy(original, {model.id: shared for model, shared in pairs})
    for name in {"line_color", "fill_color"} & renderer.glyph.properties():
        setattr(renderer.glyph, name, style.colour)
    return renderer


def _selecting(renderer: GlyphRenderer) -> tuple[Model, ...]:
    source = renderer.data_source
    return source.selected, source.selection_policy, renderer.view.filter


def _declare(style: Style) -> hv.Element:
    options: dict[str, Any]
    if style.kind == "band":
        element, options = hv.Area(PLACEHOLDER), {"fill_alpha": style.alpha, "line_alpha": 0}
    elif style.kind == "points":
        element = hv.Scatter(PLACEHOLDER)
        options = {
            "marker": style.marker,
            "size": style.size,
            "line_alpha": style.alpha,
            "line_width": 1.3 if style.hollow else 0,
            "fill_alpha": 0 if style.hollow else style.alpha,
        }
    else:
        element = hv.Curve(PLACEHOLDER)
        options = {"line_width": style.size, "line_dash": style.dash, "alpha": style.alpha}
    return element.opts(color=style.colour, backend="bokeh", **options)


@cache
def _renderer(style: Style) -> GlyphRenderer:
    (renderer,) = hv.render(_declare(style), backend="bokeh").renderers
    renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
    renderer.data_source.data = {}
    return renderer


@cache
def _figure(log_x: bool, log_y: bool) -> Plot:
    axes = hv.Curve(PLACEHOLDER).opts(
        logx=log_x,
        logy=log_y,
        responsive=True,
        show_grid=True,
        toolbar="right",
        default_tools=["pan", "box_zoom", "wheel_zoom", "reset"],
        active_tools=["pan", "wheel_zoom"],
        backend="bokeh",
    )
    figure = hv.render(axes, backend="bokeh")
    # Text takes its colour and size from page.css; all else is transparent or suits both themes.
    figure.update(x_range=Range1d(1, 10), y_range=Range1d(1, 10))
    number = CustomJSHover(code=FOUR_FIGURES.format("value"))
    hover = HoverTool(renderers=[], visible=False, line_policy="nearest", limit=1)
    hover.formatters = {"@x": number, "@y": number}
    figure.add_tools(hover)
    figure.update(renderers=[], title=None, background_fill_color=None, border_fill_color=None)
    figure.update(outline_line_color=None, min_border=6, margin=0)
    figure.update(output_backend="canvas")
    figure.update(min_height=0, min_width=0, css_classes=["figure"])
    figure.toolbar.update(logo=None, autohide=True)
    sides = (figure.xaxis[0], log_x, True), (figure.yaxis[0], log_y, False)
    for (axis, log, across), lines in zip(sides, figure.grid, strict=True):
        lines.update(grid_line_color=GREY, grid_line_alpha=0.16)
        axis.update(axis_line_color=GREY, axis_label_text_font_style="normal")
        axis.update(axis_label_standoff=2, major_label_standoff=4, minor_tick_line_color=GREY)
        axis.update(minor_tick_in=2 if log else 0, minor_tick_out=0)
        axis.update(major_tick_line_color=GREY, major_tick_in=5, major_tick_out=0)
        if log:
            axis.ticker.desired_num_ticks = 4
            names = {"figure": figure, "across": across, "close": axis.ticker}
            axis.ticker = CustomJSTicker(
                args=names, major_code=DECADES_THAT_FIT, minor_code=BETWEEN_DECADES
            )
        else:
            axis.formatter = CustomJSTickFormatter(code=FOUR_FIGURES.format("tick"))
        lines.ticker = axis.ticker
    return figure


def _copy(value: Any, copies: dict[str, Model]) -> Any:
    """A deep copy of Bokeh models, with identities of their own.

    It copies their state and calls no constructor: those take most of a page's cost in checking
    values that are known to be good and in making defaults that are then replaced.
    """
    if isinstance(value, Model):
        return copies.get(value.id) or _copy_model(value, copies)
    if isinstance(value, dict):
        items = {key: _copy(item, copies) for key, item in value.items()}
        return defaultdict(list, items) if isinstance(value, defaultdict) else type(value)(items)
    if isinstance(value, list | set):
        return type(value)(_copy(item, copies) for item in value)
    return copy(value) if isinstance(value, Field | Value) else value


def _copy_model(original: Model, copies: dict[str, Model]) -> Model:
    model = copies[original.id] = Model.__new__(type(original))
    vars(model).update(_copy(vars(original), copies) | {"_id": model.id})
    for values in (model._property_values, model._unstable_default_values):
        for name, value in values.items():
            if isinstance(value, PropertyValueContainer):  # it tells its owner when it changes
                value._register_owner(model, model.lookup(name))
    return model
