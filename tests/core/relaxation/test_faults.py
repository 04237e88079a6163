"""The instrument's limits, the verdict and the band, for synthetic materials and faults."""

from dataclasses import replace

import numpy as np
import pytest

from irt_core import Settings, Spectrum, reconstruct
from irt_core.data.uncertainty import Uncertainty
from irt_core.export.tables import to_csv
from irt_core.synthetic import materials as m
from tests.benchmarks.faults import FAULTS, shares, trial, turned

RUNS = 24
GEL = m.spring(20) + m.gel(5, 0.25)


def spoilt(material, fault, window=(0.1, 100), noise=0.005):
    clean = m.sample(material, *window, noise=noise)
    modulus = fault(clean.omega, clean.storage + 1j * clean.loss)
    return Spectrum(clean.omega, modulus.real, modulus.imag)


def with_inertia(share):
    return spoilt(GEL, lambda w, g: g + share * abs(g[-1]) * (w / w[-1]) ** 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "covered", "kept", "most_aside"),
    [
        ("none", 0.93, 0.95, 0),
        ("inertia", 0.9, 0.7, 1),
        ("hidden inertia", 0.9, 0.65, 1),
        ("slight inertia", 0.9, 0.9, 1),
        ("torque floor", 0.88, 0.6, 1),
        ("phase scatter", 0.9, 0.95, 0.15),
        ("phase offset", 0.9, 0.95, 0.15),
        ("phase lag", 0.88, 0.95, 0.05),
        ("stitched", 0.75, 0.95, 0.05),
        ("correlated", 0.88, 0.95, 0.05),
    ],
)
def test_the_band_holds_under_random_faults(fault, covered, kept, most_aside):
    found = shares(fault, RUNS)
    assert found["covered"] >= covered
    assert found["kept"] >= kept
    assert found["aside"] <= most_aside
    assert found["failed"] <= 0.15
    assert found["wrong"] == 0


@pytest.mark.slow
def test_a_random_drift_fails_the_check():
    assert shares("drift", RUNS)["failed"] >= 0.9


@pytest.mark.parametrize("share", [-3, -0.4, 0.4, 3])
def test_inertia_is_named_and_its_times_are_unreliable(share):
    sweep = with_inertia(share)
    result = reconstruct(sweep)
    (run,) = result.set_aside
    assert run.cause == "inertia"
    assert run.rows == tuple(range(run.rows[0], sweep.omega.size))
    term = abs(share * GEL.complex_modulus([100])[0]) * (run.omega_min / 100) ** 2
    assert 0.04 < term / abs(GEL.complex_modulus([run.omega_min])[0]) < 0.1
    assert result.time[[0, -1]] == pytest.approx([0.01, 10], rel=0.02)
    assert not result.reliable[result.time <= 1 / run.omega_min].any()
    exact = GEL.relaxation(result.time)
    np.testing.assert_allclose(result.modulus[result.reliable], exact[result.reliable], rtol=0.01)
    assert result.consistency.passed
    assert "inertia" in result.verdict
    assert run.note in result.notes


def test_the_user_can_take_the_points_back():
    sweep = with_inertia(1)
    summary = reconstruct(sweep).summary()
    assert "inertia" in summary.findings["excluded_automatically"].values["causes"]
    overruled = reconstruct(sweep, Settings(**summary.remedies[0].settings))
    assert not overruled.set_aside
    assert overruled.consistency.omega.size == sweep.omega.size
    assert reconstruct(sweep, Settings(**overruled.summary().remedies[0].settings)).set_aside


def test_rows_are_named_by_their_place_in_the_file():
    sweep = with_inertia(1)
    (run,) = reconstruct(
        Spectrum(sweep.omega[::-1], sweep.storage[::-1], sweep.loss[::-1]), Settings(left_out=[1])
    ).set_aside
    assert run.rows[:3] == (0, 2, 3)


def test_a_derived_sweep_is_not_searched():
    sweep = with_inertia(1)
    derived = replace(sweep, uncertainty=Uncertainty(np.zeros((sweep.omega.size, 1))))
    assert not reconstruct(derived).set_aside


@pytest.mark.parametrize("seed", range(8))
def test_a_solvent_in_a_sparse_sweep_is_not_inertia(seed):
    solution = m.maxwell(10, 0.1) + m.Material(solvent_viscosity=0.1)
    assert not reconstruct(m.sample(solution, 10, 1e3, 3.5, noise=0.02, seed=seed)).set_aside


def test_one_bad_point_at_the_top_is_not_inertia():
    result = reconstruct(spoilt(GEL, lambda w, g: g + 0.5 * g.real * (w == w[-1])))
    assert [(run.cause, run.rows) for run in result.set_aside] == [("inconsistent", (30,))]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_a_materials_own_ringing_comes_through(seed):
    rng = np.random.default_rng(seed)
    omega = 10 ** rng.uniform(2, 3.4)
    material = m.maxwell() + m.ringing(3e3, rng.uniform(2, 6) / omega, omega)
    result = reconstruct(m.sample(material, 0.1, 1e4, 20, noise=0.005, seed=seed))
    assert not result.set_aside
    assert np.diff(result.modulus[result.reliable]).max() > 0
    assert result.reliable.mean() > 0.8


