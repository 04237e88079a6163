"""The equilibrium modulus of a time-domain test that plainly reaches it.

G′ levels off a decade or two later than G(t) does, so the sweep from a short test does not show a
plateau that its rows do.
"""

import numpy as np
from scipy.special import stdtrit

from irt_core.arrays import Floats
from irt_core.data.summary import Badge

SPANS = (1.6, 4.0, 10.0)  # the ratios of times in the last stretch; noise calls for a longer one
FLATTEST = 0.025  # the log–log slope there, with its 95 % interval
# The slope before that stretch is this many times the slope within it. A weak power law's is not.
LEVELLED = 10.0
LEAST_CHANGE = 0.05  # in ln G, before that stretch
LEAST_UNCERTAINTY = 0.01  # of the plateau
SLOW_TAIL = 3.0  # in ln t: how far the last slope is taken to go on, for the uncertainty


def plateau(time: Floats, modulus: Floats) -> tuple[Badge, ...]:
    """A finding, if the sorted rows of G(t) or of 1/J(t) fall and then stay level."""
    time, modulus = time[time > 0], modulus[time > 0]
    starts = {float(time[time <= time[-1] / span].max(initial=time[0])) for span in SPANS}
    found = [finding for start in sorted(starts) if (finding := _level_from(start, time, modulus))]
    return tuple(sorted(found, key=lambda finding: finding.values["half_width"])[:1])


def _level_from(start: float, time: Floats, modulus: Floats) -> Badge | None:
    """The plateau, if a line through the rows from `start` on is level on logarithmic axes."""
    last = time >= start
    if last.all() or (modulus[last] <= 0).any():
        return None
    x, y = np.log(time[last] / time[-1]), np.log(modulus[last])
    line = np.polyfit(x, y, 1)
    slope, level = abs(line[0]), float(np.exp(line[1]))
    if (freedom := x.size - 2) > 1:
        variance = np.sum((y - np.polyval(line, x)) ** 2) / freedom / (x.size * x.var())
        slope += stdtrit(freedom, 0.975) * np.sqrt(variance)
    change = np.log(max(modulus[0] / level, 1))
    if (
        not slope < min(FLATTEST, change / np.log(start / time[0]) / LEVELLED)
        or change < LEAST_CHANGE
    ):
        return None
    half_width = level * float(np.hypot(LEAST_UNCERTAINTY, SLOW_TAIL * slope))
    detail = f"The modulus stays at {level:.3g} Pa from {start:.3g} s to the end of the test."
    values = {"modulus": level, "half_width": half_width}
    return Badge("Plateau reached", "note", detail, code="plateau_reached", values=values)
