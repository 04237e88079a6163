"""The closed loop, from a sweep or from a time-domain test."""

from collections.abc import Sequence

from dashboard.plots.loop import plots
from dashboard.views.scene import Scene
from irt_core import Creep, Reconstruction, Relaxation, StepStrain
from irt_core.data.measurements import Reference
from irt_core.moduli.loop import closed_loop, loop_of


def from_sweep(result: Reconstruction, references: Sequence[Reference] = ()) -> Scene:
    """Moduli, G(t), the moduli that come back from it, and their residuals."""
    loop = closed_loop(result)
    return Scene(
        name=result.spectrum.label or "Unnamed",
        subject=result.spectrum,
        summary=loop.summary(references),
        readouts=loop.readouts,
        plots=plots(loop, references),
        results=[loop],
        references=references,
    )


def from_record(
    record: Relaxation | StepStrain | Creep,
    result: Reconstruction,
    references: Sequence[Reference] = (),
) -> Scene:
    """A time-domain test, its moduli, their G(t), and how that compares with the test."""
    loop = loop_of(result, record)
    summary = result.summary(references)
    numbers = [r for r in summary.readouts if not r.key.startswith("maxwell")]
    return Scene(
        name=record.label or "Unnamed",
        subject=record,
        summary=summary,
        readouts=[*(r for r in loop.readouts if r.key == "record_error"), *numbers],
        plots=plots(loop, references),
        results=[result],
        references=[item for item in (record, *references) if isinstance(item, Reference)],
        tables=[result.spectrum],
    )
