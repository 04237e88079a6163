"""What a visitor has open: samples, and the files that they were read from."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from irt_core import Reconstruction
from irt_core.data.measurements import Measurement, Reference
from irt_core.reading.files import Survey
from irt_core.synthetic.examples import example

# These settings describe one sweep, so the next one does not inherit them.
OF_THE_POINTS = ("left_out", "omega_min", "omega_max")
OF_THE_MATERIAL = ("smoothing", "low_end", "high_end", "eta_double_prime_zero")


@dataclass(eq=False)
class Sample:
    """A measurement of any kind with its own settings and references. Only the store changes it.

    Attributes
    ----------
    settings : dict
        Every setting, as `as_dict` gives them.
    example : str
        The key of the example that it belongs to, if any.
    result : Reconstruction or None
        The last good result of a `Spectrum`. Other kinds have none.
    problem : str
        Why the present settings give no result.
    busy : bool
        Whether a result is on its way.
    """

    measurement: Measurement
    settings: dict[str, Any]
    references: tuple[Reference, ...] = ()
    example: str = ""
    result: Reconstruction | None = None
    problem: str = ""
    busy: bool = False

    @property
    def label(self) -> str:
        """A name for lists and legends."""
        return self.measurement.label or ("Pasted cells" if self.measurement.origin else "Unnamed")

    @property
    def own_references(self) -> tuple[Reference, ...]:
        """Those that the visitor added, as against an example's exact answer."""
        bundled = example(self.example).references if self.example else ()
        return tuple(reference for reference in self.references if reference not in bundled)

    @property
    def size(self) -> int:
        """The bytes in its columns and in those of its references."""
        return sum(map(size_of, (self.measurement, *self.references)))


@dataclass(frozen=True, eq=False)
class OpenFile:
    """A file as it came, what was found in it, and the corrections that this took.

    `table` is the number of the table that was corrected last, or 0.
    """

    data: bytes
    survey: Survey
    as_reference: bool = False
    columns: dict[str, int | str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    table: int = 0

    @property
    def size(self) -> int:
        """The bytes that it takes in memory."""
        return len(self.data) + sum(map(size_of, self.survey.measurements))

    def reread(self, old: Measurement) -> Measurement | None:
        """What the rows of an earlier reading have become; None if their table is now skipped."""
        assert old.origin
        table, lines = old.origin.table, old.origin.lines
        found = [(m, m.origin) for m in self.survey.measurements if m.origin]
        same_table = [(m, origin) for m, origin in found if origin.table == table]
        alike = [(m, (m.label == old.label) + (o.lines == lines)) for m, o in same_table]
        return max(alike, key=lambda pair: pair[1])[0] if alike else None


def checksum(measurement: Measurement) -> str:
    """That of the measurement's file; empty if it has none."""
    return measurement.origin.sha256 if measurement.origin else ""


def size_of(measurement: Measurement) -> int:
    """The bytes in a measurement's columns."""
    return sum(v.nbytes for v in vars(measurement).values() if isinstance(v, np.ndarray))
