"""Plots on the page: what HoloViews renders, and what is written into it afterwards."""

import holoviews as hv
import numpy as np
import pytest
from bokeh.document import Document
from hypothesis import example, given
from hypothesis import strategies as st
from markupsafe import Markup

from dashboard.plots.axes import OMEGA, TIME, Axes, Axis, Strand, axes_of, strands_of
from dashboard.plots.board import READY, Board
from dashboard.plots.lettering import log_ticks
from dashboard.plots.live import LivePlot
from dashboard.plots.ranges import MOST_DRAWN, fit
from dashboard.plots.styles import BAND, ORANGE, VISCOUS, Style, style_of
from dashboard.text import Text, table, tag

X = np.geomspace(1, 1000, 7)
LINE, POINTS, RULE = Style(), Style("points"), Style("rule", dash="dashed")
AXES = Axes(TIME, Axis("G", "Pa"))


def overlay(*traces, axes=AXES):
    return axes.plot("Title", [axes.trace(*trace) for trace in traces])


@pytest.fixture
def plot():
    return LivePlot("test", overlay((LINE, "first", X, X)))


def drawn(plot):
    return {r.name: r.data_source.data for r in plot.figure.renderers if r.name}


def every_kind(x):
    gapped = np.where(np.arange(x.size) == 3, np.nan, x)
    traces = [
        AXES.band(BAND, "band", x, gapped - 2, x + 2),
        AXES.rule(RULE, "rule", x[:2]),
        AXES.trace(VISCOUS, "points", x, 2 * x),
        AXES.trace(Style(colour=ORANGE, alpha=0.5), "line", x, gapped),
    ]
    return AXES.plot("Title", traces)


@pytest.mark.parametrize("first", [every_kind(X), overlay()], ids=["same styles", "new styles"])
def test_what_is_written_is_what_holoviews_would_render(first):
    live, later = LivePlot("test", first), every_kind(np.geomspace(0.5, 70, 11))
    live.draw(later)
    fresh = hv.render(later, backend="bokeh")
    written = [renderer for renderer in live.figure.renderers if renderer.name]
    for ours, theirs in zip(written, fresh.renderers, strict=True):
        assert ours.glyph.properties_with_values() == theirs.glyph.properties_with_values()
        for name, column in theirs.data_source.data.items():
            np.testing.assert_array_equal(ours.data_source.data[name], column)
    for name in ("x_range", "y_range"):
        ours, theirs = getattr(live.figure, name), getattr(fresh, name)
        assert (ours.start, ours.end) == (theirs.start, theirs.end)
    assert [a.axis_label for a in live.figure.axis] == [a.axis_label for a in fresh.axis]


def test_a_style_is_read_back_from_the_options_of_its_element():
    styles = [BAND, RULE, VISCOUS, Style(colour=ORANGE, alpha=0.5)]
    assert [style_of(element) for element in every_kind(X)] == styles
    red = AXES.trace(LINE, "a", X, X).opts(color="red", backend="bokeh", clone=True)
    assert style_of(red).colour == "red"
    assert style_of(AXES.trace(LINE, "a", X, X)) == LINE


def test_only_what_is_equal_in_every_way_is_made_once():
    first = overlay((LINE, "a", X, X))
    assert overlay((LINE, "a", X.copy(), X.copy())) is first
    others = [
        overlay((LINE, "a", X, np.nextafter(X, 0))),
        overlay((LINE, "b", X, X)),
        overlay((POINTS, "a", X, X)),
        overlay((LINE, "a", X, X), axes=Axes(TIME, Axis("G", "kPa"))),
        overlay((LINE, "a", X, X), axes=Axes(TIME, Axis("G", "Pa", log=False))),
        AXES.plot("Another", first),
        AXES.plot("Title", [AXES.trace(LINE, "a", X, X, legend="")]),
    ]
    assert len({first, *others}) == 1 + len(others)


def test_a_redraw_sends_only_the_columns_that_changed(plot):
    plot.draw(overlay((LINE, "a", X, X), (POINTS, "b", X, X)))
    document, events = Document(), []
    document.add_root(plot.model)
    document.on_change(events.append)
    plot.draw(overlay((LINE, "a", X, 1.001 * X), (POINTS, "b", X, X)))
    assert [event.cols for event in events] == [["y"]]
    np.testing.assert_array_equal(drawn(plot)["a"]["y"], 1.001 * X)


def test_zoom_survives_a_redraw_and_resets_with_another_subject(plot):
    plot.draw(overlay((LINE, "a", X, X)), "first")
    axis = plot.figure.y_range
    axis.update(start=20, end=30)
    plot.draw(overlay((LINE, "a", X, 1e3 * X)), "first")
    assert (axis.start, axis.end) == (20, 30)
    assert axis.reset_end > 1e6
    plot.draw(overlay((LINE, "a", X, X)), "second")
    assert axis.start < 1 < 1000 < axis.end


def test_a_trace_that_is_gone_leaves_neither_data_nor_a_legend(plot):
    plot.draw(overlay((LINE, "kept", X, X), (LINE, "gone", X, X)))
    plot.draw(overlay((LINE, "kept", X, X), (LINE, "negative", X, -X)))
    assert list(drawn(plot)) == ["kept"]
    assert [r.data_source.data["x"].size for r in plot.figure.renderers] == [X.size, 0]
    assert "gone" not in plot.heading.html


def test_a_band_that_reaches_below_zero_runs_out_of_the_frame(plot):
    plot.draw(AXES.plot("Title", [AXES.band(BAND, "band", X, X - 2, X + 2)]))
    outline = drawn(plot)["band"]["y"]
    assert 0 < outline[-1] < plot.figure.y_range.start


