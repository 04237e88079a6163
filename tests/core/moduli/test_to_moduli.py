from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from irt_core import Creep, InputError, Relaxation, Spectrum, StepStrain, to_moduli
from irt_core.moduli.loop import closed_loop
from irt_core.synthetic import materials
from tests.create_data.exact import creep, ramp

MAXWELL = materials.maxwell(1e3, 1.0)
BURGERS = materials.maxwell([1e6, 1e4], [0.02, 10])
TIME = np.geomspace(1e-4, 300, 130)
OMEGA = np.geomspace(0.02, 30, 25)
RECORDS = {
    "relaxation": lambda material, t: Relaxation(t, material.relaxation(t)),
    "step strain": lambda material, t: ramp(material, t, rise=0.02),
    "creep": creep,
}
MATERIALS = {
    "maxwell": MAXWELL,
    "burgers": BURGERS,
    "melt": materials.melt(),
    "comb": materials.comb(),
    "gel": materials.gel(),
    "solid": materials.solid(),
}


def error(record, material, omega=OMEGA):
    sweep = to_moduli(record, omega=omega)
    return np.abs((sweep.storage + 1j * sweep.loss) / material.complex_modulus(omega) - 1).mean()


def noise(size, seed=0):
    return np.random.default_rng(seed).standard_normal(size)


def notes(record):
    return " ".join(to_moduli(record).notes)


@pytest.mark.parametrize("name", MATERIALS)
@pytest.mark.parametrize("kind", RECORDS)
def test_both_moduli_match_the_closed_form(kind, name):
    material = MATERIALS[name]
    sweep, exact = (
        to_moduli(RECORDS[kind](material, TIME), omega=OMEGA),
        material.complex_modulus(OMEGA),
    )
    assert sweep.storage == pytest.approx(exact.real, rel=0.005)
    assert sweep.loss == pytest.approx(exact.imag, rel=0.005)


@pytest.mark.slow
@given(
    kind=st.sampled_from(list(RECORDS)),
    decades=st.tuples(st.floats(3, 5), st.floats(-1.5, 1), st.floats(3, 5), st.floats(-1.5, 1)),
    exponent=st.floats(0, 0.7),
    rows=st.integers(70, 400),
)
def test_drawn_materials_come_within_one_per_cent(kind, decades, exponent, rows):
    g1, tau1, g2, tau2 = 10 ** np.array(decades)
    material = materials.maxwell(g1, tau1) + materials.power_law(g2, tau2, exponent)
    assert error(RECORDS[kind](material, np.geomspace(1e-4, 300, rows)), material) < 0.01


def test_a_small_loss_modulus_is_right_too():
    sweep = to_moduli(Relaxation(TIME, MAXWELL.relaxation(TIME)))
    assert sweep.omega[[0, -1]] == pytest.approx([1 / 300, 1e4])
    assert sweep.loss == pytest.approx(MAXWELL.complex_modulus(sweep.omega).imag, rel=0.002)


def test_sparse_rows_are_not_taken_for_noise():
    t = np.geomspace(1e-3, 100, 26)
    assert error(Relaxation(t, MAXWELL.relaxation(t)), MAXWELL) < 1e-3


def test_ringing_and_negative_values_come_through():
    material, t = MAXWELL + materials.ringing(5e3), np.arange(0, 15, 0.002)
    assert material.relaxation(t).min() < 0
    assert error(Relaxation(t, material.relaxation(t)), material, np.geomspace(1, 200, 40)) < 1e-3


def test_the_row_at_zero_anchors_a_start_that_is_barely_sampled():
    t = np.arange(0, 100, 0.01)
    assert error(Relaxation(t, BURGERS.relaxation(t)), BURGERS) < 1e-3


def test_a_row_at_zero_from_before_the_step_is_left_out():
    record = Relaxation(np.r_[0, TIME], np.r_[0, MAXWELL.relaxation(TIME)])
    assert error(record, MAXWELL) < 1e-3
    assert "t = 0 does not lead" in notes(record)


