"""Plots are declared in HoloViews and rendered once in a process; each visitor gets copies.

Rendering takes HoloViews about a hundred times as long as a copy takes. The originals never hold
data and are never shown.
"""

from dataclasses import replace
from functools import cache
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
from bokeh.model import Model
from bokeh.models import GlyphRenderer, NoOverlap, Plot

from dashboard.page.traces import GREY, Style

PLACEHOLDER = ([1.0, 10.0], [1.0, 10.0])


def new_figure(log_x: bool, log_y: bool) -> Plot:
    """Empty axes with the tools to pan and zoom."""
    return _copy(_figure(log_x, log_y), {})


def new_renderer(style: Style) -> GlyphRenderer:
    """A renderer in this style, whose source has the columns x and y."""
    renderer = _copy(_renderer(replace(style, colour=GREY)), {})
    for name in {"line_color", "fill_color"} & renderer.glyph.properties():
        setattr(renderer.glyph, name, style.colour)
    return renderer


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
    figure.update(renderers=[], title=None, background_fill_color=None, border_fill_color=None)
    figure.update(outline_line_color=None, min_border=6, margin=0)
    figure.update(output_backend="canvas", toolbar_inner=True)
    figure.update(min_height=0, min_width=0, css_classes=["figure"])
    figure.toolbar.update(logo=None, autohide=True)
    for lines in figure.grid:
        lines.update(grid_line_color=GREY, grid_line_alpha=0.16)
    for axis in figure.axis:
        axis.update(axis_line_color=GREY, axis_label_text_font_style="normal")
        axis.update(axis_label_standoff=2, major_label_standoff=4, minor_tick_line_color=None)
        axis.update(major_tick_line_color=GREY, major_tick_in=4, major_tick_out=0)
        axis.major_label_policy = NoOverlap(min_distance=10)
    return figure


def _copy(value: Any, copies: dict[str, Model]) -> Any:
    """A deep copy of Bokeh models, with identities of their own."""
    if isinstance(value, list):
        return [_copy(item, copies) for item in value]
    if isinstance(value, dict):
        return {key: _copy(item, copies) for key, item in value.items()}
    if not isinstance(value, Model):
        return value
    if value.id not in copies:
        # A figure's own constructor would add a second set of axes and tools.
        model = copies[value.id] = type(value).__new__(type(value))
        Model.__init__(model, **_copy(_given(value), copies))
    return copies[value.id]


@cache
def _given(original: Model) -> dict[str, Any]:
    values = original.properties_with_values(include_defaults=False)
    return {name: v for name, v in values.items() if not original.lookup(name).property.readonly}
