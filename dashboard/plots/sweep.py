"""The plots of a reconstruction: from the moduli of a sweep to its G(t)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import holoviews as hv
import numpy as np

from dashboard.plots.axes import OMEGA, REVERSED, TIME, Axes, Axis, Plots, Trace
from dashboard.plots.excluded import shade
from dashboard.plots.measured import (
    moduli_axis,
    moduli_points,
    reference_points,
    rows_in_use,
    title_of,
)
from dashboard.plots.ranges import Limits, every, fit, only, reciprocal, spread, with_neighbours
from dashboard.plots.styles import (
    BAND,
    BEST,
    DOTTED,
    ELASTIC,
    FADED,
    GREEN,
    GREY,
    LEFT_OUT,
    ORANGE,
    PINK,
    SKY,
    THIN,
    VISCOUS,
    Style,
)
from irt_core import Reconstruction, Spectrum
from irt_core.arrays import Floats
from irt_core.data.measurements import Reference
from irt_core.data.result import Result
from irt_core.data.viscosity import slope_jumps

Detail = Literal["least", "plain", "all"]
"""The best estimate alone; with what the paper draws beside it; with the Maxwell fit and all."""
Phase = Literal["tan", "delta"]

PHASE = Style("points", GREEN, 5.5)
MAXWELL = Style("line", GREEN, 1.5, "dashed")
COSINE_BRANCH = Style("line", ORANGE, 2.6, "dashed")
NEGATIVE_CURVE = replace(DOTTED, colour=PINK)
WEAK_NEGATIVE_CURVE = replace(NEGATIVE_CURVE, alpha=0.7)  # any paler, its dots would vanish
EXCLUDED_ABOVE = Style("points", PINK, 11, marker="x", hollow=True)
EXCLUDED_BELOW = replace(EXCLUDED_ABOVE, colour=GREEN)
DISAGREEMENT = Style("line", GREEN, 2.5)
RESIDUAL = Axis("Residual", "%", log=False)
CURVE_POINTS = 300
ROOM_BEYOND_TRUSTED = 0.3  # of its own decades
LEAST_ROOM, MOST_ROOM = 2, 30  # factors
FURTHEST_REFERENCE = 10  # the factor beyond the trusted part up to which the axis follows one
LEAST_RESIDUALS = np.array([-1.0, 1.0])  # per cent; any closer, exact data would look alarming
TOLERANCE_MARGIN = 1.15  # the axis shows this much of the tolerance, so that its edges are seen


def plots(result: Reconstruction, references: Sequence[Reference] = ()) -> Plots:
    """The data and G(t), and the plots that show how it came about."""
    found = {
        "moduli": moduli(result),
        "relaxation": relaxation(result, references),
        "viscosity": viscosity(result),
    }
    return found | (
        {"check": consistency(result)} if result.consistency else {"jumps": jumps(result)}
    )


def in_print(result: Reconstruction, with_input: bool, alone: bool) -> Plots:
    """G(t) without its workings, after the moduli if they are wanted."""
    given = {"moduli": moduli(result, detail="plain")} if with_input else {}
    return given | {"relaxation": relaxation(result, detail="plain" if alone else "least")}


def frequency_axis(result: Reconstruction) -> Axis:
    """Around every point of the sweep, in use or not, so that excluding some moves nothing."""
    return OMEGA.within(frequency_limits(result))


def time_axis(result: Reconstruction) -> Axis:
    """The times 1/ω of `frequency_axis`."""
    return TIME.within(reciprocal(frequency_limits(result)))


def frequency_limits(result: Reconstruction) -> Limits:
    """Those of `frequency_axis`."""
    omega = result.spectrum.omega
    return fit([omega[every(omega.size)], result.measured.omega[[0, -1]]], margin=0.045)


def moduli_axes(result: Reconstruction) -> Axes:
    """G′ and G″ against ω."""
    return Axes(frequency_axis(result), moduli_axis(result.spectrum.symbol))


def moduli_traces(axes: Axes, result: Reconstruction, detail: Detail = "plain") -> list[Trace]:
    """The points of the sweep, and with all detail the Maxwell fit."""
    sweep, mode = result.spectrum, result.maxwell_shown
    traces = moduli_points(axes, sweep, result.left_out, result.discounted)
    for run in result.set_aside:
        rows = np.array(run.rows)
        omega, values = (
            np.tile(sweep.omega[rows], 2),
            np.append(sweep.storage[rows], sweep.loss[rows]),
        )
        style = EXCLUDED_ABOVE if run.at_the_top else EXCLUDED_BELOW
        traces.append(axes.trace(style, run.name, omega, np.abs(values)))
    if detail == "all" and mode and result.crossover:
        omega = np.geomspace(result.measured.omega[0], 10 * result.crossover, 60)
        for mark, fitted in zip("′″", mode.moduli(omega), strict=True):
            name = f"Maxwell {result.spectrum.symbol}{mark}"
            traces.append(axes.trace(MAXWELL, name, omega, fitted, legend="Maxwell fit", fit=False))
    return traces


def moduli(result: Reconstruction, title: str = "", detail: Detail = "all") -> hv.Overlay:
    """G′ and G″, and what became of the points that were not simply used."""
    axes = moduli_axes(result)
    traces = [*moduli_traces(axes, result, detail), shade(axes, result)]
    return axes.plot(title or title_of(result.spectrum), traces)


def relaxation_axes(result: Reconstruction, references: Sequence[Reference] = ()) -> Axes:
    """Around the trusted part of G(t) with its band, and enough beyond it to see how it fails."""
    size, time = np.abs(result.modulus), result.time
    trusted = result.trusted if result.trusted.any() else size >= size.max() / 1e4
    lowest, highest = size[trusted].min(), size[trusted].max()
    edges = [edge for edge in (result.lower, result.upper) if edge is not None]
    with np.errstate(all="ignore"):
        room = np.clip((highest / lowest) ** ROOM_BEYOND_TRUSTED, LEAST_ROOM, MOST_ROOM)
    values = [
        v.clip(lowest / room, highest * room)
        for v in (size, *(e[trusted & (e > 0)] for e in edges))
    ]
    for reference in references:
        shared = (reference.time >= time[trusted][0]) & (reference.time <= time[trusted][-1])
        measured = reference.modulus[shared][every(shared.sum())]
        near = (measured > lowest / FURTHEST_REFERENCE) & (measured < highest * FURTHEST_REFERENCE)
        values.append(measured[near])
    if result.paper_mode and result.settings["show_threshold"]:
        values.append(np.clip([result.threshold], lowest / 1e3, size.max()))
    return Axes(time_axis(result), Axis(f"{result.spectrum.symbol}(t)", "Pa", limits=fit(values)))


def relaxation_traces(
    axes: Axes,
    result: Reconstruction,
    references: Sequence[Reference] = (),
    detail: Detail = "plain",
) -> list[Trace]:
    """G(t), faded where it cannot be trusted, with all that it is judged against."""
    t, trusted = result.time, result.trusted
    cosine, sine = result.from_eta_prime, result.from_eta_double_prime
    g, as_in_paper = f"{result.spectrum.symbol}(t)", result.paper_mode and detail != "least"
    curves = [(BEST, g, result.modulus)]
    if as_in_paper:
        curves = [(BEST, f"{g} from η″", sine), (COSINE_BRANCH, f"{g} from η′", cosine)]
    doubt = f": {_in_a_sentence(missed.label)}" if (missed := result.departure) else ""
    traces = [
        axes.trace(style, name, t, only(values, trusted), legend=name + doubt * (style is BEST))
        for style, name, values in curves
    ]
    if result.lower is not None and result.upper is not None:
        traces.append(axes.band(BAND, "95 % band", t, result.lower, result.upper))
    faded = "Below threshold" if result.paper_mode else "Unreliable"
    doubtful = with_neighbours(~trusted)
    for style, name, values in curves:
        pale = replace(style, alpha=FADED, size=2)
        tail = axes.trace(pale, f"{faded}: {name}", t, only(values, doubtful), legend=faded)
        firm, weak = only(-values, trusted), only(-values, ~trusted)
        entry = faded if tail is None else REVERSED  # the legend must say what fading means
        traces += [
            tail,
            axes.trace(NEGATIVE_CURVE, f"−{name}", t, firm, legend=REVERSED),
            axes.trace(WEAK_NEGATIVE_CURVE, f"{faded}: −{name}", t, weak, legend=entry),
        ]
    traces += reference_points(axes, references, [result.spectrum.label])
    if detail == "all" and not result.paper_mode:
        for colour, name, values in ((ORANGE, "η′ branch", cosine), (SKY, "η″ branch", sine)):
            traces.append(
                axes.trace(replace(DOTTED, colour=colour), name, t, only(values, trusted))
            )
    if detail == "all" and (mode := result.maxwell_shown):
        late = t[t > mode.tau / 10][::3]
        traces.append(axes.trace(MAXWELL, "Maxwell tail", late, mode.relaxation(late)))
    if as_in_paper and result.settings["show_threshold"]:
        ends, level, floor = t[[0, -1]], np.full(2, result.threshold), result.error_floor[[0, -1]]
        traces.append(axes.trace(replace(MAXWELL, colour=GREY), "Threshold", ends, level))
        traces.append(axes.trace(replace(DOTTED, colour=GREY), "1/t floor", ends, floor))
    return traces


def _in_a_sentence(label: str) -> str:
    """In lower case, unless it starts with an acronym."""
    return label if label[:2].isupper() else label.lower()


def relaxation(
    result: Reconstruction,
    references: Sequence[Reference] = (),
    title: str = "Relaxation modulus",
    detail: Detail = "all",
) -> hv.Overlay:
    """G(t) with its band, or with the paper's threshold."""
    axes = relaxation_axes(result, references)
    return axes.plot(title, relaxation_traces(axes, result, references, detail))


