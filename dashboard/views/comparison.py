"""Several samples at once."""

from functools import partial

import param
from panel.viewable import Viewable

from dashboard.page.samples import OF_THE_POINTS
from dashboard.page.store import Store
from dashboard.page.widgets import Chooser, box, button, control
from dashboard.views.overlay import Entry, overlay
from dashboard.views.scene_view import Request, SceneView
from irt_core import InputError, Spectrum
from irt_core.data.measurements import Measurement
from irt_core.export.project import MOST_SAMPLES
from irt_core.synthetic.examples import examples


class ComparisonView(SceneView):
    """Every open sweep, each with its own settings. The sidebar edits the chosen one."""

    key, title = "samples", "Samples"
    takes = (Spectrum,)
    has_settings = True
    in_link = ("moduli",)
    examples = ("molar_masses",)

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

    def request(self) -> Request:
        entries = tuple(
            Entry(s.label, s.result, s.references, s.problem, s is self.store.current)
            for s in self.store.of_kind(Spectrum)
        )
        return overlay, entries, self.moduli

    def wants_examples(self) -> bool:
        return len(self.store.of_kind(Spectrum)) == 1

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
        store, chosen, rest = self.store, self.store.current, self._rest_of_file()
        room = MOST_SAMPLES - len(store.samples)
        store.add(rest[:room])
        store.choose(chosen)
        if rest[room:]:
            raise InputError(
                f"The page holds {MOST_SAMPLES} samples, so there was no room for "
                f"{len(rest[room:])} of the file's sweeps. Remove some samples, or use irt convert "
                "for the whole file."
            )

    def share_settings(self) -> None:
        """Give every sweep the current one's settings, but for the points and range in use."""
        values = {k: v for k, v in self.store.current.settings.items() if k not in OF_THE_POINTS}
        for sample in self.store.of_kind(Spectrum):
            if sample.settings | values != sample.settings:
                self.store.configure(sample, values)

    def _add_example(self, key: str) -> None:
        self.guarded(partial(self.store.open_example, key, keep=True))

    def _rest_of_file(self) -> list[Measurement]:
        file = self.store.file_of(self.store.current.measurement)
        opened = {sample.measurement for sample in self.store.samples}
        found = file.survey.measurements if file else ()
        return [m for m in found if isinstance(m, Spectrum) and m not in opened]
