"""Which of a visitor's tests are isotherms of one specimen, whether they are open or not."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dashboard.page.samples import Sample
from irt_core.data.measurements import Measurement
from irt_core.superposition.sets import IsothermSet, isotherm_sets


class IsothermFinder:
    """Sorts the sweeps into specimens, and remembers that while they stay the same."""

    def __init__(self) -> None:
        self._temperatures: dict[Measurement, float | None] = {}
        self._sets: list[IsothermSet] = []

    def sets(
        self, available: Sequence[Measurement], samples: Sequence[Sample]
    ) -> list[IsothermSet]:
        """Each sweep has the temperature that the visitor gave it, and the name that it came by."""
        found: dict[Measurement, float | None] = {m: m.temperature for m in available}
        found |= {s.source: s.measurement.temperature for s in samples if not s.isotherms}
        if found != self._temperatures:
            sweeps = [
                m if m.temperature == t else replace(m, temperature=t) for m, t in found.items()
            ]
            self._temperatures, self._sets = found, isotherm_sets(sweeps)
        return self._sets


def is_isotherm(sample: Sample, sets: Sequence[IsothermSet]) -> bool:
    """Whether a sample is one of the sweeps of these sets."""
    if sample.isotherms or not sets:
        return False
    return identity(sample.source) in (identity(s) for found in sets for s in found.sweeps)


def identity(measurement: Measurement) -> object:
    """What a measurement shares with its edited copies, and with a project's copy of it."""
    if origin := measurement.origin:
        return origin.sha256, origin.index
    return hash(tuple(v.tobytes() for v in vars(measurement).values() if isinstance(v, np.ndarray)))
