"""Whether a row of names stands over the columns that it names, and where it belongs if not.

A cell's position is evidence. Names are moved only if the numbers speak for it, or if a name
would otherwise stand over nothing.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from irt_core.reading.words.names import Understand
from irt_core.reading.words.numerals import number
from irt_core.reading.words.vocabulary import KNOWN

ROUNDING = 0.03  # the scatter of an axis's steps that few digits explain
EVEN = 0.15  # is added where the steps are even without a logarithm, as those of a time are too
CLEARLY = 3.0  # a column is the axis if its steps scatter this many times less than the other's


@dataclass(frozen=True)
class Body:
    """The rows under a heading.

    Attributes
    ----------
    filled
        The columns that hold anything.
    numbered
        Whether the first column only counts or names the rows.
    first_rows
        The cells of the first few rows.
    is_grid
        Whether cells came with their positions, as in a workbook.
    """

    separator: str
    filled: tuple[int, ...]
    numbered: bool
    rows: int
    first_rows: list[list[str]]
    is_grid: bool


def aligned(names: list[str], body: Body, understand: Understand) -> list[str]:
    """The names, each at the column that it belongs to."""
    over = occupied(names)
    if not over or over == body.filled:
        return names
    words = [names[column] for column in over]
    is_as_wide = body.is_grid or len(names) == len(body.first_rows[0])
    if len(over) == len(body.filled):
        shifts = {a - b for a, b in zip(over, body.filled, strict=True)}
        # Tabs may be doubled to line the names up on screen.
        is_padded = body.separator == "\t" and over[0] == body.filled[0] and not is_as_wide
        if len(shifts) > 1 and not is_padded:
            return names
        target = body.filled
        if over[0] > target[0]:
            is_likely = not body.numbered
        else:
            lost = [name for name, column in zip(words, over, strict=True) if column not in target]
            is_likely = any(_is_numeric(name, understand) for name in lost)
    elif body.numbered and over == body.filled[:-1] and len(names) == len(over):
        # R writes no cell over the names of the rows.
        target, is_as_wide = body.filled[1:], False
        is_likely = _is_numeric(words[0], understand)
    else:
        return names
    for name, here, there in zip(words, over, target, strict=True):
        if (meaning := understand(name, "")) and meaning.quantity == "frequency":
            staying, moving = (_irregularity(body, column) for column in (here, there))
            if is_as_wide:
                return spread(words, target) if moving < staying == math.inf else names
            is_likely = moving < staying * (CLEARLY if is_likely else 1 / CLEARLY) or (
                is_likely and staying == math.inf
            )
            break
    return spread(words, target) if is_likely and not is_as_wide else names


def following(cells: list[str], names: list[str], placed: list[str]) -> list[str]:
    """A row of units or titles, moved as its `names` were when they were `placed`."""
    own, before, after = occupied(cells), occupied(names), occupied(placed)
    if len(own) == len(after) and own != before:
        return spread([cells[column] for column in own], after)
    if before == after or not set(own) <= set(before):
        return cells
    return spread([cells[column] if column in own else "" for column in before], after)


def occupied(cells: Sequence[str]) -> tuple[int, ...]:
    """The columns whose cells are not empty."""
    return tuple(column for column, cell in enumerate(cells) if cell)


def spread(names: Sequence[str], columns: Sequence[int]) -> list[str]:
    """The names at these columns, with empty cells between them."""
    placed = dict(zip(columns, names, strict=False))
    return [placed.get(column, "") for column in range(max(placed, default=-1) + 1)]


def _is_numeric(name: str, understand: Understand) -> bool:
    meaning = understand(name, "")
    return meaning is not None and KNOWN[meaning.quantity].dimension != "text"


def _irregularity(body: Body, column: int) -> float:
    """How far a column is from the even steps of a sweep, in its logarithm or itself."""
    values = np.array([number("".join(row[column : column + 1])) for row in body.first_rows])
    values = values[np.isfinite(values)]
    if not values.size or (column == 0 and body.numbered):
        return math.inf
    with np.errstate(all="ignore"):
        steps = np.diff([values, np.log(values)])
        scatter = steps.std(axis=1) / np.abs(steps.mean(axis=1)) if values.size > 2 else [1.0]
    return (
        float((np.nan_to_num(scatter, nan=1.0).clip(max=1.0) + np.array([EVEN, 0])).min())
        + ROUNDING
    )
