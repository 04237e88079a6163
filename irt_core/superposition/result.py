"""A master curve, and what it says of itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from irt_core.arrays import Flags, Floats, Indices
from irt_core.data.measurements import ZERO_CELSIUS, Measurement, Reference, Spectrum
from irt_core.data.notebook import Shown
from irt_core.data.summary import (
    Z_95,
    Badge,
    Findings,
    Level,
    Readout,
    Remedy,
    ResultTable,
    Summary,
)
from irt_core.ramps.transition import GlassTransition
from irt_core.superposition.alignment import Alignment
from irt_core.superposition.as_measured import reduced_tests, transition_of
from irt_core.superposition.grading import Grade, Grading
from irt_core.superposition.in_time.alignment import TimeAlignment
from irt_core.superposition.isotherms import named, names_of
from irt_core.superposition.laws import ShiftLaws
from irt_core.superposition.reference import is_within
from irt_core.superposition.verdict import grade_finding, too_short_notes

VAGUE = 0.3  # decades: shifts that are known no better than this get a badge
CONVENTION = "Reduced values are aT times the frequency, and bT times the moduli."


@dataclass(frozen=True, eq=False, kw_only=True)
class MasterCurve(Shown):
    """Isotherms reduced to one temperature: a_T·ω and b_T·G*.

    Attributes
    ----------
    log_shift, log_shift_error, vertical_shift : ndarray
        log₁₀ a_T, one standard deviation of it, and b_T, in the order of `sweeps`. They are NaN
        for a sweep that was excluded.
    passed, verdict : bool, str
        Whether the `grade` is "holds", and the grade in words.
    headline : str
        The verdict; of a failure, without how the shifts were found.
    specimen : str
        The name that the sweeps share, or ''.
    breaking : ndarray
        Which sweeps do not superpose on the others.
    spectrum : Spectrum
        The merged sweep, for `reconstruct`. `isotherm` has the position of each row's sweep.
    reference : float or None
        The reference temperature in kelvin.
    laws : ShiftLaws or None
        The WLF and Arrhenius fits, where the sweeps have temperatures.
    measured : tuple of Measurement
        What was given. Of a ramp or of time-domain tests, `sweeps` are derived from it.
    warnings, notes : tuple of str
        Where neighbours do not overlap; what was done and excluded.
    """

    sweeps: tuple[Spectrum, ...]
    log_shift: Floats
    log_shift_error: Floats
    vertical_shift: Floats
    passed: bool
    verdict: str
    breaking: Flags
    spectrum: Spectrum
    isotherm: Indices
    reference: float | None
    laws: ShiftLaws | None
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    alignment: Alignment = field(repr=False)
    grading: Grading = field(repr=False)
    own_shifts: str = field(repr=False)
    settings: Mapping[str, Any] = field(default_factory=dict, repr=False)
    headline: str = field(default="", repr=False)
    specimen: str = ""
    measured: tuple[Measurement, ...] = field(default=(), repr=False)

    @cached_property
    def transition(self) -> GlassTransition | None:
        """T_g, if it was made of a temperature ramp."""
        return transition_of(self.measured)

    @property
    def grade(self) -> Grade:
        """Whether superposition "holds", is "approximate" or "fails", at the shifts in use."""
        return self.grading.grade

    @property
    def left_out(self) -> list[int]:
        """The positions of the sweeps that are not in use."""
        return np.flatnonzero(np.isnan(self.log_shift)).tolist()

    @property
    def names(self) -> list[str]:
        """What each sweep is called: by its temperature, if it has one of its own."""
        return names_of(self.sweeps)

    @property
    def listed(self) -> list[int]:
        """The positions of the sweeps as the page lists them: by rising temperature, if known."""
        celsius = np.zeros(len(self.sweeps)) if self.celsius is None else self.celsius
        return np.argsort(celsius, kind="stable").tolist()

    @property
    def celsius(self) -> Floats | None:
        """The temperature of each sweep in °C, if they were shifted by temperature."""
        if self.alignment.temperature is None:
            return None
        return np.array([sweep.temperature or np.nan for sweep in self.sweeps]) - ZERO_CELSIUS

    def summary(self, references: Sequence[Reference] = ()) -> Summary:
        """The reduced data, then the shift table with the constants of both laws."""
        merged = self.spectrum
        plain = merged.summary()
        [moduli] = plain.tables
        reduced = replace(
            moduli,
            quantity=f"master curve {moduli.quantity}",
            columns={**moduli.columns, "from isotherm": self.isotherm},
            verdict=self.verdict,
            notes=(*self.warnings, *self.notes),
            settings=self.settings,
        )
        shifts = ResultTable(
            quantity="shift factors",
            columns=self._shift_columns(),
            source=(),
            remarks=(("Law", self.laws.verdict),) if self.laws else (),
            notes=(CONVENTION,),
            readouts=self._readouts(),
            listed=True,
        )
        return Summary(
            name=merged.label,
            tag="master",
            verdict=self.verdict,
            extent=plain.extent,
            tables=(reduced, shifts, *self._as_measured()),
            warnings=merged.warnings,
            badges=self.findings,
            remedies=self._remedies(),
        )

    def _as_measured(self) -> tuple[ResultTable, ...]:
        if isinstance(self.alignment, TimeAlignment):
            shifts = self.log_shift, self.vertical_shift
            return (reduced_tests(self.alignment, *shifts, self.spectrum.symbol),)
        return (self.transition.table,) if self.transition else ()

    def _shift_columns(self) -> dict[str, Any]:
        used = np.array([isotherm.position for isotherm in self.alignment.isotherms])
        columns: dict[str, Any] = (
            {"isotherm": used} if self.celsius is None else {"T (°C)": self.celsius[used]}
        )
        columns |= {
            "log10 aT": self.log_shift[used],
            "standard deviation of log10 aT": self.log_shift_error[used],
            "bT": self.vertical_shift[used],
            "superposes": ~self.breaking[used],
        }
        if self.laws and (kelvin := self.alignment.temperature) is not None:
            columns |= {f"log10 aT by {law.name}": law.log_shift(kelvin) for law in self.laws.both}
        return columns | {"isotherm": used}

    def _readouts(self) -> tuple[Readout, ...]:
        found = []
        if self.reference is not None:
            celsius = round(self.reference - ZERO_CELSIUS, 6)
            found.append(Readout("master_temperature", "Reference", celsius, "°C"))
        if self.laws and (wlf := self.laws.wlf):
            found += [
                Readout("wlf_c1", "WLF C₁", wlf.c1, "", Z_95 * wlf.c1_error),
                Readout("wlf_c2", "WLF C₂", wlf.c2, "K", Z_95 * wlf.c2_error),
            ]
        if self.laws:
            law = self.laws.arrhenius
            energy, error = law.activation_energy / 1e3, Z_95 * law.activation_energy_error / 1e3
            found.append(Readout("activation_energy", "Arrhenius Eₐ", energy, "kJ/mol", error))
        return tuple(found)

    @property
    def findings(self) -> Findings:
        """Whether superposition holds, how well the shifts are known, and their law."""
        found = [grade_finding(self.grading, self.breaking, self.verdict)]
        widest = Z_95 * float(np.nanmax(self.log_shift_error))
        if self.grade != "fails" and not self.own_shifts and widest > VAGUE:
            found.append(
                Badge(
                    "Shifts are uncertain",
                    "caution",
                    f"Some shifts are known only within {widest:.2g} decades, and so are the times "
                    "that those isotherms give. The band includes that.",
                    code="shifts_uncertain",
                    values={"half_width": widest},
                )
            )
        if gaps := " ".join(self.warnings):
            found.append(Badge("No overlap in places", "caution", gaps, code="no_overlap"))
        if self.own_shifts:
            level: Level = "caution" if self.spectrum.warnings else "note"
            found.append(Badge("Your own shifts", level, self.own_shifts, code="own_shifts"))
        if limits := " ".join(self.alignment.notes):
            found.append(
                Badge("Points excluded automatically", "note", limits, code="instrument_limits")
            )
        if short := too_short_notes(self.alignment, self.names):
            label = f"{len(short)} isotherm{'s' * (len(short) > 1)} too short"
            values = {"positions": tuple(self.alignment.too_short)}
            found.append(
                Badge(label, "caution", " ".join(short), code="isotherm_too_short", values=values)
            )
        if self.laws:
            found.append(self.laws.finding)
        found += self.transition.findings[1:] if self.transition else ()
        return Findings([*found, *self.spectrum.assumptions])

    def _remedies(self) -> tuple[Remedy, ...]:
        alignment, grading, remedies = self.alignment, self.grading, []
        if 0 < grading.breaking.mean() < 0.5 and not grading.of_own_shifts:
            out = sorted([*alignment.left_out, *np.flatnonzero(self.breaking).tolist()])
            label = f"Exclude {named(alignment.isotherms, grading.breaking)}"
            remedies.append(Remedy(label, self.leaving_out(out)))
        if alignment.left_out:
            remedies.append(Remedy("Use every isotherm", {"isotherms_left_out": []}))
        if alignment.notes or not alignment.limits:
            label = (
                "Use the excluded points" if alignment.limits else "Find the instrument's limits"
            )
            remedies.append(Remedy(label, {"instrument_limits": not alignment.limits}))
        if self.own_shifts:
            remedies.append(Remedy("Use the fitted shifts", {"log_shifts": [], "moved_by": []}))
        return tuple(remedies)

    def leaving_out(self, positions: Sequence[int]) -> dict[str, Any]:
        """The settings that exclude these sweeps and keep the reference.

        If the others do not reach the reference, the nearest of them takes its place.
        """
        values = {"isotherms_left_out": list(positions), "reference_celsius": None}
        if self.celsius is None or self.reference is None:
            kept = [n for n in np.flatnonzero(self.log_shift == 0).tolist() if n not in positions]
            return values | {"reference_isotherm": next(iter(kept), None)}
        others = np.delete(self.celsius, [*positions, *self.alignment.too_short])
        others, celsius = others[np.isfinite(others)], self.reference - ZERO_CELSIUS
        if others.size and not is_within(others + ZERO_CELSIUS, self.reference):
            celsius = float(others[np.abs(others - celsius).argmin()])
        return values | {"reference_celsius": round(celsius, 3), "reference_isotherm": None}
