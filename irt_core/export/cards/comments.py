"""What a card says about itself: a dozen lines before its numbers, and the rest after them."""

from collections.abc import Iterator, Sequence

import numpy as np

from irt_core.arrays import Floats
from irt_core.data.degrees import celsius
from irt_core.data.measurements import Spectrum
from irt_core.data.spans import duration
from irt_core.data.summary import Badge
from irt_core.export.cards.check import misfit_rows
from irt_core.export.cards.lettering import in_one_line, tabulated, wrapped
from irt_core.export.cards.material import SCALES
from irt_core.export.cards.result import MaterialCard
from irt_core.export.tables import PROGRAM

MOST_OPENING_LINES = 12
NEARLY_INCOMPRESSIBLE = 0.495
TEST_SHIFT = 1.0  # decades between the two temperatures of the one-element test, where possible
TEST_SPAN = 4.0  # the most decades from its first time to its last


def opening(card: MaterialCard) -> list[str]:
    """The warnings in brief, the misfit, and what the numbers cannot be used without."""
    sweep, units = card.series.source.spectrum, card.units
    title = f"Card for {card.solver.name}, from {PROGRAM}: {sweep.label or 'unnamed'}"
    scale = f", temperatures in {SCALES[card.settings['temperature_unit']][0]}"
    facts = [
        *wrapped([f"Misfit: {card.verdict}"]),
        in_one_line(title),
        *wrapped(
            [
                f"Units: {card.settings['unit_system']}. Moduli in {units.stress_name}, times in "
                f"{units.time_name}{scale * bool(card.printed.wlf)}.",
                _validity(card),
                _kind(card),
                *_columns(card),
            ]
        ),
    ]
    room, warnings = MOST_OPENING_LINES - len(facts), _warnings(card)
    briefs = list(map(_brief, warnings))
    if len(briefs) > room:
        briefs[room - 1 :] = ["; ".join(warning.label for warning in warnings[room - 1 :])]
    return [*(in_one_line(f"WARNING: {brief}") for brief in briefs), *facts]


def closing(card: MaterialCard, said: Sequence[str]) -> list[str]:
    """The warnings in full, unless they were `said` so, then the checks and the provenance."""
    series, sweep, solver = card.series, card.series.source.spectrum, card.solver
    warnings = [wrapped([f"WARNING: {warning.detail}"]) for warning in _warnings(card)]
    notes = [finding.detail for finding in card.findings if finding not in _warnings(card)]
    notes += [note for note in sweep.notes if note not in sweep.warnings]
    untried = f"No card of this kind was run in {solver.name}. Test it on one element."
    return [
        *(line for lines in warnings if not set(lines) <= set(said) for line in lines),
        *wrapped([f"Series: {series.verdict}", *_constants(card)]),
        *_misfits(card),
        *_temperature(card),
        *wrapped(f"Note: {note}" for note in notes),
        *wrapped(
            f"{topic}: {text}"
            for topic, text in (
                ("Sample", sweep.label),
                series.source.range_remark,
                *sweep.provenance,
            )
            if text
        ),
        *wrapped([solver.remark, untried] if solver.remark else []),
        *_test_values(card),
    ]


def _warnings(card: MaterialCard) -> list[Badge]:
    return [finding for finding in card.findings if finding.level in ("bad", "caution")]


def _brief(warning: Badge) -> str:
    """Its first sentence, if that fits one line, or else its label."""
    first = warning.detail.split(". ")[0].removesuffix(".") + "."
    return first if len(wrapped([f"WARNING: {first}"])) == 1 else f"{warning.label}; see the end."


def _degrees(card: MaterialCard, kelvin: float) -> str:
    unit, zero = SCALES[card.settings["temperature_unit"]]
    return f"{round(kelvin - zero, 2) + 0.0:g} {unit}"


def _validity(card: MaterialCard) -> str:
    series, sweep = card.series, card.series.source.spectrum
    times = series.validity
    if card.times != series.fitted_times:
        times = f"{duration(card.times[0])} to {duration(card.times[1])}"
    text = f"Valid: at small strain, from {times}"
    if not sweep.temperature:
        return f"{text}."
    text += f" at {sweep.temperature:.2f} K ({celsius(sweep.temperature)})"
    if card.printed.wlf and (law := sweep.wlf):
        return (
            f"{text}; shifted from {_degrees(card, law.coldest)} to {_degrees(card, law.warmest)}."
        )
    return f"{text} only."


