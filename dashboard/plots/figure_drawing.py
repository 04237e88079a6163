"""Plots drawn with Matplotlib. Importing this module imports Matplotlib."""

import textwrap
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FixedLocator, FuncFormatter

from dashboard.plots.figure_plots import Plot, Series
from irt_core.arrays import Flags, Floats
from irt_core.data.plain_text import one_line

WIDTH, HEIGHT = 3.5, 2.8  # inches; one column of a journal
LEGEND_LINE = 0.145  # inches
OKABE_ITO = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
FADED, BAND = 0.3, 0.22
MOST_POINTS, MOST_REFERENCE_POINTS = 1500, 45
MARKS: dict[str, dict[str, Any]] = {
    "line": {"linestyle": "-"},
    "dashed": {"linestyle": "--", "linewidth": 0.9},
    "dotted": {"linestyle": ":", "linewidth": 0.9},
    "filled": {"linestyle": "", "marker": "o"},
    "open": {"linestyle": "", "marker": "s", "markerfacecolor": "none"},
    "reference": {"linestyle": "", "markerfacecolor": "none", "zorder": 1.5},
}
NEGATIVE: dict[str, Any] = {"linestyle": "", "marker": "x", "markersize": 2.5}
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def draw(plots: Sequence[Plot], names: Sequence[str]) -> Figure:
    """Two plots to a row, over one legend."""
    columns = min(len(plots), 2)
    rows = -(-len(plots) // columns)
    figure = Figure(layout="constrained")
    colours: Any = OKABE_ITO
    if len(names) > len(OKABE_ITO):
        colours = colormaps["viridis"](np.linspace(0, 0.9, len(names)))
    key: dict[str, Any] = {}
    for n, plot in enumerate(plots, 1):
        key |= _plot(figure.add_subplot(rows, columns, n), plot, colours)
    entries = [(name, Line2D([], [], color=c)) for name, c in zip(names, colours, strict=False)]
    lines = _legend(figure, [*entries, *key.items()], 2 * columns)
    figure.set_size_inches(WIDTH * columns, HEIGHT * rows + LEGEND_LINE * lines)
    return figure


def _plot(axes: Axes, plot: Plot, colours: Any) -> dict[str, Any]:
    """Draw one plot, and return what its marks stand for."""
    axes.set(xscale="log", yscale="log" if plot.log_y else "linear")
    axes.set(xlabel=plot.x_label, ylabel=plot.y_label)
    _limits(axes, plot)
    key: dict[str, Any] = {}
    shapes = cycle("o^sDv<>p")
    for series in plot.series:
        style = MARKS[series.mark] | {
            "color": "0.15" if series.sample is None else colours[series.sample]
        }
        if series.mark == "reference":
            style["marker"] = next(shapes)
        key |= _series(axes, series, style, plot.log_y)
    _decades(axes.xaxis, axes.get_xlim())
    if plot.log_y:
        _decades(axes.yaxis, axes.get_ylim())
    else:
        axes.axhline(0, color="0.7", linewidth=0.5, zorder=0)
    return key


def _series(axes: Axes, series: Series, style: dict[str, Any], log_y: bool) -> dict[str, Any]:
    is_line = bool(style["linestyle"])
    most = MOST_REFERENCE_POINTS if series.mark == "reference" else MOST_POINTS
    rows = _visible(series.x, axes.get_xlim(), None if is_line else most)
    x, y = series.x[rows], np.where(np.isfinite(series.y), series.y, np.nan)[rows]
    firm = np.ones(x.size, bool) if series.firm is None else series.firm[rows]
    shown = np.where(y > 0, y, np.nan) if log_y else y
    axes.plot(x, np.where(firm, shown, np.nan), **style)
    grey: dict[str, Any] = style | {"color": "0.15"}
    key: dict[str, Any] = {series.role: Line2D([], [], **grey)} if series.role else {}
    if series.band:
        lower, upper = (edge[rows] for edge in series.band)
        if log_y:
            lower, upper = np.maximum([lower, upper], axes.get_ylim()[0] / 10)
        for part, alpha in (firm, BAND), (_with_neighbours(~firm), BAND * FADED):
            axes.fill_between(x, lower, upper, part, color=style["color"], alpha=alpha, linewidth=0)
        key[series.band_role] = Patch(color="0.15", alpha=BAND, linewidth=0)
    if not firm.all():
        faded = _with_neighbours(~firm) if is_line else ~firm
        axes.plot(x, np.where(faded, shown, np.nan), alpha=FADED, **style)
        if series.mark in ("line", "open"):
            key[series.faded_role] = Line2D([], [], alpha=FADED, **grey)
    if log_y and (negative := -y > axes.get_ylim()[0]).any():
        for part, alpha in (negative & firm, 1), (negative & ~firm, FADED):
            axes.plot(x[part], -y[part], color=style["color"], alpha=alpha, **NEGATIVE)
        key["negative (size shown)"] = Line2D([], [], color="0.15", **NEGATIVE)
    return key


def _with_neighbours(flags: Flags) -> Flags:
    return np.convolve(flags, np.ones(3))[1:-1] > 0


def _visible(x: Floats, limits: tuple[float, float], most: int | None) -> Any:
    """The rows within the limits; if there are more than `most`, some evenly spaced in ln x."""
    rows = np.flatnonzero((x >= limits[0]) & (x <= limits[1]))
    if most is None or rows.size <= most:
        return rows
    cells = (most * np.log(x[rows] / limits[0]) / np.log(limits[1] / limits[0])).astype(int)
    return rows[np.unique(cells, return_index=True)[1]]


def _limits(axes: Axes, plot: Plot) -> None:
    """Frame what is firm. On a logarithmic axis a faded tail gets two decades more."""
    own = [s for s in plot.series if s.sample is not None]
    x, y = np.concatenate([s.x for s in own]), np.concatenate([s.y for s in own])
    firm = np.concatenate([np.ones(s.x.size, bool) if s.firm is None else s.firm for s in own])
    axes.set_xlim(*_log_span(x))
    if not plot.log_y:
        known = y[np.isfinite(y) & (firm if firm.any() else True)]
        low, high = known.min(initial=0), known.max(initial=0)
        margin = 0.15 * (high - low) or 1
        axes.set_ylim(low - margin, high + margin)
        return
    low, high = _log_span(np.abs(y))
    if firm.any():
        firm_low, firm_high = _log_span(np.abs(y[firm]))
        low, high = max(low, firm_low / 100), min(high, firm_high * 100)
    axes.set_ylim(low, high)


def _log_span(values: Floats) -> tuple[float, float]:
    logs = np.log10(values[(values > 1e-100) & (values < 1e100)])
    if not logs.size:
        return 0.1, 10
    margin = max(0.04 * np.ptp(logs), (1.1 - np.ptp(logs)) / 2)  # so that a decade's tick shows
    return 10 ** (logs.min() - margin), 10 ** (logs.max() + margin)


def _decades(axis: Any, limits: tuple[float, float]) -> None:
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
    power = "10" + str(int(exponent)).translate(SUPERSCRIPTS)
    return {"1": power, "3": f"3×{power}"}.get(mantissa, "")


def _legend(figure: Figure, entries: Sequence[tuple[str, Any]], columns: int) -> int:
    """Put the legend under the plots, and return its height in lines."""
    width = 24
    if any(len(text) > width for text, _ in entries):
        width, columns = 2 * width, columns // 2
    labels = [textwrap.fill(one_line(t), width, max_lines=2, placeholder="…") for t, _ in entries]
    legend = figure.legend(
        [handle for _, handle in entries],
        ["label"] * len(entries),  # a label that starts with an underscore would be dropped
        loc="outside lower center",
        ncols=min(columns, len(entries)),
        columnspacing=1.0,
        handlelength=1.5,
        handletextpad=0.5,
        labelspacing=0.35,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)
    heights = np.array([label.count("\n") + 1 for label in labels])
    return max(int(column.sum()) for column in np.array_split(heights, columns))
