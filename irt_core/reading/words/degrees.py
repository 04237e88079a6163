"""A temperature as a user types it."""

import re

import numpy as np

from irt_core.data.measurements import ZERO_CELSIUS
from irt_core.data.spelling import tidy
from irt_core.errors import InputError
from irt_core.reading.words.units import find_unit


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
