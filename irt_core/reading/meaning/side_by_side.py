"""Blocks of columns side by side that differ in what they hold, each with an axis of its own."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from irt_core.data.measurements import Creep, Measurement, Reference, Response, Spectrum
from irt_core.reading.meaning.columns import Column
from irt_core.reading.meaning.companions import is_marked
from irt_core.reading.meaning.layouts import ColumnGroup, column_groups, labelled
from irt_core.reading.problems import OtherTest, Unclear
from irt_core.reading.words.vocabulary import LAYOUTS

AXES = ("frequency", "time")
MECHANICAL = ("spectrum", "transient")
NEAR_COPY = 0.1  # the median of |ln(copy/original)|, for a fit or a restatement
_ORDER = list(LAYOUTS.values())


def all_groups(columns: list[Column]) -> list[ColumnGroup]:
    """The groups of the table as a whole, and then those of the blocks that it passes over."""
    blocks = _blocks(columns)
    if len(blocks) < 2 or any(column.basis == "corrected" for column in columns):
        return column_groups(columns)
    try:
        found = column_groups(columns)
    except Unclear:
        # An axis on its own is a rival of the one before it.
        if min(map(len, blocks)) < 2 or not (own := _own_groups(blocks)):
            raise
        best = min(map(_layout, own), key=_ORDER.index)
        found = [group for group in own if _layout(group) == best]
    taken = {column for group in found for column in group.columns.values()}
    layouts, kinds = set(map(_layout, found)), {*MECHANICAL, *(group.kind for group in found)}
    others = [
        replace(group, may_be_copy=True)
        for group in _own_groups([block for block in blocks if taken.isdisjoint(block)])
        if _layout(group) not in layouts and group.kind in kinds
    ]
    if len(found) == 1:  # it keeps the name that it has alone, since the others may be copies
        return found + labelled(found + others)[1:]
    return labelled(found + others)


def is_near_copy(measurement: Measurement, originals: Sequence[Measurement]) -> bool:
    """Whether it follows one of the originals as closely as a fit does, where they overlap."""
    kind, x, y = _curve(measurement)
    for other_kind, known_x, known_y in map(_curve, originals):
        inside = (x >= known_x.min(initial=np.inf)) & (x <= known_x.max(initial=-np.inf))
        if kind == other_kind and inside.sum() > min(x.size, known_x.size) / 2:
            misfit = np.abs(y[inside] - np.interp(x[inside], known_x, known_y))
            if np.median(misfit) < NEAR_COPY:
                return True
    return False


def _blocks(columns: list[Column]) -> list[list[Column]]:
    """Cut at empty columns, and where the name of an axis comes again."""
    blocks: list[list[Column]] = []
    axes: set[str] = set()
    for column in columns:
        name = column.header.name if column.meaning.quantity in AXES else None
        if not blocks or column.band != blocks[-1][0].band or name in axes:
            blocks.append([])
            axes = set()
        blocks[-1].append(column)
        axes |= set() if name is None else {name}
    return blocks


def _own_groups(blocks: list[list[Column]]) -> list[ColumnGroup]:
    found = []
    for block in blocks:
        try:
            groups = column_groups(block)
        except (OtherTest, Unclear):
            continue
        found += [group for group in groups if not any(map(is_marked, group.columns.values()))]
    return found


def _layout(group: ColumnGroup) -> tuple[str, ...]:
    return tuple(group.columns)


def _curve(measurement: Measurement) -> tuple[str, np.ndarray, np.ndarray]:
    """The quantity, and the logarithms of its axis, in order, and of its values."""
    m = measurement
    if isinstance(m, Spectrum):
        kind, x, y = "G*", m.omega, m.storage + 1j * m.loss
    elif isinstance(m, Response):
        kind, x, y = m.kind, m.omega, m.value
    elif isinstance(m, Reference):
        kind, x, y = "G", m.time, m.modulus + 0j
    elif isinstance(m, Creep):
        kind, x, y = "J", m.time, m.compliance + 0j
    else:
        kind, x, y = "", np.empty(0), np.empty(0, complex)
    rows = np.flatnonzero((x > 0) & np.isfinite(y) & (y != 0))
    rows = rows[np.argsort(x[rows])]
    return kind, np.log(x[rows]), np.log(y[rows])
