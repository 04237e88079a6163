"""The plots of the sandbox and the lessons: a reconstruction beside its exact answer."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import holoviews as hv
import numpy as np

from dashboard.plots import loop, sweep
from dashboard.plots.axes import REVERSED, Axes, Axis, Trace
from dashboard.plots.ranges import Limits, fit, only, reciprocal
from dashboard.plots.styles import (
    BAND,
    BEST,
    DOTTED,
    ELASTIC,
    EXACT,
    FADED,
    GREEN,
    ORANGE,
    THIN,
    VISCOUS,
    Style,
)
from irt_core import Reconstruction
from irt_core.arrays import Floats
from irt_core.moduli.loop import Loop
from irt_core.synthetic.materials import Material

Rivals = Mapping[str, Reconstruction]
"""Two reconstructions of one sweep, by the names of their methods."""

TWIN = Style("line", GREEN, 2, "dashed")
THRESHOLD = replace(TWIN, size=1.5)
RULE = Style("rule", GREEN, 1.5, "dashed")
RIVAL_STYLES = (replace(BEST, size=2), Style("line", ORANGE, 1.5))
DEPARTURE = Axis("Error", "%", log=False)
LEAST_ERROR, MOST_ERROR = 1e-4, 1e3  # per cent
ERROR = Axis("|Error|", "%", limits=(LEAST_ERROR, MOST_ERROR))
RELAXATION, ERROR_OF_RELAXATION = "Relaxation modulus", "Error of G(t)"
EXACT_POINTS = 300
TWINS_FROM, TWINS_DEPTH = 1e-4, 1e4  # rad/s, and the factor below their largest modulus


def relative_error(result: Reconstruction, material: Material) -> Floats:
    """In per cent; infinite once the exact value has underflowed."""
    with np.errstate(all="ignore"):
        return 100 * np.abs(result.modulus / material.relaxation(result.time) - 1)


def moduli(result: Reconstruction, material: Material, closed: Loop | None = None) -> hv.Overlay:
    """The sweep over the exact moduli, and those that came back from a loop."""
    axes = sweep.moduli_axes(result)
    traces = _exact_moduli(axes, EXACT, "Exact", material) + sweep.moduli_traces(axes, result)
    back = loop.recovered_lines(axes, closed) if closed else []
    return axes.plot(result.spectrum.label, traces + back)


def relaxation(result: Reconstruction, material: Material) -> hv.Overlay:
    """G(t) over the exact one."""
    axes = sweep.relaxation_axes(result)
    return axes.plot(RELAXATION, [_exact(axes, material), *sweep.relaxation_traces(axes, result)])


def departures(result: Reconstruction, material: Material) -> hv.Overlay:
    """The points and the curve that the sum runs over, against the exact moduli."""
    given, nodes = result.spectrum, result.resampled
    omega = np.geomspace(given.omega[0], given.omega[-1], 400)
    at_points, between = (material.complex_modulus(w) for w in (given.omega, omega))
    errors = 100 * (given.storage / at_points.real - 1), 100 * (given.loss / at_points.imag - 1)
    limits = fit([sweep.LEAST_RESIDUALS, *errors], log=False)
    axes, points, lines = Axes(sweep.frequency_axis(result), DEPARTURE.within(limits)), [], []
    for name, style, error, eta, exact in (
        ("G′", ELASTIC, errors[0], nodes.double_prime, between.real),
        ("G″", VISCOUS, errors[1], nodes.prime, between.imag),
    ):
        points.append(axes.trace(style, name, given.omega, error))
        summed = 100 * (omega * np.interp(omega, nodes.omega, eta) / exact - 1)
        line = replace(THIN, colour=style.colour)
        lines.append(axes.trace(line, f"{name}, smoothed", omega, summed, legend="Smoothed"))
    return axes.plot("Error of the moduli", points + lines)


def errors(result: Reconstruction, material: Material) -> hv.Overlay:
    """The error of G(t), over the half-width of its band."""
    axes, time, traces = Axes(sweep.time_axis(result), ERROR), result.time, []
    error = relative_error(result, material).clip(LEAST_ERROR, 10 * MOST_ERROR)
    if result.upper is not None:
        reach = 100 * (result.upper - result.modulus) / np.abs(result.modulus)
        traces.append(axes.band(BAND, "95 % band", time, np.full(time.size, LEAST_ERROR), reach))
    traces += [
        axes.trace(BEST, "Trusted", time, only(error, result.trusted)),
        axes.trace(replace(BEST, alpha=FADED), "Not trusted", time, only(error, ~result.trusted)),
    ]
    return axes.plot(ERROR_OF_RELAXATION, traces)


def slopes(result: Reconstruction, time: float) -> hv.Overlay:
    """η′ with the slopes between its points, and the frequency of a chosen time."""
    axes, eta = Axes(sweep.frequency_axis(result), Axis("η′", "Pa·s")), result.measured
    traces = [
        axes.trace(replace(THIN, colour=ORANGE), "Slopes", eta.omega, eta.prime, legend=""),
        axes.trace(VISCOUS, "η′ = G″/ω", eta.omega, eta.prime),
        axes.rule(RULE, "ω = 1/t", np.array([1 / time])),
    ]
    return axes.plot("Viscosity", traces)


def shares(
    result: Reconstruction, material: Material, time: float, omega: Floats, values: Floats
) -> hv.Overlay:
    """What the interval around each ω gives to G(t) at a chosen time, and the running sum."""
    axes = Axes(sweep.frequency_axis(result), Axis("Share of G(t)", "Pa", log=False))
    stems = np.repeat(omega, 3), np.outer(values, [0, 1, np.nan]).ravel()
    traces = [
        axes.trace(Style("line", ORANGE, 4), "Share of an interval", *stems),
        axes.trace(BEST, "Sum so far", omega, values.cumsum()),
        axes.trace(EXACT, "Exact G(t)", omega[[0, -1]], np.full(2, material.relaxation(time))),
        axes.rule(RULE, "ω = 1/t", np.array([1 / time])),
    ]
    return axes.plot("Shares", traces)


def summed_shares(result: Reconstruction, material: Material, time: float) -> hv.Overlay:
    """The η′ branch, and the chosen time."""
    axes = sweep.relaxation_axes(result)
    curve = _curve(axes, BEST, "Sum of the shares", result.time, result.from_eta_prime)
    rule = axes.rule(RULE, "Time t", np.array([time]))
    return axes.plot(RELAXATION, [_exact(axes, material), *curve, rule])


def tail(result: Reconstruction, material: Material) -> hv.Overlay:
    """G(t) down to the paper's threshold, with its tail in full."""
    axes = _down_to_threshold(result, material, "G(t)")
    curve = _curve(axes, BEST, "G(t)", result.time, result.modulus)
    return axes.plot(RELAXATION, [_exact(axes, material), *curve, _threshold(axes, result)])


