"""The table, its limits and its series, on Maxwell liquids whose numbers are known."""

import io
from dataclasses import replace
from functools import cache

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from irt_core import (
    BatchTable,
    InputError,
    Settings,
    Spectrum,
    batch_table,
    read,
    reconstruct,
    superpose,
)
from irt_core.batch.limits import Limit, read_limits
from irt_core.batch.rows import Row
from irt_core.batch.series import read_series
from irt_core.batch.trend import power_law
from irt_core.data.assignments import assignments
from irt_core.data.summary import Badge, Readout
from irt_core.export.batch import curves_csv, table_csv
from irt_core.export.tables import to_excel

OMEGA = np.geomspace(1e-3, 1e3, 49)
VISCOSITY = "zero_shear_viscosity (Pa·s)"


def sweep(tau=1.0, modulus=1000.0, **facts):
    g = modulus * 1j * OMEGA * tau / (1 + 1j * OMEGA * tau)
    return Spectrum(OMEGA, g.real, g.imag, **facts)


@cache
def liquid(tau=1.0, label="", frequency=1.0):
    return reconstruct(sweep(tau, label=label), Settings(property_frequency=frequency))


def row_with(value, uncertainty, **others):
    return Row(name="", numbers=(Readout("x", "x", value, "Pa·s", uncertainty),), **others)


def test_pandas_reads_a_row_for_each_sample_whatever_its_name():
    names = ['lot #7, "b"', "=1+1", "-10 °C", "broken"]
    table = batch_table(dict(zip(names, [*map(liquid, (1, 2, 4)), InputError("Why")], strict=True)))
    frame = pd.read_csv(io.BytesIO(table_csv(table)), comment="#")
    assert list(frame["sample"]) == [names[0], "'=1+1", *names[2:]]
    assert list(frame["grade"]) == ["consistent"] * 3 + ["failed"]
    assert frame["problem"][3] == "Why"
    np.testing.assert_allclose(frame[VISCOSITY], [1000, 2000, 4000, np.nan], rtol=0.01)
    np.testing.assert_allclose(frame["storage (Pa)"][:2], [500, 800], rtol=0.01)
    assert frame.loc[0, ["valid_from (rad/s)", "valid_to (rad/s)"]].tolist() == [1e-3, 1e3]
    assert frame["zero_shear_viscosity_uncertainty (Pa·s)"][0] > 0
    assert list(frame) == list(table.to_frame())
    np.testing.assert_allclose(frame[VISCOSITY], table.to_frame()[VISCOSITY], rtol=1e-14)


def test_the_workbook_gains_the_table_and_reads_back_as_before():
    results = [liquid(tau, f"s{tau}", tau) for tau in (1, 2, 4, 8)]
    table = batch_table(results)
    book = to_excel(results, batch=table)
    header, *rows = openpyxl.load_workbook(io.BytesIO(book)).worksheets[-1].values
    assert list(header) == list(table.cells())
    assert [row[0] for row in rows] == ["s1", "s2", "s4", "s8"]
    assert [(m.label, m.notes) for m in read(book)] == [
        (m.label, m.notes) for m in read(to_excel(results))
    ]
    for alone in table_csv(table), to_excel([], batch=table):
        with pytest.raises(InputError, match="table of a batch"):
            read(alone)


def test_the_long_table_has_every_curve():
    paper = reconstruct(sweep(), Settings(conditioning="paper"))
    data = curves_csv([("banana #1", liquid()), ("paper", paper)])
    groups = pd.read_csv(io.BytesIO(data), comment="#").groupby("sample")
    np.testing.assert_allclose(groups.get_group("banana #1")["upper (Pa)"], liquid().upper)
    np.testing.assert_allclose(groups.get_group("paper")["relaxation modulus (Pa)"], paper.modulus)


@pytest.mark.slow
def test_a_master_curve_that_fails_marks_its_row():
    shapes = [1000 * (1j * OMEGA) ** n for n in (0.3, 0.5, 0.7)]
    master = superpose(
        [Spectrum(OMEGA, g.real, g.imag, temperature=300 + 20 * n) for n, g in enumerate(shapes)]
    )
    table = batch_table([master], limits={"valid_to": (0, None)})
    assert (table.rows[0].grade, table.rows[0].finding.level) == ("inconsistent", "bad")
    assert table.rows[0].finding in master.findings
    assert table.marks == ("not determined",)


@pytest.mark.parametrize(
    ("row", "mark"),
    [
        (row_with(15, 4), "within"),
        (row_with(15, 6), "too close to call"),
        (row_with(21, 2), "too close to call"),
        (row_with(23, 2), "outside"),
        (row_with(7, 2), "outside"),
        (row_with(20, None), "within"),
        (row_with(18, 1, disagreement=0.1), "too close to call"),
        (row_with(15, 1, finding=Badge("", "bad")), "not determined"),
        (row_with(np.nan, 1), "not determined"),
        (Row(name=""), "not determined"),
    ],
)
def test_a_sample_is_called_only_if_its_whole_interval_is(row, mark):
    assert Limit("x (Pa s)", 10, 20).mark(row) == mark


