from dataclasses import replace
from math import gamma

import numpy as np
import pytest

from irt_core import InputError, creep_compliance, reconstruct, to_moduli
from irt_core.synthetic.materials import Material, gel, maxwell, ringing, sample, spring
from tests.create_data.exact import creep
from tests.create_data.materials import random_material

CLOSED_FORMS = {
    "Maxwell": (maxwell(3, 2), lambda t: 1 / 3 + t / 6),
    "standard solid": (maxwell(3, 2) + spring(1), lambda t: 1 - 0.75 * np.exp(-t / 8)),
    "Kelvin–Voigt": (spring(2) + Material(solvent_viscosity=5), lambda t: -np.expm1(-0.4 * t) / 2),
    "Jeffreys": (maxwell(3, 2) + Material((), 2), lambda t: t / 8 - 3 / 16 * np.expm1(-2 * t)),
    "weak gel": (gel(7, 0.1), lambda t: t**0.1 / (7 * gamma(0.9) * gamma(1.1))),
    "nearly a liquid": (gel(7, 0.9), lambda t: t**0.9 / (7 * gamma(0.1) * gamma(1.9))),
}


@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_closed_forms(name):
    material, exact = CLOSED_FORMS[name]
    found = creep_compliance(reconstruct(sample(material, 1e-3, 1e2)))
    assert found.compliance == pytest.approx(exact(found.time), rel=5e-4)
    assert found.reliable.all()


def test_a_ringing_material_obeys_the_convolution_with_g():
    material = maxwell() + ringing()
    found = creep_compliance(reconstruct(sample(material, 1e-2, 1e4, 30)))
    for t in 0.03, 0.1, 0.3:
        s = np.linspace(0, t, 20_001)
        product = material.relaxation(t - s) * np.interp(s, found.time, found.compliance)
        assert np.trapezoid(product, s) == pytest.approx(t, rel=2e-3)
    assert found.reliable.all()


def test_the_band_holds_on_random_materials_and_narrows_with_the_noise():
    inside, widths = [], []
    for seed in range(18):
        material, low, high = random_material(seed)
        quiet, found = (
            creep_compliance(reconstruct(sample(material, low, high, noise=noise, seed=seed)))
            for noise in (0.005, 0.02)
        )
        exact = creep(material, found.time).compliance
        inside.append(np.mean((found.lower <= exact) & (exact <= found.upper)))
        widths.append(np.median((quiet.upper - quiet.lower) / (found.upper - found.lower)))
        assert np.abs(found.compliance / exact - 1).mean() < 0.006
    assert np.mean(inside) > 0.9
    assert np.median(widths) < 0.5


def test_a_creep_test_comes_back():
    material, time = maxwell([1e5, 2e4], [0.1, 10]), np.geomspace(1e-3, 300, 400)
    found = creep_compliance(reconstruct(to_moduli(creep(material, time))))
    assert found.compliance == pytest.approx(creep(material, found.time).compliance, rel=0.005)


def test_tension_gives_d():
    summary = creep_compliance(
        reconstruct(replace(sample(maxwell(), 1e-2, 1e2), symbol="E"))
    ).summary()
    assert (summary.tag, summary.tables[0].quantity) == ("Dt", "D(t)")


def test_inconsistent_moduli_are_a_warning():
    sweep = sample(maxwell([1e3, 1e2], [0.1, 3]), 1e-2, 1e2)
    found = creep_compliance(reconstruct(replace(sweep, loss=1.4 * sweep.loss)))
    assert found.summary().warnings
    assert "at best" in found.verdict or not found.reliable.any()


def test_a_sweep_is_refused():
    with pytest.raises(InputError, match="through reconstruct"):
        creep_compliance(sample(maxwell(), 1e-2, 1e2))
