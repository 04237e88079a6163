"""What `check_card` returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from irt_core.data.measurements import Reference
from irt_core.data.notebook import Shown
from irt_core.data.summary import Findings, Readout, ResultTable, Summary
from irt_core.derived.series import PronySeries
from irt_core.export.cards.check import IsothermCheck, in_words, mean_misfit
from irt_core.export.cards.material import UNIT_SYSTEMS, CardMaterial, UnitSystem
from irt_core.export.cards.readback import Printed
from irt_core.export.cards.solvers import SOLVERS, Solver

USUAL_STEP = 1e-3  # s: the time step that is assumed where no shortest time is given


def time_step(series: PronySeries) -> float:
    """The shortest time step that a simulation with this series is expected to take."""
    return float(series.settings["prony_time_min"] or USUAL_STEP)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class MaterialCard(Shown):
    """A solver's card, and how far its printed numbers lie from the measurements.

    Attributes
    ----------
    text : str
        What `material_card` returns.
    series : PronySeries
        The one that it holds. That of a master curve is fitted with no vertical shift.
    checks : tuple
        For each isotherm its `temperature` and `omega`, and G* as `measured` and as `computed`.
    findings : Findings
        Those of the card, then those of its series.
    times : pair of float
        The first and last time at which it holds, in s at the reference temperature.
    settings : mapping
        The values of `Settings` that repeat it.
    """

    text: str = ""
    series: PronySeries
    checks: tuple[IsothermCheck, ...]
    findings: Findings = field(default_factory=Findings)
    times: tuple[float, float]
    settings: Mapping[str, Any]
    material: CardMaterial
    printed: Printed

    @property
    def solver(self) -> Solver:
        """The program that it is written for."""
        return SOLVERS[self.settings["solver"]]

    @property
    def units(self) -> UnitSystem:
        """The units of its numbers."""
        return UNIT_SYSTEMS[self.settings["unit_system"]]

    @property
    def verdict(self) -> str:
        """Its misfit against the measurements."""
        return in_words(self.checks, self.series, by_law=bool(self.printed.wlf))

    @property
    def warnings(self) -> tuple[str, ...]:
        """The sentences of the findings that call for care."""
        return tuple(f.detail for f in self.findings if f.level in ("caution", "bad"))

    def summary(self, references: Sequence[Reference] = ()) -> Summary:
        """The misfit of each isotherm, then all that the series says of itself."""
        of_series, g = self.series.summary(), self.series.symbol
        names = f"mean misfit of {g}*", f"worst misfit of {g}*", f"error of {g}'", f"error of {g}''"
        errors = np.reshape([check.errors for check in self.checks], (-1, len(names)))
        table = ResultTable(
            quantity=f"misfit of the card for {self.solver.name}",
            columns={
                "T (K)": np.array([check.temperature or np.nan for check in self.checks]),
                "points": np.array([check.omega.size for check in self.checks]),
                **dict(zip(names, errors.T, strict=True)),
            },
            source=self.series.source.spectrum.provenance,
            verdict=self.verdict,
            remarks=(self.series.source.range_remark,),
            readouts=self._readouts(),
            settings=self.settings,
            listed=True,
        )
        return replace(
            of_series,
            tag="card",
            verdict=" ".join(dict.fromkeys([self.verdict, of_series.verdict])),
            tables=(table, *of_series.tables),
            warnings=self.warnings,
            badges=self.findings,
        )

    def _readouts(self) -> tuple[Readout, ...]:
        found = []
        if self.checks:
            found.append(
                Readout("card_misfit", "Card’s misfit", 100 * mean_misfit(self.checks), "%")
            )
        if elastic := self.material.elastic:
            found.append(Readout("card_bulk_modulus", "K", elastic.bulk, "Pa"))
            found.append(Readout("card_poisson_ratio", "ν at the highest ω", elastic.poisson, ""))
        return tuple(found)
