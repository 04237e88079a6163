"""The provenance that files of versions 1.0 and 1.1 state in their notes alone.

This parser is frozen. It holds its own copy of the sentences that those versions wrote, so today's
messages can be reworded freely. It sees only exports with our own header, and saved projects.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from irt_core.data.derivation import APPROXIMATE, Derivation, Source
from irt_core.data.error_sizes import LARGEST_SIZE, LEAST_SIZE, approximate_changes, sizes_in_words
from irt_core.data.measurements import Spectrum
from irt_core.data.uncertainty import Uncertainty

STATED_FREQUENCIES = 5

_NUMBER = r"(\d{1,9}(?:\.\d{1,9})?(?:e[+-]\d\d)?)"
_SIZE = re.compile(rf"{_NUMBER} % at {_NUMBER} rad/s")
_SCATTER = re.compile(rf"The record was smoothed to suit its scatter of about {_NUMBER} %")
_CONTINUED = re.compile(r"s the record (?:was|is lost in its own errors; it was) continued")
_APPROXIMATE = ", and only its notes tell how uncertain "
_IN_DOUBT = (
    "The master curve is in doubt: with these shifts, some isotherms do not superpose or overlap."
)


@dataclass(frozen=True)
class _Wording:
    """How the notes state the size of the errors, and the frequencies beyond the source."""

    source: Source
    stated: str
    beyond: str


_OF_A_TEST = _Wording(
    "time_domain",
    "The record leaves the moduli uncertain by",
    "the record says little about those frequencies",
)
_OF_ISOTHERMS = _Wording(
    "isotherms",
    "The shifts leave the moduli uncertain by",
    "they are beyond the instrument's limits",
)


def recalled(sweep: Spectrum, remarks: Iterable[str]) -> Spectrum:
    """The sweep with a derivation and approximate errors, if `remarks` show that it was derived.

    They are the comment lines above its table, or the notes that a project of format 1 kept.
    """
    text = " ".join(remarks)
    known = np.isfinite(sweep.omega) & (sweep.omega > 0)
    wording = _wording(text)
    if sweep.uncertainty or not known.any() or wording is None:
        return sweep
    x = np.log(np.where(known, sweep.omega, sweep.omega[known][0]))
    stated = _SIZE.findall(text.partition(wording.stated)[2])[:STATED_FREQUENCIES]
    stated = stated or [((_SCATTER.findall(text) or [0])[0], np.exp(x.mean()))]
    sizes, at = np.array(stated, float).T
    sizes, at = (sizes / 100).clip(LEAST_SIZE, LARGEST_SIZE), at.clip(1e-99)
    spans = re.findall(rf"outside {_NUMBER} to {_NUMBER} rad/s: {wording.beyond}", text)
    edges = [(float(low), float(high)) for low, high in spans]
    window = next((pair for pair in edges if 0 < pair[0] < pair[1]), None)
    doubts = (_IN_DOUBT,) if _IN_DOUBT in text else ()
    notes = [*sweep.notes, *doubts, APPROXIMATE[wording.source]]
    notes.append(f"{wording.stated} {sizes_in_words(at, sizes)}.")
    if window:
        notes.append(f"Points outside {window[0]:.3g} to {window[1]:.3g} rad/s: {wording.beyond}.")
    return replace(
        sweep,
        uncertainty=Uncertainty(
            approximate_changes(sweep.omega, at, sizes), wording is _OF_A_TEST, window
        ),
        derivation=Derivation(wording.source, approximate=True, doubts=doubts),
        notes=tuple(dict.fromkeys(notes)),
        warnings=(*sweep.warnings, *doubts),
    )


def recalled_derivation(sweep: Spectrum) -> Derivation | None:
    """The derivation of a sweep in a project of format 2, which kept its errors alone."""
    if sweep.uncertainty is None:
        return None
    approximate = any(_APPROXIMATE in note for note in sweep.notes)
    if sweep.uncertainty.causal:
        return Derivation("time_domain", approximate=approximate)
    return Derivation("isotherms", approximate=approximate, doubts=sweep.warnings)


def _wording(text: str) -> _Wording | None:
    if _OF_ISOTHERMS.stated in text:
        return _OF_ISOTHERMS
    return _OF_A_TEST if _OF_A_TEST.stated in text or _CONTINUED.search(text) else None
