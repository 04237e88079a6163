"""The creep compliance J(t), from J* = 1/G* through the same slope sum as G(t).

    J(t) = (2/π) ∫ J′(ω) sin(ωt)/ω dω,   and t/η₀ more for a liquid

Below the first node, J* is a power law (iω)^(−n) and sin(ωt)/ω is t. That stretch gives
t·ω·|J*|·sinc((1 − n)/2) at the node, in closed form. It tends to t/η₀ as n tends to 1, so one
formula serves liquids, gels and solids.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from irt_core.arrays import Complexes, Flags, Floats
from irt_core.data.measurements import Reference
from irt_core.data.notebook import Shown
from irt_core.data.spans import NOWHERE_RELIABLE, extent
from irt_core.data.summary import Findings, ResultTable, Summary
from irt_core.derived.source import (
    between,
    curve_logarithm,
    doubts,
    measured_times,
    with_uncertainty,
)
from irt_core.numerics.grid import Grid, log_grid
from irt_core.numerics.kernel import fast_sums
from irt_core.numerics.threads import one_thread
from irt_core.relaxation.auto.band import RIPPLE, WIDEST, propagated
from irt_core.relaxation.auto.resampling import per_frequency
from irt_core.relaxation.findings import in_doubt
from irt_core.relaxation.result import Reconstruction

NUDGE = 1e-6  # of ln G*, for a derivative
LEAST_HALF_WIDTH = 1e-4  # of J: what the sum itself can be trusted to


@dataclass(frozen=True, eq=False, kw_only=True)
class CreepCompliance(Shown):
    """J(t) in 1/Pa, at the times of G(t); D(t) for tensile data.

    Attributes
    ----------
    time, compliance : ndarray
    lower, upper, reliable : ndarray
        The 95 % band, and where the curve can be trusted.
    notes : tuple of str
        What was done on the way.
    source : Reconstruction
        The result whose conditioned G* it is made from.
    """

    time: Floats
    compliance: Floats
    lower: Floats
    upper: Floats
    reliable: Flags
    notes: tuple[str, ...]
    source: Reconstruction

    @property
    def symbol(self) -> str:
        """J for shear, D for tension."""
        return "J" if self.source.spectrum.symbol == "G" else "D"

    @property
    def verdict(self) -> str:
        """Where the curve holds."""
        if not self.reliable.any():
            return f"No part of {self.symbol}(t) is reliable. Check the columns and units."
        where = extent(self.time, self.reliable)
        if (check := self.source.consistency) and not check.passed:
            return (
                f"{self.symbol}(t) is reliable at best from {where}: the moduli disagree with "
                "each other, so the error may exceed the band."
            )
        if self.source.spectrum.warnings:
            doubt = in_doubt(self.source.spectrum)
            return f"{self.symbol}(t) is reliable at best from {where}: {doubt}."
        return f"{self.symbol}(t) is reliable from {where}."

    @property
    def findings(self) -> Findings:
        """The reasons to doubt the whole curve."""
        return Findings([*doubts(self.source), *[NOWHERE_RELIABLE] * (not self.reliable.any())])

    def summary(self, references: Sequence[Reference] = ()) -> Summary:
        """The result in words and columns."""
        source, j = self.source, self.symbol
        table = ResultTable(
            quantity=f"{j}(t)",
            columns={
                "time (s)": self.time,
                f"{j}(t) (1/Pa)": self.compliance,
                "lower (1/Pa)": self.lower,
                "upper (1/Pa)": self.upper,
                "reliable": self.reliable,
            },
            source=source.spectrum.provenance,
            verdict=self.verdict,
            remarks=(
                source.range_remark,
                ("Ends", source.assumptions),
                ("Band", "Lower to upper is the 95 % band."),
            ),
            notes=(*source.spectrum.notes, *self.notes),
            settings=source.settings,
        )
        badges = self.findings
        return Summary(
            name=source.spectrum.label,
            tag=f"{j}t",
            verdict=self.verdict,
            extent=("Reliable", extent(self.time, self.reliable)),
            tables=(table,),
            warnings=tuple(badge.detail for badge in badges),
            badges=badges,
        )


@one_thread()
def creep_compliance(result: Reconstruction) -> CreepCompliance:
    """The creep compliance of the material whose G(t) this is, without a model.

    Examples
    --------
    >>> from irt_core import Spectrum, reconstruct
    >>> omega = np.geomspace(0.01, 100, 41)
    >>> modulus = 1000j * omega / (1 + 1j * omega)  # J(t) = (1 + t)/1000
    >>> creep = creep_compliance(reconstruct(Spectrum(omega, modulus.real, modulus.imag)))
    >>> round(1000 * float(np.interp(4.0, creep.time, creep.compliance)), 2)
    5.0
    """
    source, notes = with_uncertainty(result, "creep_compliance")
    curve, time = source.conditioned, source.time
    assert curve
    omega = curve.grid.omega[1:]
    log_modulus = curve_logarithm(curve)
    window, nodes = (1 / time[-1], 1 / time[0]), source.resampled.omega.size
    grid = log_grid(window, (omega[1], omega[-1]), nodes, time.size)
    fine = CubicSpline(np.log(omega), log_modulus)(np.log(grid.omega[1:]))
    compliance = _sum(grid, np.exp(-fine).real) + time * _below(grid, fine[0])

    # J(t) is linear in J*, so each independent change of ln G* goes through the same sum.
    changes = curve.changes.T.astype(complex)
    moved = _sum(curve.grid, (-changes / curve.modulus).real, smooth=True)
    below = [_below(curve.grid, log_modulus[0] + s * NUDGE * changes[:, 0]) for s in (1, -1)]
    moved += np.outer((below[0] - below[1]) / (2 * NUDGE), curve.grid.time)
    misfit = np.hypot(np.interp(1 / time, omega, curve.misfit), LEAST_HALF_WIDTH)
    half_width = propagated(moved, curve.grid.time, time, misfit * compliance)

    reliable = between(time, measured_times(source)) & (half_width <= WIDEST * compliance)
    if not curve.ringing:
        reliable &= compliance >= (1 - RIPPLE) * np.maximum.accumulate(compliance * reliable)
    return CreepCompliance(
        time=time,
        compliance=compliance,
        lower=compliance - half_width,
        upper=compliance + half_width,
        reliable=reliable,
        notes=notes,
        source=source,
    )


def _sum(grid: Grid, storage: Floats, *, smooth: bool = False) -> Floats:
    """(2/π) ∫ J′ sin(ωt)/ω dω from the first node up, for one J′ or a row each."""
    f = per_frequency(grid, storage)
    # A chord encloses h²·f″/12 too much. J′/ω can be as steep as 1/ω², where that would add up.
    step, left, middle, right = grid.unit * grid.node_stride, f[..., 1:-2], f[..., 2:-1], f[..., 3:]
    f[..., 2:-1] -= (left - 2 * middle + right - step * (right - left) / 2) / 12
    _, sine = fast_sums(grid, np.zeros(grid.omega.size), f, smooth=smooth)
    first_interval = storage[..., :1] * grid.omega[1] * grid.time / 3
    return 2 / np.pi * (sine - first_interval)


def _below(grid: Grid, log_modulus: Complexes) -> Floats:
    """The rate of creep that the frequencies below the first node give, from ln G* at that node."""
    exponent = 2 / np.pi * log_modulus.imag
    return grid.omega[1] * np.exp(-log_modulus.real) * np.sinc((1 - exponent) / 2)
