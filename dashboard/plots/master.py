"""A master curve, its isotherms, their shifts, and the van Gurp–Palmen plot.

Each plot draws all isotherms as a family, so a hundred cost the page no more models than two.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import holoviews as hv
import numpy as np

from dashboard.plots import master_in_time, ramp
from dashboard.plots.axes import CHOSEN, Axes, Axis, Plots, Strand, Trace
from dashboard.plots.ranges import every, fit
from dashboard.plots.styles import GREY, LEFT_OUT, PINK, Style
from dashboard.plots.temperature import temperature_colours
from irt_core import Spectrum
from irt_core.arrays import Floats, Indices
from irt_core.data.measurements import ZERO_CELSIUS, Reference
from irt_core.data.summary import Z_95
from irt_core.superposition.in_time.alignment import TimeAlignment
from irt_core.superposition.result import MasterCurve
from irt_core.superposition.vertical import density_law

STORAGE = Style("points", size=5)
LOSS = Style("points", size=4.5, marker="square", hollow=True)
UNUSED = replace(LEFT_OUT, size=5)
SHIFT = Style("points", size=8)
BREAKING = Style("points", PINK, 14, hollow=True)
ERROR_BAR = Style("line", GREY, 1.5)
HALO = Style("line", GREY, 12, alpha=0.3)
LAWS = {"WLF": Style("line", GREY, 2), "Arrhenius": Style("line", GREY, 2, dash="dashed")}
MOST_POINTS = 1500  # of all isotherms together, in one plot
LAW_POINTS = 100
LEAST_VERTICAL_RANGE = 0.05

Place = Callable[[int, Indices], tuple[Floats, Floats]]
"""From the position of a sweep and some of its rows, to their x and y."""


def plots(
    master: MasterCurve, references: Sequence[Reference] = (), chosen: int | None = None
) -> Plots:
    """All of them. The isotherm at the position `chosen` is shaded in the master curve."""
    shifts = {"shifts": horizontal_shifts(master), "levels": vertical_shifts(master)}
    if isinstance(master.alignment, TimeAlignment):
        return {**master_in_time.plots(master, colours(master.sweeps), chosen), **shifts}
    if master.transition:  # the ramp is what was measured
        measured = {**ramp.plots(master.transition), "shifts": shifts["shifts"]}
    else:
        measured = {"isotherms": isotherms(master), **shifts}
    return {
        "master": reduced(master, chosen),
        **measured,
        "gurp_palmen": gurp_palmen(master),
    }


def in_print(master: MasterCurve, with_input: bool, alone: bool) -> Plots:
    """Several master curves in one figure show only themselves and their shifts."""
    if with_input and alone:
        return plots(master)
    return {"master": reduced(master), "shifts": horizontal_shifts(master)}


def colours(sweeps: Sequence[Spectrum]) -> list[str]:
    """By temperature; in their order, if they do not differ in that."""
    kelvin = [sweep.temperature or 0.0 for sweep in sweeps]
    return temperature_colours(kelvin if all(kelvin) and np.ptp(kelvin) > 1 else range(len(sweeps)))


def reduced(master: MasterCurve, chosen: int | None = None, *, brief: bool = False) -> hv.Overlay:
    """Both moduli of every isotherm in use, shifted."""
    g = master.spectrum.symbol
    b = "bT·" * (master.alignment.vertical != "none")
    moduli = f"{b}{g}′, {b}{g}″" if brief else f"{b}{g}′ filled, {b}{g}″ open"
    axes = Axes(Axis("aT·ω", "rad/s"), Axis(moduli, "Pa"))
    traces = _moduli(axes, master, 10**master.log_shift, master.vertical_shift, listed=True)
    if chosen is not None and (rows := master.isotherm == chosen).any():
        merged = master.spectrum
        x = np.r_[merged.omega[rows], np.nan, merged.omega[rows]]
        y = np.r_[merged.storage[rows], np.nan, merged.loss[rows]]
        traces.append(axes.trace(HALO, CHOSEN, x, y, legend=""))
    return axes.plot("Master curve", traces)


def isotherms(master: MasterCurve) -> hv.Overlay:
    """The sweeps as they were measured. What the master curve does not use is crossed out."""
    g, ones = master.spectrum.symbol, np.ones(len(master.sweeps))
    axes = Axes(Axis("Measured ω", "rad/s"), Axis(f"{g}′, {g}″", "Pa"))
    used = {isotherm.position: isotherm.rows for isotherm in master.alignment.isotherms}
    omega, storage, loss = np.concatenate(
        [
            np.delete([s.omega, s.storage, s.loss], used.get(n, []), axis=1)
            for n, s in enumerate(master.sweeps)
        ],
        axis=1,
    )
    unused = axes.trace(UNUSED, "Not used", np.tile(omega, 2), np.abs(np.r_[storage, loss]))
    return axes.plot("Isotherms as measured", [*_moduli(axes, master, ones, ones), unused])


def gurp_palmen(master: MasterCurve) -> hv.Overlay:
    """δ against |G*|. No horizontal shift changes it, so it tests superposition by itself."""
    g = master.spectrum.symbol
    axes = Axes(Axis(f"|{g}*|", "Pa"), Axis("δ", "°", log=False))

    def place(n: int, rows: Indices) -> tuple[Floats, Floats]:
        storage, loss = master.sweeps[n].storage[rows], master.sweeps[n].loss[rows]
        return np.hypot(storage, loss), np.degrees(np.arctan2(loss, storage))

    return axes.plot(
        "van Gurp–Palmen", [axes.family(STORAGE, "δ", _strands(master, "δ", place), listed=False)]
    )


def horizontal_shifts(master: MasterCurve) -> hv.Overlay:
    """log a_T with its 95 % interval, and both laws."""
    across, x = _abscissa(master)
    axes, y = Axes(across, Axis("log₁₀ aT", log=False)), master.log_shift
    reach, gap = Z_95 * master.log_shift_error, np.full(x.size, np.nan)
    bars = np.ravel([x, x, gap], "F"), np.ravel([y - reach, y + reach, gap], "F")
    traces = [
        _one_each(axes, master, "log₁₀ aT", x, y),
        axes.trace(ERROR_BAR, "95 % interval", *bars, legend=""),
    ]
    if master.laws and (measured := master.alignment.temperature) is not None:
        kelvin = np.linspace(measured[0], measured[-1], LAW_POINTS)
        traces += [
            axes.trace(LAWS[w.name], w.name, kelvin - ZERO_CELSIUS, w.log_shift(kelvin), fit=False)
            for w in master.laws.both
        ]
    label = "Approximate" if master.grade == "approximate" else "Does not superpose"
    breaking = axes.trace(BREAKING, label, x[master.breaking], y[master.breaking])
    return axes.plot("Horizontal shift", [*traces, breaking])


def vertical_shifts(master: MasterCurve) -> hv.Overlay:
    """b_T, beside the change of ρT that is usual for a melt."""
    across, x = _abscissa(master)
    y, law = master.vertical_shift, np.empty((2, 0))
    if master.reference and (measured := master.alignment.temperature) is not None:
        kelvin = np.linspace(measured[0], measured[-1], LAW_POINTS)
        ln_b_t = density_law(kelvin) - density_law(np.array(master.reference))
        law = np.array([kelvin - ZERO_CELSIUS, np.exp(ln_b_t)])
    least = np.array([1 - LEAST_VERTICAL_RANGE, 1 + LEAST_VERTICAL_RANGE])
    axes = Axes(across, Axis("bT", log=False, limits=fit([y, law[1], least], log=False)))
    traces = [_one_each(axes, master, "bT", x, y), axes.trace(LAWS["Arrhenius"], "By ρT", *law)]
    return axes.plot("Vertical shift", traces)


def _abscissa(master: MasterCurve) -> tuple[Axis, Floats]:
    if master.celsius is None:
        return Axis("Sweep, counted from 0", log=False), np.arange(len(master.sweeps), dtype=float)
    return Axis("T", "°C", log=False), master.celsius


def _one_each(axes: Axes, master: MasterCurve, quantity: str, x: Floats, y: Floats) -> Trace:
    strands = _strands(master, quantity, lambda n, _: (x[[n]], y[[n]]))
    return axes.family(SHIFT, quantity, strands, listed=False)


def _moduli(
    axes: Axes, master: MasterCurve, across: Floats, up: Floats, *, listed: bool = False
) -> list[Trace]:
    def family(style: Style, name: str, columns: Sequence[Floats]) -> Trace:
        def place(n: int, rows: Indices) -> tuple[Floats, Floats]:
            return across[n] * master.sweeps[n].omega[rows], up[n] * columns[n][rows]

        return axes.family(style, name, _strands(master, name, place), listed=listed)

    g = master.spectrum.symbol
    return [
        family(STORAGE, f"{g}′", [sweep.storage for sweep in master.sweeps]),
        family(LOSS, f"{g}″", [sweep.loss for sweep in master.sweeps]),
    ]


def _strands(master: MasterCurve, quantity: str, place: Place) -> list[Strand]:
    used, colour = master.alignment.isotherms, colours(master.sweeps)
    return [
        Strand(
            f"{i.name}: {quantity}",
            colour[i.position],
            *place(i.position, i.rows[every(i.rows.size, MOST_POINTS // len(used))]),
            legend=i.name,
        )
        for i in used
    ]
