"""Temperatures within names, such as 'Frequency sweep (150 °C)' or 'PI_-10C'."""

import re
from collections.abc import Callable

from irt_core.data.measurements import ZERO_CELSIUS
from irt_core.data.spelling import tidy

USUAL_KELVIN = (150, 700)

_MENTION = re.compile(
    r"""(?P<lead>(?<![^\W_])(?:T|(?i:temp\w*\.?))\ ?[=:]?\ ?|(?:\bat\ |@\ ?|\())?
    (?P<sign>(?<![^\W_])[-+]|(?<![^\W_])(?:minus[ _]?|m(?=\d)))?
    (?(lead)|(?(sign)|(?:(?<![^\W_])|(?<=[^\x00-\x7f]))))
    (?<!\d[.,])(?P<number>\d{1,4}(?:[.,]\d+)?)[ _]?
    (?P<unit>(?:[°\ufffd?o]|(?i:deg(?:rees?)?)[ _.]?)\ ?[CcF]|C|°?K)
    (?![A-Za-z\d]|\ ?/\ ?(?:min|s|h)\b)
    """,
    re.VERBOSE,
)
_RANGE = re.compile(r"(?<![^\W_])\d+ ?(?:to |\.\.+|~) ?-?$|(?:^|[ (])\d+-$")
# Such as "Fig. 2C", "annealed for 2 h at 80 °C" and "Tg = 105 °C".
_NOT_THE_TEST = re.compile(
    r"""((?<![^\W_])
    (?:figs?|figure|table|scheme|Tg|Tm|anneal(?:ed|ing)?|(?:post)?cur(?:e|ed|ing)|dried|drying
    |stored|storage|aged|age?ing|(?:pre)?treated|preheated|prepared|processed|pressed|mou?lded
    |extruded|mixed|crystalli[sz]ed|incubated|sintered|calcined|melting|baked)
    (?:\ temperature)?[\ _.:=@(]*+
    (?:(?:for[\ _])?[\d.]++[\ _]?(?:h|hours?|min|d|days?)[\ _]at[\ _]|at[\ _])?
    [-+]?\d++(?:[.,]\d++)?[\ _]?(?:[°o]\ ?|deg\ ?)?[CKF](?![^\W_])\)?)""",
    re.IGNORECASE | re.VERBOSE,
)


def named_temperature(name: str) -> tuple[float, str] | None:
    """The number and the unit of the one temperature at which a name says a test was made."""
    text = without_treatments(name)
    found = {
        (float(f"{'-' * _is_negative(m)}{m['number'].replace(',', '.')}"), _unit(m))
        for m in _mentions(text)
        if not _RANGE.search(text[: m.start()])
    }
    return found.pop() if len(found) == 1 else None


def celsius(kelvin: float, decimals: int = 2) -> str:
    """Such as '25 °C'."""
    return f"{round(kelvin - ZERO_CELSIUS, decimals) + 0.0:g} °C"


def treatments(name: str) -> list[str]:
    """The parts of a name that give a temperature other than that of the test, or seem to."""
    return _NOT_THE_TEST.findall(tidy(name[:200]))


def without_treatments(name: str) -> str:
    """The start of a name, without its `treatments`."""
    return _NOT_THE_TEST.sub(" ", tidy(name[:200]))


def specimen_in(name: str) -> str:
    """A name without the temperature of the test. That of a treatment tells specimens apart."""
    if treatments(name) and named_temperature(name) is None:
        return name
    return beside_treatments(name, _without_temperature)


def beside_treatments(name: str, shorten: Callable[[str], str]) -> str:
    """A name with its `treatments` as they are, and the rest shortened."""
    parts = _NOT_THE_TEST.split(tidy(name))
    if len(parts) == 1:
        return shorten(name)
    parts[::2] = [shorten(part).strip(" _,;-") for part in parts[::2]]
    return " ".join(filter(None, parts))


def _without_temperature(name: str) -> str:
    """What is left of a name, such as 'PS 100k' of 'PS 100k, 160 °C'."""
    text = tidy(name)
    mentions = _mentions(text)
    for mention in reversed(mentions):
        before = text[: mention.start()].rstrip(" _,;-([")
        text = f"{before} {text[mention.end() :].lstrip(' _,;-)]')}"
    return text.strip() if mentions else name


def _mentions(text: str) -> list[re.Match[str]]:
    return [m for m in _MENTION.finditer(text) if m["unit"] != "K" or _is_kelvin(m)]


def _is_kelvin(mention: re.Match[str]) -> bool:
    """In 'PS 200K' the K is a molar mass, so kelvin need more than the letter."""
    if (mention["lead"] or "(") != "(":
        return True
    is_apart = mention["lead"] or mention[0].endswith(" K") or mention[0] == mention.string
    is_mass = re.search(r"\bM\w{0,3} ?=? ?$", mention.string[: mention.start()])
    low, high = USUAL_KELVIN
    return (
        bool(is_apart and not is_mass) and low < float(mention["number"].replace(",", ".")) < high
    )


def _is_negative(mention: re.Match[str]) -> bool:
    return mention["sign"] not in (None, "+")


def _unit(mention: re.Match[str]) -> str:
    letter = mention["unit"][-1].upper()
    return letter if letter == "K" else f"°{letter}"
