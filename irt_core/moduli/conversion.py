"""The workflow, from a measurement in time to a frequency sweep."""

import numpy as np
from numpy.typing import ArrayLike

from irt_core.arrays import Floats
from irt_core.data.measurements import Creep, Relaxation, Spectrum, StepStrain
from irt_core.data.selection import points
from irt_core.errors import InputError
from irt_core.moduli.creep import from_creep
from irt_core.moduli.record import BOUNDS, ConditionedRecord
from irt_core.moduli.relaxation import from_relaxation
from irt_core.moduli.step_strain import from_step_strain

PER_DECADE = 15
FREQUENCIES = (20, 300)
MOST_FREQUENCIES = 100_000
BELOW, ABOVE = 0.99, 1.01  # of the window's edges: a frequency that was rounded is still inside


def to_moduli(
    measurement: Relaxation | StepStrain | Creep, *, omega: ArrayLike | None = None
) -> Spectrum:
    """G′ and G″ from a relaxation modulus, a step strain or a creep curve.

    The record is smoothed as much as its scatter asks, continued to t = 0 and to t = ∞, and
    transformed by the interval-slope sum. The result's `notes` say what was assumed.

    Parameters
    ----------
    measurement : Relaxation, StepStrain or Creep
    omega : array_like, optional
        Frequencies in rad/s, in any order. By default they run from 1/t_max to 1/t_min, or to
        the highest frequency that a step's rise excites.

    Raises
    ------
    InputError
        If too little of the record is usable, or it is not what its type says.

    Examples
    --------
    >>> time = np.geomspace(1e-3, 20, 60)
    >>> sweep = to_moduli(Relaxation(time, 1000 * np.exp(-time)), omega=[1.0])
    >>> round(float(sweep.storage[0])), round(float(sweep.loss[0]))
    (500, 500)
    """
    record = _conditioned(measurement)
    low, high = record.window
    if omega is None:
        count = int(np.clip(round(PER_DECADE * np.log10(high / low)) + 1, *FREQUENCIES))
        omega = np.geomspace(low, high, count)
    omega = _checked(omega)
    modulus = record.modulus(omega)
    notes = measurement.notes + record.notes
    if count := int(np.count_nonzero((omega < BELOW * low) | (omega > ABOVE * high))):
        notes += (
            f"{points(count)} outside {low:.3g} to {high:.3g} rad/s: "
            "the record says little about those frequencies.",
        )
    if count := int(np.count_nonzero((modulus.real <= 0) | (modulus.imag <= 0))):
        notes += (f"{points(count)} with a modulus that is not positive.",)
    return Spectrum(
        omega,
        modulus.real,
        modulus.imag,
        label=measurement.label,
        notes=notes,
        origin=measurement.origin,
        symbol=measurement.symbol,
    )


def _conditioned(measurement: Relaxation | StepStrain | Creep) -> ConditionedRecord:
    if isinstance(measurement, Relaxation):
        return from_relaxation(measurement.time, measurement.modulus)
    if isinstance(measurement, StepStrain):
        return from_step_strain(measurement.time, measurement.stress, measurement.strain)
    if isinstance(measurement, Creep):
        return from_creep(measurement.time, measurement.compliance)
    raise InputError(
        f"to_moduli needs one Relaxation, StepStrain or Creep, not a {type(measurement).__name__}. "
        "Take one item of the list that read returns; a Spectrum goes to reconstruct."
    )


def _checked(omega: ArrayLike) -> Floats:
    rule = f"omega must be 1 to {MOST_FREQUENCIES:,} positive frequencies in rad/s"
    try:
        values = np.atleast_1d(omega).astype(float, casting="same_kind")
    except (TypeError, ValueError):
        raise InputError(f"{rule}, given as real numbers.") from None
    if values.ndim != 1 or not 1 <= values.size <= MOST_FREQUENCIES:
        raise InputError(f"{rule}, in a single column; its shape is {values.shape}.")
    if not ((values >= BOUNDS[0]) & (values <= BOUNDS[1])).all():
        raise InputError(f"{rule}, within 1e±60. Remove those that are zero, negative or missing.")
    return values
