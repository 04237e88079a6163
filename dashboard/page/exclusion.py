"""Which points of a sweep are used: one choice, however it was made.

A typed range, clicked points and the automatic mode each exclude some rows. An edit starts from
all of them together, and is written back in one form: what lies beyond the outermost points in use
is the range, and what lies between them is single points.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from functools import cached_property
from typing import Any

import numpy as np

from dashboard.page.samples import Sample
from irt_core import InputError, Settings, Spectrum, reconstruct
from irt_core.arrays import Flags, Floats
from irt_core.data.selection import select
from irt_core.data.viscosity import SAME_FREQUENCY
from irt_core.relaxation.set_aside import SetAside
from irt_core.settings import FREQUENCY_BOUNDS

NAMES = ("omega_min", "omega_max", "left_out", "instrument_limits")
COARSE = {"resample_points": 300, "time_points": 20}  # the search does not depend on them
FIGURES = range(3, 18)  # of a limit: the fewest that part the points on either side of it


@dataclass(frozen=True, eq=False)
class Exclusion:
    """A sweep with its settings, and the runs that the automatic mode excluded under them.

    An edit gives the rows that are to be excluded, and `settings_for` turns those into settings.
    """

    sweep: Spectrum
    values: Mapping[str, Any]
    automatic: Sequence[SetAside] = ()

    @classmethod
    def of(cls, sample: Sample) -> "Exclusion | None":
        """None for a sample without a sweep."""
        runs = sample.result.set_aside if sample.result else ()
        return cls(sample.sweep, sample.values, runs) if sample.sweep else None

    @cached_property
    def omega(self) -> Floats:
        """The frequencies; NaN for a row that has no place on the axis, and so in the choice."""
        omega, (low, high) = self.sweep.omega, FREQUENCY_BOUNDS
        return np.where((omega >= low) & (omega <= high), omega, np.nan)

    @cached_property
    def excluded(self) -> Flags:
        """The rows that are out, for any of the three reasons."""
        runs = [row for run in self.automatic for row in run.rows]
        outside = self._outside(self.values["omega_min"] or 0, self.values["omega_max"] or np.inf)
        return outside | self._marked([*self.values["left_out"], *runs])

    @property
    def in_use(self) -> tuple[float, float]:
        """The lowest and the highest frequency that is not excluded."""
        return self._span(self.excluded)

    @property
    def edges(self) -> tuple[float, float]:
        """The limits of the range, halfway in ln ω to the next points or to where they would be."""
        known = np.unique(self.omega[np.isfinite(self.omega)])
        step = (known[-1] / known[0]) ** (1 / max(known.size - 1, 1))
        low, high = self.in_use
        below = known[known < low].max(initial=known[0] / step)
        above = known[known > high].min(initial=known[-1] * step)
        return float(np.sqrt(low * below)), float(np.sqrt(high * above))

    def toggled(self, rows: Sequence[int]) -> Flags:
        """With these rows excluded; or, if they all are, taken back, and the range out to them."""
        marked = self._marked(rows)
        if (marked & ~self.excluded).any():
            return self.excluded | marked
        low, high = self._span(self.excluded & ~marked)
        return self._within(low, high) & ~marked

    def with_edge(self, at_the_top: bool, omega: float) -> Flags:
        """With one edge of the range at this frequency."""
        low, high = self.in_use
        return self._within(low, omega) if at_the_top else self._within(omega, high)

    def settings_for(self, wanted: Flags) -> dict[str, Any]:
        """The settings that exclude exactly these rows. Raises `InputError` if too few are left.

        The automatic search stays on, with its causes, unless it would undo the choice.
        """
        if np.array_equal(wanted, self.excluded):
            return {name: self.values[name] for name in NAMES}
        if not (np.isfinite(self.omega) & ~wanted).any():
            raise InputError("That would exclude every point. Leave some in.")
        unmoved = np.equal(self._span(wanted), self.in_use)
        runs = [row for run in self.automatic if unmoved[int(run.at_the_top)] for row in run.rows]
        values = dict(self.values) | self._by_hand(wanted & ~self._marked(runs))
        if not np.array_equal(Exclusion(self.sweep, values, self._search(values)).excluded, wanted):
            values |= self._by_hand(wanted) | {"instrument_limits": False}
        return {name: values[name] for name in NAMES}

    def _search(self, values: Mapping[str, Any]) -> Sequence[SetAside]:
        """What the automatic mode would exclude. Its fit is kept for the result that follows."""
        settings = Settings(**{name: values[name] for name in NAMES}, **COARSE)
        if values["conditioning"] == "auto" and values["instrument_limits"]:
            return reconstruct(self.sweep, settings).set_aside
        select(self.sweep.omega, settings, {})  # which refuses too few points
        return ()

    def _by_hand(self, excluded: Flags) -> dict[str, Any]:
        low, high = self._span(excluded)
        return {
            "omega_min": self._limit("omega_min", low, self.omega < low * (1 - SAME_FREQUENCY)),
            "omega_max": self._limit("omega_max", high, self.omega > high * (1 + SAME_FREQUENCY)),
            "left_out": np.flatnonzero(excluded & ~self._outside(low, high)).tolist(),
        }

    def _limit(self, name: str, edge: float, beyond: Flags) -> float | None:
        """The typed limit, if it excludes the rows `beyond`; else the roundest that does."""
        top = name == "omega_max"
        if not beyond.any():
            return None
        nudged = edge * (1 + (-1 if top else 1) * SAME_FREQUENCY / 2)  # 10.000000000000002 is 10
        rounding = ROUND_CEILING if top else ROUND_FLOOR
        rounded = (float(Context(n, rounding).create_decimal(repr(nudged))) for n in FIGURES)
        for limit in filter(None, (self.values[name], *rounded)):
            if np.array_equal(self._outside(*((0, limit) if top else (limit, np.inf))), beyond):
                return float(limit)
        return edge

    def _within(self, low: float, high: float) -> Flags:
        """The exclusions with this range. Single points inside the present range stay out."""
        return self._outside(low, high) | (self.excluded & ~self._outside(*self.in_use))

    def _span(self, excluded: Flags) -> tuple[float, float]:
        kept = self.omega[np.isfinite(self.omega) & ~excluded]
        return float(kept.min(initial=np.inf)), float(kept.max(initial=0))

    def _outside(self, low: float, high: float) -> Flags:
        return (self.omega < low * (1 - SAME_FREQUENCY)) | (
            self.omega > high * (1 + SAME_FREQUENCY)
        )

    def _marked(self, rows: Sequence[int]) -> Flags:
        return np.isin(np.arange(self.omega.size), rows) & np.isfinite(self.omega)
