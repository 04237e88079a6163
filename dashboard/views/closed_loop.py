"""The closed loop, and step strain and creep, which go round that loop from another start."""

from typing import ClassVar

from dashboard.page.samples import Sample
from dashboard.views.loop_scenes import from_record, from_sweep
from dashboard.views.result_view import ResultView
from dashboard.views.scene_view import Request
from irt_core import Creep, Reconstruction, Relaxation, Spectrum, StepStrain
from irt_core.synthetic.examples import DEFAULT


class _LoopView(ResultView):
    """A sample's moduli and G(t), beside what was measured."""

    def request_for(self, sample: Sample, result: Reconstruction) -> Request:
        if isinstance(sample.measurement, Spectrum):
            return from_sweep, result, sample.references
        return from_record, sample.measurement, result, sample.references


class ClosedLoopView(_LoopView):
    """From a sweep to G(t) and back, or from a G(t) to moduli and back."""

    key, title = "loop", "Closed loop"
    takes = (Spectrum, Relaxation)
    opens = (Relaxation,)
    upload = (
        "Open a sweep or a G(t)",
        "Frequency with G′ and G″, or time with G(t): measured, simulated or a RepTate .gt.",
    )
    invitation = (
        "Open a frequency sweep or a measured G(t).",
        "It is transformed there and back, which shows how much is lost on the way.",
    )
    examples = (DEFAULT,)


class TransientView(_LoopView):
    """From a step strain or a creep test to moduli, and on to G(t)."""

    key, title = "transient", "Step & creep"
    takes: ClassVar[tuple[type, ...]] = (StepStrain, Creep)
    upload = (
        "Open a step strain or creep test",
        "An instrument's export, or a table of time, stress and strain, or of time and J(t).",
    )
    invitation: ClassVar[tuple[str, ...]] = (
        "Open a step strain or a creep test.",
        "It becomes G′ and G″, with the rise of the strain taken into account, and those "
        "become G(t), which is compared with the measurement.",
    )
    examples: ClassVar[tuple[str, ...]] = ("rubber_step_strain", "creep")
