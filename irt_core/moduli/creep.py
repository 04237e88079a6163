"""G* = 1/J*, with J* = J(0) + ∫ J̇(t) exp(−iωt) dt, from creep (Evans and co-workers).

The slope sum runs over J̇, which is bounded at long times, and not over J, which is not.
"""

import numpy as np
from scipy.interpolate import CubicSpline

from irt_core.arrays import Complexes, Floats
from irt_core.data.creep_start import BOUNDS, lag_time, positive_rows
from irt_core.data.summary import Badge, Note
from irt_core.errors import InputError
from irt_core.moduli.completed import Completed
from irt_core.moduli.inertia import without_inertia
from irt_core.moduli.laws import EndRules, Law, fit_end, fit_start
from irt_core.moduli.loading import BRIEF, could_be_inertia, late_load
from irt_core.moduli.plateau import plateau
from irt_core.moduli.record import (
    ConditionedRecord,
    log_nodes,
    smooth_record,
    smooth_transform,
    smoothing_note,
    usable,
    without_spikes,
)
from irt_core.moduli.recovery import recovery, written_as_recovery
from irt_core.moduli.ringing import Ringing, find_ringing
from irt_core.numerics.curves.edges import unbiased
from irt_core.numerics.curves.errors import CurveErrors, curve_errors

LEAST_GROWTH = 0.8  # the last compliance over the first; scatter may take it a little below 1
# Long before the first row, the error is this many times that at the row; half of it at this depth.
UNSEEN, LARGEST_UNSEEN, UNSEEN_DEPTH = 15.0, 0.3, 2.0
FLOW_POWER = 0.99  # a steeper power law is reported as steady flow
UNRESOLVED = Badge(
    "Ringing subtracted",
    "note",
    "The creep curve rings, but its rows are too few or too late to show how that began. The "
    "ringing was subtracted, with no correction for inertia. Record more rows at the start to "
    "reach higher frequencies.",
    code="ringing_subtracted",
)


def _rises(law: Law) -> bool:
    slopes = law.flow, law.amplitude * (law.power - law.rate)
    return law != Law() and min(slopes) >= 0 and not (law.rate and law.power)


# A start as steep as t² is the instrument's inertia.
START = EndRules((0.05, 2.0), lambda law: _rises(law) and law.at_zero >= 0, flows=True)
END = EndRules((-3.0, 1.0), lambda law: _rises(law) and law.power <= 1, flows=True)


def from_creep(time: Floats, compliance: Floats) -> ConditionedRecord:
    """Smooth J(t) up to any recovery, extrapolate both ends, and correct for inertia."""
    written_off = written_as_recovery(time, compliance)
    loading = np.zeros(time.size, bool)
    if late := late_load(time[~written_off], compliance[~written_off]):
        loading = time < late.settled
        time = np.where(loading, 0, time - late.delay)
    ringing = None if late else _ringing(time[~written_off], compliance[~written_off])
    flaws = {
        "the time is negative": time < 0,
        "the load is not yet steady": loading,
        "the load is off (recovery)": written_off
        | recovery(time, compliance, written_off, ringing),
        "the compliance is zero or negative": compliance < BOUNDS[0],
    }
    (time, compliance), notes = usable(time, compliance, flaws=flaws)
    if late:
        return _conditioned(time, compliance, None, (late.finding, *notes))
    if ringing and not ringing.resolved:
        time, compliance = time[time > 0], compliance[time > 0]
        return _conditioned(time, compliance - ringing(time), None, (*notes, UNRESOLVED))
    record = _conditioned(time, compliance, ringing, notes)
    if ringing:
        return without_inertia(record, abs(ringing.pole))
    return without_inertia(record, None) if lag_time(time, compliance) else record


def from_ideal_creep(time: Floats, compliance: Floats) -> ConditionedRecord:
    """The same for sorted, positive rows in which no trace of the instrument is left."""
    return _conditioned(time, compliance, None, ())


