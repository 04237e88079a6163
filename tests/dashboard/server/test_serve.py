import os
from argparse import Namespace
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from dashboard.command import main
from dashboard.server import sessions
from dashboard.server.serve import PageServer


@pytest.fixture
def started(monkeypatch, tmp_path, capsys):
    """Call with flags for the exit code, what Panel would be given, and the messages."""
    given = []
    monkeypatch.setattr(PageServer, "invoke", lambda _, args: given.append(args))
    monkeypatch.setattr(os, "environ", dict(os.environ))
    monkeypatch.chdir(tmp_path)

    def start(flags=""):
        code = main(["serve", *flags.split()])
        return code, given.pop() if given else None, capsys.readouterr().err

    return start


@pytest.mark.parametrize(
    ("flags", "warned"),
    [
        ("", False),
        ("--address localhost", False),
        ("--address ::1", False),
        ("--address 0.0.0.0", True),
        ("--address=", True),
        ("--address lab.example.org", True),
        ("--address 0.0.0.0 --basic-auth word", False),
        ("--address 0.0.0.0 --oauth-provider github", False),
        ("--address 0.0.0.0 --oauth-provider github --oauth-optional", True),
    ],
)
def test_it_warns_beyond_the_loopback_without_a_login(started, flags, warned):
    assert ("without a login" in started(flags)[2]) == warned


def test_a_cookie_secret_is_made_unless_one_is_given(started):
    first, second = (started()[1].cookie_secret for _ in range(2))
    assert first != second
    assert len(first) >= 32
    assert started("--cookie-secret mine")[1].cookie_secret == "mine"


@pytest.mark.parametrize("text", [None, "ada: word", "[]", "{}", '{"ada": 1}', '{"ada": ""}'])
def test_a_missing_or_wrong_password_file_is_refused(started, tmp_path, text):
    if text:
        (tmp_path / "users.json").write_text(text)
    code, args, err = started("--basic-auth users.json")
    assert (code, args, "users.json" in err) == (1, None, True)


@pytest.mark.parametrize(
    ("close_code", "connections", "expires"), [(1001, 0, True), (1001, 1, False), (None, 0, False)]
)
def test_a_session_expires_early_only_if_its_visitor_left(close_code, connections, expires):
    server, connection = Mock(), Mock()
    server.io_loop.call_later = lambda _, callback, *arguments: callback(*arguments)
    connection._socket.close_code = close_code
    connection.session.connection_count = connections
    connection.session.milliseconds_since_last_unsubscribe = 1000 * sessions.GRACE
    sessions.expire_on_leaving(server)
    server._tornado.client_lost(connection)
    assert connection.session.request_expiration.called == expires


def test_a_connection_that_differs_is_still_forgotten(warned):
    server, connection = Mock(), object()
    forget = server._tornado.client_lost
    sessions.expire_on_leaving(server)
    server._tornado.client_lost(connection)
    forget.assert_called_once_with(connection)
    [warning] = warned()
    assert sessions.LATE_EXPIRY in warning


def test_a_server_without_the_private_parts_still_starts(warned, monkeypatch, capsys):
    monkeypatch.setattr(sessions, "return_free_memory", Mock())
    server = SimpleNamespace(prefix="", port=5006, io_loop=Mock())
    command = PageServer.__new__(PageServer)
    command.first_process = os.getpid()
    command.options = Namespace(
        address="127.0.0.1", liveness_endpoint="liveness", unix_socket=None, ssl_certfile=None
    )
    assert command.customize_server(server) is server
    assert "Serving at http://localhost:5006/" in capsys.readouterr().out
    assert len(warned()) == 4
