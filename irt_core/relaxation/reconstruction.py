"""The workflow, from a frequency sweep to G(t)."""

from dataclasses import replace

import numpy as np

from irt_core.arrays import Indices
from irt_core.data.deformation import with_deformation
from irt_core.data.measurements import Spectrum
from irt_core.data.selection import modulus_flaws, points, select
from irt_core.data.viscosity import Viscosity, complex_viscosity
from irt_core.errors import InputError
from irt_core.numerics.threads import one_thread
from irt_core.relaxation.findings import further, percent
from irt_core.relaxation.frequency_range import TAKE_BACK, low_end_excluded
from irt_core.relaxation.maxwell import MaxwellMode, fit_maxwell, lowest_crossover
from irt_core.relaxation.paper import estimate as paper
from irt_core.relaxation.plateau import automatic_estimate
from irt_core.relaxation.result import Reconstruction
from irt_core.relaxation.threshold import constant_threshold
from irt_core.settings import Settings, as_dict

UNPLACED = (
    "No crossover or Maxwell fit is given: the moduli touch, but by no more than their scatter."
)
IDEAL = (
    "A modulus is zero throughout, and the paper's mode needs the logarithm of both. Use the "
    "automatic mode for a Newtonian liquid or a Hookean solid; otherwise check the columns."
)


@one_thread()
def reconstruct(spectrum: Spectrum, settings: Settings | None = None) -> Reconstruction:
    """The relaxation modulus of a frequency sweep, by the interval-slope sum.

    Parameters
    ----------
    spectrum : Spectrum
        Unusable rows are excluded, and counted in the result's `notes`.
    settings : Settings, optional

    Raises
    ------
    InputError
        If too little of the sweep is usable, or the settings do not suit it.

    Examples
    --------
    >>> omega = np.geomspace(0.01, 100, 41)
    >>> modulus = 1000j * omega / (1 + 1j * omega)  # G(t) = 1000 exp(−t)
    >>> result = reconstruct(Spectrum(omega, modulus.real, modulus.imag))
    >>> round(float(np.interp(1.0, result.time, result.modulus)))
    368
    """
    if not isinstance(spectrum, Spectrum):
        raise InputError(
            f"reconstruct needs one Spectrum, not a {type(spectrum).__name__}. Take one item of "
            "the list that read returns; pass a measurement in time through to_moduli first, "
            "and give a Response to time_response."
        )
    settings = Settings() if settings is None else settings
    spectrum = with_deformation(spectrum, settings.deformation)
    automatic = settings.conditioning == "auto"
    if not automatic and spectrum.storage.any() != spectrum.loss.any():
        raise InputError(IDEAL)
    flaws = modulus_flaws(
        spectrum.storage, spectrum.loss, keep_negative=automatic, keep_ideal=automatic
    )
    selection = select(spectrum.omega, settings, flaws)
    rows = selection.rows
    measured = complex_viscosity(spectrum.omega[rows], spectrum.storage[rows], spectrum.loss[rows])
    notes = selection.notes
    if automatic:
        estimate = automatic_estimate(spectrum, rows, settings)
        kept = rows[~np.isin(rows, [row for run in estimate.set_aside for row in run.rows])]
        assert estimate.conditioned
        notes += _negative_moduli(spectrum, rows, kept, ringing=estimate.conditioned.ringing)
        notes += tuple(run.note for run in estimate.set_aside)
    else:
        estimate = paper.estimate(measured, settings)
        if repeats := rows.size - measured.omega.size:
            notes += (f"{points(repeats)} at a repeated frequency averaged with the first.",)
    usable = estimate.usable or measured
    crossover = estimate.crossover
    cut = bool(selection.left_out) and low_end_excluded(spectrum, selection.left_out)
    advice = TAKE_BACK if cut else further(spectrum)
    maxwell, remarks = (
        _terminal_mode(usable, crossover, advice) if settings.maxwell_tail else (None, ())
    )
    notes, found = notes + estimate.notes + remarks, selection.findings + estimate.stage_findings
    return Reconstruction(
        **vars(replace(estimate, notes=notes, stage_findings=found)),
        spectrum=spectrum,
        settings=as_dict(settings),
        left_out=selection.left_out,
        measured=measured,
        threshold=constant_threshold(measured),
        maxwell=maxwell,
    )


def _negative_moduli(
    spectrum: Spectrum, rows: Indices, kept: Indices, *, ringing: bool
) -> tuple[str, ...]:
    """What became of those of `rows` that have a negative modulus."""
    negative = np.minimum(spectrum.storage, spectrum.loss) < 0
    found, used = np.count_nonzero(negative[rows]), np.count_nonzero(negative[kept])
    if not used:
        return (
            (f"{points(found)} with a negative modulus excluded automatically.",) if found else ()
        )
    fate = "" if used == found else f": {found - used} excluded and {used}"
    scatter = "as scatter in the phase" if spectrum.has_instrument_errors else "as noise"
    cause = "since the material rings" if ringing else scatter
    return (f"{points(found)} with a negative modulus{fate} kept, {cause}.",)


def _terminal_mode(
    measured: Viscosity, crossover: float | None, advice: str
) -> tuple[MaxwellMode | None, tuple[str, ...]]:
    """The Maxwell overlay, or the reason why there is none."""
    if crossover is None:
        if lowest_crossover(measured):
            return None, (UNPLACED,)
        return None, ("No Maxwell fit: the storage modulus never rises through the loss modulus.",)
    if mode := fit_maxwell(measured, crossover):
        poor = f"No Maxwell fit is shown: one mode misses the points by {percent(mode.misfit)}."
        return mode, () if mode.fits else (poor,)
    return None, (f"No Maxwell fit: it needs two points below the crossover; {advice}.",)
