"""How a program sees this project from outside, and the script that recorded release 3f81ece.

To record, run this file in a checkout of that commit, with that checkout first on the path. It
rewrites surface.json and the project beside it. All the project's measurements are synthetic.
"""

import asyncio
import csv
import inspect
import io
import json
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir, contextmanager, redirect_stdout, suppress
from dataclasses import replace
from pathlib import Path
from urllib.parse import parse_qsl

import numpy as np
import openpyxl
from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect

import irt_core
from dashboard.command import main

HERE = Path(__file__).parent
PROJECT = HERE / "every_kind.irt.json"
DATASETS = HERE.parents[1] / "datasets"
COMMAND = [sys.executable, "-m", "dashboard.command"]
PATIENCE = 90  # seconds
REFUSAL = "Part of the link was not used"
MODULUS = 1000  # of the project's one Maxwell mode, whose time is 1 s

# A value other than the default for every setting.
CHANGED = {
    "conditioning": "paper",
    "omega_min": 0.002,
    "omega_max": 900.0,
    "left_out": [0, 5],
    "smoothing": 0.5,
    "low_end": "liquid",
    "high_end": "open",
    "interpolation": "spline",
    "csaps_smoothing": 0.9,
    "zero_frequency": "maxwell",
    "low_fit_decades": 0.5,
    "low_fit_order": 2,
    "terminal_decades": 0.8,
    "eta_double_prime_zero": 0.001,
    "high_fit_decades": 0.8,
    "high_fit_order": 2,
    "high_extension_decades": 1.5,
    "resample_points": 2000,
    "time_points": 100,
    "maxwell_tail": False,
    "show_threshold": False,
}
SPELLED = {name: re.sub(r"[][ ]", "", str(value).lower()) for name, value in CHANGED.items()}
CONVERSIONS = [
    "burgers.csv --format csv,xlsx,gt,svg,pdf,png,html",
    "burgers.csv --conditioning paper --format csv,xlsx,gt --reference burgers_exact.csv",
    "burgers.csv --column storage=2 --column loss=3 --unit 1.frequency=Hz --pick 1 --force",
    "burgers.csv " + " ".join(f"--{k.replace('_', '-')} {v}" for k, v in SPELLED.items()),
    "burgers.csv burgers_exact.csv rubber_step_strain.csv creep.csv --to moduli -j 1",
    "burgers.csv rubber_step_strain.csv --to loop",
    "melt_z35.csv melt_z150.csv --combine melts --format csv,xlsx --to time --jobs 1 --quiet",
    "permittivity.csv impedance.csv susceptibility.csv generic_response.csv",
    PROJECT.name,
]
LINKS = [
    "example=burgers&" + "&".join(f"{name}={text}" for name, text in SPELLED.items()),
    "example=burgers_terminal&view=relaxation",
    "example=rubber&view=file",
    "example=melt&view=samples&moduli=loss",
    "example=molar_masses&view=samples&sample=2&moduli=storage",
    "example=comb&view=loop",
    "example=micelles",
    "example=rubber_step_strain",
    "example=creep&view=transient",
    "example=permittivity&scale=linear",
    "example=impedance&view=response&scale=log",
    "example=susceptibility",
    "example=generic_response",
    "view=teaching&lesson=sandbox&material=gel&noise=5&per_decade=4&lowest=-1&highest=3",
    "view=teaching&lesson=slopes&material=maxwell&time=-1",
    "view=teaching&lesson=tail&material=solid&method=auto&seed=7",
    "view=teaching&lesson=sparse&material=melt&method=spline",
    "view=teaching&lesson=short&method=pchip",
    "view=teaching&lesson=loop&material=burgers&loss_factor=1.5",
]


def arguments(function):
    """By name, the position of each argument or None, and its default if it has one."""
    found = {}
    for place, (name, given) in enumerate(inspect.signature(function).parameters.items()):
        if given.kind not in (given.VAR_KEYWORD, given.VAR_POSITIONAL):
            found[name] = {"position": None if given.kind is given.KEYWORD_ONLY else place}
            if given.default is not given.empty:
                found[name]["default"] = repr(given.default)
    return found


def printed(*words):
    """What `irt` prints."""
    with redirect_stdout(io.StringIO()) as output, suppress(SystemExit):
        assert main(words) == 0
    return output.getvalue()


def flags(*subcommand):
    """Those that the help lists."""
    entries = re.findall(r"^  (-.*?)(?:  |$)", printed(*subcommand, "--help"), re.MULTILINE)
    return sorted({flag for entry in entries for flag in re.findall(r"(?:^|, )(-[\w-]+)", entry)})


def convert(line, folder):
    """Run `irt convert` on bundled files or the project. By file written, its column names."""
    with chdir(DATASETS):
        words = [str(PROJECT) if word == PROJECT.name else word for word in shlex.split(line)]
        assert main(["convert", *words, "-o", str(folder)]) == 0
    return {file.name: columns(file) for file in sorted(folder.iterdir())}


def columns(file):
    """The names above each table of numbers in an export; none for a figure or a report."""
    if file.suffix == ".xlsx":
        sheets = openpyxl.load_workbook(file).worksheets[1:]  # after the summary
        rows = [[str(cell) for cell in row if cell is not None] for s in sheets for row in s.values]
    elif file.suffix in (".csv", ".gt"):
        lines = file.read_text("utf-8-sig").splitlines()
        lines = [line for line in lines if file.suffix == ".gt" or not line.startswith("#")]
        rows = list(csv.reader(lines, delimiter="," if file.suffix == ".csv" else "\t"))
    else:
        return []
    numeric = [bool(row and re.fullmatch(r"[-+.\de]+", row[0])) for row in rows]
    return [rows[n - 1] for n in range(1, len(rows)) if numeric[n] and not numeric[n - 1]]


