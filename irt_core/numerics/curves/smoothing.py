"""A smooth curve through samples, as smooth as their own scatter asks.

The samples are divided by a slowly varying envelope first. That puts every decade on one footing,
as a logarithm would, and lets the curve pass through zero.
"""

from dataclasses import dataclass
from math import ceil

import numpy as np
from scipy.interpolate import BSpline
from scipy.linalg import solve_banded

from irt_core.arrays import Floats
from irt_core.numerics.curves.samples import Samples, scatter
from irt_core.numerics.curves.spline import DEGREE, PenalisedSpline, SplineFit

STEEPEST_ENVELOPE = 3.0  # as a power of the variable whose logarithm is x
ENVELOPE_LENGTH = 0.7  # in x: the envelope does not follow anything shorter
ENVELOPE_POINTS = 8  # in each such length
KNOT_SPACING = 0.12  # in x
FEWEST_INTERVALS, MOST_INTERVALS = 20, 1500
RESOLVED = 1.5  # the χ² a sample that the least penalty must reach, or the knots are too few
REFINEMENT = 3  # the factor by which they then grow
PRECISION = 1e-5  # of the envelope: no sample is taken to be better than this


@dataclass(frozen=True, eq=False)
class SmoothedCurve:
    """The samples, the standard deviation `sigma` of each, and the curve through them."""

    x: Floats
    y: Floats
    count: Floats
    sigma: Floats
    log_envelope: BSpline
    smoother: PenalisedSpline
    fit: SplineFit

    def __call__(self, x: Floats) -> Floats:
        """The curve, held constant beyond the samples."""
        x = np.clip(x, self.x[0], self.x[-1])
        return np.exp(self.log_envelope(x)) * self.fit.spline(x)

    @property
    def noise(self) -> float:
        """The typical scatter, as a fraction of the curve's size."""
        return float(np.median(self.sigma / np.exp(self.log_envelope(self.x))))

    def errors(self, x: Floats, count: int) -> Floats:
        """Rows of the errors that the scatter may have left in the curve; always the same."""
        x = np.clip(x, self.x[0], self.x[-1])
        normal = np.random.default_rng(0).standard_normal((self.fit.spline.c.size, count))
        c = solve_banded((0, DEGREE), self.fit.factor, normal) * np.sqrt(self.fit.variance)
        return np.exp(self.log_envelope(x)) * BSpline(self.fit.spline.t, c, DEGREE)(x).T


def smooth(samples: Samples, strength: float = 0.0) -> SmoothedCurve:
    """The likeliest curve; each unit of `strength` makes its penalty ten times stronger."""
    x = samples.x
    log_envelope = _log_envelope(x, samples.y)
    envelope = np.exp(log_envelope(x))
    z = samples.y / envelope
    sigma = np.maximum(scatter(x, z, samples.count), PRECISION)
    intervals = min(max(FEWEST_INTERVALS, ceil((x[-1] - x[0]) / KNOT_SPACING)), MOST_INTERVALS)
    while True:
        smoother = PenalisedSpline(x, z, sigma**-2, intervals, order=3)
        resolved = smoother.solve(smoother.limits[0]).chi_squared < RESOLVED * x.size
        if resolved or intervals == MOST_INTERVALS:
            break
        intervals = min(REFINEMENT * intervals, MOST_INTERVALS)
    penalty = smoother.likeliest_penalty()
    fit = smoother.solve(np.clip(penalty * 10**strength, *smoother.limits))
    sigma = np.maximum(sigma * np.sqrt(smoother.solve(penalty).variance), PRECISION)
    return SmoothedCurve(x, samples.y, samples.count, sigma * envelope, log_envelope, smoother, fit)


def deviations(samples: Samples) -> Floats:
    """An upper estimate of each sample's standard deviation, without the cost of smoothing."""
    envelope = np.exp(_log_envelope(samples.x, samples.y)(samples.x))
    return envelope * scatter(samples.x, samples.y / envelope, samples.count)


def _log_envelope(x: Floats, y: Floats) -> BSpline:
    """A stiff spline through ln |y|, after its dips have been filled. A power law is its own."""
    size = np.log(np.maximum(np.abs(y), 1e-100 * np.abs(y).max() + 1e-200))
    tilt = STEEPEST_ENVELOPE * (x - x[0])
    forward = np.maximum.accumulate(size + tilt) - tilt
    backward = np.maximum.accumulate((size - tilt)[::-1])[::-1] + tilt
    intervals = ceil((x[-1] - x[0]) / ENVELOPE_LENGTH)
    even = np.linspace(x[0], x[-1], ENVELOPE_POINTS * intervals + 1)
    filled = np.interp(even, x, np.maximum(forward, backward))
    smoother = PenalisedSpline(
        even, filled, np.full(even.size, even[1] - even[0]), intervals, order=2
    )
    return smoother.solve(ENVELOPE_LENGTH**4 / smoother.step**3).spline
