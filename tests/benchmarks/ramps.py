"""Ramps and isotherms in time, on synthetic solids: python -m tests.benchmarks.ramps [speed|claims]

`speed` gives ratios of CPU times, from a file's bytes to its master curve. `claims` gives how often
the bands and the intervals hold the exact answer.
"""

import sys
import time
import tracemalloc

import numpy as np

from irt_core import Creep, Relaxation, glass_transition, read, reconstruct, superpose
from irt_core.data.summary import Z_95
from tests.create_data.dma import REFERENCE, RUBBER, ZERO, as_text, drawn

REPEATS, SOLIDS = 3, 15
NOISES = (0.002, 0.01, 0.02)


def cost(text):
    """The least CPU time of a few runs, and the peak of the memory allocated in one more."""
    times = []
    for _ in range(REPEATS):
        start = time.process_time()
        superpose(read(text))
        times.append(time.process_time() - start)
    tracemalloc.start()
    superpose(read(text))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return np.array([min(times), peak])


def speed():
    celsius = np.repeat(np.linspace(RUBBER.coldest, RUBBER.warmest, 20), 16)
    stepped = RUBBER.ramp(celsius=celsius, hertz=np.geomspace(0.1, 100, 16), noise=0.005)
    isotherms = cost(as_text(stepped))
    small, large = (cost(as_text(RUBBER.ramp(rows, noise=0.005))) for rows in (5000, 50_000))
    print(f"20 isotherms of 16 points: {isotherms[0]:.2f} s")
    print(f"A ramp of 5,000 rows: {small[0] / isotherms[0]:.1f} times as long (target 3)")
    print(
        "Ten times the rows: {:.1f} times the time, {:.1f} the memory (10)".format(*large / small)
    )


def scores(solid, measured):
    master = superpose(measured, reference=REFERENCE)
    result = reconstruct(master.spectrum)
    exact, reliable = solid.material.relaxation(result.time), result.reliable
    missed = np.abs(master.log_shift - solid.log_shift(master.celsius))
    return (
        np.mean(np.abs(result.modulus / exact - 1)[reliable]),
        np.mean(((result.lower <= exact) & (exact <= result.upper))[reliable]),
        reliable.mean(),
        np.mean(missed <= Z_95 * master.log_shift_error + 1e-9),
        master.passed,
    )


def transitions(solid, ramp):
    """The errors of the three T_g at each frequency, and their half-widths."""
    found, celsius = glass_transition(ramp), np.arange(solid.coldest, solid.warmest, 0.05)
    exact = np.array([solid.modulus(celsius, omega) for omega in found.omega])
    peaks = ZERO + celsius[[exact.imag.argmax(1), np.angle(exact).argmax(1)]]
    onset = glass_transition(solid.ramp()).onset
    errors = np.array([found.onset, found.loss_peak, found.tan_delta_peak]) - [onset, *peaks]
    return np.abs(errors), found.uncertainty.T


def claims():
    rows, of_tg = {"Ramp": [], "Relaxation": [], "Creep": []}, []
    for seed in range(SOLIDS):
        solid, noise = drawn(100 + seed), NOISES[seed % len(NOISES)]
        ramp = solid.ramp(noise=noise, seed=seed, misread=0.05)
        rows["Ramp"].append(scores(solid, ramp))
        of_tg.append(transitions(solid, ramp))
        for kind in Relaxation, Creep:
            rows[kind.__name__].append(scores(solid, solid.tests(kind, noise=noise, seed=seed)))
    for name, found in rows.items():
        words = "off by {:.2%}, in the band {:.0%}, reliable {:.0%}; shifts {:.0%}; holds {:.0%}"
        print(f"{name:11}" + words.format(*np.mean(found, axis=0)))
    errors, widths = np.concatenate(of_tg, axis=2)
    for name, error, width in zip(("onset", "E″ peak", "tan δ peak"), errors, widths, strict=True):
        known = np.isfinite(error)
        held = np.mean((error <= width)[known])
        print(f"Tg, {name:11}off by {error[known].mean():.2f} K, in its interval {held:.0%}")


if __name__ == "__main__":
    for part in sys.argv[1:] or ("speed", "claims"):
        {"speed": speed, "claims": claims}[part]()
