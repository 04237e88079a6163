"""The shifted isotherms as one sweep, which carries the errors of the shifts."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from irt_core.arrays import Floats, Indices
from irt_core.data.error_sizes import error_sizes, sizes_in_words
from irt_core.data.measurements import Spectrum
from irt_core.data.selection import points
from irt_core.data.uncertainty import Uncertainty
from irt_core.superposition.alignment import Alignment
from irt_core.superposition.isotherms import Isotherm


def merge(
    alignment: Alignment, ln_a_t: Floats, ln_b_t: Floats, a_errors: Floats, b_errors: Floats
) -> tuple[Spectrum, Indices]:
    """The sweep by rising frequency, and the position of the isotherm that each row is from.

    Each column of `of_shift` and `of_level` is an independent error of ln a and of ln b. The
    sweep's notes state their size.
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
    slope = np.concatenate([alignment.slope(n, omega) for n, omega, *_ in parts])
    omega, storage, loss = np.concatenate([columns for _, *columns in parts], axis=1)
    omega, scale = omega * np.exp(ln_a_t[owner]), np.exp(ln_b_t[owner])
    window = (omega[:sound].min(), omega[:sound].max()) if sound < omega.size else None
    order = np.argsort(omega, kind="stable")
    errors = b_errors[owner] - slope[:, None] * a_errors[owner]
    notes = [
        f"The shifts leave the moduli uncertain by {sizes_in_words(*error_sizes(omega, errors))}."
    ]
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
        notes=tuple(notes),
        uncertainty=Uncertainty(errors[order], window=window),
    )
    return merged, np.array([isotherm.position for isotherm in isotherms])[owner][order]


def _noisy_ends(isotherms: Sequence[Isotherm], ln_a_t: Floats) -> list[tuple[int, Indices]]:
    """Rows that were set aside at either end of the whole curve, with their isotherms.

    G(t) then covers every time that was measured, and says that it is unreliable there, as it does
    for one sweep. Inertia is no noise, and would bend the curve, so its rows stay out.
    """
    runs = [
        (n, run) for n, i in enumerate(isotherms) for run in i.set_aside if run.cause != "inertia"
    ]
    if not runs:
        return []
    edges = np.log([i.sweep.omega[i.rows[[0, -1]]] for i in isotherms]) + ln_a_t[:, None]
    reach = np.array([np.log([run.omega_min, run.omega_max]) + ln_a_t[n] for n, run in runs])
    outermost = (reach[:, 0] == min(reach.min(), edges.min())) | (
        reach[:, 1] == max(reach.max(), edges.max())
    )
    return [(n, np.array(run.rows)) for n, run in compress(runs, outermost)]
