"""The user's own number for each sample, such as its molar mass, concentration or age."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePath

from irt_core.batch.typed import name_and_unit, small_table, typed_number
from irt_core.data.assignments import assignments
from irt_core.data.measurements import ZERO_CELSIUS, Measurement
from irt_core.errors import InputError

MOLAR_MASS = "Mw"
LONGEST_NAME = 40


def stated_numbers(measurement: object, isotherms: Sequence[Measurement] = ()) -> dict[str, float]:
    """Those that its name or its file states, as 'Mw=95', and its temperature in °C.

    A master curve has those on which all its `isotherms` agree.
    """
    found: dict[str, float] = {}
    if each := [stated_numbers(isotherm) for isotherm in isotherms]:
        found = {k: v for k, v in each[0].items() if all(other.get(k) == v for other in each)}
    if not isinstance(measurement, Measurement):
        return found
    if origin := measurement.origin:
        found |= assignments([PurePath(origin.name).stem]) | origin.parameters
    if measurement.temperature is not None:
        found["temperature"] = round(measurement.temperature - ZERO_CELSIUS, 6)
    return found | assignments([measurement.label])


def series_among(stated: Iterable[Mapping[str, float]]) -> str:
    """The series that samples form unasked: that of their molar masses, if these differ."""
    return MOLAR_MASS * (len({own[MOLAR_MASS] for own in stated if MOLAR_MASS in own}) > 1)


def stated_value(stated: Mapping[str, float], series: str) -> float | None:
    """The one that the series is named after, whatever unit that name has."""
    if not (key := name_and_unit(series)[0]):
        return None
    ending = f"_{key}".casefold()
    alike = (v for name, v in stated.items() if f"_{name}".casefold().endswith(ending))
    return stated.get(key, next(alike, None))


def read_series(data: bytes) -> tuple[str, dict[str, float]]:
    """The name of a series, and its values by sample or file, from a table of two columns."""
    rows = small_table(data, 2)
    if len(rows) < 2 or not any(map(str.isalpha, rows[0][1][1].replace("e", ""))):
        raise InputError(
            "It needs a header such as “sample,concentration (wt%)”, then a line for each sample."
        )
    values: dict[str, float] = {}
    for line, (sample, text) in rows[1:]:
        value = typed_number(text, f"In line {line}, the value")
        if value is not None and values.setdefault(sample, value) != value:
            raise InputError(f"Line {line} gives {sample!r:.60} a second value. Keep one.")
    return rows[0][1][1], values
