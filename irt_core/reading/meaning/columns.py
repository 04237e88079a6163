"""From a table to its known columns: what each holds, by its header, the user or its numbers."""

import math
import re
from dataclasses import dataclass, replace
from pathlib import PurePath

import numpy as np

from irt_core.arrays import Floats
from irt_core.data.origin import Basis
from irt_core.reading.meaning import headerless
from irt_core.reading.meaning.corrections import Corrections
from irt_core.reading.problems import Unclear
from irt_core.reading.tables import remarks
from irt_core.reading.tables.finding import Table
from irt_core.reading.tables.headers import Header
from irt_core.reading.tables.values import decimal_marks, read_numbers, read_words
from irt_core.reading.words.names import Meaning, meaning_as
from irt_core.reading.words.numerals import looks_numeric, number
from irt_core.reading.words.units import is_unit
from irt_core.reading.words.vocabulary import KNOWN, LAYOUTS, SUFFIXES, name_key

MOST_UNNAMED = 20


@dataclass(frozen=True, eq=False)
class Column:
    """A column, counted from 0, and its numbers as written; for text, positions in `words`."""

    position: int
    header: Header
    meaning: Meaning
    basis: Basis
    numbers: Floats
    words: list[str]
    note: str

    def __str__(self) -> str:
        header = f" (“{self.header}”)" if str(self.header) else ""
        return f"column {self.position + 1}{header}"


def has_names(table: Table) -> bool:
    """Whether anything other than units stands over the columns."""
    return any(header.name and not is_unit(header.name) for header in table.headers)


def known_columns(table: Table, corrections: Corrections, name: str) -> list[Column]:
    """The columns that hold a known quantity and are not empty, from left to right."""
    chosen, meanings = corrections.columns, _by_header(table) if has_names(table) else {}
    guessed = {} if chosen else _by_convention(table, name, meanings)
    unnamed = not has_names(table) and not guessed
    held = {i: m.quantity for i, m in meanings.items()}
    held |= {i: quantity for quantity, i in (guessed | chosen).items()}
    textual = {i for i, quantity in held.items() if KNOWN[quantity].dimension == "text"}
    numeric = {*held, *range(min(len(table.headers), MOST_UNNAMED) * unnamed)} - textual
    marks, notes = decimal_marks(table, sorted(numeric))
    values = {i: v for i, v in read_numbers(table, marks).items() if np.isfinite(v).any()}
    if unnamed:
        guessed = headerless.complete(chosen, list(values)) if chosen else headerless.guess(values)

    meanings = {i: m for i, m in meanings.items() if m.quantity not in guessed | chosen}
    bases: dict[int, Basis] = {
        i: "assumed" if m.qualifier else "stated" for i, m in meanings.items()
    }
    for quantity, i in (guessed | chosen).items():
        header = table.headers[i]
        if i not in values and i not in textual:
            raise Unclear(f"Column {i + 1} holds no numbers. Choose another for {quantity}.")
        unit = header.unit or (header.name if unnamed else "")
        meanings[i] = meaning_as(quantity, "" if unnamed else header.name, unit)
        bases[i] = "corrected" if quantity in chosen else "assumed"
    words = {}
    for i, (positions, texts) in read_words(table, textual).items():
        values[i], words[i] = positions, texts
    return [
        Column(
            i,
            table.headers[i],
            meanings[i],
            bases[i],
            values[i],
            words.get(i, []),
            notes.get(i, ""),
        )
        for i in sorted(meanings.keys() & values.keys())
    ]


def unreadable(table: Table) -> str:
    """A question about a known column whose cells hold more than a number, or ''."""
    cells = table.sheet.cells(int(table.rows[0]))
    for i, meaning in table.meanings.items():
        cell = "".join(cells[i : i + 1])
        is_needed = any(meaning.quantity in layout for layout in LAYOUTS.values())
        if is_needed and re.match(r"\W{0,2}\d", cell) and math.isnan(number(cell)):
            return (
                f"Column {i + 1} (“{table.headers[i]}”) holds text such as “{cell[:40]}”. "
                "Give one plain number in each cell, and the unit in the header."
            )
    return ""


def _by_header(table: Table) -> dict[int, Meaning]:
    meanings = {i: meaning for i, meaning in table.meanings.items() if not _is_namesake(meaning)}
    quantities = {meaning.quantity for meaning in meanings.values()}
    if "temperature" not in quantities:
        nominal = (i for i, meaning in meanings.items() if meaning.quantity == "set_temperature")
        meanings |= {i: replace(meanings[i], quantity="temperature") for i in nominal}
    if "msd" in quantities:
        lags = [i for i, m in meanings.items() if "lag" in m.traits or _is_tau(table.headers[i])]
        for i in lags:
            time = meaning_as("time", table.headers[i].name, table.headers[i].unit)
            meanings[i] = replace(time, traits=time.traits | {"preferred"})
    else:
        meanings = {i: meaning for i, meaning in meanings.items() if "lag" not in meaning.traits}
    if quantities & {"modulus", "compliance", "stress"} and not quantities & {"time", "frequency"}:
        # In a header written in capitals, T may be the time.
        for i in meanings:
            if table.headers[i].name == "T" and not meanings[i].unit:
                meanings[i] = replace(meanings[i], quantity="time")
    return meanings


def _is_tau(header: Header) -> bool:
    """Beside a mean-squared displacement, τ is the lag time and not a stress."""
    return name_key(header.name).startswith("tau")


def _is_namesake(meaning: Meaning) -> bool:
    """Whether a short name has the unit of something else, as in E (V) or T (µN·m)."""
    is_short = "vague" in meaning.traits or meaning.traits >= {"capital", "names"}
    return is_short and meaning.has_strange_unit


def _by_convention(table: Table, name: str, meanings: dict[int, Meaning]) -> dict[str, int]:
    """RepTate's first columns, where the table's own names do not say otherwise."""
    title = SUFFIXES.get(PurePath(name).suffix.lower())
    if title is None and remarks.constant(table, "gamma"):
        title = "G(t)"
    elif title is None and remarks.parameters(table) and len(table.headers) > 3:
        title = "G′ and G″"
    first = table.sheet.cells(int(table.rows[0]))
    numeric = [i for i, cell in enumerate(first) if looks_numeric(cell)]
    if title is None or len(numeric) < len(LAYOUTS[title]):
        return {}
    convention = dict(zip(LAYOUTS[title], numeric, strict=False))
    found = {i: "modulus" if m.quantity == "stress" else m.quantity for i, m in meanings.items()}
    if any(found.get(i, quantity) != quantity for quantity, i in convention.items()):
        return {}
    if has_names(table) and not found.keys() & convention.values():
        return {}
    has_strain = "strain" in found.values() and title == "G(t)"
    named = {meaning.quantity for meaning in meanings.values()}
    return {} if has_strain else {q: i for q, i in convention.items() if q not in named}
