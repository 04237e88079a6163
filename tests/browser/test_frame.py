"""The page on a shared server and in a classroom."""

import numpy as np
from playwright.sync_api import expect

from irt_core.reading.limits import MOST_BYTES
from irt_core.synthetic.examples import example
from tests.browser.conftest import DROP

BURGERS = example().measurements[0]
MARKUP = "<img src=x onerror=window.ran=1><b id=ran>$$a$$[a](x)"
STYLE = "name => getComputedStyle(document.body)[name]"


def sweep(header, repeats=1):
    columns = np.repeat([BURGERS.omega, BURGERS.storage, BURGERS.loss], repeats, axis=1)
    return "\n".join([header, *(",".join(map(str, row)) for row in columns.T)]).encode()


def test_users_text_stays_text(visit):
    visitor = visit(f"?view={MARKUP}")
    page = visitor.page
    visitor.sees(MARKUP)
    visitor.upload(f"{MARKUP}.txt", b"no numbers")
    visitor.sees(f"{MARKUP}.txt")
    content = sweep(f"{MARKUP},w (rad/s),G' (Pa),G'' (Pa)").replace(b"\n", b"\n7,")
    visitor.upload(f"{MARKUP}.csv", content)
    visitor.sees("<img src=x")
    reference = b"t (s),G(t) (Pa)\n1e-4,100\n1,100\n10,10"
    visitor.upload(f"{MARKUP}.csv", reference, label="Add a measured G(t)")
    visitor.sees("MRAE against <img")
    place = page.evaluate(
        """() => {
            const view = Bokeh.index.find_one(Bokeh.documents[0].get_model_by_name("relaxation"))
            const {left, top} = view.canvas_view.el.getBoundingClientRect()
            return [left + view.frame.x_scale.compute(1), top + view.frame.y_scale.compute(100)]
        }"""
    )
    page.mouse.move(*place)
    expect(page.locator(".bk-Tooltip").get_by_text(MARKUP)).to_be_visible()
    visitor.click("Python code")
    visitor.sees(f"read('{MARKUP}.csv'")
    visitor.tab("What was read")
    visitor.sees(f"1: {MARKUP}")
    assert page.evaluate("window.ran") is None
    assert page.locator("#ran, img, a[href=x]").count() == 0


def test_a_link_applies_all_but_its_bad_value(visit):
    visitor = visit("?example=comb&conditioning=paper&time_points=-3&interpolation=spline")
    expect(visitor.page.get_by_role("alert")).to_contain_text("time_points cannot be -3")
    expect(visitor.page.get_by_label("Interpolation")).to_have_value("Spline")
    expect(visitor.page.get_by_label("Example")).to_have_value("Comb polymer")
    visitor.tab("What was read")
    wanted = "?view=file&example=comb&conditioning=paper&interpolation=spline"
    visitor.until(lambda: visitor.page.url.endswith(wanted))


def test_files_can_be_dropped_anywhere(visit):
    visitor = visit()
    visitor.tab("What was read")
    visitor.sees("A bundled, synthetic example")
    files = {"one.csv": "w (rad/s),G' (Pa),G'' (Pa)", "two.csv": "f (Hz),G' (Pa),G'' (Pa)"}
    dropped = visitor.page.evaluate_handle(
        """files => {
            const transfer = new DataTransfer()
            for (const [name, text] of files) transfer.items.add(new File([text], name))
            return transfer
        }""",
        [[name, sweep(header).decode()] for name, header in files.items()],
    )
    visitor.page.dispatch_event("main", "drop", {"dataTransfer": dropped})
    samples = visitor.page.get_by_role("list", name="Samples", exact=True)
    expect(samples.get_by_role("listitem")).to_have_text(["one", "two"])
    expect(visitor.page.get_by_role("alert")).to_have_count(0)


def test_typed_settings_are_checked_and_move_their_sliders(visit):
    visitor = visit("?conditioning=paper&interpolation=csaps")
    entry = visitor.page.get_by_label("Or type a value")
    entry.fill("2")
    entry.press("Enter")
    expect(visitor.page.get_by_role("alert")).to_contain_text("from 0 to 1")
    entry.fill("0.99999")
    entry.press("Enter")
    visitor.sees("CSAPS smoothing parameter: 0.99999")
    visitor.until(lambda: visitor.page.url.endswith("csaps_smoothing=0.99999"))


