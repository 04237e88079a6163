"""Small synthetic tables and workbooks for the reader's tests."""

import io
from types import SimpleNamespace

import numpy as np
import pytest

OMEGA = np.logspace(-2, 2, 13)


def moduli(omega, level=1.0):
    modes = 1j * np.multiply.outer(omega, [0.01, 0.3, 10.0])
    return level * (modes / (1 + modes)) @ [3e4, 1e4, 2e3]


def lines(*columns, separator=",", form="{:.7g}", before="", after=""):
    rows = zip(*np.broadcast_arrays(*columns), strict=True)
    cells = ([c if isinstance(c, str) else form.format(c) for c in row] for row in rows)
    return "".join(before + separator.join(row) + after + "\n" for row in cells)


def assert_sweep(found, omega=OMEGA, level=1.0):
    expected = moduli(omega, level)
    np.testing.assert_allclose(
        [found.omega, found.storage, found.loss], [omega, expected.real, expected.imag], rtol=1e-4
    )


def workbook(sheets, suffix="xlsx"):
    stream = io.BytesIO()
    {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[suffix](sheets).save(stream)
    return stream.getvalue()


def _xlsx(sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    return book


def _xls(sheets):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                sheet.write(i, j, value)
    return book


def _ods(sheets):
    from odf import opendocument, table, text

    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for value in row:
                is_number = isinstance(value, int | float)
                cell = table.TableCell(valuetype="float", value=value) if is_number else None
                if cell is None:
                    cell = table.TableCell(**({"valuetype": "string"} if value else {}))
                    if value:
                        cell.addElement(text.P(text=value))
                line.addElement(cell)
    return book


@pytest.fixture(scope="session")
def make():
    """A three-mode Maxwell sweep, and the means to write it down and to check it."""
    g = moduli(OMEGA)
    return SimpleNamespace(
        omega=OMEGA,
        hertz=OMEGA / (2 * np.pi),
        g=g,
        moduli=moduli,
        lines=lines,
        body=lambda **options: lines(OMEGA, g.real, g.imag, **options),
        header="omega (rad/s),G' (Pa),G'' (Pa)\n",
        assert_sweep=assert_sweep,
        workbook=workbook,
    )
