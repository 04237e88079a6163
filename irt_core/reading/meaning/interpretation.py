"""From one table to its measurements, or to the reason why it has none."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from irt_core.arrays import Flags, Floats, Indices
from irt_core.data.assumptions import Assumption
from irt_core.data.measurements import Measurement, Spectrum
from irt_core.data.origin import Choice, LeftOut
from irt_core.reading.meaning import (
    left_out,
    plausibility,
    ramps,
    runs,
    temperatures,
    truncation,
    unused,
)
from irt_core.reading.meaning.columns import incomplete, known_columns, unreadable
from irt_core.reading.meaning.corrections import Corrections
from irt_core.reading.meaning.geometry import deformation
from irt_core.reading.meaning.layouts import ColumnGroup
from irt_core.reading.meaning.own_exports import reopened
from irt_core.reading.meaning.own_frequencies import Joined, joined
from irt_core.reading.meaning.samples import samples
from irt_core.reading.meaning.scaling import Scaled, scale
from irt_core.reading.meaning.side_by_side import all_groups, is_near_copy
from irt_core.reading.meaning.suspect_rows import runs_on_across
from irt_core.reading.meaning.sweeps import complex_values, sweep
from irt_core.reading.meaning.transients import Trimmed, transient
from irt_core.reading.problems import OtherTest, Unclear
from irt_core.reading.tables import remarks
from irt_core.reading.tables.table import Table
from irt_core.reading.words.names import TEMPERATURE
from irt_core.reading.words.units import Unit

NOTABLE_TEMPERATURE_RANGE = 0.5  # K; over a wider one, each run is labelled with its temperature
CONFIRM = (
    "Choose the columns and their units; to read the table all the same, choose them as they are."
)
WIDEST_DRIFT = 10.0  # K; a run whose temperature varies by more has none
RAMPED = 0.9  # the mean sign of the temperature's steps


@dataclass(frozen=True, eq=False)
class Find:
    """A measurement whose label tells it only from the rest of its table, and its whereabouts.

    `title` stands over its columns, and tells it from those beside it if `has_neighbours`.
    `subtitle` stands over its rows, and `temperatures` are what its columns say. `clock` is the
    time in s that was subtracted from the file's.
    """

    measurement: Measurement
    sample: str
    lines: tuple[int, int]
    choices: tuple[Choice, ...]
    left_out: tuple[LeftOut, ...]
    title: str
    has_neighbours: bool
    subtitle: str
    temperatures: tuple[temperatures.Evidence, ...]
    assumptions: tuple[Assumption, ...] = ()
    clock: float = 0.0


@dataclass(eq=False)
class Outcome:
    """What a table gave, the other tests in it, its question, if any, and the parts not used."""

    finds: list[Find] = field(default_factory=list)
    other_tests: list[str] = field(default_factory=list)
    question: str = ""
    choices: tuple[Choice, ...] = ()
    not_used: list[unused.Unused] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class _Rows:
    """A group's values with a whole point in each row, and the rows that are flawed, by reason."""

    values: dict[str, Floats]
    course: runs.Course
    flaws: dict[str, Flags]
    joined: Joined | None

    @property
    def usable(self) -> Indices:
        return np.flatnonzero(~np.any(list(self.flaws.values()), axis=0))


def interpret(table: Table, corrections: Corrections, name: str) -> Outcome:
    """Read every run of every column group of a table."""
    if table.ragged.size > table.rows.size / 4:
        return Outcome(
            question=f"Line {table.ragged[0] + 1} and others do not have one cell for each "
            "column, as happens with decimal commas between commas, or with empty cells between "
            "spaces. Save the table with tabs or semicolons."
        )
    if not corrections.columns and (test := remarks.reptate_test(table, name)):
        return Outcome(other_tests=[test])
    try:
        known = known_columns(table, corrections, name)
        found = ramps.groups_over_temperature(known) or all_groups(known)
    except (OtherTest, Unclear) as problem:
        question = str(problem) * isinstance(problem, Unclear)
        question = unreadable(table) or (question and (incomplete(table) or question))
        return Outcome(question=question) if question else Outcome(other_tests=[str(problem)])
    outcome = Outcome(other_tests=[group.other_test for group in found if group.other_test])
    for group in found:
        if group.other_test:
            outcome.not_used.append(unused.of_group(group, group.other_test))
            continue
        choices, is_first = _as_written(group), not outcome.finds
        try:
            scaled = scale(group, table, corrections, name)
            choices = scaled.choices
            plausibility.check_scales(group, scaled.values, corrections)
            _read_group(group, scaled, table, corrections, outcome)
        except Unclear as question:
            is_first = is_first and not outcome.question
            outcome.question = outcome.question or str(question)
            outcome.not_used.append(unused.of_group(group, unused.unclear(str(question))))
        if is_first and (outcome.finds or outcome.question or not outcome.choices):
            outcome.choices = choices
    outcome.not_used += unused.other_columns(table, known, found)
    return outcome


