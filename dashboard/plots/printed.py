"""Figures fit for a paper, as SVG, PDF or PNG."""

import io
import threading
import warnings
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from dashboard.plots.fonts import OWN_FONT, fallbacks
from irt_core.data.result import References, Result, summaries
from irt_core.errors import InputError
from irt_core.export.tables import PROGRAM

if TYPE_CHECKING:
    import holoviews as hv

KINDS = ("svg", "pdf", "png")
WITH_GLYPHS = ("pdf", "png")  # the text of an SVG is set by whatever shows it
STYLE: Any = {
    "font.size": 8,
    "font.sans-serif": [OWN_FONT, "Verdana", "Arial"],
    "text.parse_math": False,
    "figure.constrained_layout.wspace": 0.05,
    "axes.labelpad": 2.5,
    "axes.linewidth": 0.7,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # journals refuse the default, Type 3
    "svg.fonttype": "none",  # text stays editable
    "svg.hashsalt": "irt",
    "savefig.dpi": 600,
}
# Matplotlib takes its style from global settings, so one figure is drawn at a time.
_DRAWING = threading.Lock()


def figure(
    results: Sequence[Result],
    references: References = (),
    kind: str = "svg",
    with_input: bool = False,
    width: str = "",
    series: Sequence[float | None] = (),
) -> bytes:
    """The results overlaid, with the references; `with_input` draws their input beside them.

    Their values in a `series` give their colours.
    """
    # These take a second to import, and a command that writes tables alone needs none of them.
    from dashboard.plots.drawing import sample_colours
    from dashboard.plots.together import together
    from dashboard.plots.trend import series_colours

    colours = series_colours(series) if len(set(series)) > 1 else sample_colours(len(results))
    plots = together(results, references, with_input, colours)
    return printed(plots, [summary.name for summary in summaries(results)], kind, width, colours)


def printed(
    plots: "Sequence[hv.Overlay]",
    names: Sequence[str] = (),
    kind: str = "svg",
    width: str = "",
    colours: Sequence[str] = (),
) -> bytes:
    """These plots as they stand. `names` are those of the samples, if the plots do not say."""
    if kind not in KINDS:
        raise InputError(f"A figure cannot be saved as {kind!r:.20}; choose {', '.join(KINDS)}.")
    import matplotlib.style

    from dashboard.plots.drawing import draw
    from dashboard.plots.lettering import editable_svg

    buffer, creator = io.BytesIO(), {"Software" if kind == "png" else "Creator": PROGRAM}
    fonts = {"font.family": ["sans-serif", *fallbacks([*names, *texts_of(plots)])]}
    with _DRAWING, matplotlib.style.context(["default", STYLE, fonts]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # `missing_letters` says so once
        drawn = draw(plots, names, width, colours)
        if kind == "svg":
            return editable_svg(drawn, metadata=creator)
        drawn.savefig(buffer, format=kind, metadata=creator)
    return buffer.getvalue()


def texts_of(plots: "Iterable[hv.Overlay]") -> list[str]:
    """The titles and the entries of the legends, which may hold a user's text."""
    from dashboard.plots.axes import axes_of, marks_of

    return [
        text
        for plot in plots
        for text in (plot.label, axes_of(plot).x.title, *(mark.entry for mark in marks_of(plot)))
    ]


def sole_name(results: Sequence[Result]) -> list[str]:
    """The name for a figure of the page's plots, which tell several samples apart themselves."""
    return [summaries(results)[0].name] if len(results) == 1 else []
