"""Rows whose frequency or time is mistyped: it leaves its sequence, and the values do not."""

import numpy as np

from irt_core.arrays import Complexes, Flags, Floats

REASONS = tuple(
    f"the {axis} seems mistyped, since it is out of sequence and the other values run on smoothly"
    for axis in ("frequency", "time")
)

FEWEST_ROWS = 7
REGULAR = 3.0  # neighbouring steps of a sequence differ by less than this factor
ASTRAY, ASTRAY_STEPS = np.log(1.4), 0.75  # off its place by this in ln x, and by so many steps
# In ln y: a value belongs to its row if it misses the trend by under this share of what its own
# x would explain, or by under SMOOTH. At an end of a run, x has to explain at least DECISIVE.
EXPLAINED, SMOOTH, DECISIVE = 0.3, 0.15, 0.25
VACANT = 1.2  # the gap that a row leaves, over the smaller of the steps beside it
MOST_TURNS, MOST_SUSPECT = 0.5, 0.15  # of the rows; with more, they are in no sequence


@np.errstate(all="ignore")
def mistyped(axis: Floats, value: Complexes, is_time: bool) -> Flags:
    """Which rows are suspect. The first and last times of a test are often out of step."""
    found = np.zeros(axis.size, bool)
    rows = np.flatnonzero((axis > 0) & (value != 0))
    if rows.size < FEWEST_ROWS:
        return found
    x = np.log(axis[rows])
    steps = np.diff(x)
    if np.abs(np.diff(steps)).max() < ASTRAY or np.mean(steps[1:] * steps[:-1] < 0) > MOST_TURNS:
        return found
    # With NaN beyond the ends, x[i + k] is X[3 + k] for all rows at once.
    X, Y = (_shifted(column) for column in (x, np.log(value[rows])))
    suspect = _between_neighbours(X, Y)
    if not is_time:
        near = np.convolve(suspect, np.ones(5), "same") > 0
        ends = _at_an_end(X, Y) | _at_an_end(X[::-1], Y[::-1])
        suspect |= ends & ~near
    found[rows] = suspect if suspect.mean() <= MOST_SUSPECT else False
    return found


def _shifted(column: np.ndarray) -> list[np.ndarray]:
    padded = np.pad(column, 3, constant_values=np.nan)
    return [padded[k : k + column.size] for k in range(7)]


def _between_neighbours(X: list[Floats], Y: list[Complexes]) -> Flags:
    """Rows that lie outside their neighbours, which run on as if the row lay between them."""
    before, gap, after = X[2] - X[1], X[4] - X[2], X[5] - X[4]
    runs_on = ~(before * gap <= 0) & ~(after * gap <= 0)
    is_vacant = np.abs(gap) > VACANT * np.fmin(np.abs(before), np.abs(after))
    off = np.abs(X[3] - (X[2] + X[4]) / 2)
    is_outside = (off > np.abs(gap) / 2 - 1e-3) & (off > ASTRAY) & (X[3] != X[2]) & (X[3] != X[4])
    explained = off * np.abs((Y[4] - Y[2]) / gap)
    allowed = np.maximum(EXPLAINED * explained, SMOOTH * (off > np.log(REGULAR)))
    return runs_on & is_vacant & is_outside & (np.abs(Y[3] - (Y[2] + Y[4]) / 2) < allowed)


def _at_an_end(X: list[Floats], Y: list[Complexes]) -> Flags:
    """Rows whose values continue the three before them, and whose x continues neither side."""
    step, other = X[2] - X[1], X[4] - X[5]
    ratio = step / (X[1] - X[0])
    off = np.abs(X[3] - X[2] - step)
    is_astray = off > np.maximum(ASTRAY, ASTRAY_STEPS * np.abs(step))
    is_astray &= ~(np.abs(X[3] - X[4] - other) < np.maximum(ASTRAY, ASTRAY_STEPS * np.abs(other)))
    # A row in order with both its neighbours is where the spacing changes.
    is_astray &= ~((X[3] - X[2]) * (X[4] - X[3]) > 0) | ~((X[3] - X[2]) * step > 0)
    explained = off * np.abs((Y[2] - Y[0]).real / (X[2] - X[0]))
    continues = np.abs(Y[3] - Y[2] - (Y[2] - Y[0]) / 2) < EXPLAINED * explained
    # Else it may repeat the frequency before it.
    continues &= np.abs(Y[3] - Y[2]) > np.abs(Y[2] - Y[1]) / 2
    is_regular = (ratio > 1 / REGULAR) & (ratio < REGULAR)
    return is_regular & is_astray & continues & (explained > DECISIVE)


def runs_on_across(axis: Floats, value: Complexes, last: int) -> bool:
    """Whether the values after row `last` continue those up to it, though the axis jumps back."""
    if not 1 <= last < axis.size - 2:
        return False
    x, y = (np.diff(np.log(column[last - 1 : last + 3])) for column in (axis, value))
    explained = abs(x[1] - x[0]) * abs(y[0].real / x[0])
    is_jump = x[0] * x[2] > 0 > x[0] * x[1] and explained > DECISIVE
    return bool(is_jump and np.abs(np.diff(y)).max() < min(SMOOTH, abs(y[0]) / 2))
