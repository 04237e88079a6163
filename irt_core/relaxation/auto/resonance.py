"""Let resonances into the curve, where the data insists on them.

A ringing G(t) gives G* complex poles and zeros, which the bends of the basis cannot imitate. They
are found by forward selection: the best of a table of candidates is added, then all are moved to
where they fit best. They stay only if they remove nearly all of the misfit.
"""

from dataclasses import replace

import numpy as np

from irt_core.arrays import Floats
from irt_core.relaxation.auto.basis import DECADE, Basis, resonant_term
from irt_core.relaxation.auto.misfit import autocorrelation_score, local_misfit, systematic
from irt_core.relaxation.auto.noise import FLOOR, Noise
from irt_core.relaxation.auto.passive import modes
from irt_core.relaxation.auto.points import Points
from irt_core.relaxation.auto.smoothing import CausalCurve, constrain, first_prior, smooth, solve

MOST_RESONANCES = 6
DAMPINGS = np.geomspace(0.02, 0.8, 8)
OFFSETS = np.append(np.linspace(-2, 2, 16), np.linspace(-0.2, 0.2, 11))  # from the worst misfit
NEGLIGIBLE = 5e-5  # of |G*|: a smaller misfit starts no search
LEAST_AUTOCORRELATION = 0.5  # as a z-score; low, because it only starts the search
DECISIVE = 16  # fall in deviance for each resonance, which has three free numbers
MOVES = 6  # Gauss–Newton steps after each new resonance
ANNEALING = 4  # the greatest factor by which the noise's variance falls in one move
LARGEST_MOVE = 0.7  # of the position in units of ζ, and of ln ζ
LEAST_SQUARED_STRENGTH = 1e-6  # keeps a resonance of no strength from moving at random
LARGEST_DAMPING = 0.95  # at 1 the term vanishes
WIDEST_GAP = 8  # between the points around a resonance, in units of its ζ
TRUSTED_WEIGHT = 0.5

INSIDE = 1.0  # in ln ω: how far from the edges a resonance must lie to count as the material's
# Residuals are scatter if nearly all are within so many times their median, or this part of |G*|.
NEARLY_ALL, SCATTER_RATIO, SLIGHT_RESIDUAL = 0.95, 4, 0.02
LARGEST_LASTING = 0.01  # and if no more than this part of |G*| is autocorrelated

# The search is slow in a master curve. It is not made where relaxation modes, at up to so many
# points, leave under so many times the curve's residuals, and none of those is this part of |G*|.
MASTER_SPAN = 7.5 * DECADE
MOST_TESTED, PASSIVE_RATIO, CLEAR_RESONANCE = 100, 1.5, 0.15
REACH = 3.0  # in ln ω, of the misfit that a resonance leaves
MISFIT_GAIN = 4  # the factor by which the resonances must lower the misfit
# After the first few, the search goes on only while each resonance leaves this share at most.
FREE_TRIALS, LEAST_PROGRESS = 1, 0.85


def with_resonance(points: Points, plain: CausalCurve) -> CausalCurve:
    """`plain`, or a curve with resonant terms that removes a misfit which `plain` leaves."""
    if plain.basis.resonances.size or not _unexplained(plain):
        return plain
    misfit = systematic(plain.residual)
    if _far_misfit(points, plain) > misfit / MISFIT_GAIN or _relaxing_master_curve(points, plain):
        return plain
    # The learnt noise has made room for the misfit, so the search uses an even one.
    weight = _lone_outliers(plain.noise.weight)
    best = plain
    even = Noise(np.zeros(weight.size), np.full((2, weight.size), _variance(plain, weight)), weight)
    search = _fit(points, plain.basis, even)
    for count in range(1, MOST_RESONANCES + 1):
        basis = _with_candidate(points, search)
        if basis is None:
            break
        for _ in range(MOVES):
            # The noise falls by degrees, or a poor start would be fitted too well to move.
            variance = np.maximum(search.noise.variance / ANNEALING, _variance(search, weight))
            search = _fit(points, basis, replace(even, variance=variance))
            basis = _moved(points, search)
        left = systematic(search.residual * weight)
        # Half of any smooth error is causal and could be fitted, so most of the misfit must go.
        if left < misfit / MISFIT_GAIN:
            curve = smooth(points, basis, search.noise)
            added = count - best.basis.resonances.size
            if curve.deviance < best.deviance - DECISIVE * added:
                best = curve
            if not _unexplained(curve):
                break
        elif count > FREE_TRIALS and left > misfit * LEAST_PROGRESS ** (count - FREE_TRIALS):
            break
    return best


def own_resonance(points: Points, curve: CausalCurve) -> bool:
    """Whether the curve's resonances are the material's: well inside, and leaving only scatter."""
    where = curve.basis.resonances
    inside = (points.x[0] + INSIDE < where) & (where < points.x[-1] - INSIDE)
    return bool(where.size and inside.all()) and scatter_only(curve)


