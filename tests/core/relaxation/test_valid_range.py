"""The valid frequency range, the grade, and what a result says of both."""

import numpy as np
import pytest

from irt_core import InputError, Settings, Spectrum, creep_compliance, prony, reconstruct
from irt_core.export.tables import to_csv
from irt_core.synthetic import materials as m
from tests.benchmarks import accuracy
from tests.benchmarks.faults import draw_material, shares, turned
from tests.core.relaxation.test_faults import GEL, spoilt, with_inertia


def with_a_bad_top(seed=0):
    """Above 32 rad/s, moduli that no signature describes."""
    error = np.exp(np.random.default_rng(seed).normal(0.5, 0.4, (2, 31)))
    return spoilt(GEL, lambda w, g: np.where(w > 32, g.real * error[0] + 4j * g.imag * error[1], g))


def drifting(size):
    return spoilt(GEL, lambda w, g: g * (w / 100) ** (-np.log(1 + size) / np.log(1e3)))


def with_a_resonance_at_the_top():
    def fault(w, g):
        z = 1j * w / 70
        return g * (1 + 0.2 * z * 0.9 + z * z * 0.81) / (1 + 0.2 * z + z * z)

    return spoilt(GEL, fault)


@pytest.mark.parametrize("seed", range(12))
def test_a_bad_end_of_any_shape_is_excluded_and_the_rest_is_right(seed):
    rng = np.random.default_rng(seed)
    material, omega = draw_material(rng)
    count = round(omega.size * rng.uniform(0.15, 0.35))
    bad = np.arange(count) if seed % 3 == 0 else np.arange(omega.size - count, omega.size)
    error = np.zeros(omega.size, complex)
    error[bad] = rng.uniform(0.4, 1, count) * np.exp(2j * np.pi * rng.uniform(size=count))
    modulus = material.complex_modulus(omega) * np.exp(error + rng.normal(0, 0.005, omega.size))
    result = reconstruct(Spectrum(omega, modulus.real, np.abs(modulus.imag)))
    excluded = {row for run in result.set_aside for row in run.rows} | set(result.left_out)
    assert len(excluded ^ set(bad.tolist())) <= 2
    assert result.grade == "consistent"
    assert result.reliable.mean() > 0.35
    miss = np.abs(result.modulus - material.relaxation(result.time))
    assert (miss < 2 * (result.upper - result.modulus))[result.reliable].all()


def test_no_cause_is_named_without_evidence():
    result = reconstruct(with_a_bad_top())
    assert [(run.cause, run.at_the_top) for run in result.set_aside] == [("inconsistent", True)]
    assert result.valid_range == pytest.approx((0.1, 31.6), rel=0.01)


def test_inertia_is_not_named_beyond_the_reach_of_a_rheometer():
    sweep = with_inertia(1)
    (run,) = reconstruct(Spectrum(1e4 * sweep.omega, sweep.storage, sweep.loss)).set_aside
    assert (run.cause, run.rows) == ("inconsistent", reconstruct(sweep).set_aside[0].rows)


@pytest.mark.parametrize("sweep", [with_a_bad_top(), with_inertia(1), with_inertia(-3)])
def test_one_choice_of_points_gives_one_result(sweep):
    automatic = reconstruct(sweep)
    rows, top = list(automatic.set_aside[0].rows), automatic.valid_range[1]
    for choice in {"omega_max": top}, {"left_out": rows}:
        for search in True, False:
            chosen = reconstruct(sweep, Settings(**choice, instrument_limits=search))
            assert (chosen.valid_range, chosen.grade) == (automatic.valid_range, automatic.grade)
            for name in "modulus", "upper":
                same = np.interp(
                    np.log(chosen.time), np.log(automatic.time), getattr(automatic, name)
                )
                np.testing.assert_allclose(getattr(chosen, name), same, rtol=1e-3)


@pytest.mark.parametrize("search", [True, False])
def test_an_instruments_resonance_is_not_the_materials(search):
    result = reconstruct(with_a_resonance_at_the_top(), Settings(instrument_limits=search))
    trusted = result.modulus[result.reliable]
    assert bool(result.set_aside) == search
    assert trusted.size > 200
    assert (trusted <= 1.011 * np.minimum.accumulate(trusted)).all()


def test_a_sweep_that_is_mildly_off_throughout_keeps_its_points_and_gets_a_wider_band():
    plain, off = reconstruct(drifting(0)), reconstruct(drifting(0.3))
    assert (plain.grade, off.grade) == ("consistent", "approximate")
    assert not off.set_aside
    assert not off.consistency.passed
    assert off.findings["moduli_disagree"].values["disagreement"] == pytest.approx(0.13, abs=0.02)
    middle = np.sqrt(1.3) * GEL.relaxation(off.time)
    assert np.mean((off.lower < middle) & (middle < off.upper)) > 0.9
    assert off.reliable.mean() > 0.9


