"""The page's address, which carries the example, the view and the settings."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

import param

from dashboard.page import bead_link
from dashboard.page.samples import OF_THE_POINTS
from dashboard.page.store import DISPLAY_CHOICES, Store
from dashboard.page.view import View
from irt_core import InputError
from irt_core.settings import changed, parse, spell
from irt_core.synthetic.examples import DEFAULT

# Bokeh's own arguments, and those that a login leaves behind.
FOREIGN = ("bokeh-", "_", "code", "state", "next", "utm_")


def query(store: Store, view: View, home: str) -> str:
    """The query that sets a page up like this one. It holds only what differs from a new page."""
    sample, values = store.selected, dict[str, Any]()
    if view.key != home or (sample.example and store.tabs.home_of(sample) != home):
        values["view"] = view.key
    if view.takes and sample.example:
        if sample.example != DEFAULT:
            values["example"] = sample.example
        if place := [s for s in store.samples if s.example == sample.example].index(sample):
            values["sample"] = place + 1
        values |= bead_link.changed_values(sample)
    if view.takes or view.has_settings:
        # The visitor's own sweep is not in the link, so neither is what refers to its points.
        settings = changed(sample.values).items()
        values |= {k: v for k, v in settings if sample.example or k not in OF_THE_POINTS}
    for name in view.in_link:
        if getattr(view, name) != view.param[name].default:
            values[name] = getattr(view, name)
    values |= store.display_choices
    return urlencode({name: spell(value) for name, value in values.items()}, safe=",")


def follow(arguments: Mapping[str, str], store: Store, view: View) -> list[str]:
    """Apply the sample, the settings and the view's own values. Returns what was refused."""
    problems, settings = [], {}
    first = [name for name in ("sample", *view.in_link) if name in arguments]
    for name in dict.fromkeys([*first, *arguments]):
        text = arguments[name]
        try:
            if name == "sample":
                _choose(store, text)
            elif name in view.in_link:
                _set(view, name, text)
            elif name in bead_link.SPELLINGS:
                bead_link.apply(store, name, text)
            elif name in DISPLAY_CHOICES:
                _set(store.display, name, text)
            elif not name.startswith(FOREIGN):
                settings[name] = parse(name, text)
        except InputError as problem:
            problems.append(str(problem))
    before = store.selected.values
    store.configure(store.selected, settings)
    if settings and store.selected.problem:
        store.configure(store.selected, before)
        problems += _drop_unsuitable(store, settings)
    return problems


def _drop_unsuitable(store: Store, settings: Mapping[str, Any]) -> list[str]:
    """Values can be in bounds and still not suit the sweep. Find them by trying one at a time."""
    problems = []
    for name, value in settings.items():
        before = store.selected.values
        store.configure(store.selected, {name: value})
        if store.selected.problem:
            problems.append(f"{name}={spell(value):.60} does not suit. {store.selected.problem}")
            store.configure(store.selected, before)
    return problems


def _choose(store: Store, text: str) -> None:
    samples = [s for s in store.samples if s.example == store.selected.example]
    places = {str(place): sample for place, sample in enumerate(samples, 1)}
    if text not in places:
        raise InputError(f"sample cannot be {text!r:.60}; give one of {', '.join(places)}.")
    store.select(places[text])


def _set(owner: param.Parameterized, name: str, text: str) -> None:
    parameter = owner.param[name]
    if isinstance(parameter, param.Selector | param.Boolean):
        choices = getattr(parameter, "objects", (True, False))
        spelled = {spell(choice): choice for choice in choices}
        if text.lower() not in spelled:
            raise InputError(f"{name} cannot be {text!r:.60}; give one of {', '.join(spelled)}.")
        setattr(owner, name, spelled[text.lower()])
        return
    low, high = parameter.bounds
    try:
        value = int(text) if isinstance(parameter, param.Integer) else float(text)
    except ValueError:
        value = float("nan")
    if not low <= value <= high:
        raise InputError(f"{name} cannot be {text!r:.60}; give a number from {low:g} to {high:g}.")
    setattr(owner, name, value)
