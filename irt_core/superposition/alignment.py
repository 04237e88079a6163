"""The best shifts of a set of isotherms against each other, before any reference is chosen."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.special import chdtrc

from irt_core.arrays import Complexes, Flags, Floats
from irt_core.data.measurements import Spectrum
from irt_core.errors import InputError
from irt_core.relaxation.auto.basis import DECADE
from irt_core.superposition import pairwise
from irt_core.superposition.conventional import by_magnitude, without_levels
from irt_core.superposition.guidance import chance_errors, guided
from irt_core.superposition.instrument import ceiling, limit_notes, uncurled, without_inertia
from irt_core.superposition.isotherms import Isotherm, isotherms_of, temperatures_of
from irt_core.superposition.joint import ANY_SPREAD, JointFit, Levels, fit_jointly
from irt_core.superposition.ordering import by_shape
from irt_core.superposition.regularity import without_zigzag

Vertical = Literal["fitted", "density", "none"]

EXPANSION = 7e-4  # 1/K: the volume expansion that is usual for polymer melts
ROOM_TEMPERATURE = 298.15  # K, at which that expansion is counted
LARGEST_SPREAD = 0.05  # of fitted levels about the ρT law, as a standard deviation of ln b
LARGEST_LEVEL = 0.15  # how far ln b may lie outside the range from no shift to the ρT law
USUAL_TREND = 0.025  # of ln b over ln a, which stands in for the ρT law without temperatures
FEW = 0.25  # the share of isotherms that may be taken for measured at a wrong level
CLEARLY_BETTER = 4.0  # the fall of the mismatch that free levels must bring
FALSE_ALARM = 0.005  # the chance that each of the two tests rejects a simple material
SUSPECT = 0.01  # once superposition has failed, isotherms this unlikely are named
RUNAWAY = DECADE  # a step between neighbours this far from the pairwise one is not believed
HELD = 0.25 * DECADE  # how far shifts may then move, in a second fit
ASTRAY = 0.4 * DECADE  # a step that is not believed where superposition has failed
NAMED_SHARE = 0.3  # of the worst mismatch; isotherms with more are named
HARMLESS = 0.01, float(np.radians(0.3))  # misfits in ln|G*| and in phase that no user would mind


@dataclass(frozen=True, eq=False)
class Alignment:
    """ln a and ln b of each isotherm, in the order of `isotherms` and up to a constant each.

    Attributes
    ----------
    shift_factor, level_factor : ndarray
        Each column is an independent error, of one standard deviation, of both at once.
    breaking : ndarray
        The isotherms that do not superpose on the others.
    unphysical : ndarray
        Those of them that would need a vertical shift beyond its bounds.
    conventional : bool
        Whether the shifts are those of |G*| alone, since the joint fit cannot be believed.
    from_both : ndarray
        The isotherms whose shifts rest on both moduli even so, since |G*| is too flat there.
    misfit : ndarray
        How far each isotherm lies from the others: in ln|G*|, plus i times that in phase angle.
    limits, notes
        Whether the instrument's limits were looked for, and what was set aside for them.
    """

    isotherms: tuple[Isotherm, ...]
    temperature: Floats | None
    vertical: Vertical
    shift: Floats
    level: Floats
    shift_factor: Floats
    level_factor: Floats
    breaking: Flags
    unphysical: Flags
    conventional: bool
    from_both: Flags
    misfit: Complexes
    fit: JointFit
    limits: bool = True
    notes: tuple[str, ...] = ()

    def slope(self, n: int, omega: Floats) -> Complexes:
        """d ln G*/d ln ω of isotherm `n`."""
        return self.fit.slope(np.log(omega) + self.fit.shift[n])


def density_law(temperature: Floats) -> Floats:
    """ln b = −ln ρT, up to a constant."""
    return np.log1p(EXPANSION * (temperature - ROOM_TEMPERATURE)) - np.log(temperature)


def gaps(isotherms: Sequence[Isotherm], shift: Floats) -> list[tuple[int, int, float]]:
    """The isotherms below and above each stretch that none covers, and its width in decades."""
    low, high = np.array([i.points.x[[0, -1]] for i in isotherms]).T + shift
    found, order = [], np.argsort(low)
    below = order[0]
    for above in order[1:]:
        if low[above] > high[below]:
            found.append((int(below), int(above), float(low[above] - high[below]) / DECADE))
        below = above if high[above] > high[below] else below
    return found


def align(
    sweeps: Sequence[Spectrum], left_out: Collection[int], vertical: Vertical, limits: bool
) -> Alignment:
    """The best shifts. With `limits`, what the instrument has spoilt is set aside."""
    isotherms = isotherms_of(sweeps, left_out, limits)
    best = _aligned(isotherms, _outlines(isotherms), vertical)
    if limits:
        best = _allowing_for_the_instrument(best)
    notes = limit_notes(best.isotherms)
    if limits and (found := ceiling(best.isotherms, best.fit.curl, best.shift)):
        best, notes = replace(best, isotherms=found.isotherms), (*notes, found.note)
    return replace(best, limits=limits, notes=notes)


def _outlines(isotherms: Sequence[Isotherm]) -> list[pairwise.Outline]:
    return [pairwise.outline(isotherm.points) for isotherm in isotherms]


def _allowing_for_the_instrument(first: Alignment) -> Alignment:
    """Another attempt without a fault that only all isotherms together show, if that one holds."""
    fit, isotherms, vertical = first.fit, first.isotherms, first.vertical
    with suppress(InputError):  # what is left of them may no longer overlap
        if fit.inertia and (first.breaking.any() or fit.curl.is_the_instruments):
            cleared = [without_inertia(isotherm, fit.inertia) for isotherm in isotherms]
            second = _aligned(cleared, _outlines(cleared), vertical)
            # Inertia and a curl together can imitate a second relaxation, so it must do alone.
            if not (second.breaking.any() or second.fit.curl.is_the_instruments):
                return second
        if fit.curl.is_the_instruments and not first.conventional:
            # Where tan δ is small a lag misleads the pairwise shifts, and the fit starts from them.
            outlines = [pairwise.outline(points) for points in uncurled(isotherms, fit.curl)]
            start = _start(outlines, first.temperature, vertical)[1]
            astray = (np.abs(np.diff(start.shift - fit.shift)) > ASTRAY).any()
            if astray and not (second := _aligned(isotherms, outlines, vertical)).breaking.any():
                return second
    return first


def _aligned(
    isotherms: Sequence[Isotherm], outlines: Sequence[pairwise.Outline], vertical: Vertical
) -> Alignment:
    """Fit all shifts together, test the fit, and fall back on |G*| where it fails widely."""
    temperature, count = temperatures_of([i.sweep for i in isotherms]), len(isotherms)
    levels, start = _start(outlines, temperature, vertical)
    if temperature is None and count > 2 and start.mismatch.max() > pairwise.POOR_MATCH:
        order = by_shape(outlines)
        reordered = [outlines[n] for n in order]
        its_levels, its_start = _start(reordered, None, vertical)
        if start.mismatch.mean() > CLEARLY_BETTER * its_start.mismatch.mean():
            isotherms, outlines = [isotherms[n] for n in order], reordered
            levels, start = its_levels, its_start
    points, raw = [i.points for i in isotherms], np.array([i.is_raw for i in isotherms])
    if len(gaps(isotherms, start.shift)) == count - 1:
        raise InputError(
            "No two of these sweeps overlap in modulus, so nothing fixes their shifts. Check that "
            "they are of one material and in the same unit, or measure at temperatures in between."
        )
    fit = fit_jointly(points, start.shift, start.level - start.level.mean(), levels, raw)
    if _runaway(isotherms, fit.shift, start.shift).any() and not _breaking(fit).any():
        # Noise on a plateau parts neighbours too. Those still agree when they are held together.
        held = fit_jointly(points, start.shift, fit.level, levels, raw, HELD)
        fit = fit if _breaking(held).any() else replace(held, factor=fit.factor)

    level = _within_bounds(fit.level, levels)
    breaking = _breaking(fit) | (level != fit.level)
    if breaking.any() and levels.is_bounded:
        # One isotherm at a wrong level drags its neighbours along, unless its level is set free.
        loose = pairwise.chain(outlines, pairwise.ANY_LEVEL, levels.law / 2)
        unbounded = replace(levels, largest_spread=ANY_SPREAD)
        other = fit_jointly(points, loose.shift, loose.level - loose.level.mean(), unbounded, raw)
        its_level = _within_bounds(other.level, levels)
        beyond = its_level != other.level
        if beyond.any() and not _breaking(other).any() and beyond.sum() <= max(1, FEW * count):
            start, fit, level, breaking = loose, other, its_level, beyond
    unphysical, runaway = level != fit.level, _runaway(isotherms, fit.shift, start.shift)
    breaking = breaking | runaway

    shift, (of_shift, of_level) = fit.shift, np.split(fit.factor, 2)
    conventional, flat = bool(runaway.any() or breaking.mean() > 0.5), np.zeros(count - 1, bool)
    if conventional or (breaking & ~unphysical).any():
        free = levels.largest_spread == ANY_SPREAD
        given = fit.level if free else levels.given
        found = by_magnitude(outlines, given, None if temperature is None else start)
        plain, given, flat = found.shift, found.level, found.flat
        # On a flat curve the joint fit can trade level for shift, to hide what does not superpose.
        sound = np.flatnonzero(~unphysical)
        conventional |= bool((np.abs(np.diff((plain - fit.shift)[sound])) > ASTRAY).any())
        if conventional:
            shift, level, of_level = plain, given, of_level * free
        # The two methods bracket what can be believed: their difference is two deviations.
        steps = np.diff(found.unmended - fit.shift, prepend=0)
        apart = np.cumsum(np.clip(steps, -RUNAWAY, RUNAWAY))
        of_shift = np.column_stack([of_shift, apart / 2])
        of_level = np.column_stack([of_level, (given - fit.level) / 2])
        if conventional and free and (unlevelled := without_levels(outlines)) is not None:
            # Free levels did not mend it and are not needed, so they are in doubt too.
            of_shift = np.column_stack([of_shift, (unlevelled - shift) / 2])
            of_level = np.column_stack([of_level, -level / 2])
    misfit = fit.misfit
    if conventional:
        # What is named and measured must be what the user sees at the shifts that are given.
        seen, apart_most = _between_neighbours(pairwise.mismatches(points, shift, level))
        if apart_most.any():
            misfit, breaking, unphysical = seen, apart_most, np.zeros(count, bool)
    elif not (breaking & (unphysical | (_excess(misfit) > 1))).any():
        breaking = np.zeros(count, bool)
    further = chance_errors(
        fit.factor[:count], flat if breaking.any() else start.mismatch > pairwise.POOR_MATCH
    )
    of_shift, of_level = np.c_[of_shift, further], np.c_[of_level, 0 * further]
    if temperature is not None and not breaking.any():
        shift, level, both = without_zigzag(temperature, shift, level, np.r_[of_shift, of_level])
        of_shift, of_level = np.split(both, 2)
    return Alignment(
        tuple(isotherms),
        temperature,
        vertical,
        shift,
        level,
        of_shift,
        of_level,
        breaking,
        unphysical,
        conventional,
        conventional & (np.append(flat, False) | np.append(False, flat)),
        misfit,
        fit,
    )


def _start(
    outlines: Sequence[pairwise.Outline], temperature: Floats | None, vertical: Vertical
) -> tuple[Levels, pairwise.Chain]:
    """What the levels may do, and the pairwise shifts that go with it."""
    law = none = np.zeros(len(outlines))
    if temperature is not None:
        law = density_law(temperature) - np.median(density_law(temperature))
    elif vertical == "density":
        raise InputError(
            "A vertical shift by ρT needs sweeps at different, known temperatures. Give each its "
            "temperature, or choose another vertical shift."
        )
    given = {"fitted": law / 2, "density": law, "none": none}[vertical]
    if temperature is None:
        bounded = pairwise.chain(outlines, pairwise.BOTH_MODULI, given)
    else:
        bounded = guided(pairwise.matches(outlines, pairwise.BOTH_MODULI, given), temperature)
    if vertical != "fitted":
        return Levels(given, none, 0), bounded
    if temperature is not None:
        return Levels(none, law, LARGEST_SPREAD), bounded
    # Moduli may scale with concentration or cure by any factor.
    free = pairwise.chain(outlines, pairwise.ANY_LEVEL, none)
    needed = bounded.mismatch.mean() > CLEARLY_BETTER * free.mismatch.mean()
    start = free if needed else bounded
    # A level that goes with the shift does not average out, as errors of single sweeps do.
    return Levels(none, USUAL_TREND * (start.shift - np.median(start.shift)), ANY_SPREAD), start


def _within_bounds(level: Floats, levels: Levels) -> Floats:
    """Fitted ln b, kept near the range from no shift to the ρT law."""
    if not levels.is_bounded:
        return level
    middle = levels.law / 2 + np.median(level - levels.law / 2)
    reach = np.abs(levels.law) / 2 + LARGEST_LEVEL
    return np.clip(level, middle - reach, middle + reach)


def _breaking(fit: JointFit) -> Flags:
    """None, unless one isotherm or all together stray further than instruments do."""
    chance = chdtrc(np.maximum(fit.freedom, 1), fit.chi_square)
    together = chdtrc(max(fit.freedom.sum(), 1), fit.chi_square.sum())
    failed = min(chance.min() * chance.size, together) < FALSE_ALARM
    return failed & (chance <= max(SUSPECT, chance.min()))


def _excess(misfit: Complexes) -> Floats:
    """A misfit as a multiple of a harmless one."""
    return np.maximum(misfit.real / HARMLESS[0], misfit.imag / HARMLESS[1])


def _between_neighbours(mismatch: Complexes) -> tuple[Complexes, Flags]:
    """The worse of each isotherm's two mismatches, and those isotherms for which it is large."""
    colder, warmer = np.append(0, mismatch), np.append(mismatch, 0)
    worse = np.where(_excess(colder) > _excess(warmer), colder, warmer)
    return worse, _excess(worse) > max(1, NAMED_SHARE * _excess(worse).max())


def _runaway(isotherms: Sequence[Isotherm], shift: Floats, start: Floats) -> Flags:
    """Isotherms that the joint fit pulled apart, where it is spared from making them agree."""
    marked = np.zeros(shift.size, bool)
    for below, above, _ in gaps(isotherms, shift):
        if abs(shift[above] - shift[below] - start[above] + start[below]) > RUNAWAY:
            marked[[below, above]] = True
    return marked
