"""The crossover of the automatic mode, and the figures shown of it and of the Maxwell fit."""

import numpy as np
import pytest

from irt_core import Settings, Spectrum, reconstruct
from irt_core.relaxation.reconstruction import UNPLACED
from irt_core.synthetic import materials as m
from tests.benchmarks.faults import shares


def shown(result):
    return {readout.label: readout.text for readout in result.summary().readouts}


@pytest.mark.parametrize("per_decade", [3, 10])
def test_a_maxwell_liquid_crosses_at_its_rate(per_decade):
    result = reconstruct(m.sample(m.maxwell(1e3, 0.3), 0.01, 100, per_decade))
    assert result.crossover == pytest.approx(1 / 0.3, rel=1e-3)
    assert abs(result.crossover - 1 / 0.3) < result.uncertainties["crossover"] < 0.05


def test_a_noisy_crossover_is_rounded_to_its_uncertainty():
    result = reconstruct(m.sample(m.maxwell(1e3, 0.3), 0.01, 100, noise=0.03))
    assert result.crossover == pytest.approx(1 / 0.3, abs=result.uncertainties["crossover"])
    assert "±" in shown(result)["Crossover"]


@pytest.mark.slow
@pytest.mark.parametrize("fault", ["none", "inertia", "stitched"])
def test_the_interval_holds_the_exact_crossover(fault):
    found = shares(fault, 40)
    assert found["crossing"] > 0.7
    assert found["placed"] > 0.85


@pytest.mark.parametrize("seed", range(5))
def test_scatter_alone_makes_no_crossover(seed):
    sweep = m.sample(m.gel(1, 0.5), 0.01, 100, noise=0.02, seed=seed)  # G′ = G″ throughout
    result = reconstruct(sweep)
    assert (result.crossover, result.maxwell) == (None, None)
    assert UNPLACED in result.notes
    assert reconstruct(sweep, Settings(conditioning="paper")).crossover


def test_moduli_that_cross_at_a_shallow_angle_give_a_rough_crossover():
    sweep = m.sample(m.gel(1, 0.51) + m.gel(0.3, 0.47), 0.1, 100, noise=0.002)
    omega = sweep.omega
    angle = np.radians(45 - 0.3 * np.log10(omega / 10))
    modulus = np.hypot(sweep.storage, sweep.loss) * np.exp(1j * angle)
    result = reconstruct(Spectrum(omega, modulus.real, modulus.imag))
    assert result.crossover == pytest.approx(10, rel=0.3)
    assert "crossover" not in result.uncertainties
    assert shown(result)["Rough crossover"] == f"{float(f'{result.crossover:.2g}'):g} rad/s"
    assert any(note.startswith("The crossover is a rough one") for note in result.notes)


@pytest.mark.parametrize(("noise", "modulus"), [(0, "1203 Pa"), (0.05, "1200 Pa")])
def test_the_maxwell_fit_shows_the_figures_that_its_misfit_supports(noise, modulus):
    result = reconstruct(m.sample(m.maxwell(1203, 1), 0.01, 100, noise=noise))
    assert shown(result)["Maxwell G₀"] == modulus


def test_the_negative_moduli_of_a_material_that_rings_are_not_called_scatter():
    result = reconstruct(m.sample(m.ringing(), 0.1, 1e4, 30))
    [note] = [note for note in result.notes if "negative modulus" in note]
    assert note.endswith("kept, since the material rings.")
