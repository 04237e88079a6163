"""The workflow, from a complex response to its kernel."""

from dataclasses import replace

import numpy as np

from irt_core.arrays import Complexes, Floats
from irt_core.data.measurements import Response
from irt_core.data.viscosity import Viscosity
from irt_core.errors import InputError
from irt_core.numerics.curves.edges import first_node, unbiased
from irt_core.numerics.grid import Grid, log_grid
from irt_core.numerics.kernel import fast_sums
from irt_core.relaxation.paper.departure import Departure, departure
from irt_core.response.conditioning import ConditionedResponse, condition
from irt_core.response.constants import ResponseConstants, all_withheld, find_constants
from irt_core.response.kinds import KINDS, Kind
from irt_core.response.margin import Range, best_estimate, reliable_times
from irt_core.response.result import TimeResponse
from irt_core.response.rows import usable_rows
from irt_core.settings import Settings, as_dict

EXTENSION = 1e3  # the factor in ω by which the nodes reach beyond each edge
NODES_PER_WIDTH = 20
MOST_NODES = 100_000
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
        Either part may change sign. Unusable rows are excluded, and counted in `notes`.
    settings : Settings, optional
        The range, the excluded points, the smoothing or interpolation, and the grid.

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
    selection, kind = usable_rows(response, settings), KINDS[response.kind]
    omega, value = response.omega[selection.rows], response.value[selection.rows]
    curve = condition(omega, value, kind, settings)
    ranges = (omega[0], omega[-1]), (omega[0] / EXTENSION, omega[-1] * EXTENSION)
    grid = _grid(curve, *ranges, settings)
    nodes = grid.omega[1:]
    rest = curve(np.log(nodes))
    cosine, sine = _branches(grid, rest)
    constants = find_constants(omega, value, curve, kind)
    if wrong_sign := _has_wrong_sign(value, kind, cosine, sine):
        constants = all_withheld(constants, "the sign of the imaginary part is in doubt")
    if constants.dc_term and constants.dc_term.doubt:  # D/(iω) is the transform of a constant D
        cosine, sine = cosine + curve.low.strength, sine + curve.low.strength
    best, margin = best_estimate(curve, grid, (cosine, sine), rest.imag, ranges)
    astray = _departure(curve, nodes, settings)
    result = TimeResponse(
        time=grid.time,
        value=best,
        from_real=cosine,
        from_imaginary=sine,
        lower=best - margin,
        upper=best + margin,
        reliable=reliable_times(grid.time, best, margin),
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


def _grid(curve: ConditionedResponse, window: Range, span: Range, settings: Settings) -> Grid:
    """The nodes and times of the sum, with enough nodes to resolve the sharpest resonance."""
    sharpest = min((resonance.damping for resonance in curve.resonances), default=np.inf)
    needed = min(NODES_PER_WIDTH * np.log(span[1] / span[0]) / sharpest, MOST_NODES)
    return log_grid(window, span, max(settings.resample_points, int(needed)), settings.time_points)


def _branches(grid: Grid, response: Complexes) -> tuple[Floats, Floats]:
    """The cosine transform of the real part, and the sine transform of the imaginary part."""
    nodes = grid.omega[1:]
    even = np.r_[first_node(nodes, response.real), unbiased(nodes, response.real)]
    cosine, sine = fast_sums(grid, even, np.r_[0, unbiased(nodes, -response.imag)])
    return 2 / np.pi * cosine, 2 / np.pi * sine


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


def _has_wrong_sign(value: Complexes, kind: Kind, cosine: Floats, sine: Floats) -> bool:
    """Whether the branches mirror each other. Every time has one vote, so no single row decides."""
    # A passive response that lags nearly everywhere has the right sign, whatever the branches do.
    if kind.passive and np.mean(value.imag > 0) < LEAST_MIRRORED:
        return False
    mirrored = np.mean(np.abs(cosine + sine) < MIRRORED * np.abs(cosine - sine))
    alike = np.mean(np.abs(cosine - sine) < MIRRORED * np.abs(cosine + sine))
    return float(mirrored) > max(LEAST_MIRRORED, float(alike))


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
