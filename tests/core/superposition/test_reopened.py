"""An exported master curve that is opened again keeps its doubts, its shift law and its band."""

from dataclasses import replace

import numpy as np
import pytest

from irt_core import material_card, prony, read, reconstruct, superpose
from irt_core.export.tables import to_csv, to_excel, to_tts
from irt_core.synthetic import materials
from irt_core.synthetic.isotherms import Process, arrhenius
from tests.create_data.series import MELT, OLEFIN, random_series

EXPORTS = {
    "m.tts": to_tts,
    "m.csv": lambda master: to_csv([master]),
    "m.xlsx": lambda master: to_excel([master]),
    "moduli.csv": lambda master: to_csv([master.spectrum]),
}


def reopened(master, name="m.tts"):
    [sweep] = read(EXPORTS[name](master), name=name)
    return sweep


def half_width(result):
    return np.median((result.upper / result.modulus - 1)[result.reliable])


def coverage(runs):
    """The share of reliable times inside the band, and its width over that of the full band."""
    scores = []
    for series in map(random_series, range(runs)):
        master = superpose(series.sweeps(), reference=series.kelvin)
        full, again = reconstruct(master.spectrum), reconstruct(reopened(master))
        exact = series.material.relaxation(again.time)
        inside = (again.lower <= exact) & (exact <= again.upper)
        scores.append([inside[again.reliable].mean(), half_width(again) / half_width(full)])
    covered, widths = np.transpose(scores)
    return covered.mean(), np.median(widths)


def test_the_band_holds_the_exact_curve():
    covered, width = coverage(20)
    assert covered > 0.93
    assert width == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("name", EXPORTS)
def test_a_sound_one_comes_back_with_its_shift_law_its_band_and_no_doubt(name):
    master = superpose(OLEFIN.sweeps())
    sweep = reopened(master, name)
    result, full = reconstruct(sweep), reconstruct(master.spectrum)
    assert (sweep.derived_from, sweep.wlf) == ("isotherms", master.spectrum.wlf)
    assert sweep.shifts == master.spectrum.shifts
    assert sweep.temperature == pytest.approx(master.reference, abs=0.05)
    assert "*TRS" in material_card(prony(result), "abaqus", poisson_ratio=0.49).upper()
    assert result.upper - result.lower == pytest.approx(full.upper - full.lower, rel=0.03)
    assert not any("Assumed" in note for note in sweep.notes)
    assert not sweep.warnings
    assert result.consistency.applies
    assert "band" in result.findings


@pytest.mark.parametrize("name", EXPORTS)
def test_one_that_fails_stays_in_doubt_through_two_exports(name):
    other = Process(materials.power_law(3e5, 1, 0.3), arrhenius(250e3, 190))
    master = superpose(replace(OLEFIN, other=other).sweeps())
    assert master.grade == "fails"
    once = reopened(master, name)
    [twice] = read(to_csv([once]), name="again.csv")
    for sweep in once, twice:
        assert sweep.warnings == master.spectrum.warnings
        assert "master_curve_in_doubt" in sweep.findings
        assert reconstruct(sweep).verdict.startswith("Reliable at best")


@pytest.mark.parametrize("name", EXPORTS)
def test_an_approximate_one_says_so_and_keeps_its_band(name):
    other = Process(materials.power_law(3e5, 1, 0.3), arrhenius(150e3, 190))
    master = superpose(replace(OLEFIN, other=other).sweeps())
    result = reconstruct(reopened(master, name))
    assert result.findings["superposition_approximate"].detail == master.verdict
    assert half_width(result) == pytest.approx(half_width(reconstruct(master.spectrum)), rel=0.05)


def test_times_beyond_the_instruments_limits_stay_unreliable():
    *sweeps, hottest = MELT.sweeps()
    floor = np.hypot(hottest.storage, hottest.loss)[0] * np.random.default_rng(0).normal(
        size=(2, hottest.omega.size)
    )
    noisy = replace(hottest, storage=hottest.storage + floor[0], loss=hottest.loss + floor[1])
    master = superpose([*sweeps, noisy])
    window = master.spectrum.uncertainty.window
    assert window[0] > master.spectrum.omega[0]
    assert reopened(master).uncertainty.window == pytest.approx(window, rel=0.01)
