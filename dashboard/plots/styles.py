"""How curves look, and the options that say so to HoloViews."""

from dataclasses import dataclass
from typing import Any, Literal

import holoviews as hv
import holoviews.plotting.bokeh  # an element's options are kept with a backend

Kind = Literal["line", "points", "band", "rule"]

# After Okabe and Ito's palette for colour-blind readers, at a lightness that suits both themes.
BLUE, ORANGE, GREEN, PINK = "#1f7fd0", "#e06c00", "#009e73", "#cc6fa8"
SKY, GOLD, GREY = "#56b4e9", "#c9a000", "#808a96"
PALETTE = (BLUE, ORANGE, GREEN, PINK, SKY, GOLD, GREY)
MARKERS = ("circle", "square", "triangle", "diamond", "inverted_triangle", "hex")
MATPLOTLIB_MARKERS = dict(zip((*MARKERS, "x"), "os^Dvhx", strict=True))
MATPLOTLIB_DASHES = {"solid": "-", "dashed": "--", "dotted": ":", "dotdash": "-."}
POINTS_PER_PIXEL = 0.55  # Matplotlib's sizes are for print, which is finer than a screen
OUTLINE = 1.3  # pixels, of a hollow marker

# From the back of a plot to its front.
ELEMENTS: dict[Kind, type[hv.Element]] = {
    "band": hv.Area,
    "rule": hv.VLines,
    "points": hv.Scatter,
    "line": hv.Curve,
}
_KINDS: dict[type, Kind] = {hv.Contours: "line", **{e: kind for kind, e in ELEMENTS.items()}}
# In the style of a family, these name the columns that hold each strand's own colour and marker.
OWN_COLOUR, OWN_MARKER = "color", "marker"


@dataclass(frozen=True)
class Style:
    """A look. `size` is a line's or a marker's width in pixels; a "rule" is upright at each x."""

    kind: Kind = "line"
    colour: str = BLUE
    size: float = 2
    dash: Literal["solid", "dashed", "dotted", "dotdash"] = "solid"
    marker: str = "circle"
    hollow: bool = False
    alpha: float = 1

    @property
    def of_family(self) -> bool:
        """Whether each strand has a colour of its own."""
        return self.colour == OWN_COLOUR

    @property
    def element(self) -> type[hv.Element]:
        """The class of HoloViews that draws it."""
        return hv.Contours if self.of_family and self.kind == "line" else ELEMENTS[self.kind]

    @property
    def depth(self) -> tuple[int, float, float]:
        """What sorts first is drawn behind."""
        return list(ELEMENTS).index(self.kind), self.alpha, self.size


# η″ = G′/ω and η′ = G″/ω, so each pair has one colour and one marker in every plot.
ELASTIC = Style("points", BLUE, 5.5)
VISCOUS = Style("points", ORANGE, 5, marker="square", hollow=True)
LEFT_OUT = Style("points", GREY, 8, marker="x", hollow=True)
NEGATIVE = Style("points", PINK, 7, marker="inverted_triangle")
BEST = Style("line", BLUE, 2.5)
THIN = Style("line", size=1.5)
DOTTED = Style("line", size=1.5, dash="dotted")
EXACT = Style("line", GREY, 6, alpha=0.4)
BAND = Style("band", BLUE, alpha=0.2)
FADED = 0.5  # the opacity of what cannot be trusted; less would vanish in the dark theme


def bokeh_options(style: Style) -> dict[str, Any]:
    """The style in the words of HoloViews' Bokeh backend."""
    options: dict[str, Any] = {"color": style.colour}
    if style.kind == "band":
        return options | {"fill_alpha": style.alpha, "line_alpha": 0}
    if style.kind == "points":
        return options | {
            "marker": style.marker,
            "size": style.size,
            "line_alpha": style.alpha,
            "line_width": OUTLINE if style.hollow else 0,
            "fill_alpha": 0 if style.hollow else style.alpha,
        }
    return options | {"line_width": style.size, "line_dash": style.dash, "alpha": style.alpha}


def matplotlib_options(style: Style) -> dict[str, Any]:
    """The style in the words of HoloViews' Matplotlib backend, which are Matplotlib's own."""
    options: dict[str, Any] = {"color": style.colour, "alpha": style.alpha}
    if style.kind == "band":
        return options | {"facecolor": style.colour, "linewidth": 0}
    size = POINTS_PER_PIXEL * style.size
    if style.kind == "points" and style.of_family:  # a scatter takes one marker, and one fill
        return options | {"marker": "s" if style.hollow else "o", "s": size**2, "linewidth": 0}
    if style.kind == "points":
        options |= {"marker": MATPLOTLIB_MARKERS[style.marker], "s": size**2}
        options["linewidth"] = POINTS_PER_PIXEL * OUTLINE if style.hollow else 0
        if style.marker == "x":  # it has no inside, and so no edge
            return options | {"edgecolors": None}
        face = "none" if style.hollow else style.colour
        return options | {"facecolors": face, "edgecolors": style.colour}
    return options | {"linewidth": size, "linestyle": MATPLOTLIB_DASHES[style.dash]}


def style_of(element: hv.Element) -> Style:
    """The style that an element's options describe: the reverse of `bokeh_options`."""
    options = hv.Store.lookup_options("bokeh", element, "style").kwargs
    kind, colour = _KINDS[type(element)], options["color"]
    if kind == "band":
        return Style(kind, colour, alpha=options["fill_alpha"])
    if kind == "points":
        marker, hollow, alpha = options["marker"], not options["fill_alpha"], options["line_alpha"]
        return Style(kind, colour, options["size"], marker=marker, hollow=hollow, alpha=alpha)
    return Style(kind, colour, options["line_width"], options["line_dash"], alpha=options["alpha"])