def _ringing(time: Floats, compliance: Floats) -> Ringing | None:
    """The creep ringing at the start of rows that have not been sifted yet."""
    table = np.array([time, compliance])[:, positive_rows(time, compliance)]
    time, compliance, _ = without_spikes(*table[:, np.argsort(table[0], kind="stable")])
    if (ringing := find_ringing(time, compliance)) is None or not ringing.resolved:
        return ringing
    # I = G/ω². An oscillation that is too slow for inertia, such as the room's, stays in the data.
    duration = 1 / abs(ringing.pole)
    inertia = duration**2 / np.interp(2 * duration, time, compliance)
    return ringing if duration <= BRIEF or could_be_inertia(duration, inertia) else None


def _conditioned(
    time: Floats, compliance: Floats, ringing: Ringing | None, notes: tuple[Note, ...]
) -> ConditionedRecord:
    """The moduli as measured, with any inertia still in them."""
    time, compliance, spike_notes = without_spikes(time, compliance)
    at_zero, time, compliance = compliance[time == 0], time[time > 0], compliance[time > 0]
    lift = 0.0
    if ringing:
        # What is left starts where it cancels the ringing, and the laws need that to be positive.
        lift = max(2 * ringing.amplitude.real, 0.0)
        compliance, at_zero = compliance - ringing(time) + lift, np.empty(0)
    # A compliance may be a bead's mean-squared displacement, unless an instrument rings in it.
    errors = curve_errors(smooth_record(time, compliance), None if ringing else "displacement")
    curve = errors.curve
    first, last = curve(curve.x[[0, -1]])
    if last < LEAST_GROWTH * first:
        raise InputError(
            "The compliance falls with time, so this is not a creep curve. Choose the rows "
            "under load, and check that the column is a compliance and not a modulus."
        )
    start = fit_start(curve, START, at_zero.mean() if at_zero.size else None)
    end = fit_end(curve, -1, -1, END)
    record = Completed(curve, start, end)

    def complex_modulus(omega: Floats) -> Complexes:
        x = log_nodes(curve, omega)
        of_ringing = ringing.compliance(omega) - lift if ringing else 0
        return 1 / (_complex_compliance(x, record(x), omega) + of_ringing)

    def covariance_factor(omega: Floats, modulus: Complexes) -> Complexes:
        x = log_nodes(curve, omega, coarse=True)
        in_time = np.column_stack(
            [record.covariance_factor(errors, x), record(x) * _unseen_start(errors, x)]
        )
        found = _complex_compliance(x, in_time, omega)
        found = np.hstack([found, ringing.covariance_factor(omega)]) if ringing else found
        return -(modulus[:, None] ** 2) * found

    how = "as ringing that starts from rest" if ringing else _start_words(start.law)
    notes += (
        *spike_notes,
        *smoothing_note(errors),
        *(() if ringing else plateau(time, 1 / compliance.clip(BOUNDS[0]))),
        f"Before {time[0]:.3g} s the data was extrapolated {how}.",
        f"After {time[-1]:.3g} s the data was extrapolated {_end_words(end.law, time[-1])}.",
    )
    return ConditionedRecord(complex_modulus, covariance_factor, (1 / time[-1], 1 / time[0]), notes)


def _complex_compliance(x: Floats, j: Floats, omega: Floats) -> Complexes:
    """J* from J at ln t = x, which may have a column for each of several curves."""
    t = np.exp(x)
    rate = unbiased(t, (CubicSpline(x, j)(x, 1).T / t).T)
    rate[-1] = rate[-2]
    # Up to the first node ωt is tiny, so J there acts as the instantaneous compliance.
    return j[0] - rate[0] * t[0] + smooth_transform(np.r_[0, t], np.r_[rate[:1], rate], omega)


def _unseen_start(errors: CurveErrors, x: Floats) -> Floats:
    """A relative change of J before the first row, on which G(t) after that row depends.

    The noisier a test is, the more its law can miss.
    """
    curve = errors.curve
    size = np.linalg.norm(errors.over_envelope(curve.x[0]))
    depth = np.maximum(curve.x[0] - x, 0)
    return min(UNSEEN * float(size), LARGEST_UNSEEN) * depth**2 / (UNSEEN_DEPTH**2 + depth**2)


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
