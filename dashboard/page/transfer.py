"""Files on their way in and out, over the page's own connection."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import param
from panel.custom import JSComponent

from dashboard.page.scheduler import Lane
from dashboard.page.store import Store
from irt_core import InputError
from irt_core.reading.limits import LIMITS, MOST_BYTES

LONGEST_FILE_NAME = 255

Export = Callable[[], tuple[str, Callable[[], bytes]]]
"""Called on a click. Gives the file's name, and the work that makes its content."""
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


class Courier:
    """Makes files away from the event loop, and hands each to the button that asked for it."""

    def __init__(self, store: Store, post: Callable[[dict[str, Any]], None]) -> None:
        self._store, self._post = store, post
        self._waiting: set[str] = set()

    def send(self, option: str, export: Export, lane: Lane) -> None:
        """A second click on a button that is still waiting does nothing."""
        if option in self._waiting:
            return

        def done(content: bytes | InputError) -> None:
            self._waiting.discard(option)
            if isinstance(content, InputError):
                self._store.tell(str(content))
                self._post({"option": option})
            else:
                self._post({"option": option, "name": name, "content": content})

        try:
            name, make = export()
        except InputError as problem:
            done(problem)
            return
        self._waiting.add(option)
        self._store.scheduler.run(make, done, lane)


class Downloads(JSComponent):
    """A row of buttons, each of which saves a file.

    `lane` says where it is made. Only work that can be pickled may ask for a process.
    """

    label = param.String()
    options = param.List(item_type=str)

    _esm = Path(__file__).with_name("downloads.js")

    def __init__(
        self,
        store: Store,
        exports: Mapping[str, Export],
        label: str = "Download",
        lane: Callable[[], Lane] = lambda: "export",
    ) -> None:
        super().__init__(label=label, options=list(exports), margin=0, css_classes=["downloads"])
        self._exports, self._lane = exports, lane
        self._courier = Courier(store, self._send_msg)

    def _handle_msg(self, data: Any) -> None:
        if data in self._exports:
            self._courier.send(data, self._exports[data], self._lane())
