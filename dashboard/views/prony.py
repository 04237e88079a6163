"""The tab that hands G(t) on: a Prony series, its card, and the creep compliance."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NoReturn

import panel as pn
import param
from panel.viewable import Viewable

from dashboard.formats import CARDS, ExportFormat, formats_for
from dashboard.page.scheduler import Lane
from dashboard.page.settings_panel import entry
from dashboard.page.store import Store
from dashboard.page.widgets import box, control
from dashboard.text import Text, tag
from dashboard.views.prony_scene import from_record, from_sweep
from dashboard.views.scene_view import Request, SceneView
from irt_core import Creep, InputError, Relaxation, Settings, Spectrum, StepStrain
from irt_core.data.displacement import Displacement
from irt_core.derived.series import PronySeries

QUICK_BYTES = 2**14
TIMES = {"prony_time_min": "the first measured", "prony_time_max": "the last measured"}
CONSTANTS = {"bulk_modulus": "not given", "poisson_ratio": "not given", "density": "not given"}
TERMS_HELP = "At the right end there is no cap: the fewest terms that follow the data."
CONSTANTS_HELP = (
    "A sweep measures none of these. Most cards need the bulk modulus or Poisson's ratio, and "
    "LS-DYNA the density too. Type them in SI units, as in 2e9."
)


class PronyView(SceneView):
    """The series and J(t) of the chosen sweep, master curve or record in time."""

    key, title = "prony", "Prony & J(t)"
    takes = (Spectrum, Relaxation, StepStrain, Creep, Displacement)
    has_settings = True
    grid_css = "lead"
    upload = (
        "Open a sweep or a record",
        "Frequency with G′ and G″ or E′ and E″, a step strain or a creep test.",
    )

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.terms = pn.widgets.IntSlider(
            label=Settings.param.prony_terms.label,
            start=1,
            end=2,
            margin=0,
            css_classes=["control"],
        )
        self.terms.param.watch(self._slid, "value")
        self._following = False

    def sidebar(self) -> Viewable:
        store, settings = self.store, self.store.settings.param
        times = [entry(store, name, empty) for name, empty in TIMES.items()]
        constants = [entry(store, name, empty) for name, empty in CONSTANTS.items()]
        return box(
            Text(tag("h2", "Prony series and card")),
            box(self.terms, Text(TERMS_HELP, "help"), css="field"),
            *times,
            control(settings.solver)[0],
            control(settings.unit_system)[0],
            *constants,
            Text(CONSTANTS_HELP, "help"),
        )

    def request(self) -> Request | None:
        sample = self.store.chosen
        if sample.problem:
            return _refuse, sample.problem
        if not isinstance(sample.measurement, Spectrum):
            return from_record, sample.measurement, sample.settings, sample.references, sample.label
        shown = self.store.shown
        return from_sweep, self.store.result, shown.references, shown.label

    def lane(self) -> Lane:
        """The first scene of a small sweep comes with the tab. Those of a slider must not block."""
        sample = self.store.chosen
        small = isinstance(sample.measurement, Spectrum) and sample.size <= QUICK_BYTES
        return "now" if small and self.scene is None else "thread"

    @property
    def series(self) -> PronySeries | None:
        """The one on screen."""
        first = self.scene and self.scene.results[0]
        return first if isinstance(first, PronySeries) else None

    def refresh(self) -> None:
        card = [CARDS[self.series.settings["solver"]]] if self.series else []
        self.formats = [*card, *formats_for(object, several=True)]  # type: ignore[misc]
        super().refresh()
        self._follow()

    def export(
        self, file: ExportFormat, without: Sequence[str] = ()
    ) -> tuple[str, Callable[[], bytes]]:
        name, write = super().export(file, without)
        if file in CARDS.values() and (series := self.series):  # a card has no place for J(t)
            return name, partial(file.write, [series])
        return name, write

    def _follow(self) -> None:
        """The slider ends at the terms that are needed, and stands at the cap."""
        needed = self.series.terms_needed if self.series else 1
        value = min(self.store.settings.prony_terms or needed, needed)
        wanted = {"end": max(2, needed), "value": value, "disabled": needed == 1}
        if any(getattr(self.terms, name) != new for name, new in wanted.items()):
            self._following = True
            try:
                self.terms.param.update(**wanted)
            finally:
                self._following = False

    def _slid(self, event: param.parameterized.Event) -> None:
        if not self._following:
            cap = event.new if event.new < self.terms.end else None
            self.guarded(self.store.configure, self.store.chosen, {"prony_terms": cap})


def _refuse(problem: str) -> NoReturn:
    raise InputError(problem)
