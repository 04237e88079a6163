"""The user's choices of columns and units, checked and aimed at tables."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from irt_core.errors import InputError
from irt_core.reading.tables.table import Table
from irt_core.reading.words.units import Unit, find_unit
from irt_core.reading.words.vocabulary import QUANTITIES, name_key


@dataclass(frozen=True)
class Corrections:
    """What the user chose for one table. Columns are counted from 0."""

    columns: dict[str, int]
    units: dict[str, Unit]


def checked(given: object, argument: str) -> dict:
    """A copy of the `columns` or `units` argument, once its keys and types are right."""
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise InputError(f"{argument} must be a dictionary whose keys are such as 'frequency'.")
    for key, value in given.items():
        quantity = parse_key(key)[1]
        if argument == "units":
            _unit(quantity, value)
        elif isinstance(value, bool) or not isinstance(value, int | str):
            raise InputError(f"The column for {quantity} must be a number from 1 or a header.")
    return dict(given)


def parse_key(key: object) -> tuple[int | None, str]:
    """The table, if one is named, and the quantity of a key such as '2.frequency'."""
    found = re.fullmatch(r"(?:([0-9]{1,9})\.)?(\w+)", str(key))
    if not found or found[2] not in QUANTITIES:
        raise InputError(f"Unknown quantity {key!r}; choose one of {', '.join(QUANTITIES)}.")
    return int(found[1]) if found[1] else None, found[2]


def for_tables(
    tables: list[Table], columns: Mapping[str, int | str], units: Mapping[str, str]
) -> list[Corrections]:
    """The corrections of each table. Columns for all tables apply to those that have them all."""
    for key in (*columns, *units):
        if (number := parse_key(key)[0]) is not None and not 1 <= number <= len(tables):
            raise InputError(f"There is no table {number}; the file has {len(tables)}.")
    corrections, misfits = [], []
    for number, table in enumerate(tables, 1):
        own, shared = _aimed(columns, number), _aimed(columns, None)
        try:
            chosen = _positions(table, {q: c for q, c in shared.items() if q not in own})
        except InputError as misfit:
            chosen = {}
            misfits.append(misfit)
        chosen |= _positions(table, own)
        if len(set(chosen.values())) < len(chosen):
            raise InputError("One column was chosen for two quantities. Give each its own.")
        written = _aimed(units, None) | _aimed(units, number)
        corrections.append(Corrections(chosen, {q: _unit(q, u) for q, u in written.items()}))
    if misfits and len(misfits) == len(tables):
        raise misfits[0]
    return corrections


def _aimed(given: Mapping, number: int | None) -> dict:
    return {parse_key(key)[1]: value for key, value in given.items() if parse_key(key)[0] == number}


def _unit(quantity: str, written: object) -> Unit:
    known = QUANTITIES[quantity]
    if unit := isinstance(written, str) and find_unit(written, known.dimension):
        return unit
    remedy = f"choose one of {', '.join(known.units)}" if known.units else "it has none"
    raise InputError(f"Unknown unit {written!r} for {quantity}; {remedy}.")


def _positions(table: Table, chosen: Mapping[str, int | str]) -> dict[str, int]:
    return {quantity: _position(table, column) for quantity, column in chosen.items()}


def _position(table: Table, column: int | str) -> int:
    width = len(table.headers)
    if isinstance(column, int) or re.fullmatch(r"[0-9]{1,9}", column):
        if 1 <= int(column) <= width:
            return int(column) - 1
        raise InputError(f"There is no column {column}; choose one from 1 to {width}.")
    names = [(str(h), h.name, re.split(r" ?[(\[]", h.name)[0]) for h in table.headers]
    for spelling in (str.strip, name_key):
        matches = [i for i, ways in enumerate(names) if spelling(column) in map(spelling, ways)]
        if len(matches) == 1 and spelling(column):
            return matches[0]
    cause = "Several columns are" if matches else "No column is"
    raise InputError(f"{cause} headed {column!r}; give its number, from 1 to {width}.")
