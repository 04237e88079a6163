"""The errors that travel with a derived sweep, as part of the covariance of its curve.

The curve is linear in ln G*, so each change of the sweep makes one change of the coefficients.
Those join the columns of the covariance factor, and whatever reads that factor allows for them:
the band, the choice of the ends, and the constants.
"""

from dataclasses import replace

import numpy as np
from scipy.linalg import qr
from scipy.sparse import csr_array

from irt_core.arrays import Complexes, Flags, Floats, Indices
from irt_core.data.measurements import Spectrum
from irt_core.relaxation.auto.band import WIDEST
from irt_core.relaxation.auto.points import Points
from irt_core.relaxation.auto.smoothing import CausalCurve

ROUNDING = 1.01  # of the edges of a window
WIDEST_SCALE = 0.5  # the relative half-width of a mean's scale that is excused


def with_inherited(
    curve: CausalCurve, points: Points, spectrum: Spectrum, rows: Indices
) -> CausalCurve:
    """The curve through `points`, which stand for `rows`, as uncertain as the sweep says it is.

    Give it a curve as the regression left it, before any end is imposed.
    """
    if spectrum.uncertainty is None:
        return curve
    table, pool = spectrum.uncertainty.pooled
    changes = _at_points(points, np.log(spectrum.omega[rows]), table, pool[rows])
    own = curve.covariance_factor
    influence = curve.noise.whiten(curve.basis.terms(points.x)) @ own
    inherited = own @ (influence.T @ curve.noise.whiten(changes))
    # The same covariance in no more columns than before, each of which costs the band a sum.
    square = qr(np.hstack([own, inherited]).T, mode="r")[0][: len(own)].T
    return replace(curve, covariance_factor=square)


def in_source_window(spectrum: Spectrum, time: Floats) -> Flags:
    """The times that the source of a derived sweep covers, however far its frequencies reach."""
    if spectrum.uncertainty is None or spectrum.uncertainty.window is None:
        return np.ones(time.size, bool)
    low, high = spectrum.uncertainty.window
    return (time * low < ROUNDING) & (time * high > 1 / ROUNDING)


def replicate_allowance(spectrum: Spectrum) -> float:
    """How many times wider the band of a mean may be, and its curve still count as reliable.

    The loadings' scatter in scale moves the whole curve, and says nothing against any one time.
    """
    if spectrum.derived_from != "replicates" or spectrum.uncertainty is None:
        return 1.0
    of_scale = np.linalg.norm(spectrum.uncertainty.changes.real.mean(0))
    return float(np.hypot(1, min(2 * of_scale, WIDEST_SCALE) / WIDEST))


def _at_points(points: Points, x: Floats, table: Complexes, pool: Indices) -> Complexes:
    """The changes of the rows at ln ω = x, averaged over those that were pooled in each point."""
    if x.size == points.x.size:
        return table[pool]
    starts = np.searchsorted(x, np.append(-np.inf, (points.x[1:] + points.x[:-1]) / 2))
    counts = np.maximum(np.diff(starts, append=x.size), 1)
    # A point that has no row of its own takes the next one.
    rows = np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
    members = np.repeat(np.arange(counts.size), counts), pool[rows.clip(max=x.size - 1)]
    means = csr_array((np.repeat(1 / counts, counts), members), (counts.size, len(table)))
    return np.asarray(means @ table, complex)
