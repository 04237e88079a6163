"""The page without a browser: all work is done at once."""

import gc
import weakref
from urllib.parse import parse_qsl

import numpy as np
import pytest
from markupsafe import Markup

from dashboard.notation import powers
from dashboard.page.frame import Page
from dashboard.page.opening import open_file
from dashboard.page.settings_panel import FIRST, FOLDED
from dashboard.views import VIEWS
from irt_core import Settings, Spectrum, read
from irt_core.settings import HANDING_ON, NAMES, OF_A_MASTER_CURVE, OF_THE_PROPERTIES, applies
from irt_core.synthetic.examples import content, examples
from irt_core.synthetic.materials import maxwell, ringing, sample


def drawn(plot):
    return {r.name: r.data_source.data for r in plot.figure.renderers if r.name}


def test_every_setting_has_one_widget():
    folded = [name for names in FOLDED.values() for name in names]
    on_their_own_tabs = [*HANDING_ON, *OF_THE_PROPERTIES, *OF_A_MASTER_CURVE]
    assert sorted(["deformation", *FIRST, *folded, *on_their_own_tabs]) == sorted(NAMES)


def test_only_the_settings_that_apply_are_offered():
    page = Page(VIEWS, {"conditioning": "paper", "interpolation": "csaps"})
    for values in ({}, {"conditioning": "auto"}):
        page.store.settings.param.update(**values)
        offered = {name for name, control in page._settings._controls.items() if control.visible}
        assert offered == {name for name in FIRST if applies(name, page.store.settings)}


@pytest.mark.slow
@pytest.mark.parametrize("mode", ["auto", "paper"])
@pytest.mark.parametrize("entry", examples("sweep"), ids=lambda entry: entry.key)
def test_every_example_is_drawn_inside_its_axes(entry, mode):
    page = Page(VIEWS, {"example": entry.key, "conditioning": mode})
    plot = page.view.board.plots["relaxation"]
    curve = drawn(plot)["G(t)" if mode == "auto" else "G(t) from η″"]
    for values, axis in ((curve["x"], plot.figure.x_range), (curve["y"], plot.figure.y_range)):
        assert axis.start < np.nanmin(values) < np.nanmax(values) < axis.end
    shown = [model.css_classes[-1] for model in page.view.board.model.children if model.visible]
    assert ("check" in shown) == (mode == "auto")
    assert ("Threshold" in drawn(plot)) == (mode == "paper")


def test_negative_values_of_a_ringing_modulus_are_shown():
    page = Page(VIEWS, {})
    page.store.add([sample(ringing(), 1e-2, 1e4, 30)])
    modulus = page.store.selected.result.modulus
    assert (modulus < 0).any()
    curves = drawn(page.view.board.plots["relaxation"])
    shown = np.fmax(curves["−G(t)"]["y"], curves["Unreliable: −G(t)"]["y"])
    np.testing.assert_array_equal(shown, np.where(modulus < 0, -modulus, np.nan))


def test_an_outlier_and_swapped_columns_are_pointed_out():
    page, good = Page(VIEWS, {}), sample(maxwell(), 1e-2, 1e3, 10, noise=0.01, seed=1)
    spoiled = good.storage * np.where(np.arange(good.omega.size) == 20, 3, 1)
    page.store.add([Spectrum(good.omega, spoiled, good.loss)])
    assert good.omega[20] in drawn(page.view.board.plots["moduli"])["Discounted"]["x"]
    page.store.add([Spectrum(good.omega, good.loss, good.storage)])
    assert 'class="badge bad"' in page.view.words.value


@pytest.mark.parametrize(
    "query",
    [
        "",
        "example=molar_masses&sample=3&left_out=1,2&smoothing=-1.5",
        "view=file&example=comb&conditioning=paper&omega_max=1000.0&maxwell_tail=false",
        "view=file&example=creep&time_points=100",
    ],
)
def test_a_link_comes_back_as_it_was_given(query):
    page = Page(VIEWS, dict(parse_qsl(query)))
    assert page.store.notice is None
    assert page.navigation.query == query


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("example", "none"),
        ("view", "none"),
        ("sample", "2"),
        ("smoothing", "nan"),
        ("colour", "red"),
        ("left_out", "5000"),
        ("omega_min", "1e9"),
    ],
)
def test_one_bad_value_is_reported_and_the_rest_apply(name, text):
    page = Page(VIEWS, {"time_points": "50", name: text, "conditioning": "paper"})
    assert name in page.store.notice.text
    assert page.store.selected.result.settings == page.store.selected.values
    assert page.navigation.query == "conditioning=paper&time_points=50"


