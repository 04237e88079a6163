"""A synthetic experiment whose exact answer is known."""

from dataclasses import dataclass, replace
from typing import Any

import param

from irt_core import InputError, Reconstruction, Settings, Spectrum, reconstruct
from irt_core.synthetic import materials

MATERIALS = {
    "maxwell": ("One Maxwell mode", materials.maxwell(1e4, 1.0)),
    "burgers": ("Two Maxwell modes", materials.maxwell([1e4, 3e5], [3.0, 0.02])),
    "melt": ("Entangled melt", materials.melt()),
    "gel": ("Critical gel", materials.gel()),
    "solid": ("Solid", materials.solid()),
}
METHODS = {
    "auto": ("Automatic", {"conditioning": "auto"}),
    "pchip": ("As in the paper, PCHIP", {"conditioning": "paper", "interpolation": "pchip"}),
    "spline": ("As in the paper, spline", {"conditioning": "paper", "interpolation": "spline"}),
}
TIME_POINTS = 300


class Setup(param.Parameterized):
    """The controls. Frequencies and the time are powers of ten, as their sliders are."""

    material = param.Selector(
        default="melt",
        objects={label: key for key, (label, _) in MATERIALS.items()},
        label="Material",
    )
    noise = param.Number(2.0, bounds=(0, 20), step=0.25, label="Noise on G′ and G″ (%)")
    per_decade = param.Integer(10, bounds=(2, 30), label="Points per decade")
    lowest = param.Number(-2.0, bounds=(-4, 3), step=0.25, label="Lowest frequency")
    highest = param.Number(4.0, bounds=(-1, 6), step=0.25, label="Highest frequency")
    method = param.Selector(
        default="auto", objects={label: key for key, (label, _) in METHODS.items()}, label="Method"
    )
    seed = param.Integer(0, bounds=(0, 10**6))
    time = param.Number(0.0, bounds=(-4, 2), step=0.125, label="Time t")
    loss_factor = param.Number(1.0, bounds=(0.5, 2), step=0.05, label="G″ multiplied by")
    slow_energy = param.Number(
        110.0, bounds=(50, 150), step=5, label="Activation energy of the slow process (kJ/mol)"
    )


NAMES = tuple(name for name in Setup.param if name != "name")


@dataclass(frozen=True, eq=False)
class Trial:
    """A setup, its material and the reconstruction of its sweep."""

    setup: Setup
    material: materials.Material
    result: Reconstruction


def run(values: dict[str, Any]) -> Trial:
    """Measure and reconstruct, with these values of `Setup`."""
    setup = Setup(**values)
    if setup.highest < setup.lowest + 1:
        raise InputError("Put the highest frequency at least a decade above the lowest.")
    label, material = MATERIALS[setup.material]
    window = 10.0**setup.lowest, 10.0**setup.highest
    sweep = materials.sample(
        material, *window, setup.per_decade, noise=setup.noise / 100, seed=setup.seed
    )
    sweep = replace(sweep, loss=setup.loss_factor * sweep.loss, label=f"{label}, synthetic")
    return Trial(setup, material, by_method(sweep, setup.method))


def by_method(sweep: Spectrum, method: str) -> Reconstruction:
    """The reconstruction by one of `METHODS`."""
    settings = Settings(**METHODS[method][1], maxwell_tail=False, time_points=TIME_POINTS)
    return reconstruct(sweep, settings)
