"""How often the intervals and verdicts of a batch hold, on synthetic materials.

python tests/benchmarks/batch_claims.py
"""

import numpy as np

from irt_core import Spectrum, compare, reconstruct
from irt_core.batch.trend import power_law

OMEGA = np.geomspace(0.01, 100, 33)
TAUS = np.geomspace(1e-4, 1, 17)
# G* at ω, for a parameter of shape that is 1 in the reference.
MATERIALS = {
    "melt": lambda w, p: modes(w, 10 * TAUS, TAUS ** (0.25 * p)),
    "broad liquid": lambda w, p: modes(w, 3 * TAUS, TAUS ** (-0.4 * p)),
    "rubber": lambda w, p: 1 + (1j * w) ** (0.4 * p),
    "critical gel": lambda w, p: (1j * w) ** (0.5 * p),
}
FACTORS = [(1, 1), (1.1, 1), (1.29, 1), (1, 1.1), (1, 2), (0.6, 0.3)]
RUNS, FITS, NOISE = 3, 1000, 0.02


def modes(omega, taus, weights):
    x = 1j * omega[:, None] * taus
    return (weights * x / (1 + x)).sum(axis=1)


def measured(rng, material, stiffer=1, slower=1, shape=1):
    g = 1000 * stiffer * material(OMEGA * slower, shape)
    a, b = 1 + NOISE * rng.standard_normal((2, OMEGA.size))
    return reconstruct(Spectrum(OMEGA, a * g.real, b * g.imag))


def differences(rng):
    same, held, other = [], [], []
    for name, material in MATERIALS.items():
        for _ in range(RUNS):
            reference = measured(rng, material)
            for stiffer, slower in FACTORS:
                found = compare(measured(rng, material, stiffer, slower), reference)
                same.append(found.same_shape is True)
                if name == "critical gel":  # slower is the same as stiffer
                    stiffer, slower = stiffer * slower**0.5, 1
                true = {"modulus_factor": stiffer, "time_factor": slower}
                held += [
                    abs(getattr(found, key) - true[key]) <= width
                    for key, width in found.uncertainties.items()
                ]
            other.append(compare(measured(rng, material, shape=1.3), reference).same_shape is False)
    print(f"One shape is called the same in {sum(same)} of {len(same)} pairs")
    print(f"The interval of a factor holds in {sum(held)} of {len(held)}")
    print(f"An exponent 30 % larger is called another shape in {sum(other)} of {len(other)}")


def exponents(rng):
    for count in 3, 5, 10:
        for loading in 0, 0.1:
            x, held = np.linspace(0, 2, count), 0
            for _ in range(FITS):
                errors = rng.uniform(0.01, 0.08, count)
                y = 3.4 * x + np.hypot(errors, loading) * rng.standard_normal(count)
                _, slope, width, _ = power_law(x, y, errors)
                held += abs(slope - 3.4) <= width
            print(
                f"{count:2} samples, {loading:4.0%} scatter of loading: "
                f"the exponent's interval holds in {held / FITS:.0%}"
            )


if __name__ == "__main__":
    differences(np.random.default_rng(0))
    exponents(np.random.default_rng(1))
