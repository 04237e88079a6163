"""What `prony` returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from irt_core.arrays import Complexes, Flags, Floats
from irt_core.data.deformation import ANSWERS
from irt_core.data.measurements import Reference
from irt_core.data.notebook import Shown
from irt_core.data.spans import duration, extent
from irt_core.data.summary import Findings, Readout, Remedy, ResultTable, Summary
from irt_core.derived.source import between, points_in_use
from irt_core.relaxation.findings import percent
from irt_core.relaxation.result import Reconstruction


@dataclass(frozen=True, eq=False, kw_only=True)
class PronySeries(Shown):
    """G(t) ≈ equilibrium + Σ modulus·exp(−t/tau), in SI units; E(t) for tensile data.

    Attributes
    ----------
    tau, modulus : ndarray
        The relaxation times, ascending, and their moduli. All are positive.
    equilibrium : float
        Gₑ. It is 0 unless the material is taken for a solid.
    terms_needed : int
        How many terms there are without a maximum.
    fitted_times : pair of float
        The times simulated, as far as they were measured.
    checked : ndarray
        Which of the source's times the errors are taken at: those fitted at which G(t) is
        reliable and above 1 % of |G*| at ω = 1/t.
    findings : Findings
        What a user of the series must know. `notes` has their sentences.
    source, settings : Reconstruction, dict
        The G(t) that it follows, and the values of `Settings` that repeat it.
    """

    tau: Floats
    modulus: Floats
    equilibrium: float
    terms_needed: int
    fitted_times: tuple[float, float]
    checked: Flags
    findings: Findings = field(default_factory=Findings)
    source: Reconstruction
    settings: dict[str, Any]

    def relaxation(self, time: ArrayLike) -> Floats:
        """G(t) of the series."""
        elapsed = np.asarray(time, float)[..., None] / self.tau
        return self.equilibrium + np.exp(-elapsed) @ self.modulus

    def complex_modulus(self, omega: ArrayLike) -> Complexes:
        """G′ + iG″ of the series."""
        z = 1j * np.asarray(omega, float)[..., None] * self.tau
        return self.equilibrium + (z / (1 + z)) @ self.modulus

    @property
    def symbol(self) -> str:
        """G for shear, E for tension."""
        return self.source.spectrum.symbol

    @property
    def instantaneous(self) -> float:
        """G₀ = Gₑ + ΣGᵢ."""
        return float(self.equilibrium + self.modulus.sum())

    @property
    def solid_assumed(self) -> bool:
        """Whether it has a Gₑ only because neither the data nor the user decided."""
        undecided = self.source.low_end not in ("solid", "liquid")
        return undecided and self.settings["prony_long_term"] == "auto"

    @property
    def error(self) -> float:
        """The worst relative distance from G(t) at the checked times."""
        return float(self._errors().max())

    @property
    def mean_error(self) -> float:
        """The mean of the same distances."""
        return float(self._errors().mean())

    @property
    def moduli_error(self) -> float | None:
        """The mean relative distance from the G′ and G″ measured at ω = 1/t for the times fitted.

        It holds their scatter too. None if no point was measured there.
        """
        errors = moduli_errors(self)
        return float(np.abs(errors).mean()) if errors.size else None

    @property
    def validity(self) -> str:
        """The checked times, in words."""
        return extent(self.source.time, self.checked)

    @property
    def notes(self) -> tuple[str, ...]:
        """What is extrapolated, and any reason for doubt."""
        return tuple(finding.detail for finding in self.findings)

    @property
    def verdict(self) -> str:
        """How well the series follows G(t), and where, after any grave doubt."""
        count = self.tau.size
        terms = "1 term follows" if count == 1 else f"{count} terms follow"
        worst = self.source.time[self.checked][self._errors().argmax()]
        grave = [f"{finding.label}. " for finding in self.findings if finding.level == "bad"]
        return "".join(grave) + (
            f"{terms} {self.symbol}(t) from {self.validity}, within {percent(self.mean_error)} on "
            f"average and {percent(self.error)} at worst (at {duration(worst)})."
        )

    def summary(self, references: Sequence[Reference] = ()) -> Summary:
        """The series in words, numbers and columns."""
        g, source = self.symbol, self.source
        table = ResultTable(
            quantity=f"Prony series of {g}(t)",
            columns={
                "tau = lambda (s)": self.tau,
                f"{g}_i (Pa)": self.modulus,
                f"{g.lower()}_i = {g}_i/{g}_0": self.modulus / self.instantaneous,
                "eta_i (Pa.s)": self.modulus * self.tau,
            },
            source=source.spectrum.provenance,
            verdict=self.verdict,
            remarks=(
                ("Series", f"{g}(t) = {g}ₑ + Σ {g}ᵢ·exp(−t/τᵢ), and {g}₀ = {g}ₑ + Σ {g}ᵢ."),
                source.range_remark,
                ("Ends", source.assumptions),
            ),
            notes=(*source.spectrum.notes, *self.notes),
            readouts=self._readouts(),
            settings=self.settings,
            listed=True,
        )
        return Summary(
            name=source.spectrum.label,
            tag="prony",
            verdict=self.verdict,
            extent=("Valid", self.validity),
            tables=(table,),
            warnings=tuple(f.detail for f in self.findings if f.level in ("caution", "bad")),
            badges=self.findings,
            remedies=self._remedies(),
        )

    def _errors(self) -> Floats:
        time, modulus = self.source.time[self.checked], self.source.modulus[self.checked]
        return np.abs(self.relaxation(time) / modulus - 1)

    def _readouts(self) -> tuple[Readout, ...]:
        g, moduli = self.symbol, self.moduli_error
        rows = [
            ("prony_terms", "Terms", self.tau.size, ""),
            ("prony_error", "Worst error", 100 * self.error, "%"),
            ("prony_moduli_error", f"Mean error of {g}′, {g}″", moduli and 100 * moduli, "%"),
            ("prony_instantaneous", f"Series {g}₀", self.instantaneous, "Pa"),
            ("prony_equilibrium", f"Series {g}ₑ", self.equilibrium, "Pa"),
        ]
        return tuple(Readout(key, label, v, unit) for key, label, v, unit in rows if v is not None)

    def _remedies(self) -> tuple[Remedy, ...]:
        remedies = []
        if self.tau.size < self.terms_needed:
            remedies.append(Remedy(f"Use all {self.terms_needed} terms", {"prony_terms": None}))
        if self.source.spectrum.symbol_assumed:
            remedies += ANSWERS
        if self.solid_assumed:
            remedies += [
                Remedy(f"It is a {k}", {"prony_long_term": k}) for k in ("solid", "liquid")
            ]
        return tuple(remedies)


def moduli_errors(series: PronySeries) -> Floats:
    """A row each for G′ and G″: the relative errors at the points fitted, by rising frequency."""
    omega, measured = points_in_use(series.source)
    fitted = between(1 / omega, series.fitted_times) & (measured.real > 0) & (measured.imag > 0)
    rows = np.flatnonzero(fitted)[np.argsort(omega[fitted])]
    ours, measured = series.complex_modulus(omega[rows]), measured[rows]
    return np.array([ours.real / measured.real, ours.imag / measured.imag]) - 1
