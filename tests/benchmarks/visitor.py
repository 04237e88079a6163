"""A server on the loopback, and a visitor that speaks Bokeh's protocol without a browser."""

import asyncio
import base64
import gzip
import itertools
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import psutil
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

ROOT = Path(__file__).parents[2]
PATIENCE = 90  # seconds
CHUNK = 256 * 1024  # as the page sends a file


@contextmanager
def inside(checkout):
    """The arguments for a subprocess that imports a checkout's code, whichever is installed."""
    with tempfile.TemporaryDirectory() as folder:
        if checkout != ROOT:  # the examples are installed under another name than their folder's
            Path(folder, "irt_datasets").symlink_to(checkout / "datasets")
        path = os.pathsep.join([str(checkout), folder])
        yield {"cwd": checkout, "env": os.environ | {"PYTHONPATH": path}}


@contextmanager
def server(*flags, checkout=ROOT):
    """The address and the process of `irt serve`. Anything in its log fails the run."""
    command = [sys.executable, "-m", "dashboard.command", "serve", "--port=0", *flags]
    with (
        tempfile.TemporaryFile("w+") as log,
        inside(checkout) as place,
        subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=log, text=True, **place
        ) as process,
    ):
        family = psutil.Process(process.pid)
        try:
            port = re.search(r"localhost:(\d+)", process.stdout.readline())[1]
            yield f"127.0.0.1:{port}", family
        finally:
            for member in [family, *family.children(recursive=True)]:
                member.kill()
            log.seek(0)
            print(logged := log.read(), end="", file=sys.stderr)
    assert "Traceback" not in logged, "the server logged an error"


def models(value):
    """Every model that is defined within a piece of a document."""
    if isinstance(value, dict):
        if value.get("type") == "object" and "id" in value:
            yield value
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            if isinstance(item, dict | list):
                yield from models(item)


class Visitor:
    """Opens the page, moves the smoothing slider, uploads, and sees the G(t) that is drawn."""

    def __init__(self, host):
        self.host, self.curve, self.received = host, None, 0
        self._numbers = itertools.count()

    async def open(self):
        """Return once the document has come, with the plot of G(t) and its curve in it."""
        patient = {"connect_timeout": PATIENCE, "request_timeout": PATIENCE}
        response = await AsyncHTTPClient(max_clients=100).fetch(f"http://{self.host}/", **patient)
        token = re.search(r'"token":"([\w.=-]+)"', response.body.decode())[1]
        request = HTTPRequest(f"ws://{self.host}/ws", **patient)
        self._socket = await websocket_connect(
            request, subprotocols=["bokeh", token], compression_options={}
        )
        self._socket.protocol.set_nodelay(True)  # as browsers do
        await self._message()
        self._send("PULL-DOC-REQ", {})
        while "doc" not in (content := await self._message()):
            pass
        found = {m["id"]: m.get("attributes", {}) for m in models(content)}

        def first(name, start):
            return next(i for i, m in found.items() if str(m.get(name)).startswith(start))

        renderers = found[first("name", "relaxation")]["renderers"]
        best = next(m for r in renderers if (m := found[r["id"]]).get("name") == "G(t)")
        self._source, self._slider = best["data_source"]["id"], first("title", "Smoothing")
        assert found[self._source]["data"]["entries"], "the page came without its curve"
        self._upload = next(i for i, m in found.items() if "main" in m.get("css_classes", ()))
        self._list, self._tabs = (
            next((i for i, m in found.items() if css in m.get("css_classes", ())), None)
            for css in ("samples", "navigation")
        )
        self._tabs = found[self._tabs]["data"]["id"]
        self._event("document_ready", [])
        keepers = (i for i, m in found.items() if "keeper" in m.get("css_classes", ()))
        self._keeper = next(keepers, None)  # an earlier release has none
        if self._keeper:
            self._tell(self._keeper, [["action", "keep"], ["has", []]])

    def close(self):
        self._socket.close(1001)  # as when a tab is closed

    async def smooth(self, value, expected):
        """Move the slider, and return the seconds until the expected G(t) has come."""
        start = time.perf_counter()
        change = {"kind": "ModelChanged", "model": {"id": self._slider}, "attr": "value"}
        self._send("PATCH-DOC", {"events": [change | {"new": value}]})
        await self.sees(expected)
        return time.perf_counter() - start

    async def upload(self, name, data):
        for offset in range(0, len(data), CHUNK):
            chunk = {"type": "bytes", "data": {"id": "0"}}
            fields = [["name", name], ["size", len(data)], ["offset", offset], ["chunk", chunk]]
            self._tell(self._upload, fields, data[offset : offset + CHUNK])
            while '"more"' not in (text := json.dumps(await self._message())):
                assert '"stop"' not in text, "the upload was refused"

    async def reads(self, pattern):
        """Wait for a message with this in it, and return the match."""
        async with asyncio.timeout(PATIENCE):
            while not (found := re.search(pattern, json.dumps(await self._message()))):
                pass
        return found

    def ask_the_list(self, action, key):
        self._tell(self._list, [["action", action], ["key", key]])

    def turn_to(self, view):
        change = {"kind": "ModelChanged", "model": {"id": self._tabs}, "attr": "value"}
        self._send("PATCH-DOC", {"events": [change | {"new": view}]})

    async def sees(self, expected):
        """Wait until the drawn part of G(t) is that of this result."""
        wanted = np.where(expected.reliable & (expected.modulus > 0), expected.modulus, np.nan)
        async with asyncio.timeout(PATIENCE):
            while self.curve is None or not np.allclose(self.curve, wanted, 2e-7, 0, True):
                await self._message()

    def _tell(self, component, fields, buffer=b""):
        values = [["model", {"id": component}], ["data", {"type": "map", "entries": fields}]]
        self._event("data_event", values, buffer)

    def _event(self, name, entries, buffer=b""):
        event = {"type": "event", "name": name, "values": {"type": "map", "entries": entries}}
        sent = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}
        self._send("PATCH-DOC", {"events": [sent]}, buffer)

    def _send(self, kind, content, buffer=b""):
        header = {
            "msgid": str(next(self._numbers)),
            "msgtype": kind,
            "num_buffers": int(bool(buffer)),
        }
        for part in header, {}, content:
            self._socket.write_message(json.dumps(part))
        if buffer:
            self._socket.write_message('{"id": "0"}')
            self._socket.write_message(buffer, binary=True)

    async def _part(self):
        part = await asyncio.wait_for(self._socket.read_message(), PATIENCE)
        assert part is not None, "the server closed the connection"
        self.received += len(part)
        return part

    async def _message(self):
        header, _, content = [json.loads(await self._part()) for _ in range(3)]
        assert header["msgtype"] != "ERROR", content
        buffers = {}
        for _ in range(header.get("num_buffers", 0)):
            name = json.loads(await self._part())["id"]
            buffers[name] = await self._part()
        for event in content.get("events", ()):
            if event["kind"] == "MessageSent" and '"offset"' in json.dumps(event):
                self._tell(self._keeper, [["action", "more"]])  # of the files that a browser keeps
            if event.get("model", {}).get("id") == getattr(self, "_source", ""):
                self.curve = _array(
                    dict(event.get("data", event.get("new"))["entries"])["y"], buffers
                )
        return content


def _array(column, buffers):
    data = column["array"]["data"]
    raw = buffers[data["id"]] if isinstance(data, dict) else base64.b64decode(data)
    return np.frombuffer(
        gzip.decompress(raw) if raw[:3] == b"\x1f\x8b\x08" else raw, column["dtype"]
    )
