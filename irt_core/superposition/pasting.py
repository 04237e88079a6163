"""Shift factors from another program, as pasted text."""

import re
from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Floats
from irt_core.data.measurements import ZERO_CELSIUS
from irt_core.errors import InputError
from irt_core.settings import LARGEST_SHIFT
from irt_core.superposition.result import MasterCurve

LONGEST_TEXT = 100_000
SAME_ISOTHERM = 2.5  # K between a pasted temperature and a measured one
FORM = "Paste a temperature and its shift factor on each line."


@dataclass(frozen=True)
class Pasted:
    """log₁₀ a_T or None for each sweep, and how the text was understood."""

    log_shifts: list[float | None]
    note: str


def read_shifts(text: str, master: MasterCurve) -> Pasted:
    """Lines of a temperature and a shift, or one shift for each sweep in the order of the list.

    The unit of temperature is the one that meets the isotherms. A header may say whether the
    shifts are logarithms; without one, they are taken as what lies closer to the fitted shifts.
    """
    header, rows = _table(text)
    count = len(master.sweeps)
    if len(rows) == 1 and len(rows[0]) == count:
        rows = [[value] for value in rows[0]]
    if all(len(row) == 1 for row in rows):
        if len(rows) != count:
            raise InputError(f"There are {len(rows)} shifts for {count} sweeps. {FORM}")
        values, notes = np.array(rows)[:, 0], ["They were taken in the order of the list."]
    elif all(len(row) > 1 for row in rows):
        values, notes = _by_temperature(np.array([row[:2] for row in rows]), master)
        notes += ["Further columns were not used."] * any(len(row) > 2 for row in rows)
    else:
        raise InputError(f"Some lines have one number and others more. {FORM}")
    meaning, shifts = _as_logarithms(values, header, master.log_shift)
    if np.nanmax(np.abs(shifts)) > LARGEST_SHIFT:
        raise InputError(f"As {meaning}, these shifts pass {LARGEST_SHIFT} decades. Check them.")
    known = [None if np.isnan(shift) else shift for shift in shifts.tolist()]
    return Pasted(known, " ".join([f"The shift factors were read as {meaning}.", *notes]))


def _table(text: str) -> tuple[str, list[list[float]]]:
    if len(text) > LONGEST_TEXT:
        raise InputError(f"That is too much text for a table of shift factors. {FORM}")
    header, rows = "", list[list[float]]()
    for number, line in enumerate(text.replace("−", "-").splitlines(), 1):
        if not (line := line.strip()) or line.startswith("#"):
            continue
        # A comma is a decimal mark only where something else parts the cells.
        decimal_comma = "." not in line and ", " not in line and re.search(r"[\s;]", line)
        cells = re.sub(r"°?[CK]\b", " ", line.replace(",", "." if decimal_comma else " "))
        try:
            row = [float(cell) for cell in cells.replace(";", " ").split()]
        except ValueError:
            row = []
        if row and np.isfinite(row).all():
            rows.append(row)
        elif rows:
            raise InputError(f"Line {number} of the shift factors is not numbers. {FORM}")
        else:
            header += f" {line.lower()}"
    if not rows:
        raise InputError(f"There are no numbers in that text. {FORM}")
    return header, rows


def _by_temperature(rows: Floats, master: MasterCurve) -> tuple[Floats, list[str]]:
    if (celsius := master.celsius) is None:
        raise InputError(
            "These sweeps have no temperatures. Paste one shift for each, in the order of the list."
        )
    distances = {
        unit: np.nan_to_num(np.abs(celsius[:, None] + zero - rows[:, 0]), nan=np.inf)
        for unit, zero in (("°C", 0), ("K", ZERO_CELSIUS))
    }
    unit = max(distances, key=lambda u: np.count_nonzero(distances[u].min(1) <= SAME_ISOTHERM))
    nearest, met = distances[unit].argmin(1), distances[unit].min(1) <= SAME_ISOTHERM
    if np.unique(nearest[met]).size < 2:
        raise InputError(
            "Fewer than two of those temperatures are those of the isotherms, in °C or in K. "
            f"{FORM}"
        )
    notes = [f"Temperatures were read in {unit}."]
    if missing := np.count_nonzero(~met):
        notes.append(f"{missing} of the isotherms had no line, and follow their neighbours.")
    if spare := len(rows) - np.unique(nearest[met]).size:
        notes.append(f"{spare} of the lines met no isotherm.")
    return np.where(met, rows[nearest, 1], np.nan), notes


def _as_logarithms(values: Floats, header: str, fitted: Floats) -> tuple[str, Floats]:
    if re.search(r"\bln", header):
        return "ln aT", values / np.log(10)
    if re.search(r"log|\blg", header) or (values <= 0).any():
        return "log₁₀ aT", values
    readings = {"aT": np.log10(values), "log₁₀ aT": values}
    return min(readings.items(), key=lambda pair: float(np.nanstd(pair[1] - fitted)))
