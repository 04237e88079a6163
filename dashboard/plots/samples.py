"""The moduli and the G(t) of several sweeps, each in a colour of its own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import holoviews as hv
import numpy as np

from dashboard.plots.axes import OMEGA, TIME, Axes, Axis, Trace
from dashboard.plots.measured import reference_points
from dashboard.plots.ranges import Limits, every, only, reciprocal, union
from dashboard.plots.styles import GREY, MARKERS, PALETTE, Style
from dashboard.plots.sweep import frequency_limits
from irt_core import Reconstruction
from irt_core.arrays import Floats, Indices
from irt_core.data.measurements import Reference

HALO = Style("line", GREY, 11, alpha=0.25)
MOST_MARKERS = 150
MOST_REFERENCES = 40
CROWD = 5  # from this many samples on, the legends are kept short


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
    axes, traces = Axes(OMEGA.within(_frequencies(members)), y), []
    for member in members:
        sweep, rows, (filled, _) = (
            member.result.spectrum,
            _rows(member.result),
            look(member.number, member.colour),
        )
        parts = {"′": (filled, sweep.storage), "″": (replace(filled, hollow=True), sweep.loss)}
        for mark in marks:
            (style, values), name = parts[mark], f"{member.name}: {sweep.symbol}{mark}"
            traces += _traces(axes, member, style, name, sweep.omega[rows], values[rows])
    return axes.plot("Moduli: storage filled, loss hollow" if which == "both" else "Moduli", traces)


def relaxation(members: Sequence[Member]) -> hv.Overlay:
    """The size of the trusted part of each G(t), and the first `MOST_REFERENCES` references."""
    y = Axis(", ".join(f"{g}(t)" for g in symbols(members)), "Pa")
    axes, traces = Axes(TIME.within(reciprocal(_frequencies(members))), y), []
    styles: dict[Reference, Style] = {}
    for member in members:
        result, (points, line) = member.result, look(member.number, member.colour)
        size = np.abs(only(result.modulus, result.trusted))
        traces += _traces(axes, member, line, member.name, result.time, size)
        for n, reference in enumerate(member.references, member.number):
            marker = MARKERS[n % len(MARKERS)]
            styles.setdefault(reference, replace(points, marker=marker, hollow=True))
    legend = "References" if len(styles) >= CROWD else None
    for n, reference in enumerate(list(styles)[:MOST_REFERENCES]):
        traces.append(reference_points(axes, reference, n, styles[reference], legend))
    return axes.plot("Relaxation modulus", traces)


def _traces(
    axes: Axes, member: Member, style: Style, name: str, x: Floats, y: Floats
) -> list[Trace]:
    halo = axes.trace(HALO, f"{name} (chosen)", x, y, legend="") if member.shaded else None
    return [halo, axes.trace(style, name, x, y, legend=member.name)]


def _frequencies(members: Sequence[Member]) -> Limits:
    return union(*(frequency_limits(member.result) for member in members))


def _rows(result: Reconstruction) -> Indices:
    """Some of the rows in use, in order of frequency."""
    omega = result.spectrum.omega
    rows = np.arange(omega.size)[every(omega.size, MOST_MARKERS)]
    rows = rows[~np.isin(rows, result.left_out)]
    return rows[np.argsort(omega[rows])]
