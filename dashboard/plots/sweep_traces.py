"""What the plots of a reconstruction show."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dashboard.plots.live import Limits, fit
from dashboard.plots.traces import (
    BLUE,
    GOLD,
    GREEN,
    GREY,
    MARKERS,
    ORANGE,
    PINK,
    SKY,
    Style,
    Trace,
    every,
    only,
)
from irt_core import Reconstruction
from irt_core.arrays import Floats
from irt_core.data.measurements import Reference
from irt_core.data.viscosity import slope_jumps
from irt_core.relaxation.comparison import trusted
from irt_core.relaxation.result import Consistency

# η″ = G′/ω and η′ = G″/ω, so each pair has one colour and one marker in every plot.
ELASTIC = Style("points", BLUE, 5.5)
VISCOUS = Style("points", ORANGE, 5, marker="square", hollow=True)
LEFT_OUT = Style("points", GREY, 8, marker="x", hollow=True)
DISCOUNTED = Style("points", PINK, 12, hollow=True)
NEGATIVE = Style("points", PINK, 7, marker="inverted_triangle")
BEST = Style("line", BLUE, 2.5)
MAXWELL = Style("line", GREEN, 1.5, "dashed")
THIN = Style("line", size=1.5)
DOTTED = Style("line", size=1.5, dash="dotted")
REFERENCE_COLOURS = (GREY, GOLD, SKY, GREEN, PINK)

CURVE_POINTS = 300
REFERENCE_POINTS = 60
DECADES_BELOW_TRUSTED = 1.5


def frequency_limits(result: Reconstruction) -> Limits:
    """Around every point of the sweep, in use or not, so that leaving some out moves nothing."""
    omega = result.spectrum.omega
    return fit([omega[every(omega.size)], result.measured.omega[[0, -1]]], margin=0.045)


def moduli(result: Reconstruction) -> list[Trace]:
    """G′ and G″, what became of the points that were not simply used, and the Maxwell fit."""
    spectrum, g = result.spectrum, result.spectrum.symbol
    rows = np.arange(spectrum.omega.size)[every(spectrum.omega.size)]
    left_out = np.isin(rows, result.left_out)
    used = rows[~left_out]

    def both(chosen: np.ndarray) -> tuple[Floats, Floats]:
        values = np.concatenate([spectrum.storage[chosen], spectrum.loss[chosen]])
        return np.tile(spectrum.omega[chosen], 2), values

    omega, values = both(used)
    x, y = both(rows[left_out])
    traces = [
        Trace(ELASTIC, f"{g}′", spectrum.omega[used], spectrum.storage[used]),
        Trace(VISCOUS, f"{g}″", spectrum.omega[used], spectrum.loss[used]),
        Trace(NEGATIVE, "Negative, sign reversed", omega, -values),
        Trace(LEFT_OUT, "Left out", x, np.abs(y)),
    ]
    x, y = both(np.array(result.discounted, int))
    traces.append(Trace(DISCOUNTED, "Discounted", x, np.abs(y)))
    if result.maxwell and result.crossover:
        omega = np.geomspace(result.measured.omega[0], 10 * result.crossover, 60)
        for mark, fitted in zip("′″", result.maxwell.moduli(omega), strict=True):
            label = f"Maxwell {g}{mark}"
            traces.append(Trace(MAXWELL, label, omega, fitted, legend="Maxwell fit", fit=False))
    return traces


def relaxation(result: Reconstruction, references: Sequence[Reference] = ()) -> list[Trace]:
    """G(t), faded where it cannot be trusted, with all that it is judged against."""
    t, g, sure = result.time, f"{result.spectrum.symbol}(t)", trusted(result)
    doubtful = np.convolve(~sure, [1, 1, 1], "same") > 0  # one more point joins the two parts
    cosine, sine = result.from_eta_prime, result.from_eta_double_prime
    if result.reliable is None:
        curves = [
            (BEST, f"{g} from η″", sine),
            (Style("line", ORANGE, 2.6, "dashed"), f"{g} from η′", cosine),
        ]
    else:
        curves = [(BEST, g, result.modulus)]
    traces = [Trace(style, label, t, only(values, sure)) for style, label, values in curves]
    if result.lower is not None and result.upper is not None:
        band = Style("band", BLUE, alpha=0.2)
        traces.append(Trace(band, "95 % band", t, result.lower, result.upper, fit=False))
    faded = "Below threshold" if result.reliable is None else "Unreliable"
    for style, label, values in curves:
        pale, dotted = replace(style, alpha=0.3, size=2), replace(DOTTED, colour=PINK)
        traces.append(Trace(pale, f"{faded}: {label}", t, only(values, doubtful), legend=faded))
        traces.append(Trace(dotted, f"−{label}", t, -values, legend="Negative, sign reversed"))
    traces += reference_traces(references)
    if result.reliable is not None:
        for colour, name, values in ((ORANGE, "η′ branch", cosine), (SKY, "η″ branch", sine)):
            traces.append(Trace(replace(DOTTED, colour=colour), name, t, values))
    if result.maxwell:
        late = t[t > result.maxwell.tau / 10][::3]
        traces.append(Trace(MAXWELL, "Maxwell tail", late, result.maxwell.relaxation(late)))
    if result.reliable is None and result.settings["show_threshold"]:
        ends, floor = t[[0, -1]], result.error_floor[[0, -1]]
        level = np.full(2, result.threshold)
        traces.append(Trace(replace(MAXWELL, colour=GREY), "Threshold", ends, level))
        traces.append(Trace(replace(DOTTED, colour=GREY), "1/t floor", ends, floor))
    return traces


def relaxation_limits(result: Reconstruction) -> Limits:
    """The trusted part of the curve, and enough below it to see how it fails."""
    size, sure = np.abs(result.modulus), trusted(result)
    lowest = size[sure].min() if sure.any() else size.max() / 1e4
    values = [np.maximum(size, lowest / 10**DECADES_BELOW_TRUSTED)]
    if result.reliable is None and result.settings["show_threshold"]:
        values.append(np.clip([result.threshold], lowest / 1e3, size.max()))
    return fit(values)


def reference_traces(references: Sequence[Reference]) -> list[Trace]:
    """Measured or exact G(t), thinned evenly in ln t so that the curve behind stays visible."""
    traces = []
    for n, reference in enumerate(references):
        colour = REFERENCE_COLOURS[n % len(REFERENCE_COLOURS)]
        style = Style("points", colour, 6, marker=MARKERS[n % len(MARKERS)], hollow=True)
        time, modulus = reference.time, reference.modulus
        rows = np.flatnonzero(np.isfinite(time) & (time > 0) & (modulus > 0))
        if rows.size > 2 * REFERENCE_POINTS:
            x = np.log(time[rows])
            bins = ((x - x.min()) / (np.ptp(x) or 1) * REFERENCE_POINTS).astype(np.uint8)
            rows = rows[np.unique(bins, return_index=True)[1]]
        label = reference.label or f"Reference {n + 1}"
        traces.append(Trace(style, label, time[rows], modulus[rows], fit=False))
    return traces


def viscosity(result: Reconstruction) -> list[Trace]:
    """η′ and η″ as measured, as interpolated, and on some of the nodes of the sum."""
    measured, nodes = result.measured, result.resampled
    edges = measured.omega[[0, -1]]
    first, last = np.searchsorted(nodes.omega, edges)
    inside = np.linspace(first, min(last, nodes.omega.size - 1), CURVE_POINTS).astype(int)
    some = every(nodes.omega.size, CURVE_POINTS // 2)
    points, lines, dots = [], [], []
    for name, style, values, conditioned in (
        ("η′", VISCOUS, measured.prime, nodes.prime),
        ("η″", ELASTIC, measured.double_prime, nodes.double_prime),
    ):
        line, dot = replace(THIN, colour=style.colour), Style("points", style.colour, 2.5)
        points.append(Trace(style, name, measured.omega, values))
        x, y = nodes.omega[inside], conditioned[inside]
        lines.append(Trace(line, f"{name} interpolated", x, y, legend="Interpolated", fit=False))
        x, y = nodes.omega[some], conditioned[some]
        dots.append(Trace(dot, f"{name} resampled", x, y, legend="Resampled", fit=False))
    rule = Trace(Style("rule", GREY, 1, "dashed"), "Band edges", edges, edges, fit=False)
    return [*points, *lines, *dots, rule]


def jumps(result: Reconstruction) -> list[Trace]:
    """|Δa| of the measured points and of the nodes of the sum."""
    omega, *raw = slope_jumps(result.measured)
    nodes, *processed = slope_jumps(result.resampled)
    inside = np.flatnonzero((nodes >= result.measured.omega[0]) & (nodes <= omega[-1]))
    rows = inside[every(inside.size, CURVE_POINTS)]
    points, lines = [], []
    for name, style, before, after in zip(
        ("η′", "η″"), (VISCOUS, ELASTIC), raw, processed, strict=True
    ):
        points.append(Trace(style, f"{name} raw", omega, np.abs(before)))
        line, size = replace(THIN, colour=style.colour), np.abs(after[rows])
        lines.append(Trace(line, f"{name} processed", nodes[rows], size, legend="Processed"))
    return points + lines


def residuals(check: Consistency, symbol: str) -> list[Trace]:
    """The Kramers–Kronig residuals in per cent, over what noise alone would give."""
    edges, reach = check.omega[[0, -1]], np.full(2, 200 * check.scatter)
    return [
        Trace(Style("band", GREY, alpha=0.2), "Scatter (2σ)", edges, -reach, reach),
        Trace(ELASTIC, f"{symbol}′", check.omega, 100 * check.storage_residual),
        Trace(VISCOUS, f"{symbol}″", check.omega, 100 * check.loss_residual),
    ]
