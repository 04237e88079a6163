"""Shifts, their errors and the verdict, on synthetic isotherms whose truth is known."""

from dataclasses import replace

import numpy as np
import pytest

from irt_core import Creep, InputError, Spectrum, creep_compliance, reconstruct, superpose
from irt_core.synthetic import materials
from irt_core.synthetic.isotherms import Process, arrhenius
from tests.create_data.series import COMB, MELT, OLEFIN, RUBBER, random_series, scaled

ARRHENIUS_120 = arrhenius(120e3, 190)
AWKWARD = {
    "two sweeps": replace(OLEFIN, celsius=(150, 190)),
    "repeated temperatures": replace(OLEFIN, celsius=(150, 230, 150, 190, 230)),
    "critical gel": replace(OLEFIN, material=materials.gel(100, 0.5)),
    "terminal regime alone": replace(OLEFIN, material=materials.maxwell(1e3, 1e-3)),
    "one mode": replace(OLEFIN, material=materials.maxwell(), law=ARRHENIUS_120),
    "five points": replace(RUBBER, omega=np.geomspace(1, 100, 5)),
    "one decade": replace(RUBBER, omega=np.geomspace(6, 60, 6)),
    "little overlap": replace(MELT, celsius=(-52, -28, 25, 150)),
    "much noise": replace(MELT, noise=0.05),
    "dense sweeps": replace(OLEFIN, omega=np.geomspace(0.1, 100, 3000)),
    "a hundred sweeps": replace(MELT, celsius=(25, *np.linspace(-50, 90, 99))),
}


def master_of(series, sweeps=None, **options):
    return superpose(sweeps or series.sweeps(), reference=series.kelvin, **options)


def miss(series, master):
    return np.abs(master.log_shift - series.log_shift)


@pytest.mark.parametrize("series", [MELT, OLEFIN, RUBBER, COMB])
def test_exact_isotherms_give_their_shifts_and_their_relaxation_modulus(series):
    exact = replace(series, noise=0)
    master = master_of(exact)
    assert master.passed
    assert not master.warnings
    assert miss(exact, master).max() < 0.003
    result = reconstruct(master.spectrum)
    truth = series.material.relaxation(result.time)
    scored = result.reliable & (result.time * master.spectrum.omega[-1] > 10) & (truth > 1e3)
    assert np.abs(result.modulus / truth - 1)[scored].mean() < 0.005


@pytest.mark.slow
def test_errors_and_bands_hold_on_random_materials():
    scores, inside, passed = [], [], []
    for seed in range(40):
        series = random_series(seed)
        master = master_of(series, series.sweeps(seed))
        moved = master.log_shift_error > 0
        scores += list(miss(series, master)[moved] / master.log_shift_error[moved])
        passed.append(master.passed)
        result = reconstruct(master.spectrum)
        truth = series.material.relaxation(result.time)
        inside.append(((result.lower <= truth) & (truth <= result.upper))[result.reliable].mean())
    assert np.mean(passed) > 0.95
    assert 0.9 < np.mean(np.array(scores) < 1.96) < 0.995
    assert 0.9 < np.mean(inside) < 0.999


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_series_superpose_within_their_errors(name):
    series = AWKWARD[name]
    master = master_of(series)
    assert master.passed
    assert (miss(series, master) <= 4 * master.log_shift_error + 0.003).all()
    assert miss(series, master).max() < 0.15


@pytest.mark.slow
def test_a_flat_plateau_gets_wide_errors_that_hold():
    flat = replace(OLEFIN, material=materials.spring(1e6) + materials.gel(2e4, 0.05), entropic=True)
    masters = [master_of(flat, flat.sweeps(seed)) for seed in range(30)]
    assert np.mean([miss(flat, m) <= 1.96 * m.log_shift_error for m in masters]) >= 0.9
    assert "shifts_uncertain" in masters[0].findings


def test_the_order_of_the_sweeps_and_of_their_rows_does_not_matter():
    sweeps, order = MELT.sweeps(), np.random.default_rng(0).permutation(len(MELT.celsius))
    turned = [
        replace(s, omega=s.omega[::-1], storage=s.storage[::-1], loss=s.loss[::-1]) for s in sweeps
    ]
    shuffled = master_of(MELT, [turned[n] for n in order])
    np.testing.assert_allclose(shuffled.log_shift, master_of(MELT).log_shift[order], atol=1e-9)


def test_stray_points_do_not_bend_the_shifts():
    sweeps = [scaled(s, 1 + 2 * (np.arange(16) == 2 * n)) for n, s in enumerate(MELT.sweeps())]
    assert miss(MELT, master_of(MELT, sweeps)).max() < 0.08


