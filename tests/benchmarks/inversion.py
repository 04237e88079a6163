"""Speed and scaling of `reconstruct`, as ratios measured in one run.

python tests/benchmarks/inversion.py [CHECKOUT]

With a checkout of another version, its automatic mode is timed in the same run.
"""

import sys
import time
import tracemalloc
from importlib import import_module
from unittest.mock import patch

import numpy as np
from accuracy import MATERIALS
from peer import fresh_sweep, invert

import irt_core
from irt_core import Settings, reconstruct
from irt_core.synthetic.materials import sample

ROUNDS = 7
PAPER = {"conditioning": "paper", "interpolation": "spline"}  # as the peer's defaults
RNG = np.random.default_rng(0)


def ours(points=71, noise=0.0, **settings):
    """A function that times one whole reconstruction of a fresh sweep."""
    chosen = Settings(**settings)

    def timed():
        spectrum = fresh_sweep(RNG, points, noise)
        start = time.process_time()
        reconstruct(spectrum, chosen)
        return time.process_time() - start

    return timed


def theirs():
    return invert(fresh_sweep(RNG))[0]


def medians(*timers):
    """Median seconds of each timer, taken in turns so that all meet the same machine."""
    return np.median([[[t() for _ in range(3)] for t in timers] for _ in range(ROUNDS)], (0, 2))


def other_version(checkout):
    """The library of another checkout, beside this one."""
    with patch.dict(sys.modules), patch.object(sys, "path", [checkout, *sys.path]):
        for name in [name for name in sys.modules if name.startswith("irt_core")]:
            del sys.modules[name]
        return import_module("irt_core")


def by_material(libraries):
    """For each material with 0.5 % noise, how many times as fast as the peer each library is."""
    for name, (material, *grid) in MATERIALS.items():
        seconds = []
        for seed in range(ROUNDS):
            sweep = sample(material, *grid, noise=0.005, seed=seed)
            seconds.append([invert(sweep)[0]])
            for library in libraries:
                for _ in range(2):  # the second finds the caches as a user's next sweep does
                    fresh = library.Spectrum(sweep.omega, sweep.storage, sweep.loss)
                    start = time.process_time()
                    library.reconstruct(fresh)
                seconds[-1].append(time.process_time() - start)
        peer, *others = np.median(seconds, 0)
        print(f"{name:26}" + "".join(f"{peer / taken:6.1f}" for taken in others), flush=True)


def peak_memory(timer):
    tracemalloc.start()
    timer()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def disagreement():
    """The largest relative difference from the peer, where G(t) is above 1 % of |G*(1/t)|."""
    spectrum = fresh_sweep(RNG)
    result, (_, (_, *branches)) = reconstruct(spectrum, Settings(**PAPER)), invert(spectrum)
    size = np.interp(1 / result.time, spectrum.omega, np.hypot(spectrum.storage, spectrum.loss))
    ratio = np.array([result.from_eta_prime, result.from_eta_double_prime]) / branches
    return np.abs(ratio - 1)[:, result.modulus > 0.01 * size].max()


def main(*checkouts):
    by_material([irt_core, *map(other_version, checkouts)])
    cases = {
        "paper's mode, spline": ours(**PAPER),
        "paper's mode, PCHIP": ours(conditioning="paper"),
        "automatic, exact input": ours(),
        "automatic, 2 % noise": ours(noise=0.02),
    }
    peer, *seconds = medians(theirs, *cases.values())
    print(f"{'hermes-rheo':26}{1e3 * peer:7.2f} ms")
    for name, taken in zip(cases, seconds, strict=True):
        print(f"{name:26}{1e3 * taken:7.2f} ms {peer / taken:6.1f} times as fast")
    print(f"largest difference from the peer: {100 * disagreement():.3f} %")
    pairs = {
        "50,000 nodes over 5,000": (ours(**PAPER), ours(**PAPER, resample_points=50_000)),
        "20,000 points over 2,000": (ours(2000, 0.02), ours(20_000, 0.02)),
    }
    for name, (small, large) in pairs.items():
        quick, slow = medians(small, large)
        memory = peak_memory(large) / peak_memory(small)
        print(f"{name:26}{slow / quick:5.1f} times the time, {memory:.1f} times the memory")


if __name__ == "__main__":
    main(*sys.argv[1:])
