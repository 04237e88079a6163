"""What the reader assumed is in plain sight, and G′ and G″ may come in two files."""

import re

import numpy as np
import pytest

from dashboard.command import main
from dashboard.page.frame import Page
from dashboard.page.opening import open_file
from dashboard.views import VIEWS
from irt_core import Relaxation, Spectrum, average, prony, read, reconstruct, superpose, to_moduli
from irt_core.export.stored import measurement_from, stored_measurement
from tests.core.reading.conftest import lines, moduli
from tests.dashboard.page import files

W, TIME = np.geomspace(0.01, 100, 21), np.geomspace(0.001, 30, 40)
STEP = lines(TIME, 50 * np.exp(-TIME / 3) + 80 * np.exp(-TIME / 0.1), 0.05).encode()
STORAGE, LOSS = lines(W, moduli(W).real).encode(), lines(1.1 * W, moduli(1.1 * W).imag).encode()


def badges(html):
    """The words of the badges that are not folded away."""
    visible = re.sub(r"<details>.*?</details>", "", html, flags=re.S)
    marks = re.findall(r'class="badge caution">(.*?)</span>', visible)
    return [re.sub(r"<[^>]*>", "", mark) for mark in marks]


@pytest.mark.slow
def test_every_result_has_the_assumptions_of_its_file():
    (step,) = read(STEP)
    result = reconstruct(to_moduli(step))
    for found in step.assumptions, result.findings, prony(result).findings:
        assert found["unit_assumed"].values == {"time": "s", "stress": "Pa", "strain": "fraction"}
        assert found["columns_assumed"].values == {"time": 1, "stress": 2, "strain": 3}
    assert measurement_from(stored_measurement(step)).assumptions == step.assumptions
    master = superpose(read(files.isotherms(3).replace(b" (rad/s)", b"")))
    mean = average([read(files.sweep(n).replace(b" (rad/s)", b""))[0] for n in (1, 1.02, 1.05)])
    for found in master.findings, reconstruct(master.spectrum).findings, mean.findings:
        assert found.codes.count("unit_assumed") == 1


def test_a_stated_or_chosen_unit_is_no_assumption():
    assert not read(files.sweep())[0].assumptions
    silent = files.sweep().replace(b" (rad/s)", b"")
    assert read(silent)[0].findings.codes == ("unit_assumed",)
    assert not read(silent, units={"frequency": "rad/s"})[0].findings


@pytest.mark.slow
def test_every_tab_that_shows_the_sample_has_the_badges_once():
    page, seen = Page(VIEWS, {}), 0
    open_file(page.store, "step.txt", STEP)
    for view in VIEWS:
        page.store.view = view.key
        if hasattr(page.view, "owners") and page.store.selected in page.view.owners():
            shown = [badge.partition(":")[0] for badge in badges(page.view.words.value)]
            assert shown.count("Units assumed") == shown.count("Columns assumed") == 1, view.key
            seen += 1
    assert seen >= 5


def test_confirming_ends_the_assumptions():
    page = Page(VIEWS, {"view": "file"})
    open_file(page.store, "a.txt", lines(W, moduli(W).real, moduli(W).imag).encode())
    page.store.view = "file"
    assert page.view.form._accept_row.visible
    page.view.form._accept.clicks += 1
    assert not page.store.selected.measurement.assumptions


def test_an_empty_paste_is_told_about_cells():
    page = Page(VIEWS, {"view": "file"})
    open_file(page.store, "", b" \n")
    assert "no cells" in page.store.notice.text


@pytest.mark.parametrize("order", [1, -1])
def test_the_page_joins_two_files_whose_names_match(order):
    store = Page(VIEWS, {"view": "file"}).store
    for name, data in [("PS G'.csv", STORAGE), ("PS G''.csv", LOSS)][::order]:
        open_file(store, name, data)
    (sample,) = store.samples
    assert (sample.label, store.unread) == ("PS", None)
    assert not store.refused
    np.testing.assert_allclose(sample.source.loss, moduli(sample.source.omega).imag, rtol=0.02)


def test_the_page_offers_to_join_two_others():
    store = Page(VIEWS, {"view": "file"}).store
    open_file(store, "one.csv", STORAGE)
    open_file(store, "other.csv", LOSS)
    assert store.unread
    store.answer("Join it with one.csv")
    assert isinstance(store.selected.source, Spectrum)
    assert store.selected.source.origin.name == "one.csv + other.csv"
    assert not store.refused


def test_two_gels_are_not_joined():
    store = Page(VIEWS, {"view": "file"}).store
    for n in 1, 2:
        open_file(store, f"G{n}.csv", lines(TIME, 1e3 * n * TIME**-0.3).encode())
    assert [type(sample.source) for sample in store.samples] == [Relaxation] * 2


@pytest.mark.parametrize(
    ("names", "flags"), [(["PS_Gp.csv", "PS_Gpp.csv"], []), (["a.csv", "b.csv"], ["--pair"])]
)
@pytest.mark.slow
def test_the_command_joins_two_files(tmp_path, capsys, names, flags):
    (folder := tmp_path / "in").mkdir()
    for name, data in zip(names, (STORAGE, LOSS), strict=True):
        (folder / name).write_bytes(data)
    assert main(["inspect", str(folder), *flags]) == 0
    assert "1 frequency sweep" in capsys.readouterr().out
    assert main(["convert", str(folder), "-o", str(tmp_path / "out"), *flags]) == 0
    (written,) = (tmp_path / "out").iterdir()
    assert " + ".join(names) in written.read_text("utf-8")
