"""The moduli and the G(t) of several sweeps, each in a colour of its own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import holoviews as hv
import numpy as np

from dashboard.plots.axes import CHOSEN, OMEGA, TIME, Axes, Axis, Plots, Strand
from dashboard.plots.measured import reference_name, some_of
from dashboard.plots.names import CROWD
from dashboard.plots.ranges import Limits, every, only, reciprocal, union
from dashboard.plots.styles import MARKERS, PALETTE, Style
from dashboard.plots.sweep import Phase, frequency_limits, phase_axis, phase_of
from irt_core import Reconstruction
from irt_core.arrays import Floats, Indices
from irt_core.data.measurements import Reference

POINTS, HALO = Style("points", size=6), Style("line", size=11, alpha=0.2)
MOST_MARKERS = 150
MOST_REFERENCES = 40


@dataclass(frozen=True)
class Member:
    """One of the samples. `number` chooses its look, and a `shaded` one stands out."""

    number: int
    name: str
    result: Reconstruction
    references: Sequence[Reference] = ()
    shaded: bool = False
    colour: str = ""


def look(number: int, colour: str = "") -> tuple[Style, Style]:
    """The markers and the line of a sample. Those of one colour differ in both."""
    lap, place = divmod(number, len(PALETTE))
    marker = MARKERS[number % len(MARKERS)]
    return (
        Style("points", colour or PALETTE[place], 6, marker=marker),
        Style(
            "line",
            colour or PALETTE[place],
            dash=("solid", "dashed", "dotted")[0 if colour else lap % 3],
        ),
    )


def symbols(members: Sequence[Member]) -> list[str]:
    """G, E or both."""
    return sorted({member.result.spectrum.symbol for member in members}, reverse=True)


def moduli(members: Sequence[Member], which: str = "both") -> hv.Overlay:
    """`which` is "both", "storage" or "loss"."""
    marks = {"both": "′″", "storage": "′", "loss": "″"}[which]
    y = Axis(", ".join(g + mark for g in symbols(members) for mark in marks), "Pa")
    axes, traces, shaded = Axes(OMEGA.within(_frequencies(members)), y), [], []
    for mark in marks:
        strands = []
        for member in members:
            sweep = member.result.spectrum
            values = sweep.storage if mark == "′" else sweep.loss
            strands.append(_points(member, sweep.symbol + mark, values))
        traces.append(axes.family(replace(POINTS, hollow=mark == "″"), f"Moduli{mark}", strands))
        shaded += _shaded(members, strands)
    title = "Moduli: storage filled, loss open" if which == "both" else "Moduli"
    return axes.plot(title, [*traces, axes.family(HALO, CHOSEN, shaded)])


def phase(members: Sequence[Member], which: Phase) -> Plots:
    """The plot of tan δ or of δ, by its name."""
    title, y = phase_axis(which)
    axes = Axes(OMEGA.within(_frequencies(members)), y)
    strands = [_points(m, y.label, phase_of(m.result.spectrum, which)) for m in members]
    return {f"samples_{which}": axes.plot(title, [axes.family(POINTS, y.label, strands)])}


def relaxation(members: Sequence[Member]) -> hv.Overlay:
    """The size of the trusted part of each G(t), and the first `MOST_REFERENCES` references."""
    y = Axis(", ".join(f"{g}(t)" for g in symbols(members)), "Pa")
    axes = Axes(TIME.within(reciprocal(_frequencies(members))), y)
    strands, by_dash = [], dict[Style, list[Strand]]()
    looks: dict[Reference, tuple[str, str]] = {}
    for member in members:
        result, (_, line) = member.result, look(member.number, member.colour)
        size = np.abs(only(result.modulus, result.trusted))
        strands.append(Strand(member.name, line.colour, result.time, size))
        by_dash.setdefault(Style(dash=line.dash), []).append(strands[-1])
        for n, reference in enumerate(member.references, member.number):
            looks.setdefault(reference, (line.colour, MARKERS[n % len(MARKERS)]))
    legend = "References" if len(looks) >= CROWD else None
    references = [
        Strand(reference_name(reference, n), colour, *some_of(reference), legend, marker)
        for n, (reference, (colour, marker)) in enumerate(list(looks.items())[:MOST_REFERENCES])
    ]
    traces = [
        *(axes.family(style, y.label, own) for style, own in by_dash.items()),
        axes.family(replace(POINTS, hollow=True), "References", references, fit=False),
        axes.family(HALO, CHOSEN, _shaded(members, strands)),
    ]
    return axes.plot("Relaxation modulus", traces)


def _points(member: Member, quantity: str, values: Floats) -> Strand:
    rows, (style, _) = _rows(member.result), look(member.number, member.colour)
    omega, name = member.result.spectrum.omega, f"{member.name}: {quantity}"
    return Strand(name, style.colour, omega[rows], values[rows], member.name, style.marker)


def _shaded(members: Sequence[Member], strands: Sequence[Strand]) -> list[Strand]:
    return [
        replace(strand, name=f"{strand.name} (selected)", legend=strand.entry)
        for member, strand in zip(members, strands, strict=True)
        if member.shaded
    ]


def _frequencies(members: Sequence[Member]) -> Limits:
    return union(*(frequency_limits(member.result) for member in members))


def _rows(result: Reconstruction) -> Indices:
    """Some of the rows in use, in order of frequency."""
    omega = result.spectrum.omega
    rows = np.arange(omega.size)[every(omega.size, MOST_MARKERS)]
    excluded = [*result.left_out, *(row for run in result.set_aside for row in run.rows)]
    rows = rows[~np.isin(rows, excluded)]
    return rows[np.argsort(omega[rows])]
