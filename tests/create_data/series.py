"""Synthetic series of isotherms for the tests and the benchmark of master curves."""

from dataclasses import dataclass, replace

import numpy as np

from irt_core.synthetic import materials
from irt_core.synthetic.isotherms import Law, Process, arrhenius, isotherms, wlf

OMEGA = np.geomspace(0.1, 100, 16)


@dataclass(frozen=True, eq=False)
class Series:
    material: materials.Material
    law: Law
    celsius: tuple
    reference: float
    omega: np.ndarray = None
    entropic: bool = False
    noise: float = 0.02
    level: float = 0.0  # the scatter of a whole sweep's level, as from a change of gap
    other: Process | None = None  # a process with a law of its own

    @property
    def kelvin(self):
        return self.reference + 273.15

    @property
    def log_shift(self):
        return np.array([self.law(c) for c in self.celsius])

    def sweeps(self, seed=0):
        found = isotherms(
            [Process(self.material, self.law), *filter(None, [self.other])],
            self.celsius,
            OMEGA if self.omega is None else self.omega,
            entropic_about=self.reference if self.entropic else None,
            noise=self.noise,
            seed=seed,
        )
        gaps = np.random.default_rng([seed, 1]).normal(0, self.level, len(found))
        gaps -= np.interp(self.reference, sorted(self.celsius), gaps[np.argsort(self.celsius)])
        return [scaled(sweep, np.exp(gap)) for sweep, gap in zip(found, gaps, strict=True)]


def scaled(sweep, factor):
    """The sweep with its G* multiplied by a number, or by a complex number for each row."""
    modulus = factor * (sweep.storage + 1j * sweep.loss)
    return replace(sweep, storage=modulus.real, loss=modulus.imag)


MELT = Series(
    materials.melt(30), wlf(5.5, 140, 25), (-50, -38, -22, 0, 25, 55, 90), 25, entropic=True
)
OLEFIN = Series(materials.rubber(), arrhenius(45e3, 190), (150, 170, 190, 210, 230), 190)
RUBBER = Series(
    materials.spring(1e6) + materials.power_law(2e5, 1e-3, 0.55) + materials.gel(5e4, 0.15),
    wlf(7, 120, 20),
    (-40, -30, -20, -10, 5, 20, 40),
    20,
)
COMB = Series(materials.comb(), wlf(4, 160, 25), (-60, -40, -10, 25, 70, 120), 25, entropic=True)
# Its plateau is eight decades long, with tan δ near 0.02, and rises with temperature.
LONG_MELT = Series(
    materials.power_law(1e6, 3e3, 0.015) + materials.power_law(30, 1, 0.65),
    wlf(3.5, 160, 25),
    (-80, -70, -50, -25, 0, 25, 40, 70, 100),
    25,
    entropic=True,
)


def random_blend(seed):
    """A random series with a second process, of any strength, that has a law of its own."""
    series, u = random_series(seed), np.random.default_rng([seed, 3]).uniform
    tau = 10 ** u(-2.5, 1.5)
    strength = 10 ** u(-1.3, 0) * abs(series.material.complex_modulus(np.array([1 / tau]))[0])
    other = materials.power_law(strength, tau, u(0.1, 0.5))
    return replace(series, other=Process(other, arrhenius(u(10e3, 160e3), 50)))


def random_series(seed):
    """Two broad processes and maybe a spring, by either law, measured in a random way."""
    rng = np.random.default_rng([seed, 2])
    u = rng.uniform
    material = materials.power_law(10 ** u(4, 5.5), 10 ** u(-1, 2), u(0.05, 0.4))
    material += materials.power_law(10 ** u(4.5, 6), 10 ** u(-4, -2), u(0.4, 0.7))
    if rng.random() < 0.3:
        material += materials.spring(10 ** u(3, 5))
    law = wlf(u(4, 8), u(130, 180), 50) if rng.random() < 0.5 else arrhenius(u(40e3, 90e3), 50)
    celsius = 50 + u(12, 20) * np.arange(-rng.integers(1, 4), rng.integers(2, 5))
    return Series(
        material,
        law,
        tuple(rng.permutation(celsius)),
        50,
        np.geomspace(0.1, 10 ** u(1.5, 2.5), rng.integers(11, 30)),
        entropic=rng.random() < 0.5,
        noise=rng.choice([0.005, 0.01, 0.03]),
        level=rng.choice([0, 0.02]),
    )
