"""A temperature as a user types it, and the doubts about one that a name gives."""

import re

import numpy as np

from irt_core.data.degrees import without_treatments
from irt_core.data.measurements import ZERO_CELSIUS
from irt_core.data.spelling import tidy
from irt_core.errors import InputError
from irt_core.reading.words.units import find_unit

DASH = "the dash before it could also be a minus sign"
# A sign, or a word such as "T =" or "at", makes a temperature of 2C.
_UNANNOUNCED = r"(?<![\d.,=@])(?<!(?<![^\W_])[-+mT])(?<![=@] )(?<!\bat )(?<!minus)"
_DOUBTS = {
    re.compile(rf"{_UNANNOUNCED}[1-9][ _]?C(?![^\W_])"): "it could also be a label",
    re.compile(r"(?:^|\()\d+K(?:$|\))"): "it could also be a molar mass",
    re.compile(r"[^\s_=:(\[]-[\d.,]+ ?(?:°|deg)"): DASH,
}


def doubt_about(name: str) -> str:
    """How else the temperature in a name could be meant, or ''."""
    text = without_treatments(name)
    return next((doubt for spelling, doubt in _DOUBTS.items() if spelling.search(text)), "")


def parse_temperature(text: str) -> float:
    """The kelvin in what a user typed, such as '25C', '-10 °C' or '298.15K'."""
    found = re.fullmatch(r"([-+]?\d{1,4}(?:[.,]\d+)?) ?(\D+)", tidy(text))
    if not found or not (unit := find_unit(found[2], "temperature")):
        raise InputError(
            f"{text[:40]!r} is not a temperature with its unit, such as 25C or 298.15K."
        )
    kelvin = float(unit.to_si(np.array(float(found[1].replace(",", "."))))) + ZERO_CELSIUS
    if kelvin <= 0:
        raise InputError(f"{text[:40]!r} is not above absolute zero. Check its sign and its unit.")
    return kelvin
