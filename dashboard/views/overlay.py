"""The moduli, G(t) and read-outs of several sweeps in one scene."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from markupsafe import Markup

from dashboard.plots import sweep_traces
from dashboard.plots.legend import swatch
from dashboard.plots.live import fit
from dashboard.plots.traces import GREY, MARKERS, PALETTE, Axis, Style, Trace, every, only
from dashboard.text import powers, shorten, table, tag
from dashboard.views.relaxation import OMEGA, TIME
from dashboard.views.scene import Picture, Scene, in_words
from irt_core import InputError, Reconstruction
from irt_core.arrays import Indices
from irt_core.data.measurements import Reference
from irt_core.export.project import MOST_SAMPLES
from irt_core.relaxation.comparison import trusted
from irt_core.relaxation.summary import duration, readouts, trusted_spans
from irt_core.settings import changed, spell

HALO = Style("line", GREY, 11, alpha=0.25)
LOW_ENDS = {"liquid": "liquid", "open": "stops short", "gel": "critical gel", "solid": "solid"}
MOST_MARKERS = 150
MOST_REFERENCES = 40
CROWD = 5  # from this many samples on, the legends are kept short


@dataclass(frozen=True)
class Entry:
    """A sample as it stood when the scene was asked for."""

    label: str
    result: Reconstruction | None
    references: tuple[Reference, ...]
    problem: str
    chosen: bool


def look(number: int) -> tuple[Style, Style]:
    """The markers and the line of a sample. Those of one colour differ in both."""
    lap, place = divmod(number, len(PALETTE))
    marker = MARKERS[number % len(MARKERS)]
    return (
        Style("points", PALETTE[place], 6, marker=marker),
        Style("line", PALETTE[place], dash=("solid", "dashed", "dotted")[lap]),
    )


def short_names(labels: Sequence[str]) -> list[str]:
    """Names for a legend: all different, and without the words that a crowd of them start with."""
    words = [label.split() for label in labels]
    while True:
        starts = Counter(w[0] for w in words if w[2:])
        shorter = [w[1:] if w[2:] and starts[w[0]] >= CROWD else w for w in words]
        if shorter == words:
            break
        words = shorter
    names = [re.sub(r"^\(([^()]+)\)$", r"\1", " ".join(w)) for w in words]
    names = [shorten(name, 20 if len(labels) >= CROWD else 30) for name in names]
    return [f"{name} #{n}" if names.count(name) > 1 else name for n, name in enumerate(names, 1)]


def overlay(entries: Sequence[Entry], moduli: str = "both") -> Scene:
    """The scene. `moduli` is "both", "storage" or "loss"."""
    ready = [(entry, entry.result) for entry in entries if entry.result]
    if not ready:
        raise InputError(entries[0].problem or "Computing…")
    results = [result for _, result in ready]
    symbols = sorted({result.spectrum.symbol for result in results}, reverse=True)
    marks = {"both": "′″", "storage": "′", "loss": "″"}[moduli]
    in_frequency, in_time, cautions = _traces(entries, marks)
    if len(symbols) > 1:
        cautions.append("Shear moduli (G) and tensile moduli (E) are drawn together.")
    cautions += [f"{entry.label}: {entry.problem}" for entry in entries if entry.problem]
    if len(entries) == 1:
        headline = "One sample is open. Open more to compare them."
        remark = f"Drop up to {MOST_SAMPLES} files on the upload, together or one at a time."
    else:
        headline = f"{len(entries)} samples, each with its own settings."
        remark = "The settings edit the shaded one. Only the trusted part of each G(t) is drawn."
    title = "Moduli: storage filled, loss hollow" if moduli == "both" else "Moduli"
    y = Axis(", ".join(g + mark for g in symbols for mark in marks), "Pa")
    g_t = Axis(", ".join(f"{g}(t)" for g in symbols), "Pa")
    return Scene(
        name="all",
        subject=tuple(result.spectrum for result in results),
        words=in_words(headline, [remark], cautions),
        pictures=(
            Picture("samples_moduli", title, OMEGA, y, in_frequency),
            Picture("samples_relaxation", "Relaxation modulus", TIME, g_t, in_time),
        ),
        window=fit([np.array(sweep_traces.frequency_limits(r)) for r in results], margin=0),
        below=_table(entries),
        results=results,
        references=[entry.references for entry, _ in ready],
    )


def _traces(entries: Sequence[Entry], marks: str) -> tuple[list[Trace], list[Trace], list[str]]:
    """Those in frequency, those in time, and what could not be drawn."""
    in_frequency: list[Trace] = []
    in_time: list[Trace] = []
    cautions = []
    references: dict[Reference, Trace] = {}
    names = short_names([entry.label for entry in entries])
    for number, (entry, name) in enumerate(zip(entries, names, strict=True)):
        if (result := entry.result) is None:
            continue
        points, line = look(number)
        spectrum, rows, g = result.spectrum, _rows(result), result.spectrum.symbol
        hollow = replace(points, hollow=True)
        parts = {"′": (points, spectrum.storage[rows]), "″": (hollow, spectrum.loss[rows])}
        own = [
            Trace(style, f"{name}: {g}{mark}", spectrum.omega[rows], values, legend=name)
            for mark, (style, values) in parts.items()
            if mark in marks
        ]
        sure = only(result.modulus, trusted(result))
        curve = Trace(line, name, result.time, np.abs(sure))
        if (sure < 0).any():
            cautions.append(f"{entry.label} changes sign: |{g}(t)| is drawn.")
        in_frequency += own
        in_time.append(curve)
        if entry.chosen and len(entries) > 1:
            in_frequency[:0] = map(_halo, own)
            in_time.insert(0, _halo(curve))
        for reference in entry.references:
            if reference not in references:
                (trace,) = sweep_traces.reference_traces([reference])
                marker = MARKERS[(number + entry.references.index(reference)) % len(MARKERS)]
                style = replace(hollow, marker=marker)
                references[reference] = replace(trace, style=style)
    drawn = list(references.values())[:MOST_REFERENCES]
    if len(drawn) < len(references):
        cautions.append(f"The first {len(drawn)} of {len(references)} references are drawn.")
    if len(drawn) >= CROWD:
        drawn = [replace(trace, legend="References") for trace in drawn]
    return in_frequency, in_time + drawn, cautions


def _halo(trace: Trace) -> Trace:
    return replace(trace, style=HALO, label=f"{trace.label} (chosen)", legend="")


def _rows(result: Reconstruction) -> Indices:
    """Some of the rows in use, in order of frequency."""
    omega = result.spectrum.omega
    rows = np.arange(omega.size)[every(omega.size, MOST_MARKERS)]
    rows = rows[~np.isin(rows, result.left_out)]
    return rows[np.argsort(omega[rows])]


def _table(entries: Sequence[Entry]) -> Markup:
    rows = [_cells(entry, look(number)) for number, entry in enumerate(entries)]
    last = ["MRAE against references", "Kramers–Kronig", "Own settings"]
    headers = list(dict.fromkeys(header for row in rows for header in row))
    headers.sort(key=lambda header: last.index(header) if header in last else -1)
    return table(headers, ([row.get(header, "–") for header in headers] for row in rows))


def _cells(entry: Entry, styles: Sequence[Style]) -> dict[str, str]:
    name = shorten(entry.label, 40)
    key = tag("span", *map(swatch, styles), css="key")
    cells: dict[str, str] = {"Sample": key + (tag("mark", name) if entry.chosen else name)}
    if (result := entry.result) is None:
        return cells | {"Trusted": tag("span", "no result", css="bad") if entry.problem else "…"}
    spans = trusted_spans(result)
    where = f"{duration(spans[0][0])} to {duration(spans[-1][1])}" if spans else "nowhere"
    cells["Trusted"] = powers(where) + ", in parts" * (len(spans) > 1)
    if result.low_end:
        cells["Assumed"] = LOW_ENDS[result.low_end]
    errors = []
    for readout in readouts(result, entry.references):
        if readout.key.startswith("reference"):
            errors.append(powers(readout.text))
        else:
            cells[readout.label] = powers(readout.text)
    if errors:
        cells["MRAE against references"] = ", ".join(errors)
    if check := result.consistency:
        cells["Kramers–Kronig"] = "passed" if check.passed else tag("span", "failed", css="bad")
    if own := changed(result.settings):
        cells["Own settings"] = shorten(", ".join(f"{k}={spell(v)}" for k, v in own.items()))
    return cells
