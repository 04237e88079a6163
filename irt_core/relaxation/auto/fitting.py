"""The part of the work that depends on the points alone, kept while their sweep is alive.

A slider changes the strength, the ends or the grid many times over one set of points.
"""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from irt_core.arrays import Flags, Indices
from irt_core.data.measurements import Spectrum
from irt_core.data.selection import WIDEST_DECADES, usable_rows
from irt_core.relaxation.auto.consistency import check, impossible, not_applicable
from irt_core.relaxation.auto.inertia import Inertia
from irt_core.relaxation.auto.limits import Window, restricted, whole, within_limits
from irt_core.relaxation.auto.noise import DISCOUNTED_WEIGHT
from irt_core.relaxation.auto.points import Points
from irt_core.relaxation.auto.resonance import with_resonance
from irt_core.relaxation.auto.smooth_errors import SmoothErrors, no_errors, smooth_errors
from irt_core.relaxation.auto.smoothing import CausalCurve
from irt_core.relaxation.auto.valid_range import FEW, narrower_ranges
from irt_core.relaxation.findings import Consistency

# A row of a pooled sweep has no weight of its own, so its distance from the curve decides.
FAR_OUTLIER = 7  # standard deviations of one row
LEAST_OUTLIER = 0.01  # of |G*|: a nearer row is not reported, however clean the sweep
NODES_PER_POINT = 4  # the curve is evaluated at these, and interpolated to the rows
FEW_MORE = 0.1  # of the points: so many more may go for a pass, however many have gone already
ROUNDING = 1e-9  # in ln ω
CORRECTION_DEVIATION = 0.25  # the standard deviation of the inertia that was subtracted, over it


@dataclass(frozen=True, eq=False)
class SweepFit:
    """The curve through the `window` of `rows`, which `searched` says was sought or is whole.

    `edges` are the window's, in rad/s. If it fails the check, `passing_range` may be one that does
    not.
    """

    rows: Indices
    searched: bool
    window: Window
    curve: CausalCurve
    errors: SmoothErrors
    consistency: Consistency
    discounted: tuple[int, ...]
    edges: tuple[float, float]
    passing_range: tuple[float, float] | None = None


# By identity, not by value: nobody is given a fit without holding the very same frozen sweep.
_LATEST: WeakKeyDictionary[Spectrum, SweepFit] = WeakKeyDictionary()
_INERTIA: WeakKeyDictionary[Spectrum, tuple[Inertia, float]] = WeakKeyDictionary()


def fit(spectrum: Spectrum, rows: Indices, *, search: bool) -> SweepFit:
    """Smooth and check these rows, which are in order of frequency.

    If `search`, those outside the valid range are excluded first.
    """
    latest = _LATEST.get(spectrum)
    if latest and latest.searched == search and np.array_equal(latest.rows, rows):
        return latest
    known = _inertia_above(spectrum, rows)
    if search:
        found = _checked(spectrum, rows, search, within_limits(spectrum, rows, known))
        if not found.consistency.passed and not found.window.exhausted:
            found = _narrowed(spectrum, found)
    else:
        found = _checked(spectrum, rows, search, whole(spectrum, rows, known or Inertia()))
    _LATEST[spectrum] = found
    return found


def _narrowed(spectrum: Spectrum, failed: SweepFit) -> SweepFit:
    """The fit to a narrower range, if that passes and costs few points; else it is only offered."""
    window, total = failed.window, failed.rows.size
    affordable = max(FEW * total - (total - window.rows.size), FEW_MORE * total)
    runs = narrower_ranges(window.every_row)
    # A drift alone is reported as a failure. Where the range is cut in any case, it is cut too.
    cheap = [run for run in runs if (run.local or window.set_aside) and run.outside <= affordable]
    x = window.every_row.x
    for run in dict.fromkeys(cheap[:1] + cheap[-1:] or runs[:1]):
        edges = replace(
            run, low=max(run.low, x[0] - ROUNDING), high=min(run.high, x[-1] + ROUNDING)
        )
        narrower = restricted(spectrum, failed.rows, edges, window.inertia)
        trial = _checked(spectrum, failed.rows, True, narrower)
        if trial.consistency.passed:
            return trial if cheap else replace(failed, passing_range=trial.edges)
    return failed


def _inertia_above(spectrum: Spectrum, rows: Indices) -> Inertia | None:
    """The inertia that the whole sweep shows, if the user has excluded all that it spoils.

    It is subtracted as it is after an automatic exclusion, so that both give one result.
    """
    top = spectrum.omega[rows[-1]]
    if not spectrum.has_instrument_errors or not (spectrum.omega > top).any():
        return None
    if spectrum not in _INERTIA:
        usable = usable_rows(spectrum)
        if spectrum.omega[usable[-1]] > 10.0**WIDEST_DECADES * spectrum.omega[usable[0]]:
            return None
        window = within_limits(spectrum, usable)
        _INERTIA[spectrum] = window.inertia, spectrum.omega[window.rows[-1]]
    inertia, highest = _INERTIA[spectrum]
    return inertia if inertia.size and top <= highest else None


def _checked(spectrum: Spectrum, rows: Indices, searched: bool, window: Window) -> SweepFit:
    points = window.points
    curve = with_resonance(points, window.curve)
    if spectrum.uncertainty and spectrum.uncertainty.causal:
        errors = no_errors(points, curve)
        consistency = not_applicable(check(points, curve, errors))
    else:
        left = CORRECTION_DEVIATION * abs(window.inertia_share)
        errors = smooth_errors(points, curve, {"inertia": left} if left else {})
        consistency = check(points, curve, errors, spectrum.symbol)
        if window.exhausted:
            consistency = impossible(consistency)
    discounted = np.sort(window.rows[_discounted(window.every_row, points, curve)])
    edges = spectrum.omega[window.rows[[0, -1]]].tolist()
    return SweepFit(
        rows, searched, window, curve, errors, consistency, tuple(discounted.tolist()), tuple(edges)
    )


def _discounted(rows: Points, points: Points, curve: CausalCurve) -> Flags:
    """Which rows count for under a quarter of the others; of pooled rows, the far outliers."""
    if rows is points:
        return curve.noise.weight < DISCOUNTED_WEIGHT
    of_phase, of_rest = curve.noise.variance
    of_a_row = (of_phase * (1 + curve.noise.regression_slope**2) + of_rest) * points.count
    x = np.linspace(rows.x[0], rows.x[-1], NODES_PER_POINT * points.x.size)
    distance = np.abs(rows.y - np.interp(rows.x, x, curve.basis.terms(x) @ curve.coefficients))
    deviation = np.sqrt(np.interp(rows.x, points.x, of_a_row))
    return distance > np.maximum(FAR_OUTLIER * deviation, LEAST_OUTLIER)
