"""Synthetic solids as a DMA measures them: in a ramp, or in time at several temperatures."""

from dataclasses import dataclass

import numpy as np

from irt_core import Creep, Relaxation, TemperatureRamp
from irt_core.synthetic import materials
from irt_core.synthetic.materials import Material
from tests.create_data.exact import creep

ZERO, HERTZ = 273.15, (0.3, 1, 3, 10, 30)
REFERENCE = ZERO + 25
HEADER = "Temperature (°C),Frequency (Hz),E' (MPa),E'' (MPa)"


@dataclass(frozen=True)
class Solid:
    """A material at 25 °C with its WLF constants, and the range in °C that shows its transition."""

    material: Material
    c1: float
    c2: float
    coldest: float
    warmest: float

    def log_shift(self, celsius):
        return -self.c1 * (celsius - 25) / (self.c2 + celsius - 25)

    def modulus(self, celsius, omega):
        return self.material.complex_modulus(omega * 10 ** self.log_shift(celsius))

    def ramp(self, rows=450, hertz=HERTZ, noise=0.0, seed=0, celsius=None, misread=0.0):
        """`misread` is the scatter of the thermometer, in K."""
        rng = np.random.default_rng(seed)
        celsius = np.linspace(self.coldest, self.warmest, rows) if celsius is None else celsius
        omega = 2 * np.pi * np.resize(hertz, celsius.size)
        exact = self.modulus(celsius, omega)
        storage, loss = rng.normal(1, noise, (2, omega.size)) * [exact.real, exact.imag]
        kelvin = ZERO + rng.normal(celsius, misread)
        return TemperatureRamp(kelvin, omega, storage, loss, symbol="E")

    def tests(self, kind=Relaxation, count=9, noise=0.0, seed=0, time=None):
        """Relaxation or creep, at temperatures that lie closer where the shifts are larger."""
        rng, made = np.random.default_rng(seed), []
        time = np.geomspace(0.1, 600, 40) if time is None else time
        for celsius in (
            self.coldest + (self.warmest - self.coldest) * np.linspace(0, 1, count) ** 1.5
        ):
            reduced = time / 10 ** self.log_shift(celsius)
            exact = (
                creep(self.material, reduced).compliance
                if kind is Creep
                else self.material.relaxation(reduced)
            )
            values = exact * rng.normal(1, noise, time.size)
            made.append(kind(time, values, symbol="E", temperature=ZERO + celsius))
        return made


def solid(glassy, rubbery, log_tau, width, c1, c2, coldest, warmest):
    """A spring beside a log-normal spectrum, whose centre and width are in decades."""
    decades = np.arange(-4 * width, 4 * width, 0.25)
    weights = np.exp(-0.5 * (decades / width) ** 2)
    modes = materials.maxwell(glassy * weights / weights.sum(), 10 ** (log_tau + decades))
    return Solid(modes + materials.spring(rubbery), c1, c2, coldest, warmest)


def drawn(seed):
    """A random solid, with a range that holds its transition."""
    rng = np.random.default_rng(seed)
    glassy, rubbery = 10 ** rng.uniform([9, 6], [9.6, 7.5])
    log_tau, width, c1, c2 = rng.uniform([-5, 0.9, 8, 100], [-3, 2, 13, 130])
    return solid(glassy, rubbery, log_tau, width, c1, c2, -30, 55)


def as_text(ramp, header=HEADER):
    """The ramp as an instrument writes it."""
    columns = [
        ramp.temperatures - ZERO,
        ramp.omega / (2 * np.pi),
        ramp.storage / 1e6,
        ramp.loss / 1e6,
    ]
    kept = [column for n, column in enumerate(columns) if n != 1 or "Frequency" in header]
    rows = (",".join(f"{value:.6g}" for value in row) for row in zip(*kept, strict=True))
    return "\n".join([header, *rows, ""]).encode()


def as_long_table(tests):
    """Relaxation tests in one file."""
    rows = (
        f"{test.temperature - ZERO:.4g},{time:.6g},{modulus / 1e6:.6g}"
        for test in tests
        for time, modulus in zip(test.time, test.modulus, strict=True)
    )
    return "\n".join(["Temperature (°C),Time (s),E(t) (MPa)", *rows, ""]).encode()


RUBBER = solid(2e9, 6e6, -5, 1.6, 9, 110, -35, 55)
