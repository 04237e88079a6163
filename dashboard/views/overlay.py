"""The moduli, G(t) and read-outs of several sweeps in one scene."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from weakref import WeakKeyDictionary, ref

from markupsafe import Markup

from dashboard.plots import samples, trend
from dashboard.plots.batch_table import cells_of
from dashboard.plots.legend import swatch
from dashboard.plots.names import short_names, told_apart
from dashboard.plots.samples import MOST_REFERENCES, Member, look
from dashboard.plots.styles import Style
from dashboard.plots.units import SI, Units
from dashboard.text import shorten, table, tag
from dashboard.views.scene import Scene, in_words
from irt_core import BatchTable, InputError, Reconstruction, Trend
from irt_core.batch.difference import log_curve
from irt_core.batch.limits import Limit
from irt_core.batch.rows import Row, failed_row, row_of
from irt_core.data.measurements import Reference
from irt_core.export.project import MOST_SAMPLES
from irt_core.superposition.result import MasterCurve

LONGEST_NAME = 40
# Until the visitor chooses, the first of these that two samples have is plotted against a series.
USUAL_TRENDS = ("zero_shear_viscosity", "equilibrium_modulus", "plateau_modulus", "crossover")

# A change of one sample leaves the others' rows as they are. Each is kept with what it came from.
_ROWS: WeakKeyDictionary[Reconstruction, tuple[object, Row]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Entry:
    """A sample as it stood when the scene was asked for. `number` and `colour` give its look."""

    label: str
    result: Reconstruction | None
    references: tuple[Reference, ...]
    problem: str
    selected: bool
    number: int
    colour: str
    master: MasterCurve | None = None
    series_value: float | None = None


@dataclass(frozen=True)
class Criteria:
    """What the samples are held against, ordered by, and plotted by: a key, or '' for the usual."""

    limits: tuple[Limit, ...] = ()
    reference: Reconstruction | None = None
    series: str = ""
    trend: str = ""
    reference_failed: bool = False


def overlay(
    entries: Sequence[Entry],
    criteria: Criteria,
    moduli: str = "both",
    hidden: int = 0,
    units: Units = SI,
    refused: Sequence[tuple[str, str]] = (),
) -> Scene:
    """The scene. `moduli` is "both", "storage" or "loss"; `hidden` counts those unticked.

    `refused` has the name of each file that could not be read, and the reason.
    """
    names = short_names([entry.label for entry in entries])
    members = [
        Member(
            e.number,
            _with_value(name, e),
            e.result,
            e.references,
            e.selected and len(entries) > 1,
            e.colour,
        )
        for e, name in zip(entries, names, strict=True)
        if e.result
    ]
    if not members:
        raise InputError(" ".join(f"{e.label}: {e.problem}" for e in entries if e.problem))
    reference = criteria.reference
    batch = BatchTable(
        (
            *(_row(entry, reference) for entry in entries),
            *(failed_row(name, why, name) for name, why in refused),
        ),
        criteria.limits,
        criteria.series,
        reference.spectrum.label if reference else "",
    )
    plots = {
        "samples_moduli": samples.moduli(members, moduli),
        "samples_relaxation": samples.relaxation(members),
    }
    headline, remark = _headline(batch, len(entries), hidden)
    remarks, cautions = [remark], [*_cautions(entries, members), *batch.warnings]
    if criteria.reference_failed:
        cautions.append("The reference sample has no result, so none is compared with it.")
    if key := plotted(batch, criteria.trend):
        found = batch.trend(key)
        plots |= trend.plots(found, looks=_looks(found, entries, members))
        remarks.append(found.verdict)
        cautions[:0] = found.warnings
    return Scene(
        name="all",
        subject=(*(member.result.spectrum for member in members), key),
        words=in_words(headline, remarks, cautions),
        plots=plots,
        on_request={key: partial(samples.phase, members, key) for key in ("tan", "delta")},
        below=_table(batch, entries, units),
        results=[member.result for member in members],
        references=[member.references for member in members],
        batch=batch,
    )


def plotted(batch: BatchTable, choice: str) -> str:
    """The key of the column that is plotted against the series; '' if none is."""
    placed = [row for row in batch.rows if row.series_value is not None]
    keys = (choice,) if choice else USUAL_TRENDS
    enough = (key for key in keys if sum(bool(row.number(key)) for row in placed) > (not choice))
    return next(enough, "")


def _row(entry: Entry, reference: Reconstruction | None) -> Row:
    if (result := entry.result) is None:
        row = failed_row(entry.label, entry.problem) if entry.problem else Row(name=entry.label)
    else:
        inputs = entry.references, entry.master, reference and ref(reference)
        if result not in _ROWS or _ROWS[result][0] != inputs:
            against = log_curve(reference) if reference else None
            _ROWS[result] = (
                inputs,
                row_of(result, entry.references, master=entry.master, against=against),
            )
        row = _ROWS[result][1]
    row = replace(row, difference="the reference") if result and result is reference else row
    return replace(row, name=entry.label, series_value=entry.series_value)


def _with_value(name: str, entry: Entry) -> str:
    """A legend gives a sample's number in the series, unless its name does."""
    value = "" if entry.series_value is None else f"{entry.series_value:g}"
    return name if not value or value in re.findall(r"[\d.]*\d", name) else f"{name} ({value})"


