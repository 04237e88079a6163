"""The moduli, G(t) and read-outs of several sweeps in one scene."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from markupsafe import Markup

from dashboard.notation import powers
from dashboard.plots import samples
from dashboard.plots.legend import swatch
from dashboard.plots.samples import CROWD, MOST_REFERENCES, Member, look
from dashboard.plots.styles import Style
from dashboard.plots.units import SI, Units
from dashboard.text import shorten, table, tag
from dashboard.views.scene import Scene, in_words
from irt_core import InputError, Reconstruction
from irt_core.data.measurements import Reference
from irt_core.data.spans import duration
from irt_core.export.project import MOST_SAMPLES
from irt_core.settings import changed, spell

LOW_ENDS = {"liquid": "liquid", "open": "stops short", "gel": "critical gel", "solid": "solid"}


@dataclass(frozen=True)
class Entry:
    """A sample as it stood when the scene was asked for. `number` and `colour` give its look."""

    label: str
    result: Reconstruction | None
    references: tuple[Reference, ...]
    problem: str
    chosen: bool
    number: int
    colour: str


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


def overlay(
    entries: Sequence[Entry], moduli: str = "both", hidden: int = 0, units: Units = SI
) -> Scene:
    """The scene. `moduli` is "both", "storage" or "loss"; `hidden` counts those left out."""
    names = short_names([entry.label for entry in entries])
    members = [
        Member(
            e.number, name, e.result, e.references, e.chosen and len(entries) > 1, colour=e.colour
        )
        for e, name in zip(entries, names, strict=True)
        if e.result
    ]
    if not members:
        raise InputError(" ".join(f"{e.label}: {e.problem}" for e in entries if e.problem))
    if hidden:
        headline = f"{len(entries)} of {len(entries) + hidden} samples, each with its own settings."
        remark = (
            "The others are hidden here and in the downloads. Tick them in the list to add them."
        )
    elif len(entries) == 1:
        headline = "One sample is open. Open more to compare them."
        remark = f"Drop up to {MOST_SAMPLES} files on the upload, together or one at a time."
    else:
        headline = f"{len(entries)} samples, each with its own settings."
        remark = "The settings edit the shaded one. Only the trusted part of each G(t) is drawn."
    return Scene(
        name="all",
        subject=tuple(member.result.spectrum for member in members),
        words=in_words(headline, [remark], _cautions(entries, members)),
        plots={
            "samples_moduli": samples.moduli(members, moduli),
            "samples_relaxation": samples.relaxation(members),
        },
        on_request={key: partial(samples.phase, members, key) for key in ("tan", "delta")},
        below=_table(entries, units),
        results=[member.result for member in members],
        references=[member.references for member in members],
    )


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


def _table(entries: Sequence[Entry], units: Units) -> Markup:
    rows = [_cells(entry, look(entry.number, entry.colour), units) for entry in entries]
    last = ["MRAE against references", "Kramers–Kronig", "Own settings"]
    headers = list(dict.fromkeys(header for row in rows for header in row))
    headers.sort(key=lambda header: last.index(header) if header in last else -1)
    return table(headers, ([row.get(header, "–") for header in headers] for row in rows))


def _cells(entry: Entry, styles: Sequence[Style], units: Units) -> dict[str, str]:
    name = shorten(entry.label, 40)
    key = tag("span", *map(swatch, styles), css="key")
    cells: dict[str, str] = {"Sample": key + (tag("mark", name) if entry.chosen else name)}
    if (result := entry.result) is None:
        return cells | {"Trusted": tag("span", "no result", css="bad") if entry.problem else "…"}
    spans = result.trusted_spans
    where = f"{duration(spans[0][0])} to {duration(spans[-1][1])}" if spans else "nowhere"
    cells["Trusted"] = powers(where) + ", in parts" * (len(spans) > 1)
    if result.low_end:
        cells["Assumed"] = LOW_ENDS[result.low_end]
    errors = []
    for readout in map(units.readout, result.summary(entry.references).readouts):
        if readout.key.startswith("reference"):
            errors.append(powers(readout.text))
        else:
            cells[readout.label] = powers(readout.text)
    if errors:
        cells["MRAE against references"] = ", ".join(errors)
    if check := result.consistency:
        badge = check.badge
        cells["Kramers–Kronig"] = tag("span", badge.label, css=badge.level)
    if own := changed(result.settings):
        cells["Own settings"] = shorten(", ".join(f"{k}={spell(v)}" for k, v in own.items()))
    return cells