def test_each_kind_of_vertical_shift():
    rho_t = np.array(MELT.celsius) + 273.15
    rho_t /= 1 + 7e-4 * (rho_t - 298.15)
    assert (master_of(MELT, vertical="none").vertical_shift == 1).all()
    np.testing.assert_allclose(master_of(MELT, vertical="density").vertical_shift, 298.15 / rho_t)
    np.testing.assert_allclose(master_of(MELT).vertical_shift, 298.15 / rho_t, rtol=0.04)
    np.testing.assert_allclose(master_of(OLEFIN).vertical_shift, 1, rtol=0.02)


def test_sweeps_without_a_temperature_shift_against_one_of_them_at_any_level():
    factors = 10 ** (np.arange(-2, 3) / 2)
    pairs = zip(OLEFIN.sweeps(), factors, strict=True)
    sweeps = [replace(scaled(sweep, factor), temperature=None) for sweep, factor in pairs]
    master = superpose(sweeps, reference=sweeps[2])
    assert (master.passed, master.reference, master.laws) == (True, None, None)
    assert miss(OLEFIN, master).max() < 0.1
    np.testing.assert_allclose(master.vertical_shift * factors, 1, rtol=0.06)


def test_a_reference_between_isotherms_follows_the_law():
    master = superpose(replace(MELT, noise=0).sweeps(), reference=-10 + 273.15)
    np.testing.assert_allclose(master.log_shift, MELT.log_shift - MELT.law(-10), atol=0.003)
    assert master.spectrum.temperature == master.reference == 263.15


def test_a_second_process_is_flagged_and_the_shifts_are_still_given():
    blend = replace(OLEFIN, other=Process(materials.maxwell(3e5, 1), arrhenius(150e3, 190)))
    master = master_of(blend)
    assert not master.passed
    assert master.grade == "fails"
    assert (np.diff(master.log_shift) < 0).all()
    assert master.log_shift_error.max() > 3 * master_of(OLEFIN).log_shift_error.max()
    assert master.verdict in reconstruct(master.spectrum).summary().notes
    assert "the master curve is in doubt" in reconstruct(master.spectrum).verdict
    assert "in doubt" in creep_compliance(reconstruct(master.spectrum)).verdict
    assert reconstruct(master_of(OLEFIN).spectrum).verdict.startswith("Reliable from")


def test_the_isotherm_that_breaks_is_named_and_the_remedy_mends_it():
    sweeps = MELT.sweeps()
    sweeps[6] = replace(sweeps[6], storage=sweeps[6].storage + 300)  # it has cross-linked
    master = master_of(MELT, sweeps)
    assert "90 °C" in master.verdict
    assert master.breaking[6]
    [remedy] = master.summary().remedies
    assert master_of(MELT, sweeps, left_out=remedy.settings["isotherms_left_out"]).passed


def test_a_wrong_level_is_not_hidden_in_the_vertical_shift():
    sweeps = MELT.sweeps()
    sweeps[2] = scaled(sweeps[2], 2)
    master = master_of(MELT, sweeps)
    assert (master.grade, np.flatnonzero(master.breaking).tolist()) == ("fails", [2])
    assert master.vertical_shift[2] > 0.8
    assert miss(MELT, master).max() < 0.1


def test_a_gap_is_named():
    series = replace(RUBBER, celsius=(-50, -20, -10, 5, 20))
    [warning] = master_of(series).warnings
    assert "−20 °C and −50 °C do not overlap" in warning


def test_a_lag_of_the_instrument_is_set_aside_in_every_isotherm():
    series = replace(RUBBER, noise=0.003)
    sweeps = [scaled(s, np.exp(1j * np.radians(3) * (s.omega / 100) ** 2)) for s in series.sweeps()]
    master = master_of(series, sweeps)
    assert any("points to the instrument" in note for note in master.notes)
    assert master.passed
    assert not master.warnings
    assert (miss(series, master) <= 2 * master.log_shift_error).all()
    assert master.log_shift_error.max() < 0.03
    assert master.spectrum.omega.size < 16 * len(sweeps)


def test_inertia_is_set_aside_in_the_soft_isotherms_unless_that_is_turned_off():
    series = replace(OLEFIN, material=materials.power_law(300, 3, 0.4), noise=0.005)
    sweeps = [replace(s, storage=s.storage - 0.1 * s.omega**2) for s in series.sweeps()]
    master = master_of(series, sweeps)
    assert any("inertia" in note for note in master.notes)
    assert master.passed
    assert miss(series, master).max() < 0.02
    assert master_of(series, sweeps, instrument_limits=False).spectrum.omega.size == 5 * 16


