"""Widgets that edit one setting of whichever sample is selected.

They outlast a change of the selection, since building a widget costs the browser far more than
giving it another value.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import param

from dashboard.page.store import Store
from dashboard.page.view import THE_SAMPLE
from dashboard.page.widgets import control
from irt_core import InputError, Settings
from irt_core.settings import parse, spell


def follow(store: Store, name: str, show: Callable[[Any], None]) -> None:
    """Call `show` with a setting of the selected sample, now and whenever it is another."""
    shown = [store.selected.values[name]]

    def update(*_: param.parameterized.Event) -> None:
        if (value := store.selected.values[name]) != shown[0]:
            shown[0] = value
            show(value)

    show(shown[0])
    store.param.watch(update, list(THE_SAMPLE))


def setting(store: Store, name: str, kind: Any = None, **options: Any) -> pn.Column:
    """The widget that the setting's Parameter declares, with its line of help."""
    shown = Settings(**{name: store.selected.values[name]})
    drag = isinstance(Settings.param[name], param.Number)

    def edited(event: param.parameterized.Event) -> None:
        if event.new != store.selected.values[name]:
            store.guarded(partial(store.configure, store.selected, {name: event.new}, drag=drag))

    follow(store, name, partial(setattr, shown, name))
    shown.param.watch(edited, name)
    return control(shown.param[name], kind, **options)


def entry(store: Store, name: str, empty: str, label: str = "") -> pn.widgets.TextInput:
    """A box to type a setting in. Empty, it stands for the default."""
    parameter = Settings.param[name]
    typed_in = pn.widgets.TextInput(
        label=label or parameter.label, placeholder=empty, margin=0, css_classes=["control"]
    )

    def show(value: Any) -> None:
        if (text := "" if value == parameter.default else shortest(value)) != typed_in.value:
            typed_in.value = text

    def typed(event: param.parameterized.Event) -> None:
        try:
            value = parse(name, event.new) if event.new.strip() else parameter.default
            store.configure(store.selected, {name: value})
        except InputError as problem:
            show(store.selected.values[name])
            store.tell(str(problem).replace(name, parameter.label, 1))

    follow(store, name, show)
    typed_in.param.watch(typed, "value")
    return typed_in


def shortest(value: Any) -> str:
    """2e+09 for 2000000000.0, but never at the cost of a digit."""
    exact = isinstance(value, float) and float(f"{value:g}") == value
    return f"{value:g}" if exact else spell(value)
