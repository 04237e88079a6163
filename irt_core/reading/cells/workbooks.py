"""From an Excel or OpenDocument workbook to the text of its sheets.

The library that reads workbooks allocates whatever rectangle a sheet spans, and ends its process
if it cannot. Two far-apart cells or one damaged byte are enough, so it runs in a child process
with bounded time and memory.
"""

import io
import json
import subprocess
import sys
import zipfile

from irt_core.data.origin import place
from irt_core.errors import InputError
from irt_core.reading.cells import sheet_dump
from irt_core.reading.limits import MOST_LINES, MOST_UNPACKED_BYTES, TOO_MANY_ROWS

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAIN_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_DAMAGED = (
    "This workbook cannot be read: it is damaged, or its cells lie too far apart. "
    "Copy the table into a new workbook, or save it as CSV."
)
_TOO_LARGE = (
    f"This workbook is too large once unpacked; the limit is {MOST_UNPACKED_BYTES // 2**20} MB. "
    "Save the sheets that you need on their own."
)
_REFUSALS = {
    sheet_dump.TOO_LONG: TOO_MANY_ROWS,
    sheet_dump.TOO_LARGE: _TOO_LARGE,
    sheet_dump.LOCKED: "This workbook has a password. Save a copy without one.",
}


def is_workbook(data: bytes) -> bool:
    """Whether the bytes begin as a workbook's do."""
    return data.startswith((_ZIP, _COMPOUND_FILE))


def worksheets(data: bytes) -> tuple[list[tuple[str, str]], str]:
    """The name and the tab-separated text of each sheet, and a note on formulas without values."""
    size = _unpacked_size(data) if data.startswith(_ZIP) else len(data)
    memory, seconds = 400 * 2**20 + 20 * size, 20 + size / 2**20
    bounds = map(str, (memory, MOST_LINES, MOST_UNPACKED_BYTES))
    command = [sys.executable, "-P", sheet_dump.__file__, *bounds]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=seconds)
    except subprocess.TimeoutExpired:
        raise InputError(_DAMAGED) from None
    if done.returncode:
        raise InputError(_REFUSALS.get(done.returncode, _DAMAGED))
    found = json.loads(done.stdout)
    uncomputed = next((_uncomputed(name, rows) for name, _, rows in found if rows), "")
    return [(name, text) for name, text, _ in found], uncomputed


def _uncomputed(sheet: str, rows: list[int]) -> str:
    return (
        f"The formulas in {place(sheet[:100], (min(rows), max(rows)))} have no stored values, as "
        "when a program writes a workbook. To have them read, open it in Excel or LibreOffice, "
        "recalculate it and save it."
    )


def _unpacked_size(data: bytes) -> int:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError):
        raise InputError(_DAMAGED) from None
    if not _MAIN_PARTS & {member.filename.replace("\\", "/").lower() for member in members}:
        raise InputError(
            "This is an archive or a document, not a workbook. "
            "Unpack it, or export the table as text, CSV or Excel."
        )
    size = sum(member.file_size for member in members)
    if size > MOST_UNPACKED_BYTES:
        raise InputError(_TOO_LARGE)
    return size
