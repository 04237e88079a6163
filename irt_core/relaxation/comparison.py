"""Mean relative absolute errors (MRAE), as fractions, over the times that can be trusted."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from irt_core.arrays import Flags, Floats
from irt_core.data.measurements import Reference
from irt_core.data.spans import duration
from irt_core.data.summary import Badge


class BranchedCurve(Protocol):
    """The part of a `Reconstruction` that is scored."""

    @property
    def time(self) -> Floats: ...
    @property
    def modulus(self) -> Floats: ...
    @property
    def from_eta_prime(self) -> Floats: ...
    @property
    def from_eta_double_prime(self) -> Floats: ...
    @property
    def trusted(self) -> Flags: ...


def branch_mrae(result: BranchedCurve) -> float | None:
    """The η′ branch against the η″ branch; None if no time is trusted."""
    kept = result.trusted
    ratio = result.from_eta_prime[kept] / result.from_eta_double_prime[kept]
    return float(np.abs(ratio - 1).mean()) if ratio.size else None


def reference_mrae(result: BranchedCurve, reference: Reference) -> float | None:
    """The best estimate against a measured G(t), evenly in ln t; None without shared times."""
    time, modulus = reference.time, reference.modulus
    rows = np.flatnonzero(np.isfinite(time) & np.isfinite(modulus) & (time > 0))
    if rows.size < 2:
        return None
    rows = rows[np.argsort(time[rows])]
    x, known, values = np.log(result.time), np.log(time[rows]), modulus[rows]
    if (values > 0).all():
        expected = np.exp(np.interp(x, known, np.log(values)))
    else:
        expected = np.interp(x, known, values)
    kept = result.trusted & (x >= known[0]) & (x <= known[-1]) & (expected != 0)
    return float(np.abs(result.modulus[kept] / expected[kept] - 1).mean()) if kept.any() else None


def unscored(result: BranchedCurve, references: Sequence[Reference]) -> tuple[Badge, ...]:
    """For each reference that gives no MRAE, the reason."""
    return tuple(
        Badge(
            "Reference not compared",
            "caution",
            f"No error is given against {reference.label or f'reference {n}'}: "
            f"{_why_unscored(result, reference)}",
            code="reference_unscored",
            values={"number": n},
        )
        for n, reference in enumerate(references, 1)
        if reference_mrae(result, reference) is None
    )


def _why_unscored(result: BranchedCurve, reference: Reference) -> str:
    time, modulus, trusted = reference.time, reference.modulus, result.time[result.trusted]
    time = time[np.isfinite(time) & np.isfinite(modulus) & (time > 0) & (modulus != 0)]
    if time.size < 2:
        return "it has fewer than two usable rows. Check its columns."
    if not trusted.size:
        return "no part of the curve can be trusted."
    return (
        f"it runs from {duration(time.min())} to {duration(time.max())}, and so does not overlap "
        f"the trusted times between {duration(trusted[0])} and {duration(trusted[-1])}. Check its "
        "unit of time, and the sweep's unit of frequency."
    )
