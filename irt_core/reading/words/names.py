"""What a column's header means: a quantity, a unit, and perhaps the name of a sample."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from irt_core.data.spelling import tidy
from irt_core.errors import InputError
from irt_core.reading.limits import TOO_MANY_HEADERS
from irt_core.reading.words.units import find_unit, is_unit
from irt_core.reading.words.vocabulary import KNOWN, NAMES, PARTS, WORDS, name_key

LONGEST_HEADER = 120
MOST_WORDS = 14
# What stands before the name of a column of complex numbers once it is split in two.
REAL_PART, IMAGINARY_PART = "real part: ", "imaginary part: "
MOST_EFFORT = 1_000_000
TEMPERATURE = re.compile(
    r"(?:\bT ?= ?)?(?<![\d.])-?\d+(?:[.,]\d+)? ?(?:(?:[°o]|deg ?)?[CK](?![^\W_])|℃)"
)

# Words end at punctuation, after primes, and between the humps of camelCase.
_WORD = re.compile(r"(?:[^\s_,;:/|()\[\]{}$\\'a-z]*[a-z]+[\d*.^-]*|[^\s_,;:/|()\[\]{}$\\']+)'*|'+")
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|\{[^{}]*\}")
_AVERAGE = re.compile(r"[<⟨〈]([^<>]+)[>⟩〉]")
_WITH_ERROR = re.compile(r" ?(?:±|\+/-) ?(?:s\.?[de]\.?m?|std\w*|err\w*|ci|σ)(?![^\W_])\.?", re.I)
# Japanese and Chinese put no space between a name and a symbol.
_IDEOGRAPHS = re.compile(r"[\u3040-\u30ff\u3400-\u9fff]+")
_LOGARITHM = re.compile(r"(log_?10|log|lg|ln)(?![a-z]{3})[ _]?(?:\((.*?)\))?", re.IGNORECASE)
_FACTOR = re.compile(
    r"(?:^|[x×*·/ ])\s*(?:10\^|10?e[-+]?\d|1000|e\+\d|e-0\d)|[x×*·]\s*10|[×*·]\s*e-?\d", re.I
)
_SCALE = re.compile(r"[-+.\d]*\d |[eE][-+]?\d\d?[ _]")


@dataclass(frozen=True)
class Meaning:
    """A header, understood.

    `unit` is as written, and may be unknown. `qualifier` holds the words that are neither name
    nor unit. Besides those of the vocabulary, `traits` may hold "negated", "log" and "ln", and
    "guessed" if no header gave the quantity.
    """

    quantity: str
    unit: str = ""
    qualifier: str = ""
    traits: frozenset[str] = frozenset()

    @property
    def has_strange_unit(self) -> bool:
        """Whether a unit is given that the quantity cannot have."""
        return bool(self.unit) and not find_unit(self.unit, KNOWN[self.quantity].dimension)


Understand = Callable[[str, str], Meaning | None]


@dataclass(frozen=True)
class _Word:
    start: int
    stop: int
    key: str
    bracket: tuple[int, int] | None


def understand(header: str, unit_below: str = "") -> Meaning | None:
    """The meaning of a header, given the cell in the row of units, or None."""
    if not header or len(header) > LONGEST_HEADER:
        return None
    for part, prefix in enumerate((REAL_PART, IMAGINARY_PART)):
        if header.startswith(prefix):
            return _part_of(header.removeprefix(prefix), unit_below, part)
    # Repeated headers are numbered by pandas, as in "w.1".
    text, traits = _without_operators(re.sub(r"(?<=\D)\.\d+$", "", tidy(header)))
    text = re.sub(r"(?<=[(\[]) ?/(?=s)", "1/", text)
    text = _IDEOGRAPHS.sub(r" \g<0> ", _WITH_ERROR.sub("", _AVERAGE.sub(r"\1", text))).strip()
    temperature = TEMPERATURE.search(text)
    text = TEMPERATURE.sub("", text)
    words = _words(text)
    if len(words) > MOST_WORDS:
        return None
    names = [span for span in _spans(words) if _named(span) and not _reaches_into_unit(text, span)]
    meanings = [
        meaning
        for span in names[:4]
        for quantity in _quantities(text, span)
        if (meaning := _reading(text, words, span, quantity, unit_below))
    ]
    if not meanings:
        # An export in a Western code page turns ω into a question mark.
        unit = re.sub(r"^[?\ufffd] ?(in |en )?", "", text) or unit_below
        is_frequency = is_unit(unit) and find_unit(unit, "frequency") and "1" not in unit
        return Meaning("frequency", unit) if is_frequency and text else None
    best = min(meanings, key=lambda m: (m.has_strange_unit, bool(m.qualifier)))
    qualifier = f"{best.qualifier} {_unhyphenated(temperature)}".strip()
    return replace(best, qualifier=qualifier, traits=best.traits | traits)


def _unhyphenated(temperature: re.Match[str] | None) -> str:
    """A dash that clings to the word before it, as in 'PLA-25°C', is no minus sign."""
    if temperature is None:
        return ""
    clings = re.search(r"(?!(?<![^\W_])T)[^\s_=:,@(\[]$", temperature.string[: temperature.start()])
    return temperature[0].removeprefix("-" if clings else "")


def _part_of(header: str, unit_below: str, part: int) -> Meaning:
    """The real (0) or the imaginary (1) part of the complex quantity that a header names."""
    whole = understand(header, unit_below)
    if whole is None or whole.quantity not in PARTS:
        return Meaning(("real", "imaginary")[part])
    quantity = PARTS[whole.quantity][part]
    traits = whole.traits - {"vague"} | ({"negated"} if quantity[0] == "-" else set())
    return replace(whole, quantity=quantity.lstrip("-"), traits=frozenset(traits))


def rationed() -> Understand:
    """`understand` for one file. It remembers, and refuses a file with endless kinds of header."""
    known: dict[tuple[str, str], Meaning | None] = {}
    effort = 0

    def remembering(header: str, unit_below: str) -> Meaning | None:
        nonlocal effort
        if (key := (header, unit_below)) not in known:
            known[key] = understand(header, unit_below)
            effort += 10 * min(len(header), LONGEST_HEADER)
        if (effort := effort + 1) > MOST_EFFORT:
            raise InputError(TOO_MANY_HEADERS)
        return known[key]

    return remembering


def meaning_as(quantity: str, header: str, unit_below: str) -> Meaning:
    """The meaning of a column that is known to hold `quantity`, whatever its header says."""
    understood = understand(header, unit_below)
    dimension = KNOWN[quantity].dimension
    if understood and KNOWN[understood.quantity].dimension == dimension:
        return replace(understood, quantity=quantity, qualifier="")
    text, traits = _without_operators(tidy(header[:LONGEST_HEADER]))
    words = _words(text)[-MOST_WORDS:]
    unit = _unit_span(text, words, dimension)
    if unit and (unit[0].bracket or unit[-1] == words[-1]):
        written = text[slice(*unit[0].bracket)] if unit[0].bracket else _text(text, unit)
        return Meaning(quantity, written, traits=traits)
    return Meaning(quantity, unit_below or "".join(_BRACKETS.findall(text)[-1:]), traits=traits)


def _without_operators(text: str) -> tuple[str, frozenset[str]]:
    """Take a leading minus sign or logarithm off a header."""
    traits = set()
    if negated := re.match(r"-|(?:minus|neg)[ _]?", text, re.IGNORECASE):
        text, traits = text[negated.end() :].strip(), {"negated"}
    if logarithm := _LOGARITHM.match(text):
        text = f"{logarithm[2] or ''} {text[logarithm.end() :]}".strip()
        traits.add("ln" if logarithm[1].lower() == "ln" else "log")
    return text, frozenset(traits)


def _words(text: str) -> list[_Word]:
    brackets = [found.span() for found in _BRACKETS.finditer(text)]
    return [
        _Word(*w.span(), name_key(w[0]), next((b for b in brackets if b[0] < w.end() < b[1]), None))
        for w in _WORD.finditer(text)
    ]


def _spans(words: list[_Word], longest: int = 7) -> Iterator[list[_Word]]:
    """Every stretch of neighbouring words, the longest first."""
    for length in range(min(len(words), longest), 0, -1):
        for start in range(len(words) - length + 1):
            yield words[start : start + length]


def _text(text: str, span: list[_Word]) -> str:
    return text[span[0].start : span[-1].stop]


def _named(span: list[_Word]) -> dict[str, frozenset[str]]:
    return NAMES.get("".join(word.key for word in span), {}) if span[0].key and span[-1].key else {}


def _reaches_into_unit(text: str, span: list[_Word]) -> bool:
    """Whether a name ends in a bracket that holds a unit, as 'eta (P)' does."""
    bracket = span[-1].bracket
    return bool(bracket and not span[0].bracket and is_unit(text[slice(*bracket)]))


def _quantities(text: str, span: list[_Word]) -> list[str]:
    """What a name may mean, the likeliest first: T is a temperature, t a time."""
    meanings, capital = _named(span), text[span[0].start].isupper()
    return sorted(meanings, key=lambda quantity: ("capital" in meanings[quantity]) != capital)


def _unit_span(text: str, words: list[_Word], dimension: str) -> list[_Word]:
    """The words of the unit. One in brackets wins, as in "G′ at 100 MPa (Pa)"."""
    for span in sorted(_spans(words, longest=4), key=lambda span: not span[0].bracket):
        written = _text(text, span)
        is_count = written in ("1", "-") and not span[0].bracket
        is_together = span[0].bracket == span[-1].bracket
        if is_together and not is_count and find_unit(written, dimension):
            return span
    return []


def _reading(
    text: str, words: list[_Word], name: list[_Word], quantity: str, unit_below: str
) -> Meaning | None:
    """The header's meaning if `name` names `quantity`, or None if the other words forbid that."""
    known, traits = KNOWN[quantity], set(_named(name)[quantity])
    rest = [word for word in words if word not in name]
    unit_words = _unit_span(text, rest, known.dimension)
    rest = [word for word in rest if word not in unit_words]
    for span in _spans(rest):
        if quantity in _named(span) and all(word in rest for word in span):
            traits = (traits | _named(span)[quantity]) - {"vague"}
            rest = [word for word in rest if word not in span]
    if any(word.key in WORDS["tensile"] for word in rest):
        traits.add("tensile")
    rest = [word for word in rest if not _is_filler(word)]

    unit = _text(text, unit_words) if unit_words else ""
    if strange := _strange_unit(text, rest, unit_words, unit_below):
        unit, rest = _text(text, strange), [word for word in rest if word not in strange]
    if "with_unit" in traits and not find_unit(unit or unit_below, known.dimension):
        return None
    is_distinct = _is_distinct(name) or (quantity == "frequency" and bool(unit_words or unit_below))
    may_be_qualified = known.qualified and is_distinct and "vague" not in traits
    if rest and not (may_be_qualified and all(map(_may_qualify, rest))):
        return None
    if unit and unit_below and not strange:
        below = find_unit(unit_below, known.dimension)
        if below and below != find_unit(unit, known.dimension):
            unit = f"{unit} or {unit_below}"
    qualifier = " ".join(text[word.start : word.stop] for word in rest)
    if len(rest) > 1 and words.index(rest[-1]) - words.index(rest[0]) == len(rest) - 1:
        qualifier = _text(text, rest)
    return Meaning(quantity, unit or unit_below, qualifier, frozenset(traits))


