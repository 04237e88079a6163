"""Which isotherms belong together: one set for each specimen, never a mixture."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import PurePath

import numpy as np

from irt_core.data.degrees import beside_treatments, specimen_in, treatments
from irt_core.data.measurements import ZERO_CELSIUS, Measurement, Mechanical
from irt_core.data.ramp import TemperatureRamp, rows_by_frequency
from irt_core.ramps.isotherms import FEWEST_FREQUENCIES, has_enough_frequencies
from irt_core.superposition.isotherms import SAME_TEMPERATURE, temperatures_of
from irt_core.superposition.kinds import kind_of

MOST_NAMES = 3
_NUMBER = re.compile(r"(?<![\d.])(?:(?<![^\W_])T?[-m]?)?(\d+(?:\.\d+)?)[CK]?(?![^\W_]|\.\d| ?%)")
# The number of a step or a run, as against that of a sample or an amount.
_COUNTER = re.compile(
    r"^\d{1,3}(?=[ _-]|$)|\(\d+\)$| - \d+$"
    r"|(?<![a-z])(sweep|step|run|set|test|interval|table|sheet|isotherm)[ _#-]*\d{1,3}(?![\d.])",
    re.IGNORECASE,
)
_FREQUENCY = re.compile(r"(?:\bf ?= ?|\bat )?\d+(?:[.,p]\d+)?[ _]?(?:m?Hz|rad/s)", re.IGNORECASE)
_RANGE_WORD = re.compile(r"[ _-](high|low|hot|cold|warm)([ _-]?t(emp)?)?$", re.IGNORECASE)
_SEPARATORS = re.compile(r"[\s_,;:()\[\]]{2,}|[\s,;:()\[\]]")
_NO_NAME = re.compile(
    r"(frequency |freq )?sweep|(stress )?relaxation|creep|anonymous|unnamed|", re.IGNORECASE
)

Group = list[Mechanical]


@dataclass(frozen=True, eq=False)
class IsothermSet:
    """The sweeps, time-domain tests or ramps of one specimen, in the order that they came in."""

    name: str
    sweeps: tuple[Mechanical, ...]


def isotherm_sets(measurements: Iterable[Measurement]) -> list[IsothermSet]:
    """The sets that can be superposed, among the measurements of one file or of several.

    Sweeps belong together if they have the same kind, specimen and name, apart from the
    temperature of the test and the number of the step. That of a treatment, as in 'cured at 80 °C',
    tells specimens apart. A sweep without a temperature is in no set. Ramps belong together if
    their names agree apart from the frequency, and none has enough frequencies by itself.
    """
    measurements = list(measurements)
    known = (m for m in measurements if m.temperature is not None and kind_of(m))
    sweeps = [m for m in known if isinstance(m, Mechanical)]
    groups = [[sweep] for sweep in sweeps]
    # Names as they stand come first, since a number in them may equal one temperature by chance.
    groups = _joined(groups, lambda s: (specimen_in(s.label), _stated(s), _file(s)), any)
    groups = _joined(
        groups, lambda s: _stated(s) or (_COUNTER.sub("", s.label), _file(s)), _are_steps
    )
    groups = _joined(groups, lambda s: (_name(s), _specimen(s), _file(s)), any)
    groups = _joined(groups, lambda s: _specimen(s) or (_series(s), _stem(s)), _are_steps)
    groups = _joined(groups, _family, _follow_each_other)
    ordered = [sorted(group, key=sweeps.index) for group in groups if _has_a_range(group)]
    sets = [IsothermSet(name_of(group), tuple(group)) for group in ordered]
    return sets + _ramp_sets(m for m in measurements if isinstance(m, TemperatureRamp))


def counted(members: Sequence[Measurement]) -> str:
    """Such as '9 isotherms' or '5 ramps'."""
    return f"{len(members)} {'ramps' if isinstance(members[0], TemperatureRamp) else 'isotherms'}"


def _ramp_sets(ramps: Iterable[TemperatureRamp]) -> list[IsothermSet]:
    alike = defaultdict(list)
    for ramp in ramps:
        if np.isfinite(ramp.omega).all() and not has_enough_frequencies(ramp):
            names = _specimen(ramp), _series(ramp), _stem(ramp)
            alike[ramp.symbol, ramp.temperatures[-1] > ramp.temperatures[0], names].append(ramp)
    sets = []
    for group in alike.values():
        in_all = len(rows_by_frequency(np.concatenate([ramp.omega for ramp in group])))
        # A frequency that comes twice may be that of a second specimen.
        if FEWEST_FREQUENCIES <= in_all == sum(len(rows_by_frequency(r.omega)) for r in group):
            sets.append(IsothermSet(name_of(group), tuple(group)))
    return sets


def name_of(sweeps: Sequence[Mechanical]) -> str:
    """What these sweeps have in common: the specimen, their name or their file; maybe nothing."""
    for naming in (_stated, _specimen, _series, _file_stem, _stem):
        names = set(map(naming, sweeps))
        if len(names) > 1:
            names = {_RANGE_WORD.sub("", name) for name in names}
        if len(names) == 1 and not _NO_NAME.fullmatch(name := names.pop()):
            return name
    return ""


def mixture_notes(sweeps: Sequence[Mechanical]) -> tuple[str, ...]:
    """A note if sweeps at different temperatures go by different names."""
    names = list(dict.fromkeys(_specimen(sweep) or _series(sweep) for sweep in sweeps))
    if (
        len(names) < 2
        or not all(names)
        or len(set(map(_stated, sweeps)) - {""}) == 1
        or not _has_a_range(sweeps)
    ):
        return ()
    shown = ", ".join(f"“{name}”" for name in names[:MOST_NAMES]) + ", …" * (
        len(names) > MOST_NAMES
    )
    return (f"The sweeps named {shown} were taken for one material.",)


def _joined(
    groups: Sequence[Group],
    key: Callable[[Mechanical], Hashable],
    may_join: Callable[[Sequence[Group]], bool],
) -> list[Group]:
    alike = defaultdict(list)
    for group in groups:
        first = group[0]
        alike[kind_of(first), first.symbol, _history(first), key(first)].append(group)
    joined = []
    for parts in alike.values():
        joined += [[sweep for part in parts for sweep in part]] if may_join(parts) else parts
    return joined


def _are_steps(parts: Sequence[Group]) -> bool:
    """Steps have one temperature each. Runs that each have a range are repeats of a series."""
    return not any(map(_has_a_range, parts))


def _follow_each_other(parts: Sequence[Group]) -> bool:
    """Whether these are runs over successive ranges of temperature, as on one specimen."""
    ranges = sorted(sorted(sweep.temperature or 0 for sweep in part) for part in parts)
    successive = all(a[-1] <= b[0] + SAME_TEMPERATURE for a, b in pairwise(ranges))
    return successive and any(map(_has_a_range, parts))


def _has_a_range(sweeps: Sequence[Mechanical]) -> bool:
    return temperatures_of(sweeps) is not None


def _family(sweep: Mechanical) -> tuple[str, ...]:
    """What 'PS' and 'PS high' have in common."""
    names = [_specimen(sweep)] if _specimen(sweep) else [_series(sweep), _stem(sweep)]
    return tuple(_RANGE_WORD.sub("", name) for name in names)


def _history(sweep: Mechanical) -> frozenset[str]:
    """The numbers in 'annealed at 80 °C' and the like, in any of the sweep's names."""
    found = treatments(sweep.label) + treatments(_stated(sweep)) + treatments(_file_stem(sweep))
    return frozenset(re.findall(r"\d+", " ".join(found)))