def _kind(card: MaterialCard) -> str:
    series, elastic = card.series, card.material.elastic
    kind = "Solid" + " (assumed)" * series.solid_assumed if series.equilibrium else "Liquid"
    text = f"{kind}, from {series.symbol}(t)."
    if elastic:
        bulk = f"{elastic.bulk / card.units.stress:.4g} {card.units.stress_name}"
        text += f" Bulk modulus {bulk}, ν {elastic.poisson:.7g}."
    return text


def _modes_symbol(card: MaterialCard) -> str:
    """A table without elastic constants lists tensile modes as they are."""
    return "G" if card.material.bulk else card.series.symbol


def _columns(card: MaterialCard) -> Iterator[str]:
    if card.settings["solver"] == "table":
        g, stress, time = f"{_modes_symbol(card)}ᵢ", card.units.stress_name, card.units.time_name
        yield f"Columns: λᵢ = τᵢ ({time}), {g} ({stress}), ηᵢ = {g}·τᵢ ({stress}·{time})"


def _constants(card: MaterialCard) -> Iterator[str]:
    material, unit, g = card.material, card.units.stress_name, _modes_symbol(card)
    yield (
        f"Moduli: {g}₀ = {material.shear:.10g} {unit} and "
        f"{g}ₑ = {material.equilibrium:.10g} {unit}."
    )
    if material.bulk and material.elastic:
        how = (
            "ν is constant, so K relaxes like the shear modulus. For a confined part, give the "
            "bulk modulus instead."
            if material.bulk_relaxes
            else f"K is constant, and ν is {material.elastic.poisson:.7g} at the highest frequency "
            "measured."
        )
        yield (
            f"Bulk: K = {material.bulk:.10g} {unit} and ν₀ = {material.poisson:.10g} follow from "
            f"the constant that was given, and not from the data. {how}"
            + " Use elements for a nearly incompressible material."
            * (material.elastic.poisson >= NEARLY_INCOMPRESSIBLE)
        )
    if material.density:
        yield f"Density: {material.density:.10g} {card.units.density_name}."
    if g == "E":
        yield "These are tensile modes. Give Poisson's ratio for the shear modes of a flow code."
    elif card.series.symbol == "E":
        yield "Tensile data: these shear terms, with that bulk modulus, give the series' E(t)."
    if card.solver.relative and not material.equilibrium:
        yield (
            f"Stand-in: to keep the Σgᵢ below 1, the card leaves a long-term shear modulus of "
            f"{float(material.shares()[1]) * material.shear:.2g} {unit}. It is not the material's."
        )


def _misfits(card: MaterialCard) -> list[str]:
    if not card.checks:
        return []
    shifted = "its shift law" if card.printed.wlf else "the table of shifts"
    how = f" and {shifted}" * (len(card.checks) > 1)
    heading = f"Misfit: the card's printed numbers{how}, against the data."
    return [*wrapped([heading]), *tabulated(misfit_rows(card.checks, card.series.symbol))]


def _temperature(card: MaterialCard) -> list[str]:
    sweep, solver, paragraphs = card.series.source.spectrum, card.solver, []
    if law := sweep.wlf:
        energy = law.activation_energy
        paragraphs.append(
            f"WLF: log10 a_T = −C1 (T − T_ref)/(C2 + T − T_ref), with T_ref = "
            f"{_degrees(card, law.reference)}, C1 = {law.c1:.6g} and C2 = {law.c2:.6g} K, measured "
            f"from {_degrees(card, law.coldest)} to {_degrees(card, law.warmest)}."
            + (f" This is the Arrhenius law of {energy / 1e3:.4g} kJ/mol." if energy else "")
        )
        paragraphs.append(
            f"Give the model a temperature in the same scale. Below "
            f"{_degrees(card, law.reference - law.c2)} nothing relaxes."
            if card.printed.wlf
            else "These constants are not among the card's numbers, so it holds at T_ref alone."
        )
    elif solver.takes_wlf:
        paragraphs.append("The card has no shift law, so it holds at one temperature alone.")
    return [*wrapped(paragraphs), *_shift_table(card, sweep)]


