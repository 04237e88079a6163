"""Points beyond the instrument's limits, and what to tell the user about them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from irt_core.data.selection import points
from irt_core.data.summary import Badge

Cause = Literal["inertia", "phase error", "torque floor", "phase limit"]

AT_THE_TOP = ("inertia", "phase error")
SIGNS: dict[Cause, str] = {
    "inertia": "the storage modulus bends away as ω², which is the inertia of the instrument or "
    "the sample",
    "phase error": "the loss modulus is negative, which is an error in the instrument's phase",
    "torque floor": "the moduli are lost in noise, as they are below the instrument's torque floor",
    "phase limit": "the storage modulus is too small for the instrument's phase angle to resolve",
}
CURES: dict[Cause, str] = {
    "inertia": "a lighter geometry or a smaller gap",
    "phase error": "a new calibration of the instrument's inertia and compliance",
    "torque floor": "a larger strain or a larger geometry",
    "phase limit": "a larger strain, or a creep and recovery test",
}


@dataclass(frozen=True)
class SetAside:
    """A run of points at one edge of a sweep: their positions in it, and their range in rad/s."""

    cause: Cause
    rows: tuple[int, ...]
    omega_min: float
    omega_max: float

    @property
    def at_the_top(self) -> bool:
        """Whether these are the highest frequencies, and so the shortest times."""
        return self.cause in AT_THE_TOP

    @property
    def label(self) -> str:
        """The cause and the count, in a few words."""
        return f"{self.cause.capitalize()}: {points(len(self.rows))}"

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
