"""A real server and a real Chromium. IRT_CHROMIUM names the browser if it is not on the PATH."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import Error, expect, sync_playwright

ROOT = Path(__file__).parents[2]
PATIENCE = 60  # seconds; only a failing test waits this long
CURVES = """name => {
    const found = {}
    for (const r of Bokeh.documents[0].get_model_by_name(name)?.renderers ?? []) {
        const {x, y, xs, ys, name: names} = r.data_source.data
        if (!r.name) continue
        if (!names) found[r.name] = [Array.from(x), Array.from(y)]
        else names.forEach((strand, n) => {  // a family has a row for each line, or each point
            const [across, up] = found[strand] ??= [[], []]
            across.push(...(xs ? xs[n] : [x[n]]))
            up.push(...(ys ? ys[n] : [y[n]]))
        })
    }
    return found
}"""
RANGE = """name => {
    const range = Bokeh.documents[0].get_model_by_name(name).x_range
    return [range.start, range.end]
}"""
POSITION = """([name, x, y]) => {
    const view = Bokeh.index.find_one(Bokeh.documents[0].get_model_by_name(name))
    const {left, top} = view.canvas_view.el.getBoundingClientRect()
    return [left + view.frame.x_scale.compute(x), top + view.frame.y_scale.compute(y)]
}"""
DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer()
    dataTransfer.items.add(new File([text], name))
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}))
}"""
KEEP_SOCKETS = """window.sockets = []
window.WebSocket = class extends WebSocket {
    constructor(...given) { super(...given); sockets.push(this) }
}"""

expect.set_options(timeout=1000 * PATIENCE)


class Visitor:
    """One person with the page open. `page` is Playwright's."""

    def __init__(self, page, url, query):
        self.page, self.errors, self.outside = page, [], []
        own = (url, "data:", "blob:")
        page.set_default_timeout(1000 * PATIENCE)
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("request", lambda r: r.url.startswith(own) or self.outside.append(r.url))
        page.add_init_script(KEEP_SOCKETS)
        page.goto(f"{url}dashboard{query}")
        page.wait_for_selector("html.ready")

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=True).click()

    def tab(self, title):
        self.click(title, "tab")

    def select(self, label, option):
        self.page.get_by_role("combobox", name=label, exact=True).select_option(label=option)

    def upload(self, file, content=None, label="Open a frequency sweep"):
        """Give a path, or a name and its content."""
        given = {"name": str(file), "mimeType": "application/octet-stream", "buffer": content}
        self.page.get_by_label(label).set_input_files(file if content is None else given)

    def download(self, name):
        """The name and the bytes of the file that a button saves."""
        if not self.page.get_by_role("button", name=name, exact=True).is_visible():
            self.click("Download")
        with self.page.expect_download() as download:
            self.click(name)
        return download.value.suggested_filename, Path(download.value.path()).read_bytes()

    def display(self, *choices):
        """Press these buttons of the Display menu."""
        self.click("Display")
        for choice in choices:
            self.click(choice)
        self.page.keyboard.press("Escape")

    def unfold(self):
        """Open the details under the verdict."""
        self.page.locator(".findings summary").filter(visible=True).click()

    def sees(self, text):
        expect(self.page.get_by_text(text).filter(visible=True).first).to_be_visible()

    def curves(self, plot):
        """By label, the x and y of each trace that the named plot has in the browser."""
        found = self.page.evaluate(CURVES, plot)
        return {label: np.array(columns, float) for label, columns in found.items()}

    def span(self, plot):
        """Where the horizontal axis of the named plot starts and ends."""
        return self.page.evaluate(RANGE, plot)

    def position(self, plot, x, y):
        """The place on the screen of a point of the named plot."""
        return self.page.evaluate(POSITION, [plot, x, y])

    def until(self, condition):
        """Wait for a function to return something true, and return that."""
        deadline = time.monotonic() + PATIENCE
        while not (value := condition()):
            assert time.monotonic() < deadline, "the page did not get there"
            self.page.wait_for_timeout(50)
        return value


@contextmanager
def serving(log, *flags, port=0):
    """The address and the process of `panel serve dashboard`, on a free port of the loopback."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        host = f"127.0.0.1:{port or probe.getsockname()[1]}"
    command = [sys.executable, "-m", "panel", "serve", "dashboard", "--liveness", *flags]
    command += ["--address=127.0.0.1", f"--port={host.split(':')[1]}"]
    command += [f"--allow-websocket-origin={host}"]
    with log.open("w") as output:
        process = subprocess.Popen(command, cwd=ROOT, stdout=output, stderr=subprocess.STDOUT)
    try:
        deadline = time.monotonic() + PATIENCE
        while not _answers(f"http://{host}/liveness"):
            assert process.poll() is None, log.read_text()
            assert time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        yield f"http://{host}/", process
    finally:
        process.terminate()
        process.wait()


def chromium_path():
    """None stands for Playwright's own Chromium."""
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    return os.environ.get("IRT_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def _answers(url):
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url):
            return True
    except OSError as problem:
        return isinstance(problem, urllib.error.HTTPError)


@pytest.fixture(scope="session")
def server_log(tmp_path_factory):
    return tmp_path_factory.mktemp("server") / "log.txt"


@pytest.fixture(scope="session")
def server(server_log):
    """The address of the server that the tests share."""
    with serving(server_log) as (url, _):
        yield url


@pytest.fixture
def own_server(tmp_path):
    """Call with flags for a server that the test may stop: a context of its address and process."""
    return lambda *flags, **options: serving(tmp_path / "log.txt", *flags, **options)


@pytest.fixture(scope="session")
def browser(unavailable):
    with sync_playwright() as playwright:
        try:
            chromium = playwright.chromium.launch(executable_path=chromium_path())
        except Error:
            unavailable("Chromium is not on the PATH, and IRT_CHROMIUM does not name it")
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser, server, server_log):
    """Call with a query to get a `Visitor`.

    The test fails on an error in the browser or the server, or on a request to another server.
    """
    visitors, logged = [], len(server_log.read_text())

    def visit(query="", size=(1280, 720), url=server, **options):
        context = browser.new_context(viewport={"width": size[0], "height": size[1]}, **options)
        visitors.append(Visitor(context.new_page(), url, query))
        return visitors[-1]

    yield visit
    for visitor in visitors:
        visitor.page.context.close()
        assert not visitor.errors
        assert not visitor.outside
    assert "Traceback" not in server_log.read_text()[logged:], server_log.read_text()[logged:]
