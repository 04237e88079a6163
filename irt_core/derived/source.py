"""The reconstruction that a derived result is made from, and what it inherits from it."""

from dataclasses import replace

import numpy as np

from irt_core.arrays import Complexes, Flags, Floats
from irt_core.data.summary import Badge
from irt_core.errors import InputError
from irt_core.relaxation.reconstruction import reconstruct
from irt_core.relaxation.result import Conditioned, Reconstruction
from irt_core.relaxation.set_aside import excluded_automatically
from irt_core.settings import Settings

ROUNDING = 1e-9
INHERITED = ("outlying_replicate", "vertical_shift_omitted", "superposition_approximate")
FROM_PAPER_MODE = (
    "The paper's mode gives no uncertainty, so this is made from the same points with the "
    "automatic conditioning."
)


def with_uncertainty(result: object, function: str) -> tuple[Reconstruction, tuple[str, ...]]:
    """The result itself; for the paper's mode, the automatic one and a note that says so."""
    if not isinstance(result, Reconstruction):
        raise InputError(
            f"{function} needs what reconstruct returns, not a {type(result).__name__}. Pass a "
            "sweep, or a master curve's spectrum, through reconstruct first, and a measurement in "
            "time through to_moduli before that."
        )
    if not result.paper_mode:
        return result, ()
    automatic = Settings(**result.settings | {"conditioning": "auto"})
    return reconstruct(result.spectrum, automatic), (FROM_PAPER_MODE,)


def curve_logarithm(curve: Conditioned) -> Complexes:
    """ln G* at the nodes of the conditioned curve, with no jump in its phase."""
    return np.log(np.abs(curve.modulus)) + 1j * np.unwrap(np.angle(curve.modulus))


def points_in_use(source: Reconstruction) -> tuple[Floats, Complexes]:
    """ω and the measured G* of the points that were not excluded."""
    sweep = source.spectrum
    unused = [*source.left_out, *(row for run in source.set_aside for row in run.rows)]
    omega, storage, loss = np.delete([sweep.omega, sweep.storage, sweep.loss], unused, axis=1)
    return omega, storage + 1j * loss


def measured_times(source: Reconstruction) -> tuple[float, float]:
    """The first and last time that the points in use, or their time-domain test, cover."""
    first, last = source.time[[0, -1]].tolist()
    if source.set_aside:
        omega = points_in_use(source)[0]
        if omega.size < 2:
            raise InputError(f"Too few points are left. {source.set_aside[0].note}")
        first, last = max(first, 1 / omega.max()), min(last, 1 / omega.min())
    if (inherited := source.spectrum.uncertainty) and inherited.window:
        low, high = inherited.window
        if first < 1 / low and 1 / high < last:
            first, last = max(first, 1 / high), min(last, 1 / low)
    return float(first), float(last)


def stiffest_measured(source: Reconstruction) -> float:
    """|G*| of the conditioned curve at the highest frequency in use."""
    curve = source.conditioned
    assert curve
    x, top = np.log(curve.grid.omega[1:]), -np.log(measured_times(source)[0])
    return float(np.exp(np.interp(top, x, curve_logarithm(curve).real)))


def between(time: Floats, ends: tuple[float, float]) -> Flags:
    """Which times lie between the two, or on them but for rounding."""
    return (time >= (1 - ROUNDING) * ends[0]) & (time <= (1 + ROUNDING) * ends[1])


def doubts(source: Reconstruction) -> tuple[Badge, ...]:
    """The reasons to doubt the whole of a sweep, which hold for all that is made from it."""
    check, badges = source.consistency, [*source.spectrum.doubts, *source.spectrum.assumptions]
    badges += filter(None, map(source.spectrum.findings.get, INHERITED))
    if check and not check.passed:
        badges.append(check.badge)
    if source.set_aside:
        badges.append(replace(excluded_automatically(source.set_aside), label="Points excluded"))
    return tuple(badges)
