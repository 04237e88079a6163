"""Read the measurements in a file, or survey what it holds."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from irt_core.data.assignments import assignments
from irt_core.data.measurements import Measurement
from irt_core.data.origin import Choice, Origin
from irt_core.data.ramp import TemperatureRamp
from irt_core.errors import InputError
from irt_core.reading.cells.sheets import sheets
from irt_core.reading.meaning import reports, temperatures
from irt_core.reading.meaning.columns import has_names
from irt_core.reading.meaning.corrections import Corrections, checked, for_tables, parse_key
from irt_core.reading.meaning.interpretation import Outcome, interpret
from irt_core.reading.meaning.own_exports import without_batch_table
from irt_core.reading.meaning.runs import check_count
from irt_core.reading.meaning.sequels import skip_sequels
from irt_core.reading.meaning.shift_tables import is_shift_list, with_shift_list
from irt_core.reading.meaning.side_ramps import skip_side_ramps
from irt_core.reading.pairs import as_one_name, unpacked
from irt_core.reading.projects import is_project
from irt_core.reading.sources import Source, loaded, name_of
from irt_core.reading.tables import remarks
from irt_core.reading.tables.finding import find_tables
from irt_core.reading.tables.table import Table
from irt_core.reading.tables.two_files import Half, half_of, joined_files
from irt_core.reading.words.vocabulary import LAYOUTS, QUANTITIES

__all__ = ["LAYOUTS", "QUANTITIES", "Survey", "TableReport", "read", "survey"]

PREVIEW_ROWS = 8
EMPTY_FILE = "The file is empty. Export the table again."
NO_CELLS = "There are no cells: the text is empty. Copy a table with its headers, and paste it."
NO_TABLE = (
    "No table of numbers was found. Give at least two columns and two rows, with one plain "
    "number in each cell and the units in the header."
)


@dataclass(frozen=True)
class TableReport:
    """One table, counted from 1: its first rows, and what it was taken for or why it was not.

    `measurements` are positions in `Survey.measurements`. `question` is what the reader asks
    about the table, or ''. `not_used` accounts for its other columns and runs, if some were read.
    """

    number: int
    title: str
    place: str
    headers: tuple[str, ...]
    preview: tuple[tuple[str, ...], ...]
    rows: int
    choices: tuple[Choice, ...]
    verdict: str
    measurements: tuple[int, ...]
    question: str
    not_used: tuple[str, ...] = ()


@dataclass(frozen=True)
class Survey:
    """What a file holds. `problem` is the message that `read` would raise, or ''.

    `half` is set if the file may be one of two that hold G′ and G″.
    """

    name: str
    sha256: str
    tables: tuple[TableReport, ...]
    measurements: tuple[Measurement, ...]
    problem: str
    half: Half | None = None


def read(
    source: Source | Sequence[Source],
    *,
    name: str | None = None,
    columns: Mapping[str, int | str] | None = None,
    units: Mapping[str, str] | None = None,
) -> list[Measurement]:
    """Read every measurement in an instrument's export, a workbook or a text table.

    Parameters
    ----------
    source : path, bytes, open file or pandas.DataFrame, or a list of two
        A string is always a path. A file may be open as text or as bytes. A DataFrame is read as
        its table would be in a file, so its headers give the units, as in "omega (rad/s)".
        Two sources hold G′ and G″, in that order unless their headers or names say otherwise.
    name : str, optional
        The file's name, for labels and for RepTate's suffixes. By default that of the path.
    columns : dict, optional
        The column of a quantity, by its number from 1 or by its header, such as
        ``{"frequency": 1, "storage": "G1"}``. A key such as ``"2.frequency"`` is for table 2 alone.
    units : dict, optional
        The unit in which a quantity is written, such as ``{"frequency": "Hz"}``. Keys as above.

    Returns
    -------
    list of Spectrum, Relaxation, StepStrain, Creep, TemperatureRamp, Displacement or Response
        In file order and in SI units, each with a `label`, its `origin`, its `temperature` if the
        file tells it, and `notes` on what was assumed or excluded. The list is never empty.

    Raises
    ------
    InputError
        If the file is unreadable, too large or ambiguous, or holds only other kinds of test.

    Examples
    --------
    >>> (sweep,) = read(b"f (Hz);G' (kPa);G'' (kPa)\\n0,1;1,5;2,5\\n1;8,5;6,5\\n10;20;9")
    >>> sweep.storage
    array([ 1500.,  8500., 20000.])
    """
    found = survey(source, name=name, columns=columns, units=units)
    if found.problem:
        raise InputError(found.problem)
    return list(found.measurements)


def survey(
    source: Source | Sequence[Source],
    *,
    name: str | None = None,
    columns: Mapping[str, int | str] | None = None,
    units: Mapping[str, str] | None = None,
) -> Survey:
    """Describe a file's tables and measurements, even where `read` would ask or refuse."""
    given, name = name, name or name_of(source)
    digest, tables = "", list[Table]()
    try:
        own_name, data = loaded(source)
        name, digest = given or own_name, hashlib.sha256(data).hexdigest()
        tables = _tables(data, name)
        origin = Origin(
            name,
            digest,
            0,
            0,
            "",
            (0, 0),
            (),
            (),
            checked(columns, "columns"),
            checked(units, "units"),
        )
        corrections = for_tables(tables, origin.columns, origin.units)
        outcomes = _outcomes(tables, corrections, name)
    except InputError as problem:
        outcomes = [Outcome(question=str(problem)) for _ in tables]
        return Survey(name, digest, _reports(tables, outcomes), (), str(problem))
    half = None if origin.columns else half_of(tables, name)
    if message := _lacks_partner(half) or _problem(tables, outcomes, origin):
        message = f"{tables[0].sheet.caveat} {message}".strip()
        outcomes = [
            replace(o, finds=[], question=o.question or message * bool(o.finds)) for o in outcomes
        ]
        return Survey(name, digest, _reports(tables, outcomes), (), message, half)
    measurements = _measurements(tables, outcomes, corrections, origin, as_one_name(data) or name)
    measurements = with_shift_list(measurements, tables)
    return Survey(name, digest, _reports(tables, outcomes), measurements, "", half)


