"""Correlated errors, sized from the part of them that is not causal.

A causal curve takes up about half of any smooth error, so its residuals understate the harm. Here
the regression is offered such errors as further terms, in groups: named faults of an instrument or
a sample, and three random processes. Each group gets the size that maximises the marginal
likelihood, or none. How the curve then moves, and how much less certain it is, goes into the band.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from irt_core.arrays import Complexes, Floats
from irt_core.relaxation.auto.basis import DECADE
from irt_core.relaxation.auto.noise import Noise, learn
from irt_core.relaxation.auto.points import Points
from irt_core.relaxation.auto.smoothing import CausalCurve, solve

FAULTS = ("offset", "late drift", "loss scale", "inertia")
PROCESSES = ("magnitude", "moduli", "phase")
# A constant error in the phase and a steady drift leave the very same residuals, so they are one
# group. They share the blame in the ratio of their usual sizes, 0.5° to 3 % over the sweep.
DRIFT_PER_OFFSET = 0.03 / np.radians(0.5)

FAULT_SIZES = np.geomspace(1e-4, 1, 25)  # standard deviations to choose from, in ln G*
PROCESS_SIZES = np.geomspace(1e-4, 0.04, 17)
FAULT_EVIDENCE, PROCESS_EVIDENCE = 7.0, 3.0  # the fall in deviance that admits a group
CORRELATION_LENGTH = 0.7 * DECADE
WAVES_PER_DECADE, MOST_WAVES = 3, 24  # half-waves of the cosines that make up a process
ROUNDS = 3  # of sizing the groups and learning the noise again
NEGLIGIBLE = 5e-5  # of |G*|: smaller residuals start no search
# No error is more than this many times the residuals that it leaves. On very clean data a huge and
# all but causal one would otherwise be taken up, to mend the last digits of the curve.
MOST_HIDDEN = 200
LEAST_WHITE = 0.05  # the share of the residuals' variance that is at first taken for scatter
SHIFT_WEIGHT = 0.6  # standard deviations that the curve's move counts for


@dataclass(frozen=True, eq=False)
class SmoothErrors:
    """What was found. Without any error, the arrays have no columns.

    Attributes
    ----------
    covariance_factor : ndarray
        That of the curve's coefficients: a column for each independent standard deviation.
    faults : mapping
        The change of ln G* at each point that each named fault made.
    fault_factor : ndarray
        The covariance factor of the sum of those.
    residual : ndarray
        What the curve and the named faults leave unexplained.
    """

    covariance_factor: Floats
    faults: Mapping[str, Complexes]
    fault_factor: Complexes
    residual: Complexes


def no_errors(points: Points, curve: CausalCurve) -> SmoothErrors:
    """For a sweep whose residuals are scatter alone."""
    none = np.empty((points.x.size, 0), complex)
    return SmoothErrors(np.empty((curve.basis.size, 0)), {}, none, curve.residual)


def smooth_errors(points: Points, curve: CausalCurve, least: Mapping[str, float]) -> SmoothErrors:
    """The errors behind the residuals of `curve`. The groups in `least` have at least that size."""
    if np.abs(curve.residual).max() < NEGLIGIBLE and not least:
        return no_errors(points, curve)
    groups, terms = _groups(points, curve), curve.basis.terms(points.x)
    sizes, noise = dict(least), _white_part(curve)
    for _ in range(ROUNDS):
        plain = solve(points, curve.basis, terms, curve.prior, noise)
        if not (sizes := _sized(groups, terms, plain, sizes, least)):
            return no_errors(points, curve)
        errors = np.hstack([size * groups[name] for name, size in sizes.items()])
        prior = np.append(curve.prior, np.ones(errors.shape[1]))
        wider = solve(points, curve.basis, np.hstack([terms, errors]), prior, noise)
        noise = replace(learn(points, wider.residual, wider.leverage, noise), inflation=1)

    own = curve.basis.size
    names = np.repeat(list(sizes), [groups[name].shape[1] for name in sizes])
    found, factor = wider.coefficients[own:], wider.covariance_factor[:, own:]
    shift = wider.coefficients[:own] - curve.coefficients
    named = np.isin(names, FAULTS)
    return SmoothErrors(
        np.column_stack([factor[:own], SHIFT_WEIGHT * shift]),
        {name: errors @ (found * (names == name)) for name in sizes if name in FAULTS},
        (errors * named) @ factor[own:],
        wider.residual + errors @ (found * ~named),
    )


def _groups(points: Points, curve: CausalCurve) -> dict[str, Complexes]:
    """The changes of ln G* that make up each group, as columns, for a size of 1."""
    x, y = points.x, points.y - curve.residual
    span, below_top = x[-1] - x[0], x[-1] - x
    # An error in ln G′ moves ln G* by G′/G*, and one in ln G″ by iG″/G*.
    of_storage = np.cos(y.imag) * np.exp(-1j * y.imag)
    of_loss = 1 - of_storage
    count = min(MOST_WAVES, x.size // 2, round(WAVES_PER_DECADE * span / DECADE)) + 1
    k = np.pi / span * np.arange(count)
    # The spectrum of a process whose correlation falls exponentially with distance.
    power = np.where(k, 4, 2) * CORRELATION_LENGTH / span / (1 + (k * CORRELATION_LENGTH) ** 2)
    waves = np.cos(below_top[:, None] * k) * np.sqrt(power)
    drift = DRIFT_PER_OFFSET * (below_top / span - 0.5)
    return {
        "offset": np.column_stack([np.full(x.size, 1j), drift]),
        "late drift": np.exp(x[0] - x + 0j)[:, None],  # the time spent goes as the period
        "loss scale": of_loss[:, None],
        "inertia": np.exp(y[-1].real - y - 2 * below_top)[:, None],
        "magnitude": waves + 0j,
        "moduli": np.hstack([waves * of_storage[:, None], waves * of_loss[:, None]]),
        "phase": 1j * waves,
    }


def _white_part(curve: CausalCurve) -> Noise:
    """The curve's noise without its autocorrelated part, judged by the steps between neighbours."""
    noise = replace(curve.noise, inflation=1)
    z = noise.channels(curve.residual) * np.sqrt(noise.precision)
    white = np.mean(np.diff(z) ** 2) / 2 / max(np.mean(z**2), np.finfo(float).tiny)
    return replace(noise, variance=noise.variance * np.clip(white, LEAST_WHITE, 1))