def test_visitors_share_nothing(visit):
    first = visit()
    before = first.curves("moduli")["G′"]
    first.upload("private.csv", sweep("f (Hz),G' (kPa),G'' (kPa)"))
    first.click("As in the paper")
    first.sees("Above the threshold")
    first.sees("private")
    second = visit()
    second.sees("Reliable from")
    np.testing.assert_array_equal(second.curves("moduli")["G′"], before)
    assert second.page.get_by_text("private").count() == 0


def test_a_large_file_arrives_whole_and_one_past_the_limit_is_refused(visit, tmp_path):
    visitor = visit()
    visitor.upload("large.csv", sweep("w (rad/s),G' (Pa),G'' (Pa)", repeats=500))
    visitor.tab("What was read")
    visitor.sees(f"of {500 * BURGERS.omega.size:,} points")
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MOST_BYTES + 1)
    visitor.upload(tmp_path / "huge.csv")
    expect(visitor.page.get_by_role("alert")).to_contain_text("50 MB")


def test_themes_large_type_and_the_keyboard(visit):
    visitor = visit()
    page = visitor.page
    light, small = page.evaluate(STYLE, "color"), page.evaluate(STYLE, "fontSize")
    page.get_by_role("button", name="Large type").focus()
    for key in ("Enter", "Tab", "Enter", "Tab"):
        page.keyboard.press(key)
    assert page.evaluate(STYLE, "color") != light
    assert float(page.evaluate(STYLE, "fontSize")[:-2]) > 1.2 * float(small[:-2])
    expect(page.locator(".verdict")).to_have_css("color", page.evaluate(STYLE, "color"))
    expect(page.get_by_label("Open a frequency sweep")).to_be_focused()

    page.get_by_role("slider", name="Smoothing").press("ArrowRight")
    visitor.until(lambda: page.url.endswith("?smoothing=0.1"))
    fold = page.get_by_role("button", name="Extrapolation")
    fold.press("Enter")
    expect(fold).to_have_attribute("aria-expanded", "true")
    visitor.select("Below the lowest frequency", "Solid")
    visitor.unfold()
    visitor.sees("(your choice)")


def test_a_tablet_needs_no_sideways_scrolling(visit):
    visitor = visit(size=(820, 1180), has_touch=True)
    overflow = "e => e.scrollWidth - e.clientWidth"
    for part in ("html", "main", "aside"):
        assert visitor.page.locator(part).evaluate(overflow) == 0
    visitor.page.get_by_role("button", name="As in the paper").tap()
    visitor.sees("Above the threshold")


def test_a_dropped_connection_comes_back_with_the_work(visit):
    visitor = visit()
    visitor.upload("mine.csv", sweep("f (Hz),G' (kPa),G'' (kPa)"))
    visitor.sees("mine")
    with visitor.page.expect_navigation():
        visitor.page.evaluate("sockets.at(-1).close()")
    visitor.page.wait_for_selector("html.ready")
    visitor.until(lambda: "session" not in visitor.page.url)
    expect(visitor.page.get_by_role("button", name="Undo")).to_be_enabled()  # the same session
    visitor.click("As in the paper")
    visitor.sees("Above the threshold")
    assert visitor.download("Download CSV")[0] == "mine_Gt.csv"


def test_a_server_that_is_gone_is_reported(visit, own_server):
    with own_server() as (url, _):
        visitor = visit(url=url)
    visitor.sees("The connection to the server is lost")


def test_a_checkbox_is_toggled_by_its_label(visit):
    visitor = visit()
    visitor.click("Resolution and overlays")
    expect(visitor.page.get_by_role("checkbox", name="Maxwell fit and tail")).to_be_checked()
    visitor.page.get_by_text("Maxwell fit and tail").click()
    visitor.until(lambda: visitor.page.url.endswith("maxwell_tail=false"))


def test_in_a_narrow_window_a_refusal_is_in_sight(visit):
    visitor = visit(size=(480, 800))
    visitor.click("Frequency range and points")
    lowest = visitor.page.get_by_label("Lowest frequency used (rad/s)")
    for typed, refusal in ("much", ".notice.problem[data-number]"), ("1e9", ".verdict.bad"):
        lowest.fill(typed)
        lowest.press("Enter")
        expect(visitor.page.locator(refusal)).to_be_in_viewport()


def test_a_file_that_is_dropped_on_teaching_is_shown(visit):
    visitor = visit()
    visitor.tab("Teaching")
    visitor.sees("Sandbox")
    visitor.page.evaluate(DROP, ["mine.csv", sweep("f (Hz),G' (kPa),G'' (kPa)").decode()])
    expect(visitor.page.locator(".subject").filter(visible=True)).to_have_text("mine")
