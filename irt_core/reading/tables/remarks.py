"""What the text around a table says: names, RepTate's parameters, and hints about units."""

import math
import re
from collections.abc import Iterator, Sequence
from pathlib import PurePath

from irt_core.data.degrees import named_temperature
from irt_core.data.spelling import tidy
from irt_core.reading.cells.sheets import COMMENT, split
from irt_core.reading.tables.headers import PARAMETERS
from irt_core.reading.tables.table import Table
from irt_core.reading.words.names import understand
from irt_core.reading.words.numerals import number
from irt_core.reading.words.vocabulary import (
    NAMES,
    OTHER_SUFFIXES,
    PAIRED,
    SUFFIXES,
    WORDS,
    name_key,
)

LONGEST_LABEL = 100

_SETTING = re.compile(r'"?(?!\[)([^:=\t;,"]{1,30})"?[:=\t;,]+(.*)')
_UNIT_HINTS = {
    "frequency": re.compile(r"(?<![a-z])([kM]?Hz|rad/s)\b", re.IGNORECASE),
    "pressure": re.compile(r"(?<![\w/])(?<!\d )([kMG]?Pa|dyne?s?/cm\^?[2²])(?![\w·*]|[. ]s\b)"),
    "time": re.compile(r"\b(?:t|[Tt]ime) ?(?:in |[(\[/])(s|[mµnpf]s|min|h)\b"),
    "strain": re.compile(r"\b[Ss]train ?(?:in |[(\[/])(%)"),
}
_STATED_NUMBER = re.compile(
    r"""(?:^|(?<=[:;,\t\#])|\ \ )\ *+(?P<key>[^\W\d][\w.\ ]{0,30}?)\ ?
    (?:[(\[/](?P<before>[^\d:=]{1,8}?)[)\]]?)?[:=\t;,\ ]++
    (?P<number>[-+]?\d++(?:[.,]\d++)?+(?:[eE][-+]?\d+)?+)[\t;,\ ]*+\[?
    (?P<after>(?:[°\ufffd?]|deg\ ?)?[CKF]\b)?(?(after)(?!/)|(?(before)|(?=$|\w+=)))""",
    re.VERBOSE,
)
LONGEST_TITLE = 60  # characters


def parameters(table: Table) -> dict[str, float]:
    """The values in RepTate's first line, such as 'Mw=94.9;gamma=1;'."""
    return {key: number(value) for key, value in _written_parameters(table).items()}


def reptate_specimen(table: Table) -> str:
    """The chemistry and the molar mass, by which RepTate tells one material from another."""
    written = _written_parameters(table)
    mass = f"Mw {written['Mw']}" if written.get("Mw") else ""
    return f"{written.get('chem', '')} {mass}".strip()[:LONGEST_LABEL]


def stated_temperatures(table: Table) -> Iterator[tuple[float, str, str]]:
    """The number, the unit and the words of lines such as 'Temperature: 25 °C', the last first."""
    for line in reversed(table.above):
        line = line[:300].replace('"', "").replace("−", "-").replace("℃", "°C").rstrip("\t;, ")
        if "t" not in line.lower() and line.isascii():
            continue
        stated = list(_STATED_NUMBER.finditer(line))
        for found in stated:
            # A line with a temperature for each of several tables gives none for them all.
            others = {other["number"] for other in stated if other["key"] == found["key"]}
            if len(others) > 1 or (not found["after"] and re.match(r"-?\d", line[found.end() :])):
                continue
            key = name_key(found["key"])
            is_known = {"temperature", "set_temperature"} & NAMES.get(key, {}).keys()
            unit = found["before"] or found["after"] or ""
            if (is_known or key in WORDS["reference_keys"]) and (unit or found["key"] != "t"):
                yield (
                    number(found["number"], "." if "." in found["number"] else ","),
                    unit,
                    tidy(found[0].lstrip(":;,#")),
                )
        is_comment = COMMENT.match(line) and len(line) <= 2 * LONGEST_TITLE
        if is_comment and re.search(r"\bat |@", line) and (mention := named_temperature(line)):
            yield *mention, tidy(line)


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


