"""Shear or tension: from the names of the columns, or else from the clamp or the geometry."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from irt_core.data.measurements import Measurement, Mechanical, Symbol
from irt_core.data.spelling import tidy
from irt_core.reading.meaning.layouts import ColumnGroup
from irt_core.reading.tables import remarks
from irt_core.reading.tables.table import Table

MOST_LINES, LONGEST_LINE = 150, 160  # of a file's header that are searched
LONGEST_MODE = 50  # characters; a longer value is prose

_SETTING = re.compile(r"\W*([^\W\d][^:=\t;,]{1,40})[:=\t;,]+(.*)")
_FIXTURE = re.compile(
    r"geometr|géométr|clamp|fixture|holder|halter|meas\w* ?system|messsystem|\btool\b|sensor"
    r"|deformation|belastung|beanspruchung|loading|accessory"
)
_TEST = re.compile(
    r"\b(mode|modus|test|type|method|procedure|experiment|measurement)\b|模式|モード"
)
# A rheometer's axial force is set to tension or compression, whatever the test.
_AXIAL = re.compile(r"axial|normal|force|preload|gap|sample|specimen|file|name of")
_TENSION = re.compile(
    r"(?<!surface )(?<!pre-)\btension|tensile|traction|\bzug|bend|biege|biegung|flex(ur|ion)"
    r"|cantilever|compress(?!ion[ -]mo)|kompression|\bdruck|(3|three)[ -]?(point|pt)"
    r"|\b(tpb|uxf|[sd]cb)\d*\b|拉伸|弯曲|压缩|悬臂|引張|曲げ|圧縮"
)
_SHEAR = re.compile(
    r"shear|scher|schub|cisaill|torsion|\bcone\b|kegel|couette|concentric|cylinder|\bvane\b"
    r"|double gap|\b(cp|cc|dg|srf|scf) ?\d|剪切|せん断"
)
_ALONE = re.compile(  # a line that is only the name of a clamp
    r"\W*(film |fib(er|re) |dual |single |(3|three)[ -]point )?"
    r"(tension|compression|bending|cantilever|torsion|shear sandwich)( film| clamp| mode)?\W*"
)
_PLATES = re.compile(r"plate|platte|\bpp ?\d")  # they shear in a rheometer, and compress in a DMA
_DMA = re.compile(r"\b(dmt?a|rsa|q ?800|eplexor)")
_SHEAR_COLUMN = re.compile(r"(?<![A-Za-z])[GJ](?![a-z]{3}|Pa)|(?i:shear|schub|scher|cisaill)|剪切")
_RHEOMETER_COLUMN = re.compile(r"torque|drehmoment|shear|schub|scher|normal (force|stress)")


@dataclass(frozen=True)
class Deformation:
    """What a table's moduli were measured in, and what the user must know of that."""

    symbol: Symbol
    assumed: bool = False
    note: str = ""

    def given_to(self, measurement: Measurement) -> Measurement:
        """The measurement with this symbol, if it has moduli."""
        if not isinstance(measurement, Mechanical):
            return measurement
        notes = (*measurement.notes, *filter(None, [self.note]))
        return replace(measurement, symbol=self.symbol, symbol_assumed=self.assumed, notes=notes)


def deformation(group: ColumnGroup, table: Table) -> Deformation:
    """The columns go before the clamp, since software may convert one modulus into the other."""
    named = _of_columns(group, table)
    clamped, line = next(_of_header(table), (None, ""))
    if named and clamped and named != clamped:
        note = f"The columns give {named}, and are followed, but the file says “{line}”."
        return Deformation(named, True, note)
    if clamped == "E" and not named:
        return Deformation("E", note=f"The moduli are taken as E, since the file says “{line}”.")
    names = " ".join(header.name[:LONGEST_LINE] for header in table.headers).lower()
    rheometer = remarks.parameters(table) or _RHEOMETER_COLUMN.search(names)
    return Deformation(named or "G", not (named or clamped or rheometer))


def _of_columns(group: ColumnGroup, table: Table) -> Symbol | None:
    _, *columns = group.columns.values()
    if remarks.says_tensile(table) or any("tensile" in c.meaning.traits for c in columns):
        return "E"
    of_shear = group.columns.keys() & {"eta_prime", "complex_viscosity", "msd"}
    return "G" if of_shear or any(_SHEAR_COLUMN.search(c.header.name) for c in columns) else None


def _of_header(table: Table) -> Iterator[tuple[Symbol, str]]:
    """What each line says, with its words: those on the fixture first, and the nearest first."""
    start = table.sheet.lines[: min(MOST_LINES, int(table.rows[0]))]
    near = table.above[: -MOST_LINES - 1 : -1]
    lines = dict.fromkeys([*near, *start, *table.preface[:MOST_LINES], *table.below[:MOST_LINES]])
    texts = [line[:LONGEST_LINE].replace('"', "") for line in lines]
    settings = [(m[1].strip(), m[2].strip("\t;, ")) for m in map(_SETTING.match, texts) if m]
    is_dma = any(_DMA.search(text.lower()) for text in texts)
    of_the_fixture = [s for s in settings if _FIXTURE.search(s[0].lower())]
    brief = [s for s in settings if len(s[1]) <= LONGEST_MODE]
    # A bare "Mode" may be that of the axial force, so it counts only where there is none.
    has_axial = not is_dma and any("axial" in text.lower() for text in texts)
    of_the_test = [s for s in brief if _TEST.search(s[0].lower()) and not has_axial]
    alone = [("Fixture", text.strip("#%\t;, ")) for text in texts if _ALONE.fullmatch(text.lower())]
    for key, value in (*of_the_fixture, *alone, *of_the_test):
        words = value.lower().replace("_", " ")
        tension, shear = _TENSION.search(words), _SHEAR.search(words)
        is_axial = _AXIAL.search(key.lower()) and not _FIXTURE.search(key.lower())
        if is_axial or (tension and shear and shear[0] != "cylinder"):
            continue
        if tension or shear or (_PLATES.search(words) and not is_dma):
            yield "E" if tension else "G", tidy(f"{key}: {value}")
