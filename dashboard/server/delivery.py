"""Makes sure that the last update reaches the browser, or is dropped quietly if that has gone.

Both mends replace a function of `panel.io.document` for the whole process. Each leaves Panel's own
in place if the module is not as it expects. Later versions of Panel, which take Python 3.12, need
neither.
"""

import inspect
import json
from collections.abc import Callable, MutableMapping
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import Any

import panel as pn
from bokeh.document import Document
from tornado.websocket import WebSocketClosedError, WebSocketHandler

from dashboard.server.internals import stepping_aside

NEEDED = pn.__version__.startswith("1.9.")
LATE_UPDATE = "An update may now and then wait for the visitor's next action."
NOISY_LOG = "A visitor who leaves during an update may leave a traceback in the log."


@cache
def ensure_delivery() -> None:
    """Apply the mends, once in a process."""
    if not NEEDED:
        return
    for mend, loss in (_send_what_is_queued, LATE_UPDATE), (_write_quietly, NOISY_LOG):
        with stepping_aside(loss):
            mend(import_module("panel.io.document"))


def _send_what_is_queued(internals: Any) -> None:
    """Mend a race in Panel's queue of messages.

    While a socket is busy, updates are queued and a flag is set. A task that has sent its part of
    the queue clears the flag, even if more was queued meanwhile. The next task then finds no flag
    and gives up, and the update waits until the visitor does something else.
    """
    queue, flags = internals._WRITE_MSGS, internals._WRITE_BLOCK
    dispatch = internals._dispatch_msgs
    if not (isinstance(queue, MutableMapping) and isinstance(flags, MutableMapping)):
        raise TypeError("its queue of updates is not kept by document")
    if not inspect.iscoroutinefunction(dispatch):
        raise TypeError("its queue of updates is not sent by a coroutine")
    _expect_arguments(dispatch, "doc")

    async def dispatch_all(doc: Document) -> None:
        if doc in queue:
            flags[doc] = True
        await dispatch(doc)

    internals._dispatch_msgs = dispatch_all


def _write_quietly(internals: Any) -> None:
    """A visitor may leave between two parts of a message.

    Panel's own writer then raises, and abandons the writes that it has begun, so an ordinary
    departure fills the log with tracebacks.
    """
    panels_own = internals.dispatch_tornado
    if inspect.iscoroutinefunction(panels_own):
        raise TypeError("its messages are written by a coroutine")
    _expect_arguments(panels_own, "conn", "events", "msg")

    def write(conn: Any, events: Any = None, msg: Any = None) -> Any:
        """Start writing each part of a message, and give those writes for Panel to await."""
        parts = None
        with stepping_aside(NOISY_LOG):
            socket = conn._socket
            is_open = socket.ws_connection and not socket.ws_connection.is_closing()
            wanted = is_open and (msg or events)
            parts = _parts(msg or conn.protocol.create("PATCH-DOC", events)) if wanted else []
        if parts is None:
            return panels_own(conn, events, msg)
        writes = []
        with suppress(WebSocketClosedError):
            for part in parts:
                writes.append(WebSocketHandler.write_message(socket, part, isinstance(part, bytes)))
        return writes

    internals.dispatch_tornado = write


def _parts(message: Any) -> list[str | bytes]:
    """The frames of a message in Bokeh's protocol."""
    parts = [message.header_json, message.metadata_json, message.content_json]
    for buffer in message.buffers:
        parts += [json.dumps(buffer.ref), buffer.to_bytes()]
    return parts


def _expect_arguments(function: Callable[..., Any], *names: str) -> None:
    if (found := tuple(inspect.signature(function).parameters)) != names:
        raise TypeError(f"{function.__name__} takes ({', '.join(found)})")
