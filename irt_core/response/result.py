"""What `time_response` returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from irt_core.arrays import Complexes, Flags, Floats
from irt_core.data.measurements import Reference, Response
from irt_core.data.spans import NOWHERE_RELIABLE, duration, extent, stretches
from irt_core.data.summary import Readout, ResultTable, Summary
from irt_core.response.kinds import KINDS, Kind

# The settings that have an effect on a response.
SETTINGS = (
    "conditioning",
    "omega_min",
    "omega_max",
    "left_out",
    "smoothing",
    "interpolation",
    "csaps_smoothing",
    "resample_points",
    "time_points",
)


@dataclass(frozen=True, eq=False, kw_only=True)
class TimeResponse:
    """The kernel f(t) of F(ω) = F∞ + iωL + D/(iω) + ∫ f(t) exp(−iωt) dt, on [1/ω_max, 1/ω_min].

    Attributes
    ----------
    time, value : ndarray
        The best estimate of f(t), in the response's unit per second. `modulus` is `value` too.
    from_real, from_imaginary : ndarray
        The cosine and the sine branch, each from its own part of F, smoothed separately.
    lower, upper, reliable : ndarray
        The margin from the scatter and from the branches' disagreement, and where it is small.
    high_frequency_constant : float
        F∞, such as ε∞ or a series resistance.
    dc_term, inductance : float or None
        D and L, where the data shows them. For a permittivity D is σ/ε₀; see `dc_conductivity`.
    omega, conditioned : ndarray
        The smoothed and completed F(ω), constants included.
    left_out : tuple of int
        Positions in `response` of the points not used.
    notes : tuple of str
        What was assumed or left out.
    response, settings : Response, dict
        The input; ``Settings(**settings)`` repeats the result.
    """

    time: Floats
    value: Floats
    from_real: Floats
    from_imaginary: Floats
    lower: Floats
    upper: Floats
    reliable: Flags
    high_frequency_constant: float
    dc_term: float | None
    inductance: float | None
    omega: Floats
    conditioned: Complexes
    left_out: tuple[int, ...]
    notes: tuple[str, ...]
    response: Response
    settings: dict[str, Any]

    @property
    def modulus(self) -> Floats:
        """`value`, under the name that a `Reconstruction` gives its curve."""
        return self.value

    @property
    def kind(self) -> Kind:
        """Labels, units and the sign convention."""
        return KINDS[self.response.kind]

    @property
    def dc_conductivity(self) -> float | None:
        """In S/m, for a permittivity or a susceptibility that shows one."""
        return next((r.value for r in self.readouts if r.key == "dc_conductivity"), None)

    @property
    def readouts(self) -> tuple[Readout, ...]:
        """The numbers that this spectrum supports, in its own field's terms."""
        kind, kept = self.kind, self.reliable
        dc = self.dc_term and (kind.dc_scale * self.dc_term) ** kind.dc_power
        gap = np.abs(self.from_real - self.from_imaginary)[kept] / np.abs(self.value[kept])
        inductance = ("Series inductance", "H") if kind.unit == "Ω" else ("Term L in iω", "s")
        rows = [
            (
                "high_frequency_constant",
                kind.constant_label,
                self.high_frequency_constant,
                kind.unit,
            ),
            (kind.dc_key, kind.dc_label, dc, kind.dc_unit),
            ("inductance", inductance[0], self.inductance, inductance[1]),
            (
                "branch_gap",
                "Median gap between branches",
                100 * np.median(gap) if gap.size else None,
                "%",
            ),
        ]
        return tuple(Readout(key, label, float(v), u) for key, label, v, u in rows if v is not None)

    @property
    def verdict(self) -> str:
        """Where the curve holds."""
        runs = stretches(self.time, self.reliable)
        spans = [f"from {duration(a)} to {duration(b)}" for a, b in runs]
        if not spans:
            return (
                "No part of the curve is reliable: the real and imaginary parts do not give the "
                "same kernel. Check the columns, and the sign of the imaginary part."
            )
        if self.reliable.all():
            return f"Reliable {spans[0]}; to go further, measure over a wider range."
        return f"Reliable {' and '.join(spans)}; elsewhere the data cannot resolve the curve."

    def summary(self, references: Sequence[Reference] = ()) -> Summary:
        """The result in words, numbers and columns. A kernel has no use for references."""
        kind = self.kind
        curves = {
            kind.kernel_label: self.value,
            "lower": self.lower,
            "upper": self.upper,
            "from_real": self.from_real,
            "from_imaginary": self.from_imaginary,
        }
        columns = {f"{label} ({kind.kernel_unit})": curve for label, curve in curves.items()}
        table = ResultTable(
            quantity=kind.kernel_label,
            columns={"time (s)": self.time, **columns, "reliable": self.reliable},
            source=self.response.provenance,
            verdict=self.verdict,
            remarks=(("Convention", kind.convention),),
            notes=(*self.response.notes, *self.notes),
            readouts=self.readouts,
            settings={name: value for name, value in self.settings.items() if name in SETTINGS},
        )
        return Summary(
            name=self.response.label,
            tag="kernel",
            verdict=table.verdict,
            extent=("Reliable", extent(self.time, self.reliable)),
            tables=(table,),
            warnings=() if self.reliable.any() else (NOWHERE_RELIABLE,),
        )
