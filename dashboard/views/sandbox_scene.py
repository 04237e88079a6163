"""The four plots of the sandbox."""

from dataclasses import replace

import numpy as np

from dashboard.plots import sweep_traces
from dashboard.plots.live import fit
from dashboard.plots.sweep_traces import BEST, ELASTIC, THIN, VISCOUS
from dashboard.plots.traces import BLUE, Axis, Style, Trace, only
from dashboard.views import loop_scenes
from dashboard.views.relaxation import OMEGA, TIME
from dashboard.views.sandbox import Trial
from dashboard.views.scene import EXACT, Picture, Scene, in_words
from irt_core import Reconstruction
from irt_core.arrays import Complexes, Floats
from irt_core.relaxation.comparison import trusted
from irt_core.relaxation.summary import Readout, assumptions, verdict
from irt_core.synthetic.materials import Material

ERROR_LIMITS = (1e-4, 1e3)  # per cent


def sandbox(trial: Trial) -> Scene:
    """The sweep, G(t), and how far each is from the exact answer."""
    result, material = trial.result, trial.material
    window = sweep_traces.frequency_limits(result)
    omega, time = np.geomspace(*window, 200), 1 / np.geomspace(*window, 200)
    moduli = moduli_lines(EXACT, "Exact", omega, material.complex_modulus(omega))
    exact = Trace(EXACT, "Exact G(t)", time, material.relaxation(time), fit=False)
    curves = loop_scenes.best_estimate(result)
    limits = sweep_traces.relaxation_limits(result)
    return Scene(
        name=result.spectrum.label,
        subject=trial.setup.material,
        words=in_words(verdict(result), [assumptions(result), *result.notes]),
        readouts=_scores(trial),
        window=window,
        pictures=(
            Picture(
                "sandbox_spectrum",
                result.spectrum.label,
                OMEGA,
                Axis("G′, G″", "Pa"),
                moduli + sweep_traces.moduli(result),
            ),
            Picture(
                "sandbox_relaxation",
                "Relaxation modulus",
                TIME,
                Axis("G(t)", "Pa"),
                [exact, *curves],
                limits,
            ),
            _departures(trial),
            _errors(trial),
        ),
    )


def moduli_lines(style: Style, name: str, omega: Floats, modulus: Complexes) -> list[Trace]:
    """G′ and G″ under one entry of the legend."""
    parts = {"G′": modulus.real, "G″": modulus.imag}
    return [Trace(style, f"{name} {g}", omega, y, legend=name, fit=False) for g, y in parts.items()]


def relative_error(result: Reconstruction, material: Material) -> Floats:
    """In per cent; infinite once the exact value has underflowed."""
    with np.errstate(all="ignore"):
        return 100 * np.abs(result.modulus / material.relaxation(result.time) - 1)


def _scores(trial: Trial) -> list[Readout]:
    result, sure = trial.result, trusted(trial.result)
    if not sure.any():
        return []
    error = relative_error(result, trial.material)[sure]
    scores = [Readout("error", "Mean error where trusted", error.mean(), "%")]
    if result.lower is not None and result.upper is not None:
        exact = trial.material.relaxation(result.time)
        inside = (result.lower <= exact) & (exact <= result.upper)
        scores.append(Readout("covered", "Exact G(t) inside the band", 100 * inside.mean(), "%"))
    return scores


def _departures(trial: Trial) -> Picture:
    """The points and the curve that the sum runs over, against the exact moduli."""
    sweep, nodes = trial.result.spectrum, trial.result.resampled
    omega = np.geomspace(sweep.omega[0], sweep.omega[-1], 400)
    at_points, between = (trial.material.complex_modulus(w) for w in (sweep.omega, omega))
    points, lines = [], []
    for name, style, measured, eta, part in (
        ("G′", ELASTIC, sweep.storage, nodes.double_prime, np.real),
        ("G″", VISCOUS, sweep.loss, nodes.prime, np.imag),
    ):
        points.append(Trace(style, name, sweep.omega, 100 * (measured / part(at_points) - 1)))
        used = 100 * (omega * np.interp(omega, nodes.omega, eta) / part(between) - 1)
        line = replace(THIN, colour=style.colour)
        lines.append(Trace(line, f"{name} as summed", omega, used, legend="As summed", fit=False))
    limits = fit([np.array([-1.0, 1.0]), *(trace.y for trace in points)], log=False)
    y = Axis("Error", "%", log=False)
    return Picture("sandbox_detail", "Error of the moduli", OMEGA, y, points + lines, limits)


def _errors(trial: Trial) -> Picture:
    result, sure = trial.result, trusted(trial.result)
    error = relative_error(result, trial.material).clip(ERROR_LIMITS[0], 10 * ERROR_LIMITS[1])
    pale, traces = replace(BEST, alpha=0.3), []
    if result.upper is not None:
        reach = 100 * (result.upper - result.modulus) / np.abs(result.modulus)
        floor = np.full(reach.size, ERROR_LIMITS[0])
        traces.append(Trace(Style("band", BLUE, alpha=0.2), "95 % band", result.time, floor, reach))
    traces += [
        Trace(BEST, "Trusted", result.time, only(error, sure)),
        Trace(pale, "Not trusted", result.time, only(error, ~sure)),
    ]
    y = Axis("|Error|", "%")
    return Picture("sandbox_error", "Error of G(t)", TIME, y, traces, ERROR_LIMITS)
