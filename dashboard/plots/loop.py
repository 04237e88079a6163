"""The plots of the closed loop, from a sweep or from a time-domain test."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import holoviews as hv
import numpy as np

from dashboard.plots import measured, sweep
from dashboard.plots.axes import Axes, Axis, Plots, Trace, axes_of
from dashboard.plots.ranges import fit, only, thinned
from dashboard.plots.styles import BEST, BLUE, ELASTIC, GREY, ORANGE, PINK, THIN, VISCOUS, Style
from irt_core import Creep, Relaxation, StepStrain
from irt_core.arrays import Flags, Floats
from irt_core.data.measurements import Reference
from irt_core.moduli.loop import Loop

SCORED = Style("band", GREY, alpha=0.13)
OFF_SCALE = Style("points", PINK, 7, marker="diamond")
BEHIND = 0.4  # the opacity of the points that the recovered moduli pass through
USUAL_PERCENTILE, REACH_OVER_USUAL = 90, 5  # of the scored residuals, for the scale of their plot
RECORD_POINTS = 70
OF_INERTIA = ("inertia_corrected", "ringing_subtracted")  # the codes of findings


def plots(loop: Loop, references: Sequence[Reference] = ()) -> Plots:
    """The four steps round the loop."""
    result, record, g = loop.result, loop.record, loop.given.symbol
    title = f"1. {measured.title_of(record or result.spectrum)}"
    if record is None:
        return {
            "loop_moduli": sweep.moduli(result, title, "plain"),
            "loop_relaxation": sweep.relaxation(result, references, f"2. {g}(t)", "plain"),
            "loop_recovered": recovered(loop),
            "loop_residuals": residuals(loop, f"4. (Recovered − input)/|{g}*|"),
        }
    prefix = "record" if isinstance(record, Relaxation) else "transient"
    check = product(loop, record) if isinstance(record, Creep) else residuals_in_time(loop)
    return {
        f"{prefix}_input": measured.record(record, title),
        f"{prefix}_moduli": sweep.moduli(result, "2. Moduli", "plain"),
        f"{prefix}_relaxation": over_the_record(loop, references),
        f"{prefix}_check": check,
    }


def in_print(loop: Loop, with_input: bool, alone: bool) -> Plots:
    """The moduli that went in and came back, G(t), and the residuals."""
    curve = sweep.in_print(loop.result, False, alone)
    return {"moduli": recovered(loop), **curve, "residuals": residuals(loop)}


def recovered_lines(axes: Axes, loop: Loop) -> list[Trace]:
    """The moduli that came back."""
    back, g = loop.recovered, loop.given.symbol
    return [
        axes.trace(replace(THIN, colour=colour), f"{g}{mark} recovered", back.omega, y, fit=False)
        for colour, mark, y in ((BLUE, "′", back.storage), (ORANGE, "″", back.loss))
    ]


def recovered(loop: Loop) -> hv.Overlay:
    """The moduli that came back over those that went in, on the axes of the sweep."""
    axes, given = axes_of(sweep.moduli(loop.result, detail="plain")), loop.result.spectrum
    used, _ = measured.rows_in_use(given.omega, loop.result.left_out)
    points = [
        axes.trace(replace(style, alpha=BEHIND), given.symbol + mark, given.omega[used], y[used])
        for style, mark, y in ((ELASTIC, "′", given.storage), (VISCOUS, "″", given.loss))
    ]
    return axes.plot("3. Recovered moduli", points + recovered_lines(axes, loop))


def residuals(loop: Loop, title: str = "Residuals of the loop") -> hv.Overlay:
    """Those of the moduli, over the stretch that is scored."""
    g = loop.given.symbol
    parts = {f"{g}′": (ELASTIC, loop.storage_residual), f"{g}″": (VISCOUS, loop.loss_residual)}
    return _scored(title, sweep.frequency_axis(loop.result), loop.given.omega, parts, loop.scored)


def over_the_record(loop: Loop, references: Sequence[Reference] = ()) -> hv.Overlay:
    """G(t) from the moduli of a record, over that record."""
    axes = sweep.relaxation_axes(loop.result)
    traces = sweep.relaxation_traces(axes, loop.result, references)
    if found := loop.in_time:
        name = "σ/γ" if isinstance(loop.record, StepStrain) else "Measured"
        dots = thinned(found.time, found.record, RECORD_POINTS)
        traces.insert(0, axes.trace(measured.RECORD, name, *dots, fit=False))
    return axes.plot(f"3. {axes.y.label} from the moduli", traces)


def residuals_in_time(loop: Loop) -> hv.Overlay:
    """G(t) against the record that it came from."""
    against = "σ/γ" if isinstance(loop.record, StepStrain) else "the measurement"
    title, x = f"4. {loop.given.symbol}(t) against {against}", sweep.time_axis(loop.result)
    if (found := loop.in_time) is None:
        return Axes(x, sweep.RESIDUAL).plot(title, [])
    parts = {"Residual": (Style("points", BLUE, 4), found.residual)}
    return _scored(title, x, found.time, parts, found.scored)


def product(loop: Loop, creep: Creep) -> hv.Overlay:
    """Creep has no G(t) to compare with, but G(t)·J(t) cannot exceed 1, unless J(t) rings."""
    result = loop.result
    late = result.spectrum.findings.get("load_delayed")
    since = creep.time - (late.values["delay"] if late else 0)
    time, compliance = thinned(since, creep.compliance, 1000)
    values = result.modulus * np.interp(np.log(result.time), np.log(time), compliance)
    with_inertia = any(code in result.spectrum.findings for code in OF_INERTIA)
    highest = np.nanmax(values[result.trusted], initial=1) if with_inertia else 1
    y = Axis(f"{creep.symbol}(t) × compliance", log=False, limits=(0, 1.2 * highest))
    axes = Axes(sweep.time_axis(result), y)
    dashed = replace(THIN, colour=GREY, dash="dashed")
    traces = [
        axes.trace(
            dashed,
            "Limit without inertia" if with_inertia else "Upper limit",
            time[[0, -1]],
            np.ones(2),
        ),
        axes.trace(BEST, "Product", result.time, only(values, result.trusted)),
    ]
    return axes.plot("4. Modulus times compliance", traces)


def _scored(
    title: str, x: Axis, at: Floats, parts: Mapping[str, tuple[Style, Floats]], scored: Flags
) -> hv.Overlay:
    """Residuals on a scale that suits most of the scored ones. Others are marked at its edge."""
    values = 100 * np.array([fractions for _, fractions in parts.values()])
    usual = np.percentile(np.abs(values[:, scored] if scored.any() else values), USUAL_PERCENTILE)
    reach = min(np.abs(values).max(), REACH_OVER_USUAL * usual)
    axes = Axes(x, sweep.RESIDUAL.within(fit([np.array([-reach, reach])], log=False)))
    traces = []
    if scored.any():
        far = np.full(2, 1e3 * reach)
        traces.append(axes.band(SCORED, "Scored", at[scored][[0, -1]], -far, far))
    for (name, (style, _)), row in zip(parts.items(), values, strict=True):
        traces.append(axes.trace(style, name, at, only(row, np.abs(row) <= reach)))
    for row in only(values.clip(-reach, reach), np.abs(values) > reach):
        traces.append(axes.trace(OFF_SCALE, "Off the scale", at, row))
    return axes.plot(title, traces)
