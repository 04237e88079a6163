"""From a group's columns to values in SI, with an account of each unit."""

from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Floats
from irt_core.data.assumptions import Assumption
from irt_core.data.origin import Basis, Choice
from irt_core.reading.meaning.columns import Column
from irt_core.reading.meaning.corrections import Corrections
from irt_core.reading.meaning.layouts import ColumnGroup
from irt_core.reading.problems import Unclear
from irt_core.reading.tables import remarks
from irt_core.reading.tables.table import Table
from irt_core.reading.words.numerals import looks_numeric
from irt_core.reading.words.units import Unit, default_unit, find_unit
from irt_core.reading.words.vocabulary import KNOWN

RADIANS, HERTZ = Unit("rad/s", 1.0), Unit("Hz", 2 * np.pi)
MODULI = ("storage", "loss")
AGREEMENT = 0.03  # other columns prove a unit if most rows match them this closely
PROVEN = "the table's other columns prove it"


@dataclass(frozen=True, eq=False)
class Scaled:
    """The values of each quantity in SI, the choices behind them, and what was assumed."""

    values: dict[str, Floats]
    choices: tuple[Choice, ...]
    notes: tuple[str, ...]
    assumptions: tuple[Assumption, ...]
    axis_unit: Unit


def scale(group: ColumnGroup, table: Table, corrections: Corrections, name: str) -> Scaled:
    """Convert the layout's columns, and those of the others whose units are clear."""
    units = {
        quantity: unit
        for quantity, column in (group.context | group.columns).items()
        if (unit := corrections.units.get(quantity) or _stated(column))
    }
    values = {q: _converted(group.context[q], units[q]) for q in group.context if q in units}
    if "temperature" in group.context and "temperature" not in units:
        values["temperature"] = group.context["temperature"].numbers
    choices, used, reasons = {}, {}, dict[str, str]()
    # The axis comes last, since the moduli may prove its unit.
    axis, *others = group.columns
    for quantity in (*others, axis):
        column = group.columns[quantity]
        basis: Basis = "corrected" if quantity in corrections.units else "stated"
        unit, reason = units.get(quantity), "the header leaves some doubt"
        if unit is None:
            partners = [units[q] for q in others if q in units and _alike(q, quantity)]
            unit, reason = _assumed(column, group, table, name, values, partners)
        if basis == "stated" and reason and not (quantity in units and unit.certain):
            basis, reasons[quantity] = "assumed", reason
        values[quantity], used[quantity] = _converted(column, unit), unit
        header = str(column.header)
        choices[quantity] = Choice(
            quantity, column.position + 1, header, unit.name, column.basis, basis
        )
    ordered = tuple(choices[quantity] for quantity in group.columns)
    if own := group.context.get("second_frequency"):
        basis = "corrected" if "second_frequency" in corrections.units else "stated"
        if "second_frequency" not in units or (basis == "stated" and _is_named_alike(own, group)):
            units["second_frequency"], basis = used["frequency"], choices["frequency"].unit_basis
        unit = units["second_frequency"]
        values["second_frequency"] = _converted(own, unit)
        ordered += (
            Choice(
                "second_frequency", own.position + 1, str(own.header), unit.name, own.basis, basis
            ),
        )
    of_units = _units_assumed(ordered, reasons)
    notes = [assumption.detail for assumption in of_units.values()]
    if "modulus" in group.columns and (strain := remarks.constant(table, "gamma") or 1) != 1:
        # RepTate's .gt holds a stress, and its first line the strain.
        values["modulus"] = values["modulus"] / strain
        notes.append(f"The stress was divided by the strain in the first line, {strain:g}.")
    is_strain = "compliance" in group.columns and group.columns["compliance"].basis == "assumed"
    if is_strain and (stress := remarks.constant(table, "stress")):
        values["compliance"] = values["compliance"] / stress
        notes.append(f"The strain was divided by the stress in the first line, {stress:g} Pa.")
    notes = [*group.notes, *_column_notes(group), *_unnamed(group, table), *notes]
    assumptions = [assumption for reason, assumption in of_units.items() if reason != PROVEN]
    # A sample's name beside that of a quantity leaves no doubt about the column.
    if any(c.basis == "assumed" and not c.meaning.qualifier for c in group.columns.values()):
        assumptions.append(_columns_assumed(group))
    return Scaled(values, ordered, tuple(notes), tuple(assumptions), used[axis])


