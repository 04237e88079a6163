"""Microrheology shares the tab of creep, since a bead's displacement stands for a creep curve."""

from collections.abc import Sequence
from dataclasses import replace

from panel.viewable import Viewable

from dashboard.page.samples import Sample
from dashboard.page.store import Store
from dashboard.page.widgets import box
from dashboard.plots import bead as bead_plots
from dashboard.views.bead_form import BeadForm
from dashboard.views.closed_loop import TransientView
from dashboard.views.loop_scenes import from_record
from dashboard.views.scene import Scene, in_words
from dashboard.views.scene_view import Request
from irt_core import Displacement, Reconstruction
from irt_core.data.measurements import Reference
from irt_core.data.summary import sentences

WHY = "Each of them scales every modulus, so none is guessed."


class BeadView(TransientView):
    """Step strain and creep, and a mean-squared displacement under the form that completes it."""

    takes = opens = (*TransientView.takes, Displacement)
    upload = (
        TransientView.upload[0],
        "An instrument's export, or a table of time with stress and strain, with J(t), or with a "
        "bead's mean-squared displacement.",
    )
    invitation = (
        *TransientView.invitation,
        "For microrheology, open a bead's mean-squared displacement, which stands for creep.",
    )
    examples = (*TransientView.examples, "bead")

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.form = BeadForm(store)
        self._whole = box(self.form, super().__panel__(), css="view")

    def request(self) -> Request | None:
        bead = self.store.selected.measurement
        if isinstance(bead, Displacement) and bead.missing:
            return question, bead
        return super().request()

    def request_for(self, sample: Sample, result: Reconstruction) -> Request:
        if isinstance(sample.measurement, Displacement):
            return scene, sample.measurement, result, sample.references
        return super().request_for(sample, result)

    def refresh(self) -> None:
        self.form.refresh()
        super().refresh()

    def __panel__(self) -> Viewable:
        return self._whole


def question(bead: Displacement) -> Scene:
    """The displacement, and what is still to be given."""
    return Scene(
        name=bead.label or "Unnamed",
        subject=bead,
        words=in_words(bead.question, [WHY], [*bead.notes, *sentences(bead.doubts_about_values)]),
        plots=bead_plots.plots(bead),
        results=[bead],
    )


def scene(bead: Displacement, result: Reconstruction, references: Sequence[Reference]) -> Scene:
    """Its J(t), moduli and G(t)."""
    made = from_record(bead.creep(), result, references)
    return replace(made, subject=bead, tables=[bead, *made.tables])
