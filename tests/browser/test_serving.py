"""`irt serve` in a real browser: alone, with a login, and behind the manual's nginx recipe."""

import json
import os
import re
import select
import shlex
import shutil
import socket
import socketserver
import subprocess
import sys
import threading
import time
import urllib.request
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlencode, urlsplit

import psutil
import pytest
from playwright.sync_api import expect

from dashboard.server.delivery import NEEDED
from irt_core.synthetic.examples import content

MANUAL = (Path(__file__).parents[2] / "docs" / "serving.md").read_text("utf-8")
KEEP_SOCKETS = """window.sockets = []
    WebSocket = class extends WebSocket { constructor(...a) { super(...a); sockets.push(this) } }"""
# Whether a websocket with a page's token is answered.
CONNECTS = """([url, token]) => new Promise(answer => {
    const socket = new WebSocket(url.replace("http", "ws"), ["bokeh", token])
    socket.onmessage = () => answer(true)
    socket.onclose = () => answer(false)
})"""
POSIX = pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot fork")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def block(language):
    return re.search(f"```{language}\n(.*?)```", MANUAL, re.DOTALL)[1]


@contextmanager
def serving(folder, *flags, **environment):
    """The address that the command prints, and its process. It runs outside the checkout."""
    command = [sys.executable, "-m", "dashboard.command", "serve", "--port=0", *flags]
    with subprocess.Popen(
        command, cwd=folder, env=os.environ | environment, stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            line = next(line for line in process.stdout if line.startswith("Serving at"))
            yield line.split()[2], process
        finally:
            process.terminate()
            process.communicate(timeout=60)


@contextmanager
def counting(server_port):
    """A port that leads to the server, and the sizes of all that has come back through it."""
    sizes = []

    class Relay(socketserver.BaseRequestHandler):
        def handle(self):
            with socket.create_connection(("127.0.0.1", server_port)) as server, suppress(OSError):
                other = {server: self.request, self.request: server}
                while data := (end := select.select(list(other), [], [])[0][0]).recv(2**16):
                    sizes.append(len(data) * (end is server))
                    other[end].sendall(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as relay:
        relay.daemon_threads = True
        threading.Thread(target=relay.serve_forever, daemon=True).start()
        try:
            yield relay.server_address[1], sizes
        finally:
            relay.shutdown()


@pytest.fixture
def page(browser):
    """A tab. The test fails on an error in it, or on a request that leaves the loopback."""
    context = browser.new_context(ignore_https_errors=True)
    context.set_default_timeout(90_000)
    tab, hosts, errors = context.new_page(), set(), []
    tab.on("request", lambda request: hosts.add(urlsplit(request.url).hostname))
    tab.on("pageerror", lambda error: errors.append(error))
    yield tab
    context.close()
    assert hosts <= {"localhost", "127.0.0.1", None}
    assert not errors


def opens(page, url=None, text="Reliable from"):
    if url:
        page.goto(url)
    expect(page.get_by_text(text).first).to_be_visible()


def log_in(page, password, name="ada"):
    page.wait_for_url(re.compile(r"login\?.*next="))
    page.get_by_label("User name").fill(name)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Log in").click()


def test_the_page_is_at_the_root_under_both_local_names_and_nowhere_else(page, tmp_path):
    with serving(tmp_path) as (url, process):
        opens(page, url)
        opens(page, url.replace("localhost", "127.0.0.1"))
        assert page.request.get(f"{url}liveness").json() == {"/liveness": True}
        assert page.request.get(f"{url}liveness?endpoint=/dashboard").status == 400
        sockets = psutil.Process(process.pid).net_connections()
        assert {s.laddr.ip for s in sockets if s.status == "LISTEN"} == {"127.0.0.1"}


def test_the_first_load_takes_at_most_a_megabyte(browser, tmp_path):
    """The websocket's bytes count too. The second visitor gets what was compressed before."""
    with serving(tmp_path, "--allow-websocket-origin=*") as (url, _):
        for _ in range(2):
            with counting(urlsplit(url).port) as (port, sizes), browser.new_page() as page:
                page.goto(f"http://127.0.0.1:{port}/")
                page.wait_for_selector("html.ready")
                opens(page)
            print(f"The first load took {sum(sizes):,} bytes")
            assert 500_000 < sum(sizes) <= 1_000_000
        plain = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        assert b"Bokeh" in plain.open(f"{url}static/js/bokeh.min.js").read()


def test_work_is_apart_for_each_login_and_goes_at_the_logout(page, tmp_path):
    def enter(name):
        page.goto(url)
        log_in(page, "shared", name)
        page.wait_for_selector("html.ready")

    def upload(name):
        file = {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": content("comb.csv")}
        page.get_by_label("Open a frequency sweep").set_input_files(file)
        expect(samples).to_have_text([name])
        expect(page.locator(".keeper [data-state=kept]")).to_be_attached()

    samples, databases = page.locator(".samples .name"), "indexedDB.databases()"
    with serving(tmp_path, "--basic-auth=shared", "--prefix=/irt") as (url, _):
        enter("ada")
        upload("of ada")
        page.context.clear_cookies()  # as when a login expires
        enter("bob")
        expect(samples).to_have_count(0)
        upload("of bob")
        expect(page.locator("#earlier")).to_be_hidden()
        page.get_by_role("button", name="Log out").click()
        opens(page, text="You have logged out")
        assert len(page.evaluate(databases)) == 1
        enter("ada")
        expect(samples).to_have_text(["of ada"])
        opens(page, f"{url}logout", "You have logged out")
        page.wait_for_function(f"async () => !(await {databases}).length")
        enter("ada")
        expect(samples).to_have_count(0)


def test_a_login_under_a_prefix_keeps_the_link_through_a_wrong_password(page, tmp_path):
    (tmp_path / "users.json").write_text('{"ada": "right"}')
    with serving(tmp_path, "--basic-auth=users.json", "--prefix=/lab/irt") as (url, _):
        for liveness in f"{url}liveness", url.replace("lab/irt/", "liveness"):
            assert page.request.get(liveness, max_redirects=0).ok
        page.goto(url.rstrip("/") + "?conditioning=paper&example=comb")
        log_in(page, "wrong")
        expect(page.get_by_role("alert")).to_contain_text("Wrong")
        log_in(page, "right")
        opens(page, text="Above the threshold")
        assert "example=comb" in page.url
        opens(page, f"{url}logout", "You have logged out")
        assert page.request.get(url, max_redirects=0).status == 302
        page.goto(f"{url}login")
        log_in(page, "right")
        opens(page)


def entry(page, url, login_url, name):
    """Log in without drawing the page. Gives the user's cookies, and the token of a page."""
    page.context.clear_cookies()
    page.request.post(login_url, form={"username": name, "password": "right"}, max_redirects=0)
    token = re.search(r'"token":"([^"]+)"', page.request.get(url).text())[1]
    return page.context.cookies(), token


def access(page, url, liveness_url, cookies, token):
    """Whether these cookies get the page, and a websocket with a token from before."""
    page.context.clear_cookies()
    page.context.add_cookies(cookies)
    page.goto(liveness_url)  # for its origin
    connects = page.evaluate(CONNECTS, [f"{url.rstrip('/')}/ws", token])
    return '"token":' in page.request.get(url).text(), connects


@pytest.mark.parametrize(
    ("flag", "login", "secret"),
    [
        ("--use-xheaders", "login", "PANEL_COOKIE_SECRET"),
        ("--exclude-cookies=user", "enter", "BOKEH_COOKIE_SECRET"),
    ],
)
def test_a_removed_user_s_cookie_stops_working_and_the_others_stay(
    page, tmp_path, flag, login, secret
):
    users = tmp_path / "users.json"
    users.write_text('{"ada": "right", "bo": "right"}')
    flags = [flag, f"--login-endpoint=/{login}", "--basic-auth=users.json", "--prefix=/irt"]
    with serving(tmp_path, *flags, **{secret: "fixed"}) as (url, _):
        ada, bo = (entry(page, url, url + login, name) for name in ("ada", "bo"))
        assert access(page, url, f"{url}liveness", *bo) == (True, True)
    users.write_text('{"ada": "right"}')
    with serving(tmp_path, *flags, **{secret: "fixed"}) as (url, _):
        assert access(page, url, f"{url}liveness", *bo) == (False, False)
        assert page.request.get(url).url.startswith(f"{url}{login}?next=")
        script = page.request.get(f"{url}autoload.js?bokeh-autoload-element=a", max_redirects=0)
        assert script.status == 302
        assert access(page, url, f"{url}liveness", *ada) == (True, True)
        users.write_text('{"ada": "ri')
        assert access(page, url, f"{url}liveness", *ada) == (False, False)


def test_a_removed_user_is_refused_under_panel_serve_too(page, tmp_path, own_server):
    users = tmp_path / "users.json"
    users.write_text('{"ada": "right", "bo": "right"}')
    with own_server(f"--basic-auth={users}", "--cookie-secret=fixed") as (root, _):
        url, liveness = f"{root}dashboard", f"{root}liveness"
        ada, bo = (entry(page, url, f"{root}login", name) for name in ("ada", "bo"))
        users.write_text('{"ada": "right"}')
        assert access(page, url, liveness, *bo) == (False, False)
        assert access(page, url, liveness, *ada) == (True, True)


def test_with_xsrf_cookies_the_form_logs_in_and_a_post_without_its_token_does_not(page, tmp_path):
    with serving(tmp_path, "--basic-auth=right", "--enable-xsrf-cookies", "--prefix=/a") as (
        url,
        _,
    ):
        form = {"username": "ada", "password": "right"}
        page.goto(f"{url}?conditioning=paper")
        assert page.request.post(f"{url}login", form=form, max_redirects=0).status == 403
        log_in(page, "wrong")
        expect(page.get_by_role("alert")).to_contain_text("Wrong")
        log_in(page, "right")
        opens(page, text="Above the threshold")


def test_the_page_works_if_panel_s_internals_differ(page, tmp_path, capfd):
    (tmp_path / "differ.py").write_text(
        "from panel.io import document\n"
        "send, write = document._dispatch_msgs, document.dispatch_tornado\n"
        "document._dispatch_msgs = lambda *given: send(*given)\n"
        "document.dispatch_tornado = lambda *given, **named: write(*given, **named)\n"
    )
    with serving(tmp_path, "--setup=differ.py") as (url, _):
        opens(page, url)
        page.get_by_role("button", name="As in the paper").click()
        opens(page, text="Above the threshold")
    assert capfd.readouterr().err.count("This version of Panel or Bokeh differs") == 2 * NEEDED


@POSIX
def test_several_processes_and_threads_serve_and_stop_together(page, tmp_path):
    with serving(tmp_path, "--num-procs=2", "--num-threads=2") as (url, process):
        for _ in range(3):  # so that a websocket is likely to reach the other process
            opens(page, url)
        page.get_by_role("button", name="As in the paper").click()
        opens(page, text="Above the threshold")
        assert len(psutil.Process(process.pid).children()) == 2
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", urlsplit(url).port)).close()


class Provider(BaseHTTPRequestHandler):
    """An OAuth provider that lets everyone in as the same user."""

    def do_GET(self):
        query = {k: v[0] for k, v in parse_qs(urlsplit(self.path).query).items()}
        if self.path.startswith("/authorize"):
            back = urlencode({"code": "code", "state": query["state"]})
            self.send_response(302)
            self.send_header("Location", f"{query['redirect_uri']}?{back}")
            self.end_headers()
        else:
            self.answer({"email": "ada@example.org"})

    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        self.answer({"access_token": "token"})

    def answer(self, value):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(value).encode())


def test_oauth_against_a_mock_provider(page, tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), Provider) as provider:
        threading.Thread(target=provider.serve_forever, daemon=True).start()
        base, port = f"http://127.0.0.1:{provider.server_port}", free_port()
        urls = {f"{name.upper()}_URL": f"{base}/{name}" for name in ("authorize", "token", "user")}
        flags = ["--oauth-provider=generic", "--oauth-key=key", "--oauth-secret=secret"]
        flags += [f"--oauth-extra-params={urls}", "--prefix=/irt", f"--port={port}"]
        flags += [f"--oauth-redirect-uri=http://localhost:{port}/irt/login"]
        with serving(tmp_path, *flags) as (url, _):
            opens(page, f"{url}login?error=denied&error_description=<i>No</i>", "did not succeed")
            assert page.locator("i").count() == 0
            opens(page, url)
            assert "user" in {cookie["name"] for cookie in page.context.cookies()}
        provider.shutdown()


@contextmanager
def nginx(program, folder, replacements):
    recipe = block("nginx")
    for documented, here in replacements.items():
        assert documented in recipe
        recipe = recipe.replace(documented, here)
    kinds = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"
    paths = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/nginx.pid; events {{}} "
        f"http {{ access_log off; {paths}\n{recipe} }}"
    )
    with subprocess.Popen([program, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as process:
        try:
            while not (folder / "nginx.pid").exists():
                assert process.poll() is None, "nginx refused the recipe"
                time.sleep(0.1)
            yield
        finally:
            process.terminate()


@POSIX
def test_the_recipe_for_a_group_s_server(page, tmp_path, unavailable):
    program = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if not (program and shutil.which("openssl")):
        unavailable("nginx or openssl is not installed")
    certificate = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout privkey.pem"
    openssl = ["openssl", *certificate.split(), "-out", "fullchain.pem"]
    subprocess.run(openssl, cwd=tmp_path, check=True, capture_output=True)
    (tmp_path / "users.json").write_text('{"ada": "right"}')
    secure, plain = free_port(), free_port()
    start = re.search(r"ExecStart=\S+ serve (.*)", block("ini").replace("\\\n", ""))[1]
    start = start.replace("%i", "0").replace("%d", ".")
    flags = shlex.split(start.replace("rheo.example.org", f"127.0.0.1:{secure}"))
    with (
        serving(tmp_path, *flags, PANEL_COOKIE_SECRET="shared") as (first, _),
        serving(tmp_path, *flags, PANEL_COOKIE_SECRET="shared") as (second, _),
        nginx(
            program,
            tmp_path,
            {
                ":5006": f":{urlsplit(first).port}",
                ":5007": f":{urlsplit(second).port}",
                "listen 80": f"listen 127.0.0.1:{plain}",
                "listen 443": f"listen 127.0.0.1:{secure}",
                "/etc/ssl/irt": str(tmp_path),
                "/var/log/nginx": str(tmp_path),
            },
        ),
    ):
        url = f"https://127.0.0.1:{secure}/irt/"
        moved = page.request.get(f"http://127.0.0.1:{plain}/irt/", max_redirects=0)
        assert moved.headers["location"] == "https://127.0.0.1/irt/"
        assert page.request.get(f"{url}liveness").ok
        page.add_init_script(KEEP_SOCKETS)
        page.goto(url.rstrip("/"))
        log_in(page, "right")
        opens(page)
        cookies = {cookie["name"]: cookie for cookie in page.context.cookies()}
        assert cookies["user"]["secure"]
        assert cookies["irt_route"]["value"]

        large = content("melt.csv") + b"# a comment to pass nginx's usual 1 MB\n" * 60_000
        file = {"name": "large melt.csv", "mimeType": "text/csv", "buffer": large}
        uploaded = page.get_by_role("combobox", name="Frequency unit")
        expect(uploaded).to_be_hidden()
        page.locator("input[type=file]").first.set_input_files(file)
        with page.expect_download() as download:
            expect(uploaded).to_be_visible()
            page.get_by_role("button", name="Download", exact=True).click()
            page.get_by_role("button", name="Download CSV", exact=True).first.click()
        assert b"# Input: large melt.csv" in Path(download.value.path()).read_bytes()

        with page.expect_navigation():
            page.evaluate("sockets.at(-1).close(4000)")
        expect(uploaded).to_be_visible()

        assert page.request.get(f"{url}?bokeh-session-id=chosen").status == 403
        form = {"username": "ada", "password": "wrong"}
        tries = [page.request.post(f"{url}login", form=form, max_redirects=0) for _ in range(60)]
        assert (tries[0].status, 429 in {answer.status for answer in tries}) == (302, True)
        assert page.request.get(f"{url}liveness").ok
