"""Shear or tension: the user's choice, and the warning where neither they nor the file said."""

from dataclasses import replace
from typing import TypeVar

from irt_core.data.measurements import Measurement, Mechanical, Symbol
from irt_core.data.summary import Badge, Remedy

M = TypeVar("M", bound=Measurement)

SYMBOLS: dict[str, Symbol] = {"shear": "G", "tension": "E"}  # by the setting `deformation`
NAMES = {symbol: name for name, symbol in SYMBOLS.items()}
ANSWERS = tuple(Remedy(f"Measured in {name}", {"deformation": name}) for name in SYMBOLS)


def with_deformation(measurement: M, deformation: str) -> M:
    """The measurement as made in "shear" or in "tension". No number changes."""
    symbol = SYMBOLS.get(deformation)
    if not (symbol and isinstance(measurement, Mechanical)):
        return measurement
    if measurement.symbol_assumed:
        return replace(measurement, symbol=symbol, symbol_assumed=False)
    if symbol == measurement.symbol:
        return measurement
    note = f"Taken as {deformation} by your choice; the data says {NAMES[measurement.symbol]}."
    return replace(measurement, symbol=symbol, notes=(*measurement.notes, note))


def deformation_findings(measurement: Mechanical) -> list[Badge]:
    """The warning, if shear or tension was assumed."""
    if not measurement.symbol_assumed:
        return []
    taken, other, factor = (
        ("Shear", "tension, bending or compression", "too stiff")
        if measurement.symbol == "G"
        else ("Tension", "shear", "too soft")
    )
    detail = (
        f"{taken} was assumed, since the file does not settle it. If the moduli were measured in "
        f"{other}, a simulation will be up to 3 times {factor}. Set the deformation."
    )
    return [Badge(f"{taken} assumed", "caution", detail, code="deformation_assumed")]
