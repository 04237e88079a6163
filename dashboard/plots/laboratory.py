"""The plots of the relaxation spectrum, and of where the material's properties are read."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dashboard.plots import sweep
from dashboard.plots.axes import Axes, Axis, Plots
from dashboard.plots.ranges import fit, only, with_neighbours
from dashboard.plots.styles import BAND, BEST, FADED, GREEN, GREY, PINK, Style
from irt_core import MaterialProperties, RelaxationSpectrum
from irt_core.data.measurements import Reference

CROSSOVER = Style("points", PINK, 13, marker="diamond", hollow=True)
PLATEAU = Style("line", GREEN, 1.8, "dashed")
CHOSEN = Style("rule", GREY, 1.5, "dotted")
FALL_SHOWN = 30  # the factor below the least reliable H to which the axis follows the rest
DISCRETE_FALL_SHOWN = 1e4  # the same below the highest H, if none is reliable


def spectrum_plots(spectrum: RelaxationSpectrum, references: Sequence[Reference] = ()) -> Plots:
    """H(τ) with its band, faded where it cannot be trusted."""
    tau, h, reliable = spectrum.tau, spectrum.density, spectrum.reliable
    least = h[reliable].min() / FALL_SHOWN if reliable.any() else h.max() / DISCRETE_FALL_SHOWN
    limits = fit([h.clip(least), spectrum.lower[reliable], spectrum.upper[reliable]])
    axes = Axes(
        replace(sweep.time_axis(spectrum.source), label="τ"), Axis("H(τ)", "Pa", limits=limits)
    )
    near = with_neighbours(reliable)  # elsewhere the band can span decades, and would fill the plot
    traces = [
        axes.trace(BEST, "H(τ)", tau, only(h, reliable)),
        axes.band(BAND, "95 % band", tau, only(spectrum.lower, near), only(spectrum.upper, near)),
        axes.trace(
            replace(BEST, alpha=FADED, size=2),
            "Unreliable",
            tau,
            only(h, with_neighbours(~reliable)),
        ),
    ]
    return {"spectrum": axes.plot("Relaxation spectrum", traces)}


def property_plots(found: MaterialProperties, references: Sequence[Reference] = ()) -> Plots:
    """The moduli, with the chosen frequency, the crossover and the plateau modulus."""
    axes = sweep.moduli_axes(found.source)
    traces = sweep.moduli_traces(axes, found.source)
    if found.crossover and found.crossover_modulus:
        place = np.array([found.crossover]), np.array([found.crossover_modulus])
        traces.append(axes.trace(CROSSOVER, "Crossover", *place))
    if found.plateau_modulus:
        across, level = found.source.measured.omega[[0, -1]], np.full(2, found.plateau_modulus)
        traces.append(axes.trace(PLATEAU, "Plateau modulus", across, level))
    if found.omega and found.complex_viscosity:
        traces.append(axes.rule(CHOSEN, found.frequency, np.array([found.omega])))
    return {"properties": axes.plot("Moduli", traces)}
