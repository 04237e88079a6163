"""The best shifts of a set of isotherms against each other, before any reference is chosen."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import chdtrc

from irt_core.arrays import Complexes, Flags, Floats
from irt_core.data.measurements import Spectrum
from irt_core.errors import InputError
from irt_core.relaxation.auto.basis import DECADE
from irt_core.relaxation.auto.points import Points
from irt_core.superposition import pairwise
from irt_core.superposition.guidance import chance_errors
from irt_core.superposition.instrument import (
    below_frequency_limit,
    limit_notes,
    without_inertia,
    without_phase_lag,
)
from irt_core.superposition.isotherms import Isotherm, isotherms_of, temperatures_of
from irt_core.superposition.joint import (
    ANY_SPREAD,
    SHIFT_SPREAD,
    JointFit,
    VerticalPrior,
    fit_jointly,
)
from irt_core.superposition.magnitude_only import by_magnitude, without_vertical_shifts
from irt_core.superposition.ordering import by_shape
from irt_core.superposition.regularity import without_zigzag
from irt_core.superposition.vertical import CLEARLY_BETTER, Vertical, prior_and_start, within_bounds

FEW = 0.25  # the share of isotherms that may be taken for measured with a wrong gap
FALSE_ALARM = 0.005  # the chance that each of the two tests rejects a simple material
SUSPECT = 0.01  # once superposition has failed, isotherms this unlikely are named
RUNAWAY = DECADE  # a step between neighbours this far from the pairwise one is not believed
HELD = 0.25 * DECADE  # how far shifts may then move, in a second fit
ASTRAY = 0.4 * DECADE  # a step that is not believed where superposition has failed
WIDEST_GAP = 0.5  # decades; isotherms that all lie further apart are refused
NAMED_SHARE = 0.3  # of the worst mismatch; isotherms with more are named
NEGLIGIBLE_MISFIT = (
    0.01,
    float(np.radians(0.3)),
)  # in ln|G*| and in the phase angle


@dataclass(frozen=True, eq=False)
class Alignment:
    """ln a and ln b of each isotherm, in the order of `isotherms` and up to a constant each.

    Attributes
    ----------
    a_errors, b_errors : ndarray
        The covariance factor of ln a_T and ln b_T: each column is an independent error, of one
        standard deviation, of both at once.
    breaking : ndarray
        The isotherms that do not superpose on the others.
    unphysical : ndarray
        Those of them that would need a vertical shift beyond its bounds.
    magnitude_only : bool
        Whether the shifts are those of |G*| alone, since the joint fit cannot be believed.
    from_both : ndarray
        The isotherms whose shifts rest on both moduli even so, since |G*| is too flat there.
    misfit : ndarray
        How far each isotherm lies from the others: in ln|G*|, plus i times that in phase angle.
    limits, notes
        Whether the instrument's limits were looked for, and what was excluded for them.
    left_out, too_short
        The positions of the sweeps that the user excluded; and of those that have too few points,
        each with the reason.
    """

    isotherms: tuple[Isotherm, ...]
    temperature: Floats | None
    vertical: Vertical
    ln_a_t: Floats
    ln_b_t: Floats
    a_errors: Floats
    b_errors: Floats
    breaking: Flags
    unphysical: Flags
    magnitude_only: bool
    from_both: Flags
    misfit: Complexes
    fit: JointFit
    limits: bool = True
    notes: tuple[str, ...] = ()
    left_out: frozenset[int] = frozenset()
    too_short: Mapping[int, str] = field(default_factory=dict)

    def slope(self, n: int, omega: Floats) -> Complexes:
        """d ln G*/d ln ω of isotherm `n`."""
        return self.fit.slope(np.log(omega) + self.fit.ln_a_t[n])


@dataclass(frozen=True, eq=False)
class _Problem:
    """What every stage of an alignment works on."""

    isotherms: tuple[Isotherm, ...]
    outlines: Sequence[pairwise.Outline]
    temperature: Floats | None
    vertical: Vertical
    b_prior: VerticalPrior

    @property
    def points(self) -> list[Points]:
        return [isotherm.points for isotherm in self.isotherms]

    def fitted(self, ln_a_t: Floats, ln_b_t: Floats, reach: float = SHIFT_SPREAD) -> JointFit:
        """The joint fit from this start."""
        raw = np.array([isotherm.is_raw for isotherm in self.isotherms])
        return fit_jointly(self.points, ln_a_t, ln_b_t, self.b_prior, raw, reach)


def gaps(isotherms: Sequence[Isotherm], ln_a_t: Floats) -> list[tuple[int, int, float]]:
    """The isotherms below and above each stretch that none covers, and its width in decades."""
    low, high = np.array([i.points.x[[0, -1]] for i in isotherms]).T + ln_a_t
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
    """The best shifts. With `limits`, points beyond the instrument's limits are excluded."""
    isotherms, too_short = isotherms_of(sweeps, left_out, limits)
    best = _aligned(isotherms, _outlines(isotherms), vertical)
    if limits:
        best = _allowing_for_the_instrument(best)
    notes = limit_notes(best.isotherms)
    if limits and (found := below_frequency_limit(best.isotherms, best.fit.phase_lag, best.ln_a_t)):
        best, notes = replace(best, isotherms=found.isotherms), (*notes, found.note)
    return replace(
        best, limits=limits, notes=notes, left_out=frozenset(left_out), too_short=too_short
    )


