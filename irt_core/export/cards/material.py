"""A Prony series as an isotropic material, in the units of a model."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np
from scipy.optimize import brentq

from irt_core.arrays import Floats
from irt_core.data.measurements import ZERO_CELSIUS
from irt_core.derived.series import PronySeries
from irt_core.derived.source import stiffest_measured
from irt_core.errors import InputError

DIGITS = 15  # as many as a float holds for certain, and 20 characters with an exponent
STAND_IN = 1e-5  # a stand-in Gₑ, over the smaller of the slowest mode and the last G(t) checked
OF_STORAGE = 1e-3  # and the most that it adds to the lowest G′ fitted, as far as rounding allows
LEAST_SHARE = 1e-14  # of G₀: a smaller Gₑ is lost when a solver takes Σgᵢ from 1
MOST_STAND_IN = 0.01  # of that smaller modulus
LEAST_OFFSET = 1e-150  # relative distance of a shear mode's time from a tensile one's
STIFFEST_YOUNG = 8.0  # E₀/K; at 9 the shear modulus is infinite
# By the setting `temperature_unit`: the unit's symbol, and its zero in kelvin.
SCALES = {"kelvin": ("K", 0.0), "celsius": ("°C", ZERO_CELSIUS)}


@dataclass(frozen=True)
class UnitSystem:
    """Its units in words, and their sizes in Pa, s and kg/m³."""

    stress_name: str
    time_name: str
    density_name: str
    stress: float
    time: float
    density: float


UNIT_SYSTEMS = {
    "m-kg-s": UnitSystem("Pa", "s", "kg/m^3", 1, 1, 1),
    "mm-t-s": UnitSystem("MPa", "s", "t/mm^3", 1e6, 1, 1e12),
    "mm-kg-ms": UnitSystem("GPa", "ms", "kg/mm^3", 1e9, 1e-3, 1e9),
}


@dataclass(frozen=True)
class Elastic:
    """The bulk modulus in Pa, and Poisson's ratio, at the highest frequency measured."""

    bulk: float
    poisson: float


@dataclass(frozen=True, eq=False)
class CardMaterial:
    """The shear modes and the instantaneous bulk modulus, in the model's units.

    With `bulk_relaxes`, the bulk modulus relaxes in proportion to the shear modulus. `least` is
    the smallest G(t) that matters, and `least_storage` the smallest G′. `bulk`, `elastic` and
    `density` are None unless they are known. `wlf` has T_ref in the model's scale, C₁ and C₂.
    """

    tau: Floats
    modulus: Floats
    equilibrium: float
    least: float
    least_storage: float
    bulk: float | None
    bulk_relaxes: bool
    elastic: Elastic | None
    density: float | None
    wlf: tuple[float, float, float] | None

    @property
    def shear(self) -> float:
        """The instantaneous shear modulus G₀."""
        return float(self.equilibrium + self.modulus.sum())

    @property
    def young(self) -> float:
        """E₀ = 9K·G₀/(3K + G₀)."""
        assert self.bulk
        return 9 * self.bulk * self.shear / (3 * self.bulk + self.shear)

    @property
    def poisson(self) -> float:
        """ν₀ = (3K − 2G₀)/(6K + 2G₀)."""
        assert self.bulk
        return _poisson(self.bulk, self.shear)

    def shares(self) -> tuple[list[Decimal], Decimal]:
        """The gᵢ = Gᵢ/G₀ as they are printed, and what their sum leaves of 1.

        That rest is Gₑ/G₀, but always above 0: a liquid gets a stand-in too small to matter.
        """
        stand_in = min(STAND_IN * self.least, OF_STORAGE * self.least_storage)
        rest = max(self.equilibrium / self.shear, stand_in / self.shear, LEAST_SHARE)
        if rest - self.equilibrium / self.shear > MOST_STAND_IN * self.least / self.shear:
            raise InputError(
                f"The modulus falls by {np.log10(self.shear / self.least):.0f} decades, which is "
                "more than the digits of this card can hold. Narrow the times simulated."
            )
        shares = [Decimal(number(g)) for g in self.modulus / self.shear]
        largest = int(self.modulus.argmax())
        others = sum(shares) - shares[largest]
        shares[largest] = Decimal(number(1 - Decimal(rest) - others))
        return shares, 1 - others - shares[largest]


def number(value: float | Decimal) -> str:
    """With every digit that counts, in 20 characters."""
    return f"{float(value):.{DIGITS - 1}E}"


