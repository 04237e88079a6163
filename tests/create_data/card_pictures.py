"""Remake docs/images/card_*.png: the way from a synthetic DMA file to a card.

python -m tests.create_data.card_pictures
"""

import tempfile
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from irt_core.synthetic import isotherms, materials
from tests.browser.conftest import ROOT, Visitor, chromium_path, serving

HERTZ = np.geomspace(0.1, 100, 13)
CELSIUS = range(-30, 31, 10)


def dma_file():
    """A cured rubber in a tension clamp, with 1 % noise, as a DMA writes it."""
    x = np.linspace(-5, 5, 81)
    transition = materials.maxwell(1e8 * np.exp(-(x**2) / 2), 1e-6 * np.exp(3 * x))
    rubber = transition + materials.gel(6e6, 0.08)
    process = isotherms.Process(rubber, isotherms.wlf(8, 110, 20))
    lines = ["Sample name,Synthetic rubber", "Geometry,Tension film", ""]
    lines.append("Temperature (°C),Frequency (Hz),Storage Modulus (MPa),Loss Modulus (MPa)")
    sweeps = isotherms.isotherms([process], CELSIUS, 2 * np.pi * HERTZ, noise=0.01)
    for celsius, sweep in zip(CELSIUS, sweeps, strict=True):
        rows = zip(HERTZ, sweep.storage / 1e6, sweep.loss / 1e6, strict=True)
        lines += [f"{celsius},{f:.4g},{storage:.5g},{loss:.5g}" for f, storage, loss in rows]
    return "\n".join([*lines, ""]).encode()


def walk(visitor, picture):
    """Take the manual's steps, and call `picture` with the name of each."""
    page = visitor.page
    visitor.upload("dma.csv", dma_file())
    visitor.click("Make the master curve")
    visitor.sees("Superposition holds")
    picture("master")
    visitor.tab("Prony & J(t)")
    visitor.select("Card for", "Abaqus")
    visitor.select("Units of the card", "mm, tonne, s (MPa)")
    visitor.select("Temperatures of the model", "°C")
    page.get_by_label("Bulk modulus (Pa)").fill("3e9")
    page.keyboard.press("Enter")
    visitor.sees("Bulk modulus 3000 MPa")
    picture("check")
    visitor.click("It is a solid")
    visitor.sees("Solid, from E(t)")
    page.get_by_text("Misfit of the card").evaluate("node => node.scrollIntoView()")
    picture("text")


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder) / "log.txt") as (url, _),
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=chromium_path())
        page = browser.new_page(viewport={"width": 1440, "height": 900})

        def picture(name):
            page.wait_for_timeout(3000)  # for the last paint
            page.screenshot(path=ROOT / "docs" / "images" / f"card_{name}.png")

        walk(Visitor(page, url, ""), picture)


if __name__ == "__main__":
    main()
