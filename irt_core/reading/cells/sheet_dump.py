"""A script that turns a workbook into tab-separated text: bytes in, JSON out.

It runs in a process of its own and imports nothing of this project, so that it starts quickly.
The arguments are the most bytes of memory, rows and characters that it may use.
"""

import contextlib
import io
import json
import sys

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

TOO_LONG, TOO_LARGE, LOCKED = 3, 4, 5


def cell_text(value: object) -> str:
    """A cell as text that reads back as the same value."""
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        # 1.2340, unlike 1.234, cannot be taken for a number of thousands.
        return text + "0" if text[-4:-3] == "." else text
    text = " ".join(str(value).split())
    return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text


def main(most_memory: int, most_rows: int, most_characters: int) -> int:
    """Write a list of [name, text] for the worksheets, and return the exit status."""
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (most_memory, most_memory))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    except PasswordError:
        return LOCKED
    sheets = []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        if sheet.start is None:
            continue
        most_rows -= sheet.height
        if most_rows < 0:
            return TOO_LONG
        margin = "\t" * sheet.start[1]
        rows = ((margin + "\t".join(map(cell_text, row))).rstrip("\t") for row in sheet.iter_rows())
        sheets.append([about.name, "\n".join(rows)])
        most_characters -= len(sheets[-1][1])
        if most_characters < 0:
            return TOO_LARGE
    json.dump(sheets, sys.stdout)
    return 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
