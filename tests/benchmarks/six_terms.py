"""How well six Prony terms follow random synthetic materials, over three to seven decades.

python -m tests.benchmarks.six_terms
"""

import numpy as np

from irt_core import prony, reconstruct
from irt_core.synthetic import materials as m

FAMILIES = ("one mode", "two modes", "broad", "gel", "solid")
NOISE = 0.02
LEAST = 0.01  # per cent; a smaller error counts as this, so that no exact case carries the mean


def _log_normal(modulus, time, width):
    x = np.linspace(-6, 6, 97)
    return m.maxwell(modulus * np.exp(-(x**2) / 2) / 20, time * np.exp(width * x))


def drawn(seed):
    """A material of family number `seed`, its lowest and highest frequency, and points a decade."""
    u = np.random.default_rng([seed, 6]).uniform
    modulus, time = 10 ** u(2, 7), 10 ** u(-2, 1)
    match FAMILIES[seed % len(FAMILIES)]:
        case "one mode":
            return m.maxwell(modulus, time), 0.01 / time, 100 / time, 10
        case "two modes":
            times = time * np.array([1, 10 ** u(2, 3)])
            material = m.maxwell([modulus, modulus / 10 ** u(1, 2.5)], times)
            return material, 1e-5 / time, 100 / time, 10
        case "broad":
            low = 10 ** u(-2.7, -1.5) / time
            return _log_normal(modulus, time, u(2, 3.2)), low, low * 1e3, 5
        case "gel":
            return m.gel(modulus, u(0.25, 0.75)), 0.01, 100, 10
    material = _log_normal(modulus, time, u(1.5, 2.5)) + m.spring(modulus / 10 ** u(1, 2.3))
    low = 10 ** u(-5.3, -4.5) / time
    return material, low, low * 1e7, 10


def reconstructions(seeds):
    """For each seed the material, and its G(t) from exact and from noisy moduli."""
    for seed in seeds:
        material, *sweep = drawn(seed)
        yield (
            material,
            [reconstruct(m.sample(material, *sweep, noise=n, seed=seed)) for n in (0, NOISE)],
        )


def errors(material, result):
    """The mean errors of G(t), and of G′ and G″, in per cent."""
    series, omega = prony(result, 6), np.geomspace(*result.spectrum.omega[[0, -1]], 200)
    ours, exact = series.complex_modulus(omega), material.complex_modulus(omega)
    relaxation = material.relaxation(1 / omega)
    in_time = (series.relaxation(1 / omega) / np.maximum(relaxation, 1e-300))[
        relaxation > 0.01 * np.abs(exact)
    ]
    of_moduli = np.array([ours.real / exact.real, ours.imag / exact.imag])
    return 100 * np.abs(in_time - 1).mean(), 100 * np.abs(of_moduli - 1).mean()


def scores(cases):
    """A row for each material: both errors from exact input, then both from noisy input."""
    return np.array([np.ravel([errors(material, r) for r in pair]) for material, pair in cases])


def geometric_mean(rows):
    return np.exp(np.log(np.maximum(rows, LEAST)).mean(0))


if __name__ == "__main__":
    found = scores(reconstructions(range(100, 160)))
    print("per cent        G(t)  G′, G″, exact; then the same with 2 % noise")
    print("geometric mean", geometric_mean(found).round(3))
    print("worst         ", found.max(0).round(3))
