"""What every plot is made with: a pair of axes gives HoloViews elements, and then their overlay.

An overlay is the whole description of its plot:

- its label is the title, and its options hold the scales and the limits;
- each element has the dimensions x and y with their labels and units, and its style as options;
- an element's group is its own name, and its label is its entry in the legend;
- a family is one element of many strands, whose names, entries and colours are columns of it.

Equal elements and overlays are one object for as long as anything holds it, so change only clones.
"""

import unicodedata
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

import holoviews as hv
import numpy as np
from holoviews.core.util import label_sanitizer
from holoviews.operation.element import chain

from dashboard.plots.ranges import MOST_DRAWN, Limits, drawable, every, fit, only, spread
from dashboard.plots.styles import (
    NEGATIVE,
    OWN_COLOUR,
    OWN_MARKER,
    Style,
    bokeh_options,
    matplotlib_options,
    style_of,
)
from irt_core.arrays import Floats

Plots = Mapping[str, hv.Overlay]
"""Plots by name, in their order. On the page a name is that of a Bokeh figure, so it is unique."""
Trace: TypeAlias = hv.Element | None
"""An element, or None where there is nothing to draw."""

NOTHING = "Nothing to draw"  # the name of the one element of an empty plot
CHOSEN = "Chosen"  # the name of an element that points something out on the page, and not in print
REVERSED = "Negative, sign reversed"
FAR = 1e9  # on a logarithmic axis, a band that reaches zero runs out of the frame by this factor
_STYLE_OPTIONS = {"bokeh": bokeh_options, "matplotlib": matplotlib_options}
_OF_A_STRAND = ("name", "entry", OWN_COLOUR, OWN_MARKER)
_NO_STEPS = chain.instance()  # each element would otherwise make one of its own, and then copy it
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


@dataclass(frozen=True, eq=False)
class Strand:
    """One line, or one set of points, of a family. `name` and `legend` are as for a trace."""

    name: str
    colour: str
    x: Floats
    y: Floats
    legend: str | None = None
    marker: str = ""

    @property
    def entry(self) -> str:
        """What the legend calls it."""
        return self.name if self.legend is None else self.legend


