"""The flags that complete a bead's mean-squared displacement."""

import argparse

from irt_core.data.displacement import DIMENSIONS, Displacement, parse_radius
from irt_core.errors import InputError

EXAMPLES = {
    "radius": "--radius 0.5um",
    "temperature": "--temperature 25C",
    "dimensions": "--dimensions 3",
}


def add_flags(parser: argparse.ArgumentParser) -> None:
    """`--radius` and `--dimensions`."""
    group = parser.add_argument_group(
        "microrheology",
        "A mean-squared displacement needs both, and --temperature unless its file gives one.",
    )
    group.add_argument(
        "--radius", type=_radius, metavar="A", help="of the bead, with its unit: 0.5um, 250nm"
    )
    group.add_argument(
        "--dimensions",
        type=int,
        choices=DIMENSIONS,
        help="1 for one axis, 2 for tracking in a plane, 3 for light scattering",
    )


def completed(bead: Displacement, radius: float | None, dimensions: int | None) -> Displacement:
    """The bead with what the flags say. Raises `InputError` if anything is still unknown."""
    bead = bead.given(radius=radius, dimensions=dimensions)
    if bead.missing:
        flags = " ".join(EXAMPLES[name] for name in bead.missing)
        raise InputError(f"{bead.question} Add your own values, in the form {flags}.")
    return bead


def unused(radius: float | None, dimensions: int | None) -> tuple[str, ...]:
    """Warnings for a measurement that is no displacement."""
    given = {"radius": radius, "dimensions": dimensions}
    return tuple(
        f"--{name} has no effect, since this is not a mean-squared displacement."
        for name, value in given.items()
        if value is not None
    )


def _radius(text: str) -> float:
    try:
        return parse_radius(text)
    except InputError as problem:
        raise argparse.ArgumentTypeError(str(problem)) from None
