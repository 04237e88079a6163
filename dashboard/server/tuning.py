"""What makes the server quicker and changes nothing else."""

import gc
import socket
from typing import Any

from bokeh.core.has_props import HasProps
from bokeh.core.property.descriptors import PropertyDescriptor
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


def remember_defaults() -> None:
    """Bokeh derives and validates a default on every read, which is a third of a page's cost.

    Only constants are remembered, by class, and only for models without a theme.
    """
    derive = getattr(PropertyDescriptor, "_get_default", None)
    constants: dict[tuple[type, str], Any] = {}

    def default(descriptor: Any, model: Any) -> Any:
        key, plain = (type(model), descriptor.name), not model.themed_values()
        if plain and key in constants:
            return constants[key]
        value = derive(descriptor, model)  # type: ignore[misc]
        constant = isinstance(value, str | int | float | None)
        if plain and constant and not descriptor.has_unstable_default(model):
            constants[key] = value
        return value

    if derive:
        PropertyDescriptor._get_default = default
        HasProps.themed_values = _theme


def _theme(self: HasProps) -> Any:
    """As Bokeh's own, which goes through a failing attribute look-up each time."""
    return vars(self).get("__themed_values__")


def send_at_once(server: Server) -> None:
    """Bokeh writes a message in small parts, and TCP would hold the last back for 40 ms."""
    for listener in server._http._sockets.values():
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
