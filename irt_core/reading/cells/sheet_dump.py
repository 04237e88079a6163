"""A script that turns a workbook into tab-separated text: bytes in, JSON out.

It runs in a process of its own and imports nothing of this project, so that it starts quickly.
The arguments are the most bytes of memory, rows and characters that it may use.
"""

import contextlib
import io
import json
import re
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

if TYPE_CHECKING:
    from zipfile import ZipFile

TOO_LONG, TOO_LARGE, LOCKED = 3, 4, 5
# What a cell may be that its value does not show. A formula that a program wrote has no value
# until a spreadsheet computes it, or has 0 in its place.
PERCENTAGE, NO_VALUE = "percentage", "no value"
FEWEST_ZEROS = 3

Mark = tuple[str, int, int, str]
"""A sheet's name, a row and a column from 0, and what the cell is."""

_PERCENT_FORMATS = {"9": "0%", "10": "0.00%"}  # those that a workbook need not list
_CELL = re.compile(rb"<(?:\w+:)?c( [^>]*?)(?:/>|>(.*?)</(?:\w+:)?c>)", re.S)
_PLACE, _STYLE = re.compile(rb' r="([A-Z]{1,3})(\d+)"'), re.compile(rb' s="(\d+)"')
_FORMULA, _VALUE = re.compile(rb"<(?:\w+:)?f[ >/]"), re.compile(rb"<(?:\w+:)?v>([^<]+)")


def cell_text(value: object) -> str:
    """A cell as text that reads back as the same value."""
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        # 1.2340, unlike 1.234, cannot be taken for a number of thousands.
        return text + "0" if text[-4:-3] == "." else text
    text = " ".join(str(value).split())
    return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text


def _line(row: list[object], marks: dict[int, str]) -> str:
    cells = list(map(cell_text, row))
    for column, mark in marks.items():
        value = row[column] if column < len(row) else None
        if isinstance(value, float | int):
            cells[column] = f"{cell_text(float(f'{100 * value:.15g}'))}%" * (mark == PERCENTAGE)
    return "\t".join(cells).rstrip("\t")


def _marks(data: bytes) -> dict[str, dict[int, dict[int, str]]]:
    """The marked cells by sheet, row and column. The library gives no formats and no formulas."""
    marks: dict[str, dict[int, dict[int, str]]] = {}
    for name, row, column, mark in _in_archive(data) if data.startswith(b"PK") else _in_xls(data):
        marks.setdefault(name, {}).setdefault(row, {})[column] = mark
    return marks


def _is_percent(number_format: str) -> bool:
    """A per cent sign in quotes, or after a backslash, is only printed and scales nothing."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", number_format)


def _in_archive(data: bytes) -> Iterator[Mark]:
    from zipfile import ZipFile

    with ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" in archive.namelist():
            yield from _in_ods(archive.read("content.xml"))
        elif {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(archive.namelist()):
            yield from _in_xlsx(archive)


def _in_xlsx(archive: "ZipFile") -> Iterator[Mark]:
    from xml.etree.ElementTree import fromstring

    parts = set(archive.namelist())
    styles = fromstring(archive.read("xl/styles.xml") if "xl/styles.xml" in parts else "<none/>")
    listed = {
        f.get("numFmtId", ""): f.get("formatCode", "") for f in styles.iterfind("*/{*}numFmt")
    }
    formats = _PERCENT_FORMATS | listed
    percent = {
        str(n).encode()
        for n, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if _is_percent(formats.get(style.get("numFmtId", ""), ""))
    }
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): link.get("Target", "").lstrip("/") for link in links}
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        path = "xl/" + paths.get(link, "").removeprefix("xl/")
        text = archive.read(path) if path in parts else b""
        if percent or _FORMULA.search(text):
            yield from ((sheet.get("name", ""), *mark) for mark in _in_worksheet(text, percent))


def _in_worksheet(text: bytes, percent: set[bytes]) -> Iterator[tuple[int, int, str]]:
    zeros, is_computed = [], False
    for cell in _CELL.finditer(text):
        attributes, content = cell.groups(b"")
        style, is_formula = _STYLE.search(attributes), _FORMULA.search(content)
        is_percentage = (style[1] if style else b"0") in percent
        if not (is_percentage or is_formula) or not (place := _PLACE.search(attributes)):
            continue
        row = int(place[2]) - 1
        column = sum((letter - 64) * 26**n for n, letter in enumerate(place[1][::-1])) - 1
        if is_percentage:
            yield row, column, PERCENTAGE
        if is_formula and b' t="str"' not in attributes:
            if not (value := _VALUE.search(content)):
                yield row, column, NO_VALUE
            elif value[1] == b"0":
                zeros.append((row, column, NO_VALUE))
            else:
                is_computed = True
    yield from zeros if len(zeros) >= FEWEST_ZEROS and not is_computed else ()


def _in_ods(content: bytes) -> Iterator[Mark]:
    from xml.etree.ElementTree import Element, iterparse

    def attribute(element: Element, name: str) -> str:
        return next((value for key, value in element.items() if key.endswith("}" + name)), "")

    if b'"percentage"' not in content and b":formula=" not in content:
        return
    name, row = "", 0
    for event, element in iterparse(io.BytesIO(content), ("start", "end")):
        if event == "start" and element.tag.endswith("}table"):
            name, row = attribute(element, "name"), 0
        elif event == "end" and element.tag.endswith("}table-row"):
            height, column = int(attribute(element, "number-rows-repeated") or 1), 0
            for cell in element:
                width = int(attribute(cell, "number-columns-repeated") or 1)
                kind = attribute(cell, "value-type")
                if kind == PERCENTAGE or (attribute(cell, "formula") and not kind):
                    places = ((r, c) for r in range(height) for c in range(width))
                    yield from ((name, row + r, column + c, kind or NO_VALUE) for r, c in places)
                column += width
            row += height
            element.clear()


def _in_xls(data: bytes) -> Iterator[Mark]:
    import xlrd

    # It refuses some instruments' workbooks that the other library reads.
    with contextlib.suppress(Exception):
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, on_demand=True, logfile=io.StringIO()
        )
        formats = {key: found.format_str or "" for key, found in book.format_map.items()}
        percent = {
            style.xf_index
            for style in book.xf_list
            if not style.is_style and _is_percent(formats.get(style.format_key, ""))
        }
        for sheet in map(book.sheet_by_index, range(book.nsheets * bool(percent))):
            for row in range(sheet.nrows):
                marked = (n for n, cell in enumerate(sheet.row(row)) if cell.xf_index in percent)
                yield from ((sheet.name, row, column, PERCENTAGE) for column in marked)


def main(most_memory: int, most_rows: int, most_characters: int) -> int:
    """Write each worksheet's name, text and rows of formulas without values; give the status."""
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (most_memory, most_memory))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data := sys.stdin.buffer.read()))
    except PasswordError:
        return LOCKED
    sheets, marks = [], _marks(data)
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        own = marks.get(about.name, {})
        empty = [row + 1 for row, cells in own.items() if NO_VALUE in cells.values()]
        if sheet.start is None:
            sheets += [(about.name, "", empty)] * bool(empty)
            continue
        most_rows -= sheet.height
        if most_rows < 0:
            return TOO_LONG
        margin = [""] * sheet.start[1]
        rows = (_line([*margin, *row], own.get(n, {})) for n, row in enumerate(sheet.iter_rows()))
        sheets.append((about.name, "\n".join(rows), empty))
        most_characters -= len(sheets[-1][1])
        if most_characters < 0:
            return TOO_LARGE
    json.dump(sheets, sys.stdout)
    return 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
