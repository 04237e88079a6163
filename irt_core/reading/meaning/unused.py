"""The account of the columns and runs of a table that gave no measurement."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from irt_core.data.origin import Choice
from irt_core.reading.meaning.columns import Column
from irt_core.reading.meaning.companions import is_marked
from irt_core.reading.meaning.layouts import ColumnGroup
from irt_core.reading.tables.table import Table
from irt_core.reading.words.vocabulary import PAIRED

SPANS_NAMED = 8
SAME_NUMBERS = 0.01  # the scatter of ln(one/other), for one quantity in two units or roundings
NEAR_COPY = "a near copy of the measurement beside it, such as a fit"
_VALUES = PAIRED | {"modulus", "compliance", "msd"}
_AUXILIARY = "conditions, or values that follow from those that were read"


@dataclass(frozen=True)
class Unused:
    """Columns, counted from 0, that were not read, in some `lines` or in all, and what they hold.

    If they `may_be_data`, the measurements' notes name them too.
    """

    columns: tuple[int, ...]
    what: str
    lines: tuple[int, int] | None = None
    may_be_data: bool = False

    @property
    def place(self) -> str:
        """Such as 'columns 6–9, lines 3–18'."""
        lines = f", lines {self.lines[0]}–{self.lines[1]}" if self.lines else ""
        return f"column{'s' * (len(self.columns) > 1)} {_spans(self.columns)}{lines}"

    def __str__(self) -> str:
        return f"Not used in {self.place}: {self.what}."


def of_group(group: ColumnGroup, what: str, lines: tuple[int, int] | None = None) -> Unused:
    """The values of a group. Its axis may serve others."""
    members = list(group.columns.values())[1:]
    return Unused(tuple(c.position for c in members), what, lines, may_be_data=what == NEAR_COPY)


def of_find(choices: Sequence[Choice], what: str, lines: tuple[int, int]) -> Unused:
    """The values of a measurement that was read, and then skipped."""
    return Unused(tuple(choice.column - 1 for choice in choices[1:]), what, lines)


def unclear(question: str) -> str:
    """What values are called that raise this question."""
    return f"unclear values. {question.removesuffix('.')}"


def other_columns(
    table: Table, known: Sequence[Column], groups: Sequence[ColumnGroup]
) -> list[Unused]:
    """Every column that is in no group's layout, by what it holds."""
    read = [column for group in groups for column in group.columns.values()]
    read += [g.context["second_frequency"] for g in groups if "second_frequency" in g.context]
    rest = set(range(len(table.headers))) - table.blank - {column.position for column in read}
    if not rest:
        return []
    serving = {column for group in groups for column in (*group.context.values(), *group.derived)}
    columns = {column.position: column for column in known}
    # The user's choice, or a note on replicates and their mean, explains what was passed over.
    is_explained = any(c.basis == "corrected" for c in read) or any(g.notes for g in groups)
    found = defaultdict(list)
    for i in sorted(rest):
        if i in columns:
            what, may_be_data = _what(columns[i], read, serving)
        elif i in table.meanings:
            what, may_be_data = "no numbers, or none that are needed", False
        else:
            what, may_be_data = "unknown headers" if table.headers[i].name else "no headers", False
        found[what, may_be_data and not is_explained].append(i)
    return [Unused(tuple(own), what, may_be_data=may) for (what, may), own in found.items()]


def _what(column: Column, read: Sequence[Column], serving: Collection[Column]) -> tuple[str, bool]:
    """What a known column holds, and whether that could be a measurement of its own."""
    quantity = column.meaning.quantity
    if column in serving or quantity not in _VALUES:
        return _AUXILIARY, False
    if is_marked(column):
        return "errors, residuals or a fit, by their headers", False
    rivals = [other for other in read if other.meaning.quantity == quantity]
    if not rivals:
        return _AUXILIARY, False
    if any(_is_proportional(column, other) for other in rivals):
        return "the same numbers as in a column that was read", False
    return "further values of a quantity that was read", "vague" not in column.meaning.traits


def _is_proportional(one: Column, other: Column) -> bool:
    """Whether they are equal, but for a factor if their units differ."""
    ratio = np.log(np.abs(one.numbers / other.numbers))
    ratio = ratio[np.isfinite(ratio)]
    factor = np.median(ratio) if ratio.size and one.meaning.unit != other.meaning.unit else 0.0
    return bool(ratio.size and np.median(np.abs(ratio - factor)) < SAME_NUMBERS)


def _spans(columns: Iterable[int]) -> str:
    """Such as '2, 6–9', counted from 1."""
    numbers = np.array(sorted(columns)) + 1
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1)
    spans = [f"{run[0]}–{run[-1]}" if run.size > 1 else str(run[0]) for run in runs]
    return ", ".join(spans[:SPANS_NAMED]) + ", …" * (len(spans) > SPANS_NAMED)
