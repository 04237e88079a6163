"""The points of the isotherms that lie beyond the instrument's limits.

Beyond those that one sweep shows, a phase lag that all share excludes the points that it turns by
0.3° or changes by 2 %, and a shared inertia those that it changes by 5 %.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from irt_core.arrays import Floats
from irt_core.data.selection import points
from irt_core.relaxation.auto.basis import DECADE
from irt_core.relaxation.auto.inertia import LEAST_SHARE
from irt_core.relaxation.auto.points import Points
from irt_core.relaxation.set_aside import SIGNS, SetAside
from irt_core.superposition.isotherms import Isotherm, corrected, named, up_to
from irt_core.superposition.phase_lag import REACH, InstrumentPhaseLag, shapes

FEWEST_KEPT = 5  # points of an isotherm
OVERLAP_KEPT = 0.2 * DECADE


@dataclass(frozen=True)
class FrequencyLimit:
    """The isotherms without their curled tops, and a note that says so."""

    isotherms: tuple[Isotherm, ...]
    note: str


def limit_notes(isotherms: Sequence[Isotherm]) -> tuple[str, ...]:
    """For each of the limits that a sweep shows by itself, what it cost which isotherms."""
    notes = []
    for cause, sign in SIGNS.items():
        lost = np.array(
            [sum(len(r.rows) for r in i.set_aside if r.cause == cause) for i in isotherms]
        )
        if lost.any():
            notes.append(
                f"{points(lost.sum())} of {named(isotherms, lost > 0)} excluded automatically: "
                f"{sign}."
            )
    return tuple(notes)


def without_inertia(isotherm: Isotherm, inertia: float) -> Isotherm:
    """The isotherm with I·ω² added to G′, less the points where that correction is large."""
    if not isotherm.is_raw:
        return isotherm
    sweep, rows = isotherm.sweep, isotherm.rows
    omega = sweep.omega[rows]
    isotherm = corrected(isotherm, isotherm.storage + inertia * omega**2)
    size = np.maximum.accumulate(np.hypot(isotherm.storage, sweep.loss[rows]))
    distorted = np.logical_and.accumulate((abs(inertia) * omega**2 > LEAST_SHARE * size)[::-1])[
        ::-1
    ]
    distorted &= omega > np.unique(omega)[:FEWEST_KEPT][-1]
    if not distorted.any():
        return isotherm
    low, high = omega[distorted][[0, -1]].tolist()
    kept = up_to(isotherm, np.log(low))
    run = SetAside("inertia", tuple(np.sort(rows[kept.rows.size :]).tolist()), low, high)
    return replace(kept, set_aside=(*isotherm.set_aside, run))


def without_phase_lag(isotherms: Sequence[Isotherm], phase_lag: InstrumentPhaseLag) -> list[Points]:
    """The points of each isotherm, with the phase lag subtracted."""
    every = [isotherm.points for isotherm in isotherms]
    top = max(each.x[-1] for each in every)
    return [replace(p, y=p.y - shapes(np.exp(p.x - top)) @ phase_lag.terms) for p in every]


def below_frequency_limit(
    isotherms: Sequence[Isotherm], phase_lag: InstrumentPhaseLag, ln_a_t: Floats
) -> FrequencyLimit | None:
    """The isotherms below the frequency from which all leave the curve alike, if there is one."""
    ratio = np.geomspace(1, REACH, 100)
    distorted = ratio[np.logical_and.accumulate(phase_lag.distorts(ratio))]
    if not phase_lag.is_significant or not distorted.size:
        return None
    lowest = max(isotherm.points.x[-1] for isotherm in isotherms) + np.log(distorted[-1])
    starts = np.array([isotherm.points.x[0] for isotherm in isotherms]) + ln_a_t
    kept, lost = [], list[float]()
    for isotherm, own, start in zip(isotherms, ln_a_t, starts, strict=True):
        # No gap may open: an isotherm keeps the points by which it reaches the next.
        x, later = isotherm.points.x, starts[starts > start]
        needed = later.min() - own + OVERLAP_KEPT if later.size else -np.inf
        count = max(np.searchsorted(x, lowest), np.searchsorted(x, needed) + 1, FEWEST_KEPT)
        kept.append(up_to(isotherm, x[count]) if count < x.size else isotherm)
        lost += isotherm.sweep.omega[isotherm.rows[kept[-1].rows.size :]].tolist()
    if not lost:
        return None
    return FrequencyLimit(
        tuple(kept),
        f"From {min(lost):.3g} rad/s up, the isotherms leave the curve alike, which points to "
        f"the instrument. {points(len(lost))} excluded automatically there; any that bridge two "
        "isotherms were kept.",
    )
