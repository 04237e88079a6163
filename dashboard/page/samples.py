"""What a visitor has open: samples, and the files that they were read from."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np
import param

from irt_core import Reconstruction, Settings, Spectrum, TemperatureRamp
from irt_core.batch.choices import NO_ROLE, Role
from irt_core.data.deformation import with_deformation
from irt_core.data.measurements import Measurement, Mechanical, Reference
from irt_core.reading.files import Survey
from irt_core.settings import OF_A_MASTER_CURVE, as_dict, changed
from irt_core.superposition.isotherms import celsius
from irt_core.superposition.reference import without_reference
from irt_core.superposition.result import MasterCurve
from irt_core.superposition.sets import name_of
from irt_core.synthetic.examples import example

M = TypeVar("M", bound=Measurement)

# These settings describe one sweep, so the next one does not inherit them.
OF_THE_POINTS = ("left_out", "omega_min", "omega_max", "instrument_limits", *OF_A_MASTER_CURVE)
OF_THE_PART = ("prony_time_min", "prony_time_max", "bulk_modulus", "poisson_ratio", "density")
OF_THE_MATERIAL = (
    "smoothing",
    "low_end",
    "high_end",
    "eta_double_prime_zero",
    "prony_long_term",
    "deformation",
    *OF_THE_PART,
)
# The parameters of a sample that hold the visitor's work.
WORK = ("values", "references", "edits", "number", "hidden", "role", "isotherms")


class Sample(param.Parameterized):
    """A measurement of any kind, with its own settings, references and result.

    Every rheological sample takes one path: measurement → sweep → G(t). Its `settings` may be
    edited directly. All else is changed by the store alone.

    Attributes
    ----------
    source : Measurement
        As it was read or made. That of a master curve has a name and no rows.
    example : str
        The key of the example that it belongs to, if any.
    """

    settings: Settings = param.ClassSelector(class_=Settings, constant=True)
    values: dict[str, Any] = param.Parameter(doc="The settings as a value that never changes.")
    references: tuple[Reference, ...] = param.Parameter(())
    edits: dict[str, Any] = param.Parameter(doc="Fields that the visitor set, such as the label.")
    number: int = param.Integer(1, doc="Among samples of one name. From 2 on it is in the label.")
    hidden: bool = param.Boolean(doc="Whether it is left out where samples are compared.")
    role: Role = param.Parameter(NO_ROLE, doc="Its part in a batch.")
    isotherms: tuple[Mechanical, ...] = param.Parameter((), doc="The tests of a master curve.")
    master: MasterCurve | None = param.Parameter(doc="The last good superposition of them.")

    measurement: Measurement = param.Parameter(doc="The source or the merged isotherms, edited.")
    sweep: Spectrum | None = param.Parameter(doc="Its moduli, whether measured or derived.")
    result: Reconstruction | None = param.Parameter(doc="Its G(t). None while it has a problem.")
    problem: str = param.String(doc="Why the present settings give no result.")
    busy: bool = param.Boolean(doc="Whether a result is on its way.")

    def __init__(
        self, source: Measurement, values: Mapping[str, Any], *, example: str = "", **state: Any
    ) -> None:
        settings = Settings(**changed(values))
        super().__init__(settings=settings, values=as_dict(settings), **{"edits": {}} | state)
        self.source, self.example = source, example
        self.apply_edits()

    @classmethod
    def of_isotherms(
        cls, isotherms: Sequence[Mechanical], values: Mapping[str, Any], **state: Any
    ) -> "Sample":
        """A master curve that has yet to be computed."""
        name, nothing = name_of(isotherms), np.empty(0)
        label = f"{name}, master curve" if name else "Master curve"
        empty = Spectrum(nothing, nothing, nothing, label=label, symbol=isotherms[0].symbol)
        if "label" in (edits := state.get("edits", {})):
            state["edits"] = edits | {"label": without_reference(edits["label"]) or label}
        return cls(empty, values, isotherms=tuple(isotherms), **state)

    @property
    def state(self) -> dict[str, Any]:
        """All that Undo must bring back. The rest is computed from it."""
        return {name: getattr(self, name) for name in (*WORK, "master")}

    def take(self, **state: Any) -> None:
        """Take on some of a `state`."""
        with param.parameterized.batch_call_watchers(self):
            deformation = self.values["deformation"]
            self.param.update(**state)
            self.settings.param.update(**self.values)
            if (
                state.keys() & {"edits", "number", "master"}
                or deformation != self.values["deformation"]
            ):
                self.apply_edits()

    def apply_edits(self) -> None:
        """Bring `measurement` up to date. Raises `InputError` if an edit does not suit it."""
        plain = self.master.spectrum if self.master else self.source
        plain = with_deformation(plain, self.values["deformation"])
        self.measurement = edited(plain, self.edits, self.number)

    @property
    def label(self) -> str:
        """A name for lists and legends."""
        return label_of(self.measurement)

    def with_reference(self, name: str) -> str:
        """The name, followed by the reference temperature if this is a master curve."""
        kelvin = self.master.reference if self.master else None
        at = f" at {celsius(kelvin)}" if kelvin else ""
        return name if at in name else name + at

    @property
    def is_rheological(self) -> bool:
        """Whether it has a G(t), as against a dielectric or other response."""
        return isinstance(self.source, Mechanical)

    @property
    def compared_with(self) -> tuple[Reference, ...]:
        """What its G(t) is drawn over: itself if it measures G(t), and its references."""
        own = (self.measurement,) if isinstance(self.measurement, Reference) else ()
        return (*own, *self.references)

    @property
    def inputs(self) -> tuple[Measurement, ...]:
        """What it is made of: its source, or the isotherms of a master curve."""
        return self.isotherms or (self.source,)

    @property
    def superposed(self) -> tuple[Mechanical, ...]:
        """What its master curve is made of, if it is one: its isotherms, or itself as a ramp."""
        return (self.source,) if isinstance(self.source, TemperatureRamp) else self.isotherms

    @property
    def each_isotherm(self) -> tuple[Mechanical, ...]:
        """Those that its settings count by position. A ramp's are known once it is superposed."""
        of_a_ramp = self.master and isinstance(self.superposed[0], TemperatureRamp)
        return self.master.sweeps if self.master and of_a_ramp else self.isotherms

    @property
    def own_references(self) -> tuple[Reference, ...]:
        """Those that the visitor added, as against an example's exact answer."""
        bundled = example(self.example).references if self.example else ()
        return tuple(reference for reference in self.references if reference not in bundled)

    @property
    def is_own(self) -> bool:
        """Whether it is more than an example with some settings, which a link can bring back."""
        return not self.example or bool(self.edits or self.own_references) or self.role != NO_ROLE

    @property
    def tuned(self) -> set[str]:
        """The names of the settings that are not at their defaults, but for the method."""
        return changed(self.values).keys() - {"conditioning"}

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
    number = sample.number
    while label_of(edited(sample.source, sample.edits, number)) in taken:
        number += 1
    if number != sample.number:
        sample.take(number=number)


def file_of(files: Iterable[OpenFile], measurement: Measurement) -> OpenFile | None:
    """The one that it was read from, unless it came from an example or a project."""
    return next((file for file in files if file.holds(measurement)), None)


def count_of(samples: Sequence[Sample]) -> str:
    """The label of a single sample, or else how many there are."""
    return samples[0].label if len(samples) == 1 else f"{len(samples)} samples"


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
    """The bytes in a measurement's columns, and in those of a mean's replicates."""
    behind = sum(size_of(r.sweep) for r in getattr(measurement, "replicates", ()))
    return behind + sum(v.nbytes for v in vars(measurement).values() if isinstance(v, np.ndarray))
