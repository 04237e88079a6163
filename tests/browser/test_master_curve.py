"""From a rheometer's file of isotherms to G(t), as a visitor does it."""

import numpy as np
import pytest
from playwright.sync_api import expect

from irt_core import read, reconstruct, superpose
from tests.browser.conftest import ROOT
from tests.create_data.dma import HERTZ, RUBBER, as_long_table, as_text

EXAMPLE = "?view=master&example=isotherms"


def test_a_file_of_isotherms_becomes_a_downloaded_relaxation_modulus(visit, corpus):
    file = corpus / "trios_lims_20_temperatures.txt"
    visitor = visit()
    visitor.upload(file)
    visitor.click("Make the master curve")
    visitor.sees("Shift factors, with their 95 % intervals")
    assert len(visitor.until(lambda: visitor.curves("master"))) == 2 * 20
    visitor.tab("G(t)")
    visitor.sees("Click a point, or drag an edge")
    visitor.sees("Superposes approximately")
    name, content = visitor.download("Download CSV")

    [downloaded] = read(content, name=name)
    expected = reconstruct(superpose(read(file)).spectrum)
    assert np.ptp(np.log10(downloaded.time)) > 14
    np.testing.assert_allclose(downloaded.modulus, expected.modulus[-downloaded.time.size :], 1e-6)
    assert b"Superposition is approximate for" in content
    assert file.name.encode() in content


def test_an_isotherm_is_moved_by_hand_and_left_out(visit):
    visitor = visit(EXAMPLE)
    visitor.sees("Superposition holds")

    def lowest(name="130 °C: G′"):
        return visitor.curves("master").get(name, [[np.nan]])[0][0]

    before = visitor.until(lambda: lowest() > 0 and lowest())
    longest = np.nanmax(visitor.curves("master_relaxation")["G(t)"][0])
    visitor.page.mouse.click(
        *visitor.position("master", *visitor.curves("master")["130 °C: G′"][:, 0])
    )
    visitor.sees("Manual shift (decades)")
    handle = visitor.page.get_by_role("slider").first
    for decades in 0.01, 0.02:
        handle.press("ArrowRight")
        visitor.until(lambda d=decades: lowest() == pytest.approx(before * 10**d))
    visitor.sees("Your own shifts")
    visitor.until(lambda: "moved_by=7:0.02" in visitor.page.url.replace("%3A", ":"))

    visitor.page.get_by_label("Exclude this isotherm").check()
    visitor.until(lambda: np.isnan(lowest()))
    assert np.nanmax(visitor.curves("master_relaxation")["G(t)"][0]) != longest
    name, content = visitor.download("Download .tts")
    assert name.endswith("_at_25_C_master.tts")
    assert read(content, name=name)[0].omega.size == 7 * 16


def frame_of(visitor, plot):
    """The width and height within a plot's axes."""
    script = """name => {
        const figure = Bokeh.documents[0].get_model_by_name(name)
        return [figure.inner_width, figure.inner_height]
    }"""
    return visitor.until(lambda: visitor.curves(plot)) and visitor.page.evaluate(script, plot)


@pytest.mark.parametrize("in_blocks", [False, True])
def test_a_ramp_becomes_a_master_curve_and_a_card(visit, in_blocks):
    if in_blocks:
        ramps = [RUBBER.ramp(90, hertz=[f], noise=0.005, seed=n) for n, f in enumerate(HERTZ)]
    else:
        ramps = [RUBBER.ramp(noise=0.005)]
    visitor = visit()
    visitor.upload("rubber.csv", b"\n".join(map(as_text, ramps)))
    if in_blocks:
        visitor.click("Make the master curve")
    visitor.sees("Superposition holds")
    visitor.sees("Tg (tan δ peak, 1 Hz)")
    visitor.until(lambda: frame_of(visitor, "ramp_moduli")[1] > 180)
    visitor.until(lambda: frame_of(visitor, "ramp_tan_delta")[1] > 130)
    assert len(visitor.curves("ramp_tan_delta")) == len(HERTZ) + 1
    reference = visitor.page.get_by_label("Reference temperature (°C)")
    reference.fill("25")
    reference.press("Enter")
    visitor.sees("master curve at 25 °C")
    visitor.tab("Prony & J(t)")
    visitor.sees("Misfit of the card")
    time, modulus = visitor.until(lambda: visitor.curves("prony_relaxation"))["Prony series"]
    np.testing.assert_allclose(modulus, RUBBER.material.relaxation(time), rtol=0.1)


def test_a_ramp_at_one_frequency_shows_its_transition_and_why_it_has_no_more(visit):
    visitor = visit()
    visitor.upload("rubber.csv", as_text(RUBBER.ramp(90, hertz=[1])))
    visitor.sees("no E(t)")
    visitor.sees("Tg (tan δ peak, 1 Hz)")
    assert visitor.until(lambda: visitor.curves("ramp_moduli"))
    assert b"tan" in visitor.download("Download CSV")[1]


def test_isotherms_in_time_are_superposed_and_one_is_chosen_by_a_click(visit):
    visitor = visit()
    visitor.upload("rubber.csv", as_long_table(RUBBER.tests(noise=0.005)))
    visitor.click("Make the master curve")
    visitor.sees("Superposition holds")
    visitor.display("MPa")
    drawn = visitor.until(lambda: visitor.curves("master_in_time"))
    assert len(drawn) == 9
    warmest = max(drawn, key=lambda name: drawn[name][0].max())

    def last_point():
        return visitor.curves("master_in_time")[warmest][:, 0]

    visitor.until(lambda: 0.1 < last_point()[1] < 10)
    visitor.page.mouse.click(*visitor.position("master_in_time", *last_point()))
    chosen = visitor.page.get_by_role("combobox", name="Isotherm to adjust")
    expect(chosen.locator("option:checked")).to_have_text(warmest.partition(":")[0])


def test_a_point_can_be_clicked_on_a_tab_that_was_opened_before_it_had_plots(visit):
    visitor = visit("?example=permittivity")
    visitor.tab("G(t)")
    visitor.upload(ROOT / "datasets" / "melt.csv")
    point = visitor.until(lambda: visitor.curves("moduli"))["G′"][:, 20]
    visitor.until(lambda: frame_of(visitor, "moduli")[1] > 50)
    visitor.page.mouse.click(*visitor.position("moduli", *point))
    visitor.sees("1 point excluded by you")
