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

TOOLS = (PanTool, BoxZoomTool, WheelZoomTool, ResetTool)
FOUR_FIGURES = """
const x = Number({}.toPrecision(4))
return x && (Math.abs(x) >= 1e5 || Math.abs(x) < 1e-3) ? x.toExponential() : String(x)
"""
NAME = """
const {glyph_view, index, name} = special_vars
return glyph_view.parent.model.data_source.data.name?.[index] ?? name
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


def suit_the_page(figure: Plot, axes: Axes) -> HoverTool:
    """Returns the figure's hover tool. The title and the legend go, since the heading has them."""
    number = CustomJSHover(code=FOUR_FIGURES.format("value"))
    hover = HoverTool(renderers=[], visible=False, line_policy="nearest", limit=1)
    hover.formatters = {"$snap_x": number, "$snap_y": number, "$index": CustomJSHover(code=NAME)}
    pan, box, wheel, reset = (next(t for t in figure.tools if isinstance(t, k)) for k in TOOLS)
    figure.toolbar.update(tools=[pan, box, wheel, reset, hover], logo=None, autohide=True)
    figure.toolbar.update(active_drag=pan, active_scroll=wheel)
    figure.update(title=None, center=list(figure.grid), output_backend="canvas")
    figure.update(background_fill_color=None, border_fill_color=None, outline_line_color=None)
    figure.update(margin=0, min_height=0, min_width=0, css_classes=["figure"])
    sides = (figure.xaxis[0], axes.x.log, True), (figure.yaxis[0], axes.y.log, False)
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
    return hover
