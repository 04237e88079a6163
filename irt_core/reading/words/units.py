"""Units as people spell them, and their conversion to SI."""

import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache

from irt_core.arrays import Floats
from irt_core.data.spelling import tidy
from irt_core.reading.words.vocabulary import KNOWN, UNITS

_ZERO_CELSIUS = {"K": 273.15, "°F": 32.0}
# For each dimension, the powers of ten without a name, and the units whose logarithms are plotted.
_OFFERED = {
    "frequency": ((), ("rad/s", "Hz")),
    "pressure": ((1, 4, 7, 8, 10), ("Pa", "kPa", "MPa", "GPa", "dyn/cm²", "kgf/cm²", "psi", "ksi")),
    "viscosity": ((1, 2, 4, 5), ("Pa·s", "P")),
    "compliance": ((-10, -8, -7, -5, -4), ("1/Pa", "1/MPa", "cm²/dyn")),
    "time": ((), ("s", "min")),
    "area": ((), ("m²", "µm²")),
}
# After a unit of time, these say when the load was applied: at the first row, or at zero.
FROM_FIRST_ROW, AS_WRITTEN = "from the first row", "as written"
_WITH_ORIGIN = re.compile(rf"(.+?),? ({FROM_FIRST_ROW}|{AS_WRITTEN})")
_LOGARITHMIC = re.compile(r"(log_?10|log|lg|ln)[ _(\[]+(.+)", re.IGNORECASE)
_SYMBOL_FIRST = re.compile(r"\|?[Gg][\W_]")  # "G′ Pa" is a name and a unit, not GPa
_POWER_OF_TEN = re.compile(r"(?:10\^|1[eE])([-+]?\d\d?)[ *·]*([^\d(\[].*)")


@dataclass(frozen=True)
class Unit:
    """A unit and its size in SI. It is not `certain` where only the case tells MPa from mPa.

    If it has a `base`, the numbers are logarithms to that base. A time may have an `origin`.
    """

    name: str
    size: float
    certain: bool = True
    base: float = 0.0
    origin: str = ""

    def to_si(self, values: Floats) -> Floats:
        """The values in SI, but temperatures in °C."""
        values = self.base**values if self.base else values
        return (values - _ZERO_CELSIUS.get(self.name, 0.0)) * self.size


def _key(text: str) -> str:
    text = tidy(text).replace("μ", "u").replace("Μ", "U").replace("Ω", "ohm").replace("°", "deg")
    # A character that was lost in decoding must not turn µs into s.
    return re.sub(r"[^\w/%?\ufffd]|_", "", re.sub(r"^\W*[?\ufffd¡ø](?=C)", "", text))


_SPELLINGS = {
    dimension: {
        _key(spelling): Unit(name, size)
        for name, (size, *others) in units.items()
        for spelling in (name, *others)
    }
    for dimension, units in UNITS.items()
}


def _in_any_case(spellings: dict[str, Unit]) -> dict[str, Unit]:
    folded: dict[str, Unit] = {}
    for key, unit in spellings.items():
        first = folded.setdefault(key.lower(), unit)
        if first.name != unit.name:
            folded[key.lower()] = replace(first, certain=False)
    return folded


_FOLDED = {dimension: _in_any_case(spellings) for dimension, spellings in _SPELLINGS.items()}


@lru_cache(1024)
def find_unit(text: str, dimension: str) -> Unit | None:
    """The unit of this dimension that `text` spells, such as 'kPa', '10^5 Pa' or 'log10 Hz'."""
    if dimension == "time" and (counted := _WITH_ORIGIN.fullmatch(text[:60])):
        unit = find_unit(counted[1], dimension)
        return unit and replace(unit, name=f"{unit.name} {counted[2]}", origin=counted[2])
    if logarithm := _LOGARITHMIC.fullmatch(tidy(text[:60]).strip("()[] ")):
        unit = find_unit(logarithm[2], dimension)
        name, base = ("ln", math.e) if logarithm[1].lower() == "ln" else ("log10", 10.0)
        return (
            replace(unit, name=f"{name} {unit.name}", base=base) if unit and not unit.base else None
        )
    if scaled := _POWER_OF_TEN.fullmatch(tidy(text).strip("()[] ")):
        unit = find_unit(scaled[2], dimension)
        power = int(scaled[1])
        return unit and Unit(f"1e{power} {unit.name}", unit.size * 10.0**power, unit.certain)
    if dimension not in UNITS or not text.strip() or _SYMBOL_FIRST.match(text):
        return None
    key = _key(text)
    # Alone, an F is a frequency or a force, so `is_unit` must not know it.
    if dimension == "temperature" and key in ("F", "f"):
        key = _key("°F")
    return _SPELLINGS[dimension].get(key) or _FOLDED[dimension].get(key.lower())


def is_unit(text: str) -> bool:
    """Whether `text` spells a unit of any dimension."""
    return _is_unit(text[:40])


@lru_cache(1024)
def _is_unit(text: str) -> bool:
    key = _key(text).lower()
    is_known = bool(key) and any(key in spellings for spellings in _FOLDED.values())
    return is_known and not _SYMBOL_FIRST.match(text)


def offered_units(quantity: str) -> tuple[str, ...]:
    """The units of a quantity, then other powers of ten and logarithms where they are in use."""
    known = KNOWN[quantity]
    powers, logged = _OFFERED.get(known.dimension, ((), ()))
    clocks = ("s", "ms", "min", "h") * (known.dimension == "time")
    return (
        *known.units,
        *(f"{unit} {origin}" for unit in clocks for origin in (FROM_FIRST_ROW, AS_WRITTEN)),
        *(f"1e{power} {known.units[0]}" for power in powers),
        *(f"log10 {unit}" for unit in logged),
        *(f"ln {unit}" for unit in logged[:2]),
    )


def default_unit(dimension: str) -> Unit:
    """The unit that is assumed where nothing speaks for another."""
    return next(iter(_SPELLINGS[dimension].values()))
