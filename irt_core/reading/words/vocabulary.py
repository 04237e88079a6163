"""The names, units and layouts of vocabulary.toml, and the spelling in which they are compared."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from importlib.resources import files

from irt_core.data.spelling import tidy

_DATA = tomllib.loads(
    files("irt_core.reading.words").joinpath("vocabulary.toml").read_text(encoding="utf-8")
)
_GREEK = str.maketrans(
    {"ω": "omega", "η": "eta", "δ": "delta", "ε": "eps", "ɛ": "eps", "γ": "gamma", "ɣ": "gamma"}
    | {"σ": "sigma", "τ": "tau", "χ": "chi", "ν": "nu", "φ": "phi", "θ": "theta", "ƞ": "eta"}
)


def name_key(text: str) -> str:
    """What is left of a name once case, accents and punctuation are gone."""
    text = unicodedata.normalize("NFD", tidy(text).lower()).translate(_GREEK)
    text = text.replace("\u0307", "dot")
    return re.sub(r"(var)?epsilon", "eps", re.sub(r"[^\w'*]|_", "", text))


@dataclass(frozen=True)
class Quantity:
    """Something that a column may hold, and the units in which it may be given."""

    label: str
    dimension: str
    units: tuple[str, ...]
    qualified: bool

    @property
    def symbol(self) -> str:
        """The short name within a sentence, such as 'G′' or 'frequency'."""
        last = self.label.split()[-1]
        is_word = last.isascii() and last.isalpha()
        return self.label.lower() if is_word else "tan δ" if "tan" in self.label else last


def _names() -> dict[str, dict[str, frozenset[str]]]:
    names: dict[str, dict[str, frozenset[str]]] = {}
    for quantity, entry in _DATA["quantities"].items():
        for trait, listed in entry.items():
            for name in listed if isinstance(listed, list) else ():
                meanings = names.setdefault(name_key(name), {})
                meanings[quantity] = meanings.get(quantity, frozenset()) | {trait}
    return names


UNITS: dict[str, dict[str, list]] = _DATA["units"]
KNOWN = {
    key: Quantity(
        entry["label"],
        entry["dimension"],
        tuple(unit for unit in UNITS.get(entry["dimension"], ()) if unit != "1/s"),
        entry.get("qualified", False),
    )
    for key, entry in _DATA["quantities"].items()
}
# The quantities for which a user may choose a column.
QUANTITIES = {key: KNOWN[key] for key, e in _DATA["quantities"].items() if "context" not in e}
# For each name, the quantities that it may mean and its traits as each of them.
NAMES = _names()
LAYOUTS: dict[str, tuple[str, ...]] = {
    title: tuple(quantities)
    for layouts in _DATA["layouts"].values()
    for title, quantities in layouts.items()
}
# The two quantities of each layout over frequency, the best first.
PAIRS = [set(rest) for axis, *rest in LAYOUTS.values() if axis == "frequency" and len(rest) == 2]
PAIRED = set().union(*PAIRS)
KINDS: dict[str, str] = {title: kind for kind, group in _DATA["layouts"].items() for title in group}
PARTS: dict[str, list[str]] = _DATA["parts"]
OTHER_SUFFIXES: dict[str, str] = _DATA["other_suffixes"]
SUFFIXES: dict[str, str] = _DATA["suffixes"]
WORDS = {kind: tuple(map(name_key, words)) for kind, words in _DATA["words"].items()}
PLACEHOLDERS = frozenset(_DATA["words"]["placeholders"])
# Words and signs that appear only if a file is decoded in its own code page.
TELLTALES = frozenset(
    word.lower()
    for entry in (*_DATA["quantities"].values(), {"signs": _DATA["words"]["signs"]})
    for listed in entry.values()
    for name in (listed if isinstance(listed, list) else ())
    for word in name.split()
    if not word.isascii()
)
JSON_MEMBERS = _DATA["json"]
