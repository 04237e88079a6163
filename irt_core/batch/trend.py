"""One property against the number of a series, and the power law y = k·xⁿ through it.

The fit is a line in ln y against ln x. Each sample's variance is its own plus one that all share,
for loading and for the law's own misfit (DerSimonian and Laird, Control. Clin. Trials 7, 177,
1986). The interval of n takes Student's t on the residuals (Knapp and Hartung, Stat. Med. 22,
2693, 2003), and is never narrower than the variances make it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri, stdtrit

from irt_core.arrays import Flags, Floats
from irt_core.batch.rows import Row
from irt_core.batch.typed import name_and_unit
from irt_core.data.measurements import Reference
from irt_core.data.notebook import Columns, Shown
from irt_core.data.summary import Readout, ResultTable, Summary, plus_minus

UPPER_TAIL = 0.975
LEAST_ERROR = 1e-4  # of ln y, so that no weight is infinite
POOR_LAW = 0.3  # a root-mean-square residual of ln y beyond this is remarked on
FEWEST_OF_A_PART = 4  # samples
# Samples that differ in one of these by more than so much do not differ in the series alone.
CONDITIONS = {"temperature": ("temperature", 1.0), "property_frequency": ("frequency", 0.0)}


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Trend(Shown):
    """A column of a batch against its series, for the samples that have both.

    Attributes
    ----------
    series, key, label, unit : str
        The name of x, and the key, label and unit of y.
    samples : tuple of str
    x, y, half_width : ndarray
        The half-width is that of y's 95 % interval, and NaN where none is known.
    fitted : ndarray
        Which samples are in the fit: those with no bad finding, and with x and y above zero.
    exponent, prefactor, exponent_uncertainty : float or None
        n and k of y = k·xⁿ, and half the 95 % interval of n. None where the data gives none.
    warnings : tuple of str
    """

    series: str
    key: str
    label: str
    unit: str
    samples: tuple[str, ...]
    x: Floats
    y: Floats
    half_width: Floats
    fitted: Flags
    exponent: float | None = None
    prefactor: float | None = None
    exponent_uncertainty: float | None = None
    warnings: tuple[str, ...] = ()

    @property
    def exponent_text(self) -> str:
        """Such as '3.41 ± 0.08'; empty without a power law."""
        if self.exponent is None:
            return ""
        width = self.exponent_uncertainty
        return plus_minus(self.exponent, width) if width else f"{self.exponent:.2f}"

    @property
    def verdict(self) -> str:
        """The power law, or why there is none."""
        x = name_and_unit(self.series)[0]
        if self.exponent is None:
            return (
                f"No power law of {self.label} against {x}: it needs sound samples at two values "
                "above zero."
            )
        return (
            f"{self.label} ∝ {x}ⁿ with n = {self.exponent_text}, from {self.fitted.sum()} samples."
        )

    def summary(self, references: Sequence[Reference] = ()) -> Summary:
        """The exponent, and the points that it was fitted to."""
        unit = f" ({self.unit})" * bool(self.unit)
        readouts: tuple[Readout, ...] = ()
        if self.exponent is not None and self.prefactor is not None:
            readouts = (
                Readout("exponent", "Exponent n", self.exponent, "", self.exponent_uncertainty),
                Readout("prefactor", "Prefactor k", self.prefactor, self.unit),
            )
        table = ResultTable(
            quantity=f"{self.label} against {self.series}",
            columns={
                "series": self.x,
                self.key + unit: self.y,
                f"{self.key}_uncertainty{unit}": self.half_width,
                "fitted": self.fitted,
            },
            source=(("Series", self.series), ("Samples", "; ".join(self.samples))),
            verdict=self.verdict,
            notes=self.warnings,
            readouts=readouts,
            listed=True,
        )
        return Summary(
            name=f"{self.label} against {name_and_unit(self.series)[0]}",
            tag=f"trend_{self.key}",
            verdict=self.verdict,
            extent=("Samples", str(self.x.size)),
            tables=(table,),
            warnings=self.warnings,
        )

    def _main_table(self) -> Columns:
        return {"sample": np.array(self.samples), **super()._main_table()}


def trend_of(rows: Sequence[Row], series: str, key: str, label: str, unit: str) -> Trend:
    """That column of these rows against their values in the series."""
    found = [(r, n) for r in rows if r.series_value is not None and (n := r.number(key))]
    x = np.array([row.series_value for row, _ in found], float)
    y, width = (
        np.array([getattr(n, k) for _, n in found], float) for k in ("value", "uncertainty")
    )
    fitted = np.array([row.is_sound for row, _ in found], bool) & (x > 0) & (y > 0)
    used = [row for (row, _), kept in zip(found, fitted, strict=True) if kept]
    trend = Trend(
        series=series,
        key=key,
        label=label,
        unit=unit,
        samples=tuple(row.name for row, _ in found),
        x=x,
        y=y,
        half_width=width,
        fitted=fitted,
    )
    if np.unique(x[fitted]).size < 2 or name_and_unit(series)[0].casefold() == "temperature":
        return trend
    errors = np.nan_to_num(width[fitted] / y[fitted]) / ndtri(UPPER_TAIL)
    level, exponent, interval, scatter = power_law(np.log(x[fitted]), np.log(y[fitted]), errors)
    return replace(
        trend,
        exponent=exponent,
        prefactor=float(np.exp(min(level, np.log(np.finfo(float).max) - 1))),
        exponent_uncertainty=interval,
        warnings=(*_misfit(x[fitted], y[fitted], errors, scatter), *_warnings(rows, used)),
    )


def power_law(x: Floats, y: Floats, errors: Floats) -> tuple[float, float, float | None, float]:
    """The line through (x, y ± errors): its level, slope, the slope's half-width, and the scatter.

    Two points give no interval, since nothing then shows how samples scatter about the line.
    """
    design, spare = np.column_stack([np.ones(x.size), x - x.mean()]), x.size - 2
    variance = np.maximum(errors, LEAST_ERROR) ** 2

    def fit(weights: Floats) -> tuple[Floats, Floats, Floats]:
        covariance: Floats = np.linalg.pinv((design.T * weights) @ design).astype(float)
        line = covariance @ (design.T * weights) @ y
        return line, covariance, y - design @ line

    line, covariance, residual = fit(weights := 1 / variance)
    interval = None
    if spare:
        scale = weights.sum() - np.trace(covariance @ (design.T * weights**2) @ design)
        shared = max(0.0, (weights @ residual**2 - spare) / scale)
        line, covariance, residual = fit(weights := 1 / (variance + shared))
        student = stdtrit(spare, UPPER_TAIL) * np.sqrt(weights @ residual**2 / spare)
        interval = float(max(student, ndtri(UPPER_TAIL)) * np.sqrt(covariance[1, 1]))
    level = float(line[0] - line[1] * x.mean())
    return level, float(line[1]), interval, float(np.sqrt(np.mean(residual**2)))


def _misfit(x: Floats, y: Floats, errors: Floats, scatter: float) -> tuple[str, ...]:
    """A warning of a poor law, with the longest end of the series that does follow one."""
    if scatter <= POOR_LAW:
        return ()
    warning = (
        f"The samples lie a factor of {np.exp(scatter):.2g} from the line on average, so one "
        "power law describes them poorly."
    )
    order = np.argsort(x)
    for count in range(x.size - 1, max(FEWEST_OF_A_PART, x.size // 2) - 1, -1):
        for part in order[-count:], order[:count]:
            if np.ptp(x[part]):
                _, slope, _, left = power_law(np.log(x[part]), np.log(y[part]), errors[part])
                if left <= min(POOR_LAW, scatter) / 2:
                    span = f"{x[part[0]]:g} to {x[part[-1]]:g}"
                    return (f"{warning} Those from {span} follow one, with n = {slope:.1f}.",)
    return (warning,)


def _warnings(rows: Sequence[Row], used: Sequence[Row]) -> tuple[str, ...]:
    warnings = []
    if missing := len(rows) - len(used):
        warnings.append(
            f"The fit leaves out {missing} of the {len(rows)} samples, for a bad finding or for "
            "lack of a value above zero."
        )
    if len(used) == 2:
        warnings.append("Two samples give the exponent no interval. Add a third.")
    for key, (word, most) in CONDITIONS.items():
        values = [number.value for row in used if (number := row.number(key))]
        if values and np.ptp(values) > most:
            warnings.append(f"The samples differ in {word} too.")
    if len({row.quantity for row in used}) > 1:
        warnings.append("Shear and tensile moduli are mixed.")
    return tuple(warnings)
