"""The header's tabs, Undo and Redo, and the page's address."""

from pathlib import Path
from typing import Any

import param
from panel.custom import JSComponent

from dashboard.page.store import Store


class Navigation(JSComponent):
    """`value` is the view that is asked for; `shown` has been drawn.

    Either is a view's key, and may name a section of it after a slash.
    """

    titles = param.List()
    value = param.String()
    shown = param.String()
    query = param.String()
    steps = param.Dict({}, doc="What Undo and Redo would change; empty if nothing.")

    _esm = Path(__file__).with_name("navigation.js")

    def __init__(self, store: Store, **values: Any) -> None:
        super().__init__(margin=0, css_classes=["navigation"], **values)
        self._store = store

    def show(self, key: str, section: str) -> None:
        """Put this view on screen."""
        place = f"{key}/{section}" if section else key
        if (self.value, self.shown) != (key, place):
            self.param.update(value=key, shown=place)

    def follow(self, query: str) -> None:
        """Bring the address and the two buttons up to date."""
        history = self._store.history
        next_steps = {"undo": history.done, "redo": history.undone}
        wanted = {"query": query, "steps": {k: s[-1].what for k, s in next_steps.items() if s}}
        if news := {name: v for name, v in wanted.items() if v != getattr(self, name)}:
            self.param.update(**news)

    def _handle_msg(self, data: Any) -> None:
        match data:
            case {"answer": str(label)}:
                self._store.answer(label)
            case {"step": "undo"}:
                self._store.guarded(self._store.undo)
            case {"step": "redo"}:
                self._store.guarded(self._store.redo)
