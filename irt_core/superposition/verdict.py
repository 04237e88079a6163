"""Whether superposition holds, and what a user should know of the shifts, in words."""

from collections.abc import Sequence

import numpy as np

from irt_core.arrays import Flags, Floats
from irt_core.data.summary import Badge
from irt_core.superposition.alignment import NEGLIGIBLE_MISFIT, Alignment, gaps
from irt_core.superposition.grading import Grading
from irt_core.superposition.in_time.alignment import TimeAlignment
from irt_core.superposition.isotherms import Isotherm, named

IN_DOUBT = (
    "The master curve is in doubt: with these shifts, some isotherms do not superpose or overlap."
)
VERTICAL = {
    "fitted": "Vertical shifts were fitted, within bounds around the change of ρT.",
    "density": "Vertical shifts follow ρT, with the expansion that is usual for a polymer melt.",
    "none": "No vertical shifts were made.",
}


def verdict(alignment: Alignment, grading: Grading, error: Floats) -> tuple[str, str]:
    """The grade in a sentence and, unless superposition holds, how the shifts were found.

    `error` has the standard deviation of each shift, in decades.
    """
    breaking, count = grading.breaking, len(alignment.isotherms)
    usual, largest = _rounded(2 * np.median(error[error > 0])), _rounded(2 * error.max())
    if grading.grade == "holds":
        return (
            f"Superposition holds: the {count} isotherms fall on one curve, and every shift is "
            f"known within {largest} decades."
        ), ""
    outcome = "fails" if grading.grade == "fails" else "is approximate"
    headline = (
        f"{'With your shifts, s' if grading.of_own_shifts else 'S'}uperposition {outcome} for "
        f"{named(alignment.isotherms, breaking)}, {_size(grading.worst)}."
    )
    band = ["The band of the relaxation modulus carries that misfit."] * (
        grading.grade == "approximate"
    )
    if grading.of_own_shifts:
        return headline, " ".join(band)
    method = (
        "The shifts are the conventional ones, from the magnitude of the modulus alone"
        if alignment.magnitude_only
        else "The shifts are the best for the whole curve"
        if isinstance(alignment, TimeAlignment)
        else "The shifts are the best for both moduli"
    )
    if alignment.from_both.any():
        method += f" except on the plateau, at {named(alignment.isotherms, alignment.from_both)}"
    worst = f", and by {largest} for {alignment.isotherms[error.argmax()].name}" * (
        largest != usual
    )
    uncertain = f"{method}; they are uncertain by about {usual} decades{worst}."
    return headline, " ".join([*band, uncertain])


def _size(misfit: complex) -> str:
    """Those parts of a misfit that are not negligible, or else the larger."""
    ratio, angle = np.exp(min(misfit.real, 99)), _rounded(np.degrees(misfit.imag))
    modulus = (
        f"{_rounded(100 * misfit.real)} %" if ratio < 1.5 else f"a factor of {_rounded(ratio)}"
    )
    sizes = {
        f"{modulus} in the modulus": misfit.real / NEGLIGIBLE_MISFIT[0],
        f"{angle}° in the phase angle": misfit.imag / NEGLIGIBLE_MISFIT[1],
    }
    least = min(1, max(sizes.values()))
    return "by up to " + " and ".join(words for words, excess in sizes.items() if excess >= least)


def grade_finding(grading: Grading, breaking: Flags, words: str) -> Badge:
    """The grade as a finding. `breaking` is in the order in which the sweeps were given."""
    if grading.grade == "holds":
        return Badge("Superposes", "good", words, code="superposes")
    values = {
        "breaking": tuple(np.flatnonzero(breaking).tolist()),
        "modulus": grading.worst.real,
        "phase": float(np.degrees(grading.worst.imag)),
    }
    if grading.grade == "fails":
        return Badge("Does not superpose", "bad", words, code="superposition_fails", values=values)
    return Badge(
        "Superposes approximately",
        "caution",
        words,
        code="superposition_approximate",
        values=values,
    )


def too_short_notes(alignment: Alignment, names: Sequence[str]) -> tuple[str, ...]:
    """One for each sweep that has too few points to be used."""
    return tuple(
        f"{names[n]} was excluded automatically. {reason}"
        for n, reason in alignment.too_short.items()
    )


def gap_warnings(alignment: Alignment, ln_a_t: Floats) -> tuple[str, ...]:
    """One for each pair of neighbours that do not overlap at these ln a."""
    names = [isotherm.name for isotherm in alignment.isotherms]
    return tuple(
        f"{names[below]} and {names[above]} do not overlap: {_rounded(width)} decades lie between "
        "them, so their distance rests on the curve's shape. Measure an isotherm in between."
        for below, above, width in gaps(alignment.isotherms, ln_a_t)
    )


def vertical_notes(alignment: Alignment) -> tuple[str, ...]:
    """What was done vertically, and where that was not enough."""
    made, notes = VERTICAL[alignment.vertical], []
    if alignment.vertical == "fitted" and not np.ptp(alignment.ln_b_t):
        made = VERTICAL["none"] + " Fitted ones could hide a failure." * alignment.magnitude_only
    elif alignment.vertical == "fitted" and alignment.temperature is None:
        made = "Vertical shifts were fitted."
    if alignment.unphysical.any():
        notes.append(
            f"{named(alignment.isotherms, alignment.unphysical)} would need a larger vertical "
            "shift than temperature can explain. Check the gap and the geometry, and whether the "
            "sample crystallised, melted or slipped."
        )
    return (made, *notes)


def isotherm_notes(isotherms: Sequence[Isotherm]) -> tuple[str, ...]:
    """The notes of the sweeps, each once, after the names of those that it concerns."""
    notes = dict.fromkeys(note for isotherm in isotherms for note in isotherm.notes)
    concerned = {note: np.array([note in i.notes for i in isotherms]) for note in notes}
    return tuple(f"For {named(isotherms, marked)}: {note}" for note, marked in concerned.items())


def _rounded(value: float) -> str:
    return f"{float(f'{value:.2g}' if value >= 0.1 else f'{max(value, 0.001):.1g}'):g}"
