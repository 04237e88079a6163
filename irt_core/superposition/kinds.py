"""What a master curve can be made of: frequency sweeps, time-domain tests or temperature ramps."""

from collections.abc import Collection, Sequence
from typing import cast

from irt_core.data.measurements import Creep, Measurement, Relaxation, Spectrum, StepStrain
from irt_core.data.ramp import TemperatureRamp
from irt_core.errors import InputError
from irt_core.ramps.isotherms import isotherms_from
from irt_core.superposition.alignment import Alignment, align
from irt_core.superposition.in_time.alignment import align_in_time
from irt_core.superposition.in_time.decays import TimeTest
from irt_core.superposition.vertical import Vertical

Superposable = Spectrum | Relaxation | StepStrain | Creep | TemperatureRamp

KINDS: dict[type, str] = {
    Spectrum: "frequency sweeps",
    Relaxation: "relaxation tests",
    StepStrain: "relaxation tests",
    Creep: "creep tests",
    TemperatureRamp: "temperature ramps",
}
OTHERS = {
    "Displacement": "a mean-squared displacement",
    "Response": "a response that is no modulus",
}


def kind_of(item: object) -> str:
    """Its kind in the plural. Only those of one kind can be superposed; '' if it cannot be."""
    return next((words for kind, words in KINDS.items() if isinstance(item, kind)), "")


def of_one_kind(given: Sequence[object]) -> tuple[Superposable, ...]:
    """All that was given. Raises `InputError` unless it can go into one master curve."""
    if strangers := [type(item).__name__ for item in given if not kind_of(item)]:
        raise InputError(
            "A master curve is made of frequency sweeps, time-domain tests or a temperature ramp, "
            f"and not of {OTHERS.get(strangers[0], f'a {strangers[0]}')}. Exclude that."
        )
    if len(kinds := list(dict.fromkeys(map(kind_of, given)))) > 1:
        raise InputError(
            f"A master curve is made of one kind of test, and these mix {' and '.join(kinds)}. "
            "Make one of each kind, or convert the time-domain tests to moduli first."
        )
    return cast(tuple[Superposable, ...], tuple(given))


def aligned(
    given: Sequence[Measurement], left_out: Collection[int], vertical: Vertical, limits: bool
) -> tuple[tuple[Spectrum, ...], Alignment]:
    """A sweep for each isotherm, in the order that positions refer to, and the best shifts."""
    measured = of_one_kind(given)
    if tests := [m for m in measured if isinstance(m, TimeTest)]:
        alignment = align_in_time(tests, left_out, vertical, limits)
        return alignment.sweeps, alignment
    ramps = [m for m in measured if isinstance(m, TemperatureRamp)]
    sweeps = isotherms_from(ramps) if ramps else cast(tuple[Spectrum, ...], measured)
    return sweeps, align(sweeps, left_out, vertical, limits)