def test_a_noisy_end_keeps_its_times_and_is_unreliable():
    rng, series = np.random.default_rng(0), replace(MELT, celsius=(*MELT.celsius, 130))
    sweeps = [scaled(s, np.exp(0.01j * rng.normal(size=16))) for s in series.sweeps()]
    master = master_of(series, sweeps)
    assert any("too small for the instrument's phase angle" in note for note in master.notes)
    assert miss(series, master).max() < 0.1
    result = reconstruct(master.spectrum)
    assert result.time[-1] == pytest.approx(10 ** (1 - master.log_shift[-1]), rel=0.01)
    assert not result.reliable[-1]


def test_a_real_kink_in_the_shifts_is_kept():
    kinked = replace(MELT, law=lambda celsius: MELT.law(celsius) + 0.8 * (celsius < -10))
    assert miss(kinked, master_of(kinked)).max() < 0.06


def test_notes_of_the_sweeps_reach_the_merged_sweep():
    sweeps = [replace(s, notes=("Assumed Hz.",)) for s in OLEFIN.sweeps()]
    sweeps[0] = replace(sweeps[0], loss=np.where(sweeps[0].omega > 90, np.nan, sweeps[0].loss))
    notes = master_of(OLEFIN, sweeps).spectrum.notes
    assert "For all 5 isotherms: Assumed Hz." in notes
    assert "For 150 °C: 1 point excluded: a modulus is missing or infinite." in notes


@pytest.mark.parametrize("seed", range(40))
def test_any_tables_give_finite_numbers_or_an_input_error(seed):
    rng, sweeps = np.random.default_rng(seed), []
    wildness, known = rng.choice([0, 0.01, 0.3, 3]), rng.random() < 0.7
    for _ in range(rng.choice([2, 3, 6])):
        size = rng.choice([4, 5, 9, 40])
        omega = 10 ** (rng.uniform(-2, 1) + rng.choice([0.6, 3, 8]) * rng.random(size))
        moduli = 10 ** (wildness * rng.normal(size=(2, size))) * omega ** rng.choice([0, 1], (2, 1))
        moduli *= rng.choice([1] * 19 + [-1], (2, size))
        kelvin = rng.choice([250, 251.5, 300, 300, 340, 900]) if known else None
        sweeps.append(Spectrum(omega, *moduli, temperature=kelvin))
    try:
        master = superpose(sweeps)
    except InputError:
        return
    summary = master.summary()
    numbers = [master.log_shift, master.log_shift_error, master.vertical_shift]
    assert np.isfinite(np.delete(numbers, list(master.alignment.too_short), axis=1)).all()
    assert "nan" not in master.verdict + " ".join(readout.text for readout in summary.readouts)


SWEEPS = OLEFIN.sweeps()
APART = replace(OLEFIN, material=materials.gel(), law=arrhenius(400e3, 190), celsius=(150, 230))


@pytest.mark.parametrize(
    ("sweeps", "options", "cause"),
    [
        (SWEEPS[:1], {}, "two isotherms at least, and there is only one"),
        (SWEEPS[0], {}, "only one"),
        ([], {}, "there is none"),
        (SWEEPS, {"left_out": [0, 1, 2, 3]}, "exclude fewer"),
        (SWEEPS, {"left_out": [5]}, "numbered 0 to 4"),
        (SWEEPS * 21, {}, "up to 100 isotherms"),
        (APART.sweeps(), {}, "No two of these sweeps overlap"),
        ([*SWEEPS, Creep([1, 2], [1, 2])], {}, "mix frequency sweeps and creep tests"),
        ([*SWEEPS, replace(SWEEPS[0], symbol="E")], {}, "mix shear moduli"),
        ([SWEEPS[0], Spectrum([1], [1], [1], temperature=300)], {}, "26.9 °C: Too few points"),
        (SWEEPS, {"reference": 190}, "kelvin, from 423.15"),
        (SWEEPS, {"reference": MELT.sweeps()[0]}, "not among the sweeps"),
        (SWEEPS, {"vertical": "free"}, "choose from fitted"),
        (SWEEPS, {"log_shift": [1e3, 1]}, "not a_T itself"),
        (SWEEPS, {"log_shift": {1: 0.5}}, "One shift factor alone"),
        (SWEEPS, {"moved_by": {9: 0.5}}, "no sweep 9"),
        (SWEEPS, {"moved_by": 0.5}, "as a list"),
    ],
)
def test_a_refusal_names_its_cause(sweeps, options, cause):
    with pytest.raises(InputError, match=cause):
        superpose(sweeps, **options)
