"""A master curve, and what it says of itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from irt_core.arrays import Flags, Floats, Indices
from irt_core.data.measurements import Spectrum
from irt_core.superposition.alignment import Alignment
from irt_core.superposition.laws import ShiftLaws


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
    reference: float | None
    laws: ShiftLaws | None
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    alignment: Alignment = field(repr=False)
    settings: Mapping[str, Any] = field(default_factory=dict)

    @property
    def left_out(self) -> list[int]:
        """The positions of the sweeps that are not in use."""
        return np.flatnonzero(np.isnan(self.log_shift)).tolist()
