"""The lists with which a table's columns and units are corrected."""

from functools import partial
from typing import TypeVar

from panel.viewable import Viewable, Viewer

from dashboard.page.opening import correct
from dashboard.page.samples import OpenFile
from dashboard.page.store import Store
from dashboard.page.widgets import Chooser, box, button
from dashboard.text import Text, tag
from irt_core.data.origin import Choice
from irt_core.reading.files import LAYOUTS, QUANTITIES, TableReport
from irt_core.reading.words.units import find_unit, offered_units

V = TypeVar("V")

BASES = {"stated": "as stated", "assumed": "assumed", "corrected": "as you chose"}


class CorrectionForm(Viewer):
    """A column and a unit for each quantity. The file is read again once every column is chosen."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._file: OpenFile
        self._table: TableReport
        self._layout = next(iter(LAYOUTS))
        self._columns: dict[str, int] = {}
        self._units: dict[str, str] = {}
        self._read_as = Chooser("Read as", self._choose_layout)
        self._undo = button("Undo corrections", self._forget, "quiet")
        self._accept = button("Read it as shown", self._confirm, "primary")
        self._accept_row = box(self._accept, css="row")
        self._rows = [
            (
                Chooser("", partial(self._choose_column, n)),
                Chooser("", partial(self._unit, n)),
                Text(),
            )
            for n in range(max(map(len, LAYOUTS.values())))
        ]
        self._boxes = [box(*row) for row in self._rows]
        self._box = box(
            box(Text(tag("h2", "Columns and units")), self._undo, css="row spread"),
            box(box(self._read_as), *self._boxes, css="row even"),
            self._accept_row,
            css="card",
        )

    def start(self, file: OpenFile, table: TableReport) -> None:
        """Start from what the reader chose for this table, or from what it was last told."""
        self._file, self._table = file, table
        told = {q: c for q, c in _own(file.columns, table).items() if isinstance(c, int)}
        self._columns = told or {choice.quantity: choice.column for choice in table.choices}
        self._units = _own(file.units, table)
        self._layout = max(LAYOUTS, key=lambda name: _fit(LAYOUTS[name], self._columns))
        self._undo.visible = bool(file.columns or file.units)
        self._fill()

    def _fill(self) -> None:
        quantities = LAYOUTS[self._layout]
        self._read_as.show({name: name for name in LAYOUTS}, self._layout)
        headers = {
            n: f"{n}: {h}" if h else f"Column {n}" for n, h in enumerate(self._table.headers, 1)
        }
        for n, row in enumerate(self._boxes):
            row.visible = n < len(quantities)
        for key, (columns, units, basis) in zip(quantities, self._rows, strict=False):
            quantity, column, unit = QUANTITIES[key], self._columns.get(key, 0), self._unit_of(key)
            columns.widget.label = f"{quantity.label}: column"
            columns.show(headers, column)
            units.widget.label = f"{quantity.label}: unit"
            offered: dict[str | None, str] = {name: name for name in offered_units(key)}
            # Where the reader asks for the unit, the list asks too.
            if unit or not self._taken(key):
                offered[unit] = unit or "As the file says"
            units.show(offered, unit)
            basis.show(_basis(self._taken(key)) if unit else "")
        is_complete = all(self._columns.get(key) for key in quantities)
        is_assumed = any("assumed" in (c.column_basis, c.unit_basis) for c in self._table.choices)
        self._accept_row.visible = is_complete and bool(self._table.question or is_assumed)

    def _taken(self, key: str) -> Choice | None:
        """What the reader made of the column that is shown for a quantity, if it took that one."""
        wanted = key, self._columns.get(key)
        return next((c for c in self._table.choices if (c.quantity, c.column) == wanted), None)

    def _unit_of(self, key: str) -> str | None:
        """The unit that was chosen, or else the file's own if it is a known one."""
        taken = self._taken(key)
        stated = taken and find_unit(taken.unit, QUANTITIES[key].dimension)
        return self._units.get(key, stated.name if stated else None)

    def _choose_layout(self, layout: str) -> None:
        self._layout = layout
        self._apply()

    def _choose_column(self, row: int, column: int) -> None:
        """A column that another quantity has is exchanged with it."""
        key = LAYOUTS[self._layout][row]
        before = self._columns.get(key, 0)
        self._columns = {q: before if c == column else c for q, c in self._columns.items()}
        self._columns[key] = column
        self._apply()

    def _unit(self, row: int, unit: str) -> None:
        self._units[LAYOUTS[self._layout][row]] = unit
        self._apply()

    def _confirm(self) -> None:
        """Answer the question, or confirm what was assumed, with what the lists show."""
        self._units |= {key: u for key in LAYOUTS[self._layout] if (u := self._unit_of(key))}
        self._apply(is_confirmed=True)

    def _apply(self, is_confirmed: bool = False) -> None:
        self._fill()
        file, table, quantities = self._file, self._table, LAYOUTS[self._layout]
        columns = {key: self._columns.get(key, 0) for key in quantities}
        if not all(columns.values()):
            return
        as_found = columns == {choice.quantity: choice.column for choice in table.choices}
        # Naming the columns would leave out any other specimens beside them.
        is_guessed = any(choice.column_basis == "assumed" for choice in table.choices)
        is_open = table.question or (is_guessed and len(table.measurements) == 1)
        if as_found and not (is_confirmed and is_open) and not _own(file.columns, table):
            columns = {}
        units = {key: unit for key, unit in self._units.items() if key in quantities}
        all_columns = _with(file.columns, table, dict[str, int | str](columns))
        correct(self._store, file, all_columns, _with(file.units, table, units), table.number)

    def _forget(self) -> None:
        correct(self._store, self._file, {}, {})

    def __panel__(self) -> Viewable:
        return self._box


def _own(corrections: dict[str, V], table: TableReport) -> dict[str, V]:
    """The corrections that aim at this table, by quantity."""
    prefix = f"{table.number}."
    return {k.removeprefix(prefix): v for k, v in corrections.items() if k.startswith(prefix)}


def _with(corrections: dict[str, V], table: TableReport, new: dict[str, V]) -> dict[str, V]:
    """The corrections, with `new` in place of those that aim at this table."""
    prefix = f"{table.number}."
    others = {k: v for k, v in corrections.items() if not k.startswith(prefix)}
    return others | {prefix + quantity: value for quantity, value in new.items()}


def _fit(quantities: tuple[str, ...], columns: dict[str, int]) -> float:
    return sum(key in columns for key in quantities) / len({*quantities, *columns})


def _basis(choice: Choice | None) -> str:
    if choice is None:
        return ""
    doubtful = "assumed" in (choice.column_basis, choice.unit_basis)
    text = f"Column {BASES[choice.column_basis]}; unit {BASES[choice.unit_basis]}."
    return tag("p", text, css="help caution" if doubtful else "help")
