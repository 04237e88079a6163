"""The window of frequencies within the instrument's limits, found from the sweep alone.

Points are set aside only in one run from either edge, and only for a fault with a known signature.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import maximum_filter1d

from irt_core.arrays import Flags, Floats, Indices
from irt_core.data.measurements import Spectrum
from irt_core.data.selection import NARROWEST_RATIO
from irt_core.relaxation.auto.basis import Basis, knots_around
from irt_core.relaxation.auto.inertia import LEAST_SHARE, SPAN, inertial_term
from irt_core.relaxation.auto.misfit import systematic
from irt_core.relaxation.auto.points import Points, log_points, pooled
from irt_core.relaxation.auto.smoothing import CausalCurve, smooth
from irt_core.relaxation.set_aside import Cause, SetAside

FEWEST_KEPT = 5  # frequencies; with fewer, the spoilt points must help to draw the curve
DENSITY = 0.4  # a run from the edge goes on while more than this share of its points are bad

INSIDE = 1.0  # in ln ω: how far from the edges a resonance must lie to count as the material's
STRONG_RESONANCE = 0.2  # its effect on ln|G*|
EXPLAINED_MISFIT = 0.01  # what a material's own resonances leave at most
LEAST_FALL = 0.06  # of G′ from its peak
FALL_OVER_SCATTER = 2.5  # standard deviations for each fallen point, and twice that for the lowest
STEADY_POINTS = 8  # below the peak, which give that scatter
FEWEST_FALLEN = 2
LEAST_TURN = 0.7  # of the fall: how much tan δ must rise with it, which a step in both does not do

FLOOR_SCATTER = 0.15  # of |G*|: a point further from the curve is lost in noise
MAGNITUDE_SCATTER = 0.04  # where |G*| scatters too, the torque is to blame and not the phase
FEWEST_AT_FLOOR = 3
FLOOR_CONTRAST = 3  # how many times the scatter of the other points that of the floor must be

VISCOUS_ANGLE = np.radians(80)  # above it, G′ rests on a small part of the phase angle
UNRESOLVED = 1.6  # the factor between G′ and the curve at which G′ counts as not measured
ROUGH = 0.25  # and the step of ln G′ out of line with its neighbours that shows it to be noise
CLIPPED_ANGLE = np.radians(89)
CLIPPED_TREND = 0.2  # log–log slope of tan δ; a liquid's is −1, so it has stopped at a bound
SWING_TREND = 0.7  # log–log slope of a negative G′ over |G*|; a ringing material's is 1
FEWEST_AT_PHASE_LIMIT = 2


@dataclass(frozen=True, eq=False)
class Window:
    """The part of a sweep that the curve is drawn through.

    Attributes
    ----------
    rows : ndarray
        Positions in the sweep, by frequency. They include points that were set aside only if too
        few others remain.
    every_row, points : Points
        Those rows, less any inertia that was found; and the same, pooled.
    curve : CausalCurve
        The plain curve through them.
    inertia_share : float
        What was taken from G′ at the highest of them, over |G*|.
    exhausted : bool
        Whether too few points were within the limits to draw the curve through them alone.
    """

    rows: Indices
    set_aside: tuple[SetAside, ...]
    every_row: Points
    points: Points
    curve: CausalCurve
    inertia_share: float = 0.0
    exhausted: bool = False


def whole(spectrum: Spectrum, rows: Indices) -> Window:
    """All of `rows`, which are in order of frequency, as they were measured."""
    return _window(spectrum, rows, (), np.zeros(rows.size))


def within_limits(spectrum: Spectrum, rows: Indices, highest: float = np.inf) -> Window:
    """Those of `rows`, which are in order of frequency, that the instrument could measure.

    Frequencies above `highest` are already known to be spoilt by inertia.
    """
    omega, storage, loss = spectrum.omega[rows], spectrum.storage[rows], spectrum.loss[rows]
    term, clear = np.zeros(rows.size), omega <= highest
    if clear.any():
        points = pooled(log_points(omega[clear], storage[clear], loss[clear]))
        term = inertial_term(points, np.log(omega))
    size = np.maximum.accumulate(np.hypot(storage, loss))
    inertial = _from_the_top((np.abs(term) > LEAST_SHARE * size) | ~clear)
    spoilt = _from_the_top(inertial | (loss < 0))
    found: tuple[SetAside, ...] = ()
    if spoilt.any():
        cause: Cause = "inertia" if inertial.any() else "phase error"
        found = (_set_aside(spectrum, rows[spoilt], cause),)
    if not _enough(omega[~spoilt]):
        return replace(whole(spectrum, rows), set_aside=found, exhausted=bool(found))

    rows, omega, term = rows[~spoilt], omega[~spoilt], term[~spoilt]
    window = _window(spectrum, rows, found, term)
    count, cause = _at_the_bottom(window)
    if not count:
        return window
    x = np.append(window.points.x, np.inf)
    spoilt = window.every_row.x < (x[count - 1] + x[count]) / 2
    found = (_set_aside(spectrum, rows[spoilt], cause), *found)
    if not _enough(omega[~spoilt]):
        return replace(window, set_aside=found, exhausted=True)
    return _window(spectrum, rows[~spoilt], found, term[~spoilt])


def clear_of_inertia(points: Points, curve: CausalCurve) -> float | None:
    """The highest ω below inertia that is no plain term in ω²; None if there is no sign of any.

    Its signs are a strong resonance at the very top, or a G′ that falls there without a resonance
    to explain it, as when the instrument hides a negative G′.
    """
    basis = curve.basis
    if inertial_resonance(points, curve):
        resonant = slice(basis.bends.stop, None)
        effect = basis.terms(points.x)[:, resonant] @ curve.coefficients[resonant]
        if np.abs(effect.real).max() > STRONG_RESONANCE:
            return float(np.exp(basis.resonances.min() - INSIDE))
    elif basis.resonances.size and systematic(curve.residual) < EXPLAINED_MISFIT:
        return None
    return _before_the_fall(points)


def inertial_resonance(points: Points, curve: CausalCurve) -> bool:
    """Whether all the curve's resonances are zeros of G* at the top. A ringing G(t) has poles."""
    where = curve.basis.resonances
    strengths = curve.coefficients[curve.basis.bends.stop :][: where.size]
    return bool(where.size and (where >= points.x[-1] - INSIDE).all() and (strengths > 0).all())


