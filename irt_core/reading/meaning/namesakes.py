"""Names that mean one thing or another, depending on the columns beside them."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from irt_core.reading.tables.table import Table
from irt_core.reading.words.names import LONGEST_HEADER, MOST_WORDS, Meaning, meaning_as, understand
from irt_core.reading.words.vocabulary import WORDS, name_key

Meanings = dict[int, Meaning]

MOST_AFFIXED = 100  # columns
_ELECTRIC = {"current", "z_real", "z_imaginary", "z_magnitude"}


def in_context(table: Table) -> Meanings:
    """What each known header means in this table."""
    meanings = {i: meaning for i, meaning in table.meanings.items() if not _is_namesake(meaning)}
    meanings |= _beside_sample_names(table, meanings) | _shear_rates(table, meanings)
    present = {m.quantity for m in meanings.values() if "second" not in m.traits}
    meanings = {i: meaning for i, meaning in meanings.items() if meaning.quantity in present}
    if present & _ELECTRIC:
        meanings = {i: meaning for i, meaning in meanings.items() if not _is_voltage(meaning)}
    if "temperature" not in present:
        nominal = [i for i, meaning in meanings.items() if meaning.quantity == "set_temperature"]
        meanings |= {i: replace(meanings[i], quantity="temperature") for i in nominal}
    if "msd" in present:
        meanings |= _lag_times(table, meanings)
    else:
        meanings = {i: meaning for i, meaning in meanings.items() if "lag" not in meaning.traits}
    if not present & {"time", "frequency"}:
        meanings |= _unnamed_axes(table, meanings, present)
    return meanings


def _beside_sample_names(table: Table, meanings: Meanings) -> Meanings:
    """Short names such as w and t, where the same words stand before or after several names."""
    if {"time", "frequency"} & {meaning.quantity for meaning in meanings.values()}:
        return {}
    ways = [list(_without_affix(header.name)) for header in table.headers[:MOST_AFFIXED]]
    shared = Counter(affix for own in ways for affix in {affix for affix, _ in own})
    found = {}
    for i, own in enumerate(ways):
        for affix, name in own if i not in meanings else ():
            meaning = understand(name, table.headers[i].unit) if shared[affix] > 1 else None
            if meaning and not meaning.qualifier and not _is_namesake(meaning):
                found[i] = replace(meaning, qualifier=affix)
                break
    return found


def _without_affix(header: str) -> Iterator[tuple[str, str]]:
    """Each run of words that may name a sample at either end of a header, and the rest of it."""
    name = re.sub(r" ?[(\[][^(\[]*[)\]]$", "", header) if len(header) <= LONGEST_HEADER else ""
    for gap in list(re.finditer(r"[\s_:,.-]+", name))[:MOST_WORDS]:
        before, after = name[: gap.start()], name[gap.end() :]
        for affix, rest in (before, after), (after, before):
            words = set(map(name_key, re.split(r"[\s_:,.-]+", affix)))
            if affix and words.isdisjoint(WORDS["vetoes"]):
                yield affix, rest + header[len(name) :]


def _shear_rates(table: Table, meanings: Meanings) -> Meanings:
    """GP, for γ with a dot, is a shear rate unless a loss modulus or a phase stands beside it."""
    if {m.quantity for m in meanings.values()} & {"loss", "tan_delta", "phase", "frequency"}:
        return {}
    return {
        i: Meaning("shear_rate", meaning.unit)
        for i, meaning in meanings.items()
        if re.match("(?i)gp(?![a-z])", table.headers[i].name)
        and (not meaning.unit or meaning.has_strange_unit)
    }


def _is_namesake(meaning: Meaning) -> bool:
    """Whether a name has the unit of something else, as in E (V), T (µN·m) or Temp (K/min)."""
    is_short = "vague" in meaning.traits or meaning.traits >= {"capital", "names"}
    is_rate = meaning.quantity == "temperature" and "/" in meaning.unit
    return (is_short or is_rate) and meaning.has_strange_unit


def _is_voltage(meaning: Meaning) -> bool:
    """Beside a current or an impedance, E is a potential unless its unit is that of a modulus."""
    return "tensile" in meaning.traits and (not meaning.unit or meaning.has_strange_unit)


def _lag_times(table: Table, meanings: Meanings) -> Meanings:
    """Beside a mean-squared displacement, τ is the lag time and not a stress."""
    found = {}
    for i, header in enumerate(table.headers):
        is_lag = i in meanings and "lag" in meanings[i].traits
        if is_lag or name_key(header.name).startswith("tau"):
            time = meaning_as("time", header.name, header.unit)
            found[i] = replace(time, traits=time.traits | {"preferred"})
    return found


def _unnamed_axes(table: Table, meanings: Meanings, present: set[str]) -> Meanings:
    """T in a header of capitals is the time, and a plot digitiser's X may be the frequency."""
    found = {}
    for i, header in enumerate(table.headers):
        is_bare_t = i in meanings and header.name == "T" and not meanings[i].unit
        if is_bare_t and present & {"modulus", "compliance", "stress"}:
            found[i] = replace(meanings[i], quantity="time")
        after = meanings[i + 1].quantity if i + 1 in meanings else ""
        if header.name.upper() == "X" and after in ("storage", "loss"):
            found[i] = Meaning("frequency", header.unit, traits=frozenset({"unnamed"}))
    return found