def tail_error(result: Reconstruction, material: Material) -> hv.Overlay:
    """The error in Pa, beside the paper's estimates of it."""
    axes, time = _down_to_threshold(result, material, "|Error|"), result.time
    floor = time[[0, -1]], result.error_floor[[0, -1]]
    traces = [
        _exact(axes, material),
        axes.trace(THIN, "Error", time, np.abs(result.modulus - material.relaxation(time))),
        _threshold(axes, result),
        axes.trace(replace(DOTTED, colour=GREEN), "1/t floor", *floor),
    ]
    return axes.plot(ERROR_OF_RELAXATION, traces)


def rival_viscosities(result: Reconstruction, material: Material, rivals: Rivals) -> hv.Overlay:
    """η″ between the points, by each method."""
    axes, eta = Axes(sweep.frequency_axis(result), Axis("η″", "Pa·s")), result.measured
    omega, exact, between = _between_points(result, material, rivals)
    traces = [axes.trace(EXACT, "Exact", omega, exact)]
    for style, name, values in zip(RIVAL_STYLES, rivals, between, strict=True):
        traces.append(axes.trace(style, name, omega, values, fit=False))
    traces.append(axes.trace(ELASTIC, "η″ = G′/ω", eta.omega, eta.double_prime))
    return axes.plot("Viscosity", traces)


def rival_departures(result: Reconstruction, material: Material, rivals: Rivals) -> hv.Overlay:
    """The error of η″ between the points, by each method."""
    axes = Axes(sweep.frequency_axis(result), DEPARTURE)
    omega, exact, between = _between_points(result, material, rivals)
    traces = [
        axes.trace(style, name, omega, 100 * (values / exact - 1))
        for style, name, values in zip(RIVAL_STYLES, rivals, between, strict=True)
    ]
    return axes.plot("Error of η″", traces)


