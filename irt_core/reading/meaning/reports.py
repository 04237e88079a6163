"""Put into words what was found in a file: labels, verdicts, and the reason for a refusal."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import PureWindowsPath

from irt_core.data.degrees import celsius, specimen_in
from irt_core.data.displacement import Displacement
from irt_core.data.measurements import (
    Creep,
    Measurement,
    Relaxation,
    Response,
    Spectrum,
    StepStrain,
)
from irt_core.data.origin import place
from irt_core.data.ramp import TemperatureRamp
from irt_core.reading.meaning.interpretation import Find, Outcome
from irt_core.reading.tables import remarks
from irt_core.reading.tables.table import Table
from irt_core.reading.words.vocabulary import WORDS, name_key

TABLES_NAMED, PARTS_NAMED = 3, 20

_NOUNS = {
    Spectrum: "frequency sweep",
    Relaxation: "relaxation curve",
    StepStrain: "step-strain test",
    Creep: "creep curve",
    TemperatureRamp: "temperature ramp",
    Displacement: "mean-squared displacement",
}


@dataclass(frozen=True)
class Naming:
    """What a file calls the sample and the step of one measurement."""

    table: Table
    find: Find
    sample: str
    step: str

    def specimen(self, unheated: Collection[str]) -> str:
        """The name of the material, without the temperature or the step, or ''.

        The `unheated` names only seem to hold a temperature, and stay whole.
        """
        title, subtitle = self.find.title, self.find.subtitle
        names = (
            self.find.sample,
            title * (self.find.has_neighbours and not remarks.is_test_name(title)),
            subtitle * name_key(subtitle).startswith(WORDS["sample_keys"]),
            self.sample,
            remarks.reptate_specimen(self.table),
            remarks.sheet_sample(self.table),
        )
        kept = (name if name in unheated else specimen_in(name) for name in names)
        return next(filter(None, kept), "")


def namings(tables: Sequence[Table], outcomes: Sequence[Outcome]) -> list[Naming]:
    """The names of each measurement. A sample's holds until a line or a sheet gives another."""
    shared, found = remarks.workbook_sample(tables[0]), []
    sample, sheet = shared, 0
    for table, outcome in zip(tables, outcomes, strict=True):
        if table.sheet.number != sheet and specimen_in(remarks.sheet_sample(table)):
            sample = shared
        sheet = table.sheet.number
        sample = remarks.sample_name(table) or sample
        step = remarks.step_name(table) if outcome.finds else ""
        for index, find in enumerate(outcome.finds):
            # The title above the first of several titled blocks is that block's alone.
            is_own = index == 0 or not (any(table.subtitles.values()) and find.measurement.label)
            is_own |= step == table.sheet.name
            found.append(Naming(table, find, find.sample or sample, step * is_own))
    return found


def labels(named: Sequence[Naming], name: str) -> list[str]:
    """A different label for each measurement of a file."""
    stem = PureWindowsPath(name).stem[: remarks.LONGEST_LABEL]
    parts = [(n.sample, n.step, n.find.measurement.label) for n in named]
    if len(parts) == 1:
        return [parts[0][0] or remarks.sheet_sample(named[0].table) or stem or parts[0][1]]
    samples, steps, _ = (len(set(column)) for column in zip(*parts, strict=True))
    names = [
        ", ".join(
            filter(None, (s * (samples > 1), step * (samples < len(parts) and steps > 1), own))
        )
        or s
        or stem
        or step
        for s, step, own in parts
    ]
    totals, seen = Counter(names), Counter[str]()
    for i, label in enumerate(names):
        seen[label] += 1
        if totals[label] > 1:
            names[i] = f"{label} ({seen[label]})" if label else f"Run {seen[label]}"
    return names


def conditions(measurement: Measurement) -> str:
    """The specimen and the temperature in sentences, as far as they are known."""
    origin, sentences = measurement.origin, []
    if origin and origin.specimen and origin.specimen != measurement.label:
        sentences.append(f"Specimen: {origin.specimen}.")
    if measurement.temperature is not None:
        source = f", {origin.temperature_source}" if origin and origin.temperature_source else ""
        sentences.append(f"Temperature: {celsius(measurement.temperature)}{source}.")
    return " ".join(sentences)


def whereabouts(table: Table) -> str:
    """Such as 'lines 4–35'."""
    lines = [
        int(line) + 1 for rows in (table.rows, table.ragged) if rows.size for line in rows[[0, -1]]
    ]
    return place(table.sheet.name, (min(lines), max(lines)))


def verdict(outcome: Outcome) -> str:
    """What a table was taken for, or why it was not read."""
    counts = Counter(_noun(find.measurement) for find in outcome.finds)
    read = " and ".join(f"{count:,} {noun}{'s' * (count > 1)}" for noun, count in counts.items())
    others = _tests([outcome])
    sentences = [f"Read as {read}."] if read else []
    if others:
        sentences.append(f"Also in it, and skipped: {others}." if read else f"Skipped: {others}.")
    return " ".join([*sentences, outcome.question]).strip()


def not_used(outcome: Outcome) -> tuple[str, ...]:
    """A sentence for each part of a table that was passed over while others were read."""
    parts = outcome.not_used if outcome.finds else []
    more = [f"{len(parts) - PARTS_NAMED:,} more parts were not used."] * (len(parts) > PARTS_NAMED)
    return (*map(str, parts[:PARTS_NAMED]), *more)


def unread(tables: Sequence[Table], outcomes: Sequence[Outcome]) -> str:
    """A note on the parts of a file that gave no measurement, or ''."""
    parts = []
    for number, (table, outcome) in enumerate(zip(tables, outcomes, strict=True), 1):
        what = [_tests([outcome])] if outcome.other_tests else []
        if outcome.question:
            what.append("unclear values" if outcome.choices else "unknown columns")
        if what and table.rows.size + table.ragged.size > 3:
            parts.append(f"{' and '.join(what)} in table {number} ({whereabouts(table)})")
        parts += [
            f"{part.what}, in table {number} ({part.place})"
            for part in outcome.not_used
            if part.may_be_data and outcome.finds
        ]
    more = f"; and {len(parts) - TABLES_NAMED:,} more" * (len(parts) > TABLES_NAMED)
    return f"Not read from this file: {'; '.join(parts[:TABLES_NAMED])}{more}." if parts else ""


def refusal(tables: Sequence[Table], outcomes: Sequence[Outcome], only: int | None = None) -> str:
    """Why a file, or `only` one of its tables, gave no measurement."""
    indices = range(len(tables)) if only is None else [only]
    sentences = []
    if tests := _tests([outcomes[i] for i in indices]):
        sentences.append(
            f"{'This file' if only is None else f'Table {only + 1}'} holds {tests}, "
            "not a frequency sweep. Use the step in which the frequency varies."
        )
    if asking := [i for i in indices if outcomes[i].question]:
        i = max(asking, key=lambda i: (bool(outcomes[i].choices), tables[i].rows.size))
        which = f"Table {i + 1}" if len(tables) > 1 else "The table"
        sentences.append(f"{which} ({whereabouts(tables[i])}) is unclear. {outcomes[i].question}")
    return " ".join(sentences)


def _tests(outcomes: Sequence[Outcome]) -> str:
    return " and ".join(dict.fromkeys(test for o in outcomes for test in o.other_tests))


def _noun(measurement: Measurement) -> str:
    if isinstance(measurement, Response):
        return f"{measurement.kind} response"
    return _NOUNS[type(measurement)]
