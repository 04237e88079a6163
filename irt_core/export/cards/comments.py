"""What a card says about itself, in text that every solver passes over."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator

from irt_core.data.measurements import ZERO_CELSIUS
from irt_core.data.plain_text import comment
from irt_core.derived.series import PronySeries
from irt_core.export.cards.material import UNIT_SYSTEMS
from irt_core.export.tables import PROGRAM

WIDTH = 76  # with its mark, a comment fits LS-DYNA's 80 columns
LONGEST_TEXT = 600  # characters of one paragraph, which may hold a user's text
LONGEST_NAME = 32
SPELT_OUT = {
    "″": "''",
    "′": "'",
    "₀": "_0",
    "ₑ": "_e",
    "ᵢ": "_i",
    "τ": "tau",
    "η": "eta",
    "ν": "nu",
    "ω": "omega",
    "ρ": "rho ",
    "δ": "delta",
    "γ": "gamma",
    "σ": "sigma",
    "λ": "lambda",
    "Σ": "sum of ",
    "µ": "u",
    "μ": "u",
    "°": " deg ",
    "·": "*",
    "×": "x",
    "±": "+/-",
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys('“”‘’"', "'"),
}
# Left out are those that end a comment, start a command or mark up text in some solver.
FOREIGN = re.compile(r"[^A-Za-z0-9 .,:;()\[\]/+*=_%'^?-]")


def about(series: PronySeries, program: str, unit_system: str) -> Iterator[str]:
    """Paragraphs on the source, the units, the range of validity and the error."""
    spectrum, units = series.source.spectrum, UNIT_SYSTEMS[unit_system]
    yield f"Prony series of {series.symbol}(t) for {program}, from {PROGRAM}"
    yield f"Sample: {spectrum.label or 'unnamed'}"
    yield from (f"WARNING: {f.detail}" for f in series.findings if f.level in ("bad", "caution"))
    yield (
        f"Units: {unit_system}. Moduli are in {units.stress_name}, times in {units.time_name} and "
        f"the density in {units.density_name}."
    )
    kelvin = spectrum.temperature
    warmth = f", at {kelvin:.2f} K ({kelvin - ZERO_CELSIUS:.2f} °C)" if kelvin else ""
    yield f"Valid: from {series.validity} after a step, at small strain{warmth}."
    yield f"Error: {series.verdict}"
    yield from (f"Note: {f.detail}" for f in series.findings if f.level not in ("bad", "caution"))
    yield from (f"Note: {note}" for note in spectrum.notes if note not in spectrum.warnings)
    yield from (f"{topic}: {text}" for topic, text in spectrum.provenance)


def comment_lines(paragraphs: Iterable[str], start: str, end: str = "") -> list[str]:
    """Lines of plain ASCII, each of which is a whole comment."""
    return [
        f"{start} {line} {end}".rstrip()
        for paragraph in paragraphs
        for line in textwrap.wrap(
            _plain(paragraph)[:LONGEST_TEXT], WIDTH, subsequent_indent="  ", break_on_hyphens=False
        )
    ]


def material_name(label: str) -> str:
    """A name that starts with a letter, and holds only letters, digits and underscores."""
    name = re.sub(r"[^A-Za-z0-9]+", "_", _plain(label)).strip("_")
    return (name if name[:1].isalpha() else f"Material_{name}")[:LONGEST_NAME].rstrip("_")


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.translate(str.maketrans(SPELT_OUT)))
    unmarked = "".join(c for c in letters if not unicodedata.combining(c))
    unmarked = unmarked.replace(" %", "%")  # so that no line parts the sign from its number
    unmarked = re.sub(r" deg (?=[,.;:)])", " deg", unmarked)
    plain = re.sub("--+", "-", FOREIGN.sub("?", " ".join(unmarked.split())))  # XML forbids "--"
    return comment(plain).removeprefix("# ")  # a table may be opened in a spreadsheet
