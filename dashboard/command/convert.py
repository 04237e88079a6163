"""`irt convert`: many files through worker processes into a folder of results."""

import argparse
import multiprocessing
import os
import signal
from collections.abc import Generator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

from tqdm import tqdm

from dashboard.command.conversion import Conversion, Job, combined, convert_file, is_result
from dashboard.command.destination import Destination
from dashboard.command.masters import Made, master_curves
from dashboard.command.overview import Overview
from dashboard.command.sources import Source, contents, find
from dashboard.command.targets import MASTER, PRONY
from dashboard.formats import CARDS, FORMATS, ExportOptions
from irt_core.data.measurements import Reference
from irt_core.data.plain_text import file_stem
from irt_core.errors import InputError
from irt_core.reading.files import read
from irt_core.settings import NAMES

# Starting a worker takes about as long as converting this many files, or drawing a few figures.
FILES_TO_A_WORKER, FIGURES_TO_A_WORKER = 100, 4
MOST_WORKERS = 60  # Windows allows no more


def convert(args: argparse.Namespace) -> int:
    """Convert every file that can be; 1 if any could not."""
    overview, names = Overview(), dict.fromkeys(args.format or ["csv"])
    if "solver" in args:
        names[args.solver] = None
    cards = [name for name in names if name in CARDS]
    settings = {name: getattr(args, name) for name in NAMES if name in args}
    if cards:
        settings.setdefault("solver", cards[0])  # the card that a report shows
    job = Job(
        target=args.to or (PRONY if cards else "time"),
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
    for name in names:
        if job.combine and FORMATS[name].most == 1:
            raise InputError(
                f"A .{FORMATS[name].suffix} file holds one curve. "
                f"Leave out --combine, or {name} from --format."
            )
    sources = _sources(args, overview)
    destination = Destination(args.output, args.force, [s.path for s in sources] + args.reference)
    kept: list[Conversion] = []
    made = master_curves(sources, job) if job.master else _one_by_one(sources, job, args)
    with closing(made):
        for source, conversion in made:
            name = str(source.subfolder / source.path.name if len(args.files) == 1 else source.path)
            overview.add(name, _saved(conversion, source.subfolder, destination))
            if conversion.result:
                kept.append(conversion)
    if kept:
        for conversion in combined(kept, job, file_stem(args.combine)):
            overview.add(args.combine, _saved(conversion, Path(), destination))
    overview.show(args.output, args.quiet)
    return int(overview.failed)


def _one_by_one(
    sources: Sequence[Source], job: Job, args: argparse.Namespace
) -> Generator[Made, None, None]:
    with closing(_converted(sources, job, args.jobs)) as converted:
        progress = tqdm(
            converted, total=len(sources), unit="file", leave=False, disable=args.quiet or None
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


def _sources(args: argparse.Namespace, overview: Overview) -> list[Source]:
    """The files to convert: in a folder, not the references, nor results of an earlier run."""
    found, passed_over = find(args.files, args.output)
    for path in passed_over:
        overview.note(str(path), "Passed over as a document or a picture.")
    references = {os.path.realpath(path) for path in args.reference}
    named, output, sources = set(map(Path, args.files)), args.output.resolve(), []
    for source in found:
        real = os.path.realpath(source.path)
        earlier = Path(real).is_relative_to(output) and is_result(source.path, args.combine)
        if source.path not in named and (earlier or real in references):
            overview.note(str(source.path), "Passed over as a reference or an earlier result.")
        else:
            sources.append(source)
    return sources


def _converted(
    sources: Sequence[Source], job: Job, workers: int | None
) -> Generator[list[Conversion], None, None]:
    """What comes of each file, in order."""
    paths, work = [source.path for source in sources], partial(convert_file, job=job)
    share = FIGURES_TO_A_WORKER if any(f.drawn for f in job.formats) else FILES_TO_A_WORKER
    workers = min(workers or min(_cores(), len(paths) // share), len(paths), MOST_WORKERS)
    if workers < 2:
        yield from map(work, paths)
        return
    # Ctrl+C is for this process, which then ends the workers.
    quietly = (signal.SIGINT, signal.SIG_IGN)
    pool = ProcessPoolExecutor(
        workers, multiprocessing.get_context("spawn"), signal.signal, quietly
    )
    done = 0
    try:
        for conversions in pool.map(work, paths):
            yield conversions
            done += 1
    except BrokenProcessPool:
        problem = "Not converted: a worker process was ended, as for lack of memory. Try --jobs 1."
        yield from ([Conversion(problem=problem)] for _ in paths[done:])
    finally:
        pool.shutdown(cancel_futures=True)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _saved(conversion: Conversion, subfolder: Path, destination: Destination) -> Conversion:
    """The conversion once its files are written, or with the reason why they are not."""
    if not conversion.files:
        return conversion
    try:
        written = destination.write(subfolder / conversion.stem, conversion.files)
    except InputError as problem:
        return replace(conversion, files={}, problem=str(problem))
    return replace(conversion, stem=str(written))
