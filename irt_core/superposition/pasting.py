"""Pasted shift factors, paired with the isotherms of a master curve."""

import re
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from irt_core.arrays import Floats, Indices
from irt_core.data.measurements import ZERO_CELSIUS
from irt_core.data.shifts import Form, PastedColumn, PastedTable
from irt_core.errors import InputError
from irt_core.settings import LARGEST_SHIFT
from irt_core.superposition.isotherms import SAME_TEMPERATURE
from irt_core.superposition.result import MasterCurve

SAME_ISOTHERM = 2.5  # K between a pasted temperature and a measured one
NO_ROW = -1
REMEDY = "Give each shift the temperature of its isotherm."
PREFERRED: tuple[Form, ...] = ("log", "ln", "factor", "unstated")

_NOT_A_SHIFT = re.compile(r"^(?:log|ln)?\W*b\W*_?t|vertical|temp|^t\b|position|isotherm", re.I)


@dataclass(frozen=True)
class Pasted:
    """log₁₀ a_T or None for each sweep, and how the text was understood.

    `pairing` has a row for each isotherm as it is listed: its name, the value that was pasted for
    it, and the log₁₀ a_T that this means.
    """

    log_shifts: list[float | None]
    note: str
    pairing: tuple[tuple[str, str, str], ...]


def paired_shifts(table: PastedTable, master: MasterCurve) -> Pasted:
    """A table with temperatures and shifts, or one shift for each isotherm as they are listed.

    The unit of temperature is the one that meets the isotherms. The column's own header may say
    whether it holds logarithms; if not, it is taken as what lies closer to the fitted shifts.
    """
    columns, notes = table.columns, table.notes
    named = [c for form in PREFERRED for c in columns if c.form == form]
    others = [c for c in columns if c not in named]
    if not named and len(columns) == 1:
        named, others = columns, []
    rows, key, how = _rows(others, (named or columns)[0].values.size, master)
    unnamed = (c for c in others if c is not key and not _NOT_A_SHIFT.search(c.header))
    if (column := next(iter(named), None) or next(unnamed, None)) is None:
        raise InputError("No column holds shift factors. Head one with aT or log aT.")
    values = np.where(rows == NO_ROW, np.nan, column.values[rows])
    if np.count_nonzero(np.isfinite(values)) < 2:
        raise InputError(f"Fewer than two of the isotherms get a shift from that text. {REMEDY}")
    meaning, shifts = _as_logarithms(values, column.form, master.log_shift)
    if np.nanmax(np.abs(shifts)) > LARGEST_SHIFT:
        raise InputError(f"As {meaning}, these shifts pass {LARGEST_SHIFT} decades. Check them.")
    subject = f"The column “{column.header:.30}” was" if column.header else "The shift factors were"
    notes = [f"{subject} read as {meaning}.", *how, *notes]
    if missing := np.count_nonzero(np.isnan(shifts) & np.isfinite(master.log_shift)):
        notes.append(f"{missing} of the isotherms had no line, and follow their neighbours.")
    if len(columns) > 1 + (key is not None):
        notes.append("Further columns were not used.")
    if 2 * _distance(-shifts, master.log_shift) < _distance(shifts, master.log_shift):
        notes.append("They run against the fitted shifts: check their sign and their order.")
    pairing = tuple((master.names[n], _shown(values[n]), _shown(shifts[n])) for n in master.listed)
    known = [None if np.isnan(shift) else shift for shift in shifts.tolist()]
    return Pasted(known, " ".join(notes), pairing)


def _rows(
    others: list[PastedColumn], count: int, master: MasterCurve
) -> tuple[Indices, PastedColumn | None, list[str]]:
    """The row of each sweep, the column that tells it, and how they were paired in words."""
    rows = np.full(len(master.sweeps), NO_ROW)
    for column in others:
        if column.header.casefold() in ("position", "isotherm") and master.celsius is None:
            known = np.isin(column.values, np.arange(rows.size))
            rows[column.values[known].astype(int)] = np.flatnonzero(known)
            return rows, column, ["The lines were paired by position."]
    if others and master.celsius is not None:
        return _by_temperature(others, master.celsius)
    in_use = [n for n in master.listed if n not in master.left_out]
    listed = master.listed if count == rows.size else in_use
    if count != len(listed):
        raise InputError(
            f"There are {count} shifts for {rows.size} isotherms. Paste one for each, in the order "
            "of the table of shifts, or each with its temperature."
        )
    rows[listed] = np.arange(count)
    span = f"from {master.names[listed[0]]} to {master.names[listed[-1]]}"
    key = others[0] if len(others) > 1 else None  # such as the concentration
    return rows, key, [f"They were taken in the order of the table of shifts, {span}."]


def _by_temperature(
    columns: list[PastedColumn], celsius: Floats
) -> tuple[Indices, PastedColumn, list[str]]:
    """The rows by the column and the unit that meet the most isotherms, most closely."""

    def paired(column: PastedColumn, zero: float) -> tuple[int, float, Indices]:
        apart = np.abs(celsius[:, None] + zero - column.values)
        far = 2 * SAME_ISOTHERM
        apart = np.where(apart <= SAME_ISOTHERM, apart, far)
        # Repeats of one temperature take their lines in turn, or else share one.
        turns = np.subtract.outer(np.arange(apart.shape[0]), np.arange(apart.shape[1])) ** 2
        sweeps, lines = linear_sum_assignment(apart + 1e-9 * turns)
        met = apart[sweeps, lines] < far
        rows = np.where(apart.min(1) <= SAME_TEMPERATURE / 2, apart.argmin(1), NO_ROW)
        rows[sweeps[met]] = lines[met]
        return int(met.sum()), -float(apart[sweeps, lines].sum()), rows

    trials = [
        (*paired(column, zero), column, unit)
        for column in columns
        for unit, zero in (("°C", 0), ("K", ZERO_CELSIUS))
    ]
    count, _, rows, column, unit = max(trials, key=lambda trial: trial[:2])
    if count < 2:
        raise InputError(
            "Fewer than two of those temperatures are those of the isotherms, in °C or in K. "
            f"{REMEDY}"
        )
    notes = [f"Temperatures were read in {unit}."]
    if spare := column.values.size - count:
        notes.append(f"{spare} of the lines met no isotherm.")
    return rows, column, notes


def _as_logarithms(values: Floats, form: Form | None, fitted: Floats) -> tuple[str, Floats]:
    if form == "ln":
        return "ln aT", values / np.log(10)
    if form == "log" or (values <= 0).any():
        return "log₁₀ aT", values
    if form == "factor":
        return "aT", np.log10(values)
    readings = {"aT": np.log10(values), "log₁₀ aT": values}
    return min(readings.items(), key=lambda pair: _distance(pair[1], fitted))


def _distance(shifts: Floats, fitted: Floats) -> float:
    """The standard deviation of their difference, which ignores the reference."""
    apart = (shifts - fitted)[np.isfinite(shifts - fitted)].clip(-1e9, 1e9)
    return float(apart.std()) if apart.size else 0.0


def _shown(value: float) -> str:
    return "" if np.isnan(value) else f"{value:.4g}".replace("-", "−")
