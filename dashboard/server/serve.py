"""`irt serve`: Panel's server, with the page at the root and defaults that are safe to share."""

import argparse
import hashlib
import ipaddress
import os
import re
import secrets
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import panel as pn
from bokeh.server.server import Server
from bokeh.settings import settings as bokeh_settings
from panel.command.serve import Serve
from panel.io.liveness import LivenessHandler
from tornado.ioloop import PeriodicCallback
from tornado.process import task_id
from tornado.web import RedirectHandler

from dashboard.server import login, sessions, tuning
from dashboard.server.compression import CompressedOnce
from dashboard.server.internals import stepping_aside
from dashboard.terminal import say, tell
from irt_core.errors import InputError

HERE = Path(__file__).parent
LOGIN = str(HERE / "login.html")
DEFAULTS = {
    "basic_login_template": LOGIN,
    "logout_template": LOGIN,
    "log_level": "warning",
    "websocket_compression_level": 1,  # the first plots travel in a sixth of their size
    # A visitor whose connection drops has this long, in ms, to get the same session back.
    "unused_session_lifetime": 60_000,
    "check_unused_sessions": 2_000,
}


def serve(argv: Sequence[str]) -> int:
    """Serve until interrupted."""
    parser = argparse.ArgumentParser(
        prog="irt serve",
        usage="%(prog)s [--port N] [--show] [--basic-auth FILE] [any option of panel serve]",
        description="Serve the page, on this computer alone unless --address says otherwise.",
    )
    command = PageServer(parser)
    parser.set_defaults(**DEFAULTS)
    args = parser.parse_args(argv)
    if args.files:
        parser.error(f"unexpected {args.files[0]!r}: open files in the page, or use irt convert")
    args.files = [str(HERE.parent)]
    if args.address is None and not args.unix_socket:
        args.address = "127.0.0.1"
    if not (args.auth_template or pn.config.auth_template):
        args.auth_template = LOGIN
    login.check_passwords(args.basic_auth or pn.config.basic_auth)
    if not pn.config.cookie_secret:
        given = bokeh_settings.cookie_secret(args.cookie_secret)
        args.cookie_secret = given or secrets.token_urlsafe(32)
    if warning := exposure(args):
        tell("warning", warning)
    try:
        command.invoke(args)
    except (ValueError, RuntimeError, ImportError, OSError) as problem:  # Panel refuses an option
        raise InputError(str(problem)) from problem
    return 0


class PageServer(Serve):
    """`panel serve`, changed through the hooks that it has for that."""

    def invoke(self, args: argparse.Namespace) -> None:
        self.options, self.first_process = args, os.getpid()
        super().invoke(args)

    def customize_applications(self, args: argparse.Namespace, applications: Any) -> dict[str, Any]:
        [page] = applications.values()
        # Bokeh's check for programming errors would add a tenth to the cost of every page.
        bokeh_settings.perform_document_validation = False
        tuning.warm_up()
        return {"/": page}

    def customize_kwargs(self, args: argparse.Namespace, server_kwargs: Any) -> dict[str, Any]:
        options = super().customize_kwargs(args, server_kwargs)
        if args.session_ids is None and (args.use_xheaders or not is_loopback(args)):
            # Unsigned, a link could name its reader's session, and its sender could then join it.
            key = hashlib.sha256(f"sessions {options['cookie_secret']}".encode()).digest()
            options |= {"sign_sessions": True, "secret_key": options["secret_key"] or key}
        options["transforms"] = [CompressedOnce]
        provider = options["auth_provider"]
        if file := login.password_file():
            options["auth_provider"] = login.ListedUsersOnly(provider, file)
            login.keep_user_cookie(options)
        if options["xsrf_cookies"] and provider.login_handler:
            options["extra_patterns"].append((provider.login_url, login.with_xsrf_token(provider)))
        return options

    def customize_server(self, server: Server) -> Server:
        args = self.options
        with stepping_aside("/liveness may not answer, and a prefix needs its closing slash."):
            server._tornado.add_handlers(".*", _routes(server.prefix, args.liveness_endpoint))
        sessions.expire_on_leaving(server)
        sessions.return_free_memory()
        tuning.share_the_interpreter()
        tuning.render_while_idle(server)
        if os.getpid() != self.first_process:
            _stop_with_parent(server, self.first_process)
        if server.port is None:
            return server
        with stepping_aside("An update may take 40 ms longer."):
            tuning.send_at_once(server)
        hosts = {"localhost", "127.0.0.1", args.address} if is_loopback(args) else {"*"}
        if is_loopback(args) or not args.allow_websocket_origin:
            with stepping_aside("Host names other than localhost need --allow-websocket-origin."):
                server._tornado.websocket_origins.update(f"{host}:{server.port}" for host in hosts)
        scheme = "https" if args.ssl_certfile else "http"
        host = "localhost" if args.address in ("127.0.0.1", "0.0.0.0", "::", "") else args.address
        if not task_id():
            say(f"Serving at {scheme}://{host}:{server.port}{server.prefix}/ (Ctrl+C stops it)")
        return server


def _routes(prefix: str, liveness_endpoint: str) -> list[Any]:
    """The addresses that Bokeh's own option cannot add, since it puts each under the prefix."""
    under, liveness = re.escape(prefix), re.escape(liveness_endpoint)
    # Given the page, Panel's handler would build it on request for anyone, without a login.
    routes: list[Any] = [(f"(?:{under})?/{liveness}", LivenessHandler, {"applications": {}})]
    if prefix:  # the way to the login page is relative, so it needs the closing slash
        routes.append((under, RedirectHandler, {"url": f"{prefix}/", "permanent": False}))
    return routes


def _stop_with_parent(server: Server, parent: int) -> None:
    """With --num-procs, Tornado leaves the others running when the first process is ended."""
    PeriodicCallback(
        lambda: None if os.getppid() == parent else server.io_loop.stop(), 1000
    ).start()


def is_loopback(args: argparse.Namespace) -> bool:
    """Whether only this computer can connect."""
    if args.unix_socket or args.address == "localhost":
        return True
    try:
        return ipaddress.ip_address(args.address).is_loopback
    except ValueError:
        return False


def exposure(args: argparse.Namespace) -> str | None:
    """A warning, if other computers can use the page without logging in."""
    has_login = (
        args.basic_auth
        or args.oauth_provider
        or pn.config.basic_auth
        or pn.config.oauth_provider
        or bokeh_settings.auth_module(args.auth_module)
    )
    guests = args.oauth_optional or pn.config.oauth_optional
    if is_loopback(args) or (has_login and not guests):
        return None
    return (
        f"Listening on {args.address or 'every address'} without a login: anyone who can reach "
        "this computer can use the page. Require one with --basic-auth FILE or --oauth-provider."
    )
