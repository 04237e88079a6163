"""The tab of the master curve, without a browser."""

import re
from dataclasses import replace

import holoviews as hv
import numpy as np
import pytest

import dashboard
from dashboard.page.frame import Page
from dashboard.views import VIEWS
from dashboard.views.master import scene
from dashboard.views.status import status
from irt_core import read, superpose
from irt_core.export.snippet import snippet
from tests.create_data.series import OLEFIN, RUBBER
from tests.dashboard.page import files


def example(**link):
    page = Page(VIEWS, {"view": "master", "example": "isotherms"} | link)
    assert page.store.notice is None
    return page, page.view.controls, page.store.selected


def opened(*contents):
    page = Page(VIEWS, {"view": "master"})
    page.store.add([m for n, data in enumerate(contents) for m in read(data, name=f"{n}.csv")])
    return page


def test_a_link_sets_every_choice():
    page, controls, sample = example(
        reference_celsius="10", vertical_shift="none", isotherms_left_out="0", moved_by="7:0.25"
    )
    expected = superpose(
        sample.isotherms, reference=283.15, vertical="none", left_out=[0], moved_by={7: 0.25}
    )
    np.testing.assert_allclose(sample.master.log_shift, expected.log_shift)
    assert controls.temperature.value == "10"
    assert "excluded" in page.view.below.value


@pytest.mark.slow
def test_the_controls_change_the_settings_and_the_relaxation_modulus_follows():
    page, controls, sample = example()
    longest, alignment = sample.result.time[-1], sample.master.alignment
    controls.choose(7)
    controls.moved.value = -0.5
    assert sample.result.time[-1] == pytest.approx(longest * 10**0.5)
    assert sample.master.alignment is alignment
    controls.choose(6)
    assert controls.moved.value == 0
    controls.left_out.value = ["Exclude this isotherm"]
    assert sample.master.left_out == [6]
    assert sample.master.reference == 298.15
    controls.temperature.value = "−10"
    assert sample.label.endswith("at −10 °C")
    for remedy in page.view.scene.summary.remedies:
        page.view.apply(remedy)
    assert (sample.values["moved_by"], sample.master.left_out) == ([], [])


def test_pasted_shifts_are_used_and_bad_ones_change_nothing():
    page, controls, sample = example()
    controls.pasted.value = "0 1.5\n25 0\n55 -1"
    page.store.guarded(controls.paste)
    np.testing.assert_allclose(sample.master.log_shift[3:6], [1.5, 0, -1], atol=1e-12)
    assert "5 of the isotherms had no line" in page.store.notice.text
    before, controls.pasted.value = sample.master, "<b>none</b>"
    page.store.guarded(controls.paste)
    assert "no numbers" in page.store.notice.text
    assert sample.master is before


def test_a_reference_out_of_range_is_refused_until_it_is_mended():
    page, controls, _ = example()
    controls.temperature.value = "500"
    assert "−50 °C to 130 °C" in page.view.words.value
    assert page.view.scene is None
    controls.temperature.value = ""
    assert "Superposition holds" in page.view.words.value


@pytest.mark.slow
def test_sweeps_without_temperatures_are_chosen_and_shifted_against_one():
    page = opened(files.sweep(1), files.sweep(4))
    page.view.start.superpose()
    controls, sample = page.view.controls, page.store.selected
    assert not controls.temperature.visible
    controls.reference.widget.value = controls.reference.widget.options[1]
    np.testing.assert_allclose(sample.master.vertical_shift, [4, 1], rtol=0.01)


def test_one_sweep_alone_is_refused_in_words():
    page = opened(files.sweep())
    page.view.start.superpose()
    assert "two isotherms at least" in page.view.words.value


@pytest.mark.slow
def test_a_hundred_isotherms_need_no_more_models_than_five():
    def models(count):
        page = Page(VIEWS, {"view": "master"})
        page.store.make_master(read(files.isotherms(count)))
        return len(page.view.board.model.references())

    assert models(100) <= 1.1 * models(5)


