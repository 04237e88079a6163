"""The closed loop, step strain and creep, several samples and other responses."""

import gc
import weakref
from dataclasses import replace
from html import unescape

import numpy as np
import pytest

from dashboard.formats import FORMATS
from dashboard.page.frame import Page
from dashboard.page.opening import open_file
from dashboard.plots.axes import axes_of
from dashboard.plots.names import short_names
from dashboard.plots.samples import look
from dashboard.views import VIEWS
from dashboard.views.scene_view import SceneView
from irt_core import Creep, Relaxation, Response, Spectrum, StepStrain, read
from irt_core.settings import in_words
from irt_core.synthetic import materials
from irt_core.synthetic.examples import example, examples

SCENE_VIEWS = [view for view in VIEWS if issubclass(view, SceneView)]


def opened(**arguments):
    return Page(VIEWS, arguments)


def numbers(page):
    return {readout.key: readout.value for readout in page.view.scene.readouts}


def curves(page, plot):
    """By name, the columns of each trace and of each strand of a family."""
    found = {}
    for renderer in page.view.board.plots[plot].figure.renderers:
        data = renderer.data_source.data
        if "xs" in data:
            lines = zip(data["name"], data["xs"], data["ys"], strict=True)
            found |= {name: {"x": x, "y": y} for name, x, y in lines}
        elif "name" in data:
            names = np.array(data["name"])
            found |= {n: {side: data[side][names == n] for side in "xy"} for n in data["name"]}
        elif renderer.name:
            found[renderer.name] = data
    return found


def isotherms(count):
    """A file of Maxwell liquids, the nth with G₀ = n kPa and τ = 1 s."""
    rows = ["Sample,omega (rad/s),G' (Pa),G'' (Pa)"]
    for n in range(1, count + 1):
        sweep = materials.sample(materials.maxwell(1e3 * n, 1), 0.01, 100, 5)
        columns = zip(sweep.omega, sweep.storage, sweep.loss, strict=True)
        rows += [f"Batch {n},{w},{storage},{loss}" for w, storage, loss in columns]
    return "\n".join(rows).encode()


@pytest.mark.slow
@pytest.mark.parametrize("key", ["burgers", "melt", "comb"])
def test_the_loop_returns_the_moduli_of_the_current_sweep(key):
    page = opened(view="loop", example=key)
    (sweep,) = example(key).measurements
    back = curves(page, "loop_recovered")["G″ recovered"]
    expected = np.interp(back["x"], np.sort(sweep.omega), sweep.loss[np.argsort(sweep.omega)])
    assert np.abs(back["y"] / expected - 1)[10:-10].mean() < 0.01
    automatic = numbers(page)["loop_error"]
    page.store.settings.conditioning = "paper"
    assert automatic < numbers(page)["loop_error"] < 1


def test_settings_that_fail_show_the_data_under_the_reason():
    page = opened(view="loop")
    page.store.settings.omega_min = 1e9
    assert "Too few points" in page.view.words.value
    assert (list(page.view.scene.plots), page.view.scene.results) == (["moduli"], ())
    page.store.undo()
    assert "come back within" in page.view.words.value


@pytest.mark.slow
def test_an_uploaded_relaxation_leads_to_the_loop():
    page, time = opened(), np.geomspace(1e-3, 10, 80)
    table = "t (s),G(t) (Pa)\n" + "\n".join(f"{t},{1e3 * np.exp(-t)}" for t in time)
    open_file(page.store, "decay.csv", table.encode())
    assert page.view.key == "loop"
    storage = curves(page, "record_moduli")["G′"]
    assert storage["y"] == pytest.approx(1e3 / (1 + storage["x"] ** -2), rel=0.01)
    assert numbers(page)["record_error"] < 1


def test_a_step_strain_lands_on_stress_over_strain():
    page = opened(example="rubber_step_strain")
    assert page.view.key == "transient"
    assert numbers(page)["record_error"] < 1
    assert {"σ/γ", "G(t)", "Exact G(t)"} <= curves(page, "transient_relaxation").keys()
    assert "γ / 5 %" in curves(page, "transient_input")


