"""The live plots of one view: in a grid, with their ranges and cursors linked."""

from collections import defaultdict
from collections.abc import Mapping

import holoviews as hv
from bokeh.models import Column, CustomJS, Range1d

from dashboard.plots.axes import OMEGA, TIME, Plots, axes_of
from dashboard.plots.live import LivePlot
from dashboard.plots.ranges import reciprocal, union

RECIPROCAL = """
const [start, end] = [1 / source.end, 1 / source.start]
if (Math.abs(start / target.start - 1) + Math.abs(end / target.end - 1) > 1e-9)
  target.setv({start, end})
"""
CURSOR = """
const x = cb_obj.event_name == "mousemove" ? cb_obj.x : NaN
for (const {visible, children: [, figure]} of grid.children) {
  if (visible && ranges.includes(figure.x_range))
    irt.showCursor(figure, figure.x_range == cb_obj.origin.x_range ? x : 1 / x)
}
"""
LINKED = (OMEGA.title, TIME.title)

READY: dict[str, list[LivePlot]] = defaultdict(list)
"""By name, plots that were rendered ahead and belong to nobody yet. Only `irt serve` adds any."""


class Board:
    """Renders each plot when it is first shown, and hides it while it is not wanted.

    Plots against ω share their range and their cursor, and those against t follow at t = 1/ω.

    Attributes
    ----------
    plots : dict
        By name, every plot that has been shown.
    model : bokeh.models.Column
        The grid. Its CSS classes are "plots", those given, and "of-" with the number of plots.
    """

    def __init__(self, css: str = "", hints: Mapping[str, str] | None = None) -> None:
        self.plots: dict[str, LivePlot] = {}
        self.model = Column()
        self._css, self._hints = ["plots", *css.split()], hints or {}
        frequency, time = Range1d(1, 10), Range1d(0.1, 1)
        self._ranges = dict(zip(LINKED, (frequency, time), strict=True))
        self._cursor = CustomJS(args={"grid": self.model, "ranges": [frequency, time]}, code=CURSOR)
        for source, target in (frequency, time), (time, frequency):
            follow = CustomJS(args={"source": source, "target": target}, code=RECIPROCAL)
            source.js_on_change("start", follow)
            source.js_on_change("end", follow)

    def show(self, plots: Plots, subject: object = None) -> None:
        """Show these plots and no others. The visitor's zoom stays until `subject` is another."""
        across = {name: axes_of(plot).x for name, plot in plots.items()}
        spans = [
            x.limits if x.title == OMEGA.title else reciprocal(x.limits)
            for x in across.values()
            if x.title in LINKED and x.limits
        ]
        frequencies = union(*spans) if spans else (1.0, 10.0)
        shared = {OMEGA.title: frequencies, TIME.title: reciprocal(frequencies)}
        for name, plot in plots.items():
            if name not in self.plots:
                self.plots[name] = self._new(name, plot)
            self.plots[name].draw(plot, subject, shared.get(across[name].title))
        self._arrange([self.plots[name].model for name in plots])

    def _new(self, name: str, plot: hv.Overlay) -> LivePlot:
        live = READY[name].pop() if READY.get(name) else LivePlot(name, plot)
        live.hint = self._hints.get(name, "")
        if shared := self._ranges.get(axes_of(plot).x.title):
            live.figure.x_range = shared
            live.figure.js_on_event("mousemove", self._cursor)
            live.figure.js_on_event("mouseleave", self._cursor)
        return live

    def _arrange(self, shown: list[Column]) -> None:
        """New plots join the page only now that they are filled, so they travel in one piece."""
        for plot in self.plots.values():
            plot.model.visible = plot.model in shown
        if [model for model in self.model.children if model.visible] != shown:
            self.model.children = [m for m in self.model.children if not m.visible] + shown
        self.model.css_classes = [*self._css, f"of-{len(shown)}"]
