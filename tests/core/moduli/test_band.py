"""The band of a record in time, on drawn materials and on every way into and out of the library."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from irt_core import Relaxation, Settings, Spectrum, read, reconstruct, to_moduli
from irt_core.data.recollection import recalled
from irt_core.export.snippet import snippet
from irt_core.export.tables import to_csv, to_excel
from irt_core.synthetic import materials
from tests.create_data import records
from tests.create_data.records import KINDS, PATHS, coverage

TIME = np.geomspace(1e-3, 10, 120)
MELT = materials.power_law(1e3, 2, 0.3)


def noisy(scatter, seed=0):
    noise = np.random.default_rng(seed).normal(1, scatter, TIME.size)
    return Relaxation(TIME, MELT.relaxation(TIME) * noise)


def half_width(result):
    return np.median((result.upper / result.modulus - 1)[result.reliable])


@pytest.mark.slow
def test_the_targets_for_records(corpus):
    command = [sys.executable, corpus.parent / "artefacts.py", "records"]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout + run.stderr


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_the_band_holds_the_exact_curve(kind):
    covered, kept, wrong, width = coverage([KINDS[kind]], range(100, 112))
    assert covered > 0.85
    assert kept > (0.35 if kind in ("Green–Kubo", "a bead's displacement") else 0.65)
    assert wrong < 0.1
    assert 1.5 < width < 10


@pytest.mark.slow
@pytest.mark.parametrize("path", PATHS)
def test_it_holds_on_every_path(path):
    kinds = records.with_a_floor, records.step_strain, records.ringing_creep
    covered, kept, wrong, _ = coverage(kinds, range(200, 204), PATHS[path])
    assert covered > 0.85
    assert kept > 0.5
    assert wrong < 0.1


def test_the_band_grows_with_the_noise_and_is_narrow_without_any():
    exact, quiet, loud = (half_width(reconstruct(to_moduli(noisy(s)))) for s in (0, 0.005, 0.04))
    assert exact < 1e-3
    assert 4 < loud / quiet < 12


def test_a_sharp_bend_in_few_rows_does_not_hide_their_noise():
    time, held = np.geomspace(1e-3, 100, 26), []
    for seed in range(6):
        scatter = np.random.default_rng(seed).normal(1, 0.01, time.size)
        result = reconstruct(to_moduli(Relaxation(time, np.exp(-time) * scatter)))
        miss = np.abs(result.modulus - np.exp(-result.time))
        held += list((miss < result.upper - result.modulus)[result.reliable])
    assert np.mean(held) > 0.85


def test_the_check_does_not_apply():
    check = reconstruct(to_moduli(noisy(0.02))).consistency
    assert check.passed
    assert "does not apply" in check.verdict


def test_the_stated_errors_of_the_moduli_are_their_scatter_over_many_records():
    omega = np.geomspace(1, 100, 5)
    sweeps = [to_moduli(noisy(0.02, seed), omega=omega) for seed in range(15)]
    found = np.array([sweep.storage + 1j * sweep.loss for sweep in sweeps])
    actual = np.sqrt(np.mean(np.abs(found / MELT.complex_modulus(omega) - 1) ** 2, 0))
    stated = np.median([np.linalg.norm(sweep.uncertainty.changes, axis=1) for sweep in sweeps], 0)
    assert (stated > 0.8 * actual).all()
    assert (stated < 3 * actual).all()


def test_errors_that_run_together_are_named_and_independent_ones_seldom():
    def named(kind):
        made = (kind(np.random.default_rng(seed))[1] for seed in range(10))
        return sum("correlated_noise" in to_moduli(record).findings for record in made)

    assert named(records.green_kubo) >= 9
    assert named(records.relaxation) <= 2


def test_times_beyond_the_record_are_not_reliable():
    result = reconstruct(to_moduli(noisy(0), omega=np.geomspace(1e-3, 1e5, 81)))
    assert result.time[result.reliable][[0, -1]] == pytest.approx([1e-3, 10], rel=0.1)


def test_points_that_are_left_out_take_their_errors_with_them():
    sweep = to_moduli(noisy(0.02))
    part = reconstruct(sweep, Settings(left_out=[7, 8, 30], omega_min=0.3))
    assert half_width(part) == pytest.approx(half_width(reconstruct(sweep)), rel=0.3)


@pytest.mark.parametrize(("export", "name"), [(to_csv, "moduli.csv"), (to_excel, "moduli.xlsx")])
def test_exported_moduli_do_not_come_back_as_exact(export, name):
    sweep = to_moduli(noisy(0.02))
    [back] = read(export([sweep]), name=name)
    result = reconstruct(back)
    assert "band_approximate" in result.findings
    assert "check_not_applicable" in result.findings
    assert 0.7 < half_width(result) / half_width(reconstruct(sweep)) < 6
    assert read(to_csv([back]))[0].uncertainty is not None


def test_notes_that_state_only_the_scatter_still_give_an_uncertainty():
    sweep = to_moduli(noisy(0.02))
    bare = Spectrum(sweep.omega, sweep.storage, sweep.loss)
    older = [
        "The record was smoothed to suit its scatter of about 2 %.",
        "After 10 s the record was continued as an exponential.",
    ]
    assert 0.01 < half_width(reconstruct(recalled(bare, older))) < 0.15
    assert recalled(bare, ["The record of a sweep, continued."]) is bare


@pytest.mark.parametrize("with_the_record", [True, False])
def test_the_script_for_the_moduli_repeats_their_band(with_the_record, capsys):
    record = noisy(0.02)
    sweep = replace(to_moduli(record), label="Moduli")
    expected, names = reconstruct(sweep), {}
    script = snippet(sweep, expected.settings, [record] * with_the_record)
    exec(script, names)
    assert ("to_moduli(record)" in script) == with_the_record
    assert names["result"].upper == pytest.approx(expected.upper, rel=1e-4)
    assert "check_not_applicable" in names["result"].findings
    assert names["result"].spectrum.derived_from == "time_domain"
