"""The outcome of the Kramers–Kronig check, and words that the verdicts share."""

from dataclasses import KW_ONLY, dataclass

import numpy as np

from irt_core.arrays import Floats
from irt_core.data.measurements import Spectrum
from irt_core.data.rounding import two_figures
from irt_core.data.summary import Badge

SLIGHT = 0.02  # a disagreement below this is not worth a number on the badge
NOTABLE = 0.07  # and a pass with more than this is no good news


@dataclass(frozen=True, eq=False)
class Consistency:
    """The Kramers–Kronig check of a sweep. Arrays have a value for each frequency in use.

    Attributes
    ----------
    storage_residual, loss_residual : ndarray
        (measured − causal)/|G*|.
    scatter : float
        The standard deviation that noise alone gives the residuals.
    disagreement, tolerance : ndarray
        How far the two moduli set G(t) apart at t = 1/ω, as a fraction, and how far they may. The
        sweep has `passed` if the first stays within the second.
    gross : bool
        Whether the moduli cannot belong to one material at all, as with a wrong column or unit.
    applies : bool
        False for moduli that are causal by construction.
    """

    passed: bool
    verdict: str
    omega: Floats
    storage_residual: Floats
    loss_residual: Floats
    scatter: float
    _: KW_ONLY
    disagreement: Floats
    tolerance: Floats
    gross: bool = False
    applies: bool = True

    @property
    def effect(self) -> float:
        """The largest disagreement, as a fraction of G(t)."""
        return float(np.abs(self.disagreement).max())

    @property
    def badge(self) -> Badge:
        """The verdict at a glance."""
        if not self.applies:
            return Badge("Check does not apply", "note", self.verdict)
        if not self.passed and (np.abs(self.disagreement) <= self.tolerance).all():
            return Badge("Cannot be checked", "bad", self.verdict)
        if self.gross:
            return Badge("Moduli inconsistent", "bad", self.verdict)
        if not self.passed:
            return Badge(f"Moduli disagree by {percent(self.effect)}", "caution", self.verdict)
        within = f" within {percent(self.effect)}" if self.effect > SLIGHT else ""
        return Badge(
            f"Consistent{within}", "good" if self.effect < NOTABLE else "note", self.verdict
        )


def further(spectrum: Spectrum) -> str:
    """What would take this sweep to longer times."""
    if spectrum.uncertainty is None:
        return "measure to lower frequency"
    if spectrum.uncertainty.causal:
        return "record for longer"
    return "measure to lower frequency or at a higher temperature"


def percent(fraction: float) -> str:
    """To two figures, such as '4.2 %'."""
    return f"{two_figures(100 * fraction)} %"