def _as_written(group: ColumnGroup) -> tuple[Choice, ...]:
    own = {q: column for q, column in group.context.items() if q == "second_frequency"}
    return tuple(
        Choice(quantity, c.position + 1, str(c.header), c.meaning.unit, c.basis, "stated")
        for quantity, c in (group.columns | own).items()
    )


def _read_group(
    group: ColumnGroup, scaled: Scaled, table: Table, corrections: Corrections, outcome: Outcome
) -> None:
    # What the user has corrected is taken as looked at: a doubt is then a note, not a question.
    is_confirmed = bool(group.columns.keys() & (corrections.columns | corrections.units).keys())
    rows = _rows(group, scaled, table, corrections)
    values, course, flaws, usable = rows.values, rows.course, rows.flaws, rows.usable
    notes = (*scaled.notes, rows.joined.note) if rows.joined else scaled.notes
    found = _runs(group, table, rows)
    runs.check_count(len(outcome.finds) + len(outcome.other_tests) + len(found))
    starts = np.sort([table.rows[left_out.first_row(run, course, flaws)] for _, run, _ in found])
    lost = left_out.lost_lines(group, table, flaws, starts)
    shows_temperature = runs.temperature_spread(course, usable) > NOTABLE_TEMPERATURE_RANGE
    recorded = temperatures.in_columns(group, corrections, [run for _, run, _ in found])
    is_shifted = "shifted" in next(iter(group.columns.values())).meaning.traits
    deformed = deformation(group, table)
    for (sample, run, merged), evidence in zip(found, recorded, strict=True):
        first, last = int(table.rows[run.min()]), int(table.rows[run.max()])
        lines = first + 1, last + 1
        try:
            if run.size < 3 and len(found) > 1:
                raise OtherTest("a run of one or two rows")
            ramp = ramps.ramp(group, values, course.value, run, corrections)
            made = ramp or _measurement(group, values, course, run, scaled.axis_unit)
            drift = "" if merged or ramp else _drift(course, run, alone=len(found) == 1)
        except OtherTest as test:
            outcome.other_tests.append(str(test))
            outcome.not_used.append(unused.of_group(group, str(test), lines))
            continue
        measurement = made.measurement
        if group.may_be_copy and is_near_copy(measurement, [f.measurement for f in outcome.finds]):
            outcome.not_used.append(unused.of_group(group, unused.NEAR_COPY, lines))
            continue
        doubts = plausibility.doubts(group, table, measurement, run, is_shifted or bool(merged))
        doubts += _severed(course, run, table) if len(found) > 1 and not ramp else []
        if doubts and not is_confirmed:
            where = f"In lines {first + 1}–{last + 1}: " * (len(found) > 1)
            outcome.question = outcome.question or f"{where}{' '.join(doubts)} {CONFIRM}"
            outcome.not_used.append(unused.of_group(group, unused.unclear(doubts[0]), lines))
            continue
        cut = {reason: table.rows[rows] for reason, rows in made.excluded.items()}
        excluded = left_out.account(left_out.share(lost, starts, first) | cut)
        own = (*notes, merged, *measurement.notes, *(a.detail for a in made.assumptions))
        own += (*doubts, drift, *map(str, excluded))
        label, subtitle = [group.label], remarks.title(table.subtitles.get(first, ""), table)
        if len(found) > 1:
            label.append(subtitle)
            if ramp:
                label.append(measurement.label)
            elif shows_temperature and not TEMPERATURE.search(label[-1]):
                label.append(_temperature(group, course, run))
        measurement = replace(
            measurement,
            label=", ".join(filter(None, label)),
            notes=tuple(dict.fromkeys(filter(None, own))),
        )
        measurement = deformed.given_to(measurement)
        if isinstance(measurement, Spectrum):
            measurement = reopened(measurement, table)
        # A master curve is not at the temperatures at which its rows were measured.
        widest = runs.ISOTHERM_WIDTH if merged else WIDEST_DRIFT
        if is_shifted or runs.temperature_spread(course, run) > widest:
            evidence = ()
        titles = group.title, bool(group.label), subtitle
        assumed = (*scaled.assumptions, *made.assumptions, *left_out.suspicions(excluded))
        outcome.finds.append(
            Find(
                measurement,
                sample,
                lines,
                scaled.choices,
                excluded,
                *titles,
                evidence,
                assumed,
                made.clock,
            )
        )


