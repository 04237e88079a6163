"""The workflow, from isotherms to a master curve."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import get_args

import numpy as np

from irt_core.arrays import Complexes, Flags, Floats, Indices
from irt_core.data.measurements import Spectrum
from irt_core.errors import InputError
from irt_core.numerics.threads import one_thread
from irt_core.relaxation.auto.basis import DECADE
from irt_core.superposition.alignment import Alignment, Vertical, align
from irt_core.superposition.isotherms import isotherms_of
from irt_core.superposition.laws import ShiftLaws, fit_laws
from irt_core.superposition.reference import anchor
from irt_core.superposition.verdict import gap_warnings, listed, verdict, vertical_notes

LARGEST_SHIFT = 40  # decades


@dataclass(frozen=True, eq=False, kw_only=True)
class MasterCurve:
    """Isotherms reduced to one temperature: a_T·ω and b_T·G*.

    Attributes
    ----------
    log_shift, log_shift_error, vertical_shift : ndarray
        log₁₀ a_T, one standard deviation of it, and b_T, in the order of `sweeps`. They are NaN
        for a sweep that was left out.
    passed, verdict : bool, str
        Whether superposition holds, and the same in words.
    breaking : ndarray
        Which sweeps do not superpose on the others.
    spectrum : Spectrum
        The merged sweep, for `reconstruct`. `isotherm` has the position of each row's sweep.
    reference : float or None
        The reference temperature in kelvin.
    laws : ShiftLaws or None
        The WLF and Arrhenius fits, where the sweeps have temperatures.
    warnings, notes : tuple of str
        Where neighbours do not overlap; what was done and left out.
    """

    sweeps: tuple[Spectrum, ...]
    log_shift: Floats
    log_shift_error: Floats
    vertical_shift: Floats
    passed: bool
    verdict: str
    breaking: Flags
    spectrum: Spectrum
    isotherm: Indices
    changes: Complexes
    reference: float | None
    laws: ShiftLaws | None
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


@one_thread()
def superpose(
    sweeps: Iterable[Spectrum],
    *,
    reference: float | Spectrum | None = None,
    vertical: Vertical = "fitted",
    left_out: Collection[int] = (),
    log_shift: Mapping[int, float] | None = None,
) -> MasterCurve:
    """Shift frequency sweeps of one material on to one curve.

    Parameters
    ----------
    sweeps : sequence of Spectrum
        Two to a hundred, in any order. Temperatures may repeat, or be unknown.
    reference : float or Spectrum, optional
        A temperature in kelvin within the measured range, or one of the sweeps. By default the
        middle one.
    vertical : {"fitted", "density", "none"}
        b_T is fitted within physical bounds, follows ρT, or is 1.
    left_out : collection of int
        Positions in `sweeps`, from 0, of those not to use.
    log_shift : dict, optional
        Your own log₁₀ a_T for some positions, in place of the fitted ones.

    Raises
    ------
    InputError
        If there is only one sweep, none overlap, or they are of different kinds.

    Examples
    --------
    >>> omega = np.geomspace(0.01, 100, 21)
    >>> def maxwell(tau, kelvin):
    ...     modulus = 1000j * omega * tau / (1 + 1j * omega * tau)
    ...     return Spectrum(omega, modulus.real, modulus.imag, temperature=kelvin)
    >>> master = superpose([maxwell(10, 280), maxwell(1, 300)], reference=300)
    >>> master.passed, master.log_shift.round(2).tolist()
    (True, [1.0, 0.0])
    """
    given = tuple(sweeps) if isinstance(sweeps, Iterable) else (sweeps,)
    if vertical not in get_args(Vertical):
        choices = ", ".join(get_args(Vertical))
        raise InputError(f"The vertical shift cannot be {vertical!r:.40}; choose from {choices}.")
    return reduced(
        given, align(isotherms_of(given, left_out), vertical), reference, log_shift or {}
    )


def reduced(
    sweeps: Sequence[Spectrum],
    alignment: Alignment,
    reference: float | Spectrum | None,
    by_hand: Mapping[int, float],
) -> MasterCurve:
    """The master curve at a reference. This is quick, so a slider can call it."""
    isotherms, at = alignment.isotherms, anchor(alignment, reference)
    positions = [isotherm.position for isotherm in isotherms]
    best = alignment.shift - at.weights @ alignment.shift - at.bow
    level = alignment.level - at.weights @ alignment.level
    of_shift, of_level = (
        f - at.weights @ f for f in (alignment.shift_factor, alignment.level_factor)
    )
    of_shift = np.column_stack([of_shift, np.full(best.size, at.error)])
    words = verdict(alignment, np.linalg.norm(of_shift, axis=1) / DECADE)
    shift, notes = _by_hand(alignment, best, by_hand, len(sweeps))
    laws = None
    if alignment.temperature is not None and at.temperature is not None:
        laws = fit_laws(alignment.temperature, shift / DECADE, of_shift / DECADE, at.temperature)
    # The distance of the user's shifts from the best ones counts as two standard deviations.
    of_shift = np.column_stack([of_shift, (shift - best) / 2])
    of_level = np.pad(of_level, [(0, 0), (0, 2)])

    def in_given_order(values: Floats) -> Floats:
        placed = np.full(len(sweeps), np.nan)
        placed[positions] = values
        return placed

    owner = np.repeat(np.arange(best.size), [isotherm.rows.size for isotherm in isotherms])
    omega, storage, loss = np.concatenate(
        [np.array([i.sweep.omega, i.sweep.storage, i.sweep.loss])[:, i.rows] for i in isotherms], 1
    )
    slope = np.concatenate([alignment.slope(n, omega[owner == n]) for n in range(best.size)])
    omega, scale = omega * np.exp(shift[owner]), np.exp(level[owner])
    order = np.argsort(omega, kind="stable")
    warnings = gap_warnings(alignment, shift)
    notes = (*vertical_notes(alignment), *notes, *(n for i in isotherms for n in i.notes))
    passed = not alignment.breaking.any()
    return MasterCurve(
        sweeps=tuple(sweeps),
        log_shift=in_given_order(shift / DECADE),
        log_shift_error=in_given_order(np.linalg.norm(of_shift, axis=1) / DECADE),
        vertical_shift=in_given_order(np.exp(level)),
        passed=passed,
        verdict=words,
        breaking=in_given_order(alignment.breaking.astype(float)) == 1,
        spectrum=Spectrum(
            omega[order],
            (scale * storage)[order],
            (scale * loss)[order],
            symbol=isotherms[0].sweep.symbol,
            label=f"Master curve at {at.name}",
            notes=(*[words] * (not passed), *warnings),
            temperature=at.temperature,
        ),
        isotherm=np.array(positions)[owner][order],
        changes=(of_level[owner] - slope[:, None] * of_shift[owner])[order].astype(complex),
        reference=at.temperature,
        laws=laws,
        warnings=warnings,
        notes=notes,
    )


def _by_hand(
    alignment: Alignment, best: Floats, by_hand: Mapping[int, float], count: int
) -> tuple[Floats, tuple[str, ...]]:
    """ln a with the user's own values in place, and a note on how far those lie from the best."""
    for position, value in by_hand.items():
        if position not in range(count):
            raise InputError(
                f"There is no sweep {position!r:.20} to shift: they are numbered 0 to {count - 1}."
            )
        if not isinstance(value, Real) or not abs(float(value)) <= LARGEST_SHIFT:
            raise InputError(
                f"A shift cannot be {value!r:.20}. Give log₁₀ a_T, from −{LARGEST_SHIFT} to "
                f"{LARGEST_SHIFT}, and not a_T itself."
            )
    shift, names = best.copy(), []
    for n, isotherm in enumerate(alignment.isotherms):
        if isotherm.position in by_hand:
            shift[n] = DECADE * by_hand[isotherm.position]
            names.append(isotherm.name)
    if not names:
        return shift, ()
    which = "All shifts" if len(names) == shift.size else f"The shifts of {listed(names)}"
    distance = np.abs(shift - best).max() / DECADE
    return shift, (
        f"{which} are your own, up to {distance:.2g} decades from the best fit. "
        "The band allows for that.",
    )
