"""The measurement behind a result."""

from irt_core.data.measurements import Measurement, Spectrum
from irt_core.data.result import References, references_of_each
from irt_core.moduli.loop import Loop
from irt_core.relaxation.result import Reconstruction
from irt_core.response.result import TimeResponse

__all__ = ["References", "references_of_each"]

Result = Reconstruction | Spectrum | Loop | TimeResponse


def measurement_of(result: Result) -> Measurement:
    """What the result was computed from; for moduli, the moduli themselves."""
    if isinstance(result, Loop):
        return result.result.spectrum
    if isinstance(result, TimeResponse):
        return result.response
    return result if isinstance(result, Spectrum) else result.spectrum


def name_of(result: Result, number: int = 1) -> str:
    """The sample's label, or else its number."""
    return measurement_of(result).label or f"Sample {number}"
