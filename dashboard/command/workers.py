"""The processes that share a batch, and end with it."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from pathlib import Path

from dashboard.command.conversion import Conversion, Job, convert_file

# Starting a worker takes about as long as converting this many files, or drawing a few figures.
FILES_TO_A_WORKER, FIGURES_TO_A_WORKER = 100, 4
MOST_WORKERS = 60  # Windows allows no more


def converted(
    paths: Sequence[Path], job: Job, workers: int | None
) -> Generator[list[Conversion], None, None]:
    """What comes of each file, in order."""
    work = partial(convert_file, job=job)
    share = FIGURES_TO_A_WORKER if any(f.drawn for f in job.formats) else FILES_TO_A_WORKER
    workers = min(workers or min(_cores(), len(paths) // share), len(paths), MOST_WORKERS)
    if workers < 2:
        yield from map(work, paths)
        return
    pool, done = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start), 0
    try:
        for conversions in pool.map(work, paths):
            yield conversions
            done += 1
    except BrokenProcessPool:
        problem = "Not converted: a worker process was ended, as for lack of memory. Try --jobs 1."
        yield from ([Conversion(problem=problem)] for _ in paths[done:])
    finally:
        pool.shutdown(cancel_futures=True)


def _start() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the command, which ends the pool
    threading.Thread(target=_end_with_the_command, daemon=True).start()


def _end_with_the_command() -> None:
    """A command that is killed cannot end its workers. They write no files, so none is cut."""
    if command := multiprocessing.parent_process():
        command.join()
        os._exit(1)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
