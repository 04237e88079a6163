"""The live plots of one view: in a grid, with their ranges and cursors linked."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from math import inf
from typing import Any

import holoviews as hv
from bokeh.events import RangesUpdate, Reset
from bokeh.models import Column, CustomJS, Plot, Range1d

from dashboard.plots.axes import OMEGA, TIME, Plots, axes_of
from dashboard.plots.live import LivePlot, is_zoomed, set_range
from dashboard.plots.ranges import reciprocal, union
from dashboard.plots.units import SI, Units

# The one tag of the range of frequencies is t times the frequency as it is shown: 1, or 1/2π.
RECIPROCAL = """
const [product] = frequency.tags
const [start, end] = [product / source.end, product / source.start]
if (Math.abs(start / target.start - 1) + Math.abs(end / target.end - 1) > 1e-9)
  target.setv({start, end})
"""
CURSOR = """
const x = cb_obj.event_name == "mousemove" ? cb_obj.x : NaN
for (const {visible, children: [figure]} of grid.children) {
  if (visible && ranges.includes(figure.x_range))
    irt.showCursor(figure, figure.x_range == cb_obj.origin.x_range ? x : ranges[0].tags[0] / x)
}
"""
LINKED = (OMEGA.title, TIME.title)
EVERYWHERE = ""  # in place of the name of a plot

READY: dict[str, list[LivePlot]] = defaultdict(list)
"""By name, plots that were rendered ahead and belong to nobody yet. Only `irt serve` adds any."""


def rendered_ahead(name: str, plot: hv.Overlay) -> LivePlot:
    """A plot with all its models, which is on no page yet. Any thread may make it."""
    live = LivePlot(name, plot)
    live.draw(plot, object())
    live.model.references()  # Bokeh makes many default values only when it first looks for models
    return live


class Board:
    """Renders each plot when it is first shown, and hides it while it is not wanted.

    Plots against ω share their range and their cursor, and those against t follow at t = 1/ω.
    `listen` is given each figure before it joins the page: Bokeh ignores any later `on_event`.

    Attributes
    ----------
    plots : dict
        By name, every plot that has been shown.
    model : bokeh.models.Column
        The grid. Its CSS classes are "plots", those given, "of-" with the number of plots, and
        "with-" with the name of each.
    """

    def __init__(
        self,
        css: str = "",
        hints: Mapping[str, str] | None = None,
        zoomed: Callable[[], None] = lambda: None,
        listen: Callable[[Plot], None] = lambda _: None,
    ) -> None:
        self._zoomed, self._listen = zoomed, listen
        self.plots: dict[str, LivePlot] = {}
        self._prepared: dict[str, LivePlot] = {}
        self.model = Column()
        self._css, self._hints = ["plots", *css.split()], hints or {}
        self._given: tuple[Plots, object, Units] = {}, None, SI
        self._hidden: set[tuple[str, str]] = set()
        self._enlarged = ""
        self._arranged: list[LivePlot] = []
        frequency, time = Range1d(1, 10, tags=[1.0]), Range1d(0.1, 1)
        self._ranges = dict(zip(LINKED, (frequency, time), strict=True))
        self._cursor = CustomJS(args={"grid": self.model, "ranges": [frequency, time]}, code=CURSOR)
        for source, target in (frequency, time), (time, frequency):
            names = {"source": source, "target": target, "frequency": frequency}
            follow = CustomJS(args=names, code=RECIPROCAL)
            source.js_on_change("start", follow)
            source.js_on_change("end", follow)

    def prepare(self, plots: Plots) -> None:
        """Make those of these plots that are new, away from the event loop and ahead of `show`."""
        for name, plot in plots.items():
            if not (name in self.plots or name in self._prepared or READY.get(name)):
                self._prepared[name] = rendered_ahead(name, plot)

    def show(self, plots: Plots, subject: object = None, units: Units = SI) -> None:
        """Show these plots and no others. The visitor's zoom stays until `subject` is another."""
        fresh = (subject, units) != self._given[1:]
        self._given = plots, subject, units
        if self._enlarged not in plots:
            self._enlarged = ""
        across = {name: axes_of(plot).x for name, plot in plots.items()}
        spans = [
            x.limits if x.title == OMEGA.title else reciprocal(x.limits)
            for x in across.values()
            if x.title in LINKED and x.limits
        ]
        frequencies = union(*spans) if spans else (1.0, 10.0)
        shared = {
            OMEGA.title: units.axis(OMEGA.within(frequencies)).limits,
            TIME.title: reciprocal(frequencies),
        }
        self._ranges[OMEGA.title].tags = [units.of(OMEGA.unit)[1]]
        for title, limits in shared.items():
            set_range(self._ranges[title], limits, fresh)
        for name, plot in plots.items():
            if name not in self.plots:
                self.plots[name] = self._new(name, plot)
            live = self.plots[name]
            live.hidden = frozenset(e for where, e in self._hidden if where in (name, EVERYWHERE))
            live.enlarged = name == self._enlarged
            live.draw(units.plot(plot), (subject, units), across[name].title in LINKED)
        self._arrange([self.plots[name] for name in self.titles])

    @property
    def titles(self) -> dict[str, str]:
        """Those of the plots on screen, by name."""
        plots = self._given[0]
        return {n: plot.label for n, plot in plots.items() if self._enlarged in ("", n)}

    def as_seen(self) -> Plots:
        """The plots on screen, in the visitor's units and zoom, and without what is hidden."""
        return {name: self.plots[name].as_seen() for name in self.titles}

    def look(self) -> dict[str, Any]:
        """What the visitor has hidden, enlarged and zoomed, as plain values."""
        zoom = [
            [name, side, float(shown.start), float(shown.end)]
            for name in self._given[0]
            for side in ("x_range", "y_range")
            if is_zoomed(shown := getattr(self.plots[name].figure, side))
        ]
        look = {"hidden": sorted(map(list, self._hidden)), "enlarged": self._enlarged, "zoom": zoom}
        return {name: value for name, value in look.items() if value}

    def take_on(self, look: Mapping[str, Any], *, zoom: bool) -> None:
        """The reverse of `look`, for the plots on screen. What does not suit is passed over."""

        def rows(name: str) -> list[Any]:
            return found if isinstance(found := look.get(name), list) else []

        pairs = (row for row in rows("hidden") if isinstance(row, list) and len(row) == 2)
        self._hidden = {(str(where), str(entry)) for where, entry in pairs}
        self._enlarged = str(look.get("enlarged", ""))
        self.show(*self._given)
        for row in rows("zoom") if zoom else ():
            match row:
                case [str(name), "x_range" | "y_range" as side, float(start), float(end)]:
                    if name in self._given[0] and -inf < start < end < inf:
                        getattr(self.plots[name].figure, side).update(start=start, end=end)

    def hide(self, name: str, entry: str) -> None:
        """Hide the curves of an entry of a plot's legend, or show them again.

        A strand of a family is a sample, which comes and goes in all plots together.
        """
        for key in self.plots[name].keys if name in self.plots else ():
            if key.label == entry:
                everywhere = key.of_family or (EVERYWHERE, entry) in self._hidden
                self._hidden ^= {(EVERYWHERE if everywhere else name, entry)}
        self.show(*self._given)

    def enlarge(self, name: str) -> None:
        """Show this plot alone; or, if it is alone already or `name` is empty, all again."""
        self._enlarged = "" if name == self._enlarged else name
        self.show(*self._given)

    def _new(self, name: str, plot: hv.Overlay) -> LivePlot:
        try:
            live = self._prepared.pop(name, None) or READY[name].pop()
        except IndexError:
            live = LivePlot(name, plot)
        for event in RangesUpdate, Reset:
            live.figure.on_event(event, lambda _: self._zoomed())
        self._listen(live.figure)
        live.hint = self._hints.get(name, "")
        if shared := self._ranges.get(axes_of(plot).x.title):
            live.figure.x_range = shared
            live.figure.js_on_event("mousemove", self._cursor)
            live.figure.js_on_event("mouseleave", self._cursor)
        return live

    def _arrange(self, plots: list[LivePlot]) -> None:
        """New plots join the page only now that they are filled, so they travel in one piece."""
        if plots == self._arranged:
            return
        self._arranged, shown = plots, [plot.model for plot in plots]
        for place, plot in enumerate(plots):
            plot.model.css_classes = ["plot", f"at-{place}", plot.figure.name]
        for plot in self.plots.values():
            plot.model.visible = plot in plots
        if [model for model in self.model.children if model.visible] != shown:
            self.model.children = [m for m in self.model.children if not m.visible] + shown
        self.model.css_classes = [
            *self._css,
            f"of-{len(shown)}",
            *(f"with-{p.figure.name}" for p in plots),
        ]
