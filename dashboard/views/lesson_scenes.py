"""What each lesson changes in the plots of the sandbox."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dashboard.plots import master, sweep, teaching
from dashboard.plots.axes import TIME, Axes, Axis
from dashboard.plots.loop import residuals
from dashboard.plots.ranges import fit
from dashboard.views.sandbox import Trial, by_method
from dashboard.views.sandbox_scene import sandbox
from dashboard.views.scene import Scene, in_words
from irt_core import Reconstruction, Relaxation, Spectrum, reconstruct, superpose
from irt_core.arrays import Floats
from irt_core.data.measurements import ZERO_CELSIUS
from irt_core.data.rounding import two_figures
from irt_core.data.summary import Readout
from irt_core.moduli.loop import closed_loop
from irt_core.numerics.kernel import interval_shares
from irt_core.synthetic.isotherms import Process, arrhenius, isotherms
from irt_core.synthetic.materials import Material, power_law

SLOWER = 100  # how much later the twin of a material flows

# The blend of the lesson on superposition, at the middle one of its temperatures in °C.
FAST, SLOW, FAST_ENERGY = power_law(2e5, 0.02, 0.4), power_law(3e3, 3.0, 0.3), 50e3
GRADES = {"holds": "holds", "approximate": "is approximate", "fails": "fails"}
BLEND_CELSIUS, BLEND_REFERENCE = (130, 150, 170, 190, 210), 170


def slopes(trial: Trial) -> Scene:
    """Each measured interval's share of the η′ branch at the chosen time."""
    result, material = trial.result, trial.material
    time = float(np.clip(10.0**trial.setup.time, result.time[0], result.time[-1]))
    middles, shares = shares_at(result, time)
    total, exact = float(shares.sum()), float(material.relaxation(time))
    scene = sandbox(
        trial,
        spectrum=teaching.slopes(result, time),
        relaxation=teaching.summed_shares(result, material, time),
        detail=teaching.shares(result, material, time, middles, shares),
    )
    numbers = [
        Readout("time", "Time t", time, "s"),
        Readout("sum", "Sum of the shares", total, "Pa"),
        Readout("exact", "Exact G(t)", exact, "Pa"),
    ]
    remarks = ["The first and the last share are those of the extrapolated ends."]
    if time != 10.0**trial.setup.time:
        remarks.append("The time t is outside the window, so its nearest edge is used.")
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
    result, material = trial.result, trial.material
    curve, error = teaching.tail(result, material), teaching.tail_error(result, material)
    scene = sandbox(trial, relaxation=curve, error=error)
    numbers = [Readout("threshold", "Threshold", result.threshold, "Pa")]
    if (gone := material.relaxation(result.time) < result.threshold).any():
        swing = float(np.abs(result.modulus[gone]).max())
        numbers.append(Readout("swing", "Amplitude of the ringing", swing, "Pa"))
    return replace(scene, readouts=numbers)


def sparse(trial: Trial) -> Scene:
    """PCHIP and the spline on the same points."""
    result, material = trial.result, trial.material
    rivals = {name: by_method(result.spectrum, name.lower()) for name in ("PCHIP", "Spline")}
    scene = sandbox(
        trial,
        spectrum=teaching.rival_viscosities(result, material, rivals),
        relaxation=teaching.rival_relaxations(result, material, rivals),
        detail=teaching.rival_departures(result, material, rivals),
        error=teaching.rival_errors(result, material, rivals),
    )
    # Both are judged over the same times: those at which G(t) is still large.
    large = material.relaxation(result.time) > material.relaxation(result.time[0]) / 100
    errors = {name: teaching.relative_error(rival, material) for name, rival in rivals.items()}
    numbers = [
        Readout(name.lower(), f"Mean error, {name}", error[large].mean(), "%")
        for name, error in errors.items()
    ]
    better = min(numbers, key=lambda number: number.value).key
    headline = "PCHIP is closer." if better == "pchip" else "The spline is closer."
    remark = "The means cover the first two decades of the fall of G(t)."
    return replace(scene, readouts=numbers, words=in_words(headline, [remark]))


