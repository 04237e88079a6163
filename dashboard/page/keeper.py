"""Hands a visitor's work to their browser after each change, and takes it back after a reload.

The server stores nothing. Parts travel in chunks either way, each after the last one's answer.
"""

from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import Any

import param
from panel.custom import JSComponent

from dashboard.page.opening import lane_for
from dashboard.page.projects import offer, show_as_saved
from dashboard.page.samples import size_of
from dashboard.page.store import Store
from dashboard.page.work import (
    MOST_BYTES,
    Contents,
    Keys,
    Part,
    encoded,
    outline_of,
    read_parts,
    work_from,
)
from irt_core import InputError

CHUNK = 2**19  # bytes of parts in one message
QUICK_BYTES = 2**16  # a measurement of this size is encoded on the event loop
MOST_PARTS = 5000
NAMED = 3  # samples, where earlier work is offered


class Keeper(JSComponent):
    """The server's half of keeper.js, which decides where work is kept and which is restored."""

    owner = param.String(doc="Differs for each login, so that their work stays apart.")
    logout = param.String(doc="The address that logs out, if there is a login.")
    started = param.Boolean(doc="Whether this session's work is the one to keep.")

    _esm = Path(__file__).with_name("keeper.js")

    def __init__(self, store: Store, owner: str = "", logout: str = "") -> None:
        super().__init__(owner=owner, logout=logout, margin=0, css_classes=["keeper"])
        self._store = store
        self._keys = Keys()
        self._told: object = None
        self._sent: set[str] = set()
        self._outgoing: dict[str, tuple[bytes, int]] = {}  # each part, and how much has gone
        self._incoming: dict[str, bytearray] = {}
        self._restoring = False

    def refresh(self) -> None:
        """Send the work if it has changed, once the browser has asked for it."""
        if not self.started:
            return
        store = self._store
        outline, parts = outline_of(store, self._keys)
        if outline == self._told:
            return
        self._told = outline
        self._sent &= parts.keys()
        self._outgoing = {key: rest for key, rest in self._outgoing.items() if key in parts}
        new = {key: part for key, part in parts.items() if key not in self._sent}
        self._sent |= new.keys()
        for key, part in new.items():
            self._enqueue(key, part)
        own = [sample.label for sample in store.samples if sample.is_own]
        names = ", ".join(own[:NAMED]) + f" and {len(own) - NAMED} more" * (len(own) > NAMED)
        work = {"outline": outline, "needs": list(parts), "names": names}
        self._send_msg({"work": work, "chunks": self._next_chunks() if new else []})

    def _enqueue(self, key: str, part: Part) -> None:
        if isinstance(part, bytes):
            self._outgoing[key] = part, 0
        elif size_of(part) <= QUICK_BYTES:
            self._outgoing[key] = encoded(part), 0
        else:
            self._store.scheduler.run(partial(encoded, part), partial(self._ready, key), "process")

    def _ready(self, key: str, content: bytes | InputError) -> None:
        if isinstance(content, InputError):
            self._send_msg({"failed": True})
        elif key in self._sent:
            self._outgoing[key] = content, 0
            self._send_more()

    def _next_chunks(self) -> list[dict[str, Any]]:
        chunks, room = [], CHUNK
        for key, (content, offset) in list(self._outgoing.items()):
            chunk = content[offset : offset + room]
            chunks.append({"key": key, "offset": offset, "size": len(content), "chunk": chunk})
            self._outgoing[key] = content, offset + len(chunk)
            if offset + len(chunk) == len(content):
                del self._outgoing[key]
            if not (room := room - len(chunk)):
                break
        return chunks

    def _send_more(self) -> None:
        if chunks := self._next_chunks():
            self._send_msg({"chunks": chunks})

    def _handle_msg(self, data: Any) -> None:
        match data:
            case {"action": "keep", "has": keys}:
                self._start(keys)
            case {"action": "more"}:
                self._send_more()
            case {"action": "afresh"}:
                self._store.start_afresh()
            case {"action": "part", "key": str(key), "offset": offset, "chunk": chunk}:
                self._receive(key, offset, chunk)
            case {"action": "restore", "outline": str(outline), "view": str(view)}:
                self._restore(outline, view)

    def _start(self, has: Collection[str]) -> None:
        self.started, self._told = True, None
        self._sent, self._outgoing = set(has), {}
        self.refresh()

    def _receive(self, key: str, offset: int, chunk: bytes) -> None:
        if offset == 0:
            self._incoming[key] = bytearray()
        held = sum(map(len, self._incoming.values())) + len(chunk)
        in_order = key in self._incoming and offset == len(self._incoming[key])
        if self._restoring or not in_order or held > MOST_BYTES or len(self._incoming) > MOST_PARTS:
            self._incoming = {}
            self._store.tell(
                "The work that this browser kept did not arrive whole. Reload the page to try "
                "again, or open your files or your project."
            )
            self._send_msg({"answer": False})
        else:
            self._incoming[key] += chunk
            self._send_msg({"answer": True})

    def _restore(self, outline: str, view: str) -> None:
        """`view` is the one that Back has led to; empty for the one that was kept."""
        store, parts = self._store, {key: bytes(part) for key, part in self._incoming.items()}
        self._incoming = {}
        if self._restoring:
            self._send_msg({"answer": False})
            return

        def done(contents: Contents | InputError) -> None:
            self._restoring, store.notice = False, None
            if isinstance(contents, InputError):
                store.tell(str(contents))
            else:
                store.guarded(partial(self._take, outline, contents, view))
            restored = store.notice is None or store.notice.kind != "problem"
            # After the page's own refresh, so that the browser uncovers nothing too early.
            store.scheduler.soon(partial(self._send_msg, {"answer": restored}))

        self._restoring = True
        store.scheduler.run(partial(read_parts, outline, parts), done, lane_for(*parts.values()))

    def _take(self, outline: str, contents: Contents, view: str) -> None:
        store, work = self._store, work_from(outline, contents)
        self._keys.update({m: key for key, m in contents.measurements.items()})
        if any(sample.is_own for sample in store.samples):
            offer(store, "The earlier work", work.project, work.samples, work.files)
            return
        with store.change("restoring the work"):
            store.param.update(files=list(work.files), waiting=list(work.waiting))
            store.listed, store.batch = work.project.listed, work.project.batch
            selected = work.samples[work.project.current]
            store.put(work.samples, replacing=store.samples, selecting=selected)
        store.history.clear()
        show_as_saved(store, work.project)
        store.view = view or store.view
        if any(sample.is_own for sample in store.samples):
            answers = {"Start afresh": store.start_afresh}
            store.tell("Your work is back, as this browser kept it.", "done", answers)
