"""Additions to Panel's login: who may still come in, and the form's token against forgery."""

import json
import logging
import os
import re
from pathlib import Path
from typing import Any

import panel as pn
from bokeh.server.auth_provider import AuthProvider
from tornado.web import RequestHandler

from dashboard.terminal import tell
from irt_core.errors import InputError

USER_COOKIE = "user"  # signed by Panel at the login
FORM = re.compile(r"<form\b[^>]*>", re.IGNORECASE)


def check_passwords(given: Any) -> None:
    """Panel takes a mistyped file name for the password, and reads a file only at a login."""
    if not isinstance(given, str):
        return
    if os.path.isfile(given):
        _users(given)
    elif given.lower().endswith(".json"):
        raise InputError(f"There is no password file {given}. Check the path.")
    else:
        tell("note", "--basic-auth names no file, so it is the one password for every user name.")


def password_file() -> str | None:
    """The file of users, if the server's login is by one."""
    given = None if pn.config.oauth_provider else pn.config.basic_auth
    return given if isinstance(given, str) and os.path.isfile(given) else None


def admit_listed_users() -> None:
    """End the access of a user who has left the password file, whose cookie is still valid.

    Called during a visit, this sets Panel's authorisation hook for that visit alone. Panel asks it
    before it sends the page or answers a websocket.
    """
    # Without this secret, as when only Bokeh was given one, Panel cannot tell who has come.
    if (file := password_file()) and pn.config.cookie_secret:
        pn.config.authorize_callback = lambda _user_info: _is_listed(pn.state.user, file)


class ListedUsersOnly(AuthProvider):
    """Panel's login, for which a user who has left the password file is logged out.

    It refuses before a page is built. So would Panel's hook if it were set for the whole server,
    but Panel then loses a request's session id, and a dropped connection could not be resumed.
    """

    def __init__(self, panels_own: AuthProvider, file: str) -> None:
        self._provider, self._file = panels_own, file
        super().__init__()

    def get_user(self, handler: RequestHandler) -> str | None:
        user = self._provider.get_user(handler)
        return user if user and _is_listed(user, self._file) else None

    login_url = property(lambda self: self._provider.login_url)
    login_handler = property(lambda self: self._provider.login_handler)
    logout_url = property(lambda self: self._provider.logout_url)
    logout_handler = property(lambda self: self._provider.logout_handler)


def keep_user_cookie(options: dict[str, Any]) -> None:
    """The hook knows a visitor by this cookie, so the server's options must not hide it."""
    included, excluded = options.get("include_cookies"), options.get("exclude_cookies") or []
    if included is not None and USER_COOKIE not in included:
        options["include_cookies"] = [*included, USER_COOKIE]
    elif USER_COOKIE in excluded:
        options["exclude_cookies"] = [name for name in excluded if name != USER_COOKIE]
    else:
        return
    tell("note", f"The cookie {USER_COOKIE} is kept, to check it against the password file.")


def with_xsrf_token(provider: AuthProvider) -> type[RequestHandler]:
    """The provider's login page, with the token in its form that --enable-xsrf-cookies demands.

    Panel's page has none and its template is given none, so every login would be refused.
    """

    class LoginWithToken(provider.login_handler):
        def write(self, chunk: Any) -> None:
            if isinstance(chunk, str):
                chunk = FORM.sub(lambda form: form[0] + self.xsrf_form_html(), chunk)
            super().write(chunk)

    return LoginWithToken


def _is_listed(user: str | None, file: str) -> bool:
    if user == "guest" and (pn.config.oauth_optional or pn.config.oauth_guest_endpoints):
        return True
    try:
        if user is None:
            raise InputError(f"Panel does not see the cookie {USER_COOKIE}; do not exclude it.")
        return user in _users(file)
    except InputError as problem:
        logging.getLogger(__name__).warning("A visitor was refused. %s", problem)
        return False


def _users(file: str) -> set[str]:
    try:
        users = json.loads(Path(file).read_text("utf-8"))
        if users and all(isinstance(password, str) and password for password in users.values()):
            return set(users)
    except (AttributeError, OSError, ValueError):
        pass
    raise InputError(
        f'{file} must be readable, and hold JSON in UTF-8 such as {{"name": "password"}}.'
    )
