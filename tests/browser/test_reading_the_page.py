"""The page is easy to read, and its figures show what is on screen."""

import re
from base64 import b64decode
from xml.etree import ElementTree

import numpy as np
import pytest
from playwright.sync_api import expect

from irt_core.synthetic.examples import example

BURGERS = example().measurements[0]
FIGURE = "Bokeh.documents[0].get_model_by_name(name)"
FRAME = f"name => Bokeh.index.find_one({FIGURE}).frame.bbox.size"
HEIGHTS = f"name => [{FIGURE}.y_range.start, {FIGURE}.y_range.end]"
ZOOM = f"([name, start, end]) => {FIGURE}.x_range.setv({{start, end}})"
TITLES = f"name => [{FIGURE}.below[0].axis_label, {FIGURE}.left[0].axis_label]"
TICKS = f"""name => {{
    const axis = Bokeh.index.find_one({FIGURE}.below[0])
    return axis.compute_labels(axis.tick_coords.major[0]).items.map((label) => label.text)
}}"""
FITS = f"""name => {{
    const view = Bokeh.index.find_one({FIGURE})
    return view.el.offsetHeight - view.frame.bbox.bottom > 30
}}"""
SHORTEST_LESSON_PLOT = 175  # pixels


def table(omega, storage, loss):
    rows = (",".join(map(str, row)) for row in zip(omega, storage, loss, strict=True))
    return "\n".join(["w (rad/s),G' (Pa),G'' (Pa)", *rows]).encode()


def texts(svg):
    return {"".join(n.itertext()) for n in ElementTree.fromstring(svg).findall(".//{*}text")}


def inches(svg):
    return float(ElementTree.fromstring(svg).get("width").removesuffix("pt")) / 72


def plots(visitor):
    return visitor.page.locator(".plot:visible")


@pytest.mark.parametrize("size", [(1280, 720), (1440, 900)])
def test_the_answer_is_the_largest_plot_and_everything_fits(visit, size):
    visitor = visit(size=size)
    page = visitor.page
    expect(plots(visitor)).to_have_count(4)
    areas = {}
    for name in "relaxation", "moduli", "viscosity", "check":
        plot = page.locator(f".plot.{name}")
        expect(plot).to_be_in_viewport(ratio=1)
        areas[name] = plot.bounding_box()["width"] * plot.bounding_box()["height"]
    assert areas.pop("relaxation") > max(0.3 * size[0] * size[1], 2 * max(areas.values()))
    tabs = page.get_by_role("tab")
    assert tabs.all_inner_texts()[:3] == ["What was read", "Master curve", "G(t)"]
    assert page.get_by_role("tablist").evaluate("e => e.scrollWidth - e.clientWidth") == 0
    expect(page.get_by_role("button", name="Download")).to_have_count(1)


def test_in_large_type_no_plot_beside_the_answer_is_small(visit):
    visitor = visit()
    visitor.click("Large type")
    for name in "moduli", "viscosity", "check":
        visitor.until(lambda name=name: visitor.page.evaluate(FRAME, name)["height"] >= 160)
    for name in "relaxation", "moduli":
        expect(visitor.page.locator(f".plot.{name}")).to_be_in_viewport(ratio=1)


def test_a_plot_is_enlarged_and_slope_jumps_and_the_phase_come_on_request(visit):
    visitor = visit()
    page = visitor.page
    small = page.evaluate(FRAME, "viscosity")
    visitor.click("Enlarge Viscosity")
    expect(plots(visitor)).to_have_count(1)
    visitor.until(lambda: page.evaluate(FRAME, "viscosity")["height"] > 3 * small["height"])
    expect(page.get_by_role("button", name="Enlarge Viscosity")).to_be_focused()
    page.keyboard.press("Escape")
    expect(plots(visitor)).to_have_count(4)

    visitor.display("Always", "tan δ")
    expect(plots(visitor)).to_have_count(6)
    assert "η′ raw" in visitor.curves("jumps")
    assert visitor.curves("tan")["tan δ"][1] == pytest.approx(BURGERS.loss / BURGERS.storage)
    visitor.display("δ")
    delta = visitor.until(lambda: visitor.curves("delta"))["δ"][1]
    assert np.tan(np.radians(delta)) == pytest.approx(BURGERS.loss / BURGERS.storage)


def test_a_gel_fills_its_plot_and_a_zoomed_axis_has_ticks_throughout(visit):
    omega = np.geomspace(0.1, 100, 31)
    modulus = 500 * (1j * omega) ** 0.05
    visitor = visit()
    visitor.upload("gel.csv", table(omega, modulus.real, modulus.imag))
    visitor.until(lambda: visitor.curves("moduli")["G′"][0].size == omega.size)
    curve = visitor.curves("relaxation")["G(t)"][1]
    low, high = visitor.page.evaluate(HEIGHTS, "relaxation")
    assert np.log(np.nanmax(curve) / np.nanmin(curve)) > 0.45 * np.log(high / low)
    visitor.page.evaluate(ZOOM, ["relaxation", 0.15, 6])
    assert {"0.2", "0.5", "1", "2", "5"} <= set(visitor.page.evaluate(TICKS, "relaxation"))


