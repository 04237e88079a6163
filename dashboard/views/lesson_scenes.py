"""What each lesson changes in the plots of the sandbox."""

from dataclasses import replace

import numpy as np

from dashboard.plots import sweep_traces
from dashboard.plots.live import fit
from dashboard.plots.sweep_traces import BEST, DOTTED, ELASTIC, THIN, VISCOUS
from dashboard.plots.traces import GREEN, ORANGE, Axis, Style, Trace
from dashboard.views import loop_scenes
from dashboard.views.sandbox import Trial, by_method
from dashboard.views.sandbox_scene import moduli_lines, relative_error, sandbox
from dashboard.views.scene import EXACT, Scene, in_words, two_figures
from irt_core import Reconstruction
from irt_core.arrays import Floats
from irt_core.moduli.loop import closed_loop
from irt_core.numerics.kernel import interval_shares
from irt_core.relaxation.summary import Readout
from irt_core.synthetic.materials import Material

TWIN = Style("line", GREEN, 2, "dashed")
RULE = Style("rule", GREEN, 1.5, "dashed")
SPECTRUM, RELAXATION, DETAIL, ERROR = range(4)
SLOWER = 100  # how much later the twin of a material flows


def slopes(trial: Trial) -> Scene:
    """Each measured interval's share of the η′ branch at the chosen time."""
    result, measured = trial.result, trial.result.measured
    time = float(np.clip(10.0**trial.setup.time, result.time[0], result.time[-1]))
    middles, shares = shares_at(result, time)
    total, exact = float(shares.sum()), float(trial.material.relaxation(time))
    at = np.array([1 / time])
    rule = Trace(RULE, "ω = 1/t", at, at, fit=False)
    viscosity = [
        Trace(replace(THIN, colour=ORANGE), "Slopes", measured.omega, measured.prime, legend=""),
        Trace(VISCOUS, "η′ = G″/ω", measured.omega, measured.prime),
        rule,
    ]
    stems = np.repeat(middles, 3), np.outer(shares, [0, 1, np.nan]).ravel()
    running = [
        Trace(Style("line", ORANGE, 4), "Share of an interval", *stems),
        Trace(BEST, "Sum so far", middles, shares.cumsum()),
        Trace(EXACT, "Exact G(t)", middles[[0, -1]], np.full(2, exact)),
        rule,
    ]
    scene = sandbox(trial)
    scene = _changed(scene, SPECTRUM, title="Viscosity", y=Axis("η′", "Pa·s"), traces=viscosity)
    y = Axis("Share of G(t)", "Pa", log=False)
    scene = _changed(scene, DETAIL, title="Shares", y=y, traces=running, y_limits=None)
    curves = [
        scene.pictures[RELAXATION].traces[0],
        *_curve(BEST, "Sum of the shares", result.time, result.from_eta_prime),
        Trace(RULE, "Chosen time", 1 / at, 1 / at, fit=False),
    ]
    scene = _changed(scene, RELAXATION, traces=curves)
    numbers = [
        Readout("time", "Chosen time", time, "s"),
        Readout("sum", "Sum of the shares", total, "Pa"),
        Readout("exact", "Exact G(t)", exact, "Pa"),
    ]
    remarks = ["The first and the last share are those of the completed ends."]
    if time != 10.0**trial.setup.time:
        remarks.append("The chosen time is outside the window, so its nearest edge is used.")
    if trial.setup.material == "solid":
        remarks.append("In a solid the shares of η′ add up to G(t) − Gₑ.")
    largest = middles[np.abs(shares).argmax()]
    headline = f"The largest share comes from {two_figures(largest)} rad/s."
    return replace(scene, readouts=numbers, words=in_words(headline, remarks))


def shares_at(result: Reconstruction, time: float) -> tuple[Floats, Floats]:
    """The terms of the η′ branch, gathered by measured interval, and where to draw each."""
    nodes, edges = result.resampled, result.measured.omega
    terms, _ = interval_shares(nodes.omega, nodes.prime, nodes.double_prime, time)
    interval = np.searchsorted(edges, (nodes.omega[1:] + nodes.omega[:-1]) / 2)
    edges = np.r_[edges[0] ** 2 / edges[1], edges, edges[-1] ** 2 / edges[-2]]
    shares = np.bincount(interval, 2 / np.pi * terms, edges.size - 1).astype(float)
    return np.sqrt(edges[1:] * edges[:-1]), shares


def tail(trial: Trial) -> Scene:
    """G(t) with its tail in full, and its error in Pa beside the paper's estimates of it."""
    result, scene = trial.result, sandbox(trial)
    time, exact = result.time, trial.material.relaxation(result.time)
    ends, level = time[[0, -1]], np.full(2, result.threshold)
    threshold = Trace(replace(TWIN, size=1.5), "Threshold", ends, level)
    curves = [scene.pictures[RELAXATION].traces[0], *_curve(BEST, "G(t)", time, result.modulus)]
    limits = fit([exact[:1], level / 10])
    scene = _changed(scene, RELAXATION, traces=[*curves, threshold], y_limits=limits)
    errors = [
        curves[0],
        Trace(THIN, "Error", time, np.abs(result.modulus - exact)),
        threshold,
        Trace(replace(DOTTED, colour=GREEN), "1/t floor", ends, result.error_floor[[0, -1]]),
    ]
    scene = _changed(scene, ERROR, y=Axis("|Error|", "Pa"), traces=errors, y_limits=limits)
    numbers = [Readout("threshold", "Threshold", result.threshold, "Pa")]
    if (gone := exact < result.threshold).any():
        swing = float(np.abs(result.modulus[gone]).max())
        numbers.append(Readout("swing", "Largest swing in the tail", swing, "Pa"))
    return replace(scene, readouts=numbers)


