"""The start of a visit, under `irt serve` and under `panel serve`."""

import hashlib
from collections.abc import Sequence

import panel as pn

from dashboard.page.frame import Page
from dashboard.page.view import View
from dashboard.server import manual
from dashboard.server.delivery import ensure_delivery
from dashboard.server.login import USER_COOKIE, admit_listed_users
from dashboard.server.ready import expect_more


def serve(views: Sequence[type[View]]) -> None:
    """Give the visitor who is being served a page of their own."""
    # Without this call Panel sends the scripts of all its extensions. page.js reconnects.
    pn.extension(reconnect=False)
    ensure_delivery()
    admit_listed_users()
    document = pn.state.curdoc
    assert document
    arguments = {k: v[-1].decode(errors="replace") for k, v in pn.state.session_args.items()}
    if "manual" in arguments:
        manual.attach(document, arguments["manual"])
        return
    expect_more(arguments)
    page = Page(views, arguments, document, _owner())
    scheduler = page.store.scheduler
    pn.state.on_session_destroyed(lambda _: scheduler.close())
    page.attach(document)


def _owner() -> str:
    """Who is logged in, as a hash. Where Panel cannot read its cookie, the cookie stands in."""
    user = pn.state.user or pn.state.cookies.get(USER_COOKIE)
    return hashlib.sha256(user.encode()).hexdigest()[:32] if user else ""
