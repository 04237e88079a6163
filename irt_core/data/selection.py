"""Which rows of a sweep are used, and an account of those that are not."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Flags, Floats, Indices
from irt_core.data.measurements import Spectrum
from irt_core.data.summary import Badge
from irt_core.data.viscosity import SAME_FREQUENCY
from irt_core.errors import InputError
from irt_core.settings import FREQUENCY_BOUNDS, Settings

FEWEST_FREQUENCIES = 4
NARROWEST_RATIO = 2.0
WIDEST_DECADES = 50
MODULUS_BOUNDS = (1e-40, 1e40)
BY_YOU = "by you"


@dataclass(frozen=True)
class Abscissa:
    """What rows are measured against, and the remedy if they are too few, close or far apart."""

    plural: str
    unit: str
    if_few: str
    if_narrow: str
    if_wide: str


FREQUENCIES = Abscissa(
    "frequencies",
    "rad/s",
    "Measure more, or exclude fewer.",
    f"Use a range of at least a factor of {NARROWEST_RATIO:g}.",
    "Check the frequency column, or choose a narrower range.",
)


@dataclass(frozen=True, eq=False)
class Selection:
    """The positions of the rows in use, by increasing frequency, and those of the others."""

    rows: Indices
    left_out: tuple[int, ...]
    notes: tuple[str, ...]

    @property
    def findings(self) -> tuple[Badge, ...]:
        """One finding on the points that are not in use, if there are any."""
        return (points_excluded(len(self.left_out), self.notes),) if self.left_out else ()


def points_excluded(count: int, reasons: Iterable[str] = ()) -> Badge:
    """The finding that some points of a sweep are unusable, or were excluded by the settings."""
    label, values = f"{points(count)} excluded", {"count": count}
    return Badge(label, "note", " ".join(reasons), code="points_excluded", values=values)


def select(
    omega: Floats, settings: Settings, flaws: Mapping[str, Flags], fewest: int = FEWEST_FREQUENCIES
) -> Selection:
    """Exclude what the settings ask for and the rows that `flaws` marks, each for its reason."""
    low, high = settings.omega_min or 0, settings.omega_max or np.inf
    if low >= high:
        raise InputError(
            f"The lowest frequency to use ({low:g} rad/s) is not below the highest "
            f"({high:g} rad/s). Widen the range."
        )
    reasons = {
        "the frequency is missing or infinite": ~np.isfinite(omega),
        "the frequency is zero or negative": omega <= 0,
        "the frequency is beyond 1e±60 rad/s": _outside(omega, *FREQUENCY_BOUNDS),
        **flaws,
        "outside the chosen frequency range": _outside(omega, low, high),
        BY_YOU: _chosen(settings.left_out, omega.size),
    }
    used, counts = sift(omega.size, reasons)
    notes = tuple(counts)
    rows = np.flatnonzero(used)
    rows = rows[np.argsort(omega[rows], kind="stable")]
    check_enough(omega[rows], FREQUENCIES, fewest, notes)
    return Selection(rows, tuple(np.flatnonzero(~used).tolist()), notes)


def usable_rows(spectrum: Spectrum) -> Indices:
    """The rows that the automatic mode would use if the settings excluded none, by frequency."""
    flaws = modulus_flaws(spectrum.storage, spectrum.loss, keep_negative=True, keep_ideal=True)
    omega = spectrum.omega
    unusable = np.any([~np.isfinite(omega), _outside(omega, *FREQUENCY_BOUNDS), *flaws.values()], 0)
    rows = np.flatnonzero(~unusable)
    return rows[np.argsort(omega[rows], kind="stable")]


def sift(size: int, reasons: Mapping[str, Flags]) -> tuple[Flags, dict[str, int]]:
    """The rows that no reason marks, and for each reason a note with the count of its rows.

    A row counts under its first reason.
    """
    used, notes = np.ones(size, bool), {}
    for reason, marked in reasons.items():
        if count := np.count_nonzero(marked & used):
            why = f" {reason}" if reason == BY_YOU else f": {reason}"
            notes[f"{points(count)} excluded{why}."] = int(count)
            used &= ~marked
    return used, notes


def modulus_flaws(
    storage: Floats, loss: Floats, *, keep_negative: bool, keep_ideal: bool = False
) -> dict[str, Flags]:
    """Rows whose moduli cannot be used. One negative modulus may be noise in the phase angle.

    A stray zero is a missing value. With `keep_ideal`, a modulus that is zero nearly throughout is
    that of a Newtonian liquid or a Hookean solid.
    """
    moduli = np.array([storage, loss])
    negative, zero = moduli < 0, moduli == 0
    measured = np.count_nonzero(np.isfinite(moduli) & ~zero, axis=1)
    ideal = keep_ideal & (measured < np.minimum(FEWEST_FREQUENCIES, zero.sum(1)))
    return {
        "a modulus is missing or infinite": ~np.isfinite(moduli).all(0),
        "a modulus is zero": zero[~ideal].any(0) | zero.all(0),
        "a modulus is beyond 1e±40 Pa": (_outside(np.abs(moduli), *MODULUS_BOUNDS) & ~zero).any(0),
        "both moduli are negative": (negative | zero).all(0),
        "a modulus is negative": negative.any(0) & (not keep_negative),
    }


def points(count: int | np.integer) -> str:
    """'1 point', '2 points'."""
    return f"{count:,} point{'' if count == 1 else 's'}"


def _outside(values: Floats, low: float, high: float) -> Flags:
    return (values < low * (1 - SAME_FREQUENCY)) | (values > high * (1 + SAME_FREQUENCY))


def _chosen(positions: list[int], size: int) -> Flags:
    marked = np.zeros(size, bool)
    for position in positions:
        if not 0 <= position < size:
            raise InputError(
                f"Point {position} cannot be excluded: the points are numbered 0 to {size - 1}. "
                "Remove it from the excluded points."
            )
        marked[int(position)] = True
    return marked


def check_enough(values: Floats, of: Abscissa, fewest: int, notes: tuple[str, ...]) -> None:
    """Refuse sorted, positive values that are too few, too close together or too far apart."""
    distinct = np.count_nonzero(np.diff(values, prepend=0) > SAME_FREQUENCY * values)
    if distinct < fewest:
        problem = (
            f"Too few points: {distinct} different {of.plural} are usable and "
            f"{fewest} are needed. {of.if_few}"
        )
    elif values[-1] < NARROWEST_RATIO * values[0]:
        span = f"{values[0]:g} to {values[-1]:g} {of.unit}"
        problem = f"The {of.plural} span only {span}. {of.if_narrow}"
    elif values[-1] > 10.0**WIDEST_DECADES * values[0]:
        problem = f"The {of.plural} span more than {WIDEST_DECADES} decades. {of.if_wide}"
    else:
        return
    raise InputError(" ".join([problem, *notes]))
