"""Several samples at once."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import param
from panel.viewable import Viewable

from dashboard.formats import OF_A_BATCH, ExportFormat
from dashboard.page.averaging import average_samples, replicates_in
from dashboard.page.batch import reference_of, series_of, series_values
from dashboard.page.listing import colours_of
from dashboard.page.opening import open_rest
from dashboard.page.samples import OF_THE_PART, OF_THE_POINTS, Sample
from dashboard.page.store import Store
from dashboard.page.view import ALL_SAMPLES, THE_DISPLAY
from dashboard.page.widgets import Chooser, box, button, control
from dashboard.views.batch_controls import BatchControls
from dashboard.views.overlay import Criteria, Entry, overlay, plotted
from dashboard.views.scene_view import Request, SceneView
from irt_core import Spectrum
from irt_core.data.measurements import Measurement, Mechanical
from irt_core.synthetic.examples import examples


class ComparisonView(SceneView):
    """Every sample that has a G(t), each with its own settings. The sidebar edits the selected."""

    key, title = "samples", "Samples"
    takes = (Mechanical,)
    has_settings = True
    in_link = ("moduli",)
    formats = (*OF_A_BATCH.values(), *SceneView.formats)
    grid_css = "compared"
    examples = ("molar_masses",)
    invitation = ("There is no sample to compare.", "Open some, or tick them in the list.")

    dependencies = (*ALL_SAMPLES, *THE_DISPLAY, "refused")

    moduli = param.Selector(
        default="both",
        objects={"Storage and loss": "both", "Storage only": "storage", "Loss only": "loss"},
        label="Moduli drawn",
    )

    trend = param.String(doc="The key of the column that is plotted against the series.")

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._example = Chooser("Add an example", self._add_example)
        self._all = button("", partial(self.guarded, self.add_rest_of_file))
        self._share = button("Give these settings to all", self.share_settings)
        self._forget = button("Remove the unread files from the table", self.forget_refused)
        self.controls = BatchControls(store, partial(setattr, self, "trend"), self.expire)
        self._average = button(
            "Average these samples", partial(self.guarded, average_samples, store)
        )

    def sidebar(self) -> Viewable:
        return box(
            self._all,
            self._example,
            control(self.param.moduli),
            self._share,
            self._average,
            self._forget,
            self.controls.folds,
        )

    def owners(self) -> Sequence[Sample]:
        return [sample for sample in self.store.of_kind(Mechanical) if not sample.hidden]

    def is_waiting(self) -> bool:
        return bool(shown := self.owners()) and not any(s.result or s.problem for s in shown)

    def request(self) -> Request | None:
        store = self.store
        colours, sweeps, values = colours_of(store), store.of_kind(Mechanical), series_values(store)
        entries = tuple(
            Entry(
                s.label,
                s.result,
                s.references,
                s.problem,
                s is store.selected,
                sweeps.index(s),
                colours.get(s, ""),
                s.master,
                values.get(s),
            )
            for s in values or sweeps
            if not s.hidden
        )
        if not entries or self.is_waiting():
            return None
        reference = reference_of(store)
        against = reference.result if reference else None
        criteria = Criteria(
            store.batch.limits,
            against,
            series_of(store),
            self.trend,
            bool(reference and reference.problem),
        )
        hidden, refused = len(sweeps) - len(entries), tuple(store.refused.items())
        return overlay, entries, criteria, self.moduli, hidden, self.units, refused

    def look(self) -> dict[str, Any]:
        return super().look() | ({"trend": self.trend} if self.trend else {})

    def take_on(self, look: Mapping[str, Any]) -> None:
        super().take_on(look)
        self.trend = str(look.get("trend", ""))

    def export(
        self, file: ExportFormat, without: Sequence[str] = ()
    ) -> tuple[str, Callable[[], bytes]]:
        name, work = super().export(file, without)
        tags = (tag for tag, own in OF_A_BATCH.items() if own is file)
        return name.replace(self.key, next(tags, self.key)), work

    def wants_examples(self) -> bool:
        return len(self.store.of_kind(Mechanical)) <= 1

    def refresh(self) -> None:
        super().refresh()
        rest, opened = self._rest_of_file(), {sample.example for sample in self.store.samples}
        label = f"Add the file's other {len(rest)} sweeps" if rest[1:] else "Add its other sweep"
        self._all.param.update(label=label, visible=bool(rest))
        titles = {e.key: e.title for e in examples("sweep") if e.key not in opened}
        self._example.show(titles, None)
        self._share.visible = not self.wants_examples()
        self._forget.visible = bool(self.store.refused)
        batch = self.scene.batch if self.scene else None
        self.controls.show(batch, self.units, plotted(batch, self.trend) if batch else "")
        self._average.visible = len(replicates_in(self.store)) > 1

    def add_rest_of_file(self) -> None:
        """Open the other sweeps of the selected sweep's file, as many as there is room for."""
        open_rest(self.store, self._rest_of_file())

    def forget_refused(self) -> None:
        """Take the rows of the files that could not be read out of the table."""
        self.store.refused = {}

    def share_settings(self) -> None:
        """Give every sweep the selected one's settings, but for the points and range in use."""
        own = {*OF_THE_POINTS, *OF_THE_PART}
        values = {k: v for k, v in self.store.selected.values.items() if k not in own}
        with self.store.change("giving the settings to all"):
            for sample in self.store.of_kind(Mechanical):
                self.store.configure(sample, values)

    def _add_example(self, key: str) -> None:
        self.guarded(partial(self.store.open_example, key, keep=True))

    def _rest_of_file(self) -> list[Measurement]:
        file = self.store.file_of(self.store.selected.source)
        opened = {sample.source for sample in self.store.samples}
        found = file.survey.measurements if file else ()
        return [m for m in found if isinstance(m, Spectrum) and m not in opened]
