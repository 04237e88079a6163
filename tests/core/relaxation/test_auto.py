import weakref
from dataclasses import replace

import numpy as np
import pytest

from irt_core import Settings, Spectrum, reconstruct
from irt_core.synthetic import materials as m
from irt_core.synthetic.materials import sample

BURGERS = m.maxwell([4e5, 3e3], [5e-3, 6.0])
THICK_SOLVENT = m.maxwell(50, 1.0) + m.Material(solvent_viscosity=0.1)


def scored(material, result):
    """The exact G(t), and the times at which it is above 1 % of |G*(1/t)|."""
    exact = material.relaxation(result.time)
    return exact, np.abs(exact) > 0.01 * np.abs(material.complex_modulus(1 / result.time))


def error(material, result, curve="modulus"):
    exact, kept = scored(material, result)
    return np.abs(getattr(result, curve)[kept] / exact[kept] - 1).mean()


def drawn(seed, **noise):
    """A random liquid, gel or solid, and a sweep of it over a random window."""
    rng = np.random.default_rng(seed)
    decades = rng.uniform(3, 8)
    times = 10 ** rng.uniform(-decades, 0.5, 3)
    material = m.maxwell(times[:2] ** -0.4, times[:2])
    material += m.power_law(times[2] ** -0.3, times[2], rng.uniform(0.05, 0.7))
    material += [m.Material(), m.gel(1, rng.uniform(0.2, 0.8)), m.spring(1)][seed % 3]
    return material, sample(material, 1, 10**decades, rng.choice([4, 7, 12]), seed=seed, **noise)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("material", "window"),
    [
        (BURGERS, (1e-3, 1e4, 10)),
        (m.melt(), (1e-2, 1e6, 3)),
        (m.melt(), (1, 100, 30)),
        (m.micelles(), (1e-2, 1e7, 5)),
        (m.gel(1, 0.1), (1e-2, 1e2, 5)),
        (m.solid(), (1e-25, 1e10, 3)),
        (m.maxwell() + m.ringing(), (1e-2, 1e4, 15)),
        (m.maxwell(1e3, 10) + m.ringing(3e3, 3, 1) + m.ringing(5e3, 2e-3, 2e3), (1e-2, 1e5, 20)),
    ],
)
def test_exact_input_gives_the_exact_curve_on_both_branches(material, window):
    result = reconstruct(sample(material, *window))
    assert error(material, result) < 3e-4
    assert error(material, result, "from_eta_prime") < 3e-4
    assert result.consistency.passed


@pytest.mark.slow
def test_random_materials_are_exact_without_noise():
    errors = [error(material, reconstruct(s)) for material, s in map(drawn, range(15))]
    assert max(errors) < 2e-4


@pytest.mark.slow
@pytest.mark.parametrize("noise", [{"noise": 0.02}, {"noise": 0.015, "phase_noise": 0.007}])
def test_the_band_is_honest_on_random_materials(noise):
    errors, covered, right, kept = [], [], [], []
    for seed in range(45):
        material, spectrum = drawn(seed, **noise)
        result = reconstruct(spectrum)
        exact, counts = scored(material, result)
        errors.append(error(material, result))
        covered.append(((result.lower <= exact) & (exact <= result.upper))[counts].mean())
        right.append((np.abs(result.modulus - exact) < 0.2 * exact)[result.reliable].mean())
        kept.append(result.reliable[counts].mean())
        assert result.consistency.passed
    assert np.exp(np.log(errors).mean()) < 0.009
    assert 0.9 < np.mean(covered) < 0.99
    assert np.mean(right) > 0.98
    assert np.mean(kept) > 0.9


@pytest.mark.parametrize("window", [(0.01, 1), (0.01, 100), (0.1, 1e3)])
def test_an_exact_curve_that_only_decays_is_not_said_to_ring(window):
    assert not reconstruct(m.sample(m.rubber(), *window)).conditioned.ringing


def test_a_noisy_ringing_curve_is_reliable_below_zero():
    material = m.maxwell(300, 1.0) + m.ringing()
    result = reconstruct(sample(material, 1e-2, 1e4, 20, noise=0.02))
    assert error(material, result) < 0.03
    assert result.modulus[result.reliable].min() < -500


def test_the_band_is_the_same_on_every_run():
    first, second = (reconstruct(sample(BURGERS, 1e-3, 1e4, noise=0.02)) for _ in range(2))
    np.testing.assert_array_equal([first.lower, first.upper], [second.lower, second.upper])


