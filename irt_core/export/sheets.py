"""Results laid out as columns and remarks, before any file format is chosen."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from irt_core.data.measurements import Measurement, Reference, Spectrum
from irt_core.moduli.loop import Loop
from irt_core.relaxation.comparison import trusted
from irt_core.relaxation.result import Reconstruction
from irt_core.relaxation.summary import Readout, assumptions, readouts, verdict
from irt_core.response.inversion import SETTINGS as RESPONSE_SETTINGS
from irt_core.response.result import TimeResponse

Result = Reconstruction | Spectrum | Loop | TimeResponse
References = Sequence[Reference] | Sequence[Sequence[Reference]]
"""The references that all results share, or a sequence of its own for each."""
Remarks = tuple[tuple[str, str], ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Sheet:
    """One result. Remarks are pairs of a topic and a text; column names carry their units."""

    sample: str
    quantity: str
    columns: Mapping[str, NDArray[Any]]
    source: Remarks
    findings: Remarks
    readouts: tuple[Readout, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)


def sheets(results: Sequence[Result], references: References = ()) -> list[Sheet]:
    """A sheet for each result. A closed loop has two: its moduli, then its G(t)."""
    pairs = zip(results, references_of_each(results, references), strict=True)
    return [s for n, (r, own) in enumerate(pairs, 1) for s in _sheets(r, name_of(r, n), own)]


def references_of_each(
    results: Sequence[Result], references: References
) -> list[Sequence[Reference]]:
    """The references of each result."""
    shared = [item for item in references if isinstance(item, Reference)]
    return [item for item in references if not isinstance(item, Reference)] or [shared] * len(
        results
    )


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


def _sheets(result: Result, name: str, references: Sequence[Reference]) -> list[Sheet]:
    if isinstance(result, Spectrum):
        return [_moduli(result, name)]
    if isinstance(result, Loop):
        return [_loop(result, name), _relaxation(result.result, name, references)]
    if isinstance(result, TimeResponse):
        return [_kernel(result, name)]
    return [_relaxation(result, name, references)]


def _relaxation(result: Reconstruction, name: str, references: Sequence[Reference]) -> Sheet:
    quantity = f"{result.spectrum.symbol}(t)"
    columns: dict[str, NDArray[Any]] = {"time (s)": result.time, f"{quantity} (Pa)": result.modulus}
    if result.lower is not None and result.upper is not None:
        columns |= {"lower (Pa)": result.lower, "upper (Pa)": result.upper}
    columns |= {
        "above_threshold" if result.reliable is None else "reliable": trusted(result),
        "from_eta_prime (Pa)": result.from_eta_prime,
        "from_eta_double_prime (Pa)": result.from_eta_double_prime,
    }
    if result.reliable is None:
        columns["error_floor (Pa)"] = result.error_floor
    if result.maxwell:
        columns["maxwell_tail (Pa)"] = result.maxwell.relaxation(result.time)
    findings = [("Verdict", verdict(result)), ("Ends", assumptions(result))]
    if result.consistency:
        findings.append(("Consistency", result.consistency.verdict))
    if result.lower is not None:
        findings.append(("Band", "Lower to upper is the 95 % band."))
    return Sheet(
        sample=name,
        quantity=quantity,
        columns=columns,
        source=_source(result.spectrum),
        findings=(*findings, *_notes(*result.spectrum.notes, *result.notes)),
        readouts=readouts(result, references),
        settings=result.settings,
    )


def _moduli(spectrum: Spectrum, name: str) -> Sheet:
    g = spectrum.symbol
    return Sheet(
        sample=name,
        quantity=f"{g}*(ω)",
        columns={
            "omega (rad/s)": spectrum.omega,
            f"{g}' (Pa)": spectrum.storage,
            f"{g}'' (Pa)": spectrum.loss,
        },
        source=_source(spectrum),
        findings=_notes(*spectrum.notes),
    )


def _loop(loop: Loop, name: str) -> Sheet:
    back = _moduli(loop.recovered, name)
    meaning = (
        "The moduli that came back from the loop, then those that went in. A residual "
        "is their difference over the size of the complex modulus; the scored rows give the error."
    )
    return Sheet(
        sample=name,
        quantity=f"{back.quantity} after the closed loop",
        columns={
            **back.columns,
            "given_storage (Pa)": loop.given.storage,
            "given_loss (Pa)": loop.given.loss,
            "residual_storage": loop.storage_residual,
            "residual_loss": loop.loss_residual,
            "scored": loop.scored,
        },
        findings=(("Columns", meaning), *_notes(*loop.notes)),
        readouts=loop.readouts,
        source=_source(loop.result.spectrum),
    )


def _kernel(result: TimeResponse, name: str) -> Sheet:
    kind = result.kind
    curves = {
        kind.kernel_label: result.value,
        "lower": result.lower,
        "upper": result.upper,
        "from_real": result.from_real,
        "from_imaginary": result.from_imaginary,
    }
    columns = {f"{label} ({kind.kernel_unit})": curve for label, curve in curves.items()}
    findings = ("Verdict", result.verdict), ("Convention", kind.convention)
    return Sheet(
        sample=name,
        quantity=kind.kernel_label,
        columns={"time (s)": result.time, **columns, "reliable": result.reliable},
        source=_source(result.response),
        findings=(*findings, *_notes(*result.response.notes, *result.notes)),
        readouts=result.readouts,
        settings={name: v for name, v in result.settings.items() if name in RESPONSE_SETTINGS},
    )


def _notes(*notes: str) -> Remarks:
    return tuple(("Note", note) for note in dict.fromkeys(notes))


def _source(measurement: Measurement) -> Remarks:
    """The file and its checksum; without a file, the checksum of the numbers."""
    if (origin := measurement.origin) is None:
        digest = hashlib.sha256()
        for column in vars(measurement).values():
            if isinstance(column, np.ndarray):
                digest.update(column.astype(column.dtype.newbyteorder("<")).tobytes())
        return (("SHA-256 of the input's numbers", digest.hexdigest()),)
    choices = "; ".join(
        f"{c.quantity} from column {c.column}" + f" in {c.unit} ({c.unit_basis})" * bool(c.unit)
        for c in origin.choices
    )
    return (
        ("Input", f"{origin.name or 'pasted cells'}, {origin.place}"),
        ("SHA-256 of the input", origin.sha256),
        ("Read as", choices),
    )
