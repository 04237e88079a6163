"""Which values a plot shows, and the limits of its axes."""

from collections.abc import Sequence

import numpy as np

from irt_core.arrays import Flags, Floats, Indices

Limits = tuple[float, float]

MOST_DRAWN = 1000
LEAST_DECADES = 0.25
STEPS_IN_A_SPAN = 24  # at least; limits are rounded to such a step
LARGEST_EXPONENT = 300


def drawable(values: Floats, log: bool) -> Flags:
    """Where values have a place on an axis."""
    return np.isfinite(values) & (values > 0) if log else np.isfinite(values)


def only(values: Floats, kept: Flags) -> Floats:
    """The values, with gaps where they are not kept."""
    return np.where(kept, values, np.nan)


def with_neighbours(flags: Flags) -> Flags:
    """One more point at each end of a stretch, which joins it to the rest of its curve."""
    return np.convolve(flags, np.ones(3))[1:-1] > 0


def every(size: int, most: int = MOST_DRAWN) -> slice:
    """An even choice of at most `most` out of `size` values."""
    return slice(None, None, max(1, -(-size // most)))


def one_in_each_bin(x: Floats, bins: int) -> Indices:
    """The first row in each of so many equal bins of ln x, in order of x."""
    rows = np.flatnonzero(drawable(x, log=True))
    if not rows.size:
        return rows
    logs = np.log(x[rows])
    places = ((logs - logs.min()) / (np.ptp(logs) or 1) * (bins - 1)).astype(np.uint16)
    return rows[np.unique(places, return_index=True)[1]]


def spread(x: Floats, most: int = MOST_DRAWN) -> Indices:
    """Every row; or, if there are more than `most`, some that are even in ln x."""
    return np.arange(x.size) if x.size <= most else one_in_each_bin(x, most)


def thinned(time: Floats, values: Floats, most: int = 150) -> tuple[Floats, Floats]:
    """At most `most` of the rows that a logarithmic time axis can show, evenly in ln t."""
    rows = one_in_each_bin(only(time, np.isfinite(values)), most)
    return time[rows], values[rows]


def fit(columns: Sequence[Floats], log: bool = True, margin: float = 0.05) -> Limits:
    """Limits around the values, rounded so that a small change of them moves no axis."""
    values = np.concatenate([np.empty(0), *columns])
    values = values[drawable(values, log)]
    if not values.size:
        return (1.0, 10.0) if log else (-1.0, 1.0)
    low, high = values.min(), values.max()
    if log:
        low, high = np.log10(low), np.log10(high)
    span = max(high - low, LEAST_DECADES) if log else high - low or abs(high) or 1.0
    step = 2.0 ** np.floor(np.log2(span / STEPS_IN_A_SPAN))
    room = margin * span + (span - (high - low)) / 2
    low, high = step * np.floor((low - room) / step), step * np.ceil((high + room) / step)
    return _powers(low, high) if log else (float(low), float(high))


def reciprocal(limits: Limits) -> Limits:
    """The times t = 1/ω of a range of frequencies, or the reverse."""
    return 1 / limits[1], 1 / limits[0]


def union(*limits: Limits) -> Limits:
    """Limits that hold all of these."""
    return min(low for low, _ in limits), max(high for _, high in limits)


def _powers(low: float, high: float) -> Limits:
    first, last = 10 ** np.clip([low, high], -LARGEST_EXPONENT, LARGEST_EXPONENT)
    return float(first), float(last)