def _looks(
    found: Trend, entries: Sequence[Entry], members: Sequence[Member]
) -> list[tuple[str, Style]]:
    by_label = dict(zip((entry.label for entry in entries if entry.result), members, strict=True))
    return [(m.name, look(m.number, m.colour)[0]) for m in map(by_label.__getitem__, found.samples)]


def _headline(batch: BatchTable, count: int, hidden: int) -> tuple[str, str]:
    """The headline, and a remark to go under it."""
    own = "each with its own settings"
    if hidden:
        headline = f"{count} of {count + hidden} samples, {own}."
        remark = (
            "The others are hidden here and in the downloads. Tick them in the list to add them."
        )
    elif count == 1:
        headline = "One sample is open. Open more to compare them."
        remark = f"Tick them in the list, or drop up to {MOST_SAMPLES} files on the page."
    else:
        headline = f"{count} samples, {own}."
        remark = "The selected sample is shaded. Only points in use and reliable G(t) are drawn."
    return batch.verdict if batch.limits else headline, remark


def _cautions(entries: Sequence[Entry], members: Sequence[Member]) -> list[str]:
    """What is not drawn as one would expect."""
    cautions = [
        f"{entry.label} changes sign: |{result.spectrum.symbol}(t)| is drawn."
        for entry in entries
        if (result := entry.result) and (result.modulus[result.trusted] < 0).any()
    ]
    cautions += [
        f"{entry.label}: {entry.result.departure.warning}"
        for entry in entries
        if entry.result and entry.result.departure
    ]
    references = {reference for member in members for reference in member.references}
    if len(references) > MOST_REFERENCES:
        cautions.append(f"The first {MOST_REFERENCES} of {len(references)} references are drawn.")
    if len(samples.symbols(members)) > 1:
        cautions.append("Shear moduli (G) and tensile moduli (E) are drawn together.")
    return cautions + [f"{entry.label}: {entry.problem}" for entry in entries if entry.problem]


def _table(batch: BatchTable, entries: Sequence[Entry], units: Units) -> Markup:
    names = [
        tag("span", *map(swatch, look(entry.number, entry.colour)), css="key")
        + (tag("mark", name) if entry.selected else name)
        for entry, name in zip(
            entries, told_apart([e.label for e in entries], LONGEST_NAME), strict=True
        )
    ]
    rows = cells_of(batch, units, [*names, *(shorten(r.name) for r in batch.rows[len(names) :])])
    return tag("div", table(list(rows[0]), (list(row.values()) for row in rows)), css="batch")
