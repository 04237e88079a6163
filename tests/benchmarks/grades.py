"""How often the band of a master curve holds, by its grade: python -m tests.benchmarks.grades

Each synthetic blend has a second process with a shift law of its own. The truth is its exact G(t)
at the reference temperature, and the reliable times are scored.
"""

from collections import defaultdict

import numpy as np

from irt_core import reconstruct, superpose
from tests.create_data.series import random_blend

BLENDS = 200


def scores(seeds):
    """By grade, the share of each blend's reliable times at which the band holds the truth."""
    covered = defaultdict(list)
    for seed in seeds:
        blend = random_blend(seed)
        master = superpose(blend.sweeps(seed), reference=blend.kelvin)
        result = reconstruct(master.spectrum)
        exact = (blend.material + blend.other.material).relaxation(result.time)
        if result.reliable.any():
            inside = (result.lower <= exact) & (exact <= result.upper)
            covered[master.grade].append(inside[result.reliable].mean())
    return covered


if __name__ == "__main__":
    for grade, shares in sorted(scores(range(BLENDS)).items()):
        print(f"{grade}: {len(shares)} blends, {100 * np.mean(shares):.0f} % within the band")
