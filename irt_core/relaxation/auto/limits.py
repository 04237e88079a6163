"""The points of a sweep that are used, and the cause of any exclusion where the evidence shows it.

Points are excluded only in one run from either edge. `valid_range` decides, without a cause. Three
faults are too small a part of |G*| for it to see, and yet spoil G(t): slight inertia, a negative
G″ at the top, and a G′ below the resolution of the phase angle.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import maximum_filter1d

from irt_core.arrays import Flags, Floats, Indices
from irt_core.data.measurements import Spectrum
from irt_core.data.selection import NARROWEST_RATIO
from irt_core.numerics.medians import median
from irt_core.relaxation.auto.basis import DECADE, Basis, knots_around
from irt_core.relaxation.auto.inertia import LEAST_SHARE, Inertia, inertial_term
from irt_core.relaxation.auto.points import Points, log_points, pooled
from irt_core.relaxation.auto.resonance import INSIDE, own_resonance, scatter_only, with_resonance
from irt_core.relaxation.auto.smoothing import CausalCurve, smooth
from irt_core.relaxation.auto.valid_range import FEWEST_KEPT, ValidRange, valid_range
from irt_core.relaxation.set_aside import Cause, SetAside

SHORTEST_RUN = 0.65 * DECADE  # modes can follow almost any shorter one, so it proves nothing
STEEPEST_TOP = 1.5  # log–log slope of |G*|: a material's is 1 at most, and inertia's is 2
INERTIA_REACH = 0.35 * DECADE  # above the valid range: further up, many instruments hide the sign
FASTEST_RHEOMETER = 2000  # rad/s; a sweep that is sound up to there was shifted, or is optical
# Where |G*| scatters too, by this second difference of its logarithm, the torque is to blame.
MAGNITUDE_SCATTER, FEWEST_AT_FLOOR = 0.08, 4

VISCOUS_ANGLE = np.radians(80)  # above it, G′ rests on a small part of the phase angle
UNRESOLVED = 1.6  # the factor between G′ and the curve at which G′ counts as not measured
ROUGH = 0.25  # and the step of ln G′ out of line with its neighbours that shows it to be noise
CLIPPED_ANGLE = np.radians(89)
CLIPPED_TREND = 0.2  # log–log slope of tan δ; a liquid's is −1, so it has stopped at a bound
RINGING_TREND = 0.7  # log–log slope of a negative G′ over |G*|; a ringing material's is 1
DENSITY = 0.4  # the phase limit reaches as far as more than this share of the points are bad
FEWEST_AT_PHASE_LIMIT = 2


@dataclass(frozen=True, eq=False)
class Window:
    """The part of a sweep that the curve is drawn through.

    Attributes
    ----------
    rows : ndarray
        Positions in the sweep, by frequency. They include excluded points only if too few others
        remain.
    every_row, points : Points
        Those rows, less any inertia that was found; and the same, pooled.
    curve : CausalCurve
        The curve through them.
    inertia, inertia_share : Inertia, float
        What was taken from G′, and that term over |G*| at the highest of them.
    exhausted : bool
        Whether too few points are valid for the check to mean anything.
    """

    rows: Indices
    set_aside: tuple[SetAside, ...]
    every_row: Points
    points: Points
    curve: CausalCurve
    inertia: Inertia
    inertia_share: float
    exhausted: bool = False


def whole(spectrum: Spectrum, rows: Indices, inertia: Inertia) -> Window:
    """All of `rows`, which are in order of frequency, less the `inertia`."""
    term = inertia.size * spectrum.omega[rows] ** 2
    every_row = log_points(spectrum.omega[rows], spectrum.storage[rows] - term, spectrum.loss[rows])
    points = pooled(every_row)
    curve = smooth(points, Basis(knots_around(every_row.x)))
    share = float(term[-1] * np.exp(-every_row.y.real[-1]))
    return Window(rows, (), every_row, points, curve, inertia, share)


def within_limits(spectrum: Spectrum, rows: Indices, known: Inertia | None = None) -> Window:
    """Those of `rows`, which are in order of frequency, that are not plainly spoilt.

    Other rows of the sweep may have made its inertia `known`.
    """
    omega, storage, loss = spectrum.omega[rows], spectrum.storage[rows], spectrum.loss[rows]
    points = pooled(log_points(omega, storage, loss))
    inertia = known or inertial_term(points)
    below = ~_inertial(spectrum, rows, inertia)
    if inertia.size and _enough(omega[below]):
        corrected = storage - inertia.size * omega**2
        points = log_points(omega[below], corrected[below], loss[below])
    if not (run := valid_range(points)).outside:
        return restricted(spectrum, rows, run, inertia)
    if not inertia.size:
        if ringing := _ringing(spectrum, rows, points, run):
            return ringing
        lower = inertial_term(points, run.high + INERTIA_REACH)
        clear = ~_inertial(spectrum, rows, lower) & (np.log(omega) > run.low)
        inertia = lower if _enough(omega[clear]) else inertia
    return restricted(spectrum, rows, run, inertia)


def restricted(spectrum: Spectrum, rows: Indices, run: ValidRange, inertia: Inertia) -> Window:
    """Those of `rows` that lie in the `run`, and are clear of the three faults that it misses."""
    omega, loss = spectrum.omega[rows], spectrum.loss[rows]
    x, inertial = np.log(omega), _inertial(spectrum, rows, inertia)
    top = _from_the_top(inertial | (x > run.high) | (loss < 0))
    bottom = ~top & (x < run.low)
    kept = ~top & ~bottom
    window = whole(spectrum, rows[kept], inertia) if _enough(omega[kept]) else None
    unresolved = _phase_limit(window) if window else 0
    if window and unresolved:
        edges = np.append(window.points.x, np.inf)
        bottom = ~top & (x < (edges[unresolved - 1] + edges[unresolved]) / 2)
        kept = ~top & ~bottom
        window = whole(spectrum, rows[kept], inertia) if _enough(omega[kept]) else window
    found = []
    if bottom.any():
        cause = _cause_at_the_bottom(spectrum, rows[bottom], unresolved > 0, run.drifts)
        found.append(_set_aside(spectrum, rows[bottom], cause, top=False))
    if top.any():
        cause = _cause_at_the_top(spectrum, rows[top], inertia.proven and bool(inertial.any()))
        found.append(_set_aside(spectrum, rows[top], cause, top=True))
    short = not _enough(omega[kept]) or (run.outside and np.ptp(x[kept]) < SHORTEST_RUN)
    window = window or whole(spectrum, rows, Inertia())
    return replace(window, set_aside=tuple(found), exhausted=bool(found and short))


def _ringing(spectrum: Spectrum, rows: Indices, points: Points, run: ValidRange) -> Window | None:
    """The whole sweep, if what relaxation modes cannot follow is the material's own ringing."""
    x, size = points.x, points.y.real
    slope = (size[-1] - np.interp(x[-1] - INSIDE, x, size)) / INSIDE
    if slope > STEEPEST_TOP or not x[0] + INSIDE < run.worst < x[-1] - INSIDE / 2:
        return None
    window = whole(spectrum, rows, Inertia())
    curve = with_resonance(points, window.curve)
    rings = own_resonance(points, curve) if curve.basis.resonances.size else scatter_only(curve)
    return replace(window, curve=curve) if rings else None


