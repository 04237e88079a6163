"""The text of a printed figure: italic symbols, and ticks with their labels.

Matplotlib reads what stands between two dollar signs as a formula. Only `italic` writes any, each
around one symbol, and it leaves alone a text that has such a sign already.
"""

import io
import re
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.text import Text

from dashboard.notation import RAISED, powers
from dashboard.plots.axes import Axis
from dashboard.plots.fonts import foreign
from dashboard.plots.ranges import Limits
from irt_core.arrays import Floats

GREEK = "[α-λν-ω]"  # but for the prefix micro
ANY_LETTER_ALONE = re.compile(rf"(?<![A-Za-z])(?:[ab]T|[A-Za-z])(?![A-Za-z])|{GREEK}")
# Among words, a letter is a symbol only where a prime, an index or an argument shows it to be one.
MARKED_LETTER = re.compile(
    rf"(?<![A-Za-z])[A-Za-z](?=[′″*∞₀-ₜ]|\(t\))|(?<=\()t(?=\))|(?<=1/)t\b|(?<=ρ)T\b|{GREEK}(?!{GREEK})"
)
FORMULA = re.compile(r"\$\\mathit\{(.)\}(?:_(T))?\$")
UNSEEN = "\N{INVISIBLE SEPARATOR}"
BETWEEN_UNSEEN = re.compile(f"{UNSEEN}([A-Za-z]|{GREEK})(T?){UNSEEN}")
PLAIN = (1e-2, 1e3)  # a short logarithmic axis within these needs no powers of ten
LEAST_TICKS = 3


def italic(text: str, symbols: re.Pattern[str] = MARKED_LETTER) -> dict[str, Any]:
    """The properties of a Matplotlib text that shows this with its symbols in italics."""
    if "$" in text or "\\" in text or "\n" in text or not symbols.search(text):
        return plain(text)
    if foreign(text):  # a formula is set in one font
        return plain(text)
    return {"text": symbols.sub(_formula, text), "parse_math": True}


def plain(text: str) -> dict[str, Any]:
    """The properties of a Matplotlib text that shows this as it stands."""
    return {"text": text, "parse_math": False}


def axis_title(axis: Axis) -> dict[str, Any]:
    """The quantity in italics, and its unit upright."""
    label = italic(axis.label, ANY_LETTER_ALONE)
    if "$" in axis.unit or "\\" in axis.unit or foreign(axis.unit):
        return plain(axis.title)
    return label | {"text": label["text"] + axis.title.removeprefix(axis.label)}


def editable_svg(figure: Figure, **options: Any) -> bytes:
    """The figure with each text in one piece. Matplotlib would place a formula letter by letter."""
    for text in figure.findobj(Text):
        if text.get_parse_math():
            text.set(**plain(FORMULA.sub(rf"{UNSEEN}\1\2{UNSEEN}", text.get_text())))
    buffer = io.StringIO()
    figure.savefig(buffer, format="svg", **options)
    return BETWEEN_UNSEEN.sub(_span, buffer.getvalue()).encode()


def log_ticks(limits: Limits, room: int) -> tuple[dict[float, str], Floats]:
    """At most `room` labelled ticks that give a scale however short the axis, and minor ones."""
    low, high = np.log10(limits)
    exponents = np.arange(np.floor(low), high + 1)

    def within(values: Floats) -> Floats:
        return values[(values >= limits[0] * (1 - 1e-9)) & (values <= limits[1] * (1 + 1e-9))]

    def multiples(*digits: float) -> Floats:
        return within(np.outer(10**exponents, digits).ravel())

    step = int(np.ceil((high - low) / room))
    minor = multiples(*range(1, 10)) if step == 1 else multiples(1)
    major = within(10 ** exponents[exponents % step == 0])
    if step > 1 or major.size >= LEAST_TICKS:
        return {tick: _power(tick) for tick in major}, minor
    for major in multiples(1, 3), multiples(1, 2, 5), _even(limits):
        if major.size >= LEAST_TICKS:
            break
    short = PLAIN[0] <= major[0] and major[-1] <= PLAIN[1]
    return {tick: f"{tick:.10g}" if short else _power(tick) for tick in major}, minor


def linear_label(value: float) -> str:
    """Such as '−0.5' or '2×10⁵'."""
    return powers(f"{value:.5g}").replace("-", "−")


def _formula(symbol: re.Match[str]) -> str:
    letter, index = symbol[0][0], symbol[0][1:]
    return rf"$\mathit{{{letter}}}{index and '_' + index}$"


def _span(symbol: re.Match[str]) -> str:
    index = symbol[2] and f'<tspan baseline-shift="sub" font-size="70%">{symbol[2]}</tspan>'
    return f'<tspan font-style="italic">{symbol[1]}{index}</tspan>'


def _even(limits: Limits) -> Floats:
    most = (limits[1] - limits[0]) / LEAST_TICKS
    unit = 10 ** np.floor(np.log10(most))
    step = unit * max(n for n in (1, 2, 5) if n == 1 or n * unit <= most)
    return step * np.arange(np.ceil(limits[0] / step), np.floor(limits[1] / step) + 1)


def _power(value: float) -> str:
    mantissa, exponent = f"{value:.9e}".split("e")
    factor = "" if float(mantissa) == 1 else f"{float(mantissa):.10g}×"
    return f"{factor}10{str(int(exponent)).translate(RAISED)}"
