"""Replicates become a mean that outlasts a reload, and its table of properties is copied."""

from dataclasses import replace

from irt_core.export.tables import to_csv
from irt_core.synthetic import materials


def test_replicates_are_averaged_kept_and_their_properties_copied(visit):
    visitor = visit(permissions=["clipboard-read", "clipboard-write"])
    page = visitor.page
    for n, level in enumerate([1, 1.04, 0.97], 1):
        sweep = materials.sample(materials.melt(plateau=4e5 * level), 1e-2, 1e5, noise=0.01, seed=n)
        visitor.upload(f"PS_{n}.csv", to_csv([replace(sweep, label=f"PS {n}")]))
        visitor.sees(f"PS {n}")
    visitor.tab("Samples")
    visitor.click("Average these samples")
    visitor.sees("Added PS, mean of 3")

    visitor.tab("Properties")
    page.get_by_label("At the frequency").fill("1")
    page.keyboard.press("Enter")
    visitor.click("Hz")
    visitor.sees("G′ at 1 Hz")
    visitor.click("Copy the table")
    visitor.sees("Copied to the clipboard")
    assert "\nG′ at 1 Hz\t" in page.evaluate("navigator.clipboard.readText()")

    page.reload()
    visitor.sees("G′ at 1 Hz")
    visitor.sees("PS, mean of 3")
