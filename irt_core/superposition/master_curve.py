"""The workflow, from isotherms to a master curve."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import get_args

import numpy as np

from irt_core.arrays import Floats
from irt_core.data.deformation import with_deformation
from irt_core.data.derivation import Derivation
from irt_core.data.measurements import ZERO_CELSIUS, Measurement, Spectrum, WlfConstants, assumed_in
from irt_core.data.ramp import TemperatureRamp
from irt_core.data.shifts import LawChoice, ShiftTable
from irt_core.data.summary import Remarks
from irt_core.errors import InputError
from irt_core.numerics.threads import one_thread
from irt_core.relaxation.auto.basis import DECADE
from irt_core.settings import OF_A_MASTER_CURVE, Settings
from irt_core.superposition.alignment import Alignment
from irt_core.superposition.grading import graded
from irt_core.superposition.in_time.alignment import TimeAlignment, merge_in_time
from irt_core.superposition.isotherms import names_of
from irt_core.superposition.kinds import aligned
from irt_core.superposition.laws import ShiftLaws, fit_laws
from irt_core.superposition.merging import merge
from irt_core.superposition.own_shifts import (
    ByPosition,
    OwnShifts,
    by_position,
    disagreement,
    inconsistent,
)
from irt_core.superposition.reference import anchor, check_celsius
from irt_core.superposition.result import MasterCurve
from irt_core.superposition.sets import mixture_notes, name_of
from irt_core.superposition.verdict import (
    IN_DOUBT,
    gap_warnings,
    grade_finding,
    isotherm_notes,
    too_short_notes,
    verdict,
    vertical_notes,
)
from irt_core.superposition.vertical import Vertical


@one_thread()
def superpose(
    sweeps: Iterable[Measurement] | Measurement,
    *,
    reference: float | Measurement | None = None,
    vertical: Vertical = "fitted",
    left_out: Collection[int] = (),
    log_shift: ByPosition = (),
    moved_by: ByPosition = (),
    instrument_limits: bool = True,
    law: LawChoice = "best",
) -> MasterCurve:
    """Shift the isotherms of one material on to one curve.

    Parameters
    ----------
    sweeps : sequence of Spectrum, of Relaxation and StepStrain, of Creep, or of TemperatureRamp
        Two to a hundred, in any order. Temperatures may repeat, or be unknown. One with too few
        points is excluded, with a note. One ramp is enough: positions then count the isotherms
        that are made of it, from the coldest.
    reference : float or Spectrum, optional
        A temperature in kelvin within the measured range, or one of the sweeps. By default the
        middle one.
    vertical : {"fitted", "density", "none"}
        b_T is fitted within physical bounds, follows ρT, or is 1.
    left_out : collection of int
        Positions in `sweeps`, from 0, of those not to use.
    log_shift : sequence or dict
        Your own log₁₀ a_T, to any reference, in place of the fitted ones: one for each sweep, or
        some by position. A sweep that has None keeps its fitted distance from its neighbours.
    moved_by : sequence or dict
        Decades to add to log₁₀ a_T, in the same form.
    instrument_limits : bool
        Whether to exclude the points of each sweep that lie beyond the instrument's limits.
    law : {"best", "wlf", "arrhenius"}
        The shift law that the merged sweep hands on to material cards.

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
    >>> master.grade, master.log_shift.round(2).tolist()
    ('holds', [1.0, 0.0])
    """
    given = tuple(sweeps) if isinstance(sweeps, Iterable) else (sweeps,)
    if vertical not in get_args(Vertical):
        choices = ", ".join(get_args(Vertical))
        raise InputError(f"The vertical shift cannot be {vertical!r:.40}; choose from {choices}.")
    if law not in get_args(LawChoice):
        choices = ", ".join(get_args(LawChoice))
        raise InputError(f"The shift law cannot be {law!r:.40}; choose from {choices}.")
    each, alignment = aligned(given, left_out, vertical, bool(instrument_limits))
    own = OwnShifts(by_position(log_shift, len(each)), by_position(moved_by, len(each)))
    at = next((s for m, s in zip(given, each, strict=False) if m is reference), reference)
    return _reduced(given, each, alignment, at, own, law)


@one_thread()
def master_curve(
    measured: Sequence[Measurement], settings: Settings, previous: MasterCurve | None = None
) -> MasterCurve:
    """The master curve that the settings ask for, with as much of `previous` as still holds.

    It is `previous` itself if none of its own settings changed.
    """
    values = {name: getattr(settings, name) for name in (*OF_A_MASTER_CURVE, "instrument_limits")}
    values["deformation"] = settings.deformation
    if previous and is_aligned(measured, settings, previous):
        if previous.settings == values:
            return previous
        sweeps, alignment = previous.sweeps, previous.alignment
    else:
        sweeps, alignment = aligned(
            measured,
            settings.isotherms_left_out,
            settings.vertical_shift,
            settings.instrument_limits,
        )
    count = len(sweeps)
    own = OwnShifts(by_position(settings.log_shifts, count), by_position(settings.moved_by, count))
    reference = _reference(sweeps, settings, alignment)
    master = _reduced(measured, sweeps, alignment, reference, own, settings.shift_law)
    merged = with_deformation(master.spectrum, settings.deformation)
    return replace(master, spectrum=merged, settings=values)


def without_vertical_shift(sweep: Spectrum) -> Spectrum | None:
    """The master curve fitted again with b_T = 1, for a solver that shifts the times alone.

    The reference, the points in use, the choice of law and any shifts of the user's stay. It is
    `sweep` itself if that has no vertical shift, and None if it has one and lacks its isotherms.
    """
    table = sweep.shifts
    if table is None or np.allclose(table.vertical_shift, 1, rtol=0, atol=1e-9):
        return sweep
    if not table.isotherms:
        return None
    master = superpose(
        table.isotherms,
        reference=sweep.temperature,
        vertical="none",
        log_shift=table.log_shift if table.own else (),
        instrument_limits=False,
        law=table.law,
    )
    return replace(master.spectrum, label=sweep.label, symbol=sweep.symbol, sources=sweep.sources)


def is_aligned(measured: Sequence[Measurement], settings: Settings, previous: MasterCurve) -> bool:
    """Whether `master_curve` will be quick: only the reference or the user's shifts differ."""
    return (
        previous.measured == tuple(measured)
        and previous.alignment.vertical == settings.vertical_shift
        and previous.alignment.limits == settings.instrument_limits
        and previous.alignment.left_out == set(settings.isotherms_left_out)
    )


