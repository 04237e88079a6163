"""What `time_response` returns."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from types import EllipsisType
from typing import Any

import numpy as np

from irt_core.arrays import Complexes, Flags, Floats
from irt_core.data.measurements import Reference, Response
from irt_core.data.notebook import Shown
from irt_core.data.selection import points_excluded
from irt_core.data.spans import NOWHERE_RELIABLE, duration, extent, stretches
from irt_core.data.summary import Badge, Findings, Readout, ResultTable, Summary
from irt_core.relaxation.paper.departure import Departure
from irt_core.response.constants import UNKNOWN, Constant, ResponseConstants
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


@dataclass(frozen=True, eq=False, init=False, kw_only=True)
class TimeResponse(Shown):
    """The kernel f(t) of F(ω) = F∞ + iωL + D/(iω) + ∫ f(t) exp(−iωt) dt, on [1/ω_max, 1/ω_min].

    Attributes
    ----------
    time, value : ndarray
        The best estimate of f(t), in the response's unit per second. `modulus` is `value` too.
    from_real, from_imaginary : ndarray
        The cosine and the sine branch, each from its own part of F, smoothed separately.
    lower, upper, reliable : ndarray
        The margin from the scatter and from the branches' disagreement, and where it is small.
    constants : ResponseConstants
        F∞, D and L with their uncertainties. `readouts` has those that can be quoted, and
        `withheld` says why the others cannot. The constructor also takes them as plain numbers,
        `high_frequency_constant`, `dc_term` and `inductance`, which take precedence.
    wrong_sign : bool
        Whether the branches mirror each other, as when the imaginary part has the wrong sign.
    departure : Departure or None
        In the paper's mode, how the interpolant misses the data, if it does.
    omega, conditioned : ndarray
        The smoothed and completed F(ω), constants included.
    left_out : tuple of int
        Positions in `response` of the points not used.
    notes : tuple of str
        What was assumed or excluded.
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
    constants: ResponseConstants
    wrong_sign: bool
    departure: Departure | None
    omega: Floats
    conditioned: Complexes
    left_out: tuple[int, ...]
    notes: tuple[str, ...]
    response: Response
    settings: dict[str, Any]

    def __init__(
        self,
        *,
        time: Floats,
        value: Floats,
        from_real: Floats,
        from_imaginary: Floats,
        lower: Floats,
        upper: Floats,
        reliable: Flags,
        omega: Floats,
        conditioned: Complexes,
        left_out: tuple[int, ...],
        notes: tuple[str, ...],
        response: Response,
        settings: dict[str, Any],
        constants: ResponseConstants = UNKNOWN,
        wrong_sign: bool = False,
        departure: Departure | None = None,
        high_frequency_constant: float | EllipsisType = ...,
        dc_term: float | EllipsisType | None = ...,
        inductance: float | EllipsisType | None = ...,
    ) -> None:
        # The plain numbers are no fields, so `dataclasses.replace` can change either form.
        plain = {
            "high_frequency": high_frequency_constant,
            "dc_term": dc_term,
            "inductance": inductance,
        }
        constants = constants.stating({k: v for k, v in plain.items() if v is not ...})
        arguments = locals()
        vars(self).update({field.name: arguments[field.name] for field in fields(self)})

    @property
    def modulus(self) -> Floats:
        """`value`, under the name that a `Reconstruction` gives its curve."""
        return self.value

    @property
    def kind(self) -> Kind:
        """Labels, units and the sign convention."""
        return KINDS[self.response.kind]

    @property
    def high_frequency_constant(self) -> float:
        """F∞; NaN where it is withheld. Of noise-free data, the limit of the law at its top."""
        constant = self.constants.high_frequency
        return np.nan if constant.doubt and not self.constants.exact else constant.value

    @property
    def dc_term(self) -> float | None:
        """D, where the data pins it down. For a permittivity it is σ/ε₀."""
        return _quoted(self.constants.dc_term)

    @property
    def inductance(self) -> float | None:
        """L, where the data pins it down."""
        return _quoted(self.constants.inductance)

    @property
    def dc_conductivity(self) -> float | None:
        """In S/m, for a permittivity or a susceptibility that shows one."""
        return next((r.value for r in self.readouts if r.key == "dc_conductivity"), None)

    @property
    def withheld(self) -> dict[str, str]:
        """For each constant that the data does not pin down, its read-out's key and the reason."""
        return {
            key: f"{label} is withheld: {constant.doubt}."
            for key, label, _, constant in self._named_constants()
            if constant.doubt
        }

    @property
    def readouts(self) -> tuple[Readout, ...]:
        """The numbers that this spectrum supports, in its own field's terms."""
        kind, kept, readouts = self.kind, self.reliable, []
        for key, label, unit, constant in self._named_constants():
            if constant.doubt or (key == kind.dc_key and not constant.value):
                continue
            value, uncertainty = constant.value, constant.uncertainty
            if key == kind.dc_key:
                value = (kind.dc_scale * value) ** kind.dc_power
                uncertainty *= abs(value / constant.value)
            readouts.append(Readout(key, label, value, unit, uncertainty or None))
        if kept.any():
            gap = np.abs(self.from_real - self.from_imaginary)[kept] / np.abs(self.value[kept])
            median = 100 * float(np.median(gap))
            readouts.append(Readout("branch_gap", "Median gap between branches", median, "%"))
        return tuple(readouts)

    def _named_constants(self) -> list[tuple[str, str, str, Constant]]:
        """The key, the label and the unit of each constant that the spectrum has."""
        kind, found = self.kind, self.constants
        inductance = ("Series inductance", "H") if kind.has_leads else ("Term L in iω", "s")
        rows = [
            ("high_frequency_constant", kind.constant_label, kind.unit, found.high_frequency),
            (kind.dc_key, kind.dc_label, kind.dc_unit, found.dc_term),
            ("inductance", *inductance, found.inductance),
        ]
        return [(key, label, unit, c) for key, label, unit, c in rows if c]

    @property
    def verdict(self) -> str:
        """Where the curve holds."""
        if self.departure:
            return self.departure.warning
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
            remarks=(("Convention", f"{kind.title}: {kind.convention}"),),
            notes=(*self.response.notes, *self.notes),
            readouts=self.readouts,
            settings={name: value for name, value in self.settings.items() if name in SETTINGS},
        )
        warnings = [self.departure.warning] if self.departure else []
        if not self.reliable.any():
            warnings.append(NOWHERE_RELIABLE.detail)
        return Summary(
            name=self.response.label,
            tag="kernel",
            verdict=table.verdict,
            extent=("Reliable", extent(self.time, self.reliable)),
            tables=(table,),
            warnings=tuple(warnings),
            badges=self.findings,
            remedies=self.departure.remedies if self.departure else (),
        )

    @property
    def findings(self) -> Findings:
        """The sign, the interpolant, the constants withheld and the points not used."""
        found, withheld = [*self.response.assumptions], self.withheld
        if self.wrong_sign:
            found.append(Badge("Check the sign", "bad", self.kind.convention, code="wrong_sign"))
        if self.departure:
            found.append(self.departure.badge)
        if not self.reliable.any():
            found.append(NOWHERE_RELIABLE)
        found += [
            Badge(
                f"{label} withheld",
                "note",
                withheld[key],
                code="constant_withheld",
                values={"key": key},
            )
            for key, label, _, _ in self._named_constants()
            if key in withheld and not self.wrong_sign
        ]
        if self.left_out:
            found.append(points_excluded(len(self.left_out)))
        return Findings(found)


def _quoted(constant: Constant | None) -> float | None:
    return constant.value if constant and not constant.doubt else None
