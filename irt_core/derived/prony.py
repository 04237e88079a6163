"""The workflow, from G(t) to a Prony series."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from irt_core.arrays import Flags
from irt_core.data.spans import duration
from irt_core.derived.fewest import RELAXED, choose
from irt_core.derived.findings import findings
from irt_core.derived.modes import Modes
from irt_core.derived.series import PronySeries
from irt_core.derived.source import between, measured_times, with_uncertainty
from irt_core.errors import InputError
from irt_core.numerics.threads import one_thread
from irt_core.relaxation.result import Reconstruction
from irt_core.settings import Settings, as_dict

NARROWEST = 2.0  # the least ratio of the last time fitted to the first


@one_thread()
def prony(
    result: Reconstruction,
    terms: int | None = None,
    *,
    time_min: float | None = None,
    time_max: float | None = None,
    long_term: str | None = None,
) -> PronySeries:
    """G(t) ≈ Gₑ + Σ Gᵢ·exp(−t/τᵢ), with the fewest positive terms that stay within its uncertainty.

    Parameters
    ----------
    result : Reconstruction
        Its settings, named as the arguments with `prony_` before, stand in for those not given.
    terms : int, optional
        An upper limit on the number of terms, not counting Gₑ.
    time_min, time_max : float, optional
        The times of the simulation, in s. The series need not hold outside them.
    long_term : {"auto", "solid", "liquid"}, optional
        Whether the series keeps an equilibrium modulus or flows. By default it flows only if the
        data reaches the terminal regime of a liquid.

    Raises
    ------
    InputError
        If G(t) is reliable at none of these times, or does not relax.

    Examples
    --------
    >>> from irt_core import Spectrum, reconstruct
    >>> omega = np.geomspace(0.01, 100, 41)
    >>> modulus = 1000j * omega / (1 + 1j * omega)  # G(t) = 1000 exp(−t)
    >>> series = prony(reconstruct(Spectrum(omega, modulus.real, modulus.imag)))
    >>> series.modulus.round().tolist(), series.tau.round(2).tolist(), series.equilibrium
    ([1000.0], [1.0], 0.0)
    """
    source, notes = with_uncertainty(result, "prony")
    given = {"terms": terms, "time_min": time_min, "time_max": time_max, "long_term": long_term}
    given = {f"prony_{name}": value for name, value in given.items() if value is not None}
    settings = as_dict(Settings(**source.settings | given))
    times = _times(source, settings)
    checked = _checked(source, times)
    asked = settings["prony_long_term"]
    solid = source.low_end != "liquid" if asked == "auto" else asked == "solid"
    choice = choose(source, times, settings["prony_terms"], solid=solid)
    if not choice.modes.count:
        raise InputError(
            f"{source.spectrum.symbol}(t) does not relax from {duration(times[0])} to "
            f"{duration(times[1])}, so a Prony series has no terms. Use an elastic material."
        )

    def series(modes: Modes) -> PronySeries:
        return PronySeries(
            tau=np.exp(modes.log_tau),
            modulus=modes.modulus,
            equilibrium=modes.equilibrium,
            fitted_times=times,
            checked=checked,
            terms_needed=choice.uncapped.count,
            source=source,
            settings=settings,
        )

    found = series(choice.modes)
    return replace(found, findings=findings(found, series(choice.uncapped), choice.conflict, notes))


def _times(source: Reconstruction, settings: Mapping[str, Any]) -> tuple[float, float]:
    """The first and last time of the simulation, as far as they were measured."""
    first, last = measured_times(source)
    shortest, longest = settings["prony_time_min"], settings["prony_time_max"]
    if shortest and longest and shortest >= longest:
        raise InputError(
            f"The shortest time simulated, {duration(shortest)}, is not below the longest, "
            f"{duration(longest)}. Swap them, or leave one out."
        )
    times = max(first, shortest or first), min(last, longest or last)
    if times != (first, last) and times[1] < NARROWEST * times[0]:
        raise InputError(
            f"The data covers {duration(first)} to {duration(last)}, and the times simulated must "
            f"share at least a factor of {NARROWEST:g} with that. Widen them, or leave them out."
        )
    return times


def _checked(source: Reconstruction, times: tuple[float, float]) -> Flags:
    """Where the series can be held against G(t): reliable, and not yet relaxed to nothing."""
    curve, time = source.conditioned, source.time
    assert curve
    size = np.interp(1 / time, curve.grid.omega[1:], np.abs(curve.modulus))
    checked = between(time, times) & source.trusted & (np.abs(source.modulus) > RELAXED * size)
    if not checked.any():
        raise InputError(
            f"There is nothing for a Prony series to follow: from {duration(times[0])} to "
            f"{duration(times[1])}, {source.spectrum.symbol}(t) is unreliable or has already "
            "relaxed. Choose other times, or check the data on the G(t) tab."
        )
    return checked
