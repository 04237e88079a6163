import asyncio
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import pytest
from bokeh.document import Document
from panel.io import document as panel_document

from dashboard.server.delivery import LATE_UPDATE, NEEDED, NOISY_LOG, ensure_delivery

pytestmark = pytest.mark.skipif(not NEEDED, reason="this version of Panel needs no mend")


def test_an_update_queued_while_another_is_being_written_is_sent(monkeypatch):
    sent, document, connection = [], Document(), Mock()
    connection.protocol.create = lambda _, events: Mock(events=events)

    async def two_updates():
        writing = asyncio.Future()

        def write(_, msg):
            sent.append(msg.events)
            return [writing]

        monkeypatch.setattr(panel_document, "dispatch_django", write)
        panel_document.schedule_write_events(document, [connection], "first")
        await asyncio.sleep(0)
        writing.set_result(None)
        panel_document.schedule_write_events(document, [connection], "last")
        for _ in range(10):
            await asyncio.sleep(0)

    ensure_delivery()
    with ThreadPoolExecutor(1) as thread:  # Playwright may be running a loop in this one
        thread.submit(asyncio.run, two_updates()).result()
    assert sent == ["first", "last"]


def test_a_visitor_who_leaves_within_a_message_raises_nothing_and_loses_no_write():
    connection = Mock()
    socket = connection._socket.ws_connection
    socket.is_closing = lambda: socket.write_message.call_count == 2
    ensure_delivery()
    writes = panel_document.dispatch_tornado(connection, msg=Mock(buffers=[]))
    assert writes == [socket.write_message.return_value] * 2


async def with_more_arguments(doc, messages):
    pass


async def awaited(conn, events=None, msg=None):
    pass


@pytest.mark.parametrize(
    ("name", "value", "untouched", "loss"),
    [
        ("_WRITE_BLOCK", None, "_dispatch_msgs", LATE_UPDATE),
        ("_WRITE_BLOCK", set(), "_dispatch_msgs", LATE_UPDATE),
        ("_WRITE_MSGS", [], "_dispatch_msgs", LATE_UPDATE),
        ("_dispatch_msgs", None, "_dispatch_msgs", LATE_UPDATE),
        ("_dispatch_msgs", with_more_arguments, "_dispatch_msgs", LATE_UPDATE),
        ("_dispatch_msgs", lambda doc: None, "_dispatch_msgs", LATE_UPDATE),
        ("dispatch_tornado", None, "dispatch_tornado", NOISY_LOG),
        ("dispatch_tornado", lambda conn, msg: [], "dispatch_tornado", NOISY_LOG),
        ("dispatch_tornado", awaited, "dispatch_tornado", NOISY_LOG),
    ],
)
def test_a_mend_steps_aside_if_panel_differs(monkeypatch, warned, name, value, untouched, loss):
    mended = {"_dispatch_msgs", "dispatch_tornado"}
    for function in mended:  # so that it is put back afterwards
        monkeypatch.setattr(panel_document, function, getattr(panel_document, function))
    if value is None:
        monkeypatch.delattr(panel_document, name)
    else:
        monkeypatch.setattr(panel_document, name, value, raising=False)
    before = dict(vars(panel_document))
    ensure_delivery.__wrapped__()
    replaced = {key for key, now in vars(panel_document).items() if now is not before.get(key)}
    assert replaced == mended - {untouched}
    [warning] = warned()
    assert loss in warning


def test_panel_writes_to_a_connection_that_differs_and_the_warning_comes_once(monkeypatch, warned):
    monkeypatch.setattr(panel_document, "_dispatch_msgs", panel_document._dispatch_msgs)
    monkeypatch.setattr(panel_document, "dispatch_tornado", lambda conn, events, msg: [msg])
    ensure_delivery.__wrapped__()
    for message in "first", "second":
        assert panel_document.dispatch_tornado(object(), msg=message) == [message]
    [warning] = warned()
    assert NOISY_LOG in warning
