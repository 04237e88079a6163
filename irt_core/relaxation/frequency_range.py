"""What a result says about its frequency range: the one in use, and a better one to try."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context

import numpy as np

from irt_core.data.measurements import Spectrum
from irt_core.data.selection import usable_rows
from irt_core.data.summary import Badge, Remedy
from irt_core.data.viscosity import SAME_FREQUENCY
from irt_core.numerics.threads import one_thread
from irt_core.relaxation.auto.fitting import fit

Range = tuple[float, float]
"""The lowest and the highest ω, in rad/s."""

FIGURES = 4  # of a limit that a remedy sets
TAKE_BACK = "take back the lowest frequencies, which you excluded"


def in_words(edges: Range) -> str:
    """Such as '0.1 to 31.6 rad/s'."""
    return f"{_rounded(edges[0])} to {_rounded(edges[1])} rad/s"


def part_of_the_sweep(spectrum: Spectrum, edges: Range) -> str:
    """A range in words, beside that of all the usable points."""
    low, high = spectrum.omega[usable_rows(spectrum)[[0, -1]]].tolist()
    part = "the whole sweep" if edges == (low, high) else f"of {in_words((low, high))}"
    return f"{in_words(edges)}, {part}."


def low_end_excluded(spectrum: Spectrum, left_out: tuple[int, ...]) -> bool:
    """Whether the user has excluded the lowest usable frequency."""
    rows = usable_rows(spectrum)
    lowest = rows[spectrum.omega[rows] == spectrum.omega[rows[0]]]
    lowest = lowest[np.minimum(spectrum.storage, spectrum.loss)[lowest] >= 0]
    return bool(lowest.size and np.isin(lowest, left_out).all())


@one_thread()
def automatic_range(spectrum: Spectrum, left_out: tuple[int, ...]) -> Range | None:
    """The range that the automatic mode would use or offer, if that excludes any more points."""
    if not spectrum.has_instrument_errors:
        return None
    rows = usable_rows(spectrum)
    found = fit(spectrum, rows[~np.isin(rows, left_out)], search=True)
    narrower = found.window.set_aside and not found.window.exhausted
    return found.passing_range or (found.edges if narrower else None)


def range_remedy(edges: Range, in_use: Range) -> Remedy:
    """The settings that restrict a sweep to `edges`. An end that stays as it is gets no limit."""
    limits = {}
    if edges[0] > in_use[0] * (1 + SAME_FREQUENCY):
        limits["omega_min"] = float(Context(FIGURES, ROUND_FLOOR).create_decimal(repr(edges[0])))
    if edges[1] < in_use[1] * (1 - SAME_FREQUENCY):
        limits["omega_max"] = float(Context(FIGURES, ROUND_CEILING).create_decimal(repr(edges[1])))
    return Remedy(f"Use {in_words(edges)}", limits)


def range_suggested(edges: Range) -> Badge:
    """The finding that the points outside `edges` are in use, and spoil the result."""
    return Badge(
        "Narrower range advised",
        "caution",
        f"The points outside {in_words(edges)} are inconsistent with the rest. Try without them.",
        code="range_suggested",
        values={"omega_min": edges[0], "omega_max": edges[1]},
    )


def _rounded(omega: float) -> str:
    return f"{float(f'{omega:.3g}'):g}"
