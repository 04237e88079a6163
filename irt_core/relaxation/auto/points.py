"""A sweep as ln G* against ln ω, pooled where it is denser than any curve could use."""

from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Complexes, Floats, Indices

MOST_POINTS = 500
STRAY = 8  # median absolute deviations from its pool's median, beyond which a row is dropped


@dataclass(frozen=True, eq=False)
class Points:
    """x = ln ω in order, y = ln|G*| + iδ, and how many measured rows each point stands for."""

    x: Floats
    y: Complexes
    count: Indices


def log_points(omega: Floats, storage: Floats, loss: Floats) -> Points:
    """One point a row. Where G′ is negative the phase passes 90°, without a jump."""
    y = np.log(np.hypot(storage, loss)) + 1j * np.arctan2(loss, storage)
    return Points(np.log(omega), y, np.ones(omega.size, np.intp))


def pooled(points: Points, most: int = MOST_POINTS) -> Points:
    """At most `most` means over even steps of ln ω, each without its stray rows."""
    x, y = points.x, points.y
    if x.size <= most:
        return points
    step = ((x - x[0]) * ((most - 1) / (x[-1] - x[0]))).round()
    _, starts, group, count = np.unique(
        step, return_index=True, return_inverse=True, return_counts=True
    )

    def medians(values: Floats) -> Floats:
        return values[np.lexsort((values, group))][starts + count // 2][group]

    kept = np.ones(x.size, bool)
    for part in (y.real, y.imag):
        distance = np.abs(part - medians(part))
        kept &= distance <= STRAY * medians(distance)
    kept |= (np.add.reduceat(kept, starts) == 0)[group]
    count = np.bincount(group[kept])
    mean_x, real, imag = (np.bincount(group, part * kept) / count for part in (x, y.real, y.imag))
    return Points(mean_x, real + 1j * imag, count)
