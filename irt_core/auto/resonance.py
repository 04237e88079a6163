"""Let a resonance into the curve, where the data insists on one."""

from dataclasses import replace

import numpy as np

from irt_core.auto.misfit import correlation, local_misfit, systematic
from irt_core.auto.points import Points
from irt_core.auto.smoothing import Curve, smooth

DAMPINGS = (0.4, 0.2, 0.1, 0.05, 0.025)
OFFSETS = 0.6 * np.arange(-16, 17)  # of the resonant terms, in units of the damping ratio
DECISIVE = 15  # fall in cost: odds of about 2000 to 1


def with_resonance(points: Points, plain: Curve) -> Curve:
    """`plain`, or a curve with resonant terms that removes a misfit which `plain` leaves."""
    if correlation(plain.residual) < 0.5:
        return plain
    best = latest = plain
    for damping in DAMPINGS:
        worst = points.x[local_misfit(latest.residual).argmax()]
        where = worst + damping * OFFSETS
        where = where[(where > points.x[0]) & (where < points.x[-1])]
        latest = smooth(points, replace(plain.basis, resonances=where, damping=damping))
        gain = best.cost - latest.cost
        if gain > DECISIVE and _explains(latest, plain):
            best = latest
        elif gain < DECISIVE / 3:
            break
    return best


def _explains(resonant: Curve, plain: Curve) -> bool:
    """Half of any smooth error is causal and could be fitted, so most of the misfit must go."""
    return systematic(resonant.residual) < systematic(plain.residual) / 4
