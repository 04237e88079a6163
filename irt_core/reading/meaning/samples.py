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
    used = {column.position for column in (group.columns | group.context).values()}
    unused = [i for i in range(len(table.headers)) if i not in used][:MOST_COLUMNS_TRIED]
    others = functools.cache(lambda: read_words(table, unused))

    def divided(name: str, part: Indices) -> list[tuple[str, Indices]]:
        """Rows that repeat their axis at one temperature, by a column that tells them apart."""
        axis = course.axis[part]
        repeats = FEWEST_ROWS <= np.unique(axis).size <= part.size / 2
        if repeats and not group.label and temperature_spread(course, part) <= ONE_TEMPERATURE:
            for position, (keys, words) in others().items():
                if _separates(axis, keys[part]):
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
    named = []
    for part in grouped(rows, keys[rows]):
        word = words[int(keys[part[0]])][: remarks.LONGEST_LABEL]
        named.append((word if any(map(str.isalpha, word)) else f"{header} {word}".strip(), part))
    return named


def _separates(axis: Floats, keys: Floats) -> bool:
    """Whether each key has a few rows, and no value of the axis twice."""
    counts = np.unique(keys, return_counts=True)[1]
    pairs = np.unique(axis + 1j * keys).size
    return bool(counts.size > 1 and np.median(counts) >= 4 and pairs == axis.size)


def _is_heading(line: str, table: Table) -> bool:
    """Whether a line among the numbers names a temperature or a sample, and so begins another."""
    title = remarks.title(line, table)
    return bool(TEMPERATURE.search(title)) or name_key(title).startswith(WORDS["sample_keys"])
