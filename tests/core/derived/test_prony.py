import pickle
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from irt_core import (
    InputError,
    Settings,
    Spectrum,
    creep_compliance,
    prony,
    read,
    reconstruct,
    superpose,
    to_moduli,
)
from irt_core.synthetic.materials import gel, maxwell, melt, ringing, sample, solid, spring
from tests.benchmarks import six_terms
from tests.create_data.exact import creep, ramp
from tests.create_data.materials import random_material
from tests.create_data.series import RUBBER

BURGERS = maxwell([1e6, 1e4], [1e-2, 10])
MELT = reconstruct(sample(melt(), 1e-2, 1e5))


def codes(series):
    return set(series.findings.codes)


def distance(series, material):
    time = series.source.time[series.checked]
    return np.abs(series.relaxation(time) / material.relaxation(time) - 1)


@pytest.mark.parametrize(("noise", "within"), [(0, 1e-3), (0.02, 0.02)])
@pytest.mark.parametrize(
    ("moduli", "times"),
    [([1e3], [1.0]), ([1e6, 1e4], [1e-2, 10]), ([9e4, 2e4, 3e3], [3e-3, 0.2, 8])],
)
def test_true_modes_are_found(moduli, times, noise, within):
    series = prony(reconstruct(sample(maxwell(moduli, times), 3e-3, 1e4, noise=noise)))
    assert series.tau == pytest.approx(times, rel=within)
    assert series.modulus == pytest.approx(moduli, rel=within)
    assert series.equilibrium == 0


def test_a_standard_solid_gets_its_equilibrium_modulus():
    series = prony(reconstruct(sample(maxwell(3e4, 0.1) + spring(1e4), 1e-2, 1e3)))
    assert [*series.tau, *series.modulus] == pytest.approx([0.1, 3e4], rel=1e-3)
    assert series.equilibrium == pytest.approx(1e4, rel=1e-3)
    assert codes(series) == {"solid"}


@pytest.mark.parametrize("seed", range(12))
def test_random_materials_are_followed_with_few_terms(seed):
    material, low, high = random_material(seed)
    exact, noisy = (prony(reconstruct(sample(material, low, high, noise=n))) for n in (0, 0.02))
    assert distance(exact, material).mean() < 0.003
    assert distance(noisy, material).mean() < 0.02
    assert max(exact.tau.size, noisy.tau.size) <= 2 * np.log10(high / low) + 3
    assert not any(badge.level == "bad" for badge in (*exact.findings, *noisy.findings))


def test_the_stated_errors_are_those_of_the_numbers():
    series = prony(MELT, 6)
    time, modulus = MELT.time[series.checked], MELT.modulus[series.checked]
    errors = np.abs(np.exp(-time[:, None] / series.tau) @ series.modulus / modulus - 1)
    assert (series.error, series.mean_error) == pytest.approx((errors.max(), errors.mean()))
    assert distance(series, melt()).max() == pytest.approx(series.error, abs=0.005)


def test_a_cap_is_kept_and_its_cost_is_told():
    free = prony(MELT)
    capped = [prony(MELT, cap) for cap in range(1, free.tau.size)]
    assert [series.tau.size for series in capped] == list(range(1, free.tau.size))
    assert (np.diff([series.mean_error for series in (*capped, free)]) < 0).all()
    assert all("too_few_terms" in codes(series) for series in capped)
    assert capped[0].summary().remedies[0].settings == {"prony_terms": None}
    assert prony(MELT, 50).notes == free.notes


def test_narrower_times_need_fewer_terms_and_hold_there():
    series = prony(MELT, time_min=1e-2, time_max=1.0)
    assert series.tau.size <= 6 < prony(MELT).tau.size
    assert MELT.time[series.checked][[0, -1]] == pytest.approx([1e-2, 1], rel=0.03)
    assert distance(series, melt()).max() < 0.01
    assert series.equilibrium == 0
    assert "viscosity_extrapolated" in codes(series)


def test_times_beyond_the_data_are_a_warning():
    beyond = prony(MELT, time_max=1e6).summary()
    assert beyond.warnings[0] == beyond.findings["simulated_beyond_data"].detail