@pytest.mark.parametrize("factor", [1e-3, 0.5, 2, 1e3])
def test_no_part_of_a_sweep_with_a_wrong_scale_is_passed_off_as_valid(factor):
    result = reconstruct(
        spoilt(m.maxwell(), lambda w, g: g.real + 1j * factor * g.imag, (1e-3, 100))
    )
    assert result.grade == "inconsistent"


@pytest.mark.parametrize(
    "sweep", [drifting(0.3), drifting(1), spoilt(GEL, lambda w, g: 1j * g.conj())]
)
def test_a_failure_says_what_to_try(sweep):
    result = reconstruct(sweep)
    assert result.consistency.advice
    assert result.verdict.endswith(result.consistency.advice)


def test_a_late_drift_fails_and_offers_a_range_that_passes():
    sweep = spoilt(GEL, lambda w, g: g * (1 + 0.04 / w))
    result = reconstruct(sweep)
    assert not result.consistency.passed
    assert result.findings["range_suggested"].values["omega_min"] > 0.1
    remedy = result.summary().remedies[0]
    assert list(remedy.settings) == ["omega_min"]
    assert reconstruct(sweep, Settings(**remedy.settings)).consistency.passed


def test_the_papers_mode_keeps_every_point_and_offers_the_range():
    sweep = with_a_bad_top()
    paper = reconstruct(sweep, Settings(conditioning="paper"))
    assert (paper.grade, paper.valid_range) == ("unchecked", pytest.approx((0.1, 100)))
    cut = reconstruct(sweep, Settings(conditioning="paper", **paper.summary().remedies[0].settings))
    assert cut.valid_range == reconstruct(sweep).valid_range
    assert "range_suggested" in paper.findings
    assert "range_suggested" not in cut.findings


@pytest.mark.parametrize("cut", [{"omega_min": 0.9}, {"left_out": [0, 1]}])
def test_lower_frequencies_are_not_advised_after_the_user_has_cut_them(cut):
    sweep = m.sample(m.maxwell() + m.gel(1, 0.5), 0.63, 100)
    assert "measure to lower" in reconstruct(sweep).verdict
    result = reconstruct(sweep, Settings(**cut))
    assert "measure to lower" not in " ".join([result.verdict, *result.notes]).lower()


@pytest.mark.parametrize("make", [lambda result: result, prony, creep_compliance])
def test_the_range_is_exported(make):
    text = to_csv([make(reconstruct(with_a_bad_top()))]).decode()
    assert "Valid range: 0.1 to 31.6 rad/s, of 0.1 to 100 rad/s." in text


def test_a_newtonian_liquid_has_a_viscosity_and_a_hookean_solid_a_modulus():
    omega = np.geomspace(0.1, 100, 16)
    newtonian = Spectrum(omega, 0 * omega, 12 * omega)
    result = reconstruct(newtonian)
    assert result.zero_shear_viscosity == pytest.approx(12)
    assert result.findings.codes[:2] == ("consistent", "newtonian")
    assert not result.summary().warnings
    solid = reconstruct(Spectrum(omega, 500 + 0 * omega, 0 * omega))
    assert solid.equilibrium_modulus == pytest.approx(500)
    assert reconstruct(Spectrum(omega, 0 * omega, omega**0.5)).zero_shear_viscosity is None
    with pytest.raises(InputError, match="automatic mode"):
        reconstruct(newtonian, Settings(conditioning="paper"))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(16))
def test_any_numbers_give_a_finite_result_and_runs_at_the_ends(seed):
    rng = np.random.default_rng(seed)
    size = rng.choice([6, 9, 30, 120])
    omega = np.repeat(10 ** np.sort(rng.uniform(-2, rng.uniform(0, 8), size)), rng.integers(1, 3))
    walk = rng.normal(0, rng.choice([0.05, 0.5, 3]), (2, omega.size)).cumsum(1).clip(-40, 40)
    storage, loss = np.exp(walk) * rng.choice([1, -1], (2, omega.size), p=[0.95, 0.05])
    settings = Settings(left_out=[omega.size - 1] * int(rng.integers(2)))
    result = reconstruct(Spectrum(omega, storage, loss), settings)
    assert np.isfinite(result.modulus).all()
    assert result.summary().verdict
    low, high = result.valid_range
    for run in result.set_aside if result.grade != "unchecked" else ():
        assert run.omega_min >= high if run.at_the_top else run.omega_max <= low


def test_a_small_lag_passes_over_nine_decades():
    assert reconstruct(
        spoilt(m.comb(), lambda w, g: turned(g, -0.7), (1e-4, 1e5))
    ).consistency.passed


@pytest.mark.slow
def test_over_many_decades_a_lag_raises_no_alarm_and_a_drift_misleads_nobody():
    lag, drift = shares("wide, phase −0.7°", 24), shares("wide, drift 30 %", 24)
    assert lag["failed"] <= 0.05
    assert lag["covered"] >= 0.9
    assert drift["wrong"] == 0


@pytest.mark.slow
def test_the_accuracy_that_the_readme_states():
    exact, noisy, covered, *_ = accuracy.overall(accuracy.scores(5))
    assert exact < 2e-5
    assert noisy < 0.008
    assert covered > 0.93
