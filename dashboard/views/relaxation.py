"""The main view: the verdict, the data and G(t), and the plots that show how it came about."""

from collections.abc import Mapping, Sequence
from typing import ClassVar

from markupsafe import Markup

from dashboard.formats import ExportOptions, formats_for
from dashboard.page.scheduler import Lane
from dashboard.plots import sweep
from dashboard.text import powers, tag
from dashboard.views import leaving_out
from dashboard.views.scene import Scene
from dashboard.views.scene_view import Request, SceneView
from irt_core import Reconstruction, Spectrum
from irt_core.data.measurements import Reference

QUICK_BYTES = 2**19  # the scene of more data is prepared away from the event loop


class RelaxationView(SceneView):
    """G(t) of the current sweep."""

    key, title = "relaxation", "G(t)"
    takes = (Spectrum,)
    has_settings = True
    formats = formats_for(Reconstruction)
    export_options = ExportOptions(with_input=False)
    grid_css = "workflow"
    hints: ClassVar[Mapping[str, str]] = {"moduli": "Click a point to leave it out"}

    def request(self) -> Request:
        sample = self.store.shown
        return scene, self.store.result, sample.references, sample.label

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
            leaving_out.enable(self.board.plots["moduli"].figure, self.store)


def scene(result: Reconstruction, references: Sequence[Reference], name: str) -> Scene:
    """A reconstruction in full."""
    return Scene(
        name=name,
        subject=result.spectrum,
        words=_words(result),
        readouts=result.summary(references).readouts,
        plots=sweep.plots(result, references),
        results=[result],
        references=references,
    )


def _words(result: Reconstruction) -> Markup:
    lines, remarks = [tag("p", powers(result.verdict), css="verdict")], [result.assumptions]
    if (check := result.consistency) and check.passed:
        remarks.append(tag("span", check.verdict.replace(" %", "\xa0%"), css="good"))
    elif check:
        lines.append(tag("p", powers(check.verdict), css="warning"))
    remarks += [tag("span", note, css="caution") for note in result.spectrum.notes]
    remarks += map(powers, result.notes)
    lines.append(tag("p", Markup(" ").join(remarks), css="remarks"))
    return Markup().join(lines)
