"""Fonts of the system for the letters that a figure's own font lacks, such as Chinese ones."""

from collections.abc import Iterable
from functools import lru_cache

from irt_core.data.plain_text import one_line

OWN_FONT = "DejaVu Sans"
ALWAYS_THERE = "\u0460"  # it has the Latin, Greek and Cyrillic letters before this
MOST_SHOWN = 8


def foreign(text: str) -> frozenset[str]:
    """The characters that the figure's own font lacks."""
    rare = {c for c in one_line(text) if c >= ALWAYS_THERE}
    return frozenset(c for c in rare if ord(c) not in _own_characters())


def fallbacks(texts: Iterable[str]) -> tuple[str, ...]:
    """The families that these texts need beside the figure's own."""
    return _search(foreign("".join(texts)))[0]


def missing_letters(texts: Iterable[str]) -> str:
    """A warning if no font has some of their characters, or ''."""
    if not (missing := _search(foreign("".join(texts)))[1]):
        return ""
    return (
        f"No installed font has {missing[:MOST_SHOWN]}{'…' * (len(missing) > MOST_SHOWN)}, so a "
        "PDF or PNG figure shows boxes in their place. Install one that does, such as Noto Sans "
        "CJK for Chinese, or choose SVG, or rename the sample."
    )


@lru_cache(maxsize=1)
def _own_characters() -> frozenset[int]:
    from matplotlib import font_manager

    return frozenset(font_manager.get_font(font_manager.findfont(OWN_FONT)).get_charmap())


@lru_cache(maxsize=256)
def _search(wanted: frozenset[str]) -> tuple[tuple[str, ...], str]:
    """Families that have these characters, and the characters that none has."""
    if not wanted:
        return (), ""
    from matplotlib import font_manager, ft2font

    offers = []
    for path in font_manager.findSystemFonts():  # Matplotlib's own list misses newer fonts
        try:
            font = ft2font.FT2Font(path)
        except (OSError, RuntimeError):
            continue
        has = {c for c in wanted if font.get_char_index(ord(c))}
        if has and font.scalable and "lastresort" not in font.family_name.replace(" ", "").lower():
            plain = font.style_name in ("Regular", "Book"), "Sans" in font.family_name
            offers.append(((len(has), *plain, path), font.family_name, has))
    families, left = [], set(wanted)
    for (*_, path), family, has in sorted(offers, key=lambda offer: offer[0], reverse=True):
        if has & left:
            if all(known.fname != path for known in font_manager.fontManager.ttflist):
                font_manager.fontManager.addfont(path)
            families.append(family)
            left -= has
    return tuple(families), "".join(sorted(left))
