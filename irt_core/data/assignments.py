"""Numbers that a text gives a name, as in RepTate's 'Mw=94.9;chem=PI;'."""

import math
import re
from collections.abc import Iterable

MOST, LONGEST_LINE = 30, 400
# Neither 'Mw=95k' nor 'Mw=95,000' is taken for 95.
_ASSIGNMENT = re.compile(
    r"(?<!\w)([^\W\d]\w{0,30}) ?= ?([-+]?\d++(?:\.\d*+|,(?!\d{3}\b)\d++)?+(?:[eE][-+]?\d++)?+)"
    r"(?![^\W_]|[.,]\d)"
)


def assignments(lines: Iterable[str]) -> dict[str, float]:
    """The values by name, but for names that are given two.

    >>> assignments(["T=-35;Mw=94.9;chem=PI;", "# c = 0,5 wt%, n=1, n=2"])
    {'T': -35.0, 'Mw': 94.9, 'c': 0.5}
    """
    found: dict[str, set[float]] = {}
    for line in lines:
        for name, text in _ASSIGNMENT.findall(line[:LONGEST_LINE]) if "=" in line else ():
            found.setdefault(name, set()).add(float(text.replace(",", ".")))
    single = [(name, min(values)) for name, values in found.items() if len(values) == 1]
    return {name: value for name, value in single[:MOST] if math.isfinite(value)}
