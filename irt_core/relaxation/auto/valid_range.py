"""The valid frequency range, by one rule that knows no cause.

It is the run of points that maximises Σ(9 − z²), where z is a point's residual in a fit of
relaxation modes to that run, over the scatter. So a point at the edge stays if it costs less than
three standard deviations, in its own residual and in what it does to those of the others.

tests/benchmarks/real_sweeps.py scores the thresholds, each with one source of sweeps held out.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import product

import numpy as np

from irt_core.arrays import Complexes, Flags, Floats
from irt_core.data.selection import NARROWEST_RATIO
from irt_core.numerics.medians import median, running_median
from irt_core.relaxation.auto.passive import PassiveModes, modes
from irt_core.relaxation.auto.points import Points, pooled

FEWEST_KEPT = 5  # frequencies
MOST_POINTS = 80  # a denser sweep is pooled for the search
WORTH, LARGEST_COST = 9, 36  # of one point, in z²; the cap lets a run bridge a short glitch
FIRST_CUTS = 5  # the search starts from edges at these even steps

# The scatter, over |G*|. It may grow towards low frequency, where the torque is small.
LEAST_SCATTER, LARGEST_FLOOR = 0.015, 0.05
SCATTER_WINDOW, QUIET_SHARE = 7, 0.25  # the quietest quarter of the sweep sets its level
LONE_OUTLIER, NEIGHBOURHOOD = 4, 5  # standard deviations from the median of so many points

# How far the fit to the whole sweep misses the points outside the run, over |G*|.
SEVERE_MISS = 0.2  # they are excluded, even if they are many
CLEAR_MISS = 0.1  # they are excluded if they are few; below it, only if the rest then passes
FEW, MOST = 0.25, 0.5  # of the points
MISS_OVER_SCATTER = 4
STRICTER_SCATTERS = (
    0.0075,
    0.005,
)  # to try for the least scatter, once a sweep has failed the check

UNIT_SLIPS = (1e-6, 1e-3, 1e3, 1e6)  # of one modulus against the other
AS_WELL, CLOSE = 1.1, 0.001  # a fit is as good as another within this factor, plus this part
# A drift is the cause if it leaves no more than so many times the scatter, plus this part.
ONLY_SCATTER, SECOND_ORDER = 1.5, 0.003
UNEVEN_NOISE = 1.3  # its root mean square over its median level, since it varies with the phase
LOSS_FOLLOWED = 0.5  # of G″: a fit that misses it by more has only scaled it out of sight

Run = tuple[int, int]


@dataclass(frozen=True)
class ValidRange:
    """A run of points between two ln ω, which are infinite where it reaches the sweep's end.

    Attributes
    ----------
    outside : int
        How many rows lie outside it.
    local : bool
        Whether the fault lies in those rows. It is false if a fault of the whole sweep, such as a
        drift or a wrong unit, explains them as well.
    drifts : bool
        Whether that fault is a sample that changed while the lowest frequencies were measured.
    gross : bool
        Whether they are so far off that they must go, whatever the Kramers–Kronig check says.
    worst : float
        The ln ω at which a fit to the whole sweep misses most.
    """

    low: float = -np.inf
    high: float = np.inf
    outside: int = 0
    local: bool = False
    drifts: bool = False
    gross: bool = False
    worst: float = field(default=np.nan, compare=False)


def valid_range(points: Points) -> ValidRange:
    """The best run of these points if the others are grossly off, and else the whole sweep."""
    found = _searched(pooled(points, MOST_POINTS), LEAST_SCATTER, CLEAR_MISS)
    return found if found.gross else ValidRange()


def narrower_ranges(points: Points) -> list[ValidRange]:
    """The best runs by ever stricter standards, as far as they are not the whole sweep."""
    points = pooled(points, MOST_POINTS)
    runs = [_searched(points, least, 2 * least) for least in (LEAST_SCATTER, *STRICTER_SCATTERS)]
    return [run for run in runs if run.outside]


def _searched(points: Points, least_scatter: float, least_miss: float) -> ValidRange:
    """The best run and the case for it, if a fit to all points misses one by `least_miss`."""
    if points.x.size <= FEWEST_KEPT:
        return ValidRange()
    model = _model(points.x, points.y)
    residual = model.fit(np.ones(points.x.size, bool))[1]
    if np.abs(residual).max() < least_miss:
        return ValidRange()
    roughness = _roughness(residual)
    usual = max(np.sort(roughness)[int(QUIET_SHARE * roughness.size)], least_scatter)
    scatter = np.maximum(usual, np.minimum(np.minimum.accumulate(roughness), LARGEST_FLOOR))
    if usual > least_scatter and (np.abs(residual / scatter) ** 2 < WORTH).all():
        return ValidRange()
    used = ~_lone_outliers(residual, scatter)
    miss = np.abs(residual) * (used & (np.abs(residual) > MISS_OVER_SCATTER * scatter))
    found = _judged(points, model, used, _best_run(model, used, scatter), miss, roughness)
    if found.gross:
        inside = used & (found.low < points.x) & (points.x < found.high)
        left = median(np.abs(model.fit(inside)[1]))
        if left > 2 * usual:  # what remains is off throughout, and sets the standard
            return _searched(points, left, least_miss)
    return found


def _judged(
    points: Points, model: PassiveModes, used: Flags, run: Run, miss: Floats, roughness: Floats
) -> ValidRange:
    """The case against the points outside the `run`, which a fit to all of them would `miss`."""
    x, (first, stop) = points.x, run
    if stop - first == x.size:
        return ValidRange()
    outside = np.ones(x.size, bool)
    outside[first:stop] = False
    left = _root_mean_square(model.fit(used & ~outside)[1])
    share = points.count[outside].sum() / points.count.sum()
    # Two smooth halves that disagree do not say which is right. An instrument fails at the top, or
    # with scatter.
    undecided = share > MOST and first > x.size - stop and median(roughness[:first]) < LARGEST_FLOOR
    noise = min(left, UNEVEN_NOISE * median(roughness))
    drifts = first > 0 and _late_drift(model, used) < ONLY_SCATTER * noise + SECOND_ORDER
    mended = _mended(model, points.y, used, outside)
    local = not (undecided or drifts or any(m < AS_WELL * left + CLOSE for m in mended))
    below, above = miss[:first].max(initial=0), miss[stop:].max(initial=0)
    gross = local and max(below, above) > (CLEAR_MISS if share <= FEW else SEVERE_MISS)
    if gross:  # the other end does not go with it, unless it is as plainly spoilt
        least = min(max(below, above), SEVERE_MISS)
        first, stop = first if below >= least else 0, stop if above >= least else x.size
    edges = np.concatenate([[-np.inf], (x[1:] + x[:-1]) / 2, [np.inf]]).tolist()
    count = int(points.count.sum() - points.count[first:stop].sum())
    worst = float(x[miss.argmax()])
    return ValidRange(edges[first], edges[stop], count, local, drifts, bool(gross), worst)


def _model(x: Floats, y: Complexes) -> PassiveModes:
    """Residuals count against |G*|, or against that of the neighbours where it dips."""
    return modes(x, y, np.maximum(y.real, running_median(y.real, NEIGHBOURHOOD, "edge")))


def _roughness(residual: Complexes) -> Floats:
    """The root mean square of the noise near each point, from second differences."""
    steps = np.abs(np.diff(residual, 2)) / np.sqrt(6 * np.log(2))  # a Rayleigh variable's median
    return running_median(np.concatenate([steps[:1], steps, steps[-1:]]), SCATTER_WINDOW)


def _lone_outliers(residual: Complexes, scatter: Floats) -> Flags:
    """Single bad points inside the sweep. They end no run: the smoothing discounts them."""
    level = running_median(np.array([residual.real, residual.imag]), NEIGHBOURHOOD, "edge")
    far = np.abs(residual - level[0] - 1j * level[1]) > LONE_OUTLIER * scatter
    return far & (np.convolve(far, np.ones(NEIGHBOURHOOD), "same") == 1)


def _best_run(model: PassiveModes, used: Flags, scatter: Floats) -> Run:
    """The run of the highest score, by a pattern search from a coarse grid."""
    x, position = model.x, np.arange(model.x.size)

    @cache
    def score(first: int, stop: int) -> float:
        inside = used & (first <= position) & (position < stop)
        if inside.sum() < FEWEST_KEPT or x[stop - 1] - x[first] < np.log(NARROWEST_RATIO):
            return -np.inf
        residual = model.fit(inside)[1]
        cost = np.minimum(np.abs(residual / scatter[inside]) ** 2, LARGEST_COST)
        return float(WORTH * (stop - first) - cost.sum())

    def improved(best: Run, runs: Iterable[Run]) -> Run:
        for run in sorted(runs, key=lambda run: run[0] - run[1]):
            most = score(*best)
            if WORTH * (run[1] - run[0]) > most and score(*run) > most:
                best = run
        return best

    cuts = np.linspace(0, x.size, FIRST_CUTS + 1).round().astype(int).tolist()
    best, step = improved((0, x.size), product(cuts, cuts)), -(-x.size // (2 * FIRST_CUTS))
    while step:
        first, stop = best
        wider = (max(first - step, 0), stop), (first, min(stop + step, x.size))
        best = improved(best, [*wider, (first + step, stop), (first, stop - step)])
        if best == (first, stop):
            step = (step + 1) // 2 * (step > 1)
    return best


def _late_drift(model: PassiveModes, used: Flags) -> float:
    """The misfit of all points if the sample changed steadily in time, which goes as the period."""
    drift = model.measured * np.exp(model.x[0] - model.x)
    return _root_mean_square(model.fit(used, drift, -drift)[1])


def _mended(model: PassiveModes, y: Complexes, used: Flags, outside: Flags) -> Iterator[float]:
    """The misfit of all points with the moduli swapped, and with G″ rescaled.

    A part of such a sweep may well look sound, and would give a wrong result with confidence.
    """
    x, modulus = model.x, np.exp(y - y.real.max())
    loss = model.measured - model.measured.real
    more, less = model.fit(used, -loss, loss)[0]
    scaled = [
        modulus.real + 1j * factor * modulus.imag for factor in (1 + more - less, *UNIT_SLIPS)
    ]
    for mended in 1j * modulus.conj(), *scaled:
        other = _model(x, np.log(mended))
        residual = other.fit(used)[1]
        followed = np.abs(residual.imag) < LOSS_FOLLOWED * np.abs(other.measured.imag[used])
        if 2 * np.count_nonzero(followed & outside[used]) > np.count_nonzero(outside):
            yield _root_mean_square(residual)


def _root_mean_square(residual: Complexes) -> float:
    return float(np.linalg.norm(residual) / np.sqrt(residual.size))
