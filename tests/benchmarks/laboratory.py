"""How often the intervals of H(τ), the properties and a mean hold, on random synthetic materials.

    python tests/benchmarks/laboratory.py spectrum | properties | replicates | speed

`speed` runs pyReSpect as a black box, as series.py does. All times are CPU times.
"""

import multiprocessing
import sys
from collections import defaultdict
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.optimize import brentq

import irt_core
from irt_core import Spectrum, reconstruct
from irt_core.synthetic import materials

LOG_TAU = np.arange(-40, 30, 0.02)
TAU = np.exp(LOG_TAU)
NOISES = (0.005, 0.02, 0.05)


@dataclass(frozen=True)
class Drawn:
    """A material with H on the grid `TAU`, and the frequencies at which it is measured."""

    kind: str
    density: np.ndarray
    equilibrium: float
    omega: np.ndarray

    def modulus(self, omega):
        z = 1j * np.multiply.outer(omega, TAU)
        return self.equilibrium + 0.02 * (z / (1 + z)) @ self.density

    def measured(self, rng, noise, level=1.0, shift=1.0):
        """With noise in each modulus, or in every third sweep in |G*| and in the phase."""
        omega = shift * self.omega
        exact, errors = level * self.modulus(omega), noise * rng.normal(size=(2, omega.size))
        if rng.random() < 1 / 3:
            found = exact * np.exp(errors[0] + 0.1j * errors[1])
            return Spectrum(omega, found.real, found.imag)
        return Spectrum(omega, exact.real * (1 + errors[0]), exact.imag * (1 + errors[1]))


def draw(seed):
    rng = np.random.default_rng(seed)
    u = rng.uniform

    def peak(centre):
        return np.exp(u(8, 12) - (LOG_TAU - centre) ** 2 / (2 * u(0.7, 2.5) ** 2))

    def wedge(exponent, end, sharpness=1.0):
        return np.exp(exponent * (LOG_TAU - end) - (TAU / np.exp(end)) ** sharpness)

    def melt(sharpness):
        end, rubbery, glassy, span = u(-1, 3), u(0.15, 0.4), u(0.5, 0.75), u(5, 12)
        rouse = np.exp(-span * (rubbery + glassy)) * wedge(-glassy, end, sharpness)
        return 1e5 * (wedge(rubbery, end, sharpness) + rouse)

    kinds = {
        "one peak": lambda: peak(u(-4, 1)),
        "two peaks": lambda: peak(u(-7, -4)) + peak(u(-2, 2)) / 5,
        "skewed peak": lambda: 1e4 * wedge(u(0.3, 0.8), u(-2, 2), u(0.4, 1)),
        "melt": lambda: melt(u(0.5, 1.5)),
        "sharp melt": lambda: melt(8),
        "near a gel": lambda: 50 * wedge(-u(0.2, 0.7), u(0, 12)),
        "solid": lambda: 1e4 / np.cosh(u(0.3, 0.7) * (LOG_TAU - u(-6, 0))),
    }
    kind = list(kinds)[seed % len(kinds)]
    low, decades = u(-3.5, -1), u(3.5, 8)
    omega = np.logspace(low, low + decades, round(decades * rng.choice([5, 10])) + 1)
    return Drawn(kind, kinds[kind](), 10 ** u(2.5, 4) * (kind == "solid"), omega), rng


def spectrum(count=210):
    """Scored at the reliable times; `kept` is their share of those at which H matters."""
    rows = defaultdict(list)
    for seed in range(count):
        material, rng = draw(seed)
        noise = NOISES[seed % 3]
        found = irt_core.relaxation_spectrum(reconstruct(material.measured(rng, noise)))
        exact = np.interp(np.log(found.tau), LOG_TAU, material.density)
        matters = exact > 0.05 * abs(material.modulus(1 / found.tau))
        matters[:10] = matters[-10:] = False
        inside, kept = (found.lower <= exact) & (exact <= found.upper), found.reliable
        if kept.any() and matters.any():
            error = np.mean(abs(found.density[matters] / exact[matters] - 1))
            row = error, inside[matters].mean(), inside[kept].mean(), kept[matters].mean()
            for group in material.kind, f"noise {noise:.1%}", "all":
                rows[group].append(row)
    for group, scores in sorted(rows.items()):
        _, covered, of_reliable, kept = np.mean(scores, 0)
        print(
            f"{group:12} {len(scores):4} sweeps: median error {np.median(scores, 0)[0]:5.1%}, "
            f"covered {covered:.2f}, at reliable times {of_reliable:.2f}, kept {kept:.2f}"
        )
    return np.mean(rows["all"], 0)[2]


def exact_properties(material, omega):
    [at] = material.modulus(np.array([omega]))
    values = {"storage": at.real, "loss": at.imag, "tan_delta": at.imag / at.real}
    values["complex_viscosity"] = abs(at) / omega
    fine = np.geomspace(*material.omega[[0, -1]], 300)
    modulus = material.modulus(fine)
    angle = np.angle(modulus)
    if (falls := np.flatnonzero((angle[:-1] > np.pi / 4) & (angle[1:] <= np.pi / 4))).size:
        bracket = fine[falls[0] : falls[0] + 2]
        crossing = brentq(lambda w: np.angle(material.modulus(w)) - np.pi / 4, *bracket)
        values |= {"crossover": crossing, "crossover_modulus": material.modulus(crossing).real}
    if 0 < angle.argmin() < fine.size - 1 and angle.min() < np.pi / 4:
        values["plateau_modulus"] = modulus.real[angle.argmin()]
    if material.equilibrium:
        return values | {"equilibrium_modulus": material.equilibrium}
    viscosity, second = (0.02 * material.density @ TAU**n for n in (1, 2))
    terminal = {
        "steady_state_compliance": second / viscosity**2,
        "terminal_time": second / viscosity,
    }
    return values | terminal | {"zero_shear_viscosity": viscosity}


