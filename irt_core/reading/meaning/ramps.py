"""Recognise a temperature ramp, at one frequency or through a cycle of them."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from irt_core.arrays import Complexes, Floats, Indices
from irt_core.data.ramp import SAME_SETTING, TemperatureRamp, rows_by_frequency
from irt_core.reading.meaning import temperatures
from irt_core.reading.meaning.columns import Column
from irt_core.reading.meaning.corrections import Corrections
from irt_core.reading.meaning.layouts import ColumnGroup
from irt_core.reading.meaning.transients import Trimmed
from irt_core.reading.problems import Unclear
from irt_core.reading.tables.table import Table
from irt_core.reading.words.units import find_unit

NARROWEST = 10.0  # K
FEWEST_CYCLES = 8
FEWEST_HELD = 3.5  # rows of one frequency at each level of temperature, on average
MOST_STRAYS = 3  # rows at frequencies that do not come again
WIDEST_GAP = 0.2  # of the range of temperature
TURN = 5.0  # K back from an extreme: the run has changed its direction
# Offsets in temperature between the frequencies of one cycle, over the step from cycle to cycle.
# Below them the cycles are isotherms. The more cycles there are, the less chance can explain.
RAMPED, RAMPED_IN_MANY, STEADILY_RAMPED, MANY_CYCLES = 0.3, 0.2, 0.08, 30
WIDEST_ISOTHERM = 3.0  # K
# So many sweeps in small steps are a ramp too, if each has no more than so many frequencies.
FINELY_STEPPED = {50: 8, 100: 16}
LONGEST_CYCLE = 64
PAIRS = (
    ("storage", "loss"),
    ("storage", "tan_delta"),
    ("storage", "phase"),
    ("complex_modulus", "tan_delta"),
    ("complex_modulus", "phase"),
)
_FREQUENCY = re.compile(r"(?<![\w.,])(\d{1,6}(?:[.,]\d{1,9})?)[\s,;]{0,3}(Hz|rad/s)\b")


def groups_over_temperature(columns: Sequence[Column]) -> list[ColumnGroup]:
    """The column groups of a ramp whose table has no column of frequencies; otherwise none."""

    def holding(quantity: str) -> list[Column]:
        return [column for column in columns if column.meaning.quantity == quantity]

    axes = holding("temperature")
    pair = next((p for p in PAIRS if 0 < len(holding(p[0])) == len(holding(p[1]))), None)
    if holding("frequency") or not axes or pair is None:
        return []
    groups, several = [], len(holding(pair[0])) > 1
    for first, second in zip(*map(holding, pair), strict=True):
        before = [column for column in axes if column.position < first.position]
        axis = before[-1] if several and before else axes[0]
        known = np.isfinite(axis.numbers + first.numbers)
        if not _is_covered(axis.numbers[known]) or _is_periodic(first.numbers[known]):
            return []
        title = first.header.title or first.meaning.qualifier
        groups.append(
            ColumnGroup(
                "spectrum",
                {"temperature": axis, pair[0]: first, pair[1]: second},
                {"temperature": axis},
                title,
                (title or f"column {first.position + 1}") * several,
            )
        )
    return groups


def stated_frequency(group: ColumnGroup, table: Table) -> dict[str, Floats]:
    """For a group without a column of frequencies: that in its title or above it, or NaN."""
    if next(iter(group.columns)) != "temperature":
        return {}
    for lines in ([group.title], [*table.preface, *table.above]):
        found = {
            float(number.replace(",", ".")) * (math.tau if unit == "Hz" else 1)
            for line in lines
            for number, unit in _FREQUENCY.findall(line[:300])
        }
        if found and 0 < max(found) < (1 + SAME_SETTING) * min(found):
            return {"frequency": np.full(table.rows.size, max(found))}
    return {"frequency": np.full(table.rows.size, np.nan)}


def legs(group: ColumnGroup, values: Mapping[str, Floats], rows: Indices) -> list[Indices]:
    """The heating and cooling runs that these rows are; none unless they are a ramp."""
    if (course := _course(group, values, rows)) is None:
        return []
    degrees, omega = course
    by_frequency = rows_by_frequency(omega)
    if not _cycled(omega, by_frequency):
        return []
    # A table may list all rows of one frequency before those of the next.
    number = np.zeros(rows.size, int)
    for own in by_frequency:
        turns = np.array(_turns(degrees[own].tolist()), int)
        number[own] = np.searchsorted(turns, np.arange(own.size))
    found = [np.flatnonzero(number == n) for n in range(number.max() + 1)]
    ramped = sum(part.size for part in found if _is_ramped(degrees[part], omega[part]))
    return [rows[part] for part in found] if ramped > rows.size / 2 else []


def ramp(
    group: ColumnGroup,
    values: Mapping[str, Floats],
    modulus: Complexes,
    rows: Indices,
    corrections: Corrections,
) -> Trimmed | None:
    """These rows as a ramp, if they are one. Its label says whether it heats or cools."""
    if (course := _course(group, values, rows)) is None:
        return None
    degrees, omega = course
    if not _is_ramped(degrees, omega):
        return None
    kelvin, unit = _kelvin(group.context["temperature"], rows, corrections)
    label = "heating" if kelvin[-1] > kelvin[0] else "cooling"
    value = modulus[rows]
    made = TemperatureRamp(kelvin, omega, value.real, value.imag, label=label, notes=unit.notes)
    return Trimmed(made, assumptions=unit.assumptions)


def _course(
    group: ColumnGroup, values: Mapping[str, Floats], rows: Indices
) -> tuple[Floats, Floats] | None:
    """The temperature and the frequency of the rows, if they are oscillatory and span a range."""
    if group.kind != "spectrum" or "temperature" not in values:
        return None
    degrees = temperatures.filled(values["temperature"])
    if degrees is None or not _is_covered(degrees[rows]):
        return None
    return degrees[rows], values["frequency"][rows]


def _is_covered(degrees: Floats) -> bool:
    """Whether the temperatures fill a range, as against a few levels."""
    gaps = np.diff(np.sort(degrees))
    enough = degrees.size >= FEWEST_CYCLES and NARROWEST <= gaps.sum() < np.inf
    return bool(enough and gaps.max() <= WIDEST_GAP * gaps.sum())


def _is_periodic(modulus: Floats) -> bool:
    """Whether rows repeat those a cycle earlier, as where a column of frequencies is unknown."""
    lags = range(1, min(LONGEST_CYCLE, modulus.size // 2))
    jumps = [np.mean(np.abs(np.log(np.abs(modulus[k:] / modulus[:-k])))) for k in lags]
    return bool((np.array(jumps) < 0.7 * np.maximum.accumulate(jumps)).any())


def _cycled(omega: Floats, by_frequency: Sequence[Indices]) -> list[Indices]:
    """The rows of each set frequency that comes again and again; none unless nearly all do."""
    cycled = [rows for rows in by_frequency if rows.size >= FEWEST_CYCLES]
    is_swept = any(np.ptp(np.log(omega[rows])) > 3 * SAME_SETTING for rows in cycled)
    strays = omega.size - sum(rows.size for rows in cycled)
    return [] if is_swept or strays > MOST_STRAYS else cycled


def _is_ramped(degrees: Floats, omega: Floats) -> bool:
    """Whether each frequency covers the temperatures, and not in step with the others."""
    if not _is_covered(degrees) or not (cycled := _cycled(omega, rows_by_frequency(omega))):
        return False
    first, *others = sorted((np.sort(degrees[rows]) for rows in cycled), key=len, reverse=True)
    if not _is_covered(first):
        return False
    gaps = np.diff(first)
    step, many = gaps @ gaps / gaps.sum(), first.size >= MANY_CYCLES
    if step > WIDEST_ISOTHERM and first.size >= FEWEST_HELD * (gaps.sum() / step + 1):
        return False  # another test, repeated at several temperatures
    if len(others) < 2:  # too few for a sweep
        return True
    middles = (first[1:] + first[:-1]) / 2
    offsets = [other - first[np.searchsorted(middles, other)] for other in others]
    apart = max(np.abs(offset).mean() for offset in offsets)
    steady = max(abs(offset.mean()) for offset in offsets)
    in_blocks = all(np.ptp(rows) < 2 * rows.size for rows in cycled)
    is_fine = any(first.size > n and len(cycled) <= most for n, most in FINELY_STEPPED.items())
    return bool(
        apart > min(WIDEST_ISOTHERM, step * (RAMPED_IN_MANY if many or in_blocks else RAMPED))
        or (many and steady > STEADILY_RAMPED * step)
        or (step < WIDEST_ISOTHERM and is_fine)
    )


def _turns(degrees: list[float]) -> list[int]:
    """The last row of each run but the final one: an extreme that the temperature then leaves."""
    turns, extreme, direction = [], 0, 0
    for row, value in enumerate(degrees):
        moved = value - degrees[extreme]
        if direction * moved > 0:
            extreme = row
        elif abs(moved) > TURN:
            turns += [extreme] * bool(direction)
            is_jump = direction and row == extreme + 1 and abs(moved) > 4 * TURN
            extreme, direction = row, 0 if is_jump else 1 if moved > 0 else -1
    return turns


def _kelvin(
    column: Column, rows: Indices, corrections: Corrections
) -> tuple[Floats, temperatures.Temperature]:
    """The temperature of each row, and what was assumed of its unit."""
    numbers = temperatures.filled(column.numbers)
    assert numbers is not None
    low, high = float(numbers[rows].min()), float(numbers[rows].max())
    unit = corrections.units.get("temperature") or find_unit(column.meaning.unit, "temperature")
    evidence = temperatures.Evidence(low, unit, str(column), True, (low, high))
    ends = [temperatures.settle([replace(evidence, number=n)], None, "") for n in (low, high)]
    coldest, warmest = (end.kelvin for end in ends)
    if coldest is None or warmest is None:
        raise Unclear(
            f"The temperature of the ramp in {column} runs from {low:g} to {high:g}, which does "
            "not settle its unit. Choose the unit of temperature: °C or K."
        )
    return np.interp(numbers[rows], [low, high], [coldest, warmest]), ends[0]
