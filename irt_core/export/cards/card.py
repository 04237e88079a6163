"""The workflow, from a Prony series to the text of a card."""

from collections.abc import Iterator, Mapping
from typing import Any

from irt_core.data.measurements import Spectrum
from irt_core.derived.series import PronySeries
from irt_core.errors import InputError
from irt_core.export.cards.comments import about, comment_lines
from irt_core.export.cards.material import UNIT_SYSTEMS, CardMaterial, UnitSystem, card_material
from irt_core.export.cards.solvers import SOLVERS, Solver
from irt_core.settings import OF_THE_CARD, Settings

NEARLY_INCOMPRESSIBLE = 0.495


def material_card(
    series: PronySeries,
    solver: str | None = None,
    *,
    unit_system: str | None = None,
    bulk_modulus: float | None = None,
    poisson_ratio: float | None = None,
    density: float | None = None,
) -> str:
    """The text that gives a Prony series to a simulation program.

    The settings of the same names, with which G(t) was made, stand in for the arguments that are
    not given. No constant is ever assumed.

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

    Raises
    ------
    InputError
        If the card needs a constant that was not given, or cannot hold so many terms.
    """
    if not isinstance(series, PronySeries):
        raise InputError(f"A card needs what prony returns, not a {type(series).__name__}.")
    values = {name: series.settings[name] for name in OF_THE_CARD}
    if bulk_modulus is not None or poisson_ratio is not None:
        values |= {"bulk_modulus": bulk_modulus, "poisson_ratio": poisson_ratio}
    given = {"solver": solver, "unit_system": unit_system, "density": density}
    values |= {name: value for name, value in given.items() if value is not None}
    Settings(**values)  # refuses what is out of bounds
    target, units = SOLVERS[values["solver"]], UNIT_SYSTEMS[values["unit_system"]]
    table, sweep = values["solver"] == "table", series.source.spectrum
    constants = values["bulk_modulus"], values["poisson_ratio"]
    # A table can list tensile modes as they are, which the other cards cannot.
    as_measured = table and series.symbol == "E" and constants == (None, None)
    if not as_measured:
        _check(series, target, values)
    material = card_material(
        series, units, *constants, values["density"], bulk_can_relax=target.bulk_can_relax
    )
    symbol = "E" if as_measured else "G"
    paragraphs = [
        *about(series, target.name, values["unit_system"]),
        *_constants(material, target, units, symbol, converted=series.symbol != symbol),
        *_temperature(sweep, target),
        *(_table_remarks(material, units, symbol) if table else [target.remark]),
    ]
    if not table:
        paragraphs.append(f"No card of this kind was run in {target.name}. Test it on one element.")
    return "\n".join(
        [*comment_lines(paragraphs, *target.comment), *target.lines(material, sweep), ""]
    )


def most_terms(series: PronySeries, solver: str) -> int | None:
    """How many terms of this series, Gₑ aside, the solver's card can hold."""
    target = SOLVERS[solver]
    taken = target.counts_equilibrium and series.source.low_end == "solid"
    return target.most_terms and target.most_terms - taken


def _check(series: PronySeries, target: Solver, values: Mapping[str, Any]) -> None:
    """Name everything that is lacking at once."""
    lacking, neither = [], values["bulk_modulus"] is None and values["poisson_ratio"] is None
    names: list[str] = []
    if neither and (target.needs_bulk or series.symbol == "E"):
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


def _constants(
    material: CardMaterial, target: Solver, units: UnitSystem, symbol: str, *, converted: bool
) -> Iterator[str]:
    unit = units.stress_name
    yield (
        f"Moduli: {symbol}₀ = {material.shear:.10g} {unit} and "
        f"{symbol}ₑ = {material.equilibrium:.10g} {unit}."
    )
    if material.bulk:
        how = "relaxes like the shear modulus" if material.bulk_relaxes else "is constant"
        yield (
            f"Bulk: K = {material.bulk:.10g} {unit} and ν₀ = {material.poisson:.10g} follow from "
            f"the constant that was given, and not from the data. K {how}."
            + " Use elements for a nearly incompressible material."
            * (material.poisson > NEARLY_INCOMPRESSIBLE)
        )
    if converted:
        yield "Tensile data: these shear terms, with that bulk modulus, give the series' E(t)."
    if target.relative and not material.equilibrium:
        yield (
            f"Stand-in: to keep the Σgᵢ below 1, the card leaves a long-term shear modulus of "
            f"{float(material.shares()[1]) * material.shear:.2g} {unit}. It is not the material's."
        )


def _temperature(sweep: Spectrum, target: Solver) -> Iterator[str]:
    if not (law := sweep.wlf):
        if target.takes_wlf:
            yield "The card has no shift law, so it holds at one temperature alone."
        return
    yield (
        f"WLF: log10 a_T = −C1 (T − T_ref)/(C2 + T − T_ref), with T_ref = {law.reference:.6g} "
        f"K, C1 = {law.c1:.6g} and C2 = {law.c2:.6g} K, measured from {law.coldest:.4g} to "
        f"{law.warmest:.4g} K. It shifts the times alone."
    )
    if target.takes_wlf:
        yield (
            "Give the model a temperature, in kelvin. The constants are to base 10; confirm the "
            f"base and their order in the manual of your version of {target.name}."
        )
    else:
        yield "The WLF constants are not among this card's numbers, so it holds at T_ref alone."


def _table_remarks(material: CardMaterial, units: UnitSystem, symbol: str) -> Iterator[str]:
    if symbol == "E":
        yield "These are tensile modes. Give Poisson's ratio for the shear modes of a flow code."
    if material.equilibrium:
        yield f"This is a solid. A flow code has no place for its {symbol}ₑ, and would let it flow."
    g, stress, time = f"{symbol}ᵢ", units.stress_name, units.time_name
    yield f"Columns: λᵢ = τᵢ ({time}), {g} ({stress}), ηᵢ = {g}·τᵢ ({stress}·{time})"
