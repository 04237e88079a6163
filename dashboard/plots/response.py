"""The plots of a response other than a modulus, and of its kernel in time."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import holoviews as hv
import numpy as np

from dashboard.plots.axes import OMEGA, TIME, Axes, Axis, Plots
from dashboard.plots.measured import both_parts, rows_in_use, title_of
from dashboard.plots.ranges import every, fit, only, reciprocal, with_neighbours
from dashboard.plots.styles import (
    BAND,
    BEST,
    DOTTED,
    ELASTIC,
    EXACT,
    FADED,
    GREY,
    LEFT_OUT,
    ORANGE,
    PINK,
    SKY,
    THIN,
    VISCOUS,
)
from irt_core.arrays import Complexes, Floats
from irt_core.data.measurements import Reference
from irt_core.response.result import TimeResponse

Scale = Literal["auto", "log", "linear"]

WIDE = 20  # a real part that varies by less, as ε′ often does, would look flat on a log axis
SMOOTHED = replace(THIN, colour=GREY)


def plots(
    result: TimeResponse,
    references: Sequence[Reference] = (),
    scale: Scale = "auto",
    exact: tuple[Floats, Floats] | None = None,
) -> Plots:
    """Both parts, the kernel and the complex plane. `exact` is a known kernel, with its times."""
    log = scale == "log" or (scale == "auto" and _positive(result))
    size = np.abs(np.delete(result.response.value.real, result.left_out))
    log_real = log and (scale == "log" or bool(size.max() > WIDE * size.min()))
    prefix = "log" if log_real else "mixed" if log else "linear"  # a live plot keeps its scales
    return {
        f"{prefix}_real": part(result, "real", log_real),
        f"{prefix}_kernel": kernel(result, log, exact),
        f"{prefix}_imaginary": part(result, "imaginary", log),
        f"{prefix}_plane": plane(result),
    }


def in_print(result: TimeResponse, with_input: bool, alone: bool) -> Plots:
    """The kernel without its branches, after both parts in one plot if they are wanted."""
    response = result.response
    given = {f"{response.kind}_parts": both_parts(response, result.left_out)} if with_input else {}
    return given | {f"{response.kind}_kernel": kernel(result, _positive(result), branches=False)}


def part(result: TimeResponse, which: Literal["real", "imaginary"], log: bool) -> hv.Overlay:
    """One part against frequency, in the field's own sign."""
    response, kind, real = result.response, result.kind, which == "real"
    label, style = (kind.real_label, ELASTIC) if real else (kind.imaginary_label, VISCOUS)
    axes = Axes(OMEGA.within(fit([response.omega])), Axis(label, kind.unit, log))
    used, unused = rows_in_use(response.omega, result.left_out)
    nodes, conditioned = _as_summed(result)
    measured, summed = (_parts(result, v)[0 if real else 1] for v in (response.value, conditioned))
    out = np.abs(measured[unused]) if log else measured[unused]
    traces = [
        axes.trace(SMOOTHED, "Smoothed", nodes, summed, fit=False),
        *axes.signed(style, label, response.omega[used], measured[used]),
        axes.trace(LEFT_OUT, "Excluded", response.omega[unused], out),
    ]
    return axes.plot(title_of(response) if real else "Imaginary part", traces)


def plane(result: TimeResponse) -> hv.Overlay:
    """One part against the other."""
    response, kind = result.response, result.kind
    axes = Axes(*(Axis(n, kind.unit, log=False) for n in (kind.real_label, kind.imaginary_label)))
    used, _ = rows_in_use(response.omega, result.left_out)
    traces = [
        axes.trace(SMOOTHED, "Smoothed", *_parts(result, _as_summed(result)[1]), fit=False),
        axes.trace(ELASTIC, "Measured", *_parts(result, response.value[used])),
    ]
    return axes.plot("Complex plane", traces)


def kernel(
    result: TimeResponse,
    log: bool,
    exact: tuple[Floats, Floats] | None = None,
    branches: bool = True,
) -> hv.Overlay:
    """The kernel with its band, framed on its reliable part and, if `log`, a decade below."""
    t, kind, value, reliable = result.time, result.kind, result.value, result.reliable
    f, framed = kind.kernel_label, value[reliable] if reliable.any() else value
    limits = fit([np.abs(framed), np.abs(framed) / 10] if log else [framed, np.zeros(1)], log)
    x = TIME.within(reciprocal(fit([result.response.omega])))
    axes = Axes(x, Axis(f, kind.kernel_unit, log, limits))
    traces = [axes.band(BAND, "Error band", t, result.lower, result.upper)]
    if exact:
        traces.append(axes.trace(EXACT, f"Exact {f}", *exact))
    if branches:
        for colour, label, values in (
            (SKY, kind.real_label, result.from_real),
            (ORANGE, kind.imaginary_label, result.from_imaginary),
        ):
            traces.append(axes.trace(replace(DOTTED, colour=colour), f"from {label}", t, values))
    doubtful = only(value, with_neighbours(~reliable))
    legend = f"{f}: {result.departure.label.lower()}" if result.departure else None
    traces.append(axes.trace(BEST, f, t, only(value, reliable), legend=legend))
    traces.append(axes.trace(replace(BEST, alpha=FADED), "Unreliable", t, doubtful))
    if log:
        traces.append(axes.trace(replace(DOTTED, colour=PINK), f"−{f}, where negative", t, -value))
    return axes.plot("Kernel", traces)


def _positive(result: TimeResponse) -> bool:
    return bool((result.value[result.reliable] > 0).all())


def _parts(result: TimeResponse, values: Complexes) -> tuple[Floats, Floats]:
    return values.real, result.kind.imaginary_sign * values.imag


def _as_summed(result: TimeResponse) -> tuple[Floats, Complexes]:
    """Some of the nodes within the measured frequencies, and the smoothed response on them."""
    omega, time = result.omega, result.time
    nodes = np.flatnonzero((omega * time[-1] >= 1) & (omega * time[0] <= 1))
    nodes = nodes[every(nodes.size)]
    return omega[nodes], result.conditioned[nodes]
