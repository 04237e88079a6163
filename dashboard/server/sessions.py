"""The end of a visit: when its session goes, and that its memory goes back to the system."""

import ctypes
import gc
import sys
from typing import Any

from bokeh.server.server import Server

from dashboard.server.internals import stepping_aside

GRACE = 10  # seconds; enough to come back from pressing Back by mistake
CLOSED_ON_PURPOSE = (1000, 1001)  # websocket codes; a connection that drops has none
LATE_EXPIRY = "The session of a closed tab is kept for the whole --unused-session-lifetime."


def expire_on_leaving(server: Server) -> None:
    """Only a dropped connection needs its session kept for the whole unused lifetime."""

    def expire(session: Any) -> None:
        if not session.connection_count and (
            session.milliseconds_since_last_unsubscribe > 900 * GRACE
        ):
            session.request_expiration()

    def client_lost(connection: Any, *others: Any, **named: Any) -> Any:
        with stepping_aside(LATE_EXPIRY):
            if connection._socket.close_code in CLOSED_ON_PURPOSE:
                server.io_loop.call_later(GRACE, expire, connection.session)
        return forget(connection, *others, **named)

    with stepping_aside(LATE_EXPIRY):
        forget = server._tornado.client_lost
        server._tornado.client_lost = client_lost


def return_free_memory() -> None:
    """After each full collection. The GNU C library would keep what a busy hour took."""
    trim = getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None

    def collected(phase: str, info: dict[str, int]) -> None:
        if trim and phase == "stop" and info["generation"] == 2 and info["collected"]:
            trim(0)

    gc.callbacks.append(collected)
