"""HoloViews overlays drawn for print. Importing this module imports Matplotlib.

HoloViews' own Matplotlib backend draws through pyplot, whose state a server's threads must not
share, and has no legend for a whole figure.
"""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, replace
from string import ascii_lowercase
from typing import Any

import holoviews as hv
import numpy as np
from matplotlib import axes as mpl_axes
from matplotlib import colormaps
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.legend_handler import HandlerTuple
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.textpath import TextToPath
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator
from matplotlib.transforms import offset_copy

from dashboard.plots.axes import Axis, axes_of, marks_of
from dashboard.plots.legend import Key, in_frame, keys
from dashboard.plots.lettering import axis_title, italic, linear_label, log_ticks, plain
from dashboard.plots.names import told_apart
from dashboard.plots.styles import BEST, GREY, PALETTE, Style, matplotlib_options
from dashboard.plots.widths import WIDTHS
from dashboard.terms import NUMBERING
from dashboard.text import shorten
from irt_core.data.plain_text import one_line

HEIGHT, TALL, LOW = 2.5, 3.5, 1.7  # inches, of a panel with its axes' labels
MARGIN = 0.62  # inches of a panel's width that its frame does not get
POINTS_PER_INCH = 72
LEGEND_SIZE, TITLE_SIZE = 7, 8  # points
# Matplotlib measures a legend in the size of its letters.
SPACING = {"handlelength": 1.7, "handletextpad": 0.5, "columnspacing": 1.2, "labelspacing": 0.3}
LINE = (1.15 + SPACING["labelspacing"]) * LEGEND_SIZE / POINTS_PER_INCH  # inches
INCHES_PER_TICK = {"x": 0.36, "y": 0.22}
LONGEST_LINE = 44  # letters, of an entry or a title
INK = "#333333"  # in place of the grey, which has to suit a dark page too


@dataclass(frozen=True)
class _Legend:
    """Entries, in as many columns as fit."""

    listed: Sequence[Key]
    labels: Sequence[str]
    columns: int
    height: float


def sample_colours(count: int) -> Sequence[str]:
    """A colour for each of several samples. One alone keeps the colours of its plots."""
    own = [colour for colour in PALETTE if colour != GREY]  # the references are grey
    if count <= len(own):
        return own[:count] if count > 1 else ()
    return [to_hex(colour) for colour in colormaps["viridis"](np.linspace(0, 0.9, count))]


def draw(
    plots: Sequence[hv.Overlay],
    names: Sequence[str] = (),
    width: str = "",
    colours: Sequence[str] = (),
) -> Figure:
    """Lettered panels, each under its own legend, over one legend of the samples.

    `names` and `colours` are the samples', if the plots do not name them. `width` is a key of
    `WIDTHS`; without one, a single plot gets one column.
    """
    width = width or ("one" if len(plots) == 1 else "two")
    figure, inches = Figure(layout="constrained"), WIDTHS[width]
    rows = _rows(plots, side_by_side=width == "two")
    grid = figure.add_gridspec(len(rows), 2, height_ratios=[_height(row, width) for row in rows])
    colours = colours or sample_colours(len(names))
    samples = [
        Key(name, (replace(BEST, colour=colour),), of_family=True)
        for name, colour in zip(names, colours, strict=False)
    ]
    in_families: dict[str, Key] = {}
    height = 0.0
    for place, row in enumerate(rows):
        room = inches / len(row) - MARGIN
        listed = [
            keys(mark for mark in marks_of(plot) if in_frame(mark, axes_of(plot))) for plot in row
        ]
        legends = [_fitted([key for key in own if not key.of_family], room) for own in listed]
        above = max(legend.height for legend in legends)
        for column, (plot, legend) in enumerate(zip(row, legends, strict=True)):
            frame = figure.add_subplot(grid[place, column] if row[1:] else grid[place, :])
            _plot(frame, plot, room, _height(row, width) - MARGIN)
            _add_legend(frame, legend, loc="lower left", bbox_to_anchor=(0, 1.01))
            _add_title(figure, frame, plot.label, len(figure.axes) if plots[1:] else 0, above)
        for key in (key for own in listed for key in own if key.of_family):
            known = in_families.get(key.label, replace(key, styles=()))
            new = [s for s in key.styles if s.kind not in {own.kind for own in known.styles}]
            in_families[key.label] = replace(key, styles=(*known.styles, *new))
        height += _height(row, width) + above + LINE
    below = _fitted([*samples, *in_families.values()], inches - LINE)
    _add_legend(figure, below, loc="outside lower center")
    if len(names) == 1 and names[0] not in (NUMBERING.sub("", plot.label) for plot in plots):
        name = _wrapped(names[0], round(LONGEST_LINE * inches / WIDTHS["one"]))
        figure.suptitle("", size=TITLE_SIZE, weight="bold").set(**plain(name))
        height += 1.5 * LINE * len(name.splitlines())
    figure.set_size_inches(inches, height + below.height)
    return figure


def _rows(plots: Sequence[hv.Overlay], side_by_side: bool) -> list[Sequence[hv.Overlay]]:
    """Of an odd number, one gets a row to itself: residuals at the end, or else the first."""
    if not side_by_side:
        return [[plot] for plot in plots]
    alone = len(plots) % 2 if axes_of(plots[-1]).y.log else 0
    pairs = [plots[n : n + 2] for n in range(alone, len(plots), 2)]
    return [plots[:1], *pairs] if alone else pairs


