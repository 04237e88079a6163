"""The two edges of the frequency range on the moduli, which the visitor can drag."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from bokeh.models import CustomJS, Plot, Span

from dashboard.page.exclusion import Exclusion
from dashboard.page.history import Drag
from dashboard.page.samples import Sample
from dashboard.page.store import Store
from dashboard.plots.styles import BLUE, GREY
from dashboard.plots.units import Units
from irt_core import InputError
from irt_core.arrays import Flags

NAMES = ("lowest_frequency", "highest_frequency")
WIDTH = 5  # pixels
# Bokeh tells the server where an edge is, but not when it is let go. A change of `tags` does.
RELEASE = """
cb_obj.release ??= () => (cb_obj.tags = [Date.now()])
addEventListener("pointerup", cb_obj.release, {once: true})
"""


@dataclass(eq=False)
class _Held:
    """A drag. Each move starts from the choice before it, so passing a point loses nothing."""

    edge: Span
    sample: Sample
    before: Exclusion
    wanted: Flags
    gesture: Drag = field(default_factory=Drag)
    problem: str = ""


class RangeEdges:
    """Each move applies at once, and a whole drag is one step of Undo."""

    def __init__(self, figure: Plot, store: Store, units: Callable[[], Units]) -> None:
        self._store, self._units = store, units
        self._held: _Held | None = None
        self._placed: dict[Span, float] = {}
        self.edges = [_edge(name) for name in NAMES]
        for edge in self.edges:
            edge.js_on_change("location", CustomJS(code=RELEASE))
            edge.on_change("location", partial(self._moved, edge))
            edge.on_change("tags", self._released)
            figure.add_layout(edge)

    def refresh(self) -> None:
        """Put each edge where the selected sample has it, unless the visitor is holding it."""
        sample = self._store.selected
        if self._held and self._held.sample is not sample:
            self._held = None
        choice = Exclusion.of(sample) if sample.result else None
        for n, edge in enumerate(self.edges):
            if not (self._held and self._held.edge is edge):
                if choice:
                    self._placed[edge] = choice.edges[n] * self._factor
                edge.update(visible=bool(choice), location=self._placed.get(edge))

    @property
    def _factor(self) -> float:
        return self._units().of("rad/s")[1]

    def _moved(self, edge: Span, attr: str, old: object, new: object) -> None:
        sample, location = self._store.selected, edge.location
        if not isinstance(location, float | int) or location == self._placed.get(edge):
            return
        if not (self._held and self._held.edge is edge):
            if (choice := Exclusion.of(sample)) is None:
                return
            self._held = _Held(edge, sample, choice, choice.excluded)
        held = self._held
        wanted = held.before.with_edge(edge is self.edges[1], location / self._factor)
        if np.array_equal(wanted, held.wanted):
            return
        held.wanted, held.problem = wanted, ""
        try:
            values = held.before.settings_for(wanted)
        except InputError as problem:
            held.problem = f"The edge cannot go that far. {problem}"
            return
        with self._store.change(f"moving an edge of the range of {sample.label}", held.gesture):
            self._store.configure(sample, values)

    def _released(self, attr: str, old: object, new: object) -> None:
        held, self._held = self._held, None
        if held and held.problem:
            self._store.tell(held.problem)
        self.refresh()


def _edge(name: str) -> Span:
    look = {"line_color": GREY, "line_alpha": 0.3, "line_width": WIDTH}
    pointed_at = {"hover_line_color": BLUE, "hover_line_alpha": 0.8, "hover_line_width": WIDTH}
    return Span(name=name, dimension="height", editable=True, visible=False, **look, **pointed_at)
