"""Remake the figures of docs/test-cases.md, and print the numbers that the manual quotes.

python -m tests.create_data.figures

The numbers on real files are printed too if IRT_CORPUS names their folder.
"""

import io
import os
from pathlib import Path

import numpy as np
from PIL import Image
from scipy.interpolate import CubicSpline

from dashboard.plots.printed import figure
from irt_core import Relaxation, Settings, read, reconstruct, time_response
from irt_core.moduli.loop import closed_loop
from irt_core.synthetic.examples import examples

FOLDER = Path(__file__).parents[2] / "docs" / "images"
WIDTH = 1200
PAPER = Settings(conditioning="paper")
REAL_SWEEPS = (
    "reptate_polyisoprene_linear.tts",
    "polybutadiene_linear_410k.txt",
    "reptate_polybutadiene_comb.tts",
    "dws_wormlike_micelles.txt",
)
REAL_RECORDS = {
    "irheo_polyisoprene_step_strain.txt": {"time": 1, "stress": 2, "strain": 3},
    "polystyrene_160C_relaxation.csv": None,
    "reptate_md_polyethylene.gt": None,
}
REAL_RESPONSES = ("dielectric_havnegpy.TXT", "impedance_gamry_aborted.DTA")


def save(key, results, references=()):
    """The product's own figure, made small enough for a page, with fewer reference points."""
    thinned = [Relaxation(r.time[::8], r.modulus[::8], label="Exact") for r in references]
    image = Image.open(io.BytesIO(figure(results, thinned, "png", with_input=True))).convert("RGB")
    image.thumbnail((WIDTH, WIDTH), Image.Resampling.LANCZOS)
    image.quantize(128, Image.Quantize.FASTOCTREE).save(FOLDER / f"case_{key}.png", optimize=True)


def error(result, time, exact, floor):
    """The mean relative error in per cent, over the times at which |exact| is above `floor`."""
    inside = (result.time >= time[0]) & (result.time <= time[-1])
    expected = CubicSpline(np.log(time), exact)(np.log(result.time)) * inside
    scored = np.abs(expected) > floor
    return f"{100 * np.abs(result.modulus[scored] / expected[scored] - 1).mean():.2g} %"


def modulus_error(result, exact):
    sweep = result.spectrum
    floor = 0.01 * np.interp(1 / result.time, sweep.omega, np.hypot(sweep.storage, sweep.loss))
    return error(result, exact.time, exact.modulus, floor)


def synthetic():
    for entry in examples():
        if entry.kind in ("isotherms", "ramp", "displacement"):  # these have their own pages
            continue
        if entry.kind == "response":
            result, (time, kernel) = time_response(entry.measurements[0]), entry.kernel
            floor = 0.01 * np.abs(time * kernel).max() / result.time
            print(entry.key, error(result, time, kernel, floor), *(r.text for r in result.readouts))
            save(entry.key, [result])
            continue
        loops = [closed_loop(measurement) for measurement in entry.measurements]
        for loop, given, exact in zip(loops, entry.measurements, entry.references, strict=True):
            for mode, one in ("auto", loop), ("paper", closed_loop(given, PAPER)):
                errors = modulus_error(one.result, exact), *(r.text for r in one.readouts)
                print(given.label, mode, *errors, sep="; ")
        if entry.key == "burgers_terminal":
            save(entry.key, [closed_loop(entry.measurements[0], PAPER)], entry.references)
        elif entry.key != "rubber":
            save(entry.key, [loop.result for loop in loops], entry.references)


def real(corpus):
    for name in REAL_SWEEPS:
        result = reconstruct(read(corpus / name)[0])
        print(name, result.verdict, closed_loop(result).readouts[0].text, sep="; ")
    for name, columns in REAL_RECORDS.items():
        loop = closed_loop(read(corpus / name, columns=columns)[0])
        scored = loop.in_time.time[loop.in_time.scored]
        print(name, loop.readouts[-1].text, scored[[0, -1]], sep="; ")
    for name in REAL_RESPONSES:
        result = time_response(read(corpus / name)[0])
        print(name, result.verdict, *(r.text for r in result.readouts), sep="; ")


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    synthetic()
    if corpus := os.environ.get("IRT_CORPUS"):
        real(Path(corpus))
