"""The temperature of a measurement: from its columns, its names or the lines above its table."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import PureWindowsPath

import numpy as np

from irt_core.arrays import Floats, Indices
from irt_core.data.degrees import celsius, named_temperature
from irt_core.data.measurements import ZERO_CELSIUS
from irt_core.reading.meaning.corrections import Corrections
from irt_core.reading.meaning.layouts import ColumnGroup
from irt_core.reading.tables import remarks
from irt_core.reading.tables.table import Table
from irt_core.reading.words.degrees import doubt_about
from irt_core.reading.words.units import Unit, find_unit

NOTABLE_DIFFERENCE = 1.0  # K, between the measured and the set temperature
SAME_TEMPERATURE = 10.0  # K; a stated temperature this near proves the unit of a bare number
# Bare numbers are taken for °C if they reach below the first of these and stay below the second.
COLDEST_IN_KELVIN, HOTTEST_IN_CELSIUS = 230.0, 350.0
CELSIUS, KELVIN = Unit("°C", 1.0), Unit("K", 1.0)


@dataclass(frozen=True)
class Evidence:
    """A temperature as the file writes it, and where.

    `peers` are the others in its column, and `doubt` says how else it could be meant.
    """

    number: float
    unit: Unit | None
    source: str
    is_measured: bool = False
    peers: tuple[float, ...] = ()
    doubt: str = ""

    def kelvin(self, unit: Unit) -> float:
        """The temperature if the number is in this unit."""
        return float(unit.to_si(np.array(self.number))) + ZERO_CELSIUS


@dataclass(frozen=True)
class Temperature:
    """The temperature that is used, in kelvin, where it was found, and what the user must know."""

    kelvin: float | None = None
    source: str = ""
    notes: tuple[str, ...] = ()


def filled(temperature: Floats) -> Floats | None:
    """With each gap filled from the row above, since a value may be given only when it changes."""
    known = np.flatnonzero(np.isfinite(temperature))
    above = np.searchsorted(known, np.arange(temperature.size), side="right") - 1
    return temperature[known[np.maximum(above, 0)]] if known.size else None


def in_columns(
    group: ColumnGroup, corrections: Corrections, runs: Sequence[Indices]
) -> list[tuple[Evidence, ...]]:
    """For each run the median of its measured temperature, and of its set temperature."""
    found = []
    for quantity in ("temperature", "set_temperature"):
        column = group.context.get(quantity)
        if column is None or (numbers := filled(column.numbers)) is None:
            continue
        unit = find_unit(column.meaning.unit, "temperature")
        if quantity == "temperature":
            unit = corrections.units.get(quantity, unit)
        is_measured = "nominal" not in column.meaning.traits
        medians = tuple(float(np.median(numbers[run])) for run in runs)
        found.append([Evidence(m, unit, str(column), is_measured, medians) for m in medians])
    return [tuple(column[i] for column in found) for i in range(len(runs))]


def in_names(*names: str, header: str = "") -> Iterator[Evidence]:
    """The temperatures in the names of a step or a sample, which may be a part of `header`."""
    for name in names:
        if name and (found := named_temperature(name)):
            unit, doubt = (
                find_unit(found[1], "temperature"),
                doubt_about(name) or doubt_about(header),
            )
            yield Evidence(found[0], unit, f"the name “{name}”", doubt=doubt)


def in_remarks(table: Table, name: str) -> Iterator[Evidence]:
    """RepTate's parameter T, and lines such as 'Temperature: 25 °C' above the table."""
    if math.isfinite(number := remarks.parameters(table).get("T", math.nan)):
        # RepTate's sweeps are in °C, but its other files may come from simulations, in kelvin.
        is_sweep = PureWindowsPath(name).suffix.lower() in (".tts", ".osc")
        yield Evidence(number, CELSIUS if is_sweep else None, "the parameter T in the first line")
    for number, unit, words in remarks.stated_temperatures(table):
        yield Evidence(number, find_unit(unit, "temperature"), f"the line “{words}”")


def settle(evidence: Sequence[Evidence], chosen: Unit | None, name: str) -> Temperature:
    """The first temperature that is possible. The file's name is the last resort."""
    stated = [e.kelvin(e.unit) for e in evidence if e.unit]
    known, doubts = [], []
    for e in evidence:
        unit, assumption = e.unit or chosen, ""
        if unit is None:
            unit, assumption = _likely_unit(e, stated)
        if unit is None:
            doubts.append(assumption)
        elif 0 < e.kelvin(unit) < math.inf:
            known.append((e, e.kelvin(unit), assumption))
    if not known:
        return Temperature(notes=(doubts[0],)) if doubts else _from_file_name(name)
    (used, kelvin, assumption), *others = known
    notes = [assumption] if assumption else []
    if used.doubt:
        notes.append(
            f"Assumed a temperature of {celsius(kelvin)} from {used.source}; {used.doubt}."
        )
    source = f"{'as measured in' if used.is_measured else 'as stated in'} {used.source}"
    if used.is_measured and others:
        nominal, set_kelvin, _ = others[0]
        source += f"; set to {celsius(set_kelvin)} in {nominal.source}"
        if abs(kelvin - set_kelvin) > NOTABLE_DIFFERENCE:
            notes.append(
                f"The measured temperature, {celsius(kelvin)}, is used. "
                f"The set temperature in {nominal.source} is {celsius(set_kelvin)}."
            )
    return Temperature(kelvin, source, tuple(notes))


def _likely_unit(evidence: Evidence, stated: list[float]) -> tuple[Unit | None, str]:
    """The unit of a bare number and a note on it, or None and the reason."""
    for unit in (CELSIUS, KELVIN):
        if any(abs(evidence.kelvin(unit) - other) < SAME_TEMPERATURE for other in stated):
            return unit, ""
    numbers = np.array(evidence.peers or [evidence.number])
    assumed = f"Assumed the temperature in {evidence.source} to be in {{}}: it has no unit."
    # 298 and 298.15 are round numbers of degrees Celsius.
    if numbers.min() > 200 and np.isin(np.round((numbers - 273) % 5, 2), (0, 0.15, 0.2)).all():
        return KELVIN, assumed.replace("{}", "K")
    if numbers.min() <= 0 or (
        numbers.min() < COLDEST_IN_KELVIN and numbers.max() < HOTTEST_IN_CELSIUS
    ):
        return CELSIUS, assumed.replace("{}", "°C")
    return None, (
        f"The temperature in {evidence.source}, {evidence.number:g}, could be in °C or in K, "
        "so it is not used. Choose the unit of temperature, or set the temperature."
    )


def _from_file_name(name: str) -> Temperature:
    found = next(in_names(PureWindowsPath(name).stem), None)
    # A file called 100K is more likely named after a molar mass.
    if found is None or found.unit is None or found.unit.name == "K":
        return Temperature()
    if (kelvin := found.kelvin(found.unit)) <= 0:
        return Temperature()
    note = f"Assumed a temperature of {celsius(kelvin)}: the file's name says so."
    return Temperature(kelvin, "as stated in the file's name", (note,))
