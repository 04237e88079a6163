"""The constants that widen the errors of shifts: python -m tests.benchmarks.shift_errors

On a flat curve, noise passes for a slope and linear errors are too small. For each value of a
constant, this gives the share of synthetic shifts that lie within their 95 % interval.
"""

from dataclasses import replace
from unittest.mock import patch

import numpy as np

from irt_core import superpose
from irt_core.superposition import guidance, joint
from irt_core.synthetic import materials
from tests.create_data.series import LONG_MELT, OLEFIN, scaled

DRAWS = 30
PLATEAU = replace(OLEFIN, material=materials.spring(1e6) + materials.gel(2e4, 0.05), entropic=True)
# The module, the constant, its values, the series, and the noise of the phase angle in radians.
TRIALS = (
    (joint, "LARGEST_WIDENING", (1, 1.6, 2.5), PLATEAU, 0),
    (joint, "VAGUE_STEP", (0.5 * joint.VAGUE_STEP, 2 * joint.VAGUE_STEP), PLATEAU, 0),
    (guidance, "UNDERSTATED", (0, 1.5, 3), LONG_MELT, 0.02),
)


def coverage(series, phase_noise):
    inside = []
    for seed in range(DRAWS):
        turns = np.random.default_rng(seed).normal(0, phase_noise, (len(series.celsius), 16))
        sweeps = list(map(scaled, series.sweeps(seed), np.exp(1j * turns)))
        master = superpose(sweeps, reference=series.kelvin)
        within = np.abs(master.log_shift - series.log_shift) <= 1.96 * master.log_shift_error
        inside += list(within[master.log_shift_error > 0])
    return np.mean(inside)


if __name__ == "__main__":
    for module, name, values, series, phase_noise in TRIALS:
        print(f"{name} is {getattr(module, name):.3g}")
        for value in values:
            with patch.object(module, name, value):
                print(f"  at {value:.3g}: {100 * coverage(series, phase_noise):.0f} %")
