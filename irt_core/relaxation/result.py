"""What `reconstruct` returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from irt_core.arrays import Complexes, Flags, Floats
from irt_core.data.derivation import APPROXIMATE
from irt_core.data.measurements import Reference, Spectrum
from irt_core.data.notebook import Shown
from irt_core.data.spans import NOWHERE_RELIABLE, duration, extent, stretches
from irt_core.data.summary import FIGURES, Badge, Findings, Readout, Remedy, ResultTable, Summary
from irt_core.data.viscosity import Viscosity
from irt_core.numerics.grid import Grid
from irt_core.relaxation.comparison import branch_mrae, reference_mrae, unscored
from irt_core.relaxation.findings import Consistency, Grade, further, in_doubt, percent
from irt_core.relaxation.frequency_range import (
    TAKE_BACK,
    Range,
    automatic_range,
    in_words,
    low_end_excluded,
    part_of_the_sweep,
    range_remedy,
    range_suggested,
)
from irt_core.relaxation.maxwell import MaxwellMode
from irt_core.relaxation.paper.departure import Departure, departure
from irt_core.relaxation.set_aside import SetAside, excluded_automatically

LOW_ENDS = {
    "liquid": "a liquid",
    "open": "a sweep that stops before the terminal regime",
    "gel": "a critical gel or other power law",
    "solid": "a solid, or a plateau that outlasts the sweep",
}
LOW_END_BADGES = {
    "liquid": "Liquid",
    "open": "Terminal regime not reached",
    "gel": "Gel",
    "solid": "Solid",
}
HIGH_ENDS = {"open": "a power law", "plateau": "a plateau", "solvent": "a solvent's viscosity"}
MOST_SPANS_LISTED = 3
ROUGH_FIGURES = 2
NEWTONIAN = "A Newtonian liquid: G′ is zero, so G(t) has relaxed before the shortest time."
BAND_LEAVES_OUT = (
    "It leaves out errors of loading, gap and calibration, which no single sweep can reveal."
)
BAND_OF_A_MEAN = "It includes the scatter between loadings, and leaves out errors of calibration."


@dataclass(frozen=True, eq=False)
class Conditioned:
    """The completed curve on a coarse grid, for what is derived from it.

    Attributes
    ----------
    modulus : ndarray
        G* at the nodes of `grid` above ω = 0.
    changes : ndarray
        Independent changes of ln G* there, as columns; their root sum of squares is the band's.
    misfit : ndarray
        The further relative half-width that a lasting misfit adds.
    ringing : bool
        Whether the data proves a G(t) that rises or changes sign.
    """

    grid: Grid
    modulus: Complexes
    changes: NDArray[np.complex64]
    misfit: Floats
    ringing: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class Estimate:
    """G(t) from one conditioning. See `Reconstruction` for the fields."""

    time: Floats
    modulus: Floats
    from_eta_prime: Floats
    from_eta_double_prime: Floats
    resampled: Viscosity
    notes: tuple[str, ...]
    zero_shear_viscosity: float | None
    crossover: float | None
    lower: Floats | None = None
    upper: Floats | None = None
    reliable: Flags | None = None
    consistency: Consistency | None = None
    discounted: tuple[int, ...] = ()
    low_end: str | None = None
    high_end: str | None = None
    equilibrium_modulus: float | None = None
    solvent_viscosity: float | None = None
    gel_exponent: float | None = None
    uncertainties: Mapping[str, float] = field(default_factory=dict)
    withheld: str = ""
    set_aside: tuple[SetAside, ...] = ()
    passing_range: Range | None = field(default=None, repr=False)
    stage_findings: tuple[Badge, ...] = field(default=(), repr=False)
    usable: Viscosity | None = field(default=None, repr=False)
    conditioned: Conditioned | None = field(default=None, repr=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class Reconstruction(Estimate, Shown):
    """G(t) on [1/ω_max, 1/ω_min] with its diagnostics, in SI units.

    Attributes
    ----------
    time, modulus : ndarray
        The best estimate of G(t).
    from_eta_prime, from_eta_double_prime : ndarray
        The cosine and the sine branch.
    lower, upper, reliable : ndarray or None
        The 95 % band, and where the curve can be trusted. None in the paper's mode.
    threshold : float
        The paper's constant threshold; `error_floor` is the 1/t line that ends on it.
    consistency : Consistency or None
        The Kramers–Kronig check. None in the paper's mode.
    low_end, high_end : str or None
        The completions assumed, as values of the settings of those names. None in the paper's mode.
    zero_shear_viscosity, equilibrium_modulus, solvent_viscosity, gel_exponent : float or None
        None where the data does not support them. In the paper's mode the first is η′(0).
    uncertainties : mapping
        Half the 95 % interval of each of those that is given, and of the crossover, by name.
    withheld : str
        Why neither η₀ nor Gₑ is given; empty if one is, and in the paper's mode.
    crossover : float or None
        The lowest frequency at which G′ rises through G″. The automatic mode gives none that
        scatter could have made, and no uncertainty for a rough one.
    maxwell : MaxwellMode or None
        One mode fitted below the crossover. `maxwell_shown` is None unless it fits.
    left_out, discounted : tuple of int
        Positions in `spectrum` of the points not used, and of those given little weight.
    set_aside : tuple of SetAside
        The runs of points outside the valid frequency range, each with its `cause` and its `rows`.
    notes : tuple of str
        What was excluded or could not be done.
    findings : Findings
        What it found, by code. `stage_findings` has those that a stage reported on the way.
    spectrum, settings : Spectrum, dict
        The input; ``Settings(**settings)`` repeats the result.
    measured, resampled : Viscosity
        η* of the points in use, and on the nodes of the sum, which start at ω = 0.
    usable : Viscosity or None
        Where points were excluded automatically, η* of the others, less any inertia.
    """

    spectrum: Spectrum
    settings: dict[str, Any]
    left_out: tuple[int, ...]
    measured: Viscosity
    threshold: float
    maxwell: MaxwellMode | None

    @property
    def error_floor(self) -> Floats:
        """The floor (2/π)·|δa₁|·Δω₁/t."""
        return self.threshold * self.time[-1] / self.time

    @property
    def grade(self) -> Grade:
        """The grade of the Kramers–Kronig check; "unchecked" in the paper's mode."""
        return self.consistency.grade if self.consistency else "unchecked"

    @property
    def valid_range(self) -> Range:
        """The lowest and highest ω that were excluded neither automatically nor by the settings."""
        rows = [row for run in self.set_aside for row in run.rows]
        omega = np.delete(self.spectrum.omega, [*self.left_out, *rows])
        omega = omega if omega.size else self.measured.omega
        return float(omega.min()), float(omega.max())

    @property
    def range_remark(self) -> tuple[str, str]:
        """The line on the valid range for the head of any export that is made from this."""
        return "Valid range", part_of_the_sweep(self.spectrum, self.valid_range)

    @cached_property
    def suggested_range(self) -> Range | None:
        """A narrower range to try: one that passes a failed check, or the automatic mode's."""
        return (
            automatic_range(self.spectrum, self.left_out) if self.paper_mode else self.passing_range
        )

    @property
    def maxwell_shown(self) -> MaxwellMode | None:
        """The Maxwell mode, if it describes the points that it was fitted to."""
        return self.maxwell if self.maxwell and self.maxwell.fits else None

    @property
    def departure(self) -> Departure | None:
        """How far the paper's interpolation misses the data, if that calls for a warning."""
        if not self.paper_mode:
            return None
        return departure(self.measured, self.resampled, self.settings["interpolation"])

    @property
    def paper_mode(self) -> bool:
        """Whether the sweep was conditioned as in the paper, which gives no band."""
        return self.settings["conditioning"] == "paper"

    @property
    def trusted(self) -> Flags:
        """The reliable times; in the paper's mode, those before a branch meets the threshold."""
        if self.paper_mode:
            lesser = np.minimum(self.from_eta_prime, self.from_eta_double_prime)
            return np.logical_and.accumulate(lesser > self.threshold)
        assert self.reliable is not None
        return self.reliable

    @property
    def trusted_spans(self) -> list[tuple[float, float]]:
        """The first and last time of each stretch that can be trusted."""
        return stretches(self.time, self.trusted)

    @property
    def verdict(self) -> str:
        """Where the curve holds, and what would take it further."""
        return self.verdict_advising(further(self.spectrum))

    def verdict_advising(self, advice: str) -> str:
        """The verdict, with this advice if a wider measurement would take the curve further."""
        if missed := self.departure:
            return missed.warning
        spans = self.trusted_spans
        where = " and ".join(f"from {duration(a)} to {duration(b)}" for a, b in spans)
        if self.paper_mode:
            found = (
                f"Above the threshold {where}" if spans else "Below the threshold from the start"
            )
            return (
                f"{found}. The threshold is a rough guide, from the first measured interval alone; "
                "the automatic mode gives an error band."
            )
        if not spans:
            return (
                NEWTONIAN if self._newtonian else f"No part of the curve is reliable. {self._next}"
            )
        if len(spans) > MOST_SPANS_LISTED:
            where = f"in parts, from {duration(spans[0][0])} to {duration(spans[-1][1])}"
        if (check := self.consistency) and not check.passed:
            return f"Reliable at best {where}: {check.shortfall}. {self._next}"
        if self.spectrum.warnings:
            return f"Reliable at best {where}: {in_doubt(self.spectrum)}."
        if self.set_aside:
            causes = [run.cause for run in self.set_aside if run.cause != "inconsistent"]
            limited = f", which is limited by the {' and the '.join(causes)}" if causes else ""
            return (
                f"Reliable {where}, from the valid range of {in_words(self.valid_range)}{limited}."
            )
        if spans[-1][1] == self.time[-1] or self.low_end != "liquid":
            cut = self.left_out and low_end_excluded(self.spectrum, self.left_out)
            return f"Reliable {where}; to go further, {TAKE_BACK if cut else advice}."
        return f"Reliable {where}; later, the curve is smaller than the data can resolve."

    @property
    def _newtonian(self) -> bool:
        """Whether G′ is 0 and G″ is that of one viscosity, so that nothing is left to relax."""
        return bool(self.zero_shear_viscosity) and not self.measured.double_prime.any()

    @property
    def _next(self) -> str:
        """The next thing to try, after a failed check or with no reliable time."""
        if self.suggested_range:
            return f"Try {in_words(self.suggested_range)} alone, which passes the check."
        if self.consistency and self.consistency.advice:
            return self.consistency.advice
        return (
            "Check the columns and units, and that both moduli are within the instrument's range."
        )

    @property
    def assumptions(self) -> str:
        """What was assumed beyond the measured frequencies."""
        if self.paper_mode:
            return "Assumed, as in the paper: a liquid."
        assert self.low_end
        assert self.high_end
        low, high = (
            "" if self.settings[end] == "auto" else " (your choice)"
            for end in ("low_end", "high_end")
        )
        return (
            f"Assumed: {LOW_ENDS[self.low_end]}{low}, "
            f"and {HIGH_ENDS[self.high_end]}{high} at high frequency."
        )

    def summary(self, references: Sequence[Reference] = ()) -> Summary:
        """The result in words, numbers and columns, scored against any measured G(t)."""
        g, check = self.spectrum.symbol, self.consistency
        remarks = [self.range_remark, ("Ends", self.assumptions)]
        warnings = list(self.spectrum.warnings)
        if check:
            remarks.append(("Consistency", check.verdict))
            if not check.passed:
                warnings.append(check.verdict)
        if missed := self.departure:
            warnings.append(missed.warning)
        if self.suggested_range:
            remarks.append(("Suggested range", range_suggested(self.suggested_range).detail))
        if not self.paper_mode:
            remarks.append(("Band", f"Lower to upper is the 95 % band. {self._band_scope}"))
            if self.withheld:
                remarks.append(("Constants", self.withheld))
            if not self.trusted.any() and not self._newtonian:
                warnings.append(NOWHERE_RELIABLE.detail)
        uncompared = unscored(self, references)
        table = ResultTable(
            quantity=f"{g}(t)",
            columns=self._columns(),
            source=self.spectrum.provenance,
            verdict=self.verdict,
            remarks=tuple(remarks),
            notes=(*self.spectrum.notes, *self.notes, *(b.detail for b in uncompared)),
            readouts=self._readouts(references),
            settings=self.settings,
        )
        heading = "Above threshold" if self.paper_mode else "Reliable"
        return Summary(
            name=self.spectrum.label,
            tag=f"{g}t",
            verdict=table.verdict,
            extent=(heading, extent(self.time, self.trusted)),
            tables=(table,),
            warnings=tuple(warnings),
            badges=Findings([*self.findings, *uncompared]),
            remedies=self._remedies(),
        )

    @property
    def findings(self) -> Findings:
        """Any doubt, the check, the points not used, the sweep's own, the band and the ends."""
        doubts = self.spectrum.doubts
        found = [*doubts, self.consistency.badge] if self.consistency else [*doubts]
        if missed := self.departure:
            found.append(missed.badge)
        if self.set_aside:
            found.append(excluded_automatically(self.set_aside))
        if self.suggested_range:
            found.append(range_suggested(self.suggested_range))
        found += self.stage_findings
        found += [finding for finding in self.spectrum.findings if finding not in doubts]
        if self._newtonian and not self.trusted.any():
            found.append(Badge("Newtonian", "note", NEWTONIAN, code="newtonian"))
        elif not self.paper_mode:
            found.append(self._band() if self.trusted.any() else NOWHERE_RELIABLE)
        label = LOW_END_BADGES[self.low_end] if self.low_end else "Liquid assumed"
        detail = f"{self.assumptions} {self.withheld}".strip()
        ends = {"low_end": self.low_end or "liquid", "high_end": self.high_end}
        return Findings([*found, Badge(label, "note", detail, code="extrapolation", values=ends)])

    @property
    def _band_scope(self) -> str:
        return BAND_OF_A_MEAN if self.spectrum.derived_from == "replicates" else BAND_LEAVES_OUT

    def _band(self) -> Badge:
        """The median relative half-width of the band at the reliable times."""
        assert self.upper is not None
        kept, made = self.trusted, self.spectrum.derivation
        size = float(np.median((self.upper - self.modulus)[kept] / abs(self.modulus[kept])))
        detail = f"The 95 % band is typically ±{percent(size)} wide. {self._band_scope}"
        values = {"half_width": size}
        if made and made.approximate:
            detail = f"{APPROXIMATE[made.source]} {detail}"
            return Badge(
                "Band approximate", "caution", detail, code="band_approximate", values=values
            )
        return Badge(f"Band ±{percent(size)}", "note", detail, code="band", values=values)

    def _remedies(self) -> tuple[Remedy, ...]:
        narrower = self.suggested_range
        remedies = [range_remedy(narrower, self.valid_range)] if narrower else []
        if self.paper_mode:
            return (*remedies, *(missed.remedies if (missed := self.departure) else ()))
        if self.set_aside:
            remedies.append(Remedy("Use the excluded points", {"instrument_limits": False}))
        if not self.settings["instrument_limits"]:
            remedies.append(Remedy("Find the valid range", {"instrument_limits": True}))
        if "extrapolation_inconsistent" in Findings(self.stage_findings):
            ends = {"low_end": "auto", "high_end": "auto"}
            remedies.append(Remedy("Let the data choose the extrapolation", ends))
        return tuple(remedies)

    def _columns(self) -> dict[str, NDArray[Any]]:
        columns = {
            "time (s)": self.time,
            f"{self.spectrum.symbol}(t) (Pa)": self.modulus,
            "lower (Pa)": self.lower,
            "upper (Pa)": self.upper,
            "above_threshold" if self.paper_mode else "reliable": self.trusted,
            "from_eta_prime (Pa)": self.from_eta_prime,
            "from_eta_double_prime (Pa)": self.from_eta_double_prime,
            "error_floor (Pa)": self.error_floor if self.paper_mode else None,
            "maxwell_tail (Pa)": self.maxwell.tail(self.time) if self.maxwell else None,
        }
        return {name: column for name, column in columns.items() if column is not None}

    def _readouts(self, references: Sequence[Reference]) -> tuple[Readout, ...]:
        """The numbers that this sweep supports, and no others."""
        g, mode, paper = self.spectrum.symbol, self.maxwell_shown, self.paper_mode
        # The automatic mode makes the branches agree, so their agreement would say nothing there.
        errors = [("branch_mrae", "MRAE between branches", branch_mrae(self) if paper else None)]
        for n, reference in enumerate(references, 1):
            label = f"MRAE against {reference.label or f'reference {n}'}"
            errors.append((f"reference_{n}_mrae", label, reference_mrae(self, reference)))
        viscosity = "η′(0)" if paper else "η₀"
        rough = not paper and "crossover" not in self.uncertainties
        figures = {"crossover": ROUGH_FIGURES} if rough else {}
        if mode:
            figures |= dict.fromkeys(("maxwell_modulus", "maxwell_tau"), mode.figures)
        rows = [
            ("zero_shear_viscosity", viscosity, self.zero_shear_viscosity, "Pa·s"),
            ("equilibrium_modulus", f"{g}ₑ", self.equilibrium_modulus, "Pa"),
            ("gel_exponent", "Gel exponent n", self.gel_exponent, ""),
            ("solvent_viscosity", "η∞", self.solvent_viscosity, "Pa·s"),
            ("crossover", "Rough crossover" if rough else "Crossover", self.crossover, "rad/s"),
            ("maxwell_modulus", f"Maxwell {g}₀", mode.modulus if mode else None, "Pa"),
            ("maxwell_tau", "Maxwell τ", mode.tau if mode else None, "s"),
            ("threshold", "Threshold", self.threshold if paper else None, "Pa"),
            *((key, label, None if e is None else 100 * e, "%") for key, label, e in errors),
        ]
        return tuple(
            Readout(key, label, value, unit, self.uncertainties.get(key), figures.get(key, FIGURES))
            for key, label, value, unit in rows
            if value is not None
        )
