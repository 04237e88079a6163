"""Resonances, found so that they can be subtracted before smoothing and put back on the nodes.

A smoother would blunt a sharp peak, and a few points across one are too few to interpolate.
Whatever the fit misses stays in the remainder, so nothing is forced on the data.

The poles are fitted by variable projection (Golub and Pereyra, 1973): the strengths are solved for
at each trial.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.optimize import least_squares

from irt_core.arrays import Complexes, Floats

MOST = 8
FEWEST_ROWS = 12
MOST_ROWS = 1500
BROADEST = 0.8  # the damping ratio above which a smoother does as well
FAINTEST = 2e-3  # of |F|
GAIN = 3.0  # by which a resonance must cut the squared residuals around it
PEAK_WIDTHS = 3  # how far those reach, in units of ζ
LEAST_PROGRESS = 0.8  # an unconvincing resonance that leaves more of the residuals ends the search
MOST_EVALUATIONS = 30  # in one Levenberg–Marquardt fit of the poles
WIDEST_GAP = 30  # between the rows around a resonance, in units of its ζ
SPACING, MARGIN = 1.1, 1.5  # in ln ω: of the background's relaxations, and beyond the sweep
LEAST_STEP = 1e-6  # in ln ω


@dataclass(frozen=True)
class Resonance:
    """(a + b·u)/(1 + 2ζu + u²) with u = iω/ω₀, and the relative `error` of its strength."""

    log_omega: float
    damping: float
    a: float
    b: float
    error: float

    def __call__(self, x: Floats) -> Complexes:
        """Its share of F at x = ln ω."""
        return np.array([self.a, self.b]) @ _shapes(x, self.log_omega, self.damping)

    def standard_deviation(self, time: Floats) -> Floats:
        """The standard deviation of its share of the kernel."""
        omega = np.exp(self.log_omega)
        decay = self.damping * omega * time
        return self.error * np.hypot(self.a, self.b) * omega * np.hypot(1, decay) * np.exp(-decay)


def find_resonances(x: Floats, value: Complexes) -> tuple[Resonance, ...]:
    """Add one at a time, where relaxations of either sign leave the largest residual."""
    rows = np.flatnonzero(np.diff(x, prepend=-np.inf) > LEAST_STEP)
    rows = rows[:: -(-rows.size // MOST_ROWS)]
    x, value = x[rows], value[rows]
    if x.size < FEWEST_ROWS:
        return ()
    size = maximum_filter1d(np.abs(value), 3) + 1e-30 * np.abs(value).max()

    def weighted(rows: Complexes) -> Floats:
        return np.concatenate([(rows / size).real, (rows / size).imag], axis=-1).T

    background = np.linalg.qr(weighted(_relaxations(x)))[0]

    def unexplained(rows: Complexes) -> Floats:
        columns = weighted(rows)
        return columns - background @ (background.T @ columns)

    target = unexplained(value)

    def solve(poles: Floats) -> tuple[Floats, Floats, Floats]:
        pairs = poles.reshape(-1, 2)
        design = unexplained(np.concatenate([_shapes(x, *_bounded(x, pole)) for pole in pairs]))
        strengths = np.linalg.lstsq(design, target)[0].astype(float)
        return target - design @ strengths, strengths, design

    def residuals(poles: Floats) -> Floats:
        return solve(poles)[0]

    # Overlapping resonances may convince only together, so one failure is carried for a turn.
    poles = found = np.zeros(0)
    power = after = _per_row(target)
    while found.size < min(2 * MOST, x.size // 3, poles.size + 4) and after.max() > FAINTEST**2:
        peak = int(after.argmax())
        step = np.gradient(x)[peak]
        starts = [
            np.r_[found, x[peak] + shift * step, np.log(damping)]
            for shift, damping in product((-0.5, 0.5), np.geomspace(min(step / 2, 0.4), 0.5, 4))
        ]
        start = min(starts, key=lambda trial: np.sum(residuals(trial) ** 2))
        found = least_squares(residuals, start, method="lm", max_nfev=MOST_EVALUATIONS).x
        previous, after = after, _per_row(residuals(found))
        new = found[poles.size :].reshape(-1, 2)
        if all(_convincing(x, power, after, *_bounded(x, pole)) for pole in new):
            poles, power = found, after
        elif after.sum() > LEAST_PROGRESS * previous.sum():
            break
    if not poles.size:
        return ()
    _, strengths, design = solve(poles)
    resonances = []
    for k, pole in enumerate(poles.reshape(-1, 2)):
        pair = slice(2 * k, 2 * k + 2)
        signal = _per_row(design[:, pair] @ strengths[pair])
        error = np.sqrt(signal @ power) / signal.sum()
        a, b = strengths[pair]
        resonances.append(Resonance(*_bounded(x, pole), a, b, error))
    return tuple(r for r in resonances if r.damping < BROADEST)


def _shapes(x: Floats, log_omega: float, damping: float) -> Complexes:
    u = 1j * np.exp(x - log_omega)
    return np.array([np.ones(x.size), u]) / (1 + 2 * damping * u + u * u)


def _bounded(x: Floats, pole: Floats) -> tuple[float, float]:
    """ln ω₀ and ζ from the fit's free variables: inside the sweep, and wide enough to be seen."""
    log_omega = min(max(pole[0], x[0]), x[-1])
    row = min(max(int(np.searchsorted(x, log_omega)), 1), x.size - 1)
    return log_omega, max(np.exp(min(pole[1], 0.0)), min((x[row] - x[row - 1]) / WIDEST_GAP, 0.5))


def _relaxations(x: Floats) -> Complexes:
    """A constant, the terms in ω and 1/ω, and two relaxations a decade."""
    count = min(round((x[-1] - x[0]) / SPACING) + 4, x.size)
    centres = np.linspace(x[0] - MARGIN, x[-1] + MARGIN, count)
    u = 1j * np.exp(x - x[0])
    return np.array([np.ones(x.size), u, 1 / u, *(1 / (1 + 1j * np.exp(x - centres[:, None])))])


def _per_row(residual: Floats) -> Floats:
    return (residual.reshape(2, -1) ** 2).sum(0)


def _convincing(x: Floats, before: Floats, after: Floats, log_omega: float, damping: float) -> bool:
    """Whether the rows around it improve, the worst of them apart: one outlier is no resonance."""
    distance = np.abs(x - log_omega)
    near = distance <= max(PEAK_WIDTHS * damping, np.sort(distance)[FEWEST_ROWS - 1])
    gain = np.sort(before[near])[:-1].sum() > GAIN * after[near].sum()
    return bool(gain and damping < BROADEST and x[0] < log_omega < x[-1])