def scatter_only(curve: CausalCurve) -> bool:
    """Whether the curve follows every part of the sweep to within the scatter of the whole."""
    usual, large = np.quantile(np.abs(curve.residual), [0.5, NEARLY_ALL])
    even = large < max(SCATTER_RATIO * usual, SLIGHT_RESIDUAL)
    return bool(even and systematic(curve.residual) < max(LARGEST_LASTING, usual / 2))


def _unexplained(curve: CausalCurve) -> bool:
    return (
        systematic(curve.residual) > NEGLIGIBLE
        and autocorrelation_score(curve.residual) > LEAST_AUTOCORRELATION
    )


def _far_misfit(points: Points, curve: CausalCurve) -> float:
    """The misfit that is left if none remains near its two worst places: a resonance is local."""
    local, far = local_misfit(curve.residual), np.ones(points.x.size, bool)
    for _ in range(2):
        far &= np.abs(points.x - points.x[(local * far).argmax()]) > REACH
    return systematic(curve.residual * far)


def _relaxing_master_curve(points: Points, curve: CausalCurve) -> bool:
    """Whether the sweep is very wide, and modes that cannot ring follow it as well as the curve."""
    if np.ptp(points.x) < MASTER_SPAN or np.abs(curve.residual).max() > CLEAR_RESONANCE:
        return False
    some = slice(None, None, 1 + points.x.size // MOST_TESTED)
    x, y = points.x[some], points.y[some]
    left = modes(x, y, y.real).fit(np.ones(x.size, bool))[1]
    return bool(np.linalg.norm(left) < PASSIVE_RATIO * np.linalg.norm(curve.residual[some]))


def _lone_outliers(weight: Floats) -> Floats:
    """`weight` where both neighbours are trusted, and 1 elsewhere: a run may be a resonance."""
    padded = np.pad(weight, 1, constant_values=1)
    return np.where(np.minimum(padded[:-2], padded[2:]) > TRUSTED_WEIGHT, weight, 1)


def _variance(curve: CausalCurve, weight: Floats) -> float:
    return float(np.mean(weight * np.abs(curve.residual) ** 2) / 2 + FLOOR**2)


def _fit(points: Points, basis: Basis, noise: Noise) -> CausalCurve:
    return solve(points, basis, basis.terms(points.x), first_prior(basis), noise)


def _with_candidate(points: Points, curve: CausalCurve) -> Basis | None:
    """The basis with the one resonance that lowers the deviance most; None if none does."""
    basis, noise = curve.basis, curve.noise
    worst = points.x[local_misfit(curve.residual * noise.weight).argmax()]
    where, damping = (grid.ravel() for grid in np.meshgrid(worst + OFFSETS, DAMPINGS))
    where, damping = _resolvable(points, where, damping)
    candidates = noise.whiten(resonant_term(points.x, where, damping))
    projection = candidates.T @ (noise.whiten(basis.terms(points.x)) @ curve.covariance_factor)
    # The posterior precision of each candidate's coefficient, whose prior variance is 1.
    precision = (candidates**2).sum(0) - (projection**2).sum(1) + 1
    gain = (noise.whiten(curve.residual[:, None])[:, 0] @ candidates) ** 2 / precision
    k = gain.argmax()
    if gain[k] < DECISIVE / 2:
        return None
    return Basis(
        basis.knots, np.append(basis.resonances, where[k]), np.append(basis.dampings, damping[k])
    )


def _moved(points: Points, curve: CausalCurve) -> Basis:
    """One bounded Gauss–Newton step in the position and the damping of each resonance."""
    basis = curve.basis
    if basis.resonances.size > 1:  # a true zero has the strength 1, and a pole −1
        for row in np.eye(basis.size)[basis.bends.stop :][: basis.resonances.size]:
            curve, _ = constrain(curve, row, np.copysign(1, row @ curve.coefficients))
    strength, shift, widening = curve.coefficients[basis.bends.stop :].reshape(3, -1)
    step = np.array([shift, widening]) * strength / (strength**2 + LEAST_SQUARED_STRENGTH)
    shift, widening = np.clip(step, -LARGEST_MOVE, LARGEST_MOVE)
    where, damping = _resolvable(
        points, basis.resonances + shift * basis.dampings, basis.dampings * np.exp(widening)
    )
    return replace(basis, resonances=where, dampings=damping)


def _resolvable(points: Points, where: Floats, damping: Floats) -> tuple[Floats, Floats]:
    """Resonances kept inside the data, and wide enough not to hide between two points."""
    where = where.clip(points.x[0], points.x[-1])
    gap = np.diff(points.x)[np.searchsorted(points.x[1:-1], where)]
    return where, np.maximum(damping, gap / WIDEST_GAP).clip(DAMPINGS[0], LARGEST_DAMPING)
