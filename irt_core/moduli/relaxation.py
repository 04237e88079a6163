"""G* = iω ∫ G(t) exp(−iωt) dt, from a relaxation modulus (i-Rheo GT)."""

from dataclasses import dataclass, replace

import numpy as np

from irt_core.arrays import Complexes, Floats
from irt_core.data.summary import Note
from irt_core.errors import InputError
from irt_core.moduli.completed import Completed
from irt_core.moduli.laws import End, EndRules, Law, fit_start
from irt_core.moduli.plateau import plateau
from irt_core.moduli.record import (
    ConditionedRecord,
    log_nodes,
    rows_excluded,
    smooth_record,
    smooth_transform,
    smoothing_note,
    usable,
    without_spikes,
)
from irt_core.moduli.sparse import from_few_rows
from irt_core.moduli.tail import fit_tail
from irt_core.numerics.curves.edges import first_node, unbiased
from irt_core.numerics.curves.errors import CurveErrors, curve_errors

STEEPEST_START = -0.95  # a steeper power law would have no finite integral
MISSED = 0.1  # a value at t = 0 that the law misses by this fraction is reported as excluded

START = EndRules(
    powers=(STEEPEST_START, 2.0),
    allows=lambda law: (
        law != Law()
        and law.power >= STEEPEST_START
        and (law.amplitude * law.power <= 0 or law.rate > 0)
        and (law.power <= 0 or law.level > 0)
    ),
)
# The stress of a step goes on from where its rise left it, so it cannot diverge there.
AFTER_RISE = EndRules(powers=(0.3, 2.0), allows=lambda law: START.allows(law) and law.power >= 0)


@dataclass(frozen=True, eq=False)
class Decay:
    """A relaxing stress or modulus, smoothed and extrapolated to t = 0 and t = ∞."""

    record: Completed
    errors: CurveErrors
    notes: tuple[Note, ...]
    tail_note: str

    def transform(self, omega: Floats) -> Complexes:
        """∫ g(t) exp(−iωt) dt."""
        x = log_nodes(self.record.curve, omega)
        t, g = np.exp(x), self.record(x)
        return smooth_transform(np.r_[0, t], np.r_[first_node(t, g), unbiased(t, g)], omega)

    def covariance_factor(self, omega: Floats) -> Complexes:
        """The covariance factor of `transform`: a column for each independent error."""
        x = log_nodes(self.record.curve, omega, coarse=True)
        t, g = np.exp(x), self.record.covariance_factor(self.errors, x)
        return smooth_transform(np.r_[0, t], np.vstack([g[0], unbiased(t, g)]), omega)


def from_relaxation(time: Floats, modulus: Floats, *, simulated: bool = True) -> ConditionedRecord:
    """Condition a G(t). If it may be `simulated`, it may have an autocorrelation's errors."""
    (time, modulus), notes = usable(time, modulus, flaws={"the time is negative": time < 0})
    if modulus.max() <= 0:
        raise InputError("The modulus is never positive. Check the column and its sign.")
    if sparse := from_few_rows(time, modulus):
        return replace(sparse, notes=notes + sparse.notes)
    decay = fit_decay(time, modulus, simulated=simulated)
    notes += (*decay.notes, _start_note(decay.record.start, modulus[time == 0]), decay.tail_note)
    window = 1 / time[-1], 1 / time[time > 0][0]
    return ConditionedRecord(
        lambda omega: 1j * omega * decay.transform(omega),
        lambda omega, _: 1j * omega[:, None] * decay.covariance_factor(omega),
        window,
        notes,
    )


def fit_decay(
    time: Floats, values: Floats, origin: float = 0.0, *, simulated: bool = False
) -> Decay:
    """The decay that starts at `origin`, from sorted rows that are none of them earlier."""
    time, values, notes = without_spikes(time - origin, values)
    curve = smooth_record(time[time > 0], values[time > 0])
    errors = curve_errors(curve, "autocorrelation" if simulated else None)
    curve, at_zero = errors.curve, values[time == 0].mean() if time[0] == 0 else None
    start = fit_start(curve, AFTER_RISE if origin else START, at_zero)
    tail, tail_note = fit_tail(errors, origin)
    notes += smoothing_note(errors)
    if tail.law.level:  # and not an offset of the transducer, after a finished decay
        notes += plateau(time + origin, values)
    return Decay(Completed(curve, start, tail), errors, notes, tail_note)


def _start_note(start: End, at_zero: Floats) -> Note:
    law = start.law
    if law.power < 0 and law.amplitude > 0:
        how = f"as a power law, t^{law.power:.2g}"
    else:
        how = f"to {law.at_zero:.3g} Pa at t = 0"
    note = f"Before {np.exp(start.edge):.3g} s the data was extrapolated {how}"
    if at_zero.size and abs(law.at_zero - at_zero.mean()) > MISSED * abs(law.at_zero):
        note += "; the point at t = 0 does not lead to those that follow, and was excluded."
        return rows_excluded(at_zero.size, note)
    return f"{note}."
