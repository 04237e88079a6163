"""Each lesson's set-up shows what its text claims."""

from types import SimpleNamespace
from urllib.parse import parse_qsl

import numpy as np
import pytest

from dashboard.page.frame import Page
from dashboard.views import VIEWS
from dashboard.views.lessons import LESSONS
from dashboard.views.sandbox import MATERIALS, METHODS, NAMES


def lesson(key, **changes):
    page = Page(
        VIEWS, {"view": "teaching", "lesson": key} | {k: str(v) for k, v in changes.items()}
    )
    assert page.store.notice is None
    assert not page.view.problem
    return page.view


def number(view, key):
    return next((r.value for r in view.scene.readouts if r.key == key), None)


def trace(view, plot, label):
    """A curve, with the negative values that a logarithmic axis shows apart."""
    named = {element.group: element for element in view.scene.plots[f"sandbox_{plot}"]}
    x, y = named[label]["x"], named[label]["y"]
    if f"−{label}" in named:
        y = np.where(np.isnan(y), -named[f"−{label}"]["y"], y)
    return SimpleNamespace(x=x, y=y)


def test_the_slow_step_builds_late_times_and_the_fast_step_early_ones():
    def slow_and_fast(view):
        running = trace(view, "detail", "Sum so far")
        slow = running.y[running.x < 10][-1]
        return slow, running.y[-1] - slow

    view = lesson("slopes")
    slow, fast = slow_and_fast(view)
    assert slow == pytest.approx(1e4 * np.exp(-1 / 3), rel=0.02)
    assert abs(fast) < 0.02 * slow
    view.time = -2.0
    slow, fast = slow_and_fast(view)
    assert slow + fast == pytest.approx(1e4 + 3e5 * np.exp(-0.5), rel=0.005)
    assert fast > 0.9 * (slow + fast)


@pytest.mark.slow
@pytest.mark.parametrize("material", MATERIALS)
def test_the_shares_add_up_to_the_curve_that_is_drawn(material):
    view = lesson("slopes", material=material, time=-1.5)
    curve = trace(view, "relaxation", "Sum of the shares")
    drawn = np.interp(-1.5, np.log10(curve.x), curve.y)
    assert number(view, "sum") == pytest.approx(drawn, rel=2e-3)


def test_the_tail_is_made_by_the_noise_and_passes_the_threshold():
    view = lesson("tail")
    curve = trace(view, "relaxation", "G(t)")
    early, late = curve.x < 3, curve.x > 15
    assert curve.y[early] == pytest.approx(1e4 * np.exp(-curve.x[early]), rel=0.1)
    assert np.count_nonzero(np.diff(np.sign(curve.y[late]))) > 5
    assert curve.y[late].max() > 10 * number(view, "threshold")
    swing = number(view, "swing")
    view.seed = 1
    other = trace(view, "relaxation", "G(t)").y[late]
    assert np.abs(other - curve.y[late]).max() > 0.5 * np.abs(curve.y[late]).max()
    view.param.update(seed=0, noise=0.25)
    assert number(view, "swing") < swing / 4


def test_pchip_wins_on_sparse_data_and_the_spline_on_denser():
    view = lesson("sparse")
    points = trace(view, "spectrum", "η″ = G′/ω")
    assert points.x[1] / points.x[0] == pytest.approx(2, rel=0.1)
    assert number(view, "spline") > 10 * number(view, "pchip")
    pchip, spline = (np.abs(trace(view, "detail", name).y).max() for name in ("PCHIP", "Spline"))
    assert spline > 3 * pchip
    view.per_decade = 5
    assert number(view, "spline") < number(view, "pchip") < 0.5
    assert "The spline is closer" in view.words.value


def test_a_short_sweep_cannot_tell_the_twins_apart():
    view = lesson("short")
    assert number(view, "apart") < view.noise
    assert number(view, "twin") / number(view, "exact") == pytest.approx(80, rel=0.05)
    assert number(view, "found") is None
    error = trace(view, "error", "Trusted")
    assert error.x[-1] == pytest.approx(0.01)
    assert error.y.max() < 2 * view.noise
    view.lowest = 0.0
    assert number(view, "apart") > 5 * view.noise
    assert number(view, "found") is None
    view.lowest = -1.5
    assert number(view, "found") == pytest.approx(number(view, "exact"), rel=0.05)


