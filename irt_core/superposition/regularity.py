"""A smoothness prior on log a_T against temperature.

On a flat curve, a small error of b_T moves a shift a long way. That each shift lies near the
line between its neighbours, once a law is taken off, is then worth more than the data. Where the
data is sharp this changes nothing, and a kink that the data does show is left alone.
"""

import numpy as np

from irt_core.arrays import Floats
from irt_core.relaxation.auto.basis import DECADE
from irt_core.superposition.laws import THERMOSTAT, smooth_shifts

KINK = 0.1  # the usual distance of a shift from that line, as a share of the step between two
LEAST_KINK = 0.03 * DECADE
REAL_KINK = 3.0  # standard deviations


def without_zigzag(
    temperature: Floats, ln_a_t: Floats, ln_b_t: Floats, factor: Floats
) -> tuple[Floats, Floats, Floats]:
    """The posterior ln a_T, ln b_T and their covariance factor. Temperatures rise."""
    count, a_errors = ln_a_t.size, factor[: ln_a_t.size]
    smooth = smooth_shifts(temperature, ln_a_t)
    span = temperature[2:] - temperature[:-2]
    share = np.divide(np.diff(temperature)[:-1], span, out=np.full(span.size, 0.5), where=span > 0)
    rows = np.eye(count)
    kinks = rows[1:-1] - (1 - share[:, None]) * rows[:-2] - share[:, None] * rows[2:]
    step = np.abs(smooth[2:] - smooth[:-2]) / 2
    thermostat = 2 * THERMOSTAT * step / np.maximum(span / 2, THERMOSTAT)
    allowed = np.sqrt((KINK * step) ** 2 + thermostat**2 + LEAST_KINK**2)
    found, design = kinks @ (ln_a_t - smooth) / allowed, kinks @ a_errors / allowed[:, None]
    chance = np.abs(found) < REAL_KINK * np.sqrt(1 + np.vecdot(design, design))
    found, design = found[chance], design[chance]

    # The errors are factor·z with z standard normal, and each kink is an observation of z.
    root = np.linalg.cholesky(np.eye(factor.shape[1]) + design.T @ design)
    narrowed = np.linalg.solve(root, factor.T).T.astype(float)
    change = -narrowed @ np.linalg.solve(root, design.T @ found)
    return ln_a_t + change[:count], ln_b_t + change[count:], narrowed
