"""Time-domain tests of a few rows, and plateaus that the rows show and their sweep does not."""

import numpy as np
import pytest

from irt_core import Creep, Relaxation, Settings, StepStrain, prony, reconstruct, to_moduli
from irt_core.moduli.plateau import plateau
from tests.create_data import records

SIX_ROWS = [
    ([0.1, 1, 10, 100, 1e3, 1e4], [5000, 3000, 1500, 1050, 1000, 1000]),
    ([1, 10, 100, 1e3, 1e4, 1e5], [100, 60, 41, 40.1, 39.8, 40]),
    ([0, 10, 20, 30, 40, 50], [100, 50, 41, 40.1, 40, 40]),
]
TIME = np.linspace(0.5, 10, 60)
DECAY = 40 + 200 * np.exp(-TIME)


@pytest.mark.parametrize(("time", "modulus"), SIX_ROWS)
def test_six_rows_give_their_plateau_and_no_word_of_a_measured_loss(time, modulus):
    result = reconstruct(to_moduli(Relaxation(time, modulus)))
    assert result.equilibrium_modulus == pytest.approx(modulus[-1], rel=0.01)
    assert result.low_end == "solid"
    assert (result.spectrum.loss > 0).all()
    assert result.findings.level == "note"
    assert "modulus_missed" not in prony(result).findings
    assert np.interp(time[1:], result.time, result.modulus) == pytest.approx(modulus[1:], rel=0.04)


@pytest.mark.parametrize(
    "test",
    [
        Relaxation(TIME, DECAY),
        StepStrain(TIME, DECAY / 10, np.full(TIME.size, 0.1)),
        Creep(TIME, -np.expm1(-TIME) / 40),
    ],
)
def test_a_plateau_that_is_reached_late_is_the_equilibrium_modulus(test):
    sweep = to_moduli(test)
    result = reconstruct(sweep)
    assert abs(result.equilibrium_modulus - 40) < result.uncertainties["equilibrium_modulus"] < 4
    assert result.equilibrium_modulus == pytest.approx(40, rel=0.01)
    assert not result.withheld
    for settings in Settings(low_end="open"), Settings(omega_min=0.5):
        assert reconstruct(sweep, settings).equilibrium_modulus is None


@pytest.mark.parametrize("modulus", [TIME**-0.01, TIME**-0.1, np.exp(-TIME / 50), 1 + 5 / TIME])
def test_a_slow_decay_is_no_plateau(modulus):
    assert plateau(TIME, modulus) == ()


def test_a_drawn_plateau_is_named_only_where_it_is_right():
    named = []
    for seed in range(300):
        kind = (records.relaxation, records.in_few_rows, records.with_a_memory)[seed % 3]
        material, test = kind(np.random.default_rng(seed))
        for finding in plateau(test.time, test.modulus):
            miss = abs(finding.values["modulus"] - material.relaxation(1e6 * test.time[-1:])[0])
            named.append(miss < 2 * finding.values["half_width"])
    assert len(named) > 10
    assert np.mean(named) > 0.9
