"""The stress or the strain while the strain rises: interpolated as measured, with its errors."""

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from irt_core.arrays import Complexes, Floats
from irt_core.moduli.record import FEWEST_TIMES, transform
from irt_core.numerics.curves.samples import binned, row_scatter

NODES_PER_ROW, FEWEST_NODES, MOST_NODES = 6, 200, 1200
ABRUPT = 4  # the ratio of neighbouring gaps between rows that a spline no longer suits
LEAD_NODES = 30  # before a late first row
LEAD_POWERS = (0.2, 3.0)  # the bounds of the power law that leads up to it
LEAD_ERROR = 0.05  # of the area under that law
RUNS = 12  # of rows, each of which gives one independent error
ROWS_AFTER = 20  # after the rise, which help to measure its scatter


def rise_nodes(time: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Nodes and values that follow the rows of the rise, which start at t = 0."""
    rows = binned(np.sqrt(time[time > 0]), values[time > 0])
    t, known = rows.x**2, rows.y
    if not _starts_late(t):
        return _interpolated(np.r_[0, t], np.r_[values[0], known])
    # The slope between two close rows is mostly noise, and must not be carried back to t = 0.
    near = (t <= 2 * t[0]) & (known * known[0] > 0)
    power = 1.0
    if np.count_nonzero(near) > 1:
        power = np.polyfit(np.log(t[near]), np.log(np.abs(known[near])), 1)[0]
    share = np.linspace(0, 1, LEAD_NODES, endpoint=False) ** 2
    lead = values[0] + (known[0] - values[0]) * share ** np.clip(power, *LEAD_POWERS)
    nodes, found = _interpolated(t, known)
    return np.r_[share * t[0], nodes], np.r_[lead, found]


def _starts_late(time: Floats) -> bool:
    return time.size > 2 and time[0] > ABRUPT * (time[1] - time[0])


def _interpolated(t: Floats, known: Floats) -> tuple[Floats, Floats]:
    per_row = max(min(NODES_PER_ROW, MOST_NODES // t.size), FEWEST_NODES // t.size, 1)
    steps = np.linspace(0, t.size - 1, (t.size - 1) * per_row + 1)
    nodes, gaps = np.interp(steps, np.arange(t.size), t), np.diff(t[1:])
    # A spline is the more exact, but magnifies noise where the spacing changes abruptly.
    if (np.abs(np.log(gaps[1:] / gaps[:-1])) < np.log(ABRUPT)).all():
        return nodes, CubicSpline(t / t[-1], known)(nodes / t[-1])
    return nodes, PchipInterpolator(t, known)(nodes)


def rise_errors(time: Floats, values: Floats, split: int, omega: Floats) -> Complexes:
    """The transforms of the errors of the rows up to `split`, a run of rows at a time."""
    rows = np.flatnonzero(time[: split + ROWS_AFTER] > 0)
    samples = binned(np.sqrt(time[rows]), values[rows])
    inside = int(np.count_nonzero(samples.x**2 < time[split])) + 1
    if samples.x.size <= max(inside, FEWEST_TIMES):
        return np.zeros((omega.size, 0), complex)
    sigma = row_scatter(samples.x, samples.y, samples.count)[:inside]
    nodes = np.r_[0, samples.x[: inside + 1] ** 2]
    if _starts_late(nodes[1:]):
        sigma[0] = np.hypot(sigma[0], LEAD_ERROR * samples.y[0])
    area = (nodes[2:] - nodes[:-2]) / 2
    run = np.arange(inside) * RUNS // inside
    size = np.sqrt(np.bincount(run, (area * sigma) ** 2)[run]) / np.bincount(run, area)[run]
    errors = np.pad(size[:, None] * (run[:, None] == np.unique(run)), [(1, 1), (0, 0)])
    corners = np.r_[True, np.diff(errors, 2, axis=0).any(1), True]
    return transform(nodes[corners], errors[corners], omega)
