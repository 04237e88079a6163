"""What a visitor has open: samples, and the files that they were read from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from irt_core import Reconstruction, Spectrum
from irt_core.data.measurements import Measurement, Reference
from irt_core.reading.files import Survey
from irt_core.settings import OF_A_MASTER_CURVE, changed
from irt_core.superposition.result import MasterCurve
from irt_core.superposition.sets import name_of
from irt_core.synthetic.examples import example

M = TypeVar("M", bound=Measurement)

# These settings describe one sweep, so the next one does not inherit them.
OF_THE_POINTS = ("left_out", "omega_min", "omega_max", "instrument_limits", *OF_A_MASTER_CURVE)
OF_THE_PART = ("prony_time_min", "prony_time_max", "bulk_modulus", "poisson_ratio", "density")
OF_THE_MATERIAL = ("smoothing", "low_end", "high_end", "eta_double_prime_zero", *OF_THE_PART)


@dataclass(eq=False)
class Sample:
    """A measurement of any kind with its own settings and references. Only the store changes it.

    Attributes
    ----------
    source : Measurement
        As it was read or made. That of a master curve has a name and no rows.
    settings : dict
        Every setting, as `as_dict` gives them.
    example : str
        The key of the example that it belongs to, if any.
    edits : dict
        The fields that the visitor has set, such as its label and its temperature.
    number : int
        Which of the samples of one name it is. From 2 on, that shows in its label.
    hidden : bool
        Whether it is left out where samples are compared.
    isotherms, master
        The sweeps of a master curve, and the last good superposition of them.
    measurement : Measurement
        What is shown and exported: the source or the merged isotherms, with the edits.
    result : Reconstruction or None
        The last good result of a `Spectrum`. Other kinds have none.
    problem : str
        Why the present settings give no result.
    busy : bool
        Whether a result is on its way.
    """

    source: Measurement
    settings: dict[str, Any]
    references: tuple[Reference, ...] = ()
    example: str = ""
    edits: dict[str, Any] = field(default_factory=dict)
    number: int = 1
    hidden: bool = False
    isotherms: tuple[Spectrum, ...] = ()
    master: MasterCurve | None = None
    measurement: Measurement = field(init=False)
    result: Reconstruction | None = None
    problem: str = ""
    busy: bool = False

    def __post_init__(self) -> None:
        self.apply_edits()

    @classmethod
    def of_isotherms(
        cls, isotherms: Sequence[Spectrum], settings: dict[str, Any], **others: Any
    ) -> "Sample":
        """A master curve that has yet to be computed."""
        name, nothing = name_of(isotherms), np.empty(0)
        label = f"{name}, master curve" if name else "Master curve"
        empty = Spectrum(nothing, nothing, nothing, label=label, symbol=isotherms[0].symbol)
        return cls(empty, settings, isotherms=tuple(isotherms), **others)

    def apply_edits(self) -> None:
        """Bring `measurement` up to date. Raises `InputError` if an edit does not suit it."""
        plain = self.master.spectrum if self.master else self.source
        self.measurement = edited(plain, self.edits, self.number)

    @property
    def label(self) -> str:
        """A name for lists and legends."""
        return label_of(self.measurement)

    @property
    def name(self) -> str:
        """The label without its number, or the temperature of a master curve."""
        return self.edits.get("label") or label_of(self.source)

    @property
    def inputs(self) -> tuple[Measurement, ...]:
        """What it is made of: its source, or the isotherms of a master curve."""
        return self.isotherms or (self.source,)

    @property
    def own_references(self) -> tuple[Reference, ...]:
        """Those that the visitor added, as against an example's exact answer."""
        bundled = example(self.example).references if self.example else ()
        return tuple(reference for reference in self.references if reference not in bundled)

    @property
    def is_own(self) -> bool:
        """Whether it is more than an example with some settings, which a link can bring back."""
        return not self.example or bool(self.edits or self.own_references)

    @property
    def tuned(self) -> set[str]:
        """The names of the settings that are not at their defaults, but for the method."""
        return changed(self.settings).keys() - {"conditioning"}

    @property
    def size(self) -> int:
        """The bytes in its columns and in those of its references."""
        return sum(map(size_of, (*self.inputs, *self.references)))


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
    def name(self) -> str:
        """A name for lists."""
        return self.survey.name or "Pasted cells"

    @property
    def size(self) -> int:
        """The bytes that it takes in memory."""
        return len(self.data) + sum(map(size_of, self.survey.measurements))

    def holds(self, measurement: Measurement) -> bool:
        """Whether that is one of its measurements, or an edited copy of one."""
        origin, found = measurement.origin, self.survey.measurements
        if origin is None or origin.index not in range(len(found)):
            return False
        return found[origin.index].origin is origin

    def reread(self, old: Measurement) -> Measurement | None:
        """What the rows of an earlier reading have become; None if their table is now skipped."""
        assert old.origin
        table, lines = old.origin.table, old.origin.lines
        found = [(m, m.origin) for m in self.survey.measurements if m.origin]
        same_table = [(m, origin) for m, origin in found if origin.table == table]
        alike = [(m, (m.label == old.label) + (o.lines == lines)) for m, o in same_table]
        return max(alike, key=lambda pair: pair[1])[0] if alike else None


def edited(measurement: M, edits: dict[str, Any], number: int = 1) -> M:
    """The measurement with these fields set, and its number in its label."""
    if number > 1:
        edits = edits | {"label": f"{edits.get('label') or label_of(measurement)} ({number})"}
    return replace(measurement, **edits) if edits else measurement


def number_apart(sample: Sample, others: Iterable[Sample]) -> None:
    """Give a sample the lowest number that makes its label differ from the others'."""
    taken = {label_of(edited(other.source, other.edits, other.number)) for other in others}
    before = sample.number
    while label_of(edited(sample.source, sample.edits, sample.number)) in taken:
        sample.number += 1
    if sample.number != before:
        sample.apply_edits()


def label_of(measurement: Measurement) -> str:
    """A name for lists and legends."""
    return measurement.label or ("Pasted cells" if measurement.origin else "Unnamed")


def checksum(measurement: Measurement) -> str:
    """That of the measurement's file; empty if it has none."""
    return measurement.origin.sha256 if measurement.origin else ""


def fingerprint(measurement: Measurement) -> list[object]:
    """Equal for measurements with the same numbers, name and facts, wherever they came from."""
    values = vars(measurement).values()
    facts = [v for v in values if isinstance(v, str | float | int)]
    return [*facts, *(v.tobytes() for v in values if isinstance(v, np.ndarray))]


def size_of(measurement: Measurement) -> int:
    """The bytes in a measurement's columns."""
    return sum(v.nbytes for v in vars(measurement).values() if isinstance(v, np.ndarray))
