"""The temperature on the command line: shown, and set."""

from pathlib import Path

import pytest

from dashboard.command import main
from irt_core import InputError
from irt_core.reading.words.degrees import parse_temperature
from irt_core.synthetic.examples import content


@pytest.fixture(autouse=True)
def sweep(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.csv").write_bytes(b"# Temperature: 30 C\n" + content("burgers.csv"))


def test_inspect_says_the_temperature_and_where_it_stands(capsys):
    assert main(["inspect", "a.csv"]) == 0
    assert "Temperature: 30 °C, as stated in the line" in capsys.readouterr().out


def test_convert_sets_the_temperature_and_says_what_it_replaces(capsys):
    assert main(["convert", "a.csv", "--temperature=-10C"]) == 0
    assert "set to -10 °C; the file has 30 °C" in capsys.readouterr().err


@pytest.mark.parametrize("text", ["25C", "25 °C", "298.15K", "298,15 K", "77F", "+25degC"])
def test_a_typed_temperature(text):
    assert parse_temperature(text) == pytest.approx(298.15)


@pytest.mark.parametrize("text", ["25", "warm", "25 Pa", "-300C", "0K", ""])
def test_a_typed_temperature_needs_a_unit_and_must_be_possible(text):
    with pytest.raises(InputError, match="unit"):
        parse_temperature(text)