def test_the_settings_stand_in_for_the_arguments():
    result = reconstruct(MELT.spectrum, Settings(prony_terms=4, prony_time_min=1e-3))
    assert np.array_equal(prony(result).tau, prony(MELT, 4, time_min=1e-3).tau)
    assert prony(result, 3).tau.size == prony(result, 3).settings["prony_terms"] == 3


def test_what_the_data_does_not_reach_is_extrapolated():
    of_gel = prony(reconstruct(sample(gel(), 1e-2, 1e2)))
    assert codes(of_gel) == {"solid_assumed", "instantaneous_extrapolated"}
    short = prony(reconstruct(sample(solid(), 10, 1e4), Settings(low_end="solid")))
    assert "equilibrium_extrapolated" in codes(short)
    assert codes(prony(reconstruct(sample(BURGERS, 1e-3, 1e4)))) == {"liquid"}


@pytest.mark.parametrize("noise", [0, 0.02])
def test_ringing_is_flagged(noise):
    series = prony(reconstruct(sample(maxwell() + ringing(), 1e-2, 1e4, 30, noise=noise)))
    assert series.summary().warnings[0] == series.findings["rings"].detail
    assert series.verdict.startswith("G(t) rings.")


def test_a_wrinkle_in_a_real_record_is_not_taken_for_ringing(corpus):
    record = read(corpus / "irheo_polyisoprene_step_strain.txt")[0]
    found = prony(reconstruct(to_moduli(record))).findings
    assert not {"rings", "no_series_fits", "modulus_missed"} & set(found.codes)


def test_the_paper_s_mode_is_conditioned_automatically_and_says_so():
    sweep = sample(BURGERS, 1e-3, 1e4, noise=0.02)
    paper = reconstruct(sweep, Settings(conditioning="paper", omega_max=2e3))
    series = prony(paper)
    assert series.tau == pytest.approx([1e-2, 10], rel=0.02)
    assert series.fitted_times == pytest.approx(paper.time[[0, -1]])
    assert "paper's mode" in series.notes[-1] == creep_compliance(paper).notes[0]


@pytest.mark.parametrize("kind", ["step", "creep"])
def test_a_record_in_time_gives_its_modes(kind):
    material, time = maxwell([1e5, 2e4], [0.1, 10]), np.geomspace(1e-3, 300, 400)
    record = ramp(material, time, 5e-3) if kind == "step" else creep(material, time)
    series = prony(reconstruct(to_moduli(record)))
    assert distance(series, material).mean() < 0.01
    assert series.tau.size <= 4


def test_tensile_data_keeps_its_symbol():
    series = prony(reconstruct(replace(MELT.spectrum, symbol="E")))
    assert "E_i (Pa)" in series.summary().tables[0].columns
    assert "E(t)" in series.verdict


def test_a_result_gives_the_same_after_pickling():
    assert np.array_equal(prony(pickle.loads(pickle.dumps(MELT))).tau, prony(MELT).tau)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"terms": 0}, "whole number from 1"),
        ({"terms": 2.5}, "whole number from 1"),
        ({"time_min": -1}, "prony_time_min"),
        ({"time_min": 2, "time_max": 1}, "Swap them"),
        ({"time_min": 1e4}, "The data covers"),
        ({"result": MELT.spectrum}, "through reconstruct"),
    ],
)
def test_bad_arguments_are_refused(arguments, words):
    with pytest.raises(InputError, match=words):
        prony(**{"result": MELT} | arguments)


def test_times_after_everything_has_relaxed_are_refused():
    with pytest.raises(InputError, match="already relaxed"):
        prony(reconstruct(sample(maxwell(), 1e-3, 1e2)), time_min=100)


@pytest.mark.slow
@given(st.integers(0, 10**6), st.none() | st.integers(1, 5))
def test_any_table_gives_positive_terms_or_an_input_error(seed, cap):
    rng = np.random.default_rng(seed)
    size = rng.choice([5, 9, 40])
    omega = 10 ** (rng.uniform(-20, 5) + rng.choice([0.5, 3, 20]) * rng.random(size))
    moduli = 10 ** (rng.choice([0, 0.01, 1]) * rng.normal(size=(2, size)))
    moduli *= omega ** rng.choice([0, 0.5, 1, -1], (2, 1))
    try:
        result = reconstruct(Spectrum(omega, *moduli))
        compliance = creep_compliance(result)
        assert np.isfinite([compliance.lower, compliance.upper]).all()
        series = prony(result, cap)
    except InputError:
        return
    assert min(*series.tau, *series.modulus) > 0 <= series.equilibrium
    assert series.tau.size <= (cap or 100)
    assert np.isfinite([readout.value for readout in series.summary().readouts]).all()


