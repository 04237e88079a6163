"""Synthetic tracks of beads in drawn media, and how often the moduli and the band hold.

python -m tests.create_data.tracks 40
"""

import sys

import numpy as np
from scipy.constants import Boltzmann
from scipy.signal import fftconvolve, lfilter

from irt_core import Displacement, to_moduli
from tests.create_data.records import log_uniform

RADIUS, KELVIN = 5e-7, 298.15
SPREAD = Boltzmann * KELVIN / (3 * np.pi * RADIUS)  # ⟨Δx²⟩ of one axis, over J
WARM_UP = 1000  # frames before a track, which bring a caged bead to equilibrium


def flow(viscosity):
    """Each part of a medium draws positions by frame, and gives J* at ω in radians a frame."""
    return (
        lambda rng, shape: rng.normal(size=shape).cumsum(-1) / np.sqrt(viscosity),
        lambda omega: 1 / (1j * omega * viscosity),
    )


def cage(compliance, retardation):
    keep = np.exp(-1 / retardation)
    step = np.sqrt(compliance * (1 - keep**2) / 2)
    return (
        lambda rng, shape: lfilter([step], [1, -keep], rng.normal(size=shape)),
        lambda omega: compliance / (1 + 1j * omega * retardation),
    )


def power_law(exponent):
    return [cage(exponent * tau**exponent, tau) for tau in np.geomspace(0.02, 300, 10)]


MEDIA = {
    "Newtonian": lambda rng: [flow(1)],
    "Kelvin–Voigt": lambda rng: [cage(10, log_uniform(rng, 2, 30))],
    "Maxwell": lambda rng: [flow(log_uniform(rng, 2, 30)), cage(1, 1e-3)],
    "Jeffreys": lambda rng: [flow(log_uniform(rng, 5, 50)), cage(1, log_uniform(rng, 1, 5))],
    "broad": lambda rng: power_law(rng.uniform(0.3, 0.7)),
}


def tracked(rng, medium, tracks=26, frames=400, rate=25.0, drift=0.0, exposure=1):
    """The displacement in a plane, pooled over tracks of unequal length, at every lag.

    `drift` is in √⟨Δx²⟩ at J = 1 a frame. A frame is the mean of `exposure` positions, and the
    medium's times then count those.
    """
    lags = np.arange(1, int(0.8 * frames))
    total, pairs = np.zeros((2, lags.size))
    for length in np.r_[frames, rng.integers(frames // 5, frames, tracks - 1)]:
        shape = 2, WARM_UP + length * exposure
        x = sum(draw(rng, shape) for draw, _ in medium)[:, WARM_UP:]
        x = x.reshape(2, length, exposure).mean(2) + drift * np.arange(length)
        x -= x.mean(1, keepdims=True)
        k, squares = lags[lags < length], np.r_[0, (x**2).sum(0).cumsum()]
        products = fftconvolve(x, x[:, ::-1], axes=1).sum(0)[length - 1 + k]
        total[k - 1] += squares[length - k] + squares[-1] - squares[k] - 2 * products
        pairs[k - 1] += length - k
    square = SPREAD * total / pairs
    return Displacement(lags / rate, square, radius=RADIUS, dimensions=2, temperature=KELVIN)


def scores(name, seed):
    """The error of G* over the top 1.5 decades, and what is said of the elasticity.

    Between them is the share of all frequencies at which G* lies within two standard deviations.
    """
    rng = np.random.default_rng(seed)
    medium, rate = MEDIA[name](rng), log_uniform(rng, 10, 2000)
    tracks, frames = int(log_uniform(rng, 5, 60)), int(log_uniform(rng, 150, 2000))
    sweep = to_moduli(tracked(rng, medium, tracks, frames, rate))
    exact = 1 / sum(compliance(sweep.omega / rate) for _, compliance in medium)
    miss = np.abs(np.log((sweep.storage + 1j * sweep.loss) / exact))
    covered = miss < 2 * np.linalg.norm(sweep.uncertainty.changes, axis=1)
    artefact = any(code in sweep.findings for code in ("drift_subtracted", "blur_subtracted"))
    return miss[sweep.omega > rate / 30].mean(), covered.mean(), sweep.storage.any(), artefact


if __name__ == "__main__":
    print(f"{'':14} error covered elastic artefact")
    for name in MEDIA:
        table = np.array([scores(name, 1000 + seed) for seed in range(int(sys.argv[1]))])
        print(f"{name:14}{np.median(table[:, 0]):6.1%}", *(f"{m:7.0%}" for m in table.mean(0)[1:]))
