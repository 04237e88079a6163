import numpy as np
import pytest

from irt_core import Spectrum, reconstruct
from irt_core.synthetic import materials as m

SWEEPS = [
    m.sample(material, *window, noise=0.02)
    for material, window in [
        (m.maxwell(), (1e-2, 1e2)),
        (m.melt(), (1e-2, 1e5)),
        (m.rubber(), (0.1, 100)),
        (m.gel(1, 0.3), (1e-2, 1e2)),
    ]
]
pytestmark = pytest.mark.parametrize("sweep", SWEEPS)


def check(sweep, storage, loss):
    return reconstruct(Spectrum(sweep.omega, storage, loss)).consistency


def test_consistent_noisy_data_passes_with_residuals_of_its_own_size(sweep):
    found = check(sweep, sweep.storage, sweep.loss)
    assert found.passed
    assert 0.012 < np.sqrt(np.mean(found.storage_residual**2 + found.loss_residual**2)) < 0.025


def test_swapped_moduli_are_named(sweep):
    found = check(sweep, sweep.loss, sweep.storage)
    assert not found.passed
    assert "swapped" in found.verdict


@pytest.mark.slow
@pytest.mark.parametrize("factor", [1e-3, 1.25, 1e3])
def test_a_mis_scaled_modulus_fails(sweep, factor):
    assert not check(sweep, sweep.storage, factor * sweep.loss).passed


@pytest.mark.slow
@pytest.mark.parametrize("pace", ["point", "period"])
def test_a_drifting_sample_fails(sweep, pace):
    spent = np.ones(sweep.omega.size) if pace == "point" else 1 / sweep.omega
    drift = 1 + 0.3 * np.cumsum(spent[::-1])[::-1] / spent.sum()
    assert not check(sweep, drift * sweep.storage, drift * sweep.loss).passed
