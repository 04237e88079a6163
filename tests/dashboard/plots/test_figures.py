import re
import subprocess
import sys
from base64 import b64decode
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import matplotlib.style
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard.notation import powers
from dashboard.plots import sweep
from dashboard.plots.axes import axes_of, marks_of
from dashboard.plots.drawing import draw
from dashboard.plots.legend import keys
from dashboard.plots.lettering import log_ticks
from dashboard.plots.printed import STYLE, figure
from dashboard.plots.report import report
from dashboard.plots.styles import style_of
from dashboard.plots.together import together
from irt_core import InputError, Relaxation, Settings, reconstruct, time_response
from irt_core.moduli.loop import closed_loop
from irt_core.synthetic.examples import example

BURGERS = example("burgers")
PAPER = reconstruct(BURGERS.measurements[0], Settings(conditioning="paper", time_points=50))
RINGING = replace(
    PAPER,
    modulus=np.where(PAPER.time < 1, 100.0, -10.0),
    lower=np.full(50, -20.0),
    upper=np.full(50, 200.0),
    reliable=PAPER.time < 10,
    low_end="liquid",
    high_end="open",
    settings=PAPER.settings | {"conditioning": "auto"},
)


def named(label, **others):
    return replace(PAPER, spectrum=replace(PAPER.spectrum, label=label, **others))


def drawn(line):
    return np.array(line.get_data())[:, np.isfinite(line.get_ydata())]


def texts(svg):
    return ["".join(node.itertext()) for node in ElementTree.fromstring(svg).findall(".//{*}text")]


@pytest.mark.parametrize(("kind", "start"), [("pdf", b"%PDF"), ("png", b"\x89PNG")])
def test_kinds(kind, start):
    data = figure([PAPER], BURGERS.references, kind)
    assert data.startswith(start)
    assert b"/Type3" not in data


def test_a_figure_draws_the_curves_of_the_page():
    on_page = {element.group: element for element in sweep.relaxation(PAPER)}
    [axes] = draw(together([PAPER]), ["a"]).axes
    for line, name in zip(axes.lines, ("G(t) from η″", "G(t) from η′"), strict=False):
        np.testing.assert_array_equal(line.get_xydata(), on_page[name].array())
        assert line.get_color() == style_of(on_page[name]).colour


def test_several_samples_share_their_axes_and_their_references_once():
    results = [named("shear"), named("tension", symbol="E")]
    [plot] = together(results, BURGERS.references, colours=["red", "blue"])
    assert axes_of(plot).y.title == "G(t), E(t) (Pa)"
    colours = {element.group: style_of(element).colour for element in plot}
    assert (colours["G(t)"], colours["E(t)"]) == ("red", "blue")
    assert [element.group for element in plot].count("Exact G(t)") == 1


def test_an_unknown_kind_is_refused():
    with pytest.raises(InputError, match="svg, pdf, png"):
        figure([PAPER], kind="gif")


def test_names_stay_text_and_tension_is_labelled():
    names = [r"$\frac{$", "_first", "<b>&amp;"]
    found = texts(figure([named(name, symbol="E") for name in names], with_input=True))
    assert {*names, "E(t) (Pa)", "E′, E″ (Pa)", "t (s)", "ω (rad/s)"} <= set(found)


def test_negative_values_and_the_unreliable_part_are_marked():
    [axes] = draw(together([RINGING], (), False), ["a"]).axes
    firm, faded = (line for line in axes.lines if line.get_linestyle() == ":")
    time = RINGING.time
    np.testing.assert_array_equal(drawn(firm)[0], time[(time >= 1) & (time < 10)])
    np.testing.assert_array_equal(drawn(faded)[0], time[time >= 10])
    assert set(drawn(firm)[1]) == {10}
    assert faded.get_alpha() < firm.get_alpha()
    assert {"95 % band", "Unreliable", "Negative, sign reversed"} <= set(texts(figure([RINGING])))


def test_a_long_or_flawed_reference_is_thinned():
    time = np.linspace(0, 100, 100_000)
    reference = Relaxation(time, np.where(time < 90, 1e4 * np.exp(-time), np.nan))
    [axes] = draw(together([PAPER], [reference], False), ["a"]).axes
    assert 10 < axes.lines[-1].get_xdata().size < 50


def test_each_kind_of_result_has_its_own_axes():
    kernels = [
        time_response(example(k).measurements[0]) for k in ("permittivity", "susceptibility")
    ]
    found = together([closed_loop(PAPER), *kernels], (), with_input=False)
    sides = [axes_of(plot).y for plot in found]
    assert [(y.title, y.log) for y in sides] == [
        ("G′, G″ (Pa)", True),
        ("G(t) (Pa)", True),
        ("Residual (%)", False),
        ("φ(t) (1/s)", True),
        ("χ(t) (1/s)", False),
    ]
    assert {y.title for y in sides} <= set(texts(figure([closed_loop(PAPER), *kernels])))


