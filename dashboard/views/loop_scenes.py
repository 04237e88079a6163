"""The closed loop, from a sweep or from a record in time."""

from collections.abc import Sequence
from typing import Any

from dashboard.plots.loop import plots
from dashboard.views.scene import Scene, in_words
from irt_core import Creep, Reconstruction, Relaxation, Settings, StepStrain
from irt_core.data.measurements import Reference
from irt_core.moduli.loop import closed_loop


def from_sweep(result: Reconstruction, references: Sequence[Reference] = ()) -> Scene:
    """Moduli, G(t), the moduli that come back from it, and their residuals."""
    loop = closed_loop(result)
    return Scene(
        name=result.spectrum.label or "Unnamed",
        subject=result.spectrum,
        words=in_words(loop.verdict, loop.notes, result.spectrum.notes),
        readouts=loop.readouts,
        plots=plots(loop, references),
        results=[loop],
        references=references,
    )


def from_record(
    record: Relaxation | StepStrain | Creep,
    settings: dict[str, Any],
    references: Sequence[Reference] = (),
) -> Scene:
    """A record, its moduli, their G(t), and how that compares with the record."""
    loop = closed_loop(record, Settings(**settings))
    result = loop.result
    numbers = [r for r in result.summary(references).readouts if not r.key.startswith("maxwell")]
    headline = result.verdict.replace("measure to lower frequency", "record for longer")
    remarks = [
        *result.spectrum.notes,
        f"Back to {record.symbol}(t): {result.assumptions.lower().replace(':', '')}",
    ]
    remarks += [note for note in result.notes if "Maxwell fit" not in note]
    return Scene(
        name=record.label or "Unnamed",
        subject=record,
        words=in_words(headline, remarks, record.notes),
        readouts=[*(r for r in loop.readouts if r.key == "record_error"), *numbers],
        plots=plots(loop, references),
        results=[result],
        references=[item for item in (record, *references) if isinstance(item, Reference)],
        tables=[result.spectrum],
    )
