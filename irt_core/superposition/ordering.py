"""The order of sweeps that have no temperatures, from their shapes.

Their stiffness is the first guess. It misleads on a plateau, and where concentration or cure moves
the moduli further than the shift does. Sweeps that are not neighbours would then be matched.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from irt_core.arrays import Indices
from irt_core.superposition.pairwise import FREE_VERTICAL, Outline, chain

MOST_PAIRS = 600  # that are matched; beyond that, only sweeps of a similar stiffness are


def by_shape(outlines: Sequence[Outline]) -> Indices:
    """Positions from the slowest sweep to the fastest, each placed by those that match it best."""
    count = len(outlines)
    mismatch, step = np.zeros((2, count, count))
    for first, second in combinations(range(count), 2):
        if second - first <= MOST_PAIRS // count:
            pair = chain([outlines[first], outlines[second]], FREE_VERTICAL, np.zeros(2))
            mismatch[first, second] = 1 + pair.mismatch[0]  # a zero would mean no link
            step[first, second], step[second, first] = pair.ln_a_t[1], -pair.ln_a_t[1]
    reached, parent = breadth_first_order(minimum_spanning_tree(mismatch), 0, directed=False)
    ln_a_t = np.zeros(count)
    for n in reached[1:]:
        ln_a_t[n] = ln_a_t[parent[n]] + step[parent[n], n]
    return np.argsort(-ln_a_t, kind="stable")
