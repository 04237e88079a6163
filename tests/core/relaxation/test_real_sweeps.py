"""The method on other people's data, and the scoring scripts that lie beside that data."""

import json
import subprocess
import sys

import numpy as np
import pytest

from irt_core import Settings, Spectrum, read, reconstruct

FLOOR_LEVEL = "rheocompass_utf16_thin_liquid.csv"  # its G′ is the instrument's floor throughout


def passes(script, *arguments):
    done = subprocess.run([sys.executable, script, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("check", ["paper", "auto", "band"])
def test_accuracy_targets(corpus, check):
    passes(corpus.parent / "accuracy.py", check)


@pytest.mark.slow
def test_targets_for_faults_of_the_instrument(corpus):
    passes(corpus.parent / "artefacts.py", "sweeps")


@pytest.mark.slow
def test_targets_for_the_bank_of_real_sweeps(corpus):
    passes(corpus.parent / "sweep_bank.py")


@pytest.mark.slow
def test_a_part_of_a_real_sweep_agrees_with_the_whole(corpus):
    passes(corpus.parent / "artefacts.py", "real", corpus)


@pytest.mark.slow
def test_points_of_real_sweeps_are_set_aside_only_where_they_are_spoilt(corpus):
    manifest = json.loads((corpus / "manifest.json").read_text(encoding="utf-8"))
    found = {
        (entry["file"], run.cause)
        for entry in manifest
        if entry["kind"] == "frequency"
        for sweep in read(corpus / entry["file"])
        if isinstance(sweep, Spectrum)
        for run in reconstruct(sweep).set_aside
    }
    assert found == {  # model-labelled, from the plots of the moduli
        ("dws_wormlike_micelles.txt", "inconsistent"),
        ("eplexor_master_shear.xls", "inconsistent"),
        (FLOOR_LEVEL, "phase limit"),
        (FLOOR_LEVEL, "inconsistent"),
        ("rheoplus_five_sweeps_gums.xlsx", "inertia"),
        ("rheoplus_five_sweeps_gums.xlsx", "drift"),
        ("rheowin_segments_gel.xlsx", "inconsistent"),
        ("trios_lims_20_temperatures.txt", "phase error"),
        ("trios_multistep_MPa.txt", "inconsistent"),
    }


def test_an_elastomer_keeps_its_plateau_in_spite_of_a_degree_of_phase(corpus):
    sweep = read(corpus / "pyrespect_elastomer_plateau.dat")[0]
    result = reconstruct(sweep)
    miss = abs(result.equilibrium_modulus - sweep.storage.min())
    assert miss < result.uncertainties["equilibrium_modulus"] < 0.2 * sweep.storage.min()


@pytest.mark.slow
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