def reptate_test(table: Table, name: str) -> str:
    """The other test that one of RepTate's files holds, by its suffix or parameters, or ''."""
    written = parameters(table)
    if not written:
        return ""
    if written.get("rec") == 1:
        return "a recovery after creep"
    return OTHER_SUFFIXES.get(
        PurePath(name).suffix.lower(), "a start-up of flow" * ("gdot" in written)
    )


def says_spectrum(table: Table) -> bool:
    """Whether the titles call a table a Prony series, or the like."""
    titles = (*table.above[-2:], table.sheet.name, *(header.title for header in table.headers))
    keys = [name_key(title) for title in titles if len(title) <= 2 * LONGEST_TITLE]
    return any(word in key for key in keys for word in WORDS["spectra"])


def says_tensile(table: Table) -> bool:
    """Whether a comment gives the quantity as E(t), as in our own .gt files."""
    return _settings(table.above).get("quantity", "").startswith("E(t)")


def sample_name(table: Table) -> str:
    """The name that the text above a table gives its sample, or ''."""
    settings = _settings(table.above)
    return next((settings[key] for key in WORDS["sample_keys"] if key in settings), "")


def workbook_sample(table: Table) -> str:
    """The name that a workbook's first sheet gives the sample of the others, or ''."""
    return _settings(table.preface).get(WORDS["sample_keys"][0], "")


def step_name(table: Table) -> str:
    """The table's own title, or else its sheet's, or ''."""
    settings = _settings(table.above)
    named = next((settings[key] for key in WORDS["step_keys"] if key in settings), "")
    sheet = table.sheet.name
    is_plain = name_key(sheet).rstrip("0123456789") in WORDS["plain_sheets"]
    above = title(table.above[-1], table) if table.above else ""
    above = "" if _SETTING.match(above) and ":" in above else above
    return named or above or ("" if is_plain else sheet)


def sheet_sample(table: Table) -> str:
    """The sheet's name, if it seems to be that of the sample, or ''."""
    name = beside_quantity(table.sheet.name) if table.note else None
    name = table.sheet.name if name is None else name
    return "" if is_test_name(name) else name


def beside_quantity(name: str) -> str | None:
    """The other words of a name such as "Gel G′", or None unless it names one of a pair."""
    meaning = understand(name)
    return meaning.qualifier if meaning and meaning.quantity in PAIRED else None


def is_test_name(name: str) -> bool:
    """Whether a name is that of a kind of test, or says nothing, as 'Sheet1' does."""
    return name_key(name).startswith(WORDS["plain_sheets"] + WORDS["test_sheets"])


def title(line: str, table: Table) -> str:
    """A line as a label, or '' if it is too long or too full to be one."""
    if comment := COMMENT.match(line):
        line = line[comment.end() :]
    cells = [cell for cell in split(line, table.sheet.separator) if cell.strip()]
    text = " ".join(" ".join(cells).split())
    is_short = len(text) <= LONGEST_TITLE and (len(cells) <= 2 or table.sheet.separator == " ")
    return text if is_short and re.search(r"\w", text) and not PARAMETERS.fullmatch(text) else ""


def _written_parameters(table: Table) -> dict[str, str]:
    if not table.above or not PARAMETERS.fullmatch(table.above[0]):
        return {}
    pairs = (pair.partition("=") for pair in table.above[0].split(";") if pair.strip())
    return {key.strip(): value.strip() for key, _, value in pairs}


def _settings(lines: Sequence[str]) -> dict[str, str]:
    """The first value of each key in lines such as 'Sample name: PS 100k'."""
    settings: dict[str, str] = {}
    for line in lines:
        comment = COMMENT.match(line)
        found = _SETTING.match(line[comment.end() if comment else 0 : 400])
        value = " ".join(found[2].strip('\t;, "').split()) if found else ""
        # Tables side by side each repeat the key.
        if found and value and f"{found[1]}:" not in value:
            settings.setdefault(name_key(found[1]), value[:LONGEST_LABEL])
    return settings
