"""What a view shows, as a plain value that is worked out away from the event loop."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from dashboard.plots.axes import Plots
from dashboard.text import powers, tag
from irt_core.data.result import References, Result
from irt_core.data.summary import Readout


@dataclass(frozen=True, eq=False, kw_only=True)
class Scene:
    """Words, numbers and plots.

    Attributes
    ----------
    name : str
        What it is a scene of, for the names of files.
    subject : object
        The visitor's zoom stays until this is another.
    plots : mapping
        HoloViews overlays by name. A name keeps its scales and its quantity along x.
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
    plots: Plots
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


def two_figures(value: float) -> str:
    """A rounded number, without an exponent where it can do without."""
    return f"{float(f'{value:.2g}'):g}"
