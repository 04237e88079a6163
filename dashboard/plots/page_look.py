"""What the page changes in a figure that HoloViews has rendered: its tools, ticks and colours.

Text takes its colour and size from page.css; all else is transparent or suits both themes.
"""

from bokeh.models import (
    BoxZoomTool,
    CustomJSHover,
    CustomJSTicker,
    CustomJSTickFormatter,
    HoverTool,
    PanTool,
    Plot,
    ResetTool,
    WheelZoomTool,
)

from dashboard.plots.axes import Axes
from dashboard.plots.styles import GREY

LEFT = 52  # pixels; enough for most labels, so that plots above each other line up
TOOLS = (PanTool, BoxZoomTool, WheelZoomTool, ResetTool)
FOUR_FIGURES = """
const x = Number({}.toPrecision(4))
const [factor, power] = x.toExponential().split("e")
const raised = [...String(+power)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit] ?? "⁻").join("")
return (power >= 5 || power < -3 ? factor + "×10" + raised : String(x)).replace("-", "−")
"""
NAME = """
const {glyph_view, index, name} = special_vars
return glyph_view.parent.model.data_source.data.name?.[index] ?? name
"""
# Bokeh's own ticks ignore the room that there is, miss 10⁰ over many decades, and over few
# leave half of the axis bare.
TICKS_THAT_FIT = """
const {start, end} = cb_data
const [low, high] = [Math.log10(start), Math.log10(end)]
if (!(high > low && high - low < 1000)) return []
const em = document.documentElement.classList.contains("large") ? 18 : 14
const {width, height} = irt.viewOf(figure)?.bbox ?? {}
const pixels = (across ? width : height) || 300
const room = Math.max(3, (pixels / em - (across ? 4 : 2.5)) / (across ? 2.8 : 1.5))
const multiples = (step, from, to) => {
  const [first, last] = [Math.ceil(from / step - 1e-9), Math.floor(to / step + 1e-9)]
  return Array.from({length: last - first + 1}, (_, n) => (first + n) * step)
}
const step = [1, 2, 3, 4, 5, 10, 20, 50].find((step) => (high - low) / step <= room) ?? 100
const decades = multiples(step, low, high).map((power) => 10 ** power)
if (high - low > 2.5 || step > 1) return decades
const gap = (across ? (start < 1e-3 || end > 1e5 ? 1.5 : 1) : 1.1) * (high - low) / room
const rounder = [[1, 2, 3, 4, 5, 6, 8], [1, 2, 3, 5, 7], [1, 2, 5], [1, 3]]
const digits = rounder.find((d) => d.every((n, i) => Math.log10((d[i + 1] ?? 10) / n) >= gap))
  ?? [1, 3]
const ticks = multiples(1, low - 1, high).flatMap((power) => digits.map((n) => n * 10 ** power))
  .filter((x) => x >= start && x <= end)
if (ticks.length > (room > 12 ? 3 : 2) || high - low > 1) return ticks
const least = (end - start) / Math.min(6, Math.max(3, room / 1.5))
const unit = 10 ** Math.floor(Math.log10(least))
return multiples(unit * [1, 2, 5, 10].find((n) => n * unit >= least), start, end)
"""
BETWEEN_DECADES = """
const {start, end, major_ticks: [first, second]} = cb_data
if (!(end / start < 2e7 && end / start > 4 && second / first < 11)) return []
const lowest = Math.floor(Math.log10(start))
return Array.from({length: 81}, (_, n) => (1 + n % 9) * 10 ** (lowest + Math.floor(n / 9)))
  .filter((x) => x > start && x < end)
"""
LOG_LABEL = """
const split = (x) => x.toExponential(9).split("e").map(Number)
if (!ticks.every((x) => split(x)[0] == 1) && ticks.every((x) => x >= 1e-3 && x < 1e5))
  return String(Number(tick.toPrecision(10)))
const [factor, power] = split(tick)
const raised = [...String(power)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit] ?? "⁻").join("")
return `${factor == 1 ? "" : factor + "×"}10${raised}`
"""


def suit_the_page(figure: Plot, axes: Axes) -> None:
    """The title and the legend go, since the heading has them."""
    number = CustomJSHover(code=FOUR_FIGURES.format("value"))
    hover = HoverTool(renderers=[], visible=False, line_policy="nearest", limit=1)
    hover.formatters = {"$snap_x": number, "$snap_y": number, "$index": CustomJSHover(code=NAME)}
    pan, box, wheel, reset = (next(t for t in figure.tools if isinstance(t, k)) for k in TOOLS)
    figure.toolbar.update(tools=[pan, box, wheel, reset, hover], logo=None, autohide=True)
    figure.toolbar.update(active_drag=pan, active_scroll=wheel)
    figure.update(title=None, center=list(figure.grid), output_backend="canvas")
    figure.update(background_fill_color=None, border_fill_color=None, outline_line_color=None)
    figure.update(margin=0, min_height=0, min_width=0, min_border_left=LEFT, css_classes=["figure"])
    sides = (figure.xaxis[0], axes.x.log, True), (figure.yaxis[0], axes.y.log, False)
    for (axis, log, across), lines in zip(sides, figure.grid, strict=True):
        lines.update(grid_line_color=GREY, grid_line_alpha=0.16)
        axis.update(axis_line_color=GREY, axis_label_text_font_style="normal")
        axis.update(
            axis_label_standoff=2 if across else 6,
            major_label_standoff=4,
            minor_tick_line_color=GREY,
        )
        axis.update(minor_tick_in=2 if log else 0, minor_tick_out=0)
        axis.update(major_tick_line_color=GREY, major_tick_in=5, major_tick_out=0)
        if log:
            axis.ticker = CustomJSTicker(
                args={"across": across}, major_code=TICKS_THAT_FIT, minor_code=BETWEEN_DECADES
            )
            axis.formatter = CustomJSTickFormatter(code=LOG_LABEL)
        else:
            axis.ticker.desired_num_ticks = 5
            axis.formatter = CustomJSTickFormatter(code=FOUR_FIGURES.format("tick"))
        lines.ticker = axis.ticker


def name_the_figure(figure: Plot) -> None:
    """Tell its tickers which figure they must fit. No copy could be made of such a cycle."""
    for axis in figure.axis:
        if isinstance(axis.ticker, CustomJSTicker):
            axis.ticker.args["figure"] = figure
