"""One sample's row of a batch: its numbers and its worst finding, and none of its curves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from irt_core.batch.difference import LogCurve, difference, log_curve
from irt_core.batch.series import stated_numbers
from irt_core.data.measurements import ZERO_CELSIUS, Reference
from irt_core.data.result import Result
from irt_core.data.summary import Badge, Findings, Readout
from irt_core.errors import InputError
from irt_core.laboratory.properties import material_properties
from irt_core.relaxation.result import Reconstruction
from irt_core.settings import changed
from irt_core.superposition.result import MasterCurve

FAILED = "failed"


@dataclass(frozen=True, kw_only=True)
class Row:
    """What a table says of one sample.

    Attributes
    ----------
    grade : str
        That of its sweep, or of its superposition if that is worse; "failed" without a result.
    finding : Badge or None
        Its worst. The first of several that are equally bad.
    numbers : tuple of Readout
        In SI units, with half their 95 % interval where one is known.
    disagreement : float
        How far the moduli disagree, as a fraction, if they fail the Kramers–Kronig check.
    difference : str
        What differs from the reference, in words.
    stated, series_value
        The numbers that its file or its name states, and its own in a series.
    settings : mapping
        Those that are not at their defaults.
    """

    name: str
    file: str = ""
    quantity: str = ""
    grade: str = ""
    finding: Badge | None = None
    problem: str = ""
    numbers: tuple[Readout, ...] = ()
    disagreement: float = 0.0
    difference: str = ""
    stated: Mapping[str, float] = field(default_factory=dict)
    series_value: float | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)

    @property
    def is_sound(self) -> bool:
        """Whether its intervals can be relied on, which no bad finding allows."""
        return self.grade != FAILED and not (self.finding and self.finding.level == "bad")

    def number(self, key: str) -> Readout | None:
        """The one with this key, if the sample has it."""
        return next((number for number in self.numbers if number.key == key), None)


def failed_row(name: str, problem: str, file: str = "") -> Row:
    """The row of a sample or a file that gave no result."""
    return Row(name=name, file=file, grade=FAILED, problem=problem)


def row_of(
    result: Result,
    references: Sequence[Reference] = (),
    *,
    master: MasterCurve | None = None,
    against: LogCurve | None = None,
) -> Row:
    """The row of any result. One that is, or was made from, a G(t) has the material's properties.

    `master` is the master curve behind it. Without a curve to compare it `against`, the first of
    the measured `references` serves.
    """
    summary, source = result.summary(references), getattr(result, "source", result)
    master = result if isinstance(result, MasterCurve) else master
    row = Row(name=summary.name, quantity=summary.tables[0].quantity, numbers=summary.readouts)
    findings = [*summary.badges]
    if isinstance(source, Reconstruction):
        row = _of_a_sweep(row, source)
        findings += () if source is result else source.findings
        if reference := against or next(map(log_curve, references), None):
            found = difference(log_curve(source), reference)
            row = replace(row, difference=found.verdict, numbers=row.numbers + found.readouts)
    if master:
        findings[:0] = master.findings
        row = replace(row, grade=_with_superposition(row.grade, master))
    measured, isotherms = getattr(source, "spectrum", source), master.sweeps if master else ()
    origin, level = getattr((*isotherms, measured)[0], "origin", None), Findings(findings).level
    return replace(
        row,
        file=origin.name if origin else "",
        finding=next((finding for finding in findings if finding.level == level), None),
        stated=stated_numbers(measured, isotherms),
        settings=changed(summary.tables[0].settings),
    )


def _of_a_sweep(row: Row, result: Reconstruction) -> Row:
    check, spans, kelvin = result.consistency, result.trusted_spans, result.spectrum.temperature
    low, high = result.valid_range
    ranges = [
        Readout("valid_from", "Valid from", low, "rad/s"),
        Readout("valid_to", "Valid to", high, "rad/s"),
    ]
    if spans:
        ranges += [
            Readout("reliable_from", "Reliable from", spans[0][0], "s"),
            Readout("reliable_to", "Reliable to", spans[-1][1], "s"),
        ]
    if kelvin is not None:
        ranges.append(Readout("temperature", "T", round(kelvin - ZERO_CELSIUS, 6), "°C"))
    # The paper's own η′(0) and crossover stay. Elsewhere the properties have the last word.
    own, properties = row.numbers, _properties(result)
    numbers = (*ranges, *properties, *own) if result.paper_mode else (*ranges, *own, *properties)
    return replace(
        row,
        grade=result.grade,
        numbers=tuple({number.key: number for number in numbers}.values()),
        disagreement=check.effect if check and not check.passed else 0.0,
    )


def _properties(result: Reconstruction) -> tuple[Readout, ...]:
    try:
        found = material_properties(result)
    except InputError:  # they need the automatic mode, which takes fewer sweeps than the paper's
        return ()
    if found.omega is None:
        return found.readouts
    return Readout("property_frequency", "At ω", found.omega, "rad/s"), *found.readouts


def _with_superposition(grade: str, master: MasterCurve) -> str:
    if master.grade == "fails" or grade == "inconsistent":
        return "inconsistent"
    return grade if master.grade == "holds" else "approximate"
