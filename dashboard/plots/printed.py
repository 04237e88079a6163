"""Figures fit for a paper, as SVG, PDF or PNG."""

import io
import threading
from collections.abc import Sequence
from typing import Any

from irt_core.data.result import References, Result, summaries
from irt_core.errors import InputError
from irt_core.export.tables import PROGRAM

KINDS = ("svg", "pdf", "png")
STYLE: Any = {
    "font.size": 8,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "text.parse_math": False,
    "axes.linewidth": 0.7,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "legend.fontsize": 7,
    "legend.title_fontsize": 8,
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
) -> bytes:
    """The results overlaid, with the references; `with_input` draws their input beside them."""
    if kind not in KINDS:
        raise InputError(f"A figure cannot be saved as {kind!r:.20}; choose {', '.join(KINDS)}.")
    # These take a second to import, and a command that writes tables alone needs none of them.
    import matplotlib.style

    from dashboard.plots.drawing import draw, sample_colours
    from dashboard.plots.together import together

    plots = together(results, references, with_input, sample_colours(len(results)))
    names = [summary.name for summary in summaries(results)]
    buffer = io.BytesIO()
    with _DRAWING, matplotlib.style.context(["default", STYLE]):
        drawn = draw(plots, names)
        creator = {"Software" if kind == "png" else "Creator": PROGRAM}
        drawn.savefig(buffer, format=kind, metadata=creator)
    return buffer.getvalue()