def _units_assumed(choices: tuple[Choice, ...], reasons: dict[str, str]) -> dict[str, Assumption]:
    """The assumed units, by the reason for them."""
    found = {}
    for reason in dict.fromkeys(reasons.values()):
        units = {c.quantity: c.unit for c in choices if reasons.get(c.quantity) == reason}
        taken = ", ".join(f"{KNOWN[quantity].symbol} in {unit}" for quantity, unit in units.items())
        found[reason] = Assumption(
            "unit_assumed", f"Assumed {taken}: {reason}.", tuple(units.values()), {**units}
        )
    return found


def _columns_assumed(group: ColumnGroup) -> Assumption:
    columns = {q: column for q, column in group.columns.items() if column.basis == "assumed"}
    taken = ", ".join(f"{KNOWN[q].symbol} in {column}" for q, column in columns.items())
    return Assumption(
        "columns_assumed",
        f"Assumed {taken}: no header says so exactly.",
        tuple(KNOWN[quantity].symbol for quantity in columns),
        {quantity: column.position + 1 for quantity, column in columns.items()},
    )


def _is_named_alike(column: Column, group: ColumnGroup) -> bool:
    """Whether a second column of frequencies has the unit of the first, whatever that is."""
    return column.meaning.unit == group.columns["frequency"].meaning.unit


def _alike(one: str, other: str) -> bool:
    return KNOWN[one].dimension == KNOWN[other].dimension


def _converted(column: Column, unit: Unit) -> Floats:
    numbers, traits = column.numbers, column.meaning.traits
    if traits & {"log", "ln"} and not unit.base:
        numbers = np.exp(numbers) if "ln" in traits else 10.0**numbers
    return unit.to_si(-numbers if "negated" in traits else numbers)


def _stated(column: Column) -> Unit | None:
    unit = find_unit(column.meaning.unit, KNOWN[column.meaning.quantity].dimension)
    if unit and column.meaning.quantity in ("frequency", "second_frequency"):
        is_angular = "angular" in column.meaning.traits
        if unit.name == "1/s":
            return RADIANS if is_angular else None
        if is_angular and unit.name == "Hz":
            return Unit(unit.name, unit.size, certain=False)
    return unit


def _assumed(
    column: Column,
    group: ColumnGroup,
    table: Table,
    name: str,
    values: dict[str, Floats],
    partners: list[Unit],
) -> tuple[Unit, str]:
    """The likeliest unit of a column that states none, and the reason for it."""
    quantity = column.meaning.quantity
    known = KNOWN[quantity]
    if known.dimension == "number" and not column.meaning.unit.endswith(("F/m", "%")):
        return default_unit("number"), ""
    if column.meaning.has_strange_unit:
        raise _question(column, f"“{column.meaning.unit}” is not a known unit for it")
    if "unnamed" in column.meaning.traits:
        raise _question(column, "only if that is what the figure's axis shows")
    if partners:
        return partners[0], "it has no unit, and the column that goes with it is in that one"
    if proven := _proven(column, group, values):
        return proven, PROVEN
    if len(beside := _units_beside(column, table)) > 1:
        raise _question(column, "it has no unit, and the columns like it have several")
    if beside:
        return beside.pop(), "it has no unit, and the columns like it are in that one"
    hints = {
        find_unit(hint, known.dimension) for hint in remarks.unit_hints(table, known.dimension)
    }
    if "angular" in column.meaning.traits and hints:
        hints = set() if RADIANS in hints else hints | {RADIANS}
    if len(hints) > 1:
        raise _question(column, "it has no unit, and the text around the table leaves it in doubt")
    if hints and (hint := hints.pop()):
        return hint, "the header gives no unit, and the text around the table names that one"
    if quantity in ("msd", "conductivity"):
        raise _question(column, "it has no unit")
    largest = np.nanmax(np.abs(column.numbers))
    if quantity == "phase" and largest < np.pi / 2:
        raise _question(column, "it has no unit, and could be in degrees or in radians")
    if quantity == "strain" and np.nanmedian(np.abs(column.numbers)) > 1:
        raise _question(column, "it has no unit, and could be a fraction or in per cent")
    if (
        quantity == "frequency"
        and _is_in_hertz(column, group)
        and not remarks.is_reptate(table, name)
    ):
        return HERTZ, "the file does not say whether Hz or rad/s is meant"
    return default_unit(known.dimension), "the file gives no unit"


