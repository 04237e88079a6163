"""Bokeh models for the page. HoloViews renders each kind once in a process; visitors get copies.

A figure depends on its two scales alone, and a renderer on its style. Neither holds any data.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from threading import Lock
from typing import Any

import holoviews as hv
import numpy as np
from bokeh.core.property.vectorization import field
from bokeh.document import Document
from bokeh.model import Model
from bokeh.models import AllIndices, GlyphRenderer, Plot, UnionRenderers
from holoviews.plotting.bokeh import BokehRenderer

from dashboard.plots.axes import Axes, Axis, Strand, Trace
from dashboard.plots.page_look import name_the_figure, suit_the_page
from dashboard.plots.styles import BLUE, OWN_COLOUR, OWN_MARKER, Style

BORDER = 6  # pixels
X = np.array([1.0, 2.0])
_RENDERING = Lock()  # HoloViews keeps its options in one store for the process

Copier = Callable[[dict[str, Model]], Any]
"""Makes a copy of a value. It is given the copies of models so far, by the original's id."""


def new_figure(axes: Axes) -> Plot:
    """An empty figure with these scales."""
    figure = _figure(axes.x.log, axes.y.log)({})
    name_the_figure(figure)
    return figure


def new_renderer(style: Style, shared: dict[str, Model]) -> GlyphRenderer:
    """An empty renderer. Those that are given one `shared` have their stateless parts in common."""
    copies = dict(shared)
    renderer = _renderer(style)(copies)
    shared |= {model.id: copies[model.id] for model in _stateless()}
    return renderer


@cache
def _figure(log_x: bool, log_y: bool) -> Copier:
    axes = Axes(Axis("x", log=log_x), Axis("y", log=log_y))
    figure = _rendered(axes.plot("", []))
    figure.renderers = []
    suit_the_page(figure, axes)
    return _copier(figure, Plot)


@lru_cache(maxsize=1024)
def _renderer(style: Style) -> Copier:
    """Without the models that serve only to select or mute."""
    axes = Axes(Axis("x"), Axis("y"))
    (renderer,) = _rendered(axes.plot("", [_example(axes, style)])).renderers
    if style.of_family:  # HoloViews fixes what all the first strands happen to have in common
        renderer.glyph.line_color = field(OWN_COLOUR)
        if style.kind == "points":
            renderer.glyph.update(fill_color=field(OWN_COLOUR), marker=field(OWN_MARKER))
    renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
    renderer.view.filter, renderer.data_source.selection_policy = _stateless()
    renderer.data_source.data = {}
    return _copier(renderer)


@cache
def _stateless() -> tuple[Model, Model]:
    return AllIndices(), UnionRenderers()


def _example(axes: Axes, style: Style) -> Trace:
    if style.of_family:
        return axes.family(style, "example", [Strand("example", BLUE, X, X, marker="circle")])
    if style.kind == "band":
        return axes.band(style, "example", X, X, 2 * X)
    if style.kind == "rule":
        return axes.rule(style, "example", X)
    return axes.trace(style, "example", X, X)


def _rendered(plot: hv.Overlay) -> Plot:
    # The current document would hold on to its visitor.
    renderer = BokehRenderer.instance(mode="server")
    with _RENDERING:
        return renderer.get_plot(plot, doc=Document(), responsive=True, border=BORDER).state


def _copier(value: Any, kind: type | None = None) -> Copier:
    """The value is taken apart once, so that a copy costs only its constructors."""
    if isinstance(value, Model):
        build, key = kind or type(value), value.id
        given = value.properties_with_values(include_defaults=False).items()
        properties = _copier({name: v for name, v in given if not _is_empty(build, name, v)})

        def model(copies: dict[str, Model]) -> Model:
            if key not in copies:
                copies[key] = build(**properties(copies))
            return copies[key]

        return model
    if isinstance(value, dict):
        entries = {name: _copier(v) for name, v in value.items()}
        return lambda copies: {name: entry(copies) for name, entry in entries.items()}
    if isinstance(value, list):
        items = [_copier(v) for v in value]
        return lambda copies: [item(copies) for item in items]
    return lambda _: value


def _is_empty(kind: Any, name: str, value: Any) -> bool:
    """Whether it is an empty container that a new model has anyway."""
    empty = isinstance(value, list | dict | set) and not value
    return empty and not kind.lookup(name).class_default(kind)
