"""`irt convert`: many files through worker processes into a folder of results."""

import argparse
import os
from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import chain
from pathlib import Path

from tqdm import tqdm

from dashboard.command import batch
from dashboard.command.conversion import Conversion, Job, combined
from dashboard.command.destination import Destination
from dashboard.command.digest import idle_flags
from dashboard.command.masters import Made, master_curves
from dashboard.command.naming import Names, is_named_as_result
from dashboard.command.overview import Overview
from dashboard.command.pairing import paired
from dashboard.command.replicates import mean_of
from dashboard.command.signature import is_ours
from dashboard.command.sources import Source, contents, find
from dashboard.command.targets import MASTER, PRONY, TIME
from dashboard.command.workers import converted
from dashboard.formats import CARDS, FORMATS, ExportOptions
from irt_core.data.measurements import Reference
from irt_core.data.plain_text import file_stem
from irt_core.errors import InputError
from irt_core.reading.files import read
from irt_core.settings import NAMES


def convert(args: argparse.Namespace) -> int:
    """Convert every file that can be. Returns the exit code."""
    overview = Overview()
    job = _job(args, overview)
    plan = batch.plan_of(args, job)
    tabled = job.combine and any(FORMATS[name] in job.formats for name in ("xlsx", "html"))
    job = replace(
        job, rows=plan.table or plan.curves or tabled, curves=plan.curves, against=plan.against
    )
    sources = _sources(args, [*args.reference, *plan.files], overview)
    named = filter(None, [*args.reference, *plan.files, args.against])
    destination = Destination(args.output, args.force, [*(s.path for s in sources), *named])
    stems = Names(sources)
    sources, partners = paired(sources, args.pair)
    job = replace(job, partners=partners)
    overview.note("", *idle_flags(args, job.formats, job.master), level="warning")
    gathered, kept = batch.Batch(plan), list[Conversion]()
    made = master_curves(sources, job) if job.master else _one_by_one(sources, job, args)
    if args.average:
        made = mean_of(sources, job)
    with closing(made):
        for source, conversion in made:
            name = str(source.subfolder / source.path.name if len(args.files) == 1 else source.path)
            row = gathered.add(name, conversion) if job.rows else None
            overview.add(name, _saved(conversion, stems.of(source, conversion.stem), destination))
            if conversion.result:
                kept.append(replace(conversion, row=row, curve=()))
    table, stem = gathered.table(), batch.STEM if args.combine is None else file_stem(args.combine)
    together = combined(kept, job, stem, table) if kept else []
    for conversion in chain(together, gathered.written(table, job, stem)):
        overview.add(args.combine or stem, _saved(conversion, Path(conversion.stem), destination))
    overview.judge(table)
    overview.show(args.output, args.quiet)
    return 1 if overview.failed else batch.exit_code(table)


def _job(args: argparse.Namespace, overview: Overview) -> Job:
    """What the flags ask of every file. Raises `InputError` if they do not go together."""
    names = dict.fromkeys(args.format or ["csv"])
    if "solver" in args:
        names[args.solver] = None
    cards = [name for name in names if name in CARDS]
    settings = {name: getattr(args, name) for name in NAMES if name in args}
    if cards:
        settings.setdefault("solver", cards[0])  # the card that a report shows
    job = Job(
        target=args.to or (PRONY if cards else TIME),
        formats=tuple(FORMATS[name] for name in names),
        settings=settings,
        options=ExportOptions(width=args.figure_width),
        columns=dict(args.column),
        units=dict(args.unit),
        pick=args.pick,
        temperature=args.temperature,
        references=tuple(r for path in args.reference for r in _references(path, overview)),
        combine=args.combine is not None,
        master=args.master or args.as_one or args.to == MASTER,
        as_one=args.as_one,
        radius=args.radius,
        dimensions=args.dimensions,
    )
    if job.master and (job.pick or job.temperature):
        raise InputError(
            "A master curve takes many sweeps, each at its own temperature, so it cannot go with "
            "--pick or --temperature. See --isotherms-left-out and --reference-celsius."
        )
    if job.master and args.average:
        raise InputError("--average cannot go with a master curve. Make the means first.")
    for name in names:
        if job.combine and FORMATS[name].most == 1:
            raise InputError(
                f"A .{FORMATS[name].suffix} file holds one curve. "
                f"Leave out --combine, or {name} from --format."
            )
    return job


def _one_by_one(
    sources: Sequence[Source], job: Job, args: argparse.Namespace
) -> Generator[Made, None, None]:
    with closing(converted([source.path for source in sources], job, args.jobs)) as each:
        progress = tqdm(
            each, total=len(sources), unit="file", leave=False, disable=args.quiet or None
        )
        for source, conversions in zip(sources, progress, strict=True):
            yield from ((source, conversion) for conversion in conversions)


def _references(path: Path, overview: Overview) -> list[Reference]:
    try:
        found = [m for m in read(contents(path), name=path.name) if isinstance(m, Reference)]
        if not found:
            raise InputError("It holds no G(t) and no step strain. Give a table in time.")
    except InputError as problem:
        raise InputError(f"The reference {path}: {problem}") from None
    for reference in found:
        overview.note(str(path), *reference.notes)
    return found


def _sources(args: argparse.Namespace, aside: Sequence[Path], overview: Overview) -> list[Source]:
    """The files to convert: in a folder, not those set `aside`, nor results of an earlier run."""
    found, passed_over = find(args.files, args.output)
    for path in passed_over:
        overview.note(str(path), "Passed over as a document or a picture.")
    references = {os.path.realpath(path) for path in aside}
    named, output, sources = set(map(Path, args.files)), args.output.resolve(), []
    stems = [] if args.combine is None else [file_stem(args.combine)]
    for source in found:
        real = os.path.realpath(source.path)
        earlier = (
            Path(real).is_relative_to(output)
            and is_named_as_result(source.path, stems)
            and is_ours(source.path)
        )
        if source.path not in named and (earlier or real in references):
            overview.note(
                str(source.path), "Passed over as an earlier result, or a file that a flag names."
            )
        else:
            sources.append(source)
    return sources


def _saved(conversion: Conversion, stem: Path, destination: Destination) -> Conversion:
    """The conversion once its files are written, or with the reason why they are not."""
    if not conversion.files:
        return conversion
    try:
        written = destination.write(stem, conversion.files)
    except InputError as problem:
        return replace(conversion, files={}, problem=str(problem))
    return replace(conversion, stem=str(written))
