"""The uncertainty of a derived sweep as notes, and back from those notes.

A table of ω, G′ and G″ has no place for the changes of `Uncertainty`, but its notes go with it.
So the moduli of a record, or a master curve, that were exported and are opened again get errors of
about the size that they had.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from irt_core.arrays import Complexes, Floats
from irt_core.data.measurements import Spectrum
from irt_core.data.rounding import two_figures
from irt_core.data.uncertainty import Uncertainty

STATED_FREQUENCIES = 5
BUMPS_PER_DECADE, MOST_BUMPS = 2, 60
MARGIN = 1.2  # over the stated size, since the shape of the errors is lost; set by simulation
LEAST_SIZE, LARGEST_SIZE = 1e-5, 10.0

_NUMBER = r"(\d{1,9}(?:\.\d{1,9})?(?:e[+-]\d\d)?)"
_SIZE = re.compile(rf"{_NUMBER} % at {_NUMBER} rad/s")
_SCATTER = re.compile(rf"The record was smoothed to suit its scatter of about {_NUMBER} %")
_CONTINUED = re.compile(r"s the record (?:was|is lost in its own errors; it was) continued")

IN_DOUBT = (
    "The master curve is in doubt: with these shifts, some isotherms do not superpose or overlap."
)


@dataclass(frozen=True)
class Derivation:
    """What a sweep was made from, in the words of its notes. Exported files hold these words."""

    stated: str
    beyond: str
    recalled: str
    causal: bool

    def size_note(self, omega: Floats, changes: Complexes) -> str:
        """The standard deviation of G* at a few frequencies, given the changes of ln G*."""
        order = np.argsort(omega)
        x, size = np.log(omega[order]), np.linalg.norm(changes[order], axis=1)
        at = np.unique(np.linspace(x[0], x[-1], 2 * STATED_FREQUENCIES + 1)[1::2])
        return self.listed(np.interp(at, x, size).clip(LEAST_SIZE, LARGEST_SIZE), np.exp(at))

    def listed(self, sizes: Floats, omega: Floats) -> str:
        """The same, given the sizes."""
        pairs = zip(sizes, omega, strict=True)
        words = (f"{two_figures(100 * size)} % at {two_figures(w)} rad/s" for size, w in pairs)
        return f"{self.stated} {', '.join(words)} (one standard deviation)."

    def outside_note(self, points: str, window: tuple[float, float]) -> str:
        """That some points lie beyond the frequencies that the source speaks for."""
        return f"{points} outside {window[0]:.3g} to {window[1]:.3g} rad/s: {self.beyond}."


FROM_A_RECORD = Derivation(
    stated="The record leaves the moduli uncertain by",
    beyond="the record says little about those frequencies",
    recalled=(
        "These moduli were computed from a record in time, and only its notes tell how uncertain "
        "they are, so the band is approximate. Open the record itself for the full band."
    ),
    causal=True,
)
FROM_ISOTHERMS = Derivation(
    stated="The shifts leave the moduli uncertain by",
    beyond="they are beyond the instrument's limits",
    recalled=(
        "This is a master curve, and only its notes tell how uncertain its shifts are, so the "
        "band is approximate. Open the isotherms, or their project, for the full band."
    ),
    causal=False,
)


def recalled(sweep: Spectrum, remarks: Iterable[str]) -> Spectrum:
    """The sweep with an uncertainty and a note, if `remarks` show that it was derived.

    They are the comment lines above its table, or the notes that a project kept.
    """
    text = " ".join(remarks)
    known = np.isfinite(sweep.omega) & (sweep.omega > 0)
    source = _derivation(text)
    if sweep.uncertainty or not known.any() or source is None:
        return sweep
    x = np.log(np.where(known, sweep.omega, sweep.omega[known][0]))
    stated = _SIZE.findall(text.partition(source.stated)[2])[:STATED_FREQUENCIES]
    stated = stated or [((_SCATTER.findall(text) or [0])[0], np.exp(x.mean()))]
    sizes, at = np.array(stated, float).T
    sizes, at = (sizes / 100).clip(LEAST_SIZE, LARGEST_SIZE), at.clip(1e-99)
    spans = re.findall(rf"outside {_NUMBER} to {_NUMBER} rad/s: {source.beyond}", text)
    edges = [(float(low), float(high)) for low, high in spans]
    window = next((pair for pair in edges if 0 < pair[0] < pair[1]), None)
    warnings = (IN_DOUBT,) if IN_DOUBT in text else ()
    # What was recalled is said again, so that it outlasts the next export too.
    notes = [*sweep.notes, *warnings, source.recalled, source.listed(sizes, at)]
    if window:
        notes.append(source.outside_note("Points", window))
    return replace(
        sweep,
        uncertainty=Uncertainty(_bumps(x, np.log(at), sizes), source.causal, window),
        notes=tuple(dict.fromkeys(notes)),
        warnings=(*sweep.warnings, *warnings),
    )


def why_approximate(sweep: Spectrum) -> str:
    """The note of a sweep whose uncertainty was recalled; otherwise ''."""
    notes = (source.recalled for source in (FROM_A_RECORD, FROM_ISOTHERMS))
    return next((note for note in notes if note in sweep.notes), "")


def _derivation(text: str) -> Derivation | None:
    if FROM_ISOTHERMS.stated in text:
        return FROM_ISOTHERMS
    return FROM_A_RECORD if FROM_A_RECORD.stated in text or _CONTINUED.search(text) else None


def _bumps(x: Floats, at: Floats, sizes: Floats) -> Complexes:
    """Causal changes of ln G* at ln ω = x, each a decade wide, of the sizes stated at `at`."""
    count = min(round(BUMPS_PER_DECADE * np.ptp(x) / np.log(10)) + 1, MOST_BUMPS)
    centres = np.linspace(x.min(), x.max(), count)
    size = np.exp(np.interp(centres, at, np.log(sizes)))
    bumps = 1 / (1 + 1j * np.sinh((x[:, None] - centres).clip(-100, 100)))
    return MARGIN * np.column_stack([size * bumps**2, np.full(x.size, size.min())])
