"""What was read: the tables of a file, the columns and units taken, and the rows excluded."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from markupsafe import Markup
from panel.viewable import Viewable

from dashboard.page.opening import pick
from dashboard.page.samples import OpenFile, Sample
from dashboard.page.store import Store
from dashboard.page.tabs import READING
from dashboard.page.view import THE_SAMPLE, View
from dashboard.page.widgets import Chooser, box
from dashboard.text import Text, shorten, table, tag
from dashboard.views.reading_form import CorrectionForm
from dashboard.views.status import mark
from irt_core.arrays import Floats
from irt_core.data.degrees import celsius
from irt_core.data.measurements import Measurement, Response
from irt_core.reading.files import QUANTITIES, TableReport
from irt_core.reading.limits import LIMITS
from irt_core.reading.meaning.reports import conditions
from irt_core.response.kinds import KINDS

MOST_COLUMNS, MOST_TABLES, VALUE_ROWS = 60, 100, 8
IN_SI = {
    "temperatures": "T (K)",
    "omega": "ω (rad/s)",
    "storage": "{g}′ (Pa)",
    "loss": "{g}″ (Pa)",
    "time": "t (s)",
    "modulus": "{g}(t) (Pa)",
    "stress": "Stress (Pa)",
    "strain": "Strain",
    "compliance": "Compliance (1/Pa)",
    "mean_square": "MSD (m²)",
}


class ReadingView(View):
    """The file behind the chosen sample or one of its references, or the one that was refused."""

    key, title = READING, "What was read"
    takes = (Measurement,)

    dependencies = (*THE_SAMPLE, "files", "unread")

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._files_shown: list[OpenFile] = []
        self._measurement: Measurement | None = None
        self._file: OpenFile | None = None
        self._asked: tuple[OpenFile | None, int] | None = None
        self.summary, self.cells, self.values, self.tables = Text(), Text(), Text(), Text()
        self._files = Chooser("File", self._ask)
        self._table = Chooser("Table", self._choose_table)
        self._choosers = box(self._files, self._table, css="row even")
        self.form = CorrectionForm(store)
        self._cards = {t: box(t, css="card") for t in (self.cells, self.values, self.tables)}
        top = box(self.summary, self._choosers, css="card")
        self._layout = box(top, self.form, *self._cards.values(), css="view")

    def refresh(self) -> None:
        files, measurement = self._open_files(), self.store.selected.measurement
        if self._asked is not None:
            (file, number), self._asked = self._asked, None
            self._show(file, number)
        if (files, measurement) == (self._files_shown, self._measurement):
            return
        was_reference = self._file is not None and self._file.as_reference
        stay = was_reference and not self.store.unread and measurement is self._measurement
        self._files_shown, self._measurement = files, measurement
        own = self.store.unread or self.store.file_of(self.store.selected.inputs[0])
        self._show(files[-1] if stay and files else own)

    def _open_files(self) -> list[OpenFile]:
        sample = self.store.selected
        behind = map(self.store.file_of, (*sample.inputs, *sample.references))
        return [file for file in dict.fromkeys([self.store.unread, *behind]) if file]

    def _ask(self, file: OpenFile | None, number: int = 0) -> None:
        self._asked = file, number
        self.expire()

    def _choose_table(self, number: int) -> None:
        """Turn to the table, and where it holds data for the page, to that data too."""
        file = self._file
        assert file
        held = [m for m in file.survey.measurements if m.origin and m.origin.table == number]
        if held and file is self.store.file_of(self.store.selected.measurement):
            self.store.guarded(partial(pick, self.store, held[0]))
        else:
            self._ask(file, number)

    def _show(self, file: OpenFile | None, number: int = 0) -> None:
        sample, files = self.store.selected, self._open_files()
        self._file = file
        tables = file.survey.tables if file else ()
        found = file.survey.measurements if file else (sample.measurement,)
        shown = sample.inputs if file else found
        used = [m for m in (*shown, *sample.references) if m in found]
        if file and not number:
            in_use = used[0].origin.table if used and used[0].origin else 0
            number = (file.table or in_use) if file.as_reference else (in_use or file.table)
        report = next((t for t in tables if t.number == number), next(iter(tables), None))
        here = [found[n] for n in report.measurements] if report else used
        measurement = next((m for m in here if m in used), next(iter(here), None))

        self.summary.show(_summary(file, report, measurement, sample))
        names: dict[OpenFile | None, str] = {f: _name(f) for f in files}
        if not self.store.file_of(sample.inputs[0]):
            names = {None: sample.label} | names
        self._files.show(names, file, visible=len(names) > 1)
        titles = {t.number: f"{t.number}: {t.title or t.place}" for t in tables}
        self._table.show(titles, report and report.number, visible=len(tables) > 1)
        self._choosers.visible = len(names) > 1 or len(tables) > 1
        self.form.__panel__().visible = report is not None
        if file and report:
            self.form.start(file, report)
        self.cells.show(_cells(report) if report else "")
        self.values.show(_values(measurement) if measurement else "")
        self.tables.show(_tables(tables) if len(tables) > 1 else "")
        for text, card in self._cards.items():
            card.visible = text.visible

    def __panel__(self) -> Viewable:
        return self._layout


def _name(file: OpenFile) -> str:
    return file.survey.name or "Pasted cells"


def _summary(
    file: OpenFile | None, report: TableReport | None, taken: Measurement | None, sample: Sample
) -> Markup:
    lines = []
    if file:
        title = _name(file)
        if file.survey.problem:
            lines.append(tag("p", file.survey.problem, css="bad"))
        if report and not (report.verdict and report.verdict in file.survey.problem):
            lines.append(tag("p", f"Table {report.number}, {report.place}. {report.verdict}"))
        if report and report.not_used:
            lines.append(tag("ul", *(tag("li", part) for part in report.not_used), css="help"))
    else:
        title = taken.label if taken else ""
        lines.append(tag("p", _without_file(taken, bool(sample.example))))
    if taken and taken.assumptions:
        lines.insert(0, tag("div", *map(mark, taken.assumptions), css="findings"))
    if taken and (known := conditions(taken)):
        lines.append(tag("p", known))
    kelvin = sample.measurement.temperature
    if taken is sample.source and kelvin and kelvin != sample.source.temperature:
        lines.append(tag("p", f"You set the temperature to {celsius(kelvin)}, which is used."))
    if taken and taken.notes:
        lines.append(tag("ul", *(tag("li", note) for note in taken.notes), css="caution"))
    small = f"SHA-256 {file.survey.sha256}" if file else LIMITS
    return Markup().join([tag("p", title, css="verdict"), *lines, tag("p", small, css="help")])


def _without_file(measurement: Measurement | None, example: bool) -> str:
    if example:
        return "A bundled, synthetic example. Open a file to see here how it was understood."
    if not (measurement and measurement.origin):
        return "This sample was computed on the page; it has no file of its own."
    origin = measurement.origin
    taken = "; ".join(
        f"{QUANTITIES[c.quantity].label if c.quantity in QUANTITIES else c.quantity} "
        f"from column {c.column}{f' in {c.unit}' if c.unit else ''}"
        for c in origin.choices
    )
    return (
        f"From {origin.name or 'pasted cells'}, {origin.place}: {taken}. "
        "Open that file again to correct this."
    )


def _cells(report: TableReport) -> Markup:
    taken = {c.column: c for c in report.choices}
    shown = [n for n in range(1, len(report.headers) + 1) if n <= MOST_COLUMNS or n in taken]
    headers = []
    for n in shown:
        header = tag("div", f"{n}: {shorten(report.headers[n - 1])}".removesuffix(": "))
        if choice := taken.get(n):
            unit = f" in {choice.unit}" if choice.unit else ""
            header = tag("mark", QUANTITIES[choice.quantity].label + unit) + header
        headers.append(header)
    rows = ([shorten(row[n - 1]) if n <= len(row) else "" for n in shown] for row in report.preview)
    title = f"As the file has it: the first {len(report.preview)} of {report.rows:,} rows"
    return tag("h2", title) + table(headers, rows)


def _values(measurement: Measurement) -> Markup:
    columns = {k: v for k, v in vars(measurement).items() if isinstance(v, np.ndarray)}
    if isinstance(measurement, Response):
        columns = _of_a_response(measurement)
    g = getattr(measurement, "symbol", "")
    headers = [IN_SI.get(name, name).format(g=g) for name in columns]
    first = [column[:VALUE_ROWS] for column in columns.values()]
    rows = ([f"{value:.6g}" for value in row] for row in zip(*first, strict=True))
    count = len(next(iter(columns.values())))
    title = f"As it is used, in SI units: the first {len(first[0])} of {count:,} points"
    return tag("h2", title) + table(headers, rows)


def _of_a_response(response: Response) -> dict[str, Floats]:
    """Its two parts, with the field's own sign."""
    kind = KINDS[response.kind]
    unit = f" ({kind.unit})" * bool(kind.unit)
    return {
        "omega": response.omega,
        kind.real_label + unit: response.value.real,
        kind.imaginary_label + unit: kind.imaginary_sign * response.value.imag,
    }


def _tables(tables: Sequence[TableReport]) -> Markup:
    rows = [
        [str(t.number), shorten(t.title), shorten(t.place), f"{t.rows:,}", t.verdict]
        for t in tables[:MOST_TABLES]
    ]
    count = f"All {len(tables)}" if len(rows) == len(tables) else f"{len(rows)} of {len(tables):,}"
    headers = ["Table", "Title", "Where", "Rows", "What became of it"]
    return tag("h2", f"{count} tables in the file") + table(headers, rows)
