"""Measurements as they came."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import holoviews as hv
import numpy as np

from dashboard.notation import powers
from dashboard.plots.axes import OMEGA, REVERSED, TIME, Axes, Axis, Plots, Trace
from dashboard.plots.ranges import fit, one_in_each_bin, only, spread, thinned
from dashboard.plots.styles import (
    ELASTIC,
    GOLD,
    GREEN,
    GREY,
    LEFT_OUT,
    MARKERS,
    NEGATIVE,
    ORANGE,
    PINK,
    SKY,
    VISCOUS,
    Style,
)
from dashboard.text import shorten
from irt_core import Creep, Relaxation, Response, Spectrum, StepStrain
from irt_core.arrays import Floats, Indices
from irt_core.data.measurements import Measurement, Reference
from irt_core.response.kinds import KINDS

RECORD = Style("points", ORANGE, 5, hollow=True)
DISCOUNTED = Style("points", PINK, 12, hollow=True)
REFERENCE = Style("points", GREY, 6, hollow=True)
REFERENCE_COLOURS = (GREY, GOLD, SKY, GREEN, PINK)
REFERENCE_POINTS = 50
SLIGHTLY_NEGATIVE = 0.01  # of the largest value: that is noise, and not the curve's own swing
LONGEST_TITLE = 32


def title_of(measurement: Measurement) -> str:
    """Its name, short enough for the title of a plot."""
    unnamed = "Pasted cells" if measurement.origin else "Unnamed"
    return shorten(measurement.label or unnamed, LONGEST_TITLE)


def moduli_axis(symbol: str) -> Axis:
    """For G′ and G″, or E′ and E″."""
    return Axis(f"{symbol}′, {symbol}″", "Pa")


def moduli_points(
    axes: Axes, sweep: Spectrum, left_out: Sequence[int] = (), discounted: Sequence[int] = ()
) -> list[Trace]:
    """G′ and G″, and what became of the points that were not simply used."""
    used, unused = rows_in_use(sweep.omega, left_out)

    def both(rows: Indices) -> tuple[Floats, Floats]:
        values = np.concatenate([sweep.storage[rows], sweep.loss[rows]])
        return np.tile(sweep.omega[rows], 2), values

    def marked(style: Style, name: str, rows: Indices) -> Trace:
        omega, values = both(rows)
        return axes.trace(style, name, omega, np.abs(values))

    omega, values = both(used)
    return [
        axes.trace(ELASTIC, f"{sweep.symbol}′", sweep.omega[used], sweep.storage[used]),
        axes.trace(VISCOUS, f"{sweep.symbol}″", sweep.omega[used], sweep.loss[used]),
        axes.trace(NEGATIVE, REVERSED, omega, -values),
        marked(LEFT_OUT, "Excluded", unused),
        marked(DISCOUNTED, "Discounted", np.array(discounted, int)),
    ]


def rows_in_use(omega: Floats, left_out: Sequence[int]) -> tuple[Indices, Indices]:
    """As many rows as can be drawn: those in use, and those left out."""
    rows = spread(omega)
    unused = np.isin(rows, left_out)
    return rows[~unused], rows[unused]


def reference_points(
    axes: Axes, references: Sequence[Reference], samples: Collection[str] = ()
) -> list[Trace]:
    """Each measured or exact G(t), under an entry that no other has, nor any of the `samples`."""
    traces, entries = [], list(samples)
    for number, reference in enumerate(references):
        colour, marker = (each[number % len(each)] for each in (REFERENCE_COLOURS, MARKERS))
        entry = name = reference_name(reference, number)
        if name in samples:
            entry = f"σ/γ of {name}" if isinstance(reference, StepStrain) else f"{name}, recorded"
        entries.append(f"{entry} ({number + 1})" if entry in entries else entry)
        style = replace(REFERENCE, colour=colour, marker=marker)
        traces.append(axes.trace(style, name, *some_of(reference), legend=entries[-1], fit=False))
    return traces


def reference_name(reference: Reference, number: int) -> str:
    """Its label; or, without one, its place counted from 0."""
    return reference.label or f"Reference {number + 1}"


def some_of(reference: Reference) -> tuple[Floats, Floats]:
    """Its times and moduli, thinned evenly in ln t so that the curve behind stays visible."""
    time, modulus = reference.time, reference.modulus
    rows = np.flatnonzero(np.isfinite(time) & (time > 0) & (modulus > 0))
    if rows.size > 2 * REFERENCE_POINTS:
        rows = one_in_each_bin(only(time, modulus > 0), REFERENCE_POINTS)
    return time[rows], modulus[rows]


def moduli(sweep: Spectrum) -> hv.Overlay:
    """A frequency sweep."""
    axes = Axes(OMEGA, moduli_axis(sweep.symbol))
    return axes.plot(title_of(sweep), moduli_points(axes, sweep))


def record(test: Relaxation | StepStrain | Creep, title: str = "") -> hv.Overlay:
    """A record in time: G(t), J(t), or stress and strain as fractions of their peaks."""
    x, title = TIME.within(fit([test.time], margin=0.03)), title or title_of(test)
    if isinstance(test, StepStrain):
        axes, traces = Axes(x, Axis("Fraction of the peak")), []
        for name, style, values, scale, unit in (
            ("σ", RECORD, test.stress, 1, "Pa"),
            ("γ", ELASTIC, test.strain, 100, "%"),
        ):
            time, shown = thinned(test.time, values)
            if shown.size:
                peak = np.copysign(np.abs(shown).max() or 1, np.median(shown))
                label = powers(f"{name} / {scale * peak:.3g} {unit}")
                traces += axes.signed(style, label, time, shown / peak)
        return axes.plot(title, traces)
    if isinstance(test, Creep):
        y, values = Axis("J(t)" if test.symbol == "G" else "D(t)", "1/Pa"), test.compliance
    else:
        y, values = Axis(f"{test.symbol}(t)", "Pa"), test.modulus
    axes = Axes(x, y)
    return axes.plot(title, axes.signed(RECORD, y.label, *thinned(test.time, values)))


def both_parts(response: Response, left_out: Sequence[int] = ()) -> hv.Overlay:
    """The real and the imaginary part of a response, in the signs of its field."""
    kind, omega = KINDS[response.kind], response.omega
    used, unused = rows_in_use(omega, left_out)
    parts = np.array([response.value.real, kind.imaginary_sign * response.value.imag])
    log = all(_suits_log(part[used]) for part in parts)
    axes = Axes(OMEGA, Axis(f"{kind.real_label}, {kind.imaginary_label}", kind.unit, log))
    out = parts[:, unused].ravel()
    traces = [
        *axes.signed(ELASTIC, kind.real_label, omega[used], parts[0, used]),
        *axes.signed(VISCOUS, kind.imaginary_label, omega[used], parts[1, used]),
        axes.trace(LEFT_OUT, "Excluded", np.tile(omega[unused], 2), np.abs(out) if log else out),
    ]
    return axes.plot(title_of(response), traces)


def _suits_log(values: Floats) -> bool:
    known = values[np.isfinite(values)]
    return bool(known.min(initial=0) >= -SLIGHTLY_NEGATIVE * known.max(initial=0))


def sweep_plots(sweep: Spectrum, references: Sequence[Reference] = ()) -> Plots:
    """The plot of a sweep alone."""
    return {"moduli": moduli(sweep)}


def record_plots(
    test: Relaxation | StepStrain | Creep, references: Sequence[Reference] = ()
) -> Plots:
    """The plot of a record alone."""
    return {"record": record(test)}


def response_plots(response: Response, references: Sequence[Reference] = ()) -> Plots:
    """The plot of a response alone."""
    return {f"{response.kind}_parts": both_parts(response)}
