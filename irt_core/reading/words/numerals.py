"""Numbers as people write them, with either decimal mark and with separators of thousands."""

import contextlib
import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from irt_core.arrays import Floats
from irt_core.data.spelling import tidy
from irt_core.reading.words.vocabulary import PLACEHOLDERS

LONGEST_NUMBER = 64

_NUMBER = re.compile(
    r"""[='\ ]*(?P<sign>[-+]?)\ ?
    (?P<digits>\d+(?:[.,'\ ]\d+)*\.?|[.,]\d+)
    (?:[eEdD](?P<power>[-+]?\d+) | \ ?[x×*·]\ ?10(?:\^|\*\*)\(?(?P<times>[-+]?\d+)\)?)?'*
    (?:±[\d.,]+(?:[eE][-+]?\d+)?\ ?%?)?""",
    re.VERBOSE | re.ASCII,
)
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,](\d*))?")
_DOUBTFUL = re.compile(r"\s*[-+−]?[1-9]\d{0,2}([.,])\d{3}\s*")
_PLACEHOLDER = re.compile(r"[-*?.#/_–—∞]+|#[^\s]+[!?A]|-?1\.#[A-Z]+\d*")


def looks_numeric(cell: str) -> bool:
    """Whether a cell has the form of a number, however its digits are grouped."""
    found = _match(cell)
    return found is not None and not re.fullmatch(r"0\.0\.0", found["digits"])


def is_placeholder(cell: str) -> bool:
    """Whether a cell stands for a missing number, as ****** and #N/A do."""
    return cell.lower() in PLACEHOLDERS or _PLACEHOLDER.fullmatch(cell) is not None


def number(cell: str, mark: str = ".") -> float:
    """The value of a cell, or NaN. `mark` is the decimal mark in doubtful cases such as 1,234."""
    if not (found := _match(cell)):
        return math.nan
    digits, power = found["digits"], found["power"] or found["times"]
    grouped = _GROUPED.fullmatch(digits)
    is_decimal = _DOUBTFUL.fullmatch(digits) and (power or mark in digits)
    if grouped and not is_decimal:
        digits = digits.replace(grouped[1], "")
    try:
        return float(f"{found['sign']}{digits.replace(',', '.')}e{power or 0}")
    except ValueError:
        return math.nan


def numbers(cells: Sequence[str], mark: str) -> Floats:
    """The values of many cells, quickly where all are plain."""
    joined = "\n".join(cells)
    if "_" not in joined and (mark == "." or "." not in joined):
        plain = joined.replace(mark, ".").split("\n")
        with contextlib.suppress(ValueError):
            return np.array(plain, dtype=float)
        return np.array([_plain_or_spelled(*pair, mark) for pair in zip(plain, cells, strict=True)])
    return np.array([number(cell, mark) for cell in cells])


def proven_marks(cells: Sequence[str]) -> set[str]:
    """The decimal marks that these cells prove: 0,5 and 1.234,5 do, 1,234 does not."""
    marks, present = set[str](), {mark for mark in ".," if mark in "".join(cells)}
    for cell in cells:
        if marks == present:
            break
        if ("." in cell or "," in cell) and not _DOUBTFUL.fullmatch(cell):
            digits = found["digits"] if (found := _match(cell)) else ""
            signs = re.sub(r"[^.,]", "", digits)
            if len(signs) == 1 or (signs and signs[-1] != signs[0]):
                marks.add(signs[-1])
            elif _GROUPED.fullmatch(digits) and signs:
                marks.add("." if signs[0] == "," else ",")
    return marks


def doubtful(cells: Iterable[str]) -> str:
    """The first cell whose mark could also separate thousands, or ''."""
    return next((cell.strip() for cell in cells if _DOUBTFUL.fullmatch(cell)), "")


def _plain_or_spelled(plain: str, cell: str, mark: str) -> float:
    try:
        return float(plain) if plain else math.nan
    except ValueError:
        return number(cell, mark)


def _match(cell: str) -> re.Match[str] | None:
    cell = cell.strip()
    if len(cell) > LONGEST_NUMBER:
        return None
    return _NUMBER.fullmatch(cell if cell.isascii() and '"' not in cell else tidy(cell))