def test_a_sweep_that_was_used_before_gives_what_a_fresh_one_does_and_is_freed():
    used = sample(BURGERS, 1e-3, 1e4, noise=0.02)
    for settings in Settings(), Settings(smoothing=1), Settings(left_out=[9]), Settings():
        fresh = reconstruct(replace(used), settings)
        np.testing.assert_array_equal(reconstruct(used, settings).upper, fresh.upper)
    reference = weakref.ref(used)
    del used
    assert reference() is None


def test_outliers_are_discounted_and_named():
    clean = sample(BURGERS, 1e-3, 1e4, noise=0.01)
    storage, loss = clean.storage.copy(), clean.loss.copy()
    storage[30] *= 3
    loss[[12, 55]] *= [0.5, -10]
    result = reconstruct(Spectrum(clean.omega, storage, loss))
    assert result.discounted == (12, 30, 55)
    assert error(BURGERS, result) < 1.5 * error(BURGERS, reconstruct(clean))
    assert result.consistency.passed


def test_floor_level_and_negative_values_at_the_edges_do_little_harm():
    clean = sample(m.melt(), 1e-3, 1e5, noise=0.02)
    storage, loss = clean.storage.copy(), clean.loss.copy()
    storage[:3] = storage[4] * np.array([1, -1, 1.1])
    loss[-2:] *= -0.2
    result = reconstruct(Spectrum(clean.omega, storage, loss))
    assert error(m.melt(), result) < 0.015
    assert "3 points with a negative modulus" in result.notes[0]


def test_a_master_curve_with_near_coincident_and_repeated_points():
    shifts = np.array([[1e-2], [1e-2], [1.0001e-1], [1], [99.9]])
    omega = (shifts * np.geomspace(1, 1e3, 16)).ravel()
    modulus = m.melt().complex_modulus(omega) * np.random.default_rng(1).normal(1, 0.02, 80)
    assert error(m.melt(), reconstruct(Spectrum(omega, modulus.real, modulus.imag))) < 0.01


def test_a_dense_sweep_is_pooled_without_its_outliers():
    dense = sample(BURGERS, 1e-3, 1e4, 3000, noise=0.02)
    loss = dense.loss.copy()
    loss[9000] *= 1000
    result = reconstruct(replace(dense, loss=loss))
    assert error(BURGERS, result) < 0.002
    assert result.discounted == (9000,)


@pytest.mark.parametrize(
    ("material", "window", "ends", "constants"),
    [
        (BURGERS, (1e-3, 1e4), ("liquid", "plateau"), {"zero_shear_viscosity": 2e4}),
        (m.rubber(), (0.1, 100), ("open", "open"), {}),
        (m.gel(), (1e-2, 1e2), ("gel", "open"), {"gel_exponent": 0.6}),
        (m.solid(), (1e-2, 1e3), ("solid", "open"), {"equilibrium_modulus": 5e4}),
        (
            THICK_SOLVENT,
            (1e-2, 1e4),
            ("liquid", "solvent"),
            {"zero_shear_viscosity": 50.1, "solvent_viscosity": 0.1},
        ),
    ],
)
def test_the_ends_and_only_the_supported_constants(material, window, ends, constants):
    result = reconstruct(sample(material, *window, noise=0.01))
    assert (result.low_end, result.high_end) == ends
    names = ["zero_shear_viscosity", "equilibrium_modulus", "solvent_viscosity", "gel_exponent"]
    shown = {name: getattr(result, name) for name in names if getattr(result, name) is not None}
    assert shown == pytest.approx(constants, rel=0.02)


def test_an_override_is_obeyed_but_invents_no_constant():
    result = reconstruct(sample(m.solid(), 1e-2, 1e3, noise=0.01), Settings(low_end="liquid"))
    eta = result.resampled
    assert eta.prime[1] == pytest.approx(eta.prime[200], rel=1e-2)
    assert result.zero_shear_viscosity is None
    assert "extrapolation_inconsistent" in result.findings


def test_the_users_smoothing_changes_the_curve_and_widens_the_band():
    spectrum = sample(BURGERS, 1e-3, 1e4, noise=0.02)
    automatic, stiff = reconstruct(spectrum), reconstruct(spectrum, Settings(smoothing=3))
    assert error(BURGERS, stiff) > 2 * error(BURGERS, automatic)
    assert np.median((stiff.upper - stiff.lower) / (automatic.upper - automatic.lower)) > 1.2