@pytest.mark.parametrize(
    ("name", "words"), [("maxwell", "liquid"), ("solid", "solid"), ("gel", "t^-0.6")]
)
def test_the_notes_say_how_the_test_was_extrapolated(name, words):
    assert words in to_moduli(RECORDS["relaxation"](MATERIALS[name], TIME)).notes[-1]


def test_a_long_record_that_ends_in_noise():
    t = np.arange(1, 200_000) * 1e-3
    record = Relaxation(t, MAXWELL.relaxation(t) + 20 * noise(t.size))
    assert error(record, MAXWELL) < 0.01
    assert "below the noise floor" in notes(record)


def test_a_drifting_zero_is_not_taken_for_a_modulus():
    assert error(Relaxation(TIME, MAXWELL.relaxation(TIME) - 1), MAXWELL) < 0.01


def test_a_weak_slow_mode_is_not_taken_for_drift():
    material = materials.maxwell([1e6, 10], [1e-3, 30])
    assert error(Relaxation(TIME, material.relaxation(TIME)), material) < 1e-3


def test_flawed_rows_are_counted_and_order_does_not_matter():
    t, g = np.r_[TIME, 1.0, -1.0], np.r_[MAXWELL.relaxation(TIME), np.nan, 5.0]
    g[40] *= 8
    order = np.random.default_rng(0).permutation(t.size)
    record = Relaxation(t[order], g[order])
    assert error(record, MAXWELL) < 1e-3
    assert notes(record).count("1 point excluded") == 3


def test_label_symbol_and_notes_carry_over_and_frequencies_keep_their_order():
    record = Relaxation(TIME, MAXWELL.relaxation(TIME), label="A", symbol="E", notes=("Read.",))
    sweep = to_moduli(record, omega=[1e6, 1, 3])
    assert (sweep.label, sweep.symbol, sweep.notes[0]) == ("A", "E", "Read.")
    assert sweep.storage == pytest.approx([1000, 500, 900], rel=1e-4)
    assert "1 point outside" in sweep.notes[-1]


def test_a_strain_that_rises_exponentially():
    t, rise = np.arange(0, 20, 0.004), 0.01
    stress = 1e3 * (np.exp(-t) - np.exp(-t / rise)) / (1 - rise)
    assert error(StepStrain(t, stress, 1 - np.exp(-t / rise)), MAXWELL) < 1e-3


@pytest.mark.parametrize(("clock", "sign"), [(0, 1), (-1.2, -1), (500, 1)])
def test_a_noisy_step_after_a_wait_on_any_clock(clock, sign):
    t = np.arange(0, 30, 0.002)
    test = ramp(MAXWELL, np.maximum(t - 1, 0), rise=0.03)
    stress, strain = test.stress + 0.2 * noise(t.size), test.strain + 1e-4 * noise(t.size, 1)
    assert error(StepStrain(t + clock, sign * stress, sign * strain), MAXWELL) < 0.01


def test_a_long_wait_does_not_blur_the_rise():
    t = np.arange(0, 320, 0.004)
    test = ramp(BURGERS, np.maximum(t - 200, 0), rise=0.04)
    assert error(StepStrain(t, test.stress, test.strain), BURGERS) < 0.003


def test_rows_after_the_strain_is_released_are_left_out():
    test = ramp(MAXWELL, TIME, rise=0.02)
    record = StepStrain(TIME, np.where(TIME < 50, test.stress, -9), test.strain * (TIME < 50))
    assert error(record, MAXWELL) < 1e-3
    assert "released" in notes(record)


def test_without_a_recorded_rise_stress_over_strain_is_used():
    record = StepStrain(TIME, 0.1 * MAXWELL.relaxation(TIME), np.full(TIME.size, 0.1))
    assert error(record, MAXWELL) < 1e-3
    assert "Stress over strain" in notes(record)


def test_inertia_during_the_rise_is_left_out():
    test = ramp(MAXWELL, TIME, rise=0.002)
    record = StepStrain(TIME, np.where(TIME < 0.002, -1e4, test.stress), test.strain)
    assert error(record, MAXWELL) < 0.003
    assert "inertia" in notes(record)


