"""The workflow, from a time-domain test to a frequency sweep."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from irt_core.arrays import Complexes, Floats
from irt_core.data.creep_start import BOUNDS
from irt_core.data.derivation import Derivation
from irt_core.data.displacement import Displacement, doubts_about, doubts_about_radius
from irt_core.data.error_sizes import error_sizes, sizes_in_words
from irt_core.data.measurements import Creep, Relaxation, Spectrum, StepStrain
from irt_core.data.selection import points
from irt_core.data.summary import Badge, findings_among, sentences
from irt_core.data.uncertainty import Uncertainty
from irt_core.errors import InputError
from irt_core.moduli.bead import from_bead
from irt_core.moduli.creep import from_creep
from irt_core.moduli.record import ConditionedRecord, rows_excluded
from irt_core.moduli.relaxation import from_relaxation
from irt_core.moduli.step_strain import from_step_strain
from irt_core.numerics.threads import one_thread

Record = Relaxation | StepStrain | Creep | Displacement

PER_DECADE = 15
FREQUENCIES = (20, 300)
MOST_FREQUENCIES = 100_000
LARGEST_CHANGE = 1e3  # of ln G*
BELOW, ABOVE = 0.99, 1.01  # of the window's edges: a frequency that was rounded is still inside


@one_thread()
def to_moduli(measurement: Record, *, omega: ArrayLike | None = None) -> Spectrum:
    """G′ and G″ from a relaxation modulus, a step strain or a creep curve.

    The test is smoothed as much as its scatter asks, extrapolated to t = 0 and to t = ∞, and
    transformed by the interval-slope sum. The result's `notes` say what was assumed, and its
    `uncertainty` carries the errors of the test into the band of `reconstruct`.

    Parameters
    ----------
    measurement : Relaxation, StepStrain, Creep or Displacement
    omega : array_like, optional
        Frequencies in rad/s, in any order. By default they run from 1/t_max to 1/t_min, or to
        the highest frequency that a step's rise excites or that the instrument's inertia allows.

    Raises
    ------
    InputError
        If too little of the test is usable, or it is not what its type says.

    Examples
    --------
    >>> time = np.geomspace(1e-3, 20, 60)
    >>> sweep = to_moduli(Relaxation(time, 1000 * np.exp(-time)), omega=[1.0])
    >>> round(float(sweep.storage[0])), round(float(sweep.loss[0]))
    (500, 500)
    """
    if not isinstance(measurement, Displacement):
        return sweep_of(measurement, _conditioned(measurement), omega)
    sweep = to_moduli(measurement.creep(), omega=omega)
    assert sweep.derivation
    found = sweep.derivation.findings + doubts_about_radius(measurement.radius)
    return replace(sweep, derivation=replace(sweep.derivation, findings=found))


def sweep_of(
    measurement: Relaxation | StepStrain | Creep,
    record: ConditionedRecord,
    omega: ArrayLike | None = None,
) -> Spectrum:
    """The moduli of a test that has been conditioned, with its notes and its errors."""
    low, high = record.window
    if omega is None:
        count = int(np.clip(round(PER_DECADE * np.log10(high / low)) + 1, *FREQUENCIES))
        omega = np.geomspace(low, high, count)
    omega = _checked(omega)
    modulus = record.modulus(omega)
    factor = _relative(record.covariance_factor(omega, modulus), modulus)
    sizes = sizes_in_words(*error_sizes(omega, factor))
    size = f"The time-domain test leaves the moduli uncertain by {sizes}."
    notes = (*measurement.notes, size, *sentences(record.notes))
    if outside := int(np.count_nonzero((omega < BELOW * low) | (omega > ABOVE * high))):
        notes += (
            f"{points(outside)} outside {low:.3g} to {high:.3g} rad/s: "
            "the test says little about those frequencies.",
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
        symbol_assumed=measurement.symbol_assumed,
        temperature=measurement.temperature,
        uncertainty=Uncertainty(factor, causal=True, window=record.window if outside else None),
        derivation=Derivation("time_domain", findings=_findings(measurement, record)),
    )


def _findings(measurement: Record, record: ConditionedRecord) -> tuple[Badge, ...]:
    """What the conversion found, with one finding for all the rows that were not read or used."""
    unread = measurement.origin.left_out if measurement.origin else ()
    found = [*(rows_excluded(r.count, str(r)) for r in unread), *findings_among(record.notes)]
    if isinstance(measurement, Creep) and measurement.from_bead:
        found += doubts_about(measurement.temperature)
    rows = [finding for finding in found if finding.code == "rows_excluded"]
    others = tuple(finding for finding in found if finding not in rows)
    count = sum(finding.values["count"] for finding in rows)
    return (*others, rows_excluded(count, " ".join(sentences(rows)))) if rows else others


def _relative(factor: Complexes, modulus: Complexes) -> Complexes:
    """The covariance factor of ln G*. A G* that is lost in rounding is wholly uncertain."""
    with np.errstate(all="ignore"):
        relative = factor / modulus[:, None]
        return np.where(np.abs(relative) < LARGEST_CHANGE, relative, LARGEST_CHANGE)


def _conditioned(measurement: Relaxation | StepStrain | Creep) -> ConditionedRecord:
    """The time-domain test as G* at any frequency."""
    if isinstance(measurement, Relaxation):
        return from_relaxation(measurement.time, measurement.modulus)
    if isinstance(measurement, StepStrain):
        return from_step_strain(measurement.time, measurement.stress, measurement.strain)
    if isinstance(measurement, Creep):
        convert = from_bead if measurement.from_bead else from_creep
        return convert(measurement.time, measurement.compliance)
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
