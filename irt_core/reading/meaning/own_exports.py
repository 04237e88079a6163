"""The provenance of a sweep that this program exported. In any other file, remarks state none."""

import re
from collections.abc import Iterable

from irt_core.data.measurements import Spectrum
from irt_core.data.provenance_block import PREFIX, with_provenance
from irt_core.data.recollection import recalled
from irt_core.errors import InputError
from irt_core.reading.cells.sheets import Sheet
from irt_core.reading.tables.table import Table

# Every version writes these: the first comment of a text file, and a row of a workbook's summary.
_HEADER = re.compile(r'"?# i-Rheo-Tempo result from irt-dashboard \d')
_PROGRAM_ROW = re.compile(r"Program\t\tirt-dashboard \d")
_LINE = re.compile(rf'"?# {PREFIX}(\w+): (.*)')
_PADDING = '\t;, "'  # what a spreadsheet adds to a line when it saves the file again
_BATCH_TABLE = re.compile(r'"?# i-Rheo-Tempo batch table from irt-dashboard \d')
BATCH_SHEET = "Batch table"


def without_batch_table(sheets: Iterable[Sheet]) -> list[Sheet]:
    """Our table of a batch has moduli and frequencies, a row to a sample, and is no sweep."""

    def is_batch_table(sheet: Sheet) -> bool:
        first = sheet.lines[0] if sheet.lines else ""
        on_its_sheet = sheet.name == BATCH_SHEET and first.startswith("sample\t")
        return on_its_sheet or bool(_BATCH_TABLE.match(first))

    every = list(sheets)
    if every and all(map(is_batch_table, every)):
        raise InputError(
            "This is the table of a batch, with a row for each sample and no measurement. Open "
            "the samples' own files."
        )
    return [sheet for sheet in every if not is_batch_table(sheet)]


def reopened(sweep: Spectrum, table: Table) -> Spectrum:
    """The sweep with the provenance that its export states; as it is, if the file is not ours."""
    if any(map(_HEADER.match, table.above)):
        lines = filter(None, map(_LINE.match, table.above))
        block, notes = {line[1]: line[2].rstrip(_PADDING) for line in lines}, list(table.above)
    elif any(map(_PROGRAM_ROW.match, table.preface)):
        cells = _summary_column(table)
        block = {key.removeprefix(PREFIX): v for key, v in cells.items() if key.startswith(PREFIX)}
        notes = [cells.get("Note", "")]
    else:
        return sweep
    return with_provenance(sweep, block) if block else recalled(sweep, notes)


def _summary_column(table: Table) -> dict[str, str]:
    """What the first sheet of our workbook says of this table, by the name of the row."""
    column = table.sheet.number + 1  # after the columns of names and of units
    rows = (line.split("\t") for line in table.preface)
    return {row[0]: row[column] for row in rows if column < len(row) and row[column]}
