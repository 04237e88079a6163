"""A result in numbers and in words, the same for the page, the exports and the command."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Flags, Floats
from irt_core.data.measurements import Reference
from irt_core.relaxation.comparison import branch_mrae, reference_mrae, trusted
from irt_core.relaxation.result import Reconstruction

LOW_ENDS = {
    "liquid": "a liquid",
    "open": "a sweep that stops before the terminal regime",
    "gel": "a critical gel or other power law",
    "solid": "a solid, or a plateau that outlasts the sweep",
}
HIGH_ENDS = {"open": "a power law", "plateau": "a plateau", "solvent": "a solvent's viscosity"}
TIME_UNITS = ((1.0, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns"), (1e-12, "ps"), (1e-15, "fs"))


@dataclass(frozen=True)
class Readout:
    """One number: `key` is a stable ASCII name, `label` is for people."""

    key: str
    label: str
    value: float
    unit: str

    @property
    def text(self) -> str:
        """The value to four figures, with its unit."""
        digits = 2 if self.unit == "%" and self.value < 10 else 4
        return f"{self.value:.{digits}g} {self.unit}".strip()


def readouts(result: Reconstruction, references: Sequence[Reference] = ()) -> tuple[Readout, ...]:
    """The numbers that this sweep supports, and no others."""
    g, mode, paper = result.spectrum.symbol, result.maxwell, result.reliable is None
    # The automatic mode makes the branches agree, so their agreement would say nothing there.
    errors = [("branch_mrae", "MRAE between branches", branch_mrae(result) if paper else None)]
    for n, reference in enumerate(references, 1):
        label = f"MRAE against {reference.label or f'reference {n}'}"
        errors.append((f"reference_{n}_mrae", label, reference_mrae(result, reference)))
    rows = [
        ("zero_shear_viscosity", "η′(0)" if paper else "η₀", result.zero_shear_viscosity, "Pa·s"),
        ("equilibrium_modulus", f"{g}ₑ", result.equilibrium_modulus, "Pa"),
        ("gel_exponent", "Gel exponent n", result.gel_exponent, ""),
        ("solvent_viscosity", "η∞", result.solvent_viscosity, "Pa·s"),
        ("crossover", "Crossover", result.crossover, "rad/s"),
        ("maxwell_modulus", f"Maxwell {g}₀", mode.modulus if mode else None, "Pa"),
        ("maxwell_tau", "Maxwell τ", mode.tau if mode else None, "s"),
        ("threshold", "Threshold", result.threshold if paper else None, "Pa"),
        *((key, label, None if e is None else 100 * e, "%") for key, label, e in errors),
    ]
    return tuple(Readout(key, label, v, unit) for key, label, v, unit in rows if v is not None)


def trusted_spans(result: Reconstruction) -> list[tuple[float, float]]:
    """The first and last time of each stretch that can be trusted."""
    return stretches(result.time, trusted(result))


def stretches(time: Floats, marked: Flags) -> list[tuple[float, float]]:
    """The first and last time of each run of marked times."""
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)
    return [(float(time[a]), float(time[b - 1])) for a, b in edges]


def verdict(result: Reconstruction) -> str:
    """Where the curve holds, and what would take it further."""
    spans = trusted_spans(result)
    where = " and ".join(f"from {duration(a)} to {duration(b)}" for a, b in spans)
    if result.reliable is None:
        return (
            f"{f'Above the threshold {where}' if spans else 'Below the threshold from the start'}. "
            "The threshold is a rough guide; the automatic mode gives an error band."
        )
    if not spans:
        return (
            "No part of the curve is reliable. Check the columns and units, "
            "and that both moduli are within the instrument's range."
        )
    if len(spans) > 3:
        where = f"in parts, from {duration(spans[0][0])} to {duration(spans[-1][1])}"
    if result.consistency and not result.consistency.passed:
        return (
            f"Reliable at best {where}: the moduli disagree with each other, "
            "so the error may exceed the band."
        )
    if spans[-1][1] == result.time[-1] or result.low_end != "liquid":
        return f"Reliable {where}; to go further, measure to lower frequency."
    return f"Reliable {where}; later, the curve is smaller than the data can resolve."


def assumptions(result: Reconstruction) -> str:
    """What was assumed beyond the measured frequencies."""
    if result.low_end is None or result.high_end is None:
        return "Assumed, as in the paper: a liquid."
    low, high = (
        "" if result.settings[end] == "auto" else " (your choice)"
        for end in ("low_end", "high_end")
    )
    return (
        f"Assumed: {LOW_ENDS[result.low_end]}{low}, "
        f"and {HIGH_ENDS[result.high_end]}{high} at high frequency."
    )


def duration(seconds: float) -> str:
    """A time to two figures, in the unit that suits it."""
    rounded = float(f"{seconds:.2g}")
    size, unit = next((pair for pair in TIME_UNITS if rounded >= pair[0]), TIME_UNITS[0])
    return f"{rounded / size:.5g} {unit}"
