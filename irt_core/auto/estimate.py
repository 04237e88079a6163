"""G(t) by the automatic conditioning: smooth, complete, resample, sum, and bound the error."""

from dataclasses import replace

import numpy as np

from irt_core.arrays import Flags, Indices
from irt_core.auto.band import half_width, reliable_times, rings
from irt_core.auto.basis import Basis, knots_around
from irt_core.auto.consistency import check
from irt_core.auto.ends import complete
from irt_core.auto.points import Points, log_points, pooled
from irt_core.auto.resampling import Resampling, resample, unrelaxed
from irt_core.auto.resonance import with_resonance
from irt_core.auto.smoothing import Curve, smooth, with_strength
from irt_core.kernel import fast_sums
from irt_core.measurements import Spectrum
from irt_core.result import Estimate
from irt_core.selection import points as counted
from irt_core.settings import Settings


def estimate(spectrum: Spectrum, rows: Indices, settings: Settings) -> Estimate:
    """The estimate from `rows` of the spectrum, which are in order of frequency."""
    omega = spectrum.omega[rows]
    every_row = log_points(omega, spectrum.storage[rows], spectrum.loss[rows])
    points, edges = pooled(every_row), every_row.x[[0, -1]]
    fitted = with_resonance(points, smooth(points, Basis(knots_around(edges))))
    consistency = check(points, fitted)
    smoothed = with_strength(points, fitted, settings.smoothing) if settings.smoothing else fitted
    curve, completion = complete(smoothed, edges, settings, consistent=consistency.passed)

    nodes = resample(curve, (omega[0], omega[-1]), settings)
    eta, time = nodes.viscosity, nodes.grid.time
    cosine, sine = (2 / np.pi * s for s in fast_sums(nodes.grid, eta.prime, eta.double_prime))
    doubt = half_width(points, fitted, smoothed, nodes, sine)
    ringing = consistency.passed and rings(points, fitted, sine, doubt)

    discounted = np.sort(rows[_discounted(every_row, points, fitted, nodes)])
    if discounted.size:
        note = f"{counted(discounted.size)} given little weight: far from the curve."
        completion = replace(completion, notes=(*completion.notes, note))
    return Estimate(
        time=time,
        modulus=sine,
        from_eta_prime=cosine + unrelaxed(eta, curve.coefficients[1]),
        from_eta_double_prime=sine,
        resampled=eta,
        lower=sine - doubt,
        upper=sine + doubt,
        reliable=reliable_times(time, sine, doubt, ringing=ringing),
        consistency=consistency,
        discounted=tuple(discounted.tolist()),
        **vars(completion),
    )


def _discounted(rows: Points, points: Points, fitted: Curve, nodes: Resampling) -> Flags:
    """Which rows count for under a quarter of the others; of pooled rows, the far outliers."""
    if rows is points:
        return fitted.noise.weight < 0.25
    of_phase, of_rest = fitted.noise.variance
    of_a_row = (of_phase * (1 + fitted.noise.lean**2) + of_rest) * points.count
    distance = np.abs(rows.y - nodes.log_modulus(rows.x))
    return distance > np.maximum(7 * np.sqrt(np.interp(rows.x, points.x, of_a_row)), 0.01)
