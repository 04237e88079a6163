"""The main view: the verdict, the data and G(t), and the plots that show how it came about."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import ClassVar

from bokeh.models import Plot

from dashboard.formats import formats_for
from dashboard.notation import typeset
from dashboard.page.exclusion import Exclusion
from dashboard.page.isotherms import is_isotherm
from dashboard.page.samples import Sample
from dashboard.page.scheduler import Lane
from dashboard.page.store import Store
from dashboard.page.tabs import HOME
from dashboard.page.view import ALL_SAMPLES, THE_DISPLAY
from dashboard.plots import sweep
from dashboard.text import tag
from dashboard.views import excluding
from dashboard.views.range_edges import RangeEdges
from dashboard.views.result_view import ResultView
from dashboard.views.scene import Scene
from dashboard.views.scene_view import Request
from irt_core import Reconstruction
from irt_core.data.measurements import Reference
from irt_core.data.summary import Remedy
from irt_core.synthetic.examples import DEFAULT

WITH_THE_OTHERS = "use the master curve of all the isotherms"
QUICK_BYTES = 2**19  # the scene of more data is prepared away from the event loop


class RelaxationView(ResultView):
    """G(t) of the selected sample."""

    key, title = HOME, "G(t)"
    formats = formats_for(Reconstruction)
    grid_css = "lead"
    hints: ClassVar[Mapping[str, str]] = {"moduli": "Click a point, or drag an edge"}
    invitation = (
        "Open a frequency sweep.",
        "Its G′ and G″ become G(t). So do a creep test, a step strain and a bead's displacement.",
    )
    examples = (DEFAULT,)

    dependencies = (*ALL_SAMPLES, *THE_DISPLAY)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.range: RangeEdges | None = None

    def request_for(self, sample: Sample, result: Reconstruction) -> Request:
        isotherm = is_isotherm(sample, self.store.isotherm_sets())
        return scene, result, sample.compared_with, sample.label, isotherm

    def lane(self) -> Lane:
        return "thread" if self.store.selected.size > QUICK_BYTES else "now"

    def file_tag(self, scene: Scene) -> str:
        return scene.results[0].summary().tag

    def apply(self, remedy: Remedy) -> None:
        if remedy is excluding.USE_ALL:
            excluding.use_all(self.store)
        else:
            super().apply(remedy)

    def in_words(self) -> str:
        results = self.scene.results if self.scene else ()
        lines = (excluding.reasons(_exclusion(r)) for r in results if isinstance(r, Reconstruction))
        line = next(lines, "")
        return super().in_words() + (
            tag("p", typeset(line), css="remarks excluded") if line else ""
        )

    def listen(self, figure: Plot) -> None:
        if figure.name == "moduli":
            excluding.enable(figure, self.store, lambda: self.units)

    def draw(self, scene: Scene | None) -> None:
        super().draw(scene)
        if self.range is None and "moduli" in self.board.plots:
            figure = self.board.plots["moduli"].figure
            self.range = RangeEdges(figure, self.store, lambda: self.units)
        if self.range:
            self.range.refresh()


def _exclusion(result: Reconstruction) -> Exclusion:
    return Exclusion(result.spectrum, result.settings, result.set_aside)


def scene(
    result: Reconstruction, references: Sequence[Reference], name: str, isotherm: bool
) -> Scene:
    """A reconstruction in full, with G(t) first. An `isotherm` has others of its specimen."""
    plots, summary = sweep.plots(result, references), result.summary(references)
    if isotherm:
        summary = replace(summary, verdict=result.verdict_advising(WITH_THE_OTHERS))
    if _exclusion(result).excluded.any():  # one button for every kind of exclusion
        others = (r for r in summary.remedies if r.settings != {"instrument_limits": False})
        summary = replace(summary, remedies=(excluding.USE_ALL, *others))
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
