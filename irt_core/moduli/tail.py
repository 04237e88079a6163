"""The long-time end of a relaxation: where it meets the noise floor, and its extrapolation."""

import numpy as np

from irt_core.arrays import Floats, Indices
from irt_core.moduli.laws import FEWEST_ROWS, End, EndRules, Law, fit_end
from irt_core.numerics.curves.errors import CurveErrors
from irt_core.numerics.curves.smoothing import SmoothedCurve

NEIGHBOURHOOD = 0.25  # in ln t, either way: the rows whose mean is tested against zero
LEAST_Z_SCORE = 3.5  # standard errors of that mean
PROVEN, CLEAR = 5, 2  # standard deviations of correlated noise
# A decay is finished if all that follows is NEGLIGIBLE beside its value LOOK_BACK times earlier.
NEGLIGIBLE, LOOK_BACK = 0.03, 5
CLEAR_OF_RESIDUE = 10  # a row is signal while it is this many times what follows the decay
RESIDUE_SCATTER = 3  # the later rows count with a scatter of this many times that size
# For the note alone: the level, over the amplitude, of a solid, and the rate of a liquid.
SOLID_LEVEL, LIQUID_RATE = 0.1, 0.3


def _decays(law: Law) -> bool:
    return law.amplitude >= 0 and law.level >= 0 and (law.power < law.rate or not law.amplitude)


def _vanishes(law: Law) -> bool:
    """A gel, or a decay that ends. Noise cannot tell a steep power law from the latter."""
    return _decays(law) and law.level == 0 and (law.rate > 0 or law.power > -1)


ANY_END = EndRules((-4.0, -0.02), _decays)
VANISHING_END = EndRules((-4.0, -4.0), _vanishes)


def fit_tail(errors: CurveErrors, offset: float) -> tuple[End, str]:
    """The law at long times, and a note on it. The curve's time starts at `offset`."""
    curve = errors.curve
    smoothed = curve(curve.x)
    row, residue = _before_residue(curve.x, smoothed)
    if errors.autocorrelated:
        row = min(row, _before_correlated_noise(smoothed, np.linalg.norm(errors(curve.x), axis=1)))
    row = max(min(row, _last_significant(curve, smoothed)), FEWEST_ROWS - 1)
    cut = row < curve.x.size - 1
    end = fit_end(
        curve, row, -1, VANISHING_END if cut else ANY_END, floor=RESIDUE_SCATTER * residue
    )
    law, when = end.law, f"After {np.exp(end.edge) + offset:.3g} s"
    if law.level > SOLID_LEVEL * law.amplitude:
        how = "towards a plateau, as for a solid"
    elif law.rate > LIQUID_RATE or law.amplitude == 0:
        how = "to zero, as for a liquid"
    else:
        how = f"as a slow decay, near t^{law.power - law.rate:.2g}"
    if cut:
        return end, f"{when} the data is below the noise floor; it was extrapolated {how}."
    return end, f"{when} the data was extrapolated {how}."


def _last_significant(curve: SmoothedCurve, smoothed: Floats) -> int:
    """The last row around which the signal differs from zero by more than its scatter."""
    low, high = np.searchsorted(curve.x, curve.x + NEIGHBOURHOOD * np.array([[-1], [1]]))
    clear = np.flatnonzero(np.abs(smoothed) * np.sqrt(high - low) > LEAST_Z_SCORE * curve.sigma)
    return int(clear[-1]) if clear.size else curve.x.size - 1


def _before_correlated_noise(g: Floats, deviation: Floats) -> int:
    """The last row before correlated noise takes over, for good, from the decay."""
    proven = np.flatnonzero(g > PROVEN * deviation)
    if not proven.size:
        return g.size - 1
    lost = np.flatnonzero((g < CLEAR * deviation)[proven[-1] :])
    return int(proven[-1] + lost[0] - 1) if lost.size else g.size - 1


def _before_residue(x: Floats, g: Floats) -> tuple[int, float]:
    """The last row well above what follows a finished decay, and the size of what follows.

    A decay is finished when it turns negative or rises again, and nothing later adds much to
    ∫ G dt. That is a transducer's drift, or the ripple that a reconstruction ends in. A ringing
    curve and a weak slow mode both fail the test, and are kept.
    """

    def largest_from(values: Floats) -> Floats:
        return np.maximum.accumulate(values[::-1])[::-1]

    area, rest = g * np.exp(x - x[-1]), largest_from(np.abs(g))
    turns = (g <= 0) | (np.diff(g, prepend=np.inf) > 0)
    earlier = np.searchsorted(x, x - np.log(LOOK_BACK))
    count: Indices = np.cumsum(turns) - turns
    finished = (
        turns
        & (count == count[earlier])
        & (rest < NEGLIGIBLE * g[earlier])
        & (largest_from(area) < NEGLIGIBLE * np.maximum.accumulate(area))
    )
    if not finished.any():
        return x.size - 1, 0.0
    stop = int(finished.argmax())
    return int(np.flatnonzero(g[:stop] > CLEAR_OF_RESIDUE * rest[stop])[-1]), float(rest[stop])
