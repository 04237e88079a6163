"""Tell the columns of a table without names from the shape of its numbers, or ask."""

from collections.abc import Mapping

import numpy as np

from irt_core.arrays import Floats
from irt_core.reading.problems import Unclear
from irt_core.reading.words.vocabulary import LAYOUTS

SWEEP, STEP, RELAXATION = (LAYOUTS[title] for title in ("G′ and G″", "Stress and strain", "G(t)"))

NEARLY_ALL = 0.9  # of the rows
SAME_VALUE, SAME_STEP = 0.02, 0.03  # relative differences that rounding and scatter explain
SHORT_TABLE = 5  # rows; so few may be evenly spaced by chance
FEWEST_STEP_ROWS = 8
LEAST_SPAN = 1.1  # the largest value of an axis over its smallest
RELAXED = 0.95  # of its peak: the stress of a step falls below this
LEAST_STORAGE_GROWTH = 0.7  # G′ may fall a little along a sweep, where it is mostly scatter
PHASE_TOLERANCE = 0.2  # radians


def guess(values: Mapping[int, Floats]) -> dict[str, int]:
    """The column of each quantity: (ω, G′, G″), (t, σ, γ) or (t, G), in that order."""
    columns = list(values.values())
    columns = [column[np.isfinite(columns[:3]).all(0)] for column in columns]
    if len(columns) == 2 and _is_axis(columns[0]) and growth(*columns) < 1:
        quantities = RELAXATION
    elif len(columns) > 2 and _is_step_strain(*columns[:3]):
        quantities = STEP
    elif len(columns) > 2 and _is_sweep(*columns[:3]) and _explains(*columns):
        quantities = SWEEP
    else:
        raise Unclear(
            f"Its {len(columns)} columns have no names, and their numbers are not clearly "
            "ω, G′, G″ or t, G(t) in that order. Choose the columns, or add a row of names."
        )
    return dict(zip(quantities, values, strict=False))


def complete(chosen: Mapping[str, int], columns: list[int]) -> dict[str, int]:
    """Give the columns that the user left open to the rest of the layout, in order."""
    layouts = [layout for layout in LAYOUTS.values() if set(chosen) & set(layout)]
    if any(set(layout) <= set(chosen) for layout in layouts):
        return dict(chosen)
    for layout in layouts:
        if set(chosen) <= set(layout) and len(layout) == len(columns):
            free = (column for column in columns if column not in chosen.values())
            return dict(zip((q for q in layout if q not in chosen), free, strict=False)) | {
                **chosen
            }
    return dict(chosen)


def _is_axis(x: Floats) -> bool:
    counts_rows = x.size > SHORT_TABLE and x[0] in (0, 1) and (np.diff(x) == 1).all()
    varies = x.size > 1 and np.mean(x >= 0) > NEARLY_ALL and x.max() > LEAST_SPAN * x.min()
    return bool(varies and not counts_rows)


def growth(x: Floats, y: Floats) -> float:
    """The size of y at the largest x over its size at the smallest."""
    y, fifth = np.abs(y[np.argsort(x, kind="stable")]), max(x.size // 5, 1)
    return float(np.median(y[-fifth:]) / np.median(y[:fifth]))


def _is_step_strain(time: Floats, stress: Floats, strain: Floats) -> bool:
    """The third column rises and holds while the second decays."""
    if time.size < FEWEST_STEP_ROWS or time[0] < 0 or (np.diff(time) < 0).any():
        return False
    later = slice(time.size // 2, None)
    holds = np.abs(strain[later] / np.median(strain[later]) - 1) < SAME_VALUE
    decays = np.median(np.abs(stress[later])) < RELAXED * np.abs(stress).max()
    return bool(
        holds.mean() > NEARLY_ALL and decays and growth(time[later], stress[later]) < 1 + SAME_VALUE
    )


def _is_sweep(omega: Floats, storage: Floats, loss: Floats) -> bool:
    """|G*| does not fall with frequency, and no other column is a better axis."""
    size = np.hypot(storage, loss)
    if not _is_axis(omega) or np.mean((storage > 0) & (loss > 0)) < 0.5:
        return False
    if (
        not growth(omega, size) > 1 - SAME_VALUE
        or not growth(omega, storage) > LEAST_STORAGE_GROWTH
    ):
        return False
    if omega.size <= SHORT_TABLE:
        return True
    if is_even(np.diff(omega)):
        # Even steps suggest time. In a sweep the phase angle is about π/2 times the slope of |G*|.
        slope = np.log(size[-1] / size[1]) / np.log(omega[-1] / omega[1])
        phase = np.arctan2(loss, storage)[1:]
        return bool(
            phase.min() - PHASE_TOLERANCE < np.pi / 2 * slope < phase.max() + PHASE_TOLERANCE
        )
    even = [is_even(np.diff(np.log(column))) for column in (omega, storage, loss)]
    return even[0] or not any(even)


def is_even(steps: Floats) -> bool:
    """Whether nearly all steps are of one size."""
    if not steps.size:
        return False
    return bool(np.mean(np.abs(steps / np.median(steps) - 1) < SAME_STEP) > NEARLY_ALL)


def _explains(omega: Floats, storage: Floats, loss: Floats, *others: Floats) -> bool:
    """Whether there is no further column, or one that is tan δ, δ, |G*| or |η*| of the three."""
    size, phase = np.hypot(storage, loss), np.arctan2(loss, storage)
    derived = (loss / storage, np.degrees(phase), size, size / omega, size / (2 * np.pi * omega))
    return not others or any(
        np.mean(np.abs(other / known - 1) < SAME_VALUE) > NEARLY_ALL
        for other in others
        for known in derived
    )
