"""The pattern of each line: one letter a cell, such as "tnn-" for text, two numbers and a gap."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Flags, Indices
from irt_core.errors import InputError
from irt_core.reading import limits
from irt_core.reading.cells.sheets import COMMENT, SPACES, Sheet, split
from irt_core.reading.words.numerals import is_placeholder, looks_numeric

NUMBER, TEXT, PLACEHOLDER, EMPTY = "n", "t", "-", " "
# A line that is not data has the pattern TEXT, or BROKEN if it is what remains of a row.
BROKEN = "b"
_CHUNK = 20_000


@dataclass(frozen=True, eq=False)
class Patterns:
    """A sheet's distinct patterns, and each line's position among them. An empty line has ''."""

    distinct: list[str]
    positions: Indices

    def __getitem__(self, line: int) -> str:
        return self.distinct[self.positions[line]]

    def where(self, holds: Callable[[str], bool]) -> Flags:
        """For each line, whether something holds of its pattern."""
        return np.array(list(map(holds, self.distinct)))[self.positions]

    def among(self, lines: Indices) -> tuple[list[str], Indices]:
        """The distinct patterns of these lines, and each line's position among those."""
        present, which = np.unique(self.positions[lines], return_inverse=True)
        return [self.distinct[position] for position in present], which

    def usual(self, lines: Indices) -> str:
        """The commonest pattern of these lines, or of several the one with the most numbers."""
        if (self.positions[lines] == self.positions[lines[0]]).all():
            return self[lines[0]]
        present, counts = np.unique(self.positions[lines], return_counts=True)
        commonest = (self.distinct[position] for position in present[counts == counts.max()])
        return max(commonest, key=lambda pattern: pattern.count(NUMBER))


def line_patterns(sheet: Sheet) -> Patterns:
    """The pattern of each line.

    Lines that differ only in their digits are looked at once, which makes long tables quick.
    """
    code = functools.lru_cache(10_000)(_code)
    patterns: dict[str, int] = {}

    @functools.lru_cache(10_000)
    def position(shape: str) -> int:
        if not shape.strip("-=_|+: \t,;"):
            return patterns.setdefault("", len(patterns))
        if COMMENT.match(shape):
            return patterns.setdefault(TEXT, len(patterns))
        cells = split(shape, sheet.separator)
        pattern = "".join(map(code, cells)).rstrip(EMPTY)
        if len(pattern) > limits.MOST_COLUMNS and pattern.count(NUMBER) > 1:
            raise InputError(limits.TOO_MANY_COLUMNS)
        if pattern.count(NUMBER) < 2 or _is_remark(pattern, cells, sheet.separator):
            is_broken = TEXT not in pattern or (NUMBER in pattern and PLACEHOLDER in pattern)
            pattern = pattern and (BROKEN if is_broken else TEXT)
        return patterns.setdefault(pattern, len(patterns))

    positions = np.empty(len(sheet.lines), np.intp)
    for start in range(0, positions.size, _CHUNK):
        shapes = _without_digits(sheet.lines[start : start + _CHUNK])
        positions[start : start + _CHUNK] = list(map(position, shapes))
    return Patterns(list(patterns), positions)


def columns_with(pattern: str, codes: str) -> set[int]:
    """The columns whose cells are of these kinds."""
    return {column for column, code in enumerate(pattern) if code in codes}


def _without_digits(lines: list[str]) -> list[str]:
    """The lines with each run of digits replaced by 0, or by 10 if a power follows."""
    text = np.frombuffer("\n".join(lines).encode(errors="replace"), np.uint8)
    digit = (text >= ord("0")) & (text <= ord("9"))
    keep = ~digit
    keep[:1] = True
    keep[1:] |= ~digit[:-1]
    shapes = np.where(digit, np.uint8(ord("0")), text)[keep].tobytes().decode()
    for power in ("^", "**", "⁻", *"⁰¹²³⁴⁵⁶⁷⁸⁹"):
        shapes = shapes.replace("0" + power, "10" + power)
    return shapes.split("\n")


def _code(cell: str) -> str:
    if not (cell := cell.strip()):
        return EMPTY
    if ("0" in cell or not cell.isascii()) and looks_numeric(cell):
        return NUMBER
    return PLACEHOLDER if is_placeholder(cell) else TEXT


def _is_remark(pattern: str, cells: list[str], separator: str) -> bool:
    """Whether a line with numbers is a sentence, or a setting such as 'Interval: 1 451'."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    # Exports that are pasted side by side each repeat the key.
    is_setting = filled[0].endswith((":", "=")) and len(filled) <= 3 * filled.count(filled[0])
    return is_setting or (separator == SPACES and pattern.count(TEXT) > pattern.count(NUMBER))
