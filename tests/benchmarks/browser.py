"""How long the browser's main thread is busy, on a fresh page and after an afternoon's work.

python tests/benchmarks/browser.py [--beside CHECKOUT] [--repeats N]

Busy time is the processor time of Chromium's main thread, from an action until the page and the
server are at rest. The used page has had every tab visited, each with something to show, and
holds 20 samples. Going back to a tab that has a new upload to draw is the work of an upload that
changes the tab, and has that mark. All the files are synthetic.
"""

import argparse
import os
import shutil
import signal
import time
from contextlib import ExitStack
from itertools import count
from pathlib import Path

import numpy as np
from load import check, cpu
from playwright.sync_api import sync_playwright
from sweeps import sweep_file
from visitor import PATIENCE, ROOT, server

from irt_core.export.project import MOST_SAMPLES
from irt_core.synthetic.examples import content, examples

REST = 0.5  # seconds without a message, in which the browser works for at most RESTING of them
RESTING = 0.02
UPLOAD, UPLOAD_TO_ANOTHER_TAB, GOING_BACK = 2, 3, 1.5  # the marks, over a fresh upload
SEEDS = count()


class Timed:
    """A page whose actions give the seconds for which they kept the browser busy."""

    def __init__(self, browser, host, process):
        self.page = browser.new_page(viewport={"width": 1440, "height": 900})
        self.page.set_default_timeout(1000 * PATIENCE)
        self._process, self._messages = process, 0
        self.page.on("websocket", lambda socket: socket.on("framereceived", self._received))
        self._tools = self.page.context.new_cdp_session(self.page)
        self._tools.send("Performance.enable", {"timeDomain": "threadTicks"})
        self.page.goto(f"http://{host}/")
        self.page.wait_for_selector("html.ready")
        # Found once: a search of the page takes the same thread, and grows with the page.
        self.input = self.page.locator(".upload.main input[type=file]").element_handle()
        self.tabs = {tab.get_attribute("value"): tab for tab in self._all("[role=tab]")}
        self._rest()

    def upload(self, data=None):
        seed = next(SEEDS)
        file = {"name": f"{seed}.csv", "mimeType": "text/csv", "buffer": data or sweep_file(seed)}
        return self.measure(lambda: self.input.set_input_files(file))

    def turn_to(self, key):
        return self.measure(lambda: self.tabs[key].evaluate("tab => tab.click()"))

    def slide(self):
        slider = self.page.get_by_role("slider", name="Smoothing").element_handle()
        slider.focus()
        self._rest()
        return self.measure(lambda: self.page.keyboard.press("ArrowRight"))

    def _all(self, selector):
        return self.page.locator(selector).element_handles()

    def _received(self, _):
        self._messages += 1

    def _busy(self):
        metrics = self._tools.send("Performance.getMetrics")["metrics"]
        return next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")

    def measure(self, action):
        start, messages = self._busy(), self._messages
        action()
        deadline = time.monotonic() + PATIENCE
        while self._messages == messages:
            assert time.monotonic() < deadline, "the server did not answer"
            self.page.wait_for_timeout(50)
        return self._rest() - start

    def _rest(self):
        """The server renders for later visitors while it is idle, so it is waited for briefly."""
        patience = time.monotonic() + 10 * REST
        while True:
            messages, busy, served = self._messages, self._busy(), cpu(self._process)
            self.page.wait_for_timeout(1000 * REST)
            now, serving = self._busy(), cpu(self._process) - served > RESTING
            if messages != self._messages:
                patience = time.monotonic() + 10 * REST
            elif now - busy < RESTING * REST and not (serving and time.monotonic() < patience):
                return now


def fresh(browser, servers, repeats):
    """By checkout, the medians of an upload and of a slider's step. The checkouts take turns."""
    rows = {checkout: [] for checkout in servers}
    for _ in range(repeats):
        for checkout, running in servers.items():
            timed = Timed(browser, *running)
            rows[checkout].append((timed.upload(), np.median([timed.slide() for _ in range(3)])))
            timed.page.close()
    return {checkout: np.median(its_rows, axis=0) for checkout, its_rows in rows.items()}


