"""What the three kinds of time-domain test share: their usable rows, nodes and transform."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import ceil

import numpy as np
from scipy.special import ndtr

from irt_core.arrays import Complexes, Flags, Floats
from irt_core.data import selection
from irt_core.data.creep_start import BOUNDS
from irt_core.data.selection import points, sift
from irt_core.data.summary import Badge, Note
from irt_core.errors import InputError
from irt_core.numerics.curves.errors import CurveErrors
from irt_core.numerics.curves.samples import binned, spikes
from irt_core.numerics.curves.smoothing import SmoothedCurve, smooth
from irt_core.numerics.kernel import direct_sums

FEWEST_TIMES = 5
TIMES = selection.Abscissa(
    "times",
    "s",
    "Record more of them after the start.",
    "Count time from the start of the test, and record over a factor of "
    f"{selection.NARROWEST_RATIO:g} at least.",
    "Check the time column.",
)
NODES_PER_E = 25
FEWEST_NODES = 1200
COARSENING = 2  # of the nodes, for errors
WIDEST_PHASE_STEP = 4.0  # radians from one node to the next
NOTABLE_NOISE = 1e-4
REACH_BEFORE, REACH_AFTER = 1e4, 1e3  # the nodes' factors in t beyond the test and every 1/ω
TAPER_MIDDLE, TAPER_RATE = 0.55, 10  # a normal step, over t as a fraction of the last node in use
CORRELATED_NOISE = Badge(
    "Correlated noise",
    "note",
    "The noise is correlated from row to row, so the errors are larger than that scatter suggests. "
    "The band allows for them.",
    code="correlated_noise",
)


@dataclass(frozen=True, eq=False)
class ConditionedRecord:
    """G* as a function of ω, the frequency window of the test, and what was assumed.

    `covariance_factor` gives, from ω and G* there, a column of ΔG* for each independent error.
    """

    modulus: Callable[[Floats], Complexes]
    covariance_factor: Callable[[Floats, Complexes], Complexes]
    window: tuple[float, float]
    notes: tuple[Note, ...]


def rows_excluded(count: int, reason: str) -> Badge:
    """The finding that some rows of a time-domain test were not used."""
    return Badge("Rows excluded", "note", reason, code="rows_excluded", values={"count": count})


def usable(
    time: Floats, *columns: Floats, flaws: Mapping[str, Flags]
) -> tuple[Floats, tuple[Note, ...]]:
    """Time and the columns as the rows of one array, in order of time, and what was excluded."""
    table = np.array([time, *columns])
    reasons = {
        "a value is missing or infinite": np.logical_or.reduce(~np.isfinite(table)),
        "a value is beyond 1e±60": np.logical_or.reduce(np.abs(table) >= BOUNDS[1])
        | ((time > 0) & (time < BOUNDS[0])),
        **flaws,
    }
    used, counts = sift(time.size, reasons)
    table = table[:, used]
    table[1:][np.abs(table[1:]) < BOUNDS[0]] = 0  # their reciprocals and squares would overflow
    table = table[:, np.argsort(table[0], kind="stable")]
    check_enough(table[0], tuple(counts))
    if not (np.abs(table[1:]).max(1) > BOUNDS[0]).all():
        raise InputError("A column of the test is zero throughout. Check the columns chosen.")
    return table, tuple(rows_excluded(count, note) for note, count in counts.items())


def check_enough(time: Floats, notes: tuple[str, ...] = ()) -> None:
    """Refuse sorted times that are too few, too close together or too far apart."""
    selection.check_enough(time[time > 0], TIMES, FEWEST_TIMES, notes)


def without_spikes(time: Floats, values: Floats) -> tuple[Floats, Floats, tuple[Note, ...]]:
    """The rows less any glitches after t = 0, and a note on those."""
    marked = np.zeros(time.size, bool)
    marked[time > 0] = spikes(values[time > 0])
    if not marked.any():
        return time, values, ()
    count = int(marked.sum())
    note = rows_excluded(count, f"{points(count)} excluded: far from the points on either side.")
    return time[~marked], values[~marked], (note,)


def smooth_record(time: Floats, values: Floats) -> SmoothedCurve:
    """The measured values as a smooth function of ln t."""
    samples = binned(np.log(time), values)
    if samples.x.size < FEWEST_TIMES:
        raise InputError(
            f"The times fall in only {samples.x.size} groups, and {FEWEST_TIMES} are needed. "
            "Check the time column."
        )
    return smooth(samples)


def smoothing_note(errors: CurveErrors) -> tuple[Note, ...]:
    """A word on the smoothing, if there was anything to smooth."""
    if (noise := errors.curve.noise) < NOTABLE_NOISE:
        return ()
    note = f"The data was smoothed to suit its scatter of about {100 * noise:.2g} %."
    return (note, CORRELATED_NOISE) if errors.autocorrelated else (note,)


def log_nodes(curve: SmoothedCurve, omega: Floats, *, coarse: bool = False) -> Floats:
    """ln t of the nodes: close together over the test, and far enough beyond it for any ω."""
    first, last = curve.x[0], curve.x[-1]
    low = min(first, -np.log(omega.max())) - np.log(REACH_BEFORE)
    high = max(last, -np.log(omega.min())) + np.log(REACH_AFTER)

    if coarse:
        return np.arange(low, high, COARSENING / NODES_PER_E)

    def stretch(start: float, stop: float, fewest: int = 0) -> Floats:
        return np.linspace(start, stop, max(fewest, ceil(NODES_PER_E * (stop - start))), False)

    return np.r_[stretch(low, first), stretch(first, last, FEWEST_NODES), stretch(last, high)]


def transform(time: Floats, values: Floats, omega: Floats) -> Complexes:
    """∫ f(t) exp(−iωt) dt, for f linear between nodes from t = 0 and constant after the last.

    `values` may have a column for each of several functions.
    """
    cosine, sine = direct_sums(time, values, values, omega)
    return cosine - 1j * sine


def smooth_transform(time: Floats, values: Floats, omega: Floats) -> Complexes:
    """`transform` for a smooth f on logarithmic nodes, an octave of ω at a time.

    Where the nodes lie a period apart, their corners alias into a term that f does not have. A
    smooth f contributes nothing from so far out, so it is tapered to a constant before that.
    """
    result = np.empty((omega.size, *values.shape[1:]), complex)
    octaves = np.floor(np.log2(omega / omega.min()))
    spacing = np.maximum.accumulate(np.diff(time))
    for octave in np.unique(octaves):
        band = octaves == octave
        stop = np.searchsorted(spacing, WIDEST_PHASE_STEP / omega[band].max())
        t, f = time[: stop + 1], values[: stop + 1]
        if stop < spacing.size:
            f = f[-1] + ((f - f[-1]).T * ndtr(TAPER_RATE * (TAPER_MIDDLE - t / t[-1]))).T
        result[band] = transform(t, f, omega[band])
    return result
