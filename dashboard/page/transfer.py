"""Files on their way in and out, over the page's own connection."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import param
from panel.custom import JSComponent

from dashboard.page.samples import Sample
from dashboard.page.scheduler import Lane, attempt
from dashboard.page.store import Store
from irt_core import InputError
from irt_core.reading.limits import LIMITS, MOST_BYTES

LONGEST_FILE_NAME = 255
MOST_WAITING = 12  # downloads of one menu
COPIED = "Copied to the clipboard."
NOT_COPIED = "The browser refused its clipboard. Download the file, or select the text and copy it."

Export = Callable[[], tuple[str, Callable[[], bytes]]]
"""Called once the page is idle. Gives the file's name, and the work that makes its content."""
Receiver = Callable[[str, bytes, Callable[[], None]], None]
"""Called with a file's name, its content, and what to call once it has been dealt with."""


class Upload(JSComponent):
    """A file input and drop zone.

    The browser sends one chunk at a time and waits for the answer, so a large file neither blocks
    other visitors nor piles up. The limit is kept here, whatever size the browser declares.
    """

    label = param.String()
    hint = param.String()

    _esm = Path(__file__).with_name("upload.js")

    def __init__(self, store: Store, label: str, hint: str, received: Receiver, css: str) -> None:
        super().__init__(label=label, hint=hint, margin=0, css_classes=["upload", css])
        self._store, self._received = store, received
        self._buffer = bytearray()
        self._reading = False

    def _handle_msg(self, data: Any) -> None:
        name = str(data["name"])[-LONGEST_FILE_NAME:]
        try:
            whole = self._append(data["offset"], data["size"], data["chunk"])
        except InputError as problem:
            self._buffer = bytearray()
            self._store.tell(f"{name or 'Pasted cells'}: {problem}")
            self._send_msg("stop")
            return
        if not whole:
            self._send_msg("more")
            return
        content, self._buffer, self._reading = bytes(self._buffer), bytearray(), True
        self._received(name, content, self._finished)

    def _finished(self) -> None:
        self._reading = False
        self._send_msg("more")

    def _append(self, offset: int, size: int, chunk: bytes) -> bool:
        if self._reading:
            raise InputError("Another file is still being read. Open this one after it.")
        if offset == 0:
            self._buffer = bytearray()
        if max(size, len(self._buffer) + len(chunk)) > MOST_BYTES:
            raise InputError(f"The file is too large. {LIMITS} Export fewer columns or sweeps.")
        if offset != len(self._buffer):
            raise InputError("A part of the file was lost on the way. Open it again.")
        self._buffer += chunk
        return len(self._buffer) >= size


class DownloadQueue:
    """Makes files away from the event loop, and hands each to the button that asked for it.

    A file waits until every edit has been computed. Then it comes, or the visitor is told why not.
    """

    def __init__(self, store: Store, post: Callable[[dict[str, Any]], None]) -> None:
        self._store, self._post = store, post
        self._waiting = 0

    def handle(self, data: Any, export: Export, lane: Lane) -> None:
        """Answer a message of `irt.files` in page.js."""
        if data["ask"] == "copied":
            copied = data["value"] == "true"
            self._store.tell(COPIED if copied else NOT_COPIED, "done" if copied else "problem")
        elif self._waiting >= MOST_WAITING:
            self._refuse(data["ticket"], "Too many files are on their way. Wait for those first.")
        else:
            self._waiting += 1
            make = partial(self._make, data["ticket"], self._store.selected, export, lane)
            self._store.scheduler.when_idle(make)

    def _make(self, ticket: object, sample: Sample, export: Export, lane: Lane) -> None:
        def done(content: bytes | InputError) -> None:
            self._waiting -= 1
            if isinstance(content, InputError):
                self._refuse(ticket, str(content))
            else:
                self._post({"ticket": ticket, "name": name, "content": content})

        if sample is not self._store.selected:
            done(InputError(f"The page left {sample.label} before its file was ready. Ask again."))
        elif isinstance(found := attempt(export), InputError):
            done(found)
        else:
            name, make = found
            self._store.scheduler.run(make, done, lane)

    def _refuse(self, ticket: object, reason: str) -> None:
        self._store.tell(reason)
        self._post({"ticket": ticket})


class Download(JSComponent):
    """A button that saves a file and, if there is a `copy_label`, one that copies its text.

    `lane` says where it is made. Only work that can be pickled may ask for a process.
    """

    label = param.String()
    copy_label = param.String()

    _esm = Path(__file__).with_name("downloads.js")

    def __init__(
        self, store: Store, export: Export, lane: Callable[[], Lane], **labels: str
    ) -> None:
        super().__init__(margin=0, css_classes=["downloads"], **labels)
        self._export, self._lane = export, lane
        self._queue = DownloadQueue(store, self._send_msg)

    def _handle_msg(self, data: Any) -> None:
        self._queue.handle(data, self._export, self._lane())
