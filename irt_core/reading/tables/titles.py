"""Cells over several columns: the name of a specimen, or of a quantity over its replicates."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence

from irt_core.reading.cells.turning import filled_forward
from irt_core.reading.tables.alignment import occupied
from irt_core.reading.words.names import TEMPERATURE, Understand
from irt_core.reading.words.numerals import looks_numeric
from irt_core.reading.words.units import is_unit

MOST_JOINED = 3  # rows of titles in one label
# G1 and G2 may be the two moduli, or under the name of a modulus two specimens.
NUMBERED = re.compile(r"[GE]\d")


def column_titles(
    names: list[str], near: Sequence[list[str]], far: Sequence[list[str]], understand: Understand
) -> list[str]:
    """A title for each column, from the rows next to the names and from those farther above."""
    blocks = _blocks(names)
    lines = [_without_captions(cells, names, blocks) for cells in (*far, *near)]
    rows = [row for cells in lines if (row := _by_block(cells, blocks, understand))]
    rows = [_spanning(row, rows[n + 1 :]) for n, row in enumerate(rows)]
    # A title may also stand among the names, at the start of its block.
    own = [names[block.start] for block in blocks]
    if not rows and len(set(own)) > 1 and all(n and _is_label(n, understand) for n in own):
        rows = [own]
    if not rows:
        plain = (cells for cells in near if not _is_setting(cells))
        return max(plain, key=lambda cells: len(occupied(cells)), default=[])
    # Rows are added for as long as they tell more blocks apart.
    chosen = [max(rows, key=lambda row: len(set(row)))]
    for row in rows:
        if len(chosen) < MOST_JOINED and _kinds([*chosen, row]) > _kinds(chosen):
            chosen.append(row)
    heated = [row for row in rows if all(map(TEMPERATURE.fullmatch, row))]
    if len(heated) == 1 and not any(TEMPERATURE.search(cell) for row in chosen for cell in row):
        chosen += heated
    chosen.sort(key=rows.index)
    titles = [""] * blocks[0].start
    for block, parts in zip(blocks, zip(*chosen, strict=True), strict=True):
        titles += [", ".join(filter(None, parts))] * len(block)
    return titles


def under_group_names(
    top: list[str], upper: list[str], lower: list[str], understand: Understand
) -> tuple[list[str], list[str]] | None:
    """Names and titles, if quantities in `upper` head several cells such as 'mean' or 'run 2'.

    The row on `top` may name a specimen for each repetition of the quantities.
    """
    starts, cells = occupied(upper), occupied(lower)
    heads = [i for i in starts if understand(upper[i], "") and not is_unit(upper[i])]
    labels = [i for i in cells if _is_label(lower[i], understand)]
    if not heads or len(starts) >= len(cells) or len(labels) < 2 * len(heads) - 2:
        return None
    words = [lower[i] for i in labels]
    size = next((n for n in range(2, len(words)) if words[n] == words[0]), len(words))
    groups = [labels[i : i + size] for i in range(0, len(labels), size)]
    is_cyclic = len(groups) > 1 and words == words[:size] * len(groups)
    # A name may stand over the middle of its group, so repeated labels show the groups best.
    if is_cyclic and len(inner := [i for i in starts if i >= labels[0]]) == len(groups):
        owner = {i: start for start, group in zip(inner, groups, strict=True) for i in group}
    else:
        owner = {i: max((s for s in starts if s <= i), default=-1) for i in labels}
    if not any(start in heads and count > 1 for start, count in Counter(owner.values()).items()):
        return None
    pairs = list(itertools.zip_longest(upper, lower, fillvalue=""))
    names = [below or above * (i not in owner.values()) for i, (above, below) in enumerate(pairs)]
    titles = [""] * len(names)
    specimens = column_titles(upper, [], [top], understand) or [""] * len(upper)
    for i, start in owner.items():
        if start >= 0 and lower[i].upper() != "X":
            own = (specimens[start], lower[i] * (lower[i].upper() != "Y"))
            names[i], titles[i] = upper[start], ", ".join(filter(None, own))
    return names, titles


def _is_label(cell: str, understand: Understand) -> bool:
    meaning = understand(cell, "")
    is_name = meaning is not None and meaning.quantity not in ("sample", "segment")
    is_name &= not NUMBERED.fullmatch(cell)
    return not is_name and (cell.isdecimal() or not (is_unit(cell) or cell[0] in "(["))


def _kinds(rows: list[list[str]]) -> int:
    return len(set(zip(*rows, strict=True)))


def _blocks(names: list[str]) -> list[range]:
    """The columns of each repetition of the names, with the unnamed columns before it."""
    counts = Counter(filter(None, names))
    repeats = max(counts.values(), default=0)
    if repeats < 2:
        return []
    # "w, G′, w, G″" repeats w twice as often as it repeats the block.
    count = Counter(n for n in counts.values() if n > 1).most_common(1)[0][0]
    first = next(name for name in names if counts[name] >= count)
    starts = [i for i, name in enumerate(names) if name == first][:: counts[first] // count]
    spans = list(itertools.pairwise([*starts, len(names)]))
    if any(len(set(filter(None, names[a:b]))) < 2 for a, b in spans):
        return []
    if all(start and counts[names[start - 1]] == 1 for start in starts):
        starts = [start - 1 for start in starts]
    # The axis and the conditions may come again before some of the blocks.
    leading = {"", *(name for name in names[: starts[0]] if counts[name] > 1)}
    for n, start in enumerate(starts):
        while start and names[start - 1] in leading:
            starts[n] = start = start - 1
    return [range(a, b) for a, b in itertools.pairwise([*starts, len(names)])]


def _without_captions(cells: list[str], names: list[str], blocks: list[range]) -> list[str]:
    """Without a word such as 'Condition' over shared columns, where the block has a title too."""
    cells, counts = list(cells), Counter(names)
    for block in blocks:
        filled = [i for i in block if i < len(cells) and cells[i]]
        shared = [i for i in filled if names[i] and 1 < counts[names[i]] < len(blocks)]
        for i in shared * (len(shared) < len(filled)):
            cells[i] = ""
    return cells


def _by_block(cells: list[str], blocks: list[range], understand: Understand) -> list[str]:
    """A row's title for each block, or none unless it has at most one in each and they differ."""
    if not blocks:
        return []
    lead = cells[: blocks[0].start]
    found = [_title_cells(lead, cells[block.start : block.stop], understand) for block in blocks]
    if any(len(set(own)) > 1 for own in found) or sum(map(bool, found)) < 2:
        return []
    if not (found[0] or any(lead)):
        return []
    own = [re.sub(r"^[^\W\d][\w ]{0,20}: +", "", "".join(cell[:1])) for cell in found]
    return own if len(set(filled_forward(own))) > 1 else []


