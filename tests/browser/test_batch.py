"""A series with limits on the Samples tab."""

import io

import pandas as pd


def test_a_series_and_its_limits_are_typed_downloaded_and_kept(visit):
    visitor = visit("?view=samples&example=molar_masses")

    def enter(label, text):
        field = visitor.page.get_by_label(label)
        field.fill(text)
        field.press("Enter")

    visitor.click("Series")
    enter("Number that differs", "Z")
    visitor.sees("from 3 samples")
    enter("Z of “Z = 35”", "500")
    visitor.click("Limits and reference")
    enter("Lower (Pa·s)", "1e5")
    visitor.sees("2 within, 1 outside")
    table = pd.read_csv(io.BytesIO(visitor.download("Download Table")[1]), comment="#")
    assert list(table["Z"]) == [150, 400, 500]
    assert list(table["limits"]) == ["within", "within", "outside"]
    visitor.page.reload()
    visitor.sees("2 within, 1 outside")
    assert not visitor.errors
