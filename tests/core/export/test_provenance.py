"""Our own exports state a sweep's provenance, those of earlier versions too. Other files do not."""

import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from irt_core import Relaxation, Spectrum, read, reconstruct, superpose, to_moduli
from irt_core.export.project import Project, SavedSample, open_project, save_project
from irt_core.export.tables import to_csv, to_excel
from irt_core.moduli.loop import closed_loop
from tests.create_data.series import OLEFIN

RELEASED = Path(__file__).parent / "released"  # from tests/create_data/released_exports.py
READINGS = json.loads((RELEASED / "readings.json").read_text("utf-8"))
MASTER = superpose(OLEFIN.sweeps())
TIME = np.geomspace(1e-3, 10, 60)
MODULI = to_moduli(Relaxation(np.r_[-1, TIME], np.r_[0, 1000 * np.exp(-TIME)]))
MEASURED = Spectrum(MODULI.omega, MODULI.storage, MODULI.loss)


def sizes(sweep):
    return np.linalg.norm(sweep.uncertainty.changes, axis=1)


@pytest.mark.parametrize("name", READINGS)
def test_an_export_of_a_release_reopens_as_it_did(name):
    before, sweep = READINGS[name], read(RELEASED / name)[0]
    result, errors = reconstruct(sweep), sweep.uncertainty
    assert sweep.derived_from == ("isotherms" if "master" in name else "time_domain")
    assert (errors.causal, errors.window and list(errors.window)) == (
        before["causal"],
        before["window"],
    )
    assert (list(sweep.warnings), sweep.temperature) == (before["warnings"], before["temperature"])
    assert sizes(sweep) == pytest.approx(before["sizes"], rel=1e-9)
    assert (result.upper - result.modulus)[::100] == pytest.approx(before["half_width"], rel=1e-3)
    assert ("master_curve_in_doubt" in result.findings) == ("failed" in name)
    assert sweep.derivation.approximate


@pytest.mark.parametrize("name", READINGS)
def test_approximate_errors_outlast_another_export(name):
    once = read(RELEASED / name)[0]
    [twice] = read(to_csv([once]))
    assert (twice.derivation, twice.warnings) == (once.derivation, once.warnings)
    assert sizes(twice) == pytest.approx(sizes(once), rel=0.05)


@pytest.mark.parametrize(
    "text",
    [
        (RELEASED / "1.1.0_failed_master.csv").read_bytes(),
        (RELEASED / "1.0.0_moduli.csv").read_bytes(),
        to_csv([MASTER]),
    ],
    ids=["notes of a master curve", "notes of a test", "provenance lines"],
)
def test_without_our_header_remarks_change_nothing(text):
    sweep = read(text.partition(b"\n")[2])[0]
    assert (sweep.derivation, sweep.uncertainty, sweep.warnings, sweep.wlf) == (
        None,
        None,
        (),
        None,
    )


@pytest.mark.parametrize("export", [to_csv, to_excel])
def test_the_notes_of_a_new_export_are_not_parsed(export):
    old = read(RELEASED / "1.1.0_failed_master.csv")[0]
    [sweep] = read(export([replace(MEASURED, notes=old.notes)]))
    assert (sweep.derivation, sweep.uncertainty, sweep.warnings) == (None, None, ())
    [bare] = read(export([replace(MASTER.spectrum, notes=())]))
    assert (bare.derived_from, bare.wlf) == ("isotherms", MASTER.spectrum.wlf)


@pytest.mark.parametrize("export", [to_csv, to_excel])
def test_each_sweep_of_one_export_keeps_its_own_provenance(export):
    warned = replace(MEASURED, warnings=("The sample slipped.",))
    sweeps = read(export([MODULI, warned, MASTER]))
    assert [sweep.derived_from for sweep in sweeps] == ["time_domain", None, "isotherms"]
    assert [sweep.doubts.codes for sweep in sweeps] == [(), ("sweep_in_doubt",), ()]


def test_the_moduli_of_a_closed_loop_reopen_as_causal():
    sweep = read(to_csv([closed_loop(MEASURED)]))[0]
    assert (sweep.derived_from, sweep.uncertainty.causal) == ("time_domain", True)


def test_rows_that_were_deleted_leave_the_errors_of_the_others():
    lines = to_csv([MASTER.spectrum]).splitlines(keepends=True)
    [whole], [part] = read(b"".join(lines)), read(b"".join(lines[:-10]))
    np.testing.assert_allclose(part.uncertainty.changes, whole.uncertainty.changes[:-10])


@pytest.mark.parametrize("key", ["source", "wlf", "kelvin", "nodes", "size", "error_1"])
@pytest.mark.parametrize("value", ["x", "nan", "-1", "1 2 3"])
def test_damaged_lines_are_told_and_the_numbers_are_still_read(key, value):
    text = to_csv([MASTER.spectrum]).decode()
    [sweep] = read(re.sub(rf"(provenance_{key}: ).*", rf"\g<1>{value}", text).encode())
    assert (sweep.derivation, sweep.uncertainty) == (None, None)
    assert "damaged" in sweep.findings["data_notes"].detail
    np.testing.assert_array_equal(sweep.storage, MASTER.spectrum.storage)


def saved(sweep):
    return save_project(Project((SavedSample(sweep, {}),)))


DOUBTED = superpose(OLEFIN.sweeps(), moved_by={0: 0.5}).spectrum
KEPT = [MEASURED, MODULI, DOUBTED, read(RELEASED / "1.1.0_master.tts")[0]]


@pytest.mark.parametrize("sweep", KEPT)
def test_a_project_keeps_the_derivation(sweep):
    assert open_project(saved(sweep)).samples[0].measurement.derivation == sweep.derivation


@pytest.mark.parametrize("sweep", KEPT)
def test_a_project_of_format_2_gets_the_derivation_that_it_implied(sweep):
    older = json.loads(saved(sweep)) | {"version": 2}
    del older["samples"][0]["measurement"]["derivation"]
    opened = open_project(json.dumps(older).encode()).samples[0].measurement
    assert opened.derivation == (sweep.derivation and replace(sweep.derivation, findings=()))
