import re
from dataclasses import replace

import numpy as np
import pytest

import irt_core
from irt_core import Settings, reconstruct
from irt_core.export.snippet import snippet
from irt_core.reading.files import read
from irt_core.settings import as_dict
from irt_core.synthetic.examples import example, examples

SWEEP = example("burgers").measurements[0]


def run(text):
    imported = re.search(r"from irt_core import (.*)", text)[1].split(", ")
    assert set(imported) <= set(irt_core.__all__)
    exec(text, space := {})
    return space


@pytest.mark.parametrize("entry", examples(), ids=lambda entry: entry.key)
def test_every_example_is_loaded_from_its_bundled_file(entry):
    measurement = entry.measurements[-1]
    text = snippet(measurement, as_dict(Settings()), entry.references)
    assert "irt_datasets" in text
    space = run(text)
    for ours, theirs in zip(
        [measurement, *entry.references],
        [
            space["isotherms"][0] if entry.kind == "ramp" else space["data"],
            *space.get("references", []),
        ],
        strict=True,
    ):
        assert type(theirs) is type(ours)
        for name, column in vars(ours).items():
            if isinstance(column, np.ndarray):
                np.testing.assert_array_equal(getattr(theirs, name), column)
    assert space["result"].time.size == 600


def test_the_file_its_corrections_the_sweep_and_the_settings_are_repeated(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "it's a sweep.csv"
    with path.open("w") as file:
        for scale in 1, 3:
            table = np.c_[SWEEP.omega, scale * SWEEP.storage, scale * SWEEP.loss]
            np.savetxt(file, table, delimiter=",", header="\nomega,G',G''", comments="")
    measurement = read(path, units={"frequency": "Hz"})[1]
    result = reconstruct(measurement, Settings(conditioning="paper", left_out=[4], omega_max=1e3))
    text = snippet(measurement, result.settings)
    assert "time_points" not in text
    np.testing.assert_array_equal(run(text)["result"].modulus, result.modulus)


def test_data_without_a_file_is_written_out():
    loss = np.r_[np.nan, np.inf, SWEEP.loss[2:] * 1.01]
    measurement = replace(SWEEP, loss=loss, symbol="E", origin=None)
    result = run(snippet(measurement, {}))["result"]
    assert result.spectrum.symbol == "E"
    np.testing.assert_array_equal(result.modulus, reconstruct(measurement).modulus)
