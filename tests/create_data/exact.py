"""Exact creep and ramp responses of synthetic materials that do not ring."""

from math import gamma

import numpy as np
from scipy.special import gammainc, gammaincc

from irt_core import Creep, StepStrain


def creep(material, time):
    """J(t) as the inverse Laplace transform of 1/(s·G*), on Talbot's contour; good to 1e-9."""
    count = 20
    angle = np.pi * np.arange(1, count) / count
    cot = 1 / np.tan(angle)
    path = 0.4 * count * np.r_[1, angle * (cot + 1j)]
    weights = np.exp(path) * np.r_[0.5, 1 + 1j * (angle * (1 + cot**2) - cot)]
    s = path / time[:, None]
    return Creep(time, 0.4 * (weights / (s * material.complex_modulus(-1j * s))).real.sum(1) / time)


def ramp(material, time, rise, strain=0.05):
    """The stress under a strain that grows steadily until `rise`: the rate times ∫ G dt."""
    start = np.maximum(time - rise, 0)
    integral = material.solvent_viscosity * (time < rise)
    for term in material.terms:
        a, rate = 1 - term.exponent, term.rate
        if rate == 0:
            integral = integral + term.strength * (time**a - start**a) / a
            continue
        early = gammainc(a, rate * time) - gammainc(a, rate * start)
        late = gammaincc(a, rate * start) - gammaincc(a, rate * time)
        share = np.where(rate * time < 1, early, late)
        integral = integral + term.strength * gamma(a) * rate**-a * share
    return StepStrain(time, strain / rise * integral, strain * np.minimum(time / rise, 1))