@pytest.mark.slow
def test_a_kick_from_inertia_does_not_turn_the_stress_over():
    (step,) = example("rubber_step_strain").measurements
    page = opened()
    page.store.add([replace(step, stress=np.where(step.time < 2e-3, -1e6, step.stress))])
    drawn = curves(page, "transient_input")
    assert drawn["Negative, sign reversed"]["y"][0] == 1
    assert drawn["σ / 10⁶ Pa"]["y"][-1] > 0


def test_creep_gives_its_viscosity_and_keeps_below_the_limit():
    page = opened(example="creep")
    assert numbers(page)["zero_shear_viscosity"] == pytest.approx(4e4 * 0.05 + 6e3 * 8, rel=0.01)
    assert np.nanmax(curves(page, "transient_check")["Product"]["y"]) == pytest.approx(1, abs=0.01)


def test_the_moduli_of_a_step_go_to_the_main_view_with_their_settings():
    page = opened(example="rubber_step_strain")
    step = page.store.selected
    page.store.configure(step, {"conditioning": "paper"})
    shown = page.view.scene.results[0]
    page.show("relaxation")
    assert page.view.sample is step
    assert page.view.scene.results[0].modulus == pytest.approx(shown.modulus)
    assert page.view.scene.references == (step.measurement, *step.references)


@pytest.mark.parametrize("key", ["transient", "response"])
def test_an_empty_view_says_what_to_open(key):
    page = opened(view=key)
    assert "Open a" in page.view.words.value
    assert not page.view.board.plots
    page.store.open_example(page.view.examples[-1])
    assert page.view.key == key
    assert "Reliable" in page.view.words.value


@pytest.mark.slow
@pytest.mark.parametrize(
    "unusable",
    [
        Relaxation([1, 2], [2, 1]),
        StepStrain(np.arange(50), np.ones(50), np.zeros(50)),
        Creep([1, 2, 3], [np.nan] * 3),
        Response([1, 2], [1, 1j]),
    ],
)
def test_unusable_data_gets_a_reason(unusable):
    page = opened()
    page.store.add([unusable])
    assert (problem := page.view.problem or page.store.selected.problem)
    assert "unexpectedly" not in problem
    assert "verdict bad" in page.view.words.value


@pytest.mark.slow
@pytest.mark.parametrize("entry", examples("response"), ids=lambda entry: entry.key)
def test_each_response_is_drawn_on_its_exact_kernel(entry):
    page = opened(example=entry.key)
    kind = page.view.scene.results[0].kind
    name, plot = list(page.view.scene.plots.items())[1]
    kernel = curves(page, name)[kind.kernel_label]
    time, exact = entry.kernel
    expected = np.interp(np.log(kernel["x"]), np.log(time), exact)
    assert np.nanmax(np.abs(kernel["y"] - expected)) < 0.02 * np.abs(exact).max()
    assert axes_of(plot).y.log == (exact >= 0).all()
    assert kind.title in page.view.words.value


def test_the_constants_and_signs_are_those_of_the_field():
    page = opened(example="permittivity")
    assert numbers(page)["high_frequency_constant"] == pytest.approx(3.2, rel=0.01)
    assert numbers(page)["dc_conductivity"] == pytest.approx(2e-11, rel=0.01)
    assert (curves(page, "mixed_imaginary")["ε″"]["y"] > 0).all()
    page.store.open_example("impedance")
    page.view.scale = "linear"
    assert numbers(page)["high_frequency_constant"] == pytest.approx(35, rel=0.01)
    assert page.view.board.plots["linear_imaginary"].figure.yaxis.axis_label == "−Z″ (Ω)"
    assert (curves(page, "linear_imaginary")["−Z″"]["y"] > 0).all()


def test_twenty_sweeps_of_a_file_are_overlaid_and_the_rest_are_counted():
    page = opened(view="samples")
    open_file(page.store, "batches.csv", isotherms(23))
    page.view.guarded(page.view.add_rest_of_file)
    assert "no room for 3 of the file's sweeps" in page.store.notice.text
    drawn = curves(page, "samples_relaxation")
    for n in range(1, 21):
        assert drawn[f"Batch {n}"]["y"][0] == pytest.approx(1e3 * n * np.exp(-0.01), rel=0.01)
    assert page.view.below.value.count("<tr>") == 21
    name, write = page.view.export(FORMATS["csv"])
    assert [m.label for m in read(write(), name=name)] == [f"Batch {n}" for n in range(1, 21)]


