"""Whatever a tab draws or downloads belongs to the sample that it names, with the settings shown.

Each file is one Maxwell mode with a modulus of its own, so a curve tells whose it is.
"""

import re

import numpy as np
import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from dashboard.page.frame import Page
from dashboard.page.keeper import Keeper
from dashboard.page.opening import open_file
from dashboard.page.work import Keys, outline_of
from dashboard.views import VIEWS
from dashboard.views.scene_view import BETWEEN_SCENES
from irt_core import read
from irt_core.synthetic.examples import content
from tests.conftest import import_all_source
from tests.dashboard.page.files import Postponing, creep, sweep

FILES = {
    "one": sweep(1),
    "three": sweep(3),
    "nine": creep(9),
    "twenty": creep(20),
    "short": b"\n".join(sweep().splitlines()[:4]),
    "flat": b"t (s),J (1/Pa)\n1,1\n2,2\n3,3",
}
PASCALS = {"one": 1e3, "three": 3e3, "nine": 9e3, "twenty": 2e4}
CURVES = {  # by tab, its plot of G(t)
    "relaxation": "relaxation",
    "prony": "prony_relaxation",
    "transient": "transient_relaxation",
    "samples": "samples_relaxation",
}


def named(page):
    found = re.search(r'class="subject">(.*?)</h2>', page.view.words.value)
    return found and found[1]


def modulus_drawn(page, label="G(t)"):
    renderers = page.view.board.plots[CURVES[page.view.key]].figure.renderers
    (data,) = (r.data_source.data for r in renderers if r.name == label)
    return np.interp(1, data["x"], data["y"]) * np.e


class Visit(RuleBasedStateMachine):
    """Work for other threads waits until a rule lets it go on, so any action can overtake it."""

    def __init__(self):
        super().__init__()
        self.load()

    def load(self):
        self.scheduler = Postponing()
        self.page = Page(VIEWS, {}, scheduler=self.scheduler)
        self.store = self.page.store

    def any_sample(self, n):
        return self.store.samples[n % len(self.store.samples)]

    @rule(name=st.sampled_from(list(FILES)), at_once=st.booleans())
    def open(self, name, at_once):
        open_file(self.store, f"{name}.csv", FILES[name])
        if at_once:
            self.scheduler.finish()

    @rule(n=st.integers(0, 5))
    def select(self, n):
        self.store.select(sample := self.any_sample(n))
        assert self.page.view.sample is sample

    @rule(times=st.sampled_from([50, 80, 2000]))
    def edit(self, times):
        self.store.settings.time_points = times

    @rule(lowest=st.sampled_from([None, 1e9]))
    def fail_or_mend(self, lowest):
        self.store.settings.omega_min = lowest

    @rule(n=st.integers(0, 5))
    def close(self, n):
        self.store.remove(sample := self.any_sample(n))
        assert sample not in self.store.samples

    @rule(forward=st.booleans())
    def undo_or_redo(self, forward):
        (self.store.redo if forward else self.store.undo)()

    @rule(key=st.sampled_from(list(CURVES)))
    def turn(self, key):
        self.page.show(key)

    @precondition(lambda self: self.scheduler.waiting)
    @rule()
    def go_on(self):
        self.scheduler.step()

    @precondition(lambda self: self.page.view.key != "samples" and self.page.view.sample)
    @rule(n=st.none() | st.integers(0, 5))
    def download(self, n):
        """The visitor may select another sample before the file has come."""
        view, answers = self.page.view, []
        sample = view.sample
        view.menus._queue._post = lambda answer: answers.append((answer, self.store.notice))
        view.menus._handle_msg({"ask": "download", "value": "CSV", "ticket": 1})
        if n is not None:
            self.store.select(self.any_sample(n))
        self.scheduler.finish()
        ((answer, notice),) = answers
        if "name" not in answer:
            assert notice.kind == "problem"
            assert sample.problem or sample is not view.sample or view is not self.page.view
            return
        assert answer["name"].startswith(f"{sample.label}_")
        assert f"time_points: {sample.settings.time_points}" in answer["content"].decode()
        if view.key != "prony" and sample.label in PASCALS:
            curve = read(answer["content"])[-1]
            found = np.interp(1, curve.time, curve.modulus) * np.e
            assert found == pytest.approx(PASCALS[sample.label], rel=0.05)

    @rule()
    def reload(self):
        self.scheduler.finish()
        outline, parts = outline_of(self.store, Keys())
        before = self.store.selected.label, self.store.selected.values, self.store.view
        self.load()
        keeper = Keeper(self.store)
        for key, chunk in parts.items():
            keeper._handle_msg({"action": "part", "key": key, "offset": 0, "chunk": chunk})
        keeper._handle_msg({"action": "restore", "outline": outline, "view": ""})
        self.scheduler.finish()
        assert (self.store.selected.label, self.store.selected.values, self.store.view) == before

    @invariant()
    def the_screen_is_of_the_sample_named(self):
        view, idle = self.page.view, not self.scheduler.waiting
        results = view.scene.results if view.scene else ()
        assert (view._grid.visible and BETWEEN_SCENES not in view.words.value) == bool(view.scene)
        assert not (idle and BETWEEN_SCENES in view.words.value)
        if view.key == "samples":
            assert {r.spectrum.label for r in results} <= {s.label for s in self.store.samples}
            assert not idle or list(results) == [s.result for s in self.store.samples if s.result]
            return
        if (sample := view.sample) is None:
            assert (named(self.page), view.scene) == (None, None)
            return
        assert sample in self.store.samples
        assert named(self.page) == sample.label
        if results and sample.label in PASCALS:
            assert modulus_drawn(self.page) == pytest.approx(PASCALS[sample.label], rel=0.05)
        if idle:
            assert bool(results) == (not sample.problem)
            assert ("verdict bad" in view.words.value) == bool(sample.problem)
            assert not results or results[0].settings == sample.values
            assert sample.settings.param.values().items() >= sample.values.items()