def test_a_limit_in_another_unit_or_on_no_column_is_not_passed():
    for column in "zero_shear_viscosity (kPa·s)", "zero_shear_viscosty":
        table = batch_table([liquid()], limits={column: (0, None)})
        assert table.marks == ("not determined",)
        assert VISCOSITY in table.warnings[0]


def test_small_files_take_decimal_commas_and_open_ends():
    data = "\ufeff# release\ncolumn;lower;upper\ntan_delta;0,5;\ncrossover (rad/s);;2e1\n".encode()
    assert read_limits(data) == (Limit("tan_delta", 0.5), Limit("crossover (rad/s)", None, 20))
    assert read_series(b"file,c (wt%)\na.csv,0.5\nb,\n") == ("c (wt%)", {"a.csv": 0.5})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "1 to 50"),
        ("x,2,1", "above its upper"),
        ("x,,", "lower or an upper"),
        ("x,1 kPa,", "without a unit"),
        ("x,nan,", "without a unit"),
        ("x;4,000;", "two ways"),
        ("x,0,5,1,5", "more than 3 cells"),
        ("column,upper,lower\nx,1,", "in that order"),
    ],
)
def test_a_bad_limit_is_explained(text, cause):
    with pytest.raises(InputError, match=cause):
        read_limits(text.encode())


def test_only_a_whole_number_is_taken_from_a_remark():
    lines = ["Mw=95k", "Mn=95,000", "a=1.2.3", "PDI = 1,03; c=2e-3 g/mL", "z=1e999", "b=5.5k"]
    assert assignments(lines) == {"PDI": 1.03, "c": 0.002}


def test_a_series_is_ordered_by_what_its_files_state_and_gives_its_exponent():
    def of_mass(mass):
        one = sweep(0.1 * (mass / 10) ** 3.4)
        rows = (f"{w} {a} {b}" for w, a, b in zip(OMEGA, one.storage, one.loss, strict=True))
        return reconstruct(read("\n".join([f"Mw={mass};", *rows]).encode(), name="m.tts")[0])

    table = batch_table([liquid(), *map(of_mass, (30, 10, 20))], series="Mw (kg/mol)")
    np.testing.assert_array_equal(table.to_frame()["Mw (kg/mol)"], [10, 20, 30, np.nan])
    trend = table.trend(VISCOSITY)
    assert abs(trend.exponent - 3.4) <= trend.exponent_uncertainty < 0.05
    assert trend.prefactor * 10**trend.exponent == pytest.approx(100, rel=0.02)
    assert len(table.warnings) == len(trend.warnings) == 1


def test_a_trend_claims_no_more_than_its_samples_show():
    results = [liquid(1), liquid(2), liquid(4)]
    two = batch_table(results, series="age", values=[0, 1, 2]).trend(VISCOSITY)
    assert (two.exponent, two.exponent_uncertainty) == (pytest.approx(1, abs=0.01), None)
    assert batch_table(results, series="c", values=[1, 1, 1]).trend(VISCOSITY).exponent is None
    warm = reconstruct(replace(sweep(8), temperature=350.0))
    cool = reconstruct(replace(sweep(16), temperature=300.0))
    mixed = batch_table([*results, warm, cool], series="c", values=[1, 2, 4, 8, 16])
    assert "temperature" in mixed.trend(VISCOSITY).warnings[0]


def test_a_series_with_two_regimes_is_told_where_one_law_holds():
    masses = 2.0 ** np.arange(-2, 6)
    rows = [row_with(max(m, m**3.4), 0.02 * max(m, m**3.4), series_value=m) for m in masses]
    [warning] = BatchTable(tuple(rows), series="Mw").trend("x").warnings
    assert "from 1 to 32" in warning
    assert "n = 3.4" in warning


def test_the_exponent_s_interval_holds_under_scatter_that_no_error_bar_shows():
    rng, x, errors = np.random.default_rng(0), np.linspace(0, 2, 5), np.full(5, 0.02)
    fits = [power_law(x, 3.4 * x + 0.1 * rng.standard_normal(5), errors) for _ in range(200)]
    assert 0.9 < np.mean([abs(slope - 3.4) <= width for _, slope, width, _ in fits]) < 0.99


@given(st.floats(-4, 4), st.lists(st.floats(1e-3, 0.3), min_size=2, max_size=9))
def test_an_exact_power_law_is_found_whatever_the_errors(exponent, errors):
    x = np.arange(len(errors), dtype=float)
    level, slope, *_ = power_law(x, 2 + exponent * x, np.array(errors))
    assert (level, slope) == pytest.approx((2, exponent), abs=1e-6)
