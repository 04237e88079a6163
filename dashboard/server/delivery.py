"""Makes sure that the last update reaches the browser, or is dropped quietly if that has gone."""

import json
from contextlib import suppress
from functools import cache
from typing import Any

from bokeh.document import Document
from panel.io import document as panel_document
from tornado.websocket import WebSocketClosedError, WebSocketHandler


@cache
def ensure_delivery() -> None:
    """Mend a race in Panel's queue of messages, once in a process.

    While a socket is busy, updates are queued and a flag is set. A task that has sent its part of
    the queue clears the flag, even if more was queued meanwhile. The next task then finds no flag
    and gives up, and the update waits until the visitor does something else.
    """
    internals: Any = panel_document
    queue = getattr(internals, "_WRITE_MSGS", None)  # before Panel 1.10
    if queue is None:
        queue = internals._WRITE_EVENTS
    dispatch = internals._dispatch_msgs

    async def dispatch_all(document: Document) -> None:
        if document in queue:
            internals._WRITE_BLOCK[document] = True
        await dispatch(document)

    internals._dispatch_msgs, internals.dispatch_tornado = dispatch_all, _write


def _write(connection: Any, events: Any = None, msg: Any = None) -> list[Any]:
    """Start writing each part of a message, and give those writes for Panel to await.

    A visitor may leave between two parts. Panel's own writer then raises, and abandons the writes
    that it has begun, so an ordinary departure fills the log with tracebacks.
    """
    socket = connection._socket
    if not socket.ws_connection or socket.ws_connection.is_closing() or not (msg or events):
        return []
    message = msg or connection.protocol.create("PATCH-DOC", events)
    parts = [message.header_json, message.metadata_json, message.content_json]
    for buffer in message.buffers:
        parts += [json.dumps(buffer.ref), buffer.to_bytes()]
    writes = []
    with suppress(WebSocketClosedError):
        for part in parts:
            writes.append(WebSocketHandler.write_message(socket, part, isinstance(part, bytes)))
    return writes
