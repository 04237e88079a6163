"""The widgets of the settings. Those that do not apply are hidden, and most are folded away."""

from functools import partial
from typing import Any

import panel as pn
from panel.viewable import Viewable

from dashboard.page.csaps_slider import csaps_slider
from dashboard.page.fields import entry, setting
from dashboard.page.store import Store
from dashboard.page.view import THE_SAMPLE, Part
from dashboard.page.widgets import Fold, box, button, set_visible
from dashboard.text import Text, tag
from irt_core import Reconstruction, Response, Settings
from irt_core.relaxation.findings import percent
from irt_core.response.result import SETTINGS as RESPONSE_SETTINGS
from irt_core.settings import applies, spell

FIRST = ("conditioning", "smoothing", "interpolation", "csaps_smoothing")
FOLDED = {
    "Extrapolation": (
        "low_end",
        "high_end",
        "zero_frequency",
        "low_fit_decades",
        "low_fit_order",
        "terminal_decades",
        "eta_double_prime_zero",
        "high_fit_decades",
        "high_fit_order",
        "high_extension_decades",
    ),
    "Frequency range and points": ("omega_min", "omega_max", "left_out", "instrument_limits"),
    "Resolution and overlays": ("resample_points", "time_points", "maxwell_tail", "show_threshold"),
}
IN_THE_SIDEBAR = (*FIRST, *(name for names in FOLDED.values() for name in names))
# These span too many decades for a slider. The text is shown while the box is empty.
TYPED = {
    "omega_min": "the lowest measured",
    "omega_max": "the highest measured",
    "left_out": "none; or click points in the plot",
    "eta_double_prime_zero": "0",
}
ALSO_TYPED = ("csaps_smoothing", "resample_points")  # their sliders are too coarse in places
OPTIONS: dict[str, dict[str, Any]] = {
    "conditioning": {"kind": pn.widgets.RadioButtonGroup},
}


class SettingsPanel(Part):
    """Edits those settings of the selected sample that lead to G(t)."""

    dependencies = THE_SAMPLE

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._no_tail = Text("", "help caution")
        self._controls: dict[str, Viewable] = {}
        self._sections: list[tuple[pn.Column, tuple[str, ...]]] = []
        self._folds = {
            names: Fold(title, partial(self._section, names)) for title, names in FOLDED.items()
        }
        self._box = box(
            box(
                Text(tag("h2", "Settings")),
                button("Reset settings", partial(store.reset, IN_THE_SIDEBAR), "quiet"),
                css="row spread",
            ),
            self._section(FIRST),
            box(*self._folds.values(), css="folds"),
            css="stack section",
        )

    def refresh(self) -> None:
        """Show the widgets that apply, building any that is needed for the first time."""
        for section, names in self._sections:
            missing = [n for n in names if n not in self._controls and self._applies(n)]
            if missing:
                self._controls |= {name: self._control(name) for name in missing}
                section.objects = [self._controls[n] for n in names if n in self._controls]
        for name, widget in self._controls.items():
            set_visible(widget, self._applies(name))
        self._no_tail.show(_why_no_tail(self.store.selected.result))
        for names, fold in self._folds.items():
            set_visible(fold.__panel__(), any(map(self._applies, names)))

    def _applies(self, name: str) -> bool:
        response = isinstance(self.store.selected.measurement, Response)
        return applies(name, self.store.settings) and (not response or name in RESPONSE_SETTINGS)

    def _section(self, names: tuple[str, ...]) -> pn.Column:
        section = box()
        self._sections.append((section, names))
        self.refresh()
        return section

    def _control(self, name: str) -> Viewable:
        parameter = Settings.param[name]
        if name in TYPED:
            return box(
                entry(self.store, name, TYPED[name]), Text(parameter.doc, "help"), css="field"
            )
        if name == "csaps_smoothing":
            field = csaps_slider(self.store)
        else:
            field = setting(self.store, name, **OPTIONS.get(name, {}))
        if name == "maxwell_tail":
            field.append(self._no_tail)
        if name in ALSO_TYPED:
            field.insert(1, entry(self.store, name, spell(parameter.default), "Or type a value"))
        return field

    def __panel__(self) -> Viewable:
        return self._box


def _why_no_tail(result: Reconstruction | None) -> str:
    """Why ticking the Maxwell fit draws nothing, if it does not."""
    if result is None or result.maxwell_shown or not result.settings["maxwell_tail"]:
        return ""
    if result.maxwell:
        return f"None is drawn: one mode misses the points by {percent(result.maxwell.misfit)}."
    return "None is drawn: it needs two points below a crossover."
