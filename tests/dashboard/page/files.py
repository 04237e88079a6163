"""Synthetic files for the tests of the page, and a scheduler that they can hold up."""

from collections import deque

import numpy as np

from dashboard.page.scheduler import Scheduler, attempt

REFERENCE = b"t (s),G(t) (Pa)\n0.01,1e5\n1,1e4\n10,1e3"
OMEGA = np.geomspace(0.01, 100, 17)
HEADER = "omega (rad/s),G' (Pa),G'' (Pa)"


def maxwell_rows(modulus, tau):
    value = modulus * 1j * OMEGA * tau / (1 + 1j * OMEGA * tau)
    return [f"{w},{g.real},{g.imag}" for w, g in zip(OMEGA, value, strict=True)]


def sweep(kilopascals=1):
    """One Maxwell mode, whose time is 1 s."""
    return "\n".join([HEADER, *maxwell_rows(1000 * kilopascals, 1)]).encode()


def isotherm_rows(count, modulus=1000):
    """From 0 °C on. The mode's time is 1 s at 20 °C, and falls tenfold with every 20 K."""
    temperatures = np.linspace(0, 40, count) if count < 30 else -60 + 1.5 * np.arange(count)
    return {t: maxwell_rows(modulus, 10 ** ((20 - t) / 20)) for t in temperatures.round(2)}


def isotherms(count, specimens=("Melt",)):
    rows = [f"Sample,Temperature (°C),{HEADER}"]
    for n, name in enumerate(specimens, 1):
        for celsius, its_rows in isotherm_rows(count, 1000 * n).items():
            rows += [f"{name},{celsius},{row}" for row in its_rows]
    return "\n".join(rows).encode()


def isotherm_files(count):
    return {
        f"melt {celsius}C.csv": "\n".join(
            [f"Temperature (°C),{HEADER}", *(f"{celsius},{row}" for row in rows)]
        ).encode()
        for celsius, rows in isotherm_rows(count).items()
    }


def creep(kilopascals=1):
    """The same Maxwell mode under a constant stress."""
    rows = (f"{t},{(1 + t) / (1000 * kilopascals)}" for t in 1 / OMEGA[::-1])
    return "\n".join(["t (s),J (1/Pa)", *rows]).encode()


class Postponing(Scheduler):
    """Keeps work that is meant for another thread until it is asked for."""

    def __init__(self):
        super().__init__()
        self.waiting = deque()

    def submit(self, work, lane, done):
        self.waiting.append((work, done))

    def step(self):
        work, done = self.waiting.popleft()
        done(attempt(work))

    def finish(self):
        count = 0
        while self.waiting:
            self.step()
            count += 1
        return count
