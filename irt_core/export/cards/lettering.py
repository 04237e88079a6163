"""Any text as plain ASCII that every solver passes over."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence

from irt_core.data.plain_text import comment

WIDTH = 76  # with its mark, a comment fits LS-DYNA's 80 columns
LONGEST_TEXT = 600  # characters of one paragraph, which may hold a user's text
LONGEST_NAME = 32
KEPT_END = 14  # characters of a longer name, which may end in its temperature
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


def wrapped(paragraphs: Iterable[str]) -> list[str]:
    """Lines of plain ASCII, each of which is safe within a comment."""
    return [
        line
        for paragraph in paragraphs
        for line in textwrap.wrap(
            _plain(paragraph)[:LONGEST_TEXT], WIDTH, subsequent_indent="  ", break_on_hyphens=False
        )
    ]


def in_one_line(text: str) -> str:
    """The text as a single such line, cut short if need be."""
    plain = _plain(text)
    return plain if len(plain) <= WIDTH else f"{plain[: WIDTH - 3]}..."


def tabulated(rows: Sequence[Sequence[str]]) -> list[str]:
    """Such lines with these cells in columns. The cells hold no text of a user's."""
    cells = [[_plain(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) + 2 for column in zip(*cells, strict=True)]
    return ["".join(map(str.rjust, row, widths)) for row in cells]


def material_name(label: str) -> str:
    """A name that starts with a letter, and holds only letters, digits and underscores."""
    name = re.sub(r"[^A-Za-z0-9]+", "_", _plain(label)).strip("_")
    name = (name if name[:1].isalpha() else f"Material_{name}").rstrip("_")
    if len(name) <= LONGEST_NAME:
        return name
    start, end = name[: LONGEST_NAME - KEPT_END], name[-KEPT_END - 1 :]  # cut between words
    return f"{start.rpartition('_')[0] or start[:-1]}_{end.partition('_')[2] or end[1:]}"


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.translate(str.maketrans(SPELT_OUT)))
    unmarked = "".join(c for c in letters if not unicodedata.combining(c))
    unmarked = unmarked.replace(" %", "%")  # so that no line parts the sign from its number
    unmarked = re.sub(r" deg (?=[,.;:)])", " deg", unmarked)
    plain = re.sub("--+", "-", FOREIGN.sub("?", " ".join(unmarked.split())))  # XML forbids "--"
    return comment(plain).removeprefix("# ")  # a table may be opened in a spreadsheet
