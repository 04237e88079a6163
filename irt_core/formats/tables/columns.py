"""From a table to its known columns: what each holds, by its header, the user or its numbers."""

from dataclasses import dataclass, replace
from pathlib import PurePath

import numpy as np

from irt_core.arrays import Floats
from irt_core.formats.origin import Basis
from irt_core.formats.tables import headerless, remarks
from irt_core.formats.tables.corrections import Corrections
from irt_core.formats.tables.finding import Table
from irt_core.formats.tables.headers import Header
from irt_core.formats.tables.names import Meaning, meaning_as, understand
from irt_core.formats.tables.numerals import looks_numeric
from irt_core.formats.tables.problems import Unclear
from irt_core.formats.tables.units import is_unit
from irt_core.formats.tables.values import decimal_marks, read_numbers
from irt_core.formats.tables.vocabulary import KNOWN, LAYOUTS, SUFFIXES

MOST_UNNAMED = 20


@dataclass(frozen=True, eq=False)
class Column:
    """A column, counted from 0, and its numbers as written. A column of text has none."""

    position: int
    header: Header
    meaning: Meaning
    basis: Basis
    numbers: Floats
    note: str = ""

    def __str__(self) -> str:
        header = f" (“{self.header}”)" if str(self.header) else ""
        return f"column {self.position + 1}{header}"


def has_names(table: Table) -> bool:
    """Whether anything other than units stands over the columns."""
    return any(header.name and not is_unit(header.name) for header in table.headers)


def known_columns(table: Table, corrections: Corrections, name: str) -> list[Column]:
    """The columns that hold a known quantity and at least one number, from left to right."""
    chosen, meanings = corrections.columns, {}
    if has_names(table):
        meanings = _by_header(table)
    guessed = _by_convention(table, name, meanings) if not chosen else {}
    unnamed = not has_names(table) and not guessed
    wanted = {*meanings, *chosen.values(), *guessed.values()}
    wanted |= set(range(len(table.headers))[:MOST_UNNAMED] if unnamed else ())
    is_text = {i for i, m in meanings.items() if KNOWN[m.quantity].dimension == "text"}
    is_text = (is_text - set(chosen.values())) | {chosen.get("sample", -1)}
    marks, notes = decimal_marks(table, sorted(wanted - is_text))
    values = {i: v for i, v in read_numbers(table, marks).items() if np.isfinite(v).any()}
    if unnamed:
        guessed = headerless.complete(chosen, list(values)) if chosen else headerless.guess(values)

    meanings = {i: m for i, m in meanings.items() if m.quantity not in guessed | chosen}
    bases: dict[int, Basis] = {
        i: "assumed" if m.qualifier else "stated" for i, m in meanings.items()
    }
    for quantity, i in (guessed | chosen).items():
        header = table.headers[i]
        if i not in values and quantity != "sample":
            raise Unclear(f"Column {i + 1} holds no numbers. Choose another for {quantity}.")
        unit = header.unit or (header.name if unnamed else "")
        meanings[i] = meaning_as(quantity, "" if unnamed else header.name, unit)
        bases[i] = "corrected" if quantity in chosen else "assumed"
    return [
        Column(
            i, table.headers[i], meanings[i], bases[i], values.get(i, np.empty(0)), notes.get(i, "")
        )
        for i in sorted(meanings)
        if i in values or i in is_text
    ]


def _by_header(table: Table) -> dict[int, Meaning]:
    meanings = {
        i: meaning
        for i, header in enumerate(table.headers)
        if (meaning := understand(header.name, header.unit)) and not _is_namesake(meaning)
    }
    quantities = {meaning.quantity for meaning in meanings.values()}
    if quantities & {"modulus", "compliance", "stress"} and not quantities & {"time", "frequency"}:
        # In a header written in capitals, T may be the time.
        for i in meanings:
            if table.headers[i].name == "T" and not meanings[i].unit:
                meanings[i] = replace(meanings[i], quantity="time")
    return meanings


def _is_namesake(meaning: Meaning) -> bool:
    """Whether a short name has the unit of something else, as in E (V) or T (µN·m)."""
    return (
        bool(meaning.traits & {"vague", "capital"})
        and meaning.has_strange_unit
        and ("tensile" not in meaning.traits or "vague" in meaning.traits)
    )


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
