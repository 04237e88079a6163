"""The cost of a record of 10,000 rows, band included, in sweeps of 71 points.

python tests/benchmarks/records.py
"""

import sys
import time

import numpy as np

from irt_core import Creep, Relaxation, StepStrain, reconstruct, to_moduli
from irt_core.synthetic import materials

ROUNDS, ROWS, MOST_SWEEPS = 15, 10_000, 10
RNG = np.random.default_rng(0)
EVEN, LOGARITHMIC = np.arange(1, ROWS + 1) / 100, np.geomspace(0.01, 100, ROWS)
MATERIAL = materials.maxwell([3e3, 1e3], [0.2, 10])


def noisy(values, scatter=0.02):
    return values * RNG.normal(1, scatter, ROWS)


def sweep():
    return materials.sample(materials.melt(), 1e-3, 1e4, noise=0.02, seed=RNG.integers(2**32))


def relaxation(t):
    return Relaxation(t, noisy(MATERIAL.relaxation(t)))


def step_strain(t, rise=0.05):
    stress = 1e3 * (np.exp(-t / 10) - np.exp(-t / rise)) / (1 - rise / 10)
    return StepStrain(t, noisy(stress), noisy(-np.expm1(-t / rise), 1e-3))


def creep(t):
    return Creep(t, noisy(1 + t / 10 - np.expm1(-t / 0.3)) / 1e3)


def ringing_creep(t):
    swing = np.exp(-3 * t) * (np.cos(30 * t) + 0.1 * np.sin(30 * t))
    return Creep(t, noisy(1 - swing, 0.002) / 100)


def seconds(work, given):
    start = time.process_time()
    work(given)
    return time.process_time() - start


def main():
    print(f"{'':42}{'ms':>6}{'sweeps':>8}")
    ratios = []
    for make in relaxation, step_strain, creep, ringing_creep:
        for spacing, t in ("even", EVEN), ("logarithmic", LOGARITHMIC):
            turns = [
                (
                    seconds(reconstruct, sweep()),
                    seconds(lambda r: reconstruct(to_moduli(r)), make(t)),
                )
                for _ in range(ROUNDS)
            ]
            one_sweep, record = np.median(turns, 0)
            ratios.append(record / one_sweep)
            name = f"{make.__name__.replace('_', ' ')}, {spacing} times"
            print(f"{name:42}{1e3 * record:6.0f}{ratios[-1]:8.1f}", flush=True)
    print(f"The dearest costs {max(ratios):.1f} sweeps; the target is {MOST_SWEEPS}.")
    return max(ratios) <= MOST_SWEEPS


if __name__ == "__main__":
    sys.exit(not main())
