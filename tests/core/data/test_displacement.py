import numpy as np
import pytest

from irt_core import Displacement, InputError, read, reconstruct, to_moduli
from irt_core.data.displacement import parse_radius
from irt_core.export.snippet import snippet
from irt_core.synthetic.examples import example

TIME = np.geomspace(1e-3, 100, 51)
KT = 1.380649e-23 * 300
FACTS = {"radius": 1e-6, "temperature": 300, "dimensions": 3}


@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_free_diffusion_gives_the_viscosity_of_stokes_and_einstein(dimensions):
    diffusivity = KT / (6 * np.pi * 0.02 * 1e-6)
    bead = Displacement(TIME, 2 * dimensions * diffusivity * TIME)
    creep = bead.creep(**FACTS | {"dimensions": dimensions})
    np.testing.assert_allclose(creep.compliance, TIME / 0.02, rtol=1e-12)
    assert creep.temperature == 300


def test_a_caged_bead_gives_the_moduli_of_a_kelvin_voigt_solid():
    stiffness = 6 * np.pi * 1e-6 * 40  # equipartition: ⟨Δx²⟩ levels off at 2 kT over this
    bead = Displacement(TIME, 3 * 2 * KT / stiffness * -np.expm1(-TIME / 0.1), **FACTS)
    sweep = to_moduli(bead, omega=[1, 10, 30])
    assert sweep.storage == pytest.approx([40, 40, 40], rel=0.01)
    assert sweep.loss == pytest.approx([4, 40, 120], rel=0.01)


def test_the_example_gives_its_exact_relaxation_modulus():
    result = reconstruct(to_moduli(example("bead").measurements[0]))
    exact = 60 * np.exp(-result.time / 2e-3) + 4 * np.exp(-result.time / 0.5)
    early = result.time < 1.5
    assert result.reliable[early].all()
    np.testing.assert_allclose(result.modulus[early], exact[early], rtol=0.01)


def test_the_band_holds_for_simulated_tracks_whose_errors_run_together():
    """In a Maxwell fluid a bead diffuses, and rattles about where it has got to."""
    step, lags, held = 2e-3, np.unique(np.geomspace(1, 2500, 50).astype(int)), []
    unit = 2 * KT / (6 * np.pi * 1e-6)  # ⟨Δx²⟩ over J
    for seed in range(8):
        flow, rattle = np.random.default_rng(seed).standard_normal((2, 3, 50_000))
        x = np.sqrt(unit * step / 2) * flow.cumsum(1) + np.sqrt(unit / 5 / 2) * rattle
        square = [3 * np.mean((x[:, lag:] - x[:, :-lag]) ** 2) for lag in lags]
        result = reconstruct(to_moduli(Displacement(step * lags, square, **FACTS)))
        exact = 5 * np.exp(-result.time / 0.4)
        assert result.reliable[result.time < 0.2].all()
        held.append(((result.lower <= exact) & (exact <= result.upper))[result.reliable].mean())
    assert np.mean(held) > 0.85


def test_the_shared_file_gives_its_maxwell_fluid(corpus):
    [bead] = read(corpus.parent / "awkward" / "bead_displacement.csv")
    assert bead.missing == ("radius", "temperature", "dimensions")
    creep = bead.creep(radius=0.5e-6, temperature=298.15, dimensions=3)
    np.testing.assert_allclose(creep.compliance, 1 / 5 + creep.time / 2, rtol=1e-3)
    result = reconstruct(to_moduli(creep))
    early = result.time < 1
    exact = 5 * np.exp(-result.time[early] / 0.4)
    np.testing.assert_allclose(result.modulus[early], exact, rtol=0.01)
    assert result.zero_shear_viscosity == pytest.approx(2, rel=0.01)


@pytest.mark.parametrize(
    ("name", "words"),
    [("radius", "bead's radius"), ("temperature", "temperature"), ("dimensions", "number of")],
)
def test_nothing_is_guessed(name, words):
    bead = Displacement(TIME, TIME, **FACTS | {name: None})
    for call in bead.creep, lambda: to_moduli(bead):
        with pytest.raises(InputError, match=f"give the {words}"):
            call()


@pytest.mark.parametrize(
    "wrong",
    [{"radius": r} for r in (0.5, 0, -1e-6, np.nan, "1um")]
    + [{"dimensions": d} for d in (0, 4, 2.5, True)]
    + [{"temperature": -5}],
)
def test_impossible_values_are_refused(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        Displacement(TIME, TIME).creep(**FACTS | wrong)


def test_celsius_for_kelvin_and_the_row_at_zero_lag_are_noted():
    creep = Displacement([0, 1], [0, 1e-12]).creep(**FACTS | {"temperature": 25})
    assert creep.time.tolist() == [1]
    assert "If °C was meant" in creep.notes[1]
    assert "lag time of zero" in creep.notes[2]


@pytest.mark.parametrize("text", ["0.5um", "0,5 µm", "0.5 μm", "500nm", "5e-7m", ".0005 mm"])
def test_a_typed_radius(text):
    assert parse_radius(text) == 5e-7


def test_a_radius_whose_comma_may_separate_thousands_is_refused():
    with pytest.raises(InputError, match="two ways"):
        parse_radius("1,000 nm")


@pytest.mark.parametrize("text", ["0.5", "half", "-1um", "2 m", "1 px", "1e999nm"])
def test_a_radius_without_a_sensible_length_is_refused(text):
    with pytest.raises(InputError, match="radius"):
        parse_radius(text)


def test_the_script_repeats_the_values_that_were_given():
    bead, names = example("bead").measurements[0].given(radius=5e-7), {}
    exec(snippet(bead, {}), names)
    np.testing.assert_array_equal(names["result"].modulus, reconstruct(to_moduli(bead)).modulus)


@pytest.mark.parametrize(("radius", "doubted"), [(250e-6, True), (0.5e-9, True), (0.5e-6, False)])
def test_a_radius_in_the_wrong_unit_is_doubted_in_the_moduli_too(radius, doubted):
    time = np.geomspace(0.01, 10, 30)
    bead = Displacement(time, 1e-14 * time**0.5).given(radius=radius, temperature=298, dimensions=2)
    for made in bead, to_moduli(bead), reconstruct(to_moduli(bead)):
        assert ("radius_unlikely" in made.findings) == doubted
