"""G* from a relaxation modulus of a few rows.

So few rows cannot tell scatter from curvature, and a spline through them overshoots a plateau. They
are fitted by a non-negative relaxation spectrum instead, which can only decay.
"""

import numpy as np
from scipy.special import gamma

from irt_core.arrays import Complexes, Floats
from irt_core.moduli.nonnegative import POWERS, fit_terms, mode_times, spread
from irt_core.moduli.plateau import plateau
from irt_core.moduli.record import ConditionedRecord
from irt_core.relaxation.findings import percent

MOST_ROWS = 12
LEAST_SCATTER = 0.02  # set by simulation: tests/create_data/records.py
LARGEST_SCATTER = 0.1  # rows that miss the fit by more are no decay, and may ring
WIDEST_FALL = 1e8  # of the modulus; beyond it the rows' weights are lost in rounding


def from_few_rows(time: Floats, modulus: Floats) -> ConditionedRecord | None:
    """None unless the sorted rows are few, and a decaying positive curve follows them."""
    if time.size > MOST_ROWS or WIDEST_FALL * modulus.min() < modulus.max():
        return None
    second, unit = time[-1], modulus.max()
    t, y = time / second, modulus / unit
    # A power law has no value at t = 0.
    tau, powers = mode_times(t[t > 0]), np.r_[0.0, POWERS if t[0] else []]
    terms = np.hstack([t[:, None] ** -powers, np.exp(-t[:, None] / tau)])
    plain = fit_terms(terms, y, np.diag(y**2))
    scatter = max(np.sqrt(plain.chi_squared / plain.freedom), LEAST_SCATTER)
    if scatter > LARGEST_SCATTER:
        return None
    fit = fit_terms(terms, y, np.diag((scatter * y) ** 2))
    draws = fit.alternatives()

    def in_frequency(omega: Floats) -> Complexes:
        """G* of each term: Γ(1 − p)·(iω)^p for t^−p, and iωτ/(1 + iωτ) for a mode."""
        s = 1j * omega[:, None] * second
        return unit * np.hstack([gamma(1 - powers) * s**powers, s * tau / (1 + s * tau)])

    note = (
        f"{time.size} rows are too few to show their scatter, so {percent(scatter)} was assumed. "
        "They were fitted, and extrapolated, by a non-negative relaxation spectrum."
    )
    return ConditionedRecord(
        lambda omega: in_frequency(omega) @ draws.mean(1),
        lambda omega, best: spread(best, in_frequency(omega) @ draws),
        (1 / time[-1], 1 / time[time > 0][0]),
        (note, *plateau(time, modulus)),
    )
