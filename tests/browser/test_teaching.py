"""The sandbox and the lessons."""

from urllib.parse import urlsplit

from playwright.sync_api import expect

from dashboard.views.lessons import LESSONS

OWN_CURVE = {
    "slopes": ("sandbox_detail", "Share of an interval"),
    "tail": ("sandbox_error", "1/t floor"),
    "sparse": ("sandbox_relaxation", "Spline"),
    "short": ("sandbox_relaxation", "Longer chains"),
    "loop": ("sandbox_spectrum", "G″ recovered"),
}


def points(visitor):
    found = visitor.curves("sandbox_spectrum")
    return found["G′"] if found else [[], []]


def test_the_sandbox_follows_the_keyboard_and_its_link_repeats_it(visit):
    visitor = visit()
    visitor.tab("Teaching")
    visitor.select("Material", "Critical gel")
    slider = visitor.page.get_by_role("slider", name="Points per decade")
    for _ in range(6):
        slider.press("ArrowLeft")
    visitor.click("New noise")
    visitor.until(lambda: visitor.page.url.endswith("material=gel&per_decade=4&seed=1"))
    other = visit(f"?{urlsplit(visitor.page.url).query}")
    expected = other.until(lambda: list(points(other)[1]))
    assert len(expected) == 6 * 4 + 1
    visitor.until(lambda: list(points(visitor)[1]) == expected)


def test_each_lesson_sets_the_page_up_and_hides_its_answer(visit):
    visitor = visit("?view=teaching", size=(820, 1180))
    for key, (plot, curve) in OWN_CURVE.items():
        lesson = LESSONS[key]
        visitor.page.get_by_role("link", name=lesson.title).press("Enter")
        visitor.until(lambda plot=plot, curve=curve: curve in visitor.curves(plot))
        visitor.until(lambda key=key: visitor.page.url.endswith(f"?view=teaching&lesson={key}"))
        visitor.sees(lesson.question)
        expect(visitor.page.get_by_text(lesson.answer)).to_be_hidden()
        visitor.page.get_by_text("Show the answer").press("Enter")
        visitor.sees(lesson.answer)
    assert visitor.page.evaluate(
        "(m => m.scrollWidth <= m.clientWidth)(document.querySelector('main'))"
    )


def test_the_controls_show_what_a_lesson_sets(visit):
    visitor = visit("?view=teaching")
    visitor.page.get_by_role("link", name=LESSONS["slopes"].title).click()
    expect(visitor.page.get_by_label("Material")).to_have_value("Two Maxwell modes")
    visitor.sees("Noise on G′ and G″ (%): 0")
    visitor.sees("Points per decade: 5")


def test_a_lessons_link_holds_under_a_prefix(visit, own_server):
    with own_server("--prefix=class") as (url, _):
        visitor = visit("?view=teaching", url=f"{url}class/")
        link = visitor.page.get_by_role("link", name=LESSONS["sparse"].title)
        address = link.evaluate("link => link.href")
        assert address.endswith("/class/dashboard?view=teaching&lesson=sparse")
        visitor.page.goto(address)
        visitor.sees("PCHIP is closer")


def test_every_lesson_fits_a_projector_and_back_returns_to_the_previous_one(visit):
    visitor = visit("?view=teaching")
    page = visitor.page
    visitor.click("Large type")
    expect(page.get_by_role("tab", name="Teaching")).to_be_in_viewport(ratio=1)
    for key, lesson in list(LESSONS.items())[1:]:
        page.get_by_role("link", name=lesson.title).click()
        visitor.until(lambda key=key: page.url.endswith(f"lesson={key}"))
        page.get_by_text("Show the answer").click()
        expect(page.get_by_role("slider").first).to_be_in_viewport(ratio=1)
        expect(page.locator(".plot.at-3").filter(visible=True)).to_be_in_viewport(ratio=1)
    page.go_back()
    visitor.sees(LESSONS["loop"].question)
    page.go_forward()
    visitor.sees(LESSONS["superposition"].question)