@pytest.mark.parametrize("style", [LINE, POINTS])
def test_long_traces_are_thinned(plot, style):
    x = np.geomspace(1, 10, 100_001)
    plot.draw(overlay((style, "a", x, x)))
    assert MOST_DRAWN / 2 < drawn(plot)["a"]["x"].size <= MOST_DRAWN


@given(st.text(st.characters(), min_size=1, max_size=12))
@example("trait_names")
@example("\0")
@example("{x} $a$")
def test_any_name_can_stand_in_a_plot(name):
    twice = [AXES.trace(LINE, name, X, X), AXES.trace(POINTS, name, X, X)]
    assert [style_of(element) for element in AXES.plot(name, twice)] == [LINE, POINTS]


@pytest.mark.parametrize("log", [True, False])
@pytest.mark.parametrize("values", [[], [np.nan], [3.0], [2.0, 3.0], [-1.0, 1e-200, 1e200]])
def test_limits_hold_what_can_be_drawn(values, log):
    low, high = fit([np.array(values)], log)
    assert low < high
    assert all(low < value < high for value in values if value > (0 if log else -np.inf))
    assert not log or len(log_ticks((low, high), room=8)[0]) >= 3


def test_two_plots_of_one_overlay_share_nothing_and_report_their_changes():
    shared = overlay((LINE, "a", X, X))
    first, second = LivePlot("test", shared), LivePlot("test", shared)
    for live in first, second:
        live.draw(shared)
    assert not {m.id for m in first.model.references()} & {m.id for m in second.model.references()}
    document, events = Document(), []
    document.add_root(first.model)
    document.on_change(events.append)
    first.draw(overlay((LINE, "a", X, 2 * X), (Style(colour=ORANGE), "b", X, X)))
    assert {type(event).__name__ for event in events} == {
        "ColumnDataChangedEvent",
        "ModelChangedEvent",
    }
    [untouched] = second.figure.renderers
    np.testing.assert_array_equal(untouched.data_source.data["y"], X)
    assert untouched.glyph.line_color == LINE.colour


def test_a_board_links_frequency_and_time_and_hides_what_is_not_wanted():
    def against(x, values):
        return overlay((POINTS, "a", values, X), axes=Axes(x, AXES.y))

    plots = {
        "low": against(OMEGA, X),
        "high": against(OMEGA, 1e3 * X),
        "time": against(TIME, 1 / X),
        "warmth": against(Axis("T", "K", log=False), 300 + X),
    }
    board = Board()
    board.show(plots)
    low, high, time, warmth = (board.plots[name].figure.x_range for name in plots)
    assert low is high
    assert low.start < 1 < 1e6 < low.end
    assert (time.start, time.end) == (1 / low.end, 1 / low.start)
    assert 200 < warmth.start < 301
    board.show({name: plots[name] for name in ("time", "low")})
    assert [m.css_classes[-1] for m in board.model.children if m.visible] == ["time", "low"]


def test_a_plot_that_was_rendered_ahead_goes_to_one_board_and_shows_its_data(plot, monkeypatch):
    monkeypatch.setitem(READY, "test", [plot])
    first, second = Board(), Board()
    for board in first, second:
        board.show({"test": overlay((POINTS, "mine", X, X))})
        assert list(drawn(board.plots["test"])) == ["mine"]
    assert first.plots["test"] is plot
    assert second.plots["test"] is not plot


def test_only_markup_is_html():
    assert Text("<b>$$a$$").value == "&lt;b&gt;&#36;&#36;a&#36;&#36;"
    assert Text(tag("p", "<b>", Markup("<br>"))).value == "<p>&lt;b&gt;<br></p>"
    assert "<b>" not in table(["<b>"], [["<b>"]])


@pytest.mark.parametrize("style", [LINE, VISCOUS])
def test_a_family_has_one_renderer_and_a_colour_for_each_strand(style):
    def family(count):
        strands = [Strand(f"{n} K", f"#0000{n:02x}", X, (n + 1) * X) for n in range(count)]
        return AXES.plot("Title", [AXES.family(style, "Isotherms", strands)])

    live = LivePlot("test", family(1))
    live.draw(family(100))
    [renderer] = live.figure.renderers
    data = renderer.data_source.data
    colours = dict(zip(data["name"], data[renderer.glyph.line_color.field], strict=True))
    assert colours == {f"{n} K": f"#0000{n:02x}" for n in range(100)}
    assert live.figure.y_range.end > 100 * X[-1]
    [element] = family(3)
    assert [(s.name, s.y[0]) for s in strands_of(element)] == [("0 K", 1), ("1 K", 2), ("2 K", 3)]


def test_a_plot_that_joins_a_board_leaves_the_shared_zoom_alone():
    board, plot = Board(), overlay((LINE, "a", X, X))
    board.show({"first": plot}, "sample")
    board.plots["first"].figure.x_range.update(start=2, end=3)
    board.show({"first": plot, "second": plot}, "sample")
    assert {axes_of(seen).x.limits for seen in board.as_seen().values()} == {(2, 3)}
    board.show({"second": plot}, "another")
    assert axes_of(board.as_seen()["second"]).x.limits[1] > X[-1]


def test_elements_that_differ_only_in_their_numbers_keep_them_apart():
    first = AXES.trace(LINE, "a", X, X)
    hv.render(AXES.plot("Title", [first]), backend="bokeh")
    second = AXES.trace(LINE, "a", X[:3], 2 * X[:3])
    assert (first.range("y"), second.range("y")) == ((1, X[-1]), (2, 2 * X[2]))
    assert (len(first.dataset), len(second.dataset)) == (X.size, 3)
    del first
    assert (second.group, style_of(second)) == ("a", LINE)
