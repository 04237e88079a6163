"""G(t) by the automatic conditioning: smooth, complete, resample, sum, and bound the error."""

from copy import deepcopy
from functools import partial

import numpy as np

from irt_core.arrays import Complexes, Flags, Floats, Indices
from irt_core.data.measurements import Spectrum
from irt_core.data.selection import points as counted
from irt_core.data.summary import findings_among, sentences
from irt_core.data.viscosity import Viscosity, complex_viscosity
from irt_core.numerics.kernel import fast_sums
from irt_core.relaxation.auto.band import (
    band_half_width,
    curve_changes,
    on_the_nodes,
    reliable_times,
    rings,
)
from irt_core.relaxation.auto.consistency import of_disagreement
from irt_core.relaxation.auto.constants import constants
from irt_core.relaxation.auto.crossover import crossover
from irt_core.relaxation.auto.ends import complete
from irt_core.relaxation.auto.fitting import SweepFit, fit
from irt_core.relaxation.auto.inherited import in_source_window, replicate_allowance, with_inherited
from irt_core.relaxation.auto.misfit import lasting_misfit
from irt_core.relaxation.auto.points import Points
from irt_core.relaxation.auto.resampling import Resampling, resample, unrelaxed
from irt_core.relaxation.auto.smoothing import with_strength
from irt_core.relaxation.auto.usual_errors import usual_errors
from irt_core.relaxation.findings import percent
from irt_core.relaxation.result import Conditioned, Estimate
from irt_core.settings import Settings


def estimate(spectrum: Spectrum, rows: Indices, settings: Settings) -> Estimate:
    """The estimate from `rows` of the spectrum, which are in order of frequency."""
    found = fit(
        spectrum, rows, search=settings.instrument_limits and spectrum.has_instrument_errors
    )
    window, fitted, consistency = found.window, found.curve, deepcopy(found.consistency)
    points = window.points
    smoothed = with_strength(points, fitted, settings.smoothing) if settings.smoothing else fitted
    widened = partial(with_inherited, points=points, spectrum=spectrum, rows=rows)
    curve, ends = complete(smoothed, widened(smoothed), window.every_row.x[[0, -1]], settings)
    fitted, curve = widened(fitted), widened(curve)

    nodes = resample(curve, (spectrum.omega[rows[0]], spectrum.omega[rows[-1]]), settings)
    eta, time = nodes.viscosity, nodes.grid.time
    # Eqs. 30 and 31 of the paper.
    cosine, sine = (2 / np.pi * s for s in fast_sums(nodes.grid, eta.prime, eta.double_prime))
    errors = of_disagreement(points, found.errors, consistency)
    if spectrum.has_instrument_errors:
        errors = np.column_stack([errors, usual_errors(points, found.curve)])
    changes = curve_changes(fitted, smoothed, errors)
    spread = on_the_nodes(nodes, changes)
    half_width = band_half_width(points, fitted, spread, nodes, sine)

    notes = list(ends.notes)
    measured = _measured(time, spectrum.omega[rows], found) & in_source_window(spectrum, time)
    measured &= not consistency.gross
    ringing = consistency.passed and rings(points, fitted, time, sine, half_width)
    if window.inertia_share:
        notes.append(
            "The excluded points show a term in ω² in the storage modulus. What is left of it at "
            f"lower frequencies, at most {percent(abs(window.inertia_share))} of the modulus, "
            "was subtracted."
        )
    if found.discounted:
        notes.append(f"{counted(len(found.discounted))} given little weight: far from the curve.")
    known = constants(points, curve, ends, changes, consistency)
    crossing = crossover(points, fitted, nodes, spread)
    placed = {"crossover": crossing.half_width} if crossing.half_width else {}
    return Estimate(
        time=time,
        modulus=sine,
        from_eta_prime=cosine + unrelaxed(eta, curve.coefficients[1]),
        from_eta_double_prime=sine,
        resampled=eta,
        notes=sentences((*notes, *crossing.notes)),
        stage_findings=findings_among(notes),
        lower=sine - half_width,
        upper=sine + half_width,
        reliable=reliable_times(
            time, sine, half_width / replicate_allowance(spectrum), measured, ringing=ringing
        ),
        consistency=consistency,
        discounted=found.discounted,
        set_aside=window.set_aside,
        passing_range=found.passing_range,
        low_end=ends.low_end,
        high_end=ends.high_end,
        zero_shear_viscosity=known.values.get("zero_shear_viscosity"),
        equilibrium_modulus=known.values.get("equilibrium_modulus"),
        solvent_viscosity=known.values.get("solvent_viscosity"),
        gel_exponent=known.values.get("gel_exponent"),
        crossover=crossing.omega,
        uncertainties=known.uncertainties | placed,
        withheld=known.withheld,
        usable=_viscosity(window.every_row) if window.set_aside else None,
        conditioned=_conditioned(found, nodes, spread, ringing),
    )


def _measured(time: Floats, omega: Floats, found: SweepFit) -> Flags:
    """The times 1/ω between the points that were excluded automatically."""
    measured = np.ones(time.size, bool)
    for run in found.window.set_aside:
        if run.at_the_top:
            measured &= time * omega[omega < run.omega_min].max(initial=0) >= 1
        else:
            measured &= time * omega[omega > run.omega_max].min(initial=np.inf) <= 1
    return measured


def _viscosity(points: Points) -> Viscosity:
    modulus = np.exp(points.y)
    return complex_viscosity(np.exp(points.x), modulus.real, modulus.imag)


def _conditioned(
    found: SweepFit, nodes: Resampling, spread: Complexes, ringing: bool
) -> Conditioned:
    misfit = np.interp(
        nodes.log_modulus.x, found.window.points.x, lasting_misfit(found.curve.residual)
    )
    modulus = np.exp(nodes.coarse_log_modulus)
    return Conditioned(nodes.coarse, modulus, spread.astype(np.complex64), misfit, ringing)
