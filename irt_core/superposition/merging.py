"""The shifted isotherms as one sweep, which carries the errors of the shifts."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from irt_core.arrays import Complexes, Floats, Indices
from irt_core.data.error_sizes import approximate_changes, error_sizes, sizes_in_words
from irt_core.data.measurements import Spectrum
from irt_core.data.selection import points
from irt_core.data.uncertainty import PooledUncertainty, Uncertainty
from irt_core.superposition.alignment import Alignment
from irt_core.superposition.isotherms import MOST_POINTS, Isotherm

MISFIT_MARGIN = 1.5  # the error of the curve over the misfit; see tests/benchmarks/grades.py


def merge(
    alignment: Alignment,
    ln_a_t: Floats,
    ln_b_t: Floats,
    a_errors: Floats,
    b_errors: Floats,
    misfit: Complexes | None = None,
) -> tuple[Spectrum, Indices]:
    """The sweep by rising frequency, and the position of the isotherm that each row is from.

    Each column of `a_errors` and `b_errors` is an independent error of ln a_T and of ln b_T. The
    `misfit` of each isotherm is a further error of the curve around it. The sweep's notes state
    the size of them all.
    """
    isotherms = alignment.isotherms
    parts = [
        (n, i.sweep.omega[i.rows], i.storage, i.sweep.loss[i.rows]) for n, i in enumerate(isotherms)
    ]
    sound = sum(isotherm.rows.size for isotherm in isotherms)
    for n, rows in _noisy_ends(isotherms, ln_a_t):
        sweep = isotherms[n].sweep
        parts.append((n, sweep.omega[rows], sweep.storage[rows], sweep.loss[rows]))
    owner = np.concatenate([np.full(omega.size, n) for n, omega, *_ in parts])
    omega, storage, loss = np.concatenate([columns for _, *columns in parts], axis=1)
    pool, first = _pools([part[1] for part in parts])
    of_pool, measured = owner[first], omega[first]
    slope = np.empty(first.size, complex)
    for n in range(len(isotherms)):
        slope[of_pool == n] = alignment.slope(n, measured[of_pool == n])
    omega, scale = omega * np.exp(ln_a_t[owner]), np.exp(ln_b_t[owner])
    window = (omega[:sound].min(), omega[:sound].max()) if sound < omega.size else None
    order = np.argsort(omega, kind="stable")
    errors = b_errors[of_pool] - slope[:, None] * a_errors[of_pool]
    if misfit is not None:
        errors = np.hstack([errors, _of_misfit(isotherms, ln_a_t, misfit, omega[first])])
    sizes = sizes_in_words(*error_sizes(omega[first], errors))
    notes = [f"The shifts leave the moduli uncertain by {sizes}."]
    uncertainty = (
        Uncertainty(errors[order], window=window)
        if first.size == omega.size
        else PooledUncertainty(Uncertainty(errors, window=window), pool[order])
    )
    if window and (outside := np.count_nonzero((omega < window[0]) | (omega > window[1]))):
        notes.append(
            f"{points(outside)} outside {window[0]:.3g} to {window[1]:.3g} rad/s: "
            "they are beyond the instrument's limits."
        )
    merged = Spectrum(
        omega[order],
        (scale * storage)[order],
        (scale * loss)[order],
        symbol=isotherms[0].sweep.symbol,
        symbol_assumed=all(isotherm.sweep.symbol_assumed for isotherm in isotherms),
        notes=tuple(notes),
        uncertainty=uncertainty,
    )
    return merged, np.array([isotherm.position for isotherm in isotherms])[owner][order]


def _pools(parts: Sequence[Floats]) -> tuple[Indices, Indices]:
    """The pool of each of these frequencies, and the first row of each pool.

    The errors are smooth, so the rows of a dense isotherm share them over even steps of ln ω.
    """
    steps, start = [], 0
    for omega in parts:
        step = np.arange(omega.size)
        if omega.size > MOST_POINTS:
            x = np.log(omega)
            step = np.interp(x, [x.min(), x.max()], [0, MOST_POINTS - 1]).round().astype(int)
        steps.append(start + step)
        start += MOST_POINTS
    _, first, pool = np.unique(np.concatenate(steps), return_index=True, return_inverse=True)
    return pool, first


def _of_misfit(
    isotherms: Sequence[Isotherm], ln_a_t: Floats, misfit: Complexes, omega: Floats
) -> Complexes:
    """Causal errors at these reduced ω, whose size follows the misfit nearby.

    They are the same in isotherms that overlap, so no number of those averages them away.
    """
    middles = np.array([i.points.x.mean() for i in isotherms]) + ln_a_t
    order = np.argsort(middles)
    return approximate_changes(omega, np.exp(middles[order]), MISFIT_MARGIN * np.abs(misfit[order]))


def _noisy_ends(isotherms: Sequence[Isotherm], ln_a_t: Floats) -> list[tuple[int, Indices]]:
    """Rows that were excluded at either end of the whole curve, with their isotherms.

    G(t) then covers every time that was measured, and says that it is unreliable there, as it does
    for one sweep. Inertial and inconsistent rows are no noise, and would bend the curve.
    """
    runs = [
        (n, run)
        for n, i in enumerate(isotherms)
        for run in i.set_aside
        if run.cause not in ("inertia", "inconsistent")
    ]
    if not runs:
        return []
    edges = np.log([i.sweep.omega[i.rows[[0, -1]]] for i in isotherms]) + ln_a_t[:, None]
    reach = np.array([np.log([run.omega_min, run.omega_max]) + ln_a_t[n] for n, run in runs])
    outermost = (reach[:, 0] == min(reach.min(), edges.min())) | (
        reach[:, 1] == max(reach.max(), edges.max())
    )
    return [(n, np.array(run.rows)) for n, run in compress(runs, outermost)]
