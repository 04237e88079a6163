"""Text for a terminal of any encoding, which files and their names cannot steer."""

import codecs
import io
import sys
import unicodedata
from collections.abc import Sequence

from irt_core.data.plain_text import one_line

SPELLINGS = {
    "′": "'",
    "″": "''",
    "“": '"',
    "”": '"',
    "–": "-",
    "−": "-",
    "·": ".",
    "×": "x",
    "±": "+/-",
    "∞": "inf",
    "°": "deg",
    "µ": "u",
    "Ω": "Ohm",
    "→": "->",
}
WIDEST_CELL = 41


def prepare() -> None:
    """Spell out what the terminal's encoding lacks, such as η on an older Windows console."""
    codecs.register_error("irt.spell", _spell)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="irt.spell")


def say(text: str = "") -> None:
    """One line on standard output."""
    print(one_line(text), flush=True)


def tell(level: str, text: str) -> None:
    """One error, warning or note on standard error."""
    print(f"{level}: {one_line(text)}", file=sys.stderr, flush=True)


def table(rows: Sequence[Sequence[str]], indent: str = "") -> None:
    """Aligned columns under the first row, without those that have nothing under it."""
    columns = [[_as_shown(cell) for cell in column] for column in zip(*rows, strict=True)]
    columns = [column for column in columns if any(column[1:])]
    columns[:-1] = [list(map(_shortened, column)) for column in columns[:-1]]
    widths = [max(map(len, column)) for column in columns]
    for cells in zip(*columns, strict=True):
        say(indent + "  ".join(map(str.ljust, cells, widths)).rstrip())


def _shortened(text: str) -> str:
    kept = (WIDEST_CELL - 3) // 2
    return text if len(text) <= WIDEST_CELL else f"{text[:kept]}...{text[-kept:]}"


def _as_shown(text: str) -> str:
    encoding = sys.stdout.encoding or "utf-8"
    return one_line(text).encode(encoding, "irt.spell").decode(encoding)


def _spell(problem: UnicodeError) -> tuple[str, int]:
    if not isinstance(problem, UnicodeEncodeError):
        raise problem
    return "".join(map(_ascii, problem.object[problem.start : problem.end])), problem.end


def _ascii(character: str) -> str:
    if character in SPELLINGS:
        return SPELLINGS[character]
    if (name := unicodedata.name(character, "")).startswith("GREEK"):
        letter = name.split()[-1]
        return letter.capitalize() if "CAPITAL" in name else letter.lower()
    return unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode() or "?"
