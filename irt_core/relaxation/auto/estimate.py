"""G(t) by the automatic conditioning: smooth, complete, resample, sum, and bound the error."""

from copy import deepcopy
from dataclasses import replace

import numpy as np

from irt_core.arrays import Indices
from irt_core.data.measurements import Spectrum
from irt_core.data.selection import points as counted
from irt_core.numerics.kernel import fast_sums
from irt_core.relaxation.auto.band import band_half_width, reliable_times, rings
from irt_core.relaxation.auto.consistency import not_applicable
from irt_core.relaxation.auto.ends import complete
from irt_core.relaxation.auto.fitting import fit
from irt_core.relaxation.auto.inherited import with_inherited
from irt_core.relaxation.auto.resampling import resample, unrelaxed
from irt_core.relaxation.auto.smoothing import with_strength
from irt_core.relaxation.result import Estimate
from irt_core.settings import Settings


def estimate(spectrum: Spectrum, rows: Indices, settings: Settings) -> Estimate:
    """The estimate from `rows` of the spectrum, which are in order of frequency."""
    found = fit(spectrum, rows)
    points, fitted, consistency = found.points, found.curve, deepcopy(found.consistency)
    if spectrum.uncertainty and spectrum.uncertainty.causal:
        consistency = not_applicable(consistency)
    consistent = consistency.passed
    smoothed = with_strength(points, fitted, settings.smoothing) if settings.smoothing else fitted
    fitted, smoothed = (with_inherited(c, points, spectrum, rows) for c in (fitted, smoothed))
    curve, completion = complete(smoothed, found.edges, settings, consistent=consistent)

    nodes = resample(curve, (spectrum.omega[rows[0]], spectrum.omega[rows[-1]]), settings)
    eta, time = nodes.viscosity, nodes.grid.time
    # Eqs. 30 and 31 of the paper.
    cosine, sine = (2 / np.pi * s for s in fast_sums(nodes.grid, eta.prime, eta.double_prime))
    half_width = band_half_width(points, fitted, smoothed, nodes, sine)
    ringing = consistent and rings(points, fitted, sine, half_width)

    if found.discounted:
        note = f"{counted(len(found.discounted))} given little weight: far from the curve."
        completion = replace(completion, notes=(*completion.notes, note))
    return Estimate(
        time=time,
        modulus=sine,
        from_eta_prime=cosine + unrelaxed(eta, curve.coefficients[1]),
        from_eta_double_prime=sine,
        resampled=eta,
        lower=sine - half_width,
        upper=sine + half_width,
        reliable=reliable_times(time, sine, half_width, ringing=ringing),
        consistency=consistency,
        discounted=found.discounted,
        **vars(completion),
    )
