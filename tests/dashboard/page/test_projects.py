"""A project holds all that is open, and how each tab looks."""

import json

import pytest

from dashboard.page.frame import Page
from dashboard.page.listing import Listing
from dashboard.page.opening import open_file
from dashboard.page.projects import project_of
from dashboard.page.sample_list import SampleList
from dashboard.page.store import Store
from dashboard.views import VIEWS
from irt_core.export.project import MOST_SAMPLES, save_project
from tests.dashboard.page.files import isotherm_files, isotherms, sweep
from tests.dashboard.page.test_keeper import Browser


def reopened(store):
    open_file(other := Store(), "saved.irt.json", save_project(project_of(store)))
    return other


def rows(store):
    return [row["name"] for group in Listing(store).content["groups"] for row in group["rows"]]


def test_the_unopened_sweeps_of_a_file_outlast_two_projects_and_a_reload():
    open_file(store := Store(), "melt.csv", isotherms(5))
    browser, last = Browser(reopened(reopened(store))), Store()
    assert Browser(last).restore(browser.keep(), browser.parts)
    assert rows(last) == rows(store)
    (found,) = last.offers()
    assert len(found.sweeps) == 5
    open_file(last, "melt.csv", isotherms(5))
    assert rows(last) == rows(store)


@pytest.mark.slow
def test_so_do_the_files_for_which_there_was_no_room():
    store = Store()
    for name, content in isotherm_files(MOST_SAMPLES + 3).items():
        open_file(store, name, content)
    assert len(reopened(store).offers()[0].sweeps) == MOST_SAMPLES + 3


def test_they_can_be_opened_and_closed():
    open_file(store := Store(), "melt.csv", isotherms(3))
    store, names = reopened(store), rows(store)
    SampleList(store).act("choose", store.listed[0])
    assert (len(store.samples), rows(store)) == (2, names)
    SampleList(store).act("close", store.listed)
    assert rows(store) == names[:2]
    store.undo()
    assert rows(store) == names


@pytest.mark.slow
@pytest.mark.parametrize("damage", [7, "x", [7], [["a"]], [["moduli", "x_range", 2.0, 1.0]], {}])
def test_a_damaged_look_is_passed_over(damage):
    open_file(store := Store(), "a.csv", sweep())
    saved = json.loads(save_project(project_of(store)))
    look = dict.fromkeys(["zoom", "hidden", "enlarged", "without"], damage)
    saved["looks"] = {"relaxation": look | {"of": ["a", "rad/s", "Pa"]}}
    page = Page(VIEWS, {})
    open_file(page.store, "saved.irt.json", json.dumps(saved).encode())
    assert (page.store.notice, page.view.board.look()) == (None, {})
    assert page.view.sample.label == "a"