def _before_the_fall(points: Points) -> float | None:
    """The ω just below the peak of G′, if G′ rises steadily to it and then falls near the top."""
    x, storage = points.x, np.exp(points.y).real
    peaks = np.maximum.accumulate(storage)
    fall = 1 - np.divide(storage, peaks, out=np.ones(x.size), where=peaks > 0)
    fall[x < x[-1] - SPAN] = 0
    if fall.max() < LEAST_FALL:
        return None
    deepest = int(np.minimum(fall, 1).argmax())
    peak = int(storage[: deepest + 1].argmax())
    before = storage[max(0, peak - STEADY_POINTS) : peak + 1]
    if before.size < FEWEST_KEPT or before.min() <= 0 or x[peak] < x[-1] - SPAN:
        return None
    scatter = np.sqrt(np.mean(np.diff(np.log(before), 2) ** 2) / 6)
    lasting = np.count_nonzero(fall[peak:] > FALL_OVER_SCATTER * scatter) >= FEWEST_FALLEN
    steep = fall[deepest] > 2 * FALL_OVER_SCATTER * scatter
    elastic = np.cos(points.y.imag) / np.maximum(np.sin(points.y.imag), np.finfo(float).eps)
    turned = elastic[deepest] < (1 - LEAST_TURN * min(1, fall[deepest])) * elastic[peak]
    return float(np.exp((x[peak - 1] + x[peak]) / 2)) if lasting and steep and turned else None