def _is_filler(word: _Word) -> bool:
    is_argument = word.bracket is not None and word.key in WORDS["arguments"]
    return is_argument or word.key in (*WORDS["fillers"], *WORDS["tensile"])


def _strange_unit(text: str, rest: list[_Word], unit: list[_Word], below: str) -> list[_Word]:
    """The words that stand where a unit would, or that scale the unit, if there are any."""
    if factors := [w for w in rest if _FACTOR.search(text[max(w.start - 1, 0) : w.stop + 4])]:
        strange = [word for word in rest if word.stop >= factors[0].start - 1] + unit
    elif unit:
        strange = [word for word in rest if word.bracket and word.bracket == unit[0].bracket]
        # In "G′ 100 MPa" the unit may be that of a condition, and in "G′ E6 Pa" E6 a factor.
        if not unit[0].bracket and _text(text, unit).endswith("Pa"):
            strange = [w for w in rest if _SCALE.fullmatch(text[w.start : unit[0].start])][-1:]
        strange += unit if strange else []
    elif below:
        strange = []
    else:
        after = [word for word in rest if _stands_as_unit(text, word)]
        strange = [word for word in rest if after and word.start >= after[0].start]
    return sorted(strange, key=lambda word: word.start)


def _stands_as_unit(text: str, word: _Word) -> bool:
    is_introduced = re.search(r"(/| in | en | em ) ?$", text[: word.start])
    return bool(word.bracket or is_introduced or word.key in WORDS["foreign_units"])


def _is_distinct(name: list[_Word]) -> bool:
    """A single letter or a common word means too many things to be found inside a longer name."""
    key = "".join(word.key for word in name)
    is_symbol = (
        "'" in key or (key.startswith("g") and len(key) > 1) or key in ("omega", "freq", "msd")
    )
    return is_symbol or len(name) > 1 or len(key) > (3 if _IDEOGRAPHS.match(key) else 7)


def _may_qualify(word: _Word) -> bool:
    is_symbol = word.key in NAMES and (word.key[-1] in "'*" or word.key in ("omega", "w"))
    return not is_symbol and word.key not in WORDS["vetoes"]
