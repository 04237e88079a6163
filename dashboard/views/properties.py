"""The tab of the material's properties and its relaxation spectrum."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import panel as pn
from markupsafe import Markup
from panel.viewable import Viewable

from dashboard.formats import ExportFormat
from dashboard.page.fields import entry, setting
from dashboard.page.samples import Sample
from dashboard.page.widgets import box
from dashboard.plots.laboratory import property_plots, spectrum_plots
from dashboard.plots.property_table import property_table, tab_separated
from dashboard.plots.units import SI, Units
from dashboard.text import Text, tag
from dashboard.views.result_view import ResultView
from dashboard.views.scene import Scene
from dashboard.views.scene_view import Request
from irt_core import (
    InputError,
    MaterialProperties,
    Reconstruction,
    RelaxationSpectrum,
    Settings,
    material_properties,
    relaxation_spectrum,
)
from irt_core.data.summary import Summary
from irt_core.synthetic.examples import DEFAULT

TABLE = ExportFormat(
    "Table (.tsv)", "tsv", lambda found, _, how: tab_separated(found[0], how.units or SI)
)
COPY = Markup('<button data-ask="copy" value="{}">Copy the table</button>').format(TABLE.label)


class PropertiesView(ResultView):
    """The numbers that a laboratory reports of the selected sample, and its H(τ)."""

    key, title = "properties", "Properties"
    grid_css = "over-table"
    upload = (
        "Open a sweep or a test",
        "Frequency with G′ and G″ or E′ and E″, a step strain or a creep test.",
    )
    invitation = (
        "Open a frequency sweep, a step strain or a creep test.",
        "It gives the crossover, the plateau modulus, the terminal values and H(τ).",
    )
    examples = (DEFAULT,)

    def sidebar(self) -> Viewable:
        unit = setting(self.store, "property_frequency_unit", pn.widgets.RadioButtonGroup)[0]
        return box(
            Text(tag("h2", "Properties")),
            box(
                entry(self.store, "property_frequency", "such as 1", "At the frequency"),
                unit,
                css="row pair",
            ),
            Text(Settings.param.property_frequency.doc or "", "help"),
        )

    def request_for(self, sample: Sample, result: Reconstruction) -> Request:
        return _scene, result, sample.label, self.units

    def format_called(self, label: str) -> ExportFormat:
        """The table has a button of its own, since the menu's numbers are in SI units."""
        return TABLE if label == TABLE.label else super().format_called(label)

    def export(
        self, file: ExportFormat, without: Sequence[str] = ()
    ) -> tuple[str, Callable[[], bytes]]:
        name, write = super().export(file, without)
        if file is TABLE and self.scene:  # it has the units on screen, as a figure does
            found = self.scene.results[0]
            assert isinstance(found, MaterialProperties)
            write = partial(tab_separated, found, self.units)
        return name, write


def _scene(result: Reconstruction, name: str, units: Units) -> Scene:
    """Where there can be no spectrum, the properties are still shown, under the reason."""
    found, spectra, refusal = material_properties(result), [], ""
    try:
        spectra.append(relaxation_spectrum(found.source))
    except InputError as problem:
        refusal = str(problem)
    plots = dict(property_plots(found))
    for spectrum in spectra:
        plots |= spectrum_plots(spectrum)
    table = tag("div", property_table(found, units), css="whole")
    return Scene(
        name=name,
        subject=result.spectrum,
        summary=_summary(found, spectra, refusal),
        readouts=[],  # the table has them
        plots=plots,
        below=tag("div", tag("h2", "Material properties"), COPY, table, css="with-card"),
        results=[found, *spectra],
    )


def _summary(
    found: MaterialProperties, spectra: Sequence[RelaxationSpectrum], refusal: str
) -> Summary:
    parts = [found.summary(), *(spectrum.summary() for spectrum in spectra)]
    # Both verdicts end in the same doubt, if there is one.
    verdicts = [found.tally, *(s.verdict for s in spectra)] if spectra else [found.verdict, refusal]
    if not found.readouts and found.omega is None:
        verdicts[0] = "Give a frequency for the moduli there; the data supports no other property."
    badges = {badge.code: badge for part in parts for badge in part.badges}
    if unreliable := badges.get("nowhere_reliable"):  # that says nothing of the properties
        badges[unreliable.code] = replace(unreliable, label="H(τ) nowhere reliable")
    return replace(
        parts[0],
        verdict=" ".join(verdicts),
        tables=tuple(table for part in parts for table in part.tables),
        badges=tuple(badges.values()),
    )
