"""How often the band and the verdict hold, for synthetic materials and faults drawn at random.

python tests/benchmarks/faults.py [RUNS] [FAULT ...]

covered  share of reliable times at which the band holds the exact G(t)
kept     share of the times with G(t) above 1 % of |G*(1/t)| that are reliable
failed   share of runs that fail the Kramers–Kronig check
aside    share of runs with points excluded automatically
wrong    share of runs that pass, yet are off by 10 % and two half-widths at a reliable time
crossing share of the runs with a crossover in which it is given with an interval
placed   share of those intervals that hold the exact one
"""

import sys
from functools import partial

import numpy as np
from scipy.signal import lfilter

from irt_core import Spectrum, reconstruct
from irt_core.synthetic import materials as m

COLUMNS = ("covered", "kept", "failed", "aside", "wrong", "crossing", "placed")


def draw_material(rng, spans=(3, 6)):
    """A liquid, a solution, a gel or a solid, and the frequencies at which it is measured."""
    decades = rng.uniform(*spans)
    omega = np.geomspace(1, 10**decades, round(decades * rng.choice([5, 7, 10])) + 1)
    times = 10 ** rng.uniform(-decades, 0, 3)
    material = m.maxwell(times[:2] ** -0.4, times[:2])
    material += m.power_law(times[2] ** -0.3, times[2], rng.uniform(0.05, 0.7))
    solvent = m.Material(solvent_viscosity=10 ** (-0.6 * decades))
    rest = [m.Material(), solvent, m.gel(1, rng.uniform(0.2, 0.8)), m.spring(rng.uniform(1, 30))]
    return material + rest[rng.integers(4)], omega


def signed(rng, least, most):
    return rng.choice([-1, 1]) * least * (most / least) ** rng.uniform()


def inertia(omega, modulus, rng, sizes=(0.2, 5)):
    """A share of |G*| at the top, of either sign."""
    return modulus + signed(rng, *sizes) * abs(modulus[-1]) * (omega / omega[-1]) ** 2


def hidden_inertia(omega, modulus, rng):
    """A negative term, from an instrument that reports no negative G′."""
    measured = modulus - abs(signed(rng, 0.5, 10) * modulus[-1]) * (omega / omega[-1]) ** 2
    return turned(measured, 0) if rng.integers(2) else abs(measured.real) + 1j * measured.imag


def torque_floor(omega, modulus, rng):
    """Noise of 10 % to 150 % of the smallest |G*|; half the instruments hide the signs."""
    size = abs(signed(rng, 0.1, 1.5) * modulus[0])
    noisy = modulus + size * (rng.normal(size=omega.size) + 1j * rng.normal(size=omega.size))
    return abs(noisy.real) + 1j * abs(noisy.imag) if rng.integers(2) else noisy


def turned(modulus, degrees):
    angle = np.clip(np.angle(modulus) + np.radians(degrees), 5e-5, np.pi / 2 - 5e-5)
    return abs(modulus) * np.exp(1j * angle)


def stitched(omega, modulus, rng):
    """Isotherms of one to two decades, each scaled by 1 % to 4 %."""
    isotherm = (np.log10(omega) / rng.uniform(1, 2)).astype(int)
    return modulus * np.exp(rng.normal(0, rng.uniform(0.01, 0.04), isotherm[-1] + 1))[isotherm]


def correlated(omega, modulus, rng):
    """1 % to 3 % in each modulus, with a correlation of 0.6 to 0.9 between neighbours."""
    rho, size = rng.uniform(0.6, 0.9), rng.uniform(0.01, 0.03)
    errors = lfilter([size * np.sqrt(1 - rho**2)], [1, -rho], rng.normal(size=(2, omega.size + 99)))
    return modulus.real * (1 + errors[0, 99:]) + 1j * modulus.imag * (1 + errors[1, 99:])


def drift(omega, modulus, rng):
    """20 % to 50 % either way, evenly or mostly at the lowest frequencies."""
    clock = np.cumsum((omega ** -float(rng.integers(2)))[::-1])[::-1]
    return modulus * (1 + rng.uniform(0.2, 0.5) * clock / clock[0]) ** rng.choice([-1, 1])


FAULTS = {
    "none": lambda w, g, rng: g,
    "inertia": inertia,
    "hidden inertia": hidden_inertia,
    "slight inertia": partial(inertia, sizes=(0.03, 0.2)),
    "torque floor": torque_floor,
    "phase scatter": lambda w, g, rng: turned(g, rng.normal(0, rng.uniform(0.1, 1), w.size)),
    "phase offset": lambda w, g, rng: turned(g, signed(rng, 0.2, 0.8)),
    "phase lag": lambda w, g, rng: turned(g, signed(rng, 1, 6) * w / w[-1]),
    "stitched": stitched,
    "correlated": correlated,
    "drift": drift,
    "wide, phase −0.7°": lambda w, g, rng: turned(g, -0.7),
    "wide, drift 30 %": lambda w, g, rng: g * np.linspace(1.3, 1, w.size) ** rng.choice([-1, 1]),
}
WIDE = (6, 14)  # decades: over so many, a small error in the phase and a drift look alike


def trial(fault, seed):
    """The material, and the result of its sweep with that fault and 0.2 % to 2 % of noise."""
    rng = np.random.default_rng(seed)
    material, omega = draw_material(rng, WIDE) if fault.startswith("wide") else draw_material(rng)
    modulus = FAULTS[fault](omega, material.complex_modulus(omega), rng)
    scatter = rng.normal(1, abs(signed(rng, 0.002, 0.02)), (2, omega.size))
    sweep = Spectrum(omega, modulus.real * scatter[0], modulus.imag * scatter[1])
    return material, reconstruct(sweep)


def score(material, result):
    exact, half = material.relaxation(result.time), result.upper - result.modulus
    scored = np.abs(exact) > 0.01 * np.abs(material.complex_modulus(1 / result.time))
    miss, kept = np.abs(result.modulus - exact), result.reliable & scored
    far = result.reliable & (miss > 0.1 * np.abs(exact)) & (miss > 2 * half)
    passed = result.consistency.passed
    covered = (miss <= half)[kept].mean() if kept.any() else np.nan
    verdicts = not passed, bool(result.set_aside), passed and far.any()
    return covered, kept[scored].mean(), *verdicts, *score_crossover(material, result)


def score_crossover(material, result):
    """Whether it is given, and whether rightly; NaN where the question does not arise."""
    omega = np.geomspace(0.5 / result.time[-1], 2 / result.time[0], 4000)
    viscous = np.angle(material.complex_modulus(omega)) > np.pi / 4
    exact = omega[1:][viscous[:-1] & ~viscous[1:]][:1]
    inside = (1 / result.time[-1] < exact) & (exact < 1 / result.time[0])
    given = "crossover" in result.uncertainties
    placed = given and any(abs(exact - result.crossover) <= result.uncertainties["crossover"])
    return given if inside.any() else np.nan, placed if given else np.nan


def shares(fault, runs):
    scores = np.array([score(*trial(fault, seed)) for seed in range(runs)], float)
    return dict(zip(COLUMNS, np.nanmean(scores, axis=0), strict=True))


def main(runs=200, *faults):
    print(f"{'':18}" + "".join(f"{name:>9}" for name in COLUMNS))
    for fault in faults or FAULTS:
        found = shares(fault, int(runs))
        print(f"{fault:18}" + "".join(f"{share:9.1%}" for share in found.values()), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
