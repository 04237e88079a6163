"""Lines that are rewritten, each in its place, so that a cell is one number under one name."""

import re
from collections.abc import Sequence

from irt_core.reading.words.names import IMAGINARY_PART, REAL_PART
from irt_core.reading.words.units import is_unit

_DIGITS = r"(?:\d++(?:[.,]\d*+)?+|\.\d++)(?:[eE][-+]?\d++)?+"
_COMPLEX = re.compile(rf"\(?([-+]?{_DIGITS})\+?([-+]{_DIGITS})\*?(?:[ijI]|im)\)?")
_SPACED_COMPLEX = re.compile(rf"(?<=[\d.]) ++([-+]) ++(?={_DIGITS} ?\*?[ijI]m?\b)")
_IMAGINARY = re.compile(r"[\d.][-+ ]{1,4}[\d.,]++(?:[eE][-+]?\d++)?\*?[ijI]m?\b")
_PLUS_MINUS = re.compile(r"(?<=\d) ?(?:±|\+/-|\+-) ?(?=[\d.][\d.,eE+-]*+(?![ij*]))")
_LISTED = re.compile(r"[#%\s]*+(?:Sig|Col(?:umn)?\.?) ?(\d{1,3})[\t:=,; ]+(\S.*)", re.IGNORECASE)
_DATA_MARK = "StartOfData"
LINES_SEARCHED = 1000  # from the top, for a list of names or for complex numbers


def with_tight_errors(text: str) -> str:
    """With '495 ± 14' as '495±14', which stays one cell between spaces."""
    return _PLUS_MINUS.sub("±", text) if "±" in text or "+/-" in text else text


def has_complex_numbers(lines: Sequence[str]) -> bool:
    """Whether cells such as 495+5150i stand near the top."""
    top = (line[:400] for line in lines[:LINES_SEARCHED] if "i" in line or "j" in line)
    return sum(bool(_IMAGINARY.search(line)) for line in top) > 1


def is_complex(cell: str) -> bool:
    """Whether a cell is such as 495+5150i."""
    return _COMPLEX.fullmatch(cell) is not None


def with_tight_complex(line: str) -> str:
    """With '495 + 5150i' as '495+5150i'."""
    return _SPACED_COMPLEX.sub(r"\1", line)


def in_parts(rows: Sequence[list[str]]) -> list[list[str]]:
    """With each column of complex numbers as two columns, its real and its imaginary part."""
    parts = [
        {i: m for i, cell in enumerate(row) if (m := _COMPLEX.fullmatch(cell))} for row in rows
    ]
    # NumPy writes a column of frequencies as complex too.
    doubled = {i for row in parts for i, m in row.items() if re.match(r"[-+][0.,]*[1-9]", m[2])}
    result = []
    for row, found in zip(rows, parts, strict=True):
        cells: list[str] = []
        for i, cell in enumerate(row):
            if i in doubled:
                cells += found[i].groups() if i in found else _parts(cell)
            else:
                cells.append(found[i][1] if i in found else cell)
        result.append(cells)
    return result


def _parts(cell: str) -> list[str]:
    """The two cells for a real number, a unit or a name in a column of complex numbers."""
    if re.fullmatch(rf"[-+]?{_DIGITS}", cell):
        return [cell, "0"]
    return [cell, cell] if not cell or is_unit(cell) else [REAL_PART + cell, IMAGINARY_PART + cell]


def place_listed_names(lines: list[str]) -> None:
    """Turn a list such as 'Sig1 Time (min)', 'Sig2 …' into a row of names above the numbers."""
    names: list[str] = []
    last = 0
    for i, line in enumerate(lines[:LINES_SEARCHED]):
        found = _LISTED.match(line[:200])
        if found and int(found[1]) == len(names) + 1 and (not names or i == last + 1):
            names.append(" ".join(found[2].strip('\t,; "').split()))
            last = i
    marks = (i for i, line in enumerate(lines[:LINES_SEARCHED]) if line.startswith(_DATA_MARK))
    if len(names) > 1 and not any(re.match(r"[-+.\d]", name) for name in names):
        lines[next((i for i in marks if i > last), last)] = "\t".join(names)
