"""The three things that a mean-squared displacement does not say of itself."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import param
from panel.viewable import Viewable, Viewer

from dashboard.page.sample_list import kelvin_from
from dashboard.page.store import Store
from dashboard.page.widgets import Chooser, box, set_visible
from irt_core import Displacement, InputError
from irt_core.data.displacement import MICROMETRE, parse_radius
from irt_core.data.measurements import ZERO_CELSIUS

DIMENSIONS = {1: "1: along one axis", 2: "2: tracking in a plane", 3: "3: light scattering, DWS"}


class BeadForm(Viewer):
    """Edits the selected sample, and shows only while that is a displacement."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._shown = {"radius": "", "temperature": ""}
        self.entries = {
            "radius": self._entry("radius", "Bead radius (µm)", "half the diameter", _radius_from),
            "temperature": self._entry("temperature", "Bead temperature (°C)", "", kelvin_from),
        }
        self.dimensions = Chooser(
            "Dimensions", lambda count: store.revise(store.selected, dimensions=count)
        )
        self._box = box(box(*self.entries.values(), self.dimensions, css="row"), css="card")

    def refresh(self) -> None:
        """Follow the store."""
        bead = self._store.selected.measurement
        set_visible(self._box, isinstance(bead, Displacement))
        if not isinstance(bead, Displacement):
            return
        radius, kelvin = bead.radius, bead.temperature
        self._shown = {
            "radius": "" if radius is None else f"{radius / MICROMETRE:.6g}",
            "temperature": "" if kelvin is None else f"{round(kelvin - ZERO_CELSIUS, 3):g}",
        }
        for name, entry in self.entries.items():
            if entry.value != self._shown[name]:
                entry.value = self._shown[name]
        self.dimensions.show(DIMENSIONS, bead.dimensions)

    def _entry(
        self, name: str, label: str, hint: str, parse: Callable[[str], Any]
    ) -> pn.widgets.TextInput:
        entry = pn.widgets.TextInput(
            label=label, placeholder=hint, margin=0, css_classes=["control"]
        )
        entry.param.watch(partial(self._typed, name, parse), "value")
        return entry

    def _typed(
        self, name: str, parse: Callable[[str], Any], event: param.parameterized.Event
    ) -> None:
        if event.new == self._shown[name]:
            return
        try:
            self._store.revise(self._store.selected, **{name: parse(event.new)})
        except InputError as problem:
            self.refresh()
            self._store.tell(str(problem))

    def __panel__(self) -> Viewable:
        return self._box


def _radius_from(text: str) -> float | None:
    return parse_radius(text, unit="µm") if text.strip() else None
