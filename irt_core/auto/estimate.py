"""G(t) by the automatic conditioning: smooth, complete, resample, sum, and bound the error."""

from math import ceil

import numpy as np
from scipy.interpolate import CubicSpline

from irt_core.arrays import Floats, Indices
from irt_core.auto import ends
from irt_core.auto.band import coverage, deviation, reliable_times
from irt_core.auto.basis import Basis, knots_around
from irt_core.auto.consistency import check
from irt_core.auto.misfit import lasting_misfit
from irt_core.auto.nodes import DECADES_ABOVE, DECADES_BELOW, unrelaxed, viscosities
from irt_core.auto.points import Points, log_points, pooled
from irt_core.auto.resonance import with_resonance
from irt_core.auto.smoothing import Curve, smooth, with_strength
from irt_core.grid import log_grid
from irt_core.kernel import fast_sums
from irt_core.measurements import Spectrum
from irt_core.result import Estimate
from irt_core.selection import points as counted
from irt_core.settings import Settings
from irt_core.viscosity import Viscosity

COARSE_STEP = 0.06  # in ln ω: the curve and its band are found at this step, then interpolated


def estimate(spectrum: Spectrum, rows: Indices, settings: Settings) -> Estimate:
    """The estimate from `rows` of the spectrum, which are in order of frequency."""
    omega = spectrum.omega[rows]
    every_row = log_points(omega, spectrum.storage[rows], spectrum.loss[rows])
    points, edges = pooled(every_row), every_row.x[[0, -1]]
    fitted = with_resonance(points, smooth(points, Basis(knots_around(edges))))
    consistency = check(points, fitted)
    smoothed = with_strength(points, fitted, settings.smoothing) if settings.smoothing else fitted
    curve, completion = ends.complete(smoothed, edges, settings)

    window = omega[0], omega[-1]
    span = window[0] / 10**DECADES_BELOW, window[1] * 10**DECADES_ABOVE
    step = min(COARSE_STEP, curve.basis.damping / 6)
    coarse = log_grid(
        window, span, ceil(np.log(span[1] / span[0]) / step), ceil(np.ptp(edges) / step / 2) + 1
    )
    x = np.log(coarse.omega[1:])
    terms = curve.basis.terms(x)
    log_modulus = CubicSpline(x, terms @ curve.coefficients)

    grid = log_grid(window, span, settings.resample_points, settings.time_points)
    modulus = np.exp(log_modulus(np.log(grid.omega[1:]).clip(x[0])))
    resampled = Viscosity(grid.omega, *viscosities(grid.omega, modulus))
    cosine, sine = (2 / np.pi * s for s in fast_sums(grid, resampled.prime, resampled.double_prime))
    cosine += unrelaxed(modulus[0], curve.coefficients[1])

    # The doubt is that of the curve before its ends were imposed, since they may be wrong. What
    # the user's own smoothing moved is added to it.
    changes = np.column_stack([fitted.root, (smoothed.coefficients - fitted.coefficients) / 2])
    scatter = deviation(coarse, np.exp(log_modulus(x)), terms @ changes)
    at = -np.log(grid.time)
    half_width = np.hypot(
        coverage(fitted) * np.exp(np.interp(-at, np.log(coarse.time), np.log(scatter))),
        np.interp(at, points.x, lasting_misfit(fitted.residual)) * sine,
    )
    half_width += (grid.unit * grid.node_stride) ** 2 / 2 * np.exp(log_modulus(at).real)

    discounted = np.sort(rows[_discounted(every_row, points, fitted, log_modulus)])
    notes = completion.notes
    if discounted.size:
        notes += (f"{counted(discounted.size)} given little weight: far from the curve.",)
    rings = bool(curve.basis.resonances.size)
    return Estimate(
        time=grid.time,
        modulus=sine,
        from_eta_prime=cosine,
        from_eta_double_prime=sine,
        resampled=resampled,
        lower=sine - half_width,
        upper=sine + half_width,
        reliable=reliable_times(grid.time, sine, half_width, rings=rings),
        consistency=consistency,
        discounted=tuple(discounted.tolist()),
        **vars(completion) | {"notes": notes},
    )


def _discounted(rows: Points, points: Points, fitted: Curve, log_modulus: CubicSpline) -> Floats:
    """Which rows count for less than a quarter of the others."""
    nearest = np.interp(rows.x, points.x, np.arange(points.x.size)).round().astype(int)
    if rows is points:
        return fitted.noise.weight < 0.25
    distance = np.abs(rows.y - log_modulus(rows.x))
    return distance > 5 * np.sqrt(fitted.noise.variance.sum(0) * points.count)[nearest]
