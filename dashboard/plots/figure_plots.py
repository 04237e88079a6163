"""What the figures show, as plain values."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Literal

import numpy as np

from irt_core.arrays import Flags, Floats
from irt_core.data.measurements import Reference, Spectrum
from irt_core.export.sheets import References, Result, measurement_of, name_of, references_of_each
from irt_core.moduli.loop import Loop
from irt_core.relaxation.comparison import trusted
from irt_core.relaxation.result import Reconstruction
from irt_core.response.result import TimeResponse

OMEGA, TIME = "ω (rad/s)", "t (s)"


@dataclass(frozen=True, eq=False)
class Series:
    """A line or a set of points.

    `sample` is the position of the result whose colour it takes; references are black. `role` says
    in the legend what the mark stands for. Where `firm` is false the series is faded.
    """

    x: Floats
    y: Floats
    mark: Literal["line", "dashed", "dotted", "filled", "open", "reference"]
    sample: int | None
    role: str = ""
    firm: Flags | None = None
    faded_role: str = ""
    band: tuple[Floats, Floats] | None = None
    band_role: str = "95 % band"


@dataclass(frozen=True, eq=False)
class Plot:
    """One pair of axes. x is always logarithmic."""

    x_label: str
    y_label: str
    series: tuple[Series, ...]
    log_y: bool = True


def plots(results: Sequence[Result], references: References, with_input: bool) -> list[Plot]:
    """The plots of all results; those with the same axes are overlaid."""
    symbol = _symbol(results)
    parts = [p for n, r in enumerate(results) for p in _parts(r, n, symbol, len(results) == 1)]
    merged: dict[tuple[str, str], list[Plot]] = {}
    for is_input, plot in parts:
        if with_input or not is_input:
            merged.setdefault((plot.x_label, plot.y_label), []).append(plot)
    if (axes := (TIME, _relaxation_label(symbol))) in merged:
        each_once = dict.fromkeys(chain(*references_of_each(results, references)))
        merged[axes].append(Plot(*axes, _references(list(each_once))))
    return [
        Plot(*axes, tuple(s for p in group for s in p.series), all(p.log_y for p in group))
        for axes, group in merged.items()
    ]


def sample_names(results: Sequence[Result]) -> list[str]:
    """The legend's name for each colour."""
    return [name_of(result, n) for n, result in enumerate(results, 1)]


def _parts(result: Result, n: int, symbol: str, alone: bool) -> list[tuple[bool, Plot]]:
    """Each plot of one result, and whether it shows the input."""
    if isinstance(result, Spectrum):
        return [(False, _moduli(result, n, symbol))]
    if isinstance(result, TimeResponse):
        return [(True, _response(result, n)), (False, _kernel(result, n))]
    if isinstance(result, Loop):
        moduli, residuals = _loop(result, n, symbol)
        relaxation = _relaxation(result.result, n, symbol, alone)
        return [(False, moduli), (False, relaxation), (False, residuals)]
    used = _used(result.spectrum.omega, result.left_out)
    return [
        (True, _moduli(result.spectrum, n, symbol, used)),
        (False, _relaxation(result, n, symbol, alone)),
    ]


def _used(omega: Floats, left_out: Sequence[int]) -> Flags:
    return ~np.isin(np.arange(omega.size), left_out)


def _symbol(results: Sequence[Result]) -> str:
    symbols = {m.symbol for m in map(measurement_of, results) if isinstance(m, Spectrum)}
    return "".join(sorted(symbols, reverse=True))


def _relaxation_label(symbol: str) -> str:
    return ", ".join(f"{g}(t)" for g in symbol) + " (Pa)"


def _moduli(spectrum: Spectrum, n: int, symbol: str, used: Flags | None = None) -> Plot:
    omega, g = spectrum.omega, spectrum.symbol
    series = (
        Series(omega, spectrum.storage, "filled", n, f"{g}′", used, "left out"),
        Series(omega, spectrum.loss, "open", n, f"{g}″", used, "left out"),
    )
    return Plot(OMEGA, ", ".join(f"{g}′, {g}″" for g in symbol) + " (Pa)", series)


def _relaxation(result: Reconstruction, n: int, symbol: str, alone: bool) -> Plot:
    time, firm, paper = result.time, trusted(result), result.reliable is None
    faded = "past the threshold" if paper else "not reliable"
    band = None if result.lower is None or result.upper is None else (result.lower, result.upper)
    role = "from η″" if paper and alone else ""
    series = [Series(time, result.modulus, "line", n, role, firm, faded, band)]
    if paper and alone:
        series.append(Series(time, result.from_eta_prime, "dashed", n, "from η′", firm, faded))
        if result.settings["show_threshold"]:
            threshold = np.full(time.size, result.threshold)
            series.append(Series(time, threshold, "dotted", None, "threshold"))
    return Plot(TIME, _relaxation_label(symbol), tuple(series))


def _loop(loop: Loop, n: int, symbol: str) -> tuple[Plot, Plot]:
    given, omega = _moduli(loop.given, n, symbol), loop.given.omega
    back = tuple(
        Series(omega, modulus, "dashed", None, "recovered")
        for modulus in (loop.recovered.storage, loop.recovered.loss)
    )
    residuals = (
        Series(omega, 100 * loop.storage_residual, "filled", n, "", loop.scored),
        Series(omega, 100 * loop.loss_residual, "open", n, "", loop.scored, "near an edge"),
    )
    return replace(given, series=given.series + back), Plot(OMEGA, "Residual (%)", residuals, False)


def _response(result: TimeResponse, n: int) -> Plot:
    kind, omega, value = result.kind, result.response.omega, result.response.value
    real, imaginary = value.real, kind.imaginary_sign * value.imag
    used = _used(omega, result.left_out)
    series = (
        Series(omega, real, "filled", n, kind.real_label, used, "left out"),
        Series(omega, imaginary, "open", n, kind.imaginary_label, used, "left out"),
    )
    label = f"{kind.real_label}, {kind.imaginary_label}" + f" ({kind.unit})" * bool(kind.unit)
    return Plot(OMEGA, label, series, _suits_log(real[used]) and _suits_log(imaginary[used]))


def _kernel(result: TimeResponse, n: int) -> Plot:
    band, kind = (result.lower, result.upper), result.kind
    series = Series(result.time, result.value, "line", n, "", result.reliable, "not reliable")
    series = replace(series, band=band, band_role="error band")
    log_y = _suits_log(result.value[result.reliable])
    return Plot(TIME, f"{kind.kernel_label} ({kind.kernel_unit})", (series,), log_y)


def _suits_log(values: Floats) -> bool:
    """Whether negative values are a small matter, and not the curve's own swing."""
    return bool(values.min(initial=0) >= -0.01 * values.max(initial=0))


def _references(references: Sequence[Reference]) -> tuple[Series, ...]:
    return tuple(
        Series(r.time, r.modulus, "reference", None, r.label or f"Reference {n}")
        for n, r in enumerate(references, 1)
    )