def rival_relaxations(result: Reconstruction, material: Material, rivals: Rivals) -> hv.Overlay:
    """G(t) by each method."""
    axes = sweep.relaxation_axes(result)
    traces = [_exact(axes, material)]
    for style, (name, rival) in zip(RIVAL_STYLES, rivals.items(), strict=True):
        traces += _curve(axes, style, name, rival.time, rival.modulus)
    return axes.plot(RELAXATION, traces)


def rival_errors(result: Reconstruction, material: Material, rivals: Rivals) -> hv.Overlay:
    """The error of G(t) by each method."""
    axes = Axes(sweep.time_axis(result), ERROR)
    traces = [
        axes.trace(style, name, rival.time, relative_error(rival, material))
        for style, (name, rival) in zip(RIVAL_STYLES, rivals.items(), strict=True)
    ]
    return axes.plot(ERROR_OF_RELAXATION, traces)


def twin_moduli(result: Reconstruction, material: Material, twin: Material) -> hv.Overlay:
    """The sweep over the moduli of two materials, drawn far below its frequencies."""
    (frequencies, heights), usual = _twin_limits(result, material), sweep.moduli_axes(result)
    axes = Axes(usual.x.within(frequencies), usual.y.within(heights))
    traces = _exact_moduli(axes, EXACT, "Exact", material)
    traces += _exact_moduli(axes, TWIN, "Longer chains", twin)
    return axes.plot(result.spectrum.label, traces + sweep.moduli_traces(axes, result))


def twin_relaxation(result: Reconstruction, material: Material, twin: Material) -> hv.Overlay:
    """G(t) over those of two materials, drawn far beyond its times."""
    (frequencies, heights), usual = _twin_limits(result, material), sweep.relaxation_axes(result)
    axes = Axes(usual.x.within(reciprocal(frequencies)), usual.y.within(heights))
    traces = [_exact(axes, material, EXACT, "Exact"), _exact(axes, twin, TWIN, "Longer chains")]
    return axes.plot(RELAXATION, traces + sweep.relaxation_traces(axes, result))


def _across(axes: Axes) -> Floats:
    assert axes.x.limits
    return np.geomspace(*axes.x.limits, EXACT_POINTS)


def _exact(axes: Axes, material: Material, style: Style = EXACT, name: str = "Exact G(t)") -> Trace:
    time = _across(axes)
    return axes.trace(style, name, time, material.relaxation(time), fit=False)


def _exact_moduli(axes: Axes, style: Style, name: str, material: Material) -> list[Trace]:
    """G′ and G″ under one entry of the legend."""
    omega = _across(axes)
    modulus = material.complex_modulus(omega)
    return [
        axes.trace(style, f"{name} {g}", omega, values, legend=name, fit=False)
        for g, values in (("G′", modulus.real), ("G″", modulus.imag))
    ]


def _curve(axes: Axes, style: Style, name: str, time: Floats, values: Floats) -> list[Trace]:
    dotted = replace(DOTTED, colour=style.colour)
    return [
        axes.trace(style, name, time, values),
        axes.trace(dotted, f"−{name}", time, -values, legend=REVERSED),
    ]


def _down_to_threshold(result: Reconstruction, material: Material, label: str) -> Axes:
    limits = fit([material.relaxation(result.time[:1]), np.array([result.threshold / 10])])
    return Axes(sweep.time_axis(result), Axis(label, "Pa", limits=limits))


def _threshold(axes: Axes, result: Reconstruction) -> Trace:
    return axes.trace(THRESHOLD, "Threshold", result.time[[0, -1]], np.full(2, result.threshold))


def _between_points(
    result: Reconstruction, material: Material, rivals: Rivals
) -> tuple[Floats, Floats, Sequence[Floats]]:
    """Close frequencies, the exact η″ at them, and that of each rival."""
    omega = np.geomspace(result.measured.omega[0], result.measured.omega[-1], 600)
    nodes = [rival.resampled for rival in rivals.values()]
    between = [np.interp(omega, each.omega, each.double_prime) for each in nodes]
    return omega, material.complex_modulus(omega).real / omega, between


def _twin_limits(result: Reconstruction, material: Material) -> tuple[Limits, Limits]:
    frequencies = TWINS_FROM, sweep.frequency_limits(result)[1]
    top = np.abs(material.complex_modulus(np.geomspace(*frequencies, EXACT_POINTS))).max()
    return frequencies, fit([np.array([top / TWINS_DEPTH, top])])
