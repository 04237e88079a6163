"""Tell apart the samples in a table that lists several, one below another or interleaved."""

import numpy as np

from irt_core.arrays import Floats, Indices
from irt_core.reading.meaning.layouts import ColumnGroup
from irt_core.reading.meaning.runs import Course, grouped
from irt_core.reading.tables import remarks
from irt_core.reading.tables.table import Table
from irt_core.reading.tables.values import read_words
from irt_core.reading.words.names import TEMPERATURE
from irt_core.reading.words.vocabulary import WORDS, name_key

MOST_COLUMNS_TRIED = 5


def samples(
    group: ColumnGroup, table: Table, course: Course, rows: Indices
) -> list[tuple[str, Indices]]:
    """The name, which may be '', and the rows of each sample."""
    # A column headed "Sample" or "ID" may only number the rows.
    column = group.context.get("sample")
    if column and np.unique(column.numbers[rows]).size <= rows.size / 2:
        return _named(rows, column.numbers, column.words, column.header.name)
    repeats = np.unique(course.axis[rows]).size <= rows.size / 2
    if repeats and course.temperature is None and not group.label:
        known = {column.position for column in (group.columns | group.context).values()}
        unknown = [i for i in range(len(table.headers)) if i not in known]
        for position, (keys, words) in read_words(table, unknown[:MOST_COLUMNS_TRIED]).items():
            if _separates(course.axis[rows], keys[rows]):
                return _named(rows, keys, words, table.headers[position].name)
    titled = [line for line, text in table.subtitles.items() if _is_heading(text, table)]
    return [
        ("", part) for part in grouped(rows, np.searchsorted(titled, table.rows[rows], "right"))
    ]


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
