"""The radius, temperature and dimensions of an example's bead, in the page's address."""

from collections.abc import Callable
from typing import Any

from dashboard.page.sample_list import kelvin_from
from dashboard.page.samples import Sample
from dashboard.page.store import Store
from irt_core import Displacement, InputError
from irt_core.data.displacement import MICROMETRE, parse_radius

SPELLINGS: dict[str, tuple[Callable[[Any], str], Callable[[str], Any]]] = {
    "radius": (lambda metres: f"{metres / MICROMETRE:.12g}um", parse_radius),
    "temperature": (lambda kelvin: f"{kelvin:.12g}K", kelvin_from),
    "dimensions": (str, lambda text: int(text) if text in ("1", "2", "3") else text),
}


def changed_values(sample: Sample) -> dict[str, str]:
    """Those that the visitor has changed. One that they cleared is empty."""
    edits = sample.edits if isinstance(sample.source, Displacement) else {}
    return {
        name: "" if edits[name] is None else spell(edits[name])
        for name, (spell, _) in SPELLINGS.items()
        if name in edits
    }


def apply(store: Store, name: str, text: str) -> None:
    """Give the selected bead one of them. Raises `InputError` if it does not suit."""
    if not isinstance(store.selected.source, Displacement):
        raise InputError(f"{name} belongs to a bead, such as example=bead.")
    store.revise(store.selected, **{name: SPELLINGS[name][1](text) if text else None})
