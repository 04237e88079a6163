"""The fewest Maxwell modes that follow a reconstruction to within its uncertainty."""

from dataclasses import dataclass, replace
from math import ceil, log

import numpy as np
from scipy.ndimage import maximum_filter1d

from irt_core.arrays import Floats, Indices, root_mean_square
from irt_core.data.summary import COVERAGE_FACTOR
from irt_core.derived.modes import Modes, PronyTarget, merged, refined, unlimited
from irt_core.derived.source import curve_logarithm, points_in_use
from irt_core.relaxation.auto.basis import DECADE
from irt_core.relaxation.result import Reconstruction

PER_DECADE = 7  # frequencies and times at which the modes are compared with the curve
FEWEST_COMPARED = 15
FLOOR = 2.5e-3  # of each modulus: the least standard deviation, since no simulation needs less
OF_SCATTER = 0.6  # the most that a smoothed value can be uncertain, over the scatter of a point
NEAR = 1.5 * DECADE  # the reach of the weights with which that scatter is averaged
MOST_POINTS = 1000  # that it is estimated from
# G(t) ripples more than the moduli of the same series, and is allowed so many times their error.
IN_TIME, CAPPED_IN_TIME = 2.0, 1.4
REWEIGHTINGS = 12
ROUNDED = 0.4  # of the mean error: below this, the loss is quadratic
RELAXED = 0.01  # of |G*| at ω = 1/t: a smaller G(t) has relaxed, for all that a solver cares
LEAST_PART = 1e-5  # of |G*|: a smaller G′ or G″ is not followed in proportion to itself
FASTEST, SLOWEST = 3 * DECADE, 1.5 * DECADE  # how far a τ may lie outside the times fitted
SLOWEST_OF_A_SOLID = 0.7 * DECADE  # what is slower still counts as Gₑ, and so does not flow
SLOWEST_OF_A_PLATEAU = 4 * DECADE  # a liquid needs a term this slow to follow a plateau
LEAST_EQUILIBRIUM = 1e-3  # of G′ at the lowest frequency fitted: a solid's Gₑ is never less
# The data leaves G(0) open, and a needlessly stiff one shortens an explicit solver's time step.
STIFFEST = 30.0  # G(0) over |G*| at the highest frequency that costs one standard deviation
MOST_RMS, MOST_LOCAL = 0.6, 2.5  # standard deviations from the best of all positive series
# Each mode more in a decade divides the residual by about this power of e.
GAIN = 4.5


@dataclass(frozen=True, eq=False)
class ChosenModes:
    """The modes chosen, and the fewest that follow the curve, which are the same without a cap.

    `conflict` is the root mean square distance, in standard deviations, between the curve and
    the best of all positive series.
    """

    modes: Modes
    uncapped: Modes
    conflict: float


