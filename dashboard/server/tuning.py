"""What makes the server quicker and changes nothing else."""

import gc
import socket

from bokeh.server.server import Server


def warm_up() -> None:
    """Do once, before processes fork, what would otherwise hold up each one's first visitor."""
    from dashboard.page.frame import Page
    from dashboard.views import VIEWS

    for conditioning in "auto", "paper":
        Page(VIEWS, {"conditioning": conditioning})
    # What is loaded by now stays for good; without this every collection would walk through it.
    gc.collect()
    gc.freeze()


def render_while_idle(server: Server) -> None:
    """Keep first screens ready, from when the server starts."""
    from dashboard.server.ready import keep_ready

    server.io_loop.add_callback(keep_ready)


def send_at_once(server: Server) -> None:
    """Bokeh writes a message in small parts, and TCP would hold the last back for 40 ms."""
    for listener in server._http._sockets.values():
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
