"""The best shifts of isotherms in time, in the form that a master curve is made from.

They are shifted as they were measured, and only the merged curve is converted to moduli. A single
test is too short for that: its moduli would rest on how it is continued beyond both its ends.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.polynomial import Polynomial

from irt_core.arrays import Complexes, Floats, Indices
from irt_core.data.measurements import Creep, Mechanical, Spectrum
from irt_core.errors import InputError
from irt_core.relaxation.auto.points import Points, log_points
from irt_core.superposition import pairwise
from irt_core.superposition.alignment import NEGLIGIBLE_MISFIT, Alignment, gaps
from irt_core.superposition.in_time.decays import LogDecay, TimeTest, decay_of
from irt_core.superposition.in_time.fitting import DecayFit, fit_at, fit_decays
from irt_core.superposition.in_time.merging import (
    distances,
    misfits,
    moduli_of,
    with_shift_errors,
)
from irt_core.superposition.in_time.plateaus import on_a_plateau, with_plateaus
from irt_core.superposition.isotherms import (
    Isotherm,
    check_choice,
    names_of,
    temperatures_of,
)
from irt_core.superposition.merging import MISFIT_MARGIN
from irt_core.superposition.regularity import without_zigzag
from irt_core.superposition.vertical import Vertical, bounded_start

BEYOND_NOISE = 5.0  # errors of an isotherm's mean: what noise leaves in its few smooth terms
TOO_FLAT = (
    "The data is too flat to fix its shift. The trend of any steeper isotherms was used too, and "
    "the error of the shift allows for that."
)


@dataclass(frozen=True, eq=False, kw_only=True)
class TimeAlignment(Alignment):
    """Each isotherm's sweep is its part of the merged moduli, times its own distance from them.

    `sweeps` has one for every test that was given; it has no rows if the test is not in use.
    """

    fit: DecayFit  # type: ignore[assignment]
    decays: tuple[LogDecay, ...]
    sweeps: tuple[Spectrum, ...]
    is_creep: bool

    def quantity(self, symbol: str) -> str:
        """What was measured: G(t) or J(t) in shear, E(t) or D(t) in tension."""
        return f"{ ({'G': 'J', 'E': 'D'}[symbol] if self.is_creep else symbol) }(t)"


def merge_in_time(
    alignment: Alignment,
    ln_a_t: Floats,
    ln_b_t: Floats,
    a_errors: Floats,
    b_errors: Floats,
    misfit: Complexes | None,
) -> tuple[Spectrum, Indices]:
    """As `merge`: the moduli at these shifts, and the position of each row's nearest isotherm."""
    assert isinstance(alignment, TimeAlignment)
    decays, positions = alignment.decays, np.array([i.position for i in alignment.isotherms])
    fit = fit_at(decays, ln_a_t, ln_b_t)
    apart = misfits(decays, fit) if misfit is None else MISFIT_MARGIN * np.abs(misfit)
    moduli = moduli_of(decays, fit, alignment.is_creep)
    sweep, nearest = with_shift_errors(moduli, decays, ln_a_t, a_errors, b_errors, apart)
    used = [isotherm.sweep for isotherm in alignment.isotherms]
    assumed = all(part.symbol_assumed for part in used)
    return replace(sweep, symbol=used[0].symbol, symbol_assumed=assumed), positions[nearest]


def align_in_time(
    tests: Sequence[TimeTest], left_out: Collection[int], vertical: Vertical, limits: bool
) -> TimeAlignment:
    """The best shifts. With `limits`, disturbed starts and noisy tails are excluded."""
    sweeps = [_without_rows(test) for test in tests]
    check_choice(sweeps, left_out)
    names, is_creep = names_of(sweeps), isinstance(tests[0], Creep)
    decays, too_short = _decays(tests, names, left_out, limits)
    order = _slowest_first(decays, sweeps)
    used, temperature = [decays[n] for n in order], temperatures_of([sweeps[n] for n in order])
    fit = _fitted(used, temperature, vertical)
    isotherms, moduli, flat = [], moduli_of(used, fit, is_creep), on_a_plateau(used)
    for k, (n, distance) in enumerate(zip(order, distances(used, fit), strict=True)):
        sweeps[n] = s = _part(sweeps[n], moduli, used[k], fit.ln_a_t[k], distance - fit.ln_b_t[k])
        points, rows = log_points(s.omega, s.storage, s.loss), np.arange(s.omega.size)
        notes = (*s.notes, *used[k].notes, *([TOO_FLAT] if flat[k] else []))
        isotherms.append(Isotherm(n, names[n], s, rows, s.storage, points, notes))
    if len(gaps(isotherms, fit.ln_a_t)) == len(order) - 1:
        raise InputError(
            "No two of these isotherms overlap in modulus, so nothing fixes their shifts. Check "
            "that they are of one material and in the same unit, or measure for longer."
        )
    misfit, none = misfits(used, fit), np.zeros(len(order), bool)
    chance = [BEYOND_NOISE * np.sqrt(np.mean(d.sigma**2) / d.x.size) for d in used]
    return TimeAlignment(
        isotherms=tuple(isotherms),
        temperature=temperature,
        vertical=vertical,
        ln_a_t=fit.ln_a_t,
        ln_b_t=fit.ln_b_t,
        a_errors=fit.factor[: len(order)],
        b_errors=fit.factor[len(order) :],
        breaking=misfit > np.maximum(NEGLIGIBLE_MISFIT[0], chance),
        unphysical=none,
        magnitude_only=False,
        from_both=none,
        misfit=misfit.astype(complex),
        fit=fit,
        limits=limits,
        notes=tuple(f"For {names[n]}: {note}" for n in order for note in decays[n].trimmed),
        left_out=frozenset(left_out),
        too_short=too_short,
        decays=tuple(used),
        sweeps=tuple(sweeps),
        is_creep=is_creep,
    )


