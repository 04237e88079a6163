"""One visit in the system's Firefox, which Playwright cannot drive."""

import shutil
from importlib.util import find_spec

import pytest

from tests.browser.conftest import DROP, PATIENCE
from tests.browser.test_serving import free_port
from tests.dashboard.page.files import isotherms

FIND = """const [selector, text] = arguments
const within = (root) => [...root.querySelectorAll("*")].flatMap((element) =>
    [element, ...(element.shadowRoot ? within(element.shadowRoot) : [])])
const shown = (e) => e.checkVisibility({visibilityProperty: true})
const wanted = (e) => e.matches(selector) && e.textContent.includes(text) && shown(e)
const found = within(document).find(wanted)
if (arguments[2]) found?.click()
return found?.textContent"""


@pytest.fixture
def firefox(unavailable, tmp_path):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    if not (program and find_spec("marionette_driver")):
        unavailable("Firefox or its driver is not installed: pip install '.[firefox]'")
    from marionette_driver.marionette import Marionette

    preferences = {
        "browser.download.dir": str(tmp_path),
        "browser.download.folderList": 2,
        "browser.download.alwaysOpenPanel": False,
        "network.dns.disabled": True,  # the page is at 127.0.0.1, and nothing else is asked for
    }
    log = str(tmp_path / "firefox.log")
    driver = Marionette(
        bin=program, port=free_port(), headless=True, prefs=preferences, gecko_log=log
    )
    try:
        driver.start_session()
        driver.set_window_rect(width=1440, height=900)
        yield driver
    finally:
        driver.cleanup()


@pytest.mark.slow
def test_from_isotherms_to_a_card_and_through_a_reload(firefox, server, tmp_path):
    from marionette_driver import Wait

    until = Wait(firefox, timeout=PATIENCE, interval=0.5).until

    def find(selector, text="", click=False):
        return until(lambda _: firefox.execute_script(FIND, [selector, text, click]), message=text)

    firefox.navigate(f"{server}dashboard")
    find("html.ready")
    firefox.execute_script(
        f"({DROP})(arguments)", ["melt.csv", isotherms(5).decode()], sandbox=None
    )
    find("button", "Make the master curve", click=True)
    find(".verdict", "Superposition holds")
    find("[role=tab]", "Prony", click=True)
    card = find(".with-card pre")
    find("button", "Download the card", click=True)
    until(lambda _: [file.read_text() for file in tmp_path.glob("*.dat")] == [card])
    find("[data-state=kept]", "Kept in this browser")
    firefox.refresh()
    find(".notice", "Your work is back")
    assert find(".with-card pre") == card
