"""The closed loop, from a sweep or from a record in time."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from dashboard.plots.loop import plots
from dashboard.views.scene import Scene
from irt_core import Creep, Reconstruction, Relaxation, Settings, StepStrain
from irt_core.data.measurements import Reference
from irt_core.data.summary import Badge
from irt_core.moduli.creep import UNRESOLVED
from irt_core.moduli.inertia import CORRECTED
from irt_core.moduli.loop import closed_loop
from irt_core.moduli.record import RUN_TOGETHER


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
    settings: dict[str, Any],
    references: Sequence[Reference] = (),
) -> Scene:
    """A record, its moduli, their G(t), and how that compares with the record."""
    loop = closed_loop(record, Settings(**settings))
    result = loop.result
    summary = result.summary(references)
    numbers = [r for r in summary.readouts if not r.key.startswith("maxwell")]
    badges = (*summary.badges, *_badges(result.spectrum.notes))
    return Scene(
        name=record.label or "Unnamed",
        subject=record,
        summary=replace(summary, badges=badges),
        readouts=[*(r for r in loop.readouts if r.key == "record_error"), *numbers],
        plots=plots(loop, references),
        results=[result],
        references=[item for item in (record, *references) if isinstance(item, Reference)],
        tables=[result.spectrum],
    )


def _badges(notes: Sequence[str]) -> Iterator[Badge]:
    """Those notes on a record and its moduli that must be seen without unfolding the rest."""
    for note in notes:
        if note.startswith(CORRECTED):
            yield Badge("Inertia corrected", "note", note)
        elif note == UNRESOLVED:
            yield Badge("Ringing taken off", "note", note)
        elif note == RUN_TOGETHER:
            yield Badge("Errors run together", "note", note)
    if left_out := [note for note in notes if "left out" in note]:
        yield Badge("Rows left out", "note", " ".join(left_out))