@pytest.mark.parametrize("visits", [1, pytest.param(20, marks=pytest.mark.slow)])
def test_any_visit(visits):
    import_all_source()
    # Shrinking a failure would take many minutes, and the steps that led to it are few.
    limits = settings(max_examples=visits, stateful_step_count=25, phases=[Phase.generate])
    run_state_machine_as_test(Visit, settings=limits)


def test_a_tab_that_cannot_show_the_selected_sample_leaves_the_selection_alone():
    page = Page(VIEWS, {})
    for name in "one", "nine", "twenty":
        open_file(page.store, f"{name}.csv", FILES[name])
    page.store.select(page.store.samples[1])
    seen = []
    for key in "relaxation", "loop", "response", "prony", "transient":
        page.show(key)
        seen.append(named(page))
    assert seen == ["nine", "one", None, "nine", "nine"]


@pytest.mark.parametrize("file", ["creep.csv", "impedance.csv", "comb.csv"])
def test_the_example_leaves_when_the_first_file_arrives(file):
    page = Page(VIEWS, {})
    open_file(page.store, file, content(file))
    assert [sample.example for sample in page.store.samples] == [""]


def test_a_bead_without_its_values_leads_to_the_form():
    page = Page(VIEWS, {"view": "prony"})
    open_file(page.store, "bead.csv", content("bead.csv"))
    assert 'value="transient">Give the bead' in page.view.words.value
    assert "creep(" not in page.view.words.value


def test_a_view_is_refreshed_only_by_what_it_depends_on():
    page = Page(VIEWS, {"view": "teaching"})
    teaching = page.view
    page.show("relaxation")
    page.store.settings.smoothing = 1
    assert not teaching.stale
    page.store.display.modulus_unit = "kPa"
    assert teaching.stale
