"""A creep curve that starts slowly, for a reason that the instrument's inertia cannot be."""

from functools import partial

import numpy as np
import pytest

from irt_core import Creep, to_moduli
from irt_core.moduli.loading import late_load
from tests.create_data import records

DAYS = np.r_[np.arange(2, 120, 2.0), np.geomspace(120, 4e5, 200)]


def wood(time, delay, ramp, unit):
    """J = unit·(1 + 0.02 t^¼), under a load that rises evenly from `delay` on."""

    def integral(t):
        return t.clip(0) + 0.02 / 1.25 * t.clip(0) ** 1.25

    return unit * (integral(time - delay) - integral(time - delay - ramp)) / ramp


def error(sweep, unit):
    exact = 1 / unit / (1 + 0.02 * 0.9064 * (1j * sweep.omega) ** -0.25)
    return np.abs((sweep.storage + 1j * sweep.loss) / exact - 1).max()


@pytest.mark.parametrize(
    ("ramp", "offset", "unit", "time"),
    [
        (0.1, 0, 1e-10, DAYS),
        (10, 0, 1e-10, DAYS),
        (5, 0.1, 1e-10, DAYS),
        (3, 0.01, 1e-4, DAYS),
        (1, 0.002, 1e-10, np.geomspace(1, 4e5, 60)),
        (1, 0.002, 1e-10, np.arange(10, 1e5, 10.0)),
    ],
)
def test_a_load_that_comes_late_restarts_the_clock(ramp, offset, unit, time):
    noise = 0.002 * np.random.default_rng(0).normal(size=time.size)
    before = unit * offset * (time <= 30)
    sweep = to_moduli(Creep(time, wood(time, 30, ramp, unit) * (1 + noise) + before))
    assert not {"inertia_corrected", "ringing_subtracted"} & set(sweep.findings.codes)
    assert sweep.findings["load_delayed"].values["delay"] == pytest.approx(30 + ramp / 2, abs=6)
    assert error(sweep, unit) < 0.02


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_noise_before_a_drawn_late_load_is_not_taken_for_it(seed):
    rng = np.random.default_rng(seed)
    time = np.geomspace(rng.choice([0.3, 1, 5]), 5e5, rng.integers(50, 300))
    noise = rng.choice([1e-3, 1e-2]) * rng.normal(size=time.size) + 0.02 * (time < 30)
    sweep = to_moduli(Creep(time, wood(time, 30, rng.choice([1, 20, 60]), 1e-10) + 1e-10 * noise))
    assert "load_delayed" in sweep.findings
    assert error(sweep, 1e-10) < 0.05


def test_the_clock_restarts_for_a_viscous_liquid():
    time = np.arange(1, 2000.0)
    sweep = to_moduli(Creep(time, (time - 30).clip(0) / 1e4))
    assert sweep.findings["load_delayed"].values["delay"] == pytest.approx(30, abs=0.5)
    assert sweep.loss == pytest.approx(1e4 * sweep.omega, rel=0.01)


def test_inertia_may_delay_a_thin_liquid_for_many_seconds():
    time = np.geomspace(0.1, 2000, 150)
    sweep = to_moduli(Creep(time, (time + 20 * np.expm1(-time / 20)) / 1e-3))
    assert sweep.findings["inertia_corrected"].values["inertia"] == pytest.approx(0.02, rel=0.1)
    assert "load_delayed" not in sweep.findings


@pytest.mark.slow
def test_a_load_that_is_on_time_is_never_called_late():
    kinds = records.plain_creep, records.creep_with_a_memory, records.sparsely_ringing_creep
    kinds += records.ringing_creep, partial(records.ringing_creep, unloaded=True)
    drawn = [kind(np.random.default_rng(seed))[1] for kind in kinds for seed in range(100)]
    assert [n for n, test in enumerate(drawn) if late_load(test.time, test.compliance)] == []
