"""The main view: the verdict, the data and G(t), and the plots that show how it came about."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import ClassVar

from dashboard.formats import formats_for
from dashboard.page.isotherms import is_isotherm
from dashboard.page.scheduler import Lane
from dashboard.plots import sweep
from dashboard.text import tag
from dashboard.views import leaving_out
from dashboard.views.scene import Scene
from dashboard.views.scene_view import Request, SceneView
from irt_core import Reconstruction, Spectrum
from irt_core.data.measurements import Reference
from irt_core.relaxation.findings import further

WITH_THE_OTHERS = "use the master curve of all the isotherms"
QUICK_BYTES = 2**19  # the scene of more data is prepared away from the event loop


class RelaxationView(SceneView):
    """G(t) of the current sweep."""

    key, title = "relaxation", "G(t)"
    takes = (Spectrum,)
    has_settings = True
    formats = formats_for(Reconstruction)
    grid_css = "lead"
    hints: ClassVar[Mapping[str, str]] = {"moduli": "Click a point to leave it out"}

    def request(self) -> Request:
        sample = self.store.shown
        isotherm = is_isotherm(sample, self.store.isotherm_sets())
        return scene, self.store.result, sample.references, sample.label, isotherm

    def lane(self) -> Lane:
        return "thread" if self.store.shown.size > QUICK_BYTES else "now"

    def file_tag(self, scene: Scene) -> str:
        return scene.results[0].summary().tag

    def in_words(self) -> str:
        """The store computes this view's results, so it knows best how they stand."""
        current, shown = self.store.current, self.store.shown
        if current.problem and not current.busy:
            last = "the last settings that worked" if current is shown else shown.label
            problem = tag("p", f"{current.label}: {current.problem}", css="verdict bad")
            return problem + tag("p", f"The plots and numbers are still those of {last}.")
        if current is not shown:
            return tag("p", f"Computing {current.label}…", css="verdict")
        return super().in_words()

    def draw(self, scene: Scene | None) -> None:
        first = not self.board.plots
        super().draw(scene)
        if first and scene:
            leaving_out.enable(self.board.plots["moduli"].figure, self.store, lambda: self.units)


def scene(
    result: Reconstruction, references: Sequence[Reference], name: str, isotherm: bool
) -> Scene:
    """A reconstruction in full, with G(t) first. An `isotherm` has others of its specimen."""
    plots, summary = sweep.plots(result, references), result.summary(references)
    if isotherm:
        verdict = summary.verdict.replace(further(result.spectrum), WITH_THE_OTHERS)
        summary = replace(summary, verdict=verdict)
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
