"""A card's printed numbers, read as its solver would, and the moduli that they give."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from irt_core.arrays import Complexes, Floats
from irt_core.export.cards.material import CardMaterial, UnitSystem

TALBOT_NODES = 24


@dataclass(frozen=True, eq=False)
class Printed:
    """The shear modes, the instantaneous bulk modulus with its shares kᵢ, and T_ref, C₁ and C₂."""

    tau: Floats
    modulus: Floats
    equilibrium: float
    bulk: float | None
    bulk_shares: Floats | float = 0.0
    wlf: Sequence[float] = ()

    def in_si(self, units: UnitSystem, zero: float) -> "Printed":
        """The same in Pa, s and kelvin. `zero` is that of the card's scale of temperature."""
        return replace(
            self,
            tau=self.tau * units.time,
            modulus=self.modulus * units.stress,
            equilibrium=self.equilibrium * units.stress,
            bulk=self.bulk and self.bulk * units.stress,
            wlf=self.wlf and [self.wlf[0] + zero, *self.wlf[1:]],
        )

    def log_shift(self, temperature: float) -> float:
        """log₁₀ a_T by the card's WLF constants."""
        reference, c1, c2 = self.wlf
        return -c1 * (temperature - reference) / (c2 + temperature - reference)

    def complex_modulus(self, omega: Floats | Complexes, symbol: str) -> Complexes:
        """G*, or E* = 9K*G*/(3K* + G*). Without a bulk modulus, the modes are those measured."""
        z = 1j * omega[..., None] * self.tau
        shear = self.equilibrium + (z / (1 + z)) @ self.modulus
        if symbol == "G" or self.bulk is None:
            return shear
        relaxed = 1 - np.sum(self.bulk_shares)
        bulk = self.bulk * (relaxed + (self.bulk_shares * z / (1 + z)).sum(-1))
        return 9 * bulk * shear / (3 * bulk + shear)

    def relaxation(self, time: Floats, symbol: str) -> Floats:
        """G(t), or E(t) by inverting E*/s on a fixed Talbot contour (Abate and Valkó, 2004)."""
        if symbol == "G" or self.bulk is None:
            return self.equilibrium + np.exp(-time[:, None] / self.tau) @ self.modulus
        angle = np.pi * np.arange(1, TALBOT_NODES) / TALBOT_NODES
        cot = 1 / np.tan(angle)
        contour = 0.4 * TALBOT_NODES * np.append(1, angle * (cot + 1j))  # s·t
        direction = np.append(0.5, 1 + 1j * (angle / np.sin(angle) ** 2 - cot))
        young = self.complex_modulus(-1j * contour / time[:, None], symbol)
        return 0.4 * (young @ (np.exp(contour) * direction / contour)).real


Reader = Callable[[Sequence[str], CardMaterial], Printed]
"""From a card's lines. The material gives the constants that only its comments hold."""


def abaqus(lines: Sequence[str], _: CardMaterial) -> Printed:
    """Keywords, each followed by its rows."""
    blocks = _blocks(lines, lambda line: line[1:].split(",")[0] if line[0] == "*" else "")
    g, k, tau = np.array(blocks["VISCOELASTIC"]).T
    young, poisson = blocks["ELASTIC"][0]
    return _from_young(young, poisson, g, k, tau, blocks.get("TRS", [[]])[0])


def ansys(lines: Sequence[str], _: CardMaterial) -> Printed:
    """MP commands, then tables, which the last word of their TB command names."""
    young, poisson = (_numbers(line)[0] for line in lines[:2])
    blocks = _blocks(lines, lambda line: "" if line.startswith("TBDATA") else line.split(",")[-1])
    g, tau = np.array(blocks["SHEAR"]).T
    k = np.array(blocks["BULK"])[:, 0] if "BULK" in blocks else 0 * g
    return _from_young(young, poisson, g, k, tau, blocks.get("WLF", [[]])[0])


def lsdyna(lines: Sequence[str], _: CardMaterial) -> Printed:
    """Fields of ten characters."""
    first, _unused, *terms = (
        [float(line[start : start + 10]) for start in range(0, len(line), 10)]
        for line in lines
        if line[0] not in "*$"
    )
    modulus, rate = np.array(terms)[:, :2].T
    return Printed(1 / rate[rate > 0], modulus[rate > 0], modulus[rate == 0].sum(), first[2])


def febio(lines: Sequence[str], _: CardMaterial) -> Printed:
    """An element for each number."""
    value = {tag: float(text) for tag, text in re.findall(r"<(\w+)>([^<]+)</", "".join(lines))}
    terms = [(value[f"g{tag[1:]}"], value[tag]) for tag in value if tag[0] == "t"]
    (g, tau), shear = np.array(terms).T, 2 * (value["c1"] + value["c2"])
    return Printed(tau, shear * g, shear * value["g0"], value["k"])


def comsol(lines: Sequence[str], material: CardMaterial) -> Printed:
    """Gᵢ and τᵢ after the number of the branch."""
    modulus, tau = np.array(list(map(_numbers, lines))).T
    return Printed(tau, modulus, material.equilibrium, material.bulk)


def table(lines: Sequence[str], material: CardMaterial) -> Printed:
    """λᵢ, Gᵢ and ηᵢ."""
    tau, modulus, _ = np.array(list(map(_numbers, lines))).T
    return Printed(tau, modulus, material.equilibrium, material.bulk)


def _numbers(line: str) -> list[float]:
    """The numbers that have an exponent, which counts and positions lack."""
    return [float(text) for text in re.findall(r"-?\d\.\d+E[-+]\d+", line)]


def _blocks(lines: Sequence[str], heading: Callable[[str], str]) -> dict[str, list[list[float]]]:
    blocks: dict[str, list[list[float]]] = {}
    rows: list[list[float]] = []
    for line in lines:
        if name := heading(line):
            rows = blocks[name] = []
        else:
            rows.append(_numbers(line))
    return blocks


def _from_young(
    young: float, poisson: float, g: Floats, k: Floats, tau: Floats, wlf: Sequence[float]
) -> Printed:
    shear = young / (2 + 2 * poisson)
    return Printed(tau, shear * g, shear * (1 - g.sum()), young / (3 - 6 * poisson), k, wlf)
