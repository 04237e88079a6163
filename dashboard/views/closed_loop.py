"""The closed loop, and step strain and creep, which go round that loop from another start."""

from dataclasses import replace
from functools import partial
from typing import ClassVar, NoReturn

from panel.viewable import Viewable

from dashboard.page.samples import Sample
from dashboard.page.store import Store
from dashboard.page.widgets import box, button
from dashboard.views.loop_scenes import from_record, from_sweep
from dashboard.views.relaxation import RelaxationView
from dashboard.views.scene_view import Request, SceneView
from irt_core import Creep, InputError, Reconstruction, Relaxation, Spectrum, StepStrain
from irt_core.data.result import references_of_each
from irt_core.export.project import MOST_REFERENCES


class _RecordView(SceneView):
    """A view of a record in time, whose moduli can become a sweep like any other."""

    has_settings = True

    def __init__(self, store: Store) -> None:
        self._take = button("Open the moduli as a sweep", partial(self.guarded, self.take_moduli))
        super().__init__(store)

    def actions(self) -> list[Viewable]:
        return [box(self._take, *super().actions(), css="row")]

    def request(self) -> Request | None:
        sample = self.store.chosen
        if not isinstance(sample.measurement, self.takes):
            return None
        if sample.problem:
            return _refuse, sample.problem
        if isinstance(sample.measurement, Spectrum):
            return from_sweep, self.store.result, self.store.shown.references
        return from_record, sample.measurement, sample.settings, sample.references

    def refresh(self) -> None:
        super().refresh()
        self._take.visible = bool(self.scene and self.scene.tables)

    def take_moduli(self) -> None:
        """Turn to the main view with the moduli on screen, and the record as their reference."""
        scene = self.scene
        if scene is None or not isinstance(result := scene.results[0], Reconstruction):
            return
        # The moduli are not what the file holds, so they must not claim it as their origin.
        sweep = replace(result.spectrum, label=f"Moduli of {scene.name}", origin=None)
        references = tuple(references_of_each(scene.results, scene.references)[0])
        self.store.put([Sample(sweep, dict(result.settings), references[:MOST_REFERENCES])])
        self.store.view = RelaxationView.key


class ClosedLoopView(_RecordView):
    """From a sweep to G(t) and back, or from a G(t) to moduli and back."""

    key, title = "loop", "Closed loop"
    takes = (Spectrum, Relaxation)
    upload = (
        "Open a sweep or a G(t)",
        "Frequency with G′ and G″, or time with G(t): measured, simulated or a RepTate .gt.",
    )


class TransientView(_RecordView):
    """From a step strain or a creep test to moduli, and on to G(t)."""

    key, title = "transient", "Step & creep"
    takes: ClassVar[tuple[type, ...]] = (StepStrain, Creep)
    upload = (
        "Open a step strain or creep test",
        "An instrument's export, or a table of time, stress and strain, or of time and J(t).",
    )
    invitation: ClassVar[tuple[str, ...]] = (
        "Open a step strain or a creep test.",
        "Its record becomes G′ and G″, with the rise of the strain taken into account, and those "
        "become G(t), which is compared with the record.",
    )
    examples: ClassVar[tuple[str, ...]] = ("rubber_step_strain", "creep")


def _refuse(problem: str) -> NoReturn:
    raise InputError(problem)