def _outlines(isotherms: Sequence[Isotherm]) -> list[pairwise.Outline]:
    return [pairwise.outline(isotherm.points) for isotherm in isotherms]


def _allowing_for_the_instrument(first: Alignment) -> Alignment:
    """A second alignment without the inertia or phase lag that all isotherms show, if it holds."""
    fit, isotherms, vertical = first.fit, first.isotherms, first.vertical
    with suppress(InputError):  # what is left of them may no longer overlap
        if fit.inertia and (first.breaking.any() or fit.phase_lag.is_significant):
            cleared = [without_inertia(isotherm, fit.inertia) for isotherm in isotherms]
            second = _aligned(cleared, _outlines(cleared), vertical)
            # Inertia and a phase lag together can imitate a second relaxation, so it must do alone.
            if not (second.breaking.any() or second.fit.phase_lag.is_significant):
                return second
        if fit.phase_lag.is_significant and not first.magnitude_only:
            # Where tan δ is small a lag misleads the pairwise shifts, and the fit starts from them.
            outlines = [
                pairwise.outline(points) for points in without_phase_lag(isotherms, fit.phase_lag)
            ]
            start = prior_and_start(outlines, first.temperature, vertical)[1]
            astray = (np.abs(np.diff(start.ln_a_t - fit.ln_a_t)) > ASTRAY).any()
            if astray and not (second := _aligned(isotherms, outlines, vertical)).breaking.any():
                return second
    return first


def _aligned(
    isotherms: Sequence[Isotherm], outlines: Sequence[pairwise.Outline], vertical: Vertical
) -> Alignment:
    """Fit all shifts together, test the fit, and fall back on |G*| where it fails widely."""
    problem, start = _posed(isotherms, outlines, vertical)
    fit = _held_together(problem, start)
    found = _tested(problem, start, fit)
    if (freed := _with_free_vertical_shifts(problem, fit)) is not None:
        start, found = freed
    flat = np.zeros(len(isotherms) - 1, bool)
    if found.magnitude_only or (found.breaking & ~found.unphysical).any():
        found, flat = _beside_magnitude_only(problem, start, found)
    found = _with_visible_misfit(problem, found)
    doubtful = flat if found.breaking.any() else start.mismatch > pairwise.POOR_MATCH
    return _regularised(found, doubtful)


def _posed(
    isotherms: Sequence[Isotherm], outlines: Sequence[pairwise.Outline], vertical: Vertical
) -> tuple[_Problem, pairwise.Chain]:
    """The isotherms in the order in which they match, and the pairwise shifts to start from."""
    temperature, count = temperatures_of([i.sweep for i in isotherms]), len(isotherms)
    b_prior, start = prior_and_start(outlines, temperature, vertical)
    if temperature is None and count > 2 and start.mismatch.max() > pairwise.POOR_MATCH:
        order = by_shape(outlines)
        reordered = [outlines[n] for n in order]
        its_prior, its_start = prior_and_start(reordered, None, vertical)
        if start.mismatch.mean() > CLEARLY_BETTER * its_start.mismatch.mean():
            isotherms, outlines = [isotherms[n] for n in order], reordered
            b_prior, start = its_prior, its_start
    if sum(width > WIDEST_GAP for *_, width in gaps(isotherms, start.ln_a_t)) == count - 1:
        raise InputError(
            "No two of these sweeps overlap in modulus, so nothing fixes their shifts. Check that "
            "they are of one material and in the same unit, or measure at temperatures in between."
        )
    return _Problem(tuple(isotherms), outlines, temperature, vertical, b_prior), start


