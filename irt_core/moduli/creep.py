"""G* = 1/J*, with J* = J(0) + ∫ J̇(t) exp(−iωt) dt, from creep (Evans and co-workers).

The slope sum runs over J̇, which is bounded at long times, and not over J, which is not.
"""

import numpy as np
from scipy.interpolate import CubicSpline

from irt_core.arrays import Complexes, Floats
from irt_core.errors import InputError
from irt_core.moduli.laws import EndRules, Law, fit_end, fit_start
from irt_core.moduli.record import (
    ConditionedRecord,
    log_nodes,
    smooth_record,
    smooth_transform,
    smoothing_note,
    usable,
    without_spikes,
)
from irt_core.moduli.recovery import recovery
from irt_core.numerics.curves.edges import unbiased

LEAST_GROWTH = 0.8  # the last compliance over the first; scatter may take it a little below 1
FLOW_POWER = 0.99  # a steeper power law is reported as steady flow


def _rises(law: Law) -> bool:
    slopes = law.flow, law.amplitude * (law.power - law.rate)
    return law != Law() and min(slopes) >= 0 and not (law.rate and law.power)


# A start as steep as t² is the instrument's inertia.
START = EndRules((0.05, 2.0), lambda law: _rises(law) and law.at_zero >= 0, flows=True)
END = EndRules((-3.0, 1.0), lambda law: _rises(law) and law.power <= 1, flows=True)


def from_creep(time: Floats, compliance: Floats) -> ConditionedRecord:
    """Smooth J(t) up to any recovery, and continue it to both ends of time."""
    flaws = {
        "the time is negative": time < 0,
        "the load is off (recovery)": recovery(time, compliance),
        "the compliance is zero or negative": compliance <= 0,
    }
    (time, compliance), notes = usable(time, compliance, flaws=flaws)
    time, compliance, spike_notes = without_spikes(time, compliance)
    at_zero, time, compliance = compliance[time == 0], time[time > 0], compliance[time > 0]
    curve = smooth_record(time, compliance)
    first, last = curve(curve.x[[0, -1]])
    if last < LEAST_GROWTH * first:
        raise InputError(
            "The compliance falls with time, so this is not a creep curve. Choose the rows "
            "under load, and check that the column is a compliance and not a modulus."
        )
    start = fit_start(curve, START, at_zero.mean() if at_zero.size else None)
    end = fit_end(curve, -1, -1, END)

    def complex_modulus(omega: Floats) -> Complexes:
        x = log_nodes(curve, omega)
        t, j = np.exp(x), end.continues(start.continues(curve))(x)
        rate = unbiased(t, CubicSpline(x, j)(x, 1) / t)
        rate[-1] = rate[-2]
        # Up to the first node ωt is tiny, so J there acts as the instantaneous compliance.
        return 1 / (
            j[0] - rate[0] * t[0] + smooth_transform(np.r_[0, t], np.r_[rate[0], rate], omega)
        )

    notes += (
        *spike_notes,
        *smoothing_note(curve),
        f"Before {time[0]:.3g} s the record was continued {_start_words(start.law)}.",
        f"After {time[-1]:.3g} s the record was continued {_end_words(end.law, time[-1])}.",
    )
    return ConditionedRecord(complex_modulus, (1 / time[-1], 1 / time[0]), notes)


def _start_words(law: Law) -> str:
    if law.at_zero > 0:
        return f"to an instantaneous compliance of {law.at_zero:.3g} 1/Pa"
    return f"as a power law, t^{law.power:.2f}"


def _end_words(law: Law, time: float) -> str:
    if flow := law.flow + (law.amplitude if law.power > FLOW_POWER else 0):
        return f"towards steady flow, with a viscosity of {time / flow:.3g} Pa·s"
    if law.power > 0:
        return f"as a power law, t^{law.power:.2f}"
    return "towards a plateau, as for a solid"
