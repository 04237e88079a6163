"""A `Reconstruction`'s words and numbers as functions."""

from collections.abc import Sequence

from irt_core.data.measurements import Reference
from irt_core.data.spans import duration, stretches
from irt_core.data.summary import Readout
from irt_core.relaxation.result import HIGH_ENDS, LOW_ENDS, Reconstruction

__all__ = ["HIGH_ENDS", "LOW_ENDS", "Readout", "duration", "stretches"]


def readouts(result: Reconstruction, references: Sequence[Reference] = ()) -> tuple[Readout, ...]:
    return result.summary(references).readouts


def trusted_spans(result: Reconstruction) -> list[tuple[float, float]]:
    return result.trusted_spans


def verdict(result: Reconstruction) -> str:
    return result.verdict


def assumptions(result: Reconstruction) -> str:
    return result.assumptions
