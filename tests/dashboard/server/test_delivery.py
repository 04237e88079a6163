import asyncio
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

from bokeh.document import Document
from panel.io import document as panel_document

from dashboard.server.delivery import ensure_delivery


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