def _rows(group: ColumnGroup, scaled: Scaled, table: Table, corrections: Corrections) -> _Rows:
    values, breaks = scaled.values, _breaks(group, table)
    columns = {q: c for q, c in (group.context | group.columns).items() if q in values}
    cut_off = {quantity for quantity, column in columns.items() if truncation.is_cut(table, column)}
    values = values | {quantity: np.r_[values[quantity][:-1], np.nan] for quantity in cut_off}
    if together := joined(group, values, breaks, bool(group.columns.keys() & corrections.columns)):
        values = values | {list(group.columns)[2]: together.second}
    flaws = left_out.flaws(group, values, together, bool(cut_off & group.columns.keys()))
    values |= ramps.stated_frequency(group, table)
    rows = _Rows(values, _course(group, values, breaks), flaws, together)
    if rows.usable.size < 2:
        raise Unclear(
            "Fewer than two rows have a number in each of "
            f"{' and '.join(map(str, group.columns.values()))}. Check the run, or choose others."
        )
    if together or "temperature" in group.columns:
        return rows
    return replace(rows, flaws=flaws | left_out.mistyped(rows.course, rows.usable))


def _runs(group: ColumnGroup, table: Table, rows: _Rows) -> list[tuple[str, Indices, str]]:
    """The sample and the rows of each run, and a note if it was merged from pieces."""
    found = []
    for sample, own in samples(group, table, rows.course, rows.usable):
        is_whole = rows.joined and rows.joined.is_whole
        whole = [own] if is_whole else ramps.legs(group, rows.values, own)
        divided, merged = (whole, "") if whole else runs.divide(rows.course, own)
        found += [(sample, run, merged) for run in divided]
    return found


def _course(group: ColumnGroup, values: Mapping[str, Floats], breaks: Flags) -> runs.Course:
    axis, first, *_ = group.columns
    value = values[first].astype(complex) if axis == "time" else complex_values(group, values)
    temperature = temperatures.filled(values["temperature"]) if "temperature" in values else None
    return runs.Course(values[axis], value, temperature, breaks, axis == "time")


def _breaks(group: ColumnGroup, table: Table) -> Flags:
    breaks = np.diff(table.rows, prepend=table.rows[0]) > 1
    if "segment" in group.context:
        breaks[1:] |= np.diff(group.context["segment"].numbers) != 0
    return breaks


def _measurement(
    group: ColumnGroup, values: Mapping[str, Floats], course: runs.Course, run: Indices, unit: Unit
) -> Trimmed:
    if "time" in group.columns:
        return transient(group, values, run, unit)
    if "frequency" not in group.columns:
        raise OtherTest("a short temperature ramp")
    measurement, assumptions = sweep(group, course.axis[run], course.value[run], run)
    return Trimmed(measurement, assumptions=assumptions)


def _severed(course: runs.Course, run: Indices, table: Table) -> list[str]:
    """A doubt if a run begins or ends where the axis jumps back and the values run on smoothly."""
    for last in run[0] - 1, run[-1]:
        if runs_on_across(course.axis, course.value, last) and not course.breaks[last + 1]:
            across = np.arange(last, last + 2)
            if runs.temperature_spread(course, across) < NOTABLE_TEMPERATURE_RANGE:
                return [
                    f"The {'time' if course.is_time else 'frequency'} jumps back in line "
                    f"{table.rows[last + 1] + 1} while the other values run on smoothly, so some "
                    "near that line may be mistyped, or in another unit."
                ]
    return []


def _drift(course: runs.Course, run: Indices, alone: bool) -> str:
    """A warning if a run is not at one temperature, or `OtherTest` if it is part of a ramp."""
    spread = runs.temperature_spread(course, run)
    if course.temperature is None or spread <= runs.ISOTHERM_WIDTH:
        return ""
    is_ramped = abs(np.sign(np.diff(course.temperature[run])).mean()) > RAMPED
    if (is_ramped and not alone) or np.unique(course.axis[run]).size <= run.size / 2:
        raise OtherTest("a temperature ramp")
    return f"The temperature varies by {spread:.3g} K within this measurement."


def _temperature(group: ColumnGroup, course: runs.Course, run: Indices) -> str:
    assert course.temperature is not None
    degrees = round(float(np.median(course.temperature[run])), 1) + 0.0
    return f"{degrees:g} °C" if group.context["temperature"].meaning.unit else f"T = {degrees:g}"
