"""A temperature ramp that has no master curve: its glass transition, and the reason."""

from dataclasses import replace

from dashboard.plots import ramp as ramp_plots
from dashboard.views.scene import Scene, failure
from irt_core import TemperatureRamp, glass_transition
from irt_core.ramps.isotherms import why_no_master_curve


def ramp_scene(ramp: TemperatureRamp, name: str, problem: str) -> Scene:
    """Too few frequencies are no failure, since many ramps are measured for T_g alone."""
    transition = glass_transition(ramp)
    transition = replace(transition, ramp=replace(ramp, label=name))
    summary, reason = transition.summary(), why_no_master_curve(ramp)
    return Scene(
        name=name,
        subject=ramp,
        summary=replace(summary, verdict=reason) if reason and summary.readouts else summary,
        words="" if reason else failure(problem),
        plots=ramp_plots.plots(transition),
        results=[transition],
    )