def _file(sweep: Mechanical) -> tuple[str, ...]:
    return (sweep.origin.name, sweep.origin.sha256) if sweep.origin else ()


def _stated(sweep: Mechanical) -> str:
    return sweep.origin.specimen if sweep.origin else ""


def _specimen(sweep: Mechanical) -> str:
    return _tidy(_plain(_stated(sweep), sweep))


def _file_stem(sweep: Mechanical) -> str:
    return PurePath(sweep.origin.name).stem if sweep.origin else ""


def _name(sweep: Mechanical) -> str:
    return _tidy(_plain(sweep.label, sweep))


def _series(sweep: Mechanical) -> str:
    return _tidy(_COUNTER.sub(r"\1", _plain(sweep.label, sweep)))


def _stem(sweep: Mechanical) -> str:
    """A label such as 'Frequency sweep' says nothing, so the file's name has to."""
    return _tidy(_COUNTER.sub(r"\1", _plain(_file_stem(sweep), sweep)))


def _plain(name: str, sweep: Mechanical) -> str:
    """The name without the sweep's temperature, which it may give as a bare number.

    A ramp's is without its frequency.
    """
    if isinstance(sweep, TemperatureRamp):
        return _FREQUENCY.sub("", name)
    plain, kelvin = specimen_in(name), sweep.temperature
    if plain != name or kelvin is None:
        return plain

    def unless_temperature(found: re.Match[str]) -> str:
        apart = min(abs(float(found[1]) - t) for t in (kelvin, abs(kelvin - ZERO_CELSIUS)))
        return "" if apart <= SAME_TEMPERATURE else found[0]

    return beside_treatments(name, lambda part: _NUMBER.sub(unless_temperature, part))


def _tidy(name: str) -> str:
    return _SEPARATORS.sub(" ", name).strip(" _-–")
