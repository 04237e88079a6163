"""The outcome of the Kramers–Kronig check, and words that the verdicts share."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np

from irt_core.arrays import Floats
from irt_core.data.measurements import Spectrum
from irt_core.data.rounding import two_figures
from irt_core.data.summary import Badge, Level

SLIGHT = 0.02  # a disagreement below this is not worth a number on the badge
NOTABLE = 0.07  # and a pass with more than this is no good news
LARGEST_APPROXIMATE = 0.2  # a sweep that fails by more than this is graded inconsistent

Grade = Literal["consistent", "approximate", "inconsistent", "unchecked"]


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
    advice : str
        The next thing to try after a failure. The `verdict` ends with it.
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
    advice: str = ""

    @property
    def effect(self) -> float:
        """The largest disagreement, as a fraction of G(t)."""
        return float(np.abs(self.disagreement).max())

    @property
    def grade(self) -> Grade:
        """A pass is "consistent"; a failure is "approximate" or "inconsistent", by its size."""
        if not self.applies:
            return "unchecked"
        if self.passed:
            return "consistent"
        if (np.abs(self.disagreement) <= self.tolerance).all():
            return "unchecked"
        return "inconsistent" if self.gross or self.effect > LARGEST_APPROXIMATE else "approximate"

    @property
    def shortfall(self) -> str:
        """The clause of a verdict for a sweep that has not passed."""
        if self.grade == "unchecked":
            return "too few points are valid to check it"
        disagree = f"the moduli disagree with each other by ±{percent(self.effect)}"
        if self.grade == "approximate":
            return f"{disagree}, and the band is widened for that"
        return f"{disagree}, so the error may exceed the band"

    @property
    def badge(self) -> Badge:
        """The verdict at a glance."""
        words, values = self.verdict, {"disagreement": self.effect, "scatter": self.scatter}
        if not self.applies:
            return Badge("Causal by construction", "note", words, code="check_not_applicable")
        if self.grade == "unchecked":
            return Badge("Cannot be checked", "bad", words, code="check_impossible")
        if self.gross:
            label = "Moduli inconsistent"
            return Badge(label, "bad", words, code="moduli_inconsistent", values=values)
        if not self.passed:
            label = f"Moduli disagree by {percent(self.effect)}"
            worry: Level = "caution" if self.grade == "approximate" else "bad"
            return Badge(label, worry, words, code="moduli_disagree", values=values)
        label = (
            f"Consistent within {percent(self.effect)}" if self.effect > SLIGHT else "Consistent"
        )
        level: Level = "good" if self.effect < NOTABLE else "note"
        return Badge(label, level, words, code="consistent", values=values)


def further(spectrum: Spectrum) -> str:
    """What would take this sweep to longer times."""
    if spectrum.derived_from == "time_domain":
        return "record for longer"
    if spectrum.derived_from == "isotherms":
        return "measure to lower frequency or at a higher temperature"
    return "measure to lower frequency"


def in_doubt(spectrum: Spectrum) -> str:
    """The clause of a verdict for a sweep that has warnings."""
    subject = "master curve" if "master_curve_in_doubt" in spectrum.doubts else "sweep"
    return f"the {subject} is in doubt, so the error may exceed the band"


def percent(fraction: float) -> str:
    """To two figures, such as '4.2 %'."""
    return f"{two_figures(100 * fraction)} %"
