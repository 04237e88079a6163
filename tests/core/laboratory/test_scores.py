"""The shared scores, random materials, and every sweep of the public bank."""

import importlib
import subprocess
import sys

import numpy as np
import pytest

from irt_core import InputError, Spectrum, material_properties, reconstruct, relaxation_spectrum
from tests.benchmarks import laboratory

pytestmark = pytest.mark.slow


@pytest.mark.slow
@pytest.mark.parametrize("check", ["spectrum", "properties", "replicates"])
def test_the_targets_are_met(corpus, check):
    command = [sys.executable, corpus.parent / "lab_results.py", check]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr


def test_the_band_of_the_spectrum_holds_on_random_materials():
    assert laboratory.spectrum(42) >= 0.9


@pytest.mark.slow
def test_real_sweeps_give_a_positive_spectrum_and_finite_properties(corpus, monkeypatch):
    monkeypatch.syspath_prepend(corpus.parent)
    reliable = []
    for name, omega, modulus, _ in importlib.import_module("sweep_bank").bank():
        try:
            result = reconstruct(Spectrum(omega, modulus.real, modulus.imag))
            found = material_properties(result, omega=np.median(omega))
            spectrum = relaxation_spectrum(result)
        except InputError:
            reliable.append(False)
            continue
        assert (spectrum.lower > 0).all(), name
        assert np.isfinite(spectrum.upper).all(), name
        assert all(0 < r.uncertainty < abs(r.value) < np.inf for r in found.readouts), name
        reliable.append(spectrum.reliable.any())
    assert np.mean(reliable) > 0.75