def test_threads_get_their_own_figures_and_leave_the_style_alone():
    before = dict(matplotlib.rcParams)
    with ThreadPoolExecutor(3) as pool:
        drawn = pool.map(lambda name: texts(figure([named(name)])), "abc")
    assert [set(found) & set("abc") for found in drawn] == [{"a"}, {"b"}, {"c"}]
    assert dict(matplotlib.rcParams) == before


@pytest.mark.slow
def test_matplotlib_is_imported_only_to_draw():
    code = "import sys, dashboard.plots.report; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = set(), [], []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text.append(data)


@pytest.mark.slow
def test_the_report_is_whole_offline_and_keeps_names_as_text():
    name = "<script>alert(1)</script>{{7*7}}"
    page = Parsed(report([named(name, notes=(name,)), PAPER], BURGERS.references))
    assert "script" not in page.tags
    assert {name, PAPER.verdict, "As in the paper", "PCHIP"} <= set(page.text)
    assert {powers(r.text) for r in PAPER.summary(BURGERS.references).readouts} <= set(page.text)
    assert "Vertical shift" not in page.text
    assert "Tassieri" in "".join(page.text)
    [link] = page.links
    assert "G(t) (Pa)" in texts(
        b64decode(re.fullmatch(r"data:image/svg\+xml;base64,(.*)", link)[1])
    )


def test_both_branches_are_named_and_a_short_axis_has_a_scale():
    assert {"G(t) from η′", "G(t) from η″"} <= set(texts(figure([PAPER])))
    flat = replace(RINGING, modulus=np.geomspace(3e4, 3e3, 50))
    assert {"3×10³", "10⁴", "3×10⁴"} <= set(texts(figure([flat])))


def test_symbols_are_italic_units_are_not_and_no_name_is_a_formula():
    svg = figure([named(r"G′ at $\bad{$")], with_input=True).decode()
    assert '<tspan font-style="italic">ω</tspan> (rad/s)' in svg
    assert r">G′ at $\bad{$<" in svg
    assert figure([named("η₀ 50% #1 a_b {c} ^")], kind="pdf", with_input=True).startswith(b"%PDF")


@pytest.mark.slow
@pytest.mark.parametrize(("width", "centimetres"), [("one", 8.5), ("two", 17)])
def test_panels_are_lettered_and_no_legend_covers_one_or_leaves_the_figure(width, centimetres):
    long = Relaxation([1, 2], [1e4, 1e4], label="A reference with a name that runs on and on " * 2)
    with matplotlib.style.context(["default", STYLE]):
        whole = draw(list(sweep.plots(RINGING, [long, *BURGERS.references]).values()), ["a"], width)
        whole.draw_without_rendering()
    assert whole.get_figwidth() * 2.54 == pytest.approx(centimetres)
    assert [frame.texts[-1].get_text() for frame in whole.axes] == ["(a)", "(b)", "(c)", "(d)"]
    for box in (frame.get_legend().get_window_extent() for frame in whole.axes):
        assert not any(box.overlaps(frame.bbox) for frame in whole.axes)
        assert 0 <= box.x0 < box.x1 <= whole.bbox.x1


def test_a_swatch_has_the_colours_of_its_curves():
    listed = {key.label: key.styles for key in keys(marks_of(sweep.viscosity(PAPER)))}
    curves = [style.colour for label in ("η′", "η″") for style in listed[label]]
    assert [style.colour for style in listed["Interpolated"]] == curves


def test_a_record_is_told_apart_from_the_curve_that_comes_of_it():
    record = example("rubber_step_strain").measurements[0]
    found = texts(figure([named(record.label), PAPER], [record, replace(record)]))
    entries = [text for text in found if record.label in text]
    assert sorted(entries) == [record.label, f"σ/γ of {record.label}", f"σ/γ of {record.label} (2)"]


@given(st.floats(-20, 20), st.floats(0.01, 40))
def test_every_logarithmic_axis_has_a_scale(start, decades):
    limits = 10**start, 10 ** (start + decades)
    labels, _ = log_ticks(limits, room=8)
    assert 3 <= len(set(labels.values())) == len(labels) <= 9
    assert limits[0] * 0.999 <= min(labels) < max(labels) <= limits[1] * 1.001


def test_the_report_has_the_consistency_plot_and_typeset_powers():
    result = reconstruct(replace(BURGERS.measurements[0], notes=("As t^-0.15 after 4.23e+03 s.",)))
    html = report([result])
    assert "As t<sup>−0.15</sup> after 4.23×10³ s." in html
    assert "Residual (%)" in texts(b64decode(Parsed(html).links[-1].partition(",")[2]))
