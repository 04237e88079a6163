"""Remake docs/images/page.png: the page as it opens.

python tests/create_data/screenshot.py
"""

import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1] / "browser"))
from conftest import ROOT, Visitor, chromium_path, serving


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder) / "log.txt") as (url, _),
        sync_playwright() as playwright,
    ):
        sharp = ["--force-device-scale-factor=1.5"]  # an emulated scale alone blurs the canvases
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=sharp)
        page = browser.new_page(viewport={"width": 1280, "height": 720}, device_scale_factor=1.5)
        Visitor(page, url, "").sees("Reliable from")
        page.wait_for_timeout(2000)  # for the last paint
        page.screenshot(path=ROOT / "docs" / "images" / "page.png")


if __name__ == "__main__":
    main()
