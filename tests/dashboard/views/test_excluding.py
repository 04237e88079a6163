"""A typed range, clicked points and automatic exclusions are one choice."""

from dataclasses import replace

import numpy as np
import pytest

from dashboard.page import history
from dashboard.page.exclusion import Exclusion
from dashboard.page.frame import Page
from dashboard.page.settings_panel import SettingsPanel
from dashboard.plots import samples
from dashboard.views import VIEWS, excluding
from irt_core import InputError, Settings, reconstruct
from irt_core.settings import as_dict
from irt_core.synthetic import materials

CLEAN = materials.sample(materials.power_law(1e3, 2, 0.3), 0.01, 100, noise=0.003)
OMEGA, LAST = CLEAN.omega, CLEAN.omega.size - 1
SPOILT = replace(CLEAN, storage=CLEAN.storage - 2 * CLEAN.storage[-1] * (OMEGA / 100) ** 2)


def opened(sweep=CLEAN, **settings):
    page = Page(VIEWS, {})
    page.store.add([sweep])
    page.store.configure(page.store.selected, settings)
    return page


def out(result):
    return sorted({*result.left_out, *(row for run in result.set_aside for row in run.rows)})


def shaded(page):
    [band] = [e for e in page.view.scene.plots["moduli"] if e.group == "Excluded range"]
    return band.data["x"]


@pytest.fixture(params=["typed", "clicked", "automatic"])
def cut(request):
    """A page whose sweep has lost its top, and the first row that is out."""
    first = out(reconstruct(SPOILT))[0]
    settings = {
        "typed": {"omega_max": 1.01 * OMEGA[first - 1]},
        "clicked": {"left_out": list(range(first, LAST + 1))},
        "automatic": {},
    }[request.param]
    return opened(CLEAN if settings else SPOILT, **settings), first


@pytest.mark.slow
def test_however_the_top_was_cut_it_is_shaded_explained_and_taken_back_alike(cut):
    page, first = cut
    store, sample = page.store, page.store.selected
    assert OMEGA[first - 1] < shaded(page)[3] < OMEGA[first]
    assert page.view.range.edges[1].location == pytest.approx(shaded(page)[3])
    assert f"{LAST + 1 - first} points excluded" in page.view.words.value
    excluding.toggle(store, [10])
    assert out(sample.result) == [10, *range(first, LAST + 1)]
    excluding.toggle(store, [first + 1])
    assert out(sample.result) == [10, *range(first + 2, LAST + 1)]
    store.configure(sample, {"omega_max": None})
    assert sample.result.left_out == (10,)
    page.view.apply(page.view.scene.summary.remedies[0])
    assert out(sample.result) == []
    assert excluding.USE_ALL not in page.view.scene.summary.remedies


@pytest.mark.slow
def test_a_drag_is_live_keeps_the_points_that_it_passes_and_is_one_step(monkeypatch):
    monkeypatch.setattr(history, "GESTURE", 0)
    page = opened(SPOILT, left_out=[4])
    store, sample, (edge, _) = page.store, page.store.selected, page.view.range.edges
    before, top = sample.values, out(sample.result)[1:]
    edge.location = 0.99 * OMEGA[7]
    assert out(sample.result) == [*range(7), *top]
    edge.location = 1e6
    edge.location = 0.99 * OMEGA[2]
    edge.tags = [1]
    assert out(sample.result) == [0, 1, 4, *top]
    assert sample.values["instrument_limits"]
    assert edge.location == pytest.approx(np.sqrt(OMEGA[1] * OMEGA[2]))
    store.undo()
    assert sample.values == before
    assert edge.location < OMEGA[0]
    edge.location = 1e6
    edge.tags = [2]
    assert "cannot go that far" in store.notice.text
    assert (sample.values, edge.location < OMEGA[0]) == (before, True)


@pytest.mark.parametrize("seed", range(4))
def test_any_series_of_edits_excludes_exactly_what_was_asked(seed):
    rng = np.random.default_rng(seed)
    rows = rng.permutation(np.r_[0 : LAST + 1, 0, 9, LAST])
    sweep = replace(CLEAN, omega=OMEGA[rows], storage=SPOILT.storage[rows], loss=CLEAN.loss[rows])
    values = as_dict(Settings(time_points=20))
    choice = Exclusion(sweep, values, reconstruct(sweep, Settings(**values)).set_aside)
    for _ in range(5):
        wanted = choice.toggled([rng.integers(rows.size)])
        if rng.random() < 0.5:
            top = bool(rng.integers(2))
            wanted = choice.with_edge(top, 10 ** (rng.uniform(0.6, 2.2) * (1 if top else -1)))
        values = values | choice.settings_for(wanted)
        result = reconstruct(sweep, Settings(**values))
        assert out(result) == np.flatnonzero(wanted).tolist()
        choice = Exclusion(sweep, values, result.set_aside)


def test_a_point_that_is_clicked_twice_leaves_no_trace():
    values = as_dict(Settings())
    choice = Exclusion(CLEAN, values)
    without = Exclusion(CLEAN, values | choice.settings_for(choice.toggled([LAST])))
    assert without.values["omega_max"] == pytest.approx(OMEGA[-2], rel=0.01)
    assert values | without.settings_for(without.toggled([LAST])) == values
    with pytest.raises(InputError, match="every point"):
        choice.settings_for(choice.toggled(range(LAST + 1)))


def test_the_checkbox_of_a_rejected_maxwell_fit_says_why_it_draws_nothing():
    two_modes = materials.sample(materials.maxwell([1e3, 30], [0.1, 10]), 0.01, 100)
    panel = SettingsPanel(opened(two_modes).store)
    panel.refresh()
    assert "misses the points" in panel._no_tail.value
    panel.store.open_example("burgers")
    panel.refresh()
    assert not panel._no_tail.value


def test_among_several_samples_only_the_points_in_use_are_drawn(cut):
    page, first = cut
    member = samples.Member(0, "cut", page.store.selected.result, (), False, "")
    [points] = samples.moduli([member], "loss")
    assert points.data["x"] == pytest.approx(OMEGA[:first])
