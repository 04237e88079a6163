"""When and where a visitor's work runs. One event loop serves everyone, so it must stay free."""

import logging
import multiprocessing
import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache, partial
from typing import Any, Literal, TypeVar

from bokeh.document import Document
from panel.io import state, unlocked

from irt_core import InputError

T = TypeVar("T")
Lane = Literal["now", "thread", "export", "process"]

# Exports take turns because matplotlib is not thread-safe, and large files are few at a time
# to bound the memory.
WORKERS: dict[Lane, int] = {"thread": 8, "export": 1, "process": 2}


class Scheduler:
    """Runs callbacks for one visitor. Without a server, as in tests, everything runs at once."""

    def __init__(self, document: Document | None = None) -> None:
        context: Any = document and document.session_context
        self._document = document
        self._queues: dict[Lane, deque[tuple[Callable, Callable]]] = {n: deque() for n in WORKERS}
        self._loop = context and context.server_context.application_context.io_loop
        self._early: list[Callable[[], None]] | None = []  # None once the browser is ready
        self._soon: deque[Callable[[], None]] = deque()
        self._when_idle: deque[Callable[[], None]] = deque()
        self._depth = 0
        if self._loop:
            state.onload(self._browser_is_ready)

    def soon(self, callback: Callable[[], None]) -> None:
        """Call back after the present change, and send what that changes in one message."""
        self._soon.append(callback)
        if len(self._soon) == 1:
            self._wake()

    def when_idle(self, callback: Callable[[], None]) -> None:
        """Call back once every edit has been computed and drawn."""
        self._when_idle.append(callback)
        self._wake()

    @contextmanager
    def together(self) -> Iterator[None]:
        """Changes that nothing may see half done. On a server, any callback is such a whole."""
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1
        if not self._loop:
            self._wake()

    def run(
        self, work: Callable[[], T], done: Callable[[T | InputError], None], lane: Lane = "thread"
    ) -> None:
        """Do `work` in a lane, and call `done` with its value or with the reason for having none.

        A visitor's work in one lane runs in order, one piece at a time, so nobody crowds others
        out. Work for the "process" lane and its value must be picklable.
        """
        if lane == "now":
            done(attempt(work))
            return

        self._queues[lane].append((work, done))
        if len(self._queues[lane]) == 1:
            self._start(lane)

    def submit(self, work: Callable[[], T], lane: Lane, done: Callable[[Any], None]) -> None:
        """Start one piece of work, and call `done` on the event loop."""
        if not self._loop:
            done(attempt(work))
            return
        job = partial(_in_new_process, work) if lane == "process" else work

        def start() -> None:
            future = _threads(lane).submit(attempt, job)
            future.add_done_callback(lambda future: self._post(partial(done, future.result())))

        # Only after the redrawing that is due. All visitors wait for that, and beside a thread it
        # would take twice as long.
        self.soon(partial(self._loop.add_callback, start))

    def close(self) -> None:
        """The visitor has left: start nothing more, and call nothing back."""
        self._document = None

    def _start(self, lane: Lane) -> None:
        queue = self._queues[lane]
        work, done = queue[0]

        def finished(value: Any) -> None:
            with self.together():
                queue.popleft()
                if queue:
                    self._start(lane)
                done(value)
            if self._when_idle:
                self._wake()

        self.submit(work, lane, finished)

    def _wake(self) -> None:
        if self._loop:
            self._post(self._catch_up)
        elif not self._depth:
            self._catch_up()

    def _catch_up(self) -> None:
        self._depth += 1
        try:
            while self._soon or (self._when_idle and not self._is_computing()):
                (self._soon or self._when_idle).popleft()()
        finally:
            self._depth -= 1
            if self._soon:  # a callback has failed, which must not hold up the others
                self._wake()

    def _is_computing(self) -> bool:
        return any(queue for lane, queue in self._queues.items() if lane != "export")

    def _post(self, callback: Callable[[], None]) -> None:
        """Call back on the event loop, from any thread."""
        self._loop.add_callback(self._with_document, callback)

    def _with_document(self, callback: Callable[[], None]) -> None:
        def batched() -> None:
            if self._early is not None and self._is_connected():
                self._early.append(callback)
                return
            with unlocked():
                callback()

        if self._document is not None:
            self._document.add_next_tick_callback(batched)

    def _is_connected(self) -> bool:
        context: Any = self._document and self._document.session_context
        return bool(context and context.session and context.session.connection_count)

    def _browser_is_ready(self) -> None:
        """Panel drops what changes between a browser's fetching the page and drawing it."""
        early, self._early = self._early or [], None
        for callback in early:
            self._post(callback)


def attempt(work: Callable[[], T]) -> T | InputError:
    """The value of `work`, or a message for the visitor. A fault of ours goes to the log."""
    try:
        return work()
    except InputError as problem:
        return InputError(str(problem))  # without the traceback, which holds on to the data
    except Exception as fault:
        logging.getLogger(__name__).exception("A visitor's request failed")
        return InputError(
            f"That failed unexpectedly ({type(fault).__name__}). Nothing was lost. "
            "The server's log has the details; please report them."
        )


@cache
def _threads(lane: Lane) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(WORKERS[lane], thread_name_prefix=lane)


def _in_new_process(work: Callable[[], T]) -> T:
    """A process of its own holds no lock of ours, and gives all its memory back."""
    context = multiprocessing.get_context("spawn")
    give_way = partial(os.nice, 10) if hasattr(os, "nice") else None
    with ProcessPoolExecutor(1, context, initializer=give_way) as process:
        return process.submit(work).result()
