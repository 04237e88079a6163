"""A plot's heading. Its legend is HTML, so that it wraps and never covers a curve."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from bokeh.models import GlyphRenderer
from markupsafe import Markup

from dashboard.plots.styles import GREY, Style
from dashboard.text import shorten, tag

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
LONGEST_ENTRY = 36
ENTRY = Markup('<button data-renderers="{}" aria-pressed="{}" title="Show or hide">{}{}</button>')


def entry_style(styles: Sequence[Style]) -> Style:
    """That of the first trace of an entry; in grey, if its traces differ in colour."""
    one_colour = len({style.colour for style in styles}) == 1
    return styles[0] if one_colour else replace(styles[0], colour=GREY)


def heading(title: str, hint: str, drawn: Sequence[tuple[str, Style, GlyphRenderer]]) -> Markup:
    """The title, and a button for each entry, with which page.js shows and hides its traces."""
    buttons = []
    for entry in dict.fromkeys(label for label, _, _ in drawn if label):
        styles, renderers = zip(*((s, r) for label, s, r in drawn if label == entry), strict=True)
        ids, pressed = " ".join(r.id for r in renderers), str(renderers[0].visible).lower()
        name = shorten(entry, LONGEST_ENTRY)
        buttons.append(ENTRY.format(ids, pressed, swatch(entry_style(styles)), name))
    return tag("div", tag("h2", title, " ", tag("small", hint)), *buttons, css="legend")


@lru_cache(maxsize=256)
def swatch(style: Style) -> Markup:
    """A small picture of a style."""
    path, fill, width = "M1 6h18", "none", min(style.size, 3)
    if style.kind == "band":
        path, fill, width = "M1 1h18v10h-18z", style.colour, 0
    elif style.kind == "rule":
        path = "M10 0v12"
    elif style.kind == "points":
        path = SHAPES.get(style.marker, SHAPES["circle"]) if style.size > 3 else "M9 5h2v2h-2z"
        fill, width = "none" if style.hollow else style.colour, 1.3
    return Markup(
        '<svg viewBox="0 0 20 12" aria-hidden="true"><path d="{}" fill="{}" stroke="{}" '
        'stroke-width="{}" stroke-dasharray="{}" opacity="{}"/></svg>'
    ).format(path, fill, style.colour, width, DASHES[style.dash], max(style.alpha, 0.3))