def _spanning(titles: list[str], lower: Sequence[list[str]]) -> list[str]:
    """With each title over the untitled blocks after it, where it must be a merged cell.

    It is one if all titles span equally many blocks, or if a lower row tells those blocks apart.
    """
    starts = occupied(titles)
    is_regular = len({b - a for a, b in itertools.pairwise([*starts, len(titles)])}) == 1
    spread = list(titles)
    for i in range(1, len(titles)):
        if not titles[i] and (is_regular or any(row[i] not in ("", row[i - 1]) for row in lower)):
            spread[i] = spread[i - 1]
    return spread


def _title_cells(lead: list[str], cells: list[str], understand: Understand) -> list[str]:
    """A block's cells without their keys. A temperature takes its key's unit, and joins a name."""
    cells = [cell for cell in cells if cell]
    key = understand(next(filter(None, (*lead, *cells)), ""), "")
    if key and key.quantity in ("temperature", "set_temperature"):
        values = (cell for cell in cells if not understand(cell, ""))
        return [f"{cell} {key.unit}".strip() if looks_numeric(cell) else cell for cell in values]
    cells = [cell for cell in cells if not cell.endswith(":")]
    has_temperature = sum(bool(TEMPERATURE.fullmatch(cell)) for cell in cells) == 1
    return [", ".join(cells)] if len(cells) == 2 and has_temperature else cells


def _is_setting(cells: list[str]) -> bool:
    """Whether a line is such as 'Interval: 1 451', not a title for each group of columns."""
    keys = [bool(re.search(r":(?!\d)|\.\.\.", cell)) for cell in cells if cell]
    return sum(keys) == 1 and keys[0]
