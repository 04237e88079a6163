"""What the user of a Prony series must be told: its doubts, and what is extrapolated."""

from collections.abc import Iterator

import numpy as np

from irt_core.data.deformation import deformation_findings
from irt_core.data.spans import duration
from irt_core.data.summary import Badge, Findings
from irt_core.derived.series import PronySeries, moduli_errors
from irt_core.derived.source import doubts, measured_times
from irt_core.numerics.medians import running_median
from irt_core.relaxation.findings import percent

CONFLICT = 2.0  # standard deviations, root mean square, between G(t) and any positive series
MISSED = 2.0  # half-widths of the band, beyond which the series has missed G(t)
LEAST_MISS = 0.05  # a smaller error is no reason for alarm, however narrow the band
MODULUS_MISSED = 0.1  # the mean error of G′ or G″, scatter apart, from which the user is told
NEIGHBOURS = 7  # points whose median error is taken to be free of scatter
BEYOND = 1.2  # a simulation may reach this factor past the checked times without a caution
PLATEAU = 1.1  # G₀ over the first G(t), up to which the data has reached G₀


def findings(
    series: PronySeries, uncapped: PronySeries, conflict: float, notes: tuple[str, ...]
) -> Findings:
    """The findings, from the gravest down. `notes` are those on the source of the series."""
    return Findings(
        [
            *_shape(series, uncapped, conflict),
            *deformation_findings(series.source.spectrum),
            *doubts(series.source),
            *_cap(series, uncapped),
            *_moduli(series),
            *_reach(series),
            _long_times(series),
            *_short_times(series),
            *(
                Badge("Conditioned automatically", "note", note, code="conditioned_automatically")
                for note in notes
            ),
        ]
    )


def _shape(series: PronySeries, uncapped: PronySeries, conflict: float) -> Iterator[Badge]:
    g, source = series.symbol, series.source
    assert source.conditioned
    assert source.upper is not None
    allowed = np.maximum(MISSED * (source.upper - source.modulus), LEAST_MISS * abs(source.modulus))
    missed = np.abs(uncapped.relaxation(source.time) - source.modulus) > allowed
    if not missed[series.checked].any():  # a wrinkle within the band does a simulation no harm
        return
    if source.conditioned.ringing:
        yield Badge(
            f"{g}(t) rings",
            "bad",
            f"{g}(t) rises or changes sign, which no series of positive terms can do. Do not "
            "simulate with this one. If the instrument's inertia is the cause, exclude the "
            "highest frequencies.",
            code="rings",
        )
    elif conflict > CONFLICT:
        yield Badge(
            "No series fits",
            "bad",
            "No series of positive terms follows this data to within its uncertainty, however "
            "many terms it has. Look for points beyond the instrument's range, and exclude them.",
            code="no_series_fits",
            values={"conflict": float(conflict)},
        )


def _cap(series: PronySeries, uncapped: PronySeries) -> Iterator[Badge]:
    if series.tau.size < uncapped.tau.size:
        yield Badge(
            "Too few terms",
            "caution",
            f"Too few terms: {uncapped.tau.size} are needed to follow the data to "
            f"within its uncertainty, and their mean and worst errors are "
            f"{percent(uncapped.mean_error)} and {percent(uncapped.error)}. Raise the maximum "
            "number of terms, or narrow the times simulated.",
            code="too_few_terms",
            values={"terms": series.tau.size, "terms_needed": uncapped.tau.size},
        )