def _height(row: Sequence[hv.Overlay], width: str) -> float:
    if all(axes_of(plot).y.unit == "%" and not axes_of(plot).y.log for plot in row):
        return LOW
    return TALL if width == "two" and len(row) == 1 else HEIGHT


def _plot(frame: mpl_axes.Axes, plot: hv.Overlay, width: float, height: float) -> None:
    axes = axes_of(plot)
    frame.set(xscale="log" if axes.x.log else "linear", yscale="log" if axes.y.log else "linear")
    frame.set(xlim=axes.x.limits, ylim=axes.y.limits)
    _mark_out(frame.xaxis, axes.x, int(width / INCHES_PER_TICK["x"]))
    _mark_out(frame.yaxis, axes.y, int(height / INCHES_PER_TICK["y"]))
    if not axes.y.log:
        frame.axhline(0, color="0.7", linewidth=0.5, zorder=0)
    marks = marks_of(plot)
    depths = sorted({mark.style.depth for mark in marks})
    for mark in marks:
        columns, style = mark.columns, mark.style
        options = _options(style)
        options["zorder"] = 1 + depths.index(style.depth) / len(depths)
        if style.kind == "band":
            frame.fill_between(columns["x"], columns["y"], columns["upper"], **options)
        elif style.kind == "rule":
            frame.vlines(columns["x"], *frame.get_ylim(), **options)
        else:
            frame.plot(columns["x"], columns["y"], **options)


def _mark_out(side: Any, axis: Axis, room: int) -> None:
    side.label.set(**axis_title(axis))
    if axis.log and axis.limits:
        labels, minor = log_ticks(axis.limits, room)
        side.set_ticks(list(labels), list(labels.values()))
        side.set_minor_locator(FixedLocator(minor.tolist()))
        side.set_minor_formatter("")
    else:
        side.set_major_locator(MaxNLocator(min(room, 6), steps=[1, 2, 5, 10]))
        side.set_major_formatter(FuncFormatter(lambda value, _: linear_label(value)))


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


def _fitted(listed: Sequence[Key], inches: float) -> _Legend:
    names = told_apart([key.label for key in listed], 3 * LONGEST_LINE // 2)
    labels = [_wrapped(name, LONGEST_LINE) for name in names]
    if not labels:
        return _Legend((), (), 1, 0.0)
    font, ruler = FontProperties(size=LEGEND_SIZE), TextToPath()
    beside = SPACING["handlelength"] + SPACING["handletextpad"] + SPACING["columnspacing"]
    widths = LEGEND_SIZE * beside + np.array(
        [
            max(ruler.get_text_width_height_descent(line, font, False)[0] for line in lines)
            for lines in (label.split("\n") for label in labels)
        ]
    )
    room = inches * POINTS_PER_INCH + LEGEND_SIZE * SPACING["columnspacing"]
    fitting = (
        count
        for count in range(len(labels), 1, -1)
        if sum(column.max() for column in np.array_split(widths, count)) <= room
    )
    rows = -(-len(labels) // next(fitting, 1))
    columns = -(-len(labels) // rows)
    heights = np.array([label.count("\n") + 1 for label in labels])
    lines = max(int(column.sum()) for column in np.array_split(heights, columns))
    return _Legend(listed, labels, columns, LINE * lines)


def _add_legend(holder: Any, legend: _Legend, **place: Any) -> None:
    if not legend.listed:
        return
    side_by_side = HandlerTuple(ndivide=None, pad=0.2)
    handles = [tuple(map(_handle, key.styles)) for key in legend.listed]
    drawn = holder.legend(
        handles,
        ["label"] * len(handles),  # a label that starts with an underscore would be dropped
        ncols=legend.columns,
        fontsize=LEGEND_SIZE,
        borderpad=0.1,
        borderaxespad=0.1,
        handler_map={
            handle: side_by_side
            for handle, key in zip(handles, legend.listed, strict=True)
            if len({style.colour for style in key.styles}) > 1
        },
        **SPACING,
        **place,
    )
    # The title over a panel's legend makes room for it, where its width would squeeze the frame.
    drawn.set_in_layout(isinstance(holder, Figure))
    for text, key, label in zip(drawn.get_texts(), legend.listed, legend.labels, strict=True):
        text.set(**plain(label) if key.of_family else italic(label))


def _add_title(figure: Figure, frame: mpl_axes.Axes, title: str, number: int, above: float) -> None:
    """The panel's letter, if it has a `number`, and its title, `above` inches over the frame."""
    line = offset_copy(frame.transAxes, figure, y=above + LINE / 2.5)
    shown = shorten(one_line(NUMBERING.sub("", title)), LONGEST_LINE)
    frame.text(0, 1, "", transform=line, size=TITLE_SIZE).set(**italic(shown))
    if number:
        laps, place = divmod(number - 1, len(ascii_lowercase))
        left = offset_copy(line, figure, x=-LINE / 2)
        letter = f"({ascii_lowercase[place] * (laps + 1)})"
        frame.text(0, 1, letter, transform=left, size=TITLE_SIZE + 1, weight="bold", ha="right")


def _wrapped(text: str, letters: int) -> str:
    return textwrap.fill(one_line(text), letters, max_lines=2, placeholder="…")
