"""What a plot is told to draw."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from irt_core.arrays import Floats

# After Okabe and Ito's palette for colour-blind readers, at a lightness that suits both themes.
BLUE, ORANGE, GREEN, PINK = "#1f7fd0", "#e06c00", "#009e73", "#cc6fa8"
SKY, GOLD, GREY = "#56b4e9", "#c9a000", "#808a96"
PALETTE = (BLUE, ORANGE, GREEN, PINK, SKY, GOLD, GREY)
MARKERS = ("circle", "square", "triangle", "diamond", "inverted_triangle", "hex")

MOST_DRAWN = 1000


@dataclass(frozen=True)
class Axis:
    """A quantity along one side of a plot."""

    label: str
    unit: str = ""
    log: bool = True

    @property
    def title(self) -> str:
        """Such as 'ω (rad/s)'."""
        return f"{self.label} ({self.unit})" if self.unit else self.label


@dataclass(frozen=True)
class Style:
    """A look. `size` is the width of a line or of a marker; a "rule" is upright at each x."""

    kind: Literal["line", "points", "band", "rule"] = "line"
    colour: str = BLUE
    size: float = 2
    dash: Literal["solid", "dashed", "dotted", "dotdash"] = "solid"
    marker: str = "circle"
    hollow: bool = False
    alpha: float = 1


@dataclass(frozen=True, eq=False)
class Trace:
    """Values in a style. NaN leaves a gap.

    Attributes
    ----------
    label : str
        Shown on hover, and in the legend.
    upper : ndarray, optional
        The top of a band, whose bottom is `y`.
    legend : str, optional
        The legend's entry, if it is not the label. Traces may share one; "" gives none.
    fit : bool
        Whether the axes make room for it.
    """

    style: Style
    label: str
    x: Floats
    y: Floats
    upper: Floats | None = None
    legend: str | None = None
    fit: bool = True


def every(size: int, most: int = MOST_DRAWN) -> slice:
    """An even choice of at most `most` out of `size` values."""
    return slice(None, None, max(1, -(-size // most)))


def only(values: Floats, kept: np.ndarray) -> Floats:
    """The values, with gaps where they are not kept."""
    return np.where(kept, values, np.nan)
