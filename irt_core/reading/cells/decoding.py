"""From bytes to text."""

import codecs
import re

from irt_core.errors import InputError
from irt_core.reading.words.vocabulary import TELLTALES

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_FILES = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed archive",
    b"{\\rtf": "a rich-text document",
}
# For UTF-8 that was edited in a program that writes Windows-1252.
_WINDOWS_BYTES = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
# Western, Japanese, simplified and traditional Chinese, DOS and Mac. The first wins a tie.
_CODE_PAGES = ("cp1252", "cp932", "gb18030", "cp950", "cp850", "mac_roman")
_SAMPLED_BYTES = 2**16
_KANA = re.compile("[\\u3041-\\u30ff]{2,}")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_REMEDY = "Export the table as text, CSV or Excel."


def decode(data: bytes) -> str:
    """The text of a file, with every line ended by a line feed."""
    for start, kind in _OTHER_FILES.items():
        if data.startswith(start):
            raise InputError(f"This is {kind}, not a table. {_REMEDY}")
    text = _characters(data).rstrip("\0\x1a").replace("\ufeff", "").replace("\u200b", "")
    head = text[:4096]
    if len(_CONTROL.findall(head)) > len(head) / 50:
        raise InputError(f"This is a binary file, perhaps in an instrument's own format. {_REMEDY}")
    if re.match(r"\s*<(\?xml|!doctype|html|table)", head, re.IGNORECASE):
        raise InputError(f"This is a web page or an XML file, whatever its name says. {_REMEDY}")
    text = text.replace("\0", "")
    for ending in ("\r\r\n", "\r\n", "\r", "\u2028", "\x85"):
        text = text.replace(ending, "\n")
    return text


def _characters(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 10 * min(even, odd):
        return data.decode("utf-16-le" if odd > even else "utf-16-be", errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        mixed = data.decode("utf-8", errors="surrogateescape")
    # The code page is the one in which most of the vocabulary's own words and signs appear.
    sample = b"\n".join(line for line in data[:_SAMPLED_BYTES].splitlines() if not line.isascii())
    readings = {page: sample.decode(page, errors="replace") for page in _CODE_PAGES}
    if len(mixed) != len(data):
        readings = {
            "": sample.decode("utf-8", "surrogateescape").translate(_WINDOWS_BYTES)
        } | readings
    best = max(readings, key=lambda page: _familiarity(readings[page]))
    return data.decode(best, errors="replace") if best else mixed.translate(_WINDOWS_BYTES)


def _familiarity(text: str) -> int:
    text = text.lower()
    kana = sum(map(len, _KANA.findall(text)))
    return kana + sum(len(word) for word in TELLTALES if word in text)
