"""`dashboard.plot`, for notebooks and scripts."""

import subprocess
import sys

import holoviews as hv
import numpy as np
import pytest
from bokeh.models import Plot

import dashboard
from dashboard.plots.axes import axes_of
from dashboard.plots.catalogue import CATALOGUE
from dashboard.plots.printed import figure
from irt_core import (
    InputError,
    Settings,
    Spectrum,
    StepStrain,
    batch_table,
    check_card,
    creep_compliance,
    glass_transition,
    material_properties,
    prony,
    reconstruct,
    relaxation_spectrum,
    superpose,
    time_response,
)
from irt_core.moduli.loop import closed_loop
from irt_core.synthetic.examples import example


def measured(key):
    return example(key).measurements[0]


[EXACT] = example("burgers").references
RESULT = reconstruct(measured("burgers"), Settings(left_out=[3], time_points=50))
EVERY_KIND = {
    "automatic": RESULT,
    "paper": reconstruct(measured("burgers"), Settings(conditioning="paper", time_points=50)),
    "loop": closed_loop(RESULT),
    "loop of creep": closed_loop(measured("creep")),
    "kernel": time_response(measured("permittivity")),
    "relaxation": EXACT,
    "master curve": superpose(example("isotherms").measurements),
    "series": prony(RESULT),
    "compliance": creep_compliance(RESULT),
    "trend": batch_table([RESULT] * 3, series="c", values=[1, 2, 4]).trend("crossover"),
    "card": check_card(prony(RESULT)),
    "properties": material_properties(RESULT),
    "spectrum": relaxation_spectrum(RESULT),
    "ramp": measured("ramp"),
    "transition": glass_transition(measured("ramp")),
    "bead": measured("bead"),
    **{key: measured(key) for key in ("melt", "rubber_step_strain", "creep", "impedance")},
}


def test_every_kind_in_the_catalogue_is_tried():
    assert {type(result) for result in EVERY_KIND.values()} == set(CATALOGUE)


@pytest.mark.slow
@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("result", EVERY_KIND.values(), ids=EVERY_KIND)
def test_both_backends_draw_the_same_axes(result):
    layout = dashboard.plot(result)
    sides = [(axes.x, axes.y) for axes in map(axes_of, layout)]
    expected = {(x.title, y.title, x.log, y.log) for x, y in sides}
    in_bokeh = hv.render(layout, backend="bokeh").select({"type": Plot})
    assert expected == {
        (
            *(axis.axis_label for axis in plot.axis),
            *(type(scale).__name__ == "LogScale" for scale in (plot.x_scale, plot.y_scale)),
        )
        for plot in in_bokeh
    }
    frames = [frame for frame in hv.render(layout, backend="matplotlib").axes if frame.has_data()]
    assert expected == {
        (f.get_xlabel(), f.get_ylabel(), f.get_xscale() == "log", f.get_yscale() == "log")
        for f in frames
    }
    for frame, (x, y) in zip(frames, sides, strict=True):
        assert (*frame.get_xlim(), *frame.get_ylim()) == pytest.approx((*x.limits, *y.limits))


def test_the_elements_hold_the_numbers_with_their_units():
    named = {element.group: element for element in dashboard.plot(RESULT, EXACT)[1]}
    curve, band = named["G(t)"], named["95 % band"]
    assert (type(curve), type(band), type(named["Exact G(t)"])) == (hv.Curve, hv.Area, hv.Scatter)
    assert [(d.label, d.unit) for d in curve.dimensions()] == [("t", "s"), ("G(t)", "Pa")]
    np.testing.assert_array_equal(curve["t"], RESULT.time)
    np.testing.assert_array_equal(curve["G(t)"][RESULT.reliable], RESULT.modulus[RESULT.reliable])
    np.testing.assert_array_equal(band["upper"], RESULT.upper)


def test_changing_a_plot_changes_no_other():
    before = figure([RESULT]).count(b"#1f7fd0")
    first, second = dashboard.plot(RESULT), dashboard.plot(RESULT)
    first.opts({"Curve": {"color": "red"}}, backend="bokeh")
    next(iter(first[1]))["y"][:] = 0
    curve = next(iter(second[1]))
    assert curve.opts.get(backend="bokeh").kwargs["color"] == "#1f7fd0"
    assert curve["y"][0] == RESULT.modulus[0]
    assert figure([RESULT]).count(b"#1f7fd0") == before


@pytest.mark.parametrize(
    "flawed",
    [
        Spectrum([], [], []),
        Spectrum([0, -1, np.nan, 2], [1, 1, 1, -1], [1, 1, 1, np.inf]),
        StepStrain([0, 1], [np.nan, np.nan], [0, 0]),
    ],
)
def test_a_measurement_with_little_to_draw_still_gets_its_axes(flawed):
    [plot] = dashboard.plot(flawed)
    assert hv.render(plot, backend="bokeh").xaxis.axis_label in ("ω (rad/s)", "t (s)")
    assert hv.render(plot, backend="matplotlib").axes


def test_what_cannot_be_plotted_is_named():
    with pytest.raises(InputError, match=r"no plot of a dict\. Give a single"):
        dashboard.plot({"a": RESULT})
    with pytest.raises(InputError, match="give a Relaxation"):
        dashboard.plot(RESULT, measured("melt"))


def test_the_command_starts_without_a_plotting_package():
    code = "import sys, dashboard.command, dashboard.formats; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"panel", "holoviews", "bokeh", "matplotlib"} & set(loaded)


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["bokeh", "matplotlib"])
def test_a_list_of_results_is_overlaid_with_an_entry_for_each(backend):
    other = reconstruct(measured("melt"), Settings(time_points=50))
    layout = dashboard.plot([RESULT, other, other], EXACT)
    _, relaxation = layout
    entries = [element.label.strip() for element in relaxation if element.label]
    assert len(set(entries)) == len(entries) == 4
    assert entries[:2] == ["Burgers", "Linear melt"]
    curves = [element for element in relaxation if element.group == "G(t)"]
    assert [c.data["y"][0] for c in curves] == [r.modulus[0] for r in (RESULT, other, other)]
    assert hv.render(layout, backend=backend)


def test_a_list_of_measurements_is_overlaid_and_an_empty_one_is_refused():
    (plot,) = dashboard.plot([EXACT, example("melt").references[0]])
    assert len([element for element in plot if element.label]) == 2
    with pytest.raises(InputError, match="empty"):
        dashboard.plot([])
