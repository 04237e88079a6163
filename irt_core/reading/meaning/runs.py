"""Divide the rows of a table into runs: one for each sample, temperature and pass of the axis."""

import itertools
from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Complexes, Flags, Floats, Indices
from irt_core.errors import InputError
from irt_core.reading import limits

FEWEST_ROWS = 4
FEWEST_HELD, MOST_REPEATS = 5, 12  # rows at one frequency: another test, or still a sweep's end
ISOTHERM_WIDTH = 3.0  # K
MISMATCH = 0.15  # in ln G*, between pieces of one curve
REPEATED = np.log(1.3)  # in ln G*, between the points of one sample at one frequency
# The runs of a master curve end at different frequencies, and meet without a jump.
SAME_END = 0.02  # in ln ω
DISTINCT_SHARE, MATCHING_SHARE = 0.75, 0.7  # of the ends, and of the meetings


@dataclass(frozen=True, eq=False)
class Course:
    """A group's axis and values. `breaks` marks rows after an empty line or in a new segment."""

    axis: Floats
    value: Complexes
    temperature: Floats | None
    breaks: Flags
    is_time: bool


def divide(course: Course, rows: Indices) -> tuple[list[Indices], str]:
    """The runs among these rows, and a note if pieces were kept together as one curve."""
    pieces = _pieces(course, rows)
    is_orderly = sum(p.size for p in pieces if p.size >= FEWEST_ROWS) >= 0.8 * rows.size
    starts = {course.axis[piece[0]] for piece in pieces}
    if not is_orderly and not len(starts) == 1 < len(pieces) <= rows.size / 2:
        pieces = [rows]
    check_count(len(pieces))
    runs = [run for piece in _with_strays(course, pieces) for run in _isotherms(course, piece)]
    check_count(len(runs))
    if len(runs) > 1 and _is_one_curve(course, runs):
        cause = "temperatures" if temperature_spread(course, rows) > ISOTHERM_WIDTH else "pieces"
        return [rows], f"Rows of {len(runs)} {cause} lie on one curve and were kept together."
    return runs, ""


def check_count(measurements: int) -> None:
    """Refuse more measurements than the limit."""
    if measurements > limits.MOST_MEASUREMENTS:
        raise InputError(limits.TOO_MANY_MEASUREMENTS)


def grouped(rows: Indices, keys: np.ndarray) -> list[Indices]:
    """The rows of each key, in the order of first appearance."""
    order = np.argsort(keys, kind="stable")
    cuts = np.flatnonzero(np.diff(keys[order])) + 1
    check_count(cuts.size + 1)
    return sorted(np.split(rows[order], cuts), key=lambda group: group[0])


