"""The tab that hands G(t) on, the command's side of it, and the report."""

import html
from dataclasses import replace
from pathlib import Path

import holoviews as hv
import numpy as np
import panel as pn
import pytest

import dashboard
from dashboard.command import main
from dashboard.formats import CARDS, FORMATS
from dashboard.page.frame import Page
from dashboard.page.projects import project_of, sample_from
from dashboard.views import VIEWS
from irt_core import (
    InputError,
    Settings,
    check_card,
    creep_compliance,
    material_card,
    prony,
    read,
    reconstruct,
)
from irt_core.export.snippet import snippet
from irt_core.settings import HANDING_ON
from irt_core.synthetic.examples import content, examples
from tests.create_data.series import RUBBER

PLOTS = ["prony_relaxation", "prony_error", "prony_moduli", "prony_terms", "creep_compliance"]
MECHANICAL = [entry.key for entry in examples() if entry.kind != "response"]


def opened(**arguments):
    page = Page(VIEWS, {"view": "prony", "example": "melt"} | arguments)
    return page.store, page.view


def saved(view, file):
    name, write = view.export(file)
    return name, write().decode()


@pytest.mark.slow
@pytest.mark.parametrize("key", MECHANICAL)
def test_every_mechanical_example_gets_a_series_a_card_and_j(key):
    _, view = opened(example=key)
    assert (view.key, view.problem) == ("prony", "")
    assert list(view.scene.plots) == ["card_isotherms"] * (key in ("isotherms", "ramp")) + PLOTS
    assert "deformation_assumed" not in view.series.findings
    assert view.series.mean_error < 0.02
    assert material_card(view.series) in html.unescape(view.scene.below)


def test_each_of_its_settings_has_a_widget():
    labels = {w.label for w in opened()[1].sidebar().select(pn.widgets.Widget)}
    assert {Settings.param[name].label for name in HANDING_ON} <= labels


def test_the_slider_caps_the_terms_and_its_end_lifts_the_cap():
    store, view = opened()
    needed = view.series.tau.size
    assert (view.terms.value, view.terms.end) == (needed, needed)
    view.terms.value = 5
    assert (store.settings.prony_terms, view.series.tau.size, view.terms.end) == (5, 5, needed)
    view.terms.value = needed
    assert (store.settings.prony_terms, view.series.tau.size) == (None, needed)


def test_a_cap_above_the_terms_needed_is_kept():
    store, view = opened(example="burgers", prony_terms="13")
    assert (store.settings.prony_terms, view.terms.value) == (13, 2)


def test_a_card_that_cannot_be_made_says_why_and_offers_the_cap():
    store, view = opened(solver="febio")
    summary = view.scene.summary
    assert summary.badges[0].label == "No card yet"
    assert "bulk modulus" in view.scene.below
    assert "<pre" not in view.scene.below
    view.apply(summary.remedies[0])
    store.configure(store.selected, {"poisson_ratio": 0.49})
    assert saved(view, view.offered()[0]) == ("Linear_melt_prony.xml", material_card(view.series))
    assert view.series.tau.size == 6


def test_without_a_series_j_is_still_shown():
    _, view = opened(prony_time_min="1e5")
    assert list(view.scene.plots) == ["creep_compliance"]
    assert "The data covers" in view.scene.summary.verdict
    with pytest.raises(InputError, match="The data covers"):
        view.export(view.offered()[0])


@pytest.mark.slow
def test_the_downloads_hold_the_terms_j_and_the_card():
    _, view = opened(solver="ansys", bulk_modulus="2e9")
    table, report = (saved(view, FORMATS[name])[1] for name in ("csv", "html"))
    assert "eta_i (Pa.s)" in table
    assert "J(t) (1/Pa)" in table
    assert material_card(view.series) in html.unescape(report)
    assert f"<td>{view.series.tau[-1]:.6g}</td>" in report
    assert "J(t) is reliable" in report
    assert "<h1>Linear melt:" in report


@pytest.mark.slow
def test_a_name_stays_text_on_the_page_and_in_the_report():
    store, view = opened()
    store.add([replace(store.selected.measurement, label="</pre><script>x</script>", origin=None)])
    assert "<script" not in view.scene.below + saved(view, FORMATS["html"])[1]


def test_the_script_repeats_the_series():
    store, view = opened(prony_terms="4")
    names = {}
    exec(snippet(store.selected.measurement, store.selected.values), names)
    assert np.array_equal(names["series"].tau, view.series.tau)


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["bokeh", "matplotlib"])
def test_a_notebook_gets_the_plots(backend):
    result = reconstruct(read(content("burgers.csv"))[0])
    series = prony(result)
    plots = dashboard.plot(series)
    terms = {element.group: element for element in list(plots)[3]}["Terms"]
    assert np.array_equal(terms.data["y"], series.modulus)
    for layout in plots, dashboard.plot(creep_compliance(result)):
        assert hv.render(layout, backend=backend)


