"""The plots of what is made from G(t): a Prony series, and the creep compliance."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import holoviews as hv
import numpy as np

from dashboard.plots import sweep
from dashboard.plots.axes import Axes, Axis, Plots, Strand, Trace
from dashboard.plots.master import LOSS, MOST_POINTS, STORAGE
from dashboard.plots.ranges import every, fit, only, with_neighbours
from dashboard.plots.styles import BAND, BEST, ELASTIC, FADED, GREEN, GREY, THIN, VISCOUS, Style
from dashboard.plots.temperature import temperature_colours
from irt_core import InputError, MaterialCard, check_card
from irt_core.arrays import Complexes, Floats
from irt_core.data.measurements import Reference
from irt_core.derived.creep import CreepCompliance
from irt_core.derived.series import PronySeries

SERIES = Style("line", GREEN, BEST.size + 0.1, "dashed")  # the wider line is drawn in front
TERM = Style("line", GREEN, 1, alpha=0.55)
LEAST_ERRORS = np.array([-0.5, 0.5])  # per cent; any closer, a fine series would look alarming
POINTS_OF_A_TERM = 40
STICK_DECADES = 1.0  # from the smallest modulus down to the frame


def series_plots(series: PronySeries, references: Sequence[Reference] = ()) -> Plots:
    """The series over G(t) and over the moduli, its error, and its terms."""
    return {
        "prony_relaxation": over_relaxation(series, references),
        "prony_error": error(series),
        "prony_moduli": over_moduli(series),
        "prony_terms": sticks(series),
    }


def plots(series: PronySeries, references: Sequence[Reference] = ()) -> Plots:
    """The plots of the card that its settings ask for, or without one its own."""
    try:
        return card_plots(check_card(series), references)
    except InputError:
        return series_plots(series, references)


def card_plots(card: MaterialCard, references: Sequence[Reference] = ()) -> Plots:
    """Those of its series; with several isotherms, the card over them leads."""
    leading = {"card_isotherms": over_isotherms(card)} if len(card.checks) > 1 else {}
    return {**leading, **series_plots(card.series, references)}


def over_isotherms(card: MaterialCard) -> hv.Overlay:
    """G′ and G″ from the card's printed numbers, through each isotherm as it was measured."""
    g, checks = card.series.symbol, card.checks
    axes = Axes(Axis("Measured ω", "rad/s"), Axis(f"{g}′ filled, {g}″ open", "Pa"))
    colours = temperature_colours([check.temperature or 0 for check in checks])

    def family(style: Style, name: str, field: str, part: Callable[[Complexes], Floats]) -> Trace:
        strands = []
        for check, colour in zip(checks, colours, strict=True):
            rows = every(check.omega.size, MOST_POINTS // len(checks))
            x, y = check.omega[rows], part(getattr(check, field)[rows])
            strands.append(Strand(f"{check.name}: {name}", colour, x, y, legend=check.name))
        return axes.family(style, name, strands)

    traces = [
        family(STORAGE, f"{g}′", "measured", np.real),
        family(LOSS, f"{g}″", "measured", np.imag),
        family(THIN, f"Card’s {g}′", "computed", np.real),
        family(THIN, f"Card’s {g}″", "computed", np.imag),
    ]
    return axes.plot("Card over the data", traces)


def creep_plots(creep: CreepCompliance, references: Sequence[Reference] = ()) -> Plots:
    """J(t) with its band, faded where it cannot be trusted."""
    t, j, name = creep.time, creep.compliance, f"{creep.symbol}(t)"
    axes = Axes(sweep.time_axis(creep.source), Axis(name, "1/Pa"))
    doubtful = only(j, with_neighbours(~creep.reliable))
    traces = [
        axes.trace(BEST, name, t, only(j, creep.reliable)),
        axes.band(BAND, "95 % band", t, creep.lower, creep.upper),
        axes.trace(replace(BEST, alpha=FADED, size=2), "Unreliable", t, doubtful),
    ]
    return {"creep_compliance": axes.plot("Creep compliance", traces)}


def over_relaxation(series: PronySeries, references: Sequence[Reference] = ()) -> hv.Overlay:
    """The series and each of its terms, over the model-free G(t)."""
    source = series.source
    axes, t = sweep.relaxation_axes(source), source.time
    # One line with gaps, since each further one costs the page a renderer.
    elapsed = np.append(np.geomspace(0.02, 30, POINTS_OF_A_TERM), np.nan)
    times, terms = np.outer(series.tau, elapsed), np.outer(series.modulus, np.exp(-elapsed))
    traces = [
        *sweep.relaxation_traces(axes, source, references, "least"),
        axes.trace(SERIES, "Prony series", t, series.relaxation(t)),
        axes.trace(TERM, "Maxwell modes", times.ravel(), terms.ravel()),
    ]
    if series.fitted_times != (t[0], t[-1]):
        rule = Style("rule", GREY, 1, "dashed")
        traces.append(axes.rule(rule, "Times fitted", np.array(series.fitted_times)))
    return axes.plot(f"Prony series over {series.symbol}(t)", traces)


def over_moduli(series: PronySeries) -> hv.Overlay:
    """The series' G′ and G″ through the measured points."""
    source = series.source
    axes, omega = sweep.moduli_axes(source), 1 / source.time[every(source.time.size, 300)]
    traces, modulus = sweep.moduli_traces(axes, source), series.complex_modulus(omega)
    for mark, points, values in ("′", ELASTIC, modulus.real), ("″", VISCOUS, modulus.imag):
        line, name = replace(THIN, colour=points.colour), f"Series {series.symbol}{mark}"
        traces.append(axes.trace(line, name, omega, values, legend="Series", fit=False))
    return axes.plot("Series and moduli", traces)


def error(series: PronySeries) -> hv.Overlay:
    """The series' distance from G(t) in per cent, over G(t)'s own band."""
    source = series.source
    assert source.upper is not None
    t, modulus = source.time, only(source.modulus, series.checked)
    distance = 100 * (series.relaxation(t) / modulus - 1)
    reach = 100 * np.abs(source.upper / modulus - 1)
    usual = 1.5 * np.nanmedian(reach, keepdims=True)
    limits = fit([distance, -distance, usual, -usual, LEAST_ERRORS], log=False)
    axes = Axes(sweep.time_axis(source), Axis("Error", "%", log=False, limits=limits))
    traces = [
        axes.trace(replace(SERIES, dash="solid", size=1.8), "Series", t, distance),
        axes.band(BAND, "95 % band", t, -reach, reach),
    ]
    return axes.plot(f"Error against {series.symbol}(t)", traces)


def sticks(series: PronySeries) -> hv.Overlay:
    """Each term's modulus at its relaxation time, and a solid's equilibrium modulus."""
    tau, modulus, g = series.tau, series.modulus, series.symbol
    across = fit([tau, np.array(series.fitted_times)])
    moduli = np.append(modulus, series.equilibrium or modulus[0])
    upward = fit([moduli, moduli / 10**STICK_DECADES])
    axes = Axes(Axis("τ", "s", limits=across), Axis(f"{g}ᵢ", "Pa", limits=upward))
    stems = np.column_stack([np.full(tau.size, upward[0]), modulus, np.full(tau.size, np.nan)])
    level = np.full(2, series.equilibrium)
    traces = [
        axes.trace(Style("points", GREEN, 6), "Terms", tau, modulus),
        axes.trace(
            replace(THIN, colour=GREEN), "Sticks", tau.repeat(3), stems.ravel(), legend="Terms"
        ),
        axes.trace(Style("line", GREY, 1.5, "dashed"), f"{g}ₑ", np.array(across), level),
    ]
    return axes.plot("Terms", traces)