def _tables(data: bytes, name: str) -> list[Table]:
    if not (files := unpacked(data)):
        return _own_tables(data, name)
    found = []
    for own_name, content in files:
        try:
            found.append((own_name, _own_tables(content, own_name)))
        except InputError as problem:
            raise InputError(f"{own_name or 'One of the two files'}: {problem}") from None
    return [joined_files(found)]


def _own_tables(data: bytes, name: str) -> list[Table]:
    """What has no name was pasted, or never was a file."""
    if not data.strip():
        raise InputError(EMPTY_FILE if name else NO_CELLS)
    if is_project(data):
        raise InputError(
            "This is a saved project, not a table. Open it in the page or with irt convert."
        )
    if tables := find_tables(found := without_batch_table(sheets(data))):
        return tables
    lines = [line for sheet in found for line in sheet.lines[:PREVIEW_ROWS]]
    remedy = " Write a duration as h:mm:ss." * any(re.match(r"\W*\d+:\d\d", line) for line in lines)
    raise InputError(next((sheet.caveat for sheet in found), "") or NO_TABLE + remedy)


def _outcomes(tables: list[Table], corrections: list[Corrections], name: str) -> list[Outcome]:
    any_named = any(has_names(table) and table.rows.size > 2 for table in tables)
    outcomes, count = [], 0
    for table, chosen in zip(tables, corrections, strict=True):
        if is_shift_list(table) and len(tables) > 1 and not chosen.columns:
            outcomes.append(Outcome())
            continue
        if any_named and not has_names(table) and not chosen.columns:
            outcomes.append(Outcome(question="Its columns have no names. Choose the columns."))
            continue
        # A file may hold any number; those that overflow are excluded as not finite.
        with np.errstate(all="ignore"):
            outcomes.append(interpret(table, chosen, name))
        check_count(count := count + len(outcomes[-1].finds) + len(outcomes[-1].other_tests))
    with np.errstate(all="ignore"):
        skip_sequels(outcomes)
    skip_side_ramps(outcomes, corrections)
    return outcomes


def _lacks_partner(half: Half | None) -> str:
    if half is None or not half.is_stated:
        return ""
    own, other = ("G′", "G″") if half.modulus == "storage" else ("G″", "G′")
    return (
        f"It holds only {own}, and a sweep needs both moduli. Open the file of {other} together "
        "with it, or copy both into one table. Choose the columns if it holds something else."
    )


