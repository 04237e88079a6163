"""The vertical shift b_T: the ρT law, its prior and its bounds."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from irt_core.arrays import Floats
from irt_core.errors import InputError
from irt_core.superposition import pairwise
from irt_core.superposition.guidance import guided
from irt_core.superposition.joint import ANY_SPREAD, VerticalPrior

Vertical = Literal["fitted", "density", "none"]

EXPANSION = 7e-4  # 1/K: the volume expansion that is usual for polymer melts
ROOM_TEMPERATURE = 298.15  # K, at which that expansion is counted
LARGEST_SPREAD = 0.05  # of fitted b_T about the ρT law, as a standard deviation of ln b
VERTICAL_MARGIN = 0.15  # how far ln b may lie outside the range from no shift to the ρT law
USUAL_TREND = 0.025  # of ln b over ln a, which stands in for the ρT law without temperatures
CLEARLY_BETTER = 4.0  # the fall of the mismatch that free vertical shifts must bring


def density_law(temperature: Floats) -> Floats:
    """ln b = −ln ρT, up to a constant."""
    return np.log1p(EXPANSION * (temperature - ROOM_TEMPERATURE)) - np.log(temperature)


def bounded_start(
    outlines: Sequence[pairwise.Outline],
    temperature: Floats | None,
    vertical: Vertical,
    tolerances: pairwise.Tolerances,
) -> tuple[VerticalPrior, pairwise.Chain]:
    """The prior of an ln b_T that stays near the ρT law, and the pairwise shifts."""
    law = none = np.zeros(len(outlines))
    if temperature is not None:
        law = density_law(temperature) - np.median(density_law(temperature))
    elif vertical == "density":
        raise InputError(
            "A vertical shift by ρT needs isotherms at different, known temperatures. Give each "
            "its temperature, or choose another vertical shift."
        )
    given = {"fitted": law / 2, "density": law, "none": none}[vertical]
    if temperature is None:
        bounded = pairwise.chain(outlines, tolerances, given)
    else:
        bounded = guided(pairwise.matches(outlines, tolerances, given), temperature)
    if vertical != "fitted":
        return VerticalPrior(given, none, 0), bounded
    return VerticalPrior(none, law, LARGEST_SPREAD), bounded


def prior_and_start(
    outlines: Sequence[pairwise.Outline], temperature: Floats | None, vertical: Vertical
) -> tuple[VerticalPrior, pairwise.Chain]:
    """The prior of ln b_T for frequency sweeps, and the pairwise shifts that go with it."""
    prior, bounded = bounded_start(outlines, temperature, vertical, pairwise.BOTH_MODULI)
    if temperature is not None or vertical != "fitted":
        return prior, bounded
    none = np.zeros(len(outlines))
    # Moduli may scale with concentration or cure by any factor.
    free = pairwise.chain(outlines, pairwise.FREE_VERTICAL, none)
    needed = bounded.mismatch.mean() > CLEARLY_BETTER * free.mismatch.mean()
    start = free if needed else bounded
    # A b_T that goes with the shift does not average out, as errors of single sweeps do.
    return VerticalPrior(
        none, USUAL_TREND * (start.ln_a_t - np.median(start.ln_a_t)), ANY_SPREAD
    ), start


def within_bounds(ln_b_t: Floats, b_prior: VerticalPrior) -> Floats:
    """Fitted ln b, kept near the range from no shift to the ρT law."""
    if not b_prior.is_bounded:
        return ln_b_t
    middle = b_prior.law / 2 + np.median(ln_b_t - b_prior.law / 2)
    reach = np.abs(b_prior.law) / 2 + VERTICAL_MARGIN
    return np.clip(ln_b_t, middle - reach, middle + reach)
