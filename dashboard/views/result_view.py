"""A view of the G(t) that the store computes for every rheological sample."""

from typing import ClassVar

from markupsafe import Markup

from dashboard.page.samples import Sample
from dashboard.plots.catalogue import gallery_of
from dashboard.views.scene import Scene, failure
from dashboard.views.scene_view import Request, SceneView
from irt_core import Displacement, Reconstruction
from irt_core.data.measurements import Measurement, Mechanical

UNDO = Markup(
    '<button class="remedy" data-action="step" value="undo">Undo the last change</button>'
)
TO_THE_BEAD = Markup(
    '<button class="remedy" data-action="view" value="{}">Give the bead’s values</button>'
)


class ResultView(SceneView):
    """A sample without a result shows its own data, under the reason."""

    takes: ClassVar[tuple[type, ...]] = (Mechanical,)
    has_settings = True

    def request_for(self, sample: Sample, result: Reconstruction) -> Request:
        """What to show of a sample that has a result."""
        raise NotImplementedError

    def request(self) -> Request | None:
        if (sample := self.sample) is None or self.is_waiting():
            return None
        if sample.result:
            return self.request_for(sample, sample.result)
        data = sample.sweep or (None if sample.isotherms else sample.measurement)
        return _without_result, data, sample.label, sample.problem, self._way_out(sample)

    def is_waiting(self) -> bool:
        return bool(self.sample and not (self.sample.result or self.sample.problem))

    def _way_out(self, sample: Sample) -> Markup:
        bead, home = sample.measurement, self.store.tabs.home_of(sample)
        if isinstance(bead, Displacement) and bead.missing:
            return TO_THE_BEAD.format(home)
        last = self.store.history.done[-1:]
        return UNDO if last and sample in last[0].before.samples else Markup()


def _without_result(data: Measurement | None, name: str, problem: str, button: Markup) -> Scene:
    plots = gallery_of(data).plots(data, ()) if data else {}
    return Scene(name=name, subject=data, words=failure(problem, button), plots=plots)
