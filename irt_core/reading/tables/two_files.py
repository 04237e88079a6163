"""G′ in one file and G″ in another, as a figure's digitiser writes them, as one table."""

import re
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath

from irt_core.data.degrees import named_temperature
from irt_core.data.spelling import tidy
from irt_core.errors import InputError
from irt_core.reading.limits import MOST_REWRITTEN_ROWS
from irt_core.reading.tables import remarks
from irt_core.reading.tables.halves import side_by_side
from irt_core.reading.tables.headers import Header
from irt_core.reading.tables.table import Table
from irt_core.reading.tables.titles import NUMBERED
from irt_core.reading.words.names import Meaning, meaning_as
from irt_core.reading.words.vocabulary import KNOWN, NAMES, PAIRED, name_key

MODULI = ("storage", "loss")
MOST_WORDS, LONGEST_NAME = 30, 4  # words in a file's name, and in that of a modulus

_WORD = re.compile(r"[^\W_]+'*")
_REMEDY = "Give two files that each hold one table, of the frequency and one modulus."


@dataclass(frozen=True)
class Half:
    """What is known of a file that holds one modulus against the frequency, or may do.

    `modulus` is 'storage', 'loss', or '' if neither a header nor the file's name says which.
    `rest` is the name without the modulus. It `is_stated` unless it is only called G1 or G2.
    """

    modulus: str
    rest: str
    is_stated: bool = False
    is_tensile: bool = False

    def matches(self, other: "Half") -> bool:
        """Whether they are the two moduli under names that are otherwise the same."""
        is_alike = name_key(self.rest) == name_key(other.rest)
        return is_alike and {self.modulus, other.modulus} == set(MODULI)


def half_by_name(name: str) -> Half:
    """What a name such as 'PS_Gprime.csv' or 'loss modulus, gel.txt' says."""
    stem = tidy(PureWindowsPath(name).stem)
    words = list(_WORD.finditer(stem))[:MOST_WORDS]
    for length in range(LONGEST_NAME, 0, -1):
        for first, last in zip(words, words[length - 1 :], strict=False):
            written = stem[first.start() : last.end()]
            meanings = NAMES.get(name_key(written), {})
            for modulus in (q for q in MODULI if "with_unit" not in meanings.get(q, ["with_unit"])):
                parts = stem[: first.start()], stem[last.end() :]
                rest = " ".join(filter(None, (part.strip(" _,;-") for part in parts)))
                is_stated = not NUMBERED.fullmatch(written.upper())
                return Half(modulus, rest, is_stated, "tensile" in meanings[modulus])
    return Half("", stem)


def half_of(tables: list[Table], name: str) -> Half | None:
    """None unless the file has one table, which holds one modulus or two unknown columns."""
    if len(tables) != 1:
        return None
    table, named = tables[0], half_by_name(name)
    known = {m.quantity for m in table.meanings.values() if "vague" not in m.traits}
    if known & PAIRED:
        modulus = "".join(known & PAIRED)
        is_half = modulus in MODULI and ("frequency" in known or len(_columns(table)) == 2)
        return replace(named, modulus=modulus, is_stated=True) if is_half else None
    is_plain = known <= {"frequency"} and len(_columns(table)) == 2
    return named if is_plain else None


def joined_files(files: list[tuple[str, list[Table]]]) -> Table:
    """One table from the name and the tables of each file. Unless they say, G′ is the first."""
    halves = [half_of(tables, name) for name, tables in files]
    names = [f"“{name}”" if name else f"file {n}" for n, (name, _) in enumerate(files, 1)]
    one, other = halves
    if one is None or other is None:
        raise InputError(f"{names[halves.index(None)]} is not one half of a sweep. {_REMEDY}")
    if one.modulus == other.modulus != "":
        raise InputError(f"Both files hold {KNOWN[one.modulus].symbol}. {_REMEDY}")
    order = (1, 0) if one.modulus == "loss" or other.modulus == "storage" else (0, 1)
    left, right = (
        _as_modulus(files[i][1][0], modulus, (one, other)[i].is_tensile)
        for i, modulus in zip(order, MODULI, strict=True)
    )
    _check_alike([(name, tables[0]) for name, tables in files])
    note = f"G′ is from {names[order[0]]} and G″ from {names[order[1]]}, in the columns after it."
    if lost := right.strays.size + right.ragged.size:
        note += f" Lines of the second that are no rows of numbers were not read: {lost:,}."
    whole = side_by_side(left, right)
    return replace(whole, sheet=replace(whole.sheet, is_open_ended=False), note=note)


def _columns(table: Table) -> list[int]:
    return [i for i in range(len(table.headers)) if i not in table.blank]


def _as_modulus(table: Table, modulus: str, is_tensile: bool) -> Table:
    """With a meaning for the columns that no header names, and the units that its text gives."""
    if not 0 < table.rows.size <= MOST_REWRITTEN_ROWS:
        raise InputError(f"Each of two files may have up to {MOST_REWRITTEN_ROWS:,} rows.")
    meanings, headers = dict(table.meanings), list(table.headers)
    for quantity, i in zip(("frequency", modulus), _columns(table), strict=False):
        if all(meaning.quantity != quantity for meaning in meanings.values()):
            if i in meanings and "vague" not in meanings[i].traits:
                raise InputError(f"The frequency has to be the first of two columns. {_REMEDY}")
            found = meaning_as(quantity, headers[i].name, headers[i].unit)
            traits = {"guessed", "angular" * (quantity == "frequency" and not found.unit)}
            traits |= {"tensile"} if is_tensile and quantity == modulus else set()
            meanings[i] = Meaning(quantity, found.unit, traits=found.traits | traits - {""})
    for i, meaning in meanings.items():
        hints = remarks.unit_hints(table, KNOWN[meaning.quantity].dimension)
        if not meaning.unit and hints:
            unit = " or ".join(sorted(hints))
            meanings[i] = replace(meaning, unit=unit)
            headers[i] = Header(headers[i].name, unit, headers[i].title)
    return replace(table, meanings=meanings, headers=tuple(headers))


def _check_alike(files: list[tuple[str, Table]]) -> None:
    """Refuse two files that state different temperatures or samples."""
    facts = [
        {
            "temperatures": {found[:2] for found in remarks.stated_temperatures(table)}
            or named_temperature(PureWindowsPath(name).stem),
            "samples": remarks.sample_name(table)
            or {meaning.qualifier for meaning in table.meanings.values()} - {""},
        }
        for name, table in files
    ]
    for what, one in facts[0].items():
        if one and type(other := facts[1][what]) is type(one) and other and other != one:
            raise InputError(
                f"The two files state different {what}. Give both moduli of one sweep."
            )
