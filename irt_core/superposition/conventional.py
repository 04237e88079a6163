"""The shifts from |G*| alone, to which a material that does not superpose is left."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import binary_propagation

from irt_core.arrays import Flags, Floats
from irt_core.relaxation.auto.basis import DECADE
from irt_core.superposition.pairwise import CONVENTIONAL, POOR_MATCH, Chain, Outline, chain

BACKWARDS = 0.1 * DECADE  # a step towards slower, on warming, that no material makes
SHORT = 0.5  # of the step that both moduli ask for


@dataclass(frozen=True, eq=False)
class Conventional:
    """ln a and ln b. At the steps that are `flat`, they come from both moduli after all.

    `unmended` is ln a from |G*| alone at those steps too.
    """

    shift: Floats
    level: Floats
    flat: Flags
    unmended: Floats


def by_magnitude(outlines: Sequence[Outline], level: Floats, both: Chain | None) -> Conventional:
    """The shifts at these levels. `both` has those from both moduli, if temperatures rise.

    A rubbery plateau rises with temperature, so that |G*| alone puts the warmer isotherm at the
    higher frequency. The steps next to those come out far too short.
    """
    shift = chain(outlines, CONVENTIONAL, level).shift
    if both is None:
        return Conventional(shift, level, np.zeros(shift.size - 1, bool), shift)
    step, sound = np.diff(shift), np.diff(both.shift)
    short = (sound < 0) & (step > SHORT * sound)
    flat = binary_propagation(short & (step > BACKWARDS), mask=short)

    def mended(own: Floats, other: Floats) -> Floats:
        return own + np.append(0, np.cumsum(flat * np.diff(other - own)))

    return Conventional(mended(shift, both.shift), mended(level, both.level), flat, shift)


def without_levels(outlines: Sequence[Outline]) -> Floats | None:
    """The ln a with no vertical shift at all, if |G*| superposes so."""
    found = chain(outlines, CONVENTIONAL, np.zeros(len(outlines)))
    return found.shift if found.mismatch.mean() < POOR_MATCH else None
