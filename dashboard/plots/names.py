"""Names that fit a legend or a table, and keep what tells them apart."""

import re
from collections import Counter
from collections.abc import Sequence

CROWD = 5  # from this many samples on, the legends are kept short
_WORD = re.compile(r"[^\s_]+[\s_]*|[\s_]+")


def short_names(labels: Sequence[str]) -> list[str]:
    """Names for a legend: all different, and without the words that one crowd starts with."""
    words = [label.split() for label in labels]
    while True:
        starts = Counter(w[0] for w in words if w[2:])
        shorter = [w[1:] if w[2:] and w[1] != "=" and starts[w[0]] >= CROWD else w for w in words]
        if shorter == words or sum(count >= CROWD for count in starts.values()) > 1:
            break
        words = shorter
    names = [re.sub(r"^\(([^()]+)\)$", r"\1", " ".join(w)) for w in words]
    names = told_apart(names, 24 if len(labels) >= CROWD else 36)
    return [f"{name} #{n}" if names.count(name) > 1 else name for n, name in enumerate(names, 1)]


def told_apart(names: Sequence[str], longest: int) -> list[str]:
    """Each name within `longest` characters, cut first where it is like the others.

    >>> told_apart([f"Gellan gum {c} wt% in water, 20 °C" for c in (0.5, 0.7)], 20)
    ['Gellan gum 0.5 wt%…', 'Gellan gum 0.7 wt%…']
    """
    every = [_WORD.findall(name) for name in names]
    return [
        name if len(name) <= longest else _cut(words, every, longest)
        for name, words in zip(names, every, strict=True)
    ]


def _cut(words: list[str], every: list[list[str]], longest: int) -> str:
    """The words that differ come first, then a number's unit, then the others from the left."""
    telling = sorted({_first_difference(words, other) for other in every if other != words})
    units = [n + 1 for n in telling if n + 1 < len(words) and words[n].strip()[-1:].isdigit()]
    kept = set(telling)
    if len(whole := _joined(words, kept)) > longest or len(words) == 1:
        alike = ["".join(other) for other in every if other != words]
        return (
            _around("".join(words), alike, longest) if len(kept) < 2 else whole[: longest - 1] + "…"
        )
    for group in units, range(len(words)):
        for n in group:
            if len(_joined(words, kept | {n})) > longest:
                break
            kept.add(n)
    return _joined(words, kept) if kept else _around("".join(words), [], longest)


def _first_difference(own: Sequence[str], other: Sequence[str]) -> int:
    pairs = enumerate(zip(own, other, strict=False))
    differing = (n for n, (a, b) in pairs if a.rstrip(" _") != b.rstrip(" _"))
    return next(differing, min(len(other), len(own) - 1))


def _joined(words: list[str], kept: set[int]) -> str:
    text = "".join(word if n in kept else "\0" for n, word in enumerate(words))
    return re.sub(r"[\s_,]*\0+", "…", text)


def _around(name: str, others: list[str], longest: int) -> str:
    """Of a name without spaces: its start, and the stretch where it parts from its nearest like."""
    at = max((_first_difference(name, other) for other in others), default=len(name))
    head, tail = longest // 3, longest - longest // 3 - 2
    start = min(at - tail // 3, len(name) - tail)
    if start <= head:
        return f"{name[: longest - 1]}…"
    return f"{name[:head]}…{name[start : start + tail]}{'…' * (start + tail < len(name))}"
