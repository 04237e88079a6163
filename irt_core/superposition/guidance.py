"""Pairwise shifts for isotherms that match poorly, guided by a law of temperature.

Where tan δ is no larger than the noise of the phase, the best match of two neighbours is chance,
and may lie decades off or on the wrong side. The joint fit does not recover from such a start. So
the law of the WLF form is found that suits the matches of all pairs together, and each poor pair
takes the best match near it.
"""

from collections.abc import Sequence

import numpy as np

from irt_core.arrays import Flags, Floats
from irt_core.relaxation.auto.basis import DECADE
from irt_core.superposition.pairwise import POOR_MATCH, Chain, Matches, linked

VOGEL_DISTANCES = np.geomspace(15, 500, 8)  # K from the coldest isotherm down to T∞
WHOLE_RANGES = DECADE * np.geomspace(0.2, 50, 60)  # of ln a, from the warmest to the coldest
TRIED_STEPS = DECADE * np.sinh(np.linspace(-4, 4, 81)) / 6  # of ln a, which a law may ask for
LOOSENESS, LEAST_LOOSENESS = 0.2, 0.05 * DECADE  # how far a step lies from the law's: share, least
SAME_MATCH = 0.1 * DECADE  # a pair keeps its own best match if the law moves it by no more
EVIDENCE = 0.6  # the weight of a match's log-likelihood, against that of the law
# The further error of a poor pair's step, over its linear one: see tests/benchmarks/shift_errors.py
UNDERSTATED = 1.5
ALIKE = 0.4  # the size of a further error that all those steps share, over that one
SHARP = 0.1 * DECADE  # a linear error well below this needs no such allowance


def guided(pairs: Sequence[Matches], temperature: Floats) -> Chain:
    """The chain of these pairs of neighbours. Temperatures rise."""
    best = [pair.best for pair in pairs]
    poor = [pair.mismatch[k] > POOR_MATCH for pair, k in zip(pairs, best, strict=True)]
    if any(poor) and len(pairs) > 1:
        laws = _laws(temperature)
        total = sum(
            np.interp(steps, TRIED_STEPS, _cost(pair, TRIED_STEPS).min(1))
            for pair, steps in zip(pairs, laws.T, strict=True)
        )
        law = laws[np.argmin(total)]
        for n in np.flatnonzero(poor).tolist():
            near = int(_cost(pairs[n], law[[n]]).argmin())
            if abs(pairs[n].lag[near] - pairs[n].lag[best[n]]) > SAME_MATCH:
                best[n] = near
    return linked(pairs, best)


def chance_errors(a_errors: Floats, doubtful: Flags) -> Floats:
    """A column of errors of ln a for each doubtful step, where noise can pass for a slope.

    A wrong step moves all the isotherms beyond it. One law guided them all, so a last column has
    the error that they share.
    """
    linear = np.linalg.norm(np.diff(a_errors, axis=0), axis=1)
    steps = np.tri(linear.size + 1, linear.size, -1) * UNDERSTATED * linear**2 / (linear + SHARP)
    steps = steps[:, doubtful]
    return np.column_stack([steps, ALIKE * steps.sum(1)]) if steps.size else steps


def _laws(temperature: Floats) -> Floats:
    """A row for each law that is tried, with its step of ln a from each isotherm to the next."""
    shares = np.diff(1 / (temperature - temperature[0] + VOGEL_DISTANCES[:, None]))
    shares /= shares.sum(1, keepdims=True)
    ranges = np.concatenate([-WHOLE_RANGES, WHOLE_RANGES])
    return (ranges[:, None, None] * shares).reshape(-1, temperature.size - 1)


def _cost(pair: Matches, steps: Floats) -> Floats:
    """A row for each of a law's steps: minus the log-likelihood of each lag, with heavy tails."""
    apart = (pair.lag - steps[:, None]) / (LOOSENESS * np.abs(steps[:, None]) + LEAST_LOOSENESS)
    return EVIDENCE * np.log(pair.cost) + np.log1p(apart**2)