def _pieces(course: Course, rows: Indices) -> list[Indices]:
    """Cut where the axis starts again, turns round, or begins or ends a long hold."""
    x = course.axis[rows]
    steps = np.sign(np.diff(x))
    if abs(steps.sum()) == steps.size:
        return [rows]
    changes = np.r_[0, np.flatnonzero(steps) + 1, x.size]
    lengths = np.diff(changes)
    holds = np.flatnonzero(lengths >= max(FEWEST_HELD, 3 * np.median(lengths)))
    holds = np.array([i for i in holds if not _is_repeat(course, rows, changes, int(i))], np.intp)
    # Equal times come from rounding, equal frequencies from another kind of test.
    cuts = set() if course.is_time else {*changes[holds], *changes[holds + 1]}
    # A break counts unless the axis runs on across it.
    marked = np.flatnonzero(course.breaks[rows][2:-1]) + 2
    before, across, after = steps[marked - 2], steps[marked - 1], steps[marked]
    if marked.size < rows.size / 3:
        changes_course = before * after < 0 if course.is_time else before != after
        cuts |= set(marked[changes_course | (across * before < 0)])
        # A hold may begin or end at the very frequency at which a sweep ends or begins.
        cuts -= {c for m in marked[across == 0] for c in (m - 1, m + 1)} - set(marked)
    bounds = sorted({0, x.size, *cuts})
    check_count(len(bounds) // 3)
    turns = [a + turn for a, b in itertools.pairwise(bounds) for turn in _turns(x[a:b].tolist())]
    if len(turns) > rows.size / 3 > limits.MOST_MEASUREMENTS:
        return [rows]
    return np.split(rows, sorted({*bounds[1:-1], *turns}))


def _is_repeat(course: Course, rows: Indices, changes: Indices, hold: int) -> bool:
    """Whether a held frequency is a point of a sweep that was measured several times.

    Its moduli stay the same, and the sweep runs on through it, or briefly rests at an end.
    """
    start, stop = changes[hold : hold + 2]
    values = course.value[rows[start:stop]]
    if course.is_time or not np.abs(np.log(values / values[0])).max() < REPEATED:
        return False
    steps = np.diff(course.axis[rows[max(start - 2, 0) : stop + 2]])
    if start > 0 and stop < rows.size and ((steps >= 0).all() or (steps <= 0).all()):
        return True
    is_brief = stop - start <= MOST_REPEATS and not course.breaks[rows[start + 1 : stop]].any()
    sides = rows[max(start - 2, 0) : start + 1], rows[stop - 1 : stop + 2]
    return is_brief and any(_is_in_step(course, side) for side in sides)


def _is_in_step(course: Course, rows: Indices) -> bool:
    """Whether these are three rows of one sweep, by their even steps and their moduli."""
    if rows.size < 3 or course.breaks[rows[1:]].any():
        return False
    x, y = (np.diff(np.log(column[rows])) for column in (course.axis, course.value))
    return bool(
        0.5 < x[0] / x[1] < 2 and abs(y[0] - y[1]) < MISMATCH + abs(x[0] - x[1]) + abs(y).min() / 2
    )


def _turns(x: list[float]) -> list[int]:
    """Where a pass ends: at an extreme after which x goes back to its start or stays back."""
    turns, start, extreme, direction, i = [], 0, 0, 0, 1
    while i < len(x):
        direction = direction or (x[i] > x[start]) - (x[i] < x[start])
        if (x[i] - x[extreme]) * direction >= 0:
            extreme = i
        elif i - extreme >= 3 or (x[i] == x[start] and i == extreme + 1):
            goes_back = extreme + 2 < len(x) and (x[extreme + 2] - x[extreme + 1]) * direction < 0
            repeats_end = goes_back and x[extreme] == x[extreme - 1]
            start = extreme = i = extreme + 1 - repeats_end
            turns.append(start)
            direction = 0
        i += 1
    return turns


def _with_strays(course: Course, pieces: list[Indices]) -> list[Indices]:
    """Join each short piece to a neighbour, unless it is a pass that was begun and given up."""
    joined = [[pieces[0]]]
    for piece in pieces[1:]:
        last = joined[-1]
        restarts = course.axis[piece[0]] == course.axis[last[0][0]]
        is_stray = min(piece.size, sum(map(len, last))) < FEWEST_ROWS
        if is_stray and not restarts:
            last.append(piece)
        else:
            joined.append([piece])
    return [np.concatenate(parts) for parts in joined]


def temperature_spread(course: Course, rows: Indices) -> float:
    """The range of the temperature over these rows, or 0 if it is not known."""
    return 0.0 if course.temperature is None else float(np.ptp(course.temperature[rows]))


def _isotherms(course: Course, rows: Indices) -> list[Indices]:
    """Group by temperature where it takes a few distinct values."""
    if course.temperature is None or temperature_spread(course, rows) == 0:
        return [rows]
    repeats = np.unique(course.axis[rows]).size <= rows.size / 2
    if not repeats and temperature_spread(course, rows) <= ISOTHERM_WIDTH:
        return [rows]
    temperature = course.temperature[rows]
    levels = np.unique(temperature)
    edges = levels[1:][np.diff(levels) > (0.4 if repeats else 1.5)]
    if not edges.size < rows.size / 3:
        return [rows]
    groups = grouped(rows, np.searchsorted(edges, temperature, side="right"))
    is_steady = all(temperature_spread(course, group) <= ISOTHERM_WIDTH for group in groups)
    varies = any(np.ptp(course.axis[group]) > 0 for group in groups)
    return groups if is_steady and varies else [rows]


def _is_one_curve(course: Course, runs: list[Indices]) -> bool:
    """Whether the runs cover different ranges and superpose, as in a master curve."""
    ends = np.array([(course.axis[run].min(), course.axis[run].max()) for run in runs])
    distinct = [np.unique(np.round(np.log(np.abs(end)) / SAME_END)).size for end in ends.T]
    if min(distinct) < DISTINCT_SHARE * len(runs) or (ends[:, 0] == ends[:, 1]).any():
        return False
    rows = np.concatenate(runs)
    owner = np.repeat(np.arange(len(runs)), [run.size for run in runs])
    order = np.argsort(course.axis[rows], kind="stable")
    meets = np.flatnonzero(np.diff(owner[order]))
    # That two isotherms meet at one point may be chance.
    if meets.size < 2 and temperature_spread(course, rows) > ISOTHERM_WIDTH:
        return False
    left, right = rows[order[meets]], rows[order[meets + 1]]
    jump = np.abs(np.log(course.value[right] / course.value[left]))
    # No modulus changes faster than in proportion to the frequency.
    excess = jump - np.log(course.axis[right] / course.axis[left])
    return bool(np.mean(excess < MISMATCH) > MATCHING_SHARE)