def _problem(tables: list[Table], outcomes: list[Outcome], origin: Origin) -> str:
    """Why nothing was read, or why one of the user's corrections had no effect, or ''."""
    if not any(outcome.finds for outcome in outcomes):
        return reports.refusal(tables, outcomes)
    for key in (*origin.columns, *origin.units):
        number, quantity = parse_key(key)
        if number and not outcomes[number - 1].finds:
            return reports.refusal(tables, outcomes, only=number - 1)
        aimed = outcomes if number is None else [outcomes[number - 1]]
        used = {c.quantity for outcome in aimed for find in outcome.finds for c in find.choices}
        if quantity not in used | {"sample", "temperature"}:
            return (
                f"The choice for {key!r} applies to no column that was read; those hold "
                f"{', '.join(sorted(used))}. Remove it, or choose its column too."
            )
    return ""


def _measurements(
    tables: list[Table],
    outcomes: list[Outcome],
    corrections: list[Corrections],
    origin: Origin,
    name: str,
) -> tuple[Measurement, ...]:
    named = reports.namings(tables, outcomes)
    labels, unread = reports.labels(named, name), reports.unread(tables, outcomes)
    numbers = {table: number for number, table in enumerate(tables, 1)}
    stated = {t: list(temperatures.in_remarks(t, name)) for t in {n.table for n in named}}
    titles: dict[Table, set[str]] = {}
    for naming in named:
        if naming.find.has_neighbours and naming.find.title:
            titles.setdefault(naming.table, set()).add(naming.find.title)
    all_evidence = temperatures.compared(
        [_evidence(n, stated[n.table], titles.get(n.table, set())) for n in named]
    )
    measurements = []
    for index, (naming, label) in enumerate(zip(named, labels, strict=True)):
        table, find, evidence = naming.table, naming.find, all_evidence[index]
        unit = corrections[numbers[table] - 1].units.get("temperature")
        temperature = temperatures.settle(evidence, unit, name)
        if isinstance(find.measurement, TemperatureRamp):  # each of its rows has its own
            temperature = temperatures.Temperature()
        own = replace(
            origin,
            index=index,
            table=numbers[table],
            sheet=table.sheet.name,
            lines=find.lines,
            choices=find.choices,
            left_out=find.left_out,
            specimen=naming.specimen(temperature.passed_over),
            temperature_source=temperature.source,
            parameters=assignments(table.above),
            assumptions=(*find.assumptions, *temperature.assumptions),
        )
        turned = "The table was read with its rows as columns." * table.sheet.transposed
        notes = (turned, table.note, *find.measurement.notes, *temperature.notes)
        notes += (unread, table.sheet.caveat)
        measurements.append(
            replace(
                find.measurement,
                label=label,
                notes=tuple(filter(None, notes)),
                origin=own,
                temperature=temperature.kelvin or find.measurement.temperature,
            )
        )
    return tuple(measurements)


def _evidence(
    naming: reports.Naming, stated: list[temperatures.Evidence], titles: set[str]
) -> list[temperatures.Evidence]:
    """All that tells a measurement's temperature, the best first."""
    find = naming.find
    # A line of titles, one for each table side by side, is no name of a step for them all.
    step = naming.step * all(title not in naming.step for title in titles)
    return [
        *find.temperatures,
        *temperatures.in_names(find.title, header=find.choices[1].header),
        *temperatures.in_names(find.subtitle, find.sample, step),
        *stated,
        *temperatures.in_names(naming.table.sheet.name, naming.sample),
    ]


def _reports(tables: list[Table], outcomes: list[Outcome]) -> tuple[TableReport, ...]:
    found, first = [], 0
    for number, (table, outcome) in enumerate(zip(tables, outcomes, strict=True), 1):
        width, rows = (
            len(table.headers),
            np.union1d(table.rows[:PREVIEW_ROWS], table.ragged[:PREVIEW_ROWS]),
        )
        preview = [(table.sheet.cells(row) + [""] * width)[:width] for row in rows[:PREVIEW_ROWS]]
        found.append(
            TableReport(
                number,
                remarks.step_name(table) or remarks.sample_name(table),
                reports.whereabouts(table),
                tuple(map(str, table.headers)),
                tuple(tuple(cell[:40] for cell in row) for row in preview),
                table.rows.size + table.ragged.size,
                outcome.choices,
                reports.verdict(outcome) or "Shift factors of the sweep." * is_shift_list(table),
                tuple(range(first, first := first + len(outcome.finds))),
                outcome.question,
                reports.not_used(outcome),
            )
        )
    return tuple(found)
