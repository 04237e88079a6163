"""The little that the command says about each result."""

from collections.abc import Mapping, Sequence
from typing import Any

from irt_core.data.measurements import Spectrum
from irt_core.export.sheets import Result
from irt_core.moduli.loop import Loop
from irt_core.relaxation.comparison import trusted
from irt_core.relaxation.result import Reconstruction
from irt_core.relaxation.summary import Readout, duration
from irt_core.response.inversion import SETTINGS as RESPONSE_SETTINGS
from irt_core.response.result import TimeResponse
from irt_core.settings import NAMES, Settings, applies

# The read-outs in the summary, by key, with a heading where the label is too long for one.
HEADINGS = {
    "zero_shear_viscosity": "",
    "equilibrium_modulus": "",
    "high_frequency_constant": "Constant",
    "loop_error": "Loop error",
    "reference_1_mrae": "MRAE",
}


def cells(result: Result, readouts: Sequence[Readout]) -> dict[str, str]:
    """The result's row in the summary, by heading."""
    if isinstance(result, Spectrum):
        return {"Frequencies": f"{result.omega.min():.3g} to {result.omega.max():.3g} rad/s"}
    curve = result.result if isinstance(result, Loop) else result
    time = curve.time[curve.reliable if isinstance(curve, TimeResponse) else trusted(curve)]
    span = f"{duration(time[0])} to {duration(time[-1])}" if time.size else "nowhere"
    if time.size and time.size < ((curve.time >= time[0]) & (curve.time <= time[-1])).sum():
        span += ", in parts"
    row = {"Above threshold" if curve.reliable is None else "Reliable": span}
    return row | {HEADINGS[r.key] or r.label: r.text for r in readouts if r.key in HEADINGS}


def warnings(result: Result) -> tuple[str, ...]:
    """Reasons to doubt the whole result."""
    curve = result.result if isinstance(result, Loop) else result
    found = []
    if isinstance(curve, Reconstruction) and curve.consistency and not curve.consistency.passed:
        found.append(curve.consistency.verdict)
    if not isinstance(curve, Spectrum) and curve.reliable is not None and not curve.reliable.any():
        found.append("No part of the curve is reliable. Check how it was read with irt inspect.")
    return tuple(found)


def without_effect(given: Mapping[str, Any], settings: Settings, result: Result) -> tuple[str, ...]:
    """A flag that is ignored must not pass for one that was obeyed."""
    honoured = RESPONSE_SETTINGS if isinstance(result, TimeResponse) else NAMES
    return tuple(
        f"--{name.replace('_', '-')} has no effect with --conditioning {settings.conditioning}, "
        "the other settings and this kind of result."
        for name in given
        if isinstance(result, Spectrum) or name not in honoured or not applies(name, settings)
    )
