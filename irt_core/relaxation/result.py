"""What `reconstruct` returns."""

from dataclasses import dataclass
from typing import Any

from irt_core.arrays import Flags, Floats
from irt_core.data.measurements import Spectrum
from irt_core.data.viscosity import Viscosity
from irt_core.relaxation.maxwell import MaxwellMode


@dataclass(frozen=True, eq=False)
class Consistency:
    """The Kramers–Kronig check of a sweep.

    The residuals are (measured − causal)/|G*| at each frequency in use, and `scatter` is the
    standard deviation that noise alone gives them.
    """

    passed: bool
    verdict: str
    omega: Floats
    storage_residual: Floats
    loss_residual: Floats
    scatter: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Estimate:
    """G(t) from one conditioning. See `Reconstruction` for the fields."""

    time: Floats
    modulus: Floats
    from_eta_prime: Floats
    from_eta_double_prime: Floats
    resampled: Viscosity
    notes: tuple[str, ...]
    zero_shear_viscosity: float | None
    lower: Floats | None = None
    upper: Floats | None = None
    reliable: Flags | None = None
    consistency: Consistency | None = None
    discounted: tuple[int, ...] = ()
    low_end: str | None = None
    high_end: str | None = None
    equilibrium_modulus: float | None = None
    solvent_viscosity: float | None = None
    gel_exponent: float | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Reconstruction(Estimate):
    """G(t) on [1/ω_max, 1/ω_min] with its diagnostics, in SI units.

    Attributes
    ----------
    time, modulus : ndarray
        The best estimate of G(t).
    from_eta_prime, from_eta_double_prime : ndarray
        The cosine and the sine branch.
    lower, upper, reliable : ndarray or None
        The 95 % band, and where the curve can be trusted. None in the paper's mode.
    threshold : float
        The paper's constant threshold; `error_floor` is the 1/t line that ends on it.
    consistency : Consistency or None
        The Kramers–Kronig check. None in the paper's mode.
    low_end, high_end : str or None
        The completions assumed, as values of the settings of those names. None in the paper's mode.
    zero_shear_viscosity, equilibrium_modulus, solvent_viscosity, gel_exponent : float or None
        None where the data does not support them. In the paper's mode the first is η′(0).
    crossover : float or None
        The lowest frequency at which G′ rises through G″.
    maxwell : MaxwellMode or None
        One mode fitted below the crossover.
    left_out, discounted : tuple of int
        Positions in `spectrum` of the points not used, and of those given little weight.
    notes : tuple of str
        What was left out or could not be done.
    spectrum, settings : Spectrum, dict
        The input; ``Settings(**settings)`` repeats the result.
    measured, resampled : Viscosity
        η* of the points in use, and on the nodes of the sum, which start at ω = 0.
    """

    spectrum: Spectrum
    settings: dict[str, Any]
    left_out: tuple[int, ...]
    measured: Viscosity
    threshold: float
    crossover: float | None
    maxwell: MaxwellMode | None

    @property
    def error_floor(self) -> Floats:
        """The floor (2/π)·|δa₁|·Δω₁/t."""
        return self.threshold * self.time[-1] / self.time
