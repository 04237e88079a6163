"""From one table to its measurements, or to the reason why it has none."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from irt_core.arrays import Flags, Floats, Indices
from irt_core.formats.origin import Choice, LeftOut
from irt_core.formats.tables import remarks, runs
from irt_core.formats.tables.columns import known_columns
from irt_core.formats.tables.corrections import Corrections
from irt_core.formats.tables.finding import Table
from irt_core.formats.tables.layouts import Panel, panels
from irt_core.formats.tables.names import TEMPERATURE
from irt_core.formats.tables.problems import OtherTest, Unclear
from irt_core.formats.tables.samples import samples
from irt_core.formats.tables.scaling import Scaled, scale
from irt_core.formats.tables.sweeps import complex_values, sweep
from irt_core.formats.tables.transients import transient
from irt_core.formats.tables.values import read_words
from irt_core.measurements import Measurement, Mechanical

LINES_NAMED = 5


@dataclass(frozen=True, eq=False)
class Find:
    """A measurement whose label tells it only from the rest of its table, and its whereabouts."""

    measurement: Measurement
    sample: str
    lines: tuple[int, int]
    choices: tuple[Choice, ...]
    left_out: tuple[LeftOut, ...]


@dataclass(eq=False)
class Outcome:
    """What a table gave, the other tests in it, and the question that it raises, if any."""

    finds: list[Find] = field(default_factory=list)
    other_tests: list[str] = field(default_factory=list)
    question: str = ""
    choices: tuple[Choice, ...] = ()


def interpret(table: Table, corrections: Corrections, name: str) -> Outcome:
    """Read every run of every panel of a table."""
    outcome = Outcome()
    try:
        if table.ragged.size > table.rows.size / 4:
            raise Unclear(
                f"Line {table.ragged[0] + 1} and others do not have one cell for each column, "
                "as happens with decimal commas between commas, or with empty cells between "
                "spaces. Save the table with tabs or semicolons."
            )
        for panel in panels(known_columns(table, corrections, name)):
            outcome.choices = outcome.choices or _as_written(panel)
            scaled = _divided(scale(panel, table, corrections, name), table)
            outcome.choices = outcome.choices if outcome.finds else scaled.choices
            _read_panel(panel, scaled, table, outcome)
    except OtherTest as test:
        outcome.other_tests.append(str(test))
    except Unclear as question:
        outcome.question = str(question)
    return outcome


def _as_written(panel: Panel) -> tuple[Choice, ...]:
    return tuple(
        Choice(quantity, c.position + 1, str(c.header), c.meaning.unit, c.basis, "stated")
        for quantity, c in panel.columns.items()
    )


def _divided(scaled: Scaled, table: Table) -> Scaled:
    """RepTate's .gt holds a stress, and its first line the strain."""
    strain = remarks.constant(table, "gamma")
    if [choice.quantity for choice in scaled.choices][1] != "modulus" or strain in (None, 1):
        return scaled
    values = scaled.values | {"modulus": scaled.values["modulus"] / strain}
    note = f"The second column was divided by the first line's strain, gamma={strain:g}."
    return Scaled(values, scaled.choices, (*scaled.notes, note))


def _read_panel(panel: Panel, scaled: Scaled, table: Table, outcome: Outcome) -> None:
    values, (axis, first, *_) = dict(scaled.values), panel.columns
    value = values[first] if panel.kind == "transient" else complex_values(panel, values)
    flaws = _flaws(panel, values)
    usable = np.flatnonzero(~np.any(list(flaws.values()), axis=0))
    if usable.size < 2:
        raise Unclear(
            "Fewer than two rows have a number in each of "
            f"{' and '.join(map(str, panel.columns.values()))}. Check the run, or choose others."
        )
    if "temperature" in values:
        values["temperature"] = _filled(values["temperature"])
    course = runs.Course(values[axis], value, values.get("temperature"), _breaks(panel, table))
    found = [
        (sample, run, note)
        for sample, rows in samples(panel, table, course, usable)
        for divided, note in [runs.divide(course, rows)]
        for run in divided
    ]
    runs.check_count(len(outcome.finds) + len(found))
    lost = {reason: table.rows[flags] for reason, flags in flaws.items()}
    lost = {reason: lines[_is_beside(panel, table, lines)] for reason, lines in lost.items()}
    lost["it is not a row of numbers"] = table.strays
    lost["its cells do not line up with the columns"] = table.ragged
    starts = np.sort([table.rows[run.min()] for _, run, _ in found])
    for sample, run, note in found:
        try:
            if run.size < min(3, max(other.size for _, other, _ in found[:2])) or run.size < 2:
                raise OtherTest("a run of one or two rows")
            measurement, trimmed = _measurement(
                panel, values, course, run, table, merged=bool(note)
            )
        except OtherTest as test:
            outcome.other_tests.append(str(test))
            continue
        lines = table.rows[run]
        reasons = _own(lost, starts, lines.min()) | {r: table.rows[t] for r, t in trimmed.items()}
        left_out = tuple(_left_out(reasons))
        notes = (*scaled.notes, note, *measurement.notes, *map(str, left_out))
        label = _label(panel, table, course, run) if len(found) > 1 else panel.label
        measurement = replace(measurement, label=label, notes=tuple(filter(None, notes)))
        span = int(lines.min()) + 1, int(lines.max()) + 1
        outcome.finds.append(Find(measurement, sample, span, scaled.choices, left_out))


