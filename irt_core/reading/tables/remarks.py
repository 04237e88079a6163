"""What the text around a table says: names, RepTate's parameters, and hints about units."""

import math
import re
from pathlib import PurePath

from irt_core.reading.cells.sheets import COMMENT, split
from irt_core.reading.tables.finding import Table
from irt_core.reading.words.numerals import number
from irt_core.reading.words.vocabulary import SUFFIXES, WORDS, name_key

LONGEST_LABEL = 100

_PARAMETERS = re.compile(r"(?:\s*+\w++\s*+=[^;=]*+;)+\s*+(?:\w++=[^;=]*+)?")
_SETTING = re.compile(r'"?([^:=\t;,"]{1,30})"?[:=\t;,]+(.*)')
_UNIT_HINTS = {
    "frequency": re.compile(r"(?<![a-z])([kM]?Hz|rad/s)\b", re.IGNORECASE),
    "pressure": re.compile(r"(?<![\w/])(?<!\d )([kMG]?Pa|dyne?s?/cm\^?[2²])(?![\w·*]|[. ]s\b)"),
    "time": re.compile(r"\b(?:t|[Tt]ime) ?(?:in |[(\[/])(s|[mµnpf]s|min|h)\b"),
    "strain": re.compile(r"\b[Ss]train ?(?:in |[(\[/])(%)"),
}
LONGEST_TITLE = 60  # characters


def parameters(table: Table) -> dict[str, float]:
    """The values in RepTate's first line, such as 'Mw=94.9;gamma=1;'."""
    if not table.above or not _PARAMETERS.fullmatch(table.above[0]):
        return {}
    pairs = (pair.partition("=") for pair in table.above[0].split(";") if pair.strip())
    return {key.strip(): number(value) for key, _, value in pairs}


def is_reptate(table: Table, name: str) -> bool:
    """Whether the file's suffix or its first line is RepTate's."""
    return PurePath(name).suffix.lower() in SUFFIXES or bool(parameters(table))


def constant(table: Table, key: str) -> float | None:
    """A parameter that can be divided by."""
    value = parameters(table).get(key, math.nan)
    return value if math.isfinite(value) and value else None


def unit_hints(table: Table, dimension: str) -> set[str]:
    """The units of this dimension that titles, comments and footers mention."""
    if dimension not in _UNIT_HINTS or parameters(table):
        return set()
    lines = (*table.above[-20:], *table.below[:5], *(h.title for h in table.headers))
    return {unit for line in lines for unit in _UNIT_HINTS[dimension].findall(line[:300])}


def says_tensile(table: Table) -> bool:
    """Whether a comment gives the quantity as E(t), as in our own .gt files."""
    return _settings(table).get("quantity", "").startswith("E(t)")


def sample_name(table: Table) -> str:
    """The name that the text above a table gives its sample, or ''."""
    settings = _settings(table)
    return next((settings[key] for key in WORDS["sample_keys"] if key in settings), "")


def step_name(table: Table) -> str:
    """The table's own title, or else its sheet's, or ''."""
    settings = _settings(table)
    named = next((settings[key] for key in WORDS["step_keys"] if key in settings), "")
    sheet = table.sheet.name
    is_plain = name_key(sheet).rstrip("0123456789") in WORDS["plain_sheets"]
    above = title(table.above[-1], table) if table.above else ""
    above = "" if _SETTING.match(above) and ":" in above else above
    return named or above or ("" if is_plain else sheet)


def sheet_sample(table: Table) -> str:
    """The sheet's name, if it seems to be that of the sample, or ''."""
    common = WORDS["plain_sheets"] + WORDS["test_sheets"]
    return "" if name_key(table.sheet.name).startswith(common) else table.sheet.name


def title(line: str, table: Table) -> str:
    """A line as a label, or '' if it is too long or too full to be one."""
    if comment := COMMENT.match(line):
        line = line[comment.end() :]
    cells = [cell for cell in split(line, table.sheet.separator) if cell.strip()]
    text = " ".join(" ".join(cells).split())
    is_short = len(text) <= LONGEST_TITLE and (len(cells) <= 2 or table.sheet.separator == " ")
    return text if is_short and re.search(r"\w", text) and not _PARAMETERS.fullmatch(text) else ""


def _settings(table: Table) -> dict[str, str]:
    """The first value of each key in lines such as 'Sample name: PS 100k'."""
    settings: dict[str, str] = {}
    for line in table.above:
        comment = COMMENT.match(line)
        found = _SETTING.match(line[comment.end() if comment else 0 : 400])
        if found and (value := " ".join(found[2].strip('\t;, "').split())):
            settings.setdefault(name_key(found[1]), value[:LONGEST_LABEL])
    return settings
