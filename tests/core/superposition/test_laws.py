from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import curve_fit

from irt_core import InputError, read, superpose
from irt_core.superposition.laws import fit_laws
from irt_core.superposition.master_curve import without_vertical_shift
from tests.create_data.series import MELT, OLEFIN


def laws_of(series, **changes):
    return superpose(replace(series, **changes).sweeps(), reference=series.kelvin).laws


def test_each_law_is_found_with_its_constants():
    melt, olefin = laws_of(MELT, noise=0), laws_of(OLEFIN, noise=0)
    assert melt.suited is melt.wlf
    assert (melt.wlf.c1, melt.wlf.c2) == pytest.approx((5.5, 140), rel=0.002)
    assert olefin.suited is olefin.arrhenius
    assert olefin.arrhenius.activation_energy == pytest.approx(45e3, rel=0.003)
    assert {type(value) for value in vars(melt.wlf).values()} == {float}


def test_three_temperatures_give_no_wlf_constants():
    laws = laws_of(OLEFIN, celsius=(150, 190, 230))
    assert laws.wlf is None
    assert "four temperatures" in laws.verdict


def test_a_kink_suits_neither_law():
    celsius = np.arange(-60.0, 61, 10)
    shift = MELT.law(np.maximum(celsius, -30)) - 0.02 * np.minimum(celsius + 30, 0)
    laws = fit_laws(celsius + 273.15, shift, 0.01 * np.eye(celsius.size), MELT.kelvin)
    assert laws.suited is None
    assert laws.chosen is laws.wlf


def test_the_errors_of_the_constants_hold_for_chained_shifts_and_a_thermostat():
    rng, celsius = np.random.default_rng(0), np.array(MELT.celsius, float)
    chained = 0.02 * np.tri(celsius.size)
    chained -= chained[4]
    scores = []
    for _ in range(100):
        shift = MELT.law(celsius + rng.normal(0, 0.3, 7)) + chained @ rng.normal(size=7)
        wlf = fit_laws(celsius + 273.15, shift - shift[4], chained, MELT.kelvin).wlf
        scores.append([(wlf.c1 - 5.5) / wlf.c1_error, (wlf.c2 - 140) / wlf.c2_error])
    assert 0.9 < np.mean(np.abs(scores) < 1.96) < 0.995


def test_the_law_that_suits_travels_with_the_merged_sweep():
    master = superpose(replace(OLEFIN, noise=0).sweeps(), reference=OLEFIN.kelvin)
    law = master.spectrum.wlf
    warmer = np.array(OLEFIN.celsius) - 190
    np.testing.assert_allclose(-law.c1 * warmer / (law.c2 + warmer), OLEFIN.log_shift, atol=0.003)
    assert (law.coldest, law.warmest) == (423.15, 503.15)
    assert law.activation_energy == pytest.approx(45e3, rel=0.003)


def test_the_user_chooses_the_law_that_travels():
    sweeps = MELT.sweeps()
    best, wlf, arrhenius = (superpose(sweeps, law=law) for law in ("best", "wlf", "arrhenius"))
    assert best.spectrum.wlf == wlf.spectrum.wlf
    assert wlf.spectrum.wlf.activation_energy is None
    energy = arrhenius.spectrum.wlf.activation_energy
    assert energy == pytest.approx(best.laws.arrhenius.activation_energy)
    with pytest.raises(InputError, match="WLF needs"):
        superpose(sweeps[2:5], law="wlf")
    with pytest.raises(InputError, match="best, wlf, arrhenius"):
        superpose(sweeps, law="vft")


@pytest.mark.parametrize("seed", range(8))
def test_no_law_is_worse_than_least_squares_and_the_energy_ignores_the_reference(seed):
    rng, kelvin = np.random.default_rng(seed), np.linspace(230, 370, 12)
    shift = MELT.law(np.maximum(kelvin, rng.uniform(200, 270)) - 273.15) + rng.normal(0, 0.2, 12)
    errors, energies = np.tri(12) * 10 ** rng.uniform(-3, 0.5, 12), []
    for n in 0, 5, 11:
        y, warmer = shift - shift[n], kelvin - kelvin[n]
        laws = fit_laws(kelvin, y, errors - errors[n], kelvin[n])
        plain = curve_fit(lambda d, c1, c2: -c1 * d / (c2 + d), warmer, y, (8, 300), full_output=1)
        missed = np.linalg.norm(laws.wlf.log_shift(kelvin) - y)
        assert missed <= 1.001 * np.linalg.norm(plain[2]["fvec"])
        energies.append(laws.arrhenius.activation_energy)
    assert energies == pytest.approx([19.1447 * np.polyfit(1 / kelvin, shift, 1)[0]] * 3, rel=1e-4)


def test_a_real_range_across_the_glass_transition_gets_a_law(corpus):
    master = superpose(read(corpus.parent / "isotherms" / "dma_tension.csv"))
    table, law = master.spectrum.shifts, master.spectrum.wlf
    assert (
        np.sqrt(np.mean((law.log_shift(np.array(table.temperature)) - table.log_shift) ** 2)) < 0.7
    )


def test_the_merged_sweep_has_its_shifts_and_can_be_fitted_again_without_vertical_ones():
    sweeps = MELT.sweeps()
    master = superpose(sweeps[::-1], reference=MELT.kelvin, left_out=[0], law="arrhenius")
    table = master.spectrum.shifts
    assert table.temperature == tuple(sweep.temperature for sweep in sweeps[:-1])
    assert table.log_shift == tuple(master.log_shift[:0:-1])
    assert [sweep.temperature for sweep in table.isotherms] == list(table.temperature)
    plain = without_vertical_shift(master.spectrum)
    direct = superpose(sweeps[:-1], reference=MELT.kelvin, vertical="none")
    assert plain.shifts.log_shift == pytest.approx(direct.log_shift, abs=0.01)
    assert plain.wlf.activation_energy
    assert without_vertical_shift(plain) is plain
    assert (
        without_vertical_shift(replace(master.spectrum, shifts=replace(table, isotherms=())))
        is None
    )
