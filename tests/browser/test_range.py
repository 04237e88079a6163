"""The excluded range on the moduli: its shade, its reason, and its edges."""

import numpy as np
import pytest
from playwright.sync_api import expect

from irt_core import read, reconstruct
from irt_core.synthetic import materials

OMEGA = np.geomspace(0.01, 100, 33)
MODULI = materials.power_law(1e3, 2, 0.3).complex_modulus(OMEGA)
MODULI -= 2 * MODULI[-1].real * (OMEGA / 100) ** 2
ROWS = (f"{w:.6g},{g.real:.4g},{g.imag:.4g}" for w, g in zip(OMEGA, MODULI, strict=True))
SPOILT = "\n".join(["omega (rad/s),G' (Pa),G'' (Pa)", *ROWS]).encode()
EDGE = "name => Bokeh.documents[0].get_model_by_name(name).location"


@pytest.mark.slow
def test_the_excluded_range_is_shaded_dragged_undone_and_taken_back(visit):
    visitor = visit()
    page, height = visitor.page, MODULI[8].imag
    line = page.locator(".excluded").filter(visible=True)

    def grab(name):
        page.mouse.move(*visitor.position("moduli", page.evaluate(EDGE, name), height))
        page.mouse.down()

    def move_before(row):
        omega = np.sqrt(OMEGA[row - 1] * OMEGA[row])
        page.mouse.move(*visitor.position("moduli", omega, height), steps=6)

    def shade_starts():
        x = visitor.curves("moduli").get("Excluded range", [[np.nan]])[0]
        return np.searchsorted(OMEGA, x[0])

    visitor.upload("spoilt.csv", SPOILT)
    first = min(reconstruct(read(SPOILT)[0]).set_aside[0].rows)
    expect(line).to_contain_text("excluded automatically (inertia)")
    visitor.until(lambda: shade_starts() == first)

    grab("highest_frequency")
    for row in first - 3, first - 6:  # while the button is down
        move_before(row)
        expect(line).to_contain_text(f"{OMEGA.size - row} points excluded by you")
        visitor.until(lambda row=row: shade_starts() == row)
    page.mouse.up()
    assert visitor.curves("relaxation")["G(t)"][0][0] == pytest.approx(1 / OMEGA[row - 1], rel=1e-4)
    page.keyboard.press("Control+z")
    expect(line).to_contain_text("excluded automatically (inertia)")
    visitor.until(lambda: np.searchsorted(OMEGA, page.evaluate(EDGE, "highest_frequency")) == first)

    grab("lowest_frequency")
    move_before(4)
    page.mouse.up()
    expect(line).to_contain_text("4 points excluded by you")
    visitor.click("Use all points")
    expect(line).to_have_count(0)
    visitor.until(lambda: "Excluded range" not in visitor.curves("moduli"))