def test_thirteen_terms_follow_a_real_polyisoprene(corpus):
    [sweep] = read(corpus / "reptate_polyisoprene_linear.tts")
    ours = prony(reconstruct(sweep), 13).complex_modulus(sweep.omega)
    assert np.abs(np.array([ours.real / sweep.storage, ours.imag / sweep.loss]) - 1).mean() < 0.01


@pytest.mark.slow
@pytest.mark.parametrize("check", ["prony", "creep"])
def test_the_scoring_script_passes(corpus, check):
    command = [sys.executable, corpus.parent / "modes.py", check]
    scored = subprocess.run(command, capture_output=True, text=True)
    assert scored.returncode == 0, scored.stdout + scored.stderr


def test_a_loss_modulus_that_the_series_misses_is_named():
    sweep = sample(spring(1e6) + gel(1e5, 0.1), 0.1, 100, noise=0.005)
    series = prony(reconstruct(replace(sweep, loss=3 * sweep.loss)))
    [badge] = [badge for badge in series.findings if badge.code == "modulus_missed"]
    error = np.abs(series.complex_modulus(sweep.omega).imag / (3 * sweep.loss) - 1).mean()
    assert badge.values["modulus"] == "loss"
    assert badge.values["error"] == pytest.approx(error, rel=0.2)
    assert badge.detail in series.summary().warnings


@pytest.mark.parametrize("seed", range(3))
def test_scatter_is_not_called_a_miss(seed):
    series = prony(reconstruct(sample(melt(), 1e-2, 1e4, noise=0.15, seed=seed)))
    assert series.moduli_error > 0.1
    assert "modulus_missed" not in series.findings


def test_doubt_about_the_shifts_does_not_excuse_a_master_curve_s_loss_modulus():
    series = replace(RUBBER, noise=0.01)
    master = superpose(series.sweeps(), reference=series.kelvin)
    merged = master.spectrum
    vague = replace(merged.uncertainty, changes=30 * merged.uncertainty.changes)
    found = prony(reconstruct(replace(merged, uncertainty=vague)))
    exact = series.material.complex_modulus(merged.omega)
    assert np.abs(found.complex_modulus(merged.omega).imag / exact.imag - 1).mean() < 0.01
    assert found.tau.size <= 2 * np.log10(merged.omega[-1] / merged.omega[0])


@pytest.mark.parametrize("noise", [0, 0.02])
@pytest.mark.parametrize("exponent", [0.06, 0.12, 0.3, 0.5])
def test_a_series_does_not_flow_unless_the_data_or_the_user_says_so(exponent, noise):
    result = reconstruct(sample(gel(3e6, exponent), 0.5, 500, 6, noise=noise))
    default, liquid, chosen = (prony(result, long_term=k) for k in (None, "liquid", "solid"))
    assert 0.3 < default.equilibrium / result.modulus[-1] <= 1
    assert default.findings["solid_assumed"].level == "caution"
    assert (liquid.equilibrium, chosen.equilibrium) == (0, default.equilibrium)
    assert {liquid.findings.level, chosen.findings.level} == {"note"}


def test_a_choice_against_the_data_is_followed_and_warned_of():
    as_solid = prony(MELT, long_term="solid")
    as_liquid = prony(reconstruct(sample(solid(), 1e-2, 1e3)), long_term="liquid")
    assert as_solid.equilibrium > 0 == as_liquid.equilibrium
    for series in as_solid, as_liquid:
        assert "long_term_inconsistent" in series.findings
        assert series.mean_error < 0.005


@pytest.mark.slow
def test_six_terms_follow_random_materials():
    cases = list(six_terms.reconstructions(range(200, 230)))
    found = six_terms.scores(cases)
    assert (six_terms.geometric_mean(found) <= [0.15, 0.15, 0.6, 0.6]).all()
    assert found[:, [0, 2]].max() <= 2
    for (material, (result, *_)), worst in zip(cases, found[:, [1, 3]].max(1), strict=True):
        assert worst <= 1.5 or worst < 1.15 * six_terms.least_possible(material, result)
