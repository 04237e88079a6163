"""Which plots each kind of result has. A new kind gets a line in `CATALOGUE`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from dashboard.plots import (
    bead,
    derived,
    laboratory,
    loop,
    master,
    measured,
    ramp,
    response,
    sweep,
    trend,
)
from dashboard.plots.axes import Plots
from irt_core import (
    Creep,
    Displacement,
    GlassTransition,
    InputError,
    MaterialCard,
    MaterialProperties,
    Reconstruction,
    Relaxation,
    RelaxationSpectrum,
    Response,
    Spectrum,
    StepStrain,
    TemperatureRamp,
    TimeResponse,
    Trend,
)
from irt_core.data.measurements import Reference
from irt_core.derived.creep import CreepCompliance
from irt_core.derived.series import PronySeries
from irt_core.moduli.loop import Loop
from irt_core.superposition.result import MasterCurve


@dataclass(frozen=True)
class Gallery:
    """The functions that give the plots of one kind of result.

    Attributes
    ----------
    plots : callable
        All of them, from a result and its references.
    in_print : callable, optional
        Those for a figure, if not all: from a result, whether its input is wanted too, and
        whether it is alone in the figure. Plots of several results that share a name are overlaid,
        and the one named "relaxation" gets the references.
    """

    plots: Callable[[Any, Sequence[Reference]], Plots]
    in_print: Callable[[Any, bool, bool], Plots] | None = None


CATALOGUE: dict[type, Gallery] = {
    Reconstruction: Gallery(sweep.plots, sweep.in_print),
    Loop: Gallery(loop.plots, loop.in_print),
    MasterCurve: Gallery(master.plots, master.in_print),
    PronySeries: Gallery(derived.plots),
    MaterialCard: Gallery(derived.card_plots),
    CreepCompliance: Gallery(derived.creep_plots),
    MaterialProperties: Gallery(laboratory.property_plots),
    RelaxationSpectrum: Gallery(laboratory.spectrum_plots),
    TimeResponse: Gallery(response.plots, response.in_print),
    Trend: Gallery(trend.plots),
    Spectrum: Gallery(measured.sweep_plots),
    Relaxation: Gallery(measured.record_plots),
    StepStrain: Gallery(measured.record_plots),
    Creep: Gallery(measured.record_plots),
    GlassTransition: Gallery(ramp.plots),
    TemperatureRamp: Gallery(ramp.measured_plots),
    Displacement: Gallery(bead.plots),
    Response: Gallery(measured.response_plots),
}


def gallery_of(result: object) -> Gallery:
    """Raises `InputError` for what has no plots."""
    for kind in type(result).__mro__:
        if kind in CATALOGUE:
            return CATALOGUE[kind]
    kinds = ", ".join(kind.__name__ for kind in CATALOGUE)
    raise InputError(
        f"There is no plot of a {type(result).__name__}. Give a single result or measurement, "
        f"which is one of {kinds}."
    )
