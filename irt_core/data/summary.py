"""A result in words, numbers and columns, the same for the page, the exports and the command."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

Remarks = tuple[tuple[str, str], ...]
"""Pairs of a topic and a text."""

FIGURES = 4
SMALL_PERCENTAGE, FIGURES_OF_A_SMALL_PERCENTAGE = 10, 2


@dataclass(frozen=True)
class Readout:
    """One number: `key` is a stable ASCII name, `label` is for people."""

    key: str
    label: str
    value: float
    unit: str

    @property
    def text(self) -> str:
        """The rounded value, with its unit."""
        small = self.unit == "%" and self.value < SMALL_PERCENTAGE
        figures = FIGURES_OF_A_SMALL_PERCENTAGE if small else FIGURES
        return f"{self.value:.{figures}g} {self.unit}".strip()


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
    """

    quantity: str
    columns: Mapping[str, NDArray[Any]]
    source: Remarks
    verdict: str = ""
    remarks: Remarks = ()
    notes: tuple[str, ...] = ()
    readouts: tuple[Readout, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)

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
    """

    name: str
    tag: str
    verdict: str
    extent: tuple[str, str]
    tables: tuple[ResultTable, ...]
    warnings: tuple[str, ...] = ()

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
