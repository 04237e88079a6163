"""The shifted isotherms as one time-domain test, and that as a sweep with the shifts' errors."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.polynomial import Legendre

from irt_core.arrays import Complexes, Floats, Indices
from irt_core.data.error_sizes import error_sizes, sizes_in_words
from irt_core.data.measurements import Creep, Relaxation, Spectrum
from irt_core.errors import InputError
from irt_core.moduli.conversion import sweep_of
from irt_core.moduli.creep import from_ideal_creep
from irt_core.moduli.relaxation import from_relaxation
from irt_core.superposition.in_time.decays import LogDecay
from irt_core.superposition.in_time.fitting import DecayFit

POOL, MOST_POOLS = np.log(10) / 15, 600  # in ln t
TREND_DEGREE = 6


def moduli_of(decays: Sequence[LogDecay], fit: DecayFit, is_creep: bool) -> Spectrum:
    """G* of the curve and the scatter about it, pooled over the isotherms by their weights.

    Their smooth errors stay out, since each would put a step in the curve where its isotherm ends.
    """
    x = np.concatenate([d.x + ln_a for d, ln_a in zip(decays, fit.ln_a_t, strict=True)])
    weight = 1 / np.concatenate(
        [d.sigma**2 + e**2 for d, e in zip(decays, fit.excess, strict=True)]
    )
    places = np.round((x.max() - x) / max(POOL, np.ptp(x) / MOST_POOLS))
    pool = np.unique(places, return_inverse=True)[1]
    middle, noise = (
        np.bincount(pool, weight * values) / np.bincount(pool, weight)
        for values in (x, np.concatenate(fit.noise))
    )
    time, size = np.exp(-middle), np.exp(fit.curve(middle) + noise)
    try:
        if is_creep:
            return sweep_of(Creep(time, 1 / size), from_ideal_creep(time, 1 / size))
        return sweep_of(Relaxation(time, size), from_relaxation(time, size, simulated=False))
    except InputError as problem:
        raise InputError(f"With these shifts the master curve has no moduli. {problem}") from None


def distances(decays: Sequence[LogDecay], fit: DecayFit) -> list[Floats]:
    """Each isotherm's smooth distance from the curve: in ln G, or in ln t where that is less."""
    found = []
    for n, decay in enumerate(decays):
        degree = min(TREND_DEGREE, decay.x.size // 4)
        weight = 1 / np.hypot(decay.sigma, fit.excess[n])
        trend = Legendre.fit(decay.x, fit.noise[n], degree, w=weight)(decay.x)
        real = fit.excess[n] ** 2 * weight**2  # the share of that trend that is no noise
        steepness = np.maximum(1, np.abs(fit.curve(decay.x + fit.ln_a_t[n], 1)))
        found.append((fit.errors[n] + real * trend) / steepness)
    return found


def misfits(decays: Sequence[LogDecay], fit: DecayFit) -> Floats:
    """The root mean square of each isotherm's distance."""
    return np.array([np.sqrt(np.mean(distance**2)) for distance in distances(decays, fit)])


def with_shift_errors(
    sweep: Spectrum,
    decays: Sequence[LogDecay],
    ln_a_t: Floats,
    a_errors: Floats,
    b_errors: Floats,
    misfit: Floats,
) -> tuple[Spectrum, Indices]:
    """The sweep with the errors of the shifts and the misfit, and each row's nearest isotherm."""
    assert sweep.uncertainty
    x = np.log(sweep.omega)
    ends = np.array([d.x[[0, -1]] for d in decays]) + ln_a_t[:, None]
    closeness = -(((x[:, None] - ends.mean(1)) / (np.diff(ends)[:, 0] / 2)) ** 2)
    share = np.exp(closeness - closeness.max(1, keepdims=True))
    share /= share.sum(1, keepdims=True)
    slope: Complexes = np.gradient(np.log(sweep.storage + 1j * sweep.loss), x)
    of_shifts = share @ b_errors - slope[:, None] * (share @ a_errors)
    of_misfit = np.sqrt(share) * misfit
    changes = np.hstack([sweep.uncertainty.changes, of_shifts, of_misfit])
    size = sizes_in_words(*error_sizes(sweep.omega, np.hstack([of_shifts, of_misfit])))
    notes = (
        "The isotherms were shifted in time, and the merged curve was converted to moduli.",
        f"The shifts leave the moduli uncertain by {size}.",
        *sweep.notes,
    )
    uncertainty = replace(sweep.uncertainty, changes=changes)
    return replace(sweep, uncertainty=uncertainty, notes=notes), share.argmax(1)
