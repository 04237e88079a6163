"""What makes the server quicker and changes nothing else."""

import gc
import socket
import sys

import bokeh
from bokeh.server.server import Server

SWITCH_INTERVAL = 2e-4  # seconds
# Between two collections. With Python's 700, one new tab sets off a full one, which stalls all.
# With many more, closed sessions pile up, and the memory that they took stays in use.
NEW_OBJECTS = 3000


def warm_up() -> None:
    """Do once, before processes fork, what would otherwise hold up each one's first visitor."""
    from dashboard.page.frame import Page
    from dashboard.views import VIEWS

    for conditioning in "auto", "paper":
        Page(VIEWS, {"conditioning": conditioning})
    Page(VIEWS, {"view": "master", "example": "isotherms"}).show("prony")
    # What is loaded by now stays for good; without this every collection would walk through it.
    gc.collect()
    gc.freeze()
    gc.set_threshold(NEW_OBJECTS)


def share_the_interpreter() -> None:
    """Let the event loop have Python's lock back soon, while a thread computes for one visitor.

    The loop gives the lock up hundreds of times for one result, in NumPy and at its sockets, and
    would wait for 5 ms each time. Later versions of Bokeh run every callback in a thread, and
    there such frequent switches slow a whole class.
    """
    if bokeh.__version__.startswith("3.9."):
        sys.setswitchinterval(SWITCH_INTERVAL)


def render_while_idle(server: Server) -> None:
    """Keep first screens ready, from when the server starts."""
    from dashboard.server.ready import keep_ready

    server.io_loop.add_callback(keep_ready)


def send_at_once(server: Server) -> None:
    """Bokeh writes a message in small parts, and TCP would hold the last back for 40 ms."""
    for listener in server._http._sockets.values():
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