def card_material(
    series: PronySeries, values: Mapping[str, Any], *, bulk_can_relax: bool
) -> CardMaterial:
    """The material that the card's settings, `values`, ask for.

    Shear data relaxes in shear alone. Tensile modes stay as they are without either constant.
    With Poisson's ratio, shear and bulk relax alike if the solver allows that. Otherwise the bulk
    modulus is constant, and the shear modes are those that give the very same E(t) with it.
    """
    tau, modulus, equilibrium = series.tau, series.modulus, series.equilibrium
    units, poisson_ratio = UNIT_SYSTEMS[values["unit_system"]], values["poisson_ratio"]
    elastic = _elastic(series, values["bulk_modulus"], poisson_ratio)
    tensile, bulk = series.symbol == "E", elastic.bulk if elastic else None
    relaxes = tensile and poisson_ratio is not None and bulk_can_relax
    # The last G(t) is that of the data, since a capped series may have fallen to nothing by then.
    least = min(modulus[-1], abs(series.source.modulus[series.checked][-1]))
    storage = float(series.complex_modulus(1 / series.fitted_times[1]).real)
    if relaxes:
        assert poisson_ratio is not None
        ratio = 2 + 2 * poisson_ratio  # E/G
        modulus, equilibrium = modulus / ratio, equilibrium / ratio
        bulk = series.instantaneous / (3 - 6 * poisson_ratio)
    elif tensile and bulk:
        tau, modulus, equilibrium = _in_shear(series, bulk)
    law, zero = series.source.spectrum.wlf, SCALES[values["temperature_unit"]][1]
    return CardMaterial(
        tau=tau / units.time,
        modulus=modulus / units.stress,
        equilibrium=equilibrium / units.stress,
        least=least / (3 if tensile else 1) / units.stress,
        least_storage=storage / (3 if tensile else 1) / units.stress,
        bulk=bulk and bulk / units.stress,
        bulk_relaxes=relaxes,
        elastic=elastic,
        density=values["density"] and values["density"] / units.density,
        wlf=(law.reference - zero, law.c1, law.c2) if law else None,
    )


def without_slow_terms(material: CardMaterial, longest: float) -> CardMaterial:
    """The material with its terms slower than `longest` added to Gₑ. The fastest always stays."""
    kept = max(1, int(np.count_nonzero(material.tau <= longest)))
    return replace(
        material,
        tau=material.tau[:kept],
        modulus=material.modulus[:kept],
        equilibrium=material.equilibrium + float(material.modulus[kept:].sum()),
    )


def _elastic(series: PronySeries, bulk: float | None, poisson: float | None) -> Elastic | None:
    """K and ν at the highest frequency measured, from whichever was given.

    They are tied to a measured modulus, since G₀ changes with the terms and the times fitted.
    """
    g, top = series.symbol, stiffest_measured(series.source)
    if poisson is None:
        if bulk is None:
            return None
        least = top / 3 if g == "E" else 2 * top / 3  # where ν is 0
        if bulk < least:
            raise InputError(
                f"A bulk modulus of {bulk:.3g} Pa gives a negative Poisson's ratio, since the "
                f"data reaches |{g}*| = {top:.3g} Pa. Give at least {least:.3g} Pa (in Pa, "
                "whatever the card's units)."
            )
        return Elastic(bulk, 0.5 - top / (6 * bulk) if g == "E" else _poisson(bulk, top))
    if bulk is not None:
        raise InputError("Give either the bulk modulus or Poisson's ratio: each fixes the other.")
    if poisson >= 0.5:
        raise InputError(
            "A Poisson's ratio of 0.5 makes the bulk modulus infinite. Give one just below it, "
            "such as 0.499, or the bulk modulus."
        )
    young = top if g == "E" else 2 * (1 + poisson) * top
    return Elastic(young / (3 - 6 * poisson), poisson)


def _poisson(bulk: float, shear: float) -> float:
    return (3 * bulk - 2 * shear) / (6 * bulk + 2 * shear)


def _in_shear(series: PronySeries, bulk: float) -> tuple[Floats, Floats, float]:
    """The modes of G* = 3K·E*/(9K − E*), which is exactly a Prony series again.

    At iω = −1/θ, E* is Eₑ + Σ Eᵢτᵢ/(τᵢ − θ). It passes 9K once below each τᵢ, at the time θ of a
    shear mode, whose modulus is the residue 27K²/(θ·dE*/dθ).
    """
    if series.instantaneous > STIFFEST_YOUNG * bulk:
        raise InputError(
            f"No material with a constant bulk modulus of {bulk:.3g} Pa is as stiff as the series' "
            f"E₀ = {series.instantaneous:.3g} Pa. Give a larger bulk modulus or Poisson's ratio, "
            "or raise the shortest time simulated.",
            settings=["bulk_modulus", "poisson_ratio", "prony_time_min"],
        )
    tau, weight = series.tau, series.modulus * series.tau
    times, moduli = np.empty((2, tau.size))
    for k, before in enumerate([0, *tau[:-1]]):

        def excess(log_offset: float, k: int = k) -> float:
            apart = tau - tau[k] + np.exp(log_offset)  # τᵢ − θ, without cancellation
            return float(series.equilibrium + (weight / apart).sum() - 9 * bulk)

        widest = (tau[k] - before) * (1 - 1e-12)
        offset = np.exp(brentq(excess, np.log(LEAST_OFFSET * tau[k]), np.log(widest), xtol=1e-14))
        times[k] = tau[k] - offset
        moduli[k] = 27 * bulk**2 / (times[k] * (weight / (tau - tau[k] + offset) ** 2).sum())
    return times, moduli, 3 * bulk * series.equilibrium / (9 * bulk - series.equilibrium)
