"""The method on other people's data, and the scoring script that lies beside that data."""

import json
import subprocess
import sys

import numpy as np
import pytest

from irt_core import Settings, Spectrum, read, reconstruct

FLOOR_LEVEL = "rheocompass_utf16_thin_liquid.csv"  # its G′ is the instrument's floor throughout


@pytest.mark.parametrize("check", ["paper", "auto", "band"])
def test_accuracy_targets(corpus, check):
    command = [sys.executable, corpus.parent / "accuracy.py", check]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_reliable_part_of_every_real_sweep_is_positive_and_decays(corpus):
    manifest = json.loads((corpus / "manifest.json").read_text(encoding="utf-8"))
    names = [e["file"] for e in manifest if e["kind"] == "frequency" and e["file"] != FLOOR_LEVEL]
    sweeps = [(n, s) for n in names for s in read(corpus / n) if isinstance(s, Spectrum)]
    assert len(sweeps) > 40
    for name, sweep in sweeps:
        result = reconstruct(sweep)
        modulus = result.modulus[result.reliable]
        assert result.reliable.mean() > 0.75, name
        assert modulus.min() > 0, name
        assert (modulus / np.minimum.accumulate(modulus)).max() <= 1.02, name


def test_nothing_is_reliable_where_the_storage_modulus_was_not_measured(corpus):
    result = reconstruct(read(corpus / FLOOR_LEVEL)[0])
    assert not result.reliable.any()
    assert not result.consistency.passed


@pytest.mark.parametrize("mode", ["auto", "paper"])
def test_polystyrene_has_the_shape_of_its_measured_relaxation(corpus, mode):
    sweep, measured = (
        read(corpus / f"polystyrene_160C_{n}.csv")[0] for n in ("sweep", "relaxation")
    )
    result, time = reconstruct(sweep, Settings(conditioning=mode)), np.geomspace(0.3, 30, 20)
    ratio = np.interp(time, measured.time, measured.modulus)
    ratio /= np.interp(time, result.time, result.modulus)
    np.testing.assert_allclose(ratio, np.median(ratio), rtol=0.05)