def _moduli(series: PronySeries) -> Iterator[Badge]:
    """G(t) hardly feels the smaller modulus, but a simulation of vibration or of flow does."""
    errors = moduli_errors(series)
    measured = series.source.spectrum.derived_from != "time_domain"
    if errors.shape[1] < NEIGHBOURS or not measured:
        return
    lasting = np.abs(running_median(errors, NEIGHBOURS)).mean(1)
    parts = ("′", "storage", "elasticity"), ("″", "loss", "damping")
    for (prime, part, what), error in zip(parts, lasting, strict=True):
        if error > MODULUS_MISSED:
            modulus = series.symbol + prime
            yield Badge(
                f"Misses {modulus} by {percent(error)}",
                "caution",
                f"The series misses the measured {modulus} by {percent(error)} on average, beyond "
                f"its scatter, so the {what} in a simulation of oscillation will differ from the "
                "measurement by about as much. Compare the two on the plot of the moduli.",
                code="modulus_missed",
                values={"modulus": part, "error": float(error)},
            )


def _reach(series: PronySeries) -> Iterator[Badge]:
    first, last = measured_times(series.source)
    shortest, longest = series.settings["prony_time_min"], series.settings["prony_time_max"]
    if (shortest and shortest * BEYOND < first) or (longest and longest > last * BEYOND):
        yield Badge(
            "Simulated beyond the data",
            "caution",
            f"The times simulated reach beyond the data, which covers {duration(first)} to "
            f"{duration(last)}. Outside that, nothing measured supports the series.",
            code="simulated_beyond_data",
            values={"time_min": first, "time_max": last},
        )


def _long_times(series: PronySeries) -> Badge:
    """Whether the series is a solid or a liquid, and how far the data supports that."""
    g, source, last = series.symbol, series.source, series.fitted_times[1]
    narrowed = last < measured_times(source)[1]
    stops = "The series is fitted only up to" if narrowed else "The data stops at"
    stops, values = f"{stops} {duration(last)}", {"time_max": last}
    ours, other = ("solid", "liquid") if series.equilibrium else ("liquid", "solid")
    proven = {"solid": source.equilibrium_modulus, "liquid": source.zero_shear_viscosity}
    if source.low_end == other and proven[other]:
        detail = f"You chose a {ours}, but the data is that of a {other}. Check the choice."
        return Badge(f"The data is a {other}’s", "caution", detail, code="long_term_inconsistent")
    if series.solid_assumed:
        return Badge(
            "Solid assumed",
            "caution",
            f"A solid was assumed, since the data shows no plateau and no flow. {stops}, and the "
            f"series then levels off at {g}ₑ, which is extrapolated. For a melt or a solution, "
            "choose a liquid.",
            code="solid_assumed",
            values=values,
        )
    if source.low_end == ours and proven[ours] and not narrowed:
        if series.equilibrium:
            detail = f"The data reaches the plateau that gives {g}ₑ."
            return Badge("Solid", "good", detail, code="solid")
        detail = "The material flows, so it has no equilibrium modulus."
        return Badge("Liquid", "good", detail, code="liquid")
    if series.equilibrium:
        return Badge(
            f"Solid, {g}ₑ extrapolated",
            "note",
            f"{stops}, short of a proven plateau, so the equilibrium modulus is extrapolated.",
            code="equilibrium_extrapolated",
            values=values,
        )
    return Badge(
        "Liquid, viscosity extrapolated",
        "note",
        f"A liquid has no equilibrium modulus. {stops}, short of a proven steady flow, so the "
        "viscosity Σηᵢ is extrapolated.",
        code="viscosity_extrapolated",
        values=values,
    )


def _short_times(series: PronySeries) -> Iterator[Badge]:
    g, source, first = series.symbol, series.source, series.fitted_times[0]
    level = series.instantaneous < PLATEAU * series.relaxation(first)
    narrowed = first > measured_times(source)[0]
    if source.high_end != "plateau" or narrowed or not level:
        starts = "The series is fitted only from" if narrowed else "The data starts at"
        yield Badge(
            f"{g}₀ extrapolated",
            "note",
            f"{starts} {duration(first)}, too late to show the glassy modulus, so the "
            f"instantaneous modulus {g}₀ is extrapolated.",
            code="instantaneous_extrapolated",
            values={"time_min": first},
        )
