"""Cells that show something other than they store: percentages, durations and formulas."""

import datetime as dt
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from irt_core import InputError, read

TIME = np.array([1, 2.5, 7, 20, 61, 200, 900, 3700, 20000, 90000])
G = 1e4 * TIME**-0.3


def saved(book):
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def xlsx(rows, formats, margin=0):
    sheet = (book := openpyxl.Workbook()).active
    for i, row in enumerate(rows, 1 + margin):
        for j, value in enumerate(row):
            sheet.cell(i, j + 1 + margin, value).number_format = formats[j]
    return saved(book)


def xls(rows, formats, margin=0):
    sheet = (book := xlwt.Workbook()).add_sheet("A")
    styles = [xlwt.easyxf(num_format_str=own) for own in formats]
    for i, row in enumerate(rows, margin):
        for j, value in enumerate(row):
            sheet.write(i, j + margin, value, styles[j])
    return saved(book)


def ods(rows, formats, margin=0):
    book = opendocument.OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(sheet := table.Table(name="A"))
    for n, row in enumerate([[]] * bool(margin) + rows):
        sheet.addElement(line := table.TableRow(numberrowsrepeated=margin if not row else 1))
        if margin:
            line.addElement(table.TableCell(numbercolumnsrepeated=margin))
        for value, own in zip(row, formats, strict=False):
            if n == bool(margin):
                line.addElement(cell := table.TableCell(valuetype="string"))
                cell.addElement(text.P(text=value))
            else:
                kind = "percentage" if own.endswith("0%") else "float"
                line.addElement(table.TableCell(valuetype=kind, value=value))
    return saved(book)


@pytest.mark.parametrize("write", [xlsx, xls, ods])
@pytest.mark.parametrize(
    ("header", "stored", "shown_as", "margin"),
    [
        ("Strain (%)", 0.05, "0.00%", 0),
        ("Strain [-]", 0.05, "0.0%", 2),
        ("Strain (%)", 5, '0"%"', 0),
    ],
)
@pytest.mark.slow
def test_a_percentage_is_what_the_cell_shows(write, header, stored, shown_as, margin):
    rows = [["Time (s)", "Stress (Pa)", header], *np.c_[TIME, 0.05 * G, [stored] * 10].tolist()]
    (found,) = read(write(rows, ["General", "General", shown_as], margin))
    np.testing.assert_allclose(found.modulus, G)
    assert not found.assumptions


@pytest.mark.parametrize(
    ("header", "cell", "separator"),
    [
        ("t (s),Stress (Pa),Strain", "5.00%", ","),
        ("t;Stress;Strain\ns;Pa;%", "5 %", ";"),
        ("t (s) Stress (Pa) Strain (%)", "5%", " "),
    ],
)
def test_percentages_in_text(make, header, cell, separator):
    (found,) = read(f"{header}\n{make.lines(TIME, 0.05 * G, cell, separator=separator)}".encode())
    np.testing.assert_allclose(found.modulus, G, rtol=1e-6)


@pytest.mark.parametrize("write", [xlsx, xls])
@pytest.mark.parametrize(
    ("header", "shown_as"), [("Time", "[h]:mm:ss"), ("Time (min)", "h:mm:ss.0")]
)
@pytest.mark.slow
def test_durations_in_a_workbook(write, header, shown_as):
    rows = [[header, "G(t) (Pa)"], *np.c_[TIME / 86400, G].tolist()]
    (found,) = read(write(rows, [shown_as, "General"]))
    np.testing.assert_allclose([found.time, found.modulus], [TIME, G])
    assert not found.assumptions


@pytest.mark.parametrize(
    ("header", "written"),
    [
        ("Time (hh:mm:ss)", lambda t: f"{t // 3600:02.0f}:{t // 60 % 60:02.0f}:{t % 60:04.1f}"),
        ("Time", lambda t: f"{t // 60:.0f}:{t % 60:04.1f}"),
        ("Time", lambda t: str(pd.Timedelta(seconds=t))),
    ],
)
def test_durations_in_text(make, header, written):
    (found,) = read(f"{header},G(t) (Pa)\n{make.lines(list(map(written, TIME)), G)}".encode())
    np.testing.assert_allclose(found.time, TIME)


@pytest.mark.parametrize("form", ["%H:%M:%S", "%Y-%m-%d %H:%M:%S", "%I:%M:%S %p"])
def test_times_of_day_run_on_through_midnight(make, form):
    time, start = np.arange(0, 600, 7.0), dt.datetime(2024, 2, 28, 23, 56, 13)
    cells = [(start + dt.timedelta(seconds=t)).strftime(form) for t in time]
    (found,) = read(f"Time,J(t) (1/Pa)\n{make.lines(cells, 1e-4 * (1 + time**0.5))}".encode())
    np.testing.assert_allclose(found.time, time)


def test_a_timestamp_beside_the_time_is_not_read(make):
    stamps = [f"12:00:{n:02}" for n in range(10)]
    (found,) = read(f"Time,t (s),G(t) (Pa)\n{make.lines(stamps, TIME, G)}".encode())
    np.testing.assert_allclose(found.time, TIME)


def test_hours_or_minutes_are_not_guessed(make):
    body = make.lines([f"{n}:30" for n in range(10)], G)
    with pytest.raises(InputError, match="h:mm:ss"):
        read(f"Time,G(t)\n{body}".encode())
    assert read(f"Time (h:mm),G(t)\n{body}".encode())[0].time[0] == 1800


FORMULAS = [["t (s)", "G(t) (Pa)"], *([t, f"=1000/A{n}"] for n, t in enumerate(TIME, 2))]


def test_formulas_without_values_are_named():
    with xlsxwriter.Workbook(zeros := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for n, row in enumerate(FORMULAS):
            sheet.write_row(n, 0, row)
    for data in xlsx(FORMULAS, ["General"] * 2), zeros.getvalue():
        with pytest.raises(InputError, match="rows 2–11 have no stored values"):
            read(data)


def test_formulas_without_values_are_named_beside_what_was_read(make):
    rows = [["t (s)", "G(t) (Pa)"], *np.c_[TIME, G].tolist()]
    (found,) = read(make.workbook({"A": rows, "B": FORMULAS}))
    assert "sheet “B”" in found.notes[-1]


def test_one_unit_in_every_cell_is_that_of_the_column(make):
    hertz = [f"{f:.6g} Hz" for f in make.hertz]
    body = make.lines("25 °C", hertz, make.g.real, make.g.imag)
    (found,) = read(f"Temperature,Frequency,G' (Pa),G'' (Pa)\n{body}".encode())
    make.assert_sweep(found)
    assert (found.temperature, found.notes) == (pytest.approx(298.15), ())
