import json
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.command import main
from irt_core import InputError, Response, Settings, Spectrum, read, reconstruct
from irt_core.data.measurements import WlfConstants
from irt_core.export import project as module
from irt_core.export.project import Project, SavedSample, is_project, open_project, save_project
from irt_core.export.stored import KINDS, stored_measurement
from irt_core.superposition.master_curve import master_curve
from irt_core.synthetic.examples import example
from tests.test_released import kept

STORED = (Path(__file__).parent / "projects" / "version_1.irt.json").read_bytes()
SECOND = (Path(__file__).parent / "projects" / "version_2.irt.json").read_bytes()


def edited(path, value, stored=STORED):
    saved = target = json.loads(stored)
    for key in path[:-1]:
        target = target[key]
    target[path[-1]] = value
    return json.dumps(saved).encode()


def paths(value, path=()):
    items = value.items() if isinstance(value, dict) else enumerate(value[:5])
    for key, item in items:
        yield (*path, key)
        if isinstance(item, dict | list):
            yield from paths(item, (*path, key))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_project_saved_again_by_an_editor_is_still_a_project(encoding):
    data = STORED.decode().encode(encoding)
    assert save_project(open_project(data)) == save_project(open_project(STORED))
    with pytest.raises(InputError, match="saved project"):
        read(data)


def test_a_file_of_version_1_still_opens():
    project = open_project(STORED)
    kinds = [type(sample.measurement).__name__ for sample in project.samples]
    assert kinds == ["Spectrum", "StepStrain", "Creep", "Relaxation", "Response"]
    assert (project.current, project.view) == (1, "samples")
    assert [len(sample.references) for sample in project.samples] == [1, 0, 0, 0, 0]
    sample = project.samples[0]
    assert sample.measurement.origin.units == {"storage": "kPa", "loss": "kPa"}
    assert sample.settings["left_out"] == [3]
    result = reconstruct(sample.measurement, Settings(**sample.settings))
    # One Maxwell mode: G(t) = 1000 exp(−t).
    assert np.interp(1, result.time, result.modulus) == pytest.approx(1000 / np.e, rel=0.03)


def test_version_1_is_migrated_with_nothing_made_up():
    project = open_project(STORED)
    assert project.display == {}
    for sample in project.samples:
        assert (sample.hidden, sample.isotherms, sample.measurement.temperature) == (
            False,
            (),
            None,
        )
    assert project.samples[0].measurement.uncertainty is None
    assert json.loads(save_project(project))["version"] == 3


def test_the_moduli_of_a_record_in_version_1_are_not_taken_for_exact():
    notes = [
        "The record was smoothed to suit its scatter of about 2 %.",
        "Beyond 10 s the record was continued as an exponential.",
    ]
    project = open_project(edited(["samples", 0, "measurement", "notes"], notes))
    uncertainty = project.samples[0].measurement.uncertainty
    assert uncertainty.causal
    assert 0.01 < np.linalg.norm(uncertainty.changes, axis=1).mean() < 0.1


def test_a_file_of_version_2_opens_whole():
    """It is synthetic: one Maxwell mode of 1 kPa, whose time is 1 s at 300 K."""
    project = open_project(SECOND)
    master, derived, bead = project.samples
    assert (project.current, project.view) == (0, "master")
    assert project.display == {"frequency_unit": "Hz"}
    assert (master.measurement, master.name, len(master.references)) == (None, "My melt", 1)
    assert [isotherm.temperature for isotherm in master.isotherms] == [280, 300, 320, 340]
    settings = Settings(**master.settings)
    curve = master_curve(master.isotherms, settings)
    assert curve.log_shift == pytest.approx([1, 0, -1, np.nan], abs=0.01, nan_ok=True)
    result = reconstruct(curve.spectrum, settings)
    assert np.interp(1, result.time, result.modulus) == pytest.approx(1000 / np.e, rel=0.02)
    assert (settings.poisson_ratio, settings.prony_terms) == (0.49, 3)
    uncertainty = derived.measurement.uncertainty
    assert (derived.hidden, uncertainty.causal, uncertainty.window) == (True, True, (0.1, 10))
    np.testing.assert_array_equal(uncertainty.changes, [[0.01, 0.02j]] * 13)
    assert derived.measurement.wlf == WlfConstants(300, 8.86, 101.6, 280, 340)
    assert derived.measurement.sources == (("Input", "synthetic isotherms"),)
    assert derived.measurement.warnings == ("A synthetic warning.",)
    facts = bead.measurement.radius, bead.measurement.dimensions, bead.measurement.temperature
    assert facts == (5e-7, 3, 298.15)
    saved, stored = json.loads(save_project(project)), json.loads(SECOND)
    del stored["written_by"], stored["version"]
    assert kept(saved, stored) == stored


def test_a_file_of_version_3_opens_whole():
    """It is the file of version 2, saved again."""
    third = (Path(__file__).parent / "projects" / "version_3.irt.json").read_bytes()
    project, stored = open_project(third), json.loads(third)
    assert project.samples[1].measurement.derived_from == "time_domain"
    del stored["written_by"], stored["version"]
    assert kept(json.loads(save_project(project)), stored) == stored


