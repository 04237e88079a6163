"""What a view shows, as a plain value that is worked out away from the event loop."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup

from dashboard.plots.live import Limits
from dashboard.plots.sweep_traces import NEGATIVE
from dashboard.plots.traces import GREY, Axis, Style, Trace
from dashboard.text import powers, tag
from irt_core.arrays import Floats
from irt_core.export.sheets import References, Result
from irt_core.relaxation.summary import Readout

EXACT = Style("line", GREY, 6, alpha=0.4)


@dataclass(frozen=True, eq=False)
class Picture:
    """One plot. `name` is that of its Bokeh figure, and no other plot of the page has it."""

    name: str
    title: str
    x: Axis
    y: Axis
    traces: Sequence[Trace]
    y_limits: Limits | None = None
    x_limits: Limits | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Scene:
    """Words, numbers and plots.

    Attributes
    ----------
    name : str
        What it is a scene of, for the names of files.
    subject : object
        The visitor's zoom stays until this is another.
    window : pair of float
        The frequencies that the plots span; those in time span the reciprocals.
    below : str
        What follows the plots.
    results, references
        What the downloads hold.
    tables : sequence
        What a download of numbers holds before the results.
    """

    name: str
    subject: object
    words: str
    readouts: Sequence[Readout] = ()
    pictures: Sequence[Picture]
    window: Limits
    below: str = ""
    results: Sequence[Result] = ()
    references: References = ()
    tables: Sequence[Result] = ()


def in_words(
    headline: str, remarks: Iterable[str] = (), cautions: Iterable[str] = (), css: str = ""
) -> Markup:
    """A verdict, and under it what was assumed and what needs care, each said once."""
    spans = dict.fromkeys(remarks, "") | dict.fromkeys(cautions, "caution")
    small = Markup(" ").join(tag("span", powers(text), css=kind) for text, kind in spans.items())
    large = tag("p", powers(headline), css=f"verdict {css}".strip())
    return large + tag("p", small, css="remarks")


def thinned(time: Floats, values: Floats, most: int = 150) -> tuple[Floats, Floats]:
    """At most `most` of the rows that a logarithmic time axis can show, evenly in ln t."""
    rows = np.flatnonzero(np.isfinite(time) & np.isfinite(values) & (time > 0))
    if rows.size:
        x = np.log(time[rows])
        bins = ((x - x.min()) / (np.ptp(x) or 1) * (most - 1)).astype(np.uint16)
        rows = rows[np.unique(bins, return_index=True)[1]]
    return time[rows], values[rows]


def signed(style: Style, label: str, x: Floats, y: Floats) -> list[Trace]:
    """Points for a logarithmic axis: the negative ones are reversed, and marked as such."""
    return [Trace(style, label, x, y), Trace(NEGATIVE, "Negative, sign reversed", x, -y)]


def two_figures(value: float) -> str:
    """A rounded number, without an exponent where it can do without."""
    return f"{float(f'{value:.2g}'):g}"
