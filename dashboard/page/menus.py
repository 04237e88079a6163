"""The Display and Download menus of a tab, which also pass on the clicks in its text."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import param
from panel.custom import JSComponent

from dashboard.formats import CARDS, ExportFormat
from dashboard.page.display import Display
from dashboard.page.sharing import OF_THE_WORK, lane_of
from dashboard.page.store import Store
from dashboard.page.transfer import DownloadQueue
from dashboard.plots.printed import KINDS

ALWAYS = ("frequency_unit", "modulus_unit")
BY_REQUEST = {"tan": "phase", "delta": "phase", "jumps": "slope_jumps"}
CARD = "Card, in the units chosen"
NUMBERS, FIGURE, WORK = "Numbers, in SI units", "Figure, as on screen", "The whole work"

Exporter = Callable[[str, Sequence[str]], tuple[str, Callable[[], bytes]]]
"""From a format's label and the plots to leave out: a file's name, and the work to make it."""
Answers = Mapping[str, Callable[[str, str], object]]
"""By what a button asks, what to call with the name of its plot and its value."""


class Menus(JSComponent):
    """One model for all that a tab offers, since the browser slows down with every further one."""

    choices = param.List()
    chosen = param.Dict()
    width_choice = param.Dict()
    files = param.List()
    plots = param.List()
    without = param.List(doc="The names of the plots that a figure leaves out.")

    _esm = Path(__file__).with_name("menus.js")

    def __init__(self, store: Store, export: Exporter, answers: Answers) -> None:
        super().__init__(width_choice=_choice("figure_width"), margin=0, css_classes=["menus"])
        self._store, self._export, self._answers = store, export, answers
        self._queue = DownloadQueue(store, self._send_msg)
        self._state: object = None

    def show(
        self, formats: Sequence[ExportFormat], titles: Mapping[str, str], on_request: Sequence[str]
    ) -> None:
        """Offer these formats, the plots on screen by their titles, and those on request."""
        chosen = {name: getattr(self._store.display, name) for name in _NAMES}
        if (state := (formats, titles, on_request, chosen)) == self._state:
            return
        self._state = state
        groups: dict[str, list[str]] = {CARD: [], NUMBERS: [], FIGURE: [], WORK: []}
        for file in formats:
            drawn = FIGURE if file.suffix in KINDS else WORK
            plain = CARD if file in CARDS.values() else NUMBERS
            groups[drawn if file.drawn else plain].append(file.label)
        groups[WORK] += OF_THE_WORK if groups[NUMBERS] else ()
        names = dict.fromkeys([*ALWAYS, *(BY_REQUEST[key] for key in on_request)])
        wanted = {
            "choices": [_choice(name) for name in names],
            "chosen": chosen,
            "files": [
                {"title": title, "labels": labels, "figure": title == FIGURE}
                for title, labels in groups.items()
                if labels
            ],
            "plots": [list(pair) for pair in titles.items()],
        }
        self.param.update(**{k: v for k, v in wanted.items() if getattr(self, k) != v})

    def _handle_msg(self, data: Any) -> None:
        ask, value = data["ask"], str(data.get("value", ""))
        if ask == "download" and value in OF_THE_WORK:
            export = partial(OF_THE_WORK[value], self._store)
            self._queue.handle(data, export, lane_of(self._store))
        elif ask in ("download", "copied"):
            self._queue.handle(data, partial(self._export, value, self.without), "export")
        elif ask == "choose" and data["name"] in _NAMES:
            if value in Display.param[data["name"]].objects:
                setattr(self._store.display, data["name"], value)
        elif ask in self._answers:
            self._answers[ask](str(data.get("plot", "")), value)


_NAMES = tuple(name for name in Display.param if name != "name")


def _choice(name: str) -> dict[str, Any]:
    parameter = Display.param[name]
    options = [list(pair) for pair in parameter.names.items()]
    return {"name": name, "label": parameter.label, "options": options}
