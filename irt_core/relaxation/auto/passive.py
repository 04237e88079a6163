"""How well a material that only relaxes can follow some points: a generalised Maxwell model.

A causal curve can follow an instrument's resonance, so causality alone does not find one. Modes of
positive strength cannot. They are fitted by non-negative least squares (Lawson and Hanson, "Solving
Least Squares Problems", 1974), serve only to judge the points, and never enter G(t).
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from irt_core.arrays import Complexes, Flags, Floats
from irt_core.relaxation.auto.basis import DECADE

MODE_SPACING, MODE_MARGIN = DECADE / 6, DECADE
MOST_MODES = 120
# A constant error in the phase, or a steady drift, belongs to no one end and is for the check to
# judge. So the fit may turn the phase, at the cost of one residual of this share of the angle.
TURN_PENALTY = 0.3
MOST_ITERATIONS = 3000


@dataclass(frozen=True, eq=False)
class PassiveModes:
    """The columns of the model and the measured G*, a row for each point, over the point's size."""

    x: Floats
    rates: Floats  # ln(1/τ) of the first columns; a spring, a dashpot and two turns follow
    columns: Complexes
    measured: Complexes

    def fit(self, used: Flags, *further: Floats | Complexes) -> tuple[Floats, Complexes]:
        """The strengths of any `further` columns, and the residuals of the points in use."""
        x, measured = self.x[used], self.measured[used]
        near = np.ones(self.columns.shape[1], bool)
        near[: self.rates.size] = np.abs(self.rates - (x[0] + x[-1]) / 2) <= (
            (x[-1] - x[0]) / 2 + MODE_MARGIN
        )
        columns = np.column_stack([self.columns[:, near], *further])[used]
        own = np.count_nonzero(near)
        design = np.vstack([columns.real, columns.imag, np.zeros(columns.shape[1])])
        design[-1, own - 2 : own] = TURN_PENALTY
        norms = np.sqrt(np.vecdot(design.T, design.T))
        target = np.concatenate([measured.real, measured.imag, [0]])
        strengths = nnls(design / norms, target, maxiter=MOST_ITERATIONS)[0] / norms
        return strengths[own:], measured - columns @ strengths


def modes(x: Floats, y: Complexes, log_size: Floats) -> PassiveModes:
    """The model for ln G* = y at ln ω = x. Residuals are in parts of exp(`log_size`)."""
    reach = x[-1] - x[0] + 2 * MODE_MARGIN
    rates = np.arange(0, reach, max(MODE_SPACING, reach / MOST_MODES)) + x[0] - MODE_MARGIN
    measured, weight = np.exp(y - log_size), np.exp(log_size[-1] - log_size)
    relaxing = 1 / (1 - 1j * np.exp(rates - x[:, None]))
    columns = np.column_stack([relaxing, np.ones(x.size), 1j * np.exp(x - x[-1])]) * weight[:, None]
    return PassiveModes(
        x, rates, np.column_stack([columns, 1j * measured, -1j * measured]), measured
    )
