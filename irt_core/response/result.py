"""What `time_response` returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from irt_core.arrays import Complexes, Flags, Floats
from irt_core.data.measurements import Response
from irt_core.relaxation.summary import Readout, duration, stretches
from irt_core.response.kinds import KINDS, Kind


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
        The doubt left by the scatter and by the branches' disagreement, and where it is small.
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
