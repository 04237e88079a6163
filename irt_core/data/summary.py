"""A result in words, numbers and columns, the same for the page, the exports and the command."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from math import floor, isfinite, log10
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex, get_args, overload

from numpy.typing import NDArray

if TYPE_CHECKING:
    from irt_core.data.measurements import Spectrum

Remarks = tuple[tuple[str, str], ...]
"""Pairs of a topic and a text."""

Level = Literal["good", "note", "caution", "bad"]
"""How much a badge should worry the reader, from least to most."""

Z_95 = 1.96  # standard deviations in half a 95 % interval
COVERAGE_FACTOR = 2.0  # the same, rounded up as is usual where the variance is itself estimated
FIGURES = 4
SMALL_PERCENTAGE, FIGURES_OF_A_SMALL_PERCENTAGE = 100, 2
TWO_FIGURES_BELOW = 3  # an uncertainty that starts with a 1 or a 2 keeps a second figure
PLAIN_POWERS = range(-3, 6)  # of ten; beyond them a number is written with an exponent


@dataclass(frozen=True)
class Readout:
    """One number: `key` is a stable ASCII name, `label` is for people.

    `uncertainty` is half its 95 % interval, in the same unit, where one is known. Where none is,
    the value is shown to `figures`.
    """

    key: str
    label: str
    value: float
    unit: str
    uncertainty: float | None = None
    figures: int = FIGURES

    @property
    def text(self) -> str:
        """The value, rounded to what its uncertainty supports, with its unit."""
        if self.uncertainty and isfinite(self.value + self.uncertainty):
            return f"{plus_minus(self.value, self.uncertainty)} {self.unit}".strip()
        small = self.unit == "%" and self.value < SMALL_PERCENTAGE
        figures = FIGURES_OF_A_SMALL_PERCENTAGE if small else self.figures
        return f"{float(f'{self.value:.{figures}g}'):.{FIGURES}g} {self.unit}".strip()


@dataclass(frozen=True)
class Badge:
    """One finding.

    Attributes
    ----------
    label, detail : str
        The finding in two to four words, and in whole sentences. Either may be reworded.
    level : {"good", "note", "caution", "bad"}
    code : str
        A stable ASCII name, by which a script asks for it. docs/library.md lists the codes.
    values : mapping
        The numbers and choices behind the words, by name, in SI units.
    """

    label: str
    level: Level
    detail: str = ""
    _: KW_ONLY
    code: str = ""
    values: Mapping[str, Any] = field(default_factory=dict, hash=False)


class Findings(tuple[Badge, ...]):
    """A tuple of findings that can also be asked by code.

    >>> found = Findings([Badge("Band ±2 %", "note", code="band", values={"half_width": 0.02})])
    >>> "band" in found, found["band"].values, found.get("consistent"), found.level
    (True, {'half_width': 0.02}, None, 'note')
    """

    __slots__ = ()

    @property
    def codes(self) -> tuple[str, ...]:
        """The code of each finding, in order."""
        return tuple(finding.code for finding in self)

    @property
    def level(self) -> Level:
        """The level of the worst finding; "good" if there is none."""
        levels: list[Level] = ["good", *(finding.level for finding in self)]
        return max(levels, key=get_args(Level).index)

    def get(self, code: str) -> Badge | None:
        """The first finding with this code, or None."""
        return next((finding for finding in self if finding.code == code), None)

    def __contains__(self, item: object) -> bool:
        return item in self.codes if isinstance(item, str) else super().__contains__(item)

    @overload
    def __getitem__(self, key: str | SupportsIndex) -> Badge: ...
    @overload
    def __getitem__(self, key: slice) -> tuple[Badge, ...]: ...
    def __getitem__(self, key: str | SupportsIndex | slice) -> Badge | tuple[Badge, ...]:
        if not isinstance(key, str):
            return super().__getitem__(key)
        if finding := self.get(key):
            return finding
        raise KeyError(f"No finding has the code {key!r}. The codes here are {self.codes}.")


Note = str | Badge
"""What a stage reports: a sentence, or a finding whose `detail` is that sentence."""


def sentences(notes: Iterable[Note]) -> tuple[str, ...]:
    """The words of each note."""
    return tuple(note.detail if isinstance(note, Badge) else note for note in notes)


def findings_among(notes: Iterable[Note]) -> Findings:
    """The notes that are findings."""
    return Findings(note for note in notes if isinstance(note, Badge))


@dataclass(frozen=True)
class Remedy:
    """Something to try: the words of a button, and the values of `Settings` that it changes."""

    label: str
    settings: Mapping[str, Any]


def plus_minus(value: float, uncertainty: float) -> str:
    """Both numbers to the same last place, which the uncertainty decides.

    >>> plus_minus(4231.7, 62), plus_minus(0.51234, 0.0123), plus_minus(2.3456e7, 4e5)
    ('4230 ± 60', '0.512 ± 0.012', '(2.35 ± 0.04)e+07')
    """
    power = floor(log10(max(abs(value), uncertainty)))
    place = floor(log10(uncertainty))
    place -= uncertainty < TWO_FIGURES_BELOW * 10.0**place
    if uncertainty > abs(value) >= 10:  # or 480 ± 4100 would read as 0 ± 4000
        place = min(place, floor(log10(abs(value))) - 1)
    place = max(place, power + 1 - FIGURES)
    shift = 0 if power in PLAIN_POWERS else power
    pair = " ± ".join(
        f"{round(number, -place) / 10.0**shift:.{max(0, shift - place)}f}"
        for number in (value, max(uncertainty, 10.0**place))
    )
    return f"({pair})e{shift:+03d}" if shift else pair


@dataclass(frozen=True, eq=False, kw_only=True)
class ResultTable:
    """A block of a CSV file, a worksheet, or a section of the report.

    Attributes
    ----------
    quantity : str
        What it holds, such as 'G(t)'.
    columns : mapping
        Equally long arrays, under names that carry their units.
    source : Remarks
        Where the input came from.
    verdict, remarks, notes
        How far it can be trusted, what else a reader must know, and what was left out.
    settings : mapping
        The values of `Settings` that go with it.
    listed : bool
        Whether its rows are few and are read one by one, so that the report prints them.
    sweep : Spectrum or None
        The sweep whose moduli it holds, if any. An export states that sweep's provenance.
    """

    quantity: str
    columns: Mapping[str, NDArray[Any]]
    source: Remarks
    verdict: str = ""
    remarks: Remarks = ()
    notes: tuple[str, ...] = ()
    readouts: tuple[Readout, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    listed: bool = False
    sweep: "Spectrum | None" = None

    @property
    def findings(self) -> Remarks:
        """The verdict, the remarks, and each note once."""
        verdict = [("Verdict", self.verdict)] if self.verdict else []
        return (*verdict, *self.remarks, *(("Note", note) for note in dict.fromkeys(self.notes)))


@dataclass(frozen=True, eq=False, kw_only=True)
class Summary:
    """What every result says of itself.

    Attributes
    ----------
    name : str
        The sample's label, which may be empty.
    tag : str
        What ends the stem of its files, such as 'Gt'.
    verdict : str
        Its headline.
    extent : pair of str
        A heading and a few words on the range that it covers, for a list of many results.
    warnings : tuple of str
        Reasons to doubt the whole of it.
    badges : tuple of Badge
        Its findings at a glance. They add no fact to the verdict, the remarks and the notes.
    remedies : tuple of Remedy
        Changes of the settings that are worth a try.
    """

    name: str
    tag: str
    verdict: str
    extent: tuple[str, str]
    tables: tuple[ResultTable, ...]
    warnings: tuple[str, ...] = ()
    badges: tuple[Badge, ...] = ()
    remedies: tuple[Remedy, ...] = ()

    @property
    def findings(self) -> Findings:
        """The badges, to be asked by code."""
        return Findings(self.badges)

    @property
    def readouts(self) -> tuple[Readout, ...]:
        """Those of all its tables."""
        return tuple(readout for table in self.tables for readout in table.readouts)

    @property
    def notes(self) -> tuple[str, ...]:
        """Those of all its tables, each once."""
        return tuple(dict.fromkeys(note for table in self.tables for note in table.notes))

    @property
    def setting_names(self) -> Collection[str]:
        """The settings that this kind of result takes."""
        return {name for table in self.tables for name in table.settings}