def test_a_link_holds_nothing_about_the_visitors_own_points():
    page = Page(VIEWS, {})
    open_file(page.store, "mine.csv", content("comb.csv"))
    page.store.settings.param.update(left_out=[1], omega_min=1.0, time_points=50)
    assert page.navigation.query == "time_points=50"


def test_a_page_that_could_not_resume_says_so():
    assert "started over" in Page(VIEWS, {"_resumed": "1"}).store.notice.text


@pytest.mark.slow
@pytest.mark.parametrize("file", ["creep.csv", "impedance.csv", "burgers_exact.csv", "comb.csv"])
def test_any_kind_of_file_leads_to_a_view_that_takes_it(file):
    page = Page(VIEWS, {})
    open_file(page.store, file, content(file))
    assert page.store.notice is None
    assert page.store.selected.measurement.origin.name == file
    assert isinstance(page.store.selected.measurement, page.view.takes)


def test_choosing_a_column_that_is_taken_exchanges_the_two():
    page = Page(VIEWS, {"view": "file"})
    open_file(page.store, "comb.csv", content("comb.csv"))
    storage_column = page.view.form._rows[1][0].widget
    storage_column.value = storage_column.options[2]
    (right,), swapped = read(content("comb.csv")), page.store.selected.measurement
    np.testing.assert_array_equal([swapped.storage, swapped.loss], [right.loss, right.storage])


def test_the_code_repeats_what_is_on_screen(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "comb.csv").write_bytes(content("comb.csv"))
    page = Page(VIEWS, {"smoothing": "1"})
    open_file(page.store, "comb.csv", content("comb.csv"))
    page._data._unit.widget.value = "Hz"
    page.store.settings.left_out = [3]
    page._sharing._code_fold.toggle.value = True
    code = Markup(page._sharing._code.value.split("</pre>")[0].removeprefix("<pre>")).unescape()
    exec(code, names := {})
    assert names["data"].origin.units == {"1.frequency": "Hz"}
    np.testing.assert_array_equal(names["result"].modulus, page.store.selected.result.modulus)


@pytest.mark.slow
def test_every_real_file_can_be_dropped_on_the_page(corpus, caplog):
    page = Page(VIEWS, {})
    for path in sorted(corpus.glob("*")):
        open_file(page.store, path.name, path.read_bytes())
        origin = page.store.selected.measurement.origin
        assert (origin and origin.name == path.name) or path.name in page.store.notice.text
        page.show("file")
        page.show("relaxation")
    assert "Traceback" not in caplog.text


def test_nothing_outside_a_page_holds_on_to_it():
    page = Page(VIEWS, {"smoothing": "1"})
    held = weakref.ref(page.store), weakref.ref(page.view.board.plots["moduli"].figure)
    del page
    gc.collect()
    assert [reference() for reference in held] == [None, None]
    assert Settings().smoothing == 0


def test_a_message_stays_behind_on_its_view_unless_a_file_awaits_correction():
    page = Page(VIEWS, {"smoothing": "much"})
    assert page.store.notice
    page.show("teaching")
    assert page.store.notice is None
    open_file(page.store, "unclear.csv", b"a,b,c\n" + b"3,1,2\n1,5,4\n2,2,9\n" * 3)
    page.show("file")
    assert "unclear.csv" in page.store.notice.text


def test_exponents_are_written_out_in_numbers_but_not_in_names():
    assert powers("from 2.5e-16 s to 1e+08 s") == "from 2.5×10⁻¹⁶ s to 10⁸ s"
    assert powers("sample-12, run_3e-10") == "sample-12, run_3e-10"


@pytest.mark.slow
def test_a_relaxation_opened_beside_a_sweep_says_how_to_compare_them():
    page = Page(VIEWS, {})
    open_file(page.store, "first.csv", content("comb_exact.csv"))
    assert page.store.notice is None
    open_file(page.store, "sweep.csv", content("melt.csv"))
    open_file(page.store, "second.csv", content("melt_exact.csv"))
    assert page.store.view == "loop"
    assert "Add a measured G(t)" in page.store.notice.text
