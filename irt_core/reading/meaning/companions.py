"""Columns that are named as a measurement is, but hold its scatter, a fit or its replicates."""

import re
from collections.abc import Sequence

import numpy as np

from irt_core.reading.meaning.columns import Column
from irt_core.reading.words.vocabulary import WORDS, name_key

SAME_MEAN = 0.05  # relative; rounding, or a geometric mean, explains so much
LARGEST_ERROR = 0.5  # relative, of a mean that is worth giving
COLUMNS_NAMED = 8

_REASONS = {
    "scatters": "their headers mark them as errors or residuals",
    "models": "their headers mark them as a fit",
    "means": "they are replicates, whose mean was used",
}


def measured(candidates: Sequence[list[Column]], axes: int) -> tuple[list[list[Column]], list[str]]:
    """Of each quantity's columns those that hold measurements, and notes on the others.

    The table has so many `axes`.
    """
    kept, notes = list(candidates), list[str]()
    if all(len(columns) == 1 for columns in kept):
        return kept, notes
    for kind, reason in _REASONS.items():
        unused = [
            _replicates(columns) if kind == "means" else _marked(columns, kind) for columns in kept
        ]
        if kind == "scatters" and all(
            _are_specimens(out, columns, axes) for columns, out in zip(kept, unused, strict=True)
        ):
            continue
        if positions := sorted(column.position + 1 for columns in unused for column in columns):
            listed = ", ".join(map(str, positions[:COLUMNS_NAMED]))
            more = ", …" * (len(positions) > COLUMNS_NAMED)
            notes.append(f"Columns that were not used ({listed}{more}): {reason}.")
        kept = [[c for c in cs if c not in out] for cs, out in zip(kept, unused, strict=True)]
    return kept, notes


def is_marked(column: Column) -> bool:
    """Whether its header calls it an error, a residual or a fit."""
    return _says(column, "scatters") or _says(column, "models")


def _says(column: Column, kind: str) -> bool:
    if kind == "scatters" and name_key(column.header.title.split(", ")[-1]) in WORDS["tallies"]:
        return True
    return not _words(column).isdisjoint(WORDS[kind])


def _words(column: Column) -> set[str]:
    return set(map(name_key, re.findall(r"[^\W\d_]+", f"{column.header.name} {column.section}")))


def _are_specimens(marked: list[Column], columns: list[Column], axes: int) -> bool:
    """Whether SE and CV are names like those beside them, and not the errors of those."""
    others = [column for column in columns if column not in marked]
    marks = [word for column in marked for word in _words(column) & set(WORDS["scatters"])]
    if len(set(marks) & set(WORDS["initials"])) != len(marked) or len(marks) != len(marked):
        return False
    names = [{*f"{c.meaning.qualifier} {c.section}".replace(",", " ").split()} for c in columns]
    # "Gel SE" beside "Gel" is the error of that, and so is "SE" beside no name at all.
    if any(a < b for a in names for b in names) or any(_says(c, "means") for c in columns):
        return not marked
    if len(others) > 1 or axes >= len(columns):
        return True
    ratios = (np.abs(column.numbers / others[0].numbers) for column in marked)
    return columns[0] in marked or all(np.mean(r > LARGEST_ERROR) > 0.5 for r in ratios)


def _marked(columns: list[Column], kind: str) -> list[Column]:
    """The columns with such a word in their headers, unless all have one."""
    marked = [column for column in columns if _says(column, kind)] if len(columns) > 1 else []
    return marked if len(marked) < len(columns) else []


def _replicates(columns: list[Column]) -> list[Column]:
    """The columns just before or just after a mean, if it is theirs."""
    means = _marked(columns, "means")
    bounds = [-1, *map(columns.index, means), len(columns)]
    found: list[Column] = []
    for n, mean in enumerate(means):
        before, after = (columns[bounds[k] + 1 : bounds[k + 1]] for k in (n, n + 1))
        found += next((side for side in (before, after) if _is_mean(mean, side)), [])
    return found


def _is_mean(mean: Column, others: list[Column]) -> bool:
    if len(others) < 2:
        return False
    values = np.array([column.numbers for column in others])
    ratio = np.nansum(values, axis=0) / np.isfinite(values).sum(axis=0) / mean.numbers
    ratio = ratio[np.isfinite(ratio)]
    return bool(ratio.size and np.median(np.abs(ratio - 1)) < SAME_MEAN)
