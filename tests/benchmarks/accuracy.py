"""The error of G(t) and the coverage of its band, on synthetic materials with a closed form.

python tests/benchmarks/accuracy.py [DRAWS]

exact, noisy  mean |G/G_exact − 1| from exact moduli, and its median over draws with 2 % noise
covered       share of times at which the 95 % band holds G_exact
plain         the same without `COVERAGE_INFLATION`
reliable      share of times that are called reliable

Times count where |G_exact| is above 1 % of |G*(1/t)|.
"""

import sys

import numpy as np

from irt_core import reconstruct
from irt_core.relaxation.auto.band import COVERAGE_INFLATION
from irt_core.synthetic import materials as m

NOISE = 0.02
MATERIALS = {  # each with its range in rad/s, and its points in a decade
    "Maxwell": (m.maxwell(), 1e-2, 1e2, 10),
    "Burgers": (m.maxwell([1e6, 1e4], [1e-2, 10]), 1e-3, 1e4, 10),
    "melt": (m.melt(), 1e-2, 1e5, 10),
    "comb": (m.comb(), 1e-4, 1e5, 10),
    "micelles": (m.micelles(), 1e-2, 1e6, 10),
    "ringing": (m.maxwell() + m.ringing(), 1e-2, 1e4, 30),
    "rubber": (m.rubber(), 0.1, 100, 5),
    "gel": (m.gel(), 1e-2, 1e2, 10),
    "solid": (m.solid(), 1e-2, 1e3, 10),
}


def trial(name, noise=0.0, seed=0):
    """The error and the three shares, for one sweep."""
    material, *grid = MATERIALS[name]
    result = reconstruct(m.sample(material, *grid, noise=noise, seed=seed))
    exact = material.relaxation(result.time)
    scored = np.abs(exact) > 0.01 * np.abs(material.complex_modulus(1 / result.time))
    miss, half = np.abs(result.modulus - exact), result.upper - result.modulus
    shares = miss <= half, miss <= half / COVERAGE_INFLATION, result.reliable
    return [np.mean(miss[scored] / np.abs(exact[scored])), *(s[scored].mean() for s in shares)]


def scores(draws):
    """A row for each material, with the columns that the head of this file names."""
    rows = []
    for name in MATERIALS:
        noisy = np.array([trial(name, NOISE, seed) for seed in range(draws)])
        rows.append([trial(name)[0], np.median(noisy[:, 0]), *noisy[:, 1:].mean(0)])
    return np.array(rows)


def overall(rows):
    """The geometric mean of the errors, and the mean of the shares."""
    return [*np.exp(np.log(rows[:, :2]).mean(0)), *rows[:, 2:].mean(0)]


def main(draws=20):
    rows = scores(int(draws))
    print(f"{'':10}{'exact':>10}{'noisy':>9}{'covered':>9}{'plain':>9}{'reliable':>9}")
    for name, (exact, noisy, *shares) in zip(
        [*MATERIALS, "all"], [*rows, overall(rows)], strict=True
    ):
        print(f"{name:10}{exact:10.4%}{noisy:9.2%}" + "".join(f"{s:9.1%}" for s in shares))


if __name__ == "__main__":
    main(*sys.argv[1:])
