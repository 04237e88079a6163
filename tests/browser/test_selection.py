"""The page shows and downloads the sample that it names, and Undo takes any change back."""

import numpy as np
import pytest
from playwright.sync_api import expect

from irt_core import Settings, material_card, prony, read, reconstruct
from irt_core.synthetic.examples import example
from tests.dashboard.page.files import creep, sweep

CLIPBOARD = ["clipboard-read", "clipboard-write"]


def names(visitor, label):
    expect(visitor.page.locator(".subject").filter(visible=True)).to_have_text(label)


@pytest.mark.smoke
def test_a_creep_test_is_the_sample_of_every_tab(visit):
    visitor = visit()
    visitor.upload("mine.csv", creep(7))
    visitor.sees("1 sample open")
    visitor.tab("G(t)")
    visitor.until(lambda: np.nanmax(visitor.curves("relaxation")["G(t)"][1]) < 1e4)
    names(visitor, "mine")
    curve = read(visitor.download("Download CSV")[1])[-1]
    assert np.interp(1, curve.time, curve.modulus) == pytest.approx(7000 / np.e, rel=0.02)
    visitor.tab("Prony & J(t)")
    visitor.sees("Download the card")
    names(visitor, "mine")
    assert visitor.download("Download CSV")[0] == "mine_prony.csv"


def test_the_card_holds_a_value_that_was_typed_without_enter(visit):
    query = "?view=prony&solver=abaqus&poisson_ratio=0.3"
    visitor = visit(query, permissions=CLIPBOARD)
    page = visitor.page
    for n in range(1, 9):
        page.get_by_label("Poisson's ratio").fill(f"0.4{n}")
        settings = Settings(solver="abaqus", poisson_ratio=float(f"0.4{n}"))
        expected = material_card(prony(reconstruct(example().measurements[0], settings)))
        press = {"delay": 40 * (n - 1)}  # the server's answer may come while the button is down
        if n % 2:
            with page.expect_download() as download:
                page.get_by_role("button", name="Download the card").click(**press)
            assert download.value.path().read_text() == expected
        else:
            page.get_by_role("button", name="Copy the card").click(**press)
            visitor.sees("Copied to the clipboard")
            assert page.evaluate("navigator.clipboard.readText()") == expected


def test_a_value_that_is_refused_gives_a_reason_in_place_of_the_card(visit):
    visitor = visit("?view=prony&solver=abaqus&poisson_ratio=0.3")
    visitor.page.get_by_label("Poisson's ratio").fill("")
    visitor.page.get_by_role("button", name="Download the card").click(delay=200)
    expect(visitor.page.locator(".notice.problem[data-number]")).to_contain_text("bulk modulus")


def test_the_card_can_be_downloaded_on_the_first_visit_to_its_tab(visit):
    visitor = visit()
    visitor.tab("Prony & J(t)")
    visitor.sees("Download the card")
    direct = visitor.download("Download the card")
    assert direct == visitor.download("Download Card (.dat)")
    assert direct[0] == "Burgers_prony.dat"


def test_a_failure_is_still_one_after_a_reload_and_the_keys_undo_and_redo(visit):
    visitor = visit()
    page = visitor.page
    visitor.upload("mine.csv", sweep(7))
    names(visitor, "mine")
    visitor.click("Frequency range and points")
    lowest = page.get_by_label("Lowest frequency used (rad/s)")
    lowest.fill("1000")
    lowest.press("Enter")
    visitor.sees("Too few points")
    page.keyboard.press("Control+z")
    visitor.sees("Reliable from")
    expect(lowest).to_have_value("")
    page.keyboard.press("Control+Shift+z")
    visitor.sees("Too few points")
    visitor.sees("Kept in this browser")
    page.reload()
    visitor.sees("Your work is back")
    visitor.sees("Too few points")
    names(visitor, "mine")
    expect(page.locator(".plot.relaxation")).to_be_hidden()
    visitor.click("Close mine")
    names(visitor, "Burgers")
    page.locator("header").get_by_role("button", name="Undo").click()
    names(visitor, "mine")
