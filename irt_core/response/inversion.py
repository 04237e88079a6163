"""The workflow, from a complex response to its kernel."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import binary_opening, maximum_filter1d, uniform_filter1d

from irt_core.arrays import Complexes, Flags, Floats
from irt_core.data.measurements import Response
from irt_core.data.selection import select
from irt_core.data.viscosity import Viscosity
from irt_core.errors import InputError
from irt_core.numerics.curves.edges import first_node, unbiased
from irt_core.numerics.curves.samples import spikes
from irt_core.numerics.grid import log_grid
from irt_core.numerics.kernel import fast_sums
from irt_core.relaxation.paper.departure import Departure, departure
from irt_core.response.conditioning import ConditionedResponse, condition
from irt_core.response.constants import ResponseConstants, all_withheld, find_constants
from irt_core.response.kinds import KINDS, Kind
from irt_core.response.result import TimeResponse
from irt_core.settings import Settings, as_dict

EXTENSION = 1e3  # the factor in ω by which the nodes reach beyond each edge
LARGEST = 1e60
NODES_PER_WIDTH = 20
MOST_NODES = 100_000
DRAWS = 24  # of the smoothed curves' errors, from their posterior
DRAW_NODES = 1000
DRAW_TIMES_PER_E, DRAW_TIMES = 4, (10, 200)
COVERAGE_FACTOR = 2  # standard deviations in the half-width
LEAST_MARGIN = 1e-3  # of the value: what the continuations and the sum may cost
TOLERANCE = 0.2  # the half-width, over the curve's local size, at which it stops being reliable
NEIGHBOURHOOD = 0.15  # in ln t, either way
END_ROWS = 8  # an end row is judged against so many
STRAY, LEAST_STRAY = 4.0, 0.03  # its miss over theirs, and over |F|
WIDEST_END_STEP = 1.5  # over the next step in ln ω; a row further out cannot be judged
MIRRORED = 0.3  # the branches' sum over their difference, below which they count as opposite
LEAST_MIRRORED = 0.2  # of the times, and of the rows
TOP_STRETCH = 0.7  # in ln ω: over which the loss is seen to rise or fall at the top


def time_response(response: Response, settings: Settings | None = None) -> TimeResponse:
    """The kernel f(t) of a causal response F(ω) = F∞ + ∫ f(t) exp(−iωt) dt.

    It is (2/π) ∫ (F′ − F∞) cos(ωt) dω, and also −(2/π) ∫ F″ sin(ωt) dω. The best estimate weights
    the two by their precision. F∞, a DC term D/(iω) and an inductance iωL are not part of the
    kernel, and are reported beside it where the data pins them down. A DC term that it does not
    pin down stays in the kernel, as a constant.

    Parameters
    ----------
    response : Response
        Either part may change sign. Unusable rows are left out, and counted in `notes`.
    settings : Settings, optional
        The range, the points left out, the smoothing or interpolation, and the grid.

    Raises
    ------
    InputError
        If too little of the spectrum is usable.

    Examples
    --------
    >>> omega = np.geomspace(0.01, 100, 41)
    >>> result = time_response(Response(omega, 3 + 100 / (1 + 1j * omega)))  # 100 exp(−t)
    >>> round(result.high_frequency_constant, 3), round(float(result.value[0]))
    (3.0, 99)
    """
    if not isinstance(response, Response):
        raise InputError(
            f"time_response needs one Response, not a {type(response).__name__}. Take one item "
            "of the list that read returns; a Spectrum goes to reconstruct."
        )
    settings = Settings() if settings is None else settings
    flaws = {
        "a value is missing or infinite": ~np.isfinite(response.value),
        "a value is beyond 1e60": np.maximum(*np.abs([response.value.real, response.value.imag]))
        > LARGEST,
        "both parts are zero": response.value == 0,
    }
    rows = select(response.omega, settings, flaws).rows
    glitches = np.zeros(response.omega.size, bool)
    if settings.conditioning == "auto":
        glitches[rows] = spikes(response.value[rows])
        for inwards in rows, rows[::-1]:
            glitches[inwards[0]] |= _strays(response.omega[inwards], response.value[inwards])
    flaws["far from the points on either side"] = glitches
    selection = select(response.omega, settings, flaws)
    omega, value = response.omega[selection.rows], response.value[selection.rows]
    if min(np.abs(value.imag).max(), np.abs(value.real).max()) < 1 / LARGEST:
        raise InputError(
            "One part of the response is zero throughout. Give it as complex numbers, "
            "real + 1j * imaginary, or check the columns chosen."
        )
    kind = KINDS[response.kind]
    curve = condition(omega, value, kind, settings)

    window, span = (omega[0], omega[-1]), (omega[0] / EXTENSION, omega[-1] * EXTENSION)
    sharpest = min((resonance.damping for resonance in curve.resonances), default=np.inf)
    needed = min(NODES_PER_WIDTH * np.log(span[1] / span[0]) / sharpest, MOST_NODES)
    grid = log_grid(window, span, max(settings.resample_points, int(needed)), settings.time_points)
    nodes = grid.omega[1:]
    rest = curve(np.log(nodes))
    even = np.r_[first_node(nodes, rest.real), unbiased(nodes, rest.real)]
    cosine, sine = (
        2 / np.pi * np.array(fast_sums(grid, even, np.r_[0, unbiased(nodes, -rest.imag)]))
    )
    constants = find_constants(omega, value, curve, kind)
    # A passive response that lags nearly everywhere has the right sign, whatever the branches do.
    lags = kind.passive and np.mean(value.imag > 0) < LEAST_MIRRORED
    if wrong_sign := not lags and _opposed(cosine, sine):
        constants = all_withheld(constants, "the sign of the imaginary part is in doubt")
    if constants.dc_term and constants.dc_term.doubt:  # D/(iω) is the transform of a constant D
        cosine, sine = cosine + curve.low.strength, sine + curve.low.strength
    deviations = _standard_deviations(curve, window, span, grid.time)
    best, margin = _combine(grid.time, cosine, sine, deviations)
    margin += COVERAGE_FACTOR * sum(r.standard_deviation(grid.time) for r in curve.resonances)
    margin += LEAST_MARGIN * np.abs(best) + _echo(nodes, rest.imag, grid.time)

    astray = _departure(curve, nodes, settings)
    result = TimeResponse(
        time=grid.time,
        value=best,
        from_real=cosine,
        from_imaginary=sine,
        lower=best - margin,
        upper=best + margin,
        reliable=_reliable(grid.time, best, margin),
        departure=astray,
        constants=constants,
        wrong_sign=wrong_sign,
        omega=nodes,
        conditioned=rest + curve.constants(np.log(nodes)),
        left_out=selection.left_out,
        notes=(),
        response=response,
        settings=as_dict(settings),
    )
    doubts = (*([astray.warning] if astray else []), *result.withheld.values())
    return replace(
        result, notes=selection.notes + doubts + _notes(kind, curve, constants, wrong_sign)
    )


def _departure(curve: ConditionedResponse, nodes: Floats, settings: Settings) -> Departure | None:
    """In the paper's mode, where the interpolant misses the points, constants and all."""
    if settings.conditioning == "auto":
        return None
    real, imaginary = curve.parts
    x = np.log(nodes)
    given = real.y + 1j * imaginary.y + curve.constants(real.x)
    summed = curve(x) + curve.constants(x)
    return departure(
        Viscosity(np.exp(real.x), given.real, given.imag),
        Viscosity(nodes, summed.real, summed.imag),
        settings.interpolation,
    )


