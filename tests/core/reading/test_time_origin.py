"""Time that runs on from an earlier step, or from the start of the day."""

import numpy as np
import pytest

from irt_core import read

LOGARITHMIC, LINEAR = np.geomspace(0.1, 3000, 25), np.arange(0, 200, 0.5)
SCHEDULES = {
    "logarithmic from 0": np.r_[0, LOGARITHMIC],
    "logarithmic": LOGARITHMIC,
    "linear from 0": LINEAR,
    "linear": LINEAR[1:],
}


def relaxing(time):
    return 1e3 + np.exp(-np.divide.outer(time, [0.7, 8, 150])) @ [5e4, 2e4, 1e4]


def creeping(time):
    return 1e-4 * (2 - np.exp(-time / 2) + time / 50)


TESTS = {
    "G(t) (Pa)": lambda time: [relaxing(time)],
    "Stress (Pa),Strain": lambda time: [0.05 * relaxing(time), 0.05],
    "J(t) (1/Pa)": lambda time: [creeping(time)],
    "Stress (Pa),Strain (%)": lambda time: [10, 1000 * creeping(time)],
}


def table(make, header, time, clock, noise=0.0):
    columns = TESTS[header](time)
    scatter = 1 + noise * np.random.default_rng(0).standard_normal(time.size)
    columns = [column * scatter if np.ndim(column) else column for column in columns]
    body = make.lines(np.round(time + clock, 3), *columns, form="{:.10g}")
    return f"Time (s),{header}\n{body}".encode()


@pytest.mark.parametrize("header", TESTS)
@pytest.mark.parametrize("schedule", SCHEDULES)
@pytest.mark.parametrize("clock", [60, 740, 52310])
def test_time_is_counted_from_the_loading(make, header, schedule, clock):
    time = SCHEDULES[schedule]
    (found,) = read(table(make, header, time, clock, noise=0.002))
    np.testing.assert_allclose(found.time, time, atol=0.003)
    assert found.assumptions["time_origin_assumed"].values["origin"] == pytest.approx(
        clock, abs=0.003
    )


@pytest.mark.parametrize("header", TESTS)
@pytest.mark.parametrize("noise", [0, 0.02])
@pytest.mark.parametrize(
    "time", [*SCHEDULES.values(), np.geomspace(5, 5000, 400), LINEAR[4:], LINEAR[40:]]
)
def test_time_since_the_loading_is_kept(make, header, noise, time):
    (found,) = read(table(make, header, time, 0, noise))
    np.testing.assert_allclose(found.time, time, atol=0.001)
    is_late = time[0] == LINEAR[40]
    assert ("time_origin_assumed" in found.assumptions) == is_late


def test_the_user_has_the_last_word(make):
    data = table(make, "G(t) (Pa)", LINEAR, 600)
    (kept,) = read(data, units={"time": "s as written"})
    (moved,) = read(
        table(make, "G(t) (Pa)", LINEAR[40:], 0), units={"time": "min from the first row"}
    )
    assert (kept.time[0], kept.assumptions, *moved.time[:2]) == (600, (), 0, 30)
    assert read(data, units={"time": "min"})[0].time[1] == pytest.approx(30)
