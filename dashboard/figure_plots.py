"""What the figures show, as plain values."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Literal

import numpy as np

from irt_core.arrays import Flags, Floats
from irt_core.comparison import trusted
from irt_core.formats.sheets import References, Result, name_of, references_of_each
from irt_core.measurements import Reference, Spectrum
from irt_core.result import Reconstruction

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
    used = np.ones(result.spectrum.omega.size, bool)
    used[list(result.left_out)] = False
    return [
        (True, _moduli(result.spectrum, n, symbol, used)),
        (False, _relaxation(result, n, symbol, alone)),
    ]


def _symbol(results: Sequence[Result]) -> str:
    spectra = [r if isinstance(r, Spectrum) else r.spectrum for r in results]
    return "".join(sorted({spectrum.symbol for spectrum in spectra}, reverse=True))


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
    series = [Series(time, result.modulus, "line", n, "", firm, faded, band)]
    if paper and alone:
        series.append(Series(time, result.from_eta_prime, "dashed", n, "from η′", firm, faded))
        if result.settings["show_threshold"]:
            threshold = np.full(time.size, result.threshold)
            series.append(Series(time, threshold, "dotted", None, "threshold"))
    return Plot(TIME, _relaxation_label(symbol), tuple(series))


def _references(references: Sequence[Reference]) -> tuple[Series, ...]:
    return tuple(
        Series(r.time, r.modulus, "reference", None, r.label or f"Reference {n}")
        for n, r in enumerate(references, 1)
    )
