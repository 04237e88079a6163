from dataclasses import replace

import numpy as np
import pytest

from irt_core import superpose
from irt_core.superposition.laws import fit_laws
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
    assert laws.verdict.startswith("Neither law suits")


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
