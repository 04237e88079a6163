"""The master curve: isotherms, their shifts, and the G(t) that follows from them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import ClassVar, NoReturn

import numpy as np
from bokeh.events import Tap
from bokeh.models import Plot
from panel.viewable import Viewable

from dashboard.formats import ExportFormat, formats_for
from dashboard.notation import minus
from dashboard.page.samples import Sample
from dashboard.page.scheduler import Lane
from dashboard.page.store import Store
from dashboard.page.tabs import MASTER
from dashboard.page.view import ALL_SAMPLES, THE_DISPLAY
from dashboard.page.widgets import set_visible
from dashboard.plots import master as master_plots
from dashboard.plots import sweep
from dashboard.plots.master_in_time import drawn_points
from dashboard.text import table, tag
from dashboard.views.master_controls import ShiftControls
from dashboard.views.master_start import Start
from dashboard.views.pointer import clicked_points, clicked_rows
from dashboard.views.ramp_scene import ramp_scene
from dashboard.views.scene import Scene
from dashboard.views.scene_view import Request, SceneView
from irt_core import InputError, Reconstruction, Spectrum, TemperatureRamp
from irt_core.data.summary import Z_95, Remedy, plus_minus
from irt_core.superposition.in_time.alignment import TimeAlignment
from irt_core.superposition.result import MasterCurve
from irt_core.superposition.sets import counted

QUICK_BYTES = 2**14
CLICKABLE = ("master", "master_in_time")
OF_A_LAW = ("wlf", "activation")  # the read-outs that begin so


class MasterView(SceneView):
    """The selected master curve; or, if the selected sample is none, the ways to make one."""

    key, title = MASTER, "Master curve"
    takes = (Spectrum, TemperatureRamp)
    formats = formats_for(MasterCurve)
    grid_css = "lead"
    hints: ClassVar[Mapping[str, str]] = dict.fromkeys(CLICKABLE, "Click an isotherm to select it")
    upload = (
        "Open isotherms",
        "Sweeps, relaxation or creep at several temperatures, or a temperature ramp.",
    )
    invitation = (
        "Make a master curve by time–temperature superposition (TTS).",
        "Open frequency sweeps, relaxation or creep tests at several temperatures, or a "
        "temperature ramp. The shifts come with a grade for how well the isotherms superpose, and "
        "G(t) follows over the whole range.",
    )
    examples = ("isotherms", "ramp")

    dependencies = (*ALL_SAMPLES, *THE_DISPLAY)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.controls, self.start = ShiftControls(store, self.expire), Start(store)
        self._layout.insert(1, self.start.layout)

    def sidebar(self) -> Viewable:
        return self.controls.layout

    def apply(self, remedy: Remedy) -> None:
        self.controls.apply(remedy.settings)

    def owners(self) -> Sequence[Sample]:
        return [sample for sample in super().owners() if sample.superposed]

    def request(self) -> Request | None:
        sample = self.store.selected
        if not sample.superposed or self.is_waiting():
            return None
        if sample.sweep is None and isinstance(sample.source, TemperatureRamp):
            return ramp_scene, sample.source, sample.label, sample.problem
        if sample.sweep is None:
            return _refuse, sample.problem
        return scene, sample.master, sample.result, sample.label, self.controls.chosen

    def is_waiting(self) -> bool:
        return any(not (sample.sweep or sample.problem) for sample in self.owners())

    def offered(self) -> Sequence[ExportFormat]:
        results = self.scene.results if self.scene else ()
        return formats_for(type(results[0])) if results else self.formats

    def file_tag(self, scene: Scene) -> str:
        return scene.summary.tag if scene.summary else self.key

    def lane(self) -> Lane:
        """The first scene has six plots to make. Those of a slider are not worth a thread."""
        return "now" if self.scene and self.store.selected.size <= QUICK_BYTES else "thread"

    def in_words(self) -> str:
        if self.is_waiting():
            members = self.store.selected.isotherms
            what = counted(members) if members else "the ramp’s isotherms"
            return tag("p", f"Superposing {what}…", css="verdict")
        return super().in_words()

    def refresh(self) -> None:
        sample = self.store.selected
        self.controls.refresh()
        super().refresh()
        set_visible(self.start.layout, not sample.superposed)
        if not sample.superposed:
            self.start.refresh()

    def listen(self, figure: Plot) -> None:
        if figure.name in CLICKABLE:
            figure.on_event(Tap, partial(self._clicked, figure))

    def _clicked(self, figure: Plot, click: Tap) -> None:
        if (master := self.store.selected.master) is None:
            return
        if isinstance(master.alignment, TimeAlignment):
            positions, x, y = drawn_points(master, self.units)
            chosen = positions[clicked_points(x, y, figure, click)]
        else:
            chosen = master.isotherm[clicked_rows(master.spectrum, figure, click, self.units)]
        for position in chosen.tolist():
            self.controls.choose(position)


def scene(
    master: MasterCurve,
    result: Reconstruction | None,
    name: str,
    chosen: int | None,
) -> Scene:
    """Its five plots and G(t), over the table of shifts."""
    stem = master.specimen if master.specimen and name == master.spectrum.label else name
    master = replace(master, spectrum=replace(master.spectrum, label=name))
    plots = dict(master_plots.plots(master, chosen=chosen))
    if result:
        # The fourth place is the last wide one.
        relaxation = {"master_relaxation": sweep.relaxation(result, detail="least")}
        plots = dict(islice(plots.items(), 3)) | relaxation | plots
    summary = replace(master.summary(), verdict=master.headline)
    lawless = master.laws and not master.laws.chosen
    return Scene(
        name=stem,
        subject=master.sweeps,
        summary=summary,
        readouts=[r for r in summary.readouts if not (lawless and r.key.startswith(OF_A_LAW))],
        plots=plots,
        below=tag("div", tag("h2", "Shift factors, with their 95 % intervals"), _shifts(master)),
        results=[master],
    )


def _shifts(master: MasterCurve) -> str:
    rows, names = [], master.names
    misfits = "approximately" if master.grade == "approximate" else "no"
    for n in master.listed:
        shift, error = master.log_shift[n], Z_95 * master.log_shift_error[n]
        cells = ["", "", "too short" if n in master.alignment.too_short else "excluded"]
        if not np.isnan(shift):
            cells = [
                minus(plus_minus(shift, error) if error else f"{shift:g}"),
                f"{master.vertical_shift[n]:.3f}",
                misfits if master.breaking[n] else "yes",
            ]
        rows.append([str(n), names[n], *cells])
    return table(["Position", "Isotherm", "log₁₀ aT", "bT", "Superposes"], rows)


def _refuse(problem: str) -> NoReturn:
    raise InputError(problem)
