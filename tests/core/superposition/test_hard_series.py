"""Synthetic isotherms on which the pairwise shifts, or those from |G*| alone, go astray."""

from dataclasses import replace

import numpy as np
import pytest

from irt_core import superpose
from irt_core.synthetic import materials
from irt_core.synthetic.isotherms import Process, arrhenius, wlf
from tests.create_data.series import LONG_MELT, Series, scaled

TIMES = np.geomspace(1e-9, 1e4, 40)
HUMP = np.exp(-0.5 * (np.log(TIMES / 1e-2) / 3) ** 2)
THERMOSET = Series(
    materials.spring(8e6) + materials.maxwell(1e9 * HUMP / HUMP.sum(), TIMES),
    wlf(12, 60, 120),
    tuple(range(100, 161, 5)),
    120,
    np.geomspace(0.6, 200, 11),
)


def miss(series, master):
    return np.abs(master.log_shift - series.log_shift)


def master_of(series, sweeps):
    return superpose(sweeps, reference=sweeps[series.celsius.index(series.reference)])


def test_noise_of_the_phase_on_a_plateau_gives_shifts_in_order_and_errors_that_hold():
    misses, errors = [], []
    for seed in range(12):
        rng = np.random.default_rng(seed)
        sweeps = [scaled(s, np.exp(0.02j * rng.normal(size=16))) for s in LONG_MELT.sweeps(seed)]
        master = master_of(LONG_MELT, sweeps)
        assert master.passed
        assert (np.diff(master.log_shift) < 0).all()
        misses.append(miss(LONG_MELT, master))
        errors.append(master.log_shift_error)
    assert np.mean(np.array(misses) <= 1.96 * np.array(errors)) > 0.85
    assert np.mean(misses) < 0.1 * np.ptp(LONG_MELT.log_shift)


@pytest.mark.parametrize("seed", range(3))
def test_inertia_that_no_single_sweep_shows_is_found_in_all_together(seed):
    sweeps = [replace(s, storage=s.storage - 60 * s.omega**2) for s in THERMOSET.sweeps(seed)]
    master = master_of(THERMOSET, sweeps)
    assert master.passed
    assert miss(THERMOSET, master).max() < 0.08
    assert any("inertia" in note for note in master.notes)
    merged = master.spectrum
    exact = THERMOSET.material.complex_modulus(merged.omega)
    assert np.abs(merged.storage / exact.real - 1).max() < 0.12


@pytest.mark.parametrize("seed", range(6))
def test_a_solvent_with_a_law_of_its_own_is_not_taken_for_inertia(seed):
    micelles = materials.maxwell(80, 2) + materials.power_law(0.5, 0.1, 0.6)
    solvent = Process(materials.Material(solvent_viscosity=0.1), arrhenius(17e3, 25))
    celsius, omega = (15, 20, 25, 30, 35, 40), np.geomspace(0.05, 100, 27)
    series = Series(micelles, arrhenius(130e3, 25), celsius, 25, omega, other=solvent)
    assert not master_of(series, series.sweeps(seed)).passed


@pytest.mark.parametrize("seed", range(4))
def test_a_lag_does_not_part_the_glassy_isotherms(seed):
    sweeps = [scaled(s, np.exp(0.05j * s.omega / 200)) for s in THERMOSET.sweeps(seed)]
    master = master_of(THERMOSET, sweeps)
    assert master.passed
    assert miss(THERMOSET, master).max() < 0.15


@pytest.mark.parametrize("seed", range(2))
def test_sweeps_without_temperatures_need_not_be_in_order_of_stiffness(seed):
    factors = 10 ** (-THERMOSET.log_shift / 4)
    pairs = zip(THERMOSET.sweeps(seed), factors, strict=True)
    master = master_of(THERMOSET, [replace(scaled(s, f), temperature=None) for s, f in pairs])
    assert master.passed
    assert miss(THERMOSET, master).max() < 0.15
    np.testing.assert_allclose(master.vertical_shift * factors, 1, rtol=0.1)


def test_without_temperatures_a_level_that_goes_with_the_shift_is_not_taken_for_a_shift():
    soft = materials.spring(3e3) + materials.gel(3e4, 0.3) + materials.power_law(5e7, 1e-6, 0.2)
    celsius = (-40, -30, -20, 0, 20, 50, 80, 120)
    series = Series(soft, wlf(8, 130, 20), celsius, 20, entropic=True)
    misses = []
    for seed in range(8):
        master = master_of(series, [replace(s, temperature=None) for s in series.sweeps(seed)])
        misses.append(miss(series, master))
    assert np.mean(misses) < 0.08


def test_conventional_shifts_do_not_run_backwards_on_a_rubbery_plateau():
    blend = replace(LONG_MELT, other=Process(materials.maxwell(4e4, 1), arrhenius(5e3, 25)))
    master = master_of(blend, blend.sweeps())
    assert not master.passed
    assert "except on the plateau" in master.verdict
    assert (np.diff(master.log_shift) < 0).all()
    assert (miss(blend, master) <= 3 * master.log_shift_error).all()
