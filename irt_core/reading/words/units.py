"""Units as people spell them, and their conversion to SI."""

import re
from dataclasses import dataclass, replace

from irt_core.arrays import Floats
from irt_core.reading.words.vocabulary import UNITS, tidy

_ZERO_CELSIUS = {"K": 273.15, "°F": 32.0}
_POWER_OF_TEN = re.compile(r"(?:10\^|1[eE])([-+]?\d\d?)[ *·]*([^\d(\[].*)")


@dataclass(frozen=True)
class Unit:
    """A unit and its size in SI. It is not `certain` where only the case tells MPa from mPa."""

    name: str
    size: float
    certain: bool = True

    def to_si(self, values: Floats) -> Floats:
        """The values in SI, but temperatures in °C."""
        return (values - _ZERO_CELSIUS.get(self.name, 0.0)) * self.size


def _key(text: str) -> str:
    text = tidy(text).replace("μ", "u").replace("Ω", "ohm").replace("°", "deg")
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


def find_unit(text: str, dimension: str) -> Unit | None:
    """The unit of this dimension that `text` spells, such as 'kPa', '[Pa·s]' or '10^5 Pa'."""
    if scaled := _POWER_OF_TEN.fullmatch(tidy(text).strip("()[] ")):
        unit = find_unit(scaled[2], dimension)
        power = int(scaled[1])
        return unit and Unit(f"1e{power} {unit.name}", unit.size * 10.0**power, unit.certain)
    # "G′ Pa" is a name and a unit, not GPa.
    if dimension not in UNITS or not text.strip() or re.match(r"[Gg][\W_]", text):
        return None
    key = _key(text)
    return _SPELLINGS[dimension].get(key) or _FOLDED[dimension].get(key.lower())


def is_unit(text: str) -> bool:
    """Whether `text` spells a unit of any dimension."""
    key = _key(text[:40]).lower()
    return bool(key) and any(key in spellings for spellings in _FOLDED.values())


def default_unit(dimension: str) -> Unit:
    """The unit that is assumed where nothing speaks for another."""
    return next(iter(_SPELLINGS[dimension].values()))
