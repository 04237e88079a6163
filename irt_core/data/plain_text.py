"""Users' text made harmless for a header line, a terminal or a file name."""

import re
import unicodedata

LONGEST_STEM = 80
# Windows keeps these names for devices, whatever their suffix.
DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
# Controls, invisible formatting, lone surrogates, unassigned code points, line and paragraph ends.
UNPRINTABLE = frozenset({"Cc", "Cf", "Cs", "Cn", "Zl", "Zp"})
FORMULA = r"(?=[=+@]|-(?![\d.]+(e[-+]\d+)?( |,|;|$)))"  # what starts one in a spreadsheet


def one_line(text: str) -> str:
    """The text with a space for each character that breaks a line or steers a terminal."""
    if text.isprintable():
        return text
    return "".join(" " if unicodedata.category(c) in UNPRINTABLE else c for c in text)


def comment(text: str) -> str:
    """A `#` line in which a spreadsheet finds no formula and no quote, whatever its separator."""
    return "# " + re.sub(rf"([,;:]\s*){FORMULA}", r"\1'", one_line(text).replace('"', "″"))


def quoted(text: str) -> str:
    """A cell of a CSV file that stays text in a spreadsheet, and may hold a comma or a `#`."""
    return '"' + re.sub(rf"((?:^|;)\s*){FORMULA}", r"\1'", one_line(text)).replace('"', '""') + '"'


def file_stem(label: str) -> str:
    """A name without a suffix that every file system and download header accepts."""
    stem = (
        re.sub(r"[^\w.+-]+", "_", label.replace("−", "-"))
        .encode()[:LONGEST_STEM]
        .decode(errors="ignore")
    )
    stem = stem.strip("._+-") or "sample"
    return f"_{stem}" if DEVICE.match(stem) else stem


def distinct(name: str, taken: set[str]) -> str:
    """The name, numbered if `taken` has it in any case. It is added to `taken`."""
    candidate, n = name, 1
    while candidate.casefold() in taken:
        n += 1
        candidate = f"{name}_{n}"
    taken.add(candidate.casefold())
    return candidate
