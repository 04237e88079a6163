"""Tell apart the samples in a table that lists several, one below another or interleaved."""

import functools

import numpy as np

from irt_core.arrays import Floats, Indices
from irt_core.reading.meaning.columns import Column
from irt_core.reading.meaning.layouts import ColumnGroup
from irt_core.reading.meaning.runs import FEWEST_ROWS, Course, grouped, temperature_spread
from irt_core.reading.tables import remarks
from irt_core.reading.tables.table import Table
from irt_core.reading.tables.values import read_words
from irt_core.reading.words.names import TEMPERATURE
from irt_core.reading.words.vocabulary import WORDS, name_key

MOST_COLUMNS_TRIED = 5
ONE_TEMPERATURE = 0.4  # K; over a wider range, it may be what tells the runs apart


def samples(
    group: ColumnGroup, table: Table, course: Course, rows: Indices
) -> list[tuple[str, Indices]]:
    """The name, which may be '', and the rows of each sample."""
    # A vague name, such as "phi", may well be that of a concentration.
    context = [column for column in group.context.values() if "vague" not in column.meaning.traits]
    used = {column.position for column in (*group.columns.values(), *context)}
    unused = [i for i in range(len(table.headers)) if i not in used][:MOST_COLUMNS_TRIED]
    others = functools.cache(lambda: read_words(table, unused))

    def divided(name: str, part: Indices) -> list[tuple[str, Indices]]:
        """Rows that repeat their axis at one temperature, by a column that tells them apart."""
        axis = course.axis[part]
        repeats = FEWEST_ROWS <= np.unique(axis).size <= part.size / 2
        if not repeats or group.label:
            return [(name, part)]
        levels = _levels(course, part)
        is_ramp = not levels.any() and temperature_spread(course, part) > ONE_TEMPERATURE
        first = axis[levels == levels[0]]
        if is_ramp or np.unique(first).size > first.size / 2:
            return [(name, part)]
        for position, (keys, words) in others().items():
            if _separates(axis, keys[part], levels):
                named = _named(part, keys, words, table.headers[position].name)
                return [(f"{name}, {own}" if name else own, rows) for own, rows in named]
        return [(name, part)]

    column = group.context.get("sample")
    if column and _names_rows(column, group, rows):
        named = _named(rows, column.numbers, column.words, column.header.name)
        return [sample for name, part in named for sample in divided(name, part)]
    if len(found := divided("", rows)) > 1:
        return found
    titled = [line for line, text in table.subtitles.items() if _is_heading(text, table)]
    return [
        ("", part) for part in grouped(rows, np.searchsorted(titled, table.rows[rows], "right"))
    ]


def _names_rows(column: Column, group: ColumnGroup, rows: Indices) -> bool:
    """A column headed "Sample" may only number the rows, or head remarks beside the table."""
    counts = np.unique(column.numbers[rows], return_counts=True)[1]
    is_apart = all(column.band != own.band for own in group.columns.values())
    is_remark = is_apart and column.basis != "corrected" and counts.min() == 1
    return counts.size <= rows.size / 2 and not is_remark


def _named(rows: Indices, keys: Floats, words: list[str], header: str) -> list[tuple[str, Indices]]:
    named, keys = [], _respelled(keys, words)
    for part in grouped(rows, keys[rows]):
        word = words[int(keys[part[0]])][: remarks.LONGEST_LABEL]
        named.append((word if any(map(str.isalpha, word)) else f"{header} {word}".strip(), part))
    return named


def _respelled(keys: Floats, words: list[str]) -> Floats:
    """A name that only a row or two have is the usual one, if only case or punctuation differs."""
    counts = np.bincount(keys.astype(int), minlength=len(words))
    usual = {name_key(words[i]): i for i in np.flatnonzero(counts >= FEWEST_ROWS)}
    meant = np.arange(len(words), dtype=float)
    for i in np.flatnonzero(counts < FEWEST_ROWS - 1):
        meant[i] = usual.get(name_key(words[i]), i)
    return meant[keys.astype(int)]


def _levels(course: Course, rows: Indices) -> Indices:
    """For each row, the number of its temperature among the distinct ones, from 0."""
    if course.temperature is None:
        return np.zeros(rows.size, np.intp)
    known = np.unique(course.temperature[rows])
    edges = known[1:][np.diff(known) > ONE_TEMPERATURE]
    return np.searchsorted(edges, course.temperature[rows], side="right")


def _separates(axis: Floats, keys: Floats, levels: Indices) -> bool:
    """Whether each key has a few rows, and no value of the axis twice at one temperature.

    Among several temperatures, a key that has only one is the number of a step.
    """
    counts = np.unique(keys, return_counts=True)[1]
    isotherms = keys * (levels.max() + 1) + levels
    if levels.any() and np.unique(isotherms).size < 2 * counts.size:
        return False
    points = axis + 1j * isotherms
    repeats = np.unique(points, return_counts=True)[1]
    # A sweep may measure a few of its points several times in a row.
    is_once = repeats.size == 1 + np.count_nonzero(np.diff(points)) and np.mean(repeats > 1) < 0.25
    return bool(counts.size > 1 and np.median(counts) >= 4 and is_once)


def _is_heading(line: str, table: Table) -> bool:
    """Whether a line among the numbers names a temperature or a sample, and so begins another."""
    title = remarks.title(line, table)
    return bool(TEMPERATURE.search(title)) or name_key(title).startswith(WORDS["sample_keys"])
