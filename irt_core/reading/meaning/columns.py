"""From a table to its known columns: what each holds, by its header, the user or its numbers."""

import bisect
import math
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath

import numpy as np

from irt_core.arrays import Floats
from irt_core.data.origin import Basis
from irt_core.reading.meaning import headerless
from irt_core.reading.meaning.corrections import Corrections
from irt_core.reading.meaning.namesakes import in_context
from irt_core.reading.meaning.runs import FEWEST_ROWS
from irt_core.reading.problems import Unclear
from irt_core.reading.tables import remarks
from irt_core.reading.tables.headers import Header
from irt_core.reading.tables.table import Table
from irt_core.reading.tables.titles import NUMBERED
from irt_core.reading.tables.values import decimal_marks, read_numbers, read_words
from irt_core.reading.words.names import Meaning, meaning_as, understand
from irt_core.reading.words.numerals import is_placeholder, looks_numeric, number
from irt_core.reading.words.units import is_unit
from irt_core.reading.words.vocabulary import KNOWN, LAYOUTS, SUFFIXES

MOST_UNNAMED = 20


@dataclass(frozen=True, eq=False)
class Column:
    """A column, counted from 0, and its numbers as written; for text, positions in `words`.

    `band` counts the empty columns to its left, and `section` is the title that it stands under.
    """

    position: int
    header: Header
    meaning: Meaning
    basis: Basis
    numbers: Floats
    words: list[str]
    note: str
    band: int
    section: str

    @cached_property
    def extent(self) -> tuple[int, int]:
        """The first and the last row that hold a number."""
        known = np.isfinite(self.numbers)
        return int(known.argmax()), known.size - 1 - int(known[::-1].argmax())

    def __str__(self) -> str:
        header = f" (“{self.header}”)" if str(self.header) else ""
        return f"column {self.position + 1}{header}"


def has_names(table: Table) -> bool:
    """Whether anything other than units stands over the columns, or their files name them."""
    return any("guessed" in meaning.traits for meaning in table.meanings.values()) or any(
        header.name and not is_unit(header.name) for header in table.headers
    )


def known_columns(table: Table, corrections: Corrections, name: str) -> list[Column]:
    """The columns that hold a known quantity and are not empty, from left to right."""
    chosen, meanings = corrections.columns, in_context(table) if has_names(table) else {}
    guessed = {} if chosen else _by_convention(table, name, meanings)
    unnamed = not has_names(table) and not guessed
    held = {i: m.quantity for i, m in meanings.items()}
    held |= {i: quantity for quantity, i in (guessed | chosen).items()}
    textual = {i for i, quantity in held.items() if KNOWN[quantity].dimension == "text"}
    numeric = {*held, *range(min(len(table.headers), MOST_UNNAMED) * unnamed)} - textual
    marks, notes = decimal_marks(table, sorted(numeric))
    values = {i: v for i, v in read_numbers(table, marks).items() if np.isfinite(v).any()}
    for i in (i for i in numeric if held.get(i) == "temperature" and i in values):
        _check_temperatures(table, i, values[i])
    if unnamed:
        guessed = headerless.complete(chosen, list(values)) if chosen else headerless.guess(values)

    # Rivals of a measurement's own columns stay, since they show what else belongs to which.
    replaced = (guessed | chosen).keys() & {"sample", "temperature", "second_frequency"}
    meanings = {i: m for i, m in meanings.items() if m.quantity not in replaced}
    bases: dict[int, Basis] = {
        i: "assumed" if m.qualifier or "guessed" in m.traits else "stated"
        for i, m in meanings.items()
    }
    for quantity, i in (guessed | chosen).items():
        header = table.headers[i]
        if i not in values and i not in textual:
            raise Unclear(f"Column {i + 1} holds no numbers. Choose another for {quantity}.")
        unit = header.unit or (header.name if unnamed else "")
        # RepTate's creep files hold a strain, which is divided by the stress later.
        is_named = not unnamed and (quantity != "compliance" or quantity in chosen)
        unit *= is_named or unnamed
        meanings[i] = meaning_as(quantity, header.name * is_named, unit)
        bases[i] = "corrected" if quantity in chosen else "assumed"
    words = {}
    for i, (positions, texts) in read_words(table, textual).items():
        values[i], words[i] = positions, texts
    sections, blank = _sections(table), sorted(table.blank)
    return [
        Column(
            i,
            table.headers[i],
            meanings[i],
            bases[i],
            values[i],
            words.get(i, []),
            notes.get(i, ""),
            bisect.bisect(blank, i),
            sections[i],
        )
        for i in sorted(meanings.keys() & values.keys())
    ]