@pytest.fixture
def convert(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("melt.csv").write_bytes(content("melt.csv"))

    def run(flags):
        code = main(["convert", "melt.csv", *flags.split()])
        files = {path.name: path.read_text("utf-8") for path in Path().glob("irt-results/*")}
        return code, files, capsys.readouterr().err

    return run


def test_the_command_writes_the_cards_of_the_library(convert):
    flags = "--unit-system mm-t-s --bulk-modulus 2e9 --density 900 --prony-terms 6"
    code, files, errors = convert(f"--format {','.join(CARDS)} {flags}")
    series = prony(reconstruct(read("melt.csv")[0]), 6)
    given = {"unit_system": "mm-t-s", "bulk_modulus": 2e9, "density": 900}
    assert code == 0
    assert files == {
        f"melt_prony.{file.suffix}": material_card(series, solver, **given)
        for solver, file in CARDS.items()
    }
    assert "Too few terms" in errors
    assert "no effect" not in errors


def test_a_solver_brings_its_card_beside_the_table(convert):
    assert set(convert("--solver comsol")[1]) == {"melt_prony.csv", "melt_prony.txt"}


def test_the_report_shows_the_card_that_was_asked_for(convert):
    files = convert("--format comsol,html")[1]
    assert files["melt_prony.txt"] in html.unescape(files["melt_prony.html"])
    assert "<td>Yes</td>" in files["melt_prony.html"]
    assert "<td>true</td>" not in files["melt_prony.html"]


def test_the_command_invents_no_constant(convert):
    code, files, errors = convert("--solver lsdyna")
    assert (code, files) == (1, {})
    assert "Poisson's ratio, and the density" in errors
    assert "See --bulk-modulus, --poisson-ratio, --density." in errors


def test_the_command_writes_j_and_warns_of_a_flag_without_effect(convert):
    code, files, errors = convert("--to creep --density 900")
    rows = [line for line in files["melt_Jt.csv"].splitlines() if line[0].isdigit()]
    expected = creep_compliance(reconstruct(read("melt.csv")[0])).compliance
    assert code == 0
    assert np.array_equal(np.loadtxt(rows, delimiter=",")[:, 1], expected)
    assert "--density has no effect" in errors


def test_shear_or_tension_is_asked_undone_and_kept_in_a_project():
    store, view = opened()
    store.add([replace(store.selected.measurement, origin=None, symbol_assumed=True)])
    [answer] = [r for r in view.scene.summary.remedies if r.settings == {"deformation": "tension"}]
    view.apply(answer)
    assert (view.series.symbol, store.selected.measurement.symbol) == ("E", "E")
    assert "deformation_assumed" not in view.scene.summary.findings
    reopened = sample_from(project_of(store).samples[-1])
    assert (reopened.source.symbol, reopened.measurement.symbol) == ("G", "E")
    store.undo()
    assert view.series.symbol == "G"
    assert "deformation_assumed" in view.scene.summary.findings


@pytest.mark.slow
def test_the_card_of_a_master_curve_is_drawn_over_its_isotherms():
    store, view = opened(solver="abaqus")
    store.make_master(RUBBER.sweeps())
    store.view = "prony"
    store.configure(store.selected, {"bulk_modulus": 2e9, "deformation": "tension"})
    card = check_card(view.series)
    assert card.series is view.series
    assert store.selected.master.spectrum.symbol == card.series.symbol == "E"
    assert view.scene.summary.verdict.startswith(card.verdict)
    assert next(iter(view.scene.plots)) == "card_isotherms"
    assert all(f"<td>{check.name}</td>" in view.scene.below for check in card.checks)
    assert view.scale.visible


def test_the_command_sets_the_deformation_and_tells_a_card_s_warnings(convert):
    flags = "--format abaqus --deformation tension --bulk-modulus 2e9 --density 0.9"
    code, files, errors = convert(flags)
    assert code == 0
    assert "from E(t)" in files["melt_prony.inp"]
    assert "density of 0.9" in errors
    assert "no effect" not in errors + convert("--to moduli --deformation tension")[2]
    assert "RepTate takes" in convert("--format gt --deformation tension")[2]


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ({"solver": "abaqus"}, "no_card"),
        ({"prony_time_min": "9", "prony_time_max": "1"}, "no_series"),
    ],
)
def test_why_there_is_no_card_heads_the_tab(arguments, code):
    summary = opened(**arguments)[1].scene.summary
    assert summary.verdict == summary.findings.get(code).detail
