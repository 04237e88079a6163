import numpy as np
import pytest
from bokeh.document import Document
from markupsafe import Markup

from dashboard.plots.live import LivePlot, fit
from dashboard.plots.rendering import new_figure, new_renderer
from dashboard.plots.traces import MOST_DRAWN, ORANGE, Axis, Style, Trace
from dashboard.text import Text, table, tag

X = np.geomspace(1, 1000, 7)
LINE, POINTS = Style(), Style("points")


@pytest.fixture
def plot():
    return LivePlot("test", "Title", Axis("t", "s"), Axis("G", "Pa"))


def drawn(plot):
    return {r.name: r.data_source.data for r in plot.figure.renderers if r.name}


def test_a_redraw_sends_only_the_columns_that_changed(plot):
    plot.draw([Trace(LINE, "a", X, X), Trace(POINTS, "b", X, X)])
    document, events = Document(), []
    document.add_root(plot.model)
    document.on_change(events.append)
    plot.draw([Trace(LINE, "a", X, 1.001 * X), Trace(POINTS, "b", X, X)])
    assert [event.cols for event in events] == [["y"]]
    np.testing.assert_array_equal(drawn(plot)["a"]["y"], 1.001 * X)


def test_zoom_survives_a_redraw_and_resets_with_another_subject(plot):
    plot.draw([Trace(LINE, "a", X, X)], "first")
    axis = plot.figure.y_range
    axis.update(start=20, end=30)
    plot.draw([Trace(LINE, "a", X, 1e3 * X)], "first")
    assert (axis.start, axis.end) == (20, 30)
    assert axis.reset_end > 1e6
    plot.draw([Trace(LINE, "a", X, X)], "second")
    assert axis.start < 1 < 1000 < axis.end


def test_a_trace_that_is_gone_leaves_neither_data_nor_a_legend(plot):
    plot.draw([Trace(LINE, "kept", X, X), Trace(LINE, "gone", X, X)])
    plot.draw([Trace(LINE, "kept", X, X), Trace(LINE, "negative", X, -X)])
    assert list(drawn(plot)) == ["kept"]
    assert [r.data_source.data["x"].size for r in plot.figure.renderers] == [X.size, 0]
    assert "gone" not in plot.model.children[0].text


def test_a_band_that_reaches_below_zero_runs_out_of_the_frame(plot):
    plot.draw([Trace(Style("band"), "band", X, X - 2, X + 2)])
    outline = drawn(plot)["band"]["y"]
    assert 0 < outline[0] < plot.figure.y_range.start


def test_long_traces_are_thinned(plot):
    x = np.geomspace(1, 10, 100_001)
    plot.draw([Trace(LINE, "a", x, x)])
    assert MOST_DRAWN / 2 < drawn(plot)["a"]["x"].size <= MOST_DRAWN


@pytest.mark.parametrize("log", [True, False])
@pytest.mark.parametrize("values", [[], [np.nan], [3.0], [2.0, 3.0], [-1.0, 1e-200, 1e200]])
def test_limits_hold_what_can_be_drawn(values, log):
    low, high = fit([np.array(values)], log)
    assert low < high
    assert all(low < value < high for value in values if value > (0 if log else -np.inf))
    assert not log or np.floor(np.log10(high)) > np.ceil(np.log10(low))


def test_copies_share_nothing_and_still_report_their_changes():
    first, second = new_figure(True, True), new_figure(True, True)
    assert not {m.id for m in first.references()} & {m.id for m in second.references()}
    document, events = Document(), []
    document.add_root(first)
    document.on_change(events.append)
    first.renderers.append(new_renderer(Style(colour=ORANGE)))
    first.renderers[0].data_source.data.update(x=X)
    assert len(events) == 2
    assert not second.renderers
    assert not new_renderer(LINE).data_source.data
    assert new_renderer(LINE).glyph.line_color == LINE.colour


def test_only_markup_is_html():
    assert Text("<b>$$a$$").value == "&lt;b&gt;&#36;&#36;a&#36;&#36;"
    assert Text(tag("p", "<b>", Markup("<br>"))).value == "<p>&lt;b&gt;<br></p>"
    assert "<b>" not in table(["<b>"], [["<b>"]])