def test_units_reach_plots_read_outs_linked_ranges_and_clicks(visit):
    visitor = visit()
    page = visitor.page
    visitor.display("Hz", "kPa")
    visitor.until(lambda: page.evaluate(TITLES, "moduli") == ["f (Hz)", "G′, G″ (kPa)"])
    hertz, storage = visitor.curves("moduli")["G′"]
    assert hertz == pytest.approx(BURGERS.omega / (2 * np.pi))
    assert storage == pytest.approx(BURGERS.storage / 1e3)
    expect(page.locator(".numbers")).to_contain_text(
        re.compile(r"8[34]\.\d.* kPa·s.*0\.044\d* .*Hz")
    )
    page.evaluate(ZOOM, ["moduli", 1, 100])
    assert visitor.span("relaxation") == pytest.approx(1 / (2 * np.pi * np.r_[100, 1]))
    page.mouse.click(*visitor.position("moduli", hertz[42], storage[42]))
    visitor.until(lambda: "Excluded" in visitor.curves("moduli"))
    assert visitor.curves("moduli")["Excluded"][0][0] == hertz[42]
    visitor.tab("Closed loop")
    visitor.until(lambda: visitor.curves("loop_moduli"))
    assert page.evaluate(TITLES, "loop_moduli") == ["f (Hz)", "G′, G″ (kPa)"]


def test_the_status_is_short_and_its_details_stay_open_through_a_change(visit):
    visitor = visit("?example=melt")
    page = visitor.page
    expect(page.locator(".verdict")).to_have_count(1)
    assert 1 <= page.locator(".badge").count() <= 4
    assert page.locator(".card.status").bounding_box()["height"] < 115
    assumed = page.locator(".findings li").filter(has_text="Assumed")
    expect(assumed).to_be_hidden()
    visitor.unfold()
    visitor.until(lambda: page.evaluate(FITS, "relaxation"))
    visitor.click("As in the paper")
    expect(assumed).to_contain_text("as in the paper")
    expect(assumed).to_be_visible()
    page.locator(".numbers").get_by_text("Crossover").hover()
    expect(page.locator("#tip")).to_contain_text("storage modulus rises through the loss")


def test_a_remedy_is_a_button(visit):
    visitor = visit("?instrument_limits=false")
    visitor.page.locator(".remedy").get_by_text("Find the valid range").click()
    expect(visitor.page.locator(".remedy")).to_have_count(0)
    visitor.until(lambda: "instrument_limits" not in visitor.page.url)


def test_powers_are_typeset(visit):
    rows = (f"{t},{100 * t**-0.15}" for t in np.geomspace(0.01, 4230, 60))
    visitor = visit("?view=loop")
    content = "\n".join(["t (s),G(t) (Pa)", *rows]).encode()
    visitor.upload("gel.csv", content, label="Open a sweep or a G(t)")
    visitor.sees("G(t) against the measurement")
    visitor.unfold()
    visitor.sees("4.23×10³ s")
    visitor.sees("t−0.15")
    assert not re.search(r"t\^|\de[+-]\d", visitor.page.locator(".findings").last.inner_text())


@pytest.mark.parametrize("lesson", ["sandbox", "slopes", "short"])
def test_a_lesson_has_room_for_its_plots(visit, lesson):
    visitor = visit(f"?view=teaching&lesson={lesson}")
    for place in "spectrum", "relaxation", "detail", "error":
        expect(visitor.page.locator(f".plot.sandbox_{place}")).to_be_in_viewport(ratio=1)
        assert visitor.page.evaluate(FRAME, f"sandbox_{place}")["height"] >= SHORTEST_LESSON_PLOT
    expect(visitor.page.locator(".lesson")).to_be_in_viewport(ratio=1)


def test_a_figure_has_the_units_the_zoom_and_the_curves_on_screen(visit):
    visitor = visit()
    page = visitor.page
    visitor.display("MPa")
    visitor.click("η′ branch")
    visitor.until(lambda: "η′ branch" not in visitor.curves("relaxation"))
    page.evaluate(ZOOM, ["relaxation", 0.15, 6])
    svg = visitor.download("Download SVG")[1]
    assert {"(a)", "(d)", "G(t) (MPa)", "η″ branch", "0.3", "Burgers"} <= texts(svg)
    assert "η′ branch" not in texts(svg)
    assert b'<tspan font-style="italic">G</tspan>' in svg
    assert inches(svg) == pytest.approx(17 / 2.54)

    visitor.click("Download")
    for title in "Burgers", "Viscosity", "Kramers–Kronig":
        page.get_by_role("checkbox", name=title, exact=True).filter(visible=True).last.uncheck()
    visitor.click("One column")
    svg = visitor.download("Download SVG")[1]
    assert inches(svg) == pytest.approx(8.5 / 2.54)
    assert {"(a)", "Residual (%)"}.isdisjoint(texts(svg))
    visitor.click("Enlarge Burgers")
    expect(plots(visitor)).to_have_count(1)
    figures = re.findall(rb'base64,([^"]+)', visitor.download("Download Report")[1])
    assert "Residual (%)" in texts(b64decode(figures[-1]))


def test_a_figure_of_samples_has_their_names_and_colours_and_not_the_hidden(visit):
    visitor = visit("?view=samples&example=molar_masses")
    entries = visitor.page.locator(".plot.samples_moduli .legend button")
    names = entries.all_inner_texts()
    colours = [entry.locator("path").first.get_attribute("stroke") for entry in entries.all()]
    visitor.page.get_by_role("checkbox", name=f"Show {names[-1]}").uncheck()
    visitor.until(lambda: names[-1] not in visitor.curves("samples_relaxation"))
    svg = visitor.download("Download SVG")[1]
    assert [name in texts(svg) for name in names] == [True] * (len(names) - 1) + [False]
    assert [colour.encode() in svg for colour in colours] == [True] * (len(names) - 1) + [False]


def test_an_open_menu_stays_in_a_window_that_narrows(visit):
    visitor = visit(size=(1440, 900))
    visitor.click("Download")
    last = visitor.page.get_by_role("button", name="Download PNG")
    visitor.until(lambda: last.bounding_box()["x"] > 1280)
    visitor.page.set_viewport_size({"width": 1280, "height": 720})
    assert visitor.until(lambda: (box := last.bounding_box())["x"] + box["width"] <= 1280)
