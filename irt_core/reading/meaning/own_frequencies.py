"""Two moduli that each have their own frequencies, as in a digitised figure, brought together."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Flags, Floats, Indices
from irt_core.reading.meaning import runs
from irt_core.reading.meaning.layouts import ColumnGroup
from irt_core.reading.problems import Unclear
from irt_core.reading.words.vocabulary import KNOWN

FEWEST_POINTS = 3
# In ln ω: an end may be overstepped by rounding, and a wider gap is not bridged.
OVERSTEP, WIDEST_GAP = 0.02, 1.25 * np.log(10)
# Points this far apart (in ln ω) are joined unasked only if they are this smooth (in ln G).
SPARSE, LARGEST_ERROR = 0.4 * np.log(10), 0.02
ZIGZAG, SMOOTH_SHARE = 0.5, 0.8  # second differences of ln G, and the share that are smaller
HALVED_STEP = 8  # a cubic's error falls at least this much when its points are half as far apart


@dataclass(frozen=True, eq=False)
class Joined:
    """The second quantity at the frequencies of the first, and the rows that then hold no point.

    If `is_whole`, the rows are one curve, however often the frequency starts again.
    """

    second: Floats
    unpaired: Flags
    out_of_reach: Flags
    reason: str
    note: str
    is_whole: bool


def joined(
    group: ColumnGroup, values: Mapping[str, Floats], breaks: Flags, is_confirmed: bool
) -> Joined | None:
    """The second quantity interpolated, or None if both stand in the same rows already."""
    if "frequency" not in group.columns:
        return None
    _, first, second = group.columns
    omega, own = values["frequency"], values.get("second_frequency", values["frequency"])
    wanted = np.isfinite(values[first]) & np.isfinite(omega) & (omega > 0)
    given = np.isfinite(values[second]) & np.isfinite(own) & (own > 0)
    fewest = min(wanted.sum(), given.sum())
    if "second_frequency" not in values and (
        fewest < FEWEST_POINTS or 2 * (wanted & given).sum() >= fewest
    ):
        return None
    a, b = KNOWN[first].symbol, KNOWN[second].symbol
    if fewest < FEWEST_POINTS:
        raise Unclear(f"{a} and {b} have their own frequencies, and too few. Choose the columns.")
    sides = [
        _curves(
            group, runs.Course(x, y.astype(complex), values.get("temperature"), breaks, False), rows
        )
        for x, y, rows in ((omega, values[first], wanted), (own, values[second], given))
    ]
    if is_whole := len(sides[0]) != len(sides[1]):
        is_smooth = _is_smooth(omega[wanted], values[first][wanted])
        is_smooth &= _is_smooth(own[given], values[second][given])
        if not (is_confirmed or is_smooth):
            raise Unclear(
                f"{a} and {b} have their own frequencies, in {len(sides[0])} and {len(sides[1])} "
                "passes. Choose the columns to take each as one curve, or give each pass a table."
            )
        sides = [[np.flatnonzero(wanted)], [np.flatnonzero(given)]]
    result, error = np.full(omega.size, np.nan), 0.0
    for rows, known in zip(*sides, strict=True):
        x, y, is_log = _points(own[known], values[second][known])
        at = _interpolated(x, y, np.log(omega[rows]))
        result[rows] = np.exp(at) if is_log else at
        doubt = _error(x, y if is_log else y / np.abs(y).max())
        error = max(error, doubt)
        if doubt > LARGEST_ERROR and np.median(np.diff(x)) > SPARSE and not is_confirmed:
            raise Unclear(
                f"{a} and {b} have their own frequencies, and those of {b} lie too far apart to "
                f"interpolate it well: it may be off by {100 * doubt:.0f} %. "
                "Choose the columns as they are to accept that."
            )
    note = (
        f"{a} and {b} are given at different frequencies. {b} was interpolated at those of {a}, by "
        "a monotone cubic on logarithmic axes and never beyond its ends."
    )
    if error > LARGEST_ERROR:
        note += f" That may put it off by about {100 * error:.0f} %."
    unpaired = ~np.isfinite(values[first]) & (given | ~np.isfinite(omega))
    return Joined(
        result,
        unpaired,
        wanted & np.isnan(result),
        f"{b} is not given near that frequency",
        note,
        is_whole,
    )


def _curves(group: ColumnGroup, course: runs.Course, flags: Flags) -> list[Indices]:
    """The rows of each sample and pass of one quantity."""
    rows, sample = np.flatnonzero(flags), group.context.get("sample")
    parts = [rows]
    if sample and np.unique(sample.numbers[rows]).size <= rows.size / 2:
        parts = runs.grouped(rows, sample.numbers[rows])
    return [run for part in parts for run in runs.divide(course, part)[0]]


def _is_smooth(omega: Floats, value: Floats) -> bool:
    """Whether points lie on one curve, in whatever order they were digitised."""
    y = np.log(np.abs(value[np.argsort(omega)]))
    return bool(np.mean(np.abs(np.diff(y, 2)) < ZIGZAG) > SMOOTH_SHARE)


def _points(omega: Floats, value: Floats) -> tuple[Floats, Floats, bool]:
    """ln ω in order, the mean at each, and whether that is of logarithms."""
    is_log = bool((value > 0).all())
    x, which = np.unique(np.log(omega), return_inverse=True)
    return x, np.bincount(which, np.log(value) if is_log else value) / np.bincount(which), is_log


def _interpolated(x: Floats, y: Floats, at: Floats, widest: float = WIDEST_GAP) -> Floats:
    """NaN beyond the ends and within wide gaps."""
    # SciPy's interpolation is slow to import, and few files need it.
    from scipy.interpolate import PchipInterpolator

    if x.size < 2:
        return np.full(at.size, np.nan)
    after = np.searchsorted(x, at).clip(1, x.size - 1)
    is_at_point = np.minimum(np.abs(at - x[after - 1]), np.abs(at - x[after])) < OVERSTEP
    is_between = (x[0] < at) & (at < x[-1]) & (x[after] - x[after - 1] < widest)
    try:
        curve = PchipInterpolator(x, y)
    except ValueError:  # its slopes overflow
        return np.full(at.size, np.nan)
    return np.where(is_at_point | is_between, curve(at), np.nan)


def _error(x: Floats, y: Floats) -> float:
    """The typical error of the interpolation, from how well every other point gives the rest."""
    misses = np.concatenate(
        [_interpolated(x[n::2], y[n::2], x[1 - n :: 2], np.inf) - y[1 - n :: 2] for n in (0, 1)]
    )
    misses = misses[np.isfinite(misses)]
    return float(np.abs(misses).max() / HALVED_STEP) if misses.size else 0.0
