"""What a view shows, as a plain value that is worked out away from the event loop."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from markupsafe import Markup

from dashboard.notation import typeset
from dashboard.plots.axes import Plots
from dashboard.text import tag
from irt_core.batch.table import BatchTable
from irt_core.data.result import References, Result
from irt_core.data.summary import Readout, Summary


@dataclass(frozen=True, eq=False, kw_only=True)
class Scene:
    """Words, numbers and plots.

    Attributes
    ----------
    name : str
        What it is a scene of, for the names of files.
    subject : object
        The visitor's zoom stays until this is another.
    summary : Summary, optional
        Gives the verdict, the badges, the remedies and the folded details.
    words : str
        What stands in their place where there is no result to summarise.
    readouts : sequence of Readout
        By default those of the summary.
    plots : mapping
        HoloViews overlays by name. A name keeps its scales and its quantity along x.
    on_request : mapping
        Functions that give further plots, by the choice in the Display menu that asks for each:
        "tan", "delta" or "jumps".
    below : str
        What follows the plots.
    results, references
        What the downloads hold.
    tables : sequence
        What a download of numbers holds before the results.
    batch : BatchTable, optional
        The table that a workbook and a report add.
    """

    name: str
    subject: object
    summary: Summary | None = None
    words: str = ""
    readouts: Sequence[Readout] = ()
    plots: Plots
    on_request: Mapping[str, Callable[[], Plots]] = field(default_factory=dict)
    below: str = ""
    results: Sequence[Result] = ()
    references: References = ()
    tables: Sequence[Result] = ()
    batch: BatchTable | None = None

    def __post_init__(self) -> None:
        if self.summary and self.readouts == ():
            object.__setattr__(self, "readouts", self.summary.readouts)


def in_words(
    headline: str, remarks: Iterable[str] = (), cautions: Iterable[str] = (), css: str = ""
) -> Markup:
    """A verdict, and under it what was assumed and what needs care, each said once."""
    spans = dict.fromkeys(remarks, "") | dict.fromkeys(cautions, "caution")
    small = Markup(" ").join(tag("span", typeset(text), css=kind) for text, kind in spans.items())
    large = tag("p", typeset(headline), css=f"verdict {css}".strip())
    return large + tag("p", small, css="remarks")


def failure(problem: str, *buttons: Markup) -> Markup:
    """What stands in place of a verdict where there is no result."""
    return tag("p", typeset(problem), css="verdict bad") + tag("div", *buttons, css="findings")
