"""Responses other than a modulus: permittivity, impedance, susceptibility or any other."""

from dataclasses import replace
from typing import Any

import numpy as np
import param
from panel.viewable import Viewable

from dashboard.page.widgets import box, control
from dashboard.plots.live import Limits, fit
from dashboard.plots.sweep_traces import BEST, DOTTED, ELASTIC, LEFT_OUT, THIN, VISCOUS
from dashboard.plots.traces import BLUE, GREY, ORANGE, PINK, SKY, Axis, Style, Trace, every, only
from dashboard.text import shorten
from dashboard.views.relaxation import OMEGA, TIME
from dashboard.views.scene import EXACT, Picture, Scene, in_words, signed
from dashboard.views.scene_view import Request, SceneView
from irt_core import Response, Settings
from irt_core.arrays import Complexes, Floats
from irt_core.response.inversion import time_response
from irt_core.response.result import TimeResponse
from irt_core.synthetic.examples import example, examples

WIDE = 20
SMOOTHED = replace(THIN, colour=GREY)


class ResponseView(SceneView):
    """The kernel in time of the chosen response."""

    key, title = "response", "Responses"
    takes = (Response,)
    has_settings = True
    in_link = ("scale",)
    upload = (
        "Open a response",
        "Frequency with ε′ and ε″, Z′ and ±Z″, χ′ and χ″, or real and imaginary parts; "
        "or a Gamry, BioLogic or Novocontrol export.",
    )
    invitation = (
        "Open a dielectric, impedance or optical spectrum, or any causal response.",
        "The sum that gives G(t) gives its kernel in time. The high-frequency constant and any DC "
        "conductivity are reported apart.",
    )
    examples = tuple(entry.key for entry in examples("response"))

    scale = param.Selector(
        default="auto",
        objects={
            "To suit the data": "auto",
            "Logarithmic": "log",
            "Linear": "linear",
        },
        label="Vertical axes",
    )

    def sidebar(self) -> Viewable:
        return box(control(self.param.scale))

    def request(self) -> Request | None:
        sample = self.store.chosen
        if not isinstance(sample.measurement, Response):
            return None
        return scene, sample.measurement, sample.settings, self.scale, sample.example


def scene(response: Response, settings: dict[str, Any], scale: str, key: str = "") -> Scene:
    """Both parts, the kernel and the complex plane. `key` names the example, if it is one."""
    result = time_response(response, Settings(**settings))
    kind, name = result.kind, response.label or "Unnamed"
    sure = result.value[result.reliable]
    log = scale == "log" or (scale == "auto" and bool((sure > 0).all()))
    # A real part that varies little, as ε′ often does, would look flat on a logarithmic axis.
    size = np.abs(np.delete(response.value.real, result.left_out))
    log_real = log and (scale == "log" or bool(size.max() > WIDE * size.min()))
    prefix = "log" if log_real else "mixed" if log else "linear"
    real, imaginary, plane = _spectrum(result, prefix, (log_real, log))
    return Scene(
        name=name,
        subject=response,
        words=in_words(
            result.verdict, [f"{kind.title}: {kind.convention}", *result.notes], response.notes
        ),
        readouts=result.readouts,
        window=fit([response.omega]),
        pictures=(
            replace(real, title=shorten(name, 40)),
            _kernel(result, f"{prefix}_kernel", log, example(key).kernel if key else None),
            imaginary,
            plane,
        ),
        results=[result],
    )


def _spectrum(result: TimeResponse, prefix: str, logs: tuple[bool, bool]) -> list[Picture]:
    """Each part against frequency, and one against the other, in the field's own signs."""
    response, kind = result.response, result.kind
    rows = np.arange(response.omega.size)[every(response.omega.size)]
    unused = np.isin(rows, result.left_out)
    used, left_out = rows[~unused], rows[unused]
    nodes = np.flatnonzero(
        (result.omega * result.time[-1] >= 1) & (result.omega * result.time[0] <= 1)
    )
    nodes = nodes[every(nodes.size)]

    def parts(values: Complexes) -> tuple[Floats, Floats]:
        return values.real, kind.imaginary_sign * values.imag

    measured, smoothed = parts(response.value), parts(result.conditioned[nodes])
    labels, pictures = (kind.real_label, kind.imaginary_label), []
    for n, (part, style) in enumerate([("real", ELASTIC), ("imaginary", VISCOUS)]):
        log = logs[n]
        x, y, out = response.omega[used], measured[n][used], measured[n][left_out]
        traces = [
            Trace(SMOOTHED, "As summed", result.omega[nodes], smoothed[n], fit=False),
            *(signed(style, labels[n], x, y) if log else [Trace(style, labels[n], x, y)]),
            Trace(LEFT_OUT, "Left out", response.omega[left_out], np.abs(out) if log else out),
        ]
        axis, title = Axis(labels[n], kind.unit, log), f"{part.capitalize()} part"
        pictures.append(Picture(f"{prefix}_{part}", title, OMEGA, axis, traces))
    points = Trace(ELASTIC, "Measured", measured[0][used], measured[1][used])
    across, up = (Axis(label, kind.unit, log=False) for label in labels)
    traces = [Trace(SMOOTHED, "As summed", *smoothed, fit=False), points]
    limits = fit([points.x], log=False)
    return [
        *pictures,
        Picture(f"{prefix}_plane", "Complex plane", across, up, traces, None, limits),
    ]


def _kernel(
    result: TimeResponse, name: str, log: bool, exact: tuple[Floats, Floats] | None
) -> Picture:
    t, kind, sure = result.time, result.kind, result.reliable
    f, doubtful = kind.kernel_label, np.convolve(~sure, [1, 1, 1], "same") > 0
    traces = [
        Trace(Style("band", BLUE, alpha=0.2), "Error band", t, result.lower, result.upper),
        *([Trace(EXACT, f"Exact {f}", *exact)] if exact else []),
        Trace(replace(DOTTED, colour=SKY), f"from {kind.real_label}", t, result.from_real),
        Trace(
            replace(DOTTED, colour=ORANGE), f"from {kind.imaginary_label}", t, result.from_imaginary
        ),
        Trace(BEST, f, t, only(result.value, sure)),
        Trace(replace(BEST, alpha=0.3), "Unreliable", t, only(result.value, doubtful)),
    ]
    if log:
        traces.append(
            Trace(replace(DOTTED, colour=PINK), f"−{f}, where negative", t, -result.value)
        )
    y = Axis(f, kind.kernel_unit, log)
    return Picture(name, "Kernel", TIME, y, traces, _limits(result, log))


def _limits(result: TimeResponse, log: bool) -> Limits:
    """The reliable part of the kernel, and on a logarithmic axis a decade below it."""
    shown = result.value[result.reliable] if result.reliable.any() else result.value
    return fit([np.abs(shown), np.abs(shown) / 10] if log else [shown, np.zeros(1)], log)