def _inertial(spectrum: Spectrum, rows: Indices, inertia: Inertia) -> Flags:
    """The points at the top of which the inertial term is no small part."""
    size = np.maximum.accumulate(np.hypot(spectrum.storage[rows], spectrum.loss[rows]))
    return _from_the_top(abs(inertia.size) * spectrum.omega[rows] ** 2 > LEAST_SHARE * size)


def _cause_at_the_top(spectrum: Spectrum, rows: Indices, inertial: bool) -> Cause:
    if inertial and spectrum.omega[rows[0]] <= FASTEST_RHEOMETER:
        return "inertia"
    return "phase error" if (spectrum.loss[rows] < 0).all() else "inconsistent"


def _cause_at_the_bottom(
    spectrum: Spectrum, rows: Indices, unresolved: bool, drifts: bool
) -> Cause:
    size = np.log(np.hypot(spectrum.storage[rows], spectrum.loss[rows]))
    if rows.size >= FEWEST_AT_FLOOR and median(np.abs(np.diff(size, 2))) > MAGNITUDE_SCATTER:
        return "torque floor"
    return "phase limit" if unresolved else "drift" if drifts else "inconsistent"


def _set_aside(spectrum: Spectrum, rows: Indices, cause: Cause, *, top: bool) -> SetAside:
    low, high = spectrum.omega[rows[[0, -1]]].tolist()
    return SetAside(cause, tuple(np.sort(rows).tolist()), low, high, top)


def _enough(omega: Floats) -> bool:
    return np.unique(omega).size >= FEWEST_KEPT and omega[-1] >= NARROWEST_RATIO * omega[0]


def _from_the_top(marked: Flags) -> Flags:
    """The unbroken run of marks that ends at the highest frequency."""
    return np.logical_and.accumulate(marked[::-1])[::-1]


def _phase_limit(window: Window) -> int:
    """How many of the lowest points are so viscous that their G′ is noise, or a fixed bound."""
    x, angle = window.points.x, window.points.y.imag
    fitted = angle - window.curve.residual.imag
    if max(fitted.max(), angle.max()) < VISCOUS_ANGLE:
        return 0
    elastic, expected = np.cos(angle), np.cos(fitted)
    astray = (elastic * UNRESOLVED < expected) | (elastic > expected * UNRESOLVED)
    # A smooth departure from the curve is for the Kramers–Kronig check to judge.
    size = np.log(np.maximum(np.abs(elastic), np.finfo(float).tiny))
    share = (x[1:-1] - x[:-2]) / np.maximum(x[2:] - x[:-2], np.finfo(float).tiny)
    in_line = size[:-2] + share * (size[2:] - size[:-2])
    rough = np.pad(np.abs(size[1:-1] - in_line) > ROUGH, 1, "edge")
    # Below a resonance G′ is truly negative. It then grows as ω², which no error of phase does.
    steady = (elastic < 0) & ~rough
    rings = _enough(np.exp(x[steady])) and np.polyfit(x[steady], size[steady], 1)[0] > RINGING_TREND
    astray = (astray & maximum_filter1d(rough, 3)) | ((elastic < 0) & (not rings))
    level = np.abs(np.diff(elastic)) < CLIPPED_TREND * np.diff(x) * elastic[1:]
    clipped = (
        (angle > CLIPPED_ANGLE)
        & (angle != np.pi / 2)
        & (np.append(level, False) | np.append(False, level))
    )
    bad = (astray & (fitted > VISCOUS_ANGLE)) | clipped
    score = np.cumsum(bad - DENSITY)
    count = int(score.argmax()) + 1
    return count if score.max() > 0 and bad[:count].sum() >= FEWEST_AT_PHASE_LIMIT else 0
