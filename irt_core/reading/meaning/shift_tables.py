"""Tables of shift factors: which column holds what, and an Eplexor workbook's own "Shiftlist"."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from irt_core.data.degrees import celsius
from irt_core.data.measurements import ZERO_CELSIUS, Measurement, Spectrum, WlfConstants
from irt_core.data.shifts import Form, ShiftTable
from irt_core.errors import InputError
from irt_core.reading.tables.table import Table
from irt_core.reading.tables.values import decimal_marks, read_numbers
from irt_core.reading.words.degrees import parse_temperature
from irt_core.reading.words.numerals import number

SAME_REFERENCE = 1.0  # K between a sweep's temperature and the reference of its shifts
_SHIFT = re.compile(
    r"(?P<before>log|lg|ln)?(?P<base>10|e)?(?:of)?(?P<words>(?:horizontal|[hx])?shift(?:factors?)?)?"
    r"(?P<symbol>(?:a|α|alpha)t?)?(?P<after>log|lg|ln|decades?)?(?:10)?(?:xvariable)?"
)
_REFERENCE = re.compile(r"Ref\.? ?Temp\.?\s+([^\t\n]+)", re.IGNORECASE)
_CONSTANTS = re.compile(r"C1 ?: ?(\S+)\s+C2 ?: ?(\S+)")


def shift_form(header: str) -> Form | None:
    """How a column with this header gives a_T; None if it holds something else.

    >>> [shift_form(h) for h in ("log₁₀ aT", "ln(a_T)", "aT [-]", "Shift", "bT", "Rheology")]
    ['log', 'ln', 'factor', 'unstated', None, None]
    """
    key = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", header[:80]).lower())
    found = _SHIFT.fullmatch(key.removesuffix("1"))
    if not found or not (found["words"] or found["symbol"]):
        return None
    if function := found["before"] or found["after"]:
        return "ln" if function == "ln" or found["base"] == "e" else "log"
    return "factor" if found["symbol"] else "unstated"


def is_shift_list(table: Table) -> bool:
    """Whether this is the sheet in which an Eplexor lists T in °C and log₁₀ a_T."""
    return table.sheet.name.casefold() == "shiftlist" and len(table.headers) > 1


def with_shift_list(
    measurements: tuple[Measurement, ...], tables: Sequence[Table]
) -> tuple[Measurement, ...]:
    """The file's one sweep, with the shifts and the WLF constants that its Shiftlist states."""
    table = next(filter(is_shift_list, tables), None)
    if table is None:
        return measurements
    try:
        if len(measurements) > 1 or not isinstance(sweep := measurements[0], Spectrum):
            raise InputError(
                "The file holds more than a master curve. To use those shifts for isotherms, "
                "paste them on the Master curve tab."
            )
        return (_shifted(sweep, table),)
    except InputError as problem:
        note = f"The sheet “{table.sheet.name}” was not used. {problem}"
        return tuple(replace(m, notes=(*m.notes, note)) for m in measurements)


def _shifted(sweep: Spectrum, table: Table) -> Spectrum:
    heading = "\n".join(table.sheet.lines[: table.rows[0]])
    if not (stated := _REFERENCE.search(heading)):
        raise InputError("It states no reference temperature.")
    reference = parse_temperature(stated[1])
    if sweep.temperature and abs(sweep.temperature - reference) > SAME_REFERENCE:
        raise InputError(
            f"Its reference is {celsius(reference)}, and the sweep is at "
            f"{celsius(sweep.temperature)}."
        )
    rows = np.array(list(read_numbers(table, decimal_marks(table, [0, 1])[0]).values()))
    degrees, log_shift = rows[:, np.argsort(rows[0])]
    kelvin = degrees + ZERO_CELSIUS
    shifts = ShiftTable(tuple(kelvin.tolist()), tuple(log_shift.tolist()), (1.0,) * kelvin.size)
    law, note = None, f"The shift factors are those of the sheet “{table.sheet.name}”."
    c1, c2 = map(number, found.groups()) if (found := _CONSTANTS.search(heading)) else (0, 0)
    if 0 < c1 < np.inf and max(0, reference - kelvin[0]) < c2 < np.inf:
        law = WlfConstants(reference, c1, c2, *kelvin[[0, -1]].tolist())
        miss = np.abs(law.log_shift(kelvin) - log_shift).max()
        note += f" So are the WLF constants, which miss them by up to {miss:.2g} decades."
    else:
        note += " It states no WLF constants that hold over its temperatures."
    return replace(
        sweep,
        temperature=sweep.temperature or reference,
        shifts=shifts,
        wlf=law,
        notes=(*sweep.notes, note),
    )
