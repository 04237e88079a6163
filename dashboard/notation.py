"""Numbers and powers as they are printed, from the way that a program types them."""

import re

from markupsafe import Markup, escape

EXPONENTIAL = re.compile(r"(?:(?<![\w.])(\d(?:\.\d+)?)|(?<=\d\)))e([+-]\d{2,3})\b")
CARET = re.compile(r"(?<=[^\W\d_]|\))\^(?:([-−+]?\d+(?:\.\d+)?)|\(([-−+]?[\d./]+)\))")
SHIFT_FACTOR = re.compile(r"(?<![A-Za-z])([ab])T(?![A-Za-z])")
NEGATIVE = re.compile(r"(?<![\w^)])-(?=\d)")
RAISED = str.maketrans("-−+./0123456789", "⁻⁻⁺·ᐟ⁰¹²³⁴⁵⁶⁷⁸⁹")


def powers(text: str) -> str:
    """'8.4e+04' as '8.4×10⁴', '1e-05' as '10⁻⁵' and 't^-2' as 't⁻²', in plain text."""
    return CARET.sub(lambda power: (power[1] or power[2]).translate(RAISED), _tens(text))


def minus(number: str) -> str:
    """With a minus sign in place of the hyphen before a negative number."""
    return NEGATIVE.sub("−", number)


def typeset(text: str) -> Markup:
    """The same as HTML, in which a power with a decimal point reads better."""

    def raised(power: re.Match[str]) -> str:
        return f"<sup>{(power[1] or power[2]).replace('-', '−')}</sup>"

    return Markup(SHIFT_FACTOR.sub(r"\1<sub>T</sub>", CARET.sub(raised, str(escape(_tens(text))))))


def lowered(label: str) -> str:
    """'aT' with a small T, for a canvas: Unicode has no lowered capitals."""
    return SHIFT_FACTOR.sub("\\1\N{LATIN LETTER SMALL CAPITAL T}", label)


def _tens(text: str) -> str:
    def written_out(number: re.Match[str]) -> str:
        factor = "" if number[1] == "1" else f"{number[1] or ''}×"
        return f"{factor}10{str(int(number[2])).translate(RAISED)}"

    return EXPONENTIAL.sub(written_out, text)
