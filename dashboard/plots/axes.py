"""What every plot is made with: a pair of axes gives HoloViews elements, and then their overlay.

An overlay is the whole description of its plot:

- its label is the title, and its options hold the scales and the limits;
- each element has the dimensions x and y with their labels and units, and its style as options;
- an element's group is its own name, and its label is its entry in the legend.

Equal elements and overlays are one object for as long as anything holds it, so change only clones.
"""

import unicodedata
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

import holoviews as hv
import numpy as np
from holoviews.core.util import label_sanitizer

from dashboard.plots.ranges import MOST_DRAWN, Limits, drawable, every, fit, only, spread
from dashboard.plots.styles import ELEMENTS, NEGATIVE, Style, bokeh_options, matplotlib_options
from irt_core.arrays import Floats

Plots = Mapping[str, hv.Overlay]
"""Plots by name, in their order. On the page a name is that of a Bokeh figure, so it is unique."""
Trace: TypeAlias = hv.Element | None
"""An element, or None where there is nothing to draw."""

NOTHING = "Nothing to draw"  # the name of the one element of an empty plot
REVERSED = "Negative, sign reversed"
FAR = 1e9  # on a logarithmic axis, a band that reaches zero runs out of the frame by this factor
_STYLE_OPTIONS = {"bokeh": bokeh_options, "matplotlib": matplotlib_options}
_IN_USE: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()


@dataclass(frozen=True)
class Axis:
    """A quantity along one side of a plot. Without limits it fits the plot's traces."""

    label: str
    unit: str = ""
    log: bool = True
    limits: Limits | None = None

    @property
    def title(self) -> str:
        """Such as 'ω (rad/s)'."""
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def within(self, limits: Limits | None) -> "Axis":
        """The same axis between these limits."""
        return replace(self, limits=limits)


OMEGA, TIME = Axis("ω", "rad/s"), Axis("t", "s")


@dataclass(frozen=True)
class Axes:
    """The two sides of a plot."""

    x: Axis
    y: Axis

    def trace(
        self,
        style: Style,
        name: str,
        x: Floats,
        y: Floats,
        *,
        legend: str | None = None,
        fit: bool = True,
    ) -> Trace:
        """A line or points. NaN leaves a gap, and so does what a logarithmic axis cannot show.

        `name` is shown on hover, and in the legend unless `legend` gives another entry. Traces may
        share an entry, and "" gives none. With `fit`, an axis without limits makes room for it.
        """
        x, y = np.asarray(x, float), np.asarray(y, float)
        if style.kind == "points" and x.size > MOST_DRAWN:
            rows = spread(x) if self.x.log else every(x.size)
            x, y = x[rows], y[rows]
        placed = drawable(x, self.x.log)
        shown = placed & drawable(y, self.y.log)
        if not shown.any():
            return None
        return self._element(style, name, legend, fit, x=only(x, placed), y=only(y, shown))

    def signed(self, style: Style, name: str, x: Floats, y: Floats) -> list[Trace]:
        """Points. On a logarithmic axis the negative ones are reversed, and marked as such."""
        negative = self.trace(NEGATIVE, REVERSED, x, -y) if self.y.log else None
        return [self.trace(style, name, x, y), negative]

    def band(self, style: Style, name: str, x: Floats, lower: Floats, upper: Floats) -> Trace:
        """The area between two curves. NaN leaves a gap. The axes make no room for it."""
        known = drawable(x, self.x.log) & np.isfinite(lower) & np.isfinite(upper)
        if not (known & drawable(upper, self.y.log)).any():
            return None
        edges = only(np.array([lower, upper]), known)
        if self.y.log:
            edges = np.where(edges <= 0, edges[edges > 0].min() / FAR, edges)
        return self._element(style, name, None, False, x=x, y=edges[0], upper=edges[1])

    def rule(self, style: Style, name: str, x: Floats) -> Trace:
        """An upright line at each x. The axes make no room for it."""
        return self._element(style, name, None, False, x=x, y=np.full(x.size, np.nan))

    def plot(self, title: str, traces: Iterable[Trace]) -> hv.Overlay:
        """The overlay of these traces, which stand in this order in its legend."""
        elements = [trace for trace in traces if trace is not None]
        fitted = [element.data for element in elements if _options(element)["apply_ranges"]]
        x_limits = self.x.limits or fit([columns["x"] for columns in fitted], self.x.log)
        y_limits = self.y.limits or fit([columns["y"] for columns in fitted], self.y.log)
        if not elements:  # an overlay takes its dimensions from them; a line of one point is unseen
            x, y = np.array(x_limits[:1]), np.array(y_limits[:1])
            elements = [self._element(Style(), NOTHING, "", False, x=x, y=y)]
        blank = _blank_overlay(self.x.log, self.y.log, x_limits, y_limits, _backends())
        key = blank.id, title, *elements
        return _once(key, lambda: hv.Overlay(elements, label=_as_label(title), id=blank.id))

    def restyled(self, element: hv.Element, style: Style) -> hv.Element:
        """An element of another plot with the same scales, on these axes and in this style."""
        fitted = _options(element)["apply_ranges"]
        return self._element(style, element.group, element.label, fitted, **element.data)

    def _element(
        self, style: Style, name: str, legend: str | None, fitted: bool, /, **columns: Floats
    ) -> hv.Element:
        label = name if legend is None else legend
        blank = _blank_element(style, fitted, bool(label), _backends())
        x, y = (self.x.label, self.x.unit), (self.y.label, self.y.unit)

        def make() -> hv.Element:
            return ELEMENTS[style.kind](
                columns,
                [_dimension("x", *x)],
                [_dimension(column, *y) for column in columns if column != "x"],
                group=_as_label(name),
                label=_as_label(label),
                datatype=["dictionary"],
                id=blank.id,
            )

        return _once((blank.id, name, label, x, y, *(c.tobytes() for c in columns.values())), make)


