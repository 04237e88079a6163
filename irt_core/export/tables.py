"""Results as CSV, Excel and RepTate files."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from irt_core.batch.table import BatchTable
from irt_core.data.measurements import ZERO_CELSIUS
from irt_core.data.plain_text import comment, distinct, one_line, quoted
from irt_core.data.provenance_block import provenance_block
from irt_core.data.result import References, Result, named_tables
from irt_core.data.summary import Remarks, ResultTable
from irt_core.reading.meaning.own_exports import BATCH_SHEET
from irt_core.relaxation.result import Reconstruction
from irt_core.settings import spell
from irt_core.superposition.result import MasterCurve
from irt_core.version import CITATION, __version__

PROGRAM = f"irt-dashboard {__version__}"
REPTATE_TAKES_SHEAR = (
    "RepTate takes every modulus for shear, and these are tensile. Its moduli and viscosities "
    "will be 2(1 + ν) times too high, which is 3 for a melt or a rubber."
)
LONGEST_TAB, LONGEST_NAME = 31, 27  # Excel's limit, and a name that leaves room for a number
# Widths of Excel's columns, in characters.
LABEL_WIDTH, LONE_RESULT_WIDTH, RESULT_WIDTH, NUMBER_WIDTH = 32, 70, 40, 14
# The groups of the summary's rows, from the top.
HEADING, READOUTS, FINDINGS, SOURCE, SETTINGS, CREDIT, PROVENANCE = range(7)


def to_csv(results: Sequence[Result], references: References = ()) -> bytes:
    """For each result: `#` lines, a row of column names, and numbers that read back exactly."""
    blocks = [
        _text(
            [*_header(sample, table), ",".join(table.columns), *_rows(table.columns.values(), ",")]
        )
        for sample, table in named_tables(results, references)
    ]
    return b"\n".join(blocks)


def to_gt(result: Reconstruction) -> bytes:
    """RepTate's file of t and G(t). The third column is 1 where the curve can be trusted."""
    [(sample, table)] = named_tables([result])
    rows = _rows([result.time, result.modulus, result.trusted], "\t")
    return _text(
        [
            "gamma=1;",
            *_header(sample, table),
            *_taken_for_shear(result.spectrum.symbol),
            "t\tGt\treliable",
            *rows,
        ]
    )


def to_tts(master: MasterCurve) -> bytes:
    """RepTate's file of a master curve: ω in rad/s and both moduli in Pa, under T in °C."""
    summary, merged, g = master.summary(), master.spectrum, master.spectrum.symbol
    reduced, shifts = summary.tables
    stated = f"isotherms={len(master.alignment.isotherms)};"
    if master.reference is not None:
        stated = f"T={master.reference - ZERO_CELSIUS:.6g};{stated}"
    header = _header(summary.name, replace(reduced, readouts=shifts.readouts))
    rows = _rows([merged.omega, merged.storage, merged.loss], "\t")
    return _text([stated, *header, *_taken_for_shear(g), f"w\t{g}'\t{g}''", "rad/s\tPa\tPa", *rows])


def to_excel(
    results: Sequence[Result], references: References = (), batch: BatchTable | None = None
) -> bytes:
    """A summary with a column for each result, a worksheet of numbers for each, and the `batch`."""
    import xlsxwriter

    tables, buffer = named_tables(results, references), io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(buffer, options) as book:
        book.set_properties({"comments": PROGRAM})
        if tables:
            _write_summary(book, tables)
        taken = {"summary", BATCH_SHEET.casefold(), "history"}  # Excel keeps the last for itself
        for sample, table in tables:
            _write_columns(book, _sheet_name(sample, taken), table)
        if batch:
            _write_batch(book, batch)
    return buffer.getvalue()


def _sheet_name(sample: str, taken: set[str]) -> str:
    """A name that Excel accepts and that `taken` lacks. Excel counts in units of UTF-16."""
    units = re.sub(r"[\[\]:*?/\\']", " ", one_line(sample)).encode("utf-16-le")
    room = min(LONGEST_NAME, LONGEST_TAB - len(f"_{len(taken)}"))
    return distinct(units[: 2 * room].decode("utf-16-le", "ignore").strip() or "Sample", taken)


def _taken_for_shear(symbol: str) -> list[str]:
    return [comment(f"Warning: {REPTATE_TAKES_SHEAR}")] * (symbol == "E")


def _text(lines: Iterable[str]) -> bytes:
    return "\n".join([*lines, ""]).encode()