@contextmanager
def serving():
    """The host and port of `python -m dashboard.command serve`."""
    command = [*COMMAND, "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield "127.0.0.1:" + re.search(r"localhost:(\d+)", process.stdout.readline())[1]
        finally:
            process.kill()


def follow(host, link):
    """The tab that a link opens, the query that the page then shows, and whether it complains."""
    with ThreadPoolExecutor(1) as thread:  # Playwright may be running a loop in this one
        text = thread.submit(
            asyncio.run, asyncio.wait_for(_document(host, link), PATIENCE)
        ).result()
    parts = []
    json.loads(text, object_hook=lambda part: parts.append(part) or part)
    [tabs] = [part for part in parts if "titles" in part]
    address = dict(parse_qsl(tabs.get("query", "")))
    return {"view": tabs["value"], "address": address, "refused": REFUSAL in text}


async def _document(host, link):
    page = await AsyncHTTPClient().fetch(f"http://{host}/?{link}", request_timeout=PATIENCE)
    token = re.search(r'"token":"([^"]+)"', page.body.decode())[1]
    socket = await websocket_connect(f"ws://{host}/ws", subprotocols=["bokeh", token])
    await socket.read_message()  # the server's greeting
    for part in {"msgid": "0", "msgtype": "PULL-DOC-REQ"}, {}, {}:
        await socket.write_message(json.dumps(part))
    while not (isinstance(part := await socket.read_message(), str) and part.startswith('{"doc"')):
        assert part is not None, "the server closed the connection"
    socket.close()
    return part


def _setting(parameter):
    """The default, and the values that mark out what is accepted."""
    choices = getattr(parameter, "objects", None) or getattr(parameter, "bounds", (True, False))
    accepted = [[], [0, 5]] if isinstance(parameter.default, list) else list(choices)
    return {
        "default": parameter.default,
        "accepted": accepted + [None] * bool(parameter.allow_None),
    }


def _save_project():
    """One Maxwell mode as every kind of measurement, and one Debye process as every response."""
    from irt_core.formats.project import Project, Sample, save_project  # as 3f81ece has them

    omega, time = np.geomspace(1e-3, 1e3, 37), np.geomspace(1e-3, 20, 40)
    debye, decay = 1 / (1 + 1j * omega), MODULUS * np.exp(-time)
    moduli = MODULUS * 1j * omega * debye
    rows = np.column_stack([omega / (2 * np.pi), moduli.real / 1e3, moduli.imag / 1e3])
    text = "f (Hz),G' (kPa),G'' (kPa)\n" + "\n".join(",".join(map(str, row)) for row in rows)
    [sweep] = irt_core.read(text.encode(), name="synthetic.csv", units={"frequency": "Hz"})
    gaps = np.where(np.arange(omega.size) == 30, np.nan, moduli.real)
    tensile = irt_core.Spectrum(omega, gaps, moduli.imag, symbol="E", label="tensile")
    relaxation = irt_core.Relaxation(time, decay, label="relaxation")
    step = irt_core.StepStrain(time, decay / 100, np.full_like(time, 0.01), label="step")
    creep = irt_core.Creep(time, (1 + time) / MODULUS, label="creep")
    noted = replace(sweep, label="sweep", notes=("Synthetic: η₀ = 1000 Pa·s.",))
    samples = [Sample(noted, {"left_out": [3]}, (relaxation, step)), Sample(tensile, CHANGED)]
    samples += [Sample(record, {}) for record in (relaxation, step, creep)]
    samples += [
        Sample(irt_core.Response(omega, 2 + MODULUS * debye, kind, label=kind), {})
        for kind in ("generic", "permittivity", "impedance", "susceptibility")
    ]
    PROJECT.write_bytes(save_project(Project(tuple(samples), 1, "samples")))


def record():
    _save_project()
    public = {name: getattr(irt_core, name) for name in irt_core.__all__}
    # The results are made by the library alone, and the settings have an entry of their own.
    others = "Reconstruction", "TimeResponse", "InputError", "Settings", "__version__"
    with tempfile.TemporaryDirectory() as folder, serving() as host:
        surface = {
            "names": list(public),
            "arguments": {name: arguments(f) for name, f in public.items() if name not in others},
            "settings": {name: _setting(irt_core.Settings.param[name]) for name in CHANGED},
            "flags": {name: flags(*name.split()) for name in ("", "convert", "inspect", "serve")},
            "exports": {c: convert(c, Path(folder, str(n))) for n, c in enumerate(CONVERSIONS)},
            "links": {link: follow(host, link) for link in LINKS},
        }
    assert {*CHANGED, "name"} == set(irt_core.Settings.param)
    sections = (
        f'"{title}": {json.dumps(entries)}'
        if isinstance(entries, list)
        else f'"{title}": {{\n'
        + ",\n".join(
            f"  {json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in entries.items()
        )
        + "\n}"
        for title, entries in surface.items()
    )
    (HERE / "surface.json").write_text("{\n" + ",\n".join(sections) + "\n}\n", "utf-8")


if __name__ == "__main__":
    record()
