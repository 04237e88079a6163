"""The tab of the properties and H(τ), the mean on the page, and the command's side of them."""

import html
import io
import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import dashboard
from dashboard.command import main
from dashboard.formats import FORMATS
from dashboard.page.averaging import average_samples, replicates_in
from dashboard.page.frame import Page
from dashboard.page.tabs import HOME
from dashboard.views import VIEWS
from dashboard.views.properties import TABLE
from irt_core import InputError, average, material_properties, read, reconstruct
from irt_core.export.tables import to_csv
from irt_core.synthetic import materials
from irt_core.synthetic.examples import examples

MECHANICAL = [entry.key for entry in examples() if entry.kind != "response"]


def opened(**arguments):
    page = Page(VIEWS, {"view": "properties", "example": "melt"} | arguments)
    return page.store, page.view


def loadings(*levels):
    return [
        replace(
            materials.sample(materials.melt(plateau=4e5 * level), 1e-2, 1e5, 5, noise=0.01, seed=n),
            label=f"PS run {n}",
        )
        for n, level in enumerate(levels, 1)
    ]


@pytest.fixture
def files(tmp_path):
    for n, sweep in enumerate(loadings(1, 1.7, 1.03), 1):
        (tmp_path / f"PS_{n}.csv").write_bytes(to_csv([sweep]))
    return sorted(map(str, tmp_path.glob("*.csv")))


@pytest.mark.slow
@pytest.mark.parametrize("key", MECHANICAL)
def test_every_example_gets_the_table_and_a_spectrum(key):
    _, view = opened(example=key)
    assert (view.key, view.problem) == ("properties", "")
    assert list(view.scene.plots) == ["properties", "spectrum"]
    assert view.scene.below.count("<tr") == 12


def test_a_material_that_rings_keeps_its_table_and_is_told_why_it_has_no_spectrum():
    store, view = opened()
    store.add([materials.sample(materials.maxwell() + materials.ringing(), 1e-2, 1e4, 30)])
    assert list(view.scene.plots) == ["properties"]
    assert "rings" in view.scene.summary.verdict
    assert view.scene.results[0].zero_shear_viscosity


def test_the_copied_table_has_the_frequency_and_the_units_on_screen():
    store, view = opened(property_frequency="2", property_frequency_unit="hz")
    store.display.modulus_unit = "kPa"
    found = material_properties(store.selected.result, omega=4 * np.pi)
    table = pd.read_csv(
        io.BytesIO(view.export(view.format_called(TABLE.label))[1]()),
        sep="\t",
        index_col="Property",
    )
    assert table.Value["G′ at 2 Hz"] == pytest.approx(found.storage / 1e3, rel=1e-4)
    assert table.Unit["G′ at 2 Hz"] == "kPa"
    assert list(table.Value.isna()) == list(table["Why not given"].notna())
    assert "kPa" in view.scene.below


def test_the_maxwell_modulus_is_relabelled_on_the_page_and_not_in_the_workbook():
    _, view = opened(view=HOME, example="burgers")
    assert "Maxwell G₀" not in (shown := [view.units.readout(r).label for r in view.scene.readouts])
    assert "Terminal-mode modulus" in shown
    with zipfile.ZipFile(io.BytesIO(view.export(FORMATS["xlsx"])[1]())) as book:
        assert "Maxwell G₀" in book.read("xl/sharedStrings.xml").decode()


def test_the_ticked_samples_become_one_mean_that_can_be_undone():
    store, _ = opened(view="samples")
    sweeps = loadings(1, 1.7, 1.03, 5)
    store.add(sweeps, replacing=store.samples)
    store.hide(store.samples[3:], True)
    store.configure(store.samples[0], {"left_out": [4]})
    before = list(store.samples)

    average_samples(store)
    expected = reconstruct(average(sweeps[:3], left_out=[[4], [], []]))
    assert store.samples == [*before, store.selected]
    np.testing.assert_array_equal(store.selected.result.upper, expected.upper)
    assert expected.findings["outlying_replicate"].detail in store.notice.text
    assert replicates_in(store) == before[:3]
    store.undo()
    assert store.samples == before


def test_a_sample_that_has_no_result_is_named_and_nothing_changes():
    store, _ = opened(view="samples")
    store.add(loadings(1, 1.1), replacing=store.samples)
    store.configure(store.samples[1], {"omega_min": 1e9})
    with pytest.raises(InputError, match="PS run 2"):
        average_samples(store)
    assert len(store.samples) == 2


def test_the_command_averages_files_and_pandas_reads_their_properties(files, tmp_path, capsys):
    flags = "--average", "--to", "properties", "--property-frequency", "10"
    assert main(["convert", *files, *flags, "-o", str(tmp_path / "out")]) == 0
    [written] = (tmp_path / "out").iterdir()
    table = pd.read_csv(written, comment="#", index_col="property")
    found = material_properties(reconstruct(average(read(f)[0] for f in files)), omega=10)
    assert table.value["tan_delta"] == pytest.approx(found.tan_delta)
    assert table.half_width["tan_delta"] == pytest.approx(found.uncertainties["tan_delta"])
    assert capsys.readouterr().err.count("outlier") == 1


def test_a_frequency_that_nothing_reports_is_warned_of(files, tmp_path, capsys):
    assert main(["convert", files[0], "--property-frequency", "1", "-o", str(tmp_path / "o")]) == 0
    assert "--property-frequency" in capsys.readouterr().err


def test_the_command_makes_no_mean_that_lacks_a_loading(files, tmp_path, capsys):
    assert main(["convert", *files, "absent.csv", "--average", "-o", str(tmp_path / "out")]) == 1
    assert "absent.csv" in capsys.readouterr().err
    assert not list(tmp_path.glob("out/*"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("target", "words"), [("spectrum", "H(τ)"), ("properties", "minimum of tan δ")]
)
def test_each_goes_into_the_workbook_a_figure_and_the_report(files, tmp_path, target, words):
    flags = "--to", target, "--format", "csv,xlsx,svg,html", "--combine", "all"
    assert main(["convert", *files, *flags, "-o", str(tmp_path / "out")]) == 0
    assert len(list((tmp_path / "out").iterdir())) == 4
    assert words in html.unescape((tmp_path / "out" / "all.html").read_text("utf-8"))


def test_the_plot_marks_the_crossover_and_the_plateau():
    found = material_properties(reconstruct(loadings(1)[0]), omega=3)
    [plot] = dashboard.plot(found)
    marks = {element.group: element.data for element in plot}
    assert list(marks["Crossover"]["y"]) == [found.crossover_modulus]
    assert list(marks["Plateau modulus"]["y"]) == [found.plateau_modulus] * 2


def test_the_properties_with_a_value_come_first():
    _, view = opened()
    withheld = ['class="withheld"' in row for row in view.scene.below.split("<tr")[2:]]
    assert withheld == sorted(withheld)
    assert set(withheld) == {False, True}
