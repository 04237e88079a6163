"""Displacements that were averaged over synthetic tracks, whose errors look like a signal."""

import subprocess
import sys

import numpy as np
import pytest

from irt_core import Displacement, InputError, reconstruct, to_moduli
from tests.create_data import tracks
from tests.create_data.tracks import SPREAD, cage, flow, tracked

RATE = 25.0
FACTS = {"radius": tracks.RADIUS, "temperature": tracks.KELVIN, "dimensions": 1}


def newtonian(seed, **options):
    """Of 0.04 Pa·s."""
    return tracked(np.random.default_rng(seed), [flow(options.get("exposure", 1))], **options)


def viscosity(sweep):
    return np.median(sweep.loss / sweep.omega)


@pytest.mark.slow
def test_the_targets_for_beads(corpus):
    command = [sys.executable, corpus.parent / "artefacts.py", "beads"]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout + run.stderr


@pytest.mark.slow
@pytest.mark.parametrize("name", tracks.MEDIA)
def test_the_moduli_of_drawn_media_lie_within_their_errors(name):
    error, covered, elastic, artefact = np.transpose([tracks.scores(name, s) for s in range(12)])
    assert np.median(error) < 0.08
    assert covered.mean() > 0.85
    assert elastic.mean() < 0.2 if name == "Newtonian" else elastic.all()
    assert artefact.mean() < 0.1


@pytest.mark.parametrize("seed", range(3))
def test_a_newtonian_liquid_gets_no_storage_modulus_and_no_long_lags(seed):
    bead = newtonian(seed)
    sweep = to_moduli(bead)
    assert not sweep.storage.any()
    assert sweep.loss == pytest.approx(sweep.omega / RATE, rel=0.04)
    assert "elasticity_unresolved" in sweep.findings
    longest = sweep.findings["long_lags_withheld"].values["time_max"]
    assert longest == pytest.approx(1 / sweep.omega[0])
    assert 10 / RATE < longest < bead.time[-1] / 2
    assert np.array_equal(to_moduli(bead.creep()).loss, sweep.loss)
    result = reconstruct(sweep)
    assert (
        abs(result.zero_shear_viscosity - 1 / RATE) < result.uncertainties["zero_shear_viscosity"]
    )
    assert not result.reliable.any()


def test_a_caged_bead_is_a_solid_despite_its_ragged_plateau():
    result = reconstruct(to_moduli(tracked(np.random.default_rng(0), [cage(10, 3)])))
    assert result.reliable.mean() > 0.5
    assert result.modulus[result.reliable] == pytest.approx(0.1, rel=0.1)


@pytest.mark.parametrize(
    ("fault", "code"), [({"drift": 0.3}, "drift_subtracted"), ({"exposure": 8}, "blur_subtracted")]
)
def test_drift_and_motion_blur_are_neither_elasticity_nor_inertia(fault, code):
    sweep = to_moduli(newtonian(0, **fault))
    assert code in sweep.findings
    assert "inertia_corrected" not in sweep.findings
    assert viscosity(sweep) == pytest.approx(1 / RATE, rel=0.06)
    assert (sweep.storage < 0.1 * sweep.loss).all()


def test_an_exact_power_law_is_not_bent_at_either_end():
    time = np.geomspace(1e-2, 1e2, 60)
    sweep = to_moduli(Displacement(time, SPREAD * np.sqrt(time), **FACTS))
    exact = np.sqrt(1j * sweep.omega) * 2 / np.sqrt(np.pi)
    assert sweep.storage + 1j * sweep.loss == pytest.approx(exact, rel=0.005)


def test_a_ballistic_start_is_inertia():
    time = np.geomspace(2e-8, 1e-3, 80)
    compliance = time / 1e-3 + 2e-7 / 1e-3 * np.expm1(-time / 2e-7)
    sweep = to_moduli(Displacement(time, SPREAD * compliance, **FACTS))
    assert "inertia_corrected" in sweep.findings
    assert viscosity(sweep) == pytest.approx(1e-3, rel=0.02)


@pytest.mark.parametrize(("power", "words"), [(-1, "falls"), (2, "drift")])
def test_what_no_thermal_motion_gives_is_refused(power, words):
    time = np.arange(1, 100) / RATE
    with pytest.raises(InputError, match=words):
        to_moduli(Displacement(time, 1e-12 * time**power, **FACTS))