def test_no_two_samples_look_alike_or_share_a_name():
    points, lines = zip(*map(look, range(20)), strict=True)
    assert len(set(points)) == len(set(lines)) == 20
    assert len(set(short_names(["same"] * 20))) == 20
    assert short_names([f"Frequency sweep ({t} °C)" for t in range(5)])[1] == "1 °C"
    isotherms = [f"Frequency sweep ({t} °C)" for t in range(5)]
    assert short_names(["My own melt", *isotherms])[:2] == ["My own melt", "0 °C"]


def test_each_sample_keeps_its_own_settings_until_they_are_shared():
    page = opened(view="samples", example="molar_masses")
    page.store.settings.param.update(conditioning="paper", left_out=[3])

    def each(name):
        return [result.settings[name] for result in page.view.scene.results]

    assert each("conditioning") == ["paper", "auto", "auto"]
    assert "conditioning=" not in page.view.below.value
    assert in_words("conditioning", "paper") in unescape(page.view.below.value)
    page.view.share_settings()
    assert each("conditioning") == ["paper"] * 3
    assert each("left_out") == [[3], [], []]
    assert {"Exact, Z = 35", "Exact, Z = 400"} <= curves(page, "samples_relaxation").keys()


def test_a_sample_without_a_result_is_named_and_the_others_stay():
    page = opened(view="samples")
    page.store.add([Spectrum([1, 2], [1, 2], [1, 2], label="Too short")])
    assert "Too short: " in page.view.words.value
    assert "failed" in page.view.below.value
    assert "Burgers" in curves(page, "samples_relaxation")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("view", "key"),
    [
        ("samples", "molar_masses"),
        ("loop", "melt"),
        ("transient", "creep"),
        ("response", "impedance"),
    ],
)
def test_a_name_stays_text_and_every_download_works(view, key):
    page = opened(view=view)
    page.store.add([replace(example(key).measurements[0], label="<img src=x>")])
    texts = [page.view.words.value, page.view.below.value, page.view.numbers.value]
    texts += [plot.heading.html for plot in page.view.board.plots.values()]
    assert "&lt;img" in "".join(texts)
    assert "<img" not in "".join(texts)
    for suffix, start in {"csv": b"#", "xlsx": b"PK", "svg": b"<?xml", "html": b"<!"}.items():
        name, write = page.view.export(FORMATS[suffix])
        assert name.endswith(f"_{view}.{suffix}")
        assert write().startswith(start)


def test_requests_that_come_meanwhile_are_dropped_but_for_the_last():
    page, waiting = opened(view="teaching"), []
    page.store.scheduler.run = lambda work, done, lane: waiting.append((work, done))
    for per_decade in (4, 5, 6, 7):
        page.view.per_decade = per_decade
    sizes = []
    while waiting:
        assert len(waiting) == 1
        work, done = waiting.pop()
        done(work())
        sizes.append(curves(page, "sandbox_spectrum")["G′"]["x"].size)
    assert sizes == [6 * 4 + 1, 6 * 7 + 1]


@pytest.mark.slow
def test_every_view_is_freed_with_its_page():
    page, left = opened(example="creep"), []
    page.store.open_example("impedance")
    for view in SCENE_VIEWS:
        if view.key == "master":
            page.store.open_example("isotherms")
        page.show(view.key)
        left += [weakref.ref(page.view), weakref.ref(page.view.scene)]
    del page
    gc.collect()
    assert [reference() for reference in left] == [None] * len(left)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "view"),
    [
        ("reptate_md_polyethylene.gt", "loop"),
        ("polystyrene_160C_relaxation.csv", "loop"),
        ("pyvisco_relaxation_master_E.csv", "loop"),
        ("irheo_polyisoprene_step_strain.txt", "transient"),
        ("rheocompass_two_step_strains.csv", "transient"),
        ("rheoplus_six_relaxations_peg_gel.txt", "transient"),
        ("creep_semicolon_comma_gellan.csv", "transient"),
        ("dielectric_havnegpy.TXT", "response"),
        ("impedance_gamry_aborted.DTA", "response"),
    ],
)
def test_real_files_are_shown(corpus, name, view):
    page = opened()
    for measurement in read(corpus / name):
        page.store.add([measurement])
        assert (page.view.key, page.view.problem) == (view, "")
        assert page.view.scene.subject is measurement
        assert all(curves(page, plot) for plot in page.view.scene.plots)
