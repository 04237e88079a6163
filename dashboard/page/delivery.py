"""Makes sure that the last update reaches the browser."""

from functools import cache
from typing import Any

from bokeh.document import Document
from panel.io import document as panel_document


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

    internals._dispatch_msgs = dispatch_all
