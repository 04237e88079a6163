"""A temperature ramp: its moduli and tan δ against temperature, with the glass transition."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import holoviews as hv
import numpy as np

from dashboard.plots.axes import Axes, Axis, Plots, Strand, Trace
from dashboard.plots.ranges import every
from dashboard.plots.styles import GREY, PALETTE, PINK, Style
from dashboard.plots.temperature import temperature_colours
from irt_core import GlassTransition, InputError, TemperatureRamp, glass_transition
from irt_core.arrays import Complexes, Floats
from irt_core.data.measurements import ZERO_CELSIUS, Reference

CELSIUS = Axis("T", "°C", log=False)
FILLED = Style("points", size=4)
OPEN = Style("points", size=3.5, marker="square", hollow=True)
TANGENTS = Style("line", GREY, 1.5, dash="dashed")
MARK = Style("points", PINK, 13, hollow=True)
MOST_POINTS = 600  # of all frequencies together, for one quantity


def plots(transition: GlassTransition, references: Sequence[Reference] = ()) -> Plots:
    """Both moduli, and tan δ."""
    return {"ramp_moduli": moduli(transition), "ramp_tan_delta": loss_tangent(transition)}


def measured_plots(ramp: TemperatureRamp, references: Sequence[Reference] = ()) -> Plots:
    """Those of a ramp as it was read; an empty plot if none of its rows is usable."""
    try:
        return plots(glass_transition(ramp))
    except InputError:
        return {"ramp_moduli": _moduli_axes(ramp.symbol).plot("Temperature ramp", [])}


def moduli(transition: GlassTransition) -> hv.Overlay:
    """G′ and G″, the tangents that meet at the onset, and the peak of G″."""
    g, n = transition.ramp.symbol, transition.quoted
    axes, (kelvin, level) = _moduli_axes(g), transition.tangents[n]
    celsius, peak = kelvin - ZERO_CELSIUS, transition.loss_peak[[n]]
    onset, at_peak = f"Tg, {g}′ onset", _at(transition, peak).imag
    traces = [
        _family(axes, FILLED, transition, f"{g}′", np.real, listed=True),
        _family(axes, OPEN, transition, f"{g}″", np.imag, listed=True),
        axes.trace(TANGENTS, "Tangents", celsius, level, legend="", fit=False),
        axes.trace(replace(MARK, marker="diamond"), onset, celsius[[1]], level[[1]]),
        axes.trace(
            replace(MARK, marker="triangle"), f"Tg, {g}″ peak", peak - ZERO_CELSIUS, at_peak
        ),
    ]
    return axes.plot("Temperature ramp: storage filled, loss open", traces)


def loss_tangent(transition: GlassTransition) -> hv.Overlay:
    """tan δ, and its peak."""
    axes = Axes(CELSIUS, Axis("tan δ", log=False))
    peak = transition.tan_delta_peak[[transition.quoted]]
    traces = [
        _family(axes, FILLED, transition, "tan δ", _tan_delta, listed=False),
        axes.trace(MARK, "Tg, tan δ peak", peak - ZERO_CELSIUS, _tan_delta(_at(transition, peak))),
    ]
    return axes.plot("Loss tangent", traces)


def _moduli_axes(g: str) -> Axes:
    return Axes(CELSIUS, Axis(f"{g}′, {g}″", "Pa"))


def _tan_delta(modulus: Complexes) -> Floats:
    return modulus.imag / modulus.real


def _at(transition: GlassTransition, kelvin: Floats) -> Complexes:
    known = np.isfinite(kelvin).all()
    isochrone = transition.isochrones[transition.quoted]
    return isochrone(kelvin) if known else np.full(1, complex(np.nan, np.nan))


def _family(
    axes: Axes,
    style: Style,
    transition: GlassTransition,
    quantity: str,
    part: Callable[[Complexes], Floats],
    *,
    listed: bool,
) -> Trace:
    count = len(transition.isochrones)
    colours = PALETTE[:1] if count == 1 else temperature_colours(range(count))
    strands = []
    for isochrone, colour in zip(transition.isochrones, colours, strict=True):
        rows = every(isochrone.kelvin.size, max(MOST_POINTS // count, 50))
        x, y = isochrone.kelvin[rows] - ZERO_CELSIUS, part(isochrone.measured[rows])
        name = ": ".join(filter(None, [isochrone.name, quantity]))
        strands.append(Strand(name, colour, x, y, legend=isochrone.name or quantity))
    return axes.family(style, quantity, strands, listed=listed)
