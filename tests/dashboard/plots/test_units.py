"""The units that a visitor asks for."""

import numpy as np
import pytest

from dashboard.plots.axes import OMEGA, TIME, Axes, Axis, Strand, axes_of, marks_of
from dashboard.plots.styles import BAND, Style
from dashboard.plots.units import SI, Units
from irt_core.data.summary import Readout

X = np.geomspace(1, 1000, 7)
ASKED = Units("Hz", "kPa")


def test_every_kind_of_element_follows_its_axes():
    axes = Axes(OMEGA, Axis("η′", "Pa·s"))
    strands = [Strand("cold", "#0000ff", X, 2 * X), Strand("hot", "#ff0000", X, 3 * X)]
    traces = [
        axes.trace(Style(), "line", X, X),
        axes.band(BAND, "band", X, X, 2 * X),
        axes.rule(Style("rule"), "rule", X[:2]),
        *(axes.family(Style(kind), kind, strands) for kind in ("line", "points")),
    ]
    given = axes.plot("Title", traces)
    shown = ASKED.plot(given)
    assert (axes_of(shown).x.title, axes_of(shown).y.title) == ("f (Hz)", "η′ (kPa·s)")
    assert axes_of(shown).y.limits == pytest.approx(np.divide(axes_of(given).y.limits, 1e3))
    for before, after in zip(marks_of(given), marks_of(shown), strict=True):
        assert (before.entry, before.style) == (after.entry, after.style)
        for name, values in before.columns.items():
            np.testing.assert_allclose(
                after.columns[name], values / (2 * np.pi if name == "x" else 1e3)
            )
    assert SI.plot(given) is given


def test_a_compliance_goes_the_other_way_and_time_stays():
    axes = Axes(TIME, Axis("J(t)", "1/Pa"))
    [mark] = marks_of(shown := ASKED.plot(axes.plot("", [axes.trace(Style(), "J", X, 1e-6 * X)])))
    assert axes_of(shown).y.unit == "1/kPa"
    np.testing.assert_allclose([mark.columns["x"], mark.columns["y"]], [X, 1e-3 * X])


def test_a_read_out_takes_its_uncertainty_along():
    assert ASKED.readout(Readout("g", "Gₑ", 4231.7, "Pa", 62)).text == "4.23 ± 0.06 kPa"
    assert ASKED.readout(Readout("w", "Crossover", 2 * np.pi, "rad/s")).text == "1 Hz"
    assert ASKED.readout(Readout("tau", "τ", 3, "s")).text == "3 s"