def _check_temperatures(table: Table, column: int, numbers: Floats) -> None:
    """An empty cell repeats the temperature above it. One such as (10) or RT does not."""
    if np.isfinite(numbers).all():
        return
    positions, words = read_words(table, [column])[column]
    is_text = [not (looks_numeric(word) or is_placeholder(word) or not word) for word in words]
    rows = np.flatnonzero(np.array(is_text)[positions.astype(int)])
    if rows.size >= FEWEST_ROWS:
        raise Unclear(
            f"The temperature in line {table.rows[rows[0]] + 1}, column {column + 1}, is "
            f"“{words[int(positions[rows[0]])][:40]}”. Give one plain number in each cell, such "
            "as -10.5, and the unit in the header."
        )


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


def incomplete(table: Table) -> str:
    """The remedy for a table of frequencies that no choice of columns can make a sweep, or ''."""
    if not any(meaning.quantity == "frequency" for meaning in table.meanings.values()):
        return ""
    cells = table.sheet.cells(int(table.rows[0]))
    if len(table.headers) - len(table.blank) < 3:
        cause = "It has only one column beside the frequencies"
    elif len(table.meanings) == 1 and _names_a_modulus(table.sheet.name):
        cause = "Its sheet is named after one modulus, and no sheet plainly has the other"
    elif any(map(_names_a_modulus, cells[:20])):
        cause = "Its rows name the moduli, and cannot be paired with certainty"
    else:
        return ""
    return f"{cause}. A sweep needs both moduli: copy them into two columns of one table."


def _names_a_modulus(text: str) -> bool:
    meaning = None if NUMBERED.fullmatch(text) else understand(text)
    return meaning is not None and meaning.quantity in ("storage", "loss")


def _sections(table: Table) -> list[str]:
    """The title over each column, which holds until the next, an empty column or the same name."""
    sections, title, seen = [], "", set[str]()
    for i, header in enumerate(table.headers):
        if header.title or i in table.blank or header.name in seen:
            title, seen = header.title, set()
        seen.add(header.name)
        sections.append(title)
    return sections


def _by_convention(table: Table, name: str, meanings: dict[int, Meaning]) -> dict[str, int]:
    """RepTate's first columns, where the table's own names do not say otherwise."""
    title = SUFFIXES.get(PurePath(name).suffix.lower())
    if title is None and remarks.constant(table, "gamma"):
        title = "G(t)"
    elif title is None and remarks.constant(table, "stress"):
        title = "J(t)"
    elif title is None and remarks.parameters(table) and len(table.headers) > 3:
        title = "G′ and G″"
    first = table.sheet.cells(int(table.rows[0]))
    numeric = [i for i, cell in enumerate(first) if looks_numeric(cell)]
    if title is None or len(numeric) < len(LAYOUTS[title]):
        return {}
    convention = dict(zip(LAYOUTS[title], numeric, strict=False))
    found = {i: m.quantity for i, m in meanings.items() if i in numeric}
    if title == "J(t)":
        has_stress = "stress" in found.values() or not remarks.constant(table, "stress")
        if has_stress or "%" in str(table.headers[numeric[1]]):
            return {}
    stands_for = {"strain": "compliance"} if title == "J(t)" else {"stress": "modulus"}
    found = {i: stands_for.get(quantity, quantity) for i, quantity in found.items()}
    if any(found.get(i, quantity) != quantity for quantity, i in convention.items()):
        return {}
    if has_names(table) and not found.keys() & convention.values():
        return {}
    has_strain = "strain" in found.values() and title == "G(t)"
    named = {meaning.quantity for meaning in meanings.values()}
    return {} if has_strain else {q: i for q, i in convention.items() if q not in named}