def _held_together(problem: _Problem, start: pairwise.Chain) -> JointFit:
    """The joint fit; with the shifts held near their start, if noise alone parted neighbours."""
    fit = problem.fitted(start.ln_a_t, start.ln_b_t - start.ln_b_t.mean())
    if _runaway(problem.isotherms, fit.ln_a_t, start.ln_a_t).any() and not _breaking(fit).any():
        held = problem.fitted(start.ln_a_t, fit.ln_b_t, HELD)
        return fit if _breaking(held).any() else replace(held, factor=fit.factor)
    return fit


def _tested(problem: _Problem, start: pairwise.Chain, fit: JointFit) -> Alignment:
    """The shifts of the joint fit, and the isotherms that are inconsistent with it."""
    ln_b_t = within_bounds(fit.ln_b_t, problem.b_prior)
    unphysical = ln_b_t != fit.ln_b_t
    runaway = _runaway(problem.isotherms, fit.ln_a_t, start.ln_a_t)
    breaking = _breaking(fit) | unphysical | runaway
    a_errors, b_errors = np.split(fit.factor, 2)
    return Alignment(
        isotherms=problem.isotherms,
        temperature=problem.temperature,
        vertical=problem.vertical,
        ln_a_t=fit.ln_a_t,
        ln_b_t=ln_b_t,
        a_errors=a_errors,
        b_errors=b_errors,
        breaking=breaking,
        unphysical=unphysical,
        magnitude_only=bool(runaway.any() or breaking.mean() > 0.5),
        from_both=np.zeros(breaking.size, bool),
        misfit=fit.misfit,
        fit=fit,
    )


def _with_free_vertical_shifts(
    problem: _Problem, fit: JointFit
) -> tuple[pairwise.Chain, Alignment] | None:
    """A fit with b_T unbounded and its start, if a few wrong gaps alone made `fit` fail.

    Within its bounds, one isotherm with a wrong b_T drags its neighbours along.
    """
    b_prior = problem.b_prior
    failed = _breaking(fit) | (within_bounds(fit.ln_b_t, b_prior) != fit.ln_b_t)
    if not (failed.any() and b_prior.is_bounded):
        return None
    start = pairwise.chain(problem.outlines, pairwise.FREE_VERTICAL, b_prior.law / 2)
    unbounded = replace(problem, b_prior=replace(b_prior, largest_spread=ANY_SPREAD))
    free = unbounded.fitted(start.ln_a_t, start.ln_b_t - start.ln_b_t.mean())
    found = _tested(problem, start, free)
    few = 0 < found.unphysical.sum() <= max(1, FEW * failed.size)
    return (start, found) if few and not _breaking(free).any() else None


def _beside_magnitude_only(
    problem: _Problem, start: pairwise.Chain, joint: Alignment
) -> tuple[Alignment, Flags]:
    """A failed fit with its distance from the shifts of |G*| alone as an error, or those shifts.

    The flags mark the steps between neighbours at which |G*| is too flat to give a shift.
    """
    fit, free = joint.fit, problem.b_prior.largest_spread == ANY_SPREAD
    plain = by_magnitude(
        problem.outlines,
        fit.ln_b_t if free else problem.b_prior.given,
        None if problem.temperature is None else start,
    )
    # On a flat curve the joint fit can trade b_T for a_T, to hide what does not superpose.
    astray = np.abs(np.diff((plain.ln_a_t - fit.ln_a_t)[~joint.unphysical])) > ASTRAY
    found = joint
    if joint.magnitude_only or astray.any():
        found = replace(
            joint,
            ln_a_t=plain.ln_a_t,
            ln_b_t=plain.ln_b_t,
            b_errors=joint.b_errors * free,
            magnitude_only=True,
            from_both=np.append(plain.flat, False) | np.append(False, plain.flat),
        )
    # The two methods bracket what can be believed: their difference is two deviations.
    apart = np.cumsum(np.diff(plain.uncorrected - fit.ln_a_t, prepend=0).clip(-RUNAWAY, RUNAWAY))
    found = _with_errors(found, apart / 2, (plain.ln_b_t - fit.ln_b_t) / 2)
    # Free vertical shifts that did not mend it, and are not needed, are in doubt too.
    in_doubt = found.magnitude_only and free
    if in_doubt and (ln_a_t := without_vertical_shifts(problem.outlines)) is not None:
        found = _with_errors(found, (ln_a_t - found.ln_a_t) / 2, -found.ln_b_t / 2)
    return found, plain.flat