def _strays(omega: Floats, value: Complexes) -> bool:
    """Whether the first row lies far off the line of those that follow, as they do not."""
    if value.size < 2 * END_ROWS:
        return False
    steps, y = np.abs(np.diff(np.log(omega[:3]))), value[:END_ROWS]
    # In the logarithm, a power law is a straight line.
    bends = np.abs(np.diff(np.log(y[1:] / y[:-1])))
    even = steps[1] / WIDEST_END_STEP < steps[0] < WIDEST_END_STEP * steps[1]
    return bool(even and bends[0] > max(STRAY * float(bends[1:].max()), LEAST_STRAY))


def _opposed(cosine: Floats, sine: Floats) -> bool:
    """Whether the branches mirror each other. Every time has one vote, so no single row decides."""
    mirrored = np.mean(np.abs(cosine + sine) < MIRRORED * np.abs(cosine - sine))
    alike = np.mean(np.abs(cosine - sine) < MIRRORED * np.abs(cosine + sine))
    return float(mirrored) > max(LEAST_MIRRORED, float(alike))


def _standard_deviations(
    curve: ConditionedResponse, window: tuple[float, float], span: tuple[float, float], time: Floats
) -> Floats:
    """The standard deviation that the scatter gives each branch, from draws on a coarse grid."""
    times = int(np.clip(DRAW_TIMES_PER_E * np.log(window[1] / window[0]), *DRAW_TIMES))
    grid = log_grid(window, span, DRAW_NODES, times)
    x = np.log(np.maximum(grid.omega, grid.omega[1]))
    errors = fast_sums(grid, *(part.errors(x, DRAWS) for part in curve.parts))
    variances = np.log(np.mean(np.square(errors), axis=1) + 1e-300)
    steady = uniform_filter1d(variances, 3, mode="nearest") / 2
    return 2 / np.pi * np.exp([np.interp(np.log(time), np.log(grid.time), v) for v in steady])