def _once(key: Hashable, make: Callable[[], Any]) -> Any:
    """HoloViews takes most of a redraw to make its objects, and a setting changes half of them."""
    if (made := _IN_USE.get(key)) is None:
        made = _IN_USE[key] = make()
    return made


def axes_of(plot: hv.Overlay) -> Axes:
    """The axes of a plot, with their limits."""
    options, (x, y, *_) = _options(plot), next(iter(plot)).dimensions()
    return Axes(
        Axis(x.label, x.unit or "", options["logx"], options["xlim"]),
        Axis(y.label, y.unit or "", options["logy"], options["ylim"]),
    )


def _options(item: hv.Element | hv.Overlay) -> dict[str, Any]:
    return hv.Store.lookup_options("bokeh", item, "plot").kwargs


def _backends() -> tuple[str, ...]:
    """The page never loads HoloViews' Matplotlib backend, so it pays for no options of it."""
    return tuple(backend for backend in _STYLE_OPTIONS if backend in hv.Store.renderers)


@lru_cache(maxsize=256)
def _dimension(name: str, label: str, unit: str) -> hv.Dimension:
    return hv.Dimension(
        name, label=f"{label}, upper" if name == "upper" else label, unit=unit or None
    )


# Applying options takes longer than making an element. So they are applied once, to a blank, and
# the real objects take its `id`, which is how HoloViews' own `clone` hands options on.
@lru_cache(maxsize=1024)
def _blank_element(
    style: Style, fitted: bool, listed: bool, backends: tuple[str, ...]
) -> hv.Element:
    blank = ELEMENTS[style.kind]([])
    for backend in backends:
        options = _STYLE_OPTIONS[backend](style)
        blank.opts(show_legend=listed, backend=backend, **options)
    # For Bokeh alone: the Matplotlib backend fails on a band that has no say in the ranges.
    return blank.opts(apply_ranges=fitted, backend="bokeh")


@lru_cache(maxsize=256)
def _blank_overlay(
    log_x: bool, log_y: bool, x_limits: Limits, y_limits: Limits, backends: tuple[str, ...]
) -> hv.Overlay:
    blank = hv.Overlay([])
    for backend in backends:
        blank.opts(logx=log_x, logy=log_y, xlim=x_limits, ylim=y_limits, backend=backend)
        blank.opts(title="{label}", show_grid=True, backend=backend)
    return blank


def _as_label(text: str) -> str:
    """HoloViews makes identifiers of labels, and fails on a few words and nameless characters."""
    named = "".join(c if unicodedata.name(c, "") else " " for c in text)
    return named if label_sanitizer.allowable(named) else f"{named} "
