"""Speed and scaling of `reconstruct`, as ratios measured in one run.

python tests/benchmarks/inversion.py
"""

import time
import tracemalloc

import numpy as np
from peer import fresh_sweep, invert

from irt_core import Settings, reconstruct

ROUNDS = 25
PAPER = {"conditioning": "paper", "interpolation": "spline"}  # as the peer's defaults
RNG = np.random.default_rng(0)


def ours(points=71, noise=0.0, **settings):
    """A function that times one whole reconstruction of a fresh sweep."""
    chosen = Settings(**settings)

    def timed():
        spectrum = fresh_sweep(RNG, points, noise)
        start = time.perf_counter()
        reconstruct(spectrum, chosen)
        return time.perf_counter() - start

    return timed


def theirs():
    return invert(fresh_sweep(RNG))[0]


def medians(*timers):
    """Median seconds of each timer, taken in turns so that all meet the same machine."""
    return np.median([[[t() for _ in range(3)] for t in timers] for _ in range(ROUNDS)], (0, 2))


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


def main():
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
    main()