def _combine(
    time: Floats, cosine: Floats, sine: Floats, deviations: Floats
) -> tuple[Floats, Floats]:
    """The inverse-variance weighted mean of the branches, and the half-width of its margin."""
    both = np.hypot(*deviations)
    share = (deviations[1] / both) ** 2
    unexplained = np.maximum(np.abs(cosine - sine) - COVERAGE_FACTOR * both, 0)
    unexplained = maximum_filter1d(unexplained * time, _neighbours(time)) / time
    margin = COVERAGE_FACTOR * deviations[0] * (deviations[1] / both) + unexplained / 2
    return share * cosine + (1 - share) * sine, margin


def _echo(nodes: Floats, loss: Floats, time: Floats) -> Floats:
    """A bound on what both branches gain from the corners of nodes that lie a period apart."""
    step = np.log(nodes[1] / nodes[0])
    beyond = np.maximum.accumulate(np.abs(loss[::-1]))[::-1]
    return step**1.5 / 3 * np.interp(np.pi / (step * time), nodes, beyond) / time


def _reliable(time: Floats, value: Floats, margin: Floats) -> Flags:
    """Where the margin is small beside the curve's local size, for a stretch of time."""
    width = _neighbours(time)
    close = margin < TOLERANCE * uniform_filter1d(np.abs(value * time), width) / time
    return binary_opening(close, np.ones(min(2 * width, time.size), bool))


def _neighbours(time: Floats) -> int:
    return 2 * round(NEIGHBOURHOOD / np.log(time[1] / time[0])) + 1


def _notes(
    kind: Kind, curve: ConditionedResponse, constants: ResponseConstants, wrong_sign: bool
) -> tuple[str, ...]:
    notes = []
    if constants.dc_term and constants.dc_term.doubt:
        notes.append("What grows like 1/ω at the lowest frequencies stays in the kernel.")
    elif constants.dc_term:
        notes.append(f"The term in 1/ω ({kind.dc_label}) is reported apart from the kernel.")
    x = curve.high.edge - np.array([TOP_STRETCH, 0])
    inside, at_top = -(curve(x) + curve.constants(x)).imag
    if constants.inductance:
        notes.append("The term in ω (an inductance) is not part of the kernel.")
    elif curve.high.singular < 0 and at_top > abs(inside):
        notes.append("The loss rises again at the top: a process too fast for the kernel's times.")
    if curve.resonances:
        places = ", ".join(
            f"{w:.4g}" for w in sorted(np.exp([r.log_omega for r in curve.resonances]))
        )
        notes.append(f"Resonant at {places} rad/s: the shape there was fitted, not smoothed.")
    if wrong_sign:
        notes.append(
            "The two branches have opposite signs, so the imaginary part probably has the wrong "
            f"one. Expected: {kind.convention}"
        )
    return tuple(notes)
