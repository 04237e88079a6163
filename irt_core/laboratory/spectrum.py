"""The continuous relaxation spectrum H(τ), with its band and the times at which it holds."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.ndimage import binary_opening, maximum_filter1d
from scipy.special import stdtrit

from irt_core.arrays import Flags, Floats
from irt_core.data.measurements import Reference
from irt_core.data.notebook import Shown
from irt_core.data.spans import NOWHERE_RELIABLE, duration, extent
from irt_core.data.summary import Badge, Findings, ResultTable, Summary
from irt_core.derived.source import doubts, measured_times, with_uncertainty
from irt_core.errors import InputError
from irt_core.laboratory.curve import DECADE, causal_curve
from irt_core.laboratory.observations import observations
from irt_core.laboratory.regularisation import Solution, regularised
from irt_core.numerics.threads import one_thread
from irt_core.relaxation.findings import percent
from irt_core.relaxation.result import Reconstruction

STEP, MOST_NODES = DECADE / 8, 130  # of the grid in ln τ
MARGIN = 2.5 * DECADE  # by which the grid exceeds the window on either side
TIMES_PER_DECADE = 20
RESOLVED_BEND = 0.5  # the second difference of ln H up to which a spline follows it
DEEPEST = 100  # in ln H below its peak, so that H stays above 0 in floating point
LEAST_ANGLE = 1e-3  # radians from 0 and from π/2, in the first guess
CONSTANT_SHARE = 0.03  # of the modulus at the edge: the first guess of a constant that is not seen
WIDENING = 1.1  # of the band, since the penalties are learnt from the same data
WIDEST = np.log(1.5)  # the half-width in ln H at which the spectrum stops being reliable
LARGEST_HALF_WIDTH = np.log(1e6)  # in ln H: a band this wide says nothing already
SHORTEST = 5  # times; a shorter reliable stretch is chance
NARROWEST_PEAK = 0.45  # the standard deviation in ln τ below which a peak passes for one mode
LARGEST_MISFIT = 0.1  # of |G*|, beyond the scatter


@dataclass(frozen=True, eq=False, kw_only=True)
class RelaxationSpectrum(Shown):
    """H(τ), such that G(t) = Gₑ + ∫ H(τ)·exp(−t/τ) d ln τ, at the measured times.

    Attributes
    ----------
    tau, density : ndarray
        τ in s, and H in Pa per unit of ln τ.
    lower, upper, reliable : ndarray
        The 95 % band, and where the spectrum can be trusted.
    findings : Findings
        The reasons to doubt it, by code.
    notes : tuple of str
        What was done on the way.
    source : Reconstruction
        The result whose valid points it is fitted to.
    """

    tau: Floats
    density: Floats
    lower: Floats
    upper: Floats
    reliable: Flags
    findings: Findings
    notes: tuple[str, ...]
    source: Reconstruction

    @property
    def verdict(self) -> str:
        """Where the spectrum holds."""
        if not self.reliable.any():
            if discrete := self.findings.get("discrete_modes"):
                return f"No part of H(τ) is reliable. {discrete.detail}"
            return "No part of H(τ) is reliable: the data does not determine it."
        where, check = extent(self.tau, self.reliable), self.source.consistency
        if self.source.spectrum.warnings or (check and not check.passed):
            return (
                f"H(τ) is reliable at best from {where}: the sweep is in doubt, so the error may "
                "exceed the band."
            )
        return f"H(τ) is reliable from {where}."

    def summary(self, references: Sequence[Reference] = ()) -> Summary:
        """The result in words and columns."""
        sweep = self.source.spectrum
        g = sweep.symbol
        table = ResultTable(
            quantity="H(τ)",
            columns={
                "tau (s)": self.tau,
                "H (Pa)": self.density,
                "lower (Pa)": self.lower,
                "upper (Pa)": self.upper,
                "reliable": self.reliable,
            },
            source=sweep.provenance,
            verdict=self.verdict,
            remarks=(
                self.source.range_remark,
                ("Definition", f"{g}(t) = {g}ₑ + ∫ H(τ)·exp(−t/τ) d ln τ."),
                ("Band", "Lower to upper is the 95 % band, given that H(τ) is smooth."),
            ),
            notes=(*sweep.notes, *self.notes),
            settings=self.source.settings,
        )
        return Summary(
            name=sweep.label,
            tag="spectrum",
            verdict=table.verdict,
            extent=("Reliable", extent(self.tau, self.reliable)),
            tables=(table,),
            warnings=tuple(f.detail for f in self.findings if f.level in ("caution", "bad")),
            badges=self.findings,
        )


@one_thread()
def relaxation_spectrum(result: Reconstruction) -> RelaxationSpectrum:
    """The continuous relaxation spectrum of the material whose G(t) this is. Nothing is tuned.

    Raises
    ------
    InputError
        If the material rings, since no positive spectrum describes that.

    Examples
    --------
    >>> from irt_core import Spectrum, reconstruct
    >>> omega = np.geomspace(0.01, 100, 41)
    >>> modulus = 100 * np.pi * (1j * omega) ** 0.5  # a critical gel with H = 100/√τ
    >>> spectrum = relaxation_spectrum(reconstruct(Spectrum(omega, modulus.real, modulus.imag)))
    >>> round(float(np.interp(1.0, spectrum.tau, spectrum.density)))
    100
    """
    source, notes = with_uncertainty(result, "relaxation_spectrum")
    if _rings(source):
        raise InputError(
            f"This material rings: {source.spectrum.symbol}(t) rises or changes sign, so it has no "
            "relaxation spectrum. If the ringing is the instrument's, exclude those frequencies."
        )
    first, last = np.log(measured_times(source))
    count = min(ceil((last - first + 2 * MARGIN) / STEP) + 1, MOST_NODES)
    grid = np.linspace(first - MARGIN, last + MARGIN, count)
    data = observations(source, (grid[1] - grid[0]) / 2)
    solution = regularised(data, grid, _first_guess(source, grid, -last, -first))

    log_tau = np.linspace(first, last, ceil(TIMES_PER_DECADE * (last - first) / DECADE - 1e-6) + 1)
    spline = CubicSpline(grid, solution.log_density)
    log_density = _interpolated(log_tau, spline)
    half_width = WIDENING * stdtrit(solution.freedom, 0.975) * solution.deviation
    half_width = np.interp(log_tau, grid, half_width).clip(max=LARGEST_HALF_WIDTH)
    peaks = _discrete_modes(source, log_tau, spline)
    reliable = half_width <= WIDEST
    reliable &= (np.abs(log_tau[:, None] - peaks) > DECADE / 2).all(1)
    misfit = _misfit(source, solution)
    reliable = binary_opening(reliable, np.ones(SHORTEST, bool)) & (not misfit)
    found = [*misfit, *_on_peaks(peaks)]
    return RelaxationSpectrum(
        tau=np.exp(log_tau),
        density=np.exp(log_density),
        lower=np.exp(log_density - half_width),
        upper=np.exp(log_density + half_width),
        reliable=reliable,
        findings=Findings([*doubts(source), *found, *[NOWHERE_RELIABLE] * (not reliable.any())]),
        notes=(*notes, *(finding.detail for finding in found)),
        source=source,
    )


def _rings(source: Reconstruction) -> bool:
    """Whether the curve has a resonance, and G(t) rises or changes sign by more than its band."""
    assert source.conditioned
    assert source.lower is not None
    assert source.upper is not None
    ceiling = np.minimum.accumulate(source.upper)
    return source.conditioned.ringing and bool((ceiling < source.lower.clip(0)).any())


def _first_guess(source: Reconstruction, log_tau: Floats, low: float, high: float) -> Floats:
    """ln H ≈ ln(|G*|·sin 2δ/π) at ω = 1/τ, which is exact for a power law; then ln Gₑ and ln η∞."""
    curve = causal_curve(source, np.append(-log_tau, [low, high]))
    size, angle = curve.real, curve.imag.clip(LEAST_ANGLE, np.pi / 2 - LEAST_ANGLE)
    spring = np.cos(angle[-2]) * (0.5 if source.low_end == "solid" else CONSTANT_SHARE)
    dashpot = np.sin(angle[-1]) * (0.5 if source.high_end == "solvent" else CONSTANT_SHARE)
    constants = size[-2:] + np.log([spring, dashpot]) - [0, high]
    return np.append((size + np.log(np.sin(2 * angle) / np.pi))[:-2], constants)


def _interpolated(log_tau: Floats, spline: "CubicSpline") -> Floats:
    """ln H from the spline; at an unresolved peak, from chords of H, which keep its area."""
    grid = spline.x
    nodes = spline(grid)
    nodes = nodes.clip(nodes.max() - DEEPEST)
    bends = maximum_filter1d(np.abs(np.diff(nodes, 2, prepend=nodes[0], append=nodes[-1])), 3)
    share = np.interp(log_tau, grid, np.clip(bends / RESOLVED_BEND - 1, 0, 1))
    chords = np.log(np.interp(log_tau, grid, np.exp(nodes)))
    return share * chords + (1 - share) * spline(log_tau).clip(nodes.min())


def _discrete_modes(source: Reconstruction, log_tau: Floats, spline: "CubicSpline") -> Floats:
    """ln τ of each peak that carries much of G″(1/τ), and is too narrow to be resolved."""
    log_density, slope = spline(log_tau), spline(log_tau, 1)
    k = np.flatnonzero((slope[:-1] > 0) & (slope[1:] <= 0))
    k += log_density[k + 1] > log_density[k]
    curve = causal_curve(source, -log_tau[k])
    strong = np.exp(log_density[k]) > np.exp(curve).imag / 2
    return log_tau[k[strong & (spline(log_tau[k], 2) < -(NARROWEST_PEAK**-2))]]


def _on_peaks(peaks: Floats) -> list[Badge]:
    if not peaks.size:
        return []
    detail = (
        f"Near {' and '.join(map(duration, np.exp(peaks)))} the spectrum is too sharp to be "
        "resolved, as at a single Maxwell mode or a sudden cut-off. The data fixes the area there, "
        "and not the height. A Prony series gives the modes."
    )
    values = {"tau": np.exp(peaks).tolist()}
    return [Badge("Unresolved peak", "note", detail, code="discrete_modes", values=values)]


def _misfit(source: Reconstruction, solution: Solution) -> list[Badge]:
    """A finding if no positive spectrum comes near the points."""
    assert source.consistency
    squares = np.mean(np.abs(solution.residual) ** 2) - 2 * source.consistency.scatter**2
    if squares < LARGEST_MISFIT**2 and not source.consistency.gross:
        return []
    misfit = float(np.sqrt(np.mean(np.abs(solution.residual) ** 2)))
    detail = (
        f"The best positive spectrum misses the moduli by {percent(misfit)}. Check the columns "
        "and units, and exclude any points that are artefacts."
    )
    values = {"misfit": misfit}
    return [Badge("No spectrum fits", "bad", detail, code="no_spectrum_fits", values=values)]