def _with_visible_misfit(problem: _Problem, found: Alignment) -> Alignment:
    """What is named and measured must be what the user sees at the shifts that are given."""
    none = np.zeros(found.breaking.size, bool)
    if found.magnitude_only:
        apart = pairwise.mismatches(problem.points, found.ln_a_t, found.ln_b_t)
        misfit, worst = _between_neighbours(apart)
        if worst.any():
            return replace(found, misfit=misfit, breaking=worst, unphysical=none)
        if not gaps(found.isotherms, found.ln_a_t):
            return replace(found, misfit=misfit)
    elif not (found.breaking & (found.unphysical | (over_negligible(found.misfit) > 1))).any():
        return replace(found, breaking=none)
    return found


def _regularised(found: Alignment, doubtful: Flags) -> Alignment:
    """With the errors of `doubtful` steps, and smooth in temperature if superposition holds."""
    further = chance_errors(found.fit.factor[: found.ln_a_t.size], doubtful)
    found = _with_errors(found, further, 0 * further)
    if found.temperature is None or found.breaking.any():
        return found
    ln_a_t, ln_b_t, both = without_zigzag(
        found.temperature, found.ln_a_t, found.ln_b_t, np.r_[found.a_errors, found.b_errors]
    )
    a_errors, b_errors = np.split(both, 2)
    return replace(found, ln_a_t=ln_a_t, ln_b_t=ln_b_t, a_errors=a_errors, b_errors=b_errors)


def _with_errors(found: Alignment, of_a: Floats, of_b: Floats) -> Alignment:
    """With further columns in the covariance factor of ln a_T and ln b_T."""
    return replace(
        found, a_errors=np.c_[found.a_errors, of_a], b_errors=np.c_[found.b_errors, of_b]
    )


def _breaking(fit: JointFit) -> Flags:
    """The isotherms that fail a χ² test of each (with Bonferroni's correction) or of all."""
    chance = chdtrc(np.maximum(fit.freedom, 1), fit.chi_square)
    together = chdtrc(max(fit.freedom.sum(), 1), fit.chi_square.sum())
    failed = min(chance.min() * chance.size, together) < FALSE_ALARM
    return failed & (chance <= max(SUSPECT, chance.min()))


def over_negligible(misfit: Complexes) -> Floats:
    """A misfit as a multiple of a negligible one."""
    return np.maximum(misfit.real / NEGLIGIBLE_MISFIT[0], misfit.imag / NEGLIGIBLE_MISFIT[1])


def _between_neighbours(mismatch: Complexes) -> tuple[Complexes, Flags]:
    """The worse of each isotherm's two mismatches, and those isotherms for which it is large."""
    colder, warmer = np.append(0, mismatch), np.append(mismatch, 0)
    worse = np.where(over_negligible(colder) > over_negligible(warmer), colder, warmer)
    return worse, over_negligible(worse) > max(1, NAMED_SHARE * over_negligible(worse).max())


def _runaway(isotherms: Sequence[Isotherm], ln_a_t: Floats, start: Floats) -> Flags:
    """Isotherms that the joint fit pulled apart, where it is spared from making them agree."""
    marked = np.zeros(ln_a_t.size, bool)
    for below, above, _ in gaps(isotherms, ln_a_t):
        if abs(ln_a_t[above] - ln_a_t[below] - start[above] + start[below]) > RUNAWAY:
            marked[[below, above]] = True
    return marked
