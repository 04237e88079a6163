"""The tab that hands G(t) on: a Prony series, its card, and the creep compliance."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import ClassVar

import panel as pn
import param
from panel.viewable import Viewable

from dashboard.formats import CARDS, ExportFormat
from dashboard.page.fields import entry, setting
from dashboard.page.samples import Sample
from dashboard.page.store import Store
from dashboard.page.widgets import box, button, set_visible
from dashboard.text import Text, tag
from dashboard.views.prony_scene import from_sweep
from dashboard.views.result_view import ResultView
from dashboard.views.scene_view import Request
from irt_core import InputError, Reconstruction, Settings
from irt_core.derived.series import PronySeries
from irt_core.settings import HANDING_ON
from irt_core.synthetic.examples import DEFAULT

TERMS_HELP = "At the right end, the series has all the terms that the data needs."
CONSTANTS_HELP = (
    "No sweep measures these. Give one of the first two, in SI units, as in 2e9. The card is "
    "under the plots."
)


class PronyView(ResultView):
    """The series and J(t) of the selected sample."""

    key, title = "prony", "Prony & J(t)"
    grid_css = "lead"
    hints: ClassVar[Mapping[str, str]] = {"card_isotherms": "The lines are the card’s"}
    upload = (
        "Open a sweep or a test",
        "Frequency with G′ and G″ or E′ and E″, a step strain or a creep test.",
    )
    invitation = (
        "Open a frequency sweep, a step strain or a creep test.",
        "Its G(t) becomes a Prony series, a card for a solver, and the creep compliance.",
    )
    examples = (DEFAULT,)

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
        self.scale = setting(store, "temperature_unit")[0]

    def sidebar(self) -> Viewable:
        store = self.store
        reset = button("Reset these", partial(store.reset, HANDING_ON), "quiet")
        return box(
            box(Text(tag("h2", "Prony series and card")), reset, css="row spread"),
            box(self.terms, Text(TERMS_HELP, "help"), css="field"),
            box(
                entry(store, "prony_time_min", "first measured"),
                entry(store, "prony_time_max", "last measured"),
                css="row pair",
            ),
            setting(store, "prony_long_term")[0],
            setting(store, "solver")[0],
            setting(store, "unit_system")[0],
            self.scale,
            box(
                entry(store, "bulk_modulus", "not given"),
                entry(store, "poisson_ratio", "not given"),
                css="row pair",
            ),
            entry(store, "density", "not given"),
            Text(CONSTANTS_HELP, "help"),
        )

    def request_for(self, sample: Sample, result: Reconstruction) -> Request:
        return from_sweep, result, sample.compared_with, sample.label

    @property
    def series(self) -> PronySeries | None:
        """The one on screen."""
        first = next(iter(self.scene.results), None) if self.scene else None
        return first if isinstance(first, PronySeries) else None

    def offered(self) -> Sequence[ExportFormat]:
        return [CARDS[self.store.settings.solver], *self.formats]

    def format_called(self, label: str) -> ExportFormat:
        """The card's own buttons ask for whichever card is on screen."""
        return self.offered()[0] if label == "card" else super().format_called(label)

    def refresh(self) -> None:
        super().refresh()
        self._follow()
        set_visible(self.scale, bool(self.series and self.series.source.spectrum.wlf))

    def export(
        self, file: ExportFormat, without: Sequence[str] = ()
    ) -> tuple[str, Callable[[], bytes]]:
        name, write = super().export(file, without)
        if file not in CARDS.values():
            return name, write
        if (series := self.series) is None:
            assert self.scene
            assert self.scene.summary
            raise InputError(f"There is no card. {self.scene.summary.verdict}")
        return name, partial(file.write, [series])  # a card has no place for J(t)

    def _follow(self) -> None:
        """The slider ends at the terms that are needed, and stands at the maximum."""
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
            self.store.configure(self.store.selected, {"prony_terms": cap}, drag=True)