@pytest.mark.slow
def test_the_loop_leaves_the_noise_unless_the_moduli_disagree():
    def residuals(view):
        return np.concatenate([trace(view, "detail", name).y[10:-10] for name in ("G′", "G″")])

    def likeness_of_neighbours(values):
        return np.corrcoef(values[1:], values[:-1])[0, 1]

    view = lesson("loop")
    error = number(view, "loop_error")
    assert view.noise / 2 < error < view.noise
    assert abs(residuals(view).mean()) < 0.2 * view.noise
    assert abs(likeness_of_neighbours(residuals(view))) < 0.3
    view.noise = 0.25
    assert number(view, "loop_error") < error / 3
    view.param.update(noise=1.0, loss_factor=1.5)
    assert number(view, "loop_error") / error == pytest.approx(20, rel=0.3)
    assert likeness_of_neighbours(residuals(view)) > 0.8


@pytest.mark.slow
@pytest.mark.parametrize("material", MATERIALS)
def test_the_sandbox_finds_each_material_and_noise_costs_accuracy(material):
    view = lesson("sandbox", material=material, noise=0)
    clean = number(view, "error")
    view.noise = 5.0
    assert clean < 0.2 < number(view, "error") < 5


@pytest.mark.slow
@pytest.mark.parametrize("key", LESSONS)
def test_any_position_of_the_controls_gives_plots_or_a_reason(key):
    view, rng = lesson(key), np.random.default_rng(0)
    for _ in range(8):
        values = {"material": rng.choice([*MATERIALS]), "method": rng.choice([*METHODS])}
        for name in (n for n in NAMES if n not in values):
            low, high = view.param[name].bounds
            values[name] = [low, high, view.param[name].default][rng.integers(3)]
        view.param.update(**values)
        assert "unexpectedly" not in view.problem, values
        assert "nan" not in view.numbers.value


def test_a_window_that_is_too_narrow_shows_no_plots_of_another():
    view = lesson("sandbox")
    view.lowest = 3.0
    view.highest = 2.0
    assert "at least a decade above" in view.words.value
    assert view.scene is None
    view.highest = 5.0
    assert not view.problem


@pytest.mark.slow
def test_the_link_holds_what_differs_from_the_lesson():
    page = Page(VIEWS, {"view": "teaching"})
    page.view.start("sparse")
    assert page.navigation.query == "view=teaching&lesson=sparse"
    page.view.param.update(per_decade=10, material="gel")  # 10 is the sandbox's own default
    arguments = dict(reversed(parse_qsl(page.navigation.query)))
    assert arguments.keys() == {"view", "lesson", "per_decade", "material"}
    again = Page(VIEWS, arguments).view
    assert [getattr(again, n) for n in NAMES] == [getattr(page.view, n) for n in NAMES]
    page.view.start("sparse")
    assert page.view.per_decade == 3


def test_one_visitors_lesson_does_not_reach_another():
    lesson("sparse", noise=7)
    other = Page(VIEWS, {"view": "teaching"})
    assert (other.view.noise, other.view.per_decade) == (2, 10)
    assert other.navigation.query == "view=teaching"


def test_a_bad_value_in_a_link_is_reported_and_the_rest_apply():
    page = Page(VIEWS, {"view": "teaching", "lesson": "tail", "noise": "99", "per_decade": "4"})
    assert "noise cannot be '99'" in page.store.notice.text
    assert (page.view.material, page.view.noise, page.view.per_decade) == ("maxwell", 2, 4)


def test_a_blend_fails_to_superpose_until_its_processes_share_a_law():
    failing, simple = lesson("superposition"), lesson("superposition", slow_energy=50)
    assert "Superposition fails" in failing.scene.words
    assert number(failing, "worst") > 60
    assert "Superposition holds" in simple.scene.words
    assert number(simple, "worst") < 5