def test_the_torque_floor_and_the_phase_limit_are_told_apart():
    rng = np.random.default_rng(0)
    real, imaginary = rng.normal(size=(2, 51))
    faults = {
        "torque floor": lambda w, g: g + abs(g[0]) * (real + 1j * imaginary),
        "phase limit": lambda w, g: turned(g, 1.5 * real),
    }
    for cause, fault in faults.items():
        result = reconstruct(spoilt(m.maxwell(), fault, (1e-3, 100)))
        (run,) = result.set_aside
        assert (run.cause, run.rows[0]) == (cause, 0)
        assert not result.reliable[result.time >= 1 / run.omega_max].any()
        miss = abs(result.zero_shear_viscosity - 1000)
        assert miss < result.uncertainties["zero_shear_viscosity"] < 150


def test_a_weak_second_plateau_is_the_materials():
    assert not reconstruct(m.sample(m.maxwell() + m.spring(0.1), 1e-4, 10, noise=0.02)).set_aside


def test_a_degree_of_phase_is_tolerated_and_widens_the_band():
    plain, off = (reconstruct(spoilt(GEL, lambda w, g, a=a: turned(g, a))) for a in (0, 1))
    assert off.consistency.passed
    assert np.median((off.upper - off.lower) / (plain.upper - plain.lower)) > 2


@pytest.mark.parametrize("change", [0.1, 0.2, 0.4])
def test_the_effect_of_a_drift_is_half_its_size_either_way(change):
    check = reconstruct(spoilt(GEL, lambda w, g: g * w ** (-change / np.log(1e3)))).consistency
    assert check.effect == pytest.approx(change / 2, rel=0.15)
    assert check.passed == (change < 0.15)
    assert check.passed or "drift" in check.verdict


@pytest.mark.slow
@pytest.mark.parametrize("fault", FAULTS)
def test_the_verdict_is_the_line_within_its_tolerance(fault):
    check = trial(fault, 0)[1].consistency
    assert check.passed == (np.abs(check.disagreement) <= check.tolerance).all()


@pytest.mark.slow
@pytest.mark.parametrize("fault", ["none", "phase offset", "correlated"])
def test_constants_lie_within_their_uncertainty(fault):
    held = []
    for seed in range(20):
        rng = np.random.default_rng(seed)
        tau, solid = 10 ** rng.uniform(-2.5, -1), seed % 2
        material = m.power_law(100, tau, rng.uniform(0.1, 0.6)) + m.spring(80 * solid)
        omega = np.geomspace(0.5, 500, 25)
        modulus = FAULTS[fault](omega, material.complex_modulus(omega), rng)
        parts = np.array([modulus.real, modulus.imag]) * rng.normal(1, 0.01, (2, omega.size))
        result = reconstruct(Spectrum(omega, *parts))
        name = "equilibrium_modulus" if solid else "zero_shear_viscosity"
        exact = 80 if solid else material.complex_modulus([1e-9])[0].imag * 1e9
        if found := getattr(result, name):
            held.append(abs(found - exact) <= result.uncertainties[name] < 0.25 * exact)
    assert len(held) >= 17
    assert np.mean(held) >= 0.85


def test_a_constant_is_exported_with_its_uncertainty_or_its_absence_explained():
    liquid = reconstruct(m.sample(m.maxwell(), 0.01, 100, noise=0.01))
    assert "±" in liquid.summary().readouts[0].text
    assert not liquid.withheld
    text = to_csv([liquid]).decode()
    assert f"viscosity_uncertainty: {liquid.uncertainties['zero_shear_viscosity']!r} Pa·s" in text
    assert "loading, gap and calibration" in text
    short = reconstruct(m.sample(m.rubber(), 0.1, 100, noise=0.01))
    assert "neither begun to flow" in short.withheld
    assert short.withheld in to_csv([short]).decode()


def test_swapped_moduli_give_no_constant():
    sweep = m.sample(m.maxwell(), 0.01, 100, noise=0.01)
    result = reconstruct(Spectrum(sweep.omega, sweep.loss, sweep.storage))
    assert not result.uncertainties
    assert result.summary().badges[0].level == "bad"


def test_a_maxwell_mode_that_does_not_fit_is_not_shown():
    materials = m.maxwell(), m.maxwell([100, 1e4], [1, 0.02])
    one, broad = (reconstruct(m.sample(each, 1e-3, 1e4, noise=0.01)) for each in materials)
    assert one.maxwell_shown is one.maxwell
    assert broad.maxwell
    assert broad.maxwell_shown is None
    assert not [r for r in broad.summary().readouts if r.key.startswith("maxwell")]


@pytest.mark.slow
@pytest.mark.parametrize("noise", [0, 0.005, 0.02])
@pytest.mark.parametrize(("time", "omega"), [(0.05, 80), (0.02, 150), (0.3, 10)])
def test_a_storage_modulus_that_is_negative_below_a_resonance_is_kept(time, omega, noise):
    result = reconstruct(m.sample(m.ringing(2e3, time, omega), 1e-2, 1e4, 30, noise=noise, seed=1))
    exact, sure = 2e3 * np.exp(-result.time / time) * np.cos(omega * result.time), result.reliable
    assert not result.set_aside
    assert sure[result.time < 3 * time].mean() > 0.9
    assert result.modulus[sure].min() < 0
    assert np.mean((np.abs(result.modulus - exact) > 0.3 * np.abs(exact))[sure]) < 0.02
