"""The account of the rows of a table that no measurement uses."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from irt_core.arrays import Flags, Floats, Indices
from irt_core.data.assumptions import Assumption
from irt_core.data.origin import LeftOut
from irt_core.reading.meaning import suspect_rows, truncation
from irt_core.reading.meaning.layouts import ColumnGroup
from irt_core.reading.meaning.own_frequencies import Joined
from irt_core.reading.meaning.runs import FEWEST_ROWS, Course
from irt_core.reading.tables.table import Table

LINES_NAMED = 5


def flaws(
    group: ColumnGroup, values: Mapping[str, Floats], joined: Joined | None, is_cut: bool
) -> dict[str, Flags]:
    """The rows that cannot be used, by reason. Zero and negative moduli are kept as measured.

    Rows under the reason '' hold no point, but are not lost.
    """
    missing = np.asarray(~np.isfinite([values[quantity] for quantity in group.columns]).all(0))
    found, rest = dict[str, Flags](), missing
    if is_cut:
        found[truncation.REASON] = np.arange(missing.size) == missing.size - 1
        rest = rest & ~found[truncation.REASON]
    if joined:
        found |= {"": rest & joined.unpaired, joined.reason: rest & joined.out_of_reach}
        rest = rest & ~joined.unpaired & ~joined.out_of_reach
    if group.label:
        found[""] = found.get("", False) | (rest & _not_measured(group))
        rest = rest & ~found[""]
    found["a value is missing or is not a finite number"] = rest
    if "frequency" in group.columns:
        found["the frequency is zero or negative"] = ~missing & (values["frequency"] <= 0)
    return found


def _not_measured(group: ColumnGroup) -> Flags:
    """Long stretches without a value, as where only the groups beside it were measured."""
    empty = ~np.isfinite([column.numbers for column in list(group.columns.values())[1:]]).any(0)
    stretch = np.cumsum(~empty)
    return np.asarray(empty & (np.bincount(stretch, empty)[stretch] >= FEWEST_ROWS))


def mistyped(course: Course, usable: Indices) -> dict[str, Flags]:
    """The rows with a suspect frequency or time, under their reason."""
    flags = np.zeros(course.axis.size, bool)
    flags[usable] = suspect_rows.mistyped(course.axis[usable], course.value[usable], course.is_time)
    return {suspect_rows.REASONS[course.is_time]: flags} if flags.any() else {}


def first_row(run: Indices, course: Course, flawed: Mapping[str, Flags]) -> int:
    """A run's first row, or the suspect one before it if its value is nearer to this run's."""
    first, suspect = int(run.min()), flawed.get(suspect_rows.REASONS[course.is_time])
    if suspect is None or first < 2 or not suspect[first - 1]:
        return first
    before, after = np.abs(np.diff(np.log(course.value[first - 2 : first + 1])))
    return first - int(after < before)


def suspicions(excluded: Sequence[LeftOut]) -> list[Assumption]:
    """That a row is mistyped is an assumption."""
    return [
        Assumption(
            "suspect_rows", str(rows), tuple(f"line {n}" for n in rows.lines), {"count": rows.count}
        )
        for rows in excluded
        if rows.reason in suspect_rows.REASONS
    ]


def lost_lines(
    group: ColumnGroup, table: Table, flawed: Mapping[str, Flags], starts: Indices
) -> dict[str, Indices]:
    """The lines that are lost, by reason. `starts` are the first lines of the runs, sorted."""
    # A table may be shorter than the one beside it.
    written = np.isfinite([column.numbers for column in group.columns.values()]).any(0)
    reached = table.rows <= table.rows[written][-1]
    lost = {reason: table.rows[flags & reached] for reason, flags in flawed.items() if reason}
    # Text just before a run is its title.
    following = np.append(table.rows, -1)[np.searchsorted(table.rows, table.strays)]
    is_title = np.isin(following, starts)
    is_title[is_title] = [_is_words(table.sheet.lines[line]) for line in table.strays[is_title]]
    lost["it is not a row of numbers"] = table.strays[~is_title]
    lost["its cells do not line up with the columns"] = table.ragged
    return lost


def share(lost: Mapping[str, Indices], starts: Indices, start: int) -> dict[str, Indices]:
    """The lost lines from the start of one run to the start of the next."""
    position = int(np.searchsorted(starts, start, side="right")) - 1
    first = starts[position] if position else 0
    stop = starts[position + 1] if position + 1 < starts.size else np.iinfo(np.intp).max
    return {
        why: lines[slice(*np.searchsorted(lines, [first, stop]))] for why, lines in lost.items()
    }


def account(lost: Mapping[str, Indices]) -> tuple[LeftOut, ...]:
    """One entry for each reason that applies, with lines counted from 1."""
    return tuple(
        LeftOut(reason, lines.size, tuple((lines[:LINES_NAMED] + 1).tolist()))
        for reason, lines in lost.items()
        if lines.size
    )


def _is_words(line: str) -> bool:
    is_title = not line.lstrip('\t ,;"')[:1].isdigit() or "°" in line
    return is_title and not re.search(r"\d[\t,;]\s*[-+]?\d+\S*[\t,;]\s*[-+]?\d", line)
