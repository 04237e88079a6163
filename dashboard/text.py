"""Text on the page. A plain string is always shown as text; only `Markup` is HTML.

Build HTML with ``Markup("<b>{}</b>").format(name)`` or with `tag`: both escape what is put in.
"""

from collections.abc import Iterable, Sequence

import panel as pn
from markupsafe import Markup, escape

from dashboard.notation import minus, powers
from dashboard.terms import meaning
from irt_core.data.summary import Readout

LONGEST_NAME = 60
TERM = Markup('<span class="term" tabindex="0" aria-description="{1}">{0}</span>')


class Text(pn.widgets.StaticText):
    """A block of text that is cheap to change. It takes no room while it is empty."""

    def __init__(self, content: str = "", css: str = "") -> None:
        super().__init__(margin=0, css_classes=["text", *css.split()], **_state(content))

    def show(self, content: str) -> None:
        """Replace the content."""
        state = _state(content)
        if state["value"] != self.value:
            self.param.update(**state)


def html(content: str) -> str:
    """What a Bokeh `Div` must be given to show `content`, with no formula typeset in it."""
    return str(escape(content)).replace("$", "&#36;").replace("\\", "&#92;")


def tag(name: str, *content: str, css: str = "") -> Markup:
    """An element around some content."""
    attribute = f' class="{escape(css)}"' if css else ""
    return Markup(f"<{name}{attribute}>{''.join(map(escape, content))}</{name}>")


def table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> Markup:
    """A table, which scrolls sideways where it is too wide."""
    head = tag("thead", tag("tr", *(tag("th", header) for header in headers)))
    body = tag("tbody", *(tag("tr", *(tag("td", cell) for cell in row)) for row in rows))
    return tag("div", tag("table", head, body), css="scroll")


def numbers(readouts: Iterable[Readout]) -> Markup:
    """A row of read-outs."""
    items = (
        tag(
            "div",
            tag("dt", explained(shorten(r.label), meaning(r.label))),
            tag("dd", minus(powers(r.text))),
        )
        for r in readouts
    )
    return tag("dl", *items, css="numbers")


def shorten(name: str, longest: int = LONGEST_NAME) -> str:
    """A name that fits a list or a legend. Both ends are kept, since either may tell it apart."""
    half = longest // 2
    return name if len(name) <= longest else f"{name[: half - 1]}…{name[-half:]}"


def explained(term: str, meaning: str) -> Markup:
    """A term that tells its meaning when it is pointed at, touched or reached by the keyboard."""
    return TERM.format(term, powers(meaning)) if meaning else escape(term)


def _state(content: str) -> dict[str, object]:
    return {"value": html(content), "visible": bool(content)}