def _sized(
    groups: Mapping[str, Complexes],
    terms: Complexes,
    plain: CausalCurve,
    before: Mapping[str, float],
    least: Mapping[str, float],
) -> dict[str, float]:
    """The likeliest size of each group in turn, given the others. Those of size 0 are dropped."""
    noise, factor = plain.noise, plain.covariance_factor
    errors, design = noise.whiten(np.hstack(list(groups.values()))), noise.whiten(terms)
    # What the curve cannot take up of each error, or takes up only against its prior.
    taken = factor @ ((design @ factor).T @ errors)
    visible = np.vstack([errors - design @ taken, taken / np.sqrt(plain.prior)[:, None]])
    gram, score = visible.T @ visible, errors.T @ noise.whiten(plain.residual[:, None])[:, 0]
    names = np.repeat(list(groups), [group.shape[1] for group in groups.values()])
    size = np.array([before.get(name, 0.0) for name in names])
    largest = MOST_HIDDEN * np.sqrt(np.mean(np.abs(plain.residual) ** 2))

    @cache
    def likeliest(name: str) -> tuple[float, float]:
        own, others = names == name, (names != name) & (size > 0)
        information, pull = gram[own][:, own], score[own]
        if others.any():
            shared = gram[others][:, own]
            inner = gram[others][:, others] + np.diag(size[others] ** -2)
            explained = np.linalg.solve(inner, shared).T
            information, pull = information - explained @ shared, pull - explained @ score[others]
        values, vectors = np.linalg.eigh(information)
        fault = name in FAULTS
        choices = np.minimum(FAULT_SIZES if fault else PROCESS_SIZES, largest)
        variance = choices[:, None] ** 2
        spread = 1 + variance * np.maximum(values, 0)
        gain = (variance * (pull @ vectors) ** 2 / spread - np.log(spread)).sum(1)
        gain -= FAULT_EVIDENCE if fault else PROCESS_EVIDENCE
        return float(gain.max()), float(choices[gain.argmax()])

    for name in (*sorted(FAULTS, key=likeliest, reverse=True), *PROCESSES):
        gain, best = likeliest(name)
        chosen = max(best * (gain > 0), least.get(name, 0.0))
        if (size[names == name] != chosen).any():
            size[names == name] = chosen
            likeliest.cache_clear()
    return {str(name): float(s) for name, s in zip(names, size, strict=True) if s}