def _reference(
    sweeps: Sequence[Spectrum], settings: Settings, alignment: Alignment
) -> float | Spectrum | None:
    celsius, position = settings.reference_celsius, settings.reference_isotherm
    if position is None:
        if celsius is not None and alignment.temperature is not None:
            check_celsius(alignment.temperature, celsius)
        return None if celsius is None else celsius + ZERO_CELSIUS
    if celsius is not None:
        raise InputError("Give a reference temperature or a reference isotherm, but not both.")
    if position >= len(sweeps):
        raise InputError(
            f"Isotherm {position} cannot be the reference: they are numbered 0 to "
            f"{len(sweeps) - 1}."
        )
    return sweeps[position]


def _reduced(
    measured: Sequence[Measurement],
    sweeps: Sequence[Spectrum],
    alignment: Alignment,
    reference: float | Measurement | None,
    own: OwnShifts,
    law: LawChoice,
) -> MasterCurve:
    """The master curve at a reference. This is quick, so a slider can call it."""
    isotherms, positions = alignment.isotherms, [i.position for i in alignment.isotherms]
    at = anchor(alignment, own.unshifted(isotherms) if reference is None else reference)
    correction = own.correction(alignment)
    correction -= at.weights @ correction
    ln_a_t = alignment.ln_a_t - at.weights @ alignment.ln_a_t - at.bow + correction
    ln_b_t = alignment.ln_b_t - at.weights @ alignment.ln_b_t
    a_errors, b_errors = (f - at.weights @ f for f in (alignment.a_errors, alignment.b_errors))
    a_errors = np.column_stack([a_errors, np.full(ln_a_t.size, at.error)])

    grading = graded(alignment, correction)
    headline, method = verdict(alignment, grading, np.linalg.norm(a_errors, axis=1) / DECADE)
    words = " ".join(filter(None, [headline, method, disagreement(alignment, correction)]))
    laws = None
    if alignment.temperature is not None and at.temperature is not None:
        laws = fit_laws(
            alignment.temperature, ln_a_t / DECADE, a_errors / DECADE, at.temperature, law
        )

    # The distance of the user's shifts from the best ones counts as two standard deviations.
    a_errors = np.column_stack([a_errors, correction / 2])
    b_errors = np.pad(b_errors, [(0, 0), (0, 2)])
    misfit = None if grading.grade == "holds" else grading.misfit
    merging = merge_in_time if isinstance(alignment, TimeAlignment) else merge
    merged, isotherm = merging(alignment, ln_a_t, ln_b_t, a_errors, b_errors, misfit)
    warnings, own_shifts = gap_warnings(alignment, ln_a_t), own.note(isotherms, correction)
    in_doubt = grading.grade == "fails" or inconsistent(alignment, correction).any()
    doubts = (*([words] if in_doubt else []), *warnings)
    notes = (*([IN_DOUBT] if doubts else []), *_notes(sweeps, alignment, own_shifts), *merged.notes)

    def in_given_order(values: Floats) -> Floats:
        placed = np.full(len(sweeps), np.nan)
        placed[positions] = values
        return placed

    ramps = [m for m in measured if isinstance(m, TemperatureRamp)]  # an isotherm may pool them
    breaking, name = in_given_order(grading.breaking.astype(float)) == 1, name_of(ramps or sweeps)
    inherited = [grade_finding(grading, breaking, words)] * (grading.grade == "approximate")
    inherited += assumed_in(isotherm.sweep for isotherm in isotherms)
    return MasterCurve(
        measured=tuple(measured),
        sweeps=tuple(sweeps),
        log_shift=in_given_order(ln_a_t / DECADE),
        log_shift_error=in_given_order(np.linalg.norm(a_errors, axis=1) / DECADE),
        vertical_shift=in_given_order(np.exp(ln_b_t)),
        passed=grading.grade == "holds",
        verdict=words,
        headline=words if grading.grade == "holds" else headline,
        specimen=name,
        breaking=breaking,
        spectrum=replace(
            merged,
            label=f"{name}, master curve at {at.name}" if name else f"Master curve at {at.name}",
            notes=(words, *warnings, *notes),
            warnings=doubts,
            derivation=Derivation("isotherms", doubts=doubts, findings=tuple(inherited)),
            sources=_sources(ramps or [isotherm.sweep for isotherm in isotherms]),
            wlf=_constants(laws, alignment.temperature),
            shifts=_shift_table(alignment, ln_a_t, ln_b_t, law, bool(own_shifts)),
            temperature=at.temperature,
        ),
        isotherm=isotherm,
        reference=at.temperature,
        laws=laws,
        warnings=warnings,
        notes=notes,
        alignment=alignment,
        grading=grading,
        own_shifts=own_shifts,
    )