@dataclass(frozen=True, eq=False)
class Mark:
    """What is drawn in one colour, with its entry in the legend."""

    entry: str
    style: Style
    columns: Mapping[str, Floats]
    of_family: bool = False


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
        if (found := self._drawable(style, x, y)) is None:
            return None
        return self._element(style, name, legend, fit, x=found[0], y=found[1])

    def family(
        self,
        style: Style,
        name: str,
        strands: Iterable[Strand],
        *,
        listed: bool = True,
        fit: bool = True,
    ) -> Trace:
        """Lines or points that differ in colour, and cost the page no more than one trace does.

        Without `listed` the legend leaves them out, as where another plot has the same entries.
        """
        drawn = [
            replace(strand, x=found[0], y=found[1], marker=strand.marker or style.marker)
            for strand in strands
            if (found := self._drawable(style, strand.x, strand.y))
        ]
        if not drawn:
            return None
        style = replace(style, colour=OWN_COLOUR, marker=OWN_MARKER)
        blank = _blank_element(style, fit, False, _backends())
        x, y = (
            _dimension("x", self.x.label, self.x.unit),
            _dimension("y", self.y.label, self.y.unit),
        )
        words = [(s.name, s.entry, s.colour, s.marker) for s in drawn]

        def make() -> hv.Element:
            given = {"group": _as_label(name), "label": _as_label(name) * listed, "id": blank.id}
            if style.kind == "line":
                paths = [
                    {"x": s.x, "y": s.y, **dict(zip(_OF_A_STRAND, own, strict=True))}
                    for s, own in zip(drawn, words, strict=True)
                ]
                return hv.Contours(paths, [x, y], list(_OF_A_STRAND), **given)
            rows = np.repeat(np.array(words, object), [s.x.size for s in drawn], axis=0)
            columns = {side: np.concatenate([getattr(s, side) for s in drawn]) for side in "xy"}
            columns |= dict(zip(_OF_A_STRAND, rows.T, strict=True))
            return hv.Scatter(columns, [x], [y, *_OF_A_STRAND], datatype=["dictionary"], **given)

        numbers = (values.tobytes() for s in drawn for values in (s.x, s.y))
        return _once((blank.id, name, listed, self.x.title, self.y.title, *words, *numbers), make)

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
        x_limits = self.x.limits or fit(_fitted(elements, "x"), self.x.log)
        y_limits = self.y.limits or fit(_fitted(elements, "y"), self.y.log)
        if not elements:  # an overlay takes its dimensions from them; a line of one point is unseen
            x, y = np.array(x_limits[:1]), np.array(y_limits[:1])
            elements = [self._element(Style(), NOTHING, "", False, x=x, y=y)]
        blank = _blank_overlay(self.x.log, self.y.log, x_limits, y_limits, _backends())
        key = blank.id, title, *elements
        return _once(key, lambda: hv.Overlay(elements, label=_as_label(title), id=blank.id))

    def restyled(self, element: hv.Element, style: Style, legend: str | None = None) -> hv.Element:
        """An element of another plot with the same scales, on these axes and in this style."""
        legend = element.label if legend is None else legend
        fitted = _options(element)["apply_ranges"]
        return self._element(style, element.group, legend, fitted, **element.data)

    def scaled(self, element: hv.Element, across: float, up: float) -> Trace:
        """An element of another plot on these axes, with its x and its y multiplied."""
        style, fitted = style_of(element), _options(element)["apply_ranges"]
        if style.of_family:
            strands = [replace(s, x=across * s.x, y=up * s.y) for s in strands_of(element)]
            return self.family(
                style, element.group, strands, listed=bool(element.label), fit=fitted
            )
        columns = {k: (across if k == "x" else up) * v for k, v in element.data.items()}
        return self._element(style, element.group, element.label, fitted, **columns)

    def _drawable(self, style: Style, x: Floats, y: Floats) -> tuple[Floats, Floats] | None:
        x, y = np.asarray(x, float), np.asarray(y, float)
        if style.kind == "points" and x.size > MOST_DRAWN:
            rows = spread(x) if self.x.log else every(x.size)
            x, y = x[rows], y[rows]
        placed = drawable(x, self.x.log)
        shown = placed & drawable(y, self.y.log)
        return (only(x, placed), only(y, shown)) if shown.any() else None

    def _element(
        self, style: Style, name: str, legend: str | None, fitted: bool, /, **columns: Floats
    ) -> hv.Element:
        label = name if legend is None else legend
        blank = _blank_element(style, fitted, bool(label), _backends())
        x, y = (self.x.label, self.x.unit), (self.y.label, self.y.unit)

        kind = blank.id, name, label, x, y

        def make() -> hv.Element:
            # After a change of a setting only the numbers differ, and a copy costs far less.
            if (last := _IN_USE.get(kind)) is None:
                element = construct()
            else:
                element = copy(last)
                element.data, element.id = columns, blank.id
            _IN_USE[kind] = element
            return element

        def construct() -> hv.Element:
            return style.element(
                columns,
                [_dimension("x", *x)],
                [_dimension(column, *y) for column in columns if column != "x"],
                group=_as_label(name),
                label=_as_label(label),
                datatype=["dictionary"],
                pipeline=_NO_STEPS,
                id=blank.id,
            )

        return _once((*kind, *(c.tobytes() for c in columns.values())), make)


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


def strands_of(element: hv.Element) -> list[Strand]:
    """Those of a family."""
    data = element.data
    if isinstance(element, hv.Contours):
        return [Strand(d["name"], d[OWN_COLOUR], d["x"], d["y"], d["entry"]) for d in data]
    words = np.array([data[column] for column in _OF_A_STRAND])
    starts = np.flatnonzero(np.r_[True, (words[:, 1:] != words[:, :-1]).any(axis=0)])
    pieces = (np.split(data[side], starts[1:]) for side in "xy")
    return [
        Strand(name, colour, x, y, entry, marker)
        for (name, entry, colour, marker), x, y in zip(words.T[starts], *pieces, strict=True)
    ]


def marks_of(plot: hv.Overlay) -> list[Mark]:
    """Each element of a plot, and each strand of its families."""
    marks = []
    for element in plot:
        if not (style := style_of(element)).of_family:
            marks.append(Mark(element.label, style, element.data))
            continue
        for s in strands_of(element):
            own = replace(style, colour=s.colour, marker=s.marker or Style.marker)
            marks.append(
                Mark(s.entry if element.label else "", own, {"x": s.x, "y": s.y}, of_family=True)
            )
    return marks


def without(plot: hv.Overlay, entries: Collection[str]) -> hv.Overlay:
    """The plot on the same axes, but for the curves of these entries of its legend."""
    if not entries:
        return plot
    axes, kept = axes_of(plot), list[Trace]()
    for element in plot:
        if (style := style_of(element)).of_family:
            strands = [strand for strand in strands_of(element) if strand.entry not in entries]
            kept.append(axes.family(style, element.group, strands, listed=bool(element.label)))
        elif element.label not in entries:
            kept.append(element)
    return axes.plot(plot.label, kept)


def _fitted(elements: Sequence[hv.Element], side: str) -> list[Floats]:
    fitted = [e.data for e in elements if _options(e)["apply_ranges"]]
    return [part[side] for data in fitted for part in (data if isinstance(data, list) else [data])]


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
    blank = style.element([])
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
