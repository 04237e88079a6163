"""The sidebar of a master curve: its reference, and what is done to each isotherm."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import panel as pn
import param

from dashboard.page.fields import setting
from dashboard.page.samples import Sample
from dashboard.page.store import Store
from dashboard.page.widgets import Chooser, Fold, Slider, box, button, set_visible
from dashboard.text import Text, table, tag
from irt_core import InputError
from irt_core.data.measurements import ZERO_CELSIUS
from irt_core.reading.meaning.pasted_shifts import pasted_table
from irt_core.reading.words.degrees import parse_temperature
from irt_core.settings import OF_A_MASTER_CURVE, decimal
from irt_core.superposition.isotherms import celsius, names_of
from irt_core.superposition.pasting import paired_shifts
from irt_core.superposition.reference import AT_AN_ISOTHERM

REACH, STEP = 2.0, 0.01  # decades, of the slider
EXCLUDE = "Exclude this isotherm"
LOOK: dict[str, Any] = {"margin": 0, "css_classes": ["control"]}


class ShiftControls:
    """Edits the settings of the selected master curve. `chosen` is the isotherm to adjust."""

    def __init__(self, store: Store, redraw: Callable[[], None]) -> None:
        self._store, self._redraw = store, redraw
        self._sample: Sample | None = None
        self._showing = False
        self.chosen: int | None = None
        self.temperature = pn.widgets.TextInput(label="Reference temperature (°C)", **LOOK)
        self.reference = Chooser("Reference sweep", self._refer_to)
        self.isotherm = Chooser("Isotherm to adjust", self.choose)
        self.left_out = pn.widgets.CheckBoxGroup(options=[EXCLUDE], **LOOK)  # its label clicks too
        self.moved = Slider(
            label="Manual shift (decades)", start=-REACH, end=REACH, step=STEP, **LOOK
        )
        self.pasted = pn.widgets.TextAreaInput(
            label="Shift factors", placeholder="150  0.42\n170  0\n190  -0.35", rows=5, **LOOK
        )
        self._range = Text(css="help")
        self.pairing = Text()
        self._paired: object = None  # the shifts that `pairing` shows
        self._of_one = box(self.left_out, self.moved)
        reset = button("Reset these", partial(store.reset, OF_A_MASTER_CURVE), "quiet")
        self.layout = box(
            box(Text(tag("h2", "Superposition")), reset, css="row spread"),
            box(self.temperature, self.reference, self._range, css="field"),
            Text("Vertical shift", "label"),
            setting(store, "vertical_shift", pn.widgets.RadioButtonGroup),
            Text("Shift law", "label"),
            setting(store, "shift_law", pn.widgets.RadioButtonGroup),
            box(self.isotherm, Text("Or click one on the master curve.", "help"), css="field"),
            self._of_one,
            box(Fold("Paste shift factors", self._pasting), css="folds"),
            css="stack section",
        )
        self._on(self.temperature, self._set_temperature)
        self._on(self.left_out, self._leave_out)
        self._on(self.moved, self._move)

    def refresh(self) -> None:
        """Show the settings of the selected sample, if it is a master curve."""
        sample = self._store.selected
        adjustable = bool(sample.isotherms or sample.master)
        set_visible(self.layout, adjustable)
        if sample is not self._sample:
            self._sample, self.chosen = sample, None
        if adjustable:
            self._showing = True
            try:
                self._show(sample)
            finally:
                self._showing = False

    def choose(self, position: int) -> None:
        """Select an isotherm."""
        self.chosen = position
        self._redraw()

    def paste(self) -> None:
        """Use the shifts in the box, in place of the fitted ones and any manual shifts."""
        if (master := self._store.selected.master) is None:
            raise InputError("There is no master curve yet to give these shifts to.")
        found = paired_shifts(pasted_table(self.pasted.value_input or self.pasted.value), master)
        moved = any(self._store.selected.values["moved_by"])
        self._configure({"log_shifts": found.log_shifts, "moved_by": []})
        self._paired = found.log_shifts
        self.pairing.show(table(["Isotherm", "Pasted", "log₁₀ aT"], found.pairing))
        set_visible(self.pairing, True)
        given = [f"{name} has log aT = {shift}" for name, _, shift in found.pairing if shift]
        note = f"{found.note} {given[0]}, and {given[-1]}."
        note += " They replace your manual shifts." * moved
        self._store.tell(note, "note", {"Undo": self._store.undo})

    def apply(self, values: Mapping[str, Any]) -> None:
        """Change these settings, and say so if an exclusion takes the reference with it."""
        before = self._store.selected.master
        self._configure(values)
        if before is None or "isotherms_left_out" not in values:
            return
        if (degrees := values.get("reference_celsius")) is not None and before.reference:
            if abs(degrees + ZERO_CELSIUS - before.reference) > AT_AN_ISOTHERM:
                self._store.report(
                    f"The reference is now {celsius(degrees + ZERO_CELSIUS)}, since the isotherms "
                    f"in use no longer reach {celsius(before.reference)}. All times change with it."
                )
        elif values.get("reference_isotherm", 0) is None:
            self._store.report(
                "The reference sweep is excluded, so the middle one takes its place."
            )

    def _show(self, sample: Sample) -> None:
        settings, master, isotherms = sample.values, sample.master, sample.each_isotherm
        names = names_of(isotherms)
        out = settings["isotherms_left_out"]
        set_visible(self.pairing, settings["log_shifts"] == self._paired)
        kelvin = master.alignment.temperature if master else None
        set_visible(
            self.temperature, kelvin is not None or settings["reference_celsius"] is not None
        )
        given = settings["reference_celsius"]
        self.temperature.value = "" if given is None else f"{given:g}"
        if master and master.reference and kelvin is not None:
            self.temperature.placeholder = f"{round(master.reference - ZERO_CELSIUS, 1):g}"
            self._range.show(f"Any from {celsius(kelvin[0])} to {celsius(kelvin[-1])}.")
        else:
            self._range.show("")
        unshifted = np.flatnonzero(master.log_shift == 0).tolist() if master else []
        self.reference.show(
            {n: name for n, name in enumerate(names) if n not in out},
            next(iter(unshifted), None),
            visible=not self.temperature.visible,
        )
        order = sorted(range(len(names)), key=lambda n: isotherms[n].temperature or 0)
        self.isotherm.show({n: names[n] + " (excluded)" * (n in out) for n in order}, self.chosen)
        set_visible(self._of_one, self.chosen is not None)
        if self.chosen is not None:
            moved = dict(enumerate(settings["moved_by"])).get(self.chosen) or 0.0
            self.left_out.value = [EXCLUDE] * (self.chosen in out)
            reach = max(REACH, abs(moved))
            self.moved.param.update(
                start=-reach, end=reach, value=moved, disabled=self.chosen in out
            )

    def _on(self, widget: pn.widgets.Widget, action: Callable[[Any], None]) -> None:
        def edited(event: param.parameterized.Event) -> None:
            if not self._showing:
                self._store.guarded(partial(action, event.new))
                self._redraw()  # a value that was refused leaves the box

        widget.param.watch(edited, "value")

    def _configure(self, values: Mapping[str, Any], *, drag: bool = False) -> None:
        self._store.configure(self._store.selected, values, drag=drag)

    def _refer_to(self, position: int) -> None:
        self._configure({"reference_isotherm": position, "reference_celsius": None})

    def _set_temperature(self, text: str) -> None:
        """A bare number is in °C, as the label says."""
        value = None
        if text := decimal(text):
            kelvin = parse_temperature(text if text[-1].isalpha() else f"{text} °C")
            value = round(kelvin - ZERO_CELSIUS, 6)
        self._configure({"reference_celsius": value, "reference_isotherm": None})

    def _leave_out(self, wanted: list[str]) -> None:
        sample = self._store.selected
        out = [n for n in sample.values["isotherms_left_out"] if n != self.chosen]
        if not wanted or self.chosen is None:
            self._configure({"isotherms_left_out": out})
            return
        out = sorted([*out, self.chosen])
        self.apply(sample.master.leaving_out(out) if sample.master else {"isotherms_left_out": out})

    def _move(self, decades: float) -> None:
        moved = dict(enumerate(self._store.selected.values["moved_by"]))
        if self.chosen is not None:
            moved[self.chosen] = decades
        last = max((n for n, value in moved.items() if value), default=-1)
        self._configure({"moved_by": [moved.get(n) or None for n in range(last + 1)]}, drag=True)

    def _pasting(self) -> pn.Column:
        hint = "A table with T and aT or log aT; or one shift for each isotherm, coldest first."
        use = button("Use these shifts", partial(self._store.guarded, self.paste))
        return box(self.pasted, Text(hint, "help"), use, self.pairing)
