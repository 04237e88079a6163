"""What a solver would compute from a card, against each measured isotherm."""

from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Complexes, Floats
from irt_core.data.degrees import celsius
from irt_core.derived.series import PronySeries
from irt_core.derived.source import between
from irt_core.export.cards.isotherms import measured
from irt_core.export.cards.readback import Printed
from irt_core.relaxation.findings import percent


@dataclass(frozen=True, eq=False)
class IsothermCheck:
    """The `measured` and the `computed` G* at one temperature in kelvin, by rising frequency."""

    temperature: float | None
    omega: Floats
    measured: Complexes
    computed: Complexes

    @property
    def name(self) -> str:
        """Its temperature in words."""
        return celsius(self.temperature, 1).replace("-", "−") if self.temperature else "The sweep"

    @property
    def misfit(self) -> Floats:
        """|G*(card)/G*(measured) − 1| at each point. It holds the scatter too."""
        return np.abs(self.computed / self.measured - 1)

    @property
    def errors(self) -> tuple[float, ...]:
        """The mean and the worst misfit, then the mean relative errors of G′ and of G″."""
        parts = (self.computed.real, self.measured.real), (self.computed.imag, self.measured.imag)
        own = [np.abs(ours[given > 0] / given[given > 0] - 1) for ours, given in parts]
        means = (float(part.mean()) if part.size else np.nan for part in own)
        return float(self.misfit.mean()), float(self.misfit.max()), *means


def checks(
    series: PronySeries, printed: Printed, times: tuple[float, float], *, vertical: bool
) -> tuple[IsothermCheck, ...]:
    """One for each isotherm with points in use whose reduced 1/ω lies within `times`.

    A card without a shift law is shifted by the table in its comments, with b_T if `vertical`.
    """
    found = []
    for isotherm in measured(series.source):
        kelvin, log_shift = isotherm.temperature, isotherm.log_shift
        within = between(1 / (isotherm.omega * 10**log_shift), times)
        rows = np.flatnonzero(isotherm.in_use & within & (isotherm.modulus != 0))
        if not rows.size:
            continue
        rows = rows[np.argsort(isotherm.omega[rows])]
        if printed.wlf and kelvin:
            log_shift = printed.log_shift(kelvin)
        computed = printed.complex_modulus(isotherm.omega[rows] * 10**log_shift, series.symbol)
        computed = computed / (isotherm.vertical_shift if vertical else 1)
        found.append(IsothermCheck(kelvin, isotherm.omega[rows], isotherm.modulus[rows], computed))
    return tuple(found)


def worst(found: tuple[IsothermCheck, ...]) -> IsothermCheck:
    """The isotherm with the largest mean misfit."""
    return max(found, key=lambda check: check.misfit.mean())


def mean_misfit(found: tuple[IsothermCheck, ...]) -> float:
    """The mean misfit over all points."""
    return float(np.concatenate([check.misfit for check in found]).mean())


def in_words(found: tuple[IsothermCheck, ...], series: PronySeries, *, by_law: bool) -> str:
    """The misfit in a sentence; the series' own verdict if no point lies within its times."""
    if not found:
        return series.verdict
    g, mean, most = series.symbol, percent(mean_misfit(found)), worst(found)
    if len(found) == 1:
        data = f"{g}* of the data" if series.source.spectrum.derivation else f"measured {g}*"
        return (
            f"The card misses the {data} by {mean} on average, and by "
            f"{percent(most.misfit.max())} at worst."
        )
    subject = "The card" if by_law else "With its table of shifts, the card"
    return (
        f"{subject} misses the measured {g}* by {mean} on average, and the worst of "
        f"{len(found)} isotherms, at {most.name}, by {percent(most.misfit.mean())}."
    )


def misfit_rows(found: tuple[IsothermCheck, ...], symbol: str) -> list[list[str]]:
    """The table of misfits as text, under its headers."""
    headers = ["Isotherm", "Points", f"{symbol}* mean", f"{symbol}* worst"]
    rows = [
        [c.name, str(c.omega.size), *("–" if np.isnan(e) else percent(e) for e in c.errors)]
        for c in found
    ]
    return [[*headers, f"{symbol}′ mean", f"{symbol}″ mean"], *rows]
