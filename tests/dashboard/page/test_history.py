"""Undo and Redo, and the actions that must lose none of the visitor's choices."""

import numpy as np
import pytest

from dashboard.page import history, room
from dashboard.page.frame import Page
from dashboard.page.listing import Listing
from dashboard.page.opening import correct, open_file, pick
from dashboard.page.projects import project_of
from dashboard.page.settings_panel import IN_THE_SIDEBAR
from dashboard.page.store import Store
from dashboard.views import VIEWS
from irt_core import InputError
from irt_core.export.project import save_project
from tests.dashboard.page.files import REFERENCE, creep, isotherms, sweep


def busy_store():
    """A sweep with a reference, a creep test and a master curve, with the sweep selected."""
    store = Store()
    open_file(store, "melt.csv", isotherms(3))
    store.make_master(store.offers()[0].sweeps)
    open_file(store, "creep.csv", creep(3))
    open_file(store, "a.csv", sweep(2))
    open_file(store, "measured.csv", REFERENCE, as_reference=True)
    store.settings.omega_max = 50
    return store


def work(store):
    curves = [s.result.modulus.tobytes() if s.result else s.problem for s in store.samples]
    return save_project(project_of(store)), curves, store.files


ACTIONS = {
    "open": lambda s: open_file(s, "b.csv", sweep(5)),
    "example": lambda s: s.open_example("comb"),
    "close": lambda s: s.remove(s.selected),
    "close all": lambda s: s.remove(*s.samples),
    "afresh": lambda s: s.start_afresh(),
    "setting": lambda s: setattr(s.settings, "smoothing", 2),
    "failure": lambda s: s.configure(s.selected, {"omega_min": 1e3}),
    "reset": lambda s: s.reset(IN_THE_SIDEBAR),
    "rename": lambda s: s.revise(s.selected, label="Mine"),
    "hide": lambda s: s.hide(s.samples),
    "unit": lambda s: correct(s, s.file_of(s.selected.source), {}, {"frequency": "Hz"}),
    "references": lambda s: s.set_references(s.selected, ()),
    "shifts": lambda s: s.configure(s.samples[0], {"log_shifts": [1, 0, -0.5]}),
    "reference temperature": lambda s: s.configure(s.samples[0], {"reference_celsius": 5}),
}


@pytest.mark.slow
@pytest.mark.parametrize("action", ACTIONS)
def test_every_change_is_one_step_that_can_be_undone_and_redone(action):
    store = busy_store()
    before = work(store)
    ACTIONS[action](store)
    after = work(store)
    assert after != before
    store.undo()
    assert work(store) == before
    store.redo()
    assert work(store) == after


def test_the_moves_of_one_slider_are_one_step_and_a_pause_ends_it(monkeypatch):
    store = Store()
    monkeypatch.setattr(history, "GESTURE", np.inf)
    for smoothing in 1, 2:
        store.configure(store.selected, {"smoothing": smoothing}, drag=True)
    monkeypatch.setattr(history, "GESTURE", 0)
    store.configure(store.selected, {"smoothing": 3}, drag=True)
    for expected in 2, 0:
        store.undo()
        assert store.settings.smoothing == expected


def test_a_change_that_fails_leaves_the_work_and_the_history_as_they_were():
    store = busy_store()
    before, steps = work(store), store.history.done

    def close_and_fail():
        with store.change("trying"):
            store.remove(store.selected)
            raise InputError("No.")

    store.guarded(close_and_fail)
    assert (work(store), store.history.done) == (before, steps)


def test_the_history_fits_in_a_pages_memory_but_keeps_its_last_step(monkeypatch):
    store = Store()
    monkeypatch.setattr(room, "MOST_HELD_BYTES", 3 * len(sweep()))
    for n in range(1, 9):
        open_file(store, f"{n}.csv", sweep(n))
    assert 1 <= len(store.history.done) <= 2
    store.undo()
    assert store.selected.label == "7"


@pytest.mark.parametrize("name", ["a.csv", ""])
@pytest.mark.parametrize("through_a_project", [False, True])
def test_a_file_that_is_opened_again_keeps_its_corrections(name, through_a_project):
    store = Store()
    open_file(store, name, sweep())
    correct(store, store.files[0], {}, {"frequency": "Hz"})
    omega = store.selected.measurement.omega
    if through_a_project:
        project, store = save_project(project_of(store)), Store()
        open_file(store, "saved.irt.json", project)
    open_file(store, name, sweep())
    (sample,) = store.samples
    np.testing.assert_array_equal(sample.measurement.omega, omega)
    assert "keeps the columns and units" in store.notice.text


def test_a_reset_covers_its_own_section_alone():
    store = busy_store()
    store.select(store.samples[0])
    kept = {"reference_celsius": 5, "moved_by": [0.1], "bulk_modulus": 2e9, "density": 900}
    store.configure(store.selected, kept | {"smoothing": 1})
    store.reset(IN_THE_SIDEBAR)
    assert store.selected.tuned == kept.keys()


def test_the_sweeps_of_a_project_can_be_opened_again_after_they_are_superposed():
    saved, store = Store(), Store()
    open_file(saved, "melt.csv", isotherms(3))
    saved.add(saved.files[0].survey.measurements[1:])
    open_file(store, "saved.irt.json", save_project(project_of(saved)))
    store.make_master(store.offers()[0].sweeps)
    listing = Listing(store)
    _, listed = listing.content["groups"]
    assert len(listed["rows"]) == 3
    pick(store, listing.entries[listed["rows"][0]["key"]])
    assert [bool(sample.isotherms) for sample in store.samples] == [True, False]


@pytest.mark.slow
def test_a_link_is_no_step():
    assert not Page(VIEWS, {"example": "comb", "smoothing": "1"}).store.history.done