def _units_beside(column: Column, table: Table) -> set[Unit]:
    """The units of the same quantity in the tables side by side, where only one may state it."""
    own, meanings = column.meaning, table.meanings.values()
    if own.quantity in MODULI:
        alike = [m for m in meanings if m.quantity in MODULI]
    else:
        alike = [m for m in meanings if (m.quantity, m.traits) == (own.quantity, own.traits)]
    units = (find_unit(meaning.unit, KNOWN[own.quantity].dimension) for meaning in alike)
    return {unit for unit in units if unit and unit.name != "1/s"}


def _is_in_hertz(column: Column, group: ColumnGroup) -> bool:
    if column.header.name:
        return "angular" not in column.meaning.traits
    return group.kind in ("permittivity", "impedance")


def _proven(column: Column, group: ColumnGroup, values: dict[str, Floats]) -> Unit | None:
    """The unit that makes |η*| = |G*|/ω, G(t) = σ/γ or J(t) = γ/σ hold."""
    quantity, context = column.meaning.quantity, group.context
    written = {q: c.numbers for q, c in context.items()} | values
    if quantity == "frequency" and {"storage", "loss", "complex_viscosity"} <= written.keys():
        in_si = np.hypot(written["storage"], written["loss"]) / written["complex_viscosity"]
    elif quantity == "strain" and {"stress", "modulus"} <= written.keys():
        in_si = written["stress"] / written["modulus"]
    elif quantity == "strain" and {"stress", "compliance"} <= written.keys():
        in_si = written["stress"] * written["compliance"]
    else:
        return None
    for name in KNOWN[quantity].units[:2]:
        unit = find_unit(name, KNOWN[quantity].dimension)
        if unit and np.mean(np.abs(unit.to_si(column.numbers) / in_si - 1) < AGREEMENT) > 0.5:
            return unit
    return None


def _question(column: Column, cause: str) -> Unclear:
    known = KNOWN[column.meaning.quantity]
    return Unclear(
        f"{known.label} is in {column}, but {cause}. "
        f"Choose the unit of {column.meaning.quantity}: {', '.join(known.units)}."
    )


def _unnamed(group: ColumnGroup, table: Table) -> list[str]:
    """A note on further columns without names, if they are enough to hold another measurement."""
    if not all(
        column.header.name and column.basis == "stated" for column in group.columns.values()
    ):
        return []
    last = max(i for i, header in enumerate(table.headers) if header.name)
    cells = (
        table.sheet.cells(int(table.rows[0]))[last + 1 :] if last + 1 < len(table.headers) else []
    )
    if sum(map(looks_numeric, cells)) < len(group.columns) - 1:
        return []
    return [f"The columns after column {last + 1} have no names, and were not read."]


def _column_notes(group: ColumnGroup) -> list[str]:
    notes = [column.note for column in group.columns.values() if column.note]
    if any(column.basis == "assumed" for column in group.columns.values()):
        notes.append(_columns_assumed(group).detail)
    for column in group.columns.values():
        if column.meaning.traits & {"log", "ln"}:
            base = "natural" if "ln" in column.meaning.traits else "base-10"
            notes.append(f"The values in {column} were taken as {base} logarithms.")
    return notes
