"""Several samples at once."""

from collections.abc import Sequence
from functools import partial

import param
from panel.viewable import Viewable

from dashboard.page.listing import colours_of
from dashboard.page.opening import open_rest
from dashboard.page.samples import OF_THE_PART, OF_THE_POINTS, Sample
from dashboard.page.store import Store
from dashboard.page.view import ALL_SAMPLES, THE_DISPLAY
from dashboard.page.widgets import Chooser, box, button, control
from dashboard.views.overlay import Entry, overlay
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
    examples = ("molar_masses",)
    invitation = ("There is no sample to compare.", "Open some, or tick them in the list.")

    dependencies = (*ALL_SAMPLES, *THE_DISPLAY)

    moduli = param.Selector(
        default="both",
        objects={"Storage and loss": "both", "Storage only": "storage", "Loss only": "loss"},
        label="Moduli drawn",
    )

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._example = Chooser("Add an example", self._add_example)
        self._all = button("", partial(self.guarded, self.add_rest_of_file))
        self._share = button("Give these settings to all", self.share_settings)

    def sidebar(self) -> Viewable:
        return box(self._all, self._example, control(self.param.moduli), self._share)

    def owners(self) -> Sequence[Sample]:
        return [sample for sample in self.store.of_kind(Mechanical) if not sample.hidden]

    def is_waiting(self) -> bool:
        return bool(shown := self.owners()) and not any(s.result or s.problem for s in shown)

    def request(self) -> Request | None:
        colours, sweeps = colours_of(self.store), self.store.of_kind(Mechanical)
        current = self.store.selected
        entries = tuple(
            Entry(s.label, s.result, s.references, s.problem, s is current, n, colours.get(s, ""))
            for n, s in enumerate(sweeps)
            if not s.hidden
        )
        hidden = len(sweeps) - len(entries)
        return (
            (overlay, entries, self.moduli, hidden, self.units)
            if entries and not self.is_waiting()
            else None
        )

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

    def add_rest_of_file(self) -> None:
        """Open the other sweeps of the current sweep's file, as many as there is room for."""
        open_rest(self.store, self._rest_of_file())

    def share_settings(self) -> None:
        """Give every sweep the current one's settings, but for the points and range in use."""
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
