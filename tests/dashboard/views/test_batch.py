"""The Samples tab's table, series, limits and reference."""

import io
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard.formats import FORMATS, OF_A_BATCH
from dashboard.page import batch
from dashboard.page.frame import Page
from dashboard.page.listing import colours_of
from dashboard.page.opening import open_file
from dashboard.page.projects import project_of
from dashboard.page.work import outline_of, read_parts, work_from
from dashboard.plots.axes import marks_of
from dashboard.plots.names import short_names, told_apart
from dashboard.views import VIEWS
from irt_core.batch.choices import NO_CHOICES
from irt_core.batch.limits import Limit
from irt_core.export.project import save_project
from tests.dashboard.page import files


@pytest.fixture
def page():
    page = Page(VIEWS, {"view": "samples"})
    for name, mass in zip("abc", (3, 1, 2), strict=True):
        open_file(page.store, f"{name}.csv", b"# Mw=%d\n" % mass + files.sweep(mass**2))
    return page


def downloaded(page):
    name, write = page.view.export(OF_A_BATCH["table"])
    assert name == "all_table.csv"
    return pd.read_csv(io.BytesIO(write()), comment="#")


def test_molar_masses_order_and_colour_the_samples_and_give_a_trend(page):
    assert list(downloaded(page)["sample"]) == ["b", "c", "a"]
    law, *marks = marks_of(page.view.scene.plots["trend"])
    assert [m.style.colour for m in marks[:3]] == list(colours_of(page.store).values())
    np.testing.assert_allclose([m.columns["y"][0] for m in marks[:3]], [1e3, 4e3, 9e3], rtol=0.01)
    assert "exponent 2.00" in law.entry
    batch.name_series(page.store, "")
    assert list(downloaded(page)["sample"]) == ["a", "b", "c"]
    assert "trend" not in page.view.scene.plots


def test_limits_are_typed_in_the_displays_units_and_can_be_undone(page):
    controls, store = page.view.controls, page.store
    store.display.modulus_unit = "kPa"
    controls.folds[1][0].value = True
    lower, upper = (bound.widget for bound in controls._bounds.values())
    lower.value, upper.value = "2,5", "5"
    assert list(downloaded(page)["limits"]) == ["outside", "within", "outside"]
    upper.value = "1"
    assert (store.notice.kind, upper.value) == ("problem", "5")
    store.undo()
    assert (lower.value, upper.value) == ("2.5", "")
    assert list(downloaded(page)["limits"]) == ["outside", "within", "within"]


def test_the_choices_are_kept_in_projects_and_in_the_browser(page):
    store, (a, b, _) = page.store, page.store.samples
    batch.place(store, a, 0.5)
    batch.choose_reference(store, b)
    batch.set_limit(store, "crossover", Limit("crossover (rad/s)", 0.5))
    expected, choices, roles = downloaded(page), store.batch, [s.role for s in store.samples]
    np.testing.assert_allclose(expected["modulus_factor"], [9, 1, 4], rtol=0.01)
    outline, parts = outline_of(store, WeakKeyDictionary())
    work = work_from(outline, read_parts(outline, parts))
    assert (work.project.batch, [s.role for s in work.samples]) == (choices, roles)
    project = save_project(project_of(store))
    store.start_afresh()
    assert store.batch == NO_CHOICES
    open_file(store, "p.irt.json", project)
    pd.testing.assert_frame_equal(downloaded(page), expected)


def test_a_file_that_cannot_be_read_is_a_row_until_it_is_mended_or_removed(page):
    for name in "x.csv", "y.csv":
        open_file(page.store, name, b"nothing")
    open_file(page.store, "x.csv", files.sweep())
    assert list(downloaded(page).query("grade == 'failed'")["file"]) == ["y.csv"]
    page.view.forget_refused()
    assert "failed" not in list(downloaded(page)["grade"])


def test_a_reference_without_a_result_is_not_replaced_in_silence(page):
    batch.choose_reference(page.store, page.store.selected)
    page.store.hide([page.store.selected])
    page.store.settings.omega_min = 1e6
    assert "The reference sample has no result" in page.view.words.value


def test_a_master_curve_s_settings_are_in_words():
    page = Page(VIEWS, {"example": "isotherms", "view": "samples", "moved_by": "3:0.02"})
    assert "moved_by" not in page.view.below.value
    assert "1 isotherm" in page.view.below.value


@pytest.mark.slow
def test_the_report_has_the_table_with_its_limits(page):
    batch.set_limit(page.store, "crossover", Limit("crossover", 5))
    report = page.view.export(FORMATS["html"])[1]().decode()
    assert "Crossover at least 5 rad/s" in report
    assert report.count(">outside<") == 3


def test_a_legend_keeps_what_tells_names_apart():
    amounts = ["0.5", "0.7", "1", "1.5", "2"]
    names = [f"Gellan gum, low acyl, {c} wt% in deionised water, 20 °C" for c in amounts]
    for shown in short_names(names), short_names(names[:2]), told_apart(names, 16):
        assert all(f"{c} wt%" in name for c, name in zip(amounts, shown, strict=False))
    gums = [f"{gum} gum {c} wt% in water, 20 °C" for gum in ("Gellan", "Guar") for c in amounts]
    assert all(
        long.startswith(short[:14]) for short, long in zip(short_names(gums), gums, strict=True)
    )
    solid = [f"{'x' * 30}{n}{'y' * 30}" for n in "12"]
    assert len(set(told_apart(solid, 20))) == 2


@given(st.lists(st.text("ab1 _,", max_size=60), max_size=6), st.integers(12, 40))
def test_a_shortened_name_fits(names, longest):
    assert all(len(name) <= longest for name in told_apart(names, longest))
    assert len(set(short_names(names))) == len(names)