def _shift_table(card: MaterialCard, sweep: Spectrum) -> list[str]:
    """No solver's format for a table of shifts is confirmed, so it stands in the comments."""
    if not (table := sweep.shifts):
        return []
    columns = [
        ["T", *(_degrees(card, kelvin) for kelvin in table.temperature)],
        ["log10 a_T", *(f"{value:z.4f}" for value in table.log_shift)],
    ]
    heading = "Shifts: at another temperature, multiply each τᵢ by a_T"
    if sweep.wlf:
        by_law = sweep.wlf.log_shift(np.array(table.temperature))
        columns.append(["by the law", *(f"{value:z.4f}" for value in by_law)])
    if card.solver.takes_vertical_shift:
        heading += ", and divide each modulus by b_T"
        columns.append(["b_T", *(f"{value:.4f}" for value in table.vertical_shift)])
    return [*wrapped([f"{heading}."]), *tabulated(list(zip(*columns, strict=True)))]


def _test_values(card: MaterialCard) -> list[str]:
    """The moduli that a step of strain on one element must give."""
    units, states = card.units, _test_temperatures(card)
    time = _test_times(card, states[-1][1])
    symbols = "GE" if card.printed.bulk else card.series.symbol
    rows = [["T", f"t ({units.time_name})", *(f"{g}(t) ({units.stress_name})" for g in symbols)]]
    for kelvin, log_shift in states:
        moduli = [card.printed.relaxation(time / 10**log_shift, g) / units.stress for g in symbols]
        name = _degrees(card, kelvin) if kelvin else "any"
        rows += [
            [name, f"{t / units.time:g}", *(f"{modulus:.5g}" for modulus in values)]
            for t, *values in zip(time, *moduli, strict=True)
        ]
    heading = "One-element test: the stress over a small step of strain should be as follows."
    if len(states) > 1 and not card.printed.wlf:
        heading += f" For the second temperature, multiply each τᵢ by {10 ** states[1][1]:.6g}."
    return [*wrapped([heading]), *tabulated(rows)]


def _test_temperatures(card: MaterialCard) -> list[tuple[float | None, float]]:
    """The reference and, if there are shifts, a second temperature, each with its log₁₀ a_T."""
    sweep = card.series.source.spectrum
    others = (
        list(zip(sweep.shifts.temperature, sweep.shifts.log_shift, strict=True))
        if sweep.shifts
        else []
    )
    if card.printed.wlf and (law := sweep.wlf):
        candidates = np.linspace(law.coldest, law.warmest, 41).tolist()
        zero = SCALES[card.settings["temperature_unit"]][1]
        rounded = [round(kelvin - zero, 1) + zero for kelvin in candidates]
        others = [(kelvin, card.printed.log_shift(kelvin)) for kelvin in rounded]
        reference = round(law.reference - zero, 2) + zero
        first: tuple[float | None, float] = reference, card.printed.log_shift(reference)
    else:
        first = sweep.temperature, 0.0
    others = [other for other in others if other[1]]
    return [first, *sorted(others, key=lambda other: abs(abs(other[1]) - TEST_SHIFT))[:1]]


def _test_times(card: MaterialCard, log_shift: float) -> Floats:
    """Three times of two figures, as near to 1 s as the card's validity at both shifts allows."""
    time = card.series.source.time[card.series.checked]
    first, last = np.log10([time[0], max(time[0], min(time[-1], card.times[1]))])
    if last - first > 2 * abs(log_shift):
        first, last = first + max(0, log_shift), last + min(0, log_shift)
    if np.floor(last) - np.ceil(first) >= 2:
        first, last = np.ceil(first), np.floor(last)
        span = min(TEST_SPAN, (last - first) // 2 * 2)
        first = np.clip(-span / 2, first, last - span)
        last = first + span
    return np.array([float(f"{t:.2g}") for t in np.logspace(first, last, 3)])
