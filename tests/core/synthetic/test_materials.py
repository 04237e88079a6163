import numpy as np
import pytest
from scipy.integrate import quad

from irt_core.synthetic import materials
from tests.create_data.exact import creep, ramp

LIQUIDS = [materials.melt(), materials.comb(), materials.rubber(), materials.ringing()]


def test_a_maxwell_mode_has_its_textbook_moduli():
    mode = materials.maxwell(200, 0.5)
    assert mode.complex_modulus(2.0) == pytest.approx(100 + 100j)
    assert mode.relaxation(0.5) == pytest.approx(200 / np.e)


def test_a_gel_has_a_constant_phase_angle_and_a_spring_has_none():
    omega = [0.1, 30]
    assert np.angle(materials.gel(5, 0.4).complex_modulus(omega)) == pytest.approx(0.2 * np.pi)
    assert materials.spring(7).complex_modulus(omega) == pytest.approx(7)


@pytest.mark.parametrize("material", [*LIQUIDS, materials.solid(), materials.gel()])
@pytest.mark.parametrize("s", [0.3, 40.0])
def test_the_modulus_is_the_laplace_transform_of_the_relaxation(material, s):
    def integrand(x):
        return material.relaxation(np.exp(x)) * np.exp(x - s * np.exp(x))

    integral = quad(integrand, -70, 6, limit=500, points=np.arange(-20, 6))[0]
    assert material.complex_modulus(-1j * s) == pytest.approx(s * integral, rel=1e-6)


def test_a_sample_has_the_noise_asked_for_and_repeats_with_its_seed():
    material = materials.melt()
    one, again, other = (
        materials.sample(material, 0.01, 100, 500, noise=0.02, seed=seed) for seed in (1, 1, 2)
    )
    assert np.std(one.loss / material.complex_modulus(one.omega).imag) == pytest.approx(0.02, 0.1)
    assert np.array_equal(one.storage, again.storage)
    assert not np.array_equal(one.storage, other.storage)


def test_the_exact_creep_and_ramp_of_a_maxwell_mode():
    mode, t = materials.maxwell(200, 0.5), np.geomspace(1e-3, 10, 30)
    assert creep(mode, t).compliance == pytest.approx(1 / 200 + t / 100, rel=1e-8)
    stress = 100 * (np.exp(-2 * np.maximum(t - 0.1, 0)) - np.exp(-2 * t))
    assert ramp(mode, t, rise=0.1, strain=0.1).stress == pytest.approx(stress)
