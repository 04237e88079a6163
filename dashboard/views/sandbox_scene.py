"""The scene of the sandbox, which each lesson changes in part."""

from dataclasses import replace

import holoviews as hv

from dashboard.plots import teaching
from dashboard.views.sandbox import Trial
from dashboard.views.scene import Scene
from irt_core.data.summary import Readout

PLOTS = {
    "spectrum": teaching.moduli,
    "relaxation": teaching.relaxation,
    "detail": teaching.departures,
    "error": teaching.errors,
}


def sandbox(trial: Trial, **instead: hv.Overlay) -> Scene:
    """The sweep, G(t), and how far each is from the exact answer; or others in their places."""
    result = trial.result
    return Scene(
        name=result.spectrum.label,
        subject=trial.setup.material,
        summary=replace(result.summary(), remedies=()),  # the lesson has its own controls
        readouts=_scores(trial),
        plots={
            f"sandbox_{place}": instead[place] if place in instead else plot(result, trial.material)
            for place, plot in PLOTS.items()
        },
    )


def _scores(trial: Trial) -> list[Readout]:
    result, sure = trial.result, trial.result.trusted
    if not sure.any():
        return []
    error = teaching.relative_error(result, trial.material)[sure]
    scores = [Readout("error", "Mean error where trusted", error.mean(), "%")]
    if result.lower is not None and result.upper is not None:
        exact = trial.material.relaxation(result.time)
        inside = (result.lower <= exact) & (exact <= result.upper)
        scores.append(Readout("covered", "Exact G(t) inside the band", 100 * inside.mean(), "%"))
    return scores
