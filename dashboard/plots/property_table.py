"""The material's properties as a table: to read on the page or in the report, and to paste."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from markupsafe import Markup

from dashboard.notation import powers, typeset
from irt_core import MaterialProperties
from irt_core.data.summary import FIGURES, Readout

if TYPE_CHECKING:
    from dashboard.plots.units import Units

TABLE = Markup(
    '<table class="properties"><thead><tr><th scope="col">Property</th>'
    '<th scope="col">Value ± 95 % interval</th><th scope="col">Definition</th></tr></thead>'
    "<tbody>{}</tbody></table>"
)
GIVEN = Markup('<tr><th scope="row">{}</th><td>{}</td><td>{}</td></tr>')
WITHHELD = Markup(
    '<tr class="withheld"><th scope="row">{}</th><td>Not given</td><td>{}. <i>{}</i></td></tr>'
)
PASTED = ("Property", "Value", "± (95 %)", "Unit", "Definition", "Why not given")


def property_table(found: MaterialProperties, units: "Units") -> Markup:
    """A row for every property: first those with a value, then why the others are withheld."""
    given_first = sorted(_rows(found, units), key=lambda row: row[-1] is None)
    rows = (
        GIVEN.format(powers(label), powers(readout.text), definition)
        if readout
        else WITHHELD.format(powers(label), definition, typeset(found.withheld[key]))
        for key, label, definition, readout in given_first
    )
    return TABLE.format(Markup().join(rows))


def tab_separated(found: MaterialProperties, units: "Units") -> bytes:
    """The same with bare numbers, which a spreadsheet takes as cells."""
    lines: list[tuple[str, ...]] = [PASTED]
    for key, label, definition, readout in _rows(found, units):
        if readout:
            numbers = f"{readout.value:.{FIGURES + 1}g}", f"{readout.uncertainty:.2g}"
            lines.append((label, *numbers, readout.unit, definition, ""))
        else:
            lines.append((label, "", "", "", definition, found.withheld[key]))
    return "".join("\t".join(line) + "\n" for line in lines).encode()


def _rows(
    found: MaterialProperties, units: "Units"
) -> Iterator[tuple[str, str, str, Readout | None]]:
    given = {readout.key: units.readout(readout) for readout in found.readouts}
    for key, (label, _, definition) in found.quantities.items():
        yield key, label, definition, given.get(key)
