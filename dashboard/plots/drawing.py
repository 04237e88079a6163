"""HoloViews overlays drawn for print. Importing this module imports Matplotlib.

HoloViews' own Matplotlib backend draws through pyplot, whose state a server's threads must not
share, and has no legend for a whole figure.
"""

import textwrap
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import holoviews as hv
import numpy as np
from matplotlib import axes as mpl_axes
from matplotlib import colormaps
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FixedLocator, FuncFormatter

from dashboard.notation import RAISED
from dashboard.plots.axes import Axes, axes_of, marks_of
from dashboard.plots.legend import entry_style
from dashboard.plots.ranges import Limits
from dashboard.plots.styles import BEST, GREY, PALETTE, Style, matplotlib_options
from irt_core.data.plain_text import one_line

WIDTH, HEIGHT = 3.5, 2.8  # inches; one column of a journal
LEGEND_LINE = 0.145  # inches
INK = "#333333"  # in place of the grey, which has to suit a dark page too


def sample_colours(count: int) -> Sequence[str]:
    """A colour for each of several samples. One alone keeps the colours of its plots."""
    own = [colour for colour in PALETTE if colour != GREY]  # the references are grey
    if count <= len(own):
        return own[:count] if count > 1 else ()
    return [to_hex(colour) for colour in colormaps["viridis"](np.linspace(0, 0.9, count))]


def draw(plots: Sequence[hv.Overlay], names: Sequence[str]) -> Figure:
    """Two plots to a row, over one legend, which starts with the samples' names."""
    columns = min(len(plots), 2)
    rows = -(-len(plots) // columns)
    figure = Figure(layout="constrained")
    key: dict[str, list[Style]] = {}
    for n, plot in enumerate(plots, 1):
        for label, style in _plot(figure.add_subplot(rows, columns, n), plot):
            key.setdefault(label, []).append(style)
    swatches = [_handle(Style(colour=c, size=BEST.size)) for c in sample_colours(len(names))]
    entries = list(zip(names, swatches, strict=False))
    entries += [(label, _handle(entry_style(styles))) for label, styles in key.items()]
    lines = _legend(figure, "" if swatches else names[0], entries, 2 * columns)
    figure.set_size_inches(WIDTH * columns, HEIGHT * rows + LEGEND_LINE * lines)
    return figure


def _plot(frame: mpl_axes.Axes, plot: hv.Overlay) -> list[tuple[str, Style]]:
    """Draw one plot, and return the legend's entries for what can be seen in it."""
    axes = axes_of(plot)
    frame.set(xlabel=axes.x.title, ylabel=axes.y.title)
    frame.set(xscale="log" if axes.x.log else "linear", yscale="log" if axes.y.log else "linear")
    frame.set(xlim=axes.x.limits, ylim=axes.y.limits)
    for side, axis in (frame.xaxis, axes.x), (frame.yaxis, axes.y):
        if axis.log and axis.limits:
            _decades(side, axis.limits)
    if not axes.y.log:
        frame.axhline(0, color="0.7", linewidth=0.5, zorder=0)
    marks = [mark for element in plot for mark in marks_of(element)]
    for _, style, columns in marks:
        options = _options(style) | {"zorder": 1 + style.depth[0] / 10}
        if style.kind == "band":
            frame.fill_between(columns["x"], columns["y"], columns["upper"], **options)
        elif style.kind == "rule":
            frame.vlines(columns["x"], *frame.get_ylim(), **options)
        else:
            frame.plot(columns["x"], columns["y"], **options)
    return [(n, style) for n, style, columns in marks if n and _in_frame(columns["y"], style, axes)]


def _in_frame(y: Any, style: Style, axes: Axes) -> bool:
    if style.kind in ("band", "rule") or not axes.y.limits:
        return True
    low, high = axes.y.limits
    return bool((y >= low).any() and (y <= high).any())


def _options(style: Style) -> dict[str, Any]:
    """Points are drawn as a line without its stroke, which makes smaller files than a scatter."""
    if style.colour == GREY and style.kind != "band":
        style = replace(style, colour=INK)
    options = matplotlib_options(style)
    if style.kind == "band":
        del options["facecolor"]  # a legend's patch refuses it beside the colour
    if style.kind == "points":
        options |= {"markersize": options.pop("s") ** 0.5, "linestyle": ""}
        options["markeredgewidth"] = options.pop("linewidth")
        options["markerfacecolor"] = options.pop("facecolors", style.colour)
        options["markeredgecolor"] = options.pop("edgecolors")
    return options


def _handle(style: Style) -> Patch | Line2D:
    return Patch(**_options(style)) if style.kind == "band" else Line2D([], [], **_options(style))


def _decades(axis: Any, limits: Limits) -> None:
    """Ticks at powers of ten, written in Unicode since labels are never parsed as mathematics."""
    powers = np.arange(np.floor(np.log10(limits[0])), np.log10(limits[1]))
    step = 1 + (powers.size - 1) // 9
    minor = np.outer(10**powers, np.arange(2, 10)).ravel() if step == 1 else 10**powers
    axis.set_major_locator(FixedLocator((10 ** powers[powers % step == 0]).tolist()))
    axis.set_minor_locator(FixedLocator(minor.tolist()))
    axis.set_major_formatter(FuncFormatter(lambda value, _: _tick(value)))
    one_label = np.count_nonzero(10**powers >= limits[0]) < 2  # which would give no scale
    axis.set_minor_formatter(FuncFormatter(lambda value, _: _tick(value) if one_label else ""))


def _tick(value: float) -> str:
    """The label of a power of ten or of three times one; other ticks have none."""
    mantissa, exponent = f"{value:.0e}".split("e")
    power = "10" + str(int(exponent)).translate(RAISED)
    return {"1": power, "3": f"3×{power}"}.get(mantissa, "")


def _legend(figure: Figure, title: str, entries: Sequence[tuple[str, Any]], columns: int) -> int:
    """Put the legend under the plots, and return its height in lines."""
    width = 24
    title = textwrap.fill(one_line(title), columns * width, max_lines=2, placeholder="…")
    if any(len(text) > width for text, _ in entries):
        width, columns = 2 * width, columns // 2
    labels = [textwrap.fill(one_line(t), width, max_lines=2, placeholder="…") for t, _ in entries]
    legend = figure.legend(
        [handle for _, handle in entries],
        ["label"] * len(entries),  # a label that starts with an underscore would be dropped
        loc="outside lower center",
        title=title,
        ncols=max(1, min(columns, len(entries))),
        columnspacing=1.0,
        handlelength=1.5,
        handletextpad=0.5,
        labelspacing=0.35,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)
    heights = np.array([label.count("\n") + 1 for label in labels])
    tallest = max(int(column.sum()) for column in np.array_split(heights, columns))
    return tallest + len(title.splitlines())
