"""Master curves of relaxation, step-strain and creep tests."""

from dataclasses import replace

import numpy as np
import pytest

from irt_core import Creep, InputError, Relaxation, prony, reconstruct, superpose
from irt_core.superposition.master_curve import without_vertical_shift
from irt_core.superposition.sets import isotherm_sets
from irt_core.synthetic import materials
from tests.create_data.dma import REFERENCE, RUBBER, ZERO, Solid, drawn
from tests.create_data.exact import ramp

MELT = Solid(materials.melt(30), 5.5, 140, -50, 25)


def assert_exact(master, solid=RUBBER, error=0.01, share=0.7):
    result = reconstruct(master.spectrum)
    exact, reliable = solid.material.relaxation(result.time), result.reliable
    assert master.grade == "holds"
    assert reliable.mean() > share
    assert np.mean(np.abs(result.modulus / exact - 1)[reliable]) < error
    assert np.mean(((result.lower <= exact) & (exact <= result.upper))[reliable]) > 0.85
    missed = np.abs(master.log_shift - solid.log_shift(master.celsius))
    assert np.nanmax(missed - 3 * master.log_shift_error) < 0.01


@pytest.mark.parametrize("kind", [Relaxation, Creep])
def test_the_master_curve_is_the_exact_one(kind):
    tests = RUBBER.tests(kind, noise=0.005)[::-1]
    master = superpose(tests, reference=REFERENCE)
    assert_exact(master)
    assert (master.measured, master.spectrum.symbol) == (tuple(tests), "E")
    assert master.summary().tables[-1].columns["from isotherm"].size == 9 * 40


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", [Relaxation, Creep])
def test_random_solids_with_their_plateaus(kind, seed):
    """Where the reference lies on a plateau, the times of the transition are rightly uncertain."""
    solid = drawn(seed)
    tests = solid.tests(kind, noise=(0.002, 0.01, 0.02)[seed % 3], seed=seed)
    assert_exact(superpose(tests, reference=REFERENCE), solid, 0.025, share=0.3)


@pytest.mark.slow
@pytest.mark.parametrize("kind", [Relaxation, Creep])
def test_a_melt_that_flows_and_sinks_into_the_noise(kind):
    tests = MELT.tests(kind, 5, noise=0.01, time=np.geomspace(0.01, 100, 200))
    if kind is Relaxation:
        floor = np.random.default_rng(0).normal(0, 20, 200)
        tests = [replace(test, modulus=test.modulus + floor) for test in tests]
    assert_exact(superpose(tests, reference=REFERENCE), MELT, 0.03)


@pytest.mark.slow
def test_step_strains_count_from_the_middle_of_their_rise():
    time, tests = np.r_[np.linspace(0.005, 0.1, 20), np.geomspace(0.11, 600, 80)], []
    for celsius in -30, -20, -10, 0, 10, 25:
        a = 10 ** RUBBER.log_shift(celsius)
        step = ramp(RUBBER.material, time / a, 0.05 / a)
        tests.append(replace(step, time=time, temperature=ZERO + celsius))
    assert_exact(superpose(tests, reference=tests[-1]), error=0.005)


@pytest.mark.slow
def test_recovery_and_a_slow_start_are_excluded():
    def disturbed(test):
        after = np.linspace(620, 1200, 30)
        compliance = np.r_[test.compliance, test.compliance[-1] * np.geomspace(0.5, 0.1, 30)]
        compliance[:3] *= [0.2, 0.45, 0.8]
        return replace(test, time=np.r_[test.time, after], compliance=compliance)

    master = superpose(map(disturbed, RUBBER.tests(Creep, noise=0.003)), reference=REFERENCE)
    assert "instrument_limits" in master.findings
    assert_exact(master)


def test_a_short_test_is_excluded_with_a_finding():
    tests = RUBBER.tests(noise=0.005)
    tests[3] = replace(tests[3], time=tests[3].time[:2], modulus=tests[3].modulus[:2])
    master = superpose(tests, reference=REFERENCE, left_out=[0])
    assert master.findings["isotherm_too_short"].values["positions"] == (3,)
    assert master.left_out == [0, 3]
    assert_exact(master)
    with pytest.raises(InputError, match="Too few points"):
        superpose(tests[2:4])


@pytest.mark.slow
@pytest.mark.parametrize(("bend", "grade"), [(0.012, "approximate"), (0.1, "fails")])
def test_the_grade_follows_the_misfit_and_the_band_carries_it(bend, grade):
    tests = RUBBER.tests(noise=0.002)
    wave = np.cos(np.linspace(0, 2 * np.pi, 40))
    bent = [replace(t, modulus=t.modulus * np.exp(3 * bend * wave)) for t in tests]
    good, master = (superpose(each, reference=REFERENCE) for each in (tests, bent))
    assert master.grade == grade
    sizes = [
        np.median(np.linalg.norm(m.spectrum.uncertainty.changes, axis=1)) for m in (good, master)
    ]
    assert sizes[1] > max(2 * sizes[0], bend)


@pytest.mark.slow
def test_the_shifts_in_use_are_judged():
    tests = RUBBER.tests(noise=0.005)
    assert superpose(tests, moved_by={3: 2}).grade == "fails"
    assert superpose(tests, log_shift=[0] * 9).grade == "fails"


@pytest.mark.slow
def test_a_card_can_have_it_without_vertical_shifts():
    master = superpose(RUBBER.tests(noise=0.005), reference=REFERENCE)
    series = prony(reconstruct(without_vertical_shift(master.spectrum)))
    assert series.equilibrium == pytest.approx(6e6, rel=0.03)


def test_kinds_are_kept_apart():
    both = [*RUBBER.tests(count=3), *RUBBER.tests(Creep, 3)]
    assert [found.sweeps for found in isotherm_sets(both)] == [tuple(both[:3]), tuple(both[3:])]
    with pytest.raises(InputError, match="one kind"):
        superpose(both)
