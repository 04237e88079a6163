"""Stretches of time, in numbers and in words."""

import numpy as np

from irt_core.arrays import Flags, Floats
from irt_core.data.summary import Badge

TIME_UNITS = ((1.0, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns"), (1e-12, "ps"), (1e-15, "fs"))
NOWHERE_RELIABLE = Badge(
    "Nowhere reliable", "bad", "No part of the curve is reliable.", code="nowhere_reliable"
)


def stretches(time: Floats, marked: Flags) -> list[tuple[float, float]]:
    """The first and last time of each run of marked times."""
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)
    return [(float(time[a]), float(time[b - 1])) for a, b in edges]


def extent(time: Floats, marked: Flags) -> str:
    """From the first marked time to the last, such as '10 ms to 3 s, in parts'."""
    if not (spans := stretches(time, marked)):
        return "nowhere"
    return f"{duration(spans[0][0])} to {duration(spans[-1][1])}" + ", in parts" * (len(spans) > 1)


def duration(seconds: float) -> str:
    """A time to two figures, in the unit that suits it."""
    rounded = float(f"{seconds:.2g}")
    size, unit = next((pair for pair in TIME_UNITS if rounded >= pair[0]), TIME_UNITS[0])
    return f"{rounded / size:.5g} {unit}"