def properties(count=420):
    """`far` counts misses by over two half-widths and over 10 %."""
    misses, reached = defaultdict(list), defaultdict(list)
    for seed in range(count):
        material, rng = draw(seed)
        omega = np.exp(rng.uniform(*np.log(material.omega[[0, -1]])))
        result = reconstruct(material.measured(rng, NOISES[seed % 3]))
        found = irt_core.material_properties(result, omega=omega)
        exact = exact_properties(material, omega)
        for name, half_width in found.uncertainties.items():
            miss = abs((value := getattr(found, name)) - exact.get(name, np.inf))
            far = miss > max(2 * half_width, 0.1 * value)
            misses[name].append((miss <= half_width, far, half_width / value))
        flows = exact.get("terminal_time", np.inf) * material.omega[0] < 0.03
        edges = np.angle(material.modulus(material.omega[[0, -1]])).min()
        deep = edges > 2 * np.angle(material.modulus(material.omega)).min()
        in_reach = {
            "steady_state_compliance": flows,
            "terminal_time": flows,
            "plateau_modulus": deep,
        }
        for name in exact:
            if in_reach.get(name, True):
                reached[name].append(name in found.uncertainties)
    for name, rows in misses.items():
        covered, far, _ = np.mean(rows, 0)
        print(
            f"{name:24} given {len(rows):4} times, {np.mean(reached[name]):.2f} of those in reach: "
            f"covered {covered:.2f}, far {far:.3f}, median interval {np.median(rows, 0)[2]:.1%}"
        )
    return min(np.mean(rows, 0)[0] for rows in misses.values())


def replicates(count=300):
    """Loadings differ in scale and in time scale, and have frequencies of their own."""
    rows = defaultdict(list)
    for seed in range(count):
        material, rng = draw(seed)
        size, spread = (2, 3, 5)[seed % 3], rng.choice([0.03, 0.1])
        sweeps = []
        for level, slower, shift in np.exp(rng.normal(size=(size, 3)) * [spread, spread / 2, 0.05]):
            sweep = material.measured(rng, 0.02, level, shift * slower)
            sweeps.append(Spectrum(sweep.omega / slower, sweep.storage, sweep.loss))
        result = reconstruct(mean := irt_core.average(sweeps))
        time, lower, upper = (a[::10] for a in (result.time, result.lower, result.upper))
        exact = material.equilibrium + 0.02 * np.exp(-time[:, None] / TAU) @ material.density
        scored = exact > 0.01 * abs(material.modulus(1 / time))
        omega = np.exp(np.log(mean.omega).mean())
        found = irt_core.material_properties(result, omega=omega)
        truth = abs(material.modulus(omega)) / omega
        holds = np.nan
        if found.complex_viscosity:
            holds = abs(found.complex_viscosity - truth) <= found.uncertainties["complex_viscosity"]
        covered = ((lower <= exact) & (exact <= upper))[scored].mean()
        named = "outlying_replicate" in mean.findings
        rows[size].append((covered, holds, result.reliable[::10][scored].mean(), named))
    for size, scores in rows.items():
        covered, holds, kept, named = np.nanmean(scores, 0)
        print(
            f"{size} loadings: G(t) covered {covered:.2f}, |η*| covered {holds:.2f}, "
            f"kept {kept:.2f}, an outlier named by chance {named:.2f}"
        )
    return min(np.nanmean(scores, 0)[:2].min() for scores in rows.values())


def speed():
    from series import ROUNDS, SWEEPS, peer_seconds, timed

    for name, (material, low, high) in SWEEPS.items():
        rows = []
        with multiprocessing.get_context("spawn").Pool(1) as pool:  # leaving it ends a hung peer
            for seed in range(ROUNDS):
                sweep = materials.sample(material, low, high, noise=0.02, seed=seed)
                first, result = timed(partial(reconstruct, sweep))
                second, _ = timed(partial(irt_core.relaxation_spectrum, result))
                third, _ = timed(partial(irt_core.material_properties, result, omega=1))
                rows.append((first, second, third, peer_seconds(pool, sweep, name == "solid")))
        first, second, third, peer = 1e3 * np.nanmedian(rows, 0)
        print(
            f"{name:8} pyReSpect {peer:5.0f} ms; G(t) {first:.1f} ms and H(τ) {second:.1f} ms, "
            f"together {peer / (first + second):.0f} times as fast; properties {third:.1f} ms"
        )


if __name__ == "__main__":
    checks = {check.__name__: check for check in (spectrum, properties, replicates, speed)}
    if sys.argv[1:] and sys.argv[1] in checks:
        checks[sys.argv[1]]()
    else:
        sys.exit(__doc__)
