"""Errors that travel with a sweep, against closed forms."""

from dataclasses import replace

import numpy as np
import pytest

from irt_core import InputError, Settings, Spectrum, reconstruct
from irt_core.data.uncertainty import Uncertainty


def two_modes(rows, changes, causal=False):
    omega = np.geomspace(1e-3, 1e3, rows)
    fast, slow = (g * 1j * omega * tau / (1 + 1j * omega * tau) for g, tau in [(9, 0.1), (1, 10)])
    modulus = fast + slow
    uncertainty = Uncertainty(changes(slow / modulus)[:, None], causal)
    return Spectrum(omega, modulus.real, modulus.imag, uncertainty=uncertainty)


@pytest.mark.parametrize("rows", [61, 2000])
@pytest.mark.parametrize("settings", [Settings(), Settings(left_out=[3, 30], omega_max=500)])
def test_an_uncertain_mode_widens_the_band_by_its_own_relaxation(rows, settings):
    result = reconstruct(two_modes(rows, lambda share: 0.05 * share), settings)
    middle = (result.time > 1) & (result.time < 20)
    deviation = 0.05 * np.exp(-result.time / 10)
    assert ((result.upper - result.modulus) / deviation)[middle] == pytest.approx(2.1, abs=0.25)


def test_a_large_error_takes_away_reliable_times_and_the_viscosity():
    sure, unsure = (
        reconstruct(two_modes(61, lambda share, size=size: size * share)) for size in (0.01, 0.6)
    )
    late = (sure.time > 2) & (sure.time < 20)
    assert sure.reliable[late].all()
    assert not unsure.reliable[late].any()
    assert sure.zero_shear_viscosity == pytest.approx(10.9, rel=0.01)
    assert unsure.zero_shear_viscosity is None


def test_changes_that_jump_from_row_to_row_average_out():
    jagged = two_modes(400, lambda share: 0.03 * (-1.0) ** np.arange(share.size))
    result = reconstruct(jagged)
    middle = (result.time > 0.1) & (result.time < 10)
    assert np.max((result.upper / result.modulus - 1)[middle]) < 0.01


@pytest.mark.parametrize("causal", [False, True])
def test_the_check_does_not_apply_to_moduli_that_are_causal_by_construction(causal):
    check = reconstruct(two_modes(61, lambda share: 0.01 * share, causal)).consistency
    assert check.passed
    assert ("does not apply" in check.verdict) == causal


def test_an_uncertainty_must_fit_its_sweep():
    sweep = two_modes(61, lambda share: 0.01 * share)
    with pytest.raises(InputError, match="does not belong"):
        replace(sweep, omega=sweep.omega[1:], storage=sweep.storage[1:], loss=sweep.loss[1:])
    for changes in ([1.0, 2.0], [[np.nan]], [["a"]]):
        with pytest.raises(InputError, match="table of"):
            Uncertainty(changes)
