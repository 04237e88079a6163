"""Nothing is lost: work comes back after a reload, Back and a restart. And the list of samples."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.conftest import Visitor
from tests.dashboard.page.files import REFERENCE, isotherms, sweep

RECORDS = """async () => {
    const found = []
    const done = asked => new Promise(resolve => asked.onsuccess = () => resolve(asked.result))
    for (const {name} of await indexedDB.databases()) {
        const database = await done(indexedDB.open(name))
        found.push(await done(database.transaction("parts").objectStore("parts").count()))
        database.close()
    }
    return found.reduce((sum, count) => sum + count, 0)
}"""
FULL = (
    """IDBObjectStore.prototype.put = () => { throw new DOMException("", "QuotaExceededError") }"""
)
SLOW_TO_DRAW = """const send = WebSocket.prototype.send
let queue = Promise.resolve()
WebSocket.prototype.send = function (part) {
    const delay = String(part).includes("document_ready") ? 4000 : 0
    queue = queue.then(() => new Promise(resolve => setTimeout(resolve, delay)))
    queue = queue.then(() => send.call(this, part))
}"""


def lists(visitor, *names):
    """The open samples are these, and the browser has kept them."""
    rows = visitor.page.locator(".samples li:not(.head, .unopened) .name")
    expect(rows).to_have_text(list(names))
    expect(visitor.page.locator(".keeper [data-state=kept]")).to_be_attached()


def shows_the_example(visitor):
    expect(visitor.page.get_by_label("Example", exact=True)).to_have_value("Two-mode Burgers")
    expect(visitor.page.locator(".samples")).to_be_hidden()


def arrive(visitor, action):
    action()
    visitor.page.wait_for_selector("html.ready")


def level(visitor, kilopascals, name="G(t)", plot="relaxation"):
    """Wait for the G(t) of one Maxwell mode of this modulus, whose time is 1 s."""

    def drawn():
        time, modulus = visitor.curves(plot).get(name, np.ones((2, 1)))
        return np.interp(1, time, modulus) == pytest.approx(kilopascals * 1000 / np.e, rel=0.05)

    visitor.until(drawn)


def rename(visitor, old, new):
    visitor.click(f"Rename {old}")
    visitor.page.get_by_label("New name").fill(new)
    visitor.page.keyboard.press("Enter")


def working(visit, **options):
    visitor = visit(**options)
    visitor.upload("mine.csv", sweep(2))
    lists(visitor, "mine")
    return visitor


def test_a_reload_brings_back_samples_names_settings_references_and_files(visit):
    visitor = working(visit)
    visitor.upload("measured.csv", REFERENCE, label="Add a measured G(t)")
    visitor.sees("against measured")
    rename(visitor, "mine", "Renamed")
    visitor.page.get_by_label("Temperature (°C)").fill("37")
    visitor.page.keyboard.press("Enter")
    visitor.click("As in the paper")
    visitor.until(lambda: "paper" in visitor.page.url)
    lists(visitor, "Renamed")
    before = visitor.download("Download CSV")
    arrive(visitor, visitor.page.reload)
    lists(visitor, "Renamed")
    expect(visitor.page.get_by_label("Temperature (°C)")).to_have_value("37")
    visitor.sees("against measured")
    assert visitor.download("Download CSV") == before
    visitor.select("Frequency unit", "Hz")  # which needs the file itself
    visitor.until(lambda: visitor.curves("moduli")["G′"][0].max() > 600)


def test_a_file_of_many_chunks_comes_back(visit):
    visitor = visit()
    header, *rows = sweep(3).splitlines()
    visitor.upload("large.csv", b"\n".join([header, *(row for row in rows for _ in range(1500))]))
    lists(visitor, "large")
    arrive(visitor, visitor.page.reload)
    lists(visitor, "large")
    level(visitor, 3)


def test_back_and_forward_move_between_tabs_and_back_from_elsewhere_restores(visit, server):
    visitor = working(visit)
    page, selected = visitor.page, visitor.page.get_by_role("tab", selected=True)
    for title, key in ("Samples", "samples"), ("Closed loop", "loop"):
        visitor.tab(title)
        visitor.until(lambda key=key: page.url.endswith(f"view={key}"))
    for move, title in (
        (page.go_back, "Samples"),
        (page.go_back, "G(t)"),
        (page.go_forward, "Samples"),
    ):
        move()
        expect(selected).to_have_text(title)
    visitor.sees("One sample is open")
    lists(visitor, "mine")
    page.goto(f"{server}liveness")
    arrive(visitor, page.go_back)
    lists(visitor, "mine")
    expect(selected).to_have_text("Samples")


def test_work_outlives_a_restart_of_the_server(visit, own_server):
    with own_server() as (url, _):
        visitor = visit(url=url)
        visitor.upload("melt.csv", isotherms(5))
        visitor.click("Make the master curve")
        lists(visitor, "Melt, master curve at 20 °C")
    visitor.sees("The connection to the server is lost")
    with own_server(port=int(url.split(":")[2].strip("/"))):
        visitor.sees("Your work is back")
        lists(visitor, "Melt, master curve at 20 °C")
        visitor.tab("G(t)")
        level(visitor, 1)


def test_what_is_computed_while_a_slow_browser_draws_the_page_arrives(visit, server):
    page = visit().page.context.new_page()
    page.add_init_script(SLOW_TO_DRAW)
    visitor = Visitor(page, server, "?example=isotherms&view=loop")
    visitor.until(lambda: visitor.curves("loop_recovered"))


def test_a_tab_that_was_off_screen_comes_back_with_its_looks(visit):
    visitor = visit()
    plot = visitor.page.locator(".plot.relaxation")
    place = plot.bounding_box()
    visitor.tab("Samples")
    visitor.sees("One sample is open")
    expect(plot).to_be_hidden()
    visitor.tab("G(t)")
    expect(plot).to_be_visible()
    assert plot.bounding_box() == place


def test_starting_afresh_leaves_nothing(visit):
    visitor = working(visit)
    assert visitor.page.evaluate(RECORDS) == 1
    visitor.click("Start afresh")
    visitor.until(lambda: visitor.page.evaluate(RECORDS) == 0)
    arrive(visitor, visitor.page.reload)
    shows_the_example(visitor)


def test_each_tab_has_its_own_work_and_that_of_a_closed_one_is_offered(visit, server):
    first = working(visit)
    second = Visitor(first.page.context.new_page(), server, "")
    shows_the_example(second)
    second.upload("other.csv", sweep(5))
    lists(second, "other")
    for visitor, name in (first, "mine"), (second, "other"):
        arrive(visitor, visitor.page.reload)
        lists(visitor, name)
    second.page.close()
    third = Visitor(first.page.context.new_page(), server, "")
    expect(third.page.locator("#earlier")).to_contain_text(": other.")
    third.click("Reopen")
    level(third, 5)
    third.until(lambda: third.page.evaluate(RECORDS) == 2)  # it has moved, and was not copied


def test_a_duplicated_tab_goes_its_own_way(visit):
    first = working(visit)
    with first.page.expect_popup() as opened:
        first.page.evaluate("open(location.href)")  # which copies the tab's storage
    copy = opened.value
    copy.get_by_role("button", name="Close mine").click()
    expect(copy.locator(".samples")).to_be_hidden()
    arrive(first, first.page.reload)
    lists(first, "mine")


def test_a_link_shows_what_it_names_and_the_work_is_still_there(visit, server):
    visitor = working(visit)
    page = visitor.page
    arrive(visitor, lambda: page.goto(f"{server}dashboard?example=comb&conditioning=paper"))
    expect(page.get_by_label("Example", exact=True)).to_have_value("Comb polymer")
    expect(page.locator("#earlier")).to_contain_text(": mine.")
    for way_home in page.go_back, lambda: page.goto(f"{server}dashboard"):
        arrive(visitor, way_home)
        lists(visitor, "mine")
        level(visitor, 2)


def test_leaving_is_warned_of_only_if_the_work_could_not_be_kept(visit):
    visitor, dialogs = working(visit), []
    visitor.page.on("dialog", lambda dialog: (dialogs.append(dialog.type), dialog.accept()))
    visitor.click("mine")
    arrive(visitor, visitor.page.reload)
    assert dialogs == []
    visitor.page.evaluate(f"() => {{ {FULL} }}")
    visitor.upload("more.csv", sweep(3))
    visitor.sees("could not keep your work")
    visitor.click("more")
    arrive(visitor, visitor.page.reload)
    assert dialogs == ["beforeunload"]
    lists(visitor, "mine")


def test_a_reference_does_not_follow_to_the_next_sweep_of_a_file(visit):
    visitor = visit()
    visitor.upload("two.csv", isotherms(1, ("Soft", "Hard")))
    visitor.sees("2 sweeps")
    visitor.upload("measured.csv", REFERENCE, label="Add a measured G(t)")
    visitor.until(lambda: "measured" in visitor.curves("relaxation"))
    visitor.page.get_by_role("button", name="Hard").click()
    visitor.until(lambda: "measured" not in visitor.curves("relaxation"))
    expect(visitor.page.get_by_text("against measured").filter(visible=True)).to_have_count(0)
    visitor.page.get_by_role("button", name="Soft").first.click()
    visitor.until(lambda: "measured" in visitor.curves("relaxation"))


def test_an_export_that_is_opened_again_keeps_its_name_through_a_correction(visit):
    visitor = working(visit)
    visitor.upload(*visitor.download("Download CSV"))
    lists(visitor, "mine", "mine (2)")
    visitor.click("mine")
    visitor.tab("Samples")
    level(visitor, 2, "mine", "samples_relaxation")
    visitor.select("Frequency unit", "Hz")
    visitor.until(lambda: np.nanmin(visitor.curves("samples_relaxation")["mine"][0]) < 0.005)
    lists(visitor, "mine", "mine (2)")
    expect(visitor.page.locator(".samples .chosen .name")).to_have_text("mine")


def test_a_full_project_can_replace_the_open_samples_or_fill_the_page(visit):
    author = visit()
    author.upload("many.csv", isotherms(1, [f"Batch {n}" for n in range(1, 21)]))
    author.page.get_by_label("Show all of many.csv").click()
    author.sees("20 samples")
    author.click("Save or open a project")
    project = author.download("Save Project")

    visitor = visit()
    for n in 1, 2, 3:
        visitor.upload(f"mine {n}.csv", sweep(n))
    lists(visitor, "mine 1", "mine 2", "mine 3")
    rows = visitor.page.locator(".samples .name")
    visitor.upload(*project)
    visitor.click("Replace mine")
    expect(rows.first).to_contain_text("Batch 1")
    visitor.page.locator(".notice").get_by_role("button", name="Undo").click()
    lists(visitor, "mine 1", "mine 2", "mine 3")
    visitor.upload(*project)
    visitor.click("Add the first 17")
    expect(rows).to_have_count(20)
    expect(visitor.page.locator(".keeper [data-state=kept]")).to_be_attached()
    arrive(visitor, visitor.page.reload)
    expect(rows.first).to_have_text("mine 1")
    expect(rows.last).to_contain_text("Batch 17")


def test_samples_are_hidden_renamed_and_closed_in_the_list(visit):
    visitor = visit("?view=samples")
    for n, name in enumerate("ab", 1):
        visitor.upload(f"{name}.csv", sweep(n))
    rename(visitor, "a", "<b>Soft</b>")
    level(visitor, 1, "<b>Soft</b>", "samples_relaxation")
    visitor.page.get_by_label("Show b", exact=True).click()
    visitor.sees("1 of 2 samples")
    visitor.until(lambda: "b" not in visitor.curves("samples_relaxation"))
    visitor.click("Show all")
    level(visitor, 2, "b", "samples_relaxation")
    visitor.click("Hide all")
    visitor.sees("There is no sample to compare")
    visitor.click("Close all")
    shows_the_example(visitor)


def test_the_page_cites_the_paper_and_links_to_a_manual_that_needs_no_network(visit):
    visitor = visit()
    visitor.click("after Ramírez and Tassieri (2026)")
    visitor.sees("A Model-Free, Quadrature-Free Reconstruction")
    with visitor.page.expect_popup() as opened:
        visitor.click("Manual", "link")
    manual = opened.value
    expect(manual.get_by_role("heading", level=1)).to_have_text("Getting started")
    assert manual.locator("img").first.evaluate("image => image.decode().then(() => image.width)")
    manual.get_by_role("navigation").get_by_role("link", name="Serving").click()
    manual.get_by_role("link", name="more processes").click()
    expect(manual.get_by_role("heading", name="More processes or hosts")).to_be_in_viewport()
