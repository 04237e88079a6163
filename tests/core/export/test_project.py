import json
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from irt_core import InputError, Response, Settings, Spectrum, read, reconstruct
from irt_core.export import project as module
from irt_core.export.project import Project, SavedSample, is_project, open_project, save_project

STORED = (Path(__file__).parent / "projects" / "version_1.irt.json").read_bytes()


def edited(path, value):
    saved = target = json.loads(STORED)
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
        (edited(["version"], 2), "newer program, in format 2"),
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


@settings(max_examples=300)
@given(
    st.sampled_from(list(paths(json.loads(STORED)))),
    st.sampled_from([None, True, -1, 10**400, 1.5, "x", [], [[]], {}, {"a": 1}]),
)
def test_damage_anywhere_opens_in_full_or_raises_input_error(path, value):
    with suppress(InputError):
        project = open_project(edited(path, value))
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
