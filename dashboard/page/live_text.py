"""Text that changes with every step of a slider."""

from pathlib import Path

import param
from panel.custom import JSComponent

from dashboard.text import html


class LiveText(JSComponent):
    """Like `Text`, whose every change makes the browser lay out all the plots beside it again.

    This does so only if its height changes, and keeps its details open. It costs more to build.
    """

    value = param.String()

    _esm = Path(__file__).with_name("live_text.js")

    def __init__(self, css: str = "") -> None:
        super().__init__(margin=0, visible=False, css_classes=["text", *css.split()])

    def show(self, content: str) -> None:
        """Replace the content."""
        if (value := html(content)) != self.value:
            shown = {} if self.visible == bool(content) else {"visible": bool(content)}
            self.param.update(value=value, **shown)
