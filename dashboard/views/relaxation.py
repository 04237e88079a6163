"""The main view: the verdict, the data and G(t), and the plots that show how it came about."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import ClassVar

from dashboard.formats import formats_for
from dashboard.page.isotherms import is_isotherm
from dashboard.page.samples import Sample
from dashboard.page.scheduler import Lane
from dashboard.page.tabs import HOME
from dashboard.page.view import ALL_SAMPLES, THE_DISPLAY
from dashboard.plots import sweep
from dashboard.views import leaving_out
from dashboard.views.result_view import ResultView
from dashboard.views.scene import Scene
from dashboard.views.scene_view import Request
from irt_core import Reconstruction
from irt_core.data.measurements import Reference
from irt_core.synthetic.examples import DEFAULT

WITH_THE_OTHERS = "use the master curve of all the isotherms"
QUICK_BYTES = 2**19  # the scene of more data is prepared away from the event loop


class RelaxationView(ResultView):
    """G(t) of the selected sample."""

    key, title = HOME, "G(t)"
    formats = formats_for(Reconstruction)
    grid_css = "lead"
    hints: ClassVar[Mapping[str, str]] = {"moduli": "Click a point to leave it out"}
    invitation = (
        "Open a frequency sweep.",
        "Its G′ and G″ become G(t). So do a creep test, a step strain and a bead's displacement.",
    )
    examples = (DEFAULT,)

    dependencies = (*ALL_SAMPLES, *THE_DISPLAY)

    def request_for(self, sample: Sample, result: Reconstruction) -> Request:
        isotherm = is_isotherm(sample, self.store.isotherm_sets())
        return scene, result, sample.compared_with, sample.label, isotherm

    def lane(self) -> Lane:
        return "thread" if self.store.selected.size > QUICK_BYTES else "now"

    def file_tag(self, scene: Scene) -> str:
        return scene.results[0].summary().tag

    def draw(self, scene: Scene | None) -> None:
        known = "moduli" in self.board.plots
        super().draw(scene)
        if not known and "moduli" in self.board.plots:
            leaving_out.enable(self.board.plots["moduli"].figure, self.store, lambda: self.units)


def scene(
    result: Reconstruction, references: Sequence[Reference], name: str, isotherm: bool
) -> Scene:
    """A reconstruction in full, with G(t) first. An `isotherm` has others of its specimen."""
    plots, summary = sweep.plots(result, references), result.summary(references)
    if isotherm:
        summary = replace(summary, verdict=result.verdict_advising(WITH_THE_OTHERS))
    return Scene(
        name=name,
        subject=result.spectrum,
        summary=summary,
        plots={"relaxation": plots["relaxation"], **plots},
        on_request={
            "tan": lambda: {"tan": sweep.phase(result, "tan")},
            "delta": lambda: {"delta": sweep.phase(result, "delta")},
            "jumps": lambda: {"jumps": sweep.jumps(result)},
        },
        results=[result],
        references=references,
    )
