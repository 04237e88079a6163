import numpy as np
import pytest

from dashboard.command import main
from tests.create_data.examples import FOLDER

BEAD = str(FOLDER / "bead.csv")
FLAGS = ["--radius", "250nm", "--temperature", "25C", "--dimensions", "2"]


def columns(path):
    rows = [row for row in path.read_text("utf-8").splitlines() if row[0] != "#"]
    return dict(zip(rows[0].split(","), np.loadtxt(rows[1:], delimiter=",").T, strict=True))


def test_a_displacement_becomes_its_relaxation_modulus_and_says_how(tmp_path):
    assert main(["convert", BEAD, "-o", str(tmp_path), *FLAGS]) == 0
    table = columns(tmp_path / "bead_Gt.csv")
    assert np.interp(0.5, table["time (s)"], table["G(t) (Pa)"]) == pytest.approx(4 / np.e, 0.01)
    assert "radius 0.25 µm at 25 °C" in (tmp_path / "bead_Gt.csv").read_text("utf-8")


def test_its_compliance_is_written_row_for_row_and_drawn(tmp_path):
    flags = ["--to", "creep", "--format", "csv,svg", *FLAGS]
    assert main(["convert", BEAD, "-o", str(tmp_path), *flags]) == 0
    table = columns(tmp_path / "bead_Jt.csv")
    assert table["J(t) (1/Pa)"][-1] == pytest.approx(100 / 2.12 + 1.00024 / 2.12**2, rel=1e-4)
    assert "Creep compliance" in (tmp_path / "bead_Jt.svg").read_text("utf-8")


def test_the_flags_that_are_missing_are_named(tmp_path, capsys):
    assert main(["convert", BEAD, "-o", str(tmp_path), "--dimensions", "2"]) == 1
    said = " ".join(capsys.readouterr().err.split())
    assert "--radius 0.5um --temperature 25C." in said
    assert not list(tmp_path.iterdir())


def test_a_radius_needs_its_unit(capsys):
    with pytest.raises(SystemExit):
        main(["convert", BEAD, "--radius", "0.5"])
    assert "0.5um" in capsys.readouterr().err


def test_the_flags_do_not_pass_for_obeyed_on_a_sweep(tmp_path, capsys):
    assert main(["convert", str(FOLDER / "burgers.csv"), "-o", str(tmp_path), *FLAGS]) == 0
    assert "--radius has no effect" in capsys.readouterr().err