def choose(
    result: Reconstruction, times: tuple[float, float], cap: int | None, *, solid: bool
) -> ChosenModes:
    """Modes for these times of a result of the automatic mode, at most `cap` of them."""
    target = _target(result, times, solid)
    best = unlimited(target)
    conflict = root_mean_square(best.residual)
    # Where no positive series can follow the curve, more terms would be spent in vain.
    wider = np.hypot(1, maximum_filter1d(np.abs(best.residual), PER_DECADE // 2))
    target = replace(target, deviation=target.deviation * wider)
    modes = uncapped = _fewest(target, replace(best, residual=best.residual / wider))
    if cap is not None and modes.count > cap:
        modes = _capped(target, modes, cap)
    return ChosenModes(modes, uncapped, conflict)


def _target(result: Reconstruction, times: tuple[float, float], solid: bool) -> PronyTarget:
    """The conditioned G* at ω = 1/t and G(t), each with the standard deviation of its band."""
    curve = result.conditioned
    assert curve
    assert result.upper is not None
    count = max(FEWEST_COMPARED, ceil(PER_DECADE * log(times[1] / times[0]) / DECADE) + 1)
    rows = _nearest(curve.grid.omega[1:], 1 / np.geomspace(*times, count))
    omega, modulus = curve.grid.omega[1:][rows], curve.modulus[rows]
    change, size = modulus[:, None] * curve.changes[rows], np.abs(modulus)
    parts = np.array([modulus.real, modulus.imag])
    half_width = np.linalg.norm([change.real, change.imag], axis=2)
    deviation = np.hypot(half_width, curve.misfit[rows] * np.abs(parts)) / COVERAGE_FACTOR
    scale = np.hypot(parts, LEAST_PART * size)
    if not ((inherited := result.spectrum.uncertainty) and inherited.causal):
        # The band also allows for smooth faults, such as a lag or a wrong shift, which do not
        # excuse a ripple. Moduli that were computed from a record have no scatter to go by.
        deviation = np.minimum(deviation, OF_SCATTER * _scatter(result, omega) * scale)
    of_parts = np.hypot(deviation, FLOOR * scale)

    rows = _nearest(result.time, np.geomspace(*times, count))
    time, relaxed = result.time[rows], result.modulus[rows]
    least = np.hypot(relaxed, RELAXED * np.interp(1 / time, omega, size))
    of_relaxed = np.hypot((result.upper[rows] - relaxed) / COVERAGE_FACTOR, IN_TIME * FLOOR * least)
    of_a_liquid = SLOWEST_OF_A_PLATEAU if result.low_end == "solid" else SLOWEST
    slowest = SLOWEST_OF_A_SOLID if solid else of_a_liquid
    return PronyTarget(
        omega,
        time,
        values=np.concatenate([*parts, relaxed, [0]]),
        deviation=np.concatenate([*of_parts, of_relaxed, [STIFFEST * size.max()]]),
        limits=(log(times[0]) - FASTEST, log(times[1]) + slowest),
        least_equilibrium=LEAST_EQUILIBRIUM * scale[0, 0] if solid else 0.0,
    )


def _scatter(result: Reconstruction, omega: Floats) -> Floats:
    """The relative scatter of the measured G′ and G″ about the curve, near each frequency."""
    curve, (at, measured) = result.conditioned, points_in_use(result)
    assert curve
    some = slice(None, None, 1 + at.size // MOST_POINTS)
    x, measured = np.log(at[some]), measured[some]
    smooth = np.exp(np.interp(x, np.log(curve.grid.omega[1:]), curve_logarithm(curve)))
    scale = np.hypot([smooth.real, smooth.imag], LEAST_PART * np.abs(smooth))
    residual = np.array([(measured - smooth).real, (measured - smooth).imag]) / scale
    weight = 1 / (1 + ((x[:, None] - np.log(omega)) / NEAR) ** 2) ** 4
    return np.sqrt(residual**2 @ weight / weight.sum(0))


def _nearest(known: Floats, wanted: Floats) -> Indices:
    """The positions of those of the increasing `known` values that are nearest to `wanted`."""
    places = np.interp(np.log(wanted), np.log(known), np.arange(known.size))
    return np.unique(places.round().astype(np.intp))


def _fewest(target: PronyTarget, best: Modes) -> Modes:
    """Merge modes, many at a time while there is room, until the next merger would not follow."""

    def distance(modes: Modes) -> float:
        """How much worse than the best series; 1 is as far as still follows."""
        ours, least = modes.residual[:-1], best.residual[:-1]  # G(0) is a soft constraint
        excess = np.sqrt(max(0, root_mean_square(ours) ** 2 - root_mean_square(least) ** 2))
        return max(excess / MOST_RMS, float(np.abs(ours).max()) / MOST_LOCAL)

    decades = log(target.time[-1] / target.time[0]) / DECADE
    modes, fewer = best, best.count // 3
    while modes.count > 1:
        trial = merged(target, modes, max(1, fewer))
        if distance(trial) <= 1:
            room = -log(max(distance(trial), FLOOR)) / GAIN * max(decades, trial.count / 2)
            modes, fewer = trial, min(int(room), trial.count // 3)
        elif fewer > 1:
            fewer //= 2
        else:
            break
    return modes


def _capped(target: PronyTarget, modes: Modes, cap: int) -> Modes:
    """Too few modes cannot stay within the band, so they keep the relative error even instead."""
    size = np.abs(target.values) + target.deviation
    n = target.omega.size
    level = np.interp(
        1 / target.time, target.omega, np.hypot(*target.values[: 2 * n].reshape(2, n))
    )
    size[2 * n : -1] = CAPPED_IN_TIME * np.hypot(size[2 * n : -1], RELAXED * level)
    even = target
    while modes.count > cap:
        modes = merged(even, modes, min(modes.count - cap, ceil(modes.count / 6)))
        error = root_mean_square((modes.residual * even.deviation / size)[:-1])
        even = replace(target, deviation=np.hypot(target.deviation, error * size))
    modes, weight = refined(even, modes.log_tau), np.ones(size.size)
    unrelaxed = target.values[2 * n : -1] > RELAXED * level
    # The least mean absolute error, by iteratively reweighted least squares. While G(t) takes
    # more than its share of that error, as a steep power law does, its weight grows.
    for _ in range(REWEIGHTINGS):
        errors = np.abs(modes.residual * even.deviation / size)
        errors[-1] = error = errors[:-1].mean()  # G(0) is a soft constraint
        share = np.average(errors[2 * n : -1], weights=unrelaxed + FLOOR) / errors[: 2 * n].mean()
        weight[2 * n : -1] = np.maximum(1, weight[2 * n : -1] * np.sqrt(share))
        spread = size * np.sqrt(error * np.hypot(errors, ROUNDED * error))
        even = replace(target, deviation=np.hypot(target.deviation, spread) / weight)
        modes = refined(even, modes.log_tau)
    return modes
