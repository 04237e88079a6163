"""The peer, hermes-rheo, run as a black box, and the sweep on which speeds are compared.

Install it with `pip install ".[benchmark]"`.
"""

import time

import numpy as np
from hermes_rheo.transforms import FrequencyToTime
from piblin.data import Measurement, OneDimensionalCompositeDataset

from irt_core import Spectrum

NAMES = ["angular frequency", "storage modulus", "loss modulus"]


def fresh_sweep(rng, points=71, noise=0.0):
    """A synthetic two-mode sweep that differs on every call, frequencies included."""
    omega = np.geomspace(1e-3, 1e4, points) * rng.uniform(0.9, 1.1)
    modes = rng.uniform(0.5, 2, (2, 2)) * [[1e6, 1e4], [1e-2, 10]]
    modulus = (modes[0] / (1 + 1 / (1j * omega[:, None] * modes[1]))).sum(1)
    scatter = 1 + noise * rng.standard_normal((2, points))
    return Spectrum(omega, modulus.real * scatter[0], modulus.imag * scatter[1])


def invert(spectrum):
    """The seconds that the peer's inversion alone takes, and its t and two branches."""
    columns = [spectrum.omega.copy(), spectrum.storage.copy(), spectrum.loss.copy()]
    table = OneDimensionalCompositeDataset(columns, NAMES, ["rad/s", "Pa", "Pa"], *NAMES[:2])
    measurement, transform = Measurement([table], {}, {}), FrequencyToTime()
    start = time.process_time()
    result = transform.apply_to(measurement, make_copy=False)
    return time.process_time() - start, result.datasets[0].data_arrays