def _header(sample: str, table: ResultTable) -> Iterator[str]:
    yield comment(f"i-Rheo-Tempo result from {PROGRAM}")
    remarks = [("Sample", sample), ("Quantity", table.quantity), *table.source]
    remarks += table.findings
    for r in table.readouts:
        against = f" ({r.label})" if r.key.startswith("reference") else ""
        remarks.append((r.key, f"{float(r.value)!r} {r.unit}{against}"))
        if r.uncertainty is not None:
            remarks.append((f"{r.key}_uncertainty", f"{float(r.uncertainty)!r} {r.unit}"))
    remarks += [(f"Setting {name}", spell(value)) for name, value in table.settings.items()]
    for topic, text in [*remarks, *_provenance(table), ("Method", CITATION)]:
        yield comment(f"{topic}: {text}".rstrip())


def _provenance(table: ResultTable) -> Remarks:
    return provenance_block(table.sweep) if table.sweep else ()


def _rows(columns: Iterable[Any], separator: str) -> Iterator[str]:
    cells = [map(quoted if c.dtype.kind == "U" else repr, _numbers(c)) for c in columns]
    return map(separator.join, zip(*cells, strict=True))


def _numbers(column: Any) -> list[Any]:
    return (column.astype(int) if column.dtype == bool else column).tolist()


def _write_summary(book: Any, tables: Sequence[tuple[str, ResultTable]]) -> None:
    cells = [_summary_cells(sample, table) for sample, table in tables]
    # Sorted by group alone, so that a read-out that only a later sample has joins the others.
    rows = sorted(dict.fromkeys(row for column in cells for row in column), key=lambda r: r[0])
    tab = book.add_worksheet("Summary")
    bold = book.add_format({"bold": True, "valign": "top"})
    plain = book.add_format({"text_wrap": True, "valign": "top", "align": "left"})
    for y, row in enumerate(rows):
        values = [*row[1:3], *(column.get(row, "") for column in cells)]
        for x, value in enumerate(values):
            _write_cell(tab, y, x, value, bold if 0 in (x, y) else plain)
    tab.set_column(0, 0, LABEL_WIDTH)
    tab.set_column(2, 1 + len(cells), LONE_RESULT_WIDTH if len(cells) == 1 else RESULT_WIDTH)
    tab.freeze_panes(1, 2)


def _summary_cells(sample: str, table: ResultTable) -> dict[tuple[int, str, str, str], str | float]:
    """Values by group, label, unit and key."""
    cells: dict[tuple[int, str, str, str], str | float] = {
        (HEADING, "Sample", "Unit", ""): sample,
        (HEADING, "Quantity", "", ""): table.quantity,
    }
    for r in table.readouts:
        cells[READOUTS, r.label, r.unit, r.key] = r.value
        if r.uncertainty is not None:
            cells[READOUTS, f"{r.label}, ± (95 %)", r.unit, r.key] = r.uncertainty
    for group, remarks in (FINDINGS, table.findings), (SOURCE, table.source):
        for topic, text in remarks:
            row = (group, topic, "", "")
            cells[row] = f"{cells[row]} {text}" if row in cells else text
    cells |= {(SETTINGS, f"Setting {name}", "", ""): spell(v) for name, v in table.settings.items()}
    cells |= {(PROVENANCE, key, "", ""): value for key, value in _provenance(table)}
    return cells | {(CREDIT, "Program", "", ""): PROGRAM, (CREDIT, "Method", "", ""): CITATION}


def _write_columns(book: Any, name: str, table: ResultTable) -> None:
    tab, bold = book.add_worksheet(name), book.add_format({"bold": True})
    for x, (header, column) in enumerate(table.columns.items()):
        tab.set_column(x, x, max(NUMBER_WIDTH, len(header) + 2))
        tab.write_string(0, x, header, bold)
        for y, value in enumerate(_numbers(column), 1):
            _write_cell(tab, y, x, value)
    tab.freeze_panes(1, 0)


def _write_batch(book: Any, batch: BatchTable) -> None:
    """It comes last, so that every other sheet keeps its place."""
    tab, bold, cells = (
        book.add_worksheet(BATCH_SHEET),
        book.add_format({"bold": True}),
        batch.cells(),
    )
    for x, (header, column) in enumerate(cells.items()):
        longest = max((len(cell) for cell in column if isinstance(cell, str)), default=0)
        tab.set_column(x, x, max(NUMBER_WIDTH, len(header) + 4, min(longest + 1, RESULT_WIDTH)))
        _write_cell(tab, 0, x, header, bold)
        for y, value in enumerate(column, 1):
            if value not in (None, ""):
                _write_cell(tab, y, x, value)
    tab.freeze_panes(1, 1)
    tab.autofilter(0, 0, len(batch.rows), len(cells) - 1)


def _write_cell(tab: Any, y: int, x: int, value: str | float, style: Any = None) -> None:
    if isinstance(value, str):
        text = one_line(value)
        # XlsxWriter would copy a string of this shape into the file as XML.
        tab.write_string(y, x, f" {text}" if text.startswith("<r>") else text, style)
    elif abs(value) < float("inf"):
        tab.write_number(y, x, value, style)
