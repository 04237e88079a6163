"""The shifts from |G*| alone, to which a material that does not superpose is left."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import binary_propagation

from irt_core.arrays import Flags, Floats
from irt_core.relaxation.auto.basis import DECADE
from irt_core.superposition.pairwise import MAGNITUDE_ONLY, POOR_MATCH, Chain, Outline, chain

BACKWARDS = 0.1 * DECADE  # a step towards slower, on warming, that no material makes
SHORT = 0.5  # of the step that both moduli ask for


@dataclass(frozen=True, eq=False)
class MagnitudeShifts:
    """ln a and ln b. At the steps that are `flat`, they come from both moduli after all.

    `uncorrected` is ln a from |G*| alone at those steps too.
    """

    ln_a_t: Floats
    ln_b_t: Floats
    flat: Flags
    uncorrected: Floats


def by_magnitude(
    outlines: Sequence[Outline], ln_b_t: Floats, both: Chain | None
) -> MagnitudeShifts:
    """The shifts at these ln b_T. `both` has those from both moduli, if temperatures rise.

    A rubbery plateau rises with temperature, so that |G*| alone puts the warmer isotherm at the
    higher frequency. The steps next to those come out far too short.
    """
    ln_a_t = chain(outlines, MAGNITUDE_ONLY, ln_b_t).ln_a_t
    if both is None:
        return MagnitudeShifts(ln_a_t, ln_b_t, np.zeros(ln_a_t.size - 1, bool), ln_a_t)
    step, sound = np.diff(ln_a_t), np.diff(both.ln_a_t)
    short = (sound < 0) & (step > SHORT * sound)
    flat = binary_propagation(short & (step > BACKWARDS), mask=short)

    def corrected(own: Floats, other: Floats) -> Floats:
        return own + np.append(0, np.cumsum(flat * np.diff(other - own)))

    return MagnitudeShifts(
        corrected(ln_a_t, both.ln_a_t), corrected(ln_b_t, both.ln_b_t), flat, ln_a_t
    )


def without_vertical_shifts(outlines: Sequence[Outline]) -> Floats | None:
    """The ln a with no vertical shift at all, if |G*| superposes so."""
    found = chain(outlines, MAGNITUDE_ONLY, np.zeros(len(outlines)))
    return found.ln_a_t if found.mismatch.mean() < POOR_MATCH else None
