from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from dashboard.command import main
from irt_core import read
from irt_core.batch.choices import BatchChoices, Role
from irt_core.batch.limits import Limit
from irt_core.export.project import Project, SavedSample, save_project
from tests.dashboard.page import files

VISCOSITY = "zero_shear_viscosity (Pa·s)"


@pytest.fixture
def convert(tmp_path, monkeypatch, capsys):
    """In a folder of three liquids, whose viscosity is 1000 Pa·s times the square of their Mw."""
    monkeypatch.chdir(tmp_path)
    Path("lots").mkdir()
    for n, mass in enumerate((3, 1, 2), 1):
        Path(f"lots/lot_{n}.csv").write_bytes(b"# Mw=%d\n" % mass + files.sweep(mass**2))
    return lambda flags: (main(["convert", "-o", "o", *flags.split()]), *capsys.readouterr())


def table(name="batch_table"):
    return pd.read_csv(f"o/{name}.csv", comment="#")


def test_every_file_is_a_row_even_if_it_fails(convert):
    Path("lots/lot_0.csv").write_bytes(b"nothing")
    assert convert("lots --table --curves")[0] == 1
    assert list(table()["file"]) == [f"lot_{n}.csv" for n in range(4)]
    assert (table()["grade"][0], bool(table()["problem"][0])) == ("failed", True)
    np.testing.assert_allclose(table()[VISCOSITY][1:], [9000, 1000, 4000], rtol=0.01)
    assert list(table("batch_curves")["sample"].unique()) == list(table()["sample"][1:])


def test_a_name_does_not_shrink_to_its_end(convert):
    Path("lot.csv").write_bytes(b"# Sample: lot_1\n" + files.sweep())
    assert " lot_1 " in convert("lot.csv")[1]


def test_a_second_run_passes_over_the_batch_s_own_files(convert):
    for _ in range(2):
        assert convert("lots -o lots --force --curves --series Mw --trend crossover")[0] == 0
    assert len(pd.read_csv("lots/batch_table.csv", comment="#")) == 3


@pytest.mark.parametrize(
    ("line", "code", "marks"),
    [
        ("zero_shear_viscosity,500,", 0, ["within"] * 3),
        ("zero_shear_viscosity,1000,5000", 3, ["outside", "too close to call", "within"]),
        ("zero_shear_viscosity,1000,", 4, ["within", "too close to call", "within"]),
        ("viscosity,1000,", 4, ["not determined"] * 3),
    ],
)
def test_the_exit_code_tells_a_script_of_the_limits(convert, line, code, marks):
    Path("lots/limits.csv").write_text(line)
    assert convert("lots --limits lots/limits.csv")[0] == code
    assert list(table()["limits"]) == marks


def test_each_sample_is_told_against_the_reference(convert):
    code, out, _ = convert("lots --against lots/lot_2.csv")
    assert (code, "4 times as stiff" in out) == (0, True)
    np.testing.assert_allclose(table()["modulus_factor"], [9, 1, 4], rtol=0.01)


@pytest.mark.parametrize(("series", "exponent"), [("Mw", "2.00"), ("c.csv", "1.00")])
def test_a_series_orders_the_samples_and_gives_a_power_law(convert, series, exponent):
    Path("c.csv").write_text("sample,c (wt%)\nlot_1,9\nlot_2.csv,1\nlot_3,4")
    flags = "--trend zero_shear_viscosity --combine all --format xlsx"
    code, out, _ = convert(f"lots --series {series} {flags}")
    assert (code, f"n = {exponent}" in out) == (0, True)
    order = ["lot_2", "lot_3", "lot_1"]
    assert list(table("all_table")["sample"]) == order
    assert openpyxl.load_workbook("o/all.xlsx").sheetnames == ["Summary", *order, "Batch table"]


def test_a_master_curve_is_one_row(convert):
    Path("tts.csv").write_bytes(files.isotherms(3))
    assert convert("tts.csv --master --against tts.csv")[0] == 0
    assert list(table()["modulus_factor"]) == [pytest.approx(1)]


def test_a_project_brings_its_limits_reference_and_series(convert):
    roles = Role(2.0), Role(1.0, is_reference=True)
    samples = [
        SavedSample(read(f"lots/lot_{n}.csv")[0], {}, role=r) for n, r in enumerate(roles, 1)
    ]
    choices = BatchChoices((Limit(VISCOSITY, None, 2000.0),), "age")
    Path("p.irt.json").write_bytes(save_project(Project(tuple(samples), batch=choices)))
    assert convert("p.irt.json --table")[0] == 3
    np.testing.assert_allclose(table()[["age", "modulus_factor"]], [[1, 1], [2, 9]], rtol=0.01)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--limits none.csv", "cannot be opened"),
        ("--series none.csv", "cannot be opened"),
        ("--against none.csv", "cannot be opened"),
        ("--trend crossover", "--series"),
        ("--series Mw --trend crosover", "crossover (rad/s)"),
        ("--series age --trend crossover", "no value of age"),
    ],
)
def test_a_refusal_names_its_cause(convert, flags, cause):
    code, _, remarks = convert(f"lots/lot_1.csv {flags}")
    assert (code, cause in remarks) == (1, True)
