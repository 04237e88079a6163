"""The material's properties, against closed forms."""

from dataclasses import replace

import numpy as np
import pytest

from irt_core import InputError, Settings, Spectrum, material_properties, read, reconstruct
from irt_core.laboratory.properties import QUANTITIES

OMEGA = np.geomspace(1e-3, 1e3, 49)


def modes(moduli, times, omega=OMEGA):
    z = 1j * np.multiply.outer(omega, times)
    return z / (1 + z) @ np.asarray(moduli, float)


def result_of(modulus, omega=OMEGA, noise=0.0, seed=0, **settings):
    scatter = 1 + noise * np.random.default_rng(seed).normal(size=(2, omega.size))
    sweep = Spectrum(omega, modulus.real * scatter[0], modulus.imag * scatter[1])
    return reconstruct(sweep, Settings(**settings))


def assert_holds(found, **exact):
    for name, value in exact.items():
        assert abs(getattr(found, name) - value) <= found.uncertainties[name] < 0.05 * value, name


MAXWELL = result_of(modes([1e3], [2.0]))


def test_one_maxwell_mode():
    found = material_properties(MAXWELL, omega=1.0)
    assert_holds(found, storage=800, loss=400, tan_delta=0.5, complex_viscosity=np.hypot(800, 400))
    assert_holds(found, crossover=0.5, crossover_modulus=500, zero_shear_viscosity=2e3)
    assert_holds(found, steady_state_compliance=1e-3, terminal_time=2)
    assert found.terminal_time == found.zero_shear_viscosity * found.steady_state_compliance
    assert set(found.withheld) == {"plateau_modulus", "equilibrium_modulus"}


def test_the_terminal_values_of_two_modes_are_moments_of_the_spectrum():
    g, tau = np.array([1e3, 5e3]), np.array([3.0, 0.2])
    found = material_properties(result_of(modes(g, tau)))
    compliance = g @ tau**2 / (g @ tau) ** 2
    assert_holds(found, steady_state_compliance=compliance, terminal_time=compliance * (g @ tau))


def test_the_plateau_is_the_storage_modulus_where_tan_delta_is_least():
    fine = np.geomspace(1e-3, 1e3, 20_001)
    exact = modes([1e5, 1e7], [30, 1e-5], fine)
    found = material_properties(result_of(modes([1e5, 1e7], [30, 1e-5])))
    assert_holds(found, plateau_modulus=exact.real[np.angle(exact).argmin()])


def test_a_plain_minimum_counts_though_a_phase_lag_could_hide_it():
    omega = np.geomspace(0.1, 100, 31)
    modulus = modes([1e5, 5e4], [200, 1e-3], omega)
    found = material_properties(result_of(modulus, omega, noise=0.01))
    assert_holds(found, plateau_modulus=1e5)


def test_the_glass_does_not_hide_the_rubbery_plateau():
    omega = np.geomspace(1e-2, 1e11, 105)
    found = material_properties(result_of(modes([1e6, 1e9], [10, 1e-7], omega), omega))
    assert_holds(found, plateau_modulus=1e6)


@pytest.mark.parametrize("seed", range(3))
def test_noise_on_a_critical_gel_makes_no_landmark(seed):
    found = material_properties(result_of(100 * (1j * OMEGA) ** 0.3, noise=0.03, seed=seed))
    assert not found.uncertainties
    assert set(found.withheld) == set(QUANTITIES)
    assert all(found.withheld.values())


def test_terminal_values_are_withheld_until_the_storage_modulus_falls_as_the_square():
    found = material_properties(result_of(modes([1e4, 1.0], [1.0, 400.0])))
    assert found.zero_shear_viscosity == pytest.approx(1.04e4, rel=0.02)
    assert found.steady_state_compliance is found.terminal_time is None


def test_nothing_is_extrapolated_to_a_frequency_outside_the_range_in_use():
    found = material_properties(result_of(modes([1e3], [2.0]), omega_max=10), omega=20)
    assert found.storage is found.complex_viscosity is None
    assert found.findings["frequency_invalid"].values == {"omega": 20}
    assert_holds(material_properties(MAXWELL, omega=1005), complex_viscosity=1000 / 1005)


def test_the_setting_gives_the_frequency_in_hertz_and_the_argument_overrides_it():
    result = result_of(modes([1e3], [2.0]), property_frequency=1, property_frequency_unit="hz")
    found = material_properties(result)
    assert (found.omega, found.frequency) == (2 * np.pi, "1 Hz")
    assert_holds(found, tan_delta=1 / (4 * np.pi))
    assert material_properties(result, omega=1).frequency == "1 rad/s"
    assert material_properties(MAXWELL).storage is None


def test_moduli_that_fail_the_check_are_reported_as_measured():
    exact = 100 * (1j * OMEGA) ** 0.3 + modes([300], [1.0])
    measured = exact.real + 1.3j * exact.imag
    found = material_properties(result_of(measured, noise=0.002), omega=OMEGA[24])
    assert "moduli_disagree" in found.findings
    for name, value in {"storage": measured.real[24], "loss": measured.imag[24]}.items():
        assert abs(getattr(found, name) - value) < min(found.uncertainties[name], 0.03 * value)


def test_the_summary_has_stable_keys_and_a_row_for_every_property():
    tensile = reconstruct(replace(MAXWELL.spectrum, symbol="E"), Settings(conditioning="paper"))
    found = material_properties(tensile, omega=1)
    readouts = {r.key: r for r in found.summary().readouts}
    assert list(readouts) == [key for key in QUANTITIES if key not in found.withheld]
    assert readouts["storage"].label == "E′ at 1 rad/s"
    frame = found.to_frame().set_index("property")
    assert frame.value["loss"] == found.loss
    assert list(frame.value.isna()) == list(frame.withheld != "")


@pytest.mark.parametrize("omega", [0, -1, np.nan, np.inf, "1 Hz", [1, 2]])
def test_a_bad_frequency_is_refused(omega):
    with pytest.raises(InputError, match="omega"):
        material_properties(MAXWELL, omega=omega)


def test_a_sweep_is_sent_to_reconstruct_first():
    with pytest.raises(InputError, match="reconstruct"):
        material_properties(MAXWELL.spectrum)


def test_the_plateau_of_a_real_polyisoprene(corpus):
    [sweep] = read(corpus / "reptate_polyisoprene_linear.tts")
    assert material_properties(reconstruct(sweep)).plateau_modulus == pytest.approx(3.4e5, rel=0.04)


def test_a_shallow_minimum_of_tan_delta_in_a_real_gel_is_no_plateau(corpus):
    sweeps = read(corpus / "rheoplus_five_sweeps_gums.xlsx")
    gels = [result for result in map(reconstruct, sweeps) if result.low_end == "gel"]
    assert gels
    assert not any(material_properties(result).plateau_modulus for result in gels)
