"""A table: rows of numbers, their headers and the text around them."""

from dataclasses import dataclass

from irt_core.arrays import Indices
from irt_core.reading.cells.sheets import Sheet
from irt_core.reading.tables.headers import Header
from irt_core.reading.words.names import Meaning


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of numbers under one heading. Lines and columns are counted from 0.

    Attributes
    ----------
    meanings
        What the headers mean, for the columns whose headers are known.
    rows, strays, ragged
        The lines of data, of text among them, and of data that does not fit the columns.
    above, below
        The text before the names, and the text after the sheet's last table.
    blank
        The columns that have neither a name nor a cell, and so part tables that are side by side.
    preface
        The lines of a first sheet that describes the others, as TRIOS's "Details" does.
    subtitles
        The text that interrupts the table, by the line of data that follows it.
    note
        How the table was put together, if the file has it in another shape.
    """

    sheet: Sheet
    headers: tuple[Header, ...]
    meanings: dict[int, Meaning]
    rows: Indices
    strays: Indices
    ragged: Indices
    above: tuple[str, ...]
    below: tuple[str, ...]
    subtitles: dict[int, str]
    blank: frozenset[int]
    preface: tuple[str, ...] = ()
    note: str = ""

    def cells(self) -> list[list[str]]:
        """The cells of each row of data, one for each header."""
        width = len(self.headers)
        return [(self.sheet.cells(line) + [""] * width)[:width] for line in self.rows.tolist()]

    @property
    def may_be_cut(self) -> bool:
        """Whether the file ends in the last row, without a line end."""
        return self.sheet.is_open_ended and len(self.sheet.lines) - 1 in self.rows[-1:]