@pytest.mark.parametrize("scatter", [0, 0.003])
@pytest.mark.parametrize("written", ["on", "as zeros", "on a new clock"])
@pytest.mark.parametrize("material", [materials.maxwell([1e3, 500], [0.1, 3]), MAXWELL])
def test_recovery_is_not_part_of_the_creep_curve(material, written, scatter):
    t = np.arange(1, 2000) * 0.03
    j = creep(material, t).compliance.copy()
    j[1000:] = 0 if written == "as zeros" else j[1000:] - j[:999]
    if written == "on a new clock":
        t[1000:] = t[:999]
    record = Creep(t, j * (1 + scatter * noise(t.size)))
    assert error(record, material, OMEGA[4:-4]) < 0.01
    assert "recovery" in notes(record)


def test_the_plateau_of_a_solid_is_not_recovery():
    material = materials.spring(1e3) + materials.Material(solvent_viscosity=500.0)
    record = creep(material, TIME)
    assert error(record, material) < 1e-3
    assert "excluded:" not in notes(record)


@pytest.mark.parametrize(
    ("record", "words"),
    [
        (Spectrum([1], [1], [1]), "not a Spectrum"),
        (Relaxation([1, 2, 3], [3, 2, 1]), "Too few"),
        (Relaxation(100 + TIME / 10, TIME), "span only"),
        (Relaxation(TIME, -TIME), "never positive"),
        (StepStrain(TIME, TIME, 0 * TIME), "zero throughout"),
        (StepStrain(TIME, TIME, TIME), "not a step"),
        (Creep(TIME, 1 / TIME), "not a creep curve"),
    ],
)
def test_unusable_records_are_refused_with_the_reason(record, words):
    with pytest.raises(InputError, match=words):
        to_moduli(record)


@pytest.mark.parametrize("omega", [[], [0, 1], [np.nan], [[1, 2]], [1j], ["a"]])
def test_unusable_frequencies_are_refused(omega):
    with pytest.raises(InputError, match="omega must be"):
        to_moduli(Relaxation(TIME, MAXWELL.relaxation(TIME)), omega=omega)


@pytest.mark.slow
@given(st.lists(st.tuples(st.floats(0, 1e3), st.floats(), st.floats(-1, 2)), min_size=8))
def test_any_table_gives_finite_moduli_or_a_message(rows):
    time, first, second = np.array(rows).T
    creeps = Creep(time, first), Creep(time, first, from_bead=True)
    for record in Relaxation(time, first), *creeps, StepStrain(time, first, second):
        try:
            sweep = to_moduli(record)
        except InputError:
            continue
        assert np.isfinite([sweep.storage, sweep.loss]).all()


@pytest.mark.parametrize("huge", [9e307, -9e307, 1e61])
@pytest.mark.parametrize("kind", RECORDS)
def test_impossible_magnitudes_are_refused_before_any_arithmetic(kind, huge):
    test = RECORDS[kind](MAXWELL, np.repeat(TIME, 2))
    name = {"relaxation": "modulus", "step strain": "stress", "creep": "compliance"}[kind]
    with pytest.raises(InputError, match="beyond 1e±60"):
        to_moduli(replace(test, **{name: np.full(test.time.size, huge)}))
    spoilt = getattr(test, name).copy()
    spoilt[160:164] = huge
    test = replace(test, **{name: spoilt})
    assert to_moduli(test).findings["rows_excluded"].values == {"count": 4}
    assert error(test, MAXWELL) < 0.005
    assert closed_loop(test).error < 0.05


@pytest.mark.parametrize("strain", [[1, 1, 2, 0, 0, 1, 2, 0], [1, 1, 1, 0, 1, 0, 1, 0]])
def test_a_strain_that_jumps_about_is_no_step(strain):
    with pytest.raises(InputError, match="never held"):
        to_moduli(StepStrain([0, 0, 0, 1, 2, 3, 4, 5], [0] * 7 + [1], strain))
