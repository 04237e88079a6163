import numpy as np
import pytest

from irt_core import InputError, Relaxation, Spectrum, compare, read, reconstruct

OMEGA, TAUS = np.geomspace(1e-3, 1e3, 49), np.geomspace(0.01, 10, 7)


def melt(stiffer=1.0, slower=1.0, slope=-0.3, noise=0.01, seed=0, symbol="G"):
    x = 1j * OMEGA[:, None] * TAUS * slower
    g = stiffer * (1000 * TAUS**slope * x / (1 + x)).sum(axis=1)
    a, b = 1 + noise * np.random.default_rng(seed).standard_normal((2, OMEGA.size))
    return reconstruct(Spectrum(OMEGA, a * g.real, b * g.imag, symbol=symbol))


REFERENCE = melt(seed=1)


@pytest.mark.parametrize(("stiffer", "slower"), [(1, 1), (1.29, 1), (1, 3), (0.5, 0.2)])
def test_the_factors_of_one_shape_are_found(stiffer, slower):
    found = compare(melt(stiffer, slower), REFERENCE)
    assert found.same_shape
    assert abs(found.modulus_factor - stiffer) <= found.uncertainties["modulus_factor"] < 0.1
    assert (found.time_factor or 1) == pytest.approx(slower, rel=0.03)
    said = [word in found.verdict for word in ("stiff", "slow", "fast")]
    assert said == [stiffer != 1, slower > 1, slower < 1]


def test_another_shape_gets_no_factor():
    found = compare(melt(slope=-0.6), REFERENCE)
    assert (found.same_shape, found.modulus_factor) == (False, None)
    assert found.ratio[0] > 2 > 1 > found.ratio[-1]


def test_a_measured_curve_serves_as_the_reference():
    time = np.geomspace(1e-3, 30, 300)
    exact = (1000 * TAUS**-0.3 * np.exp(-time[:, None] / TAUS)).sum(axis=1)
    noisy = exact * (1 + 0.03 * np.random.default_rng(0).standard_normal(time.size))
    found = compare(melt(1.29), Relaxation(time, noisy))
    assert (found.modulus_factor, found.time_factor) == (pytest.approx(1.29, rel=0.02), None)


def test_a_short_overlap_is_named_and_gives_no_shift():
    time = np.geomspace(0.02, 0.5, 30)
    exact = (1000 * TAUS**-0.3 * np.exp(-time[:, None] / TAUS)).sum(axis=1)
    assert "only from" in compare(melt(2), Relaxation(time, exact)).verdict
    assert compare(melt(), Relaxation(time, time**-0.8)).time_factor is None


def test_what_cannot_be_compared_is_not():
    for other in melt(symbol="E"), Relaxation([1e9, 2e9], [2, 1]), Relaxation([], []):
        assert compare(REFERENCE, other).same_shape is None
    with pytest.raises(InputError, match="reconstruct"):
        compare(REFERENCE, REFERENCE.spectrum)


def test_a_real_sweep_has_the_shape_of_its_stress_relaxation(corpus):
    [sweep], [test] = (read(corpus / f"polystyrene_160C_{n}.csv") for n in ("sweep", "relaxation"))
    found = compare(reconstruct(sweep), test)
    assert (found.same_shape, found.modulus_factor) == (True, pytest.approx(1.29, abs=0.05))
