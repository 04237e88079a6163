"""A Prony series with its terms and its card, and the creep compliance, as one scene."""

from collections.abc import Sequence
from dataclasses import replace

from markupsafe import Markup

from dashboard.notation import powers
from dashboard.plots.derived import creep_plots, series_plots
from dashboard.text import table, tag
from dashboard.views.scene import Scene
from irt_core import InputError, Reconstruction
from irt_core.data.measurements import Reference
from irt_core.data.summary import Badge, Remedy, Summary
from irt_core.derived.creep import CreepCompliance, creep_compliance
from irt_core.derived.prony import prony
from irt_core.derived.series import PronySeries
from irt_core.export.cards.card import material_card, most_terms
from irt_core.export.cards.solvers import SOLVERS

BUTTONS = Markup(  # the tab's Download menu answers them
    '<button data-ask="copy" value="card">Copy the card</button>'
    '<button data-ask="download" value="card">Download the card</button>'
)


def from_sweep(result: Reconstruction, references: Sequence[Reference], name: str) -> Scene:
    """Where there can be no series, J(t) is still shown, under the reason."""
    creep = creep_compliance(result)
    try:
        series = prony(result)
    except InputError as problem:
        summary = replace(creep.summary(), verdict=f"{problem} {creep.verdict}")
        return Scene(
            name=name,
            subject=result.spectrum,
            summary=summary,
            plots=creep_plots(creep),
            results=[creep],
        )
    card, summary = _card(series, _summary(series, creep))
    return Scene(
        name=name,
        subject=result.spectrum,
        summary=summary,
        readouts=series.summary().readouts,
        plots={**series_plots(series, references), **creep_plots(creep)},
        below=tag("div", tag("div", _terms(series)), card, css="beside"),
        results=[series, creep],
    )


def _summary(series: PronySeries, creep: CreepCompliance) -> Summary:
    """That of the series, with a badge for J(t)."""
    summary, whole = series.summary(), creep.reliable.all() and not creep.summary().warnings
    label = f"{creep.symbol}(t) " + ("reliable" if whole else "has limits")
    badge = Badge(label, "good" if whole else "note", creep.verdict, code="compliance")
    return replace(summary, badges=(*summary.badges, badge))


def _card(series: PronySeries, summary: Summary) -> tuple[Markup, Summary]:
    """The card, or why there is none; in that case the summary says so too."""
    solver = series.settings["solver"]
    heading = tag("h2", f"Card for {SOLVERS[solver].name}")
    if (most := most_terms(series, solver)) and series.terms_needed > most:
        others = [remedy for remedy in summary.remedies if "prony_terms" not in remedy.settings]
        cap = [Remedy(f"Use {most} terms", {"prony_terms": most})] * (series.tau.size != most)
        summary = replace(summary, remedies=(*cap, *others))
    try:
        card = tag("pre", material_card(series))
        return tag("div", heading, card, BUTTONS, css="with-card"), summary
    except InputError as problem:
        badges = (Badge("No card yet", "caution", str(problem), code="no_card"), *summary.badges)
        reason = tag("p", powers(str(problem)), css="caution")
        return tag("div", heading, reason), replace(summary, badges=badges)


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
    return tag("h2", "Terms") + table(headers, rows)