def sparse(trial: Trial) -> Scene:
    """PCHIP and the spline on the same points."""
    sweep, material, measured = trial.result.spectrum, trial.material, trial.result.measured
    scene = sandbox(trial)
    omega = np.geomspace(measured.omega[0], measured.omega[-1], 600)
    exact = material.complex_modulus(omega).real / omega
    viscosity = [Trace(EXACT, "Exact", omega, exact)]
    curves, departures, errors, numbers = [scene.pictures[RELAXATION].traces[0]], [], [], []
    # Both are judged over the same times: those at which G(t) is still large.
    time = trial.result.time
    large = material.relaxation(time) > material.relaxation(time[0]) / 100
    for name, style in (("PCHIP", replace(BEST, size=2)), ("Spline", Style("line", ORANGE, 1.5))):
        result = by_method(sweep, name.lower())
        between = np.interp(omega, result.resampled.omega, result.resampled.double_prime)
        error = relative_error(result, material)
        viscosity.append(Trace(style, name, omega, between, fit=False))
        departures.append(Trace(style, name, omega, 100 * (between / exact - 1)))
        curves += _curve(style, name, time, result.modulus)
        errors.append(Trace(style, name, time, error))
        numbers.append(Readout(name.lower(), f"Mean error, {name}", error[large].mean(), "%"))
    viscosity.append(Trace(ELASTIC, "η″ = G′/ω", measured.omega, measured.double_prime))
    scene = _changed(scene, SPECTRUM, title="Viscosity", y=Axis("η″", "Pa·s"), traces=viscosity)
    scene = _changed(scene, RELAXATION, traces=curves)
    scene = _changed(scene, DETAIL, title="Error of η″", traces=departures, y_limits=None)
    scene = _changed(scene, ERROR, traces=errors)
    better = min(numbers, key=lambda number: number.value).key
    headline = "PCHIP is closer." if better == "pchip" else "The spline is closer."
    remark = "The means cover the first two decades of the fall of G(t)."
    return replace(scene, readouts=numbers, words=in_words(headline, [remark]))


def short(trial: Trial) -> Scene:
    """The material beside a twin that flows much later, drawn far beyond the window."""
    result, material, other = trial.result, trial.material, twin(trial.material)
    scene = sandbox(trial)
    window = 1e-4, scene.window[1]
    omega = np.geomspace(*window, 300)
    moduli, relaxation = [], []
    for style, name, each in ((EXACT, "Exact", material), (TWIN, "Longer chains", other)):
        moduli += moduli_lines(style, name, omega, each.complex_modulus(omega))
        relaxation.append(Trace(style, name, 1 / omega, each.relaxation(1 / omega)))
    top = np.abs(material.complex_modulus(omega)).max()
    limits = fit([np.array([top / 1e4, top])])
    moduli += sweep_traces.moduli(result)
    relaxation += scene.pictures[RELAXATION].traces[1:]
    scene = _changed(scene, SPECTRUM, traces=moduli, y_limits=limits)
    scene = _changed(scene, RELAXATION, traces=relaxation, y_limits=limits)
    measured = result.measured.omega
    apart = np.abs(other.complex_modulus(measured) / material.complex_modulus(measured) - 1).max()
    numbers = [Readout("apart", "The two G* differ in the sweep by up to", 100 * apart, "%")]
    for key, label, each in (("exact", "Exact η₀", material), ("twin", "η₀, longer chains", other)):
        if all(term.rate for term in each.terms):
            numbers.append(Readout(key, label, each.complex_modulus([1e-9])[0].imag * 1e9, "Pa·s"))
    if result.zero_shear_viscosity:
        numbers.append(Readout("found", "η₀ from the sweep", result.zero_shear_viscosity, "Pa·s"))
    return replace(scene, readouts=numbers, window=window)


def twin(material: Material) -> Material:
    """The same material, but for its slowest process, which ends `SLOWER` times later."""
    slowest, *others = sorted(material.terms, key=lambda term: term.rate)
    return Material((replace(slowest, rate=slowest.rate / SLOWER), *others))


def loop(trial: Trial) -> Scene:
    """The moduli that come back from G(t), and their residuals."""
    scene, closed = sandbox(trial), closed_loop(trial.result)
    scene = _added(scene, SPECTRUM, *loop_scenes.recovered(closed))
    residuals = loop_scenes.residuals(scene.pictures[DETAIL].name, "Residuals of the loop", closed)
    scene = _changed(scene, DETAIL, **vars(residuals))
    check = trial.result.consistency
    words = in_words(loop_scenes.closure(closed), [check.verdict] if check else [])
    return replace(scene, words=words, readouts=[*closed.readouts, *scene.readouts[:1]])


def _curve(style: Style, name: str, time: Floats, values: Floats) -> list[Trace]:
    dotted = replace(DOTTED, colour=style.colour)
    return [
        Trace(style, name, time, values),
        Trace(dotted, f"−{name}", time, -values, legend="Negative, sign reversed"),
    ]


def _changed(scene: Scene, place: int, **changes: object) -> Scene:
    pictures = list(scene.pictures)
    pictures[place] = replace(pictures[place], **changes)  # type: ignore[arg-type]
    return replace(scene, pictures=pictures)


def _added(scene: Scene, place: int, *traces: Trace) -> Scene:
    return _changed(scene, place, traces=[*scene.pictures[place].traces, *traces])
