"""From a rheometer's file of isotherms to G(t), as a visitor does it."""

import numpy as np
import pytest

from irt_core import read, reconstruct, superpose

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
    visitor.select("Isotherm to adjust", "130 °C")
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
