"""Small parts that the frame and the views are made of. Their looks are in page.css."""

from collections.abc import Callable, Mapping
from typing import Any

import panel as pn
import param
from panel.viewable import Viewable, Viewer

from dashboard.text import Text, shorten

UNCHOSEN = "Choose…"


def box(*children: Any, css: str = "stack") -> pn.Column:
    """A container, laid out by its class: "stack", "row", "card" or "view"."""
    return pn.Column(*children, margin=0, css_classes=css.split())


def set_visible(part: Viewable, visible: bool) -> None:
    """Show or hide. Panel does much work even for a value that is the same."""
    if part.visible != visible:
        part.visible = visible


def button(label: str, action: Callable[[], object], css: str = "") -> pn.widgets.Button:
    """A button; the class "quiet" makes it look like a link, and "primary" makes it stand out."""
    return pn.widgets.Button(
        label=label, margin=0, css_classes=["control", *css.split()], on_click=lambda _: action()
    )


def control(parameter: param.Parameter, kind: Any = None, **options: Any) -> pn.Column:
    """The widget of a parameter, with its line of help."""
    kind = kind or _widget_kind(parameter)
    if "description" in kind.param:
        options["description"] = None
    widget = kind.from_param(parameter, margin=0, css_classes=["control"], **options)
    # The page shows no sign of Panel's being busy, and keeping count would slow every change.
    widget._busy__ignore = ["value", "value_throttled", "active"]
    return box(widget, Text(parameter.doc or "", "help"), css="field")


def _widget_kind(parameter: param.Parameter) -> type[pn.widgets.Widget]:
    if isinstance(parameter, param.Selector):
        return pn.widgets.Select
    if isinstance(parameter, param.Boolean):
        return pn.widgets.Checkbox
    return pn.widgets.IntSlider if isinstance(parameter, param.Integer) else Slider


class Slider(pn.widgets.FloatSlider):
    """Its steps come out round, where the browser's arithmetic gives 0.10000000000000009."""

    def _process_property_change(self, msg: dict[str, Any]) -> dict[str, Any]:
        changes = super()._process_property_change(msg)
        return {name: round(v, 10) if isinstance(v, float) else v for name, v in changes.items()}


class Chooser:
    """A list whose entries change. It calls back for the visitor's choices only."""

    def __init__(self, label: str, chosen: Callable[[Any], object]) -> None:
        self.widget = pn.widgets.Select(label=label, margin=0, css_classes=["control"])
        self._items: dict[str, Any] = {}
        self._shown = ""
        self._chosen = chosen
        self.widget.param.watch(self._picked, "value")

    def show(self, labels: Mapping[Any, str], value: Any, *, visible: bool = True) -> None:
        """Offer the keys of `labels`, with `value` selected; if it is none of them, ask."""
        self._items = {}
        for item, label in labels.items():
            text, count = shorten(label), 1
            while text in self._items or text == UNCHOSEN:
                count += 1
                text = f"{shorten(label)} ({count})"
            self._items[text] = item
        self._shown = next((t for t, item in self._items.items() if item == value), UNCHOSEN)
        options = [UNCHOSEN] * (self._shown == UNCHOSEN) + list(self._items)
        state = {"options": options, "value": self._shown, "visible": visible}
        if any(getattr(self.widget, name) != new for name, new in state.items()):
            self.widget.param.update(**state)

    def _picked(self, event: param.parameterized.Event) -> None:
        if event.new != self._shown and event.new in self._items:
            self._shown = event.new
            self._chosen(self._items[event.new])

    def __panel__(self) -> Viewable:
        return self.widget


class Fold(Viewer):
    """A heading that unfolds. Its content is built when it is first opened."""

    def __init__(self, title: str, build: Callable[[], Viewable]) -> None:
        super().__init__()
        self.toggle = pn.widgets.Toggle(label=title, margin=0, css_classes=["fold-title"])
        self._build = build
        self._box = box(self.toggle, css="fold")
        self.toggle.param.watch(self._toggled, "value")

    def _toggled(self, event: param.parameterized.Event) -> None:
        if len(self._box) == 1:
            self._box.append(self._build())
        self._box.objects[1].visible = event.new

    def __panel__(self) -> Viewable:
        return self._box