def test_the_command_converts_every_sample_of_version_2(tmp_path):
    (tmp_path / "p.irt.json").write_bytes(SECOND)
    main(["convert", str(tmp_path / "p.irt.json"), "-o", str(tmp_path / "out"), "--jobs=1"])
    curves = {m.label: m for file in tmp_path.glob("out/*_Gt.csv") for m in read(file)}
    for label, exact in {"My melt": 1000 / np.e, "Synthetic moduli": 1000 / np.e}.items():
        value = np.interp(1, curves[label].time, curves[label].modulus)
        assert value == pytest.approx(exact, rel=0.03)
    bead = curves["Synthetic bead"]  # a Maxwell liquid of 5 Pa and 2 Pa·s
    assert np.interp(0.4, bead.time, bead.modulus) == pytest.approx(5 / np.e, rel=0.03)


def test_every_field_of_every_kind_of_measurement_is_stored():
    """A field that is added to a class must be added to the format too."""
    samples = open_project(STORED).samples + open_project(SECOND).samples[1:]
    samples += (SavedSample(example("ramp").measurements[0], {}),)
    assert {type(s.measurement) for s in samples} == {kind for kind, _ in KINDS.values()}
    other_names = {"value": "real"}
    for measurement in (sample.measurement for sample in samples):
        names = {other_names.get(name, name) for name in vars(measurement)}
        assert names <= stored_measurement(measurement).keys()


def test_every_field_survives_saving():
    project = open_project(STORED)
    again = open_project(save_project(project))
    for before, after in zip(project.samples, again.samples, strict=True):
        np.testing.assert_equal(vars(after.measurement), vars(before.measurement))
        assert after.settings == before.settings
        np.testing.assert_equal(*([vars(r) for r in s.references] for s in (before, after)))


@given(st.lists(st.tuples(st.floats(), st.floats(), st.floats()), min_size=1), st.text())
def test_any_numbers_and_names_come_back_exactly_from_strict_json(rows, label):
    omega, a, b = np.array(rows).T
    value = np.array([complex(x, y) for x, y in zip(a, b, strict=True)])
    given = Spectrum(omega, a, b, label=label, symbol="E"), Response(omega, value, "impedance")
    data = save_project(Project(tuple(SavedSample(m, {}) for m in given)))
    json.loads(data, parse_constant=pytest.fail)
    for sample, measurement in zip(open_project(data).samples, given, strict=True):
        np.testing.assert_equal(vars(sample.measurement), vars(measurement))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "not a project"),
        (b'{"rows": []}', "not a project"),
        (STORED[:-200], "cut short"),
        (STORED.replace(b"Maxwell", b"\xff"), "damaged"),
        (b'{"irt-project":' + b"[" * 50_000, "damaged"),
        (b'{"irt-project":[' + b"[]," * 200_000, "more parts"),
        (edited(["version"], 4), "newer program, in format 4"),
        (edited(["version"], 2), "“display” is missing"),
        (edited(["samples", 0, "isotherms"], [], SECOND), "1 to 100 isotherms"),
        (edited(["samples", 0, "isotherms", 0, "temperature"], -4, SECOND), "in kelvin"),
        (edited(["samples", 1, "measurement", "uncertainty", "errors"], 9, SECOND), "its rows"),
        (edited(["samples", 2, "measurement", "dimensions"], 4, SECOND), "dimensions cannot"),
        (edited(["current"], 9), "current sample"),
        (edited(["samples"], []), "1 to 20 samples"),
        (edited(["samples", 0, "settings", "time_points"], 10**9), "time_points cannot be"),
        (edited(["samples", 0, "settings", "colour"], 1), "no setting 'colour'"),
        (edited(["samples", 0, "measurement", "loss"], [1]), "differ in length"),
        (edited(["samples", 0, "measurement", "loss", 0], None), "other than numbers"),
        (edited(["samples", 0, "references", 0, "kind"], "spectrum"), "“omega” is missing"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause(data, message):
    with pytest.raises(InputError, match=message):
        open_project(data)


@settings(max_examples=500)
@given(
    st.sampled_from([(s, path) for s in (STORED, SECOND) for path in paths(json.loads(s))]),
    st.sampled_from([None, True, -1, 10**400, 1.5, "x", [], [[]], {}, {"a": 1}]),
)
def test_damage_anywhere_opens_in_full_or_raises_input_error(place, value):
    stored, path = place
    with suppress(InputError):
        project = open_project(edited(path, value, stored))
        assert len(open_project(save_project(project)).samples) == len(project.samples)


def test_what_could_not_be_opened_is_not_saved(monkeypatch):
    project = open_project(STORED)
    with pytest.raises(InputError, match="1 to 20 samples"):
        save_project(Project(project.samples * 5))
    monkeypatch.setattr(module, "MOST_BYTES", 1000)
    for action in lambda: save_project(project), lambda: open_project(STORED):
        with pytest.raises(InputError, match="the limit is"):
            action()


def test_a_project_is_told_from_data():
    assert is_project(b"\xef\xbb\xbf\n" + STORED)
    assert not is_project(b'# "irt-project"\n1,2,3')
