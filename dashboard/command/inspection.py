"""`irt inspect`: what a file holds, and how it is read."""

import argparse
from pathlib import Path

import numpy as np

from dashboard.command.pairing import paired, with_partner
from dashboard.command.sources import find
from dashboard.terminal import say, table, tell
from irt_core.data.degrees import celsius
from irt_core.data.displacement import Displacement
from irt_core.data.measurements import Creep, Measurement, Relaxation, Response, Spectrum
from irt_core.data.ramp import TemperatureRamp
from irt_core.errors import InputError
from irt_core.export.project import Project, is_project, open_project
from irt_core.reading.files import Survey, survey
from irt_core.reading.meaning.reports import conditions
from irt_core.settings import changed, spell


def inspect(args: argparse.Namespace) -> int:
    """Describe each file; 1 if any has nothing that can be used."""
    failed = False
    sources, partners = paired(find(args.files)[0], args.pair)
    for n, source in enumerate(sources):
        if n:
            say()
        try:
            _file(source.path, partners, args)
        except InputError as problem:
            tell("error", f"{source.path}: {problem}")
            failed = True
    return int(failed)


def describe(measurement: Measurement) -> str:
    """The kind of measurement, its size and its range."""
    g = getattr(measurement, "symbol", "")
    if isinstance(measurement, Spectrum):
        kind = f"frequency sweep of {g}′ and {g}″"
    elif isinstance(measurement, Response):
        kind = f"{measurement.kind} response"
    elif isinstance(measurement, Relaxation):
        kind = f"relaxation modulus {g}(t)"
    elif isinstance(measurement, TemperatureRamp):
        ends = " to ".join(celsius(kelvin, 1) for kelvin in measurement.temperatures[[0, -1]])
        kind = f"temperature ramp of {g}′ and {g}″ from {ends}"
    elif isinstance(measurement, Displacement):
        kind = "mean-squared displacement"
    else:
        kind = "creep" if isinstance(measurement, Creep) else "step strain"
    columns = vars(measurement)
    x, unit = (columns["omega"], "rad/s") if "omega" in columns else (columns["time"], "s")
    known = x[np.isfinite(x)]
    span = f", {known.min():.4g} to {known.max():.4g} {unit}" if known.size else ""
    return f"{kind}, {x.size:,} points{span}"


def _file(path: Path, partners: dict[Path, Path], args: argparse.Namespace) -> None:
    name, data = with_partner(path, partners)
    say(str(path.parent / name))
    if is_project(data):
        _project(open_project(data))
        return
    found = survey(data, name=name, columns=dict(args.column), units=dict(args.unit))
    _tables(found)
    if found.problem:
        raise InputError(found.problem)


def _tables(found: Survey) -> None:
    say(f"  SHA-256 {found.sha256}")
    for report in found.tables:
        say(f"  Table {report.number}: " + ", ".join(filter(None, [report.title, report.place])))
        for sentence in (report.verdict, *report.not_used):
            say(f"    {sentence}")
        rows = [("Quantity", "Column", "Header", "Unit")]
        for c in report.choices:
            column, unit = _based(str(c.column), c.column_basis), _based(c.unit, c.unit_basis)
            rows.append((c.quantity, column, c.header, unit))
        if report.measurements:
            table(rows, "    ")
        elif any(report.headers):
            say("    Columns: " + ", ".join(f"{n} {h}" for n, h in enumerate(report.headers, 1)))
        for index in report.measurements:
            _measurement(f"    Measurement {index + 1}", found.measurements[index])


def _based(text: str, basis: str) -> str:
    return text if basis == "stated" else f"{text} ({basis})"


def _measurement(heading: str, measurement: Measurement) -> str:
    """Print it, and return the indent of its details."""
    label = f" “{measurement.label}”" if measurement.label else ""
    say(f"{heading}{label}: {describe(measurement)}")
    indent = " " * (2 + len(heading) - len(heading.lstrip()))
    if known := conditions(measurement):
        say(indent + known)
    for note in measurement.notes:
        say(indent + note)
    return indent


def _project(project: Project) -> None:
    for n, sample in enumerate(project.samples, 1):
        if sample.measurement is None:
            indent, name = "    ", f" “{sample.name}”" * bool(sample.name)
            say(f"  Measurement {n}{name}: master curve of {len(sample.isotherms)} isotherms")
            for isotherm in sample.isotherms:
                _measurement(f"{indent}Isotherm", isotherm)
        else:
            indent = _measurement(f"  Measurement {n}", sample.measurement)
            if origin := sample.measurement.origin:
                say(f"{indent}From {origin.name}, {origin.place}.")
        values = " ".join(f"{name}={spell(v)}" for name, v in changed(sample.settings).items())
        say(f"{indent}Settings: {values or 'the defaults'}")
        for reference in sample.references:
            _measurement(f"{indent}Reference", reference)
