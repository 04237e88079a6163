"""Random synthetic cells and dielectrics with known constants, and a score of what is shown.

python -m tests.create_data.cells 1000
"""

import sys
from collections import Counter

import numpy as np

from irt_core import Response, time_response
from irt_core.response.kinds import VACUUM_PERMITTIVITY

RIGHT = 0.1


def spread(rng, low, high):
    return 10 ** rng.uniform(np.log10(low), np.log10(high))


def measured(rng, omega, value, kind):
    """With 0.1 to 2 % of noise; in one sweep of five, an end row is wrong."""
    noise = spread(rng, 1e-3, 2e-2) * rng.standard_normal((2, omega.size))
    if rng.random() < 0.5:
        value = value + np.abs(value) * (noise[0] + 1j * noise[1])
    else:
        value = value.real * (1 + noise[0]) + 1j * value.imag * (1 + noise[1])
    if rng.random() < 0.2:
        value[rng.choice([0, -1])] *= spread(rng, 0.2, 5) * np.exp(1j * rng.uniform(-2, 2))
    return Response(omega, value, kind)


def sweep(rng):
    top, decades = spread(rng, 1e4, 1e7), rng.uniform(4, 8)
    return np.geomspace(top / 10**decades, top, round(decades * rng.uniform(5, 12)))


def cell(rng):
    """A resistor, leads, up to three arcs that either end may cut short, and an electrode."""
    omega = sweep(rng)
    s, low, top = 1j * omega, omega[0], omega[-1]
    resistance = spread(rng, 0.01, 2000)
    truth = {"high_frequency_constant": resistance}
    z = np.full(omega.size, resistance, complex)
    for _ in range(rng.integers(1, 4)):
        peak, exponent = spread(rng, low / 10, top), min(rng.uniform(0.6, 1.15), 1)
        z += resistance * spread(rng, 0.2, 200) / (1 + (s / peak) ** exponent)
    reactance = abs(z[0]) * spread(rng, 0.2, 30)
    match rng.choice(["none", "capacitor", "diffusion", "constant phase", "open arc"]):
        case "capacitor":
            z += reactance * low / s
            truth["series_capacitance"] = 1 / (reactance * low)
        case "diffusion":
            z += reactance * (low / s) ** 0.5
        case "constant phase":
            z += reactance * (low / s) ** rng.uniform(0.7, 0.96)
        case "open arc":
            z += reactance * low / (s + low / spread(rng, 1, 30))
    if (leads := rng.choice(["none", "ideal", "ideal", "shunted", "skin"])) != "none":
        reactance = resistance * spread(rng, 0.1, 20)
        truth["inductance"] = reactance / top
        u = s / top
        shapes = {
            "ideal": u,
            "shunted": u / (1 + spread(rng, 0.1, 2) * u),
            "skin": u ** rng.uniform(0.8, 0.98),
        }
        z += reactance * shapes[leads]
    return measured(rng, omega, z, "impedance"), truth


def dielectric(rng):
    """One or two Havriliak–Negami relaxations, with or without conduction."""
    omega = sweep(rng)
    s, low, top = 1j * omega, omega[0], omega[-1]
    truth = {"high_frequency_constant": rng.uniform(2, 8)}
    value = np.full(omega.size, truth["high_frequency_constant"], complex)
    for _ in range(rng.integers(1, 3)):
        alpha, beta = np.minimum(rng.uniform(0.5, 1.2, 2), 1)
        peak = spread(rng, low / 10, 3 * top)
        value += spread(rng, 0.3, 70) / (1 + (s / peak) ** alpha) ** beta
    loss = abs(value[0]) * spread(rng, 0.1, 1000)
    match rng.choice(["none", "conduction", "conduction", "dispersion"]):
        case "conduction":
            value += loss * low / s
            truth["dc_conductivity"] = loss * low * VACUUM_PERMITTIVITY
        case "dispersion":
            value += loss * (low / s) ** rng.uniform(0.5, 0.95)
    return measured(rng, omega, value, "permittivity"), truth


def score(make, seeds):
    """For each constant: how often it was there, shown, right, and within its uncertainty."""
    counts = Counter()
    for seed in seeds:
        response, truth = make(np.random.default_rng(seed))
        result = time_response(response)
        counts["sign", "doubted"] += result.wrong_sign
        counts.update((key, "there") for key in truth)
        for readout in result.readouts:
            if readout.key != "branch_gap":
                miss = abs(readout.value - truth.get(readout.key, np.inf))
                counts[readout.key, "shown"] += 1
                counts[readout.key, "right"] += int(miss < RIGHT * readout.value)
                counts[readout.key, "covered"] += int(miss < readout.uncertainty)
    return counts


if __name__ == "__main__":
    for make in cell, dielectric:
        for (key, what), count in sorted(score(make, range(1000, 1000 + int(sys.argv[1]))).items()):
            print(make.__name__, key, what, count)