def _measurement(
    panel: Panel,
    values: Mapping[str, Floats],
    course: runs.Course,
    run: Indices,
    table: Table,
    merged: bool,
) -> tuple[Measurement, dict[str, Indices]]:
    measurement: Measurement
    if panel.kind == "transient":
        measurement, trimmed = transient(panel, values, run)
    else:
        measurement, trimmed = (
            sweep(panel, values, course.value.astype(complex, copy=False), run),
            {},
        )
    spread = runs.temperature_spread(course, run)
    if spread > runs.ISOTHERM_WIDTH and not merged:
        if np.unique(course.axis[run]).size <= run.size / 2:
            raise OtherTest("a temperature ramp at several frequencies")
        warning = f"The temperature varies by {spread:.3g} K within this measurement."
        measurement = replace(measurement, notes=(*measurement.notes, warning))
    is_tensile = any("tensile" in column.meaning.traits for column in panel.columns.values())
    if isinstance(measurement, Mechanical) and (is_tensile or remarks.says_tensile(table)):
        measurement = replace(measurement, symbol="E")
    return measurement, trimmed


def _flaws(panel: Panel, values: Mapping[str, Floats]) -> dict[str, Flags]:
    missing = ~np.isfinite([values[quantity] for quantity in panel.columns]).all(0)
    flaws = {"a value is missing or is not a finite number": missing}
    if "frequency" in panel.columns:
        flaws["the frequency is zero or negative"] = ~missing & (values["frequency"] <= 0)
    return flaws


def _is_beside(panel: Panel, table: Table, lines: Indices) -> Flags:
    """False for the lines below the end of a table that is shorter than its neighbour."""
    keep = np.ones(lines.size, bool)
    if lines.size and lines[-1] == table.rows[-1]:
        written = np.isfinite([column.numbers for column in panel.columns.values()]).any(0)
        keep = lines <= table.rows[written][-1]
    return keep


def _filled(temperature: Floats) -> Floats:
    """With each gap filled from the row above, since a value may be given only when it changes."""
    known = np.flatnonzero(np.isfinite(temperature))
    above = np.searchsorted(known, np.arange(temperature.size), side="right") - 1
    return temperature[known[np.maximum(above, 0)]] if known.size else np.zeros(temperature.size)


def _breaks(panel: Panel, table: Table) -> Flags:
    breaks = np.diff(table.rows, prepend=table.rows[0]) > 1
    if "segment" in panel.context:
        segments = read_words(table, panel.context["segment"].position)[0]
        breaks[1:] |= np.diff(segments) != 0
    return breaks


def _own(lost: Mapping[str, Indices], starts: Indices, start: int) -> dict[str, Indices]:
    """The lost lines from the start of one run to the start of the next."""
    position = int(np.searchsorted(starts, start))
    bounds = (
        start if position else -1,
        starts[position + 1] if position + 1 < starts.size else 2**62,
    )
    return {reason: lines[slice(*np.searchsorted(lines, bounds))] for reason, lines in lost.items()}


def _left_out(reasons: Mapping[str, Indices]) -> Iterator[LeftOut]:
    for reason, lines in reasons.items():
        if lines.size:
            yield LeftOut(reason, lines.size, tuple((lines[:LINES_NAMED] + 1).tolist()))


def _label(panel: Panel, table: Table, course: runs.Course, run: Indices) -> str:
    subtitle = remarks.title(table.subtitles.get(int(table.rows[run[0]]), ""), table)
    parts = [panel.label, subtitle]
    if course.temperature is not None and np.ptp(course.temperature) > 0.5 and not TEMPERATURE.search(subtitle):
        degrees = round(float(np.median(course.temperature[run])), 1) + 0.0
        parts.append(
            f"{degrees:g} °C" if panel.context["temperature"].meaning.unit else f"T = {degrees:g}"
        )
    return ", ".join(filter(None, parts))