def _notes(sweeps: Sequence[Spectrum], alignment: Alignment, own_shifts: str) -> tuple[str, ...]:
    """What was assumed and excluded on the way to the shifts."""
    names = names_of(sweeps)
    return (
        *vertical_notes(alignment),
        *alignment.notes,
        *filter(None, [own_shifts]),
        *(f"{names[n]} was excluded by you." for n in sorted(alignment.left_out)),
        *too_short_notes(alignment, names),
        *mixture_notes([isotherm.sweep for isotherm in alignment.isotherms]),
        *isotherm_notes(alignment.isotherms),
    )


def _constants(laws: ShiftLaws | None, measured: Floats | None) -> WlfConstants | None:
    """The chosen law, for material cards. Arrhenius is WLF with C₂ = T_ref."""
    if laws is None or laws.chosen is None or measured is None:
        return None
    law, (coldest, warmest) = laws.chosen, measured[[0, -1]].tolist()
    c2 = law.reference - law.vogel_temperature
    return WlfConstants(law.reference, law.steepness / c2, c2, coldest, warmest)


def _shift_table(
    alignment: Alignment, ln_a_t: Floats, ln_b_t: Floats, law: LawChoice, own: bool
) -> ShiftTable | None:
    if alignment.temperature is None:
        return None
    columns = alignment.temperature, ln_a_t / DECADE, np.exp(ln_b_t)
    kelvin, log_shift, vertical_shift = (tuple(column.tolist()) for column in columns)
    measured = tuple(isotherm.in_use for isotherm in alignment.isotherms)
    return ShiftTable(kelvin, log_shift, vertical_shift, measured, law, own)


def _sources(sweeps: Sequence[Measurement]) -> Remarks:
    """Each file once, with its checksum and how it was read."""
    origins = [sweep.origin for sweep in sweeps if sweep.origin]
    if len(origins) < len(sweeps):
        return ()
    remarks: list[tuple[str, str]] = []
    for checksum in dict.fromkeys(origin.sha256 for origin in origins):
        of_the_file = [origin for origin in origins if origin.sha256 == checksum]
        lines = [line for origin in of_the_file for line in origin.lines]
        remarks += replace(of_the_file[0], lines=(min(lines), max(lines))).remarks
    return tuple(dict.fromkeys(remarks))
