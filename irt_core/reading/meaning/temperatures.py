"""The temperature of a measurement: from its columns, its names or the lines above its table."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath

import numpy as np

from irt_core.arrays import Floats, Indices
from irt_core.data.assumptions import Assumption
from irt_core.data.degrees import celsius, named_temperature
from irt_core.data.measurements import ZERO_CELSIUS
from irt_core.reading.meaning.corrections import Corrections
from irt_core.reading.meaning.layouts import ColumnGroup
from irt_core.reading.tables import remarks
from irt_core.reading.tables.table import Table
from irt_core.reading.words.degrees import DASH, doubt_about
from irt_core.reading.words.units import Unit, find_unit

NOTABLE_DIFFERENCE = 1.0  # K, between the measured and the set temperature
SAME_TEMPERATURE = 10.0  # K; a stated temperature this near proves the unit of a bare number
# Bare numbers are taken for °C if they reach below the first of these and stay below the second.
COLDEST_IN_KELVIN, HOTTEST_IN_CELSIUS = 230.0, 350.0
FEWEST_IN_A_SERIES, WIDEST_STEP = 3, 30.0  # names such as 280K, 300K, 320K; and kelvin
CELSIUS, KELVIN = Unit("°C", 1.0), Unit("K", 1.0)


@dataclass(frozen=True)
class Evidence:
    """A temperature as the file writes it, and where.

    `peers` are the others in its column, and `doubt` says how else it could be meant. The `name`
    that gives it is kept if it more likely means something else, as 2C and 200K do.
    """

    number: float
    unit: Unit | None
    source: str
    is_measured: bool = False
    peers: tuple[float, ...] = ()
    doubt: str = ""
    name: str = ""

    def kelvin(self, unit: Unit) -> float:
        """The temperature if the number is in this unit."""
        return float(unit.to_si(np.array(self.number))) + ZERO_CELSIUS


@dataclass(frozen=True)
class Temperature:
    """The temperature that is used, in kelvin, where it was found, and what the user must know.

    `passed_over` are the names that only seemed to give one.
    """

    kelvin: float | None = None
    source: str = ""
    notes: tuple[str, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    passed_over: tuple[str, ...] = ()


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
            unit, doubt = find_unit(found[1], "temperature"), doubt_about(name)
            is_unlikely = doubt not in ("", DASH) and not _is_round_in_celsius(np.array(found[0]))
            doubt = doubt or DASH * (doubt_about(header) == DASH)
            yield Evidence(
                found[0], unit, f"the name “{name}”", doubt=doubt, name=name * is_unlikely
            )


def compared(evidence: list[list[Evidence]]) -> list[list[Evidence]]:
    """That of each measurement of a file. In a series of temperatures, 2C and 200K are ones too."""
    firsts = [own[0] for own in evidence if own]
    kelvin = np.unique([e.number for e in firsts if e.unit == KELVIN])
    proven = {e.unit for e in firsts if not e.name and e.unit == CELSIUS}
    if kelvin.size >= FEWEST_IN_A_SERIES and np.diff(kelvin).max() <= WIDEST_STEP:
        proven.add(KELVIN)
    return [
        [replace(e, name="") if e.name and e.unit in proven else e for e in own] for own in evidence
    ]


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
    unlikely = [e for e in evidence if e.name and e.unit != chosen]
    found = _settled([e for e in evidence if e not in unlikely], chosen, name)
    if not unlikely:
        return found
    notes = found.notes + (_not_taken(unlikely[0]),) * (found.kelvin is None)
    return replace(found, notes=notes, passed_over=tuple(e.name for e in unlikely))


def _not_taken(evidence: Evidence) -> str:
    return (
        f"No temperature was taken from {evidence.source}: {evidence.doubt.replace('also ', '')}. "
        "If it is one, choose the unit of temperature, or set the temperature."
    )


def _assumed(kelvin: float, notes: Sequence[str]) -> tuple[Assumption, ...]:
    shown, values = (celsius(kelvin),), {"temperature": kelvin}
    return tuple(Assumption("temperature_assumed", note, shown, {**values}) for note in notes)


def _settled(evidence: Sequence[Evidence], chosen: Unit | None, name: str) -> Temperature:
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
        return Temperature(notes=(doubts[0],)) if doubts else _from_file_name(name, chosen)
    (used, kelvin, assumption), *others = known
    notes = [assumption] if assumption else []
    if used.doubt and not (used.name and chosen):
        notes.append(
            f"Assumed a temperature of {celsius(kelvin)} from {used.source}; {used.doubt}."
        )
    assumptions = _assumed(kelvin, notes)
    source = f"{'as measured in' if used.is_measured else 'as stated in'} {used.source}"
    if used.is_measured and others:
        nominal, set_kelvin, _ = others[0]
        source += f"; set to {celsius(set_kelvin)} in {nominal.source}"
        if abs(kelvin - set_kelvin) > NOTABLE_DIFFERENCE:
            notes.append(
                f"The measured temperature, {celsius(kelvin)}, is used. "
                f"The set temperature in {nominal.source} is {celsius(set_kelvin)}."
            )
    return Temperature(kelvin, source, tuple(notes), assumptions)


def _likely_unit(evidence: Evidence, stated: list[float]) -> tuple[Unit | None, str]:
    """The unit of a bare number and a note on it, or None and the reason."""
    for unit in (CELSIUS, KELVIN):
        if any(abs(evidence.kelvin(unit) - other) < SAME_TEMPERATURE for other in stated):
            return unit, ""
    numbers = np.array(evidence.peers or [evidence.number])
    assumed = f"Assumed the temperature in {evidence.source} to be in {{}}: it has no unit."
    if _is_round_in_celsius(numbers):
        return KELVIN, assumed.replace("{}", "K")
    if numbers.min() <= 0 or (
        numbers.min() < COLDEST_IN_KELVIN and numbers.max() < HOTTEST_IN_CELSIUS
    ):
        return CELSIUS, assumed.replace("{}", "°C")
    return None, (
        f"The temperature in {evidence.source}, {evidence.number:g}, could be in °C or in K, "
        "so it is not used. Choose the unit of temperature, or set the temperature."
    )


def _is_round_in_celsius(kelvin: Floats) -> bool:
    """As 298 and 298.15 are."""
    return bool(
        kelvin.min() > 200 and np.isin(np.round((kelvin - 273) % 5, 2), (0, 0.15, 0.2)).all()
    )


def _from_file_name(name: str, chosen: Unit | None) -> Temperature:
    found = next(in_names(PureWindowsPath(name).stem), None)
    # A file called 100K is more likely named after a molar mass.
    if found is None or found.unit is None or found.unit.name == "K":
        return Temperature()
    # The other files of a series are out of sight, and many a series has an isotherm at 5 °C.
    if found.name and found.number % 5 and chosen != found.unit:
        return Temperature(notes=(_not_taken(found),))
    if (kelvin := found.kelvin(found.unit)) <= 0:
        return Temperature()
    note = f"Assumed a temperature of {celsius(kelvin)}: the file's name says so."
    return Temperature(kelvin, "as stated in the file's name", (note,), _assumed(kelvin, [note]))
