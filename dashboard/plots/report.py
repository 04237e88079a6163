"""A report in one HTML file that opens offline."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from importlib.resources import files
from typing import TYPE_CHECKING, Any

from dashboard.notation import powers, typeset
from dashboard.plots.printed import figure, printed, sole_name
from dashboard.plots.property_table import property_table
from irt_core.batch.table import BatchTable
from irt_core.data.plain_text import one_line
from irt_core.data.result import References, Result, summaries
from irt_core.data.summary import Remarks, ResultTable
from irt_core.derived.series import PronySeries
from irt_core.errors import InputError
from irt_core.export.cards.card import material_card
from irt_core.export.tables import PROGRAM
from irt_core.laboratory.properties import MaterialProperties
from irt_core.settings import (
    HANDING_ON,
    OF_A_MASTER_CURVE,
    OF_THE_PROPERTIES,
    Settings,
    applies,
    changed,
    spell,
)
from irt_core.superposition.result import MasterCurve
from irt_core.version import CITATION

if TYPE_CHECKING:
    from dashboard.plots.axes import Plots
    from dashboard.plots.units import Units

APART = ("Verdict", "Band", "Columns")  # a headline here, and remarks on an export's columns


def report(
    results: Sequence[Result],
    references: References = (),
    plots: "Plots | None" = None,
    units: "Units | None" = None,
    batch: BatchTable | None = None,
    series: Sequence[float | None] = (),
) -> str:
    """The plots, then each result's verdict, read-outs, settings and source, then the citation.

    `plots` are those on screen, in these `units`. Without them the results draw their own.
    """
    from jinja2 import Environment

    from dashboard.plots.batch_table import reported
    from dashboard.plots.sweep import consistency_of
    from dashboard.plots.units import SI

    units = units or SI
    if plots:
        overview = printed(list(plots.values()), sole_name(results), width="two")
    else:
        overview = figure(results, references, with_input=True, series=series)
    checks = [] if plots and "check" in plots else [*map(units.plot, consistency_of(results))]
    each = zip(results, summaries(results, references), strict=True)
    tables = [(summary.name, table, result) for result, summary in each for table in summary.tables]
    quantities = ", ".join(dict.fromkeys(table.quantity for _, table, _ in tables))
    names = {sample for sample, *_ in tables}
    subject = tables[0][0] if len(names) == 1 else f"{len(results)} samples"
    environment = Environment(autoescape=True, trim_blocks=True)
    template = environment.from_string(
        files("dashboard.plots").joinpath("report.html").read_text("utf-8")
    )
    return template.render(
        title=one_line(f"{subject}: {quantities}"),
        overview=b64encode(overview).decode(),
        checks=b64encode(printed(checks, width="two")).decode() if checks else "",
        batch=batch and reported(batch, units),
        sections=_without_repeats([_section(*row, units) for row in tables]),
        program=PROGRAM,
        citation=CITATION,
    )


def _section(sample: str, table: ResultTable, result: Result, units: "Units") -> dict[str, Any]:
    series = result if isinstance(result, PronySeries) else None
    settings = {k: v for k, v in table.settings.items() if series or k not in HANDING_ON}
    if not isinstance(result, MasterCurve):
        idle = set(OF_A_MASTER_CURVE) - changed(settings).keys()
        settings = {name: value for name, value in settings.items() if name not in idle}
    settings = {k: v for k, v in settings.items() if k not in OF_THE_PROPERTIES}  # labels have it
    properties = property_table(result, units) if isinstance(result, MaterialProperties) else ""
    readouts = () if properties else map(units.readout, table.readouts)
    rows = zip(*table.columns.values(), strict=True) if table.listed else ()
    return {
        "sample": one_line(sample),
        "quantity": table.quantity,
        "verdict": typeset(table.verdict),
        "readouts": [(one_line(r.label), powers(r.text)) for r in readouts],
        "properties": properties,
        "settings": _settings(settings),
        "headers": list(table.columns),
        "rows": [[f"{value:.6g}" for value in row] for row in rows],
        "card": series and _card(series),
        "findings": [
            (topic, typeset(one_line(text))) for topic, text in table.findings if topic not in APART
        ],
        "source": _printable(table.source),
    }


def _without_repeats(sections: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """A sample's settings and source are not given again in its next section."""
    return [
        section
        | {
            part: ()
            for part in ("settings", "source")
            if all(section[key] == earlier.get(key) for key in ("sample", part))
        }
        for earlier, section in zip([{}, *sections], sections, strict=False)
    ]


def _card(series: PronySeries) -> str:
    """The card, or why there is none."""
    try:
        return material_card(series)
    except InputError as problem:
        return str(problem)


def _printable(remarks: Remarks) -> Remarks:
    return tuple((topic, one_line(text)) for topic, text in remarks)


def _settings(values: Mapping[str, Any]) -> Remarks:
    """Those that have an effect, in the page's words."""
    settings, rows = Settings(**values), []
    for name, value in values.items():
        if applies(name, settings) and value not in (None, []):
            parameter = Settings.param[name]
            words = {v: word for word, v in getattr(parameter, "names", {}).items()}
            if isinstance(value, bool):
                words = {True: "Yes", False: "No"}
            rows.append((parameter.label or name, words[value] if words else spell(value)))
    return tuple(rows)
