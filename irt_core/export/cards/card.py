"""The workflow, from a Prony series to a card that is checked against the measurements."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from irt_core.derived.series import PronySeries
from irt_core.errors import InputError
from irt_core.export.cards.check import checks
from irt_core.export.cards.comments import closing, opening
from irt_core.export.cards.findings import findings
from irt_core.export.cards.isotherms import series_for
from irt_core.export.cards.material import (
    SCALES,
    UNIT_SYSTEMS,
    CardMaterial,
    card_material,
    without_slow_terms,
)
from irt_core.export.cards.result import MaterialCard, time_step
from irt_core.export.cards.solvers import SOLVERS, Solver
from irt_core.settings import OF_THE_CARD, Settings

UNRELAXED = 0.01  # t/τ up to which a term may be held constant


def material_card(
    series: PronySeries,
    solver: str | None = None,
    *,
    unit_system: str | None = None,
    bulk_modulus: float | None = None,
    poisson_ratio: float | None = None,
    density: float | None = None,
    temperature_unit: str | None = None,
) -> str:
    """The text that gives a Prony series to a simulation program.

    The settings of the same names, with which G(t) was made, stand in for the arguments that are
    not given. No constant is ever assumed. For a solver, a master curve is first fitted again with
    no vertical shift.

    Parameters
    ----------
    series : PronySeries
        What `prony` returns.
    solver : {"table", "abaqus", "ansys", "lsdyna", "febio", "comsol"}
        The table has the ηᵢ and λᵢ of flow codes.
    unit_system : {"m-kg-s", "mm-t-s", "mm-kg-ms"}
        That of the card. The arguments are in SI units whatever it is.
    bulk_modulus, poisson_ratio : float, optional
        One of them, the first in Pa. Only the table and COMSOL do without, for shear data.
    density : float, optional
        In kg/m³. LS-DYNA needs it.
    temperature_unit : {"kelvin", "celsius"}
        The scale of the model, in which the card gives the reference of its shift law.

    Raises
    ------
    InputError
        If the card needs a constant that was not given, or cannot hold so many terms.
    """
    return check_card(
        series,
        solver,
        unit_system=unit_system,
        bulk_modulus=bulk_modulus,
        poisson_ratio=poisson_ratio,
        density=density,
        temperature_unit=temperature_unit,
    ).text


def check_card(series: PronySeries, solver: str | None = None, **options: Any) -> MaterialCard:
    """The card with its findings, and its misfit against each measured isotherm.

    The misfit is computed from the card's printed numbers and shift law, as the solver would. The
    arguments and the errors are those of `material_card`.
    """
    if not isinstance(series, PronySeries):
        raise InputError(f"A card needs what prony returns, not a {type(series).__name__}.")
    values = _values(series, options | {"solver": solver})
    target, units = SOLVERS[values["solver"]], UNIT_SYSTEMS[values["unit_system"]]
    series = series_for(series, values["solver"])
    _require(series, target, values)
    material, times = _within_reach(series, target, values)
    lines = target.lines(material, series.source.spectrum)
    printed = target.read(lines, material).in_si(units, SCALES[values["temperature_unit"]][1])
    card = MaterialCard(
        series=series,
        checks=checks(series, printed, times, vertical=target.takes_vertical_shift),
        times=times,
        settings=series.settings | values,
        material=material,
        printed=printed,
    )
    card = replace(card, findings=findings(card))
    before, (start, end) = opening(card), target.comment
    head, tail = (
        [f"{start} {line} {end}".rstrip() for line in part]
        for part in (before, closing(card, before))
    )
    return replace(card, text="\n".join([*head, *lines, *tail, *filter(None, [target.end]), ""]))


def _values(series: PronySeries, options: Mapping[str, Any]) -> dict[str, Any]:
    """The card's settings: the options that are given, over those of the series."""
    for name in options.keys() - set(OF_THE_CARD):
        raise InputError(
            f"A card has no option {name!r:.40}; choose from {', '.join(OF_THE_CARD)}."
        )
    given = {name: value for name, value in options.items() if value is not None}
    values = {name: series.settings[name] for name in OF_THE_CARD}
    if given.keys() & {"bulk_modulus", "poisson_ratio"}:
        values |= {"bulk_modulus": None, "poisson_ratio": None}
    Settings(**values | given)  # refuses what is out of bounds
    return values | given


def _within_reach(
    series: PronySeries, target: Solver, values: Mapping[str, Any]
) -> tuple[CardMaterial, tuple[float, float]]:
    """The material without the terms that the solver would lose, and the times that it covers."""
    material = card_material(series, values, bulk_can_relax=target.bulk_can_relax)
    (first, last), second = series.fitted_times, UNIT_SYSTEMS[values["unit_system"]].time
    if target.most_steps:
        simulated = max(series.settings["prony_time_max"] or 0, first) / UNRELAXED
        longest = max(target.most_steps * time_step(series), simulated)
        material = without_slow_terms(material, longest / second)
    if material.tau.size < series.tau.size:
        last = min(last, UNRELAXED * float(series.tau[material.tau.size]))
    return material, (first, last)


def most_terms(series: PronySeries, solver: str) -> int | None:
    """How many terms of this series, Gₑ aside, the solver's card can hold."""
    target = SOLVERS[solver]
    taken = target.counts_equilibrium and series.equilibrium > 0
    return target.most_terms and target.most_terms - taken


def _require(series: PronySeries, target: Solver, values: Mapping[str, Any]) -> None:
    """Name everything that is lacking at once."""
    lacking, neither = [], values["bulk_modulus"] is None and values["poisson_ratio"] is None
    names: list[str] = []
    # A table can list tensile modes as they are, which the other cards cannot.
    if neither and (target.needs_bulk or (series.symbol == "E" and values["solver"] != "table")):
        lacking.append("the bulk modulus or Poisson's ratio")
        names += ["bulk_modulus", "poisson_ratio"]
    if target.needs_density and values["density"] is None:
        lacking.append("the density")
        names.append("density")
    problems = []
    if lacking:
        problems.append(
            f"The card for {target.name} needs what a sweep does not measure. "
            f"Give {', and '.join(lacking)}."
        )
    if (most := most_terms(series, values["solver"])) and series.tau.size > most:
        problems.append(
            f"{target.name} holds {most} terms, and the series has {series.tau.size}. Set the "
            f"maximum to {most} terms, and narrow the times simulated if that is too inaccurate."
        )
        names += ["prony_terms", "prony_time_min", "prony_time_max"]
    if problems:
        raise InputError(" ".join(problems), settings=names)
