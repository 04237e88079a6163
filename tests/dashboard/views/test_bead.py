from urllib.parse import parse_qsl

import pytest

from dashboard.formats import FORMATS
from dashboard.page import link
from dashboard.page.frame import Page
from dashboard.page.opening import open_file
from dashboard.page.tabs import HOME
from dashboard.views import VIEWS
from irt_core.synthetic.examples import content


def viscosity(page):
    return {r.key: r.value for r in page.view.scene.readouts}["zero_shear_viscosity"]


@pytest.mark.slow
def test_an_opened_displacement_asks_until_all_three_values_are_given():
    page = Page(VIEWS, {})
    open_file(page.store, "mine.csv", content("bead.csv"))
    view = page.view
    assert "radius, the temperature and the number of dimensions" in view.words.value
    assert list(view.scene.plots) == ["displacement"]
    view.form.entries["radius"].value = "0.25"
    view.form.entries["temperature"].value = "25"
    assert "give the number of dimensions" in view.words.value
    view.form.dimensions.widget.value = "2: tracking in a plane"
    assert viscosity(page) == pytest.approx(2.12, rel=0.01)
    exported = view.export(FORMATS["csv"])[1]().decode()
    assert all(column in exported for column in ("MSD (m^2),J(t)", "G' (Pa)", "G(t) (Pa)"))


@pytest.mark.slow
def test_twice_the_radius_halves_the_viscosity_and_a_bad_one_changes_nothing():
    page = Page(VIEWS, {"example": "bead"})
    radius = page.view.form.entries["radius"]
    assert radius.value == "0.25"
    radius.value = "500 nm"
    assert viscosity(page) == pytest.approx(1.06, rel=0.01)
    radius.value = "large"
    assert "not a radius" in page.store.notice.text
    assert (radius.value, page.store.selected.measurement.radius) == ("0.5", 5e-7)


@pytest.mark.slow
def test_the_form_is_for_displacements_alone_and_they_go_on_to_the_main_view():
    page = Page(VIEWS, {"example": "creep"})
    form = page.view.form.__panel__()
    assert not form.visible
    page.store.open_example("bead")
    assert form.visible
    page.show("relaxation")
    assert viscosity(page) == pytest.approx(2.12, rel=0.01)


def test_a_number_in_the_wrong_unit_is_pointed_out():
    page = Page(VIEWS, {"example": "bead"})
    entries = page.view.form.entries
    entries["radius"].value = "5e-7"
    assert "type 0.5" in page.store.notice.text
    entries["temperature"].value = "298"
    assert page.view.scene.summary.findings["temperature_unlikely"].level == "caution"
    entries["radius"].value = ""
    assert "give it as 298 K" in page.view.words.value
    entries["radius"].value, entries["temperature"].value = "0,5", "298 K"
    assert "temperature_unlikely" not in page.view.scene.summary.findings


@pytest.mark.parametrize("radius", [7.25e-7, None])
def test_a_link_keeps_the_changed_values_of_the_example(radius):
    page = Page(VIEWS, {"example": "bead"})
    page.store.revise(page.store.selected, radius=radius, temperature=310.15, dimensions=3)
    address = dict(parse_qsl(link.query(page.store, page.view, HOME), keep_blank_values=True))
    store = Page(VIEWS, address).store
    bead = store.selected.measurement
    assert (bead.radius, bead.temperature, bead.dimensions) == (radius, 310.15, 3)
    assert store.notice is None


@pytest.mark.parametrize("address", [{"example": "bead", "dimensions": "7"}, {"radius": "1um"}])
def test_a_link_with_an_unsuitable_value_says_so(address):
    store = Page(VIEWS, address).store
    assert [*address][-1] in store.notice.text
    assert not store.selected.edits
