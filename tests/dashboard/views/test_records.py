"""A record's band is the library's own on the page, in a project and from the command."""

import numpy as np
import pytest

from dashboard.command import main
from dashboard.page.frame import Page
from dashboard.page.opening import open_file
from dashboard.page.projects import project_of
from dashboard.views import VIEWS
from irt_core import Creep, read, reconstruct, to_moduli
from irt_core.export.project import save_project
from tests.create_data import records


@pytest.fixture(params=[records.with_a_floor, records.ringing_creep])
def file(request):
    _, record = request.param(np.random.default_rng(1))
    creeps = isinstance(record, Creep)
    rows = zip(record.time, record.compliance if creeps else record.modulus, strict=True)
    header = "t (s),J (1/Pa)\n" if creeps else "t (s),G(t) (Pa)\n"
    return (header + "".join(f"{t},{value}\n" for t, value in rows)).encode()


def assert_same_band(result, expected):
    assert result.upper - result.lower == pytest.approx(expected.upper - expected.lower, rel=1e-3)
    assert (result.reliable == expected.reliable).all()
    assert not result.consistency.applies


@pytest.mark.slow
def test_the_page_keeps_the_band_through_the_sweep_and_its_project(file):
    [record] = read(file)
    expected, page = reconstruct(to_moduli(record)), Page(VIEWS, {})
    open_file(page.store, "record.csv", file)
    assert_same_band(page.view.scene.results[0], expected)
    badges = [badge.label for badge in page.view.scene.summary.badges]
    assert ("Inertia corrected" in badges) == isinstance(record, Creep)
    page.show("relaxation")
    assert_same_band(page.view.scene.results[0], expected)
    later = Page(VIEWS, {})
    open_file(later.store, "saved.irt.json", save_project(project_of(page.store)))
    assert_same_band(later.store.selected.result, expected)


def test_the_command_writes_that_band(file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "record.csv").write_bytes(file)
    assert main(["convert", "record.csv"]) == 0
    [written] = tmp_path.rglob("record_Gt.csv")
    lines = [line for line in written.read_text("utf-8").splitlines() if not line.startswith("#")]
    _, _, lower, upper, reliable = np.loadtxt(lines[1:], delimiter=",", usecols=range(5)).T
    expected = reconstruct(to_moduli(read(file)[0]))
    assert upper - lower == pytest.approx(expected.upper - expected.lower)
    assert (reliable == expected.reliable).all()