@pytest.mark.slow
def test_the_python_code_of_the_example_repeats_its_result(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    _, _, sample = example(moved_by="0.1")
    names = {}
    exec(snippet(sample.isotherms, sample.values, sample.references), names)
    np.testing.assert_allclose(names["result"].modulus, sample.result.modulus)


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["bokeh", "matplotlib"])
def test_a_master_curve_plots_in_a_notebook(backend):
    layout = dashboard.plot(superpose(read(files.isotherms(4))))
    assert len(layout) == 5
    assert hv.render(layout, backend=backend)


def test_a_failure_is_one_sentence_and_its_law_is_shown(corpus):
    master = superpose(read(corpus.parent / "isotherms" / "dma_tension.csv"))
    shown = scene(master, None, "DMA", None)
    assert shown.summary.verdict.endswith("in the phase angle.")
    assert "they are uncertain by" in status(shown.summary).partition("<details>")[2]
    assert "WLF C₁" in [readout.label for readout in shown.readouts]
    assert "Fitted ones could hide a failure." in " ".join(master.notes)


def test_an_isotherm_is_advised_to_use_the_others_and_not_to_measure_more():
    def verdict(sweeps):
        page = Page(VIEWS, {})
        page.store.add(sweeps)
        return page.view.scene.summary.verdict

    sweeps = RUBBER.sweeps()
    assert verdict(sweeps[:1]).endswith("to go further, measure to lower frequency.")
    assert verdict(sweeps).endswith("to go further, use the master curve of all the isotherms.")


def master_of(sweeps):
    page = Page(VIEWS, {"view": "master"})
    page.store.make_master(sweeps)
    return page, page.view.controls, page.store.selected


def test_the_reference_outlasts_an_exclusion_or_its_change_is_told():
    sweeps = replace(OLEFIN, celsius=(150, 170, 190, 229.986)).sweeps()
    page, controls, sample = master_of(sweeps)
    controls.temperature.value = "230"
    controls.choose(1)
    for ticks in ["Exclude this isotherm"], []:
        controls.left_out.value = ticks
        assert (sample.master.reference, page.store.notice) == (503.15, None)
    controls.choose(3)
    controls.left_out.value = ["Exclude this isotherm"]
    assert sample.master.reference == 463.15
    assert "now 190 °C" in page.store.notice.text
    controls.temperature.value = "300"
    assert "300 °C lies outside" in sample.problem
    assert "kelvin" not in sample.problem


@pytest.mark.parametrize("known", [True, False])
def test_the_table_of_shifts_can_be_pasted_back_and_the_pairing_is_shown(known):
    sweeps = [s if known else replace(s, temperature=None) for s in OLEFIN.sweeps()[::-1]]
    page, controls, sample = master_of(sweeps)
    controls.choose(1)
    controls.left_out.value = ["Exclude this isotherm"]
    fitted = sample.master.log_shift
    copied = re.sub(r"</(tr|h2)>", "\n", re.sub(r"</t[dh]><t[dh]>", "\t", page.view.below.value))
    controls.pasted.value = re.sub(r"<.*?>", "", copied)
    controls.paste()
    np.testing.assert_allclose(np.array(sample.values["log_shifts"], float), fitted, atol=0.006)
    assert controls.pairing.visible
    assert all(name in controls.pairing.value for name in sample.master.names)
    page.store.undo()
    assert not controls.pairing.visible


@pytest.mark.slow
def test_the_temperature_stays_apart_from_the_name_and_is_in_the_names_of_downloads():
    page, controls, sample = example()
    page.store.revise(sample, label="Rubber at 25 °C")
    controls.temperature.value = "-10"
    assert sample.label == "Rubber"
    for view in "master", "prony":
        page.store.view = view
        assert page.view.export(page.view.offered()[0])[0].startswith(f"Rubber_at_-10_C_{view}")
