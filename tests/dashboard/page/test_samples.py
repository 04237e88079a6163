"""The list of samples, master curves as samples, and projects that meet open work."""

import numpy as np
import pytest

from dashboard.formats import FORMATS
from dashboard.page.frame import Page
from dashboard.page.listing import Listing
from dashboard.page.opening import correct, open_file, pick
from dashboard.page.projects import project_of
from dashboard.page.sample_list import SampleList, kelvin_from
from dashboard.page.store import Store
from dashboard.views import VIEWS
from irt_core import InputError, read
from irt_core.export.project import MOST_SAMPLES, save_project
from irt_core.export.snippet import snippet
from tests.dashboard.page.files import REFERENCE, isotherm_files, isotherms, sweep


def labels(store):
    return [sample.label for sample in store.samples]


def at_one_second(store):
    return np.interp(1, store.selected.result.time, store.selected.result.modulus)


def with_master(count=5):
    store = Store()
    open_file(store, "melt.csv", isotherms(count))
    (found,) = store.offers()
    store.make_master(found.sweeps)
    store.configure(store.selected, {"reference_celsius": 20})
    return store


def test_a_reference_stays_with_its_own_sweep():
    store = Store()
    open_file(store, "two.csv", b"\n\n".join(map(sweep, (1, 2))))
    open_file(store, "measured.csv", REFERENCE, as_reference=True)
    pick(store, store.files[0].survey.measurements[1])
    assert [len(sample.references) for sample in store.samples] == [1, 0]
    open_file(store, "other.csv", sweep(3))
    assert not store.selected.references


def test_samples_of_one_name_keep_their_numbers_and_places_through_a_correction():
    store = Store()
    open_file(store, "a.csv", sweep(1))
    open_file(store, "a.txt", sweep(2))
    assert labels(store) == ["a", "a (2)"]
    correct(store, store.files[0], {}, {"frequency": "Hz"})
    assert [(s.label, s.source.origin.name) for s in store.samples] == [
        ("a", "a.csv"),
        ("a (2)", "a.txt"),
    ]


def test_names_and_visibility_reach_the_comparison_and_its_downloads():
    page = Page(VIEWS, {"view": "samples"})
    store = page.store
    for n, name in enumerate("abc", 1):
        open_file(store, f"{name}.csv", sweep(n))
    a, b, c = store.samples
    store.revise(a, label="Melt")
    store.revise(c, label="Melt")
    store.hide([b])
    name, write = page.view.export(FORMATS["csv"])
    assert [m.label for m in read(write(), name=name)] == ["Melt", "Melt (2)"]
    assert store.file_of(a.measurement).name == "a.csv"
    store.hide(store.samples)
    assert "There is no sample to compare" in page.view.words.value


def test_the_comparisons_table_is_in_the_displays_units():
    page = Page(VIEWS, {"view": "samples", "modulus_unit": "kPa", "frequency_unit": "Hz"})
    open_file(page.store, "a.csv", sweep(2))
    assert "kPa·s" in page.view.below.value
    assert "0.159" in page.view.below.value  # the crossover is at 1 rad/s


def test_the_next_file_does_not_inherit_points_that_were_taken_back():
    store = Store()
    store.settings.instrument_limits = False
    open_file(store, "a.csv", sweep())
    assert store.settings.instrument_limits


def test_closing_can_be_undone():
    store = Store()
    for n in 1, 2:
        open_file(store, f"{n}.csv", sweep(n))
    samples, files = store.samples, store.files
    SampleList(store).act("close")
    assert (labels(store), store.files) == (["Burgers"], [])
    store.answer("Undo")
    assert (store.samples, store.files, store.selected) == (samples, files, samples[1])


@pytest.mark.parametrize(
    ("text", "kelvin"),
    [("25", 298.15), ("−20,5 °C", 252.65), ("300 K", 300), ("0", 273.15), (" ", None)],
)
def test_a_temperature_is_typed_in_celsius_unless_it_says_kelvin(text, kelvin):
    assert kelvin_from(text) == pytest.approx(kelvin)


@pytest.mark.parametrize("text", ["warm", "-300", "nan", "77 F", "1e999"])
def test_a_bad_temperature_is_refused(text):
    with pytest.raises(InputError, match="Type it in °C"):
        kelvin_from(text)


def test_the_list_counts_a_files_sweeps_and_colours_them_from_cold_to_hot():
    store = Store()
    open_file(store, "melt.csv", isotherms(5))
    content = Listing(store).content
    (group,) = content["groups"]
    assert group["holds"] == "5 sweeps"
    assert [row["shown"] for row in group["rows"]] == [True, False, False, False, False]
    colours = [row["colour"] for row in group["rows"]]
    assert (colours[0], colours[-1], len(set(colours))) == ("#5c60e0", "#d53e28", 5)
    assert content["offers"][0]["detail"] == "5 isotherms, 0 to 40 °C"
    SampleList(store).act("show", store.files[0], True)
    assert [row["colour"] for row in Listing(store).content["groups"][0]["rows"]] == colours


