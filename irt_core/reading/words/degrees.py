"""A temperature as a user types it, or as the name of a sample, a step or a file gives it."""

import re

import numpy as np

from irt_core.data.degrees import mentioned_temperature, without_temperature
from irt_core.data.measurements import ZERO_CELSIUS
from irt_core.data.spelling import tidy
from irt_core.errors import InputError
from irt_core.reading.words.units import find_unit
from irt_core.reading.words.vocabulary import WORDS

# Such as "Fig. 2C", "annealed at 80 °C" and "Tg = 105 °C".
_NOT_THE_TEST = re.compile(
    rf"""((?<![^\W_])(?:{"|".join(WORDS["not_the_test"])})(?:\ temperature)?[\ _.:=@(]*+(?:at[\ _])?
    [-+]?\d++(?:[.,]\d++)?[\ _]?(?:[°o]\ ?|deg\ ?)?[CKF](?![^\W_])\)?)""",
    re.IGNORECASE | re.VERBOSE,
)
_DOUBTS = {
    re.compile(r"(?<![\d.,-])\d[ _]?C(?![^\W_])"): "it could also be a label",
    re.compile(r"^\d+K$"): "it could also be a molar mass",
    re.compile(r"[^\s_=:(\[]-[\d.,]+ ?(?:°|deg)"): "the dash before it could also be a minus sign",
}


def named_temperature(name: str) -> tuple[float, str] | None:
    """The number and the unit of the temperature at which a name says that a test was made."""
    return mentioned_temperature(_NOT_THE_TEST.sub(" ", tidy(name[:200])))


def doubt_about(name: str) -> str:
    """How else the temperature in a name could be meant, or ''."""
    text = _NOT_THE_TEST.sub(" ", tidy(name[:200]))
    return next((doubt for spelling, doubt in _DOUBTS.items() if spelling.search(text)), "")


def specimen_in(name: str) -> str:
    """A name without the temperature of the test. That of a treatment tells specimens apart."""
    parts = _NOT_THE_TEST.split(tidy(name))
    if len(parts) == 1:
        return without_temperature(name)
    if named_temperature(name) is None:
        return name
    parts[::2] = [without_temperature(part).strip(" _,;-") for part in parts[::2]]
    return " ".join(filter(None, parts))


def parse_temperature(text: str) -> float:
    """The kelvin in what a user typed, such as '25C', '-10 °C' or '298.15K'."""
    found = re.fullmatch(r"([-+]?\d{1,4}(?:[.,]\d+)?) ?(\D+)", tidy(text))
    if not found or not (unit := find_unit(re.sub("^[Ff]$", "°F", found[2]), "temperature")):
        raise InputError(
            f"{text[:40]!r} is not a temperature with its unit, such as 25C or 298.15K."
        )
    kelvin = float(unit.to_si(np.array(float(found[1].replace(",", "."))))) + ZERO_CELSIUS
    if kelvin <= 0:
        raise InputError(f"{text[:40]!r} is not above absolute zero. Check its sign and its unit.")
    return kelvin
