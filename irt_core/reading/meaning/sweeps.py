"""From the columns of an oscillatory test to a spectrum or another response."""

from collections.abc import Mapping
from typing import cast

import numpy as np

from irt_core.arrays import Complexes, Floats, Indices
from irt_core.data.assumptions import Assumption
from irt_core.data.measurements import Response, ResponseKind, Spectrum
from irt_core.reading.meaning.layouts import ColumnGroup, steady_test
from irt_core.reading.meaning.runs import FEWEST_HELD
from irt_core.reading.problems import OtherTest

_LOSS_SYMBOLS = {"permittivity": "ε", "susceptibility": "χ"}
VACUUM_PERMITTIVITY = 8.8541878188e-12  # F/m
LEAST_SPAN = 1.1  # the highest frequency over the lowest; less is a test at one frequency
FEWEST_SWEPT = 4  # frequencies, where each is held for many rows


def complex_values(group: ColumnGroup, values: Mapping[str, Floats]) -> Complexes:
    """G*, or for another response its two parts with the signs that the file gives them."""
    _, first, second = group.columns
    omega, a, b = values["frequency"], values[first].astype(complex), values[second]
    if second in ("phase", "tan_delta"):
        phase = b if second == "phase" else np.arctan(b)
        if first in ("storage", "eps_real"):
            return a + 1j * a * np.tan(phase)
        if first == "loss":
            return a / np.tan(phase) + 1j * a
        return (omega * a if first == "complex_viscosity" else a) * np.exp(1j * phase)
    if second == "conductivity":
        return a + 1j * b / (omega * VACUUM_PERMITTIVITY)
    if first == "eta_prime":
        return omega * (b + 1j * a)
    return 1 / (a - 1j * b) if first == "storage_compliance" else a + 1j * b


def sweep(
    group: ColumnGroup, omega: Floats, value: Complexes, rows: Indices
) -> tuple[Spectrum | Response, tuple[Assumption, ...]]:
    """One run's measurement and assumptions, or `OtherTest` if the frequency does not vary."""
    _check_is_sweep(group, omega, rows)
    if group.kind == "spectrum":
        return Spectrum(omega, value.real, value.imag), ()
    signed, note = _signed(group, omega, value)
    response = Response(omega, signed, cast(ResponseKind, group.kind), notes=(note,))
    # A loss is positive by definition. The sign of Z″ is a guess if the header gives another.
    is_guessed = group.kind == "impedance" and signed is not value
    return response, (Assumption("sign_assumed", note),) * is_guessed


def _check_is_sweep(group: ColumnGroup, omega: Floats, rows: Indices) -> None:
    distinct, counts = np.unique(omega, return_counts=True)
    if omega.max() < LEAST_SPAN * omega.min():
        raise OtherTest(steady_test(group.context, rows))
    if np.median(counts) >= FEWEST_HELD:
        test = steady_test(group.context, rows[omega == distinct[counts.argmax()]])
        if distinct.size < FEWEST_SWEPT or test in ("a temperature ramp", "an amplitude sweep"):
            raise OtherTest(f"{test}, repeated at several frequencies")


def _signed(group: ColumnGroup, omega: Floats, value: Complexes) -> tuple[Complexes, str]:
    """The response in the convention of `Response`, and a note on how its sign was taken."""
    column = list(group.columns.values())[2]
    mostly_positive = np.mean(value.imag > 0) > 0.5
    if "conductivity" in group.columns:
        return value.conj(), f"The loss is ε″ = σ′/(ωε₀), with σ′ from {column}."
    if symbol := _LOSS_SYMBOLS.get(group.kind):
        how = "the loss" if mostly_positive else "minus the loss, as most values are negative"
        note = f"The values in {column} were taken for {how}; the loss {symbol}″ is positive."
        return value.conj() if mostly_positive else value, note
    if group.kind == "generic":
        return value, f"The response is F′ + iF″ with exp(−iωt) in its transform, F″ from {column}."
    convention = "The impedance is Z′ + iZ″, with Z″ negative for a capacitor"
    if "negated" in column.meaning.traits:
        return value, f"{convention}; the sign of {column} was reversed, as its header says."
    # Causality ties a real part that falls with frequency to a negative imaginary part.
    falls = value.real[omega.argmax()] < value.real[omega.argmin()]
    if mostly_positive and falls:
        return value.conj(), f"{convention}; the sign of {column} was reversed, since Z′ falls."
    return value, f"{convention}; the sign of {column} was kept."