@pytest.mark.parametrize("count", [5, 100])
def test_a_master_curve_is_one_sample_with_the_right_curve(count):
    store = with_master(count)
    (sample,) = store.samples
    assert (len(sample.isotherms), store.offers(), store.view) == (count, [], "master")
    assert "master curve at 20 °C" in sample.label
    assert at_one_second(store) == pytest.approx(1000 / np.e, rel=0.02)


def test_each_specimen_is_offered_apart():
    store = Store()
    open_file(store, "two.csv", isotherms(3, specimens=("Soft", "Hard")))
    assert [(found.name, len(found.sweeps)) for found in store.offers()] == [
        ("Soft", 3),
        ("Hard", 3),
    ]
    store.make_master(store.offers()[1].sweeps)
    assert [found.name for found in store.offers()] == ["Soft"]


def test_more_files_of_one_isotherm_than_there_is_room_for_make_one_master_curve():
    store = Store()
    for name, content in isotherm_files(MOST_SAMPLES + 5).items():
        open_file(store, name, content)
    assert store.notice is None
    (found,) = store.offers()
    store.make_master(found.sweeps)
    assert [len(sample.isotherms) for sample in store.samples] == [MOST_SAMPLES + 5]
    store.remove(store.selected)
    assert store.files == store.waiting == []


def test_typed_temperatures_make_isotherms_of_plain_sweeps():
    store = Store()
    for n, celsius in (1, 20), (2, 30):
        open_file(store, f"run {n}.csv", sweep(n))
        assert not store.offers()
        SampleList(store).act("temperature", store.selected, str(celsius))
    assert [s.temperature for s in store.offers()[0].sweeps] == [293.15, 303.15]


def test_a_master_curve_follows_a_temperature_that_is_corrected_afterwards():
    store = with_master()
    master = store.selected
    pick(store, store.files[0].survey.measurements[4])
    store.revise(store.selected, temperature=320.0)
    assert master.master.sweeps[4].temperature == 320
    assert not store.offers()


def test_points_left_out_stay_the_same_points_when_an_isotherm_is_moved():
    store = with_master()
    store.configure(store.selected, {"vertical_shift": "none"})
    store.settings.param.update(left_out=[12, 30], omega_max=100.0)
    points = sorted(store.selected.measurement.storage[[12, 30]])
    store.configure(store.selected, {"moved_by": [0.6, None, None, -0.6, None]})
    assert store.settings.left_out != [12, 30]
    assert store.selected.result.settings["left_out"] == store.settings.left_out
    assert sorted(store.selected.measurement.storage[store.settings.left_out]) == points
    store.configure(store.selected, {"moved_by": [], "reference_celsius": 30})
    assert store.settings.omega_max == pytest.approx(100 * 10**0.5, rel=0.02)


def test_a_master_curve_follows_a_correction_of_its_file_and_keeps_its_name():
    store = with_master()
    store.revise(store.selected, label="Mine")
    correct(store, store.files[0], {}, {"storage": "kPa", "loss": "kPa"})
    assert labels(store) == ["Mine"]
    assert at_one_second(store) == pytest.approx(1e6 / np.e, rel=0.02)


def test_a_master_curve_that_fails_says_why_and_passes_none_of_its_settings_on():
    store = with_master()
    store.configure(store.selected, {"isotherms_left_out": [0, 1, 2, 3]})
    assert "two isotherms" in store.selected.problem
    assert store.selected.result is None
    open_file(store, "plain.csv", sweep())
    assert not store.selected.tuned


def test_a_master_curve_comes_back_from_its_project_and_its_code(tmp_path, monkeypatch):
    store, other = with_master(), Store()
    store.configure(store.selected, {"isotherms_left_out": [4], "moved_by": [0.1, *[None] * 4]})
    store.display.modulus_unit = "kPa"
    open_file(other, "melt.irt.json", save_project(project_of(store)))
    assert (labels(other), other.display.modulus_unit) == (labels(store), "kPa")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "melt.csv").write_bytes(isotherms(5))
    exec(snippet(store.selected.isotherms, store.selected.values), names := {})
    for result in other.selected.result, names["result"]:
        np.testing.assert_allclose(result.modulus, store.selected.result.modulus, rtol=1e-9)


@pytest.mark.parametrize(
    ("count", "answer", "expected"),
    [(20, "Replace mine", 20), (20, "Add the first 17", 20), (2, "Add to mine", 5)],
)
def test_a_project_replaces_the_open_samples_or_is_added_to_them(count, answer, expected):
    saved, store = Store(), Store()
    for n in range(count):
        open_file(saved, f"saved {n}.csv", sweep(n + 10))
    for n in range(3):
        open_file(store, f"mine {n}.csv", sweep(n + 1))
    mine = store.samples
    open_file(store, "saved.irt.json", save_project(project_of(saved)))
    assert store.samples == mine
    assert f"has {count} samples, and you have 3 open" in store.notice.text
    store.answer(answer)
    assert len(store.samples) == expected
    assert (store.samples[:3] == mine) == answer.startswith("Add")