def short(trial: Trial) -> Scene:
    """The material beside a twin that flows much later, drawn far beyond the window."""
    result, material, other = trial.result, trial.material, twin(trial.material)
    scene = sandbox(
        trial,
        spectrum=teaching.twin_moduli(result, material, other),
        relaxation=teaching.twin_relaxation(result, material, other),
    )
    measured = result.measured.omega
    apart = np.abs(other.complex_modulus(measured) / material.complex_modulus(measured) - 1).max()
    numbers = [Readout("apart", "The two G* differ in the sweep by up to", 100 * apart, "%")]
    for key, label, each in (("exact", "Exact η₀", material), ("twin", "η₀, longer chains", other)):
        if all(term.rate for term in each.terms):
            numbers.append(Readout(key, label, each.complex_modulus([1e-9])[0].imag * 1e9, "Pa·s"))
    if result.zero_shear_viscosity:
        numbers.append(Readout("found", "η₀ from the sweep", result.zero_shear_viscosity, "Pa·s"))
    return replace(scene, readouts=numbers)


def twin(material: Material) -> Material:
    """The same material, but for its slowest process, which ends `SLOWER` times later."""
    slowest, *others = sorted(material.terms, key=lambda term: term.rate)
    return Material((replace(slowest, rate=slowest.rate / SLOWER), *others))


def loop(trial: Trial) -> Scene:
    """The moduli that come back from G(t), and their residuals."""
    closed = closed_loop(trial.result)
    moduli = teaching.moduli(trial.result, trial.material, closed)
    scene = sandbox(trial, spectrum=moduli, detail=residuals(closed))
    check = trial.result.consistency
    words = in_words(closed.verdict, [check.verdict] if check else [])
    return replace(scene, words=words, readouts=[*closed.readouts, *scene.readouts[:1]])


def superposition(trial: Trial) -> Scene:
    """The master curve of a blend whose two processes shift by different laws."""
    setup = trial.setup
    processes = [
        Process(FAST, arrhenius(FAST_ENERGY, BLEND_REFERENCE)),
        Process(SLOW, arrhenius(1e3 * setup.slow_energy, BLEND_REFERENCE)),
    ]
    omega = np.geomspace(0.1, 100, 3 * setup.per_decade + 1)
    sweeps = isotherms(processes, BLEND_CELSIUS, omega, noise=setup.noise / 100, seed=setup.seed)
    merged = superpose(sweeps, reference=BLEND_REFERENCE + ZERO_CELSIUS)
    result = reconstruct(merged.spectrum)
    exact = (FAST + SLOW).relaxation(result.time)
    scored = exact > exact[0] / 1e3
    worst = float(np.abs(result.modulus / exact - 1)[scored].max())
    truth = Relaxation(result.time, exact, label=f"Exact G(t) at {BLEND_REFERENCE} °C")
    axes = Axes(TIME, Axis("G(t)", "Pa", limits=fit([exact[scored]], margin=0.15)))
    traces = sweep.relaxation_traces(axes, result, [truth], detail="plain")
    fan = f"At equal |G*| the phase angles span up to {phase_spread(sweeps):.0f}°."
    return Scene(
        name="Blend, synthetic",
        subject="superposition",
        words=in_words(f"Superposition {GRADES[merged.grade]}. {fan}"),
        readouts=[Readout("worst", "Largest error of G(t) over three decades", 100 * worst, "%")],
        plots={
            "lesson_master": master.reduced(merged, brief=True),
            "lesson_gurp_palmen": master.gurp_palmen(merged),
            "lesson_isotherms": master.isotherms(merged),
            "lesson_relaxation": axes.plot("Relaxation modulus", traces),
        },
        results=[merged],
    )


def phase_spread(sweeps: Sequence[Spectrum]) -> float:
    """The greatest width of the fan in the van Gurp–Palmen plot, in degrees."""
    logs = [np.sort_complex(np.log(sweep.storage + 1j * sweep.loss)) for sweep in sweeps]
    sizes = np.concatenate(logs).real
    angles = np.array([np.interp(sizes, z.real, z.imag, np.nan, np.nan) for z in logs])
    return float(np.degrees((np.nanmax(angles, axis=0) - np.nanmin(angles, axis=0)).max()))
