"""The page returns with the work, whatever became of its connection, its token or its login."""

import threading
from http.server import ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import KEEP_SOCKETS
from tests.browser.test_serving import Provider, free_port, log_in, opens, serving
from tests.dashboard.page.files import sweep

DROP = "sockets.at(-1).close(4000)"


@pytest.fixture
def page(browser):
    with browser.new_context() as context:
        context.set_default_timeout(90_000)
        context.add_init_script(KEEP_SOCKETS)
        yield context.new_page()


def work(page):
    page.wait_for_selector("html.ready")
    file = {"name": "mine.csv", "mimeType": "text/csv", "buffer": sweep()}
    page.get_by_label("Open a frequency sweep").set_input_files(file)
    expect(page.locator(".subject")).to_have_text("mine")
    expect(page.locator(".keeper [data-state=kept]")).to_contain_text("Kept in this browser")


def is_back(page):
    opens(page, text="Your work is back")
    page.wait_for_selector("html.ready")
    page.get_by_role("button", name="As in the paper").click()
    opens(page, text="Above the threshold")
    expect(page.locator(".subject")).to_have_text("mine")


def test_after_the_token_has_expired(page, tmp_path):
    with serving(tmp_path, "--session-token-expiration=20") as (url, _):
        page.goto(url)
        expired = page.evaluate("performance.now()") + 21_000
        work(page)
        page.wait_for_function(f"() => performance.now() > {expired}", polling=500)
        page.evaluate(DROP)
        is_back(page)


def test_after_a_restart_that_ends_the_login(page, tmp_path):
    flags = "--basic-auth=right", "--use-xheaders", f"--port={free_port()}"
    with serving(tmp_path, *flags) as (url, _):
        page.goto(url)
        log_in(page, "right")
        work(page)
    with serving(tmp_path, *flags):
        log_in(page, "right")
        is_back(page)


def test_after_a_login_by_oauth_has_lapsed(page, tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), Provider) as provider:
        threading.Thread(target=provider.serve_forever, daemon=True).start()
        base, port = f"http://127.0.0.1:{provider.server_port}", free_port()
        urls = {f"{name.upper()}_URL": f"{base}/{name}" for name in ("authorize", "token", "user")}
        flags = ["--oauth-provider=generic", "--oauth-key=key", "--oauth-secret=secret"]
        flags += [f"--oauth-extra-params={urls}", f"--port={port}"]
        flags += [f"--oauth-redirect-uri=http://localhost:{port}/login"]
        with serving(tmp_path, *flags) as (url, _):
            page.goto(url)
            work(page)
            page.context.clear_cookies()
            page.evaluate(DROP)
            page.get_by_role("link", name="Log in again").click()
            is_back(page)
        provider.shutdown()


def test_the_page_asks_for_persistent_storage_and_tells_the_answer(page, server):
    page.add_init_script("navigator.storage.persist = async () => true")
    page.goto(f"{server}dashboard")
    work(page)
    expect(page.get_by_title("has agreed to keep it")).to_be_attached()


def test_a_prepared_figure_is_the_same_after_a_reload_and_from_a_project(visit):
    visitor = visit("?view=samples")
    for n in 1, 2:
        visitor.upload(f"s{n}.csv", sweep(n))
        visitor.until(lambda n=n: f"s{n}" in visitor.curves("samples_relaxation"))
    visitor.select("Moduli drawn", "Loss only")
    visitor.page.locator(".legend button", has_text="s1").first.click()
    visitor.until(lambda: "s1" not in visitor.curves("samples_relaxation"))
    whole = visitor.span("samples_relaxation")
    visitor.page.mouse.move(*visitor.position("samples_relaxation", 1, 100))
    visitor.page.mouse.wheel(0, -300)
    visitor.until(lambda: visitor.span("samples_relaxation") != whole)
    figure = visitor.download("Download PNG")[1]
    project = visitor.download("Download Project")
    visitor.page.reload()
    visitor.sees("Your work is back")
    other = visit()
    other.upload(*project)
    for returned in visitor, other:
        returned.until(lambda v=returned: "s2" in v.curves("samples_relaxation"))
        assert returned.download("Download PNG")[1] == figure
