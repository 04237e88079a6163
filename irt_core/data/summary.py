"""A result in words, numbers and columns, the same for the page, the exports and the command."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from math import floor, isfinite, log10
from typing import Any, Literal

from numpy.typing import NDArray

Remarks = tuple[tuple[str, str], ...]
"""Pairs of a topic and a text."""

Level = Literal["good", "note", "caution", "bad"]
"""How much a badge should worry the reader, from least to most."""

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
    """One finding in two to four words. `detail` says it in whole sentences, and may be folded."""

    label: str
    level: Level
    detail: str = ""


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
        Its few findings at a glance. They add no fact to the verdict, the remarks and the notes.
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
