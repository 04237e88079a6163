"""Creep under an instrument's inertia, and the recovery that its ringing must not be taken for."""

import re

import numpy as np
import pytest

from irt_core import Creep, read, reconstruct, to_moduli
from irt_core.synthetic import materials
from irt_core.synthetic.materials import Material
from tests.create_data import records
from tests.create_data.exact import creep

TIME = np.arange(1, 1000) / 100


def kelvin_voigt(viscosity):
    return materials.spring(100) + Material(solvent_viscosity=viscosity)


def swinging(material, inertia=0.1, time=TIME, scatter=0.002, seed=0):
    noise = np.random.default_rng(seed).normal(1, scatter, time.size)
    return Creep(time, records.with_inertia(material, inertia, time) * noise)


def from_a_file(record):
    rows = zip(record.time.tolist(), record.compliance.tolist(), strict=True)
    return read(("t (s),J (1/Pa)\n" + "".join(f"{t},{j}\n" for t, j in rows)).encode())[0]


def error(sweep, material):
    return np.abs((sweep.storage + 1j * sweep.loss) / material.complex_modulus(sweep.omega) - 1)


def inertia_of(sweep):
    return float(re.search(r"(\S+) Pa·s²", " ".join(sweep.notes))[1])


@pytest.mark.parametrize("viscosity", [0.05, 0.3, 1, 2.5, 4, 5.5, 8, 20])
def test_a_solid_keeps_its_rows_and_its_modulus_however_it_is_damped(viscosity):
    material = kelvin_voigt(viscosity)
    sweep = to_moduli(from_a_file(swinging(material)))
    assert "excluded:" not in " ".join(sweep.notes)
    assert inertia_of(sweep) == pytest.approx(0.1, rel=0.15)
    assert np.median(error(sweep, material)) < 0.01
    assert reconstruct(sweep).equilibrium_modulus == pytest.approx(100, rel=0.01)


def test_a_liquid_rings_without_ever_falling():
    material = materials.maxwell(100, 0.04)
    record = swinging(material, scatter=0)
    assert (np.diff(record.compliance) > 0).all()
    sweep = to_moduli(record)
    assert error(sweep, material).max() < 0.02
    assert sweep.omega[-1] == pytest.approx(np.sqrt(100 / 0.1), rel=0.3)


@pytest.mark.parametrize("step", [0.05, 0.09, 0.13, 0.3])
def test_a_swing_that_the_rows_barely_resolve_is_no_recovery(step):
    material = kelvin_voigt(0.2)
    sweep = to_moduli(from_a_file(swinging(material, time=step * np.arange(1, 300))))
    assert "recovery" not in " ".join(sweep.notes)
    result = reconstruct(sweep)
    assert result.reliable.mean() > 0.3
    assert result.modulus[result.reliable] == pytest.approx(100, rel=0.1)


@pytest.mark.parametrize("step", [0.095, 0.1, 0.15, 0.17, 0.22, 0.25, 0.3, 0.45])
@pytest.mark.parametrize("seed", range(2))
def test_an_aliased_swing_is_taken_off_and_gives_no_inertia(step, seed):
    record = swinging(kelvin_voigt(0.2), time=step * np.arange(1, 300), seed=seed)  # period 0.2 s
    sweep = to_moduli(record)
    assert sweep.findings["ringing_subtracted"].detail in sweep.notes
    assert "Pa·s²" not in " ".join(sweep.notes)
    result = reconstruct(sweep)
    assert result.reliable.all()
    assert result.modulus == pytest.approx(100, rel=0.01)


@pytest.mark.parametrize("first", [0.12, 0.3, 0.5])
def test_close_rows_that_start_after_the_first_swings_give_the_modulus(first):
    result = reconstruct(to_moduli(swinging(kelvin_voigt(0.3), time=np.geomspace(first, 30, 400))))
    assert result.reliable.mean() > 0.9
    assert result.modulus[result.reliable] == pytest.approx(100, rel=0.02)


@pytest.mark.parametrize("seed", range(25))
def test_drawn_ringing_is_not_recovery(seed):
    _, record = records.ringing_creep(np.random.default_rng(seed))
    notes = " ".join(to_moduli(from_a_file(record)).notes)
    assert "recovery" not in notes
    assert "inertia" in notes


@pytest.mark.parametrize("seed", range(25))
def test_a_recovery_after_ringing_is_still_found(seed):
    material, record = records.ringing_creep(np.random.default_rng(seed), unloaded=True)
    sweeps = to_moduli(record), to_moduli(from_a_file(record))
    assert 1 / sweeps[0].omega[0] == pytest.approx(record.time[-1] / 2, rel=0.25)
    for sweep in sweeps:
        assert "recovery" in " ".join(sweep.notes)
        assert np.median(error(sweep, material)) < 0.05


@pytest.mark.parametrize("seed", range(25))
def test_a_drawn_recovery_is_neither_missed_nor_taken_for_ringing(seed):
    rng = np.random.default_rng(seed)
    time = np.arange(1, int(records.log_uniform(rng, 100, 5000))) / 100
    off = records.log_uniform(rng, 0.2, 0.6 * time[-1])
    material = materials.maxwell(
        [1e3, 500], [off * rng.uniform(0.05, 0.3), off * rng.uniform(1, 9)]
    )
    exact = creep(material, time).compliance.copy()
    exact[time > off] -= creep(material, time[time > off] - off).compliance
    sweep = to_moduli(Creep(time, exact * rng.normal(1, rng.uniform(0, 0.02), time.size)))
    assert "inertia" not in " ".join(sweep.notes)
    assert 0.6 * off < 1 / sweep.omega[0] < 1.05 * off