def fill(timed):
    """Open a sample of every kind, visit every tab, and fill the page with sweeps."""
    timed.upload()
    for data in creep_file(next(SEEDS)), content("impedance.csv"):
        timed.upload(data)
    timed.turn_to("relaxation")
    isotherms = {file for entry in examples("isotherms") for file, _ in entry.measurement_files}
    for name in sorted(isotherms):
        timed.upload(content(name))
    for offer in timed.page.get_by_role("button", name="Make the master curve").element_handles():
        timed.measure(offer.click)
        timed.turn_to("relaxation")
    tour(timed)
    files = [(f"fill {n}.csv", sweep_file(next(SEEDS))) for n in range(MOST_SAMPLES - 4)]
    given = [{"name": name, "mimeType": "text/csv", "buffer": data} for name, data in files]
    timed.measure(lambda: timed.input.set_input_files(given))
    tour(timed)


def creep_file(seed):
    """A Maxwell liquid's compliance, different for each seed."""
    time = np.geomspace(1e-3, 100, 100)
    rows = (f"{t:.6g},{(1 + t) / (1000 * (1 + seed)):.6g}" for t in time)
    return "\n".join(["Time (s),Creep compliance (1/Pa)", *rows]).encode()


def tour(timed):
    """By its key, the seconds of going to each tab. It ends on that of G(t)."""
    keys = sorted(timed.tabs, key=lambda key: key == "relaxation")
    return {key: timed.turn_to(key) for key in keys}


def medians(tours):
    return {key: np.median([each[key] for each in tours]) for key in tours[0]}


def used(timed, repeats):
    """The medians of an upload, of one that changes the tab, and of going back to each tab.

    The last is given twice: as the tab was left, and when it has a new upload to draw.
    """
    fill(timed)
    backs = [tour(timed) for _ in range(repeats)]
    uploads, redraws = [], []
    for _ in range(repeats):
        uploads.append(timed.upload())
        redraws.append(tour(timed))
    changing = [(timed.upload(creep_file(next(SEEDS))), timed.upload()) for _ in range(repeats)]
    return np.median(uploads), np.median(changing, axis=0).max(), medians(backs), medians(redraws)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--beside", type=Path, metavar="CHECKOUT", help="measure this one too")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the server is stopped too
    checkouts = [ROOT, *([options.beside.resolve()] if options.beside else [])]
    with ExitStack() as stack:
        servers = {c: stack.enter_context(server(checkout=c)) for c in checkouts}
        path = os.environ.get("IRT_CHROMIUM") or shutil.which("chromium")
        browser = stack.enter_context(sync_playwright()).chromium.launch(executable_path=path)
        first = fresh(browser, servers, options.repeats)
        for checkout, (upload, step) in first.items():
            print(f"A fresh page of {checkout}: an upload {upload:.3f} s, a step {step:.3f} s")
        upload, changing, backs, redraws = used(Timed(browser, *servers[ROOT]), options.repeats)
        print(f"The used page: an upload {upload:.3f} s, or {changing:.3f} s if it changes the tab")
        for what, tabs in ("Going back", backs), ("The same with a new upload to draw", redraws):
            print(f"{what}:", ", ".join(f"{key} {seconds:.3f} s" for key, seconds in tabs.items()))
    (base, step), *others = first.values()
    met = [
        check("An upload over a fresh one", upload / base, UPLOAD),
        check("One that changes the tab", changing / base, UPLOAD_TO_ANOTHER_TAB),
        check("Going back to the slowest tab", max(backs.values()) / base, GOING_BACK),
        check("The same with a new upload", max(redraws.values()) / base, UPLOAD_TO_ANOTHER_TAB),
    ]
    for its_upload, its_step in others:
        met.append(check("A fresh upload over the other checkout's", base / its_upload, 1))
        met.append(check("A slider's step over the other checkout's", step / its_step, 1))
    return int(not all(met))


if __name__ == "__main__":
    raise SystemExit(main())
