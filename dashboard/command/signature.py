"""Whether this program wrote a file, by the header that every release gives each format."""

import re
import zipfile
import zlib
from pathlib import Path

EDGE = 2**14  # bytes, of either end of a file
_PROGRAM = rb"irt-dashboard \d"
_AT_THE_START = re.compile(
    b"|".join(
        [
            rb'(?:\xef\xbb\xbf)?(?:[^\n]*;\r?\n)?"?# i-Rheo-Tempo [a-z ]+ from ' + _PROGRAM,
            rb"\W+Prony series of .{0,200}?\sfrom\W+irt-dashboard\W+\d",  # a card's wrapped comment
            rb"(?:[#*!$%<][^\n]*\n){1,11}[-#*!$%<]+ Card for [^\n,]+, from " + _PROGRAM,
            rb"<\?xml.*?<dc:creator>\s*<cc:Agent>\s*<dc:title>" + _PROGRAM,
            rb"\x89PNG.*?tEXtSoftware\0" + _PROGRAM,
        ]
    ),
    re.DOTALL,
)
_PDF = re.compile(rb"/Creator \(" + _PROGRAM)
_REPORT = re.compile(rb"<footer>\s*<p>Made by " + _PROGRAM)
_WORKBOOK = re.compile(rb"<dc:description>" + _PROGRAM)


def is_ours(path: Path) -> bool:
    """False for anything else, and for a file that cannot be read."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            start = file.read(EDGE)
            if start.startswith(b"PK"):
                with zipfile.ZipFile(file) as book, book.open("docProps/core.xml") as properties:
                    return bool(_WORKBOOK.search(properties.read(EDGE)))
            if start.startswith((b"%PDF", b"<!DOCTYPE html>")):
                file.seek(max(0, path.stat().st_size - 16 * EDGE))  # a PDF's index follows it
                return bool((_PDF if start.startswith(b"%") else _REPORT).search(file.read()))
    except (OSError, KeyError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return False
    return bool(_AT_THE_START.match(start))
