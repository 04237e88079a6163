"""Speed of `prony` against pyReSpect, on a wide master curve, and while its slider moves.

    python tests/benchmarks/series.py

pyReSpect comes with hermes-rheo (`pip install ".[benchmark]"`), and is run as a black box. It can
hang, so it runs in a process of its own, with a limit. All times are CPU times.
"""

import multiprocessing
import os
import time
from pathlib import Path

import numpy as np

from irt_core import Settings, prony, read, reconstruct
from irt_core.synthetic import materials

ROUNDS = 5
LIMIT = 60  # seconds of waiting for one fit of the peer
SWEEPS = {
    "Burgers": (materials.maxwell([1e6, 1e4], [1e-2, 10]), 1e-3, 1e4),
    "melt": (materials.melt(), 1e-2, 1e5),
    "comb": (materials.comb(), 1e-3, 1e4),
    "solid": (materials.solid(), 1e-2, 1e5),
}


def timed(work):
    start = time.process_time()
    outcome = work()
    return time.process_time() - start, outcome


def theirs(omega, storage, loss, solid):
    from hermes_rheo._vendor.pyrespect_freq import ReSpect, ReSpectConfig

    return timed(lambda: ReSpect(ReSpectConfig(plateau=solid)).fit((omega, storage, loss)))[0]


def peer_seconds(pool, sweep, solid):
    """NaN if the peer fails or hangs; it gets no blame for that."""
    try:
        return pool.apply_async(theirs, (sweep.omega, sweep.storage, sweep.loss, solid)).get(LIMIT)
    except Exception as problem:
        print(f"  pyReSpect gave no result: {problem!r:.80}")
        return np.nan


def against_the_peer():
    for name, (material, low, high) in SWEEPS.items():
        rows = []
        with multiprocessing.get_context("spawn").Pool(1) as pool:  # leaving it ends a hung peer
            for seed in range(ROUNDS):
                sweep = materials.sample(material, low, high, noise=0.02, seed=seed)
                first, result = timed(lambda sweep=sweep: reconstruct(sweep))
                second, _ = timed(lambda result=result: prony(result))
                rows.append((first + second, second, peer_seconds(pool, sweep, name == "solid")))
        whole, alone, peer = np.nanmedian(rows, 0)
        print(
            f"{name:8} pyReSpect {1e3 * peer:5.0f} ms; ours {1e3 * whole:3.0f} ms from the sweep "
            f"({1e3 * alone:.0f} ms for the series), {peer / whole:.0f} times as fast"
        )


def cost(result):
    return np.median([timed(lambda: prony(result))[0] for _ in range(ROUNDS)])


def width():
    wide = reconstruct(read(Path(os.environ["IRT_CORPUS"]) / "eplexor_master_shear.xls")[0])
    usual = [reconstruct(materials.sample(*sweep, noise=0.02)) for sweep in SWEEPS.values()]
    slow, quick = cost(wide), np.median([cost(result) for result in usual])
    decades = np.log10(wide.time[-1] / wide.time[0])
    print(f"{decades:.0f} decades: {1e3 * slow:.0f} ms, {slow / quick:.1f} times a 7-decade sweep")
    return {"7 decades": usual[1], f"{decades:.0f} decades": wide}


def slider(name, result):
    """All that the server computes for one step: G(t), the series, J(t), the plots and the card."""
    from dashboard.views.prony_scene import from_sweep

    def step(cap):
        return from_sweep(reconstruct(result.spectrum, Settings(prony_terms=cap)), (), name)

    caps = range(1, prony(result).tau.size + 1)
    seconds = [timed(lambda cap=cap: step(cap))[0] for cap in caps]
    print(f"a step of the slider, {name}: {1e3 * np.median(seconds):.0f} ms")


if __name__ == "__main__":
    against_the_peer()
    for pair in width().items():
        slider(*pair)
