"""A Prony series with its terms and its card, and the creep compliance, as one scene."""

from collections.abc import Sequence
from dataclasses import replace

from markupsafe import Markup

from dashboard.notation import powers
from dashboard.plots.derived import card_plots, creep_plots, series_plots
from dashboard.text import table, tag
from dashboard.views.scene import Scene
from irt_core import InputError, MaterialCard, Reconstruction
from irt_core.data.measurements import Reference
from irt_core.data.summary import Badge, Remedy, Summary
from irt_core.derived.creep import CreepCompliance, creep_compliance
from irt_core.derived.prony import prony
from irt_core.derived.series import PronySeries
from irt_core.export.cards.card import check_card, most_terms
from irt_core.export.cards.check import misfit_rows
from irt_core.export.cards.isotherms import source_for
from irt_core.export.cards.solvers import SOLVERS

BUTTONS = Markup(  # the tab's Download menu answers them
    '<button data-ask="copy" value="card">Copy the card</button>'
    '<button data-ask="download" value="card">Download the card</button>'
)


def from_sweep(result: Reconstruction, references: Sequence[Reference], name: str) -> Scene:
    """Where there can be no series, J(t) is still shown, under the reason."""
    creep = creep_compliance(result)
    try:
        series = prony(source_for(result, result.settings["solver"]))
    except InputError as problem:
        lacking = Badge("No series", "bad", str(problem), code="no_series")
        badges = lacking, _of_the_compliance(creep), *creep.findings
        summary = replace(creep.summary(), verdict=str(problem), badges=badges)
        return Scene(
            name=name,
            subject=result.spectrum,
            summary=summary,
            plots=creep_plots(creep),
            results=[creep],
        )
    try:
        card = check_card(series)
    except InputError as problem:
        lacking = Badge("No card yet", "caution", str(problem), code="no_card")
        summary = replace(
            series.summary(), verdict=str(problem), badges=(lacking, *series.findings)
        )
        plots, tables = series_plots(series, references), [_terms(series)]
        shown = tag("div", _heading(series), tag("p", powers(str(problem)), css="caution"))
    else:
        summary = replace(card.summary(), verdict=card.verdict)
        plots = card_plots(card, references)
        tables = [_misfits(card), _terms(series)]
        shown = tag("div", _heading(series), tag("pre", card.text), BUTTONS, css="with-card")
    return Scene(
        name=name,
        subject=result.spectrum,
        summary=replace(
            summary,
            badges=(*summary.badges, _of_the_compliance(creep)),
            remedies=_remedies(series, summary),
        ),
        readouts=[r for r in summary.readouts if r.key not in _superseded(summary)],
        plots={**plots, **creep_plots(creep)},
        below=tag("div", tag("div", *tables, css="tables"), shown, css="beside"),
        results=[series, creep],
    )


def _superseded(summary: Summary) -> tuple[str, ...]:
    """The read-outs of the series that the card's own misfit replaces."""
    return ("prony_error", "prony_moduli_error") if summary.tag == "card" else ()


def _of_the_compliance(creep: CreepCompliance) -> Badge:
    some, whole = creep.reliable.any(), creep.reliable.all() and not creep.summary().warnings
    label = f"{creep.symbol}(t) " + (
        "reliable" if whole else "reliable in part" if some else "unreliable"
    )
    return Badge(label, "good" if whole else "note", creep.verdict, code="compliance")


def _remedies(series: PronySeries, summary: Summary) -> tuple[Remedy, ...]:
    """Those of the summary, with no more terms on offer than the solver holds."""
    most = most_terms(series, series.settings["solver"])
    if not most or series.terms_needed <= most:
        return summary.remedies
    others = [remedy for remedy in summary.remedies if "prony_terms" not in remedy.settings]
    fewer = [Remedy(f"Use {most} terms", {"prony_terms": most})] * (series.tau.size != most)
    return *fewer, *others


def _heading(series: PronySeries) -> Markup:
    return tag("h2", f"Card for {SOLVERS[series.settings['solver']].name}")


def _misfits(card: MaterialCard) -> Markup:
    if not card.checks:
        return Markup()
    headers, *rows = misfit_rows(card.checks, card.series.symbol)
    return tag("h2", "Misfit of the card") + table(headers, rows)


def _terms(series: PronySeries) -> Markup:
    g, whole = series.symbol, series.instantaneous

    def cells(*values: float) -> list[str]:
        return [powers(f"{value:.4g}") for value in values]

    rows = [
        [str(i), *cells(tau, modulus, modulus / whole, modulus * tau)]
        for i, (tau, modulus) in enumerate(zip(series.tau, series.modulus, strict=True), 1)
    ]
    if series.equilibrium:
        rows.append([f"{g}ₑ", "∞", *cells(series.equilibrium, series.equilibrium / whole), ""])
    headers = ["i", "τᵢ = λᵢ (s)", f"{g}ᵢ (Pa)", f"{g}ᵢ/{g}₀", "ηᵢ (Pa·s)"]
    return tag("h2", "Terms") + tag("p", powers(series.verdict)) + table(headers, rows)
