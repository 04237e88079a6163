"""Ramps and isotherms in time on the page, in its saved work and in its script."""

from pathlib import Path
from weakref import WeakKeyDictionary

import numpy as np
import pytest

from dashboard.page import work
from dashboard.page.frame import Page
from dashboard.page.opening import open_file
from dashboard.page.projects import project_of, sample_from
from dashboard.page.store import Store
from dashboard.views import VIEWS
from irt_core.export.project import open_project, save_project
from irt_core.export.snippet import snippet
from tests.create_data.dma import HERTZ, RUBBER, as_long_table, as_text

FILES = {
    "ramp.csv": as_text(RUBBER.ramp(noise=0.005)),
    "relaxation.csv": as_long_table(RUBBER.tests(count=7, noise=0.005)),
    "blocks.csv": b"\n".join(as_text(RUBBER.ramp(90, hertz=[f], noise=0.005)) for f in HERTZ),
    "plain.csv": as_text(RUBBER.ramp(100, hertz=[1], noise=0.005)),
}


def opened(name):
    page = Page(VIEWS, {})
    open_file(page.store, name, FILES[name])
    for offer in page.store.offers():
        page.store.make_master(offer.sweeps)
    return page, page.store.selected


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "plot"),
    [
        ("ramp.csv", "ramp_tan_delta"),
        ("blocks.csv", "ramp_tan_delta"),
        ("relaxation.csv", "master_in_time"),
    ],
)
def test_the_master_curve_is_one_sample_with_the_usual_controls(name, plot):
    page, sample = opened(name)
    assert (page.store.view, page.store.samples) == ("master", [sample])
    assert {plot, "shifts", "master_relaxation"} <= page.view.scene.plots.keys()
    page.view.controls.temperature.value = "10"
    page.view.controls.choose(0)
    page.view.controls.left_out.value = page.view.controls.left_out.options
    assert (sample.master.reference, sample.master.left_out) == (283.15, [0])
    for label in "CSV", "SVG":
        assert page.view.export(page.view.format_called(label))[1]()
    for view in VIEWS:
        page.store.view = view.key
        assert page.store.notice is None
    page.store.undo()
    assert sample.master.left_out == []


@pytest.mark.slow
@pytest.mark.parametrize("name", ["ramp.csv", "blocks.csv", "relaxation.csv"])
def test_a_project_the_kept_work_and_the_script_repeat_it(name, tmp_path, monkeypatch):
    page, sample = opened(name)
    page.store.configure(sample, {"reference_isotherm": 3, "isotherms_left_out": [0]})
    (saved,) = open_project(save_project(project_of(page.store))).samples
    outline, parts = work.outline_of(page.store, WeakKeyDictionary())
    contents = work.read_parts(outline, dict.fromkeys(parts, FILES[name]))
    for again in sample_from(saved), *work.work_from(outline, contents).samples:
        Store().put([again])
        assert again.result.modulus == pytest.approx(sample.result.modulus)
    monkeypatch.chdir(tmp_path)
    Path(name).write_bytes(FILES[name])
    exec(snippet(sample.isotherms or sample.source, sample.values), names := {})
    assert names["result"].modulus == pytest.approx(sample.result.modulus)


@pytest.mark.slow
def test_a_ramp_at_one_frequency_shows_its_transition_and_no_failure():
    page, sample = opened("plain.csv")
    scene = page.view.scene
    assert (list(scene.plots), scene.words) == (["ramp_moduli", "ramp_tan_delta"], "")
    assert [r.key for r in scene.readouts] == ["tg_onset", "tg_loss_peak", "tg_tan_delta_peak"]
    assert sample.result is None
    assert sample.problem in scene.summary.verdict
    assert page.view.export(page.view.format_called("CSV"))[0] == "plain_Tg.csv"
    page.store.view = "relaxation"
    assert "ramp_moduli" in page.view.scene.plots


@pytest.mark.slow
def test_the_example_matches_its_exact_answer():
    sample = Page(VIEWS, {"example": "ramp"}).store.selected
    result = sample.result
    error = np.abs(result.modulus / RUBBER.material.relaxation(result.time) - 1)
    assert error[result.reliable].mean() < 0.01
