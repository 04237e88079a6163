"""The main view: the verdict, the data and G(t), and the plots that show how it came about."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from markupsafe import Markup
from panel.viewable import Viewable

from dashboard.page.sharing import result_downloads
from dashboard.page.store import Store
from dashboard.page.view import View
from dashboard.page.widgets import box
from dashboard.plots import sweep_traces
from dashboard.plots.live import LivePlot, fit, grid, link
from dashboard.plots.traces import Axis, Trace
from dashboard.text import Text, numbers, powers, shorten, tag
from dashboard.views import leaving_out
from irt_core import InputError, Reconstruction, Spectrum
from irt_core.data.measurements import Reference
from irt_core.relaxation.summary import assumptions, readouts, verdict

OMEGA, TIME = Axis("ω", "rad/s"), Axis("t", "s")
HINT = "Click a point to leave it out"
QUICK_BYTES = 2**19  # the picture of more data is prepared away from the event loop


@dataclass(frozen=True, eq=False)
class Picture:
    """The read-outs, and the traces of each plot."""

    numbers: Markup
    moduli: list[Trace]
    relaxation: list[Trace]
    viscosity: list[Trace]
    jumps: list[Trace]
    residuals: list[Trace]


def _picture(result: Reconstruction, references: Sequence[Reference]) -> Picture:
    check = result.consistency
    return Picture(
        numbers(readouts(result, references)),
        sweep_traces.moduli(result),
        sweep_traces.relaxation(result, references),
        sweep_traces.viscosity(result),
        sweep_traces.jumps(result),
        sweep_traces.residuals(check, result.spectrum.symbol) if check else [],
    )


class RelaxationView(View):
    """G(t) of the current sweep."""

    key, title = "relaxation", "G(t)"
    takes = (Spectrum,)
    has_settings = True

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.moduli = LivePlot("moduli", "Moduli", OMEGA, Axis("G′, G″", "Pa"), HINT)
        self.relaxation = LivePlot("relaxation", "G(t)", TIME, Axis("G(t)", "Pa"))
        self.viscosity = LivePlot("viscosity", "Viscosity", OMEGA, Axis("η′, η″", "Pa·s"))
        self.jumps = LivePlot("jumps", "Slope jumps", OMEGA, Axis("|Δa|", "Pa·s²"))
        self.check = LivePlot("check", "Kramers–Kronig", OMEGA, Axis("Residual", "%", log=False))
        link([self.moduli, self.viscosity, self.jumps, self.check], [self.relaxation])
        leaving_out.enable(self.moduli.figure, store)
        self.verdict, self.numbers = Text(), Text()
        plots = self.moduli, self.relaxation, self.viscosity, self.jumps, self.check
        self._plots = grid(*plots, css="workflow")
        self._drawn: object = None
        self._preparing = False
        self._layout = box(
            box(
                self.verdict,
                box(self.numbers, result_downloads(store), css="row spread"),
                css="card",
            ),
            self._plots,
            css="view",
        )

    def refresh(self) -> None:
        sample, result = self.store.shown, self.store.result
        self.verdict.show(self._in_words(result))
        if self._preparing or (result, sample.references) == self._drawn:
            return
        self._drawn, self._preparing = (result, sample.references), True
        large = sample.size > QUICK_BYTES

        def prepared(picture: Picture | InputError) -> None:
            self._preparing = False
            if isinstance(picture, InputError):
                self.store.tell(str(picture))
                return
            self._draw(picture, result, sample.label)
            if large:
                self.store.changed = True  # a newer result may have come meanwhile

        work = partial(_picture, result, sample.references)
        self.store.scheduler.run(work, prepared, "thread" if large else "now")

    def _draw(self, picture: Picture, result: Reconstruction, name: str) -> None:
        sweep, g = result.spectrum, result.spectrum.symbol
        omega = low, high = sweep_traces.frequency_limits(result)
        self.numbers.show(picture.numbers)
        self.moduli.label(shorten(name, 32), OMEGA, Axis(f"{g}′, {g}″", "Pa"))
        self.moduli.draw(picture.moduli, sweep, x_limits=omega)
        self.relaxation.label("Relaxation modulus", TIME, Axis(f"{g}(t)", "Pa"))
        time, modulus = (1 / high, 1 / low), sweep_traces.relaxation_limits(result)
        self.relaxation.draw(picture.relaxation, sweep, x_limits=time, y_limits=modulus)
        self.viscosity.draw(picture.viscosity, sweep, x_limits=omega)
        self.jumps.draw(picture.jumps, sweep, x_limits=omega)
        if residuals := picture.residuals:
            # Never closer than ±1 %, at which exact data would look alarming.
            limits = fit([trace.y for trace in residuals] + [np.array([-1.0, 1.0])], log=False)
            self.check.draw(residuals, sweep, x_limits=omega, y_limits=limits)
        self.check.model.visible = bool(residuals)
        self._plots.object.css_classes = ["plots", "workflow", *["checked"] * bool(residuals)]

    def _in_words(self, result: Reconstruction) -> Markup:
        current, shown = self.store.current, self.store.shown
        if current.problem and not current.busy:
            last = "the last settings that worked" if current is shown else shown.label
            problem = tag("p", f"{current.label}: {current.problem}", css="verdict bad")
            return problem + tag("p", f"The plots and numbers are still those of {last}.")
        if current is not shown:
            return tag("p", f"Computing {current.label}…", css="verdict")
        lines, remarks = [tag("p", powers(verdict(result)), css="verdict")], [assumptions(result)]
        if (check := result.consistency) and check.passed:
            remarks.append(tag("span", check.verdict.replace(" %", "\xa0%"), css="good"))
        elif check:
            lines.append(tag("p", powers(check.verdict), css="warning"))
        remarks += [tag("span", note, css="caution") for note in result.spectrum.notes]
        remarks += map(powers, result.notes)
        lines.append(tag("p", Markup(" ").join(remarks), css="remarks"))
        return Markup().join(lines)

    def __panel__(self) -> Viewable:
        return self._layout
