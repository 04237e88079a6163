"""First screens that are rendered ahead."""

import asyncio
import time

import pytest

from dashboard.page.frame import Page
from dashboard.plots.board import READY
from dashboard.server import ready
from dashboard.views import VIEWS


@pytest.fixture(autouse=True)
def one_screen(monkeypatch):
    monkeypatch.setattr(ready, "SCREENS", 1)
    monkeypatch.setattr(ready, "_last_link", [()])
    yield
    READY.clear()


def fill():
    while ready.render_one():
        pass
    return {name: plot for name, [plot] in READY.items()}


def on_screen(page):
    return {
        name: (
            plot.heading.html.count("<button"),
            (plot.figure.x_range.start, plot.figure.y_range.end),
            {r.name: r.data_source.data["y"].tobytes() for r in plot.figure.renderers if r.name},
        )
        for name, plot in page.view.board.plots.items()
    }


@pytest.mark.slow
@pytest.mark.parametrize("link", [{}, {"example": "comb", "left_out": "3"}])
def test_a_visitor_takes_the_plots_and_sees_what_any_other_would(link):
    ahead = fill()
    first, second = Page(VIEWS, link), Page(VIEWS, link)
    assert first.view.board.plots == ahead
    assert not set(second.view.board.plots.values()) & set(ahead.values())
    assert on_screen(first) == on_screen(second)


@pytest.mark.slow
def test_the_last_link_is_made_ready_beside_the_opening_screen():
    ready.expect_more({"view": "teaching", "lesson": "tail", "noise": "3"})
    ready.expect_more({})
    assert {"relaxation", "sandbox_error"} <= fill().keys()
    ready.expect_more({"view": "no such view", "example": "none"})
    assert fill().keys() == Page(VIEWS, {}).view.board.plots.keys()


def test_nothing_is_rendered_while_the_process_is_at_work(monkeypatch):
    calls, clock = [], [0.0]
    looks = round(ready.QUIET / ready.PAUSE)
    busy = [True, *[False] * (looks - 1), True, *[False] * (looks + 1)]

    async def sleep(seconds):
        if not busy:
            raise TimeoutError
        clock[0] += seconds * busy.pop(0)

    monkeypatch.setattr(asyncio, "sleep", sleep)
    monkeypatch.setattr(time, "process_time", lambda: clock[0])
    monkeypatch.setattr(ready, "render_one", lambda: calls.append(len(busy)))
    with pytest.raises(TimeoutError):
        ready.keep_ready().send(None)  # it never waits, and a browser test may hold the event loop
    assert calls == [1, 0]