def _decays(
    tests: Sequence[TimeTest], names: Sequence[str], left_out: Collection[int], limits: bool
) -> tuple[dict[int, LogDecay], dict[int, str]]:
    """By position, the tests in use, and the reason why any other is too short."""
    decays, too_short = {}, {}
    for n in (n for n in range(len(tests)) if n not in left_out):
        try:
            decays[n] = decay_of(tests[n], limits)
        except InputError as problem:
            too_short[n] = str(problem)
    if len(decays) < 2:
        first, reason = next(iter(too_short.items()))
        raise InputError(f"Fewer than two of these tests are usable. {names[first]}: {reason}")
    return decays, too_short


def _without_rows(test: TimeTest) -> Spectrum:
    facts = {field.name: getattr(test, field.name) for field in fields(Mechanical)}
    return Spectrum(*np.empty((3, 0)), **facts)


def _slowest_first(decays: Mapping[int, LogDecay], sweeps: Sequence[Spectrum]) -> list[int]:
    """The positions by temperature, and otherwise by the modulus at one time."""
    middle = np.median([decay.x.mean() for decay in decays.values()])
    softness = -np.array([np.polyfit(d.x - middle, d.y, 1)[1] for d in decays.values()])
    kelvin = temperatures_of([sweeps[n] for n in decays])
    order = np.lexsort([softness] if kelvin is None else [softness, kelvin])
    return np.array(list(decays))[order].tolist()


def _fitted(decays: Sequence[LogDecay], temperature: Floats | None, vertical: Vertical) -> DecayFit:
    """The joint fit, started from sliding each isotherm along its neighbour."""
    outlines = list(map(_outline, decays))
    prior, start = bounded_start(outlines, temperature, vertical, pairwise.MAGNITUDE_ONLY)
    fit = fit_decays(decays, start.ln_a_t - start.ln_a_t[len(decays) // 2], prior, free=True)
    ln_a_t, factor = with_plateaus(decays, temperature, fit.ln_a_t, fit.factor)
    if on_a_plateau(decays).any():  # its level had gone along with the shift that it has lost
        fit = fit_decays(decays, ln_a_t, prior, free=False)
    ln_b_t = fit.ln_b_t
    if temperature is not None:
        ln_a_t, ln_b_t, factor = without_zigzag(temperature, ln_a_t, ln_b_t, factor)
    return replace(fit_at(decays, ln_a_t - ln_a_t.mean(), ln_b_t), factor=factor)


def _outline(decay: LogDecay) -> pairwise.Outline:
    """As of a sweep whose phase angle is π/2 times the slope, as that of a power law is."""
    trend = Polynomial.fit(decay.x, decay.y, min(3, decay.x.size - 3), w=1 / decay.sigma)
    angle = np.pi / 2 * np.clip(trend.deriv()(decay.x), 0.01, 0.9)
    return pairwise.outline(Points(decay.x, decay.y + 1j * angle, np.ones(decay.x.size, int)))


def _part(
    blank: Spectrum, moduli: Spectrum, decay: LogDecay, ln_a: float, ln_size: Floats
) -> Spectrum:
    """The moduli of one test at ω = 1/t, where the merged curve continues it beyond its ends."""
    merged = np.log(moduli.storage + 1j * moduli.loss)
    modulus = np.exp(np.interp(decay.x + ln_a, np.log(moduli.omega), merged) + ln_size)
    return replace(blank, omega=np.exp(decay.x), storage=modulus.real, loss=modulus.imag)
