"""What a legend lists, and the heading of a plot on the page.

That legend is HTML, so that it wraps and never covers a curve. menus.js answers its buttons.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from markupsafe import Markup

from dashboard.plots.axes import Axes, Axis, Mark
from dashboard.plots.names import told_apart
from dashboard.plots.styles import GREY, Style
from dashboard.terms import meaning
from dashboard.text import explained, tag
from irt_core.arrays import Floats

DASHES = {"solid": "none", "dashed": "5 3", "dotted": "2 3", "dotdash": "2 2 6 2"}
SHAPES = {
    "square": "M6 2h8v8h-8z",
    "triangle": "M10 1l5 9h-10z",
    "inverted_triangle": "M10 11l5-9h-10z",
    "diamond": "M10 1l4 5-4 5-4-5z",
    "hex": "M7.5 2h5l2.5 4-2.5 4h-5l-2.5-4z",
    "x": "M6 2l8 8m0-8l-8 8",
    "circle": "M6 6a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
}
LONGEST_ENTRY = 44
MOST_STRANDS, STRANDS_OF_MANY = 20, 10  # that are listed
MOST_COLOURS = 2  # in one swatch
ENTRY = Markup(
    '<button data-ask="hide" data-plot="{plot}" value="{label}" '
    'aria-pressed="{shown}" aria-description="{meaning}">{swatch}{text}</button>'
)
ENLARGE = Markup(
    '<button class="enlarge" data-ask="enlarge" data-plot="{0}" '
    'aria-pressed="{1}" aria-label="Enlarge {2}" aria-description="{3}">'
    '<svg viewBox="0 0 12 12" aria-hidden="true"><path d="{4}"/></svg></button>'
)
ENLARGING = {
    False: ("Enlarge", "M7 1h4v4M11 1L7 5M5 11H1V7M1 11l4-4"),
    True: ("Show all plots", "M11 5H7V1M11 1L7 5M1 7h4v4M1 11l4-4"),
}


@dataclass(frozen=True)
class Key:
    """One entry of a legend, with a style for each colour of its swatch."""

    label: str
    styles: tuple[Style, ...]
    of_family: bool = False


def keys(marks: Iterable[Mark]) -> list[Key]:
    """The entries of these marks. Of a great many strands, an even choice stands for all."""
    found: dict[str, list[Mark]] = {}
    for mark in marks:
        if mark.entry:
            found.setdefault(mark.entry, []).append(mark)
    listed = [Key(label, _styles(own), own[0].of_family) for label, own in found.items()]
    strands = [key.label for key in listed if key.of_family]
    if len(strands) <= MOST_STRANDS:
        return listed
    chosen = {strands[round(n)] for n in np.linspace(0, len(strands) - 1, STRANDS_OF_MANY)}
    return [key for key in listed if not key.of_family or key.label in chosen]


def in_frame(mark: Mark, axes: Axes) -> bool:
    """Whether any of it can be seen between the limits of the axes."""
    x, y = mark.columns["x"], mark.columns["y"]
    if mark.style.kind == "rule":
        return any(_reaches(one, axes.x) for one in x)
    return _reaches(x[np.isfinite(y)], axes.x) and (
        mark.style.kind == "band" or _reaches(y, axes.y)
    )


def _reaches(values: Floats, axis: Axis) -> bool:
    low, high = axis.limits or (-np.inf, np.inf)
    return bool((values >= low).any() and (values <= high).any())


def _styles(marks: list[Mark]) -> tuple[Style, ...]:
    """The first of each colour. An entry that many colours share is about their look alone."""
    first, styles = marks[0].style, dict[str, Style]()
    for mark in marks:
        if mark.style.kind == first.kind:
            styles.setdefault(mark.style.colour, mark.style)
    return tuple(styles.values()) if len(styles) <= MOST_COLOURS else (replace(first, colour=GREY),)


def heading(
    plot: str, title: str, hint: str, listed: Iterable[Key], hidden: Collection[str], enlarged: bool
) -> Markup:
    """The title, a button that hides each entry's curves, and one that enlarges the plot."""
    listed = list(listed)
    texts = told_apart([key.label for key in listed], LONGEST_ENTRY)
    buttons = [
        ENTRY.format(
            plot=plot,
            label=key.label,
            shown=str(key.label not in hidden).lower(),
            meaning=meaning(key.label) or "Click to hide or show.",
            swatch=swatch(*key.styles),
            text=text,
        )
        for key, text in zip(listed, texts, strict=True)
    ]
    named = tag("h2", explained(title, meaning(title))) + tag("small", tag("span", hint))
    enlarge = ENLARGE.format(plot, str(enlarged).lower(), title, *ENLARGING[enlarged])
    return tag("div", tag("div", named, tag("div", *buttons), css="legend"), enlarge, css="heading")


@lru_cache(maxsize=256)
def swatch(*styles: Style) -> Markup:
    """A small picture of a style, or of two."""
    narrow = len(styles) == 1 and styles[0].kind in ("points", "rule")
    apart = "translate({} 0)" if styles[0].kind == "points" else "translate(0 {})"
    step = 5 if styles[0].kind == "points" else 2
    shifts = (0,) if len(styles) == 1 else (-step, step)
    paths = (_path(s, apart.format(shift)) for s, shift in zip(styles, shifts, strict=True))
    return Markup('<svg viewBox="{}" aria-hidden="true">{}</svg>').format(
        "4 0 12 12" if narrow else "0 0 20 12", Markup().join(paths)
    )


def _path(style: Style, transform: str) -> Markup:
    path, fill, width = "M1 6h18", "none", min(style.size, 3)
    if style.kind == "band":
        path, fill, width = "M1 1h18v10h-18z", style.colour, 0
    elif style.kind == "rule":
        path = "M10 0v12"
    elif style.kind == "points":
        path = SHAPES.get(style.marker, SHAPES["circle"]) if style.size > 3 else "M9 5h2v2h-2z"
        fill, width = "none" if style.hollow else style.colour, 1.3
    return Markup(
        '<path d="{}" fill="{}" stroke="{}" stroke-width="{}" stroke-dasharray="{}" opacity="{}" '
        'transform="{}"/>'
    ).format(path, fill, style.colour, width, DASHES[style.dash], max(style.alpha, 0.2), transform)