def _window(
    spectrum: Spectrum, rows: Indices, set_aside: tuple[SetAside, ...], term: Floats
) -> Window:
    every_row = log_points(spectrum.omega[rows], spectrum.storage[rows] - term, spectrum.loss[rows])
    points = pooled(every_row)
    curve = smooth(points, Basis(knots_around(every_row.x)))
    share = float((term * np.exp(-every_row.y.real))[-1])
    return Window(rows, set_aside, every_row, points, curve, share)


def _set_aside(spectrum: Spectrum, rows: Indices, cause: Cause) -> SetAside:
    low, high = spectrum.omega[rows[[0, -1]]].tolist()
    return SetAside(cause, tuple(np.sort(rows).tolist()), low, high)


def _enough(omega: Floats) -> bool:
    return np.unique(omega).size >= FEWEST_KEPT and omega[-1] >= NARROWEST_RATIO * omega[0]


def _from_the_top(marked: Flags) -> Flags:
    """The unbroken run of marks that ends at the highest frequency."""
    return np.logical_and.accumulate(marked[::-1])[::-1]


def _run_from_the_bottom(bad: Flags, fewest: int) -> int:
    """How many of the lowest points make a run that is dense in bad ones; 0 if none does."""
    score = np.cumsum(bad - DENSITY)
    count = int(score.argmax()) + 1
    return count if score.max() > 0 and bad[:count].sum() >= fewest else 0


def _at_the_bottom(window: Window) -> tuple[int, Cause]:
    """How many of the lowest points are spoilt, and by what."""
    at_floor = _torque_floor(window)
    count = max(at_floor, _phase_limit(window))
    steps = np.abs(np.diff(window.curve.residual.real[:count]))
    noisy = count > 1 and np.median(steps) > MAGNITUDE_SCATTER
    return count, "torque floor" if at_floor or noisy else "phase limit"


def _torque_floor(window: Window) -> int:
    """How many of the lowest points scatter widely, in a sweep that is otherwise far quieter."""
    residual = window.curve.residual
    count = _run_from_the_bottom(np.abs(residual) > FLOOR_SCATTER, FEWEST_AT_FLOOR)
    if not 0 < count <= residual.size - FEWEST_KEPT:
        return 0
    steps = np.abs(np.diff(residual))  # a misfit that is smooth is no noise
    least = max(FLOOR_SCATTER, FLOOR_CONTRAST * np.median(steps[count:]))
    return count if np.median(steps[:count]) > least else 0


def _phase_limit(window: Window) -> int:
    """How many of the lowest points are so viscous that their G′ is noise, or a fixed bound."""
    x, angle = window.points.x, window.points.y.imag
    fitted = angle - window.curve.residual.imag
    elastic, expected = np.cos(angle), np.cos(fitted)
    astray = (elastic * UNRESOLVED < expected) | (elastic > expected * UNRESOLVED)
    # A smooth departure from the curve is for the Kramers–Kronig check to judge.
    size = np.log(np.maximum(np.abs(elastic), np.finfo(float).tiny))
    share = (x[1:-1] - x[:-2]) / np.maximum(x[2:] - x[:-2], np.finfo(float).tiny)
    in_line = size[:-2] + share * (size[2:] - size[:-2])
    rough = np.pad(np.abs(size[1:-1] - in_line) > ROUGH, 1, "edge")
    # Below a resonance G′ is truly negative. It then grows as ω², which no error of phase does.
    steady = (elastic < 0) & ~rough
    swings = _enough(np.exp(x[steady])) and np.polyfit(x[steady], size[steady], 1)[0] > SWING_TREND
    astray = (astray & maximum_filter1d(rough, 3)) | ((elastic < 0) & (not swings))
    level = np.abs(np.diff(elastic)) < CLIPPED_TREND * np.diff(x) * elastic[1:]
    clipped = (angle > CLIPPED_ANGLE) & (np.append(level, False) | np.append(False, level))
    bad = (astray & (fitted > VISCOUS_ANGLE)) | clipped
    return _run_from_the_bottom(bad, FEWEST_AT_PHASE_LIMIT)
