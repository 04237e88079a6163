"""H(τ), against spectra that are known in closed form."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import gamma

from irt_core import (
    Creep,
    InputError,
    Settings,
    Spectrum,
    average,
    reconstruct,
    relaxation_spectrum,
    to_moduli,
)
from irt_core.synthetic import materials
from irt_core.synthetic.materials import sample

MELT = materials.power_law(1e4, 3.0, 0.4)


def of_melt(tau):
    """G(t) = 1e4·(t/3)^−0.4·exp(−t/3) is the transform of this H."""
    return 1e4 / gamma(0.4) * 3 / tau * np.where(tau < 3, np.abs(3 / tau - 1) ** -0.6, 0)


def of_gel(tau, stiffness=250.0, exponent=0.6):
    return stiffness / gamma(exponent) * tau**-exponent


def spectrum_of(sweep, **chosen):
    return relaxation_spectrum(reconstruct(sweep, Settings(**chosen)))


def covered(found, exact):
    return ((found.lower <= exact) & (exact <= found.upper))[found.reliable].mean()


@pytest.mark.parametrize("exponent", [0.2, 0.6, 0.8])
def test_a_critical_gel_gives_its_power_law(exponent):
    found = spectrum_of(sample(materials.gel(250, exponent), 1e-2, 1e2))
    np.testing.assert_allclose(found.density, of_gel(found.tau, 250, exponent), rtol=0.01)
    assert found.tau[[0, -1]] == pytest.approx([1e-2, 1e2])
    assert found.reliable.all()


@pytest.mark.parametrize(
    "beside", [materials.spring(5e3), materials.Material(solvent_viscosity=20.0)]
)
def test_an_equilibrium_modulus_and_a_solvent_are_no_part_of_it(beside):
    found = spectrum_of(sample(materials.gel(250, 0.4) + beside, 1e-2, 1e3))
    np.testing.assert_allclose(
        found.density[10:-10], of_gel(found.tau, 250, 0.4)[10:-10], rtol=0.02
    )


def test_the_band_holds_a_noisy_melt_and_nothing_is_reliable_beyond_its_longest_time():
    found = spectrum_of(sample(MELT, 1e-3, 1e4, noise=0.02))
    early = found.tau < 0.1
    assert found.reliable[early].all()
    assert covered(replace(found, reliable=early), of_melt(found.tau)) > 0.85
    assert not found.reliable[found.tau > 20].any()


def test_a_maxwell_mode_keeps_its_area_and_is_named_as_discrete():
    found = spectrum_of(sample(materials.maxwell(1e3, 2.0), 1e-2, 1e2, noise=0.005))
    assert np.trapezoid(found.density, np.log(found.tau)) == pytest.approx(1e3, rel=0.02)
    assert found.findings["discrete_modes"].values["tau"] == pytest.approx([2], rel=0.15)
    assert not found.reliable.any()


@pytest.mark.parametrize("noise", [0, 0.02])
def test_the_ripples_beside_a_sharp_peak_are_not_called_reliable(noise):
    found = spectrum_of(sample(materials.power_law(1e4, 3.0, 0.05), 1e-3, 1e4, noise=noise))
    tau = found.tau[found.reliable]
    exact = 1e4 / gamma(0.05) * 3 / tau * (3 / tau - 1) ** -0.95
    assert found.reliable[found.tau < 0.01].mean() > 0.8
    np.testing.assert_allclose(found.density[found.reliable], exact, rtol=0.3)


def test_a_material_that_rings_has_none():
    rings = materials.maxwell() + materials.ringing()
    with pytest.raises(InputError, match="rings"):
        spectrum_of(sample(rings, 1e-2, 1e4, 30))


def test_a_relaxation_that_never_rises_is_not_refused():
    found = spectrum_of(sample(materials.rubber(), 1e-3, 1e3))
    assert "no_spectrum_fits" not in found.findings


def test_moduli_that_no_spectrum_fits_are_nowhere_reliable():
    sweep = sample(MELT, 1e-2, 1e3)
    found = spectrum_of(Spectrum(sweep.omega, sweep.loss, sweep.storage), instrument_limits=False)
    assert "no_spectrum_fits" in found.findings
    assert not found.reliable.any()


def test_an_outlier_and_excluded_points_do_not_bend_it():
    sweep = sample(materials.gel(), 1e-2, 1e3, noise=0.01)
    spoilt = replace(
        sweep, loss=sweep.loss * np.where(np.arange(51) == 20, 3, 1 + 5 * (sweep.omega > 101))
    )
    found = spectrum_of(spoilt, omega_max=101)
    assert found.tau[0] == pytest.approx(0.01)
    np.testing.assert_allclose(found.density, of_gel(found.tau), rtol=0.04)


def test_the_band_of_a_mean_includes_the_scatter_between_loadings():
    sweeps = [sample(materials.gel(250 * x), 1e-2, 1e2, noise=0.005) for x in (0.95, 1, 1 / 0.95)]
    found = spectrum_of(average(sweeps))
    np.testing.assert_allclose(found.density, of_gel(found.tau), rtol=0.02)
    assert np.log(found.upper / found.density) == pytest.approx(0.14, rel=0.2)


def test_a_creep_test_gives_it_too():
    time = np.geomspace(1e-2, 1e2, 200)
    exact = time**0.6 / 250 * np.sinc(0.6)
    noisy = exact * (1 + 0.01 * np.random.default_rng(0).normal(size=time.size))
    found = spectrum_of(to_moduli(Creep(time, noisy)))
    assert found.reliable.mean() > 0.7
    assert covered(found, of_gel(found.tau)) > 0.85


def test_the_papers_mode_gives_the_same_spectrum():
    sweep = sample(materials.gel(), 1e-2, 1e2, noise=0.02)
    paper = spectrum_of(sweep, conditioning="paper")
    np.testing.assert_array_equal(paper.density, spectrum_of(sweep).density)
    assert list(paper.to_frame()) == ["tau (s)", "H (Pa)", "lower (Pa)", "upper (Pa)", "reliable"]


@settings(max_examples=8)
@given(st.floats(-20, 20), st.floats(-20, 20))
def test_it_scales_with_the_units(modulus, time):
    sweep = sample(materials.comb(), 1e-2, 1e3, noise=0.02)
    g, t, plain = 10**modulus, 10**time, spectrum_of(sweep)
    scaled = spectrum_of(Spectrum(sweep.omega / t, g * sweep.storage, g * sweep.loss))
    kept = plain.reliable
    np.testing.assert_allclose(scaled.tau, t * plain.tau)
    np.testing.assert_allclose(scaled.density[kept], g * plain.density[kept], rtol=0.02)


@settings(max_examples=25)
@given(st.integers(4, 30), st.floats(0.4, 25), st.floats(0, 2), st.integers(0, 99))
def test_any_numbers_give_an_ordered_positive_band_or_a_refusal(count, decades, noise, seed):
    omega = np.logspace(-2, decades - 2, count)
    storage, loss = omega**0.3 * np.exp(noise * np.random.default_rng(seed).normal(size=(2, count)))
    try:
        found = spectrum_of(Spectrum(omega, storage, loss))
    except InputError:
        return
    assert np.isfinite(found.upper).all()
    assert (
        (found.lower > 0) & (found.lower <= found.density) & (found.density <= found.upper)
    ).all()
