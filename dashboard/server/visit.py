"""The start of a visit, under `irt serve` and under `panel serve`."""

from collections.abc import Sequence

import panel as pn
from bokeh.settings import settings as bokeh_settings

from dashboard.page.frame import Page
from dashboard.page.view import View
from dashboard.server.delivery import ensure_delivery


def serve(views: Sequence[type[View]]) -> None:
    """Give the visitor who is being served a page of their own."""
    # Bokeh's check for programming errors would add a tenth to the cost of every page.
    bokeh_settings.perform_document_validation = False
    # Without this call Panel sends the scripts of all its extensions. page.js reconnects.
    pn.extension(reconnect=False)
    ensure_delivery()
    document = pn.state.curdoc
    assert document
    arguments = {k: v[-1].decode(errors="replace") for k, v in pn.state.session_args.items()}
    page = Page(views, arguments, document)
    scheduler = page.store.scheduler
    pn.state.on_session_destroyed(lambda _: scheduler.close())
    page.attach(document)
