"""One spelling for the marks that people and programs type in many ways."""

import contextlib
import re
import unicodedata

_MARKS = str.maketrans(
    dict.fromkeys("′’‘´`ʹʼ", "'")
    | dict.fromkeys('″"”“ʺ˝¨', "''")
    | dict.fromkeys("−–—‐‑", "-")
    | {"【": "[", "】": "]", "〔": "[", "〕": "]", "〃": "''"}
    | {"∗": "*", "˚": "°", "º": "°"}
)
_SUPERSCRIPT = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")


def tidy(text: str) -> str:
    """One spelling for primes, dashes and powers, with wrongly decoded UTF-8 mended."""
    if not text.isascii():
        with contextlib.suppress(UnicodeError):
            # Å² is good UTF-8 by chance.
            text = text if "Å²" in text else text.encode("cp1252").decode("utf-8")
        text = _SUPERSCRIPT.sub(r"^\g<0>", text).translate(_MARKS)
        text = unicodedata.normalize("NFKC", text)
    return " ".join(text.translate(_MARKS).split())