def viscosity(result: Reconstruction) -> hv.Overlay:
    """η′ and η″ as measured, as interpolated, and on some of the nodes of the sum."""
    axes = Axes(frequency_axis(result), Axis("η′, η″", "Pa·s"))
    measured, nodes = result.measured, result.resampled
    edges, rows = measured.omega[[0, -1]], spread(measured.omega)
    first, last = np.searchsorted(nodes.omega, edges)
    inside = np.linspace(first, min(last, nodes.omega.size - 1), CURVE_POINTS).astype(int)
    some = every(nodes.omega.size, CURVE_POINTS // 2)
    points, lines, dots = [], [], []
    for name, style, values, conditioned in (
        ("η′", VISCOUS, measured.prime, nodes.prime),
        ("η″", ELASTIC, measured.double_prime, nodes.double_prime),
    ):
        line, dot = replace(THIN, colour=style.colour), Style("points", style.colour, 2.5)
        points.append(axes.trace(style, name, measured.omega[rows], values[rows]))
        x, y = nodes.omega[inside], conditioned[inside]
        lines.append(
            axes.trace(line, f"{name} interpolated", x, y, legend="Interpolated", fit=False)
        )
        x, y = nodes.omega[some], conditioned[some]
        dots.append(axes.trace(dot, f"{name} resampled", x, y, legend="Resampled", fit=False))
    rule = axes.rule(Style("rule", GREY, 1, "dashed"), "Edges", np.array(result.valid_range))
    return axes.plot("Viscosity", [*points, *lines, *dots, rule])


def jumps(result: Reconstruction) -> hv.Overlay:
    """|Δa| of the measured points and of the nodes of the sum."""
    axes = Axes(frequency_axis(result), Axis("|Δa|", "Pa·s²"))
    omega, *raw = slope_jumps(result.measured)
    nodes, *processed = slope_jumps(result.resampled)
    inside = np.flatnonzero((nodes >= result.measured.omega[0]) & (nodes <= omega[-1]))
    rows = inside[every(inside.size, CURVE_POINTS)]
    points, lines = [], []
    for name, style, before, after in zip(
        ("η′", "η″"), (VISCOUS, ELASTIC), raw, processed, strict=True
    ):
        points.append(axes.trace(style, f"{name} raw", omega, np.abs(before)))
        line, size = replace(THIN, colour=style.colour), np.abs(after[rows])
        lines.append(axes.trace(line, f"{name} processed", nodes[rows], size, legend="Processed"))
    return axes.plot("Slope jumps", points + lines)


def phase_axis(which: Phase) -> tuple[str, Axis]:
    """The title of a plot of tan δ or of δ, and its vertical axis."""
    if which == "tan":
        return "Loss tangent", Axis("tan δ")
    return "Phase angle", Axis("δ", "°", log=False)


def phase_of(sweep: Spectrum, which: Phase) -> Floats:
    """tan δ, or δ in degrees."""
    with np.errstate(all="ignore"):
        if which == "tan":
            return sweep.loss / sweep.storage
        return np.degrees(np.arctan2(sweep.loss, sweep.storage))


def phase(result: Reconstruction, which: Phase) -> hv.Overlay:
    """The phase of the measured points."""
    title, y = phase_axis(which)
    axes, sweep = Axes(frequency_axis(result), y), result.spectrum
    values, (used, unused) = phase_of(sweep, which), rows_in_use(sweep.omega, result.left_out)
    traces = [
        axes.trace(PHASE, y.label, sweep.omega[used], values[used], legend=""),
        axes.trace(LEFT_OUT, "Excluded", sweep.omega[unused], values[unused]),
    ]
    return axes.plot(title, traces)


def consistency_of(results: Sequence[Result]) -> list[hv.Overlay]:
    """The plots of all the Kramers–Kronig checks behind these results, under their names."""
    behind = [getattr(result, "result", result) for result in results]
    return [
        consistency(result, title_of(result.spectrum))
        for result in behind
        if isinstance(result, Reconstruction) and result.consistency
    ]


def consistency(result: Reconstruction, title: str = "Kramers–Kronig") -> hv.Overlay:
    """The Kramers–Kronig residuals in per cent, and the line that the verdict judged.

    The check is passed if that line, the effect on G(t), stays within the grey band.
    """
    check, g = result.consistency, result.spectrum.symbol
    assert check
    storage, loss = 100 * check.storage_residual, 100 * check.loss_residual
    effect, reach = 100 * check.disagreement, 100 * check.tolerance
    room = TOLERANCE_MARGIN * reach
    limits = fit([storage, loss, effect, -room, room], log=False)
    axes = Axes(frequency_axis(result), RESIDUAL.within(limits))
    traces = [
        axes.band(replace(BAND, colour=GREY), "Tolerance", check.omega, -reach, reach),
        axes.trace(ELASTIC, f"{g}′", check.omega, storage),
        axes.trace(VISCOUS, f"{g}″", check.omega, loss),
    ]
    if check.applies:
        style = DISAGREEMENT if check.passed else replace(DISAGREEMENT, colour=PINK)
        traces.append(axes.trace(style, f"Effect on {g}(t)", check.omega, effect))
    return axes.plot(title, traces)
