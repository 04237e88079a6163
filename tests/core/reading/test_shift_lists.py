"""An Eplexor workbook's own shift factors."""

import io

import numpy as np
import pytest
import xlsxwriter

from irt_core import read
from irt_core.export.tables import to_csv


def workbook(reference="20.0 °C", law=("WLF", "C1 : 8.00", "C2 : 100.00 K"), celsius=20):
    shifts = [[t, -8 * (t - 20) / (80 + t)] for t in (60, 40, 20, 0, -20)]
    rows = [[f, celsius, 1 + f**0.5, f**0.5] for f in np.geomspace(1e-3, 1e3, 13)]
    sheets = {
        "Shiftlist": [["Ref.Temp.", reference], law, ["Temp.", "Shift"], *shifts],
        "Exported Data": [["f", "T", "E'", "E''"], ["Hz", "°C", "MPa", "MPa"], *rows],
    }
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        for name, lines in sheets.items():
            sheet = book.add_worksheet(name)
            for n, line in enumerate(lines):
                sheet.write_row(n, 0, line)
    return file.getvalue()


def test_the_shifts_and_the_law_come_with_the_sweep_and_outlast_an_export():
    [sweep] = read(workbook())
    law, table = sweep.wlf, sweep.shifts
    assert (law.reference, law.c1, law.c2) == (293.15, 8, 100)
    assert table.log_shift == pytest.approx(law.log_shift(np.array(table.temperature)))
    [again] = read(to_csv([sweep]))
    assert (again.wlf, again.shifts) == (law, table)


def test_constants_with_a_pole_among_the_temperatures_are_not_used():
    [sweep] = read(workbook(law=("WLF", "C1 : 8.00", "C2 : 30.00 K")))
    assert sweep.wlf is None
    assert len(sweep.shifts.temperature) == 5


@pytest.mark.parametrize("changes", [{"celsius": 50}, {"reference": "unknown"}])
def test_shifts_that_may_not_belong_to_the_sweep_are_not_used(changes):
    [sweep] = read(workbook(**changes))
    assert (sweep.wlf, sweep.shifts) == (None, None)
    assert "“Shiftlist” was not used" in sweep.notes[-1]


def test_a_real_workbook(corpus):
    [sweep] = read(corpus / "eplexor_master_shear.xls")
    assert (sweep.wlf.c1, sweep.wlf.c2) == (727.24, 2299.5)
    assert sweep.wlf.reference == pytest.approx(243.15)
    assert sweep.shifts.log_shift[::22] == pytest.approx((11.76, -31.32))
    assert not any("Not read" in note for note in sweep.notes)
