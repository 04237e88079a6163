"""How well six Prony terms follow random synthetic materials, over three to seven decades.

python -m tests.benchmarks.six_terms
"""

import numpy as np
from scipy.optimize import least_squares

from irt_core import prony, reconstruct
from irt_core.synthetic import materials as m

FAMILIES = ("one mode", "two modes", "broad", "gel", "solid")
NOISE, DRAWS = 0.02, 5
MARKS = (2.0, 1.5, 2.0, 1.5)  # per cent, for the columns of `scores`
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
    """For each seed the material, and its G(t) from exact moduli, then from noisy ones."""
    for seed in seeds:
        material, *sweep = drawn(seed)
        noisy = (
            m.sample(material, *sweep, noise=NOISE, seed=DRAWS * seed + n) for n in range(DRAWS)
        )
        yield material, [reconstruct(s) for s in (m.sample(material, *sweep), *noisy)]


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


def least_possible(material, result):
    """The mean error of G′ and G″ of a solid's six terms, fitted to the exact moduli alone."""
    series, omega = prony(result, 6), np.geomspace(*result.spectrum.omega[[0, -1]], 200)
    exact = material.complex_modulus(omega)

    def misfit(logarithms):
        *terms, equilibrium = np.exp(logarithms)
        ours = m.maxwell(*np.reshape(terms, (2, -1))).complex_modulus(omega) + equilibrium
        return np.r_[ours.real / exact.real, ours.imag / exact.imag] - 1

    start = np.log([*series.modulus, *series.tau, series.equilibrium])
    return 100 * np.abs(least_squares(misfit, start, loss="soft_l1", f_scale=1e-3).fun).mean()


def scores(cases):
    """A row for each material: both errors from exact input, then their medians with noise."""
    found = np.array([[errors(material, r) for r in results] for material, results in cases])
    return np.hstack([found[:, 0], np.median(found[:, 1:], axis=1)])


def geometric_mean(rows):
    return np.exp(np.log(np.maximum(rows, LEAST)).mean(0))


if __name__ == "__main__":
    cases = list(reconstructions(range(100, 160)))
    found = scores(cases)
    print("per cent        G(t)  G′, G″, exact; then the same with 2 % noise")
    print("geometric mean", geometric_mean(found).round(3))
    print("worst         ", found.max(0).round(3))
    for (material, (result, *_)), row in zip(cases, found, strict=True):
        if (row > MARKS).any():
            print("over a mark   ", row.round(3), f"best {least_possible(material, result):.3f}")
