"""What the user of a card must be warned of, beyond the findings of its series.

The first sentence of each fits one line, since it heads the card.
"""

from collections.abc import Iterator

from irt_core.data.spans import duration
from irt_core.data.summary import Badge, Findings
from irt_core.export.cards.check import worst
from irt_core.export.cards.isotherms import NOTABLE_VERTICAL_SHIFT, largest_vertical_shift
from irt_core.export.cards.result import MaterialCard, time_step
from irt_core.relaxation.findings import percent

MISSED = 0.1  # the mean misfit of an isotherm from which the user is warned
BULK_MODULI = (1e9, 1e10)  # Pa; a polymer's is 2 to 6 GPa, and fillers or heat widen that
DENSITIES = (700.0, 3000.0)  # kg/m³


def findings(card: MaterialCard) -> Findings:
    """Those of the card and of its series, from the gravest down."""
    found = [*_misfit(card), *_constants(card), *_temperature(card), *_of_the_solver(card)]
    first = [f for f in card.series.findings if f.level == "bad" or f.code == "deformation_assumed"]
    return Findings([*first, *found, *(f for f in card.series.findings if f not in first)])


def _misfit(card: MaterialCard) -> Iterator[Badge]:
    if not card.checks or (error := (most := worst(card.checks)).errors[0]) <= MISSED:
        return
    several = len(card.checks) > 1
    what = f"the isotherm at {most.name}" if several else "the data"
    causes = "The shift law"
    if "vertical_shift_omitted" in card.series.findings:
        causes = "The lack of a vertical shift, or the shift law,"
    remedy = (
        f"{causes} may be the cause. Exclude the isotherms that you will not simulate, or try "
        "another law."
    )
    yield Badge(
        f"Card misses by {percent(error)}",
        "caution",
        f"The card misses {what} by {percent(error)}. A simulation will be as far off. "
        + (remedy if several else "Allow more terms, or narrow the times simulated."),
        code="card_misses",
        values={"error": error, "temperature": most.temperature},
    )


def _constants(card: MaterialCard) -> Iterator[Badge]:
    material, density = card.material, card.settings["density"]
    if (elastic := material.elastic) and not BULK_MODULI[0] <= elastic.bulk <= BULK_MODULI[1]:
        remedy = (
            "It is typed in Pa, whatever the card's units."
            if card.settings["poisson_ratio"] is None
            else f"This one follows from ν = {elastic.poisson:.10g}. It matters where the part is "
            "confined, so give the bulk modulus instead."
        )
        yield Badge(
            "Implausible bulk modulus",
            "caution",
            f"A bulk modulus of {elastic.bulk / 1e9:.3g} GPa is implausible for a polymer. Most "
            f"have 2 to 6 GPa. {remedy}",
            code="implausible_bulk_modulus",
            values={"bulk_modulus": elastic.bulk, "poisson_ratio": elastic.poisson},
        )
    if material.bulk and material.poisson < 0:
        yield Badge(
            "Negative ν₀",
            "caution",
            f"The instantaneous Poisson's ratio is {material.poisson:.2g}. The extrapolated "
            f"{card.series.symbol}₀ is large against the bulk modulus, and a solver may refuse "
            "that. Give a larger bulk modulus, or raise the shortest time simulated.",
            code="negative_poisson_ratio",
            values={"poisson_ratio": material.poisson},
        )
    if density and not DENSITIES[0] <= density <= DENSITIES[1]:
        slip = DENSITIES[0] <= 1000 * density <= DENSITIES[1]
        yield Badge(
            "Implausible density",
            "caution",
            f"A density of {density:g} kg/m³ is implausible for a polymer. It is typed in kg/m³, "
            "whatever the card's units."
            + f" For {density:g} g/cm³, give {1000 * density:g}."
            * slip,
            code="implausible_density",
            values={"density": density},
        )


def _temperature(card: MaterialCard) -> Iterator[Badge]:
    sweep, solver = card.series.source.spectrum, card.solver
    dropped = largest_vertical_shift(sweep)
    if dropped > NOTABLE_VERTICAL_SHIFT and not solver.takes_vertical_shift:
        yield Badge(
            "Vertical shift dropped",
            "caution",
            f"The card drops a vertical shift of up to {percent(dropped)}. Away from the reference "
            "temperature it is off by as much. Make the master curve again from its isotherms, "
            "with no vertical shift.",
            code="vertical_shift_dropped",
            values={"error": dropped},
        )
    if sweep.shifts and solver.takes_wlf and not sweep.wlf:
        yield Badge(
            "No shift law",
            "caution",
            "The card has no shift law, and holds at one temperature. Choose a law for the master "
            "curve, or make one card for each temperature.",
            code="no_shift_law",
        )


def _of_the_solver(card: MaterialCard) -> Iterator[Badge]:
    material, solver, series = card.material, card.solver, card.series
    if solver.relative and (total := 1 - float(material.shares()[1])) > solver.most_share:
        yield Badge(
            f"Σgᵢ above {solver.most_share}",
            "caution",
            f"The Σgᵢ is above {solver.most_share}, so {solver.name} may not converge. If it does "
            "not, raise the shortest time simulated, or lower the longest and choose a solid.",
            code="shares_near_one",
            values={"sum": total},
        )
    if moved := series.tau.size - material.tau.size:
        yield Badge(
            "Slow terms in g0",
            "caution",
            f"Terms from τ = {duration(series.tau[-moved])} up are in g0, and never relax. "
            f"{solver.name} would lose them by rounding, so the card holds only up to "
            f"{duration(card.times[1])}. Give the times simulated, to spend every term on them.",
            code="slow_terms_held",
            values={"terms": moved, "time_max": card.times[1]},
        )
    if solver.most_steps and (step := series.tau[-moved - 1] / solver.most_steps) > time_step(
        series
    ):
        yield Badge(
            "Short steps lose a term",
            "caution",
            f"{solver.name} loses the slowest term in steps below {duration(step)}. Take longer "
            "steps, or lower the longest time simulated.",
            code="slow_terms_lost",
            values={"step": float(step)},
        )
    if card.settings["solver"] == "table" and material.equilibrium:
        yield Badge(
            "Equilibrium modulus not listed",
            "note",
            "This is a solid. A flow code has no place for its equilibrium modulus, and would let "
            "it flow.",
            code="equilibrium_not_listed",
        )
