import numpy as np
import pytest

from irt_core import InputError, Relaxation, Settings, Spectrum, reconstruct
from irt_core.data.viscosity import Viscosity, slope_jumps
from irt_core.relaxation.comparison import branch_mrae, reference_mrae
from irt_core.synthetic.materials import gel, maxwell, sample

MODE = maxwell(1e3, 2.0)
SWEEP = sample(MODE, 1e-2, 1e3)


def paper(spectrum=SWEEP, **settings):
    return reconstruct(spectrum, Settings(conditioning="paper", **settings))


@pytest.mark.parametrize(
    ("settings", "tolerance"),
    [
        ({"interpolation": "spline"}, 0.002),
        ({"interpolation": "pchip"}, 0.02),
        ({"interpolation": "csaps", "csaps_smoothing": 1}, 0.002),
        ({"interpolation": "spline", "zero_frequency": "maxwell"}, 0.002),
    ],
)
def test_both_branches_give_a_maxwell_mode(settings, tolerance):
    result = paper(high_extension_decades=2, **settings)
    early = result.time < 4
    for branch in (result.from_eta_prime, result.from_eta_double_prime):
        np.testing.assert_allclose(branch[early], MODE.relaxation(result.time[early]), tolerance)
    assert result.time[[0, -1]] == pytest.approx([1e-3, 1e2])
    assert result.reliable is None


def test_one_added_decade_leaves_a_ripple_from_its_last_slope():
    result = paper(interpolation="spline")
    ripple = result.modulus[:20] / MODE.relaxation(result.time[:20]) - 1
    assert 0.003 < np.abs(ripple).max() < 2 / np.pi / 10**2


def test_csaps_without_its_data_term_is_a_straight_line():
    eta = paper(interpolation="csaps", csaps_smoothing=0).resampled
    line = np.polyval(np.polyfit(eta.omega, eta.prime, 1), eta.omega)
    np.testing.assert_allclose(eta.prime, line, atol=1e-6 * np.ptp(line))


def test_the_terminal_read_outs_are_those_of_the_mode():
    result = paper()
    assert result.zero_shear_viscosity == pytest.approx(2e3, rel=1e-3)
    assert result.crossover == pytest.approx(0.5)
    assert (result.maxwell.modulus, result.maxwell.tau) == pytest.approx((1e3, 2), rel=1e-4)


def test_the_maxwell_overlay_leaves_the_curve_alone():
    np.testing.assert_array_equal(paper(maxwell_tail=False).modulus, paper().modulus)


def test_the_maxwell_completion_rescues_a_sweep_that_stops_short():
    short = sample(MODE, 0.5, 1e3)
    result = paper(short, zero_frequency="maxwell", interpolation="spline")
    assert result.zero_shear_viscosity == pytest.approx(2e3, rel=1e-3)
    np.testing.assert_allclose(result.from_eta_prime, MODE.relaxation(result.time), rtol=0.003)
    assert paper(short).zero_shear_viscosity < 1.3e3


def test_the_users_value_stands_at_the_zero_frequency_node():
    eta = paper(eta_double_prime_zero=7.0).resampled
    assert (eta.omega[0], eta.double_prime[0]) == (0, 7)


def test_the_high_frequency_completion_continues_a_power_law():
    material = gel()
    eta = paper(sample(material, 1, 100), high_extension_decades=2).resampled
    assert eta.omega[-1] == pytest.approx(1e4)
    assert eta.prime[-1] == pytest.approx(material.complex_modulus(1e4).imag / 1e4)


def test_the_threshold_comes_from_the_first_interval():
    result, omega = paper(), SWEEP.omega
    step = SWEEP.storage[1] / omega[1] - SWEEP.storage[0] / omega[0]
    assert result.threshold == pytest.approx(2 / np.pi * step * omega[0])
    np.testing.assert_allclose(result.error_floor, 2 / np.pi * step / result.time)


def test_slope_jumps_of_a_parabola_are_constant():
    omega = np.arange(6.0)
    nodes, prime, double_prime = slope_jumps(Viscosity(omega, omega**2, 3 * omega))
    np.testing.assert_allclose([nodes, prime, double_prime], [omega[1:-1], [2] * 4, [0] * 4])


def test_mean_errors_measure_a_known_offset():
    result = paper(interpolation="spline")
    reference = Relaxation(result.time, result.modulus / 1.1)
    assert reference_mrae(result, reference) == pytest.approx(0.1)
    assert reference_mrae(result, Relaxation([1e5, 1e6], [1, 1])) is None
    assert 0 < branch_mrae(result) < 0.01


def test_a_spline_through_near_coincident_noisy_points_is_called_out():
    omega = np.sort(np.concatenate([SWEEP.omega, SWEEP.omega * 1.0001]))
    modulus = MODE.complex_modulus(omega) * np.random.default_rng(0).normal(1, 0.02, omega.size)
    spectrum = Spectrum(omega, modulus.real, modulus.imag)
    assert any("strays" in note for note in paper(spectrum, interpolation="spline").notes)
    assert not paper(spectrum).notes


def test_no_crossover_is_a_plain_note():
    result = paper(sample(gel(), 1, 100))
    assert result.crossover is None
    assert "No Maxwell fit" in result.notes[0]


def test_a_maxwell_range_with_one_point_is_refused():
    with pytest.raises(InputError, match="Widen its range"):
        paper(sample(MODE, 1e-2, 1e2, 2), zero_frequency="maxwell", terminal_decades=0.1)
