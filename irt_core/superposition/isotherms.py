"""The sweeps that are to be superposed: checked, sifted, and put in order."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from irt_core.arrays import Flags, Floats, Indices
from irt_core.data import degrees
from irt_core.data.measurements import Measurement, Spectrum
from irt_core.data.selection import FEWEST_FREQUENCIES, Selection, modulus_flaws, select
from irt_core.data.uncertainty import Uncertainty
from irt_core.data.viscosity import SAME_FREQUENCY
from irt_core.errors import InputError
from irt_core.relaxation.auto.limits import within_limits
from irt_core.relaxation.auto.points import Points, log_points, pooled
from irt_core.relaxation.set_aside import SetAside
from irt_core.settings import MOST_ISOTHERMS, Settings

MOST_POINTS = 100  # of one isotherm, in the fit
FEWEST_OF_ALL = 3  # frequencies, where most isotherms have no more
MOST_NAMED = 6
SAME_TEMPERATURE = 1.0  # K; sweeps that all lie this close differ in something else


@dataclass(frozen=True, eq=False)
class Isotherm:
    """The sweep at `position` among those given, and its `rows` in use by rising frequency.

    `storage` is G′ at those rows, less any inertia of the instrument that was found.
    """

    position: int
    name: str
    sweep: Spectrum
    rows: Indices
    storage: Floats
    points: Points
    notes: tuple[str, ...]
    set_aside: tuple[SetAside, ...] = ()

    @property
    def is_raw(self) -> bool:
        """Whether no inertia was taken from its G′."""
        return np.array_equal(self.storage, self.sweep.storage[self.rows])

    @cached_property
    def in_use(self) -> Spectrum:
        """The sweep with only its rows in use."""
        sweep, rows = self.sweep, self.rows
        errors = sweep.uncertainty
        return replace(
            sweep,
            omega=sweep.omega[rows],
            storage=self.storage,
            loss=sweep.loss[rows],
            uncertainty=errors and Uncertainty(errors.changes[rows], errors.causal, errors.window),
        )


def celsius(kelvin: float) -> str:
    """Such as '−12.5 °C'."""
    return degrees.celsius(kelvin, 1).replace("-", "−")


def temperatures_of(sweeps: Sequence[Measurement]) -> Floats | None:
    """In kelvin, if every sweep has one and they differ."""
    known = np.array([s.temperature for s in sweeps if s.temperature is not None])
    return known if known.size == len(sweeps) and np.ptp(known) > SAME_TEMPERATURE else None


def names_of(sweeps: Sequence[Measurement]) -> list[str]:
    """A different name for each: its temperature if those tell them apart, or else its label."""
    known = [sweep for sweep in sweeps if sweep.temperature]
    by_temperature = bool(known) and temperatures_of(known) is not None
    names, seen = [], Counter[str]()
    for n, sweep in enumerate(sweeps):
        name = sweep.label or f"sweep {n + 1}"
        if by_temperature and sweep.temperature:
            name = celsius(sweep.temperature)
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return names


def _listed(names: Sequence[str]) -> str:
    """Such as 'a, b and c'."""
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def named(isotherms: Sequence[Isotherm], marked: Flags) -> str:
    """The marked isotherms in words, or their range if they are many."""
    names = [i.name for i, mark in zip(isotherms, marked, strict=True) if mark]
    if marked.all():
        return f"all {marked.size} isotherms" if marked.size > 2 else "both isotherms"
    if len(names) > MOST_NAMED:
        return f"{len(names)} of the {marked.size} isotherms, between {names[0]} and {names[-1]}"
    return _listed(names)


def isotherms_of(
    sweeps: Sequence[Spectrum], left_out: Collection[int], limits: bool
) -> tuple[list[Isotherm], dict[int, str]]:
    """The isotherms in use, and by position the reason why any other has too few points.

    They go from the slowest material to the fastest: by temperature, or else by |G*|.
    """
    check_choice(sweeps, left_out)
    names, wanted = names_of(sweeps), {n: s for n, s in enumerate(sweeps) if n not in left_out}
    selections, too_short = _selections(wanted, FEWEST_FREQUENCIES)
    if len(too_short) >= len(selections):  # three frequencies are the rule in some standard tests
        selections, too_short = _selections(wanted, FEWEST_OF_ALL)
    if len(selections) < 2:
        first, reason = next(iter(too_short.items()))
        raise InputError(
            f"A master curve needs two isotherms with enough points, and "
            f"{'only one has' if selections else 'none has'} them. {names[first]}: {reason}"
        )
    found = [_isotherm(n, names[n], sweeps[n], chosen, limits) for n, chosen in selections.items()]
    temperature = temperatures_of([isotherm.sweep for isotherm in found])
    middle = np.median([isotherm.points.x.mean() for isotherm in found])
    softness = -np.array([np.polyfit(i.points.x - middle, i.points.y.real, 1)[1] for i in found])
    order = np.lexsort([softness] if temperature is None else [softness, temperature])
    return [found[n] for n in order], too_short


def _selections(
    sweeps: Mapping[int, Spectrum], fewest: int
) -> tuple[dict[int, Selection], dict[int, str]]:
    """The usable rows of each sweep that has enough of them, and the reasons of the others."""
    selections, too_short = {}, {}
    for position, sweep in sweeps.items():
        flaws = modulus_flaws(sweep.storage, sweep.loss, keep_negative=True)
        try:
            selections[position] = select(sweep.omega, Settings(), flaws, fewest)
        except InputError as problem:
            too_short[position] = str(problem)
    return selections, too_short


def _isotherm(
    position: int, name: str, sweep: Spectrum, selection: Selection, limits: bool
) -> Isotherm:
    rows = selection.rows
    notes = (*sweep.notes, *selection.notes)
    storage, set_aside = sweep.storage[rows], tuple[SetAside, ...]()
    searched = limits and rows.size >= FEWEST_FREQUENCIES
    if searched and not (window := within_limits(sweep, rows)).exhausted:
        rows, set_aside = window.rows, window.set_aside
        storage = np.exp(window.every_row.y).real if window.inertia_share else sweep.storage[rows]
    points = _points(sweep, rows, storage)
    return Isotherm(position, name, sweep, rows, storage, points, notes, set_aside)


def up_to(isotherm: Isotherm, limit: float) -> Isotherm:
    """The isotherm without its rows from this ln ω up."""
    kept = np.log(isotherm.sweep.omega[isotherm.rows]) < limit - SAME_FREQUENCY
    rows, storage = isotherm.rows[kept], isotherm.storage[kept]
    return replace(
        isotherm, rows=rows, storage=storage, points=_points(isotherm.sweep, rows, storage)
    )


def corrected(isotherm: Isotherm, storage: Floats) -> Isotherm:
    """The isotherm with this G′ at its rows."""
    return replace(
        isotherm, storage=storage, points=_points(isotherm.sweep, isotherm.rows, storage)
    )


def _points(sweep: Spectrum, rows: Indices, storage: Floats) -> Points:
    """A curve through many isotherms needs few points of each, so dense ones are averaged."""
    points = pooled(log_points(sweep.omega[rows], storage, sweep.loss[rows]))
    size = -(-points.x.size // MOST_POINTS)
    if size == 1:
        return points
    starts = np.arange(0, points.x.size, size)
    count = np.add.reduceat(points.count, starts)
    x = np.add.reduceat(points.x * points.count, starts) / count
    y = np.add.reduceat(points.y * points.count, starts) / count
    return Points(x, y.astype(complex), count)


def check_choice(sweeps: Sequence[Spectrum], left_out: Collection[int]) -> None:
    """Refuse too few or too many isotherms, a mixture of G and E, and unknown positions."""
    if strangers := set(left_out) - set(range(len(sweeps))):
        raise InputError(
            f"Isotherm {strangers.pop()!r:.20} cannot be excluded: they are numbered 0 to "
            f"{len(sweeps) - 1}."
        )
    used = [sweep for n, sweep in enumerate(sweeps) if n not in left_out]
    if len(used) < 2:
        raise InputError(
            "A master curve needs two isotherms at least, and there is "
            f"{'only one' if used else 'none'}. Add sweeps of the same material at other "
            "temperatures, or exclude fewer."
        )
    if len(sweeps) > MOST_ISOTHERMS:
        raise InputError(
            f"A master curve takes up to {MOST_ISOTHERMS} isotherms, not {len(sweeps)}. "
            "Use every second one, or a narrower range of temperature."
        )
    if len({sweep.symbol for sweep in used}) > 1:
        raise InputError(
            "These sweeps mix shear moduli (G) and tensile moduli (E), which differ by a factor "
            "of up to three. Make a master curve of each kind."
        )
