"""How one G(t) differs from another: G(t) = b·G_ref(t/a), if one pair of factors suffices.

The factors come from weighted least squares in ln G, at the times that both can be trusted. Their
intervals take the errors of the two curves as fully correlated along t, which is the widest case.
tests/benchmarks/batch_claims.py measures how often they hold.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from irt_core.arrays import Floats
from irt_core.data.measurements import Reference, StepStrain
from irt_core.data.notebook import Shown
from irt_core.data.spans import duration
from irt_core.data.summary import Readout, ResultTable, Summary
from irt_core.errors import InputError
from irt_core.relaxation.result import Reconstruction

DECADE = np.log(10)
STEP = DECADE / 10  # in ln t, between the times that are compared
SHIFTS = STEP * np.arange(-60, 61)  # the values of ln a that the search starts from
SAME_SHAPE = 0.03  # what the shapes may differ by beyond both bands
SHARE_WITHIN = 0.95  # of the times, at which they must agree so well
WITHOUT_A_BAND = 0.05  # the relative error that is taken for the paper's mode
WIDEST_BAND = 0.3  # times with a larger relative error say little of the shape
RISE_TIMES = 10  # after which σ/γ of a step strain is G(t)
STEPS = 4  # of Gauss–Newton
VAGUEST_SHIFT = 1.5  # a is given only if it is known within this factor
WIDE_ENOUGH = 2 * DECADE  # a verdict that rests on less says on which times
NOISE_WINDOW = 9  # bins


@dataclass(frozen=True, eq=False)
class LogCurve:
    """ln G against ln t, NaN where it is not trusted, with the 95 % half-width of ln G."""

    name: str
    symbol: str
    x: Floats
    y: Floats
    half_width: Floats

    def at(self, x: Floats) -> tuple[Floats, Floats]:
        """ln G and its half-width at these ln t; NaN beyond the curve."""
        if not self.x.size:
            return np.full(x.shape, np.nan), np.full(x.shape, np.nan)
        y, width = (np.interp(x, self.x, v, np.nan, np.nan) for v in (self.y, self.half_width))
        return y, width


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Difference(Shown):
    """A sample's G(t) beside a reference's.

    Attributes
    ----------
    verdict : str
        In a few words, such as 'the same shape, 1.29 times as stiff'.
    same_shape : bool or None
        Whether G(t) = b·G_ref(t/a) within both bands and 3 %. None if they cannot be compared.
    modulus_factor, time_factor : float or None
        b and a, if the shape is the same. a is None where b alone accounts for the difference.
    uncertainties : dict
        Half the 95 % interval of each factor that is given, by name.
    time, ratio, half_width : ndarray
        G(t)/G_ref(t) at the times that both can be trusted, and half its 95 % interval.
    """

    name: str
    reference: str
    verdict: str
    same_shape: bool | None
    modulus_factor: float | None
    time_factor: float | None
    uncertainties: dict[str, float]
    time: Floats
    ratio: Floats
    half_width: Floats

    @property
    def readouts(self) -> tuple[Readout, ...]:
        """The factors that are given."""
        return tuple(
            Readout(key, key.replace("_", " ").capitalize(), getattr(self, key), "", width)
            for key, width in self.uncertainties.items()
        )

    def summary(self, references: Sequence[Reference] = ()) -> Summary:
        """The verdict, the factors, and the ratio of the two curves."""
        table = ResultTable(
            quantity="ratio to the reference",
            columns={"time (s)": self.time, "ratio": self.ratio, "half_width": self.half_width},
            source=(),
            verdict=f"Against {self.reference or 'the reference'}: {self.verdict}.",
            readouts=self.readouts,
        )
        return Summary(
            name=self.name,
            tag="ratio",
            verdict=table.verdict,
            extent=("Difference", self.verdict),
            tables=(table,),
        )


def compare(result: Reconstruction, reference: Reconstruction | Reference) -> Difference:
    """Say whether G(t) has the reference's shape, and how much stiffer or slower it is.

    Parameters
    ----------
    result : Reconstruction
    reference : Reconstruction, Relaxation or StepStrain

    Examples
    --------
    >>> from irt_core import Spectrum, reconstruct
    >>> omega = np.geomspace(0.01, 100, 41)
    >>> g = 1000j * omega / (1 + 1j * omega)
    >>> soft, stiff = (reconstruct(Spectrum(omega, b * g.real, b * g.imag)) for b in (1, 1.29))
    >>> compare(stiff, soft).verdict
    'the same shape, 1.29 times as stiff'
    """
    return difference(log_curve(result), log_curve(reference))


def log_curve(source: Reconstruction | Reference) -> LogCurve:
    """The part of a computed or a measured G(t) that can be compared."""
    if isinstance(source, Reference):
        return _measured(source)
    if not isinstance(source, Reconstruction):
        raise InputError(
            f"A {type(source).__name__} has no G(t) to compare. Give what reconstruct returns, or "
            "a measured G(t)."
        )
    modulus = np.where(source.trusted & (source.modulus > 0), source.modulus, np.nan)
    width = np.full(modulus.size, WITHOUT_A_BAND)
    if source.upper is not None:
        width = source.upper / modulus - 1
    y = np.where(width < WIDEST_BAND, np.log(modulus), np.nan)
    return LogCurve(source.spectrum.label, source.spectrum.symbol, np.log(source.time), y, width)


def _measured(test: Reference) -> LogCurve:
    """Means over bins of ln t. Their noise is taken from the second differences nearby."""
    time, modulus = test.time, test.modulus
    kept = np.isfinite(time) & np.isfinite(modulus) & (time > 0)
    if isinstance(test, StepStrain) and kept.any():
        strain = np.abs(test.strain[kept])
        kept &= time >= RISE_TIMES * time[kept][strain >= 0.95 * np.median(strain)].min()
    x = np.log(time[kept])
    _, bins, counts = np.unique(np.floor(x / STEP), return_inverse=True, return_counts=True)
    x, mean = (np.bincount(bins, values) / counts for values in (x, modulus[kept]))
    y, width = np.log(np.where(mean > 0, mean, np.nan)), np.zeros(x.size)
    if x.size > 2:
        share = (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
        off = np.abs(y[1:-1] - (1 - share) * y[:-2] - share * y[2:])
        off = np.pad(np.nan_to_num(off, nan=1.0), 1, "edge")
        width = 2.4 * median_filter(off, NOISE_WINDOW)  # 1.96 σ, with σ = 1.48·median/√1.5
    return LogCurve(test.label, test.symbol, x, np.where(width < WIDEST_BAND, y, np.nan), width)


def difference(curve: LogCurve, reference: LogCurve) -> Difference:
    """`compare`, for curves that were prepared once."""
    known = curve.x[np.isfinite(curve.y)]
    x = np.arange(known[0], known[-1], STEP) if known.size else known
    shared, offset, width = _offsets(curve, reference, x, 0.0)
    fit, same = None, None
    if curve.symbol != reference.symbol:
        verdict = "not compared: one is in shear and the other in tension"
        shared = offset = width = np.empty(0)
    elif fit := _factors(curve, reference, x):
        verdict, same = _in_words(fit), True
        used = _offsets(curve, reference, x, fit.get("time_factor", (0.0,))[0])[0]
        if np.ptp(used) < max(WIDE_ENOUGH, np.ptp(x) / 2):
            verdict += ", compared only from {} to {}".format(*map(duration, np.exp(used[[0, -1]])))
    elif shared.size * STEP < DECADE:
        verdict = "not compared: they share less than a decade of reliable times"
    else:
        ends = sorted((offset.argmin(), offset.argmax()))
        first, last = ((_figures(np.exp(offset[n]), 2), duration(np.exp(shared[n]))) for n in ends)
        verdict = "another shape: {} times as stiff at {}, {} at {}".format(*first, *last)
        same = False
    factors = {key: float(np.exp(value)) for key, (value, _) in (fit or {}).items()}
    return Difference(
        name=curve.name,
        reference=reference.name,
        verdict=verdict,
        same_shape=same,
        modulus_factor=factors.get("modulus_factor"),
        time_factor=factors.get("time_factor"),
        uncertainties={k: factors[k] * float(np.expm1(w)) for k, (_, w) in (fit or {}).items()},
        time=np.exp(shared),
        ratio=np.exp(offset),
        half_width=np.exp(offset) * width,
    )


Factors = dict[str, tuple[float, float]]
"""By name, the logarithm of each factor and half its interval."""


def _offsets(
    curve: LogCurve, reference: LogCurve, x: Floats, shift: float
) -> tuple[Floats, Floats, Floats]:
    """Those of `x` that both have, ln G(t) − ln G_ref(t/a) there, and its half-width."""
    (y, own), (expected, other) = curve.at(x), reference.at(x - shift)
    kept = np.isfinite(y - expected)
    return x[kept], (y - expected)[kept], np.hypot(own, other)[kept]


def _factors(curve: LogCurve, reference: LogCurve, x: Floats) -> Factors | None:
    """b alone unless the data calls for a too; None if no factors make the curves agree."""
    shared, offset, width = _offsets(curve, reference, x, 0.0)
    alone = _fitted(np.ones((shared.size, 1)), offset, width)
    both = _with_a_shift(curve, reference, x)
    if both and (
        not alone or abs(both["time_factor"][0]) > max(both["time_factor"][1], SAME_SHAPE)
    ):
        return both
    return {"modulus_factor": alone[0]} if alone else None


def _with_a_shift(curve: LogCurve, reference: LogCurve, x: Floats) -> Factors | None:
    """The best shift of a grid, refined by Gauss–Newton steps."""
    (y, own), (expected, other) = curve.at(x), reference.at(x - SHIFTS[:, None])
    both = np.isfinite(y - expected)
    # Short pieces of any two curves can be made to match, so most of the shorter must overlap.
    counts = both.sum(axis=1)
    if not (enough := counts >= max(DECADE / STEP, 0.6 * counts.max(initial=0))).any():
        return None
    weights = np.where(both, (np.hypot(own, other) + SAME_SHAPE) ** -2.0, 0)[enough]
    offsets = np.where(both, y - expected, 0)[enough]
    level = np.average(offsets, axis=1, weights=weights)
    misfit = np.average((offsets - level[:, None]) ** 2, axis=1, weights=weights)
    shift = float(SHIFTS[enough][misfit.argmin()])
    for step in reversed(range(STEPS)):
        shared, offset, width = _offsets(curve, reference, x, shift)
        if shared.size < 2:
            return None
        slope = np.gradient(reference.at(shared - shift)[0], shared)
        fit = _fitted(np.column_stack([np.ones(shared.size), -slope]), offset, width, not step)
        if not fit:
            return None
        factor, (change, interval) = fit
        shift += float(np.clip(change, -STEP, STEP))
    # A curve that is nearly a power law looks the same at any shift.
    if abs(change) > STEP / 4 or interval > np.log(VAGUEST_SHIFT):
        return None
    return {"modulus_factor": factor, "time_factor": (shift, interval)}


def _fitted(
    design: Floats, offset: Floats, width: Floats, check: bool = True
) -> list[tuple[float, float]] | None:
    """Each coefficient with its half-width; None if the fit leaves more than is tolerated."""
    if offset.size * STEP < DECADE:
        return None
    tolerance = width + SAME_SHAPE
    estimator = np.linalg.pinv(design / tolerance[:, None], 1e-12) / tolerance
    coefficients = estimator @ offset
    residual = np.abs(offset - design @ coefficients)
    if check and np.mean(residual <= tolerance) < SHARE_WITHIN:
        return None
    widths = np.abs(estimator) @ np.maximum(width, residual)
    return list(zip(coefficients.tolist(), widths.tolist(), strict=True))


def _in_words(factors: Factors) -> str:
    differing = []
    for key, (value, width) in factors.items():
        word = "stiff" if key == "modulus_factor" else "slow" if value > 0 else "fast"
        size = _figures(np.exp(value if word == "stiff" else abs(value)), 3)
        if abs(value) > width and size != "1":
            differing.append(f"{size} times as {word}")
    return ", ".join(["the same shape", *differing]) if differing else "the same within the bands"


def _figures(factor: float, count: int) -> str:
    return f"{float(f'{factor:.{count}g}'):g}"
