"""The plots of one figure. Those of several results are overlaid, each result in its colour."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import holoviews as hv

from dashboard.plots.axes import Axes, Axis, Trace, axes_of
from dashboard.plots.catalogue import gallery_of
from dashboard.plots.measured import reference_points
from dashboard.plots.ranges import union
from dashboard.plots.styles import GREY, style_of
from irt_core.data.result import References, Result, names_of, references_of_each


def together(
    results: Sequence[Result],
    references: References = (),
    with_input: bool = False,
    colours: Sequence[str] = (),
) -> list[hv.Overlay]:
    """Plots with the same name, units and scales become one. Without `colours` they keep theirs."""
    groups: dict[tuple[Any, ...], list[tuple[int, hv.Overlay]]] = {}
    for n, result in enumerate(results):
        gallery, alone = gallery_of(result), len(results) == 1
        own = (
            gallery.in_print(result, with_input, alone)
            if gallery.in_print
            else gallery.plots(result, ())
        )
        for name, plot in own.items():
            axes = axes_of(plot)
            key = name, axes.x.title, axes.x.log, axes.y.unit, axes.y.log
            groups.setdefault(key, []).append((n, plot))

    each_once = list(dict.fromkeys(chain(*references_of_each(results, references))))
    names = names_of(results)
    plots = []
    for (name, *_), group in groups.items():
        each = [axes_of(plot) for _, plot in group]
        axes = Axes(_common([a.x for a in each]), _common([a.y for a in each]))
        traces: list[Trace] = [
            _in_colour(axes, element, colours[n] if colours else None)
            for n, plot in group
            for element in plot
        ]
        for points in reference_points(axes, each_once, names) if name == "relaxation" else ():
            if points is not None:
                traces.append(_in_colour(axes, points, GREY if colours else None))
        titles = {plot.label for _, plot in group}
        plots.append(axes.plot(titles.pop() if len(titles) == 1 else "Measured", traces))
    return plots


def _common(sides: Sequence[Axis]) -> Axis:
    """One axis for all, such as 'G(t), E(t)'."""
    label = ", ".join(dict.fromkeys(side.label for side in sides))
    return replace(sides[0], label=label, limits=union(*(s.limits for s in sides if s.limits)))


def _in_colour(axes: Axes, element: hv.Element, colour: str | None) -> hv.Element:
    style = style_of(element)
    if style.of_family:
        return element
    return axes.restyled(element, replace(style, colour=colour or style.colour))
