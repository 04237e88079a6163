"""The measurements behind a card, and its master curve for a solver that shifts times alone."""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from irt_core.arrays import Complexes, Flags, Floats
from irt_core.data.measurements import Spectrum
from irt_core.data.summary import Badge
from irt_core.data.uncertainty import Uncertainty
from irt_core.derived.prony import prony
from irt_core.derived.series import PronySeries
from irt_core.derived.source import between, points_in_use
from irt_core.errors import InputError
from irt_core.export.cards.solvers import SOLVERS
from irt_core.relaxation.findings import percent
from irt_core.relaxation.reconstruction import reconstruct
from irt_core.relaxation.result import Reconstruction
from irt_core.settings import Settings
from irt_core.superposition.master_curve import without_vertical_shift

ROUNDING = 1e-8  # of a logarithm
NOTABLE_VERTICAL_SHIFT = 0.02

# Superposing is slow, and no setting of the card changes it. A sweep's errors are the key, since
# they stay the same object when it is renamed.
_REFITTED: WeakKeyDictionary[Uncertainty, Spectrum | None] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Measured:
    """One isotherm as it was measured, with its log₁₀ a_T and b_T, and its points `in_use`."""

    temperature: float | None
    omega: Floats
    modulus: Complexes
    in_use: Flags
    log_shift: float = 0.0
    vertical_shift: float = 1.0


def measured(source: Reconstruction) -> list[Measured]:
    """The isotherms of a master curve that has them; otherwise the sweep itself."""
    table, (omega, modulus) = source.spectrum.shifts, points_in_use(source)
    if not (table and table.isotherms):
        return [Measured(source.spectrum.temperature, omega, modulus, np.ones(omega.size, bool))]
    # The rows of isotherms in time need not be among the merged ones, so the excluded are sought.
    unused, found = np.log(np.setdiff1d(source.spectrum.omega, omega)), []
    rows = zip(
        table.isotherms, table.temperature, table.log_shift, table.vertical_shift, strict=True
    )
    for sweep, kelvin, log_a, b in rows:
        reduced = sweep.omega * 10**log_a
        in_use = between(reduced, (omega.min(), omega.max())) & ~_among(np.log(reduced), unused)
        own = sweep.storage + 1j * sweep.loss
        found.append(Measured(kelvin, sweep.omega, own, in_use, log_a, b))
    return found


def source_for(result: Reconstruction, solver: str) -> Reconstruction:
    """The G(t) that this solver's card follows: that of the isotherms superposed with b_T = 1.

    It is `result` itself if that has no vertical shift, or if its isotherms are not at hand.
    """
    sweep, table = result.spectrum, result.spectrum.shifts
    if SOLVERS[solver].takes_vertical_shift or not (table and sweep.uncertainty):
        return result
    if not largest_vertical_shift(sweep) or (level := _refitted(sweep, sweep.uncertainty)) is None:
        return result
    assert level.derivation
    omitted = _omitted(largest_vertical_shift(sweep), SOLVERS[solver].name)
    level = replace(
        level,
        derivation=replace(level.derivation, findings=(*omitted, *level.derivation.findings)),
        label=sweep.label,
        symbol=sweep.symbol,
        symbol_assumed=sweep.symbol_assumed,
        notes=(*level.notes, "For the card, the isotherms were superposed with no vertical shift."),
    )
    # With b_T = 1 a point keeps its moduli, by which it is found among the new rows.
    unused = np.concatenate([i.modulus[~i.in_use] for i in measured(result)])
    ours, theirs = (
        np.log(np.abs(g)) + np.angle(g) for g in (level.storage + 1j * level.loss, unused)
    )
    rows = np.flatnonzero(_among(ours, theirs)).tolist()
    points = {"left_out": rows, "omega_min": None, "omega_max": None}
    return reconstruct(level, Settings(**result.settings | points))


def series_for(series: PronySeries, solver: str) -> PronySeries:
    """The series that this solver's card holds, fitted with the same settings."""
    source = source_for(replace(series.source, settings=series.settings), solver)
    return series if source.spectrum is series.source.spectrum else prony(source)


def largest_vertical_shift(sweep: Spectrum) -> float:
    """The largest |b_T − 1|, or 0."""
    factors = sweep.shifts.vertical_shift if sweep.shifts else (1.0,)
    return round(max(abs(b - 1) for b in factors), 8)


def _omitted(shift: float, solver: str) -> tuple[Badge, ...]:
    if shift <= NOTABLE_VERTICAL_SHIFT:
        return ()
    detail = (
        f"{solver} takes no vertical shift, and the data has one of up to {percent(shift)}. The "
        "isotherms were superposed again without it, so the shifts and the series differ from "
        "those of the master curve."
    )
    label, values = "Fitted without bT", {"shift": shift}
    return (Badge(label, "caution", detail, code="vertical_shift_omitted", values=values),)


def _among(values: Floats, known: Floats) -> Flags:
    """Which of the values are among the known ones, but for rounding."""
    known = np.sort(known)
    return np.searchsorted(known, values + ROUNDING) > np.searchsorted(known, values - ROUNDING)


def _refitted(sweep: Spectrum, key: Uncertainty) -> Spectrum | None:
    if key not in _REFITTED:
        try:
            _REFITTED[key] = without_vertical_shift(sweep)
        except InputError:  # the card then warns that it drops the vertical shift
            _REFITTED[key] = None
    return _REFITTED[key]
