"""G* = iω ∫ G(t) exp(−iωt) dt, from a relaxation modulus (i-Rheo GT)."""

from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Complexes, Floats
from irt_core.curves.edges import first_node, unbiased
from irt_core.curves.smoothing import Curve
from irt_core.errors import InputError
from irt_core.moduli.laws import End, Law, Rules, fit_end
from irt_core.moduli.record import (
    Conditioned,
    log_nodes,
    smooth_record,
    smoothing_note,
    transform,
    usable,
)
from irt_core.moduli.tail import fit_tail

STEEPEST_START = -0.95  # a steeper power law would have no finite integral

START = Rules(
    powers=(STEEPEST_START, 2.0),
    allows=lambda law: (
        law.power >= STEEPEST_START
        and (law.amplitude * law.power <= 0 or law.rate > 0)
        and (law.power <= 0 or law.level > 0)
    ),
)


@dataclass(frozen=True, eq=False)
class Decay:
    """A relaxing record, smoothed and continued to both ends of time."""

    curve: Curve
    start: End
    tail: End
    start_notes: tuple[str, ...]
    tail_note: str

    def transform(self, omega: Floats) -> Complexes:
        """∫ g(t) exp(−iωt) dt."""
        x = log_nodes(self.curve, omega)
        t, g = np.exp(x), self.tail.continues(self.start.continues(self.curve))(x)
        return transform(np.r_[0, t], np.r_[first_node(t, g), unbiased(t, g)], omega)


def from_relaxation(time: Floats, modulus: Floats) -> Conditioned:
    """Condition a measured G(t)."""
    (time, modulus), notes = usable(time, modulus, flaws={"the time is negative": time < 0})
    if modulus.max() <= 0:
        raise InputError("The modulus is never positive. Check the column and its sign.")
    decay = fit_decay(time, modulus)
    notes += (*smoothing_note(decay.curve), *decay.start_notes, decay.tail_note)
    window = 1 / time[-1], 1 / time[time > 0][0]
    return Conditioned(lambda omega: 1j * omega * decay.transform(omega), window, notes)


def fit_decay(time: Floats, values: Floats, origin: float = 0.0) -> Decay:
    """The decay that starts at `origin`, from sorted rows that are none of them earlier."""
    later = time > origin
    curve = smooth_record(time[later] - origin, values[later])
    start, start_notes = _fit_start(curve, values[~later])
    tail, tail_note = fit_tail(curve, origin)
    return Decay(curve, start, tail, start_notes, tail_note)


def _fit_start(curve: Curve, at_zero: Floats) -> tuple[End, tuple[str, ...]]:
    """The law before the first time. It ends on the value at t = 0, if there is a usable one."""
    notes: tuple[str, ...] = ()
    if at_zero.size:
        first, near = curve(curve.x[0] + np.array([0, 1e-4]))
        drop, slope = at_zero.mean() - first, (near - first) / 1e-4
        if drop > 0 and slope < 0:
            law = Law(first + drop, -drop, min(-slope / drop, 4.0))
            return End(law, curve.x[0], inward=1, overlap=0.0), ()
        if drop < -3 * curve.sigma[0]:
            notes = ("The point at t = 0 was left out: it is below those that follow.",)
    start = fit_end(curve, 0, 1, START)
    law = start.law
    if law.power < -0.02:
        how = f"as a power law, t^{law.power:.2f}"
    else:
        how = "to a finite value at t = 0"
    return start, (*notes, f"Before {np.exp(start.edge):.3g} s the record was continued {how}.")
