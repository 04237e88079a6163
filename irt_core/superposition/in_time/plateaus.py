"""The shifts of isotherms that lie on a plateau, where the data says next to nothing of them.

There a slight error of the level passes for decades of shift, and the linear errors of the fit are
far too small. So each such step of ln a_T gets the error that the flatter isotherm allows, and is
weighed against the step of a WLF law through the isotherms that do relax.
"""

from collections.abc import Sequence

import numpy as np

from irt_core.arrays import Flags, Floats
from irt_core.relaxation.auto.basis import DECADE
from irt_core.superposition.in_time.decays import LogDecay

LEVEL_ERROR = 0.01  # of ln G, from one isotherm to the next
LEAST_FALL, FALL_NOISES = 0.03, 10  # an isotherm whose ln G falls by less is flat
WIDEST = 3 * DECADE  # the error of a step
VOGEL_DISTANCES = np.geomspace(20, 2000, 30)  # K from the coldest isotherm down to T∞
# How far a step lies from the law's, as a share of it: among the fitted ones, on the rubbery
# plateau, and in the glass, where WLF ceases to hold.
FITTED, RUBBERY, GLASSY = 0.03, 0.1, 0.3


def on_a_plateau(decays: Sequence[LogDecay]) -> Flags:
    """The isotherms that are too flat to be shifted by their own shape."""
    falls = _slopes(decays) * [np.ptp(decay.x) for decay in decays]
    return falls < [max(LEAST_FALL, FALL_NOISES * np.median(decay.sigma)) for decay in decays]


def with_plateaus(
    decays: Sequence[LogDecay], temperature: Floats | None, ln_a_t: Floats, factor: Floats
) -> tuple[Floats, Floats]:
    """ln a_T, and the covariance factor of ln a_T followed by ln b_T. Temperatures rise."""
    own = on_a_plateau(decays) * LEVEL_ERROR / np.maximum(_slopes(decays), LEVEL_ERROR / WIDEST)
    count = len(decays)
    allowed = np.maximum(own[1:], own[:-1])
    if not (flat := allowed > 0).any():
        return ln_a_t, factor
    steps, of_steps = np.diff(ln_a_t), np.diff(factor[:count], axis=0)
    law, law_error = steps, np.full(steps.size, 1e3 * WIDEST)
    if temperature is not None and (np.diff(temperature)[~flat] > 1).any():
        law, law_error = _law_steps(temperature, steps, np.linalg.norm(of_steps, axis=1), ~flat)
    # A plateau can be slid along itself without limit, so a step that defies the law is chance.
    allowed = np.maximum(allowed, np.abs(steps - law) * (allowed > DECADE))
    share = law_error**2 / (law_error**2 + allowed**2)
    further = np.column_stack([np.diag(share * allowed)[:, flat], (1 - share) * law_error])
    of_steps = np.hstack([share[:, None] * of_steps, further])
    summed = np.tri(count, count - 1, -1)
    of_levels = np.pad(factor[count:], [(0, 0), (0, further.shape[1])])
    return summed @ (law + share * (steps - law)), np.vstack([summed @ of_steps, of_levels])


def _slopes(decays: Sequence[LogDecay]) -> Floats:
    return np.array([np.polyfit(decay.x, decay.y, 1)[0] for decay in decays])


def _law_steps(
    temperature: Floats, steps: Floats, errors: Floats, sharp: Flags
) -> tuple[Floats, Floats]:
    """The posterior mean and deviation of each step, over all WLF laws, from the `sharp` ones."""
    shapes = np.diff(1 / (temperature - temperature[0] + VOGEL_DISTANCES[:, None]))
    weight = sharp / (errors**2 + (FITTED * steps) ** 2 + LEVEL_ERROR**2)
    laws = shapes * (shapes @ (weight * steps) / (shapes**2 @ weight))[:, None]
    chi_square = (laws - steps) ** 2 @ weight
    chi_square /= max(1, chi_square.min() / sharp.sum())
    chance = np.exp((chi_square.min() - chi_square) / 2)
    mean = np.average(laws, 0, chance)
    variance = np.average((laws - mean) ** 2, 0, chance)
    beyond = np.where(sharp.cumsum() > 0, RUBBERY, GLASSY)
    return mean, np.sqrt(variance + (beyond * mean) ** 2 + LEVEL_ERROR**2)
