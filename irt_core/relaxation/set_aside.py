"""Points outside the valid frequency range, and what to tell the user about them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from irt_core.data.selection import points
from irt_core.data.summary import Badge

Cause = Literal["inertia", "phase error", "torque floor", "phase limit", "drift", "inconsistent"]

SIGNS: dict[Cause, str] = {
    "inertia": "the storage modulus bends away as ω², which is the inertia of the instrument or "
    "the sample",
    "phase error": "the loss modulus is negative, which is an error in the instrument's phase",
    "torque floor": "the moduli are noisy, as they are below the instrument's torque floor",
    "phase limit": "the storage modulus is too small for the instrument's phase angle to resolve",
    "drift": "both moduli drift as if the sample had changed while they were measured",
    "inconsistent": "the moduli there are inconsistent with the rest of the sweep",
}
CURES: dict[Cause, str] = {
    "inertia": "a lighter geometry or a smaller gap",
    "phase error": "a new calibration of the instrument's inertia and compliance",
    "torque floor": "a larger strain or a larger geometry",
    "phase limit": "a larger strain, or a creep and recovery test",
    "drift": "a solvent trap, or a longer rest before the sweep",
    "inconsistent": "another geometry or strain, and check that the sample did not change",
}


@dataclass(frozen=True)
class SetAside:
    """A run of points at one edge of a sweep: their positions in it, and their range in rad/s.

    The `cause` is "inconsistent" unless the evidence shows another. `at_the_top` says whether
    these are the highest frequencies; where it is not given, it follows from the cause.
    """

    cause: Cause
    rows: tuple[int, ...]
    omega_min: float
    omega_max: float
    at_the_top: bool = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        if self.at_the_top is None:
            object.__setattr__(self, "at_the_top", self.cause in ("inertia", "phase error"))

    @property
    def name(self) -> str:
        """The cause; where none is known, the end, since both ends may be inconsistent."""
        if self.cause == "inconsistent":
            return f"Inconsistent {'high' if self.at_the_top else 'low'} end"
        return self.cause.capitalize()

    @property
    def label(self) -> str:
        """The cause and the count, in a few words."""
        return f"{self.name}: {points(len(self.rows))}"

    @property
    def note(self) -> str:
        """What was seen, and what would reach further."""
        where = (
            f"from {self.omega_min:.3g} rad/s up"
            if self.at_the_top
            else f"from {self.omega_max:.3g} rad/s down"
        )
        return (
            f"{points(len(self.rows))} excluded automatically, {where}: {SIGNS[self.cause]}. "
            f"To reach those times, try {CURES[self.cause]}."
        )


def excluded_automatically(runs: Sequence[SetAside]) -> Badge:
    """The finding on one or more runs."""
    return Badge(
        " · ".join(run.label for run in runs),
        "caution",
        " ".join(run.note for run in runs),
        code="excluded_automatically",
        values={
            "count": sum(len(run.rows) for run in runs),
            "causes": tuple(run.cause for run in runs),
        },
    )
