"""Columns that are named as a measurement is, but hold its scatter, a fit or its replicates."""

import re
from collections.abc import Sequence

import numpy as np

from irt_core.reading.meaning.columns import Column
from irt_core.reading.words.vocabulary import WORDS, name_key

SAME_MEAN = 0.05  # relative; rounding, or a geometric mean, explains so much
COLUMNS_NAMED = 8

_REASONS = {
    "scatters": "their headers mark them as errors or residuals",
    "models": "their headers mark them as a fit",
    "means": "they are replicates, whose mean was used",
}


def measured(candidates: Sequence[list[Column]]) -> tuple[list[list[Column]], list[str]]:
    """Of each quantity's columns those that hold measurements, and notes on the others."""
    kept, notes = list(candidates), list[str]()
    if all(len(columns) == 1 for columns in kept):
        return kept, notes
    for kind, reason in _REASONS.items():
        unused = [
            _replicates(columns) if kind == "means" else _marked(columns, kind) for columns in kept
        ]
        if positions := sorted(column.position + 1 for columns in unused for column in columns):
            listed = ", ".join(map(str, positions[:COLUMNS_NAMED]))
            more = ", …" * (len(positions) > COLUMNS_NAMED)
            notes.append(f"Columns that were not used ({listed}{more}): {reason}.")
        kept = [[c for c in cs if c not in out] for cs, out in zip(kept, unused, strict=True)]
    return kept, notes


def _says(column: Column, kind: str) -> bool:
    if kind == "scatters" and name_key(column.header.title.split(", ")[-1]) in WORDS["tallies"]:
        return True
    words = re.findall(r"[^\W\d_]+", f"{column.header.name} {column.section}")
    return any(name_key(word) in WORDS[kind] for word in words)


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
